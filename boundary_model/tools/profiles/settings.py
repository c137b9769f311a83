"""The settings of the `profiles` jobs."""

from collections.abc import Mapping
from pathlib import Path
from typing import Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field

from boundary_model.faults import Findings
from boundary_model.tables.settings import settings_from


class SiteSettings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)

    turbines: Path | None = None
    decimals: int = Field(3, ge=2, le=12)
    format: Literal["parquet", "csv"] = "parquet"


class WeatherSettings(SiteSettings):
    points: Path | None = None
    speed_unit: Literal["m/s", "km/h", "knots", "mph"] | None = None
    height_m: float | None = Field(None, ge=1, le=500)
    irradiance_stamp: Literal["start", "instant", "end"] | None = None
    prices: bool = True
    timezone: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None


Settings = TypeVar("Settings", bound=SiteSettings)


def read_settings(kind: type[Settings], given: Mapping[str, object] | None) -> Settings:
    """Raises InputError with every fault."""
    findings = Findings()
    settings = settings_from(kind, given, findings)
    findings.raise_faults()
    return settings
