"""Drive HiGHS directly, handing it only the part of a window that can matter.

Columns fixed at zero never go in, and an upper limit goes in only once it is exceeded. Nothing is
carried from one window to the next: a window gives the same answer whichever were solved before it.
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
_DUAL, _PRIMAL = 1, 4
_TOLERANCE = 1e-7
_STATUS = highspy.HighsModelStatus


class HighsSolver:
    def __init__(self) -> None:
        self._highs = highspy.Highs()
        for option, value in _OPTIONS.items():
            self._highs.setOptionValue(option, value)

    def load(self, problem: Problem) -> None:
        self._problem = problem
        self._highs.clearModel()
        # Subtracting the guessed duals changes no answer, and starts the dual simplex near the optimum.
        self._cost = problem.cost - problem.program.by_column @ problem.dual_guess
        self._columns = self._rows = np.empty(0, dtype=np.int64)
        self._column_in = np.zeros(len(problem.cost), dtype=bool)
        self._row_in = np.zeros(len(problem.rhs), dtype=bool)
        self._add_rows(problem.program.equality | (problem.rhs < -_TOLERANCE), problem.rhs)
        self._add_columns()
        # HiGHS builds its first basis around this point, where nothing moves.
        start = highspy.HighsSolution()
        start.col_value = [0.0] * len(self._columns)
        self._highs.setSolution(start)

    def solve(self, nudged: bool) -> Solution | None:
        problem, highs = self._problem, self._highs
        cost = self._cost + problem.cost_nudge if nudged else self._cost
        rhs = problem.rhs + problem.rhs_nudge if nudged else problem.rhs
        self._add_columns()
        columns, rows = self._columns, self._rows
        every_column = len(columns), np.arange(len(columns))
        highs.changeColsCost(*every_column, cost[columns])
        highs.changeColsBounds(*every_column, problem.lower[columns], problem.upper[columns])
        highs.changeRowsBounds(len(rows), np.arange(len(rows)), *self._row_bounds(rows, rhs))
        # Taking the nudges off leaves ties. The primal simplex stays put in them, where the dual wanders.
        highs.setOptionValue("simplex_strategy", _DUAL if nudged else _PRIMAL)
        while self._run():
            found = highs.getSolution()
            values, duals = np.zeros_like(cost), problem.dual_guess.copy()
            values[columns] = found.col_value
            duals[self._rows] += found.row_dual
            if not self._add_rows(problem.program.by_row @ values > rhs + _TOLERANCE, rhs):
                return Solution(problem, values, duals)
        return None

    def _run(self) -> bool:
        """Solve what HiGHS holds, and say whether it is feasible."""
        for _ in range(2):
            self._highs.run()
            status = self._highs.getModelStatus()
            if status in (_STATUS.kOptimal, _STATUS.kInfeasible):
                return bool(status == _STATUS.kOptimal)
            self._highs.clearSolver()  # a warm start can end in numerical trouble that a cold one avoids
        raise SolverError(f"HiGHS ended with status '{self._highs.modelStatusToString(status)}'")

    def _row_bounds(self, rows: Ints, rhs: Floats) -> tuple[Floats, Floats]:
        return np.where(self._problem.program.equality[rows], rhs[rows], -np.inf), rhs[rows]

    def _add_rows(self, wanted: Bools, rhs: Floats) -> bool:
        rows = np.flatnonzero(wanted & ~self._row_in)
        if len(rows):
            entries = _entries(self._problem.program.by_row, rows, self._columns)
            self._highs.addRows(len(rows), *self._row_bounds(rows, rhs), *entries)
            self._row_in[rows] = True
            self._rows = np.concatenate([self._rows, rows])
        return len(rows) > 0

    def _add_columns(self) -> None:
        lower, upper = self._problem.lower, self._problem.upper
        columns = np.flatnonzero(((lower != 0) | (upper != 0)) & ~self._column_in)
        if len(columns):
            entries = _entries(self._problem.program.by_column, columns, self._rows)
            self._highs.addCols(len(columns), self._cost[columns], lower[columns], upper[columns], *entries)
            self._column_in[columns] = True
            self._columns = np.concatenate([self._columns, columns])


def _entries(matrix: sparse.csr_array, lines: Ints, across: Ints) -> tuple[int, Ints, Ints, Floats]:
    """The entries of some lines of a matrix, at the positions `across`, packed as HiGHS takes them."""
    position = np.full(matrix.shape[1], -1)
    position[across] = np.arange(len(across))
    part = matrix[lines]
    index = position[part.indices]
    kept = np.flatnonzero(index >= 0)
    return len(kept), np.searchsorted(kept, part.indptr[:-1]), index[kept], part.data[kept]
