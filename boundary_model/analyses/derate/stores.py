"""Whatever has limited energy: storage, small reservoirs, and demand that can turn down for only so long."""

from typing import NamedTuple

from boundary_model.analyses.derate.sharing import STORED, TINY_MW
from boundary_model.compiled import bare_kernel
from boundary_model.system import Bools, Floats, Ints


class EnergyLimitedResources(NamedTuple):
    """Sorted by node. Power and inflow are a size times a row of the shapes."""

    first: Ints  # by node, and one more: where its stores begin
    power_mw: Floats
    power_shape: Ints
    inflow_mw: Floats
    inflow_shape: Ints
    energy_mwh: Floats
    start_mwh: Floats
    efficiency: Floats  # 0 if it cannot charge from the grid
    daily: Bools  # whether it is full again at the start of each day


@bare_kernel
def open_hour(
    stores: EnergyLimitedResources, shapes: Floats, hour: int, level: Floats, state: Floats, nodes: int
) -> None:
    """Add the hour's inflow, and note what each node's stores could give."""
    for node in range(nodes):
        could_mw = 0.0
        for store in range(stores.first[node], stores.first[node + 1]):
            if stores.daily[store] and hour % 24 == 0:
                level[store] = stores.energy_mwh[store]
            if stores.inflow_mw[store]:
                level[store] += stores.inflow_mw[store] * shapes[stores.inflow_shape[store], hour]
            could_mw += min(level[store], stores.power_mw[store] * shapes[stores.power_shape[store], hour])
        state[STORED, node] = could_mw


@bare_kernel
def close_hour(stores: EnergyLimitedResources, level: Floats, nodes: int) -> bool:
    """Spill what cannot be held, and say whether every store is full."""
    full = True
    for store in range(stores.first[nodes]):
        level[store] = min(level[store], stores.energy_mwh[store])
        full &= level[store] >= stores.energy_mwh[store] - TINY_MW
    return full


@bare_kernel
def discharge(
    stores: EnergyLimitedResources, shapes: Floats, hour: int, level: Floats, node: int, mw: float
) -> None:
    """Those that could last longest go first, which keeps the most power in hand for the hours to come."""
    first, last = stores.first[node], stores.first[node + 1]
    # Lower a line through the stores' hours left. Each gives what lies above it, up to one hour's worth.
    line, left_mw = 1e18, mw
    while left_mw > 0 and line > 0:
        rate_mw, corner = 0.0, 0.0
        for store in range(first, last):
            power_mw = stores.power_mw[store] * shapes[stores.power_shape[store], hour]
            if power_mw > TINY_MW:
                top = level[store] / power_mw
                if top < line:
                    corner = max(corner, top)
                elif top - 1 < line:
                    corner, rate_mw = max(corner, top - 1), rate_mw + power_mw
        if rate_mw * (line - corner) >= left_mw:
            line -= left_mw / rate_mw
            break
        left_mw -= rate_mw * (line - corner)
        line = corner
    for store in range(first, last):
        power_mw = stores.power_mw[store] * shapes[stores.power_shape[store], hour]
        level[store] -= max(0.0, min(power_mw, level[store] - line * power_mw))


@bare_kernel
def charge(
    stores: EnergyLimitedResources, shapes: Floats, hour: int, level: Floats, node: int, share: float
) -> float:
    """Give each of a node's stores this share of what it could take, and return all that they could."""
    could_mw = 0.0
    for store in range(stores.first[node], stores.first[node + 1]):
        empty_mwh = stores.energy_mwh[store] - level[store]
        if stores.efficiency[store] > 0 and empty_mwh > 0:
            power_mw = stores.power_mw[store] * shapes[stores.power_shape[store], hour]
            mw = min(power_mw, empty_mwh / stores.efficiency[store])
            level[store] += share * mw * stores.efficiency[store]
            could_mw += mw
    return could_mw
