"""A short window's matrix, lengthened, against Pyomo's own matrix of the whole window."""

import numpy as np
import pytest

from boundary_model.market import clear_market
from boundary_model.optimise import window
from boundary_model.optimise.program import flat_positions
from boundary_model.optimise.repeated_steps import lengthened
from boundary_model.redispatch import redispatch
from tests.support.random_studies import random_tables, with_parts
from tests.support.studies import system_of, write_study

CASES = [
    ["relaxed"],
    ["hydro"],
    ["inertia", "abroad"],
    ["integer", "reserve"],
    ["relaxed", "hydro", "reserve"],
]


@pytest.mark.parametrize(("seed", "parts"), list(enumerate(CASES, 740)))
def test_it_is_the_matrix_that_pyomo_compiles(tmp_path, monkeypatch, seed, parts):
    compared = []

    def checked(short, steps, compile_whole):
        found, whole = lengthened(short, steps, compile_whole), compile_whole()
        columns, rows = (flat_positions(places, places) for places in (whole.columns, whole.rows))
        assert (found.by_row != whole.by_row[rows][:, columns]).nnz == 0
        np.testing.assert_equal(found.equality, whole.equality[rows])
        np.testing.assert_equal(found.integer, whole.integer[columns])
        lower, upper, rhs = whole.stated
        np.testing.assert_equal(found.stated, (lower[columns], upper[columns], rhs[rows]))
        assert found.statement.variables[found.columns["move"][-1, 0]].name == f"move[{steps - 1},0]"
        assert found.statement.constraints[found.rows["balance"][-1, 0]].name == f"balance[{steps - 1},0]"
        compared.append(steps)
        return found

    monkeypatch.setattr(window, "lengthened", checked)
    tables = with_parts(random_tables(seed, hours=24), parts, seed)
    tables["settings"]["block_hours"] = 1 + seed % 2
    system = system_of(write_study(tmp_path, **tables))
    redispatch(system, clear_market(system))
    assert compared
