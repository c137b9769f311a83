"""The big unit costs 50, and the peaker 100."""

from itertools import groupby, product

import numpy as np
import pytest
from scipy.optimize import linprog

import boundary_model
from boundary_model.market import clear_market
from tests.support.studies import demand, limit, plant, system_of, write_study

PEAKER = plant("peaker", "south", "gas", 1000, vom=50)


def run(folder, load, mode="integer", more=(), **big):
    plants = [plant("big", "south", "gas", 100, **big), PEAKER, *more]
    settings = {"commitment": mode, "mip_gap": 0}
    fuel = [{"fuel": "gas", "price": 25, "co2_t_per_mwh": 0.2}]
    return boundary_model.run(
        write_study(
            folder,
            {"load": load},
            settings,
            plants=plants,
            fuel=fuel,
            demand=demand("load", south=max(load)),
            limits=[],
        )
    )


def output(results, column="market_mw", unit="big"):
    return results.hourly("units", unit=unit)[column].to_list()


def cost(results, column="dispatch_cost"):
    return results.summary[column].item()


@pytest.mark.parametrize(
    ("mode", "extra"), [("none", 0), ("relaxed", 0.6 * (1000 + 400)), ("integer", 1000 + 400)]
)
def test_start_and_no_load_costs_count_in_the_dispatch_cost(tmp_path, mode, extra):
    results = run(tmp_path, [60, 60], mode, start_cost=10, no_load_cost=2)
    assert cost(results) == pytest.approx(120 * 50 + extra)
    assert cost(results, "market_commitment_cost") == pytest.approx(extra)


def test_prices_come_from_the_lp_with_the_integers_fixed(tmp_path):
    assert run(tmp_path, [60, 120], start_cost=10).hourly("system")["price"].to_list() == pytest.approx(
        [50, 100]
    )


def test_a_unit_that_is_on_already_pays_no_start(tmp_path):
    assert cost(run(tmp_path, [60], start_cost=10, initially_on=True)) == pytest.approx(3000)


def test_a_unit_stops_where_demand_is_below_its_minimum(tmp_path):
    assert output(run(tmp_path, [100, 30, 100], min_stable=0.4)) == pytest.approx([100, 0, 100])


def test_minimum_times(tmp_path):
    down = run(tmp_path / "down", [100, 30, 90, 80, 100], min_stable=0.4, min_down_hours=3)
    assert output(down) == pytest.approx([0, 0, 90, 80, 100])
    up = run(tmp_path / "up", [100, 100, 30, 90, 90, 90, 30], min_stable=0.4, min_up_hours=3)
    assert output(up) == pytest.approx([0, 0, 0, 90, 90, 90, 0])


def test_a_unit_ramps_up_from_off_and_down_ahead_of_a_fall(tmp_path):
    assert output(run(tmp_path, [100] * 5 + [10], ramp_per_hour=0.3)) == pytest.approx(
        [30, 60, 90, 70, 40, 10]
    )


@pytest.mark.parametrize(("off_hours", "second_start"), [(2, 100), (3, 500)])
def test_a_start_is_cold_after_long_enough_off(tmp_path, off_hours, second_start):
    results = run(
        tmp_path,
        [100, *[0] * off_hours, 100],
        min_stable=0.4,
        start_cost=1,
        cold_start_cost=5,
        cold_after_hours=3,
    )
    assert cost(results) == pytest.approx(200 * 50 + 500 + second_start)


def test_part_load_burns_more_fuel_for_each_mwh(tmp_path):
    results = run(tmp_path, [50, 100], min_stable=0.5, min_stable_efficiency=0.4)
    fuel_mwh = 50 / 0.4 + 100 / 0.5
    assert (cost(results), cost(results, "co2_t")) == pytest.approx((25 * fuel_mwh, 0.2 * fuel_mwh))


@pytest.mark.parametrize("mode", ["relaxed", "integer"])
def test_a_stop_just_before_a_window_ends_holds_in_the_next(tmp_path, mode):
    # The first window keeps 168 hours. A short day before the gap is cheaper to lose than a full
    # one after it.
    load = [100] * 165 + [0] * 3 + [50] * 21 + [100] * 60
    results = run(tmp_path, load, mode, min_stable=0.4, min_down_hours=24)
    assert cost(results) == pytest.approx(225 * 100 * 50 + 21 * 50 * 100)
    assert mode == "relaxed" or output(results) == pytest.approx([100] * 165 + [0] * 24 + [100] * 60)


def test_a_ramp_and_a_part_committed_unit_carry_across_the_join(tmp_path):
    ramped = run(tmp_path / "ramp", [0] * 166 + [100] * 80, "relaxed", ramp_per_hour=0.2)
    assert output(ramped)[165:172] == pytest.approx([0, 20, 40, 60, 80, 100, 100])
    part = run(tmp_path / "part", [60] * 400, "relaxed", start_cost=10, no_load_cost=1)
    assert cost(part, "market_commitment_cost") == pytest.approx(0.6 * (1000 + 400 * 100))


def redispatched(folder, outage):
    """The market needs only wind. Where the boundary is halved, 100 MW must come from the south."""
    plants = [
        plant("hill", "north", "wind", 1000),
        plant("big", "south", "gas", 200, start_cost=10, no_load_cost=1, min_stable=0.25, min_up_hours=6),
    ]
    limits = [limit(200, outage_profile="outage")]
    return boundary_model.run(
        write_study(
            folder,
            {"outage": outage},
            {"commitment": "integer", "mip_gap": 0},
            plants=plants,
            demand=demand(south=200),
            limits=limits,
        )
    )


def test_a_unit_started_for_a_constraint_runs_on_past_midnight(tmp_path):
    results = redispatched(tmp_path, [1] * 22 + [0.5] * 4 + [1] * 46)
    final = np.array(output(results, "final_mw"))
    assert final[22:26] == pytest.approx([100] * 4)
    assert (np.ptp(np.flatnonzero(final > 1)), final.sum()) == pytest.approx((5, 400 + 2 * 50))
    assert cost(results, "constraint_cost") == pytest.approx(500 * 131.5 + 2000 + 6 * 200)


def test_a_constraint_that_lasts_for_days_pays_for_one_start(tmp_path):
    assert cost(redispatched(tmp_path, [0.5] * 72), "constraint_cost") == pytest.approx(
        72 * (100 * 131.5 + 200) + 2000
    )


def least_cost_by_enumeration(units, load):
    """Try every pattern of on and off, and dispatch each as a small LP."""
    hours, best = len(load), np.inf

    def allowed(unit, pattern):
        runs = [(state, len(list(group))) for state, group in groupby(pattern)]
        inner = runs[:-1] if runs[0][0] else runs[1:-1]
        return all(length >= unit["min_up_hours" if state else "min_down_hours"] for state, length in inner)

    for patterns in product(
        *([p for p in product((0, 1), repeat=hours) if allowed(unit, p)] for unit in units)
    ):
        fixed, bounds, rows, limits = 0, [], [], []
        for index, (unit, on) in enumerate(zip(units, patterns, strict=True)):
            size, ramp = unit["capacity_mw"], unit["ramp_per_hour"] * unit["capacity_mw"]
            fixed += size * (unit["no_load_cost"] * sum(on) + unit["start_cost"] * sum(np.diff((0, *on)) > 0))
            for t in range(hours):
                switching = on[t] and (t == 0 or not on[t - 1] or (t + 1 < hours and not on[t + 1]))
                most = min(max(ramp, unit["min_stable"] * size), size) if switching else size
                bounds.append((on[t] * unit["min_stable"] * size, on[t] * most))
                if t and on[t] and on[t - 1]:
                    row = np.zeros((len(units) + 1) * hours)
                    row[index * hours + t], row[index * hours + t - 1] = 1, -1
                    rows, limits = [*rows, row, -row], [*limits, ramp, ramp]
        prices = np.repeat([50 + unit["vom"] for unit in units] + [100], hours)
        found = linprog(
            prices,
            rows or None,
            limits or None,
            np.tile(np.eye(hours), len(units) + 1),
            load,
            bounds + [(0, 1000)] * hours,
        )
        best = min(best, fixed + found.fun) if found.success else best
    return best


@pytest.mark.parametrize("seed", range(8))
def test_integer_commitment_matches_enumeration(tmp_path, seed):
    rng = np.random.default_rng(seed)
    load = rng.integers(10, 220, 4).tolist()
    units = [
        plant(
            name,
            "south",
            "gas",
            100,
            vom=rng.integers(20),
            start_cost=rng.integers(30),
            no_load_cost=rng.integers(8),
            min_stable=rng.choice([0.3, 0.6]),
            ramp_per_hour=rng.choice([0.4, 1]),
            min_up_hours=rng.integers(1, 4),
            min_down_hours=rng.integers(1, 4),
        )
        for name in "ab"
    ]
    settings = {"commitment": "integer", "mip_gap": 0, "solver": ("highs", "pyomo:highs")[seed % 2]}
    study = write_study(
        tmp_path, {"load": load}, settings, plants=[*units, PEAKER], demand=demand("load", south=max(load))
    )
    assert clear_market(system_of(study)).cost.sum() == pytest.approx(
        least_cost_by_enumeration(units, load), abs=0.01
    )
