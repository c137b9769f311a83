"""Turn a system that trades on transfer capacities into one that trades on a flow-based domain.

Each virtual zone becomes an area with nothing in it but the end of its link. Borders inside a synchronous
area go, and the domain's limits take their place.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import polars as pl

from boundary_model.analyses.couple.inputs import Run
from boundary_model.faults import refusal
from boundary_model.network.domain_zones import Topology
from boundary_model.optimise.polytope import Polytope
from boundary_model.system import KINDS, Areas, Clock, Floats, Ints, Limits, Schedule, System, Transfers
from boundary_model.tables import name_key
from boundary_model.tables.headers import header_key


class Coupling:
    """`ntc` is the study's own system, and `flow_based` the same on the domain."""

    def __init__(self, ntc: System, run: Run) -> None:
        self.ntc, self._run, self._zones = ntc, run, run.domain.topology.zones
        chosen = set(map(name_key, run.settings.flow_based_areas))
        self._traded = np.array(
            [
                bool(zone.synchronous_area)
                and (not chosen or name_key(zone.synchronous_area or "") in chosen)
                for zone in self._zones
            ]
        )
        self._physical, self._area = self._rewired(ntc, np.ones(len(self._zones), dtype=bool))
        self.rows = self._rows_by_step()  # the domain's rows in each step
        self._needed = self._without_redundant()
        self.flow_based, self.row_of_limit = self._on_domain(ntc)
        self.flow_based = replace(self.flow_based, inflow_years=self._inflow_years)

    def positions_mw(self, system: System, schedule: Schedule) -> Floats:
        """Step × zone of the domain: what each puts into its AC grid, under either coupling."""
        physical = self._physical
        transfers = [system.transfers.names.index(name) for name in physical.transfers.names]
        real, extra = len(self.ntc.zones), ((0, 0), (0, len(physical.zones) - len(self.ntc.zones)))
        schedule = replace(
            schedule,
            transfer_mw=schedule.transfer_mw[:, transfers],
            shed_mw=np.pad(schedule.shed_mw[:, :real], extra),
            spill_mw=np.pad(schedule.spill_mw[:, :real], extra),
        )
        return physical.by_area(schedule.injection_mw(physical))[:, self._area] * (self._area >= 0)

    def host_area(self, system: System) -> Ints:
        """For each area, the real one that it is or that it stands in."""
        hosts = {zone.name: zone.virtual_of for zone in self._zones}
        real = self.ntc.areas.names
        return np.array(
            [real.index(name if name in real else hosts[name] or "") for name in system.areas.names]
        )

    def _rewired(self, system: System, included: np.ndarray) -> tuple[System, Ints]:
        """The system without limits, and the area of each zone of the domain, or −1."""
        areas, links, transfers = system.areas, system.links, system.transfers
        names, home, zones = list(areas.names), areas.home.tolist(), list(system.zones)
        grids: list[object] = list(areas.balance.tolist())
        ends = [links.zone.copy(), transfers.zone.copy(), transfers.far_zone.copy()]
        owners = (links.names, transfers.names, transfers.names)
        area_of, direct = np.full(len(self._zones), -1), set()
        for index, zone in enumerate(self._zones):
            if not included[index] or not zone.synchronous_area:
                continue
            host = names.index(zone.virtual_of or zone.name)
            if not zone.virtual_of:
                area_of[index], grids[host] = host, zone.synchronous_area
                continue
            for end, owner, first in zip(
                ends, owners, (links.zone, transfers.zone, transfers.far_zone), strict=True
            ):
                named = np.array(
                    [header_key(name) == header_key(zone.link or "") for name in owner], dtype=bool
                )
                if len(found := np.flatnonzero(named & (areas.of_zone[first] == host))):
                    end[found], area_of[index] = len(zones), len(names)
                    direct.add(owner[found[0]])
            if area_of[index] >= 0:
                zones.append(zone.name)
                names.append(zone.name)
                home.append(home[host])
                grids.append(zone.synchronous_area)
        of_zone = np.concatenate([areas.of_zone, np.arange(len(areas.names), len(names))])
        balance = np.array([list(dict.fromkeys(grids)).index(grid) for grid in grids], dtype=np.int64)
        between_grids = balance[of_zone[ends[1]]] != balance[of_zone[ends[2]]]
        kept = np.flatnonzero(
            between_grids | np.array([name in direct for name in transfers.names], dtype=bool)
        )
        rewired = replace(
            system,
            zones=tuple(zones),
            demand_mw=np.pad(system.demand_mw, ((0, 0), (0, len(zones) - len(system.zones)))),
            links=replace(links, zone=ends[0]),
            limits=Limits.none(system.clock.steps, len(zones)),
            areas=Areas(tuple(names), of_zone, balance, np.array(home)),
            transfers=Transfers(
                tuple(transfers.names[index] for index in kept),
                ends[1][kept],
                ends[2][kept],
                transfers.loss[kept],
                transfers.least_mw[:, kept],
                transfers.most_mw[:, kept],
            ),
        )
        return rewired, area_of

    def _rows_by_step(self) -> list[Ints]:
        elements, clock = self._run.domain.elements, self.ntc.clock
        if elements["hour"].is_null().all():
            return [np.arange(elements.height)] * clock.steps
        steps = elements.select(step=pl.col("hour") // clock.block_hours).with_row_index()
        return [
            np.array(rows) for rows in steps.group_by("step").agg("index").sort("step")["index"].to_list()
        ]

    def _without_redundant(self) -> list[Ints]:
        domain = self._run.domain
        ram_mw, ptdf = domain.elements["ram_mw"].to_numpy(), domain.ptdf
        # The market keeps the balances itself, and with losses the two ends of a link do not cancel.
        limiting = (domain.elements["limits_trade"] & (domain.elements["kind"] != "equality")).to_numpy()
        limiting = limiting & ((ptdf[:, self._traded] != 0).any(axis=1) | self._traded.all())
        others = [zone.synchronous_area is not None for zone in self._zones] & ~self._traded
        if len(across := np.flatnonzero(limiting & (ptdf[:, others] != 0).any(axis=1))):
            message = (
                "this element has PTDFs both inside and outside flow_based_areas, so they cannot be split"
            )
            raise refusal(self._run.file, message, domain.elements["row"][int(across[0])])
        free = Topology(tuple(replace(zone, link=None) for zone in self._zones)).freedom()
        period = domain.elements["time"].dt.epoch("s").fill_null(0).to_numpy()
        found: dict[bytes, np.ndarray] = {}
        needed = []
        for step, every in enumerate(self.rows):
            rows = every[limiting[every]]
            if len(periods := np.unique(period[rows])) > 1:
                # The work grows with the square of the rows, so each period is thinned on its own first.
                parts = (rows[period[rows] == one] for one in periods)
                thinned = [part[Polytope(ptdf[part] @ free, ram_mw[part]).prune()] for part in parts]
                rows = np.sort(np.concatenate(thinned))
            if (key := ptdf[rows].tobytes() + ram_mw[rows].tobytes()) not in found:
                polytope = Polytope(ptdf[rows] @ free, ram_mw[rows])
                if polytope.is_empty:
                    time = self._run.run_inputs.case.time_of(step * self.ntc.clock.block_hours)
                    raise refusal(self._run.file, f"the domain is empty at {time}: no net positions meet it")
                found = {key: polytope.prune()}
            needed.append(rows[found[key]])
        return needed

    def _on_domain(self, system: System) -> tuple[System, Ints]:
        """Also step × limit: the domain's row, or −1."""
        rewired, area_of = self._rewired(system, self._traded)
        domain, clock = self._run.domain, system.clock
        row_of_limit, shared = _limit_rows(domain.ptdf, self._needed, self.ntc.clock, clock)
        if not row_of_limit.size:
            raise refusal(self._run.file, "no element of the domain limits trade")
        to_area = (area_of[:, None] == np.arange(len(rewired.areas.names))).astype(float)
        sensitivity = (
            domain.ptdf[row_of_limit.max(axis=0)]
            if shared
            else domain.ptdf[row_of_limit] * (row_of_limit >= 0)[..., None]
        ) @ to_area
        count = row_of_limit.shape[1]
        limits = Limits(
            names=tuple(map(str, range(count))),
            directions=("defined",) * count,
            sensitivity=sensitivity,
            capability_mw=np.where(
                row_of_limit >= 0, domain.elements["ram_mw"].to_numpy()[row_of_limit], np.inf
            ),
            limited_by=np.zeros((clock.steps, count, len(KINDS))),
            loss_rate=np.zeros(count),
        )
        return replace(rewired, areas=replace(rewired.areas, limits=limits)), row_of_limit

    def _inflow_years(self) -> Iterator[System]:
        """Water is valued on the network on which it will be sold."""
        for year in self.ntc.inflow_years() if self.ntc.inflow_years else [self.ntc]:
            yield self._on_domain(year)[0]


def _limit_rows(ptdf: Floats, needed: list[Ints], run: Clock, clock: Clock) -> tuple[Ints, bool]:
    """Step × limit: the domain's row, or −1. And whether each limit has the same PTDFs in every step.

    That lets one compiled window serve the run, which pays as long as few distinct rows are idle in a step.
    A clock other than the run's takes the run's domain at the same hour.
    """
    by_step = [needed[hour % run.hours // run.block_hours] for hour in clock.first_hour]
    used, most = np.unique(np.concatenate(by_step)), max(map(len, by_step))
    distinct, member = np.unique(ptdf[used], axis=0, return_inverse=True)
    shared = len(distinct) <= 2 * most
    row_of_limit = np.full((clock.steps, len(distinct) if shared else most), -1)
    for step, rows in enumerate(by_step):
        row_of_limit[step, member[np.searchsorted(used, rows)] if shared else np.arange(len(rows))] = rows
    return row_of_limit, shared
