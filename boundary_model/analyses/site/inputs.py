"""The table and settings that `site` adds to a study."""

from dataclasses import replace

from boundary_model.analyses.common.additions.candidates import check_candidates
from boundary_model.analyses.common.additions.inputs import CANDIDATE_COLUMNS
from boundary_model.analyses.common.appraisal.inputs import AppraisalSettings
from boundary_model.analyses.common.choice import Choice
from boundary_model.analyses.site.connections import read_connections
from boundary_model.study.columns import amount, name_column, table
from boundary_model.study.reader import StudyReader
from boundary_model.study.schemas import TECHNOLOGY_COLUMNS
from boundary_model.tables import Column

STUDY_SETTINGS = AppraisalSettings

TABLES = {
    "connections": table(
        ("connection", "zone"),
        name_column("connection", "The plant or link. Rows with one name are compared with each other."),
        name_column("zone", "A zone where it could connect."),
        *CANDIDATE_COLUMNS,
        Column("technology", "text", "For a plant: its technology."),
        Column("market", "text", "For a link: the market at its other end."),
        Column(
            "loss",
            "number",
            "For a link: losses, as a share of the flow.",
            "fraction",
            minimum=0,
            maximum=0.5,
        ),
        amount("move_limit_mw", "For a link: the furthest that the operator may move its flow.", "MW"),
        *(
            replace(column, default=None, meaning="Overrides the technology's.")
            for column in TECHNOLOGY_COLUMNS
        ),
    ),
}


def check_tables(study: StudyReader) -> None:
    """For `check`: find the faults in the connections, if the study has any."""
    if study.has_table("connections"):
        read_connections(study)


def check_runs(choice: Choice) -> None:
    """For `check`: find the connections that do not fit a run."""
    if choice.study.has_table("connections"):
        check_candidates(choice, read_connections(choice.study))
