"""From sites in zones to tracks of plants and stores."""

from functools import cache

import polars as pl

from boundary_model.faults import refusal, unknown
from boundary_model.importers.common.choices import Choices, wrong
from boundary_model.importers.common.columns import listed
from boundary_model.importers.common.sites.placing import PLACING_SETTINGS, described
from boundary_model.importers.common.sites.points import place_key
from boundary_model.importers.common.sites.study_fleet import (
    PLANT_KINDS,
    STORES,
    WEATHER_DRIVEN,
    WeatherProfiles,
    family,
    study_rows,
    technology_for,
)
from boundary_model.tables import name_key

FLEET_SETTINGS = ("name", "scenario", "technologies", "only", "storage_hours")
SITE_SETTINGS = (*FLEET_SETTINGS, *PLACING_SETTINGS, "named_mw")
NAMED_MW = 100.0
RO_CLOSED = 2018  # the last year in which new wind farms earned ROCs


def without(
    sites: pl.DataFrame, test: pl.Expr, why: str, left_out: list[str], named: int = 0
) -> pl.DataFrame:
    """The sites that fail the test. The others are reported."""
    kept, dropped = sites.filter(~test.fill_null(False)), sites.filter(test)
    if dropped.height:
        left_out.append(f"{described(dropped, named)}, because {why}")
    return kept


def of_known_kinds(sites: pl.DataFrame, choices: Choices, left_out: list[str]) -> pl.DataFrame:
    """The sites whose `described_as` gave a `kind`, and that the setting `only` asks for."""
    others = listed(sites.filter(pl.col("kind").is_null())["described_as"].fill_null("blank").sort())
    sites = without(sites, pl.col("kind").is_null(), f"the model has no such plant: {others}", left_out)
    if only := choices.some_of("only", (*PLANT_KINDS, *WEATHER_DRIVEN, *STORES)):
        wanted = [kind for kind in sites["kind"].unique() if kind in only or family(kind) in only]
        sites = without(sites, ~pl.col("kind").is_in(wanted), "`only` does not name their kind", left_out)
    if sites.is_empty():
        raise refusal("import", f"no site is left to import. Left out: {'; '.join(left_out)}")
    return sites


def first_year(day: pl.Expr) -> pl.Expr:
    """A track goes by whole years, so a site counts in the year it starts only if it runs for half of it."""
    return (day.dt.year() + (day.dt.month() > 6)).cast(pl.Int64)


def fleet_tracks(
    sites: pl.DataFrame, name: str, choices: Choices, left_out: list[str], notes: list[str]
) -> dict[str, pl.DataFrame]:
    """Tracks from rows of name, kind, zone, future, year, and capacity_mw, which is what that year adds.

    Sites under `named_mw`, those with no name and those in several zones are pooled by technology and zone.
    """
    named_mw = choices.number("named_mw", 0, 1e9)
    sites = sites.with_columns(
        key=pl.Series([name and name_key(name) for name in sites["name"]], dtype=pl.String)
    )
    if "placed_by" in sites.columns:
        sites = sites.with_columns(key=pl.when(~pl.col("placed_by").str.starts_with("spreading")).then("key"))
    large = pl.sum("capacity_mw").over("key", "kind", "zone") >= (NAMED_MW if named_mw is None else named_mw)
    sites = sites.with_columns(
        label=pl.when(large & pl.col("key").is_not_null()).then(pl.first("name").over("key"))
    )
    is_store = pl.col("kind").is_in(list(STORES))
    tracks = {
        "plants": _plants(sites.filter(~is_store), choices, left_out, notes),
        "storage": _stores(sites.filter(is_store), choices, notes),
    }
    tables = {f"tracks/{kind}/{name}.csv": track for kind, track in tracks.items() if track.height}
    if not tables:
        raise refusal("import", f"no site is left to import. Left out: {'; '.join(left_out)}")
    return tables


def storage_hours(kind: str, choices: Choices) -> float:
    given = choices.values.get("storage_hours") or {}
    if not isinstance(given, dict):
        raise wrong("storage_hours", "hours are given by kind, as in --set 'storage_hours={battery: 2}'")
    given = {name_key(str(key)): hours for key, hours in given.items()}
    for key in given:
        if key not in STORES:
            raise wrong("storage_hours", unknown("kind of store", str(key), STORES))
    return Choices({"storage_hours": given.get(kind)}).number("storage_hours", 0.01, 1e4) or STORES[kind][0]


def _plants(sites: pl.DataFrame, choices: Choices, left_out: list[str], notes: list[str]) -> pl.DataFrame:
    rows = {}
    for kind in sites["kind"].unique().sort():
        row, why = technology_for(kind, choices)
        if row is None:
            left_out.append(f"{kind}, {described(sites.filter(kind=kind), 0)}, because {why}")
        else:
            rows[kind] = row
    sites = sites.filter(pl.col("kind").is_in(list(rows)))
    if sites.is_empty():
        return sites
    unshaped = [kind for kind, row in rows.items() if family(kind) in WEATHER_DRIVEN and not row["profile"]]
    find = cache(WeatherProfiles(choices).find) if unshaped else None
    profiles = [
        find(*key) if find and key[0] in unshaped else None for key in sites["kind", "zone", "future"].rows()
    ]
    sites = sites.with_columns(
        technology=pl.col("kind").replace_strict({kind: row["technology"] for kind, row in rows.items()}),
        profile=pl.Series(profiles, dtype=pl.String),
    )
    if flat := sites.filter(pl.col("kind").is_in(unshaped), pl.col("profile").is_null())[
        "technology"
    ].to_list():
        notes.append(
            f"the study has no profile for {listed(flat)}: give each one, or it runs flat out all year"
        )
    new = (
        pl.when(pl.col("future") & pl.col("profile").str.contains("future"))
        .then(pl.lit("new_"))
        .otherwise(pl.lit(""))
    )
    sites = sites.with_columns(plant=pl.coalesce("label", pl.format("{}{}_{}", new, "technology", "zone")))
    track = _cumulative(sites, "plant", "technology", "profile")
    return track.select("plant", "zone", "technology", "year", "capacity_mw", "profile")


def _stores(sites: pl.DataFrame, choices: Choices, notes: list[str]) -> pl.DataFrame:
    if sites.is_empty():
        return sites
    sites = sites.with_columns(storage=pl.coalesce("label", pl.format("{}_{}", "kind", "zone")))
    known = {
        place_key(row["storage"]): (row["energy_mwh"] / row["power_mw"], row["efficiency"])
        for row in study_rows(choices, "storage")
        if row["power_mw"]
    }
    track, terms = _cumulative(sites, "storage", "kind", "label"), []
    for kind, label in track["kind", "label"].rows():
        own = known.get(place_key(label)) if label and kind == "pumped_storage" else None
        terms.append(own or (storage_hours(kind, choices), STORES[kind][1]))
        note = (
            f"{kind}: {terms[-1][0]:g} hours and {terms[-1][1]:.0%} efficiency are assumed; see storage_hours"
        )
        if not own and note not in notes:
            notes.append(note)
    hours, efficiency = (pl.Series(values) for values in zip(*terms, strict=True))
    energy_mwh = (pl.col("capacity_mw") * hours).round(3)
    return track.select(
        "storage", "zone", "year", power_mw="capacity_mw", energy_mwh=energy_mwh, efficiency=efficiency
    )


def _cumulative(sites: pl.DataFrame, name: str, kind: str, other: str) -> pl.DataFrame:
    """A row for each name and year in which its capacity changes. Namesakes are told apart."""
    for column in (kind, "zone"):
        shared = pl.col(column).n_unique().over(pl.col(name).str.to_lowercase()) > 1
        sites = sites.with_columns(
            pl.when(shared).then(pl.format("{} ({})", name, column)).otherwise(name).alias(name)
        )
    sites = sites.sort(name, "year", "capacity_mw", other).with_columns(pl.first(other).over(name))
    added = sites.group_by(name, "year", maintain_order=True).agg(
        pl.first("zone", kind, other), pl.sum("capacity_mw")
    )
    held = pl.col("capacity_mw").cum_sum().over(name).round(3).clip(lower_bound=0)
    return added.with_columns(held).filter(
        pl.col("capacity_mw") != pl.col("capacity_mw").shift(fill_value=0).over(name)
    )
