"""Clear one run both ways, and tabulate it."""

from itertools import combinations

import numpy as np
import polars as pl

from boundary_model.analyses.common.flow_based.slices import cut
from boundary_model.analyses.couple.flow_based import Coupling
from boundary_model.analyses.couple.inputs import Run
from boundary_model.faults import refusal
from boundary_model.market import Market, clear_market
from boundary_model.market.welfare import welfare
from boundary_model.optimise.program import InfeasibleError
from boundary_model.results.cases import labelled
from boundary_model.results.writer import HOURLY, parquet_bytes
from boundary_model.runner import Answer
from boundary_model.study.assemble import build_world
from boundary_model.system import Floats, System
from boundary_model.system.arrays import sum_by

Tables = dict[str, pl.DataFrame]
PARTS = ("consumer_surplus", "producer_surplus", "congestion_rent", "welfare")
_NOISE_MW = 1e-3
_IDENTITY = ("name", "contingency", "direction", "kind", "from_zone", "to_zone")


def clear_both(run: Run) -> Answer:
    """Tables, hourly tables, and as `replaced` the borders whose NTCs gave way to the domain."""
    coupling = Coupling(build_world(run.run_inputs), run)
    both = {
        "ntc": _View(run, coupling, coupling.ntc),
        "flow_based": _View(run, coupling, coupling.flow_based),
    }
    key = run.run_inputs.key

    def joined(by_coupling: dict[str, Tables]) -> Tables:
        return {
            name: pl.concat(
                labelled(tables[name], key | {"coupling": label}) for label, tables in by_coupling.items()
            )
            for name in by_coupling["ntc"]
        }

    tables = joined({label: view.tables() for label, view in both.items()})
    before, after = (tables["zones"].filter(coupling=label) for label in both)
    tables["welfare_change"] = after.select(*key, "zone").hstack(after.select(PARTS) - before.select(PARTS))
    tables["slices"] = labelled(both["flow_based"].tightest_slice(), key)
    replaced = [
        name for name in coupling.ntc.transfers.names if name not in coupling.flow_based.transfers.names
    ]
    hourly = joined({label: view.hourly() for label, view in both.items()})
    tables |= {HOURLY + name: frame for name, frame in hourly.items()}
    answer = {name: parquet_bytes(frame) for name, frame in tables.items()}
    return answer | {"replaced": ", ".join(replaced).encode()}


class _View:
    """One clearing, by real zone."""

    def __init__(self, run: Run, coupling: Coupling, system: System) -> None:
        self._run, self._coupling, self._system, self._clock = run, coupling, system, system.clock
        try:
            self._market: Market = clear_market(system)
        except InfeasibleError:
            raise refusal(run.file, "the domain forces a trade that the study's zones cannot make") from None
        self._names, self._host = list(coupling.ntc.areas.names), coupling.host_area(system)
        self._price = self._market.area_price[:, : len(self._names)]
        schedule = self._market.schedule
        own_mw = system.by_area(schedule.plant_mw, system.plants.zone) + system.by_area(
            schedule.store_mw, system.stores.zone
        )
        self._export_mw = self._by_zone(
            own_mw + system.by_area(schedule.shed_mw - schedule.spill_mw - system.demand_mw)
        )
        self._position_mw = coupling.positions_mw(system, schedule)
        self._times = pl.Series("time", self._clock.times[self._clock.first_hour]).dt.replace_time_zone("UTC")
        self._flows = self._element_flows()

    def _by_zone(self, by_area: Floats) -> Floats:
        return sum_by(by_area, self._host, len(self._names))

    def _element_flows(self) -> pl.DataFrame:
        """A row for each step and each of the domain's rows in it."""
        domain, coupling = self._run.domain, self._coupling
        traded_mw, shadow_price = [], []
        for step, rows in enumerate(coupling.rows):
            traded_mw.append(domain.ptdf[rows] @ self._position_mw[step])
            shadow_price.append(np.zeros(len(rows)))
            if self._system is coupling.flow_based:
                binds = self._market.shadow_price[step] > 0
                places = np.searchsorted(rows, coupling.row_of_limit[step, binds])
                shadow_price[-1][places] = self._market.shadow_price[step, binds]
        steps = np.repeat(np.arange(self._clock.steps), [len(rows) for rows in coupling.rows])
        elements = domain.elements.select(*_IDENTITY, "ram_mw", "f0_mw", "limits_trade", period="time")
        traded = pl.lit(pl.Series(np.concatenate(traded_mw)))
        over = traded - pl.col("ram_mw")
        return (
            elements[np.concatenate(coupling.rows)]
            .with_columns(
                time=self._times[steps],
                step_hours=self._clock.step_hours[steps],
                flow_mw=traded + pl.col("f0_mw").fill_null(0),
                margin_mw=-over,
                overload_mw=pl.when("limits_trade", over > _NOISE_MW).then(over).otherwise(0.0),
                shadow_price=np.concatenate(shadow_price),
            )
            .filter(pl.col("kind") != "equality")
            .with_columns(hours=pl.col("step_hours") / pl.col("period").n_unique().over("time"))
        )

    def _trade(self) -> tuple[list[tuple[str, str, str]], Floats]:
        """Each interconnector with where its positive flow comes from and goes to, and step × flow."""
        system, schedule = self._system, self._market.schedule
        place = [self._names[host] for host in self._host[system.areas.of_zone]]
        links, transfers = system.links, system.transfers
        sources = [*links.market, *(place[zone] for zone in transfers.far_zone)]
        sinks = [place[zone] for zone in (*links.zone, *transfers.zone)]
        ends = list(zip((*links.names, *transfers.names), sources, sinks, strict=True))
        return ends, np.hstack([schedule.link_mw, schedule.transfer_mw])

    def _interconnectors(self) -> pl.DataFrame:
        return pl.DataFrame(
            self._trade()[0],
            dict.fromkeys(("interconnector", "from_zone", "to_zone"), pl.String),
            orient="row",
        )

    def hourly(self) -> Tables:
        times, zones = self._times.to_frame(), pl.DataFrame({"zone": self._names})
        figures = ("period", "ram_mw", "flow_mw", "margin_mw", "overload_mw", "shadow_price")
        return {
            "zones": times.join(zones, how="cross", maintain_order="left_right").with_columns(
                price=self._price.ravel(), net_position_mw=self._export_mw.ravel()
            ),
            "elements": self._flows.select("time", *_IDENTITY[:4], *figures),
            "interconnectors": times.join(
                self._interconnectors(), how="cross", maintain_order="left_right"
            ).with_columns(flow_mw=self._trade()[1].ravel()),
        }

    def tables(self) -> Tables:
        system, market, total, hours = self._system, self._market, self._clock.energy, self._clock.hours
        parts = {name: self._by_zone(values) for name, values in vars(welfare(system, market)).items()}
        zones = pl.DataFrame(
            {
                "zone": self._names,
                "mean_price": total(self._price) / hours,
                "net_position_mwh": total(self._export_mw),
                **parts,
                "welfare": np.sum(list(parts.values()), axis=0),
            }
        )
        within = self._run.settings.converged_within + 1e-9
        pairs = []
        for one, other in combinations(range(len(self._names)), 2):
            gap = np.abs(self._price[:, one] - self._price[:, other])
            shares = total(np.column_stack([gap <= within, gap])) / hours
            pairs.append((self._names[one], self._names[other], *shares.tolist()))
        topology = self._run.domain.topology
        coupled = [self._names.index(topology.names[zone]) for zone in np.flatnonzero(topology.real)]
        spread, elements, plants = np.ptp(self._price[:, coupled], axis=1), self._elements(), system.plants
        unused_mw = (plants.available_mw - market.schedule.plant_mw) * plants.renewable
        if system.reservoirs is not None:
            unused_mw[:, system.reservoirs.plant] = 0  # water that is not used is kept
        summary = {
            "dispatch_cost": market.cost.sum(),
            **{name: zones[name].to_numpy().sum() for name in PARTS},
            "mean_price_spread": total(spread) / hours,
            "converged_share": total(1.0 * (spread <= within)) / hours,
            "net_export_mwh": total(self._export_mw[:, coupled]).sum(),
            "overload_mwh": elements["overload_mwh"].to_numpy().sum(),
            "curtailed_mwh": total(unused_mw).sum(),
            "shed_mwh": total(market.schedule.shed_mw).sum(),
            "spill_mwh": total(market.schedule.spill_mw).sum(),
            "final_reservoir_mwh": 0 if system.reservoirs is None else market.trace["water"][-1].sum(),
        }
        return {
            "summary": pl.DataFrame({name: [float(value)] for name, value in summary.items()}),
            "zones": zones,
            "convergence": pl.DataFrame(
                pairs, ["zone", "other_zone", "converged_share", "mean_difference"], orient="row"
            ),
            "elements": elements,
            "interconnectors": self._interconnectors().with_columns(net_flow_mwh=total(self._trade()[1])),
            "production": self._production(),
        }

    def _elements(self) -> pl.DataFrame:
        def total(rate: pl.Expr, hours: str = "hours") -> pl.Expr:
            return (rate * pl.col(hours)).sum().round(6)

        return self._flows.group_by(_IDENTITY, maintain_order=True).agg(
            net_flow_mwh=total(pl.col("flow_mw")),
            hours_binding=total(pl.col("shadow_price") > 0, "step_hours"),
            mean_shadow_price=total(pl.col("shadow_price"), "step_hours") / self._clock.hours,
            hours_overloaded=total(pl.col("overload_mw") > 0),
            overload_mwh=total(pl.col("overload_mw")),
            max_overload_mw=pl.max("overload_mw"),
        )

    def _production(self) -> pl.DataFrame:
        system, schedule = self._system, self._market.schedule
        zones = np.concatenate([system.plants.zone, system.stores.zone])
        units = {
            "zone": [self._names[area] for area in system.areas.of_zone[zones]],
            "technology": [*system.plants.technology, *["storage"] * len(system.stores.names)],
            "energy_mwh": self._clock.energy(np.hstack([schedule.plant_mw, schedule.store_mw])),
        }
        return (
            pl.DataFrame(units)
            .group_by("zone", "technology")
            .agg(pl.sum("energy_mwh").round(6))
            .sort("zone", "technology")
        )

    def tightest_slice(self) -> pl.DataFrame:
        """Through the market point, in the step when the slice's three prices are furthest apart."""
        domain, zones = self._run.domain, self._run.slice_zones
        areas = [self._names.index(domain.topology.names[zone]) for zone in zones] or [0]
        step = int(np.ptp(self._price[:, areas], axis=1).argmax())
        now = domain.rows(self._coupling.rows[step])
        now = now.rows(np.flatnonzero(now.elements["limits_trade"] & (now.elements["kind"] != "equality")))
        names, ram_mw = now.elements["name"].to_list(), now.elements["ram_mw"].to_numpy()
        corners = cut(domain.topology, zones, names, now.ptdf, ram_mw, self._position_mw[step])
        return corners.with_columns(time=pl.lit(self._times[step])).select("time", pl.exclude("time"))
