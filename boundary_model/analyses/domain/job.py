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
from boundary_model.analyses.common.flow_based.slices import slice_zones as choose_slice
from boundary_model.analyses.common.publish import publish_with_report
from boundary_model.analyses.domain.inputs import DomainSettings
from boundary_model.analyses.domain.tables import domain_tables, filtered
from boundary_model.analyses.domain.warnings import domain_warnings
from boundary_model.faults import Findings, refusal
from boundary_model.importers.jao.domain import read_domain, read_positions
from boundary_model.importers.jao.times import moment
from boundary_model.network.domain import Domain, stamp, with_backups, with_margins
from boundary_model.results import Results, ResultWriter
from boundary_model.runner import Progress
from boundary_model.study.rows import Names
from boundary_model.system import Floats
from boundary_model.tables import OPTION_NAMES, parse_options
from boundary_model.tables.settings import settings_from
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
) -> Results:
    """Margins, redundancy, and the extreme flows, net positions and exchanges of each period in `file`.

    `topology` is a table of the zones, and `positions` one of net positions whose flows are wanted. `names`,
    `zones`, `start` and `end` choose what is reported. `span` and `copy` give periods a backup domain.
    """
    findings, given = Findings(), dict(settings or {})
    options = parse_options({key: given.pop(key) for key in OPTION_NAMES if key in given}, "--set")
    chosen = settings_from(DomainSettings, given, findings)
    findings.raise_faults()
    read = read_domain(
        Path(file), findings, Path(topology) if topology else None, options, chosen.period_minutes
    )
    if chosen.min_ram_share is not None and read.elements["fmax_mw"].is_null().all():
        raise refusal(file, "min_ram_share is a share of Fmax, which this file does not give")
    read = with_margins(read, **chosen.model_dump(exclude={"ram_tolerance_mw", "period_minutes"}))
    copied = {moment(time, "--copy"): moment(source, "--copy") for time, source in (copy or {}).items()}
    read = _between(with_backups(read, [moment(time, "--span") for time in listed(span)], copied), start, end)
    points: dict[datetime | None, Floats] = {}
    if positions is not None:
        times, point_mw = read_positions(
            Path(positions), read.topology, findings, options, chosen.period_minutes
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

    with ResultWriter(out, "domain") as writer:
        tables = domain_tables(read, points, axes, progress or (lambda label, done, total: None))
        warnings = list(domain_warnings(read, tables, points, chosen.ram_tolerance_mw))
        tables = filtered(tables, listed(names), [known.find(name) or name for name in listed(zones)])
        if not tables["cnecs"].height:
            warnings.append("No element matches --name and --zone.")
        for name, frame in tables.items():
            writer.add_table(name, frame)
        files = [Path(path) for path in (file, topology, positions) if path]
        details = {
            "study": Path(file).name,
            "settings": chosen.model_dump() | {key: value for key, value in vars(options).items() if value},
            "zones": [asdict(zone) for zone in read.topology.zones],
            "notes": findings.notes,
            "warnings": [for_caller(warning) for warning in warnings],
            "inputs": {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in files},
        }
        return publish_with_report(writer, details)


def _between(whole: Domain, start: datetime | str | None, end: datetime | str | None) -> Domain:
    times = whole.elements["time"]
    inside = pl.repeat(True, len(times), eager=True)
    if start is not None:
        inside &= times >= moment(start, "--start")
    if end is not None:
        inside &= times < moment(end, "--end")
    if not (inside := inside.fill_null(True)).any():
        raise refusal(
            "--start and --end", f"no period is left; the file has {stamp(times[0])} to {stamp(times[-1])}"
        )
    return whole.rows(inside.arg_true().cast(pl.Int64).to_numpy())


def _repeated(timeless: Domain, times: pl.Series) -> Domain:
    """A domain that holds at all times, at each of these."""
    period, row = np.divmod(np.arange(len(times) * len(timeless.ptdf)), len(timeless.ptdf))
    return Domain(
        timeless.topology, timeless.elements[row].with_columns(time=times[period]), timeless.ptdf[row]
    )
