"""What the blocks are given: the shape of a window, and its place in a run."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from pyomo.core import ConcreteModel, Constraint, Param

from boundary_model.optimise.program import Problem, Solution
from boundary_model.system import Floats, Ints, Schedule, Trace

# The terms that each block adds to each zone's injection, by step and zone.
Injections = list[list[list[Any]]]


class Tags(NamedTuple):
    """What the parts need to know of each move. Moves are pooled only if they agree in all of it."""

    tracked: Ints  # the plant whose output it changes, if a part follows that plant; else −1
    reserve: Floats  # 1 if it uses up the headroom of a provider that is not committed
    non_synchronous: Floats  # its weight in that limit


@dataclass(frozen=True)
class Layout:
    """The shape of a stage's windows. In the market, a price area stands for a zone."""

    move_zone: Ints
    tags: Tags
    store_zone: Ints
    store_efficiency: Floats
    transfer_zones: Ints  # (near, far) × transfer
    transfer_loss: Floats
    home: Floats  # by zone: 1 in the home market
    balance: Ints  # by zone
    sensitivity: Floats  # limit × zone, or step × limit × zone for one window alone


@dataclass(frozen=True)
class Window:
    steps: slice
    hours: Floats  # step × 1
    start: Schedule  # of the whole run: what the moves are changes from
    trace: Mapping[str, Floats]  # of the whole run: final up to this window


class Part:
    """A block that adds rules on top of the moves."""

    def declare(self, model: ConcreteModel, layout: Layout, step_hours: Floats) -> None:
        raise NotImplementedError

    def fill(self, problem: Problem, window: Window) -> None:
        raise NotImplementedError

    def record(self, solution: Solution, window: Window) -> Trace:
        """What later windows, or the results, need from this one. Each array has a row for each step."""
        return {}


def constrain(
    model: ConcreteModel, name: str, *index: Iterable[int], body: Callable[..., Any], equal: bool = False
) -> None:
    """Add `body(*index) ≤ name_rhs[index]`, or the equality."""
    rhs = Param(*index, mutable=True, initialize=0)
    model.add_component(f"{name}_rhs", rhs)
    model.add_component(
        name, Constraint(*index, rule=lambda _, *at: body(*at) == rhs[at] if equal else body(*at) <= rhs[at])
    )
