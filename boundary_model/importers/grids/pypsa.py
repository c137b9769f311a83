"""PyPSA's CSV folders."""

import re
from pathlib import Path

import numpy as np

from boundary_model.faults import Findings, refusal, unknown
from boundary_model.importers.grids.tables import (
    UNDATED,
    ClimateYear,
    GridTables,
    Record,
    foreign,
    number,
    text,
)
from boundary_model.importers.grids.wide import read_wide
from boundary_model.network.grid import BASE_MVA
from boundary_model.study.columns import name_column
from boundary_model.tables import Column, find_table, list_tables, table_stem
from boundary_model.tables.files import read_headed

# Ohms per km (r, x) of PyPSA's standard high-voltage line types.
_LINE_TYPES = {
    "Al/St 240/40 2-bundle 220.0": (0.06, 0.301),
    "Al/St 240/40 3-bundle 300.0": (0.04, 0.265),
    "Al/St 240/40 4-bundle 380.0": (0.03, 0.246),
}
_RENEWABLE = re.compile(r"wind|solar|pv|hydro|ror|run of river|geothermal|biomass", re.IGNORECASE)
_SERIES = ("generators-p_max_pu", "generators-p_min_pu", "generators-marginal_cost", "loads-p_set")
_RESULTS = re.compile(r"-(p\d?|q\d?|mu_.*|marginal_price|v_ang|v_mag_pu|state_of_charge|p_store|p_dispatch)$")
# Where one of these is set, PyPSA would solve another problem than the one read here.
_NOT_READ = ("p_nom_extendable", "s_nom_extendable", "committable")
_COMMON = (
    name_column("name"),
    Column("active", "boolean", "", default=True),
    *(Column(flag, "boolean", "", default=False) for flag in _NOT_READ),
)
_BRANCH = (
    *(*_COMMON, name_column("bus0"), name_column("bus1"), text("type"), number("x", 0), number("r", 0)),
    *(number("s_nom", 0, minimum=0), number("s_max_pu", 1, minimum=0)),
)
_UNIT = (*_COMMON, number("p_nom", 0, minimum=0), number("p_max_pu", 1), number("marginal_cost", 0))
_SCHEMAS = {
    "buses": foreign(
        *_COMMON, number("v_nom", 1, above=0), number("x"), number("y"), text("zone"), text("country")
    ),
    "lines": foreign(*_BRANCH, number("length", 0), number("num_parallel", 1, minimum=0)),
    "transformers": foreign(*_BRANCH, number("tap_ratio", 1, above=0), number("phase_shift", 0)),
    "line_types": foreign(*_COMMON, number("r_per_length", 0), number("x_per_length", 0)),
    "carriers": foreign(*_COMMON, number("co2_emissions", 0)),
    "generators": foreign(
        *(*_UNIT, name_column("bus"), text("carrier"), text("owner"), number("p_min_pu", 0)),
        *(number("efficiency", 1, above=0), number("marginal_cost_quadratic", 0, minimum=0)),
    ),
    "loads": foreign(*_COMMON, name_column("bus"), number("p_set", 0)),
    "storage_units": foreign(
        *(*_UNIT, name_column("bus"), number("max_hours", 1, minimum=0)),
        number("state_of_charge_initial", 0, minimum=0),
        Column("cyclic_state_of_charge", "boolean", "", default=False),
        *(number(column, 1, above=0, maximum=1) for column in ("efficiency_store", "efficiency_dispatch")),
    ),
    "links": foreign(
        *_UNIT, name_column("bus0"), name_column("bus1"), number("p_min_pu", 0), number("efficiency", 1)
    ),
}


def read_pypsa(folder: Path, findings: Findings) -> GridTables:
    """The grid of a PyPSA network that was exported as CSV files."""
    tables = GridTables(folder)
    every = {
        stem: tables.find(folder, stem, schema, findings, stem == "buses")
        for stem, schema in _SCHEMAS.items()
    }
    rows = {stem: [row for row in table if row["active"]] for stem, table in every.items()}
    findings.raise_faults()
    _note_unread(folder, rows, findings)
    year = _snapshots(tables, every, findings)
    on_earth = all(abs(row["x"] or 0) <= 180 and abs(row["y"] or 0) <= 90 for row in rows["buses"])
    for row in rows["buses"]:
        place = {"longitude": row["x"], "latitude": row["y"]} if on_earth else {}
        tables.add("buses", row, bus=row["name"], zone=row["zone"] or row["country"], **place)
    _add_branches(tables, rows, findings)

    def profile(stem: str, row: Record) -> str | None:
        return key if (key := f"{stem} {row['name']}") in year.profiles else None

    co2 = {row["name"]: row["co2_emissions"] for row in rows["carriers"]}
    for row in rows["generators"]:
        most, least, cost = (profile(stem, row) for stem in _SERIES[:3])
        tables.add(
            "generators",
            row,
            generator=row["name"],
            bus=row["bus"],
            technology=row["carrier"],
            owner=row["owner"],
            capacity_mw=row["p_nom"],
            availability=1 if most else row["p_max_pu"],
            min_mw=0 if least else row["p_nom"] * row["p_min_pu"],
            cost=1 if cost else row["marginal_cost"],
            quadratic_cost=row["marginal_cost_quadratic"],
            profile=most,
            min_profile=least,
            cost_profile=cost,
            co2_t_per_mwh=co2.get(row["carrier"], 0) / row["efficiency"],
            renewable=bool(_RENEWABLE.search(row["carrier"] or "")),
        )
    for row in rows["loads"]:
        shape = profile("loads-p_set", row)
        demand_mw = 1 if shape else row["p_set"]
        tables.add("loads", row, load=row["name"], bus=row["bus"], demand_mw=demand_mw, profile=shape)
    for row in rows["storage_units"]:
        # A store's energy is measured here as what it can give back.
        energy_mwh = row["p_nom"] * row["max_hours"] * row["efficiency_dispatch"]
        size = {"power_mw": row["p_nom"], "energy_mwh": energy_mwh}
        efficiency = row["efficiency_store"] * row["efficiency_dispatch"]
        if not row["cyclic_state_of_charge"]:
            size["opening_mwh"] = row["state_of_charge_initial"] * row["efficiency_dispatch"]
            size["cost"] = row["marginal_cost"]
        tables.add("storage", row, storage=row["name"], bus=row["bus"], efficiency=efficiency, **size)
        findings.note(
            row["file"], "over several hours, stores start and end half full and have no marginal cost"
        )
    for row in rows["links"]:
        if row["efficiency"] != 1 or row["marginal_cost"] or row["p_min_pu"] > 0:
            findings.note(row["file"], "links are taken as lossless, free, and able to carry nothing")
        forward, back = (row["p_nom"] * max(share, 0) for share in (row["p_max_pu"], -row["p_min_pu"]))
        ends = {"from_bus": row["bus0"], "to_bus": row["bus1"]}
        tables.add("hvdc", row, link=row["name"], capacity_mw=forward, reverse_mw=back, **ends)
    return tables


def _add_branches(tables: GridTables, rows: dict[str, list[Record]], findings: Findings) -> None:
    """Add the lines and transformers, with impedances per unit on the product's base."""
    kv = {row["name"]: row["v_nom"] for row in rows["buses"]}
    types = _LINE_TYPES | {
        row["name"]: (row["r_per_length"], row["x_per_length"]) for row in rows["line_types"]
    }

    def add(row: Record, label: str, scale: float, **more: object) -> None:
        ends = {"from_bus": row["bus0"], "to_bus": row["bus1"], "rating_mw": row["s_nom"] * row["s_max_pu"]}
        tables.add("branches", row, branch=label, r=row["r"] * scale, x=row["x"] * scale, **ends, **more)

    for row in rows["lines"]:
        per_ohm = BASE_MVA / kv.get(row["bus0"], 1) ** 2
        if row["type"] and row["type"] not in types:
            message = f"{unknown('line type', row['type'], types)}. Add it to line_types.csv"
            findings.fault(row["file"], message, row["row"], "type")
        elif not row["type"]:
            add(row, row["name"], per_ohm)
        elif row["num_parallel"]:
            r, x = (per_km * row["length"] / row["num_parallel"] for per_km in types[row["type"]])
            add(row | {"r": r, "x": x}, row["name"], per_ohm)
    for row in rows["transformers"]:
        if row["type"] or not row["s_nom"]:
            findings.fault(
                row["file"], "a transformer needs its own `x` and `s_nom`, and no type", row["row"]
            )
            continue
        taps = {"tap": row["tap_ratio"], "shift_degrees": row["phase_shift"]}
        add(row, f"transformer {row['name']}", BASE_MVA / row["s_nom"], kind="transformer", **taps)


def _snapshots(tables: GridTables, rows: dict[str, list[Record]], findings: Findings) -> ClimateYear:
    """The climate year of the snapshots and their series. Each snapshot is one hour."""
    start = UNDATED
    labels = [["now"], ["0"]]  # a series may list the snapshots by name or by number
    if path := find_table(tables.path, "snapshots", findings):
        tables.files.add(path)
        grid = read_headed(path, findings, header_first=True)
        cells = {
            header: list(map(str, column))
            for header, column in zip(grid.headers or (), grid.columns, strict=True)
        }
        stamps = cells.get("snapshot") or cells.get("name") or next(iter(cells.values()))
        if not stamps:
            raise refusal(path, "lists no snapshots")
        labels = [stamps, list(map(str, range(len(stamps))))]
        if all(re.fullmatch(r"\d{4}-\d\d-\d\d([ T]\d\d:00(:00)?)?", stamp) for stamp in stamps):
            try:
                times = np.array(stamps, dtype="datetime64[s]").astype("datetime64[h]")
            except ValueError as error:
                raise refusal(path, str(error)) from None
            start = times[0]
            if len(gaps := np.flatnonzero(np.diff(times).astype(int) != 1)):
                raise refusal(path, "snapshots must be consecutive hours", grid.rows[int(gaps[0]) + 1])
        else:
            findings.note(path, f"the snapshots are taken as consecutive hours from {UNDATED}:00")
        if set(cells.get("objective", ())) - {"1", "1.0"}:
            findings.note(path, "weightings are not read: each snapshot counts as one hour")
    year = ClimateYear(start, len(labels[0]), {})
    for stem in _SERIES:
        if path := find_table(tables.path, stem, findings):
            tables.files.add(path)
            index, columns = read_wide(path, findings, indexed=True)
            if index not in labels:
                findings.fault(path, f"its first column must list the {year.hours} snapshots, in order")
            known = {row["name"] for row in rows[stem.partition("-")[0]]}
            for stray in sorted(set(columns) - known)[:5]:
                findings.fault(path, unknown("name", stray, known), column=stray)
            year.profiles.update({f"{stem} {column}": values for column, values in columns.items()})
    tables.climate_years = {"snapshots": year}
    return year


def _note_unread(folder: Path, rows: dict[str, list[Record]], findings: Findings) -> None:
    """Note each file and flag that would make PyPSA solve another problem than this one."""
    for path in list_tables(folder):
        stem = table_stem(path)
        unread_series = "-" in stem and stem not in _SERIES and not _RESULTS.search(stem)
        if unread_series or stem in ("stores", "global_constraints", "shunt_impedances"):
            findings.note(path, "was not read")
    for table in rows.values():
        for flag in _NOT_READ:
            if any(row[flag] for row in table):
                findings.note(
                    table[0]["file"], f"`{flag}` is not read: sizes are fixed, and nothing is committed"
                )
