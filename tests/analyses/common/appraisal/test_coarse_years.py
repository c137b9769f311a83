"""No choice of `site` or `interconnect` rests on a year that `year_step` skips."""

import numpy as np
import pytest

import boundary_model
from boundary_model.analyses.common.appraisal.gaps import years_text
from tests.support.addition_studies import block, farm, write_blocks, write_sites
from tests.support.pages import page_text
from tests.support.studies import limit

YEARS = range(2030, 2036)
COARSE = {"year_step": 5, "asset_life_years": 6}
FACTORS = 0.8 ** np.arange(6)


def site(folder, **more):
    return boundary_model.site(folder, workers=1, scenarios="base", **{"settings": COARSE} | more)


def sites(folder, rows, limits):
    return write_sites(folder, rows, years=YEARS, limits=limits)


# B6 is full in 2030 and from 2035, and has room between.
ROOM_BETWEEN = [limit(600), limit(1000, year=2031), limit(600, year=2035)]


def test_a_zone_that_loses_on_the_coarse_years_can_win(tmp_path):
    # North adds 13,150 in two years, 17,459 in all. Interpolated it would be 48,513, above south's 30,744.
    results = site(sites(tmp_path, [farm("north", 0), farm("south", 50_000)], ROOM_BETWEEN))
    assert results.choices.filter("least_worst_regret")["zone"].item() == "north"
    assert results.sites["constraint_cost"][0] == pytest.approx(13_150 * (1 + 0.8**5))
    assert results.choices["interpolated_years"].to_list() == ["", ""]


def three_zones(folder, capex):
    """The island is behind B6, and comes third on the coarse years."""
    zones = [{"zone": zone} for zone in ("island", "kent", "north", "south")]
    rows = [farm("island", capex), farm("kent", 50_000), farm("south", 51_000)]
    boundaries = [{"boundary": "B6", "zones": "north|island"}]
    return write_sites(folder, rows, years=YEARS, limits=ROOM_BETWEEN, zones=zones, boundaries=boundaries)


def test_a_third_zone_is_solved_if_its_best_case_wins_and_is_marked_if_not(tmp_path):
    near = site(three_zones(tmp_path / "near", 0))
    assert near.choices.filter("least_worst_regret")["zone"].item() == "island"
    far = site(three_zones(tmp_path / "far", 40_000), out=tmp_path / "out")
    assert far.choices["interpolated_years"].to_list() == ["2031-2034", "", ""]
    assert far.sites["constraint_cost"][0] == pytest.approx(13_150 * FACTORS.sum())
    assert far.site_years.filter(zone="island")["year"].to_list() == [2030, 2035]
    assert "2031-2034" in page_text(tmp_path / "out")
    assert not any("not modelled" in warning for warning in far.manifest["warnings"])


def test_gaps_in_the_chosen_years_name_the_connections_that_rest_on_them(tmp_path):
    rows = [farm("north", 0), farm("south", 0, connection="late", earliest_year=2034)]
    results = site(sites(tmp_path, rows, ROOM_BETWEEN), years=[2030, 2033, 2034, 2035])
    assert results.choices["interpolated_years"].to_list() == ["2031-2032", ""]
    assert "for farm rests on years that are not modelled: 2031-2032" in results.manifest["warnings"][-1]


def blocks(folder, rows, prices):
    markets = [
        {"market": market, "price": price, "year": year}
        for market, by_year in prices.items()
        for year, price in zip(YEARS, by_year, strict=True)
    ]
    return write_blocks(folder, rows, years=YEARS, markets=markets)


def interconnect(folder, year_step=5, **more):
    return boundary_model.interconnect(folder, workers=1, settings={"year_step": year_step}, **more)


@pytest.mark.parametrize(
    ("prices", "year"), [([20, 50, 50, 50, 50, 20], 2035), ([50, 50, 20, 20, 50, 50], 2032)]
)
def test_a_blocks_date_turns_on_the_years_between(tmp_path, prices, year):
    # It gains 200 × 30 in a year in which FR is at 20, and pays 4,000 in each of its two years.
    added = interconnect(blocks(tmp_path, [block("cable", 8_000)], {"FR": prices})).additions
    assert added.select("year", "interpolated_years").row(0) == (year, "")
    assert added["net_benefit"].item() == pytest.approx(2_000 * 1.8 * 0.8 ** (year - 2030))


def test_gaps_in_the_chosen_years_name_the_blocks_that_rest_on_them(tmp_path):
    rows = [block("cable", 80_000), block("late", 80_000, earliest_year=2035)]
    results = interconnect(blocks(tmp_path, rows, {"FR": [20] * 6}), years=[2030, 2035])
    assert results.passed_over["interpolated_years"].to_list() == ["2031-2034", ""]
    assert "for cable rests on years that are not modelled: 2031-2034" in results.manifest["warnings"][-1]


@pytest.mark.parametrize("seed", range(2))
def test_coarse_years_give_the_blocks_of_every_year(tmp_path, seed):
    rng = np.random.default_rng(seed)
    prices = {market: rng.integers(5, 50, 6).tolist() for market in ("BE", "FR", "NL", "NO")}
    rows = [block(market, int(rng.integers(3_000, 12_000)), market=market) for market in prices]
    study = blocks(tmp_path, rows, prices)
    coarse, every = (interconnect(study, step, cache=tmp_path.with_suffix(".cache")) for step in (5, 1))
    assert coarse.additions.height and coarse.additions.equals(every.additions)
    assert coarse.passed_over.equals(every.passed_over)


def test_years_are_written_as_ranges():
    assert years_text([2036, 2031, 2032, 2033, 2031]) == "2031-2033, 2036"
