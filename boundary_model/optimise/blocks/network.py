"""The balance of supply and demand, and the network's limits.

    injection[t, z] = the change in zone z's net injection, summed over every other block
    balance[t]      Σ injection[t, z] = 0
    limit[t, l]     Σ sensitivity[l, z] × injection[t, z] ≤ headroom[t, l]

Headroom is capability less the starting flow. It is negative where the limit is exceeded.
"""

from typing import Any

import numpy as np
from pyomo.core import ConcreteModel, Constraint, Expression, Param, RangeSet, quicksum

from boundary_model.optimise.program import Problem, Solution
from boundary_model.system import Floats

# The terms that each block adds to each zone's injection, by step and zone.
Injections = list[list[list[Any]]]

# A dual is not unique at a kink. These nudges pick the price of the last MWh that was supplied, and
# the saving from the next MW of capability.
_NUDGE_MWH = 1e-4


def declare(model: ConcreteModel, injections: Injections, sensitivity: Floats) -> None:
    model.zones = RangeSet(0, sensitivity.shape[1] - 1)
    model.limits = RangeSet(0, len(sensitivity) - 1)
    model.injection = Expression(model.steps, model.zones, rule=lambda _, t, z: quicksum(injections[t][z]))

    model.balance_rhs = Param(model.steps, mutable=True, initialize=0)
    model.balance = Constraint(
        model.steps, rule=lambda m, t: quicksum(m.injection[t, z] for z in m.zones) == m.balance_rhs[t]
    )

    weights = [[(z, weight) for z, weight in enumerate(row) if weight] for row in sensitivity.tolist()]
    model.limit_rhs = Param(model.steps, model.limits, mutable=True, initialize=0)
    model.limit = Constraint(
        model.steps,
        model.limits,
        rule=lambda m, t, k: quicksum(w * m.injection[t, z] for z, w in weights[k]) <= m.limit_rhs[t, k],
    )


def fill_balance(problem: Problem, price_guess: Floats, find_price: bool = False) -> None:
    problem.set_rows("balance", dual_guess=price_guess, rhs_nudge=-_NUDGE_MWH * find_price)


def fill_limits(problem: Problem, headroom_mwh: Floats) -> None:
    problem.set_rows("limit", rhs=headroom_mwh, rhs_nudge=_NUDGE_MWH)


def price(solution: Solution) -> Floats:
    return solution.dual("balance")


def shadow_price(solution: Solution) -> Floats:
    """The fall in cost for each MW of extra capability, per hour."""
    saving = -solution.dual("limit")
    return np.where(saving > 1e-7, saving, 0.0)
