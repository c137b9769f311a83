"""One window of a run, as a Pyomo model to inspect, write to a file or solve elsewhere."""

from collections.abc import Mapping
from typing import Any, Literal

from pyomo.core import ConcreteModel

from boundary_model.analyses.common.choice import choose_runs
from boundary_model.faults import refusal, unknown
from boundary_model.market import clear_market
from boundary_model.market.clearing import market_blocks
from boundary_model.market.rolling import RollingMarket
from boundary_model.market.supply import Supply
from boundary_model.optimise.pyomo_solver import to_pyomo
from boundary_model.redispatch import Redispatcher
from boundary_model.study.assemble import build_system
from boundary_model.study.study import StudyLike
from boundary_model.system.plant_model import Extension

_STAGES = ("market", "redispatch")


def window_model(
    study: StudyLike = None,
    *,
    stage: Literal["market", "redispatch"] = "redispatch",
    day: int = 1,
    scenario: str | None = None,
    year: int | None = None,
    case: str | None = None,
    settings: Mapping[str, Any] | None = None,
    extension: Extension | None = None,
) -> ConcreteModel:
    """State one window of a run as a Pyomo model, with all its numbers in it.

    Its variables are changes in MWh: from the plain merit order in the market, and from the market's
    position in the re-dispatch. It is the LP before any store is held to one direction.

    Args:
        study: A `Study`, or its folder. Unless given, the current folder if it is a study, else the GB study.
        stage: `market` or `redispatch`.
        day: The day that the window holds, counted from 1.
        scenario: The scenario, if the study has several.
        year: The model year, if the scenario has several.
        case: The case collection, if the scenario has several.
        settings: Settings that replace the scenario's own.
        extension: Constraints and costs of your own, which are added to the model.

    Returns:
        A copy of the model, to inspect, write to a file or solve.

    Raises:
        InputError: If the study has a fault, the choice is not exactly one run, or the run has no such day.
    """
    if stage not in _STAGES:
        raise refusal("stage", unknown("stage", stage, _STAGES))
    runs = choose_runs(study, scenario or (), year or (), case or (), settings, extension).runs
    if len(runs) != 1:
        raise refusal("window_model", f"{len(runs)} runs match; choose one scenario, year and case")
    system = build_system(runs[0])
    days = system.clock.days()
    if not 1 <= day <= len(days):
        raise refusal("day", f"the run has days 1 to {len(days)}, not {day}")
    if stage == "redispatch":
        problem = Redispatcher(system, clear_market(system)).problem(days[day - 1])
    else:
        coupled = system.coupled or system
        blocks = market_blocks(coupled)
        windows = RollingMarket(coupled, blocks, Supply(coupled, blocks), None).problems()
        problem = next(problem for kept, problem in windows if kept.stop > days[day - 1].start)
    return to_pyomo(problem).clone()
