"""The caller may use HiGHS too, with any number of threads."""

import highspy
import pytest

import boundary_model
from tests.support.studies import write_study


def own_solve(threads):
    """The least x between 1 and 2."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", threads)
    highs.minimize(highs.addVariable(lb=1, ub=2))
    return highs.getObjectiveValue()


@pytest.mark.parametrize("solver", ["highs", "pyomo:highs"])
def test_a_run_works_between_the_callers_own_solves(tmp_path, solver):
    highspy.Highs.resetGlobalScheduler(True)
    try:
        assert own_solve(threads=2) == 1
        results = boundary_model.run(write_study(tmp_path), settings={"solver": solver})
        assert results.summary["constraint_cost"].item() == pytest.approx(200 * 131.5)
        assert own_solve(threads=3) == 1
    finally:
        highspy.Highs.resetGlobalScheduler(True)
