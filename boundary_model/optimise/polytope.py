"""Many linear objectives over one small, dense polytope: rows · x ≤ limits, with x free.

A primal simplex goes from each optimum to the next. It proves each answer from the rows themselves, and
HiGHS takes any that it cannot prove.

It is a second simplex beside `optimise/simplex`, and is kept for speed. That one is a dual simplex for sparse
windows with bounded variables. Here only the objective changes, so the last optimum is still feasible. On one
period of `bench/test_domain.py` (31 zones, 800 elements), this took 0.24 s of processor time. With one model
kept warm between objectives, HiGHS's primal simplex took 11 times as long, `optimise/simplex` 12 times, and
HiGHS's dual simplex 24 times.
"""

import highspy
import numpy as np

from boundary_model.compiled import kernel
from boundary_model.faults import SolverError
from boundary_model.optimise.highs_threads import run_highs
from boundary_model.system import Bools, Floats, Ints

_FEASIBLE = 1e-6  # how far outside a row a point may lie
_FLAT = 1e-10  # a slope or a coefficient below this is rounding error
_TOUCHING = 1e-5
_FRESH_START_EVERY = 64  # objectives, so that rounding errors do not build up
_STATUS = highspy.HighsModelStatus


class Polytope:
    """The points x at which rows · x ≤ limits."""

    def __init__(self, rows: Floats, limits: Floats) -> None:
        self._rows = np.ascontiguousarray(np.where(np.abs(rows) > _FLAT, rows, 0.0))
        self._limits = np.array(limits, dtype=float)
        self._kept = np.ones(len(limits), dtype=bool)
        self._inside: Floats | None = np.zeros(rows.shape[1])
        if (limits < -_FEASIBLE).any():
            self._inside = _by_highs(self._rows, self._limits, np.zeros(rows.shape[1]))[1]

    @property
    def is_empty(self) -> bool:
        """Whether no point meets every row."""
        return self._inside is None

    def maximise(self, objectives: Floats) -> tuple[Floats, Floats]:
        """Each objective's maximum, and a point that reaches it.

        The maximum is infinite if there is none, and NaN if the polytope is empty. Both have a point of NaN.
        """
        return self._solve(self._rows[self._kept], self._limits[self._kept], objectives)

    def prune(self, row_maxima: Floats | None = None) -> Bools:
        """Drop the redundant rows, and say which are left. `row_maxima` has each row's own maximum, if known.

        Rows that touch the polytope go one at a time, the last first, so one of a set of duplicates stays.
        """
        if self.is_empty:
            return self._kept
        row_maxima = self.maximise(self._rows)[0] if row_maxima is None else row_maxima
        kept = self._kept = (row_maxima >= self._limits - _TOUCHING) & self._rows.any(axis=1)
        for row in np.flatnonzero(kept)[::-1]:
            limits = self._limits.copy()
            limits[row] += 1
            most = self._solve(self._rows[kept], limits[kept], self._rows[row : row + 1])[0][0]
            kept[row] = most > self._limits[row] + _TOUCHING
        return kept

    def _solve(self, rows: Floats, limits: Floats, objectives: Floats) -> tuple[Floats, Floats]:
        values = np.full(len(objectives), np.nan)
        points = np.full(objectives.shape, np.nan)
        if self._inside is None:
            return values, points
        objectives = np.ascontiguousarray(np.where(np.abs(objectives) > _FLAT, objectives, 0.0))
        _primal_simplex(np.ascontiguousarray(rows.T), limits, self._inside, objectives, values, points)
        for index in np.flatnonzero(np.isnan(values)):
            values[index], point = _by_highs(rows, limits, objectives[index])
            points[index] = np.nan if point is None else point
        return values, points


def _by_highs(rows: Floats, limits: Floats, objective: Floats) -> tuple[float, Floats | None]:
    """One objective's maximum and its point, by HiGHS. There is no point if it is infinite or NaN."""
    count, size = rows.shape
    highs = highspy.Highs()
    if not size:
        return (0.0, objective) if (limits >= -_FEASIBLE).all() else (np.nan, None)
    for option, value in {"output_flag": False, "threads": 1, "presolve": "off"}.items():
        highs.setOptionValue(option, value)
    highs.addVars(size, np.full(size, -np.inf), np.full(size, np.inf))
    highs.changeColsCost(size, np.arange(size), -objective)
    entries = np.arange(count) * size, np.tile(np.arange(size), count), rows.ravel()
    highs.addRows(count, np.full(count, -np.inf), limits, rows.size, *entries)
    for strategy in (1, 4):  # the dual simplex can fail to settle an unbounded problem; the primal does
        highs.setOptionValue("simplex_strategy", strategy)
        run_highs(highs)
        status = highs.getModelStatus()
        if status == _STATUS.kOptimal:
            point = np.array(highs.getSolution().col_value)
            return float(objective @ point), point
        if status in (_STATUS.kInfeasible, _STATUS.kUnbounded):
            return np.nan if status == _STATUS.kInfeasible else np.inf, None
        highs.clearSolver()
    raise SolverError(f"HiGHS ended with status '{highs.modelStatusToString(status)}'")


@kernel
def _primal_simplex(
    columns: Floats, limits: Floats, inside: Floats, objectives: Floats, values: Floats, points: Floats
) -> None:
    """Fill in each answer that can be proved. `columns` is the transpose of the rows.

    `tight[k]` is a row that holds with equality, or −1 for a direction that is still free. Moving along
    `edges[k]` raises that row by 1 and leaves the other tight rows as they are.
    """
    size, count = columns.shape
    point = np.empty(size)
    slack = np.empty(count)
    rate = np.empty(count)
    edges = np.empty((size, size))
    tight = np.empty(size, dtype=np.int64)
    fresh = True
    for index in range(len(objectives)):
        if fresh or index % _FRESH_START_EVERY == 0:
            for k in range(size):
                point[k] = inside[k]
                tight[k] = -1
                for j in range(size):
                    edges[k, j] = 1.0 if j == k else 0.0
        _times(columns, point, slack)
        for row in range(count):
            slack[row] = limits[row] - slack[row]
        objective = objectives[index]
        fresh = True
        for _ in range(100 + 40 * size):
            leaving, sign = _steepest(objective, edges, tight)
            if leaving < 0:
                if _is_proved(columns, limits, objective, point, edges, tight, rate):
                    values[index] = _dot(objective, point)
                    fresh = False
                    for j in range(size):
                        points[index, j] = point[j]
                break
            _times(columns, edges[leaving], rate)
            length = np.sqrt(_dot(edges[leaving], edges[leaving]))
            entering = _first_met(slack, rate, sign, _FLAT * length)
            if entering < 0:
                # No row stops this ray. One that hardly gains is left to HiGHS.
                if sign * _dot(objective, edges[leaving]) > 1e-6 * length:
                    values[index] = np.inf
                break
            step = max(slack[entering], 0.0) / rate[entering]
            for row in range(count):
                slack[row] -= step * rate[row]
            for j in range(size):
                point[j] += step * edges[leaving, j]
                edges[leaving, j] /= rate[entering]
            for k in range(size):
                if k != leaving:
                    share = _dot(columns[:, entering], edges[k])
                    for j in range(size):
                        edges[k, j] -= share * edges[leaving, j]
            tight[leaving] = entering


@kernel
def _dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for j in range(len(first)):
        total += first[j] * second[j]
    return total


@kernel
def _times(columns: Floats, vector: Floats, product: Floats) -> None:
    """Fill `product` with rows · vector."""
    product[:] = 0.0
    for j in range(len(vector)):
        weight = vector[j]
        for row in range(len(product)):
            product[row] += weight * columns[j, row]


@kernel
def _steepest(objective: Floats, edges: Floats, tight: Ints) -> tuple[int, float]:
    """The edge that gains most for its length, and which way along it. −1 if none gains."""
    best = -1
    sign = 0.0
    steepest = _FLAT
    for k in range(len(tight)):
        slope = _dot(objective, edges[k]) / np.sqrt(_dot(edges[k], edges[k]))
        way = 1.0 if tight[k] < 0 and slope > 0 else -1.0
        if way * slope > steepest:
            best = k
            sign = way
            steepest = way * slope
    return best, sign


@kernel
def _first_met(slack: Floats, rate: Floats, sign: float, least_rate: float) -> int:
    """Harris's ratio test: of the rows met almost at once, the one met most squarely."""
    furthest = np.inf
    for row in range(len(slack)):
        room = max(slack[row], 0.0) + 1e-9
        if sign * rate[row] > least_rate and room < furthest * sign * rate[row]:
            furthest = room / (sign * rate[row])
    first = -1
    squarest = least_rate
    for row in range(len(slack)):
        if sign * rate[row] > squarest and slack[row] <= furthest * sign * rate[row]:
            first = row
            squarest = sign * rate[row]
    return first


@kernel
def _is_proved(
    columns: Floats,
    limits: Floats,
    objective: Floats,
    point: Floats,
    edges: Floats,
    tight: Ints,
    flow: Floats,
) -> bool:
    """Whether the point is optimal: it is feasible, and a non-negative sum of rows gives the same bound."""
    _times(columns, point, flow)
    for row in range(len(limits)):
        if not flow[row] <= limits[row] + _FEASIBLE:
            return False
    left = objective.copy()
    bound = 0.0
    for k in range(len(tight)):
        if tight[k] >= 0:
            weight = max(_dot(objective, edges[k]), 0.0)
            bound += weight * limits[tight[k]]
            for j in range(len(left)):
                left[j] -= weight * columns[j, tight[k]]
    return _dot(left, left) < 1e-17 and abs(bound - _dot(objective, point)) < _FEASIBLE
