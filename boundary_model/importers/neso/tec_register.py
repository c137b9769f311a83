"""NESO's register of Transmission Entry Capacity: what is connected, and what is contracted to be."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from boundary_model.faults import Findings
from boundary_model.importers.common.choices import Choices, wrong
from boundary_model.importers.common.columns import only_file, open_schema, total, typed
from boundary_model.importers.common.imported import Imported
from boundary_model.importers.common.sites.placing import described, place
from boundary_model.importers.common.sites.points import place_key, read_points
from boundary_model.importers.common.sites.study_fleet import family, kind_of, study_rows
from boundary_model.importers.common.sites.tracks import SITE_SETTINGS, fleet_tracks, of_known_kinds, without
from boundary_model.importers.neso.registers import (
    BUILT,
    COLUMNS,
    REGISTER_SETTINGS,
    base_year,
    effective_year,
    of_chosen_status,
)
from boundary_model.tables import Column, ReadOptions, Schema

SETTINGS = (*SITE_SETTINGS, *REGISTER_SETTINGS)

_SCHEMA = Schema(
    (
        *COLUMNS,
        Column("mw_connected", "number", "", "MW", required=True, minimum=0),
        Column(
            "MW Increase / Decrease", "number", "", "MW", required=True, aliases=("mw_increase_decrease",)
        ),
        Column("plant_type", "text", ""),
    ),
    allow_extra=True,
)
# A project of several types has one capacity. It goes to the first of these, which is usually the largest.
_KINDS = (
    (r"nuclear", "nuclear"),
    (r"ccgt", "ccgt"),
    (r"pump storage", "pumped_storage"),
    (r"wind offshore", "offshore_cfd"),
    (r"biomass", "biomass"),
    (r"coal", "coal"),
    (r"ocgt", "ocgt"),
    (r"\bchp", "gas_chp"),
    (r"wind onshore", "onshore_cfd"),
    (r"hydro\b", "hydro"),
    (r"tidal|wave", "marine"),
    (r"gas reciprocating", "gas_engine"),
    (r"oil &", "oil"),
    (r"waste|thermal", "waste"),
    (r"pv array", "solar_cfd"),
    (r"liquid air", "liquid_air"),
    (r"energy storage|battery", "battery"),
)


def convert(files: Sequence[Path], options: ReadOptions, choices: Choices, findings: Findings) -> Imported:
    """Tracks of connected and contracted capacity. `details["sites"]` has each step, with its zone."""
    path, left_out, notes = only_file(files), list[str](), list[str]()
    table = typed(open_schema(path, options, findings, _SCHEMA), _SCHEMA, findings)
    if choices.values.get("points") is None:
        how = "give a table of them, such as NESO's list of grid supply points, with --set points=FILE"
        raise wrong("points", f"the register places projects only by the names of substations; {how}")
    projects = table.with_columns(
        name="project_name", described_as="plant_type", kind=_kinds(table, choices, notes)
    )
    kept = ("name", "described_as", "kind", "mw_effective_from")
    common = {"connection": pl.col("connection_site"), "area": pl.col("host_to")}
    connected = projects.select(
        *kept,
        **common,
        capacity_mw="mw_connected",
        status=pl.lit(BUILT),
        future=False,
        year=base_year(choices),
    )
    changes = projects.select(
        *kept,
        **common,
        capacity_mw="MW Increase / Decrease",
        status="project_status",
        future=True,
        year=effective_year(choices),
    )
    sites = pl.concat([connected, changes], how="vertical_relaxed").filter(pl.col("capacity_mw") != 0)
    read = (
        f"{path.name}: {table.height:,} rows; {total(connected['capacity_mw']):,.0f} MW connected, "
        f"and {total(changes['capacity_mw']):,.0f} MW more contracted"
    )
    sites = of_chosen_status(sites, choices, left_out)
    sites = without(sites, pl.col("year").is_null(), "the change has no date", left_out, 5)
    sites = of_known_kinds(sites, choices, left_out)
    if (mixed := sites.filter(pl.col("described_as").str.contains(";"))).height:
        notes.append(f"of several plant types, and counted wholly as the main one: {described(mixed, 3)}")
    sites = place(sites, read_points(choices, findings), choices, left_out, notes)
    tables = fleet_tracks(sites, choices.file_name("name", "tec_register"), choices, left_out, notes)
    notes.append(
        f"what is connected counts from {base_year(choices)}; the rest from its contract, which may slip"
    )
    notes.append("the register says nothing of support, so wind and solar are given a CfD; see technologies")
    return Imported(tables, (read,), tuple(left_out), {"sites": sites}, tuple(notes))


def _kinds(table: pl.DataFrame, choices: Choices, notes: list[str]) -> pl.Series:
    """The register sometimes gives a station only the type of its extension, so the study is asked too."""
    stations = {place_key(row["plant"]): row["technology"] for row in study_rows(choices, "plants")}
    kinds = []
    for name, text, connected_mw in table["project_name", "plant_type", "mw_connected"].rows():
        kind, known = kind_of(text or "", _KINDS), stations.get(place_key(name), "")
        if (
            connected_mw
            and known in ("ccgt", "ccgt_chp", "nuclear_agr")
            and family(known) != family(kind or "")
        ):
            if kind is None or connected_mw >= 500:
                kind = known
                notes.append(f"{name} is listed as {text}, but was taken as {known}, as in the study")
        elif known == "nuclear_agr" and kind == "nuclear":
            kind = known
        kinds.append(kind)
    return pl.Series(kinds, dtype=pl.String)
