"""Solve windows with the small simplex, and with HiGHS where it gives no proven optimum."""

from dataclasses import dataclass

import numpy as np

from boundary_model.optimise.highs import HighsSolver
from boundary_model.optimise.program import Problem, Program, Solution
from boundary_model.optimise.simplex import pivots, translate
from boundary_model.optimise.simplex.form import rewrite
from boundary_model.system import Floats

# With more tight rows than this, a dense inverse is slower than HiGHS's sparse factors.
_MOST_TIGHT_ROWS = 1001
# The simplex needs both ends of every range. An answer that rests on this one fails its check.
_BIG_M = 1e7
_MOST_BASES_KEPT = 16


@dataclass(frozen=True)
class _Basis:
    """Where an earlier solve of the same window, under other limits, ended."""

    rhs: Floats
    weight: Floats  # how much a change in each right-hand side is likely to matter
    lists: list[np.ndarray]
    inverse: Floats


class SimplexSolver:
    """The `Solver` that tries the small simplex, and hands a window to HiGHS if that proves no optimum."""

    _problem: Problem

    def __init__(self, mip_gap: float = 0.0) -> None:
        self.handed_over = 0  # how many windows went to HiGHS
        self._mip_gap = mip_gap
        self._program: Program | None = None
        self._highs: HighsSolver | None = None
        self._bases: list[_Basis] = []

    def load(self, problem: Problem) -> None:
        """Begin a problem. If it is the last one again, start from the kept basis with the nearest limits."""
        again = self._program is not None and problem is self._problem
        self._problem = problem
        self._highs = None
        self._fresh = True
        if again and self._bases:
            rhs = self._finite_rhs()
            self._return_to(min(self._bases, key=lambda old: (np.abs(old.rhs - rhs) * old.weight).sum()))
            return
        program = problem.program
        if program is not self._program:
            self._program = program
            self._form = program.derived(rewrite)
            first = self._form.first_segment
            rows = len(self._form.by_row.starts) - 1
            self._state = pivots.new_state(rows, len(first) - 1, first[-1], min(rows + 2, _MOST_TIGHT_ROWS))
            self._first = first.copy()
            self._state_duals = -self._form.state_inverse.T.tocsr()
            self._is_equality = program.equality[self._form.kept_rows]
        self._bases = []
        form = self._form
        translate.arrange(
            self._state, form.first_segment, self._first, form.column, problem.lower, problem.upper
        )
        # Subtracting the guessed duals changes no answer, and starts the simplex near the optimum.
        cost = problem.cost - program.by_column @ problem.dual_guess
        self._costs = {False: cost, True: cost + problem.cost_perturbation}

    def solve(self, perturbed: bool) -> Solution | None:
        if self._highs is None:
            if self._form.suits and (solution := self._proven(perturbed)):
                return solution
            self.handed_over += 1
            self._highs = HighsSolver(self._mip_gap)
            self._highs.load(self._problem)
            if not perturbed:
                self._highs.solve(perturbed=True)
        return self._highs.solve(perturbed)

    def _proven(self, perturbed: bool) -> Solution | None:
        """The simplex's answer, or None unless it meets the program's conditions for an optimum."""
        problem = self._problem
        form = self._form
        state = self._state
        kept = len(form.kept_rows)
        columns = len(form.by_variable.starts) - 1
        cost = self._costs[perturbed]
        rhs = problem.rhs + problem.rhs_perturbation if perturbed else problem.rhs

        bounds = problem.lower, problem.upper
        translate.take_columns(state, self._first[columns], form.column, form.sign, *bounds, cost)
        given = rhs[form.state_rows]
        offset = form.state_inverse @ given if given.any() else given
        low, high = state.low[len(form.column) :], state.high[len(form.column) :]
        high[:kept] = np.minimum(rhs[form.kept_rows], _BIG_M)
        low[:kept] = np.where(self._is_equality, high[:kept], -_BIG_M)
        low[kept:] = problem.lower[form.state_columns] - offset
        high[kept:] = problem.upper[form.state_columns] - offset

        pivots.restart(state, form.by_row, form.by_variable, self._first)
        if pivots.iterate(state, form.by_row, form.by_variable, self._first, 2 * len(low) + 200) < 0:
            return None

        values, worth = np.zeros((2, len(cost)))
        duals, activity = np.zeros((2, len(rhs)))
        translate.give_columns(state, self._first, form.column, form.sign, columns, values)
        values[form.state_columns] = state.activity[kept:] + offset
        rows = slice(columns, columns + len(low))
        row_duals = -state.price[rows] * (state.slot[rows] >= 0)
        duals[form.kept_rows] = row_duals[:kept]
        duals[form.state_rows] = self._state_duals @ row_duals[kept:]
        numbers = problem.program.equality, *bounds, cost, rhs, values, duals, activity, worth
        if not translate.is_optimal(form.whole_by_row, form.whole_by_column, *numbers):
            return None
        if self._fresh:
            self._keep_basis(np.abs(duals) + 1)
        return Solution(problem, values, duals + problem.dual_guess)

    def _finite_rhs(self) -> Floats:
        return np.minimum(self._problem.rhs, _BIG_M)

    def _lists(self) -> list[np.ndarray]:
        """The arrays that, with the inverse, make up a basis."""
        state = self._state
        return [state.order[: self._first[-1]], state.at, state.slot, state.basic, state.tight, state.size]

    def _keep_basis(self, weight: Floats) -> None:
        """Remember this basis, as a start for the same window under other limits."""
        self._fresh = False
        size = self._state.size[0]
        lists = [array.copy() for array in self._lists()]
        basis = _Basis(self._finite_rhs(), weight, lists, self._state.inverse[:size, :size].copy())
        self._bases = [*self._bases[: _MOST_BASES_KEPT - 1], basis]

    def _return_to(self, basis: _Basis) -> None:
        for part, kept in zip(self._lists(), basis.lists, strict=True):
            part[:] = kept
        size = len(basis.inverse)
        self._state.inverse[:size, :size] = basis.inverse
