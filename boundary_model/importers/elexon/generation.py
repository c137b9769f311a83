"""Metered generation by fuel and flow by link, as outturn: Elexon's FUELHH, and series laid out like it."""

import re
from collections.abc import Sequence
from pathlib import Path

import polars as pl

from boundary_model.faults import Findings, refusal
from boundary_model.importers.common.choices import Choices
from boundary_model.importers.common.columns import (
    find_column,
    listed,
    open_table,
    read_each,
    require_values,
    total,
)
from boundary_model.importers.common.hourly import (
    PERIOD_SETTINGS,
    TIME_HEADERS,
    by_hour,
    gaps_note,
    in_period,
    joined,
    row_times,
    span,
)
from boundary_model.importers.common.imported import Imported
from boundary_model.tables import ReadOptions
from boundary_model.tables.files import named_columns
from boundary_model.tables.grid import Grid
from boundary_model.tables.headers import header_key
from boundary_model.tables.numbers import parse_numbers

SETTINGS = PERIOD_SETTINGS

_ELEXON = {
    **{fuel: fuel for fuel in ("biomass", "ccgt", "coal", "nuclear", "ocgt", "oil", "other", "wind")},
    "npshyd": "hydro",
    "ps": "pumped_storage",
    "intfr": "IFA",
    "intifa2": "IFA2",
    "intelec": "ElecLink",
    "intned": "BritNed",
    "intnem": "Nemo Link",
    "intnsl": "North Sea Link",
    "intvkl": "Viking Link",
    "intirl": "Moyle",
    "intew": "East West",
    "intgrnl": "Greenlink",
    "embeddedwind": "embedded_wind",
    "embeddedsolar": "embedded_solar",
}
# Drax's Electric Insights, in GW. Its other columns are sums or parts of these.
_INSIGHTS = {
    **{fuel: fuel for fuel in ("nuclear", "biomass", "coal", "gas", "hydro", "wind", "solar")},
    "pumpedstorage": "pumped_storage",
    "belgian": "Nemo Link",
    "dutch": "BritNed",
    "french": "French links",
    "irish": "Irish links",
}
_DETAILS = {
    "indo": "national_demand_mw",
    "itsdo": "transmission_demand_mw",
    "embeddedwindcapacity": "embedded_wind_capacity_mw",
    "embeddedsolarcapacity": "embedded_solar_capacity_mw",
}


def convert(files: Sequence[Path], options: ReadOptions, choices: Choices, findings: Findings) -> Imported:
    """`generation.csv`. `details["hourly"]` also has demand and embedded capacity, where the files do."""
    left_out: list[str] = []
    frames = read_each(files, findings, lambda path: _read_file(path, options, findings, left_out))
    hourly = in_period(joined(frames, files, findings), choices, left_out)
    aside = [name for name in _DETAILS.values() if name in hourly.columns]
    empty = [column.name for column in hourly.drop(aside) if column.null_count() == hourly.height]
    for names, why in ((aside, "they are not generation"), (empty, "they are blank throughout")):
        if names:
            left_out.append(f"{listed(names)}, because {why}")
    table = hourly.drop(*aside, *empty)
    read = [
        f"{path.name}: {frame.height:,} hours, {span(frame)}. TWh: "
        + ", ".join(
            f"{part.name} {total(part) / 1e6:.1f}" for part in frame if part.name in table.columns[1:]
        )
        for path, frame in zip(files, frames, strict=True)
    ]
    notes = gaps_note(table)
    if "wind" in table.columns:
        notes.append("metered wind is after curtailment, so it is not the wind that was available")
    return Imported({"generation.csv": table}, tuple(read), tuple(left_out), {"hourly": hourly}, tuple(notes))


def _read_file(path: Path, options: ReadOptions, findings: Findings, left_out: list[str]) -> pl.DataFrame:
    grid = open_table(path, options, findings, "|".join((TIME_HEADERS, "fueltype", *_ELEXON)))
    fuel = find_column(grid, "fueltype")
    values = _wide(grid, findings, left_out) if fuel is None else _long(grid, fuel, findings)
    return by_hour(values, path, findings)


def _wide(grid: Grid, findings: Findings, left_out: list[str]) -> pl.DataFrame:
    in_gw = find_column(grid, "localdatetime") is not None and find_column(grid, "dutch") is not None
    known = _INSIGHTS if in_gw else _ELEXON | _DETAILS
    names, unused = dict[int, str](), []
    for index, header in named_columns(grid, findings).items():
        key = header_key(header).removesuffix("mw")
        # A link that opens later will have a code like the others'.
        name = known.get(key) or (key.upper() if re.fullmatch("int[a-z0-9]{2,4}", key) else None)
        if name in names.values():
            findings.fault(grid.path, "this column is given twice", column=header)
        elif name:
            names[index] = name
        elif not re.fullmatch(TIME_HEADERS, key):
            unused.append(header)
    if not set(names.values()) - set(_DETAILS.values()):
        raise refusal(grid.path, "this is not generation by fuel: no column is a fuel, such as CCGT or WIND")
    if unused:
        left_out.append(f"{grid.path.name}: {listed(unused, 20)}, because each is no single fuel or link")
    if in_gw:
        findings.note(grid.path, "this is the layout of Electric Insights, so GW were converted to MW")
    numbers = parse_numbers(grid, names, findings)
    columns = [(numbers[index] * (1000 if in_gw else 1)).alias(name) for index, name in names.items()]
    return pl.DataFrame([row_times(grid, findings), *columns])


def _long(grid: Grid, fuel: int, findings: Findings) -> pl.DataFrame:
    output = find_column(grid, "generation(mw)?")
    if output is None:
        raise refusal(grid.path, "the column Generation is missing beside Fuel Type")
    require_values(grid, (fuel,), findings)
    codes = grid.columns[fuel].cast(pl.String)
    mw, times = parse_numbers(grid, [output], findings)[output], row_times(grid, findings, codes)
    names = codes.replace_strict(
        {code: _ELEXON.get(header_key(code), code.upper()) for code in codes.unique()}
    )
    rows = pl.DataFrame({"time": times, "fuel": names, "mw": mw})
    return rows.pivot("fuel", index="time", values="mw", aggregate_function="mean")
