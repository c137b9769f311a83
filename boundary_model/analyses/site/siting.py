"""Connection siting: each connection is tried on its own, in each of its zones."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
import polars as pl

from boundary_model.analyses.common.additions.prospect import Build, Prospect
from boundary_model.analyses.common.additions.solving import Solving
from boundary_model.system import Floats

_SAME_COST = 1e-3
_PLACE = {"connection": pl.String, "zone": pl.String}


def compare_sites(
    prospects: Sequence[Prospect], weights: Floats, solving: Solving
) -> dict[str, pl.DataFrame]:
    """The result tables. `weights` are the scenarios', and add up to 1."""
    candidates = prospects[0].candidates
    builds = [Build(position, year) for position, year in enumerate(prospects[0].earliest)]
    solving.solve((prospect, variant) for prospect in prospects for variant in prospect.unsolved((), builds))

    choices, sites = [], []
    for name, group in groupby(builds, lambda build: candidates[build.candidate].name):
        rivals = list(group)
        values = [[prospect.value((), build) for prospect in prospects] for build in rivals]
        net_cost = -np.array(
            [[value.net_benefit for value in of_zone] for of_zone in values]
        )  # zone × scenario
        regret = net_cost - net_cost.min(axis=0)
        regret[regret < _SAME_COST] = 0
        worst, expected = regret.max(axis=1), net_cost @ weights
        for index, build in enumerate(rivals):
            row = candidates[build.candidate].row
            choices.append(
                (
                    name,
                    row["zone"],
                    index == _least(worst),
                    index == _least(expected),
                    worst[index],
                    prospects[regret[index].argmax()].scenario if worst[index] else None,
                    expected[index],
                    build.year,
                    row["capacity_mw"],
                    row["capex"],
                    row["description"] or "",
                )
            )
            sites += [
                (
                    name,
                    row["zone"],
                    prospect.scenario,
                    value.capital,
                    value.constraint_cost,
                    value.welfare,
                    *costs,
                )
                for prospect, value, *costs in zip(
                    prospects, values[index], net_cost[index], regret[index], strict=True
                )
            ]
    choice_columns = {
        "least_worst_regret": pl.Boolean,
        "weighted_choice": pl.Boolean,
        "worst_regret": pl.Float64,
        "worst_scenario": pl.String,
        "expected_net_cost": pl.Float64,
        "year": pl.Int64,
        "capacity_mw": pl.Float64,
        "capex": pl.Float64,
        "description": pl.String,
    }
    figures = dict.fromkeys(("capital", "constraint_cost", "welfare", "net_cost", "regret"), pl.Float64)
    return {
        "choices": pl.DataFrame(choices, {**_PLACE, **choice_columns}, orient="row"),
        "sites": pl.DataFrame(sites, {**_PLACE, "scenario": pl.String, **figures}, orient="row"),
        "site_years": _site_years(prospects, builds),
    }


def _least(costs: Floats) -> int:
    """Among equals, the first."""
    return int((costs <= costs.min() + _SAME_COST).argmax())


def _site_years(prospects: Sequence[Prospect], builds: Sequence[Build]) -> pl.DataFrame:
    rows = []
    for build in builds:
        for prospect in prospects:
            candidate = prospect.candidates[build.candidate]
            for before, after in sorted(prospect.comparisons((), build)):
                *welfare, cost = (prospect.solved[after] - prospect.solved[before]).tolist()
                rows.append(
                    (candidate.name, candidate.row["zone"], prospect.scenario, after.year, cost, sum(welfare))
                )
    columns = {"scenario": pl.String, "year": pl.Int64, "constraint_cost": pl.Float64, "welfare": pl.Float64}
    return pl.DataFrame(rows, {**_PLACE, **columns}, orient="row")
