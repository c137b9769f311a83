"""FES table ED1: GB's annual and peak demand, shared among the zones as the study shares its own."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from boundary_model.faults import Findings, refusal
from boundary_model.importers.common.choices import Choices
from boundary_model.importers.common.columns import only_file, open_table
from boundary_model.importers.common.imported import Imported
from boundary_model.importers.common.sites.study_fleet import scenario_for, study_tracks
from boundary_model.importers.neso.fes.tables import (
    FES_SETTINGS,
    by_year,
    demand_shares,
    pathways,
    track_name,
)
from boundary_model.tables import ReadOptions

SETTINGS = FES_SETTINGS

_LABELS = {"item": "dataitem", "unit": "units?", "pathway": "pathway|scenario"}
_ANNUAL = "GBFES System Demand: Total"
_PEAK = "GBFES Peak Customer Demand: Total Consumption plus Losses"
_ELECTROLYSIS = "GBFES Customer Demand: Networked Electrolysis"
_TO_TWH, _TO_MW = {"gwh": 1e-3, "twh": 1.0}, {"gw": 1e3, "mw": 1.0}


def convert(files: Sequence[Path], options: ReadOptions, choices: Choices, findings: Findings) -> Imported:
    """A demand track for each pathway. `details["national"]` has GB's figures."""
    path, left_out = only_file(files), list[str]()
    grid = open_table(path, options, findings, "|".join(_LABELS.values()))
    table = by_year(grid, _LABELS, "FES table ED1", findings).drop_nulls("value")
    tables, national, read = {}, [], []
    for pathway, rows in pathways(table, choices, left_out).items():
        annual, peak = _item(rows, _ANNUAL, _TO_TWH, path), _item(rows, _PEAK, _TO_MW, path)
        years = sorted(annual.keys() & peak.keys())
        if not years:
            left_out.append(f"{pathway}, because no year of it has both '{_ANNUAL}' and '{_PEAK}'")
            continue
        flat = _item(rows, _ELECTROLYSIS, _TO_TWH, path)
        peak = {year: peak[year] + flat.get(year, 0) * 1e6 / 8760 for year in years}
        national += [(pathway, year, peak[year], annual[year]) for year in years]
        tables[f"tracks/demand/{track_name(choices, pathway)}.csv"] = _track(choices, pathway, peak, annual)
        ends = (
            f"{annual[year]:.1f} TWh and {peak[year]:,.0f} MW in {year}" for year in (years[0], years[-1])
        )
        read.append(f"{pathway}: {' to '.join(ends)}; shared as in '{scenario_for(choices, pathway).name}'")
    if not tables:
        raise refusal(path, f"no pathway has both the data items '{_ANNUAL}' and '{_PEAK}'")
    left_out.append("the other data items, because they are parts of these totals, or other fuels")
    notes = (
        "FES leaves electrolysis out of the peak; its mean load was added, as demand has one shape",
        "FES's years are fiscal, and each is taken as the calendar year in which it starts",
    )
    details = pl.DataFrame(national, schema=("pathway", "year", "peak_mw", "annual_twh"), orient="row")
    return Imported(tables, tuple(read), tuple(left_out), {"national": details}, notes)


def _item(rows: pl.DataFrame, item: str, factors: dict[str, float], path: Path) -> dict[int, float]:
    values: dict[int, float] = {}
    found = rows.filter(pl.col("item").str.to_lowercase() == item.lower())
    for year, value, unit, row in found["year", "value", "unit", "row"].rows():
        if unit.lower() not in factors:
            raise refusal(path, f"'{unit}' is not a unit of {item}", row, "Unit")
        if year in values or value < 0:
            raise refusal(path, f"{item} is {'negative' if value < 0 else 'given twice'}", row, str(year))
        values[year] = value * factors[unit.lower()]
    return values


def _track(choices: Choices, pathway: str, peak: dict[int, float], annual: dict[int, float]) -> pl.DataFrame:
    of_peak, of_energy = (
        demand_shares(choices, pathway, list(peak), name) for name in ("peak_mw", "annual_twh")
    )
    profiles = {
        row["zone"]: row["profile"] for track in study_tracks(choices, "demand", pathway) for row in track
    }
    rows = [
        (
            zone,
            year,
            round(peak[year] * share, 3),
            round(annual[year] * of_energy[year][zone], 6),
            profiles[zone],
        )
        for year in peak
        for zone, share in of_peak[year].items()
    ]
    schema = ("zone", "year", "peak_mw", "annual_twh", "profile")
    return pl.DataFrame(rows, schema=schema, orient="row", infer_schema_length=None).sort("zone", "year")
