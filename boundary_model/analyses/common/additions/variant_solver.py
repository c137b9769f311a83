"""Solve variants in full, market and all, since a new plant or link changes every hour's prices."""

import json
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from boundary_model.analyses.common.additions.valuation import (
    FIGURES,
    WELFARE,
    ScenarioAdditions,
    VariantRequest,
)
from boundary_model.results.annual import annual_tables
from boundary_model.results.outcome import solve_run
from boundary_model.runner import Answer, Runner, key_of
from boundary_model.study.assemble import build_system
from boundary_model.study.run_inputs import RunInputs

_LEAST_MWH = 1e-3


class VariantSolver:
    """The link between the scenarios' additions and the workers."""

    def __init__(self, runner: Runner) -> None:
        self._runner = runner
        self._rounds = 0
        self._runs: list[dict[str, Any]] = []  # what `_solve` found in each

    def solve(self, requests: Iterable[VariantRequest]) -> None:
        """One round: put each variant's figures among those that its scenario has solved."""
        cases = {(scenario, variant): scenario.runs(variant) for scenario, variant in requests}
        self._rounds += 1
        runs = list(chain(*cases.values()))
        answers = self._runner.map_kept(f"Runs, round {self._rounds}", _solve, runs, _key)
        figures = iter([json.loads(answer["figures"]) for answer in answers])
        for (scenario, variant), of_variant in cases.items():
            found = [next(figures) for _ in of_variant]
            by_case = np.array([[run[name] for name in FIGURES] for run in found])
            scenario.solved[variant] = scenario.horizon.annual(variant.year, by_case)
            self._runs += found

    def details(self, scenarios: Sequence[ScenarioAdditions]) -> dict[str, Any]:
        """What the manifest records of the runs: whose welfare they count, their effort, and their limits."""
        home = sorted({market for run in self._runs for market in run["home"]})
        reused = self._runner.reused
        with_last_resorts = sum(run["last_resort_mwh"] > _LEAST_MWH for run in self._runs)
        warning = (
            f"{with_last_resorts} of the {len(self._runs)} runs shed demand or spill output. "
            "Shedding, and spill in the re-dispatch, are priced at VoLL and can outweigh all else. "
            "`run` shows where and when."
        )
        return {
            "welfare_of": home,
            "effort": {
                "runs_solved": len(self._runs) - reused,
                "runs_reused": reused,
                "rounds": self._rounds,
            },
            "warnings": [warning] if with_last_resorts else [],
            "caveats": _caveats(home, scenarios),
        }


def _caveats(home: Sequence[str], scenarios: Sequence[ScenarioAdditions]) -> list[str]:
    """Whose welfare is counted and, where a candidate is a link, how prices abroad answer to it."""
    welfare = (
        f"Welfare is that of the home market alone ({', '.join(home)}): its consumers, its "
        "producers and its congestion rent. Gains and losses abroad are not counted."
    )
    if not any(candidate.track == "interconnectors" for candidate in scenarios[0].candidates):
        return [welfare]
    horizons = [scenario.horizon for scenario in scenarios]
    fixed = [each.scenario for each in horizons if each.runs[0].settings.foreign_prices != "modelled"]
    where = "" if len(fixed) == len(scenarios) else f" in {', '.join(fixed)}"
    return [
        f"{welfare} Home has all the rent of a link to a fixed price, and half that to a modelled market.",
        f"Foreign prices are fixed{where}: they do not answer to the new flows, which overstates "
        "the worth of large additions. The setting `foreign_prices: modelled` uses any markets that "
        "the study models."
        if fixed
        else "Foreign prices are modelled where the study has a market's plant and demand. Any other "
        "market's price is fixed, which overstates the worth of large additions to it.",
    ]


def _key(run_inputs: RunInputs) -> str:
    return key_of("welfare", run_inputs.fingerprint())


def _solve(run_inputs: RunInputs) -> Answer:
    """A worker's part: one whole run, of which only the home market's totals are kept."""
    tables = annual_tables(solve_run(build_system(run_inputs)))
    home = tables["markets"].filter("home")
    summary = tables["summary"].row(0, named=True)
    figures = {
        **{name: sum(home[name].to_list()) for name in WELFARE},
        "constraint_cost": summary["constraint_cost"],
        "last_resort_mwh": summary["shed_mwh"] + summary["spill_mwh"],
        "home": home["market"].to_list(),
    }
    return {"figures": json.dumps(figures).encode()}
