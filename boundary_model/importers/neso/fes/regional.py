"""FES by grid supply point: peak demand, or distributed solar, wind or storage, in MW for each year."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from boundary_model.faults import Findings, refusal
from boundary_model.importers.common.choices import Choices, wrong
from boundary_model.importers.common.columns import listed, open_table, read_each, total
from boundary_model.importers.common.imported import Imported
from boundary_model.importers.common.sites.points import Points, read_points
from boundary_model.importers.common.sites.study_fleet import study_rows
from boundary_model.importers.common.sites.tracks import fleet_tracks
from boundary_model.importers.neso.fes.tables import by_year, increments, refuse_repeats
from boundary_model.tables import ReadOptions, name_key

SETTINGS = ("name", "scenario", "points", "quantity", "technologies", "storage_hours")

_LABELS = {"gsp": "gridsupplypoints?|gsp(id)?"}
_QUANTITIES = {
    "demand": "demand",
    "solar": "solar_embedded",
    "wind": "onshore_merchant",
    "storage": "battery",
}


def convert(files: Sequence[Path], options: ReadOptions, choices: Choices, findings: Findings) -> Imported:
    """Tracks of the zones' sums. `details["points"]` has each point's figures and its zone."""
    if choices.values.get("points") is None:
        raise wrong("points", "the files give only the ids of grid supply points; give NESO's list of them")
    points, read, left_out, notes = read_points(choices, findings), list[str](), list[str](), list[str]()

    def read_file(path: Path) -> pl.DataFrame:
        named = [quantity for quantity in _QUANTITIES if quantity in name_key(path.name)]
        quantity = choices.one_of("quantity", _QUANTITIES) or (named[0] if len(named) == 1 else None)
        if quantity is None:
            raise refusal(
                path, f"its name does not say what it holds; give --set quantity=, as {listed(_QUANTITIES)}"
            )
        grid = open_table(path, options, findings, _LABELS["gsp"])
        rows = by_year(grid, _LABELS, "a FES table by grid supply point", findings)
        refuse_repeats(rows, grid, findings)
        zones = {ids: _zone(ids, points) for ids in rows["gsp"].unique()}
        rows = rows.with_columns(zone=pl.col("gsp").replace_strict(zones, return_dtype=pl.String))
        first = rows.filter(pl.col("year") == pl.min("year"))
        when = f"MW in {first['year'][0]}"
        read.append(
            f"{path.name}: {quantity} at {first.height:,} points, {total(first['value']):,.0f} {when}"
        )
        if (lost := first.filter(pl.col("zone").is_null())).height:
            size = f"{total(lost['value']):,.0f} {when}"
            left_out.append(f"{quantity} at {listed(lost['gsp'])}, {size}, because `points` lacks them")
        return rows.drop_nulls("zone").with_columns(kind=pl.lit(_QUANTITIES[quantity])).drop("row")

    rows = pl.concat(read_each(files, findings, read_file))
    name, tables = choices.file_name("name", "fes_regional"), dict[str, pl.DataFrame]()
    if rows.is_empty():
        raise wrong("points", "it has none of the files' grid supply points, under GSP ID or code")
    if (supply := rows.filter(pl.col("kind") != "demand")).height:
        tables |= fleet_tracks(increments(supply), name, choices, left_out, notes)
    if (demand := rows.filter(kind="demand")).height:
        shapes = {row["zone"]: row["profile"] for row in study_rows(choices, "demand")}
        peaks = demand.group_by("zone", "year").agg(peak_mw=pl.sum("value").round(3)).sort("zone", "year")
        profile = pl.Series([shapes.get(zone) for zone in peaks["zone"]], dtype=pl.String)
        tables[f"tracks/demand/{name}.csv"] = peaks.with_columns(profile=profile)
    return Imported(tables, tuple(read), tuple(left_out), {"points": rows}, tuple(notes))


def _zone(ids: str, points: Points) -> str | None:
    """Points that share a row are joined by `;`. An id begins with the four letters of its site."""
    keys = [name_key(part) for part in ids.split(";")]
    at_site = (
        zone for key in keys for code, zone in points.coded.items() if len(key) >= 4 and code[:4] == key[:4]
    )
    return next((points.coded[key] for key in keys if key in points.coded), None) or next(at_site, None)
