"""FES table ES2: capacity and demand in Europe's markets, for each of GB's pathways."""

import polars as pl

from boundary_model.faults import Findings, refusal
from boundary_model.importers.common.choices import Choices
from boundary_model.importers.common.columns import labels, listed
from boundary_model.importers.common.imported import Imported
from boundary_model.importers.common.markets import market_of
from boundary_model.importers.common.sites.study_fleet import kind_of, study_rows
from boundary_model.importers.common.sites.tracks import fleet_tracks
from boundary_model.importers.neso.fes.tables import (
    SUPPLY_KINDS,
    by_year,
    increments,
    pathways,
    refuse_repeats,
    track_name,
)
from boundary_model.tables.grid import Grid

_LABELS = {
    "country": "country",
    "pathway": "fes(pathway|scenario)alignment",
    "variable": "variable",
    "category": "category",
    "type": "type",
    "subtype": "subtype",
}
_CAPACITY, _DEMAND = "capacity (mw)", "demand (twh)"


def convert(grid: Grid, choices: Choices, findings: Findings) -> Imported:
    """Plain tables of every market, and tracks for those that are zones of the study."""
    left_out, notes = list[str](), list[str]()
    table = by_year(grid, _LABELS, "FES table ES2", findings)
    refuse_repeats(table, grid, findings)
    markets = {country: market_of(country, choices) or country for country in table["country"].unique()}
    zones = {
        country: choices.in_study("zone", code) or choices.in_study("zone", country)
        for country, code in markets.items()
    }
    # One row may serve several pathways.
    table = table.with_columns(pl.col("pathway").str.split(",")).explode("pathway").drop_nulls("value")
    table = table.with_columns(
        pl.lit(labels(table["pathway"])).replace("10YF", "Ten Year Forecast"),
        pl.col("variable").str.to_lowercase(),
        market=pl.col("country").replace_strict(markets),
        zone=pl.col("country").replace_strict(zones, return_dtype=pl.String),
    )
    if others := table.filter(~pl.col("variable").is_in([_CAPACITY, _DEMAND]))["variable"].to_list():
        left_out.append(f"{listed(others)}, because only capacity and demand are inputs")
    chosen = pathways(table, choices, left_out)
    if not chosen:
        raise refusal(grid.path, "there is no figure for any pathway")
    rows = pl.concat(chosen.values()).sort("pathway", "market", "subtype", "year", "value")
    tables = {
        "european_capacity.csv": rows.filter(variable=_CAPACITY)
        .group_by("pathway", "market", pl.col("subtype").alias("technology"), "year", maintain_order=True)
        .agg(capacity_mw=pl.sum("value")),
        "european_demand.csv": rows.filter(variable=_DEMAND).select(
            "pathway", "market", "year", annual_twh="value"
        ),
    }
    if any(zones.values()):
        for pathway, own in chosen.items():
            tables |= _tracks(
                own.drop_nulls("zone"), track_name(choices, pathway, "fes_europe"), choices, left_out, notes
            )
    else:
        notes.append(
            "no market is a zone of the study, so no track was made: foreign markets are prices in it"
        )
    years = rows["year"].sort()
    codes = listed(sorted(markets.values()), 30)
    read = f"{grid.path.name}: {codes}; {listed(chosen)}; {years[0]} to {years[-1]}"
    return Imported(tables, (read,), tuple(dict.fromkeys(left_out)), notes=tuple(dict.fromkeys(notes)))


def _tracks(
    rows: pl.DataFrame, name: str, choices: Choices, left_out: list[str], notes: list[str]
) -> dict[str, pl.DataFrame]:
    tables, supply = dict[str, pl.DataFrame](), rows.filter(variable=_CAPACITY)
    supply = supply.with_columns(
        kind=pl.Series([kind_of(text, SUPPLY_KINDS) for text in supply["subtype"]], dtype=pl.String)
    )
    if others := supply.filter(pl.col("kind").is_null())["subtype"].sort().to_list():
        left_out.append(f"from the tracks, {listed(others)}, because the model has no such plant")
    if supply["kind"].count():
        tables |= fleet_tracks(increments(supply.drop_nulls("kind")), name, choices, left_out, notes)
    if (demand := rows.filter(variable=_DEMAND)).height:
        shapes = {row["zone"]: row["profile"] for row in study_rows(choices, "demand")}
        profile = pl.Series([shapes.get(zone) for zone in demand["zone"]], dtype=pl.String)
        tables[f"tracks/demand/{name}.csv"] = demand.select(
            "zone", "year", annual_twh="value", profile=profile
        ).sort("zone", "year")
    return tables
