"""A limit on the non-synchronous share of the home market.

    non_synchronous    such plant's output + imports ≤ share × (demand + exports)

Where must-run plant and fixed schedules alone are above the limit, the limit gives way.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from boundary_model.optimise import pyo
from boundary_model.optimise.blocks.base import Block, Window, WindowStructure, constrain
from boundary_model.optimise.program import Problem
from boundary_model.system import Floats, System
from boundary_model.system.plant_model import NonSynchronous


@dataclass(frozen=True)
class NonSynchronousLimit(Block):
    """The block that holds the home market within its non-synchronous share."""

    system: System
    limit: NonSynchronous

    def declare(self, m: pyo.Model, structure: WindowStructure, step_hours: Floats) -> None:
        weights = [
            (k, weight) for k, weight in enumerate(structure.attributes.non_synchronous.tolist()) if weight
        ]
        near, far = structure.home[structure.transfer_zones]
        abroad = np.flatnonzero(near > far).tolist()
        m.home = pyo.RangeSet(0, 0)

        def added(t: int, _: int) -> Any:
            traded = pyo.quicksum(m.inward[t, k] - self.limit.share * m.outward[t, k] for k in abroad)
            return m.nothing[t, 0] + traded + pyo.quicksum(weight * m.move[t, k] for k, weight in weights)

        constrain(m, "non_synchronous", m.steps, m.home, body=added)

    def fill(self, problem: Problem, window: Window) -> None:
        system = self.system
        allowed_mw = self.limit.share * system.demand_mw[window.steps][:, system.home_zone].sum(axis=1)
        steps = window.steps
        start = window.start
        headroom_mw = np.maximum(allowed_mw, self._forced_mw[steps]) - self._used_mw(
            start.plant_mw[steps], start.link_mw[steps], start.transfer_mw[steps]
        )
        problem.set_rows("non_synchronous", rhs=headroom_mw[:, None] * window.hours)

    @cached_property
    def _forced_mw(self) -> Floats:
        """By step: what counts against the share whatever the market does."""
        system = self.system
        return self._used_mw(
            system.plants.market_least_mw, system.links.scheduled_mw, system.transfers.scheduled_mw
        )

    def _used_mw(self, plant_mw: Floats, link_mw: Floats, transfer_mw: Floats) -> Floats:
        """By step: such plant's output and imports, less the share of exports."""
        system = self.system
        home = system.home_zone
        to_abroad = home[system.transfers.zone] & ~home[system.transfers.far_zone]
        trade_mw = np.hstack([link_mw[:, home[system.links.zone]], transfer_mw[:, to_abroad]])
        return plant_mw[:, self.limit.plant].sum(axis=1) + np.maximum(
            trade_mw, self.limit.share * trade_mw
        ).sum(axis=1)
