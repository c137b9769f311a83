"""Giving sites their zones, each by the best evidence that there is for it."""

import re
from collections.abc import Mapping
from typing import Any

import polars as pl

from boundary_model.faults import unknown
from boundary_model.importers.common.choices import Choices, wrong
from boundary_model.importers.common.columns import listed, total
from boundary_model.importers.common.sites.gb_places import LANDINGS
from boundary_model.importers.common.sites.points import Points, place_key, plain
from boundary_model.importers.common.sites.study_fleet import family, study_rows
from boundary_model.tables import name_key

PLACING_SETTINGS = ("points", "zones", "unplaced")

_AT_SEA = "the nearest point, as its landing is not known"
_SPREAD = "spreading it like the sites that were placed"


def chosen_zones(choices: Choices, names: pl.Series) -> dict[str, str]:
    """The setting `zones`, by the name key of a site or of its connection."""
    zones, known = {}, {name_key(name): name for name in names.drop_nulls()}
    for name, zone in choices.mapping("zones").items():
        if name not in known:
            raise wrong("zones", unknown("site", name, known.values()))
        if not (found := choices.in_study("zone", zone or "")):
            raise wrong("zones", unknown("zone", zone or "", choices.zones))
        zones[name] = found
    return zones


def place(
    sites: pl.DataFrame, points: Points, choices: Choices, left_out: list[str], notes: list[str]
) -> pl.DataFrame:
    """The sites with `zone` and `placed_by`. One that is spread over zones has a row for each.

    Reads name, kind and capacity_mw, and where they are known x_m and y_m, `connection` (a substation's
    name) and `area` (a region, within which a site is spread if nothing else places it).
    """
    names = pl.concat([sites[column] for column in ("name", "connection") if column in sites.columns])
    chosen, stations = chosen_zones(choices, names), _stations(choices)
    found = [_zone(site, chosen, stations, points, choices) for site in sites.iter_rows(named=True)]
    sites = sites.hstack(pl.DataFrame(found, dict.fromkeys(("zone", "placed_by"), pl.String), orient="row"))
    placed, lost = sites.drop_nulls("zone"), sites.filter(pl.col("zone").is_null())
    if lost.height and (
        choices.one_of("unplaced", ("spread", "leave_out")) == "leave_out" or not placed.height
    ):
        left_out.append(f"{described(lost)}, because nothing places them; --set 'zones={{SITE: ZONE}}' does")
        lost = lost.clear()
    for (how,), group in placed.sort("placed_by").group_by("placed_by", maintain_order=True):
        notes.append(f"placed by {how}: {described(group, 5 if how == _AT_SEA else 0)}")
    if lost.is_empty():
        return placed
    notes.append(f"placed by {_SPREAD}: {described(lost)}; --set 'zones={{SITE: ZONE}}' places one")
    return pl.concat([placed, _spread(lost, placed)])


def described(sites: pl.DataFrame, named: int = 5) -> str:
    """How many sites and MW, and the largest of them."""
    sizes = (
        sites.group_by("name")
        .agg(pl.sum("capacity_mw"))
        .sort("capacity_mw", "name", descending=[True, False])
    )
    names = f" ({listed(sizes['name'], named)})" if named else ""
    return f"{total(sites['capacity_mw']):,.0f} MW at {sizes.height:,} site{'s' * (sizes.height != 1)}{names}"


def _stations(choices: Choices) -> dict[tuple[str, str], str]:
    """The zones of the study's own plants and stores, by place key and family of technology."""
    plants = {
        (place_key(row["plant"]), family(row["technology"])): row["zone"]
        for row in study_rows(choices, "plants")
    }
    stores = {
        (place_key(row["storage"]), "pumped_storage"): row["zone"] for row in study_rows(choices, "storage")
    }
    return {key: zone for key, zone in (plants | stores).items() if key[0]}


def _zone(
    site: Mapping[str, Any],
    chosen: dict[str, str],
    stations: dict[tuple[str, str], str],
    points: Points,
    choices: Choices,
) -> tuple[str | None, str | None]:
    name, connection, kind = site["name"], site.get("connection") or "", family(site["kind"])
    if zone := chosen.get(name_key(name)) or chosen.get(name_key(connection)):
        return zone, "the setting `zones`"
    if zone := stations.get((place_key(name), kind)):
        return zone, "the study's plant of that name"
    # A farm's own platform is no guide, but a register that names the substation on land knows best.
    ashore = kind != "offshore" or not re.search("offshore|platform", connection, re.IGNORECASE)
    by_connection = points.by_name(connection) if ashore else None
    if kind == "offshore" and not (by_connection and place_key(connection) not in place_key(name)):
        landing = next((zone for words, zone in LANDINGS if re.search(rf"\b({words})\b", plain(name))), "")
        if zone := choices.in_study("zone", landing):
            return zone, "its landing"
    if by_connection:
        return by_connection, "its connection site"
    if site.get("x_m") is not None and site.get("y_m") is not None:
        how = _AT_SEA if kind == "offshore" else f"the nearest of {points.source}"
        return points.nearest(site["x_m"], site["y_m"]), how
    if not connection and (zone := points.named.get(place_key(name))):
        return zone, "a point of the same name"
    return None, None


def _spread(lost: pl.DataFrame, placed: pl.DataFrame) -> pl.DataFrame:
    def kin(sites: pl.DataFrame) -> pl.DataFrame:
        families = {kind: family(kind) for kind in sites["kind"].unique()}
        return sites.with_columns(family=pl.col("kind").replace_strict(families, return_dtype=pl.String))

    pool, parts = kin(placed).filter(pl.col("capacity_mw") > 0), []
    for (kind, area), group in kin(lost).group_by("family", "area", maintain_order=True):
        alike, near = pl.col("family") == kind, pl.col("area") == pl.lit(area, pl.String)
        like = next(
            (rows for test in (alike & near, near, alike) if (rows := pool.filter(test)).height), pool
        )
        shares = (
            like.group_by("zone").agg(share=pl.sum("capacity_mw") / total(like["capacity_mw"])).sort("zone")
        )
        spread = group.drop("zone").join(shares, how="cross", maintain_order="left_right")
        parts.append(spread.with_columns(pl.col("capacity_mw") * pl.col("share"), placed_by=pl.lit(_SPREAD)))
    return pl.concat(parts).select(placed.columns)
