"""Each MW of imports at 20 in place of gas at 50 gains 30 a year, until the 500 MW of gas is gone."""

import pytest

import boundary_model
from tests.support.addition_studies import block, write_blocks
from tests.support.commands import command
from tests.support.pages import page_text
from tests.support.studies import add_scenarios, demand, limit, plant, write_rows

PARTS = (
    "consumer_surplus",
    "producer_surplus",
    "congestion_rent",
    "constraint_cost",
    "capital",
    "net_benefit",
)


def interconnect(folder, **more):
    return boundary_model.interconnect(folder, workers=1, **more)


def test_the_worked_case(tmp_path):
    results = interconnect(write_blocks(tmp_path, [block("cable", 8_000, most_blocks=5)]))
    assert results.additions.select(PARTS).rows() == [pytest.approx((0, 0, 10_800, 0, 7_200, 3_600))] * 2
    # The third takes the price to 20: on 1,500 MW of demand, 1,000 of wind and the 400 already imported.
    third = (1.8 * 30 * 1500, -1.8 * 30 * 1000, -1.8 * 30 * 400, 0, 7_200, -1_800)
    assert results.passed_over.select(PARTS).rows() == [pytest.approx(third)]
    assert results.totals.select("capacity_mw", "net_benefit").row(0) == pytest.approx((400, 7_200))


def test_the_best_goes_first_and_a_stale_value_is_not_trusted(tmp_path):
    rows = [block("a", 8_000), block("b", 7_000), block("c", 6_500), block("d", 0, most_blocks=0)]
    results = interconnect(write_blocks(tmp_path, rows))
    assert results.additions.select("step", "block").rows() == [(1, "c"), (2, "b")]
    assert results.passed_over.select("block", "net_benefit").rows() == [("a", pytest.approx(5_400 - 7_200))]
    assert [warning.split()[5] for warning in results.manifest["warnings"][1:]] == ["c", "b"]
    # Nothing, each alone, b on c, and a on both: a is never tried on c alone.
    assert results.manifest["effort"]["runs_solved"] == 6


def test_a_block_that_pays_only_after_another_is_found(tmp_path):
    # Exports at 40 pay only once imports at 20 set the price: 100 MW × (40 − 20).
    markets = [{"market": "FR", "price": 20}, {"market": "IE", "price": 40}]
    rows = [block("in", 20_000, capacity_mw=700), block("out", 3_000, market="IE", capacity_mw=100)]
    results = interconnect(write_blocks(tmp_path, rows, markets=markets))
    assert results.additions["block"].to_list() == ["in", "out"]
    assert results.additions["net_benefit"].to_list() == pytest.approx([27_000 - 18_000, 3_600 - 2_700])


def test_constraint_cost_decides_the_zone(tmp_path):
    rows = [block("north", 0, zone="north"), block("south", 8_000)]
    results = interconnect(write_blocks(tmp_path, rows, limits=[limit(800)]))
    assert results.additions["block"].to_list() == ["south"]
    # The operator takes the imports off again at 50 − 20 − 0.75 × 20, and pays gas 81.5.
    assert results.passed_over["constraint_cost"][0] == pytest.approx(1.8 * 200 * (15 + 81.5))


def test_each_scenario_has_its_own_year(tmp_path):
    write_blocks(tmp_path, [block("cable", 8_000)], years=[2030, 2031])
    for name, later in (("late", 20), ("never", 50)):
        prices = [{"market": "FR", "year": 2030, "price": 50}, {"market": "FR", "year": 2031, "price": later}]
        write_rows(tmp_path / f"tracks/markets/{name}.csv", prices)
        add_scenarios(tmp_path, **{name: {"extends": "base", "tracks": {"markets": name}}})
    results = interconnect(tmp_path)
    assert results.additions.select("scenario", "year").rows() == [("base", 2030), ("late", 2031)]
    assert results.totals["net_benefit"].to_list() == pytest.approx([3_600, 0.8 * 3_600, 0])


def test_a_block_gains_when_an_older_one_retires(tmp_path):
    rows = [block("big", 0, capacity_mw=600), block("later", 0, earliest_year=2031)]
    results = interconnect(write_blocks(tmp_path, rows, years=[2030, 2031]))
    # It adds nothing in 2031, beside the big one, and 6,000 in 2032.
    assert results.additions["net_benefit"].to_list() == pytest.approx([27_000, 0.64 * 6_000])


def with_france(folder, rows):
    """France has 300 MW to spare at 20, and then plant at 60. It has no fixed price."""
    plants = [
        plant("hill", "north", "wind", 1000),
        plant("river", "south", "gas", 2000),
        plant("atom", "paris", "wind", 400, vom=20),
        plant("peak", "paris", "gas", 1000, vom=10),
    ]
    zones = [{"zone": "north"}, {"zone": "south"}, {"zone": "paris", "market": "FR"}]
    return write_blocks(
        folder, rows, zones=zones, plants=plants, demand=demand(north=200, south=1300, paris=100), markets=[]
    )


def test_a_modelled_market_answers_to_the_new_flows(tmp_path):
    with_france(tmp_path, [block("cable", 4_000, market="fr", most_blocks=3)])
    results = interconnect(tmp_path, settings={"foreign_prices": "modelled"})
    # Home has half of 200 × 30. A second block lifts France's price to 50, and the rent is gone.
    assert results.additions.select(PARTS).rows() == [pytest.approx((0, 0, 5_400, 0, 3_600, 1_800), abs=1e-3)]
    assert results.passed_over["congestion_rent"].to_list() == pytest.approx([-5_400])
    assert "Foreign prices are modelled" in results.manifest["caveats"][-1]


def test_a_block_cannot_land_abroad(tmp_path):
    with_france(tmp_path, [block("cable", 1, zone="paris")])
    with pytest.raises(boundary_model.InputError, match="column zone: 'paris' is abroad"):
        interconnect(tmp_path, settings={"foreign_prices": "modelled"})


def test_a_market_with_no_price_yet_is_one_fault(tmp_path):
    markets = [{"market": "FR", "price": 20, "year": 2032}]
    write_blocks(tmp_path, [block("cable", 1)], markets=markets, years=[2030, 2031, 2032])
    with pytest.raises(boundary_model.InputError, match=r"column market.*a price in 2030"):
        interconnect(tmp_path)
    assert boundary_model.check(tmp_path).filter(level="fault").height == 1


def test_terminal_page_and_manifest_all_warn_of_fixed_prices(tmp_path):
    study = write_blocks(tmp_path / "study", [block("<b>x</b>", 8_000)])
    out = tmp_path / "out"
    done = command("interconnect", study, "--out", out, "--workers", 1)
    assert done.returncode == 0, done.stderr
    for text in (done.stdout, page_text(out), (out / "manifest.json").read_text(encoding="utf-8")):
        assert "overstates the worth of large additions" in text
        assert "home market alone" in text
    assert "<b>x</b>" in done.stdout
    assert "<b>x</b>" in page_text(out)
