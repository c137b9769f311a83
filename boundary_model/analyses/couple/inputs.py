"""The settings of `couple`, and its part in `check`. `runs.py` reads the study's domain."""

from typing import TYPE_CHECKING

from pydantic import Field

from boundary_model.system.setting_types import Frozen, NameList, Number

if TYPE_CHECKING:
    from boundary_model.analyses.common.choice import Choice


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


STUDY_SETTINGS = CouplingSettings


def check_runs(choice: "Choice") -> None:
    """If the study has a domain, find every way in which it does not fit the runs."""
    from boundary_model.analyses.couple.runs import coupling_runs, has_domain

    if has_domain(choice.study, choice.scenarios):
        coupling_runs(choice, [])
