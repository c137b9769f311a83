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
_FAR = 1e7
_MOST_BASES_KEPT = 16


@dataclass(frozen=True)
class _Basis:
    """Where an earlier solve of the same window, under other limits, ended."""

    rhs: Floats
    weight: Floats  # how much a change in each right-hand side is likely to matter
    lists: list[np.ndarray]
    inverse: Floats


class SimplexSolver:
    _problem: Problem

    def __init__(self, mip_gap: float = 0.0) -> None:
        self.handed_over = 0  # how many windows went to HiGHS
        self._mip_gap = mip_gap
        self._program: Program | None = None
        self._highs: HighsSolver | None = None
        self._bases: list[_Basis] = []

    def load(self, problem: Problem) -> None:
        again = self._program is not None and problem is self._problem
        self._problem, self._highs, self._fresh = problem, None, True
        if again and self._bases:
            self._return_to(
                min(self._bases, key=lambda old: (np.abs(old.rhs - self._finite_rhs()) * old.weight).sum())
            )
            return
        program = problem.program
        if program is not self._program:
            self._program, self._form = program, program.derived(rewrite)
            first, rows = self._form.first_segment, len(self._form.by_row.starts) - 1
            self._state = pivots.new_state(rows, len(first) - 1, first[-1], min(rows + 2, _MOST_TIGHT_ROWS))
            self._first = first.copy()
            self._state_duals = -self._form.state_inverse.T.tocsr()
            self._is_equality = program.equality[self._form.kept_rows]
        form, self._bases = self._form, []
        translate.arrange(
            self._state, form.first_segment, self._first, form.column, problem.lower, problem.upper
        )
        # Subtracting the guessed duals changes no answer, and starts the simplex near the optimum.
        cost = problem.cost - program.by_column @ problem.dual_guess
        self._costs = {False: cost, True: cost + problem.cost_nudge}

    def solve(self, nudged: bool) -> Solution | None:
        if self._highs is None:
            if self._form.suits and (solution := self._proven(nudged)):
                return solution
            self.handed_over += 1
            self._highs = HighsSolver(self._mip_gap)
            self._highs.load(self._problem)
            if not nudged:
                self._highs.solve(nudged=True)
        return self._highs.solve(nudged)

    def _proven(self, nudged: bool) -> Solution | None:
        problem, form, state, first = self._problem, self._form, self._state, self._first
        kept, columns = len(form.kept_rows), len(form.by_variable.starts) - 1
        cost, rhs = self._costs[nudged], problem.rhs + problem.rhs_nudge if nudged else problem.rhs

        translate.take_columns(
            state, first[columns], form.column, form.sign, problem.lower, problem.upper, cost
        )
        given = rhs[form.state_rows]
        offset = form.state_inverse @ given if given.any() else given
        low, high = state.low[len(form.column) :], state.high[len(form.column) :]
        high[:kept] = np.minimum(rhs[form.kept_rows], _FAR)
        low[:kept] = np.where(self._is_equality, high[:kept], -_FAR)
        low[kept:] = problem.lower[form.state_columns] - offset
        high[kept:] = problem.upper[form.state_columns] - offset

        pivots.restart(state, form.by_row, form.by_variable, first)
        if pivots.iterate(state, form.by_row, form.by_variable, first, 2 * len(low) + 200) < 0:
            return None

        values, worth = np.zeros((2, len(cost)))
        duals, activity = np.zeros((2, len(rhs)))
        translate.give_columns(state, first, form.column, form.sign, columns, values)
        values[form.state_columns] = state.activity[kept:] + offset
        row_duals = -state.price[columns : columns + len(low)] * (
            state.slot[columns : columns + len(low)] >= 0
        )
        duals[form.kept_rows], duals[form.state_rows] = row_duals[:kept], self._state_duals @ row_duals[kept:]
        numbers = problem.lower, problem.upper, cost, rhs, values, duals, activity, worth
        if not translate.is_optimal(
            form.whole_by_row, form.whole_by_column, problem.program.equality, *numbers
        ):
            return None
        if self._fresh:
            self._keep_basis(np.abs(duals) + 1)
        return Solution(problem, values, duals + problem.dual_guess)

    def _finite_rhs(self) -> Floats:
        return np.minimum(self._problem.rhs, _FAR)

    def _lists(self) -> list[np.ndarray]:
        state = self._state
        return [state.order[: self._first[-1]], state.at, state.slot, state.basic, state.tight, state.size]

    def _keep_basis(self, weight: Floats) -> None:
        size, self._fresh = self._state.size[0], False
        lists, inverse = [part.copy() for part in self._lists()], self._state.inverse[:size, :size].copy()
        self._bases = [
            *self._bases[: _MOST_BASES_KEPT - 1],
            _Basis(self._finite_rhs(), weight, lists, inverse),
        ]

    def _return_to(self, basis: _Basis) -> None:
        for part, kept in zip(self._lists(), basis.lists, strict=True):
            part[:] = kept
        size = len(basis.inverse)
        self._state.inverse[:size, :size] = basis.inverse
