"""Compare the zones of each connection by their net cost in each scenario, and by regret."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
import polars as pl

from boundary_model.analyses.common.additions.valuation import Addition, ScenarioAdditions
from boundary_model.analyses.common.appraisal.regret import Regrets
from boundary_model.analyses.common.appraisal.search import SAME_COST, first_least
from boundary_model.analyses.site.outputs import SiteResults
from boundary_model.system import Floats


def compare_sites(
    scenarios: Sequence[ScenarioAdditions], sites: Sequence[Addition], weights: Floats
) -> dict[str, pl.DataFrame]:
    """The result tables, for sites that have been solved. `weights` are the scenarios', and add up to 1."""
    candidates = scenarios[0].candidates
    names = [scenario.horizon.scenario for scenario in scenarios]
    choices = []
    by_scenario = []
    by_year = []
    for connection, group in groupby(sites, lambda site: candidates[site.candidate].name):
        rivals = list(group)
        values = [[scenario.value((), site) for scenario in scenarios] for site in rivals]
        regrets = Regrets(-np.array([[value.net_benefit for value in each] for each in values]), SAME_COST)
        expected = regrets.net_cost @ weights
        for rival, site in enumerate(rivals):
            given = candidates[site.candidate].row
            place = {"connection": connection, "zone": given["zone"]}
            choices.append(
                {
                    **place,
                    "least_worst_regret": rival == regrets.least_worst,
                    "weighted_choice": rival == first_least(expected),
                    "worst_regret": regrets.worst[rival],
                    "worst_scenario": regrets.worst_scenario(rival, names),
                    "expected_net_cost": expected[rival],
                    "year": site.year,
                    "capacity_mw": given["capacity_mw"],
                    "capex": given["capex"],
                    "description": given["description"] or "",
                }
            )
            for index, value in enumerate(values[rival]):
                key = place | {"scenario": names[index]}
                by_scenario.append(
                    {
                        **key,
                        "capital": value.capital,
                        "constraint_cost": value.constraint_cost,
                        "welfare": value.welfare,
                        "net_cost": regrets.net_cost[rival, index],
                        "regret": regrets.by_scenario[rival, index],
                    }
                )
                by_year += [
                    {
                        **key,
                        "year": year,
                        "constraint_cost": change.constraint_cost,
                        "welfare": change.welfare,
                    }
                    for year, change in scenarios[index].annual_changes(site).items()
                ]
    return {
        "choices": SiteResults.choices.frame(choices),
        "sites": SiteResults.sites.frame(by_scenario),
        "site_years": SiteResults.site_years.frame(by_year),
    }
