"""The command `compare`."""

from pathlib import Path
from typing import Annotated

import typer

import boundary_model
from boundary_model.cli.options import Out
from boundary_model.cli.terminal import say, show, show_ending


def compare(
    a: Annotated[Path, typer.Argument(metavar="A", help="The folder that `run` wrote before the change.")],
    b: Annotated[Path, typer.Argument(metavar="B", help="The one that it wrote after.")],
    out: Out = Path("results-compare"),
) -> None:
    """Show what changed between two results of `run`."""
    from boundary_model.analyses.compare.page import Comparison, differences_table

    results = boundary_model.compare(a, b, out=out)
    compared = Comparison(results)
    say(f"A: {a}\nB: {b}\n")
    say(compared.finding(), "bold")
    show(compared.runs(), compared.table("boundary"), compared.table("technology"))
    show(compared.measures(), differences_table(results))
    if compared.summary.height > 1:
        say(f"\nBoundaries, technologies and measures are means over the {compared.summary.height} runs.")
    show_ending(results)
