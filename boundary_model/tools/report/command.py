"""The command `report`."""

from pathlib import Path
from typing import Annotated

import typer


def report(
    results: Annotated[Path, typer.Argument(metavar="RESULTS", help="A folder that a command wrote.")],
) -> None:
    """Draw report.html again, from stored results."""
    from boundary_model.tools.report.job import draw_report

    print(f"The report is {draw_report(results)}")
