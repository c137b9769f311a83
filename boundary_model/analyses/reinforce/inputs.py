"""The tables and settings that `reinforce` adds to a study."""

from dataclasses import replace

from pydantic import Field

from boundary_model.analyses.common.appraisal.inputs import (
    CAPEX,
    COST_OF_CAPITAL,
    DESCRIPTION,
    EARLIEST_YEAR,
)
from boundary_model.analyses.reinforce.options import read_options
from boundary_model.study.columns import YEAR, amount, name_column, table
from boundary_model.study.reader import StudyReader
from boundary_model.system.setting_types import Frozen
from boundary_model.tables import Column


class ReinforceSettings(Frozen):
    """What `reinforce` works out on request."""

    look_next: bool = Field(
        False,
        description="Whether to find where to look next: the cost that remains on the best path, and the "
        "worth of more capability, by boundary and year.",
    )


STUDY_SETTINGS = ReinforceSettings

TABLES = {
    "options": table(
        ("option",),
        name_column("option", "The reinforcement's name."),
        CAPEX,
        EARLIEST_YEAR,
        Column(
            "spend_profile",
            "text",
            "Shares of capex in the years before delivery, first to last: `0.2|0.5|0.3`.",
        ),
        Column(
            "delay_cost",
            "number",
            "Paid once, now, if it is built later than it could be.",
            "money",
            default=0,
            minimum=0,
        ),
        Column("under_way", "boolean", "Whether work has begun.", default=False),
        Column("requires", "text", "Options that must be in service no later, joined by `|`."),
        Column("excludes", "text", "Options that cannot be built as well, joined by `|`."),
        COST_OF_CAPITAL,
        Column(
            "outage_years",
            "integer",
            "How long its outages last, up to delivery.",
            default=1,
            minimum=0,
            maximum=20,
        ),
        replace(
            YEAR,
            name="in_tracks_from",
            required=False,
            meaning="The year from which the boundary tracks already count it. Its uplift "
            "is taken out of them.",
        ),
        DESCRIPTION,
    ),
    "option_uplifts": table(
        ("option", "boundary", "direction", "kind"),
        name_column("option", "The reinforcement."),
        name_column("boundary", "A boundary that it changes."),
        Column(
            "uplift_mw",
            "number",
            "Added to the capability: before its profiles, or after them if it is firm.",
            "MW",
            True,
            minimum=-1e9,
            maximum=1e9,
        ),
        Column("direction", "text", "Which way.", default="defined", choices=("defined", "reverse")),
        Column(
            "kind",
            "text",
            "Which capability. `all` is the next three. `firm`, as for an HVDC link, is added after every "
            "profile and outage.",
            default="all",
            choices=("all", "thermal", "voltage", "stability", "firm"),
        ),
        Column(
            "availability",
            "number",
            "The share of a firm uplift that counts, in every hour.",
            default=1,
            minimum=0,
            maximum=1,
        ),
        replace(
            amount("outage_mw", "Taken off the same capability while it is being built.", "MW"), default=0
        ),
    ),
}


def check_tables(study: StudyReader) -> None:
    """For `check`: find the faults in the options, if the study has any."""
    if any(map(study.has_table, TABLES)):
        read_options(study)
