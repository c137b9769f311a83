"""A cleared market."""

from collections.abc import Mapping
from dataclasses import dataclass, fields

import numpy as np

from boundary_model.market.energy_values import energy_values
from boundary_model.system import Floats, Schedule, System, Trace
from boundary_model.system.arrays import fraction


@dataclass(frozen=True)
class Market:
    schedule: Schedule
    area_price: Floats  # step × area
    price: Floats  # the home market's; over several areas, weighted by demand
    foreign_price: Floats  # step × link
    stored_value: Floats  # step × store: what one MWh more in the store is worth
    energy_value: Floats  # step × plant, or step × 0: what its water or its day's energy adds to its cost
    shadow_price: Floats  # step × limit of the areas
    water_cost: Floats  # by reservoir: what the fall in its level over the run is worth
    # In each step: running and start costs + imports − exports + VoLL × shedding. The last has the water's.
    cost: Floats
    trace: Trace
    world: "Market | None" = None  # where foreign markets are modelled: all of them, cleared together
    ties_left: int = 0  # the windows in which sharing ties failed

    def price_at(self, system: System, zone: np.ndarray) -> Floats:
        """Step × unit, or step × 1 where there is one price."""
        return (
            self.area_price
            if len(system.areas.names) == 1
            else self.area_price[:, system.areas.of_zone[zone]]
        )

    def arrays(self) -> dict[str, Floats]:
        """All that a re-dispatch needs of it, by name, so that it can be kept and sent."""
        own = {name: value for name, value in vars(self).items() if isinstance(value, np.ndarray)}
        return own | vars(self.schedule) | {f"trace {name}": values for name, values in self.trace.items()}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Floats]) -> "Market":
        schedule = Schedule(**{field.name: arrays[field.name] for field in fields(Schedule)})
        trace = {
            name.removeprefix("trace "): values
            for name, values in arrays.items()
            if name.startswith("trace ")
        }
        own = {field.name: arrays[field.name] for field in fields(cls) if field.name in arrays}
        return cls(schedule=schedule, trace=trace, **own)  # type: ignore[arg-type]


def settled(
    system: System,
    schedule: Schedule,
    area_price: Floats,
    foreign_price: Floats,
    stored_value: Floats,
    shadow_price: Floats,
    trace: Trace,
    water_cost: Floats,
    world: Market | None = None,
) -> Market:
    """A market, with the figures that follow from its schedule and prices."""
    home = system.areas.home if system.areas.home.any() else ~system.areas.home
    weight = system.by_area(system.demand_mw)[:, home] + 1e-9
    cost = _cost(system, schedule, foreign_price, trace)
    cost[-1] += water_cost.sum()
    return Market(
        schedule=schedule,
        area_price=area_price + 0.0,
        price=(area_price[:, home] * fraction(weight, weight.sum(axis=1, keepdims=True))).sum(axis=1) + 0.0,
        foreign_price=foreign_price,
        stored_value=stored_value,
        energy_value=energy_values(system, area_price, trace),
        shadow_price=shadow_price,
        water_cost=water_cost,
        cost=cost,
        trace=trace,
        world=world,
    )


def link_cost(system: System, link_mw: Floats, foreign_price: Floats) -> Floats:
    """Step × link, per hour: the cost of imports, less the value of exports.

    At a fixed price P, a link imports at P + L|P| and exports at P − L|P|. A modelled market is paid its
    price for the power at its own end of the link. The two differ only where P is negative.
    """
    links = system.links
    price = np.where(link_mw > 0, links.import_price(foreign_price), links.export_price(foreign_price))
    cost = link_mw * price
    if system.world is not None:
        modelled = np.isin(links.names, system.world.transfers.names)
        far_end_mw = link_mw + links.loss * np.abs(link_mw)
        cost[:, modelled] = (foreign_price * far_end_mw)[:, modelled]
    return cost


def _cost(system: System, schedule: Schedule, foreign_price: Floats, trace: Trace) -> Floats:
    per_hour = (
        np.einsum("tp,tp->t", system.plants.srmc, schedule.plant_mw)
        + link_cost(system, schedule.link_mw, foreign_price).sum(axis=1)
        + system.settings.voll * schedule.shed_mw.sum(axis=1)
    )
    hours, units = system.clock.step_hours, system.commitment
    return per_hour * hours + (0 if units is None else units.cost(trace, hours).sum(axis=1))
