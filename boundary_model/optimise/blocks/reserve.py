"""Headroom that is held back.

    reserve     Σ (available − output) of providers that are not committed + Σ held + short ≥ needed
    held_on     output + held ≤ size × on       for each committed provider, which must be running
    held_free   output + held ≤ available
    cost        shortfall_cost × short

In the re-dispatch, the market's own shortfall is free, and only what is added to it is paid for.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from pyomo.core import ConcreteModel, RangeSet, Set, Var, quicksum

from boundary_model.optimise.blocks.frame import Layout, Part, Window, constrain
from boundary_model.optimise.program import Problem, Solution
from boundary_model.system import Bools, Floats, System, Trace
from boundary_model.system.parts import Reserve


def free_providers(system: System) -> Bools:
    """By plant: it provides reserve, and can do so from standing."""
    free = (
        np.zeros(len(system.plants.names), dtype=bool)
        if system.reserve is None
        else system.reserve.provider.copy()
    )
    if system.commitment is not None:
        free[system.commitment.plant] = False
    return free


class HeldReserve(Part):
    def __init__(self, system: System, reserve: Reserve, plan: Mapping[str, Floats] | None) -> None:
        self._system, self._reserve, self._plan = system, reserve, plan
        self._free = np.flatnonzero(free_providers(system))
        committed = np.zeros(0, dtype=np.int64) if system.commitment is None else system.commitment.plant
        self._units = np.flatnonzero(reserve.provider[committed])
        self._plants = committed[self._units]

    def declare(self, model: ConcreteModel, layout: Layout, step_hours: Floats) -> None:
        m, moves = model, np.flatnonzero(layout.tags.reserve).tolist()
        plant = dict(zip(self._units.tolist(), self._plants.tolist(), strict=True))
        size_mw = [] if self._system.commitment is None else self._system.commitment.size_mw.tolist()
        m.providers, m.whole = Set(initialize=list(plant)), RangeSet(0, 0)
        m.held, m.short = Var(m.steps, m.providers), Var(m.steps, m.whole)

        def used(t: int, _: int) -> Any:
            return (
                quicksum(m.move[t, k] for k in moves) - quicksum(m.held[t, u] for u in plant) - m.short[t, 0]
            )

        def claimed(t: int, u: int) -> Any:
            return m.output[t, plant[u]] + m.held[t, u]

        constrain(m, "reserve", m.steps, m.whole, body=used)
        constrain(m, "held_free", m.steps, m.providers, body=claimed)
        constrain(
            m,
            "held_on",
            m.steps,
            m.providers,
            body=lambda t, u: claimed(t, u) - float(size_mw[u] * step_hours[t]) * m.on[t, u],
        )

    def fill(self, problem: Problem, window: Window) -> None:
        steps, hours, available_mw = window.steps, window.hours, self._system.plants.available_mw
        spare_mw = (available_mw[steps, self._free] - window.start.plant_mw[steps, self._free]).sum(
            axis=1, keepdims=True
        )
        problem.set_rows(
            "reserve", rhs=(spare_mw + self._excused_mw(window) - self._reserve.needed_mw) * hours
        )
        problem.set_rows("held_free", rhs=available_mw[steps, self._plants] * hours)
        problem.set_columns("held", upper=available_mw[steps, self._plants] * hours)
        problem.set_columns(
            "short", upper=(self._reserve.needed_mw + 1) * hours, cost=self._reserve.shortfall_cost
        )

    def record(self, solution: Solution, window: Window) -> Trace:
        return {
            "reserve_short_mw": np.maximum(solution.value("short"), 0) / window.hours
            + self._excused_mw(window)
        }

    def _excused_mw(self, window: Window) -> Floats | float:
        return 0.0 if self._plan is None else self._plan["reserve_short_mw"][window.steps]
