"""Whether an option's own test gives the same answer in each case collection, and at another capex."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from boundary_model.analyses.common.appraisal.search import in_step
from boundary_model.analyses.reinforce.assessment import OptionsAssessment
from boundary_model.analyses.reinforce.decision import Decision
from boundary_model.analyses.reinforce.network_solver import NetworkSearch
from boundary_model.analyses.reinforce.scenario_costs import BuildPath, ScenarioCosts

CAPEX_FACTORS = (0.8, 1.2)


@dataclass(frozen=True)
class Retest:
    """The answer of an option's test at a multiple of its capex, and in one case collection or their mean."""

    option: int
    capex_factor: float
    case: str | None
    recommendation: str


def retest_all(found: OptionsAssessment) -> NetworkSearch[list[Retest]]:
    """Each option's test at each other capex and, unless every scenario ran just one, in each collection."""
    scenarios = list(found.best_paths)
    changes: list[tuple[float, str | None, list[ScenarioCosts]]]
    changes = [(factor, None, scenarios) for factor in CAPEX_FACTORS]
    for case in dict.fromkeys(case for cases in map(_cases, scenarios) if len(cases) > 1 for case in cases):
        # A scenario that did not run the collection keeps the mean of its own.
        in_case = [costs.in_case(case) if case in _cases(costs) else costs for costs in scenarios]
        changes.append((1.0, case, in_case))
    searches = (
        _retest(option, decision, *change)
        for option, decision in enumerate(found.decisions)
        for change in changes
    )
    return (yield from in_step(searches))


def _cases(costs: ScenarioCosts) -> list[str]:
    return list(dict.fromkeys(run.case.name for run in costs.horizon.runs))


def _retest(
    option: int, decision: Decision, factor: float, case: str | None, scenarios: Sequence[ScenarioCosts]
) -> NetworkSearch[Retest]:
    """The test again, among the paths that it already has.

    Their costs start as lower bounds. Only those on which the answer rests are made exact.
    """
    capex = decision.option.capex * factor
    if case is None:
        break_evens = decision.break_evens
        if break_evens.get("lower", -math.inf) < capex < break_evens.get("upper", math.inf):
            return Retest(option, factor, case, decision.recommendation)
    else:
        decision = _revalued(decision, scenarios, [each.paths for each in decision.scenarios])
    while True:
        deciding = decision.deciding_paths(capex)
        decision = _revalued(decision, scenarios, deciding)
        if decision.deciding_paths(capex) == deciding:
            on_paths = zip(scenarios, deciding, strict=True)
            requests = [request for costs, paths in on_paths for request in costs.unsolved_on(paths)]
            if not requests:
                return Retest(option, factor, case, decision.recommendation_at(capex))
            yield requests


def _revalued(
    decision: Decision, scenarios: Sequence[ScenarioCosts], paths: Sequence[Sequence[BuildPath]]
) -> Decision:
    """The decision, with these paths of each scenario valued at its costs as they now stand."""
    alternatives = []
    for old, costs, chosen in zip(decision.scenarios, scenarios, paths, strict=True):
        costs.refresh_bounds()
        alternatives.append(old.revalued(chosen, costs.net_cost))
    return Decision(decision.option, alternatives)
