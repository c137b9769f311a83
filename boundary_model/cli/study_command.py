"""The flags of every command that solves the runs of a study."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from boundary_model.cli.options import (
    Cache,
    Cases,
    Out,
    Scenarios,
    Scheduler,
    Set,
    StudyArgument,
    Workers,
    Years,
    chosen,
)
from boundary_model.cli.terminal import run_job


def study_command(job: str, summary: str, show: Callable[[Any], None]) -> Callable[..., None]:
    """A command that calls the public function named `job`, and shows its results."""
    default_out = Path("results" if job == "run" else f"results-{job}")

    def command(
        study: StudyArgument = None,
        out: Out = default_out,
        scenario: Scenarios = None,
        year: Years = None,
        case: Cases = None,
        settings: Set = None,
        workers: Workers = None,
        scheduler: Scheduler = None,
        cache: Cache = None,
    ) -> None:
        runs = chosen(scenario, year, case, settings)
        show(run_job(job, study, out=out, workers=workers, scheduler=scheduler, cache=cache, **runs))

    command.__doc__ = summary
    return command
