"""The home market's part of a clearing that was coupled with its modelled neighbours."""

from collections.abc import Iterable, Sequence

import numpy as np

from boundary_model.market.market import Market, MarketSolution, settle
from boundary_model.system import Ints, Schedule, System

_OF_COMMITTED_UNITS = ("on", "start", "stop", "cold_start", "committed_mw")
_OF_RESERVOIRS = ("water", "released", "flood", "dry", "water_value")
_OF_DAILY_LIMITS = ("energy_value", "unmet_mwh")


def home_market(home: System, coupled: System, cleared: Market) -> Market:
    """The home market, cut out of the `cleared` market of the `coupled` system.

    Each link to a modelled market carries its flow there, and faces the price that came out.
    """
    schedule = cleared.schedule
    zones = _positions(home.zones, coupled.zones)
    stores = _positions(home.stores.names, coupled.stores.names)
    links = _positions(home.links.names, coupled.links.names + coupled.transfers.names)
    far_price = cleared.area_price[:, coupled.areas.of_zone[coupled.transfers.far_zone]]
    at_home = Schedule(
        plant_mw=schedule.plant_mw[:, _positions(home.plants.names, coupled.plants.names)],
        link_mw=np.hstack([schedule.link_mw, schedule.transfer_mw])[:, links],
        store_mw=schedule.store_mw[:, stores],
        transfer_mw=np.zeros_like(home.transfers.most_mw),
        shed_mw=schedule.shed_mw[:, zones],
        spill_mw=schedule.spill_mw[:, zones],
    )
    among = _state_columns(coupled)
    columns = {series: _positions(names, among[series]) for series, names in _state_columns(home).items()}
    plant_state = {
        name: cleared.plant_state[name] for name in ("reserve_short_mw",) if name in cleared.plant_state
    }
    for series, ours in columns.items():
        plant_state |= {name: cleared.plant_state[name][:, ours] for name in series if len(ours)}
    solution = MarketSolution(
        schedule=at_home,
        area_price=cleared.area_price[:, _positions(home.areas.names, coupled.areas.names)],
        foreign_price=np.hstack([cleared.foreign_price, far_price])[:, links],
        stored_value=cleared.stored_value[:, stores],
        shadow_price=cleared.shadow_price,
        plant_state=plant_state,
        water_cost=cleared.water_cost[columns[_OF_RESERVOIRS]],
        coupled=cleared,
    )
    return settle(home, solution)


def _positions(names: Sequence[object], among: Sequence[object]) -> Ints:
    """Where each of `names` comes in `among`."""
    position = {name: index for index, name in enumerate(among)}
    return np.array([position[name] for name in names], dtype=np.int64)


def _state_columns(system: System) -> dict[tuple[str, ...], list[tuple[str, ...]]]:
    """For each family of series in the plant state: the names of the plants behind each of its columns."""
    plants: dict[tuple[str, ...], Iterable[Iterable[int]]] = {
        _OF_COMMITTED_UNITS: system.commitment.plant[:, None] if system.commitment else (),
        _OF_RESERVOIRS: system.reservoirs.plant[:, None] if system.reservoirs else (),
        _OF_DAILY_LIMITS: system.daily_energy.groups if system.daily_energy else (),
    }
    names = system.plants.names
    return {series: [tuple(names[p] for p in group) for group in groups] for series, groups in plants.items()}
