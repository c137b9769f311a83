"""The settings of a scenario. Their descriptions are the manual's reference."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field


def _no_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("a number is wanted")
    return value


Number = Annotated[float, BeforeValidator(_no_boolean)]
Whole = Annotated[int, BeforeValidator(_no_boolean)]


class Frozen(BaseModel):
    """Settings that cannot change, and that refuse unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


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
    currency: str = Field("GBP", min_length=1, description="The currency of the study and its results.")
    exchange_rates: dict[str, Annotated[Number, Field(gt=0)]] = Field(
        default_factory=dict,
        description="What one unit of another currency is worth in the study's, as in `{EUR: 0.85}`.",
    )
    solver: str = Field(
        "auto",
        pattern=r"^(auto|highs|simplex|pyomo:\w+)$",
        description="`highs`; `simplex`, which is quicker on long runs and hands over to HiGHS where it "
        "cannot prove its answer; `auto`, which chooses between them; or any of Pyomo's, as `pyomo:glpk`.",
    )
    hourly_units: bool = Field(
        True, description="Whether to store `hourly/units`, which is most of a result's size."
    )
