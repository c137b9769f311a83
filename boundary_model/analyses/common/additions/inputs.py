"""The columns that the tables of `site` and `interconnect` share."""

from dataclasses import replace

from boundary_model.study.columns import YEAR
from boundary_model.tables import Column

CANDIDATE_COLUMNS = (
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
