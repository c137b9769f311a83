"""The command `review`."""

from pathlib import Path
from typing import Annotated

import typer

from boundary_model.analyses.common.grids.command import ClimateYears, GridArgument, show
from boundary_model.cli.options import Cache, Out, Scheduler, Set, Workers, parse_settings


def review(
    grid: GridArgument = None,
    layouts: Annotated[
        Path | None,
        typer.Option("--layouts", metavar="FILE", help="The alternatives: a table of layout, bus and zone."),
    ] = None,
    out: Out = Path("results-review"),
    climate_year: ClimateYears = None,
    settings: Set = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    cache: Cache = None,
) -> None:
    """Review a grid's bidding zones against alternatives, by ACER's method."""
    from boundary_model.analyses.nodal.page import grid_notices
    from boundary_model.analyses.review import page
    from boundary_model.analyses.review.job import review as job
    from boundary_model.cli.terminal import progress_bar, say, show_ending

    with progress_bar() as progress:
        results = job(
            grid,
            layouts=layouts,
            out=out,
            climate_years=climate_year or (),
            settings=parse_settings(settings),
            workers=workers,
            scheduler=scheduler,
            cache=cache,
            progress=progress,
        )
    for table in (
        page.chain_table(results),
        page.ranking_table(results, False),
        *page.effects_tables(results),
    ):
        show(table)
    say(f"\n{page.finding(results)}.", "bold")
    show_ending(results, grid_notices(results.manifest).lines, "manifest.json")
