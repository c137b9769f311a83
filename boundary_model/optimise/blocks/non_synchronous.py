"""A limit on the non-synchronous share of the home market.

    non_synchronous    such plant's output + imports ≤ share × (demand + exports)

Where must-run plant alone is above the limit, the limit gives way.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from pyomo.core import ConcreteModel, RangeSet, quicksum

from boundary_model.optimise.blocks.base import Block, Window, WindowStructure, constrain
from boundary_model.optimise.program import Problem
from boundary_model.system import Floats, System
from boundary_model.system.plant_model import NonSynchronous


@dataclass(frozen=True)
class NonSynchronousLimit(Block):
    """The block that holds the home market within its non-synchronous share."""

    system: System
    limit: NonSynchronous

    def declare(self, m: ConcreteModel, structure: WindowStructure, step_hours: Floats) -> None:
        weights = [
            (k, weight) for k, weight in enumerate(structure.attributes.non_synchronous.tolist()) if weight
        ]
        near, far = structure.home[structure.transfer_zones]
        abroad = np.flatnonzero(near > far).tolist()
        m.home = RangeSet(0, 0)

        def added(t: int, _: int) -> Any:
            traded = quicksum(m.inward[t, k] - self.limit.share * m.outward[t, k] for k in abroad)
            return m.nothing[t, 0] + traded + quicksum(weight * m.move[t, k] for k, weight in weights)

        constrain(m, "non_synchronous", m.steps, m.home, body=added)

    def fill(self, problem: Problem, window: Window) -> None:
        system = self.system
        allowed_mw = self.limit.share * system.demand_mw[window.steps][:, system.home_zone].sum(axis=1)
        forced_mw = system.plants.must_run_mw[window.steps][:, self.limit.plant].sum(axis=1)
        link_mw = window.start.link_mw[window.steps][:, system.home_zone[system.links.zone]]
        used_mw = window.start.plant_mw[window.steps][:, self.limit.plant].sum(axis=1)
        used_mw += np.maximum(link_mw, self.limit.share * link_mw).sum(axis=1)
        headroom_mw = np.maximum(allowed_mw, forced_mw) - used_mw
        problem.set_rows("non_synchronous", rhs=headroom_mw[:, None] * window.hours)
