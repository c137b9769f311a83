"""The command `report`."""

from pathlib import Path
from typing import Annotated

import typer

import boundary_model


def report(
    results: Annotated[Path, typer.Argument(metavar="RESULTS", help="A folder that a command wrote.")],
) -> None:
    """Draw report.html again, from stored results."""
    print(f"The report is {boundary_model.draw_report(results)}")
