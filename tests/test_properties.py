"""What must hold for any study, tried on seeded random ones."""

import random
from dataclasses import replace

import numpy as np
import pytest
from polars.testing import assert_frame_equal

import boundary_model
from boundary_model.market import clear_market
from boundary_model.optimise.pyomo_solver import PyomoSolver
from boundary_model.redispatch import periods_of, redispatch
from boundary_model.results.annual import annual_tables
from boundary_model.results.outcome import solve_run
from boundary_model.system.schedule import UNIT_FIELDS
from tests.support import independent
from tests.support.random_studies import PARTS, random_tables, with_parts, with_terms
from tests.support.studies import system_of, write_study

PENNY = 0.01


PLAIN = [((), seed) for seed in range(30)]
WITH_PARTS = [((part,), seed) for part in PARTS for seed in (40, 41, 42)]
WITH_PARTS += [(tuple(set(PARTS) - {"integer"}), seed) for seed in (43, 46, 47)]
WITH_PARTS += [((mode, "take_or_pay"), seed) for mode in ("relaxed", "integer") for seed in (50, 51, 52)]
WITH_PARTS += [(("hydro", other), seed) for other in ("relaxed", "abroad") for seed in (53, 54)]
# From this seed on, plants and links also have support, ladders, schedules and move limits.
TERMS_FROM = 500
PLAIN += [((), TERMS_FROM + seed) for seed in range(15)]
WITH_PARTS += [((part,), TERMS_FROM + 20 + seed) for seed, part in enumerate(PARTS)]
WITH_PARTS += [(tuple(set(PARTS) - {"integer"}), TERMS_FROM + seed) for seed in (40, 41)]


@pytest.fixture(
    scope="module",
    params=PLAIN + WITH_PARTS,
    ids=lambda case: f"{case[0][0] if len(case[0]) == 1 else len(case[0])}-{case[1]}",
)
def outcome(request, tmp_path_factory):
    parts, seed = request.param
    tables = with_parts(random_tables(seed, hours=30), parts, seed) if parts else random_tables(seed)
    tables = with_terms(tables, seed) if seed >= TERMS_FROM else tables
    tables["settings"] |= {"price_guard": seed % 5 != 4, "solver": ("highs", "simplex")[seed % 2]}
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
            (-links.export_mw * links.profile, schedule.link_mw, links.import_mw * links.profile),
            (-stores.power_mw, schedule.store_mw, stores.power_mw),
            (0, level, stores.energy_mwh),
        ):
            assert (value >= low - 1e-5).all() and (value <= high + 1e-5).all()
        # Levels follow from net output, so a store that had run both ways at once would not end half full.
        assert level[-1] == pytest.approx(stores.energy_mwh / 2, abs=1e-5)


def test_the_market_keeps_schedules_and_the_operator_keeps_move_limits(outcome):
    system, start = outcome.system, outcome.market.schedule
    for units, power_mw in ((system.plants, start.plant_mw), (system.links, start.link_mw)):
        if units.schedules:
            assert power_mw[:, units.schedules.unit] == pytest.approx(units.schedules.mw, abs=1e-5)
    assert (abs(outcome.final.schedule.link_mw - start.link_mw) <= system.links.move_limit_mw + 1e-5).all()


def test_support_is_each_plant_s_rate_on_its_final_output(outcome):
    system, output_mw = outcome.system, outcome.final.schedule.plant_mw
    price = outcome.market.area_price[:, system.areas.of_zone[system.plants.zone]]
    due = sum(
        independent.support(system, p, t, price[t, p]) * output_mw[t, p] * system.clock.step_hours[t]
        for t, p in np.ndindex(output_mw.shape)
    )
    assert annual_tables(outcome)["summary"]["support_cost"].item() == pytest.approx(due, abs=PENNY)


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


def test_cost_is_never_negative(outcome):
    assert min(outcome.final.cost[period].sum() for period in periods_of(outcome.system)) >= -PENNY
    assert outcome.final.unlimited_gain.sum() >= -PENNY


def test_an_unlimited_network_moves_nothing_and_costs_nothing(outcome):
    free = with_capability(outcome, outcome.system.limits.capability_mw + np.inf)
    assert not free.cost.any()
    assert np.array_equal(free.schedule.unit_mw, outcome.market.schedule.unit_mw)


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
    nearest = tables["boundaries"]["nearest_cost"].sum() + summary["nearest_unallocated_cost"]
    assert nearest == pytest.approx(summary["constraint_cost"], abs=PENNY)
    by_unit = outcome.final.bid_cost + outcome.final.offer_cost
    paid = np.transpose([own for field in UNIT_FIELDS for own in outcome.final.accepted[field].paid()])
    assert paid.sum(axis=0) == pytest.approx(by_unit, abs=PENNY)


@pytest.mark.parametrize("outcome", PLAIN, indirect=True, ids=lambda case: str(case[1]))
def test_the_nearest_boundaries_are_those_of_an_independent_statement(outcome):
    expected = independent.nearest_volumes(outcome.system, outcome.market.schedule, outcome.final.schedule)
    assert outcome.nearest.volume_mw == pytest.approx(expected, abs=1e-3)


def test_payments_to_units_and_last_resorts_add_up_to_the_total(outcome):
    """Worked out from each unit's change and its own prices, so a penalty in the cost would show."""
    system, start, final = outcome.system, outcome.market.schedule, outcome.final
    tables = annual_tables(outcome)
    summary, units = tables["summary"].row(0, named=True), tables["units"]
    paid = (units["bid_cost"] + units["offer_cost"]).to_numpy()
    moved_mw = final.schedule.unit_mw - start.unit_mw
    every = {field: slice(0, getattr(start, field).shape[1]) for field in UNIT_FIELDS}
    prices = [final.prices(system, outcome.market, field, units) for field, units in every.items()]
    bid, offer = np.hstack([own.bid for own in prices]), np.hstack([own.offer for own in prices])
    at_own_prices = system.clock.energy(moved_mw * np.where(moved_mw > 0, offer, bid))
    one_price = (units["technology"] != "interconnector").to_numpy()
    assert paid[one_price] == pytest.approx(at_own_prices[one_price], abs=PENNY)

    added_mw = (
        final.schedule.shed_mw - start.shed_mw + np.maximum(final.schedule.spill_mw - start.spill_mw, 0)
    )
    last_resorts = system.settings.voll * system.clock.energy(added_mw).sum()
    if system.reserve:
        short_mw = final.plant_state["reserve_short_mw"] - outcome.market.plant_state["reserve_short_mw"]
        last_resorts += system.reserve.shortfall_cost * system.clock.energy(short_mw).sum()
    assert summary["last_resort_cost"] == pytest.approx(last_resorts, abs=PENNY)

    starts = summary["commitment_cost"] - summary["market_commitment_cost"]
    total = paid.sum() + starts + last_resorts + summary["unlimited_gain"]
    assert summary["constraint_cost"] == pytest.approx(total, abs=PENNY)


def test_each_reservoir_s_water_adds_up_after_the_redispatch(outcome):
    system, plant_state = outcome.system, outcome.final.plant_state
    if reservoirs := system.reservoirs:
        hours = system.clock.step_hours[:, None]
        release_mwh = outcome.final.schedule.plant_mw[:, reservoirs.plant] * hours + plant_state["released"]
        kept_mwh = reservoirs.inflow_mw * hours - release_mwh - plant_state["flood"]
        assert plant_state["water"] == pytest.approx(reservoirs.start_mwh + kept_mwh.cumsum(axis=0), abs=1e-4)
        assert (release_mwh + plant_state["dry"] >= reservoirs.min_release_mw * hours - 1e-4).all()
        assert (plant_state["flood"] <= outcome.market.plant_state["flood"] + 1e-4).all()


def test_welfare_adds_up_to_the_value_of_demand_less_its_cost(outcome):
    system, market = outcome.whole_market
    markets = annual_tables(outcome)["markets"]
    total = (
        markets.select("consumer_surplus", "producer_surplus", "congestion_rent")
        .sum()
        .sum_horizontal()
        .item()
    )
    assert total == pytest.approx(
        system.settings.voll * markets["demand_mwh"].sum() - market.cost.sum(), abs=1
    )
    assert np.abs(market.schedule.injection_mw(system).sum(axis=1)).max() < 1e-5


@pytest.mark.parametrize("outcome", PLAIN, indirect=True, ids=lambda case: str(case[1]))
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


@pytest.mark.parametrize("seed", range(600, 615))
def test_a_market_with_support_takes_the_offers_that_an_independent_model_does(seed, tmp_path):
    tables = with_terms(random_tables(seed), seed)
    # Lossless, so that no store gains by burning energy, and the problem is convex.
    tables["storage"] = [row | {"efficiency": 1} for row in tables["storage"]]
    system = system_of(write_study(tmp_path, **tables))
    found = independent.offered_cost(system, clear_market(system))
    assert found == pytest.approx(independent.dispatch_cost(system), abs=PENNY)


@pytest.mark.parametrize("seed", [700, 703, 709, 713, 720, 722])
def test_a_market_whose_stores_would_burn_energy_is_within_its_gap_of_the_best(seed, tmp_path):
    system = system_of(write_study(tmp_path, **with_terms(random_tables(seed, hours=30), seed)))
    market = clear_market(system)
    best = independent.dispatch_cost(system, one_way=True)
    assert best - PENNY <= independent.offered_cost(system, market) <= best + market.gap + PENNY


def test_turning_idle_stores_round_finds_a_best_market_that_the_first_dive_misses(tmp_path):
    system = system_of(write_study(tmp_path, **with_terms(random_tables(700, hours=30), 700)))
    found = independent.offered_cost(system, clear_market(system))
    assert found == pytest.approx(independent.dispatch_cost(system, one_way=True), abs=PENNY)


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


@pytest.mark.parametrize("seed", range(300, 308))
def test_row_order_changes_nothing(seed, tmp_path):
    tables = random_tables(seed) if seed < 306 else with_terms(random_tables(seed), seed)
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
