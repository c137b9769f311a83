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


def test_the_redispatch_moves_water_within_the_day_and_keeps_its_energy(tmp_path):
    # The market gives 0 and 80, and water is worth 100. The boundary lets 50 through.
    results = run(tmp_path, {"gas": [1, 2]}, [limit(50)])
    assert results.hourly("units", unit="loch")["final_mw"].to_list() == pytest.approx([30, 50])
    assert results.summary["constraint_cost"].item() == pytest.approx(30 * (163 - 100) + 30 * (100 - 40))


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
