"""Premiums and strike prices, in the market and in the re-dispatch.

Unless changed, 1,000 MW of wind and 500 MW of gas run at a price of 50, and B6 moves 200 MW from wind to gas,
which offers 81.5.
"""

import pytest

import boundary_model
from boundary_model import Study
from tests.support.pages import page_text
from tests.support.studies import GAS, TWO_ZONES, demand, limit, link, plant, store, write_study

TECHNOLOGIES = [GAS, {"technology": "wind"}, {"technology": "nuclear", "must_run": 1, "renewable": False}]
RIVER = plant("river", "south", "gas", 2000)


def hill(capacity_mw=1000, **terms):
    return plant("hill", "north", "wind", capacity_mw, **terms)


def run(folder, *plants, **tables):
    tables = {"technologies": TECHNOLOGIES, "plants": [*plants, RIVER]} | tables
    return boundary_model.run(write_study(folder, **tables), workers=1)


def figures(results, *names):
    return results.summary.select(names).row(0)


def hourly(results, unit, column):
    return results.hourly("units").filter(unit=unit)[column].to_list()


@pytest.mark.parametrize(
    ("terms", "support", "bid", "offer"),
    [
        ({"premium": 60}, 60, -60, 50),
        ({"premium": 60, "bid_adder": -7, "offer_adder": 130}, 60, -67, 70),
        ({"strike_price": 120}, 70, -70, 50),
        ({"strike_price": 120, "paid_when_negative": False}, 70, -70, 50),
        ({"strike_price": 30}, -20, 20, 50),
        # 40 + 20 is above the price, so the guard holds the bid to 50. The offer is 40 + 20.
        ({"strike_price": 30, "vom": 40}, -20, 50, 60),
    ],
)
def test_support_comes_off_the_bid_and_the_offer(tmp_path, terms, support, bid, offer):
    results = run(tmp_path, hill(**terms))
    assert hourly(results, "hill", "bid_price") + hourly(results, "hill", "offer_price") == [bid, offer]
    found = figures(results, "constraint_cost", "support_cost", "market_support_cost", "dispatch_cost")
    running = 500 * 50 + 1000 * terms.get("vom", 0)
    assert found == pytest.approx((200 * (81.5 - bid), 800 * support, 1000 * support, running))
    assert results.units["support_cost"].to_list() == pytest.approx([800 * support, 0])
    assert results.hourly("system")["support_cost"].to_list() == pytest.approx([800 * support])


@pytest.mark.parametrize(
    ("terms", "price", "support"),
    [
        ({"premium": 60}, -55, 60),
        ({"premium": 60, "paid_when_negative": False}, -55, 0),
        ({"strike_price": 120}, -115, 120),
        ({"strike_price": 120, "paid_when_negative": False}, 5, 115),
    ],
)
def test_a_marginal_farm_sets_the_price_at_its_offer(tmp_path, terms, price, support):
    results = run(tmp_path, hill(2000, vom=5, **terms), limits=[limit(5000)])
    found = figures(results, "mean_price", "negative_price_hours", "support_cost", "dispatch_cost")
    assert found == pytest.approx((price, int(price < 0), 1500 * support, 1500 * 5))
    surplus = figures(results, "consumer_surplus", "producer_surplus")
    assert surplus == pytest.approx((1500 * (6000 - price), 1500 * (price - 5)))


def test_a_farm_that_is_not_paid_when_negative_stops_first_and_then_offers_at_cost(tmp_path):
    newer = plant("bay", "south", "wind", 400, strike_price=90, paid_when_negative=False, offer_adder=3)
    results = run(tmp_path, hill(2000, premium=60), newer)
    assert hourly(results, "bay", "market_mw") == [0]
    # 700 MW is bid off at −60. The bay makes 400 of it at 3, with no support, and gas the rest.
    cost = 700 * 60 + 400 * 3 + 300 * 81.5
    assert figures(results, "constraint_cost", "support_cost") == pytest.approx((cost, 800 * 60))


def test_the_profile_indexes_support_and_switches_it_off(tmp_path):
    farm = hill(strike_price=100, support_profile="index")
    profiles = {"index": [0, 1, 1.2, 0]}
    assert hourly(run(tmp_path / "hours", farm, profiles=profiles), "hill", "bid_price") == [0, -50, -70, 0]
    blocks = run(tmp_path / "blocks", farm, profiles=profiles, settings={"block_hours": 2})
    assert hourly(blocks, "hill", "bid_price") == pytest.approx([-25, -25, -35, -35])
    assert figures(blocks, "support_cost") == pytest.approx((800 * 120,))


def test_a_plant_s_scheme_replaces_its_technology_s_and_a_later_row_ends_it(tmp_path):
    rows = [hill(), hill(strike_price=120, year=2032), hill(premium=0, year=2034)]
    technologies = [GAS, {"technology": "wind", "premium": 60}]
    results = run(tmp_path, *rows, technologies=technologies, years=(2030, 2031, 2032, 2034))
    assert results.summary["support_cost"].to_list() == pytest.approx([800 * 60, 800 * 60, 800 * 70, 0])


def test_each_price_area_pays_support_on_its_own_price(tmp_path):
    bay = plant("bay", "south", "wind", 100, strike_price=80)
    results = run(tmp_path, hill(strike_price=120), bay, settings={"market_boundaries": ["B6"]})
    by_area = results.markets.sort("mean_price").select("mean_price", "support_cost", "negative_price_hours")
    assert by_area.rows() == [pytest.approx((-120, 800 * 120, 1)), pytest.approx((50, 100 * 30, 0))]


@pytest.mark.parametrize("zonal", [[], ["B6"]])
def test_must_run_output_is_spilled_only_after_supported_plant_has_stopped(tmp_path, zonal):
    plants = plant("atom", "north", "nuclear", 1600), plant("bay", "south", "wind", 900, premium=60)
    results = run(tmp_path, *plants, limits=[limit(5000)], settings={"market_boundaries": zonal})
    assert figures(results, "mean_price", "spill_mwh", "support_cost") == pytest.approx((-60, 100, 0))


def test_a_store_is_paid_to_charge_but_does_not_burn_energy(tmp_path):
    # Running both ways in the first hour would take 100 MW and keep none. It takes the 20 that fill it.
    results = run(
        tmp_path,
        hill(2000, premium=60, profile="wind"),
        profiles={"wind": [1, 0]},
        storage=[store("cell", "south", 100, 20, 0.5)],
        limits=[limit(5000)],
    )
    assert hourly(results, "cell", "market_mw") == pytest.approx([-20, 10])
    assert results.hourly("system")["price"].to_list() == pytest.approx([-60, 50])
    assert figures(results, "market_gap", "dispatch_cost") == pytest.approx((0, 1490 * 50))


@pytest.mark.parametrize(("abroad", "flow_mw"), [(-50, -100), (-57, 0), (-70, 100)])
def test_losses_keep_a_link_still_between_close_negative_prices(tmp_path, abroad, flow_mw):
    results = run(
        tmp_path,
        hill(2000, premium=60),
        interconnectors=[link("cable", "south", "FR", 100, loss=0.1)],
        markets=[{"market": "FR", "price": abroad}],
        limits=[limit(5000)],
    )
    assert hourly(results, "cable", "market_mw") == [flow_mw]
    assert figures(results, "dispatch_cost") == pytest.approx(
        (flow_mw * abroad + abs(flow_mw * abroad) / 10,)
    )


def test_a_modelled_neighbour_s_support_sets_its_price_and_is_not_paid_at_home(tmp_path):
    results = run(
        tmp_path,
        hill(),
        plant("mistral", "paris", "wind", 900, premium=30),
        zones=[*TWO_ZONES["zones"], {"zone": "paris", "market": "FR"}],
        demand=demand(north=200, south=1300, paris=500),
        interconnectors=[link("cable", "south", "FR", 100, loss=0.1)],
        settings={"foreign_prices": "modelled"},
    )
    france = results.markets.filter(market="FR").select("mean_price", "support_cost")
    assert france.row(0) == pytest.approx((-30, 610 * 30))
    assert figures(results, "support_cost", "negative_price_hours") == (0, 0)


def test_a_premium_pays_for_a_start(tmp_path):
    # Each MW saves 50 and costs 70 + 15 to start, so it runs only with a premium above 35.
    for premium, output_mw in ((30, 0), (40, 100)):
        mill = plant("mill", "south", "wind", 100, vom=70, start_cost=15, min_stable=0.5, premium=premium)
        results = run(
            tmp_path / str(premium), hill(), mill, limits=[limit(5000)], settings={"commitment": "integer"}
        )
        assert hourly(results, "mill", "market_mw") == pytest.approx([output_mw])


def test_the_page_gives_support_and_the_hours_below_zero(tmp_path):
    folder = write_study(
        tmp_path / "study",
        {"wind": [1, 0.5]},
        technologies=TECHNOLOGIES,
        plants=[hill(2000, premium=5, profile="wind"), RIVER],
    )
    text = page_text(boundary_model.run(folder, out=tmp_path / "out").folder)
    assert "is below zero in 1 hour (50%)" in text
    assert "are paid £8,000 beside the price; re-dispatch lowers their support by £4,500" in text
    assert "Support by technology" in text


def test_a_study_in_python_takes_support_and_ladders(tmp_path):
    tables = {name: rows for name, rows in TWO_ZONES.items() if name != "limits"} | {
        "capabilities": [limit(600)],
        "technologies": TECHNOLOGIES,
        "plants": [hill(premium=60, ladder="deep"), RIVER],
        "ladders": [{"ladder": "deep", "side": "bid", "depth": 0.15, "adder": 10}],
    }
    study = Study.from_tables(tables)
    study.write(tmp_path / "saved")
    for each in (study, tmp_path / "saved"):
        assert figures(boundary_model.run(each), "constraint_cost") == pytest.approx((200 * 141.5 + 50 * 10,))
