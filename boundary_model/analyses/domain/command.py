"""The command `domain`."""

from pathlib import Path
from typing import Annotated

import typer

from boundary_model.analyses.common.flow_based.arguments import END, START, Slice
from boundary_model.cli.options import Out, Set, flag, parse_settings
from boundary_model.cli.terminal import run_job
from boundary_model.faults import refusal


def domain(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="JAO's CSV, XML or JSON, or a table of PTDFs and RAM.")
    ],
    out: Out = Path("results-domain"),
    topology: Annotated[
        Path | None, flag("--topology", "FILE", "A table of the zones, if not JAO's.")
    ] = None,
    positions: Annotated[
        Path | None, flag("--positions", "FILE", "Net positions whose flows are wanted.")
    ] = None,
    name: Annotated[list[str] | None, flag("--name", "TEXT", "Report only elements with this text.")] = None,
    zone: Annotated[
        list[str] | None, flag("--zone", "ZONE", "Report only this zone. Repeat for more.")
    ] = None,
    start: Annotated[str | None, START] = None,
    end: Annotated[str | None, END] = None,
    span: Annotated[
        list[str] | None, flag("--span", "TIME", "Give this period both its neighbours' limits.")
    ] = None,
    copy: Annotated[
        list[str] | None, flag("--copy", "TIME=FROM", "Give this period another's limits.")
    ] = None,
    slice_zones: Slice = "",
    settings: Set = None,
) -> None:
    """Work out the flows, net positions and exchanges that a flow-based domain allows."""
    if wrong := [pair for pair in copy or () if "=" not in pair]:
        raise refusal("--copy", f"'{wrong[0]}' is not of the form TIME=FROM")
    run_job(
        "domain",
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
    )
