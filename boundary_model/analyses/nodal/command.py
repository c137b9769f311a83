"""The command `nodal`."""

from pathlib import Path

from boundary_model.analyses.common.grids.command import ClimateYears, GridArgument, show
from boundary_model.cli.options import Cache, Out, Scheduler, Set, Workers, parse_settings


def nodal(
    grid: GridArgument = None,
    out: Out = Path("results-nodal"),
    climate_year: ClimateYears = None,
    settings: Set = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    cache: Cache = None,
) -> None:
    """Dispatch a grid with a price at every bus, with or without N-1 limits."""
    from boundary_model.analyses.nodal.job import nodal as job
    from boundary_model.analyses.nodal.page import grid_notices, limits_table, summary_table
    from boundary_model.cli.terminal import progress_bar, show_ending

    with progress_bar() as progress:
        results = job(
            grid,
            out=out,
            climate_years=climate_year or (),
            settings=parse_settings(settings),
            workers=workers,
            scheduler=scheduler,
            cache=cache,
            progress=progress,
        )
    show(summary_table(results))
    show(limits_table(results, results.summary["climate_year"][0], 5))
    show_ending(results, grid_notices(results.manifest).lines, "manifest.json")
