"""Mark-ups in the market, for starts, stops and scarcity."""

import numpy as np
import pytest

import boundary_model
from boundary_model.market import clear_market
from tests.support import independent
from tests.support.random_studies import MARKUPS as EVERY_MARKUP
from tests.support.random_studies import random_tables, with_terms
from tests.support.studies import GAS, WIND, demand, limit, link, plant, store, system_of, write_study

# Three stations of 100 MW cost 40, 50 and 62.5. The first runs all day, the second 16 hours, the third 4.
STATIONS = [
    plant("base", "south", "gas", 100, efficiency=0.625),
    plant("mid", "south", "gas", 100),
    plant("peak", "south", "gas", 100, efficiency=0.4),
]
DAY = [100] * 8 + [200] * 12 + [300] * 4
STARTS = {"markup_start_cost": 32, "markup_stop_share": 0.5}
# 32 / hours on − 16 / hours off, where no stop counts as shorter than 2 hours.
MARKUPS = [32 / 24 - 16 / 2, 32 / 16 - 16 / 8, 32 / 4 - 16 / 20]


def study(folder, settings=STARTS, day=DAY, **tables):
    profiles = {"load": [mw / max(day) for mw in day]}
    tables = {"plants": STATIONS, "demand": demand("load", south=max(day)), "limits": [], **tables}
    return write_study(folder, profiles, settings, **tables)


def markups(folder, **more):
    return system_of(study(folder, **more)).markups.per_mwh


def test_the_price_falls_below_cost_at_night_and_recovers_a_start_at_the_peak(tmp_path):
    market = clear_market(system_of(study(tmp_path)))
    assert market.price[[0, 8, 20]] == pytest.approx(np.add([40, 50, 62.5], MARKUPS))
    assert market.cost.sum() == pytest.approx(100 * (24 * 40 + 16 * 50 + 4 * 62.5))


def test_a_start_may_cost_hours_of_fuel(tmp_path):
    found = markups(tmp_path, settings={"markup_start_hours": 2})
    assert found[0] == pytest.approx([80 / 24, 100 / 16, 125 / 4])


def test_scarcity_marks_up_the_dearer_half_of_the_fleet(tmp_path):
    # The stations' middles lie at 1/6, 1/2 and 5/6 of the fleet.
    assert markups(tmp_path, settings={"markup_scarcity": 0.9})[0] == pytest.approx(
        [0, 0, 62.5 * 0.9 * 4 / 9]
    )


def test_each_day_has_its_own_runs_and_part_load_counts_in_part(tmp_path):
    found = markups(tmp_path, day=[*DAY, *[125] * 24])
    assert found[0] == pytest.approx(MARKUPS)
    assert found[24] == pytest.approx([MARKUPS[0], 32 / 6 - 16 / 18, 32 / 2 - 16 / 24])


def test_blocks_of_hours_give_the_same_runs(tmp_path):
    assert markups(tmp_path, settings=STARTS | {"block_hours": 4})[0] == pytest.approx(MARKUPS)


def test_stations_of_one_cost_share_their_run(tmp_path):
    halves = [plant(name, "south", "gas", 50) for name in ("mid a", "mid b")]
    found = markups(tmp_path, plants=[STATIONS[0], *halves, STATIONS[2]])
    assert found[0] == pytest.approx(np.array(MARKUPS)[[0, 1, 1, 2]])


def test_cheaper_imports_shorten_a_run_and_exports_lengthen_one(tmp_path):
    # At 45 abroad, the first station exports or runs anyway, and the second is left the peak's 4 hours.
    trade = {
        "interconnectors": [link("cable", "south", "FR", 100)],
        "markets": [{"market": "FR", "price": 45}],
    }
    assert markups(tmp_path / "in", **trade)[0, 1] == pytest.approx(MARKUPS[2])
    trade["markets"] = [{"market": "FR", "price": 55}]
    assert markups(tmp_path / "out", **trade)[0, 1] == pytest.approx(MARKUPS[0])


def test_a_store_earns_the_wider_spread(tmp_path):
    # At cost, 40 / 0.6 is above 62.5, so the store would stay idle. It starts with 10 MWh and ends so.
    day = [50] * 8 + [150] * 12 + [290] * 3 + [50]
    stores = [store("cell", "south", 20, 20, 0.6)]
    for name, settings, expected_mwh in (("cost", {}, 0), ("marked", STARTS, 20)):
        market = clear_market(system_of(study(tmp_path / name, settings, day, storage=stores)))
        assert market.schedule.store_mw.clip(min=0).sum() == pytest.approx(expected_mwh, abs=1e-4)


def test_bids_and_offers_rest_on_cost_but_for_the_guard(tmp_path):
    # 200 MW of wind is bid down at −50, and gas replaces it at 81.5, unless the price is above that.
    for start_cost, price in ((24, 50 + 24 / 8.4), (336, 50 + 336 / 8.4)):
        # Gas runs at 700 of 2,000 MW, which counts as 8.4 hours of a day.
        folder = write_study(
            tmp_path / str(start_cost),
            settings={"markup_start_cost": start_cost},
            demand=demand(north=200, south=1500),
            limits=[limit(600)],
        )
        summary = boundary_model.run(folder).summary
        assert summary["mean_price"].item() == pytest.approx(price)
        assert summary["constraint_cost"].item() == pytest.approx(200 * (50 + max(81.5, price)))
        assert summary["dispatch_cost"].item() == pytest.approx(700 * 50)


def test_a_committed_plant_has_no_markup(tmp_path):
    technologies = [GAS, WIND, GAS | {"technology": "steam", "start_cost": 50}]
    plants = [STATIONS[0], STATIONS[1] | {"technology": "steam"}, STATIONS[2]]
    settings = STARTS | {"commitment": "relaxed"}
    found = markups(tmp_path, settings=settings, technologies=technologies, plants=plants)
    assert found[0] == pytest.approx([MARKUPS[0], MARKUPS[2]])


def test_each_modelled_market_has_its_own_fleet(tmp_path):
    zones = [{"zone": "north"}, {"zone": "south"}, {"zone": "paris", "market": "FR"}]
    folder = study(
        tmp_path,
        STARTS | {"foreign_prices": "modelled"},
        zones=zones,
        plants=[*STATIONS, plant("abroad", "paris", "gas", 100)],
        demand=[*demand("load", south=300), *demand(paris=50)],
        interconnectors=[link("cable", "south", "FR", 10)],
    )
    system = system_of(folder)
    assert system.markups.per_mwh[0] == pytest.approx(MARKUPS)
    assert system.coupled.markups.per_mwh[0] == pytest.approx([32 / 12 - 16 / 12, *MARKUPS])


@pytest.mark.parametrize("seed", range(10))
def test_markups_are_those_of_an_independent_statement(tmp_path, seed):
    tables = with_terms(random_tables(seed), seed)
    tables["settings"] |= EVERY_MARKUP
    system = system_of(write_study(tmp_path, **tables))
    fuels = {row["technology"] for row in tables["technologies"] if row.get("fuel")}
    free = [row for row in tables["plants"] if row["technology"] in fuels and not row["schedule_profile"]]
    fleet = np.flatnonzero(np.isin(system.plants.names, [row["plant"] for row in free]))
    assert system.markups.per_mwh == pytest.approx(independent.markups(system, fleet))


@pytest.mark.parametrize("setting", [{"markup_start_cost": -1}, {"markup_stop_share": 50}])
def test_a_markup_out_of_range_is_refused(tmp_path, setting):
    with pytest.raises(boundary_model.InputError, match=next(iter(setting))):
        boundary_model.run(study(tmp_path, setting))
