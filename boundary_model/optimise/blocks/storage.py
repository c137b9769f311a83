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
from pyomo.core import ConcreteModel, RangeSet, Var

from boundary_model.optimise.blocks.frame import Injections, constrain
from boundary_model.optimise.program import Problem, Solution
from boundary_model.system import Bools, Floats
from boundary_model.system.arrays import TOLERANCE_MW

STATES = {"level": "continuity"}
# The sign with which each change enters its zone's injection.
_LEGS = {"charge": -1, "charge_less": 1, "discharge": 1, "discharge_less": -1}


@dataclass(frozen=True)
class Plan:
    """What the stores would do in a window if left alone. Arrays are step × store, or by store."""

    power_mwh: Floats  # the most that can go in or out in each step
    energy_mwh: Floats
    efficiency: Floats
    output_mwh: Floats  # negative while charging
    level_mwh: Floats
    opening_mwh: Floats  # how far above its plan each store starts
    move_cost: Floats
    pinned: Sequence[int] = (-1,)  # the steps at whose end the level is back at its plan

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
        return charge * self.efficiency >= discharge - TOLERANCE_MW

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


def declare(model: ConcreteModel, injections: Injections, zones: Sequence[int], efficiency: Floats) -> None:
    model.stores = RangeSet(0, len(zones) - 1)
    for name, sign in _LEGS.items():
        model.add_component(name, Var(model.steps, model.stores))
        for (step, store), variable in model.component(name).items():
            injections[step][zones[store]].append(sign * variable)
    model.level = Var(model.steps, model.stores)

    def opening(t: int, s: int) -> Any:
        stored = float(efficiency[s]) * (model.charge[t, s] - model.charge_less[t, s])
        released = model.discharge[t, s] - model.discharge_less[t, s]
        return model.level[t, s] - (model.level[t - 1, s] if t else 0) - stored + released

    constrain(model, "continuity", model.steps, model.stores, body=opening, equal=True)


def fill(problem: Problem, plan: Plan, charge_nudge: Floats | float, discharge_nudge: Floats | float) -> None:
    for name, planned, nudge in (
        ("charge", plan.charge_mwh, charge_nudge),
        ("discharge", plan.discharge_mwh, discharge_nudge),
    ):
        more = np.maximum(plan.power_mwh - planned, 0)
        problem.set_columns(name, upper=more, cost=plan.move_cost, cost_nudge=nudge)
        problem.set_columns(f"{name}_less", upper=planned, cost=plan.move_cost, cost_nudge=nudge)
    lower, upper = np.minimum(-plan.level_mwh, 0), np.maximum(plan.energy_mwh - plan.level_mwh, 0)
    lower[list(plan.pinned)] = upper[list(plan.pinned)] = 0
    problem.set_columns("level", lower=lower, upper=upper)
    problem.rhs[problem.rows("continuity")[0]] = plan.opening_mwh


def guess_value(problem: Problem, stored_value: Floats) -> None:
    """One figure for each store. Being the same in every step, it puts no cost on a level that can move."""
    problem.set_rows("continuity", dual_guess=-stored_value)


def stored_value(solution: Solution) -> Floats:
    """What one MWh more in each store would save."""
    return -solution.dual("continuity")
