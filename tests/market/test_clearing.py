import numpy as np
import pytest

from boundary_model.market import clear_market
from tests.support import independent
from tests.support.studies import demand, link, plant, store, system_of, write_study


def cleared(folder, **study):
    return clear_market(system_of(write_study(folder, **study)))


def test_srmc_counts_fuel_carbon_efficiency_and_vom(tmp_path):
    fuel = [{"fuel": "gas", "price": 20, "co2_t_per_mwh": 0.2}, {"fuel": "carbon", "price": 50}]
    market = cleared(tmp_path, fuel=fuel, plants=[plant("river", "south", "gas", 2000, vom=3)])
    assert market.price == pytest.approx([(20 + 50 * 0.2) / 0.5 + 3])


def test_ties_share_pro_rata_to_the_mw_on_offer(tmp_path):
    plants = [plant("a", "north", "wind", 3000), plant("b", "south", "wind", 2000, availability=0.5)]
    assert cleared(tmp_path, plants=plants).schedule.plant_mw[0] == pytest.approx([1125, 375])


def test_demand_that_exactly_fills_a_plant_pays_that_plants_price(tmp_path):
    plants = [plant("cheap", "south", "gas", 1500), plant("dear", "south", "gas", 500, vom=40)]
    assert cleared(tmp_path / "alone", plants=plants).price == pytest.approx([50])
    assert cleared(
        tmp_path / "stored", plants=plants, storage=[store("s", "south", 1, 1, 0.9)]
    ).price == pytest.approx([50])


def test_shedding_is_spread_by_demand_and_priced_at_voll(tmp_path):
    market = cleared(tmp_path, plants=[plant("river", "south", "gas", 1200)])
    assert market.schedule.shed_mw[0] == pytest.approx([40, 260])
    assert (*market.price, *market.cost) == pytest.approx((6000, 1200 * 50 + 300 * 6000))


def test_must_run_is_exported_at_a_loss_before_it_is_spilled(tmp_path):
    market = cleared(
        tmp_path,
        plants=[plant("atom", "north", "wind", 2000, must_run=1)],
        interconnectors=[link("sea", "south", "FR", 300)],
        markets=[{"market": "FR", "price": -10}],
    )
    assert market.schedule.link_mw[0] == pytest.approx([-300])
    assert market.schedule.spill_mw[0] == pytest.approx([200, 0])


def test_a_link_floats_while_the_spread_is_within_its_losses(tmp_path):
    market = cleared(
        tmp_path,
        profiles={"abroad": [47, 48, 52, 53]},
        interconnectors=[link("sea", "south", "FR", 100, loss=0.05, availability=None)],
        markets=[{"market": "FR", "price": 1, "profile": "abroad"}],
    )
    assert market.schedule.link_mw[:, 0] == pytest.approx([95, 0, 0, -95])


def test_like_stores_share_the_schedule_and_pay_their_losses_on_charging(tmp_path):
    market = cleared(
        tmp_path,
        profiles={"gas": [1, 2]},
        fuel=[{"fuel": "gas", "price": 25, "profile": "gas"}],
        storage=[store("big", "north", 150, 600, 0.8), store("small", "south", 50, 200, 0.8)],
    )
    assert market.schedule.store_mw == pytest.approx(np.array([[-150, -50], [120, 40]]))


def test_a_store_does_not_burn_energy_at_a_negative_price(tmp_path):
    plants = [plant("waste", "south", "wind", 2000, vom=-30)]
    market = cleared(tmp_path, plants=plants, storage=[store("loch", "south", 100, 400, 0.5)])
    assert market.cost == pytest.approx([1500 * -30])


@pytest.mark.parametrize("duration_hours", [4, 30, 200])
def test_windows_cost_within_a_fifth_of_a_percent_of_one_whole_problem(tmp_path, duration_hours):
    hours = np.arange(24 * 7 * 12)
    weather = np.convolve(
        np.random.default_rng(1).normal(size=len(hours) + 71), np.ones(72) / 72**0.5, "valid"
    )
    gas = [plant(f"gas{index}", "south", "gas", 250, vom=12 * index) for index in range(6)]
    study = write_study(
        tmp_path,
        profiles={
            "wind": (1 / (1 + np.exp(-1.5 * weather))).round(3),
            "load": (3 + np.sin(hours / 3.82)).round(3),
        },
        plants=[plant("hill", "north", "wind", 1800, profile="wind"), *gas],
        demand=demand("load", south=1500),
        storage=[
            store("loch", "north", 200, 200 * duration_hours, 0.75),
            store("cell", "south", 100, 200, 0.9),
        ],
    )
    system = system_of(study)
    best = independent.dispatch_cost(system)
    assert best - 0.01 <= clear_market(system).cost.sum() <= best * 1.002
