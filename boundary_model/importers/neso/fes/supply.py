"""FES table ES1: GB's capacity by technology, shared among the zones as the study shares its own."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import polars as pl

from boundary_model.faults import Findings, refusal
from boundary_model.importers.common.choices import Choices
from boundary_model.importers.common.columns import find_column, listed, only_file, open_table, total
from boundary_model.importers.common.imported import Imported
from boundary_model.importers.common.sites.study_fleet import (
    STORES,
    WEATHER_DRIVEN,
    WeatherProfiles,
    family,
    kind_of,
    scenario_for,
    study_tracks,
    technology_for,
)
from boundary_model.importers.common.sites.tracks import storage_hours
from boundary_model.importers.neso.fes import europe
from boundary_model.importers.neso.fes.tables import (
    FES_SETTINGS,
    SUPPLY_KINDS,
    by_year,
    demand_shares,
    pathways,
    refuse_repeats,
    track_name,
)
from boundary_model.study.rows import Row
from boundary_model.study.tracks import standing_in
from boundary_model.tables import ReadOptions, name_key

SETTINGS = (*FES_SETTINGS, "technologies", "storage_hours", "markets")

_LABELS = {
    "connection": "connection",
    "pathway": "pathway|scenario",
    "variable": "variable",
    "type": "type",
    "subtype": "subtype",
}
_POWER, _ENERGY = "capacity (mw)", "storage capacity (gwh)"
# Where an asset is and what it is like: zone, technology and profile.
_Place = tuple[str, str, str | None]


def convert(files: Sequence[Path], options: ReadOptions, choices: Choices, findings: Findings) -> Imported:
    """Tracks of plants and stores for each pathway. `details["national"]` has every figure of the table."""
    path, left_out, notes = only_file(files), list[str](), list[str]()
    grid = open_table(path, options, findings, "|".join((*_LABELS.values(), "country")))
    if find_column(grid, "country") is not None:
        return europe.convert(grid, choices, findings)
    national = by_year(grid, _LABELS, "FES table ES1", findings)
    variable = pl.col("variable").str.to_lowercase()
    table = national.filter(variable.is_in([_POWER, _ENERGY]))
    if table.drop_nulls("value").is_empty():
        raise refusal(path, "no row has the variable Capacity (MW)")
    for row, year in table.filter(pl.col("value") < 0)["row", "year"].rows()[:20]:
        findings.fault(path, "a capacity must not be negative", row, str(year))
    refuse_repeats(table, grid, findings)
    if others := national.filter(~variable.is_in([_POWER, _ENERGY]))["variable"].sort().to_list():
        left_out.append(f"{listed(others, 20)}, because they are results, which the model works out itself")
    off_grid = pl.col("connection").str.to_lowercase() == "non-networked"
    if table.filter(off_grid).height:
        left_out.append("non-networked capacity, because it does not use the grid")
    kinds = pl.Series([kind_of(text, SUPPLY_KINDS) for text in table["subtype"]], dtype=pl.String)
    table = table.with_columns(variable, kind=kinds).filter(~off_grid)
    if others := table.filter(pl.col("kind").is_null())["subtype"].sort().to_list():
        left_out.append(f"{listed(others)}, because they are not plants or stores of GB's zones")

    tables, read = dict[str, pl.DataFrame](), []
    for pathway, rows in pathways(table.drop_nulls("kind"), choices, left_out).items():
        # A blank is none of that plant, unless the whole year is blank: then the pathway has ended.
        rows = rows.filter(pl.col("value").count().over("year") > 0)
        if rows.is_empty():
            continue
        power, energy = (pl.col("value").filter(variable == name).sum() for name in (_POWER, _ENERGY))
        sums = rows.group_by("kind", "year").agg(mw=power, mwh=1000 * energy).sort("kind", "year")
        tracks = {
            "plants": _plants(sums, pathway, choices, left_out, notes),
            "storage": _stores(sums, pathway, choices, notes),
        }
        tables |= {
            f"tracks/{kind}/{track_name(choices, pathway)}.csv": track
            for kind, track in tracks.items()
            if track.height
        }
        years = sums["year"].sort()
        ends = (
            f"{total(sums.filter(year=year)['mw']) / 1e3:.1f} GW in {year}" for year in (years[0], years[-1])
        )
        read.append(f"{pathway}: {' to '.join(ends)}; shared as in '{scenario_for(choices, pathway).name}'")
    if not tables:
        raise refusal(path, f"nothing is left to import. Left out: {'; '.join(left_out)}")
    notes.append("each track is the whole fleet, pooled by technology and zone: use it alone, not as a layer")
    details = {"national": national.drop("row")}
    return Imported(tables, tuple(read), tuple(dict.fromkeys(left_out)), details, tuple(dict.fromkeys(notes)))


def _fleets(choices: Choices, kind: str, pathway: str) -> dict[int, list[Row]]:
    """The study's assets in each year in which any changes."""
    layers = study_tracks(choices, kind, pathway)
    years = sorted({row["year"] for track in layers for row in track})
    return {year: [standing.row for standing in standing_in(year, layers)] for year in years}


def _shares(sizes: dict[int, dict[_Place, float]], year: int) -> dict[_Place, float]:
    """The study's shares in that year. If it then has no such asset, those of the nearest year that does."""
    standing = max((other for other in sizes if other <= year), default=year)
    held = [other for other, places in sizes.items() if sum(places.values()) > 0]
    places = sizes[min(held, key=lambda other: abs(other - standing))]
    return {place: mw / sum(places.values()) for place, mw in places.items() if mw > 0}


def _shared(
    sums: pl.DataFrame, sizes: dict[int, dict[_Place, float]]
) -> list[tuple[_Place, int, float, float]]:
    """Each place's MW and MWh in each year. It has a row of zeros in the year that it closes."""
    rows, before = [], set[_Place]()
    for year, mw, mwh in sums["year", "mw", "mwh"].rows():
        shares = _shares(sizes, year) if mw > 0 else {}
        rows += [
            (place, year, round(mw * share, 3), round(mwh * share, 3)) for place, share in shares.items()
        ]
        rows += [(place, year, 0.0, 0.0) for place in before - shares.keys()]
        before = set(shares)
    return rows


def _plants(
    sums: pl.DataFrame, pathway: str, choices: Choices, left_out: list[str], notes: list[str]
) -> pl.DataFrame:
    fleets, technologies = _fleets(choices, "plants", pathway), dict[str, Row]()
    for kind in sums.filter(pl.col("mw") > 0, ~pl.col("kind").is_in(list(STORES)))["kind"].unique().sort():
        row, why = technology_for(kind, choices)
        if row is None:
            left_out.append(f"{kind}, because {why}")
        else:
            technologies[kind] = row
    # Kinds that come to one technology are one fleet. Wind and solar keep the study's mix of support.
    own = choices.mapping("technologies")
    groups: dict[str, list[str]] = defaultdict(list)
    for kind, row in technologies.items():
        mixed = kind not in own and family(row["technology"]) in (*WEATHER_DRIVEN, "nuclear")
        groups[family(row["technology"]) if mixed else name_key(row["technology"])].append(kind)
    rows = []
    for group, kinds in groups.items():
        sizes: dict[int, dict[_Place, float]] = {year: defaultdict(float) for year in fleets}
        for year, fleet in fleets.items():
            for plant in fleet:
                kin = family(plant["technology"]) if group in (*WEATHER_DRIVEN, "nuclear") else None
                if group in (kin, name_key(plant["technology"])):
                    sizes[year][plant["zone"], plant["technology"], plant["profile"]] += plant["capacity_mw"]
        mine = sums.filter(pl.col("kind").is_in(kinds)).group_by("year").agg(pl.sum("mw", "mwh")).sort("year")
        if not any(sum(places.values()) for places in sizes.values()):
            sizes = _by_demand(mine, kinds[0], technologies[kinds[0]], pathway, choices, notes)
        rows += [(*place, year, mw) for place, year, mw, _ in _shared(mine, sizes)]
    schema = {
        **dict.fromkeys(("zone", "technology", "profile"), pl.String),
        "year": pl.Int64,
        "capacity_mw": pl.Float64,
    }
    track = pl.DataFrame(rows, schema=pl.Schema(schema), orient="row")
    pooled = pl.format("{}_{}", "technology", "zone")
    several = pl.col("profile").n_unique().over("technology", "zone") > 1
    name = pl.when(several).then(pl.format("{} ({})", pooled, "profile")).otherwise(pooled).fill_null(pooled)
    return track.select(name.alias("plant"), "zone", "technology", "year", "capacity_mw", "profile").sort(
        "plant", "year"
    )


def _by_demand(
    sums: pl.DataFrame, kind: str, technology: Row | None, pathway: str, choices: Choices, notes: list[str]
) -> dict[int, dict[_Place, float]]:
    notes.append(f"{kind} is shared like demand where the study's scenario has none of it")
    shaped = technology is not None and kind in WEATHER_DRIVEN and not technology["profile"]
    profiles = WeatherProfiles(choices) if shaped else None
    shares = demand_shares(choices, pathway, sums["year"].to_list(), "peak_mw")
    zones = {zone for year in shares.values() for zone in year}
    profile = {zone: profiles.find(kind, zone, future=True) if profiles else None for zone in zones}
    if shaped and None in profile.values():
        notes.append(f"the study has no profile for {kind}: give it one, or it runs flat out all year")
    name = technology["technology"] if technology else kind
    return {
        year: {(zone, name, profile[zone]): share for zone, share in zones.items()}
        for year, zones in shares.items()
    }


def _stores(sums: pl.DataFrame, pathway: str, choices: Choices, notes: list[str]) -> pl.DataFrame:
    fleets, rows = _fleets(choices, "storage", pathway), []
    for kind in sums.filter(pl.col("mw") > 0, pl.col("kind").is_in(list(STORES)))["kind"].unique().sort():
        sizes: dict[int, dict[_Place, float]] = {year: defaultdict(float) for year in fleets}
        for year, fleet in fleets.items():
            for store in (store for store in fleet if _store_kind(store) == kind):
                sizes[year][store["zone"], kind, None] += store["power_mw"]
        mine, hours = sums.filter(kind=kind), storage_hours(kind, choices)
        if mine.filter(pl.col("mw") > 0, pl.col("mwh") == 0).height:
            notes.append(f"{kind}: {hours:g} hours are assumed where FES gives no energy; see storage_hours")
        mine = mine.with_columns(mwh=pl.when(pl.col("mwh") > 0).then("mwh").otherwise(pl.col("mw") * hours))
        if not any(sum(places.values()) for places in sizes.values()):
            sizes = _by_demand(mine, kind, None, pathway, choices, notes)
        notes.append(f"{kind}: {STORES[kind][1]:.0%} efficiency is assumed")
        rows += [
            (f"{kind}_{zone}", zone, *sizes, STORES[kind][1]) for (zone, _, _), *sizes in _shared(mine, sizes)
        ]
    schema = ("storage", "zone", "year", "power_mw", "energy_mwh", "efficiency")
    return pl.DataFrame(rows, schema=schema, orient="row").sort("storage", "year")


def _store_kind(store: Row) -> str:
    """A study's stores have no technology: the name tells, or else how long it lasts."""
    named = kind_of(store["storage"].replace("_", " "), SUPPLY_KINDS)
    if named in STORES:
        return str(named)
    return "pumped_storage" if store["energy_mwh"] > 4 * store["power_mw"] else "battery"
