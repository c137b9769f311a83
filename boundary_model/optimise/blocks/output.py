"""The output of each plant that another part follows.

output[t, p] − Σ move[t, k] = its starting output, over the moves k of plant p
"""

import numpy as np
from pyomo.core import ConcreteModel, Set, Var, quicksum

from boundary_model.optimise.blocks.frame import Layout, Part, Window, constrain
from boundary_model.optimise.program import Problem, Solution
from boundary_model.system import Floats, Ints, Plants

# The moves' own bounds keep output in range. These only keep every variable finite.
_MARGIN_MW = 1.0


class Output(Part):
    def __init__(self, plants: Plants, tracked: Ints) -> None:
        self._plants, self._tracked = plants, tracked

    def declare(self, model: ConcreteModel, layout: Layout, step_hours: Floats) -> None:
        model.tracked = Set(initialize=self._tracked.tolist())
        model.output = Var(model.steps, model.tracked)
        moves = {p: np.flatnonzero(layout.tags.tracked == p).tolist() for p in model.tracked}

        def unmoved(t: int, p: int) -> object:
            return model.output[t, p] - quicksum(model.move[t, k] for k in moves[p])

        constrain(model, "output_is", model.steps, model.tracked, body=unmoved, equal=True)

    def fill(self, problem: Problem, window: Window) -> None:
        least_mw, most_mw, start_mw = (
            values[window.steps, self._tracked]
            for values in (self._plants.must_run_mw, self._plants.available_mw, window.start.plant_mw)
        )
        problem.set_columns(
            "output",
            lower=(least_mw - _MARGIN_MW) * window.hours,
            upper=(most_mw + _MARGIN_MW) * window.hours,
        )
        problem.set_columns("output", guess=start_mw * window.hours)
        problem.set_rows("output_is", rhs=start_mw * window.hours)


def output_mw(solution: Solution, window: Window, plants: Ints) -> Floats:
    """Step × plant: the output of some of the plants that are followed."""
    columns = np.searchsorted(list(solution.problem.program.model.tracked), plants)
    return solution.value("output")[:, columns] / window.hours
