"""Controllable links between zones of the system.

    variables   inward[t, k], outward[t, k]    changes in flow, measured at the near end
    near zone   + inward − outward
    far zone    − (1 + loss) × inward + (1 − loss) × outward

A link with losses starts from no flow.
"""

from dataclasses import dataclass

import numpy as np

from boundary_model.optimise import pyo
from boundary_model.optimise.blocks.base import Injections, WindowStructure
from boundary_model.optimise.blocks.offers import MOVE_PREFERENCE
from boundary_model.optimise.program import Problem, Solution
from boundary_model.system import Bools, Floats


def declare(model: pyo.Model, injections: Injections, structure: WindowStructure) -> None:
    """Add each transfer's two directions, which inject into the zones at its ends."""
    model.transfers = pyo.RangeSet(0, len(structure.transfer_loss) - 1)
    model.inward, model.outward = pyo.Var(model.steps, model.transfers), pyo.Var(model.steps, model.transfers)
    if model.transfers:
        # Within one grid a lossless link may cancel out of every row, and Pyomo would then drop its columns.
        # This objective only keeps them: each window gives its own costs.
        model.cost = pyo.Objective(expr=pyo.quicksum([*model.inward.values(), *model.outward.values()]))
    for k, loss in enumerate(structure.transfer_loss.tolist()):
        near, far = structure.transfer_zones[:, k]
        for t in model.steps:
            inward, outward = model.inward[t, k], model.outward[t, k]
            injections[t][near] += [inward, -outward]
            injections[t][far] += [-(1 + loss) * inward, (1 - loss) * outward]


@dataclass(frozen=True)
class TransferRange:
    """How far each transfer's flow can change in a window, step × transfer."""

    least_mwh: Floats
    most_mwh: Floats

    def fill(self, problem: Problem) -> None:
        for name, least, most in (
            ("inward", self.least_mwh, self.most_mwh),
            ("outward", -self.most_mwh, -self.least_mwh),
        ):
            lower, upper = np.maximum(least, 0), np.maximum(most, 0)
            problem.set_columns(name, lower=lower, upper=upper, preference=MOVE_PREFERENCE, tie_slope=1)

    def flows(self, solution: Solution) -> tuple[Floats, Floats]:
        return solution.value("inward"), solution.value("outward")

    def first_leads(self, inward: Floats, outward: Floats) -> Bools:
        return inward >= outward

    @property
    def first_is_safe(self) -> Bools:
        return self.most_mwh > 0

    def hold(self, problem: Problem, first_only: Bools, second_only: Bools) -> None:
        problem.upper[problem.columns("outward")[first_only & self.first_is_safe]] = 0
        problem.upper[problem.columns("inward")[second_only & (self.least_mwh < 0)]] = 0
