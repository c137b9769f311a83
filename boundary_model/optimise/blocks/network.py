"""The balance of supply and demand, and the network's limits.

    injection[t, z]  the change in zone z's net injection, summed over every other block
    balance[t, g]    Σ injection[t, z] = 0, over the zones of each synchronous grid g
    limit[t, l]      Σ sensitivity[l, z] × injection[t, z] ≤ headroom[t, l]

Headroom is capability less the starting flow. It is negative where the limit is exceeded.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from boundary_model.optimise import pyo
from boundary_model.optimise.blocks.base import Injections, WindowStructure, constrain
from boundary_model.optimise.program import Problem, Solution
from boundary_model.system import Floats

# A dual is not unique at a kink. A perturbation of this size picks the side: the last MWh or the next.
_PERTURBATION_MWH = 1e-4


def declare(model: pyo.Model, injections: Injections, structure: WindowStructure) -> None:
    """Add the balance of each synchronous grid, and each limit, over the other blocks' injections."""
    model.zones = pyo.RangeSet(0, len(structure.balance) - 1)
    model.grids = pyo.RangeSet(0, int(structure.balance.max()))
    model.limits = pyo.RangeSet(0, structure.sensitivity.shape[-2] - 1)
    model.injection = pyo.Expression(
        model.steps, model.zones, rule=lambda _, t, z: pyo.quicksum(injections[t][z])
    )
    model.nothing = pyo.Var(model.steps, pyo.RangeSet(0, 0))  # fixed at zero, so that no row is empty

    def total(weights: Floats) -> Any:
        if weights.ndim == 3:
            by_step = [total(in_step) for in_step in weights]
            return lambda t, k: by_step[t](t, k)
        terms = [[(z, weight) for z, weight in enumerate(row) if weight] for row in weights.tolist()]
        return lambda t, k: model.nothing[t, 0] + pyo.quicksum(w * model.injection[t, z] for z, w in terms[k])

    in_grid = (structure.balance == np.arange(len(model.grids))[:, None]).astype(float)
    constrain(model, "balance", model.steps, model.grids, body=total(in_grid), equal=True)
    constrain(model, "limit", model.steps, model.limits, body=total(structure.sensitivity))


def fill_balance(problem: Problem, price_guess: Floats, more_demand: ArrayLike = 0) -> None:
    """Set a guess at the price, and the side of a kink that sets it. Both are step × grid.

    `more_demand` is 1 to price the next MWh, and −1 to price the last.
    """
    problem.set_rows(
        "balance", dual_guess=price_guess, rhs_perturbation=np.multiply(_PERTURBATION_MWH, more_demand)
    )


def fill_limits(problem: Problem, headroom_mwh: Floats) -> None:
    """Set each limit's headroom. At a kink, its shadow price is that of one MWh more."""
    problem.set_rows("limit", rhs=headroom_mwh, rhs_perturbation=_PERTURBATION_MWH)


def price(solution: Solution, structure: WindowStructure) -> Floats:
    """The price in each zone, step × zone: its grid's price, less shadow price × sensitivity."""
    grid_price = solution.dual("balance")[:, structure.balance]
    if structure.sensitivity.ndim == 3:
        return grid_price - np.einsum("tl,tlz->tz", shadow_price(solution), structure.sensitivity)
    return grid_price - shadow_price(solution) @ structure.sensitivity


def shadow_price(solution: Solution) -> Floats:
    """The fall in cost for each MW of extra capability, per hour."""
    saving = -solution.dual("limit")
    return np.where(saving > 1e-7, saving, 0.0)
