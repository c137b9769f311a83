"""The Renewable Energy Planning Database: a row for each planning application."""

from dataclasses import replace
from pathlib import Path

import polars as pl
from pydantic import Field

from boundary_model.importers.common.columns import typed
from boundary_model.importers.common.import_job import Imported, ImportJob
from boundary_model.importers.common.settings import Year, bad_setting
from boundary_model.importers.common.sites.placing import place
from boundary_model.importers.common.sites.selection import (
    StatusSettings,
    described,
    of_chosen_status,
    of_known_kinds,
    without,
)
from boundary_model.importers.common.sites.study_fleet import kinds_of
from boundary_model.importers.common.sites.tracks import RO_CLOSED, PlantListSettings, first_year, site_tracks
from boundary_model.tables import Column, Schema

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


class RepdSettings(StatusSettings, PlantListSettings):
    """The settings of `repd`."""

    build_year: Year | None = Field(None, description="The first year of the sites that are not yet built.")


def convert(job: ImportJob[RepdSettings]) -> Imported:
    """Tracks in which each site counts from its start. `details["sites"]` has the dates, as `operational`."""
    sites = of_chosen_status(job, _read_file(job, job.only_file), [_OPERATIONAL])
    sites = without(job, sites, pl.col("area").str.contains("(?i)ireland"), "they are in Northern Ireland")
    sites = without(job, sites, pl.col("capacity_mw").fill_null(0) == 0, "they have no capacity")
    sites = _dated(job, of_known_kinds(job, sites))
    # `only` may name a kind with its subsidy, which is not known until the site has its date.
    sites = place(job, of_known_kinds(job, _with_subsidy(sites, job.notes), job.settings.only))
    tables = site_tracks(job, sites, "repd")
    job.notes.append(
        "the database omits household solar and the smallest turbines, and gives no dates of closing"
    )
    return job.result(tables, sites=sites)


def _read_file(job: ImportJob, path: Path) -> pl.DataFrame:
    """Every application, as a site."""
    grid = job.open(path, _SCHEMA)
    # The database writes NA for some of its blanks.
    cells = (cell.replace(["NA", "N/A"], None) if cell.dtype == pl.String else cell for cell in grid.columns)
    table = typed(replace(grid, columns=tuple(cells)), _SCHEMA)
    on_grid = pl.col("x_coordinate").is_between(1, 1e6) & pl.col("y_coordinate").is_between(1, 1.4e6)
    in_ireland = pl.col("country").str.contains("(?i)ireland")
    sites = table.select(
        "ref_id",
        "operational",
        name=pl.coalesce("site_name", pl.format("Row {}", "row")),
        described_as="technology_type",
        kind=kinds_of(table["technology_type"], _KINDS),
        capacity_mw="installed_capacity_mwelec",
        status="development_status_short",
        cfd_round="cfd_allocation_round",
        area=pl.coalesce(pl.when(in_ireland).then("country"), "region", "country"),
        x_m=pl.when(on_grid).then("x_coordinate"),
        y_m=pl.when(on_grid).then("y_coordinate"),
    )
    job.read.append(f"{path.name}: {sites.height:,} applications, {described(sites, 0)}")
    return sites


def _dated(job: ImportJob[RepdSettings], sites: pl.DataFrame) -> pl.DataFrame:
    """The sites with `future`, for those not yet built, and the `year` from which each counts."""
    build_year = job.settings.build_year
    future = pl.col("status").str.to_lowercase() != _OPERATIONAL.lower()
    sites = sites.with_columns(future=future, year=pl.when(~future).then(first_year(pl.col("operational"))))
    latest = sites.select(pl.col("operational").filter(~future).max().dt.year()).item() or build_year
    if (sites["future"].any() and not build_year) or not latest:
        raise bad_setting(
            "build_year", "the database does not date sites that are not yet built; give their first year"
        )
    if (undated := sites.filter(~future, pl.col("year").is_null())).height:
        job.notes.append(f"operational but undated, so counted from {latest}: {described(undated, 3)}")
    return sites.with_columns(pl.col("year").fill_null(pl.when(future).then(build_year).otherwise(latest)))


def _with_subsidy(sites: pl.DataFrame, notes: list[str]) -> pl.DataFrame:
    """The sites with each kind of wind and solar saying which subsidy it earns."""
    kind = pl.col("kind")
    cfd = pl.col("cfd_round").str.contains(r"(?i)\d|contract").fill_null(False)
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
