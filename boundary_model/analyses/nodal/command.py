"""The command `nodal`."""

from pathlib import Path

from boundary_model.analyses.common.grids.arguments import ClimateYears, GridArgument
from boundary_model.cli.options import Cache, Out, Scheduler, Set, Workers, parse_settings
from boundary_model.cli.terminal import run_job, show, show_ending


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
    chosen = {"climate_years": climate_year or (), "settings": parse_settings(settings)}
    results = run_job("nodal", grid, out=out, workers=workers, scheduler=scheduler, cache=cache, **chosen)
    # After the job has loaded Pyomo. The page loads scipy, and Pyomo would then also load scipy.stats.
    from boundary_model.analyses.nodal.page import limits_table, summary_table

    show(summary_table(results), limits_table(results, results.summary["climate_year"].first(), 5))
    show_ending(results)
