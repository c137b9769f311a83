"""The commands `domain` and `download`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from boundary_model.cli.options import Out, Set, parse_settings
from boundary_model.faults import refusal


def _flag(name: str, metavar: str, meaning: str) -> Any:
    return typer.Option(name, metavar=metavar, help=meaning)


_FROM = _flag("--start", "TIME", "The first period, in UTC unless it has an offset.")
_TO = _flag("--end", "TIME", "The end, which is left out.")
Slice = Annotated[str, _flag("--slice", "X,Y,Z", "The slice's two axes, and the zone that balances them.")]


def domain(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="JAO's CSV, XML or JSON, or a table of PTDFs and RAM.")
    ],
    out: Out = Path("results-domain"),
    topology: Annotated[
        Path | None, _flag("--topology", "FILE", "A table of the zones, if not JAO's.")
    ] = None,
    positions: Annotated[
        Path | None, _flag("--positions", "FILE", "Net positions whose flows are wanted.")
    ] = None,
    name: Annotated[list[str] | None, _flag("--name", "TEXT", "Report only elements with this text.")] = None,
    zone: Annotated[
        list[str] | None, _flag("--zone", "ZONE", "Report only this zone. Repeat for more.")
    ] = None,
    start: Annotated[str | None, _FROM] = None,
    end: Annotated[str | None, _TO] = None,
    span: Annotated[
        list[str] | None, _flag("--span", "TIME", "Give this period both its neighbours' limits.")
    ] = None,
    copy: Annotated[
        list[str] | None, _flag("--copy", "TIME=FROM", "Give this period another's limits.")
    ] = None,
    slice_zones: Slice = "",
    settings: Set = None,
) -> None:
    """Work out the flows, net positions and exchanges that a flow-based domain allows."""
    from boundary_model.analyses.domain.job import domain as analyse
    from boundary_model.analyses.domain.page import finding, range_table
    from boundary_model.cli.terminal import progress_bar, say, show_ending, show_table

    if wrong := [pair for pair in copy or () if "=" not in pair]:
        raise refusal("--copy", f"'{wrong[0]}' is not of the form TIME=FROM")
    with progress_bar() as progress:
        results = analyse(
            file,
            out=out,
            topology=topology,
            positions=positions,
            names=name or (),
            zones=zone or (),
            start=start,
            end=end,
            span=span or (),
            copy=dict(pair.split("=", 1) for pair in copy or ()),
            slice_zones=slice_zones.split(",") if slice_zones else (),
            settings=parse_settings(settings),
            progress=progress,
        )
    say(f"{finding(results)}.")
    table = range_table(results)
    show_table(table.headers, table.rows)
    show_ending(results, results.manifest["warnings"], "manifest.json")


def download(
    region: Annotated[str, typer.Argument(metavar="REGION", help="nordic or core.")],
    start: Annotated[str, _FROM],
    end: Annotated[str, _TO],
    out: Annotated[Path, _flag("--out", "FILE", "The JSON file to write.")] = Path("domain.json"),
    publication: Annotated[str, _flag("--publication", "NAME", "The API's endpoint.")] = "finalComputation",
    non_redundant: Annotated[bool, typer.Option("--non-redundant", help="Leave out redundant rows.")] = False,
    url: Annotated[str | None, _flag("--url", "ADDRESS", "The API's address, if not JAO's own.")] = None,
) -> None:
    """Fetch a flow-based domain from JAO's publication tool."""
    from boundary_model.tools.download.job import download as fetch

    count = fetch(region, start, end, out, publication=publication, non_redundant=non_redundant, url=url)
    print(f"{count:,} rows are in {out}. JAO's terms of use apply to them.")
