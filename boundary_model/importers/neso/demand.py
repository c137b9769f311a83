"""NESO's historic demand data: a row for each settlement period, in MW.

    demand = ND + EMBEDDED_WIND_GENERATION + EMBEDDED_SOLAR_GENERATION

National Demand (ND) is net of wind and solar on the distribution networks. A study has those as
plants, so their output is added back.
"""

from collections.abc import Sequence
from datetime import timedelta
from itertools import pairwise
from pathlib import Path

import polars as pl

from boundary_model.faults import Findings, refusal
from boundary_model.importers.common.choices import Choices
from boundary_model.importers.common.columns import read_each, require_values
from boundary_model.importers.common.imported import Imported
from boundary_model.tables import ReadOptions
from boundary_model.tables.files import named_columns, read_headed
from boundary_model.tables.grid import Grid
from boundary_model.tables.headers import header_key
from boundary_model.tables.hours import hourly_means
from boundary_model.tables.numbers import parse_numbers
from boundary_model.tables.times import PERIOD_SECONDS, parse_settlement

SETTINGS: tuple[str, ...] = ()

_PARTS = {
    "ND": "national_demand_mw",
    "EMBEDDED_WIND_GENERATION": "embedded_wind_mw",
    "EMBEDDED_SOLAR_GENERATION": "embedded_solar_mw",
}
_REQUIRED = ("SETTLEMENT_DATE", "SETTLEMENT_PERIOD", *_PARTS)
_DETAILS = {
    "TSD": "transmission_demand_mw",
    "ENGLAND_WALES_DEMAND": "england_wales_demand_mw",
    "EMBEDDED_WIND_CAPACITY": "embedded_wind_capacity_mw",
    "EMBEDDED_SOLAR_CAPACITY": "embedded_solar_capacity_mw",
    "NON_BM_STOR": "non_bm_stor_mw",
    "PUMP_STORAGE_PUMPING": "pumping_mw",
    "SCOTTISH_TRANSFER": "scottish_transfer_mw",
    "FRENCH_FLOW": "ifa_flow_mw",  # IFA's name while it was the only link to France
}
_INDICATOR = "FORECAST_ACTUAL_INDICATOR"
_KNOWN = {
    header_key(name) + unit: name for name in (*_REQUIRED, *_DETAILS, _INDICATOR) for unit in ("", "mw")
}


def convert(files: Sequence[Path], options: ReadOptions, choices: Choices, findings: Findings) -> Imported:
    """`demand.csv`, and in `details["hourly"]` the parts of demand and the links' flows into GB."""
    left_out: list[str] = []
    frames = read_each(files, findings, lambda path: _read_file(path, options, findings, left_out))
    years = sorted(zip(files, frames, strict=True), key=lambda year: year[1]["time"][0])
    _check_joins(years, findings)
    findings.raise_faults()
    hourly = pl.concat([frame for _, frame in years], how="diagonal")
    return Imported(
        tables={"demand.csv": hourly.select("time", demand=pl.sum_horizontal(*_PARTS.values()))},
        read=tuple(_summary(path, frame) for path, frame in years),
        left_out=tuple(left_out),
        details={"hourly": hourly},
    )


def _read_file(path: Path, options: ReadOptions, findings: Findings, left_out: list[str]) -> pl.DataFrame:
    found = Findings(notes=findings.notes)
    grid = read_headed(path, found, options, lambda cell: header_key(cell) in _KNOWN)
    columns = _columns(grid, found)
    if _INDICATOR in columns:
        forecast = grid.columns[columns[_INDICATOR]].cast(pl.String).str.to_uppercase().eq_missing("F")
        if forecast.any():
            left_out.append(f"{path.name}: {forecast.sum():,} periods marked F, because they are forecasts")
        grid = grid.filter(~forecast)
    if not grid.height:
        raise refusal(path, "there are no rows of outturn under the header")
    date, period = (columns[name] for name in _REQUIRED[:2])
    require_values(grid, (columns[name] for name in _REQUIRED), found)
    times = parse_settlement(grid, date, period, found)
    values = _values(grid, columns, found, left_out)
    found.raise_faults()

    whole = times != times.max()
    if grid.height > 1 and times.filter(~whole)[0].minute == 0:
        left_out.append(f"{path.name}: the last period, because the rest of its hour is not in the file")
        grid, times, values = grid.filter(whole), times.filter(whole), values.filter(whole)
    hourly = hourly_means(grid, date, times, values, found, step_seconds=PERIOD_SECONDS)
    found.raise_faults()
    assert hourly is not None
    return hourly


def _columns(grid: Grid, findings: Findings) -> dict[str, int]:
    """Positions by NESO's name for the column."""
    keys = {header_key(header) for header in grid.headers or ()}
    present = {_KNOWN[key] for key in keys & _KNOWN.keys()}
    if missing := [name for name in _REQUIRED if name not in present]:
        raise refusal(grid.path, f"this is not NESO's historic demand data: it lacks {', '.join(missing)}")
    columns: dict[str, int] = {}
    for index, header in named_columns(grid, findings).items():
        name = _KNOWN.get(header_key(header), header.upper().replace(" ", "_"))
        if columns.setdefault(name, index) != index:
            findings.fault(grid.path, "this column is given twice", column=header)
    return columns


def _values(grid: Grid, columns: dict[str, int], findings: Findings, left_out: list[str]) -> pl.DataFrame:
    parts = parse_numbers(grid, [columns[name] for name in _PARTS], findings)
    # NESO writes 0 for a period that it has not yet filled in.
    unfilled = (parts[columns["ND"]] <= 0).arg_true()
    grid.report(findings, columns["ND"], unfilled, lambda _: "National Demand must be above 0")
    values = {ours: parts[columns[theirs]] for theirs, ours in _PARTS.items()}

    flows = {name: f"{name.lower()}_mw" for name in columns if name.endswith("_FLOW") and "I014" not in name}
    others = {name: ours for name, ours in (flows | _DETAILS).items() if name in columns}
    # These do not enter demand, so a bad cell in them is null and stops nothing.
    aside = Findings()
    numbers = parse_numbers(grid, [columns[name] for name in others], aside)
    for column in dict.fromkeys(fault.column for fault in aside.faults):
        left_out.append(f"{grid.path.name}: cells of {column} that are not numbers; demand does not use them")
    values |= {ours: numbers[columns[name]] for name, ours in others.items()}

    unused = [name for name in columns if name not in (*_REQUIRED, _INDICATOR)]
    if unused:
        left_out.append(f"{grid.path.name}: {', '.join(unused)}, because demand does not use them")
    return pl.DataFrame(values)


def _check_joins(years: list[tuple[Path, pl.DataFrame]], findings: Findings) -> None:
    for (before, earlier), (path, later) in pairwise(years):
        end, start = earlier["time"][-1] + timedelta(hours=1), later["time"][0]
        if start != end:
            problem = "a gap" if start > end else "an overlap"
            message = (
                f"{problem}: it starts at {start:%Y-%m-%d %H:%M} UTC, and {before.name} ends at "
                f"{end:%Y-%m-%d %H:%M} UTC; import each into a folder of its own"
            )
            findings.fault(path, message)


def _summary(path: Path, hourly: pl.DataFrame) -> str:
    national, wind, solar = (float(hourly[name].sum()) / 1e6 for name in _PARTS.values())
    peak = hourly.select(pl.sum_horizontal(*_PARTS.values()).max()).item()
    return (
        f"{path.name}: {hourly.height:,} hours, {hourly['time'][0]:%Y-%m-%d %H:%M} to "
        f"{hourly['time'][-1]:%Y-%m-%d %H:%M} UTC. National Demand {national:.1f} + embedded wind {wind:.1f} "
        f"+ embedded solar {solar:.1f} = {national + wind + solar:.1f} TWh; highest hour {peak:,.0f} MW"
    )
