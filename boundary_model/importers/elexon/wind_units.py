"""Which of the study's plants each of wind's BM units belongs to."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import polars as pl
from pydantic import Field

from boundary_model.faults import unknown
from boundary_model.importers.common.import_job import ImportJob
from boundary_model.importers.common.settings import Renaming, bad_setting
from boundary_model.importers.common.sites.national_grid import grid_position
from boundary_model.importers.common.sites.placing import site_zone
from boundary_model.importers.common.sites.points import PointSettings, place_key, plain, read_points
from boundary_model.importers.common.sites.study_fleet import family, study_rows
from boundary_model.tables import Column, Schema, name_key
from boundary_model.tables.names import label_key

UNITS = Schema(
    (
        Column("bm_unit", "text", "", required=True, aliases=("bmu", "bmu_id", "bm_unit_id")),
        Column("site", "text", "", required=True, aliases=("repd_site_name", "site_name")),
        Column("technology", "text", "", required=True, aliases=("technology_type",)),
        Column("latitude", "number", "", "degrees", minimum=49, maximum=62, aliases=("repd_lat", "lat")),
        Column("longitude", "number", "", "degrees", minimum=-9, maximum=4, aliases=("repd_long", "lon")),
        Column("status", "text", "", aliases=("development_status",)),
    ),
    allow_extra=True,
)
# Units that REPD's names would put in the farm next door.
_FARM_OF_UNIT = {
    "T_BRBEO-1": "Burbo Bank Extension",
    "T_WLNYO-3": "Walney Extension",
    "T_WLNYO-4": "Walney Extension",
}
_DIGITS = {"one": "1", "two": "2", "three": "3", "four": "4"}


class UnitSettings(PointSettings):
    """The settings of an import that matches BM units to plants."""

    plants: Renaming = Field(
        {}, description="The study's plant for a BM unit, as `{T_WHILW-2: Whitelee, E_MOYEW-1: null}`."
    )


class _UnitMatch(NamedTuple):
    """A unit's site and plant, and how the plant was found or why none was."""

    how: str
    site: str | None = None
    plant: str | None = None
    farm: str | None = None  # what several plants together are called


def plants_of_units(
    job: ImportJob[UnitSettings], units: pl.Series, sites: list[pl.DataFrame]
) -> pl.DataFrame:
    """Each unit's `how`, `site`, `plant` and `farm`. Of its sites, a built one leads."""
    listed_sites: dict[str, list[dict[str, Any]]] = {}
    rows = [row for table in reversed(sites) for row in table.rows(named=True)]
    for row in sorted(rows, key=lambda row: label_key(row["status"] or "") != "operational"):
        listed_sites.setdefault(row["bm_unit"], []).append(row)
    fleet = _WindPlants(job)
    matches = [fleet.match(unit, listed_sites.get(unit, [])) for unit in units]
    return pl.DataFrame(matches, dict.fromkeys(_UnitMatch._fields, pl.String), orient="row")


class _WindPlants:
    """The study's wind plants: farms by the words of their names, and the pools named after each zone."""

    def __init__(self, job: ImportJob[UnitSettings]) -> None:
        self._job = job
        self._points = read_points(job)
        self._zone_names = {row["zone"]: row["name"] for row in job.study.inputs.tables["zones"]}
        self._farms: dict[tuple[str, ...], str] = {}
        self._pools: dict[tuple[str | None, str], set[str]] = {}
        rows = study_rows(job, "plants")
        for row in rows:
            if kind := _kind(family(row["technology"])):
                if f" {plain(row['plant'])}".endswith(f" {plain(row['zone'])}") and _kind(row["plant"]):
                    self._pools.setdefault((row["zone"], kind), set()).add(row["plant"])
                else:
                    self._farms |= {(kind, *words): row["plant"] for words in _farm_names(row["plant"])}
        self._names = {name_key(row["plant"]): row["plant"] for row in rows}
        for name in filter(None, job.settings.plants.values()):
            if name_key(name) not in self._names:
                raise bad_setting("plants", unknown("plant", name, self._names.values()))

    def match(self, unit: str, sites: Sequence[Mapping[str, Any]]) -> _UnitMatch:
        """The plant that the setting gives, or else the farm of the site's name, or else the zone's pool."""
        if name_key(unit) in self._job.settings.plants:
            if chosen := self._job.settings.plants[name_key(unit)]:
                return _UnitMatch("by the setting `plants`", plant=self._names[name_key(chosen)])
            return _UnitMatch("the setting `plants` says so")
        if not sites:
            return _UnitMatch("no table gives their sites; --set 'plants={UNIT: PLANT}' places one")
        site = sites[0]
        if not (kind := _kind(site["technology"])):
            return _UnitMatch("their sites are not wind farms", site["site"])
        for name in filter(None, (_FARM_OF_UNIT.get(unit), site["site"])):
            words = _words(name)
            for count in range(len(words), 0, -1):
                if plant := self._farms.get((kind, *words[:count])):
                    return _UnitMatch("to the study's farm of that name", site["site"], plant)
        if not (zone := self._zone(site, kind)):
            return _UnitMatch("the study has no farm of their name, and they have no position", site["site"])
        if not (pool := self._pools.get((zone, kind))):
            return _UnitMatch(
                "the study has no farm of their name, nor pooled wind in their zone", site["site"]
            )
        farm = f"{self._zone_names[zone] or zone}, other {kind}"
        return _UnitMatch("to their zone's pooled wind", site["site"], "|".join(sorted(pool)), farm)

    def _zone(self, site: Mapping[str, Any], kind: str) -> str | None:
        place = {"name": site["site"], "kind": kind}
        if site["latitude"] is not None and site["longitude"] is not None:
            degrees = (pl.Series([site[name]]).to_numpy() for name in ("latitude", "longitude"))
            (place["x_m"],), (place["y_m"],) = grid_position(*degrees)
        return site_zone(self._job, place, {}, {}, self._points)[0]


def _kind(text: str) -> str | None:
    """`offshore` or `onshore`, if the text is of wind."""
    words = set(plain(text).split())
    return "offshore" if "offshore" in words else "onshore" if words & {"onshore", "wind"} else None


def _words(name: str) -> tuple[str, ...]:
    return tuple(_DIGITS.get(word, word) for word in place_key(name).split())


def _farm_names(plant: str) -> Iterator[tuple[str, ...]]:
    """The words of each farm in a plant's name: `Walney 1 and 2` is Walney 1 and Walney 2."""
    last: tuple[str, ...] = ()
    for words in filter(None, map(_words, re.split(r",| and | & ", plant))):
        last = (*last[:-1], *words) if words[0].isdigit() else words
        yield last
