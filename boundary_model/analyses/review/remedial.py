"""Remedial actions (Article 9): the re-dispatch, on each day that the security analysis found a violation."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage

from boundary_model.analyses.common.grids.dispatch import infeasible
from boundary_model.market import Market
from boundary_model.network.grid_security import Security, Violations
from boundary_model.optimise.program import InfeasibleError
from boundary_model.redispatch import redispatch
from boundary_model.system import Floats, Ints, Schedule, System


@dataclass(frozen=True)
class Remedied:
    schedule: Schedule  # on a day that was not solved, the market's
    premium: Floats  # by step: what offers and bids cost beyond the plants' own costs


def remedy(system: System, market: Market, security: Security, rows: Ints, days: Ints) -> Remedied:
    """Solve these days, starting from the limits in `rows`. A day that breaks another is solved again."""
    day_of, grid, start = np.arange(system.clock.steps) // 24, security.grid, market.schedule
    final = Schedule(**{name: values.copy() for name, values in vars(start).items()})
    premium, srmc = np.zeros(system.clock.steps), system.plants.srmc
    pending = np.isin(day_of, days)
    # A day is solved only if it breaks a limit that the solver holds.
    found = security.violations(grid.flows(start.injection_mw(system))[pending])
    rows = np.unique(np.vstack([rows, _worst_of_each_day(found)]), axis=0)
    while pending.any():
        limits = security.limits(rows, system.clock.steps)
        limits.capability_mw[~pending] = np.inf
        try:
            done = redispatch(replace(system, limits=limits), market)
        except InfeasibleError:
            raise infeasible(system.clock) from None
        for name, values in vars(final).items():
            values[pending] = getattr(done.schedule, name)[pending]
        moved_mw = done.schedule.plant_mw - start.plant_mw
        price = np.where(
            moved_mw > 0, done.prices.offer[:, : srmc.shape[1]], done.prices.bid[:, : srmc.shape[1]]
        )
        premium[pending] = ((price - srmc) * moved_mw).sum(axis=1)[pending]
        found = security.violations(grid.flows(final.injection_mw(system))[pending])
        pending = np.isin(day_of, day_of[pending][found.step])
        if pending.any():
            rows = security.widened(rows, found)
    return Remedied(final, premium)


def _worst_of_each_day(found: Violations) -> Ints:
    return Violations(found.step // 24, found.rows, found.overload_mw).worst().rows


def representatives(overload_mw: Floats, count: int) -> Ints:
    """By day: the day that stands for it (Article 9.12). `overload_mw` is step × branch.

    Days with violations are clustered by each branch's total overload, and the one nearest to a
    cluster's mean stands for it. Other days, and a last day that is short, stand for themselves.
    """
    stands_for, whole = np.arange(-(-len(overload_mw) // 24)), len(overload_mw) // 24
    traits = overload_mw[: 24 * whole].reshape(whole, 24, overload_mw.shape[1]).sum(axis=1)
    days = np.flatnonzero(traits.any(axis=1))
    if len(days) > count:
        cluster = fcluster(linkage(traits[days], "ward"), count, "maxclust")
        for members in (days[cluster == each] for each in np.unique(cluster)):
            distance = np.linalg.norm(traits[members] - traits[members].mean(axis=0), axis=1)
            stands_for[members] = members[distance.argmin()]
    return stands_for
