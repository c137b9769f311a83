"""The tables in `inputs/` that only one analysis reads."""

from dataclasses import replace

from boundary_model.study.columns import (
    YEAR,
    ZONE,
    amount,
    name_column,
    share,
    table,
)
from boundary_model.study.schemas import TECHNOLOGY_COLUMNS
from boundary_model.tables import Column

_CANDIDATE_COLUMNS = (
    Column("capacity_mw", "number", "Its capacity, each way for a link.", "MW", True, above=0, maximum=1e9),
    Column("capex", "number", "Its capital cost.", "money", required=True, minimum=0),
    replace(YEAR, name="earliest_year", meaning="The first year in which it could be in service."),
    Column(
        "cost_of_capital",
        "number",
        "Its owner's, in place of the setting.",
        "fraction",
        minimum=0,
        maximum=0.5,
    ),
    Column("description", "text", "Shown with the results."),
)

ANALYSIS_INPUTS = {
    "options": table(
        ("option",),
        name_column("option", "The reinforcement's name."),
        Column("capex", "number", "Its capital cost.", "money", required=True, minimum=0),
        replace(YEAR, name="earliest_year", meaning="The first year in which it could be in service."),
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
        Column(
            "cost_of_capital",
            "number",
            "Its owner's, in place of the setting.",
            "fraction",
            minimum=0,
            maximum=0.5,
        ),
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
        Column("description", "text", "Shown with the results."),
    ),
    "option_uplifts": table(
        ("option", "boundary", "direction", "kind"),
        name_column("option", "The reinforcement."),
        name_column("boundary", "A boundary that it changes."),
        Column(
            "uplift_mw",
            "number",
            "Added to the capability, before its profile.",
            "MW",
            True,
            minimum=-1e9,
            maximum=1e9,
        ),
        Column("direction", "text", "Which way.", default="defined", choices=("defined", "reverse")),
        Column(
            "kind",
            "text",
            "Which capability.",
            default="all",
            choices=("all", "thermal", "voltage", "stability"),
        ),
        replace(
            amount("outage_mw", "Taken off the same capability while it is being built.", "MW"), default=0
        ),
    ),
    "connections": table(
        ("connection", "zone"),
        name_column("connection", "The plant or link. Rows with one name are compared with each other."),
        name_column("zone", "A zone where it could connect."),
        *_CANDIDATE_COLUMNS,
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
        *(
            replace(column, default=None, meaning="Overrides the technology's.")
            for column in TECHNOLOGY_COLUMNS
        ),
    ),
    "sensitivities": table(
        (),
        name_column("sensitivity", "Its name. Rows with one name apply together."),
        Column(
            "quantity",
            "text",
            "Demand, available plant, reservoirs' inflow or starting level, or what modelled "
            "neighbours can import from fixed-price markets.",
            required=True,
            choices=("demand", "plant", "inflow", "start_level", "outside_imports"),
        ),
        Column("factor", "number", "Multiplies it.", "fraction", True, minimum=0, maximum=5),
        Column("market", "text", "Only in this market, home or foreign. Blank for all."),
        Column("technology", "text", "Only plant of this technology. Blank for all."),
        Column("months", "text", "Only in these months, joined by `|`: `12|1|2`. Blank for all."),
        Column("description", "text", "Shown with the results."),
    ),
    "link_blocks": table(
        ("block",),
        name_column("block", "The name of a block of interconnection."),
        name_column("market", "The market at its other end."),
        ZONE,
        *_CANDIDATE_COLUMNS,
        replace(share("loss", "Losses, as a share of the flow.", 0), maximum=0.5),
        share("availability", "The share of capacity that is available.", 0.95),
        Column("most_blocks", "integer", "How many may be built.", default=1, minimum=0, maximum=100),
    ),
}
