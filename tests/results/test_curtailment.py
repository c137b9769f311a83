"""Renewable output lost is counted once, and its parts add up."""

import shutil
from pathlib import Path

import polars as pl
import pytest

import boundary_model
from boundary_model import charts
from boundary_model.analyses.compare.page import Comparison
from boundary_model.results.curtailment import with_renewables_lost
from tests.support.pages import page_text
from tests.support.studies import demand, limit, plant, write_study

PARTS = ("curtailed_mwh", "market_curtailed_mwh", "renewable_lost_mwh")
FARMS = [plant("hill", "north", "wind", 1000), plant("coast", "south", "wind", 1000)]


def test_output_that_is_offered_back_up_is_not_lost(tmp_path):
    # The market takes 750 MW from each farm. B6 then moves 150 MW from the hill to the coast.
    results = boundary_model.run(write_study(tmp_path, plants=FARMS, limits=[limit(400)]))
    assert results.summary.select(PARTS).row(0) == pytest.approx((150, 350, 2000 - 1500))
    assert results.units.filter(unit="hill").select(PARTS).row(0) == pytest.approx((150, 250, 400))
    assert results.units.filter(unit="coast").select(PARTS).row(0) == pytest.approx((0, 100, 100))


def test_a_farm_that_is_bid_down_in_one_hour_and_offered_up_in_another_is_counted_in_each(tmp_path):
    # The market takes 500 MW from each farm. All the demand is in the south, and then in the north.
    study = write_study(
        tmp_path,
        {"first": [1, 0], "second": [0, 1]},
        plants=FARMS,
        demand=demand("first", south=1000) + demand("second", north=1000),
        limits=[limit(400), limit(300, direction="reverse")],
    )
    results = boundary_model.run(study)
    hourly = results.hourly("system").select(name.removesuffix("h") for name in PARTS)
    assert hourly.rows() == [pytest.approx((100, 900, 1000)), pytest.approx((200, 800, 1000))]
    assert results.units.filter(unit="hill").select(PARTS).row(0) == pytest.approx((100, 500 + 300, 900))


@pytest.mark.parametrize(("factor", "lost_mw"), [(0.1, [100, 50, 0]), (1, [500, 500, 500])])
def test_what_a_curtailment_factor_withholds_is_in_the_hours_too(tmp_path, factor, lost_mw):
    hill = plant("hill", "north", "wind", 1000, profile="wind", curtailment_factor=factor)
    plants = [hill, plant("river", "south", "gas", 2000)]
    results = boundary_model.run(write_study(tmp_path, {"wind": [1, 0.5, 0]}, plants=plants, limits=[]))
    assert results.hourly("system")["renewable_lost_mw"].to_list() == pytest.approx(lost_mw)
    assert results.summary.select(PARTS).row(0) == pytest.approx((0, 1500 * factor, 1500 * factor))


def test_the_page_and_the_chart_give_the_total_and_its_parts(tmp_path):
    results = boundary_model.run(write_study(tmp_path, {"flat": [1, 1]}, plants=FARMS, limits=[limit(400)]))
    assert "1,000 MWh of renewable output is lost: 300 MWh that the network" in page_text(results.folder)
    bars = {trace.name: list(trace.y) for trace in charts.curtailment(results).data}
    assert bars == {"By the network": [150, 150], "By the market": [350, 350]}


def test_zonal_prices_change_who_curtails_and_not_how_much_is_lost(tmp_path):
    national = boundary_model.run(write_study(tmp_path))
    zonal = boundary_model.run(tmp_path, settings={"market_boundaries": "all"})
    compared = boundary_model.compare(national, zonal)
    changes = compared.summary.select(f"{name}_change" for name in PARTS)
    assert changes.row(0) == pytest.approx((-200, 200, 0))
    assert ("Renewables curtailed", "200 MWh", "200 MWh", "0 MWh") in Comparison(compared).measures().rows


def test_results_stored_without_the_total_are_compared_by_it(tmp_path):
    released = Path(__file__).parent.parent / "released/format-1"
    stored = shutil.copytree(released / "results", tmp_path / "stored")
    compared = boundary_model.compare(stored, boundary_model.run(released / "study"))
    assert compared.summary.select(f"{name}_change" for name in PARTS).row(0) == pytest.approx((0, 0, 0))


def test_a_summary_stored_without_the_total_loses_what_was_offered_back_up():
    run = {"scenario": "base", "year": 2030, "case": "sample"}
    summary = pl.DataFrame(run | {"curtailed_mwh": 170.0, "market_curtailed_mwh": 500.0})
    moves = {"technology": ["wind", "wind", "gas"], "curtailed_mwh": [170, 0, 0], "offer_mwh": [0, 150, 20]}
    units = pl.DataFrame(run | moves)
    assert with_renewables_lost(summary, units).select(PARTS).row(0) == (170, 350, 520)
