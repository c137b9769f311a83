"""Small inputs that have broken other tools of this kind, each with its answer from arithmetic."""

import gc
import sys
import tracemalloc

import polars as pl
import pytest

import boundary_model
from boundary_model.results.outcome import solve_run
from tests.support.studies import (
    GAS,
    WIND,
    demand,
    limit,
    link,
    plant,
    store,
    system_of,
    write_case,
    write_study,
)

RIVER = plant("river", "south", "gas", 2000)


def run(folder, **study):
    return boundary_model.run(write_study(folder, **study))


def figure(results, name="constraint_cost"):
    return results.summary[name].item()


def test_offsets_in_one_file_and_utc_in_another_line_up(tmp_path):
    plants = [plant("hill", "north", "wind", 1000, profile="wind"), RIVER]
    write_study(
        tmp_path,
        {"wind": [1, 0.2]},
        start="2023-06-01",
        plants=plants,
        limits=[limit(600, outage_profile="out")],
    )
    (tmp_path / "case_collections/sample/outage.csv").write_text(
        "time,out\n2023-06-01T01:00+01:00,0.5\n2023-06-01T02:00+01:00,1\n"
    )
    assert figure(boundary_model.run(tmp_path)) == pytest.approx(500 * 131.5)


@pytest.mark.parametrize(("start", "hours", "year"), [("2024-01-01", 8784, 2030), ("2023-01-01", 8760, 2032)])
def test_the_case_collection_sets_the_hours_whether_or_not_the_year_is_a_leap_year(
    tmp_path, start, hours, year
):
    annual = [{"zone": "south", "annual_twh": 8}]
    results = run(
        tmp_path, profiles={"flat": [1] * hours}, start=start, years=[year], demand=annual, limits=[]
    )
    assert results.hourly("system").height == hours
    assert figure(results, "demand_mwh") == pytest.approx(8e6)


def test_a_blank_cell_in_a_profile_names_file_column_and_time(tmp_path):
    with pytest.raises(boundary_model.InputError, match=r"hourly\.csv.*wind.*2023-01-01.01:00"):
        run(tmp_path, profiles={"wind": [1, None, 1]})


def test_a_profile_with_other_dates_than_its_neighbours_is_refused(tmp_path):
    write_study(tmp_path, {"wind": [1, 1, 1]})
    write_case(tmp_path / "case_collections/sample", {"sun": [1, 1]}, "2023-01-02", "solar")
    with pytest.raises(boundary_model.InputError, match=r"solar\.csv, column sun: covers 2023-01-02T00:00Z"):
        boundary_model.run(tmp_path)


def test_must_run_behind_a_boundary_is_spilled_with_a_warning(tmp_path):
    plants = [plant("atom", "north", "wind", 100, must_run=1), RIVER]
    results = run(tmp_path, plants=plants, demand=demand(south=500), limits=[limit(50)])
    assert figure(results, "spill_mwh") == pytest.approx(50)
    assert figure(results) == pytest.approx(50 * (6000 + 81.5))
    assert results.warnings.select("kind", "boundary").rows() == [("spill", "B6")]
    assert (
        "B6, 50 MWh of output is spilled in 1 hour (2023-01-01T00:00Z)" in results.warnings["message"].item()
    )


def test_a_held_store_larger_than_its_boundary_runs_by_the_last_resorts(tmp_path):
    results = run(
        tmp_path,
        profiles={"gas": [1, 2]},
        settings={"redispatch_storage": False},
        plants=[plant("river", "south", "gas", 3000)],
        fuel=[{"fuel": "gas", "price": 25, "profile": "gas"}],
        demand=demand(south=1000),
        storage=[store("loch", "north", 800, 1600, 1)],
        limits=[limit(400), limit(400, direction="reverse")],
    )
    assert (figure(results, "shed_mwh"), figure(results, "spill_mwh")) == pytest.approx((400, 400))
    assert figure(results) == pytest.approx(400 * (6000 - 40) + 400 * (6000 + 163))
    assert results.warnings["boundary"].to_list() == ["B6", "B6"]


def test_blocks_scale_neither_the_price_nor_the_shadow_price(tmp_path):
    results = run(tmp_path, profiles={"flat": [1] * 7}, settings={"block_hours": 3})
    assert results.hourly("system")["price"].to_list() == [50] * 7
    assert results.hourly("boundaries")["shadow_price"].to_list() == pytest.approx([131.5] * 7)
    assert figure(results) == pytest.approx(7 * 200 * 131.5)
    assert results.hourly("system")["constraint_cost"].sum() == pytest.approx(7 * 200 * 131.5)


def test_a_boundary_that_binds_in_reverse_has_the_shadow_price_of_a_1_mw_trial(tmp_path):
    def reversed_at(capability_mw):
        boundaries = [{"boundary": "B6", "zones": "south"}]
        return run(
            tmp_path / str(capability_mw),
            boundaries=boundaries,
            limits=[limit(capability_mw, direction="reverse")],
        )

    results = reversed_at(600)
    assert results.hourly("boundaries", direction="reverse")["shadow_price"].item() == pytest.approx(131.5)
    assert figure(results) - figure(reversed_at(601)) == pytest.approx(131.5)


def test_at_a_kink_the_shadow_price_is_the_saving_from_the_next_mw(tmp_path):
    # The 200 MW offered up exactly fills "river". One MW less of capability would call on "dear".
    plants = [plant("hill", "north", "wind", 1000), plant("river", "south", "gas", 700)]
    results = run(tmp_path, plants=[*plants, plant("dear", "south", "gas", 500, vom=100)])
    assert results.hourly("boundaries")["shadow_price"].item() == pytest.approx(131.5)


@pytest.mark.parametrize("twin", [{"zones": "north"}, {"zones": "south", "defined_flow": "import"}])
def test_identical_limits_take_half_the_cost_each(tmp_path, twin):
    boundaries = [{"boundary": "B6", "zones": "north"}, {"boundary": "twin", **twin}]
    results = run(tmp_path, boundaries=boundaries, limits=[limit(600), limit(600, "twin")])
    assert results.boundaries["constraint_cost"].to_list() == pytest.approx([100 * 131.5] * 2)


def test_a_store_does_not_burn_a_surplus_by_running_both_ways(tmp_path):
    # Taking 100 and giving 80 at once would save 20 × 150 for 1,800 of moves.
    results = run(
        tmp_path,
        technologies=[GAS, WIND | {"bid_adder": -150}],
        storage=[store("loch", "north", 100, 400, 0.8)],
    )
    assert figure(results) == pytest.approx(200 * (150 + 81.5))
    assert results.hourly("units", unit="loch")["final_mw"].item() == pytest.approx(0)


def test_a_unit_at_its_available_mw_has_nothing_to_offer(tmp_path):
    plants = [plant("hill", "north", "wind", 1000), plant("river", "south", "gas", 100, availability=0.5)]
    results = run(tmp_path, plants=plants, demand=demand(south=1050), limits=[limit(990)])
    assert results.hourly("units", unit="river")["final_mw"].item() == pytest.approx(50)
    assert figure(results, "shed_mwh") == pytest.approx(10)


def test_a_negative_foreign_price_gives_one_flow_and_a_bid_below_the_offer(tmp_path):
    results = run(
        tmp_path,
        interconnectors=[link("channel", "south", "FR", 300, loss=0.05)],
        markets=[{"market": "FR", "price": -20}],
        limits=[],
    )
    channel = results.hourly("units", unit="channel").row(0, named=True)
    assert channel["market_mw"] == pytest.approx(300)
    assert channel["bid_price"] < channel["offer_price"]
    assert figure(results, "dispatch_cost") == pytest.approx(300 * -19 + 200 * 50)


def test_a_track_named_no_in_yaml_is_not_false(tmp_path):
    write_study(
        tmp_path, interconnectors=[link("sea", "south", "NO", 100)], markets=[{"market": "NO", "price": 10}]
    )
    (tmp_path / "tracks/markets/base.csv").rename(tmp_path / "tracks/markets/NO.csv")
    scenarios = tmp_path / "inputs/scenarios.yaml"
    scenarios.write_text(scenarios.read_text().replace("markets: base", "markets: NO"))
    assert boundary_model.run(tmp_path).units.filter(unit="sea")["market_mwh"].item() == pytest.approx(100)


def test_a_unit_named_as_a_formula_stays_text(tmp_path):
    results = run(tmp_path, plants=[plant("=1+1", "north", "wind", 1000), RIVER])
    assert pl.read_csv(results.folder / "units.csv")["unit"].to_list() == ["'=1+1", "river"]
    assert results.units["unit"].to_list() == ["=1+1", "river"]


def test_memory_stays_flat_over_200_small_runs(tmp_path):
    system = system_of(
        write_study(tmp_path, {"flat": [1, 1]}, storage=[store("loch", "north", 100, 400, 0.8)])
    )

    def held_after(runs):
        for _ in range(runs):
            solve_run(system)
        gc.collect()
        # Python keeps the last few thousand attribute names that compiled code looked up.
        (getattr(sys, "_clear_internal_caches", None) or sys._clear_type_cache)()
        return tracemalloc.get_traced_memory()[0]

    solve_run(system)
    tracemalloc.start()
    try:
        early, late = held_after(50), held_after(150)
    finally:
        tracemalloc.stop()
    assert late - early < 50_000
