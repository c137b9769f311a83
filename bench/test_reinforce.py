"""The bundled reinforcement study, on two cores: pytest bench/test_reinforce.py"""

import time
from itertools import groupby
from pathlib import Path

import psutil

import boundary_model
from bench.processes import measure

ROOT = Path(__file__).parent.parent
CORES = 2


def test_the_bundled_study(benchmark, finding, tmp_path):
    this = psutil.Process()
    log = []

    def note(label: str, done: int, total: int) -> None:
        memory_mb = sum(process.memory_info().rss for process in (this, *this.children())) / 2**20
        log.append((label, time.perf_counter(), memory_mb))

    started = time.perf_counter()
    results = benchmark.pedantic(
        boundary_model.reinforce, (ROOT,), {"out": tmp_path / "out", "workers": CORES, "progress": note}
    )
    seconds = time.perf_counter() - started
    rounds = [list(entries) for _, entries in groupby(log, key=lambda entry: entry[0])]
    peaks_mb = [max(memory_mb for _, _, memory_mb in entries) for entries in rounds[1:]]
    finding(f"{seconds:.0f} s; {results.manifest['effort']}")
    finding(f"memory of all processes, by round: {', '.join(f'{peak:.0f}' for peak in peaks_mb)} MB")

    # The first round solves each option alone, and the base network too, which is charged to the options.
    option_year = CORES * (rounds[1][-1][1] - rounds[1][0][1]) / results.savings.height
    years = results.savings["year"].unique().sort()
    command = [
        "-m",
        "boundary_model",
        "run",
        ROOT,
        "--scenario",
        "holistic_transition",
        "--out",
        tmp_path / "run",
    ]
    full_run = sum(measure([*command, "--year", year]).seconds for year in years) / len(years)
    finding(
        f"an option-year takes {option_year:.2f} s of one core, "
        f"{option_year / full_run:.2f} of a {full_run:.1f} s run"
    )
    assert seconds < 600
    assert option_year < full_run / 5
    assert peaks_mb[-1] < 1.25 * peaks_mb[0]
