"""Plants and links that might be added: `inputs/connections.csv` and `inputs/link_blocks.csv`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from boundary_model.faults import Findings
from boundary_model.study.cases import Case, Profile
from boundary_model.study.profile_use import ProfileUse
from boundary_model.study.reader import StudyReader
from boundary_model.study.row_checks import check_plant
from boundary_model.study.rows import Names, Row
from boundary_model.study.run_inputs import RunInputs
from boundary_model.study.schemas import TECHNOLOGY_COLUMNS, TRACKS
from boundary_model.tables import name_key

# For each track of units, the column that names them.
_UNIT_COLUMNS = {
    kind: schema.columns[0].name
    for kind, schema in TRACKS.items()
    if any(column.name == "zone" for column in schema.columns[1:])
}
_PROFILE_COLUMNS = tuple(column.name for column in TECHNOLOGY_COLUMNS if column.name.endswith("profile"))
_SIZE_COLUMNS = {"plants": ("capacity_mw",), "interconnectors": ("import_mw", "export_mw")}
_PLANT_ONLY = tuple(column.name for column in TECHNOLOGY_COLUMNS if column.name != "availability")


@dataclass(frozen=True)
class Candidate:
    name: str
    name_column: str
    row: Row

    @property
    def kind(self) -> str:
        """The track that it would join."""
        return "plants" if self.row["market"] is None else "interconnectors"


@dataclass(frozen=True)
class Unit:
    """A candidate as a row of one run's track, with the profiles that the row names."""

    kind: str
    row: Row
    profiles: dict[
        str, dict[str, Profile]
    ]  # by case collection: the run's own, and those of its inflow years


def read_connections(study: StudyReader) -> list[Candidate]:
    """Sorted by name and zone. Faults go to the study's findings."""
    findings, before = study.findings, len(study.findings.faults)
    rows = study.table("connections")
    unread = {(fault.row, fault.column) for fault in findings.faults[before:]}
    for row in rows:
        if row["technology"] is not None and row["market"] is not None:
            row.fault(findings, "market", "give a technology for a plant or a market for a link, not both")
        elif row["market"] is not None:
            for column in (column for column in _PLANT_ONLY if row[column] is not None):
                row.fault(findings, column, "this applies to a plant, and the row is a link; leave it blank")
        elif row["technology"] is None and (row.number, "technology") not in unread:
            row.fault(findings, "technology", "give a technology for a plant, or a market for a link")
        elif row["loss"] is not None:
            row.fault(findings, "loss", "this applies to a link, and the row is a plant; leave it blank")
    # The rows of one connection are compared with each other, however each spells its name.
    spellings = sorted((row["connection"] for row in rows if row["connection"]), reverse=True)
    Names("connection", spellings).respell(rows, "connection", findings)
    return _candidates(rows, "connection")


def read_link_blocks(study: StudyReader) -> list[Candidate]:
    """Sorted by name. Faults go to the study's findings."""
    return _candidates(study.table("link_blocks"), "block")


def _candidates(rows: Sequence[Row], column: str) -> list[Candidate]:
    named = [Candidate(row[column], column, row) for row in rows if row[column] and row["zone"]]
    return sorted(named, key=lambda candidate: (name_key(candidate.name), name_key(candidate.row["zone"])))


def fit(
    study: StudyReader, candidates: Sequence[Candidate], runs: Sequence[RunInputs]
) -> list[dict[int, Unit]]:
    """For each of one scenario's runs, the candidates that must be tried in it, by position.

    A year between two modelled ones draws on both, so a candidate is also tried in the last modelled year
    before its own. Faults go to the study's findings.
    """
    modelled = {run.year for run in runs}
    first_tried = [
        max((year for year in modelled if year <= candidate.row["earliest_year"]), default=0)
        for candidate in candidates
    ]
    return [
        {
            position: _unit(study, candidate, run)
            for position, candidate in enumerate(candidates)
            if run.year >= first_tried[position]
        }
        for run in runs
    ]


def _unit(study: StudyReader, candidate: Candidate, run: RunInputs) -> Unit:
    findings, given, kind = study.findings, candidate.row, candidate.kind
    for track, column in _UNIT_COLUMNS.items():
        for twin in (row for row in run.tracks[track] if name_key(row[column]) == name_key(candidate.name)):
            message = f"'{candidate.name}' is also the name of the unit in {twin.file}, row {twin.number}"
            given.fault(findings, candidate.name_column, message)

    cells = {
        column.name: column.default if given.get(column.name) is None else given[column.name]
        for column in TRACKS[kind].columns
        if column.name != "notes"
    }
    cells |= {_UNIT_COLUMNS[kind]: candidate.name, "year": run.year}
    cells |= dict.fromkeys(_SIZE_COLUMNS[kind], given["capacity_mw"])
    # Only the track's own columns go in, so that a change of capex or description solves nothing again.
    row = Row(cells)
    row.file, row.number = given.file, given.number
    if not any(zone["zone"] == given["zone"] and not zone["market"] for zone in run.inputs["zones"]):
        given.fault(findings, "zone", f"'{given['zone']}' is abroad; a candidate connects to a home zone")

    if kind == "interconnectors":
        markets = [other["market"] for other in (*run.tracks["markets"], *run.inputs["zones"])]
        return Unit(kind, row.changed(market=_priced(given, "market", markets, run, findings)), {})

    technology = next(
        other for other in run.inputs["technologies"] if other["technology"] == row["technology"]
    )
    sources = {c.name: technology if given[c.name] is None else given for c in TECHNOLOGY_COLUMNS}
    row = row.changed(**{column: source[column] for column, source in sources.items()})
    check_plant(row, sources, findings)
    _priced(sources["fuel"], "fuel", (fuel["fuel"] for fuel in run.tracks["fuel"]), run, findings)
    profiles = {}
    for case in (run.case, *run.inflow_cases):
        use = ProfileUse(study.case(case.name) or case, findings)
        for column in _PROFILE_COLUMNS:
            use.as_factor(sources[column], column)
        profiles[case.name] = use.used().profiles
    return Unit(kind, row, profiles)


def _priced(
    user: Row, column: str, names: Iterable[str | None], run: RunInputs, findings: Findings
) -> str | None:
    """The fuel or market, spelt as it is among those that have a price in this run."""
    if user[column] is None:
        return None
    priced = Names(column, names)
    found = priced.find(user[column])
    # One fault for the cell, not one for each year and scenario.
    place = (user.file, user.number, column)
    if found is None and not any((fault.file, fault.row, fault.column) == place for fault in findings.faults):
        where = f"among those with a price in {run.year}, in scenario {run.scenario}"
        user.fault(findings, column, f"{priced.complaint(user[column])} ({where})")
    return found


def with_units(run: RunInputs, units: Sequence[tuple[Unit, int]]) -> RunInputs:
    """The run with so many of each unit added."""
    tracks = dict(run.tracks)
    for unit, count in units:
        row = unit.row.changed(**{column: unit.row[column] * count for column in _SIZE_COLUMNS[unit.kind]})
        column = _UNIT_COLUMNS[unit.kind]
        tracks[unit.kind] = sorted([*tracks[unit.kind], row], key=lambda row: name_key(row[column]))

    def with_profiles(case: Case) -> Case:
        added = {
            key: profile for unit, _ in units for key, profile in unit.profiles.get(case.name, {}).items()
        }
        return replace(case, profiles=case.profiles | added)

    inflow_cases = tuple(map(with_profiles, run.inflow_cases))
    return replace(run, tracks=tracks, case=with_profiles(run.case), inflow_cases=inflow_cases)
