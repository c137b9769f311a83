"""What a run's tracks leave out in its year. Left unsaid, it would look like a year with no constraints."""

from collections.abc import Mapping

from boundary_model.faults import Findings
from boundary_model.study.inputs import Inputs
from boundary_model.study.schemas import CARBON
from boundary_model.study.tracks import Track, not_yet_in, rows_in_force
from boundary_model.system import KINDS
from boundary_model.tables import name_key


def check_coverage(
    year: int,
    layers: Mapping[str, list[Track] | None],
    inputs: Inputs,
    unmodelled_zones: set[str],
    findings: Findings,
) -> None:
    """Report the tracks that give nothing in the year. A kind whose layers are None could not be read."""
    _check_demand(year, layers["demand"] or [], unmodelled_zones, findings)
    _note_unlimited_boundaries(year, layers["boundaries"] or [], inputs, findings)
    for row in not_yet_in(year, layers["fuel"] or []):
        if name_key(row["fuel"]) == CARBON:
            findings.note(row.file, f"there is no carbon price before {row['year']}")
    for kind, tracks in layers.items():
        _note_idle_tracks(year, kind, tracks or [], findings)


def _check_demand(year: int, tracks: list[Track], unmodelled_zones: set[str], findings: Findings) -> None:
    for row in not_yet_in(year, tracks):
        if row["zone"] not in unmodelled_zones:
            message = f"this zone has no demand for {year}; add an earlier row, with 0 if it had none"
            row.fault(findings, "year", message)
    if tracks and all(row["zone"] in unmodelled_zones for track in tracks for row in track):
        which = " for a zone that is modelled" if any(track.histories for track in tracks) else ""
        findings.fault(tracks[-1].file, f"the demand track has no rows{which}, so there is no demand to meet")


def _note_unlimited_boundaries(year: int, tracks: list[Track], inputs: Inputs, findings: Findings) -> None:
    for row in not_yet_in(year, tracks):
        findings.note(row.file, f"{row['boundary']} ({row['direction']}) has no limit before {row['year']}")
    for row in (held.row for held in rows_in_force(year, tracks)):
        if all(row[f"{kind}_mw"] is None for kind in KINDS):
            message = f"has no limit in its row for {row['year']}, since every capability is blank"
            findings.note(row.file, f"{row['boundary']} ({row['direction']}) {message}")
    listed = {row["boundary"] for track in tracks for row in track}
    absent = [row["boundary"] for row in inputs.tables["boundaries"] if row["boundary"] not in listed]
    if tracks and absent:
        message = f"no row gives a capability for {', '.join(absent)}, so flow there is not limited"
        findings.note(tracks[-1].file, message)


def _note_idle_tracks(year: int, kind: str, tracks: list[Track], findings: Findings) -> None:
    """Note each track with no rows, and a kind that has none yet. A later layer may well start later."""
    for track in tracks:
        if not track.histories and (kind != "demand" or any(other.histories for other in tracks)):
            findings.note(track.file, f"the {kind} track has no rows")
    rows = [row for track in tracks for row in track]
    first = min(rows, key=lambda row: row["year"], default=None)
    if first is not None and first["year"] > year and kind not in ("demand", "boundaries"):
        findings.note(first.file, f"the {kind} track has no rows for the years before {first['year']}")
