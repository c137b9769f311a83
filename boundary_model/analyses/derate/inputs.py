"""The table and settings that `derate` adds to a study."""

from pydantic import Field

from boundary_model.study.columns import name_column, table
from boundary_model.system.settings import Frozen, NameList, Number, Whole
from boundary_model.tables import Column


class AdequacySettings(Frozen):
    """Security of supply, for `derate`."""

    samples: Whole = Field(200, ge=2, le=1_000_000, description="Outage draws for each weather year.")
    seed: Whole = Field(0, ge=0, description="Fixes every random draw.")
    synthetic_years: Whole = Field(
        0,
        ge=0,
        le=1000,
        description="Weather years to draw from the generator, besides the case collections.",
    )
    lole_standard_hours: Number = Field(
        3, gt=0, le=8000, description="The loss of load expectation that demand is shifted to meet."
    )
    demand_shift_mw: Number | None = Field(
        None, ge=-1e8, le=1e8, description="Added to home demand in every hour. Unless given, solved for."
    )
    repair_hours: Number = Field(50, ge=1, le=1e5, description="A unit's mean time to repair.")
    link_repair_hours: Number = Field(200, ge=1, le=1e5, description="A link's mean time to repair.")
    with_boundaries: bool = Field(
        False, description="Whether the boundaries limit flows within the home market."
    )
    firm_capacity: bool = Field(True, description="Whether to work out equivalent firm capacities.")
    wind_technologies: NameList = Field(
        (),
        description="Those that count as wind. Unless given, any with wind, onshore or offshore in its name.",
    )
    sensitivities: bool = Field(True, description="Whether to run those of `inputs/sensitivities.csv`.")


STUDY_SETTINGS = AdequacySettings

TABLES = {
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
}
