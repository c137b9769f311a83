"""The settings of `domain`, which has no study. Its file's columns are in `importers/jao/domain.py`."""

from typing import Literal

from pydantic import Field

from boundary_model.system.setting_types import Number
from boundary_model.tables import ReadOptions


class DomainSettings(ReadOptions):
    """How a domain's file is read, and how its margins are worked out."""

    min_ram_share: Number | None = Field(
        None,
        ge=0,
        le=1,
        description="Work out the AMR again, so that RAM before validation is at least this share of Fmax.",
    )
    validation: bool = Field(True, description="`false` gives the validation reductions (IVA and CVA) back.")
    significance_threshold: Number = Field(
        0.05,
        ge=0,
        le=2,
        description="An element is significant if its largest and smallest PTDFs are this far apart.",
    )
    drop_insignificant: bool = Field(
        False, description="Whether elements below that threshold stop limiting trade."
    )
    # JAO rounds each part to a whole MW.
    ram_tolerance_mw: Number = Field(
        2, ge=0, description="A warning is given where the file's RAM is further than this from its parts."
    )
    period_minutes: Literal[15, 30, 60] = Field(60, description="The length of a numbered period.")
