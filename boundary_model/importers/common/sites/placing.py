"""Giving sites their zones, each by the best evidence that there is for it."""

import re
from collections.abc import Mapping
from typing import Annotated, Any

import polars as pl
from pydantic import Field

from boundary_model.faults import unknown
from boundary_model.importers.common.columns import total, translated
from boundary_model.importers.common.import_job import ImportJob
from boundary_model.importers.common.settings import Name, Renaming, ScenarioSettings, among, bad_setting
from boundary_model.importers.common.sites.gb_places import LANDINGS
from boundary_model.importers.common.sites.points import Points, PointSettings, place_key, plain, read_points
from boundary_model.importers.common.sites.selection import described, without
from boundary_model.importers.common.sites.study_fleet import family, study_rows
from boundary_model.tables import name_key

_AT_SEA = "the nearest point, as its landing is not known"
_SPREAD = "spreading it like the sites that were placed"


class ZoneSettings(PointSettings):
    """The settings of an import in which the user may give a site its zone."""

    zones: Renaming = Field(
        {}, description="The zone of a site or of a connection site, as `{Coire Glas: highlands}`."
    )


class PlacingSettings(ZoneSettings):
    """The settings of an import that places every site of a list."""

    unplaced: Annotated[Name, among(("spread", "leave_out"), "choice")] = Field(
        "spread", description="Whether to `spread` a site that nothing places over the zones, or `leave_out`."
    )


def chosen_zones(job: ImportJob[ZoneSettings], names: pl.Series) -> dict[str, str]:
    """The setting `zones`, by the name key of a site or of its connection, checked against these names."""
    known = {name_key(name): name for name in names.drop_nulls()}
    zones = {}
    for name, zone in job.settings.zones.items():
        if name not in known:
            raise bad_setting("zones", unknown("site", name, known.values()))
        if not (found := job.in_study("zone", zone or "")):
            raise bad_setting("zones", unknown("zone", zone or "", job.home_zones))
        zones[name] = found
    return zones


def place(job: ImportJob[PlacingSettings], sites: pl.DataFrame) -> pl.DataFrame:
    """The sites with `zone` and `placed_by`. One that is spread over zones has a row for each.

    Reads name, kind and capacity_mw, and where they are known x_m and y_m, `connection` (a substation's
    name) and `area` (a region, within which a site is spread if nothing else places it).
    """
    points = read_points(job)
    chosen = chosen_zones(job, pl.concat(sites.select("^(name|connection)$")))
    stations = _stations(job)
    found = [site_zone(job, site, chosen, stations, points) for site in sites.iter_rows(named=True)]
    sites = sites.hstack(pl.DataFrame(found, dict.fromkeys(("zone", "placed_by"), pl.String), orient="row"))
    placed = sites.drop_nulls("zone")
    if job.settings.unplaced == "leave_out" or placed.is_empty():
        why = "nothing places them; --set 'zones={SITE: ZONE}' does"
        sites = without(job, sites, pl.col("zone").is_null(), why, named=5)
    for (how,), group in placed.sort("placed_by").group_by("placed_by", maintain_order=True):
        job.notes.append(f"placed by {how}: {described(group, 5 if how == _AT_SEA else 0)}")
    lost = sites.filter(pl.col("zone").is_null())
    if lost.is_empty():
        return placed
    job.notes.append(f"placed by {_SPREAD}: {described(lost)}; --set 'zones={{SITE: ZONE}}' places one")
    return pl.concat([placed, _spread(lost, placed)])


def _stations(job: ImportJob[ScenarioSettings]) -> dict[tuple[str, str], str]:
    """The zones of the study's own plants and stores, by place key and family of technology."""
    plants = {
        (place_key(row["plant"]), family(row["technology"])): row["zone"] for row in study_rows(job, "plants")
    }
    stores = {
        (place_key(row["storage"]), "pumped_storage"): row["zone"] for row in study_rows(job, "storage")
    }
    return {key: zone for key, zone in (plants | stores).items() if key[0]}


def site_zone(
    job: ImportJob,
    site: Mapping[str, Any],
    chosen: dict[str, str],
    stations: dict[tuple[str, str], str],
    points: Points,
) -> tuple[str | None, str | None]:
    """A site's zone and the evidence for it, which is the first kind that there is."""
    name = site["name"]
    connection = site.get("connection") or ""
    kind = family(site["kind"])
    if zone := chosen.get(name_key(name)) or chosen.get(name_key(connection)):
        return zone, "the setting `zones`"
    if zone := stations.get((place_key(name), kind)):
        return zone, "the study's plant of that name"
    # A farm's own platform is no guide, but a register that names the substation on land knows best.
    ashore = kind != "offshore" or not re.search("offshore|platform", connection, re.IGNORECASE)
    by_connection = points.by_name(connection) if ashore else None
    if kind == "offshore" and not (by_connection and place_key(connection) not in place_key(name)):
        landing = next((zone for words, zone in LANDINGS if re.search(rf"\b({words})\b", plain(name))), "")
        if zone := job.in_study("zone", landing):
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
    """Sites with no zone, shared among the zones as the placed ones of their family and area are."""
    pool = placed.with_columns(family=translated(placed["kind"], family)).filter(pl.col("capacity_mw") > 0)
    lost = lost.with_columns(family=translated(lost["kind"], family))
    parts = []
    for (kind, area), group in lost.group_by("family", "area", maintain_order=True):
        alike = pl.col("family") == kind
        near = pl.col("area") == pl.lit(area, pl.String)
        like = next(
            (rows for test in (alike & near, near, alike) if (rows := pool.filter(test)).height), pool
        )
        shares = like.group_by("zone").agg(share=pl.sum("capacity_mw") / total(like["capacity_mw"]))
        spread = group.drop("zone").join(shares.sort("zone"), how="cross", maintain_order="left_right")
        parts.append(spread.with_columns(pl.col("capacity_mw") * pl.col("share"), placed_by=pl.lit(_SPREAD)))
    return pl.concat(parts).select(placed.columns)
