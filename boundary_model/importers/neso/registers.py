"""What NESO's TEC and interconnector registers share: projects, in stages, each with a status and a date."""

import polars as pl

from boundary_model.importers.common.choices import Choices
from boundary_model.importers.common.columns import labels, listed
from boundary_model.importers.common.sites.tracks import first_year, without
from boundary_model.tables import Column

REGISTER_SETTINGS = ("status", "first_year")
COLUMNS = (
    Column("project_name", "text", "", required=True),
    Column("connection_site", "text", ""),
    Column("stage", "number", ""),
    Column("mw_effective_from", "date", ""),
    Column("project_status", "text", "", required=True),
    Column("host_to", "text", ""),
)
BUILT = "Built"
FIRST_YEAR = 2000  # the registers do not say when what is built was built

_FIRM = (BUILT, "Under Construction/Commissioning", "Consents Approved")
_STATUSES = (*_FIRM, "Awaiting Consents", "Scoping")


def of_chosen_status(rows: pl.DataFrame, choices: Choices, left_out: list[str]) -> pl.DataFrame:
    rows = rows.with_columns(labels(rows["status"]))
    chosen = choices.some_of("status", [*rows["status"].unique(), *_STATUSES]) or _FIRM
    unwanted = ~pl.col("status").str.to_lowercase().is_in([status.lower() for status in chosen])
    others = listed(rows.filter(unwanted)["status"].sort())
    return without(rows, unwanted, f"--set status=... does not name theirs: {others}", left_out)


def base_year(choices: Choices) -> int:
    return choices.year("first_year") or FIRST_YEAR


def effective_year(choices: Choices) -> pl.Expr:
    return first_year(pl.col("mw_effective_from")).clip(lower_bound=base_year(choices))
