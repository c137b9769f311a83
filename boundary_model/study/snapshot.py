"""The inputs of one run: the rows that hold in its year, and the profiles that they name."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from boundary_model.faults import Findings
from boundary_model.study.cases import Case
from boundary_model.study.inputs import Inputs
from boundary_model.study.profile_use import ProfileUse
from boundary_model.study.rows import Names, Row
from boundary_model.study.scenarios import Scenario
from boundary_model.study.schemas import TECHNOLOGY_COLUMNS
from boundary_model.study.tracks import Standing, Track, not_yet_in, standing_in
from boundary_model.system import KINDS, Settings
from boundary_model.tables import name_key

CARBON = "carbon"
# Whether a row closes its asset.
_CLOSED: dict[str, Callable[[Row], bool]] = {
    "plants": lambda row: row["capacity_mw"] == 0,
    "interconnectors": lambda row: row["import_mw"] == 0 and row["export_mw"] == 0,
    "storage": lambda row: row["power_mw"] == 0 or row["energy_mwh"] == 0,
}
_UNIT_NAMES = {"plants": "plant", "interconnectors": "interconnector", "storage": "storage"}


@dataclass(frozen=True)
class Snapshot:
    """Checked, sorted by name, and free of files, so that it can be sent to any worker.

    Each plant has its technology's columns filled in, and each price is in the study's currency.
    """

    scenario: str
    year: int
    settings: Settings
    case: Case
    inputs: dict[str, list[Row]]
    tracks: dict[str, list[Row]]

    @property
    def key(self) -> dict[str, str | int]:
        return {"scenario": self.scenario, "year": self.year, "case": self.case.name}

    def fingerprint(self) -> str:
        """A hash of the settings, rows and profiles. Where they were written does not count."""
        digest = hashlib.sha256(f"{self.case.start} {self.case.hours} {self.settings!r}".encode())
        for tables in (self.inputs, self.tracks):
            for name, rows in tables.items():
                cells = [sorted(item for item in row.items() if item[0] != "year") for row in rows]
                digest.update(repr((name, cells)).encode())
        for name, profile in sorted(self.case.profiles.items()):
            digest.update(name.encode() + profile.values.tobytes())
        return digest.hexdigest()


def take_snapshot(
    scenario: Scenario,
    year: int,
    case: Case | None,
    inputs: Inputs,
    layers: Mapping[str, list[Track] | None],
    findings: Findings,
) -> Snapshot | None:
    """Check what only makes sense together. A part that is None could not be read, and is not judged."""
    settings = scenario.settings_for(Settings)
    standing = {kind: standing_in(year, tracks or []) for kind, tracks in layers.items()}
    tracks = {kind: [held.row for held in rows] for kind, rows in standing.items()}
    for kind, closed in _CLOSED.items():
        tracks[kind] = [row for row in tracks[kind] if not closed(row)]
    tracks["demand"] = [_demand(held, findings) for held in standing["demand"]]
    for kind in ("fuel", "markets"):
        tracks[kind] = [_price(held, settings, findings) for held in standing[kind]]

    for row in not_yet_in(year, layers["demand"] or []):
        row.fault(
            findings, "year", f"this zone has no demand for {year}; add an earlier row, with 0 if it had none"
        )
    for row in not_yet_in(year, layers["boundaries"] or []):
        findings.note(row.file, f"{row['boundary']} ({row['direction']}) has no limit before {row['year']}")
    _check_unit_names(tracks, findings)

    technologies = {row["technology"]: row for row in inputs.tables["technologies"]}
    sources = [_sources(row, technologies.get(row["technology"], row)) for row in tracks["plants"]]
    _check_priced("fuel", [source["fuel"] for source in sources], layers["fuel"], year, findings)
    _check_priced("market", tracks["interconnectors"], layers["markets"], year, findings)
    for row in not_yet_in(year, layers["fuel"] or []):
        if name_key(row["fuel"]) == CARBON:
            findings.note(row.file, f"there is no carbon price before {row['year']}")
    tracks["plants"] = [
        row.changed(**{column: giver[column] for column, giver in source.items()})
        for row, source in zip(tracks["plants"], sources, strict=True)
    ]
    if case is None:
        return None

    use = ProfileUse(case, findings)
    for source in sources:
        use.as_factor(source["profile"], "profile")
    for row in tracks["boundaries"]:
        for column in (*KINDS, "outage"):
            use.as_factor(row, f"{column}_profile")
    for row in (*tracks["fuel"], *tracks["markets"]):
        use.as_price(row, "profile")
    for row in tracks["demand"]:
        use.as_demand(row, year)
    return Snapshot(scenario.name, year, settings, use.used(), inputs.tables, tracks)


def _sources(plant: Row, technology: Row) -> dict[str, Row]:
    """For each of a technology's columns, the row that gives this plant's value."""
    return {column.name: technology if plant[column.name] is None else plant for column in TECHNOLOGY_COLUMNS}


def _between(held: Standing, first: float, second: float) -> float:
    return first + held.weight * (second - first)


def _demand(held: Standing, findings: Findings) -> Row:
    row, amounts = held.row, {}
    if row["peak_mw"] is None and row["annual_twh"] is None and not _has_fault(row, findings):
        row.fault(findings, "peak_mw", "give peak_mw, annual_twh or both")
    if held.following is not None and held.weight:
        for column in ("peak_mw", "annual_twh"):
            first, second = row[column], held.following[column]
            if first is not None and second is not None:
                amounts[column] = _between(held, first, second)
            elif (
                first != second and not _has_fault(row, findings) and not _has_fault(held.following, findings)
            ):
                blank, other = (row, held.following) if first is None else (held.following, row)
                message = (
                    f"blank here but given in row {other.number}, so the years between cannot be interpolated"
                )
                blank.fault(findings, column, message)
    return row.changed(**amounts)


def _has_fault(row: Row, findings: Findings) -> bool:
    """A cell that could not be read is blank by now, and should not be reported a second time for that."""
    return any(fault.file == row.file and fault.row == row.number for fault in findings.faults)


def _price(held: Standing, settings: Settings, findings: Findings) -> Row:
    price = _in_study_currency(held.row, settings, findings)
    if held.following is not None and held.weight:
        price = _between(held, price, _in_study_currency(held.following, settings, findings))
    return held.row.changed(price=price, currency=None)


def _in_study_currency(row: Row, settings: Settings, findings: Findings) -> float:
    rates = {**settings.exchange_rates, settings.currency: 1.0}
    known = Names("currency", rates)
    currency = known.find(row["currency"] or settings.currency)
    if currency is None:
        hint = f"give its worth in {settings.currency} as `exchange_rates: {{{row['currency']}: ...}}`"
        row.fault(findings, "currency", f"{known.complaint(row['currency'])}; {hint}")
        return 0.0
    return (row["price"] or 0.0) * rates[currency]


def _check_priced(
    column: str, users: list[Row], layers: list[Track] | None, year: int, findings: Findings
) -> None:
    """Each fuel or market that is used must have a price by this year."""
    if layers is None:
        return
    priced = Names(column, (row[column] for track in layers for row in track))
    late = {name_key(row[column]): row for row in not_yet_in(year, layers)}
    for user in users:
        if user[column] is not None:
            priced.resolve(user[column], user, column, findings)
            if first := late.get(name_key(user[column])):
                first.fault(findings, "year", f"'{first[column]}' is used in {year}, before its first price")


def _check_unit_names(tracks: dict[str, list[Row]], findings: Findings) -> None:
    taken: dict[str, Row] = {}
    for kind, column in _UNIT_NAMES.items():
        for row in tracks[kind]:
            twin = taken.setdefault(name_key(row[column]), row)
            if twin is not row:
                message = f"'{row[column]}' is also the name of the unit in {twin.file}, row {twin.number}"
                row.fault(findings, column, message)
