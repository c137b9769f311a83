"""Solve a window so that no store charges and discharges in the same step.

Where energy has a negative value, an LP runs a lossy store both ways at once to burn it. Forbidding
that is not convex. A few such steps are settled exactly, by branch and bound. Where there are many, or
the search runs long, each keeps the direction in which its level moved, and the window is solved again.
The LP's cost is a lower bound, so the most that this can have cost is known, and is reported.
"""

from dataclasses import dataclass

import numpy as np

from boundary_model.optimise.blocks import storage
from boundary_model.optimise.program import Problem, Solution, Solver, SolverError
from boundary_model.system import Bools
from boundary_model.system.arrays import TOLERANCE_MW

_MOST_CLASHES_SEARCHED = 4
_MOST_NODES = 40


@dataclass(frozen=True)
class OneWay:
    solution: Solution
    gap: float  # the cost is at most this far above the best possible


def solve_one_way(solver: Solver, problem: Problem, plan: storage.Plan) -> OneWay:
    solver.load(problem)
    relaxed = solver.solve()
    if relaxed is None:
        raise SolverError("a window has no feasible schedule")
    search = _Search(solver, problem, plan)
    clashes = int(search.clashes(relaxed).sum())
    if not clashes:
        return OneWay(relaxed, 0.0)
    search.dive(relaxed)
    proven = clashes <= _MOST_CLASHES_SEARCHED and search.branch(relaxed, search.none, search.none)
    return OneWay(search.best, 0.0 if proven else max(search.best.cost - relaxed.cost, 0.0))


class _Search:
    best: Solution

    def __init__(self, solver: Solver, problem: Problem, plan: storage.Plan) -> None:
        self._solver, self._problem, self._plan = solver, problem, plan
        self._lower, self._upper = problem.lower.copy(), problem.upper.copy()
        self._nodes = 0
        self.none = np.zeros(plan.output_mwh.shape, dtype=bool)

    def clashes(self, solution: Solution) -> Bools:
        return np.minimum(*storage.flows(solution, self._plan)) > TOLERANCE_MW

    def _solve(self, charge_only: Bools, discharge_only: Bools) -> Solution | None:
        self._problem.lower[:], self._problem.upper[:] = self._lower, self._upper
        storage.allow_one_way(self._problem, self._plan, charge_only, discharge_only)
        return self._solver.solve()

    def dive(self, solution: Solution) -> None:
        """Close every clash in the direction of its change in level, until there is none."""
        charge_only, discharge_only = self.none, self.none
        while (clash := self.clashes(solution)).any():
            charge, discharge = storage.flows(solution, self._plan)
            filling = charge * self._plan.efficiency >= discharge - TOLERANCE_MW
            charge_only, discharge_only = charge_only | (clash & filling), discharge_only | (clash & ~filling)
            # The plan itself is always feasible, so its directions are a safe way out.
            planned = self._plan.output_mwh <= 0
            found = self._solve(charge_only, discharge_only) or self._solve(planned, ~planned)
            if found is None:
                raise SolverError("a window has no feasible schedule for its stores")
            solution = found
        self.best = solution

    def branch(self, solution: Solution | None, charge_only: Bools, discharge_only: Bools) -> bool:
        """Improve on the best schedule below this node, and say whether the search was complete."""
        if solution is None or solution.cost >= self.best.cost - 1e-6:
            return True
        clash = self.clashes(solution)
        if not clash.any():
            self.best = solution
            return True
        self._nodes += 2
        if self._nodes > _MOST_NODES:
            return False
        first = self.none.copy()
        first.flat[clash.argmax()] = True
        sides = (charge_only | first, discharge_only), (charge_only, discharge_only | first)
        return all(self.branch(self._solve(*side), *side) for side in sides)
