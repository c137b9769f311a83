"""One weather year of one scenario and year, cut down to what security of supply depends on."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np

from boundary_model.analyses.derate.energy_limits import EnergyLimitedUnit, limited_energy
from boundary_model.analyses.derate.inputs import AdequacySettings
from boundary_model.analyses.derate.outages import TwoStateUnits, key_for
from boundary_model.analyses.derate.sharing import TransferNetwork
from boundary_model.analyses.derate.stores import EnergyLimitedResources
from boundary_model.analyses.derate.topology import AdequacyTopology
from boundary_model.study.rows import Row
from boundary_model.study.run_inputs import RunInputs
from boundary_model.system import Bools, Floats, System
from boundary_model.tables import name_key

_UNLIMITED_MW = 1e9
_WIND = re.compile("wind|onshore|offshore", re.IGNORECASE)
# More units than this in one plant would cost time, and no longer change its spread.
_MOST_UNITS = 1000


@dataclass(frozen=True)
class AdequacyCase:
    weather: str
    network: TransferNetwork
    margin_mw: Floats  # node × hour: plant with no unit failed, less demand
    capability_mw: Floats  # hour × limit
    shapes: Floats  # shape × hour
    units: TwoStateUnits
    links: TwoStateUnits
    stores: EnergyLimitedResources
    peak_mw: float  # of home demand
    wind_mw: Floats  # home node × hour
    wind_capacity_mw: float
    wind_unit: Bools  # by entry of `units`
    home_storage: Bools  # by store: at home, and of the storage track

    @property
    def hours(self) -> int:
        return int(self.margin_mw.shape[1])


class _Shapes:
    """Hourly series as a size times a shape, since many plants share one."""

    def __init__(self, hours: int) -> None:
        self.rows = [np.ones(hours)]
        self._known: dict[bytes, int] = {}

    def split(self, series: Floats | float) -> tuple[float, int]:
        size = float(np.max(series))
        if size == np.min(series):
            return size, 0
        shape = np.asarray(series) / size
        index = self._known.setdefault(shape.astype(np.float32).tobytes(), len(self.rows))
        if index == len(self.rows):
            self.rows.append(shape)
        return size, index


def adequacy_case(
    run_inputs: RunInputs, system: System, topology: AdequacyTopology, settings: AdequacySettings
) -> AdequacyCase:
    network, node_of_zone = topology.network, topology.node_of_zone
    plants, hours = system.plants, system.clock.hours
    shapes, node = _Shapes(hours), node_of_zone[plants.zone]
    margin_mw = np.zeros((network.nodes, hours))
    margin_mw[node_of_zone.max() + 1 :] = _UNLIMITED_MW  # the fixed-price markets
    for zone, demand_mw in enumerate(system.demand_mw.T):
        margin_mw[node_of_zone[zone]] -= demand_mw

    wind_mw, wind_capacity_mw = np.zeros((network.homes, hours)), 0.0
    units, wind_unit, mean_lost_mw = [], [], np.zeros_like(margin_mw)
    rows = run_inputs.tracks["plants"]
    for index, row in enumerate(rows):
        rate = row["forced_outage_rate"]
        if rate == 1 or not row["availability"]:
            continue
        # Availability already counts forced outages, so they are put back before they are drawn.
        up_mw = plants.available_mw[:, index] / max(row["availability"], 1 - rate)
        margin_mw[node[index]] += up_mw
        is_wind = node[index] < network.homes and _is_wind(row, settings.wind_technologies)
        if is_wind:
            wind_mw[node[index]] += up_mw
            wind_capacity_mw += row["capacity_mw"]
        if rate > 0:
            count = min(ceil(row["capacity_mw"] / (row["unit_mw"] or row["capacity_mw"]) - 1e-9), _MOST_UNITS)
            size_mw, shape = shapes.split(up_mw)
            repair_hours = row["repair_hours"] or settings.repair_hours
            key = key_for(name_key(row["plant"]))
            units.append(
                (key, node[index], shape, max(count, 1), size_mw / max(count, 1), rate, repair_hours)
            )
            wind_unit.append(is_wind)
            mean_lost_mw[node[index]] += rate * up_mw

    firm_mw, stores = limited_energy(system, len(rows), topology, margin_mw - mean_lost_mw)
    reserves, is_storage = _reserves(stores, shapes, network.nodes)
    return AdequacyCase(
        weather=run_inputs.case.name,
        network=network,
        margin_mw=margin_mw + firm_mw,
        capability_mw=topology.capability_mw,
        shapes=np.array(shapes.rows),
        units=_failing(units),
        links=_failing_links(topology.links, settings),
        stores=reserves,
        peak_mw=float(system.demand_mw[:, system.home_zone].sum(axis=1).max()),
        wind_mw=wind_mw,
        wind_capacity_mw=wind_capacity_mw,
        wind_unit=np.array(wind_unit, dtype=bool),
        home_storage=is_storage & (np.arange(len(is_storage)) < reserves.first[network.homes]),
    )


def _is_wind(row: Row, technologies: Sequence[str]) -> bool:
    if technologies:
        return name_key(row["technology"]) in map(name_key, technologies)
    return bool(_WIND.search(row["technology"]))


def _failing(entries: Sequence[tuple[float, ...]]) -> TwoStateUnits:
    def column(index: int, kind: type) -> np.ndarray:
        return np.array([entry[index] for entry in entries], dtype=kind)

    return TwoStateUnits(
        *(column(index, np.int64 if index < 4 else float) for index in range(len(TwoStateUnits._fields)))
    )


def _failing_links(links: Sequence[Row], settings: AdequacySettings) -> TwoStateUnits:
    return _failing(
        [
            (
                key_for(name_key(row["interconnector"])),
                index,
                0,
                1,
                1.0,
                1 - row["availability"],
                repair_hours,
            )
            for index, row in enumerate(links)
            for repair_hours in [row["repair_hours"] or settings.link_repair_hours]
            if row["availability"] < 1
        ]
    )


def _reserves(
    stores: Sequence[EnergyLimitedUnit], shapes: _Shapes, nodes: int
) -> tuple[EnergyLimitedResources, Bools]:
    """Stores at one node that differ only in size are pooled. Also says which are of the storage track."""
    pools: dict[tuple[float, ...], Floats] = defaultdict(lambda: np.zeros(4))
    for store in stores:
        (power_mw, power_shape), (inflow_mw, inflow_shape) = map(
            shapes.split, (store.power_mw, store.inflow_mw)
        )
        sizes = np.array([power_mw, inflow_mw, store.energy_mwh, store.start_mwh])
        if power_mw > 0:
            kind = store.node, power_shape, inflow_shape, store.efficiency, store.daily, store.is_storage
            pools[(*kind, *np.round(sizes / power_mw, 2))] += sizes
    keys = sorted(pools)
    node, power_row, inflow_row, efficiency, daily, is_storage = (
        np.array([k[:6] for k in keys]).reshape(-1, 6).T.copy()
    )
    power, inflow, energy, start = np.array([pools[key] for key in keys]).reshape(-1, 4).T.copy()
    first = np.searchsorted(node, np.arange(nodes + 1))
    reserves = EnergyLimitedResources(
        first,
        power,
        power_row.astype(np.int64),
        inflow,
        inflow_row.astype(np.int64),
        energy,
        start,
        efficiency,
        daily > 0,
    )
    return reserves, is_storage > 0
