"""Turn a system that trades on transfer capacities into one that trades on a flow-based domain.

Each virtual zone becomes an area with nothing in it but the end of its link. Borders inside a synchronous
area go, and the domain's limits take their place.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import polars as pl

from boundary_model.analyses.couple.runs import CouplingRun
from boundary_model.faults import refusal
from boundary_model.network.domain_zones import Topology
from boundary_model.network.limits import unnamed_limits
from boundary_model.optimise.polytope import Polytope
from boundary_model.system import Areas, Bools, Clock, Floats, Ints, Limits, Schedule, System
from boundary_model.tables import name_key
from boundary_model.tables.headers import header_key


class Coupling:
    """One run's system under both couplings: `ntc` is the study's own, and `flow_based` is on the domain.

    `row_of_limit` is step × limit of the flow-based market: the domain's row, or −1.
    """

    def __init__(self, ntc: System, run: CouplingRun) -> None:
        self.ntc = ntc
        self.run = run
        self._zones = run.domain.topology.zones
        chosen = set(map(name_key, run.settings.flow_based_areas))
        areas = [name_key(zone.synchronous_area or "") for zone in self._zones]
        self._traded = np.array([bool(area) and (not chosen or area in chosen) for area in areas])
        self._physical, self._area = self._rewired(ntc, np.ones(len(self._zones), dtype=bool))
        self.rows = self._rows_by_step()  # the domain's rows in each step
        self._needed = self._without_redundant()
        self.flow_based, self.row_of_limit = self._on_domain(ntc)
        self.flow_based = replace(self.flow_based, inflow_years=self._inflow_years)

    def positions_mw(self, system: System, schedule: Schedule) -> Floats:
        """Step × zone of the domain: what each puts into its AC grid, under either coupling."""
        physical = self._physical
        transfers = [system.transfers.names.index(name) for name in physical.transfers.names]
        real = len(self.ntc.zones)
        extra = ((0, 0), (0, len(physical.zones) - real))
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
        names = (name if name in real else hosts[name] or "" for name in system.areas.names)
        return np.array([real.index(name) for name in names])

    def _rewired(self, system: System, included: Bools) -> tuple[System, Ints]:
        """The system with an area for each `included` virtual zone, and no NTCs inside a synchronous area.

        It has no limits yet. Also the area of each zone of the domain, or −1.
        """
        areas = system.areas
        links = replace(system.links, zone=system.links.zone.copy())
        transfers = system.transfers
        transfers = replace(transfers, zone=transfers.zone.copy(), far_zone=transfers.far_zone.copy())
        ends = (
            (links.names, links.zone),
            (transfers.names, transfers.zone),
            (transfers.names, transfers.far_zone),
        )
        end_areas = [areas.of_zone[end] for _, end in ends]
        grids: list[object] = areas.balance.tolist()  # by area: its synchronous grid
        virtual: dict[str, int] = {}  # each virtual zone that has a link, with the area that it stands in
        named_links = set()
        area_of = np.full(len(self._zones), -1)
        for index, zone in enumerate(self._zones):
            if not included[index] or not zone.synchronous_area:
                continue
            host = areas.names.index(zone.virtual_of or zone.name)
            if not zone.virtual_of:
                area_of[index] = host
                grids[host] = zone.synchronous_area
                continue
            # The end of its link moves out of the real zone, into a new one.
            for (names, end), area in zip(ends, end_areas, strict=True):
                named = np.array([header_key(name) == header_key(zone.link or "") for name in names], bool)
                if len(found := np.flatnonzero(named & (area == host))):
                    end[found] = len(system.zones) + len(virtual)
                    area_of[index] = len(grids)
                    named_links.add(names[found[0]])
            if area_of[index] >= 0:
                virtual[zone.name] = host
                grids.append(zone.synchronous_area)
        of_zone = np.concatenate([areas.of_zone, np.arange(len(areas.names), len(grids))])
        balance = np.array([list(dict.fromkeys(grids)).index(grid) for grid in grids], dtype=np.int64)
        between_grids = balance[of_zone[transfers.zone]] != balance[of_zone[transfers.far_zone]]
        kept = np.flatnonzero(
            between_grids | np.array([name in named_links for name in transfers.names], bool)
        )
        home = np.append(areas.home, areas.home[list(virtual.values())])
        rewired = replace(
            system,
            zones=(*system.zones, *virtual),
            demand_mw=np.pad(system.demand_mw, ((0, 0), (0, len(virtual)))),
            links=links,
            limits=Limits.none(system.clock.steps, len(of_zone)),
            areas=Areas((*areas.names, *virtual), of_zone, balance, home),
            transfers=transfers.only(kept),
        )
        return rewired, area_of

    def _rows_by_step(self) -> list[Ints]:
        """For each step, the domain's rows of every period within it."""
        elements = self.run.domain.elements
        if elements["hour"].is_null().all():
            return [np.arange(elements.height)] * self.ntc.clock.steps
        steps = elements.select(step=pl.col("hour") // self.ntc.clock.block_hours).with_row_index()
        return [np.array(rows, int) for rows in steps.group_by("step").agg("index").sort("step")["index"]]

    def _without_redundant(self) -> list[Ints]:
        """For each step, the rows that shape the domain, which are all that the market is given."""
        domain = self.run.domain
        ram_mw = domain.elements["ram_mw"].to_numpy()
        ptdf = domain.ptdf
        # The market keeps the balances itself, and with losses the two ends of a link do not cancel.
        limiting = (domain.elements["limits_trade"] & (domain.elements["kind"] != "equality")).to_numpy()
        limiting = limiting & ((ptdf[:, self._traded] != 0).any(axis=1) | self._traded.all())
        others = [zone.synchronous_area is not None for zone in self._zones] & ~self._traded
        if len(across := np.flatnonzero(limiting & (ptdf[:, others] != 0).any(axis=1))):
            cause = "this element has PTDFs both inside and outside flow_based_areas, so they cannot be split"
            raise refusal(self.run.file, cause, domain.elements["row"][int(across[0])])
        free = Topology(tuple(replace(zone, link=None) for zone in self._zones)).free_directions()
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
                    time = self.run.run_inputs.case.time_of(step * self.ntc.clock.block_hours)
                    raise refusal(self.run.file, f"the domain is empty at {time}: no net positions meet it")
                found = {key: polytope.prune()}
            needed.append(rows[found[key]])
        return needed

    def _on_domain(self, system: System) -> tuple[System, Ints]:
        """The system trading on the domain. Also step × limit: the domain's row, or −1."""
        rewired, area_of = self._rewired(system, self._traded)
        domain = self.run.domain
        row_of_limit, shared = _limit_rows(domain.ptdf, self._needed, self.ntc.clock, system.clock)
        if not row_of_limit.size:
            raise refusal(self.run.file, "no element of the domain limits trade")
        to_area = (area_of[:, None] == np.arange(len(rewired.areas.names))).astype(float)
        sensitivity = (
            domain.ptdf[row_of_limit.max(axis=0)]
            if shared
            else domain.ptdf[row_of_limit] * (row_of_limit >= 0)[..., None]
        ) @ to_area
        ram_mw = np.where(row_of_limit >= 0, domain.elements["ram_mw"].to_numpy()[row_of_limit], np.inf)
        limits = unnamed_limits(sensitivity, ram_mw)
        return replace(rewired, areas=replace(rewired.areas, limits=limits)), row_of_limit

    def _inflow_years(self) -> Iterator[System]:
        """Each inflow year on the domain, so that water is valued on the network on which it is sold."""
        for year in self.ntc.inflow_years() if self.ntc.inflow_years else [self.ntc]:
            yield self._on_domain(year)[0]


def _limit_rows(ptdf: Floats, needed: list[Ints], run: Clock, clock: Clock) -> tuple[Ints, bool]:
    """Step × limit: the domain's row, or −1. And whether each limit has the same PTDFs in every step.

    That lets one compiled window serve the run, which pays as long as few distinct rows are idle in a step.
    A clock other than the run's takes the run's domain at the same hour.
    """
    by_step = [needed[hour % run.hours // run.block_hours] for hour in clock.first_hour]
    used = np.unique(np.concatenate(by_step))
    most = max(map(len, by_step))
    distinct, member = np.unique(ptdf[used], axis=0, return_inverse=True)
    shared = len(distinct) <= 2 * most
    row_of_limit = np.full((clock.steps, len(distinct) if shared else most), -1)
    for step, rows in enumerate(by_step):
        row_of_limit[step, member[np.searchsorted(used, rows)] if shared else np.arange(len(rows))] = rows
    return row_of_limit, shared
