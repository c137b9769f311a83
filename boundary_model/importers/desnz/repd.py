"""The Renewable Energy Planning Database: a row for each planning application."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import polars as pl

from boundary_model.faults import Findings
from boundary_model.importers.common.choices import Choices, wrong
from boundary_model.importers.common.columns import labels, listed, only_file, open_schema, typed
from boundary_model.importers.common.imported import Imported
from boundary_model.importers.common.sites.placing import described, place
from boundary_model.importers.common.sites.points import read_points
from boundary_model.importers.common.sites.study_fleet import kind_of
from boundary_model.importers.common.sites.tracks import (
    RO_CLOSED,
    SITE_SETTINGS,
    first_year,
    fleet_tracks,
    of_known_kinds,
    without,
)
from boundary_model.tables import Column, ReadOptions, Schema

SETTINGS = (*SITE_SETTINGS, "status", "build_year")

_SCHEMA = Schema(
    (
        Column("ref_id", "text", ""),
        Column("site_name", "text", ""),
        Column("technology_type", "text", "", required=True),
        Column(
            "installed_capacity_mwelec", "number", "", "MW", minimum=0, aliases=("installed_capacity_mw",)
        ),
        Column("development_status_short", "text", "", required=True),
        Column("cfd_allocation_round", "text", ""),
        Column("country", "text", ""),
        Column("region", "text", ""),
        Column("x_coordinate", "number", ""),
        Column("y_coordinate", "number", ""),
        Column("operational", "date", ""),
    ),
    allow_extra=True,
)
_KINDS = (
    (r"wind onshore", "onshore"),
    (r"wind offshore", "offshore"),
    (r"solar photo", "solar"),
    (r"pumped", "pumped_storage"),
    (r"hydro$", "hydro"),
    (r"battery", "battery"),
    (r"liquid air", "liquid_air"),
    (r"compressed air", "compressed_air"),
    (r"biomass \(dedicated", "biomass"),
    (r"efw|landfill|digestion|advanced conversion", "waste"),
    (r"tidal|wave", "marine"),
    (r"geothermal|hot dry rocks", "geothermal"),
)
_OPERATIONAL = "Operational"


def convert(files: Sequence[Path], options: ReadOptions, choices: Choices, findings: Findings) -> Imported:
    """Tracks in which each site counts from its start. `details["sites"]` has the dates, as `operational`."""
    path, left_out, notes = only_file(files), list[str](), list[str]()
    grid = open_schema(path, options, findings, _SCHEMA)
    # The database writes NA for some of its blanks.
    cells = tuple(
        column.replace(["NA", "N/A"], None) if column.dtype == pl.String else column
        for column in grid.columns
    )
    table = typed(replace(grid, columns=cells), _SCHEMA, findings)
    on_grid = pl.col("x_coordinate").is_between(1, 1e6) & pl.col("y_coordinate").is_between(1, 1.4e6)
    sites = table.select(
        "ref_id",
        "operational",
        name=pl.coalesce("site_name", pl.format("Row {}", "row")),
        described_as="technology_type",
        kind=pl.Series([kind_of(text, _KINDS) for text in table["technology_type"]], dtype=pl.String),
        capacity_mw="installed_capacity_mwelec",
        status=labels(table["development_status_short"]),
        cfd_round="cfd_allocation_round",
        area=pl.coalesce(
            pl.when(pl.col("country").str.contains("(?i)ireland")).then("country"), "region", "country"
        ),
        x_m=pl.when(on_grid).then("x_coordinate"),
        y_m=pl.when(on_grid).then("y_coordinate"),
    )
    read = f"{path.name}: {sites.height:,} applications, {described(sites, 0)}"
    statuses = choices.some_of("status", [_OPERATIONAL, *sites["status"].unique().sort()]) or [_OPERATIONAL]
    status = pl.col("status").str.to_lowercase()
    unwanted = ~status.is_in([name.lower() for name in statuses])
    others = listed(sites.filter(unwanted)["status"].sort(), 20)
    sites = without(sites, unwanted, f"--set status=... does not name theirs: {others}", left_out)
    sites = without(
        sites, pl.col("area").str.contains("(?i)ireland"), "they are in Northern Ireland", left_out
    )
    sites = without(sites, pl.col("capacity_mw").fill_null(0) == 0, "they have no capacity", left_out)
    sites = of_known_kinds(sites.with_columns(future=status != _OPERATIONAL.lower()), Choices({}), left_out)
    sites = of_known_kinds(_with_support(_dated(sites, choices, notes), notes), choices, left_out)
    sites = place(sites, read_points(choices, findings), choices, left_out, notes)
    tables = fleet_tracks(sites, choices.file_name("name", "repd"), choices, left_out, notes)
    notes.append(
        "the database omits household solar and the smallest turbines, and gives no dates of closing"
    )
    return Imported(tables, (read,), tuple(left_out), {"sites": sites}, tuple(notes))


def _dated(sites: pl.DataFrame, choices: Choices, notes: list[str]) -> pl.DataFrame:
    build_year, future = choices.year("build_year"), pl.col("future")
    sites = sites.with_columns(year=pl.when(~future).then(first_year(pl.col("operational"))))
    latest = sites.select(pl.col("operational").filter(~future).max().dt.year()).item() or build_year
    if (sites["future"].any() and not build_year) or not latest:
        raise wrong(
            "build_year", "the database does not date sites that are not yet built; give their first year"
        )
    if (undated := sites.filter(~future, pl.col("year").is_null())).height:
        notes.append(f"operational but undated, so counted from {latest}: {described(undated, 3)}")
    return sites.with_columns(pl.col("year").fill_null(pl.when(future).then(build_year).otherwise(latest)))


def _with_support(sites: pl.DataFrame, notes: list[str]) -> pl.DataFrame:
    kind, cfd = pl.col("kind"), pl.col("cfd_round").str.contains(r"(?i)\d|contract").fill_null(False)
    early = ~pl.col("future") & (pl.col("operational").dt.year().fill_null(pl.col("year")) <= RO_CLOSED)
    support = pl.when(cfd).then(pl.lit("_cfd")).when(early).then(pl.lit("_ro")).otherwise(pl.lit("_merchant"))
    solar = pl.when(cfd).then(pl.lit("solar_cfd")).otherwise(pl.lit("solar_embedded"))
    wind = kind.is_in(["onshore", "offshore"])
    if sites.filter(wind).height:
        notes.append(
            f"wind with no CfD round is assumed to earn ROCs if built by {RO_CLOSED}, and else nothing"
        )
    return sites.with_columns(
        kind=pl.when(wind).then(kind + support).when(kind == "solar").then(solar).otherwise(kind)
    )
