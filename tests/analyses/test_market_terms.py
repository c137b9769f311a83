"""Support, ladders and the terms of links reach the analyses that are built on `run`."""

import pytest

import boundary_model
from tests.support.addition_studies import SIMPLE, block, farm, write_blocks, write_sites
from tests.support.option_studies import option, uplift
from tests.support.studies import TWO_ZONES, demand, limit, link, plant, write_rows, write_study

HILL, RIVER = TWO_ZONES["plants"]
LADDERS = [{"ladder": "deep", "side": "bid", "depth": 0.1, "adder": 10}]


def test_a_reinforcement_saves_the_deepest_step_and_the_support(tmp_path):
    folder = write_study(
        tmp_path,
        settings=SIMPLE,
        plants=[HILL | {"premium": 20, "ladder": "deep"}, RIVER],
        ladders=LADDERS,
        options=[option("wire", 0, 2030)],
        option_uplifts=[uplift("wire", "B6", 150)],
    )
    results = boundary_model.reinforce(folder, workers=1)
    costs = results.path_costs.filter(year=2030).select("base_cost", "path_cost")
    assert costs.row(0) == pytest.approx((200 * (70 + 81.5) + 100 * 10, 50 * (70 + 81.5)))


def test_a_sited_farm_bids_with_its_support_and_its_ladder(tmp_path):
    folder = write_sites(
        tmp_path, [farm("north", 0, premium=20, ladder="deep", bid_adder=0)], ladders=LADDERS
    )
    results = boundary_model.site(folder, scenarios="base", workers=1)
    # Its 100 MW all goes back, at 20 and then 30, before any more of the hill's at 50.
    added = 100 * 81.5 + 10 * 20 + 90 * 30
    assert results.sites["constraint_cost"].to_list() == pytest.approx([1.8 * added])


def test_each_block_of_a_link_brings_its_profile_and_its_move_limit(tmp_path):
    rows = [block("cable", 0, "north", profile="half", move_limit_mw=90, most_blocks=2)]
    # The market's 100 MW of imports gain 30 each, and come back at 15, or through wind's bid at 50.
    folder = write_blocks(
        tmp_path,
        rows,
        profiles={"half": [0.5]},
        limits=[limit(800)],
        markets=[{"market": "FR", "price": 20}],
    )
    results = boundary_model.interconnect(folder, workers=1)
    found = results.passed_over.select("congestion_rent", "constraint_cost").row(0)
    assert found == pytest.approx((1.8 * 100 * 30, 1.8 * (90 * 15 + 10 * 50 + 100 * 81.5)))


@pytest.mark.parametrize(("works", "factor", "unserved_mwh"), [([1, 0.25], 0.625, 50), ([0, 0.5], 0.25, 100)])
def test_a_link_s_profile_lowers_its_derating_factor(tmp_path, works, factor, unserved_mwh):
    folder = write_study(
        tmp_path,
        {"works": works * 12},
        plants=[plant("river", "south", "gas", 900)],
        demand=demand(south=1000),
        interconnectors=[link("cable", "south", "FR", 200, profile="works")],
        markets=[{"market": "FR", "price": 50}],
    )
    settings = {"demand_shift_mw": 0, "samples": 2, "firm_capacity": False}
    results = boundary_model.derate(folder, workers=1, settings=settings)
    assert results.derating["derating_factor"].item() == pytest.approx(factor)
    assert results.adequacy["eens_mwh"].item() == pytest.approx(12 * unserved_mwh)


def test_flow_based_coupling_keeps_support_and_a_link_s_schedule(tmp_path):
    """A and B share a grid. C is cheaper than both, but its link is scheduled to take 40 MW from B."""
    folder = write_study(
        tmp_path,
        {"meter": [-0.4]},
        {"foreign_prices": "modelled"},
        zones=[*TWO_ZONES["zones"], *({"zone": name, "market": name} for name in "ABC")],
        plants=[
            plant("a", "A", "wind", 500, vom=30, premium=25),
            plant("b", "B", "wind", 500, vom=20),
            plant("c", "C", "wind", 500, vom=1),
        ],
        demand=demand(north=0, south=0, A=0, B=100, C=100),
        interconnectors=[link("AB", "A", "B", 10), link("BC", "B", "C", 100, schedule_profile="meter")],
    )
    write_rows(folder / "inputs/domain.csv", [{"name": "A out", "ram": 80, "A": 1, "B": 0}])
    results = boundary_model.couple(folder, workers=1)
    costs = [mw * 30 + (140 - mw) * 20 + 60 for mw in (10, 80)]
    assert results.summary["dispatch_cost"].to_list() == pytest.approx(costs)
