"""NESO's interconnector register: each link's capacity, stage by stage."""

import re
from collections.abc import Sequence
from pathlib import Path

import polars as pl

from boundary_model.faults import Findings, refusal
from boundary_model.importers.common.choices import Choices
from boundary_model.importers.common.columns import listed, only_file, open_schema, typed
from boundary_model.importers.common.imported import Imported
from boundary_model.importers.common.sites.gb_places import LINKS
from boundary_model.importers.common.sites.placing import chosen_zones
from boundary_model.importers.common.sites.points import plain, read_points
from boundary_model.importers.common.sites.study_fleet import study_rows
from boundary_model.importers.common.sites.tracks import without
from boundary_model.importers.neso.registers import (
    BUILT,
    COLUMNS,
    REGISTER_SETTINGS,
    base_year,
    effective_year,
    of_chosen_status,
)
from boundary_model.tables import Column, ReadOptions, Schema, name_key

SETTINGS = ("name", "scenario", "points", "zones", "markets", *REGISTER_SETTINGS)
LOSS = 0.03  # assumed, for a link that the study does not have

_SCHEMA = Schema(
    (
        *COLUMNS,
        *(
            Column(f"mw_{way}_{part}", "number", "", "MW", required=True, minimum=0)
            for way in ("import", "export")
            for part in ("current", "total")
        ),
    ),
    allow_extra=True,
)


def convert(files: Sequence[Path], options: ReadOptions, choices: Choices, findings: Findings) -> Imported:
    """An interconnector track. `details["links"]` has the register's rows that were used."""
    path, left_out, notes = only_file(files), list[str](), list[str]()
    table = typed(open_schema(path, options, findings, _SCHEMA), _SCHEMA, findings)
    read = f"{path.name}: {table.height} rows of {table['project_name'].n_unique()} projects"
    added_mw = pl.col("mw_import_total") - pl.col("mw_import_current")
    table = table.sort("project_name", "stage", "mw_effective_from").with_columns(name="project_name")
    current = table.filter(pl.col("name").is_first_distinct()).with_columns(
        import_mw="mw_import_current",
        export_mw="mw_export_current",
        capacity_mw="mw_import_current",
        status=pl.lit(BUILT),
        year=base_year(choices),
    )
    changed = (added_mw != 0) | (pl.col("mw_export_total") != pl.col("mw_export_current"))
    stages = table.filter(changed).with_columns(
        import_mw="mw_import_total",
        export_mw="mw_export_total",
        capacity_mw=added_mw,
        status="project_status",
        year=effective_year(choices),
    )
    links = pl.concat(
        [current.filter(pl.col("import_mw") + pl.col("export_mw") > 0), stages], how="vertical_relaxed"
    )
    links = of_chosen_status(links, choices, left_out)
    links = without(links, pl.col("year").is_null(), "the change has no date", left_out, 12)
    links = links.hstack(_ends(links, table, choices, findings))
    for end in ("market", "zone"):
        why = f"their {end} is not known; --set '{end}s={{PROJECT: {end.upper()}}}' gives it"
        links = without(links, pl.col(end).is_null(), why, left_out, 12)
    if links.is_empty():
        raise refusal(path, f"no link is left to import. Left out: {'; '.join(left_out)}")
    if assumed := links.filter(pl.col("loss").is_null())["interconnector"].to_list():
        notes.append(f"a loss of {LOSS:.0%} is assumed for {listed(assumed)}; the others have the study's")
    notes.append(
        f"what is connected counts from {base_year(choices)}; the rest from its contract, which may slip"
    )
    notes.append("capacities are those contracted, which can be above what the cable carries")
    track = links.unique(["interconnector", "year"], keep="last").sort("interconnector", "year")
    track = track.select(
        "interconnector", "zone", "market", "year", "import_mw", "export_mw", pl.col("loss").fill_null(LOSS)
    )
    name = f"tracks/interconnectors/{choices.file_name('name', 'register')}.csv"
    return Imported({name: track}, (read,), tuple(left_out), {"links": links}, tuple(notes))


def _ends(links: pl.DataFrame, table: pl.DataFrame, choices: Choices, findings: Findings) -> pl.DataFrame:
    """Each row's usual name, market, zone and loss: as chosen, as in the study, or as is commonly known."""
    zones = chosen_zones(choices, pl.concat([table["name"], table["connection_site"]]))
    markets, points = choices.mapping("markets"), read_points(choices, findings)
    in_study = {name_key(row["interconnector"]): row for row in study_rows(choices, "interconnectors")}
    ends = []
    for project, site in links.select("name", pl.col("connection_site").fill_null("")).rows():
        facts = (facts for words, facts in LINKS.items() if re.search(rf"\b({words})\b", plain(project)))
        name, market, zone = next(facts, (project, None, ""))
        own = in_study.get(name_key(name), {"zone": None, "market": market, "loss": None})
        chosen = zones.get(name_key(project)) or zones.get(name_key(site))
        found = chosen or own["zone"] or choices.in_study("zone", zone) or points.by_name(site)
        ends.append((name, markets.get(name_key(project), own["market"]), found, own["loss"]))
    schema = pl.Schema(
        {"interconnector": pl.String, "market": pl.String, "zone": pl.String, "loss": pl.Float64}
    )
    return pl.DataFrame(ends, schema=schema, orient="row")
