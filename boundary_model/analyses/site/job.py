"""Where to connect a plant or link."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from boundary_model.analyses.common.additions.candidates import read_connections
from boundary_model.analyses.common.additions.job import addition_details
from boundary_model.analyses.common.additions.solving import Solving
from boundary_model.analyses.common.appraisal.job import cache_for, choose_appraisal
from boundary_model.analyses.common.choice import Several
from boundary_model.analyses.site.siting import compare_sites
from boundary_model.results import Results, ResultWriter
from boundary_model.results.placement import check_apart_from
from boundary_model.runner import Progress, Runner
from boundary_model.study.reader import StudyReader
from boundary_model.study.study import StudyLike


def site(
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
    """Try each plant or link of `inputs/connections.csv` in each of its zones, and weigh the regrets.

    The arguments are those of `reinforce`.
    """
    opened = StudyReader(study)
    candidates = read_connections(opened)
    appraisal = choose_appraisal(opened, scenarios, years, cases, settings)
    check_apart_from(appraisal.choice.table_folders(), out, cache)
    prospects = appraisal.prospects(candidates)
    with (
        ResultWriter(out, "site") as writer,
        Runner(workers, progress, scheduler, cache_for(out, cache)) as runner,
    ):
        solving = Solving(runner)
        for name, frame in compare_sites(prospects, appraisal.weights, solving).items():
            writer.add_table(name, frame)
        return appraisal.publish(writer, addition_details(appraisal, solving, candidates))
