"""The command `run`."""

from pathlib import Path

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


def run(
    study: StudyArgument = None,
    out: Out = Path("results"),
    scenario: Scenarios = None,
    year: Years = None,
    case: Cases = None,
    settings: Set = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    cache: Cache = None,
) -> None:
    """Work out the constraint cost, by boundary."""
    from boundary_model.cli.run_summary import show_run
    from boundary_model.cli.terminal import progress_bar
    from boundary_model.jobs.run import run as run_study

    with progress_bar() as progress:
        results = run_study(
            study,
            out=out,
            workers=workers,
            scheduler=scheduler,
            cache=cache,
            progress=progress,
            **chosen(scenario, year, case, settings),
        )
    show_run(results)
