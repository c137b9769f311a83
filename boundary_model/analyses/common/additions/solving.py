"""Solve variants in full, market and all, since a new plant or link changes every hour's prices."""

import json
from collections.abc import Iterable
from typing import Any

from boundary_model.analyses.common.additions.prospect import FIGURES, WELFARE, Prospect, Variant
from boundary_model.results.annual import annual_tables
from boundary_model.results.outcome import solve_run
from boundary_model.runner import Answer, Runner, key_of
from boundary_model.study.assemble import build_system
from boundary_model.study.run_inputs import RunInputs

_LEAST_MWH = 1e-3


class Solving:
    def __init__(self, runner: Runner) -> None:
        self._runner = runner
        self._runs = self._rounds = self._with_last_resorts = 0
        self._home: set[str] = set()

    def solve(self, wanted: Iterable[tuple[Prospect, Variant]]) -> None:
        """Put each variant's figures into its prospect."""
        cases = {(prospect, variant): prospect.runs(variant) for prospect, variant in wanted}
        runs = [run_inputs for of_variant in cases.values() for run_inputs in of_variant]
        if not runs:
            return
        self._rounds += 1
        self._runs += len(runs)
        answers = self._runner.map_kept(f"Runs, round {self._rounds}", _solve, runs, _key)
        figures = iter([json.loads(answer["figures"]) for answer in answers])
        for (prospect, variant), of_variant in cases.items():
            found = [next(figures) for _ in of_variant]
            prospect.record(variant, [[run[name] for name in FIGURES] for run in found])
            self._home.update(market for run in found for market in run["home"])
            self._with_last_resorts += sum(run["last_resort_mwh"] > _LEAST_MWH for run in found)

    def details(self) -> dict[str, Any]:
        """For the manifest."""
        reused = self._runner.reused
        warning = (
            f"{self._with_last_resorts} of the {self._runs} runs shed demand or spill output. "
            "Shedding, and spill in the re-dispatch, are priced at VoLL and can outweigh all else. "
            "`run` shows where and when."
        )
        return {
            "welfare_of": sorted(self._home),
            "effort": {"runs_solved": self._runs - reused, "runs_reused": reused, "rounds": self._rounds},
            "warnings": [warning] if self._with_last_resorts else [],
        }


def _key(run_inputs: RunInputs) -> str:
    return key_of("welfare", run_inputs.fingerprint())


def _solve(run_inputs: RunInputs) -> Answer:
    tables = annual_tables(solve_run(build_system(run_inputs)))
    home, summary = tables["markets"].filter("home"), tables["summary"].row(0, named=True)
    figures = {
        **{name: sum(home[name].to_list()) for name in WELFARE},
        "constraint_cost": summary["constraint_cost"],
        "last_resort_mwh": summary["shed_mwh"] + summary["spill_mwh"],
        "home": home["market"].to_list(),
    }
    return {"figures": json.dumps(figures).encode()}
