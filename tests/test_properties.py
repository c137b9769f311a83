"""What must hold for any study, tried on seeded random ones."""

import random
from dataclasses import replace

import numpy as np
import pytest
from polars.testing import assert_frame_equal

import boundary_model
from boundary_model.market import clear_market
from boundary_model.optimise.plain import PyomoSolver
from boundary_model.redispatch import redispatch
from boundary_model.results.annual import annual_tables
from boundary_model.results.outcome import solve_run
from tests.support import independent
from tests.support.random_studies import random_tables
from tests.support.studies import system_of, write_study

PENNY = 0.01


@pytest.fixture(scope="module", params=range(40))
def outcome(request, tmp_path_factory):
    tables = random_tables(request.param)
    tables["settings"]["price_guard"] = request.param % 5 != 4
    tables["settings"]["solver"] = ("highs", "simplex")[request.param % 2]
    return solve_run(system_of(write_study(tmp_path_factory.mktemp("study"), **tables)))


def with_capability(outcome, capability_mw):
    system = replace(outcome.system, limits=replace(outcome.system.limits, capability_mw=capability_mw))
    return redispatch(system, outcome.market)


def test_energy_balances_and_every_asset_stays_within_its_bounds(outcome):
    system = outcome.system
    plants, links, stores = system.plants, system.links, system.stores
    for schedule in (outcome.market.schedule, outcome.final.schedule):
        supply_mw = (
            schedule.unit_mw.sum(axis=1) + schedule.shed_mw.sum(axis=1) - schedule.spill_mw.sum(axis=1)
        )
        assert supply_mw == pytest.approx(system.demand_mw.sum(axis=1), abs=1e-5)
        level = schedule.level_mwh(system)
        for low, value, high in (
            (plants.must_run_mw, schedule.plant_mw, plants.available_mw),
            (-links.export_mw, schedule.link_mw, links.import_mw),
            (-stores.power_mw, schedule.store_mw, stores.power_mw),
            (0, level, stores.energy_mwh),
        ):
            assert (value >= low - 1e-5).all() and (value <= high + 1e-5).all()
        # Levels follow from net output, so a store that had run both ways at once would not end half full.
        assert level[-1] == pytest.approx(stores.energy_mwh / 2, abs=1e-5)


def test_stores_end_each_day_at_their_market_level(outcome):
    ends = [day.stop - 1 for day in outcome.system.clock.days()]
    before, after = (
        part.schedule.level_mwh(outcome.system)[ends] for part in (outcome.market, outcome.final)
    )
    assert after == pytest.approx(before, abs=1e-5)


def test_every_limit_is_kept(outcome):
    limits = outcome.system.limits
    flow_mw = outcome.final.schedule.injection_mw(outcome.system) @ limits.sensitivity.T
    assert (flow_mw <= limits.capability_mw + 1e-5).all()


def test_no_day_has_a_negative_cost(outcome):
    assert min(outcome.final.cost[day].sum() for day in outcome.system.clock.days()) >= -1e-6


def test_an_unlimited_network_moves_nothing_and_costs_nothing(outcome):
    free = with_capability(outcome, outcome.system.limits.capability_mw + np.inf)
    assert not free.cost.any()
    assert np.array_equal(free.schedule.unit_mw, outcome.market_mw)


def test_more_capability_never_costs_more(outcome):
    capability_mw = outcome.system.limits.capability_mw
    more = with_capability(
        outcome, capability_mw + np.random.default_rng(0).uniform(0, 150, capability_mw.shape)
    )
    assert more.cost.sum() - more.gap <= outcome.final.cost.sum() + PENNY


def test_shares_add_up_to_the_total(outcome):
    tables = annual_tables(outcome)
    summary = tables["summary"].row(0, named=True)
    shares = tables["boundaries"]["constraint_cost"].sum() + summary["unallocated_cost"]
    assert shares == pytest.approx(summary["constraint_cost"], abs=PENNY)


def test_payments_to_units_and_last_resorts_add_up_to_the_total(outcome):
    system, start, final = outcome.system, outcome.market.schedule, outcome.final
    last_resorts_mw = (
        final.schedule.shed_mw - start.shed_mw + np.maximum(final.schedule.spill_mw - start.spill_mw, 0)
    )
    paid = final.bid_cost.sum() + final.offer_cost.sum()
    paid += system.settings.voll * system.clock.energy(last_resorts_mw).sum()
    assert paid == pytest.approx(final.cost.sum() - final.unlimited_gain.sum(), abs=PENNY)


def test_the_cost_equals_that_of_an_independent_model(outcome):
    best = independent.constraint_cost(outcome.system, outcome.market)
    gap = outcome.final.gap
    assert best - gap - PENNY <= outcome.final.cost.sum() <= best + gap + PENNY


@pytest.mark.parametrize("seed", range(100, 125))
def test_the_market_costs_what_an_independent_model_does(seed, tmp_path):
    tables = random_tables(seed)
    tables["technologies"] = [
        row | {"must_run": 0, "vom": abs(row.get("vom", 0))} for row in tables["technologies"]
    ]
    tables["profiles"]["abroad"] = abs(tables["profiles"]["abroad"])
    system = system_of(write_study(tmp_path, **tables))
    assert clear_market(system).cost.sum() == pytest.approx(independent.dispatch_cost(system), abs=PENNY)


@pytest.mark.parametrize("seed", range(200, 215))
def test_a_shadow_price_matches_a_trial_of_more_capability(seed, tmp_path):
    tables = random_tables(seed, hours=7)
    tables["storage"] = [
        row | {"efficiency": 1} for row in tables["storage"]
    ]  # lossless, so the problem is convex
    tables["limits"] = [row | {"thermal_mw": 101 + 13 * index} for index, row in enumerate(tables["limits"])]
    tables["settings"]["allocation"] = "hourly"
    outcome = solve_run(system_of(write_study(tmp_path, **tables)))
    capability_mw, hours = outcome.system.limits.capability_mw, outcome.system.clock.step_hours

    def saving(extra_mw):
        return outcome.final.cost.sum() - with_capability(outcome, capability_mw + extra_mw).cost.sum()

    worth = outcome.final.shadow_price * hours[:, None]
    assert saving(0.01) == pytest.approx(0.01 * worth.sum(), abs=1e-4)
    for step, limit in np.ndindex(worth.shape):
        one_mw = np.zeros_like(capability_mw)
        one_mw[step, limit] = 1
        # Cost is convex in capability, so the price lies between the trials on its two sides.
        assert saving(one_mw) - 1e-4 <= worth[step, limit] <= -saving(-one_mw) + 1e-4


@pytest.mark.parametrize("seed", range(300, 306))
def test_row_order_changes_nothing(seed, tmp_path):
    tables = random_tables(seed)
    shuffled = {
        name: random.Random(seed).sample(rows, len(rows)) if isinstance(rows, list) else rows
        for name, rows in tables.items()
    }
    first = boundary_model.run(write_study(tmp_path / "first", **tables))
    second = boundary_model.run(write_study(tmp_path / "second", **shuffled))
    for name in first.tables:
        assert_frame_equal(first.table(name), second.table(name), check_exact=True)
    assert_frame_equal(first.hourly("units"), second.hourly("units"), check_exact=True)


@pytest.mark.parametrize("seed", range(400, 412))
@pytest.mark.parametrize("solver", ["highs", "simplex"])
def test_the_fast_path_equals_a_plain_pyomo_solve(seed, solver, tmp_path):
    tables = random_tables(seed, hours=30)
    tables["settings"]["solver"] = solver
    tables["storage"] = [row | {"efficiency": 1} for row in tables["storage"]]
    system = system_of(write_study(tmp_path, **tables))
    market = clear_market(system)
    plain_market = clear_market(system, PyomoSolver())
    spill_price = np.minimum(market.price, 0)

    def objective(cleared):
        return cleared.cost.sum() - system.clock.energy(spill_price * cleared.schedule.spill_mw.sum(axis=1))

    assert objective(market) == pytest.approx(objective(plain_market), abs=PENNY)
    fast, plain = redispatch(system, market), redispatch(system, market, PyomoSolver())
    assert fast.cost.sum() == pytest.approx(plain.cost.sum(), abs=PENNY)
