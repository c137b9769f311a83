"""Solve a window so that no store charges and discharges in the same step.

Where energy has a negative value, an LP runs a lossy store both ways at once to burn it. Forbidding
that is not convex. Each such step keeps the direction in which the store's level moved, and the window
is solved again. A small window with few such steps is then settled exactly, by branch and bound.
Elsewhere the LP's cost is a lower bound, so the most that this can have cost is known, and is reported.
"""

from dataclasses import dataclass

import numpy as np

from boundary_model.optimise.blocks import storage
from boundary_model.optimise.program import Problem, Solution, Solver, SolverError
from boundary_model.system import Bools, Ints
from boundary_model.system.arrays import TOLERANCE_MW

_CHARGING, _FREE, _DISCHARGING = -1, 0, 1
_MOST_STEPS_SEARCHED = 48
_MOST_STORES_SEARCHED = 4
_MOST_CLASHES_SEARCHED = 6
_MOST_NODES = 64


@dataclass(frozen=True)
class OneWay:
    solution: Solution
    gap: float  # the cost is at most this far above the best possible
    priced: Bools  # by row: whether it had a dual at any point of the search


def solve_one_way(solver: Solver, problem: Problem, plan: storage.Plan) -> OneWay:
    search = _Search(solver, problem, plan)
    relaxed = search.solve(np.full(plan.output_mwh.shape, _FREE))
    if relaxed is None:
        raise SolverError("a window has no feasible schedule")
    search.dive(relaxed)
    clashes = relaxed.clash.sum()
    steps, stores = relaxed.clash.shape
    small = (
        steps <= _MOST_STEPS_SEARCHED
        and stores <= _MOST_STORES_SEARCHED
        and clashes <= _MOST_CLASHES_SEARCHED
    )
    proven = not clashes or (small and search.branch(relaxed))
    best = search.without_nudges()
    search.free_stores()
    gap = 0.0 if proven else max(best.solution.cost - relaxed.solution.cost, 0.0)
    return OneWay(best.solution, gap, search.priced)


@dataclass(frozen=True)
class _Node:
    held: Ints  # step × store: the direction to which it is held, if any
    solution: Solution
    clash: Bools  # where a store runs both ways


class _Search:
    _best: _Node

    def __init__(self, solver: Solver, problem: Problem, plan: storage.Plan) -> None:
        self._solver, self._problem, self._plan = solver, problem, plan
        self._lower, self._upper = problem.lower.copy(), problem.upper.copy()
        self._held: Ints | None = None
        self._nodes = 0
        self.priced = np.zeros(len(problem.rhs), dtype=bool)
        solver.load(problem)

    def free_stores(self) -> None:
        self._problem.lower[:], self._problem.upper[:] = self._lower, self._upper

    def solve(self, held: Ints, nudged: bool = True) -> _Node | None:
        if held is not self._held:
            self._held = held
            self.free_stores()
            storage.allow_one_way(self._problem, self._plan, held == _CHARGING, held == _DISCHARGING)
        solution = self._solver.solve(nudged)
        if solution is None:
            return None
        self.priced |= np.abs(solution.duals) > 1e-9
        return _Node(held, solution, np.minimum(*storage.flows(solution, self._plan)) > TOLERANCE_MW)

    def dive(self, node: _Node | None, nudged: bool = True) -> None:
        """Hold stores to the direction in which their level moved, until none runs both ways."""
        while node is not None and node.clash.any():
            charge, discharge = storage.flows(node.solution, self._plan)
            filling = charge * self._plan.efficiency >= discharge - TOLERANCE_MW
            # A store that wants to be rid of energy would only move its burning to the next free step.
            tempted = node.clash.any(axis=0) & (node.held == _FREE)
            held = np.where(tempted, np.where(filling, _CHARGING, _DISCHARGING), node.held)
            # The plan itself is always feasible, so its directions are a safe way out.
            planned = np.where(self._plan.output_mwh <= 0, _CHARGING, _DISCHARGING)
            node = self.solve(held, nudged) or self.solve(planned, nudged)
        if node is None:
            raise SolverError("a window has no feasible schedule for its stores")
        self._best = node

    def branch(self, node: _Node | None) -> bool:
        """Improve on the best schedule below this node, and say whether the search was complete."""
        if node is None or node.solution.cost >= self._best.solution.cost - 1e-6:
            return True
        if not node.clash.any():
            self._best = node
            return True
        self._nodes += 2
        if self._nodes > _MOST_NODES:
            return False
        first = np.arange(node.clash.size).reshape(node.clash.shape) == node.clash.argmax()
        sides = (np.where(first, way, node.held) for way in (_CHARGING, _DISCHARGING))
        return all(self.branch(self.solve(held)) for held in sides)

    def without_nudges(self) -> _Node:
        held = self._best.held
        if held is not self._held:
            self.solve(held)
        self.dive(self.solve(held, nudged=False), nudged=False)
        return self._best
