"""A limit on the non-synchronous share of the home market.

    non_synchronous    such plant's output + imports ≤ share × (demand + exports)

Where must-run plant alone is above the limit, the limit gives way.
"""

from typing import Any

import numpy as np
from pyomo.core import ConcreteModel, RangeSet, quicksum

from boundary_model.optimise.blocks.frame import Layout, Part, Window, constrain
from boundary_model.optimise.program import Problem
from boundary_model.system import Floats, System
from boundary_model.system.parts import NonSynchronous


class NonSynchronousLimit(Part):
    def __init__(self, system: System, limit: NonSynchronous) -> None:
        self._system, self._limit = system, limit

    def declare(self, model: ConcreteModel, layout: Layout, step_hours: Floats) -> None:
        m, share = model, self._limit.share
        weights = [(k, weight) for k, weight in enumerate(layout.tags.non_synchronous.tolist()) if weight]
        near, far = layout.home[layout.transfer_zones]
        abroad = np.flatnonzero(near > far).tolist()
        m.home = RangeSet(0, 0)

        def added(t: int, _: int) -> Any:
            traded = quicksum(m.inward[t, k] - share * m.outward[t, k] for k in abroad)
            return m.nothing[t, 0] + traded + quicksum(weight * m.move[t, k] for k, weight in weights)

        constrain(m, "non_synchronous", m.steps, m.home, body=added)

    def fill(self, problem: Problem, window: Window) -> None:
        system, limit, steps = self._system, self._limit, window.steps
        allowed_mw = limit.share * system.demand_mw[steps][:, system.home_zone].sum(axis=1)
        forced_mw = system.plants.must_run_mw[steps][:, limit.plant].sum(axis=1)
        link_mw = window.start.link_mw[steps][:, system.home_zone[system.links.zone]]
        used_mw = window.start.plant_mw[steps][:, limit.plant].sum(axis=1)
        used_mw += np.maximum(link_mw, limit.share * link_mw).sum(axis=1)
        problem.set_rows(
            "non_synchronous", rhs=(np.maximum(allowed_mw, forced_mw) - used_mw)[:, None] * window.hours
        )
