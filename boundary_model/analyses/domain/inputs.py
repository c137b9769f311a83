"""The settings of `domain`, which has no study."""

from typing import Literal

from pydantic import Field

from boundary_model.system.settings import Frozen, Number


class DomainSettings(Frozen):
    min_ram_share: Number | None = Field(None, ge=0, le=1)
    validation: bool = True
    significance_threshold: Number = Field(0.05, ge=0, le=2)
    drop_insignificant: bool = False
    ram_tolerance_mw: Number = Field(2, ge=0)  # JAO rounds each part to a whole MW
    period_minutes: Literal[15, 30, 60] = 60
