"""Draw further weather years, and turn each year into situations. Both are workers' tasks."""

import io
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from boundary_model.analyses.common.sensitivities import Sensitivity
from boundary_model.analyses.derate.case import AdequacyCase, adequacy_case
from boundary_model.analyses.derate.inputs import AdequacySettings
from boundary_model.analyses.derate.sensitivities import changed_by
from boundary_model.analyses.derate.topology import topology_of
from boundary_model.runner import key_of_whole
from boundary_model.study.assemble import build_world
from boundary_model.study.run_inputs import RunInputs
from boundary_model.tables import name_key


@dataclass(frozen=True)
class WeatherYear:
    """A case collection, or with `drawn` (a name and a Parquet table) the profiles that replace its own."""

    run_inputs: RunInputs
    settings: AdequacySettings
    sensitivities: tuple[Sensitivity, ...]
    drawn: tuple[str, bytes] | None = None


def prepare(year: WeatherYear) -> list[tuple[str, AdequacyCase]]:
    """The situation as the study gives it, then under each sensitivity. Each comes with a hash of itself."""
    run_inputs = year.run_inputs if year.drawn is None else _with_weather(year.run_inputs, *year.drawn)
    plain = {"block_hours": 1, "commitment": "none", "market_boundaries": ()}
    run_inputs = replace(run_inputs, settings=run_inputs.settings.model_copy(update=plain))
    system = build_world(run_inputs)
    topology = topology_of(run_inputs, system, year.settings.with_boundaries)
    cases = [adequacy_case(run_inputs, system, topology, year.settings)]
    for sensitivity in year.sensitivities:
        cases.append(
            adequacy_case(run_inputs, *changed_by(sensitivity, run_inputs, system, topology), year.settings)
        )
    return [(key_of_whole(case), case) for case in cases]


def _with_weather(run_inputs: RunInputs, name: str, table: bytes) -> RunInputs:
    drawn = {name_key(column.name): column for column in pl.read_parquet(io.BytesIO(table))}
    profiles = {
        key: replace(profile, values=drawn[key].to_numpy().astype(np.float64)) if key in drawn else profile
        for key, profile in run_inputs.case.profiles.items()
    }
    return replace(run_inputs, case=replace(run_inputs.case, name=name, profiles=profiles))
