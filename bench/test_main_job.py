"""A full hourly GB year against PyPSA with HiGHS: pytest bench/test_main_job.py"""

import json
import os
import timeit
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import polars as pl
import pytest

import boundary_model
from bench.processes import Measured, measure
from bench.pypsa_inputs import write_inputs
from boundary_model.analyses.common.choice import choose_runs
from boundary_model.analyses.reinforce.network_worker import NetworksTask, solve_market, solve_networks
from boundary_model.analyses.reinforce.options import read_options
from boundary_model.analyses.reinforce.ratings import NetworkState, YearRatings
from boundary_model.study.reader import StudyReader
from tests.support.studies import system_of

ROOT = Path(__file__).parent.parent
SCENARIO = "holistic_transition"
# PyPSA gets the best of these window lengths, separately for each step.
WINDOW_DAYS = os.environ.get("PYPSA_WINDOW_DAYS", "14,31,92").split(",")
# With each year, the others that one process goes on to solve. They lie on both sides of it.
FURTHER_YEARS = {2030: (2028, 2029, 2031, 2032), 2035: (2033, 2034, 2036, 2037)}


def run_years(out: Path, *years: int) -> Measured:
    """The whole command, in one process on one core."""
    choice = [word for year in years for word in ("--year", year)]
    flags = ["--scenario", SCENARIO, *choice, "--workers", 1, "--out", out]
    return measure(["-m", "boundary_model", "run", ROOT, *flags])


def median(runs: Iterable[Measured]) -> Measured:
    ordered = sorted(runs, key=lambda run: run.seconds)
    return ordered[len(ordered) // 2]


def further_network_seconds(year: int) -> float:
    """What each of the bundled options adds, on average, to the re-dispatch of the network with none."""
    (run_inputs,) = choose_runs(ROOT, SCENARIO, year).runs
    options = read_options(StudyReader(ROOT))
    ratings = YearRatings(options, run_inputs)
    networks = [
        ratings.rating_mw(NetworkState(bits)) for bits in (0, *(1 << at for at in range(len(options))))
    ]
    market = solve_market(run_inputs)["market"]

    def seconds(ratings_mw: list[np.ndarray]) -> float:
        task = NetworksTask(run_inputs, market, ratings_mw, [np.ones(365, dtype=bool)] * len(ratings_mw))
        return min(timeit.repeat(lambda: solve_networks(task), number=1, repeat=2))

    return (seconds(networks) - seconds(networks[:1])) / len(options)


@pytest.mark.parametrize("year", FURTHER_YEARS)
def test_against_pypsa(benchmark, finding, tmp_path, monkeypatch, year):
    monkeypatch.setenv("BOUNDARY_MODEL_MATRIX_DIR", str(tmp_path / "matrices"))
    runs = []
    benchmark.pedantic(lambda: runs.append(run_years(tmp_path / "out", year)), rounds=3, warmup_rounds=1)
    ours = median(runs[1:])
    further = FURTHER_YEARS[year]
    several = median(run_years(tmp_path / "several", year, *further) for _ in range(3))
    each_seconds = (several.seconds - ours.seconds) / len(further)
    results = boundary_model.open_results(tmp_path / "out")
    hourly = results.hourly("boundaries").group_by("time").agg(binding=(pl.col("shadow_price") > 0).any())
    finding(
        f"{year}: {ours.seconds:.1f} s and {ours.peak_mb:.0f} MB (first run {runs[0].seconds:.1f} s), "
        f"congested in {hourly['binding'].mean():.0%} of hours"
    )
    finding(f"  each further year, results written: {each_seconds:.2f} s and {several.peak_mb:.0f} MB")
    network_seconds = further_network_seconds(year)
    finding(f"  one more network: {network_seconds:.3f} s")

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
    finding(
        f"  PyPSA at its best: {best:.0f} s, so {best / ours.seconds:.1f} times as long as one year, "
        f"{best / each_seconds:.1f} as each further one, and {best / network_seconds:.0f} as one more network"
    )
    assert ours.peak_mb <= 500
    assert each_seconds < ours.seconds
    assert best / ours.seconds >= 15
