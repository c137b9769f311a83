import numpy as np
import pytest

import boundary_model
from tests.support.studies import add_scenarios, demand, limit, plant, write_case, write_study

GAS_BY_HOUR = [{"fuel": "gas", "price": 25, "profile": "gas"}]
RIVER = plant("river", "south", "gas", 3000)


def run(folder, profiles, limits=(), settings=None, **loch):
    hydro = [
        {"reservoir": "loch", "zone": "north", "power_mw": 100, "energy_mwh": 1000, "inflow_mw": 40, **loch}
    ]
    tables = {"plants": [RIVER], "fuel": GAS_BY_HOUR, "demand": demand(south=1000), "limits": list(limits)}
    return boundary_model.run(
        write_study(
            folder, profiles, {"hydro_foresight": "perfect", **(settings or {})}, hydro=hydro, **tables
        )
    )


def loch(results, column):
    return results.hourly("reservoirs")[column].to_list()


def test_water_is_kept_for_the_dearest_hours(tmp_path):
    results = run(tmp_path, {"gas": [1, 3, 2]})
    assert loch(results, "output_mw") == pytest.approx([0, 100, 20])
    assert loch(results, "level_mwh") == pytest.approx([540, 480, 500])
    assert loch(results, "water_value") == pytest.approx([100] * 3)


def test_minimum_and_maximum_release(tmp_path):
    assert loch(
        run(tmp_path, {"gas": [1, 3, 2]}, min_release_mw=10, max_release_mw=70), "output_mw"
    ) == pytest.approx([10, 70, 40])


def test_run_of_river_gives_its_inflow_and_spills_the_rest(tmp_path):
    results = run(tmp_path, {"gas": [1, 3], "flow": [3, 1]}, energy_mwh=0, inflow_profile="flow")
    assert (*loch(results, "output_mw"), *loch(results, "spill_mw")) == pytest.approx((100, 40, 20, 0))


def test_an_empty_reservoir_misses_its_minimum_release_with_a_warning(tmp_path):
    results = run(tmp_path, {"gas": [1]}, energy_mwh=0, min_release_mw=55)
    assert "loch: 15 MWh of its minimum release is missed" in results.warnings["message"].item()


def test_a_bid_saves_water_at_its_value_and_the_level_keeps_it(tmp_path):
    # The market gives 0 and 80, and water is worth 100. The boundary lets 50 through, and gas offers 163.
    results = run(tmp_path, {"gas": [1, 2]}, [limit(50)])
    assert loch(results, "output_mw") == pytest.approx([0, 50])
    assert loch(results, "market_level_mwh") == pytest.approx([540, 500])
    assert loch(results, "level_mwh") == pytest.approx([540, 530])
    assert results.summary["constraint_cost"].item() == pytest.approx(30 * (163 - 100))


@pytest.mark.parametrize("foresight", ["limited", "perfect"])
def test_a_full_reservoir_bids_nothing_and_spills_its_water(tmp_path, foresight):
    sizes = {"power_mw": 800, "inflow_mw": 800, "start_level": 1}
    results = run(tmp_path, {"gas": [1] * 24}, [limit(600)], {"hydro_foresight": foresight}, **sizes)
    assert results.summary.select("constraint_cost", "spill_mwh").row(0) == pytest.approx((4800 * 81.5, 0))
    assert loch(results, "spill_mw") == pytest.approx([200] * 24)


def test_water_that_is_kept_carries_over_days_until_the_reservoir_is_full(tmp_path):
    # The market runs the inflow, at the turbine's limit. 30 of its 40 MW are bid off on the first day.
    profiles = {"gas": [1] * 72, "outage": [0.1] * 24 + [1] * 48}
    results = run(tmp_path, profiles, [limit(100, outage_profile="outage")], power_mw=40)
    assert loch(results, "level_mwh") == pytest.approx(np.minimum(500 + 30 * np.arange(1, 73), 1000))
    assert sum(loch(results, "spill_mw")) == pytest.approx(24 * 30 - 500)


def test_once_the_redispatch_has_filled_a_reservoir_its_bid_saves_nothing(tmp_path):
    # All 100 MW are bid off for two days. There is room for 500 MWh, at a value of 50. The rest is spilled.
    results = run(tmp_path, {"gas": [1] * 48}, [limit(0)], power_mw=300, inflow_mw=100)
    cost = 500 * (81.5 - 50) + 4300 * 81.5
    assert results.summary["constraint_cost"].item() == pytest.approx(cost)
    assert results.units.select("bid_cost", "offer_cost").sum().sum_horizontal().item() == pytest.approx(cost)
    assert results.hourly("units", unit="loch")["bid_price"].to_list() == pytest.approx([50] * 5 + [0] * 43)


def test_an_offer_never_takes_water_that_the_market_has_sold_for_later(tmp_path):
    # The market keeps all its water for the second day. On the first, the north must make 20 MW itself.
    hydro = [{"reservoir": "loch", "zone": "north", "power_mw": 100, "energy_mwh": 2000, "inflow_mw": 10}]
    results = boundary_model.run(
        write_study(
            tmp_path,
            {"gas": [1] * 24 + [2] * 24, "north": [1] * 24 + [0] * 24},
            {"hydro_foresight": "perfect"},
            hydro=[row | {"start_level": 0.1} for row in hydro],
            plants=[RIVER, plant("diesel", "north", "gas", 100, vom=450, offer_multiplier=1)],
            fuel=GAS_BY_HOUR,
            demand=demand(south=1000) + demand("north", north=20),
            limits=[limit(0, direction="reverse")],
        )
    )
    # Only the 200 MWh that it starts with can be spared. They offer at 100, the rest at 500, and gas bids 40.
    assert results.summary["constraint_cost"].item() == pytest.approx(200 * 100 + 280 * 500 - 480 * 40)
    assert loch(results, "level_mwh")[-1] == pytest.approx(0, abs=1e-6)
    assert sum(loch(results, "output_mw")[24:]) == pytest.approx(480)


@pytest.fixture(scope="module")
def two_years(tmp_path_factory):
    """Twelve weeks that are alike for six, and then wet or dry."""
    folder, half = tmp_path_factory.mktemp("study"), 6 * 168
    plants = [plant(f"gas{index}", "south", "gas", 100, vom=20 * index) for index in range(10)]
    hydro = [
        {
            "reservoir": "loch",
            "zone": "north",
            "power_mw": 800,
            "energy_mwh": 8e5,
            "inflow_mw": 1,
            "inflow_profile": "flow",
        }
    ]
    write_study(
        folder, plants=plants, demand=demand(south=900), limits=[], hydro=hydro, settings={"block_hours": 12}
    )
    for name, late_mw in (("wet", 600), ("dry", 100)):
        write_case(folder / "case_collections" / name, {"flow": [300] * half + [late_mw] * half})
    add_scenarios(folder, both={"extends": "base", "case_collections": ["wet", "dry"]})
    return folder, half


def first_weeks_mwh(two_years, **settings):
    folder, half = two_years
    results = boundary_model.run(folder, scenarios="both", settings=settings, workers=1)
    return [
        np.sum(results.hourly("reservoirs", case=case)["output_mw"].to_numpy()[: half - 336])
        for case in ("wet", "dry")
    ]


def test_with_water_values_the_operator_does_not_know_the_future(two_years):
    wet, dry = first_weeks_mwh(two_years)
    knowing_wet, knowing_dry = first_weeks_mwh(two_years, hydro_foresight="perfect")
    assert wet == pytest.approx(dry)
    assert knowing_dry < wet < knowing_wet


def test_water_is_used_sooner_when_only_wet_years_are_expected(two_years):
    assert (
        first_weeks_mwh(two_years, inflow_cases=["wet"])[0]
        > first_weeks_mwh(two_years, inflow_cases=["dry"])[0]
    )


def test_steady_inflow_is_worth_the_fuel_that_it_saves(tmp_path):
    results = run(tmp_path, {"gas": [1] * 336}, settings={"hydro_foresight": "limited"}, energy_mwh=1e5)
    assert loch(results, "water_value") == pytest.approx([50] * 336, rel=0.02)
    assert "one year of inflow" in results.manifest["notes"][0]
