"""Solve a connection's zones on the coarse years, and then on every year until its choices stand."""

from collections.abc import Sequence

import numpy as np

from boundary_model.analyses.common.additions.trial import Trial
from boundary_model.analyses.common.additions.valuation import ScenarioAdditions, VariantRequest
from boundary_model.analyses.common.appraisal.regret import Regrets
from boundary_model.analyses.common.appraisal.search import SAME_COST, LazySearch, first_least
from boundary_model.system import Floats

# One connection's trials, as zone × scenario.
Sites = list[list[Trial]]


def sites_by_connection(scenarios: Sequence[ScenarioAdditions]) -> dict[str, Sites]:
    """Each connection in each of its zones, on its own and from its earliest year."""
    sites: dict[str, Sites] = {}
    for position, candidate in enumerate(scenarios[0].candidates):
        trials = [Trial(scenario, (), position, [scenario.earliest[position]]) for scenario in scenarios]
        sites.setdefault(candidate.name, []).append(trials)
    return sites


def regrets_of(sites: Sites) -> Regrets:
    """The zones' net costs and regrets, on what has been solved."""
    net_cost = [[-trial.best().value.net_benefit for trial in zone] for zone in sites]
    return Regrets(np.array(net_cost), SAME_COST)


def solve_sites(sites: Sites, weights: Floats) -> LazySearch[VariantRequest, None]:
    """Solve every year of the two leading zones, and of any other that would win in its best case.

    To win is to have the least worst regret, the least expected cost, or the least cost in a scenario.
    """
    yield [request for zone in sites for trial in zone for request in trial.coarse_requests()]
    leading = np.argsort(regrets_of(sites).worst, kind="stable")[:2]
    if requests := [request for zone in leading for trial in sites[zone] for request in trial.requests()]:
        yield requests
    while requests := [request for trial in _winners(sites, weights) for request in trial.requests()]:
        yield requests


def _winners(sites: Sites, weights: Floats) -> list[Trial]:
    """The trials on which the choices rest, with every zone at its best case."""
    by_scenario = list(zip(*sites, strict=True))
    net_cost = np.array([[-trial.best_case(rivals) for trial in rivals] for rivals in by_scenario]).T
    cheapest = [rivals[first_least(costs)] for rivals, costs in zip(by_scenario, net_cost.T, strict=True)]
    least_worst = Regrets(net_cost, SAME_COST).least_worst
    return [*sites[least_worst], *sites[first_least(net_cost @ weights)], *cheapest]
