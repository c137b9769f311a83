"""The day-ahead market (Article 7), under a flow-based domain or under NTCs."""

from dataclasses import dataclass, replace

import numpy as np

from boundary_model.analyses.review.capacity import Borders, Domain
from boundary_model.analyses.review.layouts import Layout
from boundary_model.market import Market, clear_market
from boundary_model.market.welfare import Welfare, welfare
from boundary_model.network.grid import Grid
from boundary_model.network.grid_security import limits_of
from boundary_model.system import Areas, Bools, Floats, Ints, Stores, System, Transfers

_OVERLOAD_MW = 1e-4
_ADDED_PER_HOUR = 2
_PRICE_GAP = 1e-6


@dataclass(frozen=True)
class DayAhead:
    market: Market  # its transfers are the grid's controls alone
    areas: Areas  # as the re-dispatch sees them: each island is one balance
    welfare: Welfare
    cnecs: Ints  # those that the market had to be given, as positions in the domain
    shadow_price: Floats  # step × those
    exchange_mw: Floats | None  # step × border, under NTCs
    congested: Bools  # step × branch: whether it limited trade
    on_borders: Floats  # by step: how many market congestions lay on a border
    inside_zones: Floats


def flow_based(system: System, grid: Grid, layout: Layout, domain: Domain) -> DayAhead:
    """A CNEC is given to the market only once it has been among the most overloaded in some hour."""
    system = replace(system, transfers=_traded(system.transfers, grid, layout))
    areas, cnecs = _areas(domain.area_of_node, grid), np.zeros(0, dtype=np.int64)
    # The plain merit order needs no solver, and shows most of the CNECs that will matter.
    plain = replace(system, areas=areas, stores=Stores.none(), transfers=Transfers.none(system.clock.steps))
    cnecs = np.union1d(cnecs, _most_overloaded(plain, clear_market(plain), domain, cnecs))
    while True:
        limits = limits_of(domain.ptdf[cnecs], domain.ram_mw[:, cnecs]) if len(cnecs) else None
        seen = replace(system, areas=replace(areas, limits=limits))
        market = clear_market(seen)
        if not len(more := _most_overloaded(seen, market, domain, cnecs)):
            break
        cnecs = np.union1d(cnecs, more)
    congested = np.zeros((system.clock.steps, len(grid.branches.names)), dtype=bool)
    step, cnec = np.nonzero(market.shadow_price)
    congested[step, domain.rows[cnecs[cnec], 0]] = True
    is_tie = layout.crosses(grid.branches.start, grid.branches.end)
    on_borders = congested[:, is_tie].sum(axis=1) + _full_links(seen, market, len(grid.dc_links.names))
    inside = congested[:, ~is_tie].sum(axis=1)
    gains = welfare(seen, market)
    return DayAhead(market, areas, gains, cnecs, market.shadow_price, None, congested, on_borders, inside)


def _most_overloaded(system: System, market: Market, domain: Domain, held: Ints) -> Ints:
    """In each hour, the few worst of the CNECs that the market was not given."""
    overload_mw = domain.net_positions(market.schedule.injection_mw(system)) @ domain.ptdf.T - domain.ram_mw
    overload_mw[:, held] = 0
    overload_mw = overload_mw[overload_mw.max(axis=1, initial=0) > _OVERLOAD_MW]
    worst = np.argsort(-overload_mw, axis=1)[:, :_ADDED_PER_HOUR]
    return worst[np.take_along_axis(overload_mw, worst, axis=1) > _OVERLOAD_MW]


def under_ntcs(system: System, grid: Grid, layout: Layout, borders: Borders, ntc_mw: Floats) -> DayAhead:
    """Each border is a transfer in the market, and is gone again when the grid's flows are worked out."""
    controls, pairs = _traded(system.transfers, grid, layout), len(borders.source) // 2
    areas, a_bus = (
        _areas(layout.of_bus[grid.bus_of_node], grid),
        np.unique(layout.of_bus, return_index=True)[1],
    )
    any_trade_mw = np.abs(system.plants.available_mw).sum(axis=1) + system.stores.power_mw.sum()
    ntc_mw = np.where(np.isfinite(ntc_mw), ntc_mw, 2 * any_trade_mw[:, None])
    transfers = Transfers(
        names=controls.names + tuple(borders.names(layout)[:pairs]),
        zone=np.append(controls.zone, a_bus[borders.sink[:pairs]]),
        far_zone=np.append(controls.far_zone, a_bus[borders.source[:pairs]]),
        loss=np.zeros(len(controls.names) + pairs),
        least_mw=np.hstack([controls.least_mw, -ntc_mw[:, pairs:]]),
        most_mw=np.hstack([controls.most_mw, ntc_mw[:, :pairs]]),
    )
    seen = replace(system, areas=replace(areas, balance=np.arange(len(a_bus))), transfers=transfers)
    market = clear_market(seen)
    control_mw, exchange_mw = np.split(market.schedule.transfer_mw, [len(controls.names)], axis=1)
    full = market.area_price[:, borders.sink] - market.area_price[:, borders.source] > _PRICE_GAP
    return DayAhead(
        market=replace(market, schedule=replace(market.schedule, transfer_mw=control_mw)),
        areas=areas,
        welfare=welfare(seen, market),
        cnecs=np.zeros(0, dtype=np.int64),
        shadow_price=market.shadow_price,
        exchange_mw=np.hstack([exchange_mw, -exchange_mw]),
        congested=full @ np.abs(borders.crossing) > 0,
        on_borders=full.sum(axis=1) + _full_links(seen, market, len(grid.dc_links.names)),
        inside_zones=np.zeros(len(full), dtype=np.int64),
    )


def _areas(of_node: Ints, grid: Grid) -> Areas:
    island = grid.island[np.unique(of_node, return_index=True)[1]]
    names = tuple(map(str, range(len(island))))
    return Areas(names, of_node, island, np.ones(len(island), dtype=bool), free_spill=False)


def _traded(controls: Transfers, grid: Grid, layout: Layout) -> Transfers:
    """The market schedules HVDC links between zones. Other controls wait for the operator."""
    traded = np.zeros(len(controls.names))
    traded[: len(grid.dc_links.names)] = layout.crosses(grid.dc_links.start, grid.dc_links.end)
    return replace(controls, least_mw=controls.least_mw * traded, most_mw=controls.most_mw * traded)


def _full_links(system: System, market: Market, links: int) -> Floats:
    """By step: how many traded HVDC links have a price difference across them."""
    transfers = system.transfers
    near, far = (
        market.area_price[:, system.areas.of_zone[end]] for end in (transfers.zone, transfers.far_zone)
    )
    return ((np.abs(near - far) > _PRICE_GAP) & (transfers.most_mw > transfers.least_mw))[:, :links].sum(
        axis=1
    )
