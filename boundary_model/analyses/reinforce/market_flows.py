"""The flow that the market puts on each boundary, beside the capability that the boundary has."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from boundary_model.analyses.reinforce.ratings import BASE_NETWORK
from boundary_model.analyses.reinforce.scenario_costs import BuildPath, ScenarioCosts
from boundary_model.study.assemble import build_boundaries


def boundary_flows(costs: ScenarioCosts, path: BuildPath) -> Iterator[dict[str, Any]]:
    """A row for each run and limit: percentiles of its flow, and its capability with and without the path."""
    for run in costs.runs:
        year = run.run_inputs.year
        boundaries = build_boundaries(run.run_inputs)
        networks = {"base_capability_mw": BASE_NETWORK, "path_capability_mw": costs.network_in(year, path)}
        ratings_mw = {column: costs.ratings[year].rating_mw(network) for column, network in networks.items()}
        for limit, boundary in enumerate(boundaries.names):
            row = {
                "scenario": costs.horizon.scenario,
                "year": year,
                "case": run.run_inputs.case.name,
                "boundary": boundary,
                "direction": boundaries.directions[limit],
            }
            for column, rating_mw in ratings_mw.items():
                mean_mw = float(boundaries.capability(limit, rating_mw[limit])[0].mean())
                row[column] = mean_mw if np.isfinite(mean_mw) else None
            yield row | {column: float(flow_mw[limit]) for column, flow_mw in run.market_flow_mw.items()}
