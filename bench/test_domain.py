"""All of `domain` for a day, against one scipy `linprog` call for each question.

pytest bench/test_domain.py

The domain is synthetic: a random grid with JAO's 31 Nordic zones, 800 elements and 96 periods. The command is
timed whole, from the CSV to the page. `linprog` would take about an hour, so it answers a sample of the first
period's questions, which also checks the command's answers, and its time is scaled up. It is not asked about
redundancy. DOMAIN_PERIODS cuts the day short.
"""

import os
import time
from datetime import UTC, datetime, timedelta

import numpy as np
import polars as pl
import pytest
from scipy.optimize import linprog

from bench.nordic_example import BORDERS, LINKS
from bench.processes import measure
from boundary_model import open_results
from boundary_model.network.domain_zones import known_topology

PERIODS, ELEMENTS, NODES, SAMPLE = int(os.environ.get("DOMAIN_PERIODS", 96)), 800, 220, 300
AC = sorted({zone for ends in BORDERS for zone in ends})
VIRTUAL = [f"{end}_{code}" for code, *ends, _, _ in LINKS.values() for end in ends if end in (*AC, "DK1")]
TOPOLOGY = known_topology([*AC, "DK1", *VIRTUAL, "SE3_SWL", "SE4_SWL"])[0]


def synthetic_day():
    random, zones = np.random.default_rng(0), TOPOLOGY.zones
    nodes = dict(zip(AC, np.split(np.arange(NODES), len(AC)), strict=True))
    lines = [pair for own in nodes.values() for pair in zip(own, np.roll(own, 1), strict=True)]
    lines += [random.choice(own, 2, replace=False) for own in nodes.values() for _ in range(11)]
    lines += [[random.choice(nodes[end]) for end in ends] for ends in BORDERS for _ in range(3)]
    incidence = np.array([np.eye(NODES)[one] - np.eye(NODES)[other] for one, other in lines])
    keys = np.zeros((NODES, len(zones)))
    for index, zone in enumerate(zones):
        if zone.synchronous_area == "Nordic":
            at = [random.choice(nodes[zone.virtual_of])] if zone.virtual_of else nodes[zone.name]
            keys[at, index] = 1 / len(at)
    ends = np.eye(len(zones))[TOPOLOGY.virtual]
    susceptance, margin_mw = random.uniform(1, 3, len(lines)), random.uniform(400, 1500, ELEMENTS // 2)
    for period in range(PERIODS):
        weighted = (susceptance * random.uniform(0.9, 1.1, len(lines)))[:, None] * incidence
        ptdf = weighted @ np.linalg.pinv(incidence.T @ weighted, hermitian=True) @ keys
        ptdf = np.vstack([ends, ptdf[::-1]])[: ELEMENTS // 2].round(5)
        yield pl.DataFrame(
            np.vstack([ptdf, -ptdf]), [f"ptdf_{name}" for name in TOPOLOGY.names], orient="row"
        ).with_columns(
            dateTimeUtc=datetime(2026, 3, 10, tzinfo=UTC) + period * timedelta(minutes=15),
            cnecName=pl.format("element {}", pl.int_range(ELEMENTS)),
            ram=(np.tile(margin_mw, 2) * random.uniform(0.8, 1.2, ELEMENTS)).round(),
        )


def questions(ptdf, results):
    """For the first period: each objective, the sums held at zero, and the command's answer."""
    unit, index = np.eye(ptdf.shape[1]), TOPOLOGY.names.index
    cnecs, positions, exchanges = (
        results.table(name).filter(pl.col("time") == pl.min("time"))
        for name in ("cnecs", "net_positions", "exchanges")
    )
    for objectives, ranges in (
        (ptdf, cnecs["min_flow_mw", "max_flow_mw"]),
        (unit, positions["min_mw", "max_mw"]),
    ):
        for objective, (least, most) in zip(objectives, ranges.rows(), strict=True):
            yield from ((objective, [], most), (-objective, [], -least))
    for start, end, *answers in exchanges["from_zone", "to_zone", "max_mw", "max_without_hvdc_mw"].rows():
        both = unit[index(start)] + unit[index(end)]
        for held, answer in zip((TOPOLOGY.real & (both == 0), both == 0), answers, strict=True):
            yield unit[index(start)], [both, *unit[held]], answer


@pytest.mark.benchmark(group="domain")
def test_a_day_of_domains(benchmark, finding, tmp_path):
    day = list(synthetic_day())
    pl.concat(day).write_csv(tmp_path / "day.csv")
    day[0].write_csv(tmp_path / "first.csv")
    measure(
        ["-m", "boundary_model", "domain", tmp_path / "first.csv", "--out", tmp_path / "warm"]
    )  # compiles
    arguments = ["-m", "boundary_model", "domain", tmp_path / "day.csv", "--out", tmp_path / "out"]
    ours, results = benchmark.pedantic(measure, (arguments,), rounds=1), open_results(tmp_path / "out")

    ptdf, ram_mw = day[0].select("^ptdf_.*$").to_numpy(), day[0]["ram"].to_numpy()
    asked, started = list(questions(ptdf, results)), time.process_time()
    for place in np.random.default_rng(1).choice(len(asked), SAMPLE, replace=False):
        objective, held, answer = asked[place]
        zero = np.array([*TOPOLOGY.balances.values(), *held])
        best = linprog(-objective, ptdf, ram_mw, zero, np.zeros(len(zero)), bounds=(None, None))
        assert answer == pytest.approx(-best.fun, abs=0.01)
    theirs = (time.process_time() - started) / SAMPLE * len(asked) * PERIODS
    finding(
        f"domain: {PERIODS} periods, {ptdf.shape[1]} zones, {len(ptdf)} elements of which "
        f"{results.periods['non_redundant'].mean():.0f} are not redundant: {ours.seconds:.1f} s and "
        f"{ours.peak_mb:.0f} MB. linprog: {theirs:,.0f} s for {len(asked) * PERIODS:,} "
        "questions, scaled from "
        f"{SAMPLE}. {theirs / ours.seconds:.0f} times as fast"
    )
    assert theirs / ours.seconds >= 10
