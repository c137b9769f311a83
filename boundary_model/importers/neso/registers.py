"""What NESO's TEC and interconnector registers share: projects, in stages, each with a status and a date."""

import polars as pl
from pydantic import Field

from boundary_model.importers.common.import_job import ImportJob
from boundary_model.importers.common.settings import Year
from boundary_model.importers.common.sites.selection import StatusSettings, of_chosen_status, without
from boundary_model.importers.common.sites.tracks import first_year
from boundary_model.tables import Column

COLUMNS = (
    Column("project_name", "text", "", required=True),
    Column("connection_site", "text", ""),
    Column("stage", "number", ""),
    Column("mw_effective_from", "date", ""),
    Column("project_status", "text", "", required=True),
    Column("host_to", "text", ""),
)
_BUILT = "Built"

_FIRM = (_BUILT, "Under Construction/Commissioning", "Consents Approved")
_NOT_FIRM = ("Awaiting Consents", "Scoping")


class RegisterSettings(StatusSettings):
    """The settings of a register."""

    first_year: Year = Field(
        2000, description="The year from which connected capacity counts, since the registers do not date it."
    )


def connected_and_contracted(
    job: ImportJob[RegisterSettings], connected: pl.DataFrame, contracted: pl.DataFrame, named: int
) -> pl.DataFrame:
    """The rows of both that are of a chosen `status`, each with the `year` from which it counts.

    A change with no date is left out, and the `named` largest of those are named.
    """
    effective = first_year(pl.col("mw_effective_from")).clip(lower_bound=job.settings.first_year)
    connected = connected.with_columns(status=pl.lit(_BUILT), year=job.settings.first_year)
    contracted = contracted.with_columns(status="project_status", year=effective)
    rows = of_chosen_status(job, pl.concat([connected, contracted], how="vertical_relaxed"), _FIRM, _NOT_FIRM)
    since = job.settings.first_year
    job.notes.append(f"what is connected counts from {since}; the rest from its contract, which may slip")
    return without(job, rows, pl.col("year").is_null(), "the change has no date", named)
