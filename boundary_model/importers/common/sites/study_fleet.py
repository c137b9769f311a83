"""What an import borrows from the study: its technologies, its profiles, and where its assets lie."""

import math
import re
from typing import Annotated

import polars as pl
from pydantic import Field

from boundary_model.faults import unknown
from boundary_model.importers.common.columns import translated
from boundary_model.importers.common.import_job import ImportJob
from boundary_model.importers.common.settings import (
    PAIRS,
    Name,
    ScenarioSettings,
    among,
    bad_setting,
    chosen_from,
)
from boundary_model.importers.common.sites.points import zone_centres
from boundary_model.study.reader import case_names
from boundary_model.study.rows import Row
from boundary_model.study.scenarios import Scenario
from boundary_model.study.tracks import Track
from boundary_model.system.setting_types import Number
from boundary_model.tables import find_table, name_key

# Each kind of plant is named as the bundled study's technology is. Another study may use a plainer name.
_FAMILIES = {
    "onshore": ("onshore_ro", "onshore_cfd", "onshore_merchant", "onshore_wind", "wind_onshore", "wind"),
    "offshore": ("offshore_ro", "offshore_cfd", "offshore_merchant", "offshore_wind", "wind_offshore"),
    "solar": ("solar_embedded", "solar_cfd", "pv"),
    "nuclear": ("nuclear_agr",),
    "ccgt": ("ccgt_chp", "gas"),
}
_BURNERS = ("ccgt", "ocgt", "gas_engine", "gas_chp", "oil", "coal")
WEATHER_DRIVEN = ("onshore", "offshore", "solar")
PLANT_KINDS = (
    *_BURNERS,
    *("ccgt_chp", "gas_ccs", "nuclear", "nuclear_agr"),
    *("hydrogen", "hydrogen_peaker", "biomass", "biomass_ccs", "waste", "hydro", "marine", "geothermal"),
    *WEATHER_DRIVEN,
    *_FAMILIES["onshore"][:3],
    *_FAMILIES["offshore"][:3],
    *_FAMILIES["solar"][:2],
)
# Hours from full, and round-trip efficiency: assumed, since no published list gives them.
STORE_HOURS = {"battery": 2.0, "pumped_storage": 8.0, "liquid_air": 6.0, "compressed_air": 6.0}
STORE_EFFICIENCY = {"battery": 0.85, "pumped_storage": 0.75, "liquid_air": 0.55, "compressed_air": 0.6}
STORES = tuple(STORE_HOURS)


_PlantKind = Annotated[Name, among(PLANT_KINDS, "kind of plant")]
_StoreKind = Annotated[Name, among(STORES, "kind of store")]


class FleetSettings(ScenarioSettings):
    """The settings of an import that writes tracks of plants and stores."""

    technologies: Annotated[dict[_PlantKind, Name | None], PAIRS] = Field(
        {},
        description="The study's technology for a kind of plant, as `{geothermal: waste, onshore: wind}`. "
        "Kinds are named as the GB study's technologies.",
    )
    storage_hours: Annotated[dict[_StoreKind, Annotated[Number, Field(ge=0.01, le=1e4)]], PAIRS] = Field(
        STORE_HOURS, description="Hours from full, for each kind of store whose list does not give them."
    )

    def hours_of(self, store: str) -> float:
        return self.storage_hours.get(store, STORE_HOURS[store])


def family(kind: str) -> str:
    """The family of a kind of plant, as `onshore` for `onshore_ro`. Most kinds are their own family."""
    key = name_key(kind)
    return next((name for name, members in _FAMILIES.items() if key in members), key)


def kind_of(text: str, kinds: tuple[tuple[str, str], ...]) -> str | None:
    """The first kind whose pattern is found in a publisher's description."""
    return next((kind for pattern, kind in kinds if re.search(pattern, name_key(text))), None)


def kinds_of(descriptions: pl.Series, kinds: tuple[tuple[str, str], ...]) -> pl.Series:
    """`kind_of` for each of a column of descriptions."""
    return translated(descriptions, lambda text: kind_of(text, kinds))


def technology_for(job: ImportJob[FleetSettings], kind: str, what: str) -> Row | None:
    """The study's technology for a kind of plant. If there is none, `what` is reported as left out."""
    rows = {name_key(row["technology"]): row for row in job.study.inputs.tables["technologies"]}
    chosen = job.settings.technologies
    for name in filter(None, chosen.values()):
        if name_key(name) not in rows:
            raise bad_setting("technologies", unknown("technology", name, rows))
    kin = family(kind)
    row = next((rows[name] for name in (kind, kin, *_FAMILIES.get(kin, ())) if name in rows), None)
    if kind in chosen or kin in chosen:
        if technology := chosen.get(kind, chosen.get(kin)):
            return rows[name_key(technology)]
        why = "the setting `technologies` says so"
    elif row is None:
        why = f"the study has no such technology; add it, or --set 'technologies={{{kind}: NAME}}'"
    elif kin in _BURNERS and not row["fuel"] and not row["vom"]:
        why = f"the study's '{row['technology']}' has no fuel and would run for nothing; give it one"
    else:
        return row
    job.leave_out([what], why)
    return None


def scenario_for(job: ImportJob[ScenarioSettings], pathway: str = "") -> Scenario:
    """The scenario to consult: that of the setting, else one named like the pathway, else the first."""
    scenarios = job.study.scenarios
    chosen = chosen_from(scenarios, "scenario", filter(None, [job.settings.scenario]))
    alike = [name for name in scenarios if name_key(name) == name_key(pathway).replace(" ", "_")]
    return scenarios[(chosen or alike or list(scenarios))[0]]


def study_tracks(job: ImportJob[ScenarioSettings], kind: str, pathway: str = "") -> list[Track]:
    """The scenario's layers. One that is not there is passed over: it may be what is being imported."""
    study = job.study
    layers = []
    for name in scenario_for(job, pathway).tracks.get(kind, ()):
        path = find_table(study.folder / "tracks" / kind, name, study.findings)
        if path and (track := study.track(kind, path)):
            layers.append(track)
    study.findings.raise_faults()
    return layers


def study_rows(job: ImportJob[ScenarioSettings], kind: str, pathway: str = "") -> list[Row]:
    """Every row of the scenario's tracks of one kind, from the lowest layer up."""
    return [row for track in study_tracks(job, kind, pathway) for row in track]


def with_demand_profiles(
    job: ImportJob[ScenarioSettings], demand: pl.DataFrame, pathway: str = ""
) -> pl.DataFrame:
    """A demand track, sorted, with the `profile` that each zone has in the study."""
    profiles = {row["zone"]: row["profile"] for row in study_rows(job, "demand", pathway)}
    return demand.with_columns(profile=translated(demand["zone"], profiles.get)).sort("zone", "year")


class WeatherProfiles:
    """The profiles of the scenario's first case collection, named as `onshore_existing_fife` or `solar`."""

    def __init__(self, job: ImportJob[ScenarioSettings]) -> None:
        names = [name for name in scenario_for(job).cases if name in case_names(job.study.folder)]
        case = job.study.case(names[0]) if names else None
        self._names = {key: profile.name for key, profile in case.profiles.items()} if case else {}
        centres = zone_centres(job).located["zone", "x_m", "y_m"]
        self._centres = {zone: (x_m, y_m) for zone, x_m, y_m in centres.rows()}

    def find(self, kind: str, zone: str, future: bool) -> str | None:
        """The zone's own profile, or else that of the nearest zone that has one."""
        here = self._centres.get(zone)
        others = (
            sorted(self._centres, key=lambda other: math.dist(self._centres[other], here)) if here else []
        )
        kin = family(kind)
        stems = (f"{kin}_{'future' if future else 'existing'}", kin, *_FAMILIES[kin][-3:])
        names = [*(f"{stem}_{place}" for place in (zone, *others) for stem in stems), *stems]
        return next((self._names[key] for name in names if (key := name_key(name)) in self._names), None)
