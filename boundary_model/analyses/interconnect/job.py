"""How much more interconnection pays."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from boundary_model.analyses.common.additions.candidates import read_link_blocks
from boundary_model.analyses.common.additions.job import addition_details
from boundary_model.analyses.common.additions.solving import Solving
from boundary_model.analyses.common.appraisal.job import cache_for, choose_appraisal
from boundary_model.analyses.common.choice import Several
from boundary_model.analyses.interconnect.expansion import expand, used_up
from boundary_model.results import Results, ResultWriter
from boundary_model.results.placement import check_apart_from
from boundary_model.runner import Progress, Runner
from boundary_model.study.reader import StudyReader
from boundary_model.study.study import StudyLike


def interconnect(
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
    """Add blocks from `inputs/link_blocks.csv` while home welfare, less capital and constraint cost, rises.

    Each scenario gets its own blocks and years. The arguments are those of `reinforce`.
    """
    opened = StudyReader(study)
    candidates = read_link_blocks(opened)
    appraisal = choose_appraisal(opened, scenarios, years, cases, settings)
    check_apart_from(appraisal.choice.table_folders(), out, cache)
    prospects = appraisal.prospects(candidates)
    with (
        ResultWriter(out, "interconnect") as writer,
        Runner(workers, progress, scheduler, cache_for(out, cache)) as runner,
    ):
        solving = Solving(runner)
        tables = expand(prospects, solving)
        for name, frame in tables.items():
            writer.add_table(name, frame)
        details = addition_details(appraisal, solving, candidates)
        details["warnings"] += used_up(tables)
        return appraisal.publish(writer, details)
