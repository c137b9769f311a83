"""The fast route: HiGHS is handed only the part of a window that can matter.

Columns fixed at zero never go in. Deferred columns go in when their reduced cost says that they would
pay, and upper limits when they are exceeded. Every answer is checked against the whole problem, so it
is the whole problem's optimum. Nothing is carried from one window to the next: a window gives the same
answer whichever windows were solved before it.
"""

import highspy
import numpy as np
from scipy import sparse

from boundary_model.optimise.program import Problem, Solution, SolverError
from boundary_model.system import Bools, Floats, Ints

_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "solver": "simplex",
    "simplex_scale_strategy": 0,  # coefficients are already near 1
    "simplex_dual_edge_weight_strategy": 1,  # Devex: exact weights cost more than they save here
}
_TOLERANCE = 1e-7
_STATUS = highspy.HighsModelStatus


class HighsSolver:
    def __init__(self) -> None:
        self._highs = highspy.Highs()
        for option, value in _OPTIONS.items():
            self._highs.setOptionValue(option, value)

    def load(self, problem: Problem) -> None:
        program = problem.program
        self._problem = problem
        self._highs.clearModel()
        # Subtracting the guessed duals changes no answer, and starts the dual simplex near the optimum.
        self._cost = problem.cost - program.by_column @ problem.dual_guess
        self._nudged = True
        self._columns: Ints = np.empty(0, dtype=np.int64)
        self._rows: Ints = np.empty(0, dtype=np.int64)
        self._column_in = np.zeros(len(problem.cost), dtype=bool)
        self._row_in = np.zeros(len(problem.rhs), dtype=bool)
        self._lower, self._upper = problem.lower.copy(), problem.upper.copy()
        self._add_rows(program.equality | (problem.rhs < -_TOLERANCE))
        self._add_columns(self._movable() & ~problem.deferred)
        # HiGHS builds its first basis around this point, where nothing moves.
        start = highspy.HighsSolution()
        start.col_value = [0.0] * len(self._columns)
        self._highs.setSolution(start)

    def solve(self, nudged: bool) -> Solution | None:
        self._take_new_bounds()
        self._nudge(nudged)
        problem, program = self._problem, self._problem.program
        while True:
            if not self._run():
                if not self._add_columns(self._movable()):
                    return None
                continue
            found = self._highs.getSolution()
            values, duals = np.zeros_like(problem.cost), np.zeros_like(problem.rhs)
            values[self._columns] = found.col_value
            duals[self._rows] = found.row_dual
            reduced = self._current_cost() - program.by_column @ duals
            would_pay = ((reduced < -_TOLERANCE) & (problem.upper > 0)) | (
                (reduced > _TOLERANCE) & (problem.lower < 0)
            )
            exceeded = program.by_row @ values > self._current_rhs() + _TOLERANCE
            if not self._add_rows(exceeded) + self._add_columns(would_pay):
                return Solution(problem, values, duals + problem.dual_guess)

    def _run(self) -> bool:
        """Solve what HiGHS holds, and say whether it is feasible."""
        for _ in range(2):
            self._highs.run()
            status = self._highs.getModelStatus()
            if status == _STATUS.kOptimal:
                return True
            if status in (_STATUS.kInfeasible, _STATUS.kModelEmpty):
                return False
            self._highs.clearSolver()  # a warm start can end in numerical trouble that a cold one avoids
        raise SolverError(f"HiGHS ended with status '{self._highs.modelStatusToString(status)}'")

    def _movable(self) -> Bools:
        return (self._problem.lower != 0) | (self._problem.upper != 0)

    def _current_cost(self) -> Floats:
        return self._cost + self._problem.cost_nudge if self._nudged else self._cost

    def _current_rhs(self) -> Floats:
        return self._problem.rhs + self._problem.rhs_nudge if self._nudged else self._problem.rhs

    def _row_bounds(self, rows: Ints) -> tuple[Floats, Floats]:
        upper = self._current_rhs()[rows]
        return np.where(self._problem.program.equality[rows], upper, -np.inf), upper

    def _add_rows(self, wanted: Bools) -> int:
        rows = np.flatnonzero(wanted & ~self._row_in)
        if len(rows):
            entries = _entries(self._problem.program.by_row, rows, self._columns)
            self._highs.addRows(len(rows), *self._row_bounds(rows), *entries)
            self._row_in[rows] = True
            self._rows = np.concatenate([self._rows, rows])
        return len(rows)

    def _add_columns(self, wanted: Bools) -> int:
        columns = np.flatnonzero(wanted & ~self._column_in)
        if len(columns):
            entries = _entries(self._problem.program.by_column, columns, self._rows)
            bounds = self._problem.lower[columns], self._problem.upper[columns]
            self._highs.addCols(len(columns), self._current_cost()[columns], *bounds, *entries)
            self._column_in[columns] = True
            self._columns = np.concatenate([self._columns, columns])
        return len(columns)

    def _take_new_bounds(self) -> None:
        lower, upper = self._problem.lower, self._problem.upper
        changed = np.flatnonzero(((lower != self._lower) | (upper != self._upper))[self._columns])
        if len(changed):
            columns = self._columns[changed]
            self._highs.changeColsBounds(len(changed), changed, lower[columns], upper[columns])
        self._lower, self._upper = lower.copy(), upper.copy()
        self._add_columns((lower > 0) | (upper < 0))  # a column that is left out stands at zero

    def _nudge(self, nudged: bool) -> None:
        if nudged != self._nudged:
            self._nudged = nudged
            columns, rows = len(self._columns), len(self._rows)
            self._highs.changeColsCost(columns, np.arange(columns), self._current_cost()[self._columns])
            self._highs.changeRowsBounds(rows, np.arange(rows), *self._row_bounds(self._rows))


def _entries(matrix: sparse.csr_array, lines: Ints, across: Ints) -> tuple[int, Ints, Ints, Floats]:
    """The entries of some lines of a matrix, at the positions `across`, packed as HiGHS takes them."""
    position = np.full(matrix.shape[1], -1)
    position[across] = np.arange(len(across))
    part = matrix[lines]
    index = position[part.indices]
    kept = np.flatnonzero(index >= 0)
    return len(kept), np.searchsorted(kept, part.indptr[:-1]), index[kept], part.data[kept]
