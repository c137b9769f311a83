"""The columns that the tables of `site` and `interconnect` share."""

from boundary_model.analyses.common.appraisal.inputs import CAPEX, COST_OF_CAPITAL, DESCRIPTION, EARLIEST_YEAR
from boundary_model.tables import Column

CANDIDATE_COLUMNS = (
    Column("capacity_mw", "number", "Its capacity, each way for a link.", "MW", True, above=0, maximum=1e9),
    CAPEX,
    EARLIEST_YEAR,
    COST_OF_CAPITAL,
    DESCRIPTION,
)
