"""Stores, as changes to a planned schedule. In the market the plan is to stand idle, half full.

    variables   charge[t, s], discharge[t, s]             more of each
                charge_less[t, s], discharge_less[t, s]   less of what was planned
                level[t, s]                               above the planned level, at the end of the step
    continuity  level[t] = level[t − 1] + efficiency × (charge − charge_less) − (discharge − discharge_less)
    cost        move_cost × each of the four changes

The level returns to its plan at the end of the window, and of each day in the re-dispatch.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from boundary_model.optimise import pyo
from boundary_model.optimise.blocks.base import Injections, constrain
from boundary_model.optimise.blocks.offers import MOVE_PREFERENCE
from boundary_model.optimise.program import Problem, Solution
from boundary_model.system import Bools, Floats, Stores
from boundary_model.system.arrays import TOLERANCE_MW, Pools

STATES = {"level": "continuity"}
# The sign with which each change enters its zone's injection.
_LEGS = {"charge": -1, "charge_less": 1, "discharge": 1, "discharge_less": -1}
# The variables and constraints that have an item for each store.
BY_STORE = (*_LEGS, "level", "continuity")


@dataclass(frozen=True)
class StoreSchedule:
    """What the stores would do in a window if left alone. Arrays are step × store, or by store."""

    stores: Stores
    hours: Floats  # step × 1
    output_mwh: Floats  # negative while charging
    level_mwh: Floats
    opening_mwh: Floats  # how far above its plan each store starts
    pinned: Sequence[int] = (-1,)  # the steps at whose end the level is back at its plan

    @property
    def power_mwh(self) -> Floats:
        """The most that can go in or out in each step."""
        return self.hours * self.stores.power_mw

    @cached_property
    def charge_mwh(self) -> Floats:
        return np.maximum(-self.output_mwh, 0)

    @cached_property
    def discharge_mwh(self) -> Floats:
        return np.maximum(self.output_mwh, 0)

    def flows(self, solution: Solution) -> tuple[Floats, Floats]:
        """The energy that each store takes in and gives out, after the changes."""
        return (
            self.charge_mwh + solution.value("charge") - solution.value("charge_less"),
            self.discharge_mwh + solution.value("discharge") - solution.value("discharge_less"),
        )

    def first_leads(self, charge: Floats, discharge: Floats) -> Bools:
        """Whether the level rose."""
        return charge * self.stores.efficiency >= discharge - TOLERANCE_MW

    @property
    def first_is_safe(self) -> Bools:
        return self.output_mwh <= 0

    def hold(self, problem: Problem, first_only: Bools, second_only: Bools) -> None:
        for name, planned, closed in (
            ("discharge", self.discharge_mwh, first_only),
            ("charge", self.charge_mwh, second_only),
        ):
            problem.upper[problem.columns(name)[closed]] = 0
            problem.lower[problem.columns(f"{name}_less")[closed]] = planned[closed]


def declare(model: pyo.Model, injections: Injections, zones: Sequence[int], efficiency: Floats) -> None:
    """Add each store's four changes and its level, and the continuity that joins them."""
    model.stores = pyo.RangeSet(0, len(zones) - 1)
    for name, sign in _LEGS.items():
        model.add_component(name, pyo.Var(model.steps, model.stores))
        for (step, store), variable in model.component(name).items():
            injections[step][zones[store]].append(sign * variable)
    model.level = pyo.Var(model.steps, model.stores)

    def opening(t: int, s: int) -> Any:
        stored = float(efficiency[s]) * (model.charge[t, s] - model.charge_less[t, s])
        released = model.discharge[t, s] - model.discharge_less[t, s]
        return model.level[t, s] - (model.level[t - 1, s] if t else 0) - stored + released

    constrain(model, "continuity", model.steps, model.stores, body=opening, equal=True)


def tie_break_factors(steps: int, stores: Stores, pools: Pools, places: Floats) -> Floats:
    """Factors from 1 to 2, leg × step × pool, that give the perturbed problem one best store schedule.

    That schedule says which way a store is held, if it must be. So the factors follow from what a store is,
    and not from its name or from what else is in the study. `places` is 2 × store: how many limits its zone
    lies within, and that zone's demand. Pools that are alike in all else go by their power, then that demand.
    """
    depth, demand_mw = places[:, pools.first]
    traits = np.stack([stores.duration_hours[pools.first], stores.efficiency[pools.first], depth])
    kind = Pools.alike(traits).member_of
    power_mw = pools.total(stores.power_mw)
    place = np.argsort(np.lexsort((stores.move_cost[pools.first], -demand_mw, -power_mw)))
    rank = ((kind == kind[:, None]) & (place < place[:, None])).sum(axis=1)
    weights = np.random.default_rng(0).uniform(0, 1, (steps, len(_LEGS), 5))
    draw = (weights @ np.vstack([traits, rank, np.ones(len(pools))])).swapaxes(0, 1) % 1
    # Ranking them keeps any two steps further apart than a solver's tolerance.
    return 1 + (draw.argsort(axis=1).argsort(axis=1) + (draw * 1000 % 1) / 2) / steps


def fill(problem: Problem, plan: StoreSchedule, factors: Floats, tie_slope: float = 1) -> None:
    """Set the room that each store has around its plan. `factors` come from `tie_break_factors`.

    A store prefers to stay at its plan, so it never cycles for no gain.
    """
    room_mwh = {
        "charge": np.maximum(plan.power_mwh - plan.charge_mwh, 0),
        "charge_less": plan.charge_mwh,
        "discharge": np.maximum(plan.power_mwh - plan.discharge_mwh, 0),
        "discharge_less": plan.discharge_mwh,
    }
    ties = {"preference": MOVE_PREFERENCE, "tie_slope": tie_slope}
    for name, factor in zip(_LEGS, factors[:, : problem.steps], strict=True):
        problem.set_columns(name, upper=room_mwh[name], tie_break=factor, cost=plan.stores.move_cost, **ties)
    lower, upper = np.minimum(-plan.level_mwh, 0), np.maximum(plan.stores.energy_mwh - plan.level_mwh, 0)
    lower[list(plan.pinned)] = upper[list(plan.pinned)] = 0
    problem.set_columns("level", lower=lower, upper=upper)
    problem.rhs[problem.rows("continuity")[0]] = plan.opening_mwh


def guess_value(problem: Problem, stored_value: Floats) -> None:
    """Set a guess at what energy in each store is worth.

    Being the same in every step, it puts no cost on a level that can move.
    """
    problem.set_rows("continuity", dual_guess=-stored_value)


def stored_value(solution: Solution) -> Floats:
    """What one MWh more in each store would save."""
    return -solution.dual("continuity")
