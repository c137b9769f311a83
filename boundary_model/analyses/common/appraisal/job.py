"""The runs, discounting and scenario weights that every appraisal starts from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from boundary_model.analyses.common.additions.candidates import Candidate, fit
from boundary_model.analyses.common.additions.prospect import Prospect
from boundary_model.analyses.common.appraisal.case_length import scaled_caveats, unscaled_warnings
from boundary_model.analyses.common.appraisal.inputs import AppraisalSettings
from boundary_model.analyses.common.appraisal.present_value import Discounting
from boundary_model.analyses.common.choice import Choice, Several, listed
from boundary_model.analyses.common.publish import publish_with_report
from boundary_model.results import Results, ResultWriter
from boundary_model.study.locate import SCENARIOS_FILE
from boundary_model.study.reader import StudyReader
from boundary_model.study.rows import Names
from boundary_model.study.run_inputs import RunInputs
from boundary_model.system import Floats

# Finished runs are kept here, inside the results' folder, unless another place is given.
CACHE_FOLDER = ".cache"


def cache_for(out: Path | str | None, cache: Path | str | None) -> Path | str | None:
    return cache if cache is not None or out is None else Path(out) / CACHE_FOLDER


@dataclass(frozen=True)
class Appraisal:
    choice: Choice
    discounting: Discounting
    weights: Floats  # by scenario; they add up to 1

    def details(self) -> dict[str, Any]:
        settings = self.discounting.settings.model_dump() | {"base_year": self.discounting.base_year}
        names = (scenario.name for scenario in self.choice.scenarios)
        settings["scenario_weights"] = dict(zip(names, self.weights.tolist(), strict=True))
        return self.choice.details() | {"appraisal": settings}

    def publish(self, writer: ResultWriter, found: Mapping[str, Any]) -> Results:
        """Store the results. `found` goes into the manifest, and holds the job's warnings and any caveats."""
        case_hours = {run_inputs.case.name: run_inputs.case.hours for run_inputs in self.choice.runs}
        warnings = list(found["warnings"])
        caveats = list(found.get("caveats", ()))
        if self.discounting.settings.scale_to_year:
            caveats += scaled_caveats(case_hours)
        else:
            warnings = unscaled_warnings(case_hours) + warnings
        writer.add_table("warnings", pl.DataFrame({"message": warnings}, schema={"message": pl.String}))
        details = {**self.details(), **found, "warnings": warnings, "caveats": caveats}
        return publish_with_report(writer, details)

    def prospects(self, candidates: Sequence[Candidate]) -> list[Prospect]:
        """One for each scenario. Raises `InputError` if a candidate does not fit a run that it must join."""
        study = self.choice.study
        prospects = [
            Prospect(candidates, runs, fit(study, candidates, runs), self.discounting)
            for runs in by_scenario(self.choice)
        ]
        study.findings.raise_faults()
        first, last = prospects[0].modelled[0], prospects[0].modelled[-1]
        for candidate in candidates:
            name, row = candidate.name, candidate.row
            if row["earliest_year"] < first:
                study.findings.note(
                    row.file, f"{name}'s earliest year is taken as {first}, the first modelled year"
                )
            elif row["earliest_year"] > last:
                study.findings.note(
                    row.file, f"{name} comes after the last modelled year, and is valued on {last}"
                )
        return prospects


def by_scenario(choice: Choice) -> list[list[RunInputs]]:
    return [list(runs) for _, runs in groupby(choice.runs, lambda run_inputs: run_inputs.scenario)]


def choose_appraisal(
    study: StudyReader,
    scenarios: Several[str],
    years: Several[int | str],
    cases: Several[str],
    settings: Mapping[str, Any] | None,
) -> Appraisal:
    """Raises `InputError` with every fault, including those that the study has gathered already."""
    source, findings = study.folder / SCENARIOS_FILE, study.findings
    chosen = study.choose(listed(scenarios), listed(years), listed(cases), settings)
    appraisal = study.shared_settings(chosen, AppraisalSettings)
    if not listed(years):
        chosen = [replace(scenario, years=_every(appraisal.year_step, scenario.years)) for scenario in chosen]
    if len({(scenario.years[0], scenario.years[-1]) for scenario in chosen if scenario.years}) > 1:
        findings.fault(
            source, "scenarios that are weighed against each other need the same first and last year"
        )

    known = Names("scenario", study.scenarios)
    given = {known.find(name): weight for name, weight in appraisal.scenario_weights.items()}
    for name in appraisal.scenario_weights:
        if known.find(name) is None:
            findings.fault("scenario_weights", known.complaint(name))
    weights = np.array([given.get(scenario.name, np.nan) if given else 1.0 for scenario in chosen])
    if chosen and not weights.sum() > 0:
        names = ", ".join(scenario.name for scenario in chosen)
        findings.fault("scenario_weights", f"each of {names} needs a weight, and not all can be zero")

    choice = Choice(study, chosen, study.runs(chosen))
    return Appraisal(
        choice, Discounting(appraisal, appraisal.base_year or chosen[0].years[0]), weights / weights.sum()
    )


def _every(step: int, years: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(year for year in years if (year - years[0]) % step == 0 or year == years[-1])
