"""The table and settings that `interconnect` adds to a study."""

from dataclasses import replace

from boundary_model.analyses.common.additions.candidates import Candidate, as_candidates, check_candidates
from boundary_model.analyses.common.additions.inputs import CANDIDATE_COLUMNS
from boundary_model.analyses.common.appraisal.inputs import AppraisalSettings
from boundary_model.analyses.common.choice import Choice
from boundary_model.study.columns import ZONE, name_column, share, table
from boundary_model.study.reader import StudyReader
from boundary_model.study.schemas import LINK_TERMS
from boundary_model.tables import Column

STUDY_SETTINGS = AppraisalSettings

TABLES = {
    "link_blocks": table(
        ("block",),
        name_column("block", "The name of a block of interconnection."),
        name_column("market", "The market at its other end."),
        ZONE,
        *CANDIDATE_COLUMNS,
        replace(share("loss", "Losses, as a share of the flow.", 0), maximum=0.5),
        share("availability", "The share of capacity that is available.", 0.95),
        *LINK_TERMS,
        Column("most_blocks", "integer", "How many may be built.", default=1, minimum=0, maximum=100),
    ),
}


def read_link_blocks(study: StudyReader) -> list[Candidate]:
    """A candidate for each block, sorted by name. Faults go to the study's findings."""
    return as_candidates(study.table("link_blocks"), "block")


def check_tables(study: StudyReader) -> None:
    """For `check`: find the faults in the blocks, if the study has any."""
    if study.has_table("link_blocks"):
        read_link_blocks(study)


def check_runs(choice: Choice) -> None:
    """For `check`: find the blocks that do not fit a run."""
    if choice.study.has_table("link_blocks"):
        check_candidates(choice, read_link_blocks(choice.study))
