"""Find every fault in a study, without solving."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from boundary_model.analyses.common.choice import Several, choose_runs
from boundary_model.analyses.common.sensitivities import read_sensitivities
from boundary_model.analyses.couple.inputs import has_domain
from boundary_model.analyses.couple.job import coupling_runs
from boundary_model.faults import InputError
from boundary_model.registry import input_modules
from boundary_model.study.reader import StudyReader
from boundary_model.study.study import StudyLike

_SCHEMA = {"level": pl.String, "file": pl.String, "row": pl.Int64, "column": pl.String, "message": pl.String}


def check(
    study: StudyLike = None,
    *,
    scenarios: Several[str] = (),
    years: Several[int | str] = (),
    cases: Several[str] = (),
    settings: Mapping[str, Any] | None = None,
) -> pl.DataFrame:
    """One row for each finding. A `level` of "fault" would stop a run; a "note" says how input was read."""
    notes: list[str] = []
    try:
        opened = StudyReader(study)
        notes = opened.findings.notes
        opened.read_everything()
        _call_hooks("check_tables", opened)
        read_sensitivities(opened)
        if not (scenarios or years or cases):
            # Chosen years and cases may not suit a scenario that runs only when named.
            scenarios = list(opened.scenarios)
        choice = choose_runs(opened, scenarios, years, cases, settings)
        _call_hooks("check_runs", choice)
        if has_domain(opened, choice.scenarios):
            coupling_runs(choice, [])
        opened.findings.raise_faults()
        faults = []
    except InputError as error:
        faults = [("fault", fault.file, fault.row, fault.column, fault.message) for fault in error.faults]
    return pl.DataFrame(faults + [("note", None, None, None, note) for note in notes], _SCHEMA, orient="row")


def _call_hooks(name: str, argument: object) -> None:
    """Call the function of this name in each analysis's `inputs.py` that has one."""
    for module in input_modules():
        if hook := getattr(module, name, None):
            hook(argument)
