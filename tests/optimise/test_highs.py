"""HiGHS sometimes ends a badly scaled LP with the status 'Unknown'."""

import highspy
import pytest

from boundary_model.faults import SolverError
from boundary_model.market import clear_market
from boundary_model.optimise.highs import HighsSolver
from boundary_model.redispatch import redispatch
from tests.support.studies import EXAMPLES, system_of

DUAL = 1
PRIMAL = 4


def troubled_solver(monkeypatch, failing):
    """A solver whose HiGHS finds nothing with these simplex strategies, and the strategy of each run."""
    runs = []

    class Troubled(highspy.Highs):
        def run(self):
            runs.append(self.getOptions().simplex_strategy)
            return self.clearSolver() if runs[-1] in failing else super().run()

        def getModelStatus(self):
            return highspy.HighsModelStatus.kUnknown if runs[-1] in failing else super().getModelStatus()

    with monkeypatch.context() as patch:
        patch.setattr(highspy, "Highs", Troubled)
        return HighsSolver(), runs


@pytest.mark.parametrize(("failing", "other"), [(DUAL, PRIMAL), (PRIMAL, DUAL)])
def test_a_run_that_ends_unknown_is_retried_with_the_other_simplex(monkeypatch, failing, other):
    system = system_of(EXAMPLES / "storage")
    solver, runs = troubled_solver(monkeypatch, {failing})
    assert redispatch(system, clear_market(system), solver).cost.sum() == pytest.approx(19_900)
    assert other in runs[runs.index(failing) :]


def test_a_run_that_neither_simplex_settles_is_an_error(monkeypatch):
    system = system_of(EXAMPLES / "storage")
    solver, runs = troubled_solver(monkeypatch, {DUAL, PRIMAL})
    with pytest.raises(SolverError, match="HiGHS ended with status 'Unknown'"):
        redispatch(system, clear_market(system), solver)
    assert runs == [DUAL, DUAL, PRIMAL]
