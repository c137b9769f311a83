"""The command `backcast`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from boundary_model.cli.options import Out, Set, parse_settings
from boundary_model.cli.terminal import say, show, show_ending

if TYPE_CHECKING:
    from boundary_model.analyses.backcast.outputs import BackcastResults


def backcast(
    results: Annotated[Path, typer.Argument(metavar="RESULTS", help="The folder that `run` wrote.")],
    outturn: Annotated[
        list[Path],
        typer.Argument(
            metavar="OUTTURN...",
            help="Tables named costs, boundary_costs, prices or generation, or folders of them.",
        ),
    ],
    out: Out = Path("results-backcast"),
    settings: Set = None,
) -> None:
    """Compare the results of `run` with what really happened."""
    from boundary_model.analyses.backcast.job import backcast as compare

    show_backcast(compare(results, outturn, out=out, settings=parse_settings(settings)))


def show_backcast(results: "BackcastResults") -> None:
    """Print each run's tables."""
    from boundary_model.analyses.backcast.page import compared_runs, run_tables, whole_days_note

    for key in compared_runs(results):
        days = results.daily.filter(**key)["date"]
        run = ", ".join(map(str, key.values()))
        say(f"\n{run} against outturn, {days.min()!s} to {days.max()!s}", "bold")
        show(*run_tables(results, key).values())
    say(f"\n{whole_days_note(results)}")
    show_ending(results)
