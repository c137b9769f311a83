"""Who gains from the market, by price area.

    consumer surplus    (VoLL − price) × demand served, and what flexible demand gains
    producer surplus    (price − SRMC) × output − start and no-load costs − the worth of the water drawn
                        from reservoirs, and what stores gain
    congestion rent     what trade earns between prices, after its losses

Over all areas they add up to VoLL × demand − the cost of dispatch.
"""

from dataclasses import dataclass

import numpy as np

from boundary_model.market.market import Market, link_cost
from boundary_model.system import Floats, System
from boundary_model.system.arrays import fraction, in_parts


@dataclass(frozen=True)
class Welfare:
    """The three parts of welfare, by area, over the run."""

    consumer_surplus: Floats
    producer_surplus: Floats
    congestion_rent: Floats


def welfare(system: System, market: Market) -> Welfare:
    """The consumer surplus, producer surplus and congestion rent of each price area."""
    plants = system.plants
    stores = system.stores
    total = system.clock.energy
    price = market.area_price
    margin = np.zeros(len(plants.names))
    for part in in_parts(len(margin), system.clock.steps):
        per_mwh = market.price_at(system, plants.zone[part]) - plants.srmc[:, part]
        margin[part] = total(per_mwh * market.schedule.plant_mw[:, part])
    if system.commitment is not None:
        commitment_cost = system.commitment.cost(market.plant_state, system.clock.step_hours)
        margin[system.commitment.plant] -= commitment_cost.sum(axis=0)
    if system.reservoirs is not None:
        margin[system.reservoirs.plant] -= market.water_cost
    served_mw = system.by_area(system.demand_mw - market.schedule.shed_mw)
    return Welfare(
        consumer_surplus=total((system.settings.voll - price) * served_mw)
        + system.by_area(margin * plants.is_demand, plants.zone),
        producer_surplus=system.by_area(margin * ~plants.is_demand, plants.zone)
        + system.by_area(total(market.price_at(system, stores.zone) * market.schedule.store_mw), stores.zone)
        - total(price * system.by_area(market.schedule.spill_mw)),
        congestion_rent=_rent(system, market),
    )


def _rent(system: System, market: Market) -> Floats:
    """Each area's congestion rent over the run.

    A link to a fixed price gives all its rent to its own area, and a transfer half to each end. Within one
    synchronous grid, areas share the rent by the size of their net positions.
    """
    links = system.links
    schedule = market.schedule
    total = system.clock.energy
    paid = link_cost(system, schedule.link_mw, market.foreign_price)
    rent = system.by_area(total(market.price_at(system, links.zone) * schedule.link_mw - paid), links.zone)
    near, far = (market.price_at(system, zone) for zone in (system.transfers.zone, system.transfers.far_zone))
    half = total(near * schedule.transfer_mw + far * system.transfers.far_mw(schedule.transfer_mw)) / 2
    rent += system.by_area(half, system.transfers.zone) + system.by_area(half, system.transfers.far_zone)

    balance = system.areas.balance
    for grid in np.flatnonzero(np.bincount(balance) > 1):
        inside = balance == grid
        position_mw = system.by_area(schedule.injection_mw(system))[:, inside]
        earned = -(market.area_price[:, inside] * position_mw).sum(axis=1)
        size_mw = np.abs(position_mw)
        rent[inside] += total(fraction(earned, size_mw.sum(axis=1))[:, None] * size_mw)
    return rent
