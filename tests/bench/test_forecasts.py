"""The comparison with NESO's forecasts must put the study on the right network, and change what it says."""

from pathlib import Path

import polars as pl
import pytest

from bench.forecasts import figures, swaps
from bench.forecasts.__main__ import PAGE, Cause, comparisons, table, with_table
from bench.forecasts.figures import Figure
from bench.forecasts.runs import HOLISTIC, SCENARIO, Case, Runs, study_for
from boundary_model import Study

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def study():
    return Study.read(ROOT)


def b6_mw(study, year=2030):
    limits = study.table("capabilities", scenario=SCENARIO, year=year)
    return limits.filter(boundary="B6", direction="defined")["thermal_mw"].item()


@pytest.mark.parametrize(
    ("network", "mw"), [("recommended", 10_200), ("expected", 15_354), ("today's", 6700)]
)
def test_each_network_has_its_published_capability(study, network, mw):
    assert b6_mw(study_for(study, Case(HOLISTIC, 2030, network))) == mw


def test_late_works_leave_the_capability_of_2026(study):
    case = Case(HOLISTIC, 2028, "expected")
    assert b6_mw(swaps.works_late(study_for(study, case), case, None), 2028) == 7041


def test_the_regions_hold_each_zone_once(study):
    theirs = [zone for zones, _ in figures.REGIONS.values() for zone in zones]
    ours = [zone for _, zones in figures.REGIONS.values() for zone in zones.split()]
    assert sorted(theirs) == list(range(1, 18))
    assert sorted(ours) == sorted(
        pl.read_csv(ROOT / "inputs/zones.csv").filter(pl.col("market").is_null())["zone"]
    )


def test_nesos_flows_add_wind_only_in_the_band_that_lacks_it(study):
    class Flows:
        def flow_mw(self, case, boundary):
            return 0

        def published_flow_mw(self, case, boundary):
            return 800 if boundary in ("B6", "B7a", "B8") else 0

    def wind_mw(of):
        plants = of.table("plants", scenario=SCENARIO, year=2030).filter(figures.WIND)
        running_mw = pl.col("capacity_mw") * pl.col("availability").fill_null(1)
        between = pl.col("zone").is_in(["fife", "south_scotland"])
        return plants.select(all=running_mw.sum(), between=running_mw.filter(between).sum())

    case = Case(HOLISTIC, 2030, "expected")
    before = study_for(study, case)
    added_mw = wind_mw(swaps.neso_flows(before, case, Flows())) - wind_mw(before)
    assert added_mw.row(0) == pytest.approx((800 / 0.8, 800 / 0.8))


def test_a_table_measures_from_the_nearer_end_and_tries_only_causes_that_bear(study):
    def measuring(value):
        return lambda runs: 11 if runs.swaps else value

    rows = [Figure(name, 10, 12, measuring(value)) for name, value in [("a", 7), ("b", 11.5), ("c", 18)]]
    text = table("TWh", rows, [Cause("More", (swaps.dearer_gas,), sign=-1)], Runs(study, ROOT, {}))
    assert text.splitlines()[2:] == [
        "| a | 10.0 to 12.0 | 7.0 | **−30%** | 11.0 |",
        "| b | 10.0 to 12.0 | 11.5 | 0% |  |",
        "| c | 10.0 to 12.0 | 18.0 | **+50%** |  |",
    ]


def test_the_page_has_every_table_with_the_published_figures(study, gb_data):
    page = PAGE.read_text("utf-8")
    for name, (_, rows, causes) in comparisons(Runs(study, gb_data, {})).items():
        assert with_table(page, name, "| new |") != page
        assert all(f"| {cause.heading} |" in page for cause in causes)
        for row in rows:
            assert f"| {row.name} | {row.low:.1f} " in page or f"| {row.name} | {row.low:.2f} " in page
