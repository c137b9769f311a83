"""The table and settings that `interconnect` adds to a study."""

from dataclasses import replace

from boundary_model.analyses.common.additions.inputs import CANDIDATE_COLUMNS
from boundary_model.analyses.common.appraisal.inputs import AppraisalSettings
from boundary_model.study.columns import ZONE, name_column, share, table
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
        Column("most_blocks", "integer", "How many may be built.", default=1, minimum=0, maximum=100),
    ),
}
