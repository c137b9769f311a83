"""RTS-GMLC: a year's zone review, and a week's N-1 dispatch against PyPSA: pytest bench/test_review.py"""

import json
import os
from pathlib import Path

import polars as pl
import pytest

import boundary_model
from bench.processes import measure

DATA = Path(os.environ.get("BOUNDARY_MODEL_DATA", Path(__file__).parents[2] / "shared" / "data"))
RTS = DATA / "grids" / "rts_gmlc"
REVIEW_HOURS = int(os.environ.get("REVIEW_HOURS", 8784))
NODAL_HOURS = int(os.environ.get("NODAL_HOURS", 168))
# PyPSA gets the best of these window lengths. A whole week has nearly five million rows.
WINDOW_HOURS = os.environ.get("PYPSA_WINDOW_HOURS", "6,24").split(",")

pytestmark = pytest.mark.skipif(not RTS.is_dir(), reason="needs RTS-GMLC under BOUNDARY_MODEL_DATA/grids")


def test_a_year_of_three_layouts(benchmark, finding, tmp_path):
    """The three areas, one zone, and each area split by voltage level."""
    buses = pl.read_csv(RTS / "SourceData" / "bus.csv")
    zones = {"one": pl.lit("all"), "six": pl.format("{} at {} kV", "Area", pl.col("BaseKV").cast(int))}
    layouts = [buses.select(layout=pl.lit(name), bus="Bus ID", zone=zone) for name, zone in zones.items()]
    pl.concat(layouts).write_csv(tmp_path / "layouts.csv")
    command = ["-m", "boundary_model", "review", RTS, "--layouts", tmp_path / "layouts.csv", "--workers", 2]
    command += ["--set", f"hours={REVIEW_HOURS}", "--out", tmp_path / "out"]
    run = benchmark.pedantic(lambda: measure(command, cores=2), rounds=1)
    results = boundary_model.open_results(tmp_path / "out")
    finding(
        f"Review of RTS-GMLC, {REVIEW_HOURS:,} hours, {results.manifest['outages']} outages, three layouts, "
        f"two cores: {run.seconds:.0f} s and {run.peak_mb:,.0f} MB"
    )
    assert results.summary["hours"].to_list() == [REVIEW_HOURS] * 3
    assert run.seconds < 600


def test_a_week_of_n_minus_1_against_pypsa(benchmark, finding, tmp_path):
    """The product's whole process, with its page, against PyPSA's optimisation alone."""
    command = ["-m", "boundary_model", "nodal", RTS, "--out", tmp_path / "out", "--set", "n_minus_1=true"]
    command += ["--set", f"hours={NODAL_HOURS}", "--set", "out_of_service=313_STORAGE_1"]
    runs = []
    benchmark.pedantic(lambda: runs.append(measure(command)), rounds=3)
    ours = sorted(run.seconds for run in runs)[1]
    rivals = [measure(["-m", "bench.pypsa_nodal", RTS, 0, NODAL_HOURS, window]) for window in WINDOW_HOURS]
    theirs = min((json.loads(run.output.splitlines()[-1]) for run in rivals), key=lambda run: run["seconds"])
    cost = boundary_model.open_results(tmp_path / "out").summary["dispatch_cost"][0]
    finding(
        f"N-1 dispatch of RTS-GMLC, {NODAL_HOURS} hours, one core: {ours:.1f} s against PyPSA's "
        f"{theirs['seconds']:.0f} s ({theirs['seconds'] / ours:.0f} times); costs "
        f"{cost:,.2f} and {theirs['cost']:,.2f}"
    )
    assert cost == pytest.approx(theirs["cost"], rel=1e-6)
    assert theirs["seconds"] >= 10 * ours
