"""Headroom that is held back.

    reserve     Σ (available − output) of providers that are not committed + Σ held + short ≥ needed
    held_on     output + held ≤ size × on       for each committed provider, which must be running
    held_free   output + held ≤ available
    cost        shortfall_cost × short

In the re-dispatch, the market's own shortfall is free, and only what is added to it is paid for.
"""

from typing import Any

import numpy as np

from boundary_model.optimise import pyo
from boundary_model.optimise.blocks.base import Block, Window, WindowStructure, constrain
from boundary_model.optimise.program import Problem, Solution
from boundary_model.system import Bools, Floats, PlantState, System
from boundary_model.system.plant_model import Reserve


def free_providers(system: System) -> Bools:
    """Whether each plant provides reserve, and can do so from standing."""
    if system.reserve is None:
        return np.zeros(len(system.plants.names), dtype=bool)
    free = system.reserve.provider.copy()
    if system.commitment is not None:
        free[system.commitment.plant] = False
    return free


class HeldReserve(Block):
    """The block that holds headroom back. The re-dispatch gives it the `market_state`."""

    def __init__(self, system: System, reserve: Reserve, market_state: PlantState | None) -> None:
        self._system = system
        self._reserve = reserve
        self._market_state = market_state
        self._free = np.flatnonzero(free_providers(system))
        committed = np.zeros(0, dtype=np.int64) if system.commitment is None else system.commitment.plant
        self._units = np.flatnonzero(reserve.provider[committed])
        self._plants = committed[self._units]

    def declare(self, m: pyo.Model, structure: WindowStructure, step_hours: Floats) -> None:
        moves = np.flatnonzero(structure.attributes.reserve).tolist()
        plant = dict(zip(self._units.tolist(), self._plants.tolist(), strict=True))
        size_mw = [] if self._system.commitment is None else self._system.commitment.size_mw.tolist()
        m.providers = pyo.Set(initialize=list(plant))
        m.whole = pyo.RangeSet(0, 0)
        m.held = pyo.Var(m.steps, m.providers)
        m.short = pyo.Var(m.steps, m.whole)

        def used(t: int, _: int) -> Any:
            held = pyo.quicksum(m.held[t, u] for u in plant)
            return pyo.quicksum(m.move[t, k] for k in moves) - held - m.short[t, 0]

        def claimed(t: int, u: int) -> Any:
            return m.output[t, plant[u]] + m.held[t, u]

        def beyond_running(t: int, u: int) -> Any:
            return claimed(t, u) - float(size_mw[u] * step_hours[t]) * m.on[t, u]

        constrain(m, "reserve", m.steps, m.whole, body=used)
        constrain(m, "held_free", m.steps, m.providers, body=claimed)
        constrain(m, "held_on", m.steps, m.providers, body=beyond_running)

    def fill(self, problem: Problem, window: Window) -> None:
        available_mw = self._system.plants.available_mw[window.steps]
        spare_mw = available_mw[:, self._free] - window.start.plant_mw[window.steps, self._free]
        needed_mw = self._reserve.needed_mw
        surplus_mw = spare_mw.sum(axis=1, keepdims=True) + self._market_short_mw(window) - needed_mw
        problem.set_rows("reserve", rhs=surplus_mw * window.hours)
        problem.set_rows("held_free", rhs=available_mw[:, self._plants] * window.hours)
        problem.set_columns("held", upper=available_mw[:, self._plants] * window.hours)
        problem.set_columns("short", upper=(needed_mw + 1) * window.hours, cost=self._reserve.shortfall_cost)

    def record(self, solution: Solution, window: Window) -> PlantState:
        added_mw = np.maximum(solution.value("short"), 0) / window.hours
        return {"reserve_short_mw": added_mw + self._market_short_mw(window)}

    def _market_short_mw(self, window: Window) -> Floats | float:
        """The market's own shortfall, which the re-dispatch does not pay for."""
        return 0.0 if self._market_state is None else self._market_state["reserve_short_mw"][window.steps]
