"""The settings of each analysis. They are written beside a run's own, and change no run."""

from typing import Annotated

from pydantic import Field

from boundary_model.system.settings import Frozen, NameList, Number, Settings, Whole


class AppraisalSettings(Frozen):
    """Present values, for `reinforce`, `site` and `interconnect`."""

    cost_of_capital: Number = Field(
        0.04, ge=0, le=0.5, description="The owner's, at which capital is annualised."
    )
    asset_life_years: Whole = Field(40, ge=1, le=100, description="How long an asset serves and is paid for.")
    discount_rate: Number = Field(0.035, ge=0, le=0.5, description="The social rate, in the early years.")
    late_discount_rate: Number = Field(0.03, ge=0, le=0.5, description="The social rate after them.")
    early_years: Whole = Field(
        30, ge=0, description="How many years after the base year take the early rate."
    )
    base_year: Whole | None = Field(
        None,
        ge=1900,
        le=2200,
        description="The year to which values are discounted. Unless given, the first.",
    )
    year_step: Whole = Field(
        1, ge=1, description="Model every so many of a scenario's years, and its last. `--year` overrides it."
    )
    interpolate_years: bool = Field(
        True, description="Whether years between modelled ones are interpolated, or repeat the earlier one."
    )
    scale_to_year: bool = Field(
        False, description="Whether a case collection that is not a year long is scaled to 8,760 hours."
    )
    scenario_weights: dict[str, Annotated[Number, Field(ge=0)]] = Field(
        default_factory=dict,
        description="A weight for each scenario, for expected values. Unless given, equal.",
    )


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


class CouplingSettings(Frozen):
    """Flow-based limits, for `couple`."""

    domain: str = Field(
        "domain", min_length=1, description="The name of the domain's file in `inputs/`, without its suffix."
    )
    flow_based_areas: NameList = Field(
        (),
        description="The synchronous areas that trade on the domain. The rest keep their "
        "NTCs. Unless given, all.",
    )
    converged_within: Number = Field(0.01, ge=0, description="Prices this close count as equal.")


class StudySettings(Settings, AppraisalSettings, AdequacySettings, CouplingSettings):
    """Every setting that a scenario may have."""
