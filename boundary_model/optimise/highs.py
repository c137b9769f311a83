"""Drive HiGHS directly, handing it only the part of a window that can matter.

Columns fixed at zero never go in, and an upper limit goes in only once it is exceeded. Nothing is
carried from one window to the next: a window gives the same answer whichever were solved before it.
"""

import highspy
import numpy as np
from scipy import sparse

from boundary_model.faults import SolverError
from boundary_model.optimise.highs_threads import run_highs, run_interruptibly
from boundary_model.optimise.program import Problem, Program, Solution
from boundary_model.optimise.sums import WithoutSums
from boundary_model.system import Bools, Floats, Ints

_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "solver": "simplex",
    "simplex_dual_edge_weight_strategy": 1,  # Devex: exact weights cost more than they save here
}
_DUAL, _PRIMAL = 1, 4
_TOLERANCE = 1e-7
_STATUS = highspy.HighsModelStatus


class HighsSolver:
    def __init__(self, mip_gap: float = 0.0) -> None:
        self._mip_gap = mip_gap
        self._highs = highspy.Highs()
        for option, value in _OPTIONS.items():
            self._highs.setOptionValue(option, value)

    def load(self, problem: Problem) -> None:
        self._problem, self._form = problem, problem.program.derived(WithoutSums)
        self._highs.clearModel()
        self._highs.setOptionValue("simplex_scale_strategy", problem.program.derived(_scaling))
        self._whole: Floats | None = None
        # Subtracting the guessed duals changes no answer, and starts the dual simplex near the optimum.
        self._cost = problem.cost - problem.program.by_column @ problem.dual_guess
        self._columns = self._rows = np.empty(0, dtype=np.int64)
        self._column_in = np.zeros(len(problem.cost), dtype=bool)
        self._row_in = np.zeros(len(problem.rhs), dtype=bool)
        self._column_in[self._form.columns] = self._row_in[self._form.rows] = True  # so they never go in
        self._sent = np.zeros((3, len(problem.cost)))  # the costs and bounds that HiGHS holds
        self._sent_rhs = rhs = self._form.rhs(problem.rhs + problem.rhs_nudge)
        self._add_rows(problem.program.equality | problem.likely | (problem.rhs < -_TOLERANCE), rhs)
        self._started = False

    def solve(self, nudged: bool) -> Solution | None:
        problem, highs = self._problem, self._highs
        cost = self._cost + problem.cost_nudge if nudged else self._cost
        stated_rhs = problem.rhs + problem.rhs_nudge if nudged else problem.rhs
        rhs = self._form.rhs(stated_rhs)
        lower, upper, integer = problem.lower, problem.upper, problem.program.integer
        if integer.any():
            # An integer problem has no duals. Prices come from the LP that is left when its
            # integers are fixed.
            self._whole = self._best_integers() if nudged else self._whole
            if self._whole is None:
                return None
            lower, upper = np.where(integer, self._whole, lower), np.where(integer, self._whole, upper)
        self._send(cost, lower, upper, rhs)
        columns = self._columns
        if not self._started:
            # HiGHS builds its first basis around this point. Any later change to the model would drop it.
            start, self._started = highspy.HighsSolution(), True
            start.col_value = problem.guess[columns].clip(lower[columns], upper[columns]).tolist()
            highs.setSolution(start)
        # Taking the nudges off leaves ties. The primal simplex stays put in them, where the dual wanders.
        highs.setOptionValue("simplex_strategy", _DUAL if nudged else _PRIMAL)
        while self._run():
            found = highs.getSolution()
            values, duals = np.zeros_like(cost), problem.dual_guess.copy()
            values[columns] = np.fromiter(found.col_value, float, len(columns))
            duals[self._rows] += np.fromiter(found.row_dual, float, len(self._rows))
            if not self._add_rows(self._form.by_row @ values > rhs + _TOLERANCE, rhs):
                self._form.restore(stated_rhs, values, duals)
                return Solution(problem, values, duals)
        return None

    def _best_integers(self) -> Floats | None:
        problem, program, mip = self._problem, self._problem.program, highspy.Highs()
        for option, value in {"output_flag": False, "threads": 1, "mip_rel_gap": self._mip_gap}.items():
            mip.setOptionValue(option, value)
        rows, columns = np.flatnonzero(np.isfinite(problem.rhs)), np.arange(len(problem.cost))
        mip.addVars(len(columns), problem.lower, problem.upper)
        mip.changeColsCost(len(columns), columns, problem.cost + problem.cost_nudge)
        mip.changeColsIntegrality(len(columns), columns, program.integer.astype(np.uint8))
        mip.addRows(len(rows), *self._row_bounds(rows, problem.rhs), *_entries(program.by_row, rows, columns))
        run_interruptibly(mip)
        status = mip.getModelStatus()
        if status not in (_STATUS.kOptimal, _STATUS.kInfeasible):
            raise SolverError(f"HiGHS ended with status '{mip.modelStatusToString(status)}'")
        return np.round(mip.getSolution().col_value) if status == _STATUS.kOptimal else None

    def _run(self) -> bool:
        """Solve what HiGHS holds, and say whether it is feasible."""
        for strategy in (_DUAL, _PRIMAL, None):
            run_highs(self._highs)
            status = self._highs.getModelStatus()
            if status in (_STATUS.kOptimal, _STATUS.kInfeasible):
                return bool(status == _STATUS.kOptimal)
            if strategy is not None:
                # Numerical trouble is often avoided by a cold start, or else by the other simplex.
                self._highs.clearSolver()
                self._highs.setOptionValue("simplex_strategy", strategy)
        raise SolverError(f"HiGHS ended with status '{self._highs.modelStatusToString(status)}'")

    def _row_bounds(self, rows: Ints, rhs: Floats) -> tuple[Floats, Floats]:
        return np.where(self._problem.program.equality[rows], rhs[rows], -np.inf), rhs[rows]

    def _add_rows(self, wanted: Bools, rhs: Floats) -> bool:
        rows = np.flatnonzero(wanted & ~self._row_in)
        if len(rows):
            entries = _entries(self._form.by_row, rows, self._columns)
            self._highs.addRows(len(rows), *self._row_bounds(rows, rhs), *entries)
            self._row_in[rows] = True
            self._rows = np.concatenate([self._rows, rows])
        return len(rows) > 0

    def _send(self, cost: Floats, lower: Floats, upper: Floats, rhs: Floats) -> None:
        """Only what has changed, since HiGHS checks each number that it is given."""
        highs, (old_cost, old_lower, old_upper) = self._highs, self._sent
        if len(at := np.flatnonzero((cost != old_cost)[self._columns])):
            highs.changeColsCost(len(at), at, cost[self._columns[at]])
        if len(at := np.flatnonzero(((lower != old_lower) | (upper != old_upper))[self._columns])):
            highs.changeColsBounds(len(at), at, lower[self._columns[at]], upper[self._columns[at]])
        if len(at := np.flatnonzero((rhs != self._sent_rhs)[self._rows])):
            highs.changeRowsBounds(len(at), at, *self._row_bounds(self._rows[at], rhs))
        self._sent[:], self._sent_rhs = (cost, lower, upper), rhs

        problem = self._problem
        columns = np.flatnonzero(((problem.lower != 0) | (problem.upper != 0)) & ~self._column_in)
        if len(columns):
            entries = _entries(self._form.by_column, columns, self._rows)
            highs.addCols(len(columns), cost[columns], lower[columns], upper[columns], *entries)
            self._column_in[columns] = True
            self._columns = np.concatenate([self._columns, columns])


def _scaling(program: Program) -> int:
    """HiGHS's own scaling, or none where every coefficient is already near 1."""
    return 2 if np.abs(program.by_row.data).max(initial=1) > 2 else 0


def _entries(matrix: sparse.csr_array, lines: Ints, across: Ints) -> tuple[int, Ints, Ints, Floats]:
    """The entries of some lines of a matrix, at the positions `across`, packed as HiGHS takes them."""
    position = np.full(matrix.shape[1], -1)
    position[across] = np.arange(len(across))
    part = matrix[lines]
    index = position[part.indices]
    kept = np.flatnonzero(index >= 0)
    return len(kept), np.searchsorted(kept, part.indptr[:-1]), index[kept], part.data[kept]
