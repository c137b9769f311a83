"""Options assessments on the GB study, hourly and on every year, on two cores: pytest bench/test_reinforce.py

Times are set against PyPSA's for one year, which is measured first unless PYPSA_YEAR_SECONDS gives it.
"""

import json
import os
import time
from pathlib import Path

import psutil
import pytest
from polars.testing import assert_frame_equal

import boundary_model
from bench.option_lists import write_option_list
from bench.processes import measure
from bench.pypsa_inputs import write_inputs
from tests.support.studies import system_of

ROOT = Path(__file__).parent.parent
CORES = 2
ONE_PATHWAY = ["holistic_transition"]


@pytest.fixture(scope="module")
def pypsa_year_seconds(tmp_path_factory):
    if given := os.environ.get("PYPSA_YEAR_SECONDS"):
        return float(given)
    inputs = tmp_path_factory.mktemp("pypsa") / "inputs"
    write_inputs(system_of(ROOT, scenarios=ONE_PATHWAY, years=2030), inputs)
    theirs = measure([ROOT / "bench" / "pypsa_run.py", inputs, 31, 31])
    assert json.loads(theirs.output.splitlines()[-1])["constraint_cost"] > 0
    return theirs.seconds


def assessed(study, out, finding, **more):
    """The results, the seconds that they took, and the most memory that all processes held, in MB."""
    this = psutil.Process()
    memory_mb = [0.0]

    def note(label: str, done: int, total: int) -> None:
        memory_mb.append(sum(each.memory_info().rss for each in (this, *this.children())) / 2**20)

    started = time.perf_counter()
    results = boundary_model.reinforce(study, out=out, workers=CORES, progress=note, **more)
    seconds = time.perf_counter() - started
    gaps = ", ".join(f"{gap:.2%}" for gap in results.path_values["gap"])
    finding(
        f"{results.recommendations.height} options: {seconds:.0f} s, {max(memory_mb):.0f} MB, gaps {gaps}"
    )
    finding(f"  {results.manifest['effort']}")
    return results, seconds, max(memory_mb)


def test_a_hundred_options_in_four_pathways(finding, tmp_path, pypsa_year_seconds):
    results, seconds, memory_mb = assessed(
        write_option_list(tmp_path / "study", 100), tmp_path / "out", finding
    )
    finding(f"  that is {seconds / pypsa_year_seconds:.1f} of PyPSA's years")
    assert results.path_values["gap"].max() <= 0.01
    assert memory_mb <= 4096
    assert seconds <= 15 * pypsa_year_seconds


def test_25_options_in_one_pathway(finding, tmp_path, pypsa_year_seconds):
    study = write_option_list(tmp_path / "study", 25)
    _, seconds, _ = assessed(study, tmp_path / "out", finding, scenarios=ONE_PATHWAY)
    finding(f"  that is {seconds / pypsa_year_seconds:.2f} of PyPSA's years")
    assert seconds <= 1.5 * pypsa_year_seconds


def test_the_bundled_options_whatever_the_year_step(finding, tmp_path):
    every, _, _ = assessed(ROOT, tmp_path / "every", finding, cache=tmp_path / "cache")
    coarse, _, _ = assessed(
        ROOT, tmp_path / "coarse", finding, cache=tmp_path / "cache", settings={"year_step": 5}
    )
    finding(f"  {dict(every.recommendations.select('option', 'recommendation').rows())}")
    assert coarse.recommendations["recommendation"].equals(every.recommendations["recommendation"])


def test_a_dask_cluster_gives_the_same_answer(finding, tmp_path):
    """BENCH_OPTIONS and BENCH_YEARS make it larger."""
    from distributed import LocalCluster

    study = write_option_list(tmp_path / "study", int(os.environ.get("BENCH_OPTIONS", "25")))
    more = {"scenarios": ONE_PATHWAY, "years": os.environ.get("BENCH_YEARS", "2030-2032")}
    here, _, _ = assessed(study, tmp_path / "here", finding, **more)
    with LocalCluster(n_workers=CORES, threads_per_worker=1, dashboard_address=None) as cluster:
        there, _, _ = assessed(
            study, tmp_path / "there", finding, scheduler=cluster.scheduler_address, **more
        )
    for table in ("recommendations", "paths", "path_values", "option_values"):
        assert_frame_equal(here.table(table), there.table(table))
