"""Work out what a flow-based domain allows."""

import hashlib
from collections.abc import Mapping
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from boundary_model.analyses.common.choice import Several, listed
from boundary_model.analyses.common.flow_based.slices import choose_slice
from boundary_model.analyses.common.publish import publish_with_report
from boundary_model.analyses.domain.inputs import DomainSettings
from boundary_model.analyses.domain.outputs import DomainResults
from boundary_model.analyses.domain.tables import Positions, domain_tables, filtered
from boundary_model.analyses.domain.warnings import domain_warnings
from boundary_model.faults import Findings, refusal
from boundary_model.importers.jao.domain import read_domain, read_positions
from boundary_model.importers.jao.times import moment
from boundary_model.network.domain import Domain, stamp, with_backups, with_margins
from boundary_model.results import ResultWriter
from boundary_model.runner import Progress
from boundary_model.study.rows import Names
from boundary_model.tables import OPTION_NAMES
from boundary_model.tables.settings import read_settings
from boundary_model.wording import for_caller


def domain(
    file: Path | str,
    *,
    out: Path | str | None = None,
    topology: Path | str | None = None,
    positions: Path | str | None = None,
    names: Several[str] = (),
    zones: Several[str] = (),
    start: datetime | str | None = None,
    end: datetime | str | None = None,
    span: Several[datetime | str] = (),
    copy: Mapping[Any, Any] | None = None,
    slice_zones: Several[str] = (),
    settings: Mapping[str, Any] | None = None,
    progress: Progress | None = None,
) -> DomainResults:
    """Work out a flow-based domain's margins and redundancy, and the flows and trade that it allows.

    Args:
        file: JAO's CSV, XML or JSON, or a table of PTDFs and RAM in MW.
        out: The folder for the results. Without it, they last only as long as the object that is returned.
        topology: A table of the zones, if they are not JAO's.
        positions: A table of net positions in MW, whose flows are wanted.
        names: Report only elements with one of these texts in their name, contingency, EIC or TSO.
        zones: Report only these zones, and the exchanges and elements that touch them.
        start: The first period, in UTC unless it has an offset.
        end: The end, which is left out.
        span: Periods that take the limits of the nearest periods before and after them.
        copy: For each of these periods, the one whose limits it takes.
        slice_zones: The two zones whose net positions vary in the slice, and the one that balances them.
        settings: Settings by name.
        progress: Called with what is being done, how many periods have finished, and how many there are.

    Returns:
        What the domain allows in each period.

    Raises:
        InputError: A file or an argument is at fault. It lists every fault that was found.
        OSError: The results cannot be written.
    """
    chosen = read_settings(DomainSettings, settings)
    findings = Findings()
    read = read_domain(
        Path(file), findings, Path(topology) if topology else None, chosen, chosen.period_minutes
    )
    if chosen.min_ram_share is not None and read.elements["fmax_mw"].is_null().all():
        raise refusal(file, "min_ram_share is a share of Fmax, which this file does not give")
    read = with_margins(
        read, **chosen.model_dump(exclude={"ram_tolerance_mw", "period_minutes", *OPTION_NAMES})
    )
    copied = {moment(time, "--copy"): moment(source, "--copy") for time, source in (copy or {}).items()}
    read = _between(with_backups(read, [moment(time, "--span") for time in listed(span)], copied), start, end)
    points: Positions = {}
    if positions is not None:
        times, point_mw = read_positions(
            Path(positions), read.topology, findings, chosen, chosen.period_minutes
        )
        if read.elements["time"].is_null().all() and not times.is_null().all():
            read = _repeated(read, times)
        points = dict(zip(times, point_mw, strict=True))
    known = Names("zone", read.topology.names)
    for name in listed(zones):
        if known.find(name) is None:
            findings.fault("--zone", known.complaint(name))
    findings.raise_faults()
    axes = choose_slice(read.topology, listed(slice_zones))

    with ResultWriter(out, DomainResults) as writer:
        tables = domain_tables(read, points, axes, progress)
        warnings = list(domain_warnings(read, tables, points, chosen.ram_tolerance_mw))
        tables = filtered(tables, listed(names), [known.find(name) or name for name in listed(zones)])
        if not tables["cnecs"].height:
            warnings.append("No element matches --name and --zone.")
        writer.add_tables(tables)
        files = [Path(path) for path in (file, topology, positions) if path]
        details = {
            "study": Path(file).name,
            "settings": chosen.model_dump(exclude=set(OPTION_NAMES)) | chosen.given_options(),
            "zones": [asdict(zone) for zone in read.topology.zones],
            "notes": findings.notes,
            "warnings": [for_caller(warning) for warning in warnings],
            "inputs": {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in files},
        }
        return publish_with_report(writer, details)


def _between(whole: Domain, start: datetime | str | None, end: datetime | str | None) -> Domain:
    """The periods from `start` up to `end`. A domain that holds at all times is kept whole."""
    times = whole.elements["time"]
    inside = pl.repeat(True, len(times), eager=True)
    if start is not None:
        inside &= times >= moment(start, "--start")
    if end is not None:
        inside &= times < moment(end, "--end")
    if not (inside := inside.fill_null(True)).any():
        held = f"{stamp(times[0])} to {stamp(times[-1])}"
        raise refusal("--start and --end", f"no period is left; the file has {held}")
    return whole.rows(np.flatnonzero(inside))


def _repeated(timeless: Domain, times: pl.Series) -> Domain:
    """A domain that holds at all times, at each of these."""
    period, row = np.divmod(np.arange(len(times) * len(timeless.ptdf)), len(timeless.ptdf))
    elements = timeless.elements[row].with_columns(time=times[period])
    return Domain(timeless.topology, elements, timeless.ptdf[row])
