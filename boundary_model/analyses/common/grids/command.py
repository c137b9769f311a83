"""The arguments that the commands `nodal` and `review` share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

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


def show(table: "Table") -> None:
    from boundary_model.cli.terminal import say, show_table

    if table.rows:
        if table.title:
            say(f"\n{table.title}")
        show_table(table.headers, table.rows, table.text_columns)
