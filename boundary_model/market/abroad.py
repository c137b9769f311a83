"""The home market's part of a clearing that took in its neighbours too."""

from collections.abc import Sequence

import numpy as np

from boundary_model.market.market import Market, settled
from boundary_model.system import Ints, Schedule, System, Trace

_OF_COMMITTED_UNITS = ("on", "start", "stop", "cold_start", "committed_mw")
_OF_RESERVOIRS = ("water", "released", "flood", "dry", "water_value")


def home_part(home: System, world: System, cleared: Market) -> Market:
    """Each link to a modelled market carries its flow there, and faces the price that came out."""
    schedule, zones = cleared.schedule, _positions(home.zones, world.zones)
    stores = _positions(home.stores.names, world.stores.names)
    links = _positions(home.links.names, world.links.names + world.transfers.names)
    far_price = cleared.area_price[:, world.areas.of_zone[world.transfers.far_zone]]
    at_home = Schedule(
        plant_mw=schedule.plant_mw[:, _positions(home.plants.names, world.plants.names)],
        link_mw=np.hstack([schedule.link_mw, schedule.transfer_mw])[:, links],
        store_mw=schedule.store_mw[:, stores],
        transfer_mw=np.zeros_like(home.transfers.most_mw),
        shed_mw=schedule.shed_mw[:, zones],
        spill_mw=schedule.spill_mw[:, zones],
    )
    return settled(
        home,
        at_home,
        area_price=cleared.area_price[:, _positions(home.areas.names, world.areas.names)],
        foreign_price=np.hstack([cleared.foreign_price, far_price])[:, links],
        stored_value=cleared.stored_value[:, stores],
        shadow_price=cleared.shadow_price,
        trace=_home_trace(home, world, cleared.trace),
        water_cost=cleared.water_cost[_positions(_reservoir_names(home), _reservoir_names(world))],
        world=cleared,
    )


def _positions(names: Sequence[object], among: Sequence[object]) -> Ints:
    position = {name: index for index, name in enumerate(among)}
    return np.array([position[name] for name in names], dtype=np.int64)


def _reservoir_names(system: System) -> list[str]:
    reservoirs = system.reservoirs
    return [] if reservoirs is None else [system.plants.names[plant] for plant in reservoirs.plant]


def _home_trace(home: System, world: System, trace: Trace) -> Trace:
    def names(system: System, plants: Sequence[int] | Ints) -> list[str]:
        return [system.plants.names[plant] for plant in plants]

    kept = {name: trace[name] for name in ("reserve_short_mw",) if name in trace}
    for ours, theirs, series in (
        (home.commitment, world.commitment, _OF_COMMITTED_UNITS),
        (home.reservoirs, world.reservoirs, _OF_RESERVOIRS),
    ):
        if ours is not None and theirs is not None:
            columns = _positions(names(home, ours.plant), names(world, theirs.plant))
            kept |= {name: trace[name][:, columns] for name in series}
    if home.daily_energy is not None and world.daily_energy is not None:
        ours_named = [tuple(names(home, group)) for group in home.daily_energy.groups]
        theirs_named = [tuple(names(world, group)) for group in world.daily_energy.groups]
        columns = _positions(ours_named, theirs_named)
        kept |= {name: trace[name][:, columns] for name in ("energy_value", "excused_mwh")}
    return kept
