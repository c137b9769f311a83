"""Turn a list of reinforcement options into recommendations."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from boundary_model.analyses.common.appraisal.job import cache_for, choose_appraisal
from boundary_model.analyses.common.choice import Several
from boundary_model.analyses.reinforce.assessment import assess
from boundary_model.analyses.reinforce.ledger import Ledger
from boundary_model.analyses.reinforce.options import Option, read_options
from boundary_model.analyses.reinforce.outlook import Outlook
from boundary_model.analyses.reinforce.solving import Solving
from boundary_model.analyses.reinforce.tables import assessment_tables, assessment_warnings
from boundary_model.faults import refusal
from boundary_model.results import Results, ResultWriter
from boundary_model.results.placement import check_apart_from
from boundary_model.runner import Progress, Runner
from boundary_model.study.reader import StudyReader
from boundary_model.study.study import StudyLike


def reinforce(
    study: StudyLike = None,
    *,
    out: Path | str | None = None,
    scenarios: Several[str] = (),
    years: Several[int | str] = (),
    cases: Several[str] = (),
    settings: Mapping[str, Any] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    cache: Path | str | None = None,
    progress: Progress | None = None,
) -> Results:
    """Find each scenario's best path through the options, and decide this year's by least-worst regret.

    The arguments are those of `run`. Finished runs are kept in `cache`, or else inside `out`, so a job that
    was stopped resumes, and an edit solves only what it touches.
    """
    opened = StudyReader(study)
    options = read_options(opened)
    appraisal = choose_appraisal(opened, scenarios, years, cases, settings)
    check_apart_from(appraisal.choice.table_folders(), out, cache)
    if any(run_inputs.settings.market_boundaries for run_inputs in appraisal.choice.runs):
        raise refusal(
            "market_boundaries", "reinforce values options by constraint cost, so the market must see none"
        )
    ledgers = [Ledger(run_inputs) for run_inputs in appraisal.choice.runs]
    outlooks = [
        Outlook(
            scenario.name,
            options,
            [ledger for ledger in ledgers if ledger.run_inputs.scenario == scenario.name],
            appraisal.discounting,
        )
        for scenario in appraisal.choice.scenarios
    ]
    _note_surprises(opened, options, ledgers, outlooks[0])
    with (
        ResultWriter(out, "reinforce") as writer,
        Runner(workers, progress, scheduler, cache_for(out, cache)) as runner,
    ):
        solving = Solving(runner, ledgers)
        found = solving.finish(assess(outlooks))
        for name, frame in assessment_tables(found, appraisal.weights).items():
            writer.add_table(name, frame)
        search = "enumeration" if found.exact else "exchanges"
        return appraisal.publish(
            writer, {"search": search, "effort": solving.effort, "warnings": assessment_warnings(found)}
        )


def _note_surprises(
    study: StudyReader, options: list[Option], ledgers: list[Ledger], outlook: Outlook
) -> None:
    for option, earliest in zip(options, outlook.earliest, strict=True):
        if option.earliest_year < earliest:
            why = (
                "the first modelled year"
                if earliest == outlook.modelled[0]
                else "that of an option it requires"
            )
            study.findings.note("options", f"{option.name}'s earliest year is taken as {earliest}, {why}")
        for row in option.uplifts:
            if not any(
                ledger.is_limited(row["boundary"], row["direction"], row["kind"]) for ledger in ledgers
            ):
                kind = "" if row["kind"] == "all" else f" {row['kind']}"
                message = f"{row['boundary']} has no{kind} limit in its {row['direction']} direction"
                study.findings.note(
                    f"{row.file}, row {row.number}", f"{message}, so this uplift changes nothing"
                )
