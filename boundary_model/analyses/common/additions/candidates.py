"""The plants and links that might be added, and how each joins the tracks of a run."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from boundary_model.analyses.common.appraisal.horizon import by_scenario
from boundary_model.analyses.common.choice import Choice
from boundary_model.faults import Findings
from boundary_model.study.cases import Case, Profile
from boundary_model.study.profile_use import ProfileUse
from boundary_model.study.reader import StudyReader
from boundary_model.study.row_checks import check_plant
from boundary_model.study.rows import Names, Row
from boundary_model.study.run_inputs import RunInputs, plant_sources
from boundary_model.study.schemas import TECHNOLOGY_COLUMNS, TRACKS
from boundary_model.tables import name_key

# For each track of units, the column that names them.
_UNIT_COLUMNS = {
    kind: schema.key[0]
    for kind, schema in TRACKS.items()
    if "zone" not in schema.key and any(column.name == "zone" for column in schema.columns)
}
_SIZE_COLUMNS = {"plants": ("capacity_mw",), "interconnectors": ("import_mw", "export_mw")}
TECHNOLOGY_NAMES = [column.name for column in TECHNOLOGY_COLUMNS]


@dataclass(frozen=True)
class Candidate:
    """A plant or link that might be added: one row of `connections` or `link_blocks`."""

    name: str
    name_column: str
    row: Row

    @property
    def track(self) -> str:
        """The track that it would join."""
        return "plants" if self.row["market"] is None else "interconnectors"


@dataclass(frozen=True)
class CandidateUnit:
    """A candidate as a row of one run's track, with the profiles that the row names."""

    track: str
    row: Row
    # By case collection: the run's own, and those of its inflow years.
    profiles: dict[str, dict[str, Profile]]


def as_candidates(rows: Sequence[Row], name_column: str) -> list[Candidate]:
    """The rows that have a name and a zone, sorted by both."""
    named = [
        Candidate(row[name_column], name_column, row) for row in rows if row[name_column] and row["zone"]
    ]
    return sorted(named, key=lambda candidate: (name_key(candidate.name), name_key(candidate.row["zone"])))


def candidate_units(
    study: StudyReader, candidates: Sequence[Candidate], runs: Sequence[RunInputs]
) -> list[dict[int, CandidateUnit]]:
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


def check_candidates(choice: Choice, candidates: Sequence[Candidate]) -> None:
    """Find the faults of each candidate in each run that it must join."""
    for runs in by_scenario(choice):
        candidate_units(choice.study, candidates, runs)


def _unit(study: StudyReader, candidate: Candidate, run: RunInputs) -> CandidateUnit:
    """The candidate as a row of its track, checked as the track's own rows are."""
    findings = study.findings
    given = candidate.row
    for track, column in _UNIT_COLUMNS.items():
        for twin in (row for row in run.tracks[track] if name_key(row[column]) == name_key(candidate.name)):
            message = f"'{candidate.name}' is also the name of the unit in {twin.file}, row {twin.number}"
            given.fault(findings, candidate.name_column, message)
    if not any(zone["zone"] == given["zone"] and not zone["market"] for zone in run.inputs["zones"]):
        given.fault(findings, "zone", f"'{given['zone']}' is abroad; a candidate connects to a home zone")

    # Only the track's own columns go in, so that a change of capex or description solves nothing again.
    cells = {
        column.name: column.default if given.get(column.name) is None else given[column.name]
        for column in TRACKS[candidate.track].columns
        if column.name != "notes"
    }
    cells |= {_UNIT_COLUMNS[candidate.track]: candidate.name, "year": run.year}
    row = Row(cells | dict.fromkeys(_SIZE_COLUMNS[candidate.track], given["capacity_mw"]))
    row.file = given.file
    row.number = given.number
    if candidate.track == "interconnectors":
        markets = [other["market"] for other in (*run.tracks["markets"], *run.inputs["zones"])]
        market = _priced(given, "market", markets, run, findings)
        profiles = _profiles(study, run, lambda use: use.by_link(row))
        return CandidateUnit(candidate.track, row.changed(market=market), profiles)

    technology = next(
        other for other in run.inputs["technologies"] if other["technology"] == row["technology"]
    )
    sources = plant_sources(given, technology)
    row = row.changed(**{column: source[column] for column, source in sources.items()})
    check_plant(row, sources, findings)
    _priced(sources["fuel"], "fuel", (fuel["fuel"] for fuel in run.tracks["fuel"]), run, findings)
    return CandidateUnit(candidate.track, row, _profiles(study, run, lambda use: use.by_plant(sources)))


def _profiles(
    study: StudyReader, run: RunInputs, name_them: Callable[[ProfileUse], None]
) -> dict[str, dict[str, Profile]]:
    """The profiles that a candidate names, in each case collection that the run draws on."""
    profiles = {}
    for case in (run.case, *run.inflow_cases):
        use = ProfileUse(study.case(case.name) or case, study.findings)
        name_them(use)
        profiles[case.name] = use.used().profiles
    return profiles


def _priced(
    user: Row, column: str, names: Iterable[str | None], run: RunInputs, findings: Findings
) -> str | None:
    """A row's fuel or market, spelt as it is among those that have a price in this run."""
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


def with_units(run: RunInputs, units: Sequence[tuple[CandidateUnit, int]]) -> RunInputs:
    """The run with so many of each unit added."""
    tracks = dict(run.tracks)
    for unit, count in units:
        sizes = (column for column in (*_SIZE_COLUMNS[unit.track], "move_limit_mw") if unit.row.get(column))
        row = unit.row.changed(**{column: unit.row[column] * count for column in sizes})
        column = _UNIT_COLUMNS[unit.track]
        tracks[unit.track] = sorted([*tracks[unit.track], row], key=lambda row: name_key(row[column]))

    def with_profiles(case: Case) -> Case:
        added = {
            key: profile for unit, _ in units for key, profile in unit.profiles.get(case.name, {}).items()
        }
        return replace(case, profiles=case.profiles | added)

    inflow_cases = tuple(map(with_profiles, run.inflow_cases))
    return replace(run, tracks=tracks, case=with_profiles(run.case), inflow_cases=inflow_cases)
