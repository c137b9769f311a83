"""Priced moves: whatever can go up or down at a price, with no memory from one step to the next.

    variable    down ≤ move[t, k] ≤ up
    cost        price[t, k] × move[t, k]

A bid is a move that can only be negative, so its price is money received.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from boundary_model.optimise import pyo
from boundary_model.optimise.blocks.base import Injections
from boundary_model.optimise.program import Problem
from boundary_model.system import Floats

# Added to the price of a move while ties are settled, so that nothing moves for a gain of zero.
MOVE_PREFERENCE = 1e-3


@dataclass(frozen=True)
class Moves:
    """The range and price of each move, step × move."""

    down_mwh: Floats  # zero or negative
    up_mwh: Floats
    price: Floats

    def __getitem__(self, steps: slice) -> "Moves":
        return Moves(self.down_mwh[steps], self.up_mwh[steps], self.price[steps])


def declare(model: pyo.Model, injections: Injections, zones: Sequence[int]) -> None:
    """Add a variable for each move, which injects into its zone."""
    model.moves = pyo.RangeSet(0, len(zones) - 1)
    model.move = pyo.Var(model.steps, model.moves)
    for (step, move), variable in model.move.items():
        injections[step][zones[move]].append(variable)


def fill(
    problem: Problem, moves: Moves, preference: Floats | None = None, rest_mwh: Floats | float = 0
) -> None:
    """Set the moves' ranges and prices.

    Tied moves share pro rata, counted from `rest_mwh`. Unless told otherwise, each prefers to be zero.
    """
    if preference is None:
        preference = MOVE_PREFERENCE * np.sign(moves.up_mwh + moves.down_mwh)
    problem.set_columns("move", lower=moves.down_mwh, upper=moves.up_mwh, cost=moves.price)
    problem.set_columns("move", preference=preference, tie_rest=rest_mwh, tie_slope=1)
