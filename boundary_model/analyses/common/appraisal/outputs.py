"""The result table and columns that `reinforce`, `site` and `interconnect` share."""

from boundary_model.results import Results
from boundary_model.results.schema import ResultTable, number, text

CAPEX = number("capex", "Its capital cost, as given.", "money")
DESCRIPTION = text("description", "Its description, as given.")
INTERPOLATED_YEARS = text(
    "interpolated_years", "The years that count for it and were not solved, as in `2031-2034`. Blank if none."
)


class AppraisalResults(Results):
    """The results of any appraisal."""

    warnings = ResultTable("One row for each warning.", text("message", "What the reader must know."))
