"""The second attribution, by arithmetic. Wind bids −50 unless it says otherwise, and gas offers 81.5."""

import pytest

import boundary_model
from tests.support.studies import demand, limit, link, plant, store, write_study

GAS = plant("river", "south", "gas", 3000)


def booked(folder, **study):
    """The volume and cost of each limit that takes any. They must add up to the run's."""
    results = boundary_model.run(write_study(folder, **study), workers=1)
    rows = results.boundaries.select("boundary", "nearest_volume_mwh", "nearest_cost")
    summary = results.summary.row(0, named=True)
    assert summary["nearest_unallocated_cost"] == pytest.approx(0, abs=1e-6)
    assert rows["nearest_cost"].sum() == pytest.approx(summary["constraint_cost"])
    assert rows["nearest_volume_mwh"].sum() == pytest.approx(summary["net_volume_mwh"])
    assert results.hourly("boundaries")["nearest_cost"].sum() == pytest.approx(summary["constraint_cost"])
    return {name: pytest.approx(figures) for name, *figures in rows.rows() if abs(figures[0]) > 1e-6}


def network(zones, **boundaries):
    """Each boundary is given as its zones and its capability."""
    return {
        "zones": [{"zone": zone} for zone in zones.split()],
        "boundaries": [{"boundary": name, "zones": inside} for name, (inside, _) in boundaries.items()],
        "limits": [limit(mw, name) for name, (_, mw) in boundaries.items()],
    }


def nested(inner_mw, outer_mw, far_bid=-20):
    """500 MW of wind inside B4, and 500 MW more inside B6."""
    plants = [plant("cape", "far", "wind", 500, bid_adder=far_bid), plant("hill", "north", "wind", 500), GAS]
    grid = network("far north south", B6=("far|north", outer_mw), B4=("far", inner_mw))
    return grid | {"plants": plants, "demand": demand(south=1500)}


def test_the_inner_boundary_takes_what_it_needed_though_only_the_outer_binds(tmp_path):
    # All 300 MW come from the cheaper farm, so B4 is left slack and has no shadow price.
    assert booked(tmp_path, **nested(400, 700)) == {"B4": [100, 100 * 101.5], "B6": [200, 200 * 101.5]}


def test_each_nested_boundary_pays_the_price_of_its_own_actions(tmp_path):
    expected = {"B4": [100, 100 * (90 + 81.5)], "B6": [200, 200 * (50 + 81.5)]}
    assert booked(tmp_path, **nested(400, 700, far_bid=-90)) == expected


def test_an_outer_boundary_that_the_inner_relieves_takes_nothing(tmp_path):
    assert booked(tmp_path, **nested(200, 900)) == {"B4": [300, 300 * 101.5]}


def test_a_boundary_with_room_takes_nothing_for_a_farm_behind_it(tmp_path):
    assert booked(tmp_path, **nested(600, 700)) == {"B6": [300, 300 * 101.5]}


def overlapping(**demand_mw):
    """The cheapest farm is behind both boundaries, each of which the market would send 1,000 MW."""
    plants = [plant(zone, zone, "wind", 500, bid_adder=-20 if zone == "mid" else -90) for zone in demand_mw]
    grid = network(
        "west mid east south",
        W=("west|mid", 900 - demand_mw["west"]),
        E=("mid|east", 750 - demand_mw["east"]),
    )
    return grid | {"plants": [*plants, GAS], "demand": demand(south=2000, **demand_mw)}


def test_of_overlapping_boundaries_the_one_round_less_demand_is_nearer(tmp_path):
    expected = {"W": [100, 100 * 101.5], "E": [150, 150 * 101.5]}
    assert booked(tmp_path / "a", **overlapping(west=10, mid=0, east=20)) == expected
    assert booked(tmp_path / "b", **overlapping(west=20, mid=0, east=10)) == {"E": [250, 250 * 101.5]}


def test_of_equally_near_boundaries_the_more_overloaded_takes_the_action(tmp_path):
    assert booked(tmp_path, **overlapping(west=10, mid=0, east=10)) == {"E": [250, 250 * 101.5]}


def test_identical_boundaries_share_however_they_are_stated(tmp_path):
    boundaries = [
        {"boundary": "B6", "zones": "north"},
        {"boundary": "S", "zones": "south", "defined_flow": "import"},
    ]
    shares = booked(tmp_path, boundaries=boundaries, limits=[limit(600), limit(600, "S")])
    assert shares == {"B6": [100, 100 * 131.5], "S": [100, 100 * 131.5]}


def test_an_import_limit_takes_the_offers_inside_it_and_they_net_off_the_volume(tmp_path):
    # The city's plant offers 1.63 × 60. The south's gas is turned up for B6 only by the other 150 MW, and
    # the wind that makes room for the city is B6's own, so the city pays its offer less the price of 50.
    grid = network("north south city", B6=("north", 600), L=("city", 250))
    grid["boundaries"][1]["defined_flow"] = "import"
    plants = [plant("hill", "north", "wind", 1000), GAS, plant("dock", "city", "gas", 500, vom=10)]
    shares = booked(tmp_path, **grid, plants=plants, demand=demand(north=200, south=1300, city=300))
    assert shares == {"B6": [200, 200 * (50 + 50) + 150 * (81.5 - 50)], "L": [-50, 50 * (97.8 - 50)]}


def test_an_import_limit_alone_takes_the_bids_that_make_room_too(tmp_path):
    grid = network("south city", L=("city", 250))
    grid["boundaries"][0]["defined_flow"] = "import"
    plants = [GAS, plant("dock", "city", "gas", 500, vom=10)]
    shares = booked(tmp_path, **grid, plants=plants, demand=demand(south=1300, city=300))
    assert shares == {"L": [-50, 50 * (97.8 - 40)]}


def test_a_link_that_is_turned_down_is_an_action_like_any_other(tmp_path):
    # It imports at 40 against a price of 50, so a move down costs 50 − 40 − 0.75 × 40.
    study = nested(50, 1000) | {
        "plants": [plant("hill", "north", "wind", 500), GAS],
        "interconnectors": [link("cable", "far", "NO", 200, loss=0)],
        "markets": [{"market": "NO", "price": 40}],
    }
    assert booked(tmp_path, **study) == {"B4": [150, 150 * (81.5 - 20)]}


def test_a_stores_payback_goes_to_the_boundary_that_it_charged_for(tmp_path):
    # It takes 100 MWh in the windy hour and returns them in the calm one, when gas bids 40 to make room.
    plants = [plant("hill", "north", "wind", 1000, profile="wind"), GAS]
    storage = [store("cell", "north", 100, 400, 1, move_cost=2)]
    study = {"profiles": {"wind": [1, 0.5]}, "plants": plants, "storage": storage}
    results = boundary_model.run(write_study(tmp_path / "market", **study), workers=1)
    planned_mw = results.hourly("units", unit="cell")["market_mw"][0]
    moved = 100 + planned_mw
    cost = 100 * 131.5 + moved * (81.5 - 40 + 2 * 2)
    assert booked(tmp_path / "study", **study) == {"B6": [100 + moved, cost]}


def test_a_boundary_in_the_market_takes_nothing(tmp_path):
    # The market holds the far farm to 400 MW, and its price there is zero. It then bids −20 for 200 more.
    shares = booked(tmp_path, **nested(400, 700), settings={"market_boundaries": ["B4"]})
    assert shares == {"B6": [200, 200 * 101.5]}


def test_blocks_of_hours_count_each_hour(tmp_path):
    shares = booked(tmp_path, **nested(400, 700), profiles={"flat": [1] * 7}, settings={"block_hours": 3})
    assert shares == {"B4": [700, 700 * 101.5], "B6": [1400, 1400 * 101.5]}


def test_an_uncongested_run_books_nothing(tmp_path):
    assert booked(tmp_path / "a", limits=[limit(900)]) == booked(tmp_path / "b", limits=[]) == {}


def test_a_farm_on_a_ladder_brings_the_mean_price_of_the_steps_that_were_taken(tmp_path):
    # Its first 100 MW cost 20 each and the next 200 cost 35, so 30 on average.
    study = nested(400, 700) | {"ladders": [{"ladder": "deep", "side": "bid", "depth": 0.2, "adder": 15}]}
    study["plants"][0]["ladder"] = "deep"
    assert booked(tmp_path, **study) == {"B4": [100, 100 * 111.5], "B6": [200, 200 * 111.5]}
