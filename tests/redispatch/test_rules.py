import pytest

import boundary_model
from tests.support.studies import GAS, WIND, demand, limit, link, plant, store, write_study

OCGT = {
    "technology": "ocgt",
    "fuel": "gas",
    "efficiency": 0.25,
    "bid_multiplier": 1.37,
    "offer_multiplier": 1.31,
}


def run(folder, **study):
    return boundary_model.run(write_study(folder, **study))


def test_the_lowest_kind_limits_and_its_hours_are_counted(tmp_path):
    rated = limit(700, voltage_mw=600, stability_mw=650, thermal_profile="hot", stability_profile="weak")
    results = run(tmp_path, profiles={"hot": [1, 0.5, 1, 1], "weak": [1, 1, 0.8, 1]}, limits=[rated])
    assert results.hourly("boundaries")["capability_mw"].to_list() == pytest.approx([600, 350, 520, 600])
    counts = results.boundaries.select("hours_binding", "hours_thermal", "hours_voltage", "hours_stability")
    assert counts.row(0) == (4, 1, 2, 1)


def test_losses_co2_and_volumes(tmp_path):
    results = run(
        tmp_path,
        boundaries=[{"boundary": "B6", "zones": "north", "loss_rate": 0.02}],
        fuel=[{"fuel": "gas", "price": 25, "co2_t_per_mwh": 0.2}],
        limits=[limit(600), limit(600, direction="reverse")],
    )
    figures = results.summary.select(
        "losses_mwh", "market_co2_t", "co2_t", "bid_mwh", "offer_mwh", "curtailed_mwh"
    )
    assert figures.row(0) == pytest.approx((12, 500 * 0.4, 700 * 0.4, 200, 200, 200))
    assert results.units.select("bid_cost", "offer_cost").sum().row(0) == pytest.approx(
        (200 * 50, 200 * 81.5)
    )


def test_without_the_guard_the_gain_of_an_unlimited_network_is_reported_apart(tmp_path):
    # The OCGT (cost 100) bids 131, and dearer gas (cost 110) offers 110: swapping 300 MW gains 21 each.
    plants = [
        plant("hill", "north", "wind", 1000),
        plant("jet", "south", "ocgt", 500),
        plant("river", "south", "gas", 300, vom=60, offer_multiplier=1),
        plant("spare", "south", "gas", 500, vom=150, offer_multiplier=1),
    ]
    results = run(tmp_path, technologies=[GAS, WIND, OCGT], plants=plants, settings={"price_guard": False})
    assert results.summary["unlimited_gain"].item() == pytest.approx(300 * 21)
    assert results.summary["constraint_cost"].item() == pytest.approx(200 * (50 + 131))


def test_nothing_moves_for_a_gain_of_zero(tmp_path):
    plain = {"technology": "plain", "vom": 50}
    plants = [
        plant(f"p{index}", zone, "plain", 1000) for index, zone in enumerate(["north"] * 2 + ["south"] * 2)
    ]
    results = run(
        tmp_path,
        profiles={"flat": [1, 1]},
        technologies=[plain],
        plants=plants,
        limits=[limit(500)],
        storage=[store("loch", "south", 100, 400, 1, move_cost=0)],
    )
    assert results.summary.select("constraint_cost", "bid_mwh").row(0) == pytest.approx((0, 2 * 50))
    assert results.boundaries["hours_binding"].item() == 2


def test_moving_market_shedding_to_another_zone_is_not_a_cost(tmp_path):
    # The market sheds 100 in the north and 400 in the south. The boundary keeps 50 more in the north.
    results = run(
        tmp_path,
        plants=[plant("hill", "north", "wind", 500)],
        demand=demand(north=200, south=800),
        limits=[limit(350)],
    )
    figures = results.summary.select("constraint_cost", "market_shed_mwh", "shed_mwh")
    assert figures.row(0) == pytest.approx((0, 500, 500))


@pytest.mark.parametrize(("allocation", "share", "left"), [("hourly", 22_300, -2_400), ("daily", 19_900, 0)])
def test_a_period_without_rent_is_left_unallocated(tmp_path, allocation, share, left):
    results = run(
        tmp_path,
        profiles={"wind": [1, 0.2]},
        plants=[plant("hill", "north", "wind", 1000, profile="wind"), plant("river", "south", "gas", 2000)],
        storage=[store("loch", "north", 100, 400, 0.8)],
        settings={"allocation": allocation},
    )
    assert results.boundaries["constraint_cost"].item() == pytest.approx(share)
    assert results.summary["unallocated_cost"].item() == pytest.approx(left)


def test_a_foreign_price_takes_the_terms_of_its_band_and_the_markets_mean_loss(tmp_path):
    results = run(
        tmp_path,
        profiles={"abroad": [20, 30]},
        price_bands=[{"technology": "gas"}, {"technology": "wind", "up_to_price": 20}],
        interconnectors=[link("a", "south", "FR", 300, loss=0.02), link("b", "south", "FR", 100, loss=0.06)],
        markets=[{"market": "FR", "price": 1, "profile": "abroad"}],
    )
    loss = 1.03
    first = results.hourly("units", unit="a")
    assert first["bid_price"].to_list() == pytest.approx([(20 - 30) * loss - 50, (30 + 24) * loss - 50])
    assert first["offer_price"].to_list() == pytest.approx([30 + 20 * loss, 20 + 30 * 1.63 * loss])


def test_without_bands_foreign_plant_has_the_thermal_average(tmp_path):
    results = run(
        tmp_path, interconnectors=[link("a", "south", "FR", 100)], markets=[{"market": "FR", "price": 40}]
    )
    prices = results.hourly("units", unit="a").select("bid_price", "offer_price")
    assert prices.row(0) == pytest.approx((40 + 40 * 0.75 - 50, 10 + 40 * 1.59))
