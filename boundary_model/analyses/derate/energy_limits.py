"""How storage, reservoirs and flexible demand count towards security of supply."""

from dataclasses import dataclass

import numpy as np

from boundary_model.analyses.derate.topology import AdequacyTopology
from boundary_model.compiled import kernel
from boundary_model.system import Floats, System

# A reservoir that holds this many hours at full power outlasts any one event.
_SEASONAL_HOURS = 168
# Demand that is put off must be made up within the day.
_LONGEST_SHIFT_HOURS = 12


@dataclass(frozen=True)
class EnergyLimitedUnit:
    node: int
    power_mw: Floats | float
    energy_mwh: float
    start_mwh: float
    efficiency: float = 0.0
    inflow_mw: Floats | float = 0.0
    daily: bool = False
    is_storage: bool = False


def limited_energy(
    system: System, first: int, topology: AdequacyTopology, mean_margin_mw: Floats
) -> tuple[Floats, list[EnergyLimitedUnit]]:
    """What counts as plant (node × hour) and what as a store, of the storage and the plants from
    `first` on.
    """
    node_of_zone, held = topology.node_of_zone, system.stores
    stores = [
        EnergyLimitedUnit(node_of_zone[zone], power_mw, energy_mwh, energy_mwh, efficiency, is_storage=True)
        for zone, power_mw, energy_mwh, efficiency in zip(
            held.zone, held.power_mw, held.energy_mwh, held.efficiency, strict=True
        )
    ]
    firm_mw = np.zeros_like(mean_margin_mw)
    _add_flexible_demand(system, first, topology, firm_mw, stores)
    _add_reservoirs(system, topology, mean_margin_mw, firm_mw, stores)
    return firm_mw, stores


def _add_flexible_demand(
    system: System, first: int, topology: AdequacyTopology, firm_mw: Floats, stores: list[EnergyLimitedUnit]
) -> None:
    plants, daily = system.plants, system.daily_energy
    groups = list(zip(daily.groups, daily.most_mwh[0], strict=True)) if daily else []
    most_mwh = {group[0]: mwh for group, mwh in groups if len(group) == 1}
    shifts = {group[0] for group, _ in groups if len(group) == 2}
    for plant in (first + np.flatnonzero(plants.is_demand[first:])).tolist():
        node, power_mw = topology.node_of_zone[plants.zone[plant]], plants.available_mw[:, plant]
        energy_mwh = most_mwh.get(plant, np.inf)
        if plant in shifts:
            energy_mwh = min(energy_mwh, _LONGEST_SHIFT_HOURS * plants.capacity_mw[plant])
            stores.append(EnergyLimitedUnit(node, power_mw, energy_mwh, energy_mwh, efficiency=1.0))
        elif np.isfinite(energy_mwh):
            stores.append(EnergyLimitedUnit(node, power_mw, energy_mwh, energy_mwh, daily=True))
        else:
            firm_mw[node] += power_mw


def _add_reservoirs(
    system: System,
    topology: AdequacyTopology,
    mean_margin_mw: Floats,
    firm_mw: Floats,
    stores: list[EnergyLimitedUnit],
) -> None:
    reservoirs, plants, homes = system.reservoirs, system.plants, topology.network.homes
    if reservoirs is None:
        return
    node = topology.node_of_zone[plants.zone[reservoirs.plant]]
    turbine_mw = np.minimum(plants.available_mw[:, reservoirs.plant], reservoirs.max_release_mw).T
    seasonal = reservoirs.energy_mwh >= _SEASONAL_HOURS * plants.capacity_mw[reservoirs.plant]
    for reservoir in np.flatnonzero(~seasonal):
        inflow_mw, energy_mwh = reservoirs.inflow_mw[:, reservoir], reservoirs.energy_mwh[reservoir]
        passing_mw = np.minimum(inflow_mw, reservoirs.min_release_mw[reservoir] if energy_mwh else np.inf)
        running_mw = np.minimum(passing_mw, turbine_mw[reservoir])
        firm_mw[node[reservoir]] += running_mw
        if energy_mwh:
            power_mw, kept_mw = turbine_mw[reservoir] - running_mw, inflow_mw - passing_mw
            stores.append(
                EnergyLimitedUnit(
                    node[reservoir], power_mw, energy_mwh, reservoirs.start_mwh[reservoir], inflow_mw=kept_mw
                )
            )

    margin_mw, market = mean_margin_mw + firm_mw, np.where(node < homes, 0, node)
    for reservoir in np.flatnonzero(seasonal):
        own_margin_mw = (
            margin_mw[:homes].sum(axis=0) if node[reservoir] < homes else margin_mw[node[reservoir]]
        )
        share = (
            reservoirs.energy_mwh[reservoir]
            / reservoirs.energy_mwh[seasonal & (market == market[reservoir])].sum()
        )
        firm_mw[node[reservoir]] += _sustained_mw(
            np.ascontiguousarray(turbine_mw[reservoir]),
            np.ascontiguousarray(reservoirs.inflow_mw[:, reservoir]),
            np.maximum(-own_margin_mw * share, reservoirs.min_release_mw[reservoir]),
            reservoirs.start_mwh[reservoir],
            reservoirs.energy_mwh[reservoir],
        )


@kernel
def _sustained_mw(
    turbine_mw: Floats, inflow_mw: Floats, duty_mw: Floats, level_mwh: float, full_mwh: float
) -> Floats:
    """What a seasonal reservoir could keep up for a week, as its own market's needs draw it down."""
    could_mw, week = np.empty_like(turbine_mw), min(_SEASONAL_HOURS, len(turbine_mw))
    for hour in range(len(could_mw)):
        could_mw[hour] = min(turbine_mw[hour], inflow_mw[hour] + level_mwh / week)
        level_mwh = min(level_mwh + inflow_mw[hour] - min(duty_mw[hour], could_mw[hour]), full_mwh)
    return could_mw
