"""Ladders, limits on a link's moves, and fixed schedules.

Unless changed, B6 moves 200 MW from 1,000 MW of wind, which bids −50, to 2,000 MW of gas, which offers 81.5.
"""

import pytest

import boundary_model
from tests.support.studies import GAS, TWO_ZONES, WIND, demand, limit, link, plant, write_rows, write_study

HILL, RIVER = TWO_ZONES["plants"]
PLAIN_COST = 200 * 131.5
FRANCE = [{"market": "FR", "price": 20}]


def step(side, depth, adder=0, markup=0):
    return {"ladder": "deep", "side": side, "depth": depth, "adder": adder, "markup": markup}


def run(folder, **tables):
    return boundary_model.run(write_study(folder, **tables), workers=1)


def cost(results):
    return results.summary["constraint_cost"].item()


def hourly(results, unit, column):
    return results.hourly("units").filter(unit=unit)[column].to_list()


def test_each_step_prices_the_part_of_the_move_that_lies_in_it(tmp_path):
    ladders = [step("bid", 0.15, 40), step("bid", 0.05, 10), step("offer", 0.075, 2, 0.2)]
    technologies = [GAS | {"ladder": "Deep"}, WIND | {"ladder": "deep"}]
    results = run(tmp_path, ladders=ladders, technologies=technologies)
    # Wind: 50 MW at −50, 100 at −60 and 50 at −90. Gas: 150 MW at 81.5, and 50 at 81.5 + 2 + 0.2 × 50.
    bids, offers = 50 * 50 + 100 * 60 + 50 * 90, 150 * 81.5 + 50 * 93.5
    assert cost(results) == pytest.approx(bids + offers)
    assert results.units.select("bid_cost", "offer_cost").sum().row(0) == pytest.approx((bids, offers))
    assert hourly(results, "hill", "bid_price") == pytest.approx([-bids / 200])
    assert hourly(results, "river", "offer_price") == pytest.approx([offers / 200])
    assert results.boundaries["saving_per_mw"].item() == pytest.approx(90 + 93.5)


def test_depth_is_a_share_of_what_is_available_in_the_hour(tmp_path):
    plants = [HILL | {"capacity_mw": 2000, "profile": "half", "ladder": "deep"}, RIVER]
    results = run(tmp_path, profiles={"half": [0.5]}, ladders=[step("bid", 0.1, 10)], plants=plants)
    assert cost(results) == pytest.approx(PLAIN_COST + 100 * 10)


def test_the_operator_turns_to_another_plant_where_a_step_is_dearer(tmp_path):
    farms = [plant("a", "north", "wind", 500, ladder="deep"), plant("b", "north", "wind", 500, bid_adder=-55)]
    results = run(tmp_path, ladders=[step("bid", 0.1, 10)], plants=[*farms, RIVER])
    assert results.units["bid_mwh"].to_list() == pytest.approx([50, 150, 0])


def with_cable(folder, profiles=None, ladders=None, **terms):
    """A link of 300 MW imports into the north at 20, so B6 must lose 500 MW."""
    cable = link("cable", "north", "FR", 300, **terms)
    more = {"ladders": ladders} if ladders else {}
    return run(folder, profiles=profiles, interconnectors=[cable], markets=FRANCE, **more)


# Importing, down: G − P − B = 50 − 20 − 0.75 × 20.
CABLE_DOWN = 15


@pytest.mark.parametrize(("limit_mw", "moved_mw"), [(None, 500), (400, 400), (120, 120), (0, 0)])
def test_a_link_moves_no_further_than_its_limit(tmp_path, limit_mw, moved_mw):
    results = with_cable(tmp_path, move_limit_mw=limit_mw)
    assert hourly(results, "cable", "final_mw") == pytest.approx([300 - moved_mw])
    assert cost(results) == pytest.approx(moved_mw * CABLE_DOWN + (500 - moved_mw) * 50 + 500 * 81.5)


def test_a_link_s_ladder_runs_on_through_a_reversal(tmp_path):
    ladders = [step("bid", 0.5, 5), step("bid", 1.5, 5, 1)]
    results = with_cable(tmp_path, ladders=ladders, ladder="deep")
    assert cost(results) == pytest.approx(500 * (CABLE_DOWN + 81.5) + 300 * 5 + 50 * (5 + 20))


def test_a_link_s_profile_limits_it_both_ways(tmp_path):
    results = with_cable(tmp_path, {"works": [0.5, 0]}, profile="works")
    assert hourly(results, "cable", "market_mw") == [150, 0]
    assert hourly(results, "cable", "final_mw") == pytest.approx([-150, 0])


def test_imports_that_cannot_be_stopped_are_spilled(tmp_path):
    cable = link("cable", "north", "FR", 900, move_limit_mw=50)
    results = run(tmp_path, plants=[RIVER], interconnectors=[cable], markets=FRANCE)
    assert cost(results) == pytest.approx(50 * CABLE_DOWN + 50 * 6000 + 100 * 81.5)


def test_a_link_follows_its_schedule_against_the_prices(tmp_path):
    results = with_cable(tmp_path, {"meter": [-1, 0.5]}, schedule_profile="meter")
    assert hourly(results, "cable", "market_mw") == [-300, 150]
    assert hourly(results, "cable", "final_mw") == pytest.approx([-300, -200])
    assert results.summary["dispatch_cost"].item() == pytest.approx((800 + 350) * 50 + (150 - 300) * 20)
    assert results.warnings.is_empty()


def test_a_link_to_a_modelled_market_follows_its_schedule_and_its_limit(tmp_path):
    cable = link("cable", "north", "FR", 300, loss=0.1, schedule_profile="meter", move_limit_mw=0)
    results = run(
        tmp_path,
        profiles={"meter": [0.5]},
        zones=[*TWO_ZONES["zones"], {"zone": "paris", "market": "FR"}],
        plants=[HILL, RIVER, plant("seine", "paris", "gas", 900, vom=30)],
        demand=demand(north=200, south=1300, paris=500),
        interconnectors=[cable],
        settings={"foreign_prices": "modelled"},
    )
    assert results.markets.filter(market="FR")["net_import_mwh"].item() == pytest.approx(-165)
    assert cost(results) == pytest.approx(350 * 131.5)


def test_the_market_holds_a_plant_at_its_schedule_and_the_operator_can_still_move_it(tmp_path):
    peaker = plant("peaker", "north", "gas", 400, vom=50, schedule_profile="meter")
    results = run(tmp_path, profiles={"meter": [0.25, 0]}, plants=[HILL, RIVER, peaker])
    assert hourly(results, "peaker", "market_mw") == [100, 0]
    assert results.hourly("system")["price"].to_list() == [50, 50]
    # It bids 80, which the guard holds to 50.
    assert cost(results) == pytest.approx(2 * PLAIN_COST + 100 * (81.5 - 50))


def test_a_schedule_above_what_is_available_is_cut_with_a_warning(tmp_path):
    results = with_cable(tmp_path, {"meter": [1, -1, 0.5]}, schedule_profile="meter", availability=0.9)
    assert hourly(results, "cable", "market_mw") == [270, -270, 150]
    (message,) = results.warnings["message"]
    assert message.startswith("cable has less available than its schedule asks for: 60 MWh")


def test_wind_that_a_schedule_leaves_unused_is_not_curtailed(tmp_path):
    plants = [HILL | {"schedule_profile": "meter"}, RIVER]
    results = run(tmp_path, profiles={"meter": [0.5]}, plants=plants, limits=[limit(5000)])
    assert results.summary["renewable_lost_mwh"].item() == 0


PROFILES = {"percent": [85], "signed": [-0.5], "index": [105]}


def cable_with(**terms):
    return {"interconnectors": [link("cable", "north", "FR", 300) | terms], "markets": FRANCE}


@pytest.mark.parametrize(
    ("tables", "place", "cause"),
    [
        (
            {"plants": [HILL | {"premium": 5, "strike_price": 9}]},
            "base.csv, row 2, column strike_price",
            "not both",
        ),
        (
            {"technologies": [GAS, WIND | {"premium": 5, "strike_price": 9}]},
            "technologies.csv, row 3, column strike_price",
            "not both",
        ),
        ({"plants": [HILL | {"premium": -5}]}, "column premium", "-5"),
        ({"plants": [HILL | {"paid_when_negative": "often"}]}, "column paid_when_negative", "often"),
        ({"plants": [HILL | {"support_profile": "index"}]}, "hourly.csv", "write 1.05"),
        ({"plants": [HILL | {"support_profile": "signed"}]}, "hourly.csv", "negative"),
        ({"plants": [HILL | {"schedule_profile": "percent"}]}, "hourly.csv", "85"),
        ({"plants": [HILL | {"schedule_profile": "signed"}]}, "hourly.csv", "negative"),
        ({"plants": [HILL | {"ladder": "deep"}]}, "row 2, column ladder", "unknown ladder 'deep'"),
        (
            {"technologies": [GAS | {"ladder": "depe"}, WIND], "ladders": [step("bid", 0.5)]},
            "technologies.csv, row 2, column ladder",
            "the nearest is 'deep'",
        ),
        (
            {"ladders": [step("bid", 0.5, 4), step("bid", 0.2, 9)]},
            "ladders.csv, row 2, column adder",
            "must not get cheaper",
        ),
        ({"ladders": [step("bid", 0.5, -4)]}, "ladders.csv, row 2, column adder", "-4"),
        ({"ladders": [step("bid", 50)]}, "ladders.csv, row 2, column depth", "50"),
        ({"ladders": [step("down", 0.5)]}, "ladders.csv, row 2, column side", "down"),
        ({"ladders": [step("bid", 0.5), step("bid", 0.5, 3)]}, "ladders.csv, row 3", "row 2"),
        (cable_with(ladder="deep"), "column ladder", "unknown ladder 'deep'"),
        (cable_with(move_limit_mw=-1), "column move_limit_mw", "-1"),
        (cable_with(profile="signed"), "hourly.csv", "negative"),
        (cable_with(schedule_profile="percent"), "hourly.csv", "write -0.85"),
        (cable_with(schedule_profile="signed", import_mw=0), "column schedule_profile", "which is 0"),
    ],
)
def test_bad_terms_are_refused_with_their_place_and_cause(tmp_path, tables, place, cause):
    with pytest.raises(boundary_model.InputError) as raised:
        run(tmp_path, profiles=PROFILES, **tables)
    (fault,) = map(str, raised.value.faults)
    assert place in fault and cause in fault


def test_a_misspelt_name_on_one_step_gets_a_note(tmp_path):
    ladders = [step("bid", 0.05, 10), step("bid", 0.15, 40) | {"ladder": "depe"}]
    results = run(tmp_path, ladders=ladders, plants=[HILL | {"ladder": "Deep"}, RIVER])
    (note,) = (note for note in results.manifest["notes"] if "ladder" in note)
    assert "ladders.csv: row 3: no technology, plant or interconnector has the ladder 'depe'" in note
    assert note.endswith("is it meant to be 'deep'?")


def test_a_ladder_that_only_another_track_names_gets_no_note(tmp_path):
    study = write_study(tmp_path, ladders=[step("bid", 0.05, 10)])
    write_rows(study / "tracks" / "plants" / "other.csv", [HILL | {"ladder": "DEEP"}])
    assert not [note for note in boundary_model.run(study).manifest["notes"] if "has the ladder" in note]
