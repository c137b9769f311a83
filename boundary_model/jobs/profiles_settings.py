"""The settings of the `profiles` jobs."""

from collections.abc import Mapping
from pathlib import Path
from typing import Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from boundary_model.faults import Findings, InputError, unknown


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
    try:
        return kind.model_validate(dict(given or {}))
    except ValidationError as error:
        for problem in error.errors():
            name = str(problem["loc"][0])
            if problem["type"] == "extra_forbidden":
                findings.fault("settings", unknown("setting", name, kind.model_fields))
            else:
                findings.fault("settings", f"{name} is {problem['input']!r}: {problem['msg'].lower()}")
    raise InputError(findings.faults)
