"""A grid's tables under one set of settings: checked, and ready to give a `System` for any of its hours."""

import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

import boundary_model.optimise  # noqa: F401  # before scipy, or Pyomo would also load the slow scipy.stats
from boundary_model.analyses.common.grids.generators import Fleet
from boundary_model.analyses.common.grids.settings import GridSettings
from boundary_model.faults import Findings, refusal, unknown
from boundary_model.importers.grids.tables import SCHEMAS, GridTables, Record
from boundary_model.network.grid import Branches, DcLinks, Grid, susceptance_mw
from boundary_model.network.grid_security import Security
from boundary_model.system import (
    Areas,
    Bools,
    Clock,
    Floats,
    Ints,
    Limits,
    Links,
    Plants,
    Settings,
    Stores,
    System,
    Transfers,
)
from boundary_model.tables import name_key

_SEASON_HOURS = 92 * 24
_PROFILE_COLUMNS = ("profile", "min_profile", "cost_profile")


@dataclass(frozen=True)
class Season:
    """Up to a quarter of a climate year: the hours that one worker takes."""

    climate_year: str
    clock: Clock
    profiles: dict[str, Floats]
    working: Floats  # step × unit: 0 where it has failed


class Lookup:
    """Positions by name, in any letter case."""

    def __init__(self, kind: str, names: Iterable[str], findings: Findings) -> None:
        self._kind, self._names, self._findings = kind, list(names), findings
        self._position = {name_key(name): index for index, name in enumerate(self._names)}

    def cell(self, record: Record, column: str) -> int:
        return self.find(record[column], str(record["file"]), record["row"], column)

    def find(self, name: str, source: str, row: int | None = None, column: str | None = None) -> int:
        """An unknown name is a fault, and gives 0."""
        if name_key(name) not in self._position:
            self._findings.fault(source, unknown(self._kind, name, self._names), row, column)
        return self._position.get(name_key(name), 0)


class GridModel:
    """Everything is sorted by name, so that the order of rows cannot change a result."""

    def __init__(self, tables: GridTables, settings: GridSettings, findings: Findings) -> None:
        self.settings = settings
        records = _in_service(tables, settings, findings)
        self.buses = records["buses"]
        if settings.hours == 1 or all(year.hours == 1 for year in tables.climate_years.values()):
            records["generators"] += [
                _for_one_hour(row) for row in records["storage"] if "opening_mwh" in row
            ]
            records["storage"] = [row for row in records["storage"] if "opening_mwh" not in row]
        bus = Lookup("bus", (row["bus"] for row in self.buses), findings)
        self.convention = settings.susceptance or tables.susceptance
        self.branches = _branches(records["branches"], bus, settings, self.convention, findings)
        self.dc_links = _dc_links(records["hvdc"], bus, settings)
        self.outages = _outages(records["branches"], settings, findings)
        self.loads = list(_spread(records["loads"], "load", "demand_share", self.buses, bus, findings))
        units = _spread(records["generators"], "generator", "generation_share", self.buses, bus, findings)
        scaled = [unit for unit in (_scaled(unit, settings, findings) for unit in units) if unit["size"]]
        stores = [row for row in records["storage"] if row["power_mw"] and row["energy_mwh"]]
        self.stores = Stores(
            tuple(row["storage"] for row in stores),
            _positions(stores, "bus", bus),
            **{column: _column(stores, column) for column in ("power_mw", "energy_mwh", "efficiency")},
            move_cost=np.zeros(len(stores)),
        )
        if not scaled:
            findings.fault(tables.path, "the grid has no generator in service")
        _check_profiles(tables, [*records["generators"], *records["loads"]], findings)
        findings.raise_faults()
        self._infeeds = list(_infeeds(tables, self.loads))
        scaled += [_scaled(unit, settings, findings) for unit in self._infeeds]
        self.fleet = Fleet.of(scaled, settings.cost_tranches)

    def security(self) -> Security:
        """Made where it is needed, since a factorisation cannot be sent to a worker."""
        grid = Grid(tuple(row["bus"] for row in self.buses), self.branches, self.dc_links)
        try:
            grid.shift_flow_mw  # noqa: B018
        except RuntimeError:
            raise refusal("branches", "reactances cancel, so the grid has no power flow") from None
        return Security(grid, self.outages, self.settings.reliability_margin)

    def seasons(self, tables: GridTables, climate_years: Iterable[str]) -> Iterator[Season]:
        settings = self.settings
        for name in climate_years:
            year = tables.climate_years[name]
            end = year.hours if settings.hours is None else settings.first_hour + settings.hours
            if not settings.first_hour < end <= year.hours:
                raise refusal(
                    "--set", f"first_hour and hours reach beyond the {year.hours:,} hours of {name}"
                )
            for draw in range(1, settings.outage_draws + 1) or [0]:
                working = self._working(name, draw, -(-year.hours // 24))
                for first in range(settings.first_hour, end, _SEASON_HOURS):
                    hours = np.arange(first, min(first + _SEASON_HOURS, end))
                    yield Season(
                        f"{name} draw {draw}" if draw else name,
                        Clock(year.start + np.timedelta64(first, "h"), len(hours)),
                        {name_key(key): values[hours] for key, values in year.profiles.items()},
                        working[hours // 24],
                    )

    def _working(self, climate_year: str, draw: int, days: int) -> Floats:
        """Day × unit. Draws are keyed on the unit's name, so a sensitivity has the same failures."""
        working = np.ones((days, len(self.fleet.units)))
        for index, unit in enumerate(self.fleet.units if draw else ()):
            key = zlib.crc32(f"{climate_year} {unit['generator']}".encode())
            chance = np.random.default_rng([self.settings.seed, draw, key]).random(days)
            working[:, index] = chance >= unit["forced_outage_rate"]
        return working

    def system(self, grid: Grid, season: Season, bid: float = 1.0, offer: float = 1.0) -> System:
        """The grid's nodes are its zones, each with its own price. It has no limits yet."""
        steps, nodes = season.clock.steps, len(grid.bus_of_node)
        demand_mw = np.zeros((steps, nodes), order="F")
        for load in self.loads:
            demand_mw[:, load["node"]] += np.maximum(self._load_mw(load, season), 0)
        infeeds = {
            name_key(unit["profile"]): np.maximum(-self._load_mw(unit["of"], season), 0) / unit["capacity_mw"]
            for unit in self._infeeds
        }
        names, (sending, receiving) = tuple(map(str, range(nodes))), grid.control_nodes
        plants = self.fleet.plants(season.profiles | infeeds, season.working, bid, offer)
        # The market would look for a price at the end of a link between empty islands, and find none.
        is_link = np.arange(len(sending)) < len(grid.dc_links.names)
        is_idle = is_link & ~is_energised(grid, plants, demand_mw)[sending]
        least_mw, most_mw = (
            np.tile(np.where(is_idle, 0, end_mw), (steps, 1)) for end_mw in grid.control_range_mw
        )
        return System(
            settings=Settings.model_validate({"voll": self.settings.voll, "solver": "highs"}),
            clock=season.clock,
            zones=names,
            demand_mw=demand_mw,
            plants=plants,
            links=Links.none(steps),
            stores=self.stores,
            limits=Limits.none(steps, nodes),
            areas=Areas(names, np.arange(nodes), grid.island, np.ones(nodes, dtype=bool), free_spill=False),
            transfers=Transfers(grid.controls, receiving, sending, np.zeros(len(sending)), least_mw, most_mw),
        )

    def _load_mw(self, load: Record, season: Season) -> Floats:
        shape = season.profiles[name_key(load["profile"])] if load["profile"] else np.ones(season.clock.steps)
        return load["demand_mw"] * load["size"] * self.settings.demand_scale * shape


def is_energised(grid: Grid, plants: Plants, demand_mw: Floats) -> Bools:
    """By node: whether it is joined to any plant or demand that has some MW in these hours."""
    has_mw = plants.available_mw.any(axis=0) | plants.must_run_mw.any(axis=0)
    return grid.is_joined_to(np.append(plants.zone[has_mw], np.flatnonzero(demand_mw.any(axis=0))))


def _generator(source: Record, **cells: object) -> Record:
    blank = {column.name: column.default for column in SCHEMAS["generators"].columns}
    return blank | {key: source[key] for key in ("file", "row", "bus")} | cells


def _for_one_hour(store: Record) -> Record:
    """With no later hour to serve, a store takes power for nothing and gives what it holds at its cost."""
    least_mw = -min(
        store["power_mw"], max(store["energy_mwh"] - store["opening_mwh"], 0) / store["efficiency"]
    )
    size = {"min_mw": least_mw, "capacity_mw": min(store["power_mw"], store["opening_mwh"])}
    curve = [(-1, 0), (0, 0), (1, max(store["cost"], 0))]
    return _generator(store, generator=store["storage"], technology="storage", curve=curve, **size)


def _infeeds(tables: GridTables, loads: list[Record]) -> Iterator[Record]:
    """Negative demand cannot be shed, so it becomes must-run output, which can be spilled."""
    years = [
        {name_key(name): values for name, values in year.profiles.items()}
        for year in tables.climate_years.values()
    ]
    for load in loads:
        shapes = [year[name_key(load["profile"])] for year in years] if load["profile"] else [np.ones(1)]
        peak_mw = max((-load["demand_mw"] * load["size"] * shape).max() for shape in shapes)
        if peak_mw > 0:
            name = f"infeed of {load['load']}"
            place = {"node": load["node"], "size": 1.0, "of": load}
            yield _generator(load, generator=name, capacity_mw=peak_mw, must_run=1, profile=name, **place)


def _column(records: list[Record], column: str, blank: float = np.inf) -> Floats:
    return np.array([blank if row[column] is None else row[column] for row in records], dtype=float)


def _positions(records: list[Record], column: str, among: Lookup) -> Ints:
    return np.array([among.cell(row, column) for row in records], dtype=np.int64)


def _by_key(given: dict[str, float]) -> dict[str, float]:
    return {name_key(name): value for name, value in given.items()}


def _in_service(tables: GridTables, settings: GridSettings, findings: Findings) -> dict[str, list[Record]]:
    """Also checks every name that a setting gives."""
    out, names, kept = set(map(name_key, settings.out_of_service)), {}, {}
    for table, records in tables.records.items():
        if table == "layouts":
            continue
        column, seen = SCHEMAS[table].columns[0].name, set()
        for row in records:
            if name_key(row[column]) in seen:
                findings.fault(row["file"], f"{column} '{row[column]}' is given twice", row["row"])
            seen.add(name_key(row[column]))
        names[table] = [row[column] for row in records]
        rows = (row for row in records if table in ("buses", "loads") or name_key(row[column]) not in out)
        kept[table] = sorted(rows, key=lambda row: name_key(row[column]))
    wires = names["branches"] + names["hvdc"]
    technologies = {row["technology"] for row in tables.records["generators"]}
    for setting, kind, valid in (
        ("out_of_service", "asset", wires + names["generators"] + names["storage"]),
        ("ratings", "branch", wires),
        ("rating_scale", "kind", ("line", "transformer")),
        ("capacity_scale", "technology", technologies),
        ("cost_scale", "technology", technologies),
    ):
        for name in getattr(settings, setting):
            Lookup(kind, valid, findings).find(name, f"setting {setting}")
    return kept


def _branches(
    rows: list[Record], bus: Lookup, settings: GridSettings, convention: str, findings: Findings
) -> Branches:
    for row in rows:
        if row["x"] == 0:
            findings.fault(row["file"], "a branch needs a reactance other than 0", row["row"], "x")
        if name_key(row["from_bus"]) == name_key(row["to_bus"]):
            findings.fault(row["file"], f"both ends of {row['branch']} are at one bus", row["row"])
        if (row["rating_mw"] or 0) < 0 or row["tap"] <= 0:
            findings.fault(row["file"], "a rating or a tap ratio cannot be negative", row["row"])
    ratings, scales = _by_key(settings.ratings), _by_key(settings.rating_scale)
    new_mw = np.array([ratings.get(name_key(row["branch"]), np.nan) for row in rows])
    rating_mw = np.where(np.isnan(new_mw), _column(rows, "rating_mw"), new_mw)
    emergency_mw = _column(rows, "emergency_rating_mw", np.nan)
    outage_mw = np.fmax(rating_mw, np.where(np.isnan(new_mw) & settings.emergency_ratings, emergency_mw, 0))
    scale = np.array([max(scales.get(row["kind"], 1.0), 1e-300) for row in rows])  # no limit stays none
    x = _column(rows, "x")
    return Branches(
        names=tuple(row["branch"] for row in rows),
        start=_positions(rows, "from_bus", bus),
        end=_positions(rows, "to_bus", bus),
        susceptance_mw=susceptance_mw(convention, _column(rows, "r"), x + (x == 0), _column(rows, "tap")),
        shift=np.radians(_column(rows, "shift_degrees")) * (convention != "series"),
        shift_range=np.radians(_column(rows, "shift_range_degrees")),
        rating_mw=rating_mw * scale,
        outage_rating_mw=outage_mw * scale,
        least_angle=np.radians(_column(rows, "min_angle_degrees", -np.inf)),
        most_angle=np.radians(_column(rows, "max_angle_degrees")),
    )


def _dc_links(rows: list[Record], bus: Lookup, settings: GridSettings) -> DcLinks:
    ratings = _by_key(settings.ratings)
    most_mw = np.array([ratings.get(name_key(row["link"]), row["capacity_mw"]) for row in rows], dtype=float)
    reverse_mw = _column(rows, "reverse_mw", np.nan)
    alike = np.isnan(reverse_mw) | (reverse_mw == _column(rows, "capacity_mw"))
    ends = _positions(rows, "from_bus", bus), _positions(rows, "to_bus", bus)
    return DcLinks(tuple(row["link"] for row in rows), *ends, -np.where(alike, most_mw, reverse_mw), most_mw)


def _outages(rows: list[Record], settings: GridSettings, findings: Findings) -> Ints:
    branch = Lookup("branch", (row["branch"] for row in rows), findings)
    chosen = sorted({branch.find(name, "setting outages") for name in settings.outages})
    every = [index for index, row in enumerate(rows) if row["contingency"] and settings.n_minus_1]
    return np.array(chosen or every, dtype=np.int64)


def _spread(
    rows: list[Record], kind: str, share: str, buses: list[Record], bus: Lookup, findings: Findings
) -> Iterator[Record]:
    """Each record at its `node`. One that is given for a zone is shared among that zone's buses."""
    zones = sorted({row["zone"] for row in buses})
    for row in rows:
        if bool(row["bus"]) == bool(row["zone"]):
            findings.fault(row["file"], f"{row[kind]} needs a bus or a zone, and not both", row["row"], "bus")
        elif row["bus"]:
            yield row | {"node": bus.cell(row, "bus"), "size": 1.0}
        elif name_key(row["zone"]) not in map(name_key, zones):
            findings.fault(row["file"], unknown("zone", row["zone"], zones), row["row"], "zone")
        else:
            weights = np.array([at[share] * (name_key(at["zone"]) == name_key(row["zone"])) for at in buses])
            if not weights.any():
                findings.fault(row["file"], f"no bus of {row['zone']} has a {share}", row["row"], "zone")
            for node in np.flatnonzero(weights).tolist():
                name = f"{row[kind]} at {buses[node]['bus']}"
                yield row | {kind: name, "node": node, "size": weights[node] / weights.sum()}


def _scaled(unit: Record, settings: GridSettings, findings: Findings) -> Record:
    if unit["min_mw"] > unit["capacity_mw"]:
        message = (
            f"its least output, {unit['min_mw']:g} MW, is above its greatest, {unit['capacity_mw']:g} MW"
        )
        findings.fault(unit["file"], message, unit["row"], "capacity_mw")
    technology = name_key(unit["technology"])
    return unit | {
        "size": unit["size"] * _by_key(settings.capacity_scale).get(technology, 1),
        "cost_scale": _by_key(settings.cost_scale).get(technology, 1),
        "carbon_cost": settings.carbon_price * unit["co2_t_per_mwh"],
    }


def _check_profiles(tables: GridTables, rows: list[Record], findings: Findings) -> None:
    for name, year in tables.climate_years.items():
        profile = Lookup(f"profile (in climate year {name})", year.profiles, findings)
        series = [*year.profiles.values(), np.zeros(1)]
        for row in rows:
            for column in filter(row.get, _PROFILE_COLUMNS):
                values = series[profile.cell(row, column)]
                if column == "profile" and "generator" in row and values.min() < 0:
                    message = f"{row[column]} is negative in hour {values.argmin()} of {name}"
                    findings.fault(row["file"], message, row["row"], column)
