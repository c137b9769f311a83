"""The nodal dispatch: the market, cleared again with each limit that it breaks until it breaks none."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from boundary_model.analyses.common.grids.model import GridModel, is_energised
from boundary_model.faults import refusal
from boundary_model.market import Market, clear_market
from boundary_model.network.constraint_generation import solve_adding_limits
from boundary_model.network.grid_security import NO_CNECS, Security
from boundary_model.optimise.program import InfeasibleError
from boundary_model.system import Clock, Floats, Ints, Schedule, System


@dataclass(frozen=True)
class NodalDispatch:
    """The least-cost dispatch of one season within the grid's limits, and what it was worked out from."""

    model: GridModel
    security: Security
    system: System
    schedule: Schedule
    price: Floats  # step × node; NaN where the node is joined to no plant or demand
    cnecs: Ints  # the limits that the solver was given
    shadow_price: Floats  # step × those


def dispatch(model: GridModel, security: Security, system: System) -> NodalDispatch:
    """Dispatch `nodal_days` at a time. The limits found in one window are carried on to the next."""
    length = 24 * model.settings.nodal_days
    cnecs = NO_CNECS
    windows: list[tuple[Market, Ints]] = []
    for first in range(0, system.clock.steps, length):
        window = _during(system, slice(first, min(first + length, system.clock.steps)))
        market, cnecs = solve_adding_limits(partial(_clear, window, security), cnecs)
        windows.append((market, cnecs))

    position = {cnec: index for index, cnec in enumerate(map(tuple, cnecs.tolist()))}
    shadow_price = np.zeros((system.clock.steps, len(cnecs)))
    for number, (market, given) in enumerate(windows):
        columns = [position[cnec] for cnec in map(tuple, given.tolist())]
        shadow_price[number * length : (number + 1) * length, columns] = market.shadow_price
    by_field = zip(*(vars(market.schedule).values() for market, _ in windows), strict=True)
    price = np.vstack([market.area_price for market, _ in windows])
    price[:, ~is_energised(security.grid, system.plants, system.demand_mw)] = np.nan
    schedule = Schedule(*map(np.vstack, by_field))
    return NodalDispatch(model, security, system, schedule, price, cnecs, shadow_price)


def _clear(system: System, security: Security, cnecs: Ints) -> tuple[Market, Ints]:
    """The market under these limits, and the worst limit that it breaks on each branch in each step."""
    limits = security.limits(cnecs, system.clock.steps) if len(cnecs) else None
    try:
        market = clear_market(replace(system, areas=replace(system.areas, limits=limits)))
    except InfeasibleError:
        raise infeasible(system.clock) from None
    flow_mw = security.grid.flows(market.schedule.injection_mw(system))
    return market, security.violations(flow_mw).worst().cnecs


def infeasible(clock: Clock) -> Exception:
    """The fault to raise when not even shedding and spill can keep the grid's limits."""
    message = f"no dispatch keeps its limits in the {clock.hours} h from {clock.start}"
    return refusal("the grid", f"{message}: fixed phase shifts alone overload a branch")


def _during(system: System, steps: slice) -> System:
    """The system in only these steps."""

    def cut(part: Any, *fields: str) -> Any:
        return replace(part, **{name: getattr(part, name)[steps] for name in fields})

    return replace(
        system,
        clock=Clock(system.clock.start + np.timedelta64(steps.start, "h"), steps.stop - steps.start),
        demand_mw=system.demand_mw[steps],
        plants=cut(system.plants, "available_mw", "must_run_mw", "srmc"),
        links=cut(system.links, "foreign_price", "profile"),
        transfers=cut(system.transfers, "least_mw", "most_mw"),
    )
