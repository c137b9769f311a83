"""The limits of a grid, intact and after each outage. There are too many to state, so they are screened.

A limit is a row of three numbers: its branch, its outage (a position in `Security.outages`, or `INTACT`) and
its sign (1 from start to end, −1 back).
"""

from dataclasses import dataclass

import numpy as np

from boundary_model.network.grid import Grid
from boundary_model.system import KINDS, Floats, Ints, Limits

INTACT = -1
_OVERLOAD_MW = 1e-4
_STEPS_SCREENED = 24


def no_rows() -> Ints:
    return np.zeros((0, 3), dtype=np.int64)


def limits_of(sensitivity: Floats, capability_mw: Floats) -> Limits:
    """Limits for the solver alone, which needs neither their names nor their kinds."""
    count = len(sensitivity)
    kinds = np.broadcast_to(0.0, (*capability_mw.shape, len(KINDS)))
    names = tuple(map(str, range(count)))
    return Limits(names, ("defined",) * count, sensitivity, capability_mw, kinds, np.zeros(count))


@dataclass(frozen=True)
class Violations:
    """One entry for each step and limit that is exceeded."""

    step: Ints
    rows: Ints
    overload_mw: Floats

    def worst(self) -> "Violations":
        """Only the largest on each branch in each step."""
        order = np.lexsort((-self.overload_mw, self.rows[:, 0], self.step))
        first = (np.diff(self.step[order], prepend=-1) != 0) | (np.diff(self.rows[order, 0], prepend=-1) != 0)
        kept = order[first]
        return Violations(self.step[kept], self.rows[kept], self.overload_mw[kept])


class Security:
    """`margin` is the share of each rating that is held back. `islanding` are outages that are left out."""

    def __init__(self, grid: Grid, outages: Ints, margin: float = 0.0) -> None:
        factors, splits = grid.outage_factors(outages)
        self.grid, self.outages, self.islanding = grid, outages[~splits], outages[splits]
        # A last column of zeros lets INTACT be indexed like any outage.
        self.factors = np.column_stack([factors[:, ~splits], np.zeros(len(factors))])
        self._lost = np.append(self.outages, 0)
        branches = grid.branches
        angles = np.stack([branches.least_angle, branches.most_angle]) - branches.shift
        least_mw, most_mw = np.sort(angles * branches.susceptance_mw, axis=0)
        self._intact_mw = np.minimum(branches.rating_mw * (1 - margin), [-least_mw, most_mw])
        self._outage_mw = branches.outage_rating_mw * (1 - margin)

    def limit_mw(self, rows: Ints) -> Floats:
        branch, outage, sign = rows.T
        return np.where(outage == INTACT, self._intact_mw[(sign + 1) // 2, branch], self._outage_mw[branch])

    def rating_mw(self, rows: Ints) -> Floats:
        branches = self.grid.branches
        return np.where(
            rows[:, 1] == INTACT, branches.rating_mw[rows[:, 0]], branches.outage_rating_mw[rows[:, 0]]
        )

    def on(self, rows: Ints, flow_mw: Floats) -> Floats:
        """Anything × limit, from anything × branch in the intact grid."""
        branch, outage, sign = rows.T
        return sign * (flow_mw[..., branch] + self.factors[branch, outage] * flow_mw[..., self._lost[outage]])

    def limits(self, rows: Ints, steps: int) -> Limits:
        """On the nodes' injections."""
        branch, outage, sign = rows.T
        taken_up = self.factors[branch, outage, None] * self.grid.ptdf(self._lost[outage])
        capability_mw = self.limit_mw(rows) - self.on(rows, self.grid.shift_flow_mw)
        return limits_of(
            sign[:, None] * (self.grid.ptdf(branch) + taken_up), np.tile(capability_mw, (steps, 1))
        )

    def violations(self, flow_mw: Floats) -> Violations:
        found = [(np.zeros(0, dtype=np.int64), no_rows(), np.zeros(0))]
        size, each = np.abs(self.factors[:, :-1]), np.arange(flow_mw.shape[1])
        for first in range(0, len(flow_mw), _STEPS_SCREENED):
            part_mw = flow_mw[first : first + _STEPS_SCREENED]
            largest_mw = np.abs(part_mw).max(axis=0)
            at_risk = size * largest_mw[self.outages] > (self._outage_mw - largest_mw)[:, None]
            # An outage that does not touch a branch is no further violation of it.
            branch, outage = np.nonzero(at_risk & (size > 0))
            branch, outage = np.append(each, branch), np.append(np.full_like(each, INTACT), outage)
            for sign in (1, -1):
                rows = np.column_stack([branch, outage, np.full_like(branch, sign)])
                overload_mw = self.on(rows, part_mw) - self.limit_mw(rows)
                step, row = np.nonzero(overload_mw > _OVERLOAD_MW)
                found.append((first + step, rows[row], overload_mw[step, row]))
        return Violations(*map(np.concatenate, zip(*found, strict=True)))

    def widened(self, rows: Ints, violations: Violations) -> Ints:
        """These limits, and the worst that were violated on each branch."""
        wider = np.unique(np.vstack([rows, violations.worst().rows]), axis=0)
        if len(wider) == len(rows):
            raise ArithmeticError("the solver's answer breaks a limit that it was given")
        return wider
