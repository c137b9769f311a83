"""The modelling chain of Article 5 for one season: the nodal run, then every step for each layout."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from boundary_model.analyses.common.grids.dispatch import Nodal, dispatch, hourly_totals
from boundary_model.analyses.common.grids.hourly import (
    Framer,
    control_settings,
    limit_labels,
    nodal_frames,
    unit_labels,
    unit_mw,
)
from boundary_model.analyses.common.grids.model import GridModel, Season
from boundary_model.analyses.review import capacity, day_ahead
from boundary_model.analyses.review.concentration import concentration
from boundary_model.analyses.review.layouts import Layout
from boundary_model.analyses.review.remedial import remedy, representatives
from boundary_model.analyses.review.settings import ChainSettings
from boundary_model.network.grid_security import INTACT, Security
from boundary_model.results.writer import HOURLY, parquet_bytes
from boundary_model.runner import Answer
from boundary_model.system import Floats, System
from boundary_model.system.arrays import TOLERANCE_MW, fraction, sum_by


@dataclass(frozen=True)
class ChainTask:
    sensitivity: str
    settings: ChainSettings
    model: GridModel
    season: Season
    layouts: list[Layout]
    share_of_year: float


def solve_chain(task: ChainTask) -> Answer:
    """Parts of hourly tables."""
    model, settings, season, security = task.model, task.settings, task.season, task.model.security()
    system = model.system(security.grid, season, settings.bid_multiplier, settings.offer_multiplier)
    system = replace(
        system, settings=system.settings.model_copy(update={"price_guard": settings.price_guard})
    )
    nodal = dispatch(system, security, settings.nodal_days)
    keys = {"sensitivity": task.sensitivity, "climate_year": season.climate_year}
    frames = nodal_frames(model, system, security, nodal, Framer(keys, season.clock))
    parts = {f"{HOURLY}nodal_{name}": parquet_bytes(frame) for name, frame in frames.items()}
    present_price = None
    for number, layout in enumerate(task.layouts):
        chain = _Chain(task, system, security, nodal, layout)
        present_price = chain.price[:, layout.of_bus] if present_price is None else present_price
        frames = chain.frames(Framer(keys | {"layout": layout.name}, season.clock), present_price)
        parts |= {f"{HOURLY}{name}/{number}": parquet_bytes(frame) for name, frame in frames.items()}
    return parts


class _Chain:
    def __init__(
        self, task: ChainTask, system: System, security: Security, nodal: Nodal, layout: Layout
    ) -> None:
        self.model, self.system, self.security, self.nodal = task.model, system, security, nodal
        self.layout, self.settings, self.grid = layout, task.settings, security.grid
        settings, grid, steps = self.settings, self.grid, np.arange(system.clock.steps)

        keys = capacity.shift_keys(task.model, system, nodal.schedule, layout, settings.shift_keys)
        reference_mw = nodal.schedule.injection_mw(system)
        self.domain = capacity.flow_based_domain(security, layout, keys, reference_mw, settings)
        self.borders = capacity.Borders.of(grid, layout)
        self.ntc_mw = None
        if settings.capacity == "flow_based":
            self.ahead = day_ahead.flow_based(system, grid, layout, self.domain)
        else:
            self.ntc_mw = capacity.transfer_capacities(grid, layout, self.borders, self.domain, settings)
            self.ahead = day_ahead.under_ntcs(system, grid, layout, self.borders, self.ntc_mw)
        market = self.ahead.market
        self.price, self.market_mw = (
            market.area_price[:, : len(layout.zones)],
            market.schedule.injection_mw(system),
        )

        self.flow_mw = grid.flows(self.market_mw)
        self.violations = security.violations(self.flow_mw)
        worst, self.overload_mw = self.violations.worst(), np.zeros_like(self.flow_mw)
        self.overload_mw[worst.step, worst.rows[:, 0]] = worst.overload_mw

        wanted = settings.representative_days
        count = len(steps) if wanted is None else int(np.ceil(wanted * task.share_of_year))
        stands_for = representatives(self.overload_mw, count)
        self.like = (
            24 * stands_for[steps // 24] + steps % 24
        )  # the step whose remedial actions stand for each
        self.solved = (self.like == steps)[:, None]
        days = np.unique(stands_for[worst.step // 24])
        self.remedied = remedy(replace(system, areas=self.ahead.areas), market, security, nodal.rows, days)
        self.final_mw = self.remedied.schedule.injection_mw(system)
        self.loop_mw, self.final_loop_mw = self._loop_flows(self.market_mw), self._loop_flows(self.final_mw)

    def _loop_flows(self, injection_mw: Floats) -> Floats:
        """Step × branch: what trade within zones drives over branches that are not inside them
        (Article 10).
        """
        branches, of_bus = self.grid.branches, self.layout.of_bus
        own_mw, loop_mw = self.domain.without_trade(injection_mw), np.zeros_like(self.flow_mw)
        for zone in range(len(self.layout.zones)):
            outside = (of_bus[branches.start] != zone) | (of_bus[branches.end] != zone)
            loop_mw += self.grid.flow_changes(own_mw * (self.domain.area_of_node == zone)) * outside
        return loop_mw

    def frames(self, framer: Framer, present_price: Floats) -> dict[str, pl.DataFrame]:
        """`present_price` is step × bus."""
        security, found, ahead, domain = self.security, self.violations, self.ahead, self.domain
        start, final = ahead.market.schedule, self.remedied.schedule
        limits, which = np.unique(found.rows, axis=0, return_inverse=True)
        controls, market_setting = control_settings(self.grid, start)
        given, position_mw = ahead.cnecs, domain.net_positions(self.market_mw)
        frames = {
            "system": framer.by_step(**self._system_figures()),
            "zones": framer.long({"zone": self.layout.zones}, **self._zone_figures(present_price)),
            "cnecs": framer.long(
                limit_labels(security, domain.rows[given]),
                f0_mw=domain.unscheduled_mw[:, given],
                amr_mw=domain.adjustment_mw[:, given],
                ram_mw=domain.ram_mw[:, given],
                market_flow_mw=position_mw @ domain.ptdf[given].T,
                shadow_price=ahead.shadow_price,
            ),
            "borders": self._borders(framer),
            "violations": framer.at(
                found.step,
                limit_labels(security, limits),
                which,
                limit_mw=security.limit_mw(found.rows),
                overload_mw=found.overload_mw,
            ).sort("time", maintain_order=True),
            "flows": framer.long(
                {"branch": self.grid.branches.names},
                market_flow_mw=self.flow_mw,
                overload_mw=self.overload_mw,
                market_congested=ahead.congested,
                loop_flow_mw=self.loop_mw,
                final_flow_mw=self._if_solved(self.grid.flows(self.final_mw)),
                final_loop_flow_mw=self._if_solved(self.final_loop_mw),
            ),
            "units": framer.long(
                unit_labels(self.model, self.grid),
                market_mw=unit_mw(self.model, start),
                final_mw=self._if_solved(unit_mw(self.model, final)),
            ),
            "controls": framer.long(
                controls,
                market_setting=market_setting,
                final_setting=self._if_solved(control_settings(self.grid, final)[1]),
            ),
        }
        return {name: frame.fill_nan(None) for name, frame in (frames | self._by_season(framer)).items()}

    def _if_solved(self, values: Floats) -> Floats:
        return np.where(self.solved, values, np.nan)

    def _by_zone(self, by_node: Floats) -> Floats:
        return sum_by(by_node[:, : len(self.layout.of_bus)], self.layout.of_bus, len(self.layout.zones))

    def _system_figures(self) -> dict[str, object]:
        model, system, like, found = self.model, self.system, self.like, self.violations
        start, final, steps = self.ahead.market.schedule, self.remedied.schedule, system.clock.steps
        before, after = hourly_totals(model, system, start), hourly_totals(model, system, final)
        change = {name: (after[name] - before[name])[like] for name in before}
        moved_mw = (unit_mw(model, final) - unit_mw(model, start))[like]
        moved_mw *= np.abs(moved_mw) > TOLERANCE_MW
        voll, demand_mw = system.settings.voll, system.demand_mw.sum(axis=1)
        rating_mw, overloaded = self.grid.branches.rating_mw, self.overload_mw > 0
        congested, intact = overloaded | self.ahead.congested, found.rows[:, 1] == INTACT
        along = (self.loop_mw * np.sign(self.flow_mw)).clip(0)
        large = fraction(np.abs(self.loop_mw), rating_mw) > self.settings.loop_flow_threshold + 1e-9
        return {
            "demand_mwh": demand_mw,
            "demand_utility": voll * (demand_mw - before["shed_mwh"]),
            "market_cost": before["dispatch_cost"],
            "market_welfare": voll * demand_mw - before["dispatch_cost"],
            "congestion_revenue": -(self.price * self._by_zone(self.market_mw)).sum(axis=1),
            "violations_intact": np.bincount(found.step[intact], minlength=steps),
            "violations_outage": np.bincount(found.step[~intact], minlength=steps),
            "congestion_index_mw": self.overload_mw.sum(axis=1),
            "missed_congestion": (overloaded & ~self.ahead.congested).any(axis=1),
            "congestions_on_borders": self.ahead.on_borders,
            "congestions_inside_zones": self.ahead.inside_zones,
            "congested_branches": congested.sum(axis=1),
            "loop_flow_shares": (fraction(along, rating_mw) * congested).sum(axis=1),
            "large_loop_flows": large.sum(axis=1),
            "remedial_cost": change["dispatch_cost"] + self.remedied.premium[like],
            "up_mwh": moved_mw.clip(0).sum(axis=1),
            "down_mwh": (-moved_mw).clip(0).sum(axis=1),
            **{
                name: before[name] + change[name]
                for name in ("shed_mwh", "spill_mwh", "co2_t", "renewable_mwh", "curtailed_mwh")
            },
            "represented_by": pl.Series(system.clock.times[like]).dt.replace_time_zone("UTC"),
        }

    def _zone_figures(self, present_price: Floats) -> dict[str, Floats]:
        system, buses, nodal = self.system, len(self.layout.of_bus), self.nodal
        generation_mw = system.by_zone(np.abs(nodal.schedule.plant_mw), system.plants.zone)
        volume_mw = (system.demand_mw + generation_mw)[:, :buses] + 1e-9
        hhi, rsi = concentration(self.model.fleet, system, self.layout, self.price, self._import_capacity())
        return {
            "price": self.price,
            "nodal_price": self._by_zone(nodal.price[:, :buses] * volume_mw) / self._by_zone(volume_mw),
            "present_price": self._by_zone(present_price * volume_mw) / self._by_zone(volume_mw),
            "demand_mw": self._by_zone(system.demand_mw),
            "net_position_mw": self._by_zone(self.market_mw),
            "final_net_position_mw": self._if_solved(self._by_zone(self.final_mw)),
            "market_shed_mw": self._by_zone(self.ahead.market.schedule.shed_mw),
            "final_shed_mw": self._if_solved(self._by_zone(self.remedied.schedule.shed_mw)),
            "hhi": hhi,
            "rsi": rsi,
        }

    def _import_capacity(self) -> Floats:
        """To × from: the mean NTC, or under a flow-based domain `min_ram_share` of the border's ratings;
        and HVDC.
        """
        borders, links, of_bus = self.borders, self.grid.dc_links, self.layout.of_bus
        most_mw, import_mw = (
            self.model.fleet.capacity_mw.clip(0).sum(),
            np.zeros((len(self.layout.zones),) * 2),
        )
        import_mw[borders.sink, borders.source] = (
            self.settings.min_ram_share * borders.rating_mw(self.grid).clip(max=1e12)
            if self.ntc_mw is None
            else self.ntc_mw.mean(axis=0)
        ).clip(max=most_mw)
        np.add.at(import_mw, (of_bus[links.end], of_bus[links.start]), links.most_mw)
        np.add.at(import_mw, (of_bus[links.start], of_bus[links.end]), -links.least_mw)
        np.fill_diagonal(import_mw, 0)
        return import_mw

    def _borders(self, framer: Framer) -> pl.DataFrame:
        """Under a flow-based domain, a border's exchange is the flow that net positions cause across it."""
        borders, zones, exchange_mw = self.borders, self.layout.zones, self.ahead.exchange_mw
        if exchange_mw is None:
            traded_mw = self.market_mw - self.domain.without_trade(self.market_mw)
            exchange_mw = self.grid.flow_changes(traded_mw) @ borders.crossing.T
        return framer.long(
            {"from_zone": [zones[z] for z in borders.source], "to_zone": [zones[z] for z in borders.sink]},
            ntc_mw=np.nan if self.ntc_mw is None else np.where(np.isfinite(self.ntc_mw), self.ntc_mw, np.nan),
            exchange_mw=exchange_mw.clip(0),
        )

    def _by_season(self, framer: Framer) -> dict[str, pl.DataFrame]:
        """Tables whose `time` is the first hour of the season for which they hold."""
        domain, zones, gains, fleet = self.domain, self.layout.zones, self.ahead.welfare, self.model.fleet
        cnecs, each = np.arange(len(domain.rows)), np.arange(len(zones))
        labels = limit_labels(self.security, domain.rows)
        cnec, zone = (grid.ravel() for grid in np.meshgrid(cnecs, each, indexing="ij"))
        island = self.ahead.areas.balance
        pairs = [(a, b) for a in each for b in each[:a] if island[a] == island[b]]
        means = [np.abs(domain.ptdf[:, a] - domain.ptdf[:, b]).mean() for a, b in pairs if len(cnecs)]
        idle_cost = sum_by(fleet.idle_cost, self.layout.of_bus[fleet.node], len(zones)) * framer.clock.hours
        spill_cost = self.settings.voll * self._by_zone(self.ahead.market.schedule.spill_mw).sum(axis=0)
        return {
            "season_cnecs": framer.at(
                0 * cnecs,
                labels,
                cnecs,
                fmax_mw=domain.rating_mw,
                frm_mw=domain.margin_mw,
                mean_f0_mw=domain.unscheduled_mw.mean(axis=0),
                mean_amr_mw=domain.adjustment_mw.mean(axis=0),
                mean_ram_mw=domain.ram_mw.mean(axis=0),
            ),
            "season_ptdfs": framer.at(
                0 * cnec, labels, cnec, zone=pl.Series(zones).gather(zone), ptdf=domain.ptdf[cnec, zone]
            ),
            "season_zones": framer.at(
                0 * each,
                {"zone": zones},
                each,
                consumer_surplus=gains.consumer_surplus[each],
                producer_surplus=gains.producer_surplus[each] - idle_cost - spill_cost,
                ptdf_spread=np.full(len(each), np.std(means) if means else np.nan),
            ),
        }
