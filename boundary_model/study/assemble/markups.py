"""What plants that burn fuel add to their market offers, for starts, for stops and for scarcity."""

from dataclasses import replace
from itertools import compress

import numpy as np

from boundary_model.system import Bools, Floats, Ints, System
from boundary_model.system.arrays import Pools, fraction, in_parts, sum_by
from boundary_model.system.assets import Markups, is_dispatched

# No plant plans a shorter run or stop than this, so a mark-up is at most half the cost of a start.
_SHORTEST_HOURS = 2
_SAME_PRICE = 1e-9


def build_markups(system: System, burns_fuel: Bools) -> Markups | None:
    """The mark-ups of the plants that burn fuel and are neither committed nor scheduled. None if all are 0.

    start   = markup_start_cost + markup_start_hours × SRMC
    mark-up = start / hours on − markup_stop_share × start / hours off
              + markup_scarcity × SRMC × max(2 × place − 1, 0)²
    """
    settings = system.settings
    if not (settings.markup_start_cost or settings.markup_start_hours or settings.markup_scarcity):
        return None
    plants = system.plants
    fleet = burns_fuel & is_dispatched(plants.schedules, len(plants.names))
    grid = system.areas.balance[system.areas.of_zone]
    per_mwh = np.zeros((system.clock.steps, fleet.sum()), order="F")
    plant = np.flatnonzero(fleet)
    for market in np.unique(grid[plants.zone[plant]]):
        inside = grid[plants.zone[plant]] == market
        per_mwh[:, inside] = _markups_of_market(system, grid == market, plant[inside])
    # A committed plant pays for its starts in the market's own problem.
    free = ~np.isin(plant, system.commitment.plant if system.commitment else ())
    return Markups(plant[free], per_mwh[:, free])


def with_coupled_markups(home: System, coupled: System) -> System:
    """The home system, with the mark-ups that its plants have where the market is cleared."""
    if home.markups is None or coupled.markups is None:
        return home
    column = {coupled.plants.names[plant]: index for index, plant in enumerate(coupled.markups.plant)}
    ours = [column[home.plants.names[plant]] for plant in home.markups.plant]
    return replace(home, markups=Markups(home.markups.plant, coupled.markups.per_mwh[:, ours]))


def _markups_of_market(system: System, zones: Bools, fleet: Ints) -> Floats:
    """The mark-up of each plant of one market's fleet, step × plant."""
    settings = system.settings
    clock = system.clock
    sizes_mw, prices, needed_mw, column = _supply(system, zones)
    pools = Pools.alike(prices)
    # Each plant's figures are those of its pool, so they are worked out once for each pool.
    kinds, kind = np.unique(pools.member_of[column[fleet]], return_inverse=True)
    fleet_mw = sum_by([sizes_mw[tranche] for tranche in column[fleet]], kind, len(kinds))
    price = np.transpose([prices[tranche] for tranche in pools.first])

    cheaper_mw, tied_mw = (mw[:, kinds] for mw in _stacked(pools.total(sizes_mw), price))
    load = fraction(needed_mw[:, None] - cheaper_mw, tied_mw).clip(0, 1)
    day_hours = clock.daily_energy(np.ones((clock.steps, 1)))
    hours_on = 24 * clock.daily_energy(load) / day_hours
    starts = 1 / np.maximum(hours_on, _SHORTEST_HOURS)
    starts -= settings.markup_stop_share / np.maximum(24 - hours_on, _SHORTEST_HOURS)

    cheaper_mw, tied_mw = _stacked(fleet_mw, price[:, kinds])
    place = fraction(cheaper_mw + tied_mw / 2, fleet_mw.sum(axis=1, keepdims=True))
    scarcity = settings.markup_scarcity * np.maximum(2 * place - 1, 0) ** 2

    starts = np.asfortranarray(starts[clock.first_hour // 24])
    per_mwh = np.empty((clock.steps, len(fleet)), order="F")
    for index, (plant, pool) in enumerate(zip(fleet, kind, strict=True)):
        srmc = np.maximum(system.plants.srmc[:, plant], 0)
        start_cost = settings.markup_start_cost + settings.markup_start_hours * srmc
        per_mwh[:, index] = start_cost * starts[:, pool] + srmc * scarcity[:, pool]
    return per_mwh


def _supply(system: System, zones: Bools) -> tuple[list[Floats], list[Floats], Floats, Ints]:
    """One market's tranches before mark-ups, as MW and price; what they must meet; and each plant's tranche.

    Stores and links to modelled markets are idle unless scheduled, and a reservoir gives its mean inflow.
    """
    plants = system.plants
    links = system.links
    transfers = system.transfers
    ours = zones[plants.zone]
    least_mw = plants.market_least_mw
    plant_mw = plants.market_range_mw()
    if reservoirs := system.reservoirs:
        mean_inflow_mw = system.clock.energy(reservoirs.inflow_mw) / system.clock.hours
        for plant, inflow_mw in zip(reservoirs.plant, mean_inflow_mw, strict=True):
            plant_mw[plant] = np.minimum(plant_mw[plant], inflow_mw)
    traded = zones[links.zone] & is_dispatched(links.schedules, len(links.names))
    export_mw = links.available_export_mw[:, traded]
    sizes_mw = [*compress(plant_mw, ours), *export_mw.T, *compress(links.available_import_mw.T, traded)]
    prices = list(compress(system.market_offer.T, ours))
    for at in (links.export_price, links.import_price):
        prices += compress(at(links.foreign_price).T, traded)
    given_mw = least_mw @ ours + links.scheduled_mw @ zones[links.zone]
    given_mw += transfers.scheduled_mw @ zones[transfers.zone]
    given_mw += transfers.far_mw(transfers.scheduled_mw) @ zones[transfers.far_zone]
    needed_mw = system.demand_mw @ zones + export_mw.sum(axis=1) - given_mw
    return sizes_mw, prices, needed_mw, np.cumsum(ours) - 1


def _stacked(size_mw: Floats, price: Floats) -> tuple[Floats, Floats]:
    """The MW that is cheaper than each tranche, and the MW at its price, step × tranche."""
    cheaper_mw, tied_mw = np.empty((2, *price.shape))
    for steps in in_parts(*price.shape):
        order = np.argsort(price[steps], axis=1, kind="stable")
        order += order.shape[1] * np.arange(len(order))[:, None]  # as places in the flattened arrays
        sorted_mw = size_mw[steps].ravel()[order]
        top_mw = sorted_mw.cumsum(axis=1)
        rises = np.diff(price[steps].ravel()[order], prepend=-np.inf, append=np.inf) > _SAME_PRICE
        below_mw = np.maximum.accumulate(np.where(rises[:, :-1], top_mw - sorted_mw, 0), axis=1)
        through_mw = np.minimum.accumulate(np.where(rises[:, 1:], top_mw, np.inf)[:, ::-1], axis=1)[:, ::-1]
        cheaper_mw[steps].ravel()[order] = below_mw
        tied_mw[steps].ravel()[order] = through_mw - below_mw
    return cheaper_mw, tied_mw
