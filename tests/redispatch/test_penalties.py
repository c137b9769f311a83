"""A penalty steers the LP, and nobody is billed for it."""

import pytest

import boundary_model
from tests.support.studies import demand, limit, plant, write_study

RIVER = plant("river", "south", "gas", 2000)


def test_a_take_that_the_market_misses_is_not_billed_and_is_reported(tmp_path):
    # Ramping at 30 MW an hour, it misses 270 + 240 + ... + 30 = 1,350 MWh. B6 is 1 MW over.
    contract = plant("contract", "south", "gas", 300, take_or_pay=1, ramp_per_hour=0.1)
    plants = [plant("hill", "north", "wind", 801), RIVER, contract]
    results = boundary_model.run(
        write_study(tmp_path, {"flat": [1] * 24}, {"commitment": "relaxed"}, plants=plants)
    )
    assert results.summary["constraint_cost"].item() == pytest.approx(24 * 131.5)
    assert "contract is held back by its other limits: 1,350 MWh" in results.warnings["message"].item()
    assert results.hourly("units", unit="contract")["bid_price"].to_list() == pytest.approx([40] * 24)


def run_loch(folder, hours, **loch):
    hydro = [{"reservoir": "loch", "zone": "north", "power_mw": 100, **loch}]
    tables = {"plants": [RIVER], "demand": demand(south=1000), "limits": [limit(30)], "hydro": hydro}
    return boundary_model.run(write_study(folder, {"flat": [1] * hours}, **tables))


@pytest.mark.parametrize(
    ("loch", "cut_mw"),
    [
        ({"energy_mwh": 0, "inflow_mw": 40, "min_release_mw": 55}, 10),
        ({"energy_mwh": 0, "inflow_mw": 200, "max_release_mw": 80}, 50),
    ],
    ids=["dry", "flood"],
)
def test_a_broken_release_limit_is_in_no_bid_and_no_water_value(tmp_path, loch, cut_mw):
    results = run_loch(tmp_path, 24, **loch)
    assert results.summary["constraint_cost"].item() == pytest.approx(24 * cut_mw * 81.5)
    assert results.hourly("reservoirs")["water_value"].is_between(0, 50).all()


def test_water_that_is_drawn_down_is_not_costed_at_the_penalty_for_running_dry(tmp_path):
    results = run_loch(tmp_path, 24, energy_mwh=10_000, inflow_mw=10, min_release_mw=30)
    assert results.summary["water_cost"].item() == pytest.approx(24 * (30 - 10) * 50)
