"""What the tables of the Future Energy Scenarios share: a column for each year, and pathways."""

import re
from collections.abc import Iterable, Mapping

import polars as pl
from pydantic import Field

from boundary_model.faults import refusal
from boundary_model.importers.common.columns import columns_by_key, labels, listed, numbers_by_key
from boundary_model.importers.common.import_job import ImportJob
from boundary_model.importers.common.settings import Keywords, MarketSettings, ScenarioSettings, chosen_from
from boundary_model.importers.common.sites.study_fleet import FleetSettings, scenario_for, study_tracks
from boundary_model.importers.common.sites.tracks import fleet_tracks
from boundary_model.study.tracks import rows_in_force
from boundary_model.tables import name_key
from boundary_model.tables.grid import CellGrid

# Tried in order on a SubType of ES1 or ES2.
SUPPLY_KINDS = (
    (r"ccs biomass|biomass ccs", "biomass_ccs"),
    (r"ccs gas", "gas_ccs"),
    (r"ccgt chp", "ccgt_chp"),
    (r"ccgt|fossil gas", "ccgt"),
    (r"ocgt", "ocgt"),
    (r"gas reciprocating", "gas_engine"),
    (r"gas chp", "gas_chp"),
    (r"diesel|\boil", "oil"),
    (r"coal", "coal"),
    (r"hydrogen (peaking|chp)", "hydrogen_peaker"),
    (r"hydrogen", "hydrogen"),
    (r"nuclear", "nuclear"),
    (r"biomass", "biomass"),
    (r"waste", "waste"),
    (r"pumped", "pumped_storage"),
    (r"hydro", "hydro"),
    (r"marine", "marine"),
    (r"geothermal", "geothermal"),
    (r"offshore", "offshore"),
    (r"onshore", "onshore"),
    (r"solar", "solar"),
    (r"battery", "battery"),
    (r"liquid air", "liquid_air"),
    (r"compressed air", "compressed_air"),
)


class FesSettings(ScenarioSettings):
    """The settings of a FES table that has pathways."""

    pathway: Keywords = Field((), description="The pathways to import. Unless given, all.")

    def pathway_track(self, pathway: str, default: str = "fes") -> str:
        """The name of a pathway's tracks, as `fes_falling_behind`."""
        return "_".join([self.name or default, *re.findall("[a-z0-9]+", name_key(pathway))])


class FesSupplySettings(MarketSettings, FleetSettings, FesSettings):
    """The settings of `fes-supply`."""


def by_year(grid: CellGrid, headers: Mapping[str, str], what: str) -> pl.DataFrame:
    """A row for each cell of a year: the labels, whose headers fit those patterns, `year` and `value`."""

    def year_of(header: str) -> int | None:
        match = re.fullmatch(r"(20\d\d)(\.0)?( ?\(mw\))?", name_key(header))
        return int(match[1]) if match else None

    found = {name: grid.find(pattern) for name, pattern in headers.items()}
    years = columns_by_key(grid, year_of, "this year")
    if lacking := [name for name, index in found.items() if index is None] + ["years"] * (not years):
        raise refusal(grid.path, f"this is not {what}: it lacks the columns for {listed(lacking)}")
    values = numbers_by_key(grid, years)
    grid.findings.raise_faults()
    texts = {name: labels(grid.columns[at]).fill_null("") for name, at in found.items() if at is not None}
    rows = pl.DataFrame({**texts, "row": grid.rows})
    return pl.concat(rows.with_columns(year=pl.lit(year, pl.Int64), value=values[year]) for year in years)


def refuse_repeats(table: pl.DataFrame, grid: CellGrid) -> None:
    """Raise InputError for rows with the same labels, which would count twice when rows are added up."""
    rows = table.drop("year", "value").unique(maintain_order=True)
    for row in rows.filter(~pl.struct(pl.exclude("row")).is_first_distinct())["row"][:20]:
        grid.fault("duplicate: an earlier row has the same labels", row)
    grid.findings.raise_faults()


def pooled_tracks(job: ImportJob[FleetSettings], levels: pl.DataFrame, name: str) -> dict[str, pl.DataFrame]:
    """Tracks of pooled plants and stores, from the `value` in MW of each kind in each zone and year."""
    sums = levels.group_by("kind", "zone", "year").agg(pl.sum("value")).sort("kind", "zone", "year")
    added_mw = (pl.col("value") - pl.col("value").shift(fill_value=0)).over("kind", "zone")
    unnamed = pl.lit(None, pl.String)
    return fleet_tracks(
        job, sums.with_columns(capacity_mw=added_mw, name=unnamed, label=unnamed, future=False), name
    )


def pathways(job: ImportJob[FesSettings], table: pl.DataFrame) -> dict[str, pl.DataFrame]:
    """The rows of each chosen pathway, or of all."""
    names = {name_key(name): name for name in table["pathway"].unique().sort() if name}.values()
    chosen = chosen_from(names, "pathway", job.settings.pathway) or list(names)
    job.leave_out((name for name in names if name not in chosen), "--set pathway=... does not name them")
    return {name: table.filter(pl.col("pathway").str.to_lowercase() == name.lower()) for name in chosen}


def report_pathway(job: ImportJob[FesSettings], pathway: str, figures: Mapping[int, str]) -> None:
    """Report a pathway's figures of its first and last years, and the scenario that shares them out."""
    ends = " to ".join(f"{figures[year]} in {year}" for year in (min(figures), max(figures)))
    job.read.append(f"{pathway}: {ends}; shared as in '{scenario_for(job, pathway).name}'")


def demand_shares(
    job: ImportJob[FesSettings], pathway: str, years: Iterable[int], column: str
) -> dict[int, dict[str, float]]:
    """Each zone's share of the study's `peak_mw` or `annual_twh`. Earlier years take the study's first."""
    layers = study_tracks(job, "demand", pathway)
    first = min((row["year"] for track in layers for row in track), default=0)
    shares = {}
    for year in years:
        rows = [standing.row for standing in rows_in_force(max(year, first), layers)]
        names = (column, "peak_mw", "annual_twh")
        name = next((name for name in names if all(row[name] is not None for row in rows)), None)
        whole = sum(row[name] for row in rows) if name else 0
        if not name or not whole:
            problem = f"the scenario '{scenario_for(job, pathway).name}' cannot share a national figure"
            how = "its demand track must give every zone a peak_mw, or every zone an annual_twh"
            raise refusal("import", f"{problem} among zones: {how}")
        shares[year] = {row["zone"]: row[name] / whole for row in rows}
    return shares
