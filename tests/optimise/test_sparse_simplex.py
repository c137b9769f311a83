import numpy as np
import pytest
from scipy import sparse

import boundary_model
from boundary_model.market import clear_market
from boundary_model.optimise.highs import HighsSolver
from boundary_model.optimise.sparse import Sparse
from boundary_model.optimise.sparse_simplex import SparseSimplexSolver, pivots, triangle
from boundary_model.redispatch import redispatch
from tests.support.random_studies import PARTS, random_tables, with_parts, with_terms
from tests.support.studies import EXAMPLES, system_of, write_study

LINEAR_PARTS = [part for part in PARTS if part != "integer"]


class BesideHighs(SparseSimplexSolver):
    """Gives HiGHS every problem too, and insists on the same least cost, and on proving it without HiGHS."""

    def __init__(self):
        super().__init__()
        self.other, self.proven = HighsSolver(), 0

    def load(self, problem):
        self.other.load(problem)
        super().load(problem)

    def solve(self, perturbed):
        before = self.handed_over
        ours, theirs = super().solve(perturbed), self.other.solve(perturbed)
        assert (ours is None) == (theirs is None)
        if ours is not None:
            cost = ours.problem.cost + perturbed * ours.problem.cost_perturbation
            assert cost @ ours.values == pytest.approx(cost @ theirs.values, abs=0.01)
            assert self.handed_over == before
            self.proven += 1
        return ours


def check_against_highs(folder, parts, seed):
    tables = with_parts(random_tables(seed, hours=30), parts, seed)
    system = system_of(write_study(folder, **(with_terms(tables, seed) if seed % 3 else tables)))
    solver = BesideHighs()
    redispatch(system, clear_market(system, solver), solver)
    assert solver.proven


@pytest.mark.parametrize(("seed", "part"), list(enumerate(LINEAR_PARTS, 700)))
def test_it_proves_the_cost_that_highs_gives_with_each_part(tmp_path, part, seed):
    check_against_highs(tmp_path, [part], seed)


@pytest.mark.parametrize("seed", range(720, 726))
def test_it_proves_the_cost_that_highs_gives_with_all_parts(tmp_path, seed):
    check_against_highs(tmp_path, LINEAR_PARTS, seed)


@pytest.mark.parametrize("seed", range(10))
def test_a_basis_is_put_in_triangular_order_but_for_its_spikes(seed):
    random, size = np.random.default_rng(seed), 40
    basis = np.eye(size) + (random.random((size, size)) < 0.05) * random.uniform(1, 2, (size, size))
    matrix = np.hstack([random.permutation(basis), -np.eye(size)])
    found = triangle.new_triangle(size, 2 * size)
    each = np.arange(size, dtype=np.uint32)
    by_row, by_variable = (Sparse.of(sparse.csr_array(lines)) for lines in (matrix, matrix.T))
    spikes = triangle.put_in_order(found, by_row, by_variable, each, each)
    ranked = found.variable[:size]
    ordered = matrix[found.row[:size]][:, ranked]
    assert not np.triu(ordered, 1).any()
    assert np.diag(ordered).all() and np.diag(ordered).tolist() == found.diagonal[:size].tolist()
    assert sorted([*ranked[ranked < size], *found.spikes[:spikes]]) == list(range(size))


@pytest.mark.parametrize("ending", [pivots.OPTIMAL, pivots.FAILED])
def test_a_wrong_or_missing_answer_is_caught_and_handed_to_highs(monkeypatch, ending):
    system, solver = system_of(EXAMPLES / "storage"), SparseSimplexSolver()
    market = clear_market(system)
    with monkeypatch.context() as patch:
        patch.setattr(pivots, "iterate", lambda *arguments: ending)
        assert redispatch(system, market, solver).cost.sum() == pytest.approx(19_900)
    assert solver.handed_over == 1
    assert redispatch(system, market, solver).cost.sum() == pytest.approx(19_900)
    assert solver.handed_over == 1


def test_it_goes_on_from_the_same_basis_after_a_failed_pivot(monkeypatch):
    system, solver = system_of(EXAMPLES / "storage"), SparseSimplexSolver()
    market, iterate, calls = clear_market(system), pivots.iterate, []

    def spoilt_once(variables, basis, *others):
        calls.append(iterate(variables, basis, *others))
        if len(calls) > 1:
            return calls[-1]
        variables.value[:] = variables.price[:] = basis.vector[:] = basis.effect[:] = np.nan
        return pivots.FAILED

    monkeypatch.setattr(pivots, "iterate", spoilt_once)
    assert redispatch(system, market, solver).cost.sum() == pytest.approx(19_900)
    assert solver.handed_over == 0


def test_an_answer_does_not_depend_on_what_was_solved_before(tmp_path):
    tables = with_parts(random_tables(730, hours=30), LINEAR_PARTS, 730)
    system, solver = system_of(write_study(tmp_path, **tables)), SparseSimplexSolver()
    first, second = (clear_market(system, solver).arrays() for _ in range(2))
    assert all(np.array_equal(first[name], second[name]) for name in first)


def test_the_setting_chooses_it():
    results = boundary_model.run(EXAMPLES / "storage", settings={"solver": "sparse_simplex"})
    assert results.manifest["solver"] == "sparse simplex"
    assert results.summary["constraint_cost"].item() == pytest.approx(19_900)
