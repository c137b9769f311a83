"""Clear the market for a whole run."""

from dataclasses import replace

import numpy as np

from boundary_model.market.abroad import home_part
from boundary_model.market.energy_values import highest_water_value
from boundary_model.market.market import Market, settled
from boundary_model.market.rolling import RollingMarket
from boundary_model.market.supply import Supply
from boundary_model.market.water_values import water_cost, water_values
from boundary_model.optimise.blocks.hydro import WaterValues
from boundary_model.optimise.parts import Parts
from boundary_model.optimise.program import Solver
from boundary_model.system import Floats, Stores, System


def clear_market(system: System, solver: Solver | None = None) -> Market:
    """Meet demand at least cost. The network is seen only as far as the system's areas show it."""
    if system.world is not None:
        return home_part(system, system.world, clear_market(system.world, solver))
    values = _water_values(system)
    parts = Parts(system, values)
    supply, foreign_price = Supply(system, parts), system.links.foreign_price
    if parts or system.stores.names or system.transfers.names or system.areas.limits:
        found = RollingMarket(system, parts, supply, solver).clear()
        drawn_cost = np.zeros(0)
        if values is not None and system.reservoirs is not None:
            highest = highest_water_value(system, values, found.area_price, system.reservoirs.plant)
            found.trace["water_value"] = found.trace["water_value"].clip(0, highest)
            drawn_cost = water_cost(system, values, found.trace["water"][-1], highest)
        market = settled(
            system,
            found.schedule,
            found.area_price,
            foreign_price,
            found.stored_value,
            found.shadow_price,
            found.trace,
            drawn_cost,
        )
        return replace(market, ties_left=found.ties_left)
    position, none = supply.in_merit_order(), np.zeros((system.clock.steps, 0))
    return settled(
        system,
        supply.schedule(position, none, none),
        position.price,
        foreign_price,
        none,
        none,
        {},
        np.zeros(0),
    )


def market_parts(system: System) -> Parts:
    return Parts(system, _water_values(system))


def _water_values(system: System) -> WaterValues | None:
    return None if system.reservoirs is None else water_values(system, _prices_at_release)


def _prices_at_release(system: System, release_mw: Floats) -> Floats:
    """Step × reservoir: its area's price, if every reservoir gave so much and nothing else tied the steps."""
    plants, plant = (
        system.plants,
        system.reservoirs.plant if system.reservoirs else np.zeros(0, dtype=np.int64),
    )
    available_mw, must_run_mw = plants.available_mw.copy(order="F"), plants.must_run_mw.copy(order="F")
    available_mw[:, plant] = must_run_mw[:, plant] = release_mw
    if system.daily_energy is not None:
        shifted = must_run_mw.min(axis=0) < 0
        for group in system.daily_energy.groups:
            if shifted[list(group)].any():
                available_mw[:, group] = must_run_mw[:, group] = 0
    simple = replace(
        system,
        plants=replace(plants, available_mw=available_mw, must_run_mw=must_run_mw),
        stores=Stores.none(),
        **dict.fromkeys(
            ("commitment", "daily_energy", "reservoirs", "reserve", "non_synchronous", "extension")
        ),  # type: ignore[arg-type]
    )
    return clear_market(simple).area_price[:, system.areas.of_zone[plants.zone[plant]]]
