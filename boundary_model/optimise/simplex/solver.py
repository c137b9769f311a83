"""Solve windows with the small simplex, and with HiGHS where it gives no proven optimum."""

import numpy as np

from boundary_model.optimise.highs import HighsSolver
from boundary_model.optimise.program import Problem, Program, Solution
from boundary_model.optimise.simplex import pivots, translate
from boundary_model.optimise.simplex.form import rewrite

# With more tight rows than this, a dense inverse is slower than HiGHS's sparse factors.
_MOST_TIGHT_ROWS = 1001
# The simplex needs both ends of every range. An answer that rests on this one fails its check.
_FAR = 1e7


class SimplexSolver:
    def __init__(self, mip_gap: float = 0.0) -> None:
        self._mip_gap = mip_gap
        self.handed_over = 0  # how many windows went to HiGHS
        self._program: Program | None = None
        self._problem: Problem
        self._highs: HighsSolver | None = None

    def load(self, problem: Problem) -> None:
        if self._program is not None and problem is self._problem and self._highs is None:
            return  # only its limits have changed, and the last basis is a good start
        program = problem.program
        if program is not self._program:
            self._program, self._form = program, program.derived(rewrite)
            first, rows = self._form.first_segment, len(self._form.by_row.starts) - 1
            self._state = pivots.new_state(rows, len(first) - 1, first[-1], min(rows + 2, _MOST_TIGHT_ROWS))
            self._state_duals = -self._form.state_inverse.T.tocsr()
        self._problem, self._highs = problem, None
        state = self._state
        state.order[:] = np.arange(len(state.order))
        first = self._form.first_segment
        state.at[: len(first)], state.slot[:], state.size[:] = first, -1, 0
        # Subtracting the guessed duals changes no answer, and starts the simplex near the optimum.
        self._guess = np.zeros_like(problem.dual_guess)
        self._guess[self._form.kept_rows] = problem.dual_guess[self._form.kept_rows]
        self._cost = problem.cost - program.by_column @ self._guess

    def solve(self, nudged: bool) -> Solution | None:
        if self._highs is None:
            if solution := self._proven(nudged):
                return solution
            self.handed_over += 1
            self._highs = HighsSolver(self._mip_gap)
            self._highs.load(self._problem)
            if not nudged:
                self._highs.solve(nudged=True)
        return self._highs.solve(nudged)

    def _proven(self, nudged: bool) -> Solution | None:
        problem, form, state = self._problem, self._form, self._state
        if not form.suits:
            return None
        equality, kept = problem.program.equality, len(form.kept_rows)
        cost = self._cost + problem.cost_nudge if nudged else self._cost
        rhs = problem.rhs + problem.rhs_nudge if nudged else problem.rhs

        translate.take_columns(state, form.column, form.sign, problem.lower, problem.upper, cost)
        given = rhs[form.state_rows]
        offset = form.state_inverse @ given if given.any() else given
        low, high = state.low[len(form.column) :], state.high[len(form.column) :]
        high[:kept] = np.minimum(rhs[form.kept_rows], _FAR)
        low[:kept] = np.where(equality[form.kept_rows], high[:kept], -_FAR)
        low[kept:], high[kept:] = (
            problem.lower[form.state_columns] - offset,
            problem.upper[form.state_columns] - offset,
        )

        matrices = form.by_row, form.by_variable, form.first_segment
        pivots.restart(state, *matrices)
        if pivots.iterate(state, *matrices, 10 * len(low) + 100) < 0:
            return None

        columns = len(form.by_variable.starts) - 1
        values, duals = np.empty_like(cost), np.empty_like(rhs)
        translate.give_columns(state, form.first_segment, form.column, form.sign, columns, values)
        values[form.state_columns] = state.activity[kept:] + offset
        rows = slice(columns, columns + len(low))
        row_duals = np.where(state.slot[rows] >= 0, -state.price[rows], 0.0)
        duals[form.kept_rows], duals[form.state_rows] = row_duals[:kept], self._state_duals @ row_duals[kept:]
        numbers = (
            problem.lower,
            problem.upper,
            cost,
            rhs,
            values,
            duals,
            np.zeros_like(rhs),
            np.zeros_like(cost),
        )
        if not translate.is_optimal(form.whole_by_row, form.whole_by_column, equality, *numbers):
            return None
        return Solution(problem, values, duals + self._guess)
