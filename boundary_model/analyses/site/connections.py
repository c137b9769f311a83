"""The plants and links to be sited, read from `inputs/connections.csv`."""

from boundary_model.analyses.common.additions.candidates import TECHNOLOGY_NAMES, Candidate, as_candidates
from boundary_model.study.reader import StudyReader
from boundary_model.study.rows import Names

_ALSO_OF_LINKS = ("availability", "profile", "ladder", "schedule_profile")
_ONLY_OF_LINKS = ("loss", "move_limit_mw")


def read_connections(study: StudyReader) -> list[Candidate]:
    """A candidate for each connection and zone, sorted by both. Faults go to the study's findings."""
    findings = study.findings
    faults_before = len(findings.faults)
    rows = study.table("connections")
    unread = {(fault.row, fault.column) for fault in findings.faults[faults_before:]}
    for row in rows:
        if row["technology"] is not None and row["market"] is not None:
            row.fault(findings, "market", "give a technology for a plant or a market for a link, not both")
        elif row["market"] is not None:
            for column in TECHNOLOGY_NAMES:
                if column not in _ALSO_OF_LINKS and row[column] is not None:
                    row.fault(
                        findings, column, "this applies to a plant, and the row is a link; leave it blank"
                    )
        elif row["technology"] is None and (row.number, "technology") not in unread:
            row.fault(findings, "technology", "give a technology for a plant, or a market for a link")
        else:
            for column in _ONLY_OF_LINKS:
                if row[column] is not None:
                    row.fault(
                        findings, column, "this applies to a link, and the row is a plant; leave it blank"
                    )
    # The rows of one connection are compared with each other, however each spells its name.
    spellings = sorted((row["connection"] for row in rows if row["connection"]), reverse=True)
    Names("connection", spellings).respell(rows, "connection", findings)
    return as_candidates(rows, "connection")
