import numpy as np
import pytest

from boundary_model.network.constraint_generation import solve_adding_limits

CEILINGS = np.array([90, 40, 70, 60])
NONE = np.zeros(0, dtype=np.int64)


def test_only_violated_limits_are_added():
    def highest(given):
        """The highest number up to 100 under the given ceilings, and the first ceiling that it breaks."""
        answer = CEILINGS[given].min(initial=100)
        return answer, np.flatnonzero(answer > CEILINGS)[:1]

    answer, given = solve_adding_limits(highest, NONE)
    assert answer == 40
    assert given.tolist() == [0, 1]


def test_a_solver_that_ignores_its_limits_does_not_loop_for_ever():
    with pytest.raises(ArithmeticError, match="breaks a limit that it was given"):
        solve_adding_limits(lambda given: (None, np.array([[3, -1, 1]])), np.zeros((0, 3), dtype=np.int64))
