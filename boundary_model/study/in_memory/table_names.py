"""The names by which Python asks for a study's tables: `zones`, `plants`, or one track as `plants/high`."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from boundary_model.faults import refusal, unknown
from boundary_model.study.declared import analysis_tables
from boundary_model.study.schemas import INPUTS, TRACKS
from boundary_model.tables import Schema, list_tables, name_key, table_stem
from boundary_model.tables.headers import match_header

# `boundaries` is both an input table and a kind of track, so the track has this name too.
CAPABILITIES = "capabilities"
_WEATHER_TABLES = ("wind_sites", "solar_sites", "market_weather", "turbines", "weather_points")
_WITHOUT_SCHEMA = ("domain", "domain_zones")  # a flow-based domain has a column for each of its zones
_PYPSA_NAMES = {
    "buses": "zones",
    "carriers": "technologies",
    "generators": "plants",
    "lines": "boundaries",
    "links": "interconnectors",
    "loads": "demand",
    "snapshots": "profiles",
    "storage_units": "storage",
}


@dataclass(frozen=True)
class TableName:
    """A table in `inputs/`, or a kind of track. `track` narrows a kind to one of its tracks."""

    stem: str
    is_track: bool = False
    track: str | None = None

    @property
    def schema(self) -> Schema | None:
        """None for a table whose columns are not fixed."""
        if self.is_track:
            return TRACKS[self.stem]
        if self.stem in _WEATHER_TABLES:
            return _weather_schemas()[self.stem]
        return (INPUTS | analysis_tables()).get(self.stem)

    @property
    def folder(self) -> Path:
        return Path("tracks", self.stem) if self.is_track else Path("inputs")


def table_named(
    name: str, study: Path, label: str, columns: Iterable[str] = (), also_valid: Iterable[str] = ()
) -> TableName:
    """The table that a name means. `boundaries` is the track if one of `columns` is only the track's.

    `also_valid` are other names that the caller takes, which a misspelt one may be meant for.
    """
    top, _, rest = name_key(str(name)).partition("/")
    stem, _, track = (rest if top in ("inputs", "tracks") else name_key(str(name))).partition("/")
    if top == "inputs":
        return TableName(file_name(rest, label))
    if stem == CAPABILITIES or (
        stem == "boundaries" and (track or top == "tracks" or only_in_track(columns))
    ):
        return TableName("boundaries", True, file_name(track, label) if track else None)
    if stem in TRACKS and stem not in INPUTS:
        return TableName(stem, True, file_name(track, label) if track else None)
    present = [name_key(table_stem(path)) for path in list_tables(study / "inputs")]
    inputs = [*INPUTS, *analysis_tables(), *_WEATHER_TABLES, *_WITHOUT_SCHEMA, *present]
    if stem in inputs and not track:
        return TableName(stem)
    if stem in _PYPSA_NAMES:
        raise refusal(label, f"unknown table '{name}'; here that is '{_PYPSA_NAMES[stem]}'")
    raise refusal(label, unknown("table", str(name), [*inputs, *TRACKS, CAPABILITIES, *also_valid]))


def only_in_track(headers: Iterable[str]) -> list[str]:
    """The headers that belong to the boundaries track, and not to the input table."""
    return _only_in(headers, TRACKS["boundaries"], INPUTS["boundaries"])


def only_in_input(headers: Iterable[str]) -> list[str]:
    """The headers that belong to the input table of boundaries, and not to the track."""
    return _only_in(headers, INPUTS["boundaries"], TRACKS["boundaries"])


def file_name(name: str, label: str) -> str:
    """The name of a track, a table or a case collection, which must be fit to write on any system."""
    if not re.fullmatch(r"\w([\w .-]{0,98}\w)?", str(name)):
        raise refusal(label, f"'{name}' cannot name a file; use letters, digits, '_' and '-'")
    return str(name)


def _only_in(headers: Iterable[str], schema: Schema, other: Schema) -> list[str]:
    return [
        header
        for header in headers
        if match_header(header, schema.columns) and not match_header(header, other.columns)
    ]


def _weather_schemas() -> dict[str, Schema]:
    # These modules import scipy, which is slow, and few studies change their tables.
    from boundary_model.profiles.neighbours import MARKET_WEATHER
    from boundary_model.profiles.sites import SOLAR_SITES, WIND_SITES
    from boundary_model.profiles.turbines import TURBINES
    from boundary_model.profiles.weather_files import WEATHER_POINTS

    schemas = (WIND_SITES, SOLAR_SITES, MARKET_WEATHER, TURBINES, WEATHER_POINTS)
    return dict(zip(_WEATHER_TABLES, schemas, strict=True))
