"""The settings with which profiles are made."""

from pathlib import Path
from typing import Literal

from pydantic import Field

from boundary_model.system.setting_types import Frozen, Number, Whole
from boundary_model.tables import ReadOptions


class SiteSettings(Frozen):
    """Turning weather into profiles, for `profiles synthetic` and `profiles weather`."""

    turbines: Path | None = Field(
        None, description="A file of power curves. Unless given, `inputs/turbines.csv`, if there is one."
    )
    decimals: Whole = Field(
        3,
        ge=2,
        le=12,
        description="Load factors are rounded to so many places, and demand and prices to two more.",
    )
    format: Literal["parquet", "csv"] = Field("parquet", description="The format of the tables written.")


class WeatherSettings(ReadOptions, SiteSettings):
    """Reading measured weather, for `profiles weather`."""

    points: Path | None = Field(
        None, description="The table of weather points. Unless given, `inputs/weather_points.csv`."
    )
    speed_unit: Literal["m/s", "km/h", "knots", "mph"] | None = Field(
        None, description="The unit of wind speeds whose header does not give one."
    )
    height_m: Number | None = Field(
        None, ge=1, le=500, description="The height of the speeds to use. Unless given, the nearest to 100 m."
    )
    irradiance_stamp: Literal["start", "instant", "end"] | None = Field(
        None,
        description="Whether a time marks the start or the end of its hour, or an instant. Unless given, "
        "the sun's position settles it.",
    )
    prices: bool = Field(True, description="Whether to add modelled foreign prices.")
