import numpy as np
import polars as pl
import pytest
from pytest import approx

from boundary_model import InputError, draw_report, review
from boundary_model.analyses.review.criteria import Verdict, together
from boundary_model.analyses.review.outcome import payback_years
from tests.support.commands import command
from tests.support.grids import EMPTY_ISLANDS, ISLAND_BUSES, LOOP, NOON, PAIR, UPRATED, column, write_grid

INTACT = {"n_minus_1": False, "reliability_margin": 0}
AT_COST = {"bid_multiplier": 1, "offer_multiplier": 1}
ONE_DAY = {"hours": 24, "sensitivities": {"more_wind": {}, "dear_gas": {}, "reinforced": {}}}


def reviewed(tmp_path, tables, settings, **changes):
    return review(write_grid(tmp_path, tables, **changes), settings=settings, workers=1)


def row(results, layout):
    return results.summary.filter(sensitivity="main", layout=layout).row(0, named=True)


def profile(values):
    start = np.datetime64("2030-01-01T00:00")
    lines = (f"{start + np.timedelta64(hour, 'h')}Z,{value}" for hour, value in enumerate(values))
    return {
        "climate_years/a": "time,shape\n" + "\n".join(lines),
        "loads": "load,bus,demand_mw,profile\ntown,S,1,shape",
    }


@pytest.mark.parametrize("capacity", ["flow_based", "ntc"])
def test_splitting_at_a_full_line(tmp_path, capacity):
    given = {
        "capacity": capacity,
        "availability_cost_per_mwh": 2,
        "transition_cost": {"Split": 2100 * 8760 * 3},
        "discount_rate": 0,
        "sensitivities": {"wider": {"ratings": {"NS": 200}}},
    }
    results = reviewed(tmp_path, PAIR, INTACT | given)
    present = row(results, "present")
    split = row(results, "split")
    # One zone runs 250 MW at N. The operator pays 60 and receives 8 on each of 150 MW.
    assert (present["market_cost"], present["remedial_cost"]) == approx((2500, 150 * 52))
    assert (present["violations_intact"], present["congestion_index_mw"]) == approx((1, 150))
    assert (present["missed_congestion_share"], present["co2_t"], present["renewable_mwh"]) == approx(
        (1, 75, 100)
    )
    assert (split["market_cost"], split["remedial_cost"], split["nodal_cost"]) == approx((8500, 0, 8500))
    assert column(results.zones.filter(layout="split"), "zone", "mean_price") == approx(
        {"north": 10, "south": 50}
    )

    gain = results.benefits.filter(sensitivity="main").drop("sensitivity", "layout", "material") / 8760
    assert gain.row(0) == approx((2100, -250 * 40, 0, 100 * 40, 7800, 300))
    assert results.benefits.filter(sensitivity="wider")["monetised_benefit"][0] == approx(50 * 14 * 8760)
    assert results.table_1_ranking["minimum_lifetime_years"][0] == approx(3)
    assert results.manifest["recommended"] == "split"

    # Two equal firms; then one firm with 300 MW, and imports of 70 MW (70% of the line) or the NTC of 100.
    imports = 70 if capacity == "flow_based" else 100
    assert (present["hhi"], present["rsi"], present["psi"]) == approx((5000, 300 / 250, 0))
    assert split["hhi"] == approx(1e4 * (300**2 + imports**2) / (300 + imports) ** 2)
    assert (split["rsi"], split["psi"]) == approx((imports / 250, 1))
    verdicts = column(results.criteria, "criterion", "performance")
    assert verdicts["Operational security"] == verdicts["Stability and robustness over time"] == "better"
    assert verdicts["Market power in wholesale markets"] == "worse"
    assert verdicts["Market power in re-dispatch"] == "better"
    assert verdicts["Short-term effects on CO2 emissions"] == "same"
    assert (
        verdicts["Market liquidity and transaction costs"]
        == verdicts["Short-term competition"]
        == "not assessed"
    )
    assert (results.table_2_short_term.width, results.table_3_long_term.width) == (1 + 2 * 8, 1 + 2 * 9)


def test_a_layout_that_loses_or_is_ruled_out_is_rejected(tmp_path):
    # An NTC of 70 MW wastes 30 MW of the line, at 40 each.
    tight = reviewed(tmp_path, PAIR, INTACT | AT_COST | {"capacity": "thermal"})
    assert tight.table_1_ranking.select("monetised_benefit", "decision").row(0) == (
        approx(-1200 * 8760),
        "rejected",
    )
    ruled = reviewed(tmp_path, PAIR, INTACT | {"unacceptable": {"split": "too few firms"}})
    assert ruled.table_1_ranking["justification"][0] == "Step 3: too few firms"
    assert tight.manifest["recommended"] == ruled.manifest["recommended"] == "present"


@pytest.mark.parametrize(("min_ram_share", "ram_mw"), [(0, 22), (0.7, 56)])
def test_loop_flows_and_the_seventy_per_cent_rule(tmp_path, min_ram_share, ram_mw):
    # B and C are one zone, whose shift key is at B. With no trade, 150 MW from B to C puts a third on AC.
    # So F0 = 50 of its 80 MW, and the margin is 8. Each MW from A to that zone puts another third on it.
    layouts = "layout,bus,zone\nsplit,A,a"
    results = reviewed(tmp_path, LOOP, {"n_minus_1": False, "min_ram_share": min_ram_share}, layouts=layouts)
    cnec = results.hourly("season_cnecs", layout="split", branch="AC", direction="defined").row(0, named=True)
    assert (cnec["mean_f0_mw"], cnec["frm_mw"], cnec["mean_ram_mw"]) == approx((50, 8, ram_mw))
    assert cnec["mean_amr_mw"] == approx(ram_mw - 22)
    assert results.hourly("zones", layout="split", zone="a")["net_position_mw"][0] == approx(
        min(3 * ram_mw, 150)
    )
    flows = results.hourly("flows", layout="split")
    assert column(flows, "branch", "loop_flow_mw") == approx({"AB": -50, "AC": 50, "BC": 0})
    assert column(flows, "branch", "final_flow_mw")["AC"] == approx(72)


@pytest.mark.parametrize(("threshold", "seen"), [(0.33, {"AB", "AC", "BC"}), (0.34, {"AB", "AC"})])
def test_the_ptdf_threshold_chooses_internal_branches(tmp_path, threshold, seen):
    results = reviewed(
        tmp_path, LOOP, INTACT | {"ptdf_threshold": threshold}, layouts="layout,bus,zone\nsplit,A,a"
    )
    assert set(results.hourly("season_cnecs", layout="split")["branch"]) == seen


@pytest.mark.parametrize("capacity", ["flow_based", "ntc"])
def test_a_zonal_market_and_redispatch_at_cost_reach_the_nodal_optimum(capacity):
    # The bundled grid under N-1, with its phase shifter and HVDC link. Only a day with a violation is
    # re-dispatched, so the market is given enough to cause one.
    settings = AT_COST | ONE_DAY | {"capacity": capacity, "min_ram_share": 1, "capacity_scale": {"wind": 1.5}}
    summary = review(climate_years="windy", settings=settings, workers=1).summary
    assert (summary["violations_outage"] > 0).all()
    assert (summary["market_cost"] + summary["remedial_cost"]).to_numpy() == approx(summary["nodal_cost"][0])
    parts = summary["consumer_surplus"] + summary["producer_surplus"] + summary["congestion_revenue"]
    assert parts.to_numpy() == approx(summary["market_welfare"].to_numpy(), rel=1e-9)


def test_hvdc_is_traded_between_zones_and_moved_for_nothing_inside_one(tmp_path):
    results = reviewed(tmp_path, PAIR, INTACT, hvdc="link,from_bus,to_bus,capacity_mw\ndc,N,S,200")
    assert results.summary["remedial_cost"].to_list() == approx([0, 0])
    assert results.summary["market_cost"].to_list() == approx([2500, 2500])
    assert results.hourly("controls")["market_setting"].to_list() == approx([0, 150])


def test_representative_days_stand_for_the_others(tmp_path):
    days = profile(np.repeat([140, 250, 150, 90, 160], 24))
    results = reviewed(tmp_path, PAIR, INTACT | {"representative_days": 2}, **days)
    found = results.remedial_days.filter(layout="present")
    assert found["represented_by"].dt.day().to_list() == [3, 2, 3, 4, 3]
    assert (found["remedial_cost"] / 24 / 52).to_list() == approx([50, 150, 50, 0, 50])


def test_price_accuracy_and_the_cost_of_availability_by_peak(tmp_path):
    # S's nodal price is 10, 50, 50 and its own zone's is the same. One zone's is 10, 10, 50.
    settings = INTACT | {"availability_cost_per_peak_mw": 8760}
    results = reviewed(tmp_path, PAIR, settings, **profile([50, 200, 350]))
    south = results.zones.filter(zone="south").row(0, named=True)
    assert (south["price_accuracy"], south["present_price_accuracy"]) == approx((1, 0.5))
    assert row(results, "present")["availability_cost"] == approx(200 * 3)


def test_security_of_supply_sees_the_grid_and_failing_units(tmp_path):
    # If the dear unit fails, one zone still clears, but the line leaves 150 MW unserved.
    generators = "generator,bus,capacity_mw,cost,forced_outage_rate\ncheap,N,300,10,0\ndear,S,300,50,0.3"
    results = reviewed(
        tmp_path, PAIR, INTACT | {"outage_draws": 2}, generators=generators, **profile([250] * 1200)
    )
    present, split = results.indicators.iter_rows(named=True)
    assert present["lole_hours"] == split["lole_hours"] == approx(0.3 * 8760, rel=0.45)  # three sigma
    assert present["eens_mwh"] == approx(150 * present["lole_hours"])


def test_payback_and_the_rule_for_two_indicators():
    assert payback_years(100 / 1.1 + 100 / 1.21, 100, 0.1) == approx(2)
    assert payback_years(1000, 100, 0.1) is None
    for pair, expected in {"better same": "better", "better worse": "same", "same worse": "worse"}.items():
        assert together(*(Verdict(word, "") for word in pair.split())).performance == expected


@pytest.mark.parametrize(
    ("settings", "changes", "message"),
    [
        ({}, {"layouts": "layout,bus,zone\nsplit,NN,north"}, "row 2, column bus: unknown bus 'NN'"),
        ({}, {"layouts": "layout,bus,zone"}, "has no alternative"),
        ({"liquidity": {"spilt": "same"}}, {}, "unknown layout 'spilt'; the nearest is 'split'"),
        ({"sensitivities": {"x": {"demand_scal": 2}}}, {}, "sensitivity x: unknown setting 'demand_scal'"),
        ({"capacity": "ntc", "ntc_mw": {"north-south": 5}}, {}, "the nearest is 'north>south'"),
    ],
)
def test_faults(tmp_path, settings, changes, message):
    with pytest.raises(InputError, match=message):
        reviewed(tmp_path, PAIR, settings, **changes)


def test_the_command_and_its_page(tmp_path):
    grid = write_grid(tmp_path, PAIR, layouts=PAIR["layouts"].replace("split", "<b>x</b>"))
    done = command("review", grid, cwd=tmp_path)
    assert "Change the zones to <b>x</b>" in done.stdout
    assert pl.read_csv(tmp_path / "results-review" / "table_1_ranking.csv")["layout"][0] == "<b>x</b>"
    assert "<b>x</b>" not in draw_report(tmp_path / "results-review").read_text(encoding="utf-8")


@pytest.mark.parametrize("capacity", ["flow_based", "ntc"])
@pytest.mark.parametrize("name", ["unconnected", "joined by a link", "joined by a line"])
def test_a_review_takes_empty_islands(tmp_path, name, capacity):
    grid = write_grid(tmp_path, PAIR, buses=ISLAND_BUSES, **EMPTY_ISLANDS[name])
    results = review(grid, settings={"capacity": capacity, "reliability_margin": 0})
    prices = column(results.zones.filter(layout="split"), "zone", "mean_nodal_price")
    assert {zone: price for zone, price in prices.items() if price is not None} == approx(
        {"north": 10, "south": 50}
    )
    assert results.summary["nodal_cost"].to_list() == approx([100 * 10 + 150 * 50] * 2)


def test_scigrid_as_two_zones_and_then_redispatched(grids, tmp_path):
    folder = grids / "scigrid_de"
    buses, lines = (pl.read_csv(folder / f"{name}.csv", infer_schema=False) for name in ("buses", "lines"))
    zone = {bus: "North" if float(y) > 51 else "South" for bus, y in buses.select("name", "y").rows()}
    pl.DataFrame({"layout": "two", "bus": list(zone), "zone": list(zone.values())}).write_csv(
        tmp_path / "two.csv"
    )
    # The notebook joins the zones by the crossing lines alone. In parallel they share flow by their ohms,
    # and the first to fill sets the NTC.
    ties = [row for row in lines.iter_rows(named=True) if zone[row["bus0"]] != zone[row["bus1"]]]
    per_km = [0.246 if "380" in row["type"] else 0.301 for row in ties]
    ohms = np.array([float(row["length"]) / float(row["num_parallel"]) for row in ties]) * per_km
    rating_mw = 0.7 * np.array([1715 if row["name"] in UPRATED else float(row["s_nom"]) for row in ties])
    ntc_mw = float((rating_mw * ohms).min() * (1 / ohms).sum())
    settings = NOON | {
        "n_minus_1": False,
        "reliability_margin": 0,
        "bid_multiplier": 1,
        "offer_multiplier": 1,
    }
    settings |= {"capacity": "thermal", "ntc_mw": {"North>South": ntc_mw, "South>North": ntc_mw}}
    results = review(folder, layouts=tmp_path / "two.csv", settings=settings)
    two = results.summary.filter(layout="two").row(0, named=True)
    assert two["market_cost"] == approx(213_988.69, abs=0.01)
    assert results.zones.filter(layout="two")["mean_price"].to_list() == approx([8, 25])
    assert two["market_cost"] + two["remedial_cost"] == approx(301_209.38, abs=0.01)


def test_every_chart_is_a_figure(tmp_path):
    results = reviewed(tmp_path, PAIR, {"sensitivities": {"low": {"demand_scale": 0.2}}})
    figures = {row["title"]: results.figure(**row) for row in results.charts().rows(named=True)}
    assert set(figures) == {
        "Zones: present",
        "Zones: split",
        "Welfare, against the present zones",
        "Sensitivities",
    }
    # At a fifth of the demand the line is never full, so a split gains nothing.
    assert figures["Sensitivities"].data[0].x[1] == 0
