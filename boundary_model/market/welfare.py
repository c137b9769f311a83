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
from boundary_model.system.arrays import fraction


@dataclass(frozen=True)
class Welfare:
    """By area, over the run."""

    consumer_surplus: Floats
    producer_surplus: Floats
    congestion_rent: Floats


def welfare(system: System, market: Market) -> Welfare:
    plants, stores, schedule, total = system.plants, system.stores, market.schedule, system.clock.energy
    price = market.area_price
    margin = total((market.price_at(system, plants.zone) - plants.srmc) * schedule.plant_mw)
    if system.commitment is not None:
        margin[system.commitment.plant] -= system.commitment.cost(market.trace, system.clock.step_hours).sum(
            axis=0
        )
    if system.reservoirs is not None:
        margin[system.reservoirs.plant] -= market.water_cost
    served_mw = system.by_area(system.demand_mw - schedule.shed_mw)
    return Welfare(
        consumer_surplus=total((system.settings.voll - price) * served_mw)
        + system.by_area(margin * plants.is_demand, plants.zone),
        producer_surplus=system.by_area(margin * ~plants.is_demand, plants.zone)
        + system.by_area(total(market.price_at(system, stores.zone) * schedule.store_mw), stores.zone)
        - total(price * system.by_area(schedule.spill_mw)),
        congestion_rent=_rent(system, market),
    )


def _rent(system: System, market: Market) -> Floats:
    """A link to a fixed price gives all its rent to its own area, and a transfer half to each end.

    Within one synchronous grid, areas share the rent by the size of their net positions.
    """
    links, transfers, schedule, total = system.links, system.transfers, market.schedule, system.clock.energy
    earned = market.price_at(system, links.zone) * schedule.link_mw - link_cost(
        system, schedule.link_mw, market.foreign_price
    )
    rent = system.by_area(total(earned), links.zone)
    near, far = (market.price_at(system, zone) for zone in (transfers.zone, transfers.far_zone))
    half = total(near * schedule.transfer_mw + far * transfers.far_mw(schedule.transfer_mw)) / 2
    rent += system.by_area(half, transfers.zone) + system.by_area(half, transfers.far_zone)

    balance = system.areas.balance
    for grid in np.flatnonzero(np.bincount(balance) > 1):
        inside = balance == grid
        position_mw = system.by_area(schedule.injection_mw(system))[:, inside]
        earned = -(market.area_price[:, inside] * position_mw).sum(axis=1)
        rent[inside] += total(
            fraction(earned, np.abs(position_mw).sum(axis=1))[:, None] * np.abs(position_mw)
        )
    return rent
