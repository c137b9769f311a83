"""Clear the market for a whole run."""

from collections.abc import Mapping
from dataclasses import dataclass, fields

import numpy as np

from boundary_model.market.merit_order import MeritOrder
from boundary_model.market.storage import schedule_storage
from boundary_model.optimise.program import Solver
from boundary_model.optimise.solvers import solver_for
from boundary_model.system import Floats, Schedule, System
from boundary_model.system.arrays import Pools, fraction


@dataclass(frozen=True)
class Market:
    schedule: Schedule
    price: Floats
    stored_value: Floats  # step × store
    cost: Floats  # in each step: SRMC × output + imports − exports + VoLL × shedding

    def arrays(self) -> dict[str, Floats]:
        """Everything that it holds, by name, so that it can be kept and sent."""
        return {
            name: value for name, value in (vars(self) | vars(self.schedule)).items() if name != "schedule"
        }

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Floats]) -> "Market":
        of_schedule = {field.name: arrays[field.name] for field in fields(Schedule)}
        return cls(
            Schedule(**of_schedule), **{name: arrays[name] for name in arrays.keys() - of_schedule.keys()}
        )


def clear_market(system: System, solver: Solver | None = None) -> Market:
    """Meet demand at least cost, as if the network had no limits.

    Supply starts from must-run output with every link exporting in full. Above that, a plant is one
    tranche and a link is two: giving up its exports, and importing.
    """
    plants, links, steps = system.plants, system.links, system.clock.steps
    size_mw = np.hstack(
        [
            plants.available_mw - plants.must_run_mw,
            np.tile(links.export_mw[:, None], steps).T,
            np.tile(links.import_mw[:, None], steps).T,
        ]
    )
    price = np.hstack([plants.srmc, links.export_price, links.import_price])
    pools = Pools.alike(price)
    supply = MeritOrder(pools.total(size_mw), price[:, pools.first], system.settings.voll)
    demand_mw = system.demand_mw.sum(axis=1) + links.export_mw.sum() - plants.must_run_mw.sum(axis=1)

    if system.stores.names:
        stored = schedule_storage(system, supply, demand_mw, solver or solver_for(system))
        store_mw, stored_value = stored.output_mw, stored.stored_value
        cleared = supply.clear(demand_mw - store_mw.sum(axis=1))
        market_price = stored.price
    else:
        store_mw = stored_value = np.zeros((steps, 0))
        cleared = supply.clear(demand_mw)
        market_price = cleared.price

    taken_mw = pools.share(cleared.taken_mw, size_mw)
    above_must_run, not_exported, imported = np.split(
        taken_mw, np.cumsum([len(plants.names), len(links.names)]), axis=1
    )
    link_mw = imported + not_exported - links.export_mw
    schedule = Schedule(
        plant_mw=plants.must_run_mw + above_must_run,
        link_mw=link_mw,
        store_mw=store_mw,
        shed_mw=_spread(cleared.shed_mw, system.demand_mw, system.by_zone(-store_mw, system.stores.zone)),
        spill_mw=_spread(
            cleared.spill_mw,
            system.by_zone(plants.must_run_mw, plants.zone),
            system.by_zone(store_mw, system.stores.zone),
        ),
    )
    return Market(schedule, market_price + 0.0, stored_value, _cost(system, schedule))


def _spread(total_mw: Floats, weight_mw: Floats, stores_mw: Floats) -> Floats:
    """Share a total among zones by weight. Any excess over the weights goes to the stores that caused it."""
    within_mw = np.minimum(total_mw, weight_mw.sum(axis=1))
    stores_mw = np.maximum(stores_mw, 0)
    return (
        fraction(within_mw, weight_mw.sum(axis=1))[:, None] * weight_mw
        + fraction(total_mw - within_mw, stores_mw.sum(axis=1))[:, None] * stores_mw
    )


def _cost(system: System, schedule: Schedule) -> Floats:
    link_price = np.where(schedule.link_mw > 0, system.links.import_price, system.links.export_price)
    per_hour = (
        (system.plants.srmc * schedule.plant_mw).sum(axis=1)
        + (link_price * schedule.link_mw).sum(axis=1)
        + system.settings.voll * schedule.shed_mw.sum(axis=1)
    )
    return per_hour * system.clock.step_hours
