"""The nodal dispatch: the market, cleared again with each limit that it breaks until it breaks none."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from boundary_model.analyses.common.grids.model import GridModel, is_energised
from boundary_model.faults import refusal
from boundary_model.market import Market, clear_market
from boundary_model.network.grid_security import Security, no_rows
from boundary_model.optimise.program import InfeasibleError
from boundary_model.system import Clock, Floats, Ints, Schedule, System


@dataclass(frozen=True)
class Nodal:
    schedule: Schedule
    price: Floats  # step × node; NaN where the node is joined to no plant or demand
    flow_mw: Floats  # step × branch
    rows: Ints  # the limits that the solver was given
    shadow_price: Floats  # step × those


def dispatch(system: System, security: Security, days: int) -> Nodal:
    """The limits found in one window are carried on to the next."""
    rows, length = no_rows(), 24 * days
    found: list[tuple[Market, Ints]] = []
    for first in range(0, system.clock.steps, length):
        part = _during(system, slice(first, min(first + length, system.clock.steps)))
        while True:
            limits = security.limits(rows, part.clock.steps) if len(rows) else None
            try:
                market = clear_market(replace(part, areas=replace(part.areas, limits=limits)))
            except InfeasibleError:
                raise infeasible(part.clock) from None
            violations = security.violations(security.grid.flows(market.schedule.injection_mw(part)))
            if not len(violations.step):
                break
            rows = security.widened(rows, violations)
        found.append((market, rows))

    position = {row: index for index, row in enumerate(map(tuple, rows.tolist()))}
    shadow_price = np.zeros((system.clock.steps, len(rows)))
    for window, (market, used) in enumerate(found):
        columns = [position[row] for row in map(tuple, used.tolist())]
        shadow_price[window * length : (window + 1) * length, columns] = market.shadow_price
    parts = zip(*(vars(market.schedule).values() for market, _ in found), strict=True)
    schedule = Schedule(*map(np.vstack, parts))
    price = np.vstack([market.area_price for market, _ in found])
    price[:, ~is_energised(security.grid, system.plants, system.demand_mw)] = np.nan
    return Nodal(schedule, price, security.grid.flows(schedule.injection_mw(system)), rows, shadow_price)


def infeasible(clock: Clock) -> Exception:
    cause = "fixed phase shifts alone overload a branch"
    return refusal(
        "the grid", f"no dispatch keeps its limits in the {clock.hours} h from {clock.start}: {cause}"
    )


def hourly_totals(model: GridModel, system: System, schedule: Schedule) -> dict[str, Floats]:
    """By step. `dispatch_cost` is that of generation, with VoLL on shedding and on spill."""
    plants, output_mw = system.plants, schedule.plant_mw
    generation_cost = np.einsum("tp,tp->t", plants.srmc, output_mw) + model.fleet.idle_cost.sum()
    shed_mw, spill_mw = schedule.shed_mw.sum(axis=1), schedule.spill_mw.sum(axis=1)
    renewable_mw = output_mw @ plants.renewable
    return {
        "dispatch_cost": generation_cost + system.settings.voll * (shed_mw + spill_mw),
        "generation_cost": generation_cost,
        "shed_mwh": shed_mw,
        "spill_mwh": spill_mw,
        "co2_t": output_mw @ plants.co2_t_per_mwh,
        "renewable_mwh": renewable_mw,
        "curtailed_mwh": plants.available_mw @ plants.renewable - renewable_mw,
    }


def _during(system: System, steps: slice) -> System:
    def cut(part: Any, *fields: str) -> Any:
        return replace(part, **{name: getattr(part, name)[steps] for name in fields})

    return replace(
        system,
        clock=Clock(system.clock.start + np.timedelta64(steps.start, "h"), steps.stop - steps.start),
        demand_mw=system.demand_mw[steps],
        plants=cut(system.plants, "available_mw", "must_run_mw", "srmc"),
        links=cut(system.links, "foreign_price"),
        transfers=cut(system.transfers, "least_mw", "most_mw"),
    )
