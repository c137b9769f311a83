"""Constraint generation: solve with a few of a network's many limits, and add others as they are violated.

The nodal dispatch, the review's day-ahead market and its remedial actions all use it. `optimise/highs.py` has
a like loop one level down. That one holds back rows of a matrix that is already compiled, and re-solves from
its basis. Here the limits are too many to compile, and each round is a whole market or re-dispatch.
"""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from boundary_model.system import Ints

Solved = TypeVar("Solved")


def solve_adding_limits(solve: Callable[[Ints], tuple[Solved, Ints]], limits: Ints) -> tuple[Solved, Ints]:
    """The first answer that violates no limit, and the limits that it was given.

    `solve` takes the limits to enforce, and returns its answer with those to add. `limits` are the first to
    be enforced. Each limit is a number, or a row of numbers.
    """
    while True:
        answer, violated = solve(limits)
        if not len(violated):
            return answer, limits
        more = np.unique(np.concatenate([limits, violated]), axis=0)
        if len(more) == len(limits):
            raise ArithmeticError("the solver's answer breaks a limit that it was given")
        limits = more
