"""The commands `nodal` and `review`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from boundary_model.cli.options import Cache, Out, Scheduler, Set, Workers, parse_settings

if TYPE_CHECKING:
    from boundary_model.report import Table

GridArgument = Annotated[
    Path | None,
    typer.Argument(
        metavar="GRID",
        help="A MATPOWER file, or a folder of PyPSA, RTS-GMLC or own tables. Unless given: the bundled grid.",
        show_default=False,
    ),
]
ClimateYears = Annotated[
    list[str] | None,
    typer.Option("--climate-year", metavar="NAME", help="Only this climate year. Repeat for more."),
]


def _show(table: "Table") -> None:
    from boundary_model.cli.terminal import say, show_table

    if table.rows:
        if table.title:
            say(f"\n{table.title}")
        show_table(table.headers, table.rows, table.text_columns)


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
    _show(summary_table(results))
    _show(limits_table(results, results.summary["climate_year"][0], 5))
    show_ending(results, grid_notices(results.manifest).lines, "manifest.json")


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
        _show(table)
    say(f"\n{page.finding(results)}.", "bold")
    show_ending(results, grid_notices(results.manifest).lines, "manifest.json")
