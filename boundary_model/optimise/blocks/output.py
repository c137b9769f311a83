"""The output of each plant that another block follows.

output[t, p] − Σ move[t, k] = its starting output, over the moves k of plant p
"""

from dataclasses import dataclass

import numpy as np

from boundary_model.optimise import pyo
from boundary_model.optimise.blocks.base import Block, Window, WindowStructure, constrain
from boundary_model.optimise.program import Problem, Solution
from boundary_model.system import Floats, Ints, Plants

# The moves' own bounds keep output in range. These only keep every variable finite.
_MARGIN_MW = 1.0


@dataclass(frozen=True)
class Output(Block):
    """The block that gives each tracked plant a variable for its whole output."""

    plants: Plants
    tracked: Ints

    def declare(self, model: pyo.Model, structure: WindowStructure, step_hours: Floats) -> None:
        model.tracked = pyo.Set(initialize=self.tracked.tolist())
        model.output = pyo.Var(model.steps, model.tracked)
        moves = {p: np.flatnonzero(structure.attributes.tracked == p).tolist() for p in model.tracked}

        def unmoved(t: int, p: int) -> object:
            return model.output[t, p] - pyo.quicksum(model.move[t, k] for k in moves[p])

        constrain(model, "output_is", model.steps, model.tracked, body=unmoved, equal=True)

    def fill(self, problem: Problem, window: Window) -> None:
        at = window.steps, self.tracked
        least_mwh = (self.plants.must_run_mw[at] - _MARGIN_MW) * window.hours
        most_mwh = (self.plants.available_mw[at] + _MARGIN_MW) * window.hours
        start_mwh = window.start.plant_mw[at] * window.hours
        problem.set_columns("output", lower=least_mwh, upper=most_mwh, guess=start_mwh)
        problem.set_rows("output_is", rhs=start_mwh)

    def mw(self, solution: Solution, window: Window, plants: Ints) -> Floats:
        """The output of some of the tracked plants, step × plant."""
        return solution.value("output")[:, np.searchsorted(self.tracked, plants)] / window.hours
