"""Share the constraint cost among the limits that caused it."""

from dataclasses import dataclass

import numpy as np

from boundary_model.redispatch.whole_run import Redispatch
from boundary_model.system import Floats, System
from boundary_model.system.arrays import fraction

_PERIOD_HOURS = {"hourly": 1, "daily": 24, "weekly": 168}
_LEAST_RENT = 1e-6


@dataclass(frozen=True)
class Allocation:
    """The constraint cost, shared among the limits. The shares and the remainder add up to the total."""

    cost: Floats  # step × limit
    unallocated: float


def allocate(system: System, done: Redispatch) -> Allocation:
    """Share each period's cost in proportion to its rent deltas: shadow price × (market − final flow).

    Within a period, a limit's share is spread over the steps by its rent delta in each.
    """
    clock = system.clock
    rent = done.shadow_price * (done.market_flow_mw - done.final_flow_mw) * clock.step_hours[:, None]
    period = np.arange(clock.steps) // clock.steps_in(_PERIOD_HOURS[system.settings.allocation])
    period_cost = np.bincount(period, weights=done.cost).astype(float)
    period_rent = np.bincount(period, weights=rent.sum(axis=1)).astype(float)
    shared = period_rent > _LEAST_RENT
    per_rent = fraction(period_cost * shared, period_rent)
    return Allocation(rent * per_rent[period, None] + 0.0, float(period_cost[~shared].sum()))
