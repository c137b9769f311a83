"""Stores, as changes to a planned schedule. In the market the plan is to stand idle, half full.

    variables   charge[t, s], discharge[t, s]             more of each
                charge_less[t, s], discharge_less[t, s]   less of what was planned
                level[t, s]                               above the planned level, at the end of the step
    continuity  level[t] = level[t − 1] + efficiency × (charge − charge_less) − (discharge − discharge_less)
    cost        move_cost × each of the four changes

The level returns to its plan at the end of the window.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyomo.core import ConcreteModel, Constraint, Param, RangeSet, Var

from boundary_model.optimise.blocks.network import Injections
from boundary_model.optimise.program import Problem, Solution
from boundary_model.system import Bools, Floats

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

    @property
    def charge_mwh(self) -> Floats:
        return np.maximum(-self.output_mwh, 0)

    @property
    def discharge_mwh(self) -> Floats:
        return np.maximum(self.output_mwh, 0)


def declare(model: ConcreteModel, injections: Injections, zones: Sequence[int], efficiency: Floats) -> None:
    model.stores = RangeSet(0, len(zones) - 1)
    for name, sign in _LEGS.items():
        model.add_component(name, Var(model.steps, model.stores))
        for (step, store), variable in model.component(name).items():
            injections[step][zones[store]].append(sign * variable)
    model.level = Var(model.steps, model.stores)
    model.continuity_rhs = Param(model.steps, model.stores, mutable=True, initialize=0)

    def continuity(m: ConcreteModel, t: int, s: int) -> Any:
        stored = float(efficiency[s]) * (m.charge[t, s] - m.charge_less[t, s])
        released = m.discharge[t, s] - m.discharge_less[t, s]
        before = m.level[t - 1, s] if t else 0
        return m.level[t, s] - before - stored + released == m.continuity_rhs[t, s]

    model.continuity = Constraint(model.steps, model.stores, rule=continuity)


def fill(problem: Problem, plan: Plan, charge_nudge: Floats | float, discharge_nudge: Floats | float) -> None:
    for name, planned, nudge in (
        ("charge", plan.charge_mwh, charge_nudge),
        ("discharge", plan.discharge_mwh, discharge_nudge),
    ):
        more = np.maximum(plan.power_mwh - planned, 0)
        problem.set_columns(name, upper=more, cost=plan.move_cost, cost_nudge=nudge)
        problem.set_columns(f"{name}_less", upper=planned, cost=plan.move_cost, cost_nudge=nudge)
    lower, upper = np.minimum(-plan.level_mwh, 0), np.maximum(plan.energy_mwh - plan.level_mwh, 0)
    lower[-1] = upper[-1] = 0
    problem.set_columns("level", lower=lower, upper=upper)
    problem.rhs[problem.rows("continuity")[0]] = plan.opening_mwh


def flows(solution: Solution, plan: Plan) -> tuple[Floats, Floats]:
    """The energy that each store takes in and gives out, after the changes."""
    return (
        plan.charge_mwh + solution.value("charge") - solution.value("charge_less"),
        plan.discharge_mwh + solution.value("discharge") - solution.value("discharge_less"),
    )


def stored_value(solution: Solution) -> Floats:
    """What one MWh more in each store would save."""
    return -solution.dual("continuity")


def allow_one_way(problem: Problem, plan: Plan, charge_only: Bools, discharge_only: Bools) -> None:
    """Close the other direction in the chosen steps."""
    for name, planned, closed in (
        ("discharge", plan.discharge_mwh, charge_only),
        ("charge", plan.charge_mwh, discharge_only),
    ):
        problem.upper[problem.columns(name)[closed]] = 0
        problem.lower[problem.columns(f"{name}_less")[closed]] = planned[closed]
