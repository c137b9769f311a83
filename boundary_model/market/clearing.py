"""Clear the market for a whole run."""

from dataclasses import replace
from typing import Any

import numpy as np

from boundary_model.market.energy_values import highest_water_value
from boundary_model.market.market import Market, MarketSolution, settle
from boundary_model.market.neighbours import home_market
from boundary_model.market.rolling import RollingMarket
from boundary_model.market.supply import Supply
from boundary_model.market.water_values import reservoirs_of, water_cost, water_values
from boundary_model.optimise.blocks.hydro import WaterValues
from boundary_model.optimise.optional_blocks import OptionalBlocks
from boundary_model.optimise.program import Solver
from boundary_model.system import Floats, Stores, System
from boundary_model.system.arrays import sum_by

_OPTIONAL = ("commitment", "daily_energy", "reservoirs", "reserve", "non_synchronous", "extension")


def clear_market(system: System, solver: Solver | None = None) -> Market:
    """The market that meets demand at least cost, seeing only as much network as the system's areas show."""
    if system.coupled is not None:
        return home_market(system, system.coupled, clear_market(system.coupled, solver))
    values = _water_values(system)
    blocks = OptionalBlocks(system, values)
    supply = Supply(system, blocks)
    if not (blocks or system.stores.names or system.transfers.names or system.areas.limits):
        return settle(system, _in_merit_order(system, supply))
    found = RollingMarket(system, blocks, supply, solver).clear()
    if values is not None and system.reservoirs is not None:
        highest = highest_water_value(system, values, found.area_price, system.reservoirs.plant)
        found.plant_state["water_value"] = found.plant_state["water_value"].clip(0, highest)
        found = replace(found, water_cost=water_cost(system, values, found.plant_state["water"][-1], highest))
    return settle(system, found)


def _in_merit_order(system: System, supply: Supply) -> MarketSolution:
    """The solution of a market in which nothing ties steps or areas together, which needs no solver."""
    cleared = supply.in_merit_order()
    none = np.zeros((system.clock.steps, 0))
    return MarketSolution(
        schedule=supply.schedule(cleared, none, none),
        area_price=cleared.price,
        foreign_price=system.links.foreign_price,
        stored_value=none,
        shadow_price=none,
        plant_state={},
    )


def market_blocks(system: System) -> OptionalBlocks:
    """The optional blocks of the system's market, with its water values worked out."""
    return OptionalBlocks(system, _water_values(system))


def _water_values(system: System) -> WaterValues | None:
    return None if system.reservoirs is None else water_values(system, _prices_at_releases)


def _prices_at_releases(system: System, releases_mw: Floats) -> Floats:
    """The price in each reservoir's area, release × step × reservoir, if they gave so much throughout.

    `releases_mw` rises from first to last. A price at which no reservoir would run may be given as zero.
    """
    plant = reservoirs_of(system).plant
    area = system.areas.of_zone[system.plants.zone[plant]]
    if not system.transfers.names or system.areas.limits or (system.plants.srmc[:, plant] < 0).any():
        each = (clear_market(_at_release(system, release_mw)) for release_mw in releases_mw)
        return np.stack([market.area_price[:, area] for market in each])
    # Water that is held back is as much more demand, so one market serves for every release.
    fullest = _at_release(system, releases_mw[-1])
    blocks = OptionalBlocks(fullest)
    grids = len(system.areas.first_of_grid)
    withheld_mw = sum_by(releases_mw[-1] - releases_mw, system.areas.balance[area], grids)
    market = RollingMarket(fullest, blocks, Supply(fullest, blocks), None)
    return market.prices_with_more_demand(withheld_mw)[..., area]


def _at_release(system: System, release_mw: Floats) -> System:
    """The system with its reservoirs held at this output, and without stores or all else that ties steps."""
    plants = system.plants
    plant = reservoirs_of(system).plant
    available_mw = plants.available_mw.copy(order="F")
    must_run_mw = plants.must_run_mw.copy(order="F")
    available_mw[:, plant] = must_run_mw[:, plant] = release_mw
    if system.daily_energy is not None:
        shifted = must_run_mw.min(axis=0) < 0
        for group in system.daily_energy.groups:
            if shifted[list(group)].any():
                available_mw[:, group] = must_run_mw[:, group] = 0
    untied: dict[str, Any] = dict.fromkeys(_OPTIONAL)
    fixed = replace(plants, available_mw=available_mw, must_run_mw=must_run_mw)
    return replace(system, plants=fixed, stores=Stores.none(), **untied)
