import numpy as np
import pytest

import boundary_model
from boundary_model.market import clear_market
from boundary_model.optimise.highs import HighsSolver
from boundary_model.optimise.simplex import SimplexSolver, pivots, solver
from boundary_model.redispatch import Redispatcher, redispatch
from boundary_model.study.locate import bundled_study
from tests.support.random_studies import random_tables, with_terms
from tests.support.studies import EXAMPLES, system_of, write_study


@pytest.mark.parametrize("seed", range(500, 530))
def test_it_proves_the_answer_that_highs_gives(seed, tmp_path):
    system, simplex = system_of(write_study(tmp_path, **random_tables(seed))), SimplexSolver()
    market = clear_market(system, HighsSolver())
    assert clear_market(system, simplex).cost.sum() == pytest.approx(market.cost.sum(), abs=0.01)
    ours, theirs = redispatch(system, market, simplex), redispatch(system, market, HighsSolver())
    assert ours.cost.sum() == pytest.approx(theirs.cost.sum(), abs=0.01)
    assert simplex.handed_over <= 1  # only a search for one-way stores can meet an infeasible window


def degenerate(tables):
    """The study with nothing to choose between its plants of one technology, or between its stores."""
    for row in tables["plants"]:
        row |= {"capacity_mw": 200, "vom": 0}
    for row in tables.get("storage", ()):
        row |= {"power_mw": 100, "energy_mwh": 200, "efficiency": 0.9, "move_cost": 0}
    return tables


class Unaided(SimplexSolver):
    """Fails if HiGHS finds an optimum that the simplex did not. A held store can leave a window with none."""

    def solve(self, perturbed):
        before = self.handed_over
        found = super().solve(perturbed)
        assert found is None or self.handed_over == before
        return found


def test_it_equals_highs_with_ladders_support_and_negative_prices(tmp_path):
    negative_steps = 0
    for seed in range(700, 740):
        tables = with_terms(random_tables(seed, hours=30), seed)
        system = system_of(write_study(tmp_path / str(seed), **(degenerate(tables) if seed % 2 else tables)))
        simplex = Unaided()
        market, ours = clear_market(system, HighsSolver()), clear_market(system, simplex)
        assert ours.cost.sum() == pytest.approx(market.cost.sum(), abs=0.01), seed
        assert ours.price == pytest.approx(market.price, abs=1e-4), seed
        theirs = redispatch(system, market, HighsSolver())
        assert redispatch(system, market, simplex).cost.sum() == pytest.approx(theirs.cost.sum(), abs=0.01), (
            seed
        )
        negative_steps += (market.price < 0).sum()
    assert negative_steps > 20


@pytest.mark.parametrize("seed", range(740, 750))
def test_a_day_started_from_another_network_costs_what_it_does_from_cold(seed, tmp_path):
    system = system_of(write_study(tmp_path, **with_terms(random_tables(seed, hours=24), seed)))
    market = clear_market(system)
    warm = Redispatcher(system, market, SimplexSolver(), cost_only=True)
    (day,) = system.clock.days()
    for scale in (0.3, 0.8, 0.1, 0.5):
        capability_mw = system.limits.capability_mw[day] * scale
        ours = warm.solve(day, capability_mw)
        theirs = Redispatcher(system, market, HighsSolver()).solve(day, capability_mw)
        assert (ours and ours.cost.sum()) == pytest.approx(theirs and theirs.cost.sum(), abs=0.01)


def test_it_proves_the_answer_that_highs_gives_for_gb():
    system = system_of(
        bundled_study(), scenarios="holistic_transition", years=2030, settings={"block_hours": 12}
    )
    market, simplex = clear_market(system), SimplexSolver()
    ours, theirs = (days_cost(system, market, used) for used in (simplex, HighsSolver()))
    assert ours == pytest.approx(theirs, abs=1)
    assert simplex.handed_over == 0


def test_the_direction_in_which_a_store_is_held_does_not_turn_on_the_solver():
    """On these days of GB, the solvers come on different optima, in which different stores run both ways."""
    system = system_of(bundled_study(), scenarios="holistic_transition", years=2030)
    market = clear_market(system)
    operators = [Redispatcher(system, market, used) for used in (SimplexSolver(), HighsSolver())]
    for day in system.clock.days()[243:251]:
        ours, theirs = (operator.solve(day, system.limits.capability_mw[day]) for operator in operators)
        assert ours.store_mw == pytest.approx(theirs.store_mw, abs=0.01)


def days_cost(system, market, used):
    operator = Redispatcher(system, market, used)
    days = (operator.solve(day, system.limits.capability_mw[day]) for day in system.clock.days()[::6])
    return np.sum([day.cost.sum() for day in days if day])


@pytest.mark.parametrize("fault", ["stops early", "runs out of room"])
def test_a_wrong_or_missing_answer_is_caught_and_handed_to_highs(monkeypatch, fault):
    if fault == "stops early":
        monkeypatch.setattr(pivots, "iterate", lambda *arguments: 0)
    else:
        monkeypatch.setattr(solver, "_MOST_TIGHT_ROWS", 2)
    system, simplex = system_of(EXAMPLES / "storage"), SimplexSolver()
    assert redispatch(system, clear_market(system), simplex).cost.sum() == pytest.approx(19_900)
    assert simplex.handed_over == 1


@pytest.mark.parametrize(
    ("setting", "named"), [("simplex", "simplex"), ("auto", "HiGHS"), ("pyomo:highs", "pyomo:highs")]
)
def test_the_manifest_names_the_solver_that_did_the_work(setting, named):
    assert boundary_model.run(EXAMPLES / "storage", settings={"solver": setting}).manifest["solver"] == named
