"""The command `backcast`."""

from pathlib import Path
from typing import Annotated

import typer

from boundary_model.cli.options import Out, Set, parse_settings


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
    from boundary_model.analyses.backcast.terminal import show_backcast

    show_backcast(compare(results, outturn, out=out, settings=parse_settings(settings)))
