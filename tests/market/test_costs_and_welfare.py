"""The water left in reservoirs, and lossy links at negative prices, in the market's cost and welfare."""

from dataclasses import replace

import numpy as np
import pytest

import boundary_model
from boundary_model.market.water_values import water_cost
from boundary_model.optimise.blocks.hydro import WaterValues
from tests.support.studies import demand, link, plant, system_of, write_study

VOLL = 6000
WELFARE = ("consumer_surplus", "producer_surplus", "congestion_rent")
WITH_FRANCE = [{"zone": "north"}, {"zone": "south"}, {"zone": "france", "market": "FR"}]
RIVER = plant("river", "south", "gas", 2000)


def reservoir(name="loch", zone="north", **more):
    return {"reservoir": name, "zone": zone, "power_mw": 200, "energy_mwh": 10_000, "inflow_mw": 100, **more}


def write_hydro(folder, hydro, **tables):
    """A day in which gas sets the price at 50, so that water is worth 50 at every level."""
    return write_study(folder, {"flat": [1] * 24}, **{"plants": [RIVER], "limits": [], **tables}, hydro=hydro)


@pytest.mark.parametrize("foresight", ["limited", "perfect"])
@pytest.mark.parametrize("more", [{}, {"power_mw": 400}, {"start_level": 0.9}, {"start_level": 0}])
def test_hydro_earns_the_worth_of_its_inflow_whatever_it_leaves_in_the_reservoir(tmp_path, foresight, more):
    study = write_hydro(tmp_path, [reservoir(**more)])
    results = boundary_model.run(study, settings={"hydro_foresight": foresight})
    summary = results.summary.row(0, named=True)
    drawn_mwh = 10_000 * more.get("start_level", 0.5) - results.hourly("reservoirs")["level_mwh"][-1]
    assert summary["producer_surplus"] == pytest.approx(24 * 100 * 50)
    assert summary["dispatch_cost"] == pytest.approx(24 * (1500 - 100) * 50)
    assert summary["water_cost"] == pytest.approx(50 * drawn_mwh, abs=0.01)
    assert sum(summary[name] for name in WELFARE) == pytest.approx(VOLL * 24 * 1500 - 24 * 1400 * 50)


@pytest.mark.parametrize(
    ("last_mwh", "cost"), [(1000, 1000 * 30 + 3000 * 80), (5000, 0), (9000, -3000 * 30 - 1000 * 5)]
)
def test_water_is_valued_band_by_band_on_the_closing_curve(tmp_path, last_mwh, cost):
    system = system_of(write_hydro(tmp_path, [reservoir()]))  # it starts at 5,000 MWh
    opening, closing = [[999.0, 999, 999]], [[80.0, 30, 5]]
    values = WaterValues(np.array([[4000.0, 4000, 2000]]), np.array([opening, closing]), np.array([999.0]))
    ending = np.array([last_mwh]), values.highest
    assert water_cost(system, values, *ending) == pytest.approx([cost])
    perfect = replace(system, settings=system.settings.model_copy(update={"hydro_foresight": "perfect"}))
    assert water_cost(perfect, values, *ending) == [0]


def test_each_market_bears_the_cost_of_its_own_water(tmp_path):
    study = write_hydro(
        tmp_path,
        [reservoir("alp", "france", inflow_mw=10), reservoir()],
        zones=WITH_FRANCE,
        plants=[RIVER, plant("abroad", "france", "gas", 2000, vom=20)],
        demand=demand(south=1500, france=1000),
        settings={"foreign_prices": "modelled"},
    )
    results = boundary_model.run(study)
    assert results.markets["producer_surplus"].to_list() == pytest.approx([24 * 100 * 50, 24 * 10 * 70])
    assert results.summary["dispatch_cost"].item() == pytest.approx(24 * 1400 * 50)
    assert results.summary["water_cost"].item() == results.markets["water_cost"][0]


def run_linked(folder, home_cost, foreign_cost, foreign_prices):
    """Each market has 100 MW of demand and 1,000 MW of plant. The link carries 200 MW and loses 10%."""
    study = write_study(
        folder,
        zones=WITH_FRANCE,
        technologies=[{"technology": "paid"}],
        plants=[
            plant("own", "south", "paid", 1000, vom=home_cost),
            plant("abroad", "france", "paid", 1000, vom=foreign_cost),
        ],
        demand=demand(south=100, france=100),
        interconnectors=[link("cable", "south", "FR", 200, loss=0.1)],
        markets=[{"market": "FR", "price": foreign_cost}],
        settings={"foreign_prices": foreign_prices},
    )
    return boundary_model.run(study).summary.row(0, named=True)


@pytest.mark.parametrize(
    ("home_cost", "foreign_cost", "cost"),
    [
        (-100, -20, -100 * 100),  # it exports 111.11 MW at no margin, so demand costs the home price
        (-20, -100, 110 * -100),  # it imports 100 MW, for which France makes 110
        (50, 20, 110 * 20),
    ],
)
def test_a_modelled_market_is_paid_for_the_power_at_its_own_end(tmp_path, home_cost, foreign_cost, cost):
    summary = run_linked(tmp_path, home_cost, foreign_cost, "modelled")
    assert summary["dispatch_cost"] == pytest.approx(cost)
    assert summary["congestion_rent"] == pytest.approx(0, abs=1e-3)
    assert sum(summary[name] for name in WELFARE) == pytest.approx(VOLL * 100 - cost)


def test_losses_never_pay_on_a_link_to_a_fixed_price(tmp_path):
    assert run_linked(tmp_path, -20, -100, "fixed")["dispatch_cost"] == pytest.approx(100 * -90)
