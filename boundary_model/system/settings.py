"""The settings of a scenario. Their descriptions are the manual's reference."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    field_validator,
)


def _no_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("a number is wanted")
    return value


def _names(value: Any) -> Any:
    """One name, names joined by commas, or a list."""
    names = value.split(",") if isinstance(value, str) else value
    return [str(name).strip() for name in names] if isinstance(names, list | tuple) else value


def _lower_case(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _currency_code(name: str) -> str:
    """Three letters are a code such as EUR, which is written in capitals."""
    return name.upper() if len(name) == 3 and name.isascii() else name


def _choices(annotation: Any) -> list[str]:
    """The words of every `Literal` in a type."""
    if get_origin(annotation) is Literal:
        return [choice for choice in get_args(annotation) if isinstance(choice, str)]
    return [choice for part in get_args(annotation) for choice in _choices(part)]


def spelt_as_choices(value: Any, annotation: Any) -> Any:
    """A setting's value, with each word that is among its type's choices in that choice's letter case."""
    if isinstance(value, Mapping):
        return {key: spelt_as_choices(item, annotation) for key, item in value.items()}
    if not isinstance(value, str):
        return value
    return next((choice for choice in _choices(annotation) if choice.lower() == _lower_case(value)), value)


Currency = Annotated[str, AfterValidator(_currency_code)]
Number = Annotated[float, BeforeValidator(_no_boolean)]
Whole = Annotated[int, BeforeValidator(_no_boolean)]
NameList = Annotated[tuple[str, ...], BeforeValidator(_names)]


class Frozen(BaseModel):
    """Settings that cannot change, and that refuse unknown keys. A choice may be in any letter case."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @field_validator("*", mode="before")
    @classmethod
    def _in_any_case(cls, value: Any, info: ValidationInfo) -> Any:
        return spelt_as_choices(value, cls.model_fields[info.field_name or ""].annotation)


class Settings(Frozen):
    voll: Number = Field(
        6000, gt=0, le=1e7, description="Value of lost load, per MWh. Also the cost of spill."
    )
    block_hours: Annotated[Literal[1, 2, 3, 4, 6, 8, 12, 24], BeforeValidator(_no_boolean)] = Field(
        1, description="Hours that are averaged into one step."
    )
    allocation: Literal["hourly", "daily", "weekly"] = Field(
        "daily", description="The period over which cost is shared among boundaries."
    )
    price_guard: bool = Field(True, description="No bid is above the market price, and no offer below it.")
    interconnector_pricing: Literal["bid3", "stepped"] = Field(
        "bid3", description="One price through a reversal of flow, or a new price beyond zero."
    )
    redispatch_storage: bool = Field(True, description="Whether the operator may move stores.")
    look_ahead_hours: Whole | None = Field(
        None,
        ge=0,
        description="How far past each week the market plans storage. Unless given, it follows from the "
        "longest store.",
    )
    currency: Currency = Field("GBP", min_length=1, description="The currency of the study and its results.")
    exchange_rates: dict[str, Annotated[Number, Field(gt=0)]] = Field(
        default_factory=dict,
        description="What one unit of another currency is worth in the study's, as in `{EUR: 0.85}`.",
    )
    commitment: Literal["none", "relaxed", "integer"] = Field(
        "none",
        description="Whether starts, minimum output, minimum times and ramps count, and in whole units.",
    )
    mip_gap: Number = Field(1e-4, ge=0, lt=1, description="How near its optimum an integer window must be.")
    foreign_prices: Literal["fixed", "modelled"] = Field(
        "fixed", description="Whether markets that have zones are cleared, or take their track's price."
    )
    market_boundaries: Annotated[tuple[str, ...], BeforeValidator(_names)] = Field(
        (),
        description="Boundaries that the market sees, or `all`. Each part of GB between "
        "them has its own price.",
    )
    home_market: str = Field("GB", min_length=1, description="The name of the market that is re-dispatched.")
    hydro_foresight: Literal["limited", "perfect"] = Field(
        "limited", description="Whether reservoirs follow water values, or know the whole run."
    )
    inflow_cases: Annotated[tuple[str, ...], BeforeValidator(_names)] = Field(
        (),
        description="The case collections over which water values are worked out. Unless "
        "given, the scenario's.",
    )
    reserve_mw: Number = Field(0, ge=0, description="Headroom that the home market holds back.")
    reserve_shortfall_cost: Number | None = Field(
        None, gt=0, description="Per MW and hour of reserve not held. Unless given, half of `voll`."
    )
    non_synchronous_share: Number | None = Field(
        None,
        gt=0,
        le=1,
        description="The most of home demand and exports that such plant and imports may meet.",
    )
    balancing_charge: Number = Field(0, description="Added to the SRMC of home plant, per MWh.")
    scarcity_rent: dict[Number, Annotated[Number, Field(ge=0)]] = Field(
        default_factory=dict,
        description="What home plant adds to its price at each margin in MW, as in `{0: 500, 5000: 0}`.",
    )
    pool_within: Number = Field(
        0, ge=0, description="Plants of one technology whose mean SRMCs are this close take one SRMC."
    )
    solver: Annotated[str, BeforeValidator(_lower_case)] = Field(
        "auto",
        pattern=r"^(auto|highs|simplex|pyomo:\w+)$",
        description="`highs`; `simplex`, which is quicker on long runs and hands over to HiGHS where it "
        "cannot prove its answer; `auto`, which chooses between them; or any of Pyomo's, as `pyomo:glpk`.",
    )
    hourly_units: bool = Field(
        True, description="Whether to store `hourly/units`, which is most of a result's size."
    )
