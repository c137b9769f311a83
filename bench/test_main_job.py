"""A full hourly GB year against PyPSA with HiGHS: pytest bench/test_main_job.py"""

import json
import os
from pathlib import Path

import polars as pl
import pytest

import boundary_model
from bench.processes import measure
from bench.pypsa_inputs import write_inputs
from tests.support.studies import system_of

ROOT = Path(__file__).parent.parent
SCENARIO = "holistic_transition"
# PyPSA gets the best of these window lengths, separately for each step.
WINDOW_DAYS = os.environ.get("PYPSA_WINDOW_DAYS", "14,31,92").split(",")


@pytest.mark.parametrize("year", [2030, 2035])
def test_against_pypsa(benchmark, finding, tmp_path, year):
    command = [
        "-m",
        "boundary_model",
        "run",
        ROOT,
        "--scenario",
        SCENARIO,
        "--year",
        year,
        "--out",
        tmp_path / "out",
    ]
    runs = []
    benchmark.pedantic(lambda: runs.append(measure(command)), rounds=3, warmup_rounds=1)
    ours = sorted(runs[1:], key=lambda run: run.seconds)[1]
    results = boundary_model.open_results(tmp_path / "out")
    hourly = results.hourly("boundaries").group_by("time").agg(binding=(pl.col("shadow_price") > 0).any())
    finding(
        f"{year}: {ours.seconds:.1f} s and {ours.peak_mb:.0f} MB (first run {runs[0].seconds:.1f} s), "
        f"congested in {hourly['binding'].mean():.0%} of hours"
    )

    write_inputs(system_of(ROOT, scenarios=SCENARIO, years=year), tmp_path / "inputs")
    trials = []
    for days in WINDOW_DAYS:
        theirs = measure([ROOT / "bench" / "pypsa_run.py", tmp_path / "inputs", days, days])
        found = json.loads(theirs.output.splitlines()[-1])
        steps = found["market_seconds"], found["redispatch_seconds"]
        trials.append((*steps, theirs.seconds - sum(steps)))
        errors = [
            found[cost] / results.summary[cost].item() - 1 for cost in ("dispatch_cost", "constraint_cost")
        ]
        finding(
            f"  PyPSA, {days}-day windows: market {steps[0]:.0f} s, re-dispatch {steps[1]:.0f} s, "
            f"{theirs.peak_mb:.0f} MB; costs differ by {errors[0]:.1e} and {errors[1]:.1e}"
        )
        # PyPSA's longer windows see further ahead than the market's, which the method allows 0.2% for.
        assert abs(errors[0]) < 2e-3
        assert abs(errors[1]) < 1e-6
    best = sum(map(min, zip(*trials, strict=True)))
    finding(f"  PyPSA at its best: {best:.0f} s, so {best / ours.seconds:.1f} times as long")
    assert ours.peak_mb < 1024
    assert best / ours.seconds >= 15
