"""The command `download`."""

from pathlib import Path
from typing import Annotated

import typer

from boundary_model.analyses.common.flow_based.arguments import END, START
from boundary_model.cli.options import flag


def download(
    region: Annotated[str, typer.Argument(metavar="REGION", help="nordic or core.")],
    start: Annotated[str, START],
    end: Annotated[str, END],
    out: Annotated[Path, flag("--out", "FILE", "The JSON file to write.")] = Path("domain.json"),
    publication: Annotated[str, flag("--publication", "NAME", "The API's endpoint.")] = "finalComputation",
    non_redundant: Annotated[bool, typer.Option("--non-redundant", help="Leave out redundant rows.")] = False,
    url: Annotated[str | None, flag("--url", "ADDRESS", "The API's address, if not JAO's own.")] = None,
) -> None:
    """Fetch a flow-based domain from JAO's publication tool."""
    from boundary_model.tools.download.job import download as fetch

    count = fetch(region, start, end, out, publication=publication, non_redundant=non_redundant, url=url)
    print(f"{count:,} rows are in {out}. JAO's terms of use apply to them.")
