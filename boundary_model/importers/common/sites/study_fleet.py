"""What an import borrows from the study: its technologies, its profiles, and where its assets lie."""

import re

import numpy as np

from boundary_model.faults import unknown
from boundary_model.importers.common.choices import Choices, wrong
from boundary_model.importers.common.sites.points import zone_centres
from boundary_model.study.rows import Row, read_rows
from boundary_model.study.scenarios import Scenario
from boundary_model.study.schemas import TRACKS
from boundary_model.study.tracks import Track
from boundary_model.tables import find_table, name_key

# Each kind of plant is named as the bundled study's technology is. Another study may use a plainer name.
_FAMILIES = {
    "onshore": ("onshore_ro", "onshore_cfd", "onshore_merchant", "onshore_wind", "wind_onshore", "wind"),
    "offshore": ("offshore_ro", "offshore_cfd", "offshore_merchant", "offshore_wind", "wind_offshore"),
    "solar": ("solar_embedded", "solar_cfd", "pv"),
    "nuclear": ("nuclear_agr",),
    "ccgt": ("ccgt_chp", "gas"),
}
PLANT_KINDS = (
    *(
        "ccgt",
        "ccgt_chp",
        "ocgt",
        "gas_engine",
        "gas_chp",
        "gas_ccs",
        "oil",
        "coal",
        "nuclear",
        "nuclear_agr",
    ),
    *("hydrogen", "hydrogen_peaker", "biomass", "biomass_ccs", "waste", "hydro", "marine", "geothermal"),
    *_FAMILIES["onshore"][:3],
    *_FAMILIES["offshore"][:3],
    *_FAMILIES["solar"][:2],
)
# Hours from full, and round-trip efficiency: assumed, since no published list gives them.
STORES = {
    "battery": (2.0, 0.85),
    "pumped_storage": (8.0, 0.75),
    "liquid_air": (6.0, 0.55),
    "compressed_air": (6.0, 0.6),
}
WEATHER_DRIVEN = ("onshore", "offshore", "solar")
_BURNERS = ("ccgt", "ocgt", "gas_engine", "gas_chp", "oil", "coal")


def family(kind: str) -> str:
    """`onshore` for `onshore_ro`, and so on. Most kinds are their own family."""
    key = name_key(kind)
    return next((name for name, members in _FAMILIES.items() if key in members), key)


def kind_of(text: str, kinds: tuple[tuple[str, str], ...]) -> str | None:
    """The first kind whose pattern is found in a publisher's description."""
    return next((kind for pattern, kind in kinds if re.search(pattern, name_key(text))), None)


def technology_for(kind: str, choices: Choices) -> tuple[Row | None, str]:
    """The study's technology for a kind of plant, or None and the reason."""
    rows = {name_key(row["technology"]): row for row in choices.study.inputs.tables["technologies"]}
    own, kin = choices.mapping("technologies"), family(kind)
    for key, name in own.items():
        if key not in (*PLANT_KINDS, *WEATHER_DRIVEN):
            raise wrong("technologies", unknown("kind of plant", key, (*PLANT_KINDS, *WEATHER_DRIVEN)))
        if name and name_key(name) not in rows:
            raise wrong("technologies", unknown("technology", name, rows))
    if kind in own or kin in own:
        chosen = own.get(kind, own.get(kin))
        return (rows[name_key(chosen)], "") if chosen else (None, "the setting `technologies` says so")
    row = next((rows[name] for name in (kind, kin, *_FAMILIES.get(kin, ())) if name in rows), None)
    if row is None:
        return None, f"the study has no such technology; add it, or --set 'technologies={{{kind}: NAME}}'"
    if kin in _BURNERS and not row["fuel"] and not row["vom"]:
        return None, f"the study's '{row['technology']}' has no fuel and would run for nothing; give it one"
    return row, ""


def scenario_for(choices: Choices, like: str = "") -> Scenario:
    """The setting `scenario`, else the scenario named like a pathway, else the study's first."""
    scenarios = choices.study.scenarios
    alike = (name for name in scenarios if name_key(name) == name_key(like).replace(" ", "_"))
    return scenarios[choices.one_of("scenario", scenarios) or next(alike, next(iter(scenarios)))]


def study_tracks(choices: Choices, kind: str, like: str = "") -> list[Track]:
    """The scenario's layers. One that is not there is passed over: it may be what is being imported."""
    study, layers = choices.study, []
    for name in scenario_for(choices, like).tracks.get(kind, ()):
        if path := find_table(study.folder / "tracks" / kind, name, study.findings):
            rows = read_rows(path, TRACKS[kind], study.findings)
            study.inputs.respell(rows, study.findings)
            layers.append(Track(rows, TRACKS[kind], str(path)))
    study.findings.raise_faults()
    return layers


def study_rows(choices: Choices, kind: str) -> list[Row]:
    return [row for track in study_tracks(choices, kind) for row in track]


class WeatherProfiles:
    """The profiles of the scenario's first case collection, named as `onshore_existing_fife` or `solar`."""

    def __init__(self, choices: Choices) -> None:
        study = choices.study
        names = [name for name in scenario_for(choices).cases if name in study.case_names()]
        case = study.case(names[0]) if names else None
        self._names = {key: profile.name for key, profile in case.profiles.items()} if case else {}
        self._centres = {
            zone: (x, y) for zone, x, y in zone_centres(choices).located["zone", "x_m", "y_m"].rows()
        }

    def find(self, kind: str, zone: str, future: bool) -> str | None:
        """The zone's own profile, or else that of the nearest zone that has one."""
        here, kin = self._centres.get(zone), family(kind)
        others = (
            sorted(self._centres, key=lambda other: np.hypot(*np.subtract(self._centres[other], here)))
            if here
            else []
        )
        stems = (f"{kin}_{'future' if future else 'existing'}", kin, *_FAMILIES[kin][-3:])
        names = [*(f"{stem}_{place}" for place in (zone, *others) for stem in stems), *stems]
        return next((self._names[key] for name in names if (key := name_key(name)) in self._names), None)
