"""What every block builds on: the structure of a window, its place in a run, and how a row is stated."""

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from boundary_model.optimise import pyo
from boundary_model.optimise.program import Problem, Solution
from boundary_model.system import Floats, Ints, PlantState, Schedule

# The terms that each block adds to each zone's injection, by step and zone.
Injections = list[list[list[Any]]]


class MoveAttributes(NamedTuple):
    """How each move enters the optional blocks. Moves are pooled only if they agree in all of it."""

    tracked: Ints  # the plant whose output it changes, if an optional block follows that plant; else −1
    reserve: Floats  # 1 if it uses up the headroom of a provider that is not committed
    non_synchronous: Floats  # its weight in that limit

    @classmethod
    def none(cls, moves: int) -> "MoveAttributes":
        """Those of so many moves that enter no optional block."""
        return cls(np.full(moves, -1), np.zeros(moves), np.zeros(moves))

    @classmethod
    def joined(cls, *each: "MoveAttributes") -> "MoveAttributes":
        """Those of several sets of moves, end to end."""
        return cls(*map(np.concatenate, zip(*each, strict=True)))

    def only(self, moves: Ints) -> "MoveAttributes":
        """Those of these moves alone."""
        return MoveAttributes._make(values[moves] for values in self)


@dataclass(frozen=True)
class WindowStructure:
    """All that sets the matrix of a stage's windows. In the market, a price area stands for a zone."""

    move_zone: Ints
    attributes: MoveAttributes
    store_zone: Ints
    store_efficiency: Floats
    transfer_zones: Ints  # (near, far) × transfer
    transfer_loss: Floats
    home: Floats  # by zone: 1 in the home market
    balance: Ints  # by zone
    sensitivity: Floats  # limit × zone, or step × limit × zone for one window alone

    def fingerprint(self) -> bytes:
        """A hash that is the same for equal structures."""
        digest = hashlib.sha256()
        for array in map(np.asarray, vars(self).values()):
            digest.update(f"{array.dtype}{array.shape}".encode() + array.tobytes())
        return digest.digest()


@dataclass(frozen=True)
class Window:
    """The steps of a run that are solved together, and the position that they start from."""

    steps: slice
    hours: Floats  # step × 1
    start: Schedule  # of the whole run: what the moves are changes from
    plant_state: PlantState  # of the whole run: final up to this window


class Block:
    """An optional block of the window model, which adds rules on top of the moves."""

    @property
    def memory_steps(self) -> int | None:
        """The most steps that a step's constraints look back on. None unless later steps are all alike."""
        return 1

    def declare(self, model: pyo.Model, structure: WindowStructure, step_hours: Floats, /) -> None:
        """Add its variables and constraints to the model of a window whose steps last so long."""
        raise NotImplementedError

    def fill(self, problem: Problem, window: Window) -> None:
        """Set its bounds, costs and right-hand sides for one window."""
        raise NotImplementedError

    def record(self, solution: Solution, window: Window) -> PlantState:
        """What later windows, or the results, need from this one. Each array has a row for each step."""
        return {}


def constrain(
    model: pyo.Model, name: str, *index: Iterable[int], body: Callable[..., Any], equal: bool = False
) -> None:
    """Add `body(*index) ≤ name_rhs[index]`, or the equality."""
    rhs = pyo.Param(*index, mutable=True, initialize=0)
    model.add_component(f"{name}_rhs", rhs)
    model.add_component(
        name,
        pyo.Constraint(*index, rule=lambda _, *at: body(*at) == rhs[at] if equal else body(*at) <= rhs[at]),
    )
