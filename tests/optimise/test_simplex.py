import numpy as np
import pytest

import boundary_model
from boundary_model.market import clear_market
from boundary_model.optimise.highs import HighsSolver
from boundary_model.optimise.simplex import SimplexSolver, pivots, solver
from boundary_model.redispatch import Redispatcher, redispatch
from boundary_model.study.locate import bundled_study
from tests.support.random_studies import random_tables
from tests.support.studies import EXAMPLES, system_of, write_study


@pytest.mark.parametrize("seed", range(500, 530))
def test_it_proves_the_answer_that_highs_gives(seed, tmp_path):
    system, simplex = system_of(write_study(tmp_path, **random_tables(seed))), SimplexSolver()
    market = clear_market(system, HighsSolver())
    assert clear_market(system, simplex).cost.sum() == pytest.approx(market.cost.sum(), abs=0.01)
    ours, theirs = redispatch(system, market, simplex), redispatch(system, market, HighsSolver())
    assert ours.cost.sum() == pytest.approx(theirs.cost.sum(), abs=0.01)
    assert simplex.handed_over <= 1  # only a search for one-way stores can meet an infeasible window


def test_it_proves_the_answer_that_highs_gives_for_gb():
    system = system_of(
        bundled_study(), scenarios="holistic_transition", years=2030, settings={"block_hours": 12}
    )
    market, simplex = clear_market(system), SimplexSolver()
    ours, theirs = (days_cost(system, market, used) for used in (simplex, HighsSolver()))
    assert ours == pytest.approx(theirs, abs=1)
    assert simplex.handed_over == 0


def days_cost(system, market, used):
    operator = Redispatcher(system, market, used)
    days = (operator.solve(day, system.limits.capability_mw[day]) for day in system.clock.days()[::6])
    return np.sum([day.cost.sum() for day in days if day])


@pytest.mark.parametrize("fault", ["stops early", "runs out of room"])
def test_a_wrong_or_missing_answer_is_caught_and_handed_to_highs(monkeypatch, fault):
    if fault == "stops early":
        monkeypatch.setattr(pivots, "iterate", lambda *arguments: 0)
    else:
        monkeypatch.setattr(solver, "_MOST_TIGHT_ROWS", 2)
    system, simplex = system_of(EXAMPLES / "storage"), SimplexSolver()
    assert redispatch(system, clear_market(system), simplex).cost.sum() == pytest.approx(19_900)
    assert simplex.handed_over == 1


@pytest.mark.parametrize(
    ("setting", "named"), [("simplex", "simplex"), ("auto", "HiGHS"), ("pyomo:highs", "pyomo:highs")]
)
def test_the_manifest_names_the_solver_that_did_the_work(setting, named):
    assert boundary_model.run(EXAMPLES / "storage", settings={"solver": setting}).manifest["solver"] == named
