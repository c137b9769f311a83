"""Capacity calculation (Article 6): what the market may use of the grid.

    F0  = reference flow − PTDF × reference net positions
    AMR = max(0, F0 + FRM − (1 − min_ram_share) × Fmax)
    RAM = Fmax − FRM − F0 + AMR

A CNEC is a branch, in one direction, in the intact grid or after one outage. The market's areas are the
zones, then the nodes of each control, which have a shift key of 1.
"""

from dataclasses import dataclass

import numpy as np

from boundary_model.analyses.common.grids.model import GridModel
from boundary_model.analyses.review.layouts import Layout
from boundary_model.analyses.review.settings import ChainSettings
from boundary_model.network.grid import Grid
from boundary_model.network.grid_security import INTACT, Security
from boundary_model.system import Floats, Ints, Schedule, System
from boundary_model.system.arrays import fraction, sum_by
from boundary_model.tables import name_key

_LEAST_PTDF = 1e-6
_NTC_STEP_MW = 0.01
_MOST_NTC_ROUNDS = 200


@dataclass(frozen=True)
class Domain:
    area_of_node: Ints
    keys: Floats  # area × node
    rows: Ints  # the CNECs
    ptdf: Floats  # CNEC × area
    rating_mw: Floats
    margin_mw: Floats
    unscheduled_mw: Floats  # step × CNEC: F0
    ram_mw: Floats  # step × CNEC

    def net_positions(self, injection_mw: Floats) -> Floats:
        return sum_by(injection_mw, self.area_of_node, len(self.keys))

    def without_trade(self, injection_mw: Floats) -> Floats:
        """The injections, with every net position brought to zero along the shift keys."""
        return injection_mw - self.net_positions(injection_mw) @ self.keys

    @property
    def adjustment_mw(self) -> Floats:
        return (self.ram_mw - (self.rating_mw - self.margin_mw - self.unscheduled_mw)).clip(0)


@dataclass(frozen=True)
class Borders:
    """Ordered pairs of zones that AC branches join. The second half are the first half, reversed."""

    source: Ints
    sink: Ints
    crossing: Floats  # border × branch: ±1 where the branch crosses it

    @classmethod
    def of(cls, grid: Grid, layout: Layout) -> "Borders":
        start, end = layout.of_bus[grid.branches.start], layout.of_bus[grid.branches.end]
        low, high = np.unique(np.sort([start, end], axis=0)[:, start != end], axis=1)
        source, sink = np.append(low, high)[:, None], np.append(high, low)[:, None]
        crossing = 1.0 * ((start == source) & (end == sink)) - ((start == sink) & (end == source))
        return cls(source[:, 0], sink[:, 0], crossing)

    def names(self, layout: Layout) -> list[str]:
        return [f"{layout.zones[a]}>{layout.zones[b]}" for a, b in zip(self.source, self.sink, strict=True)]

    def rating_mw(self, grid: Grid) -> Floats:
        return np.where(self.crossing != 0, grid.branches.rating_mw, 0).sum(axis=1)


def shift_keys(model: GridModel, system: System, reference: Schedule, layout: Layout, method: str) -> Floats:
    """Zone × bus. A zone that has nothing to weigh by is spread evenly."""
    fleet, buses = model.fleet, len(layout.of_bus)
    weight = np.ones(buses)
    if method == "capacity":
        steerable = np.array([not unit["profile"] and unit["must_run"] < 1 for unit in fleet.units])
        weight = sum_by(fleet.capacity_mw.clip(0) * steerable, fleet.node, buses)
    elif method == "generation":
        weight = sum_by(reference.plant_mw.sum(axis=0), system.plants.zone, buses).clip(0)
    inside = 1.0 * (layout.of_bus == np.arange(len(layout.zones))[:, None])
    keys = np.where((inside @ weight > 0)[:, None], inside * weight, inside)
    return keys / keys.sum(axis=1, keepdims=True)


def flow_based_domain(
    security: Security, layout: Layout, zone_keys: Floats, reference_mw: Floats, settings: ChainSettings
) -> Domain:
    """`reference_mw` is the nodes' injections in the nodal run. Phase shifters are taken at neutral."""
    grid, zones, buses = security.grid, len(layout.zones), len(layout.of_bus)
    hubs = grid.control_nodes.size
    keys = np.block([[zone_keys, np.zeros((zones, hubs))], [np.zeros((hubs, buses)), np.eye(hubs)]])
    area_of_node = np.append(layout.of_bus, zones + np.arange(hubs))
    by_area = grid.flow_changes(keys)

    paired = (np.abs(security.factors) >= settings.outage_threshold) & (security.factors != 0)
    paired[security.outages, np.arange(len(security.outages))] = False
    paired[:, INTACT] = True
    branch, outage = np.nonzero(paired)
    outage[outage == len(security.outages)] = INTACT
    rows = np.column_stack([branch.repeat(2), outage.repeat(2), np.tile([1, -1], len(branch))])
    ptdf = security.on(rows, by_area).T

    # Trade is between zones of one island, or over a link that joins two zones.
    links = grid.dc_links
    trading = np.zeros(len(keys), dtype=bool)
    trading[:zones] = True
    trading[area_of_node[grid.control_nodes[:, np.flatnonzero(layout.crosses(links.start, links.end))]]] = (
        True
    )
    island, spread = grid.island[keys.argmax(axis=1)], np.zeros(len(rows))
    for part in np.unique(island):
        spread = np.maximum(spread, np.ptp(ptdf[:, trading & (island == part)], axis=1))
    is_tie = layout.crosses(grid.branches.start, grid.branches.end)[rows[:, 0]]
    kept = (is_tie | (spread >= settings.ptdf_threshold)) & (spread > _LEAST_PTDF)
    kept &= np.isfinite(security.rating_mw(rows))
    rows, ptdf = rows[kept], ptdf[kept]

    without_trade_mw = reference_mw - sum_by(reference_mw, area_of_node, len(keys)) @ keys
    unscheduled_mw = security.on(rows, grid.flows(without_trade_mw))
    rating_mw, limit_mw = security.rating_mw(rows), security.limit_mw(rows)
    ram_mw = np.maximum(limit_mw - unscheduled_mw, settings.min_ram_share * rating_mw)
    return Domain(area_of_node, keys, rows, ptdf, rating_mw, rating_mw - limit_mw, unscheduled_mw, ram_mw)


def transfer_capacities(
    grid: Grid, layout: Layout, borders: Borders, domain: Domain, settings: ChainSettings
) -> Floats:
    """Step × border. Infinite where nothing limits."""
    if settings.capacity == "thermal":
        rating_mw = borders.rating_mw(grid)
        ntc_mw = np.tile(
            rating_mw * np.where(np.isfinite(rating_mw), settings.min_ram_share, 1), (len(domain.ram_mw), 1)
        )
    else:
        ntc_mw = _shared_margins(domain.ptdf[:, borders.source] - domain.ptdf[:, borders.sink], domain.ram_mw)
    given = {name_key(name): mw for name, mw in settings.ntc_mw.items()}
    for border, name in enumerate(map(name_key, borders.names(layout))):
        if name in given:
            ntc_mw[:, border] = given[name]
    return ntc_mw


def _shared_margins(ptdf: Floats, ram_mw: Floats) -> Floats:
    """NTCs that can all be used at once. `ptdf` is CNEC × border.

    In each round, each CNEC's remaining margin is shared equally among the borders that load it, and each
    border grows by as much as its tightest share allows.
    """
    load = np.where(ptdf > _LEAST_PTDF, ptdf, 0.0)
    per_margin = fraction(np.ones_like(load), load * (load > 0).sum(axis=1, keepdims=True))
    ntc_mw, steps = np.zeros((len(ram_mw), load.shape[1])), np.arange(len(ram_mw))
    for _ in range(_MOST_NTC_ROUNDS):
        left_mw = (ram_mw[steps] - ntc_mw[steps] @ load.T).clip(0)
        more_mw = np.zeros((len(steps), load.shape[1]))
        for border in np.flatnonzero(load.any(axis=0)):
            loaded = load[:, border] > 0
            more_mw[:, border] = (left_mw[:, loaded] * per_margin[loaded, border]).min(axis=1)
        ntc_mw[steps] += more_mw
        steps = steps[more_mw.max(axis=1, initial=0) > _NTC_STEP_MW]
        if not len(steps):
            break
    return np.where(load.any(axis=0), ntc_mw, np.inf)
