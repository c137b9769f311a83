"""The command `compare`."""

from pathlib import Path
from typing import Annotated

import typer

from boundary_model.cli.options import Out


def compare(
    a: Annotated[Path, typer.Argument(metavar="A", help="The folder that `run` wrote before the change.")],
    b: Annotated[Path, typer.Argument(metavar="B", help="The one that it wrote after.")],
    out: Out = Path("results-compare"),
) -> None:
    """Show what changed between two results of `run`."""
    from boundary_model.analyses.compare.job import compare as compare_results
    from boundary_model.analyses.compare.page import Comparison, differences_table
    from boundary_model.cli.terminal import say, show_ending, show_table

    results = compare_results(a, b, out=out)
    compared = Comparison(results)
    say(f"A: {a}\nB: {b}\n")
    say(compared.finding(), "bold")
    tables = [compared.runs(), compared.table("boundary"), compared.table("technology"), compared.measures()]
    for table in (*tables, differences_table(results)):
        if table.rows:
            show_table(table.headers, table.rows, table.text_columns)
    if compared.summary.height > 1:
        say(f"\nBoundaries, technologies and measures are means over the {compared.summary.height} runs.")
    show_ending(results)
