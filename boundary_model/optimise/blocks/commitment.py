"""Units that must be started and stopped. `on` lies between 0 and 1, and is whole under `integer`.

    switching   on[t] − on[t − 1] = start[t] − stop[t]
    ceiling     output[t] ≤ size × on[t]
    floor       output[t] ≥ min_stable × on[t]
    min_up      Σ start over the last min_up_hours ≤ on[t]
    min_down    Σ stop over the last min_down_hours ≤ 1 − on[t]
    ramp_up     MW[t] − MW[t − 1] ≤ ramp × on[t] + (start_ramp − ramp) × start[t]
    ramp_down   MW[t − 1] − MW[t] ≤ ramp × on[t − 1] + (start_ramp − ramp) × stop[t]
    cold        cold_start[t] ≥ start[t] − Σ stop over the last cold_after_hours
    cost        start_cost × start + cold_start_extra × cold_start + no_load_cost × on

A unit starts to, and stops from, `start_ramp`: the larger of its ramp and its minimum. Terms from before the
window are on the right-hand side, which is how state carries on. Where availability or must-run forces a
unit below its minimum or past its ramp, the right-hand side gives way.
"""

from typing import Any

import numpy as np

from boundary_model.optimise import pyo
from boundary_model.optimise.blocks.base import Block, Window, WindowStructure, constrain
from boundary_model.optimise.blocks.output import Output
from boundary_model.optimise.program import Problem, Solution
from boundary_model.system import Floats, Ints, PlantState, System
from boundary_model.system.plant_model import Commitment

_VARIABLES = ("on", "start", "stop", "cold_start")
_SWITCH_PREFERENCE = 1e-4


class UnitCommitment(Block):
    """The block that starts, stops and ramps units. The re-dispatch gives it the `market_state`."""

    def __init__(
        self, system: System, units: Commitment, output: Output, market_state: PlantState | None
    ) -> None:
        self._output = output
        self._system = system
        self._units = units
        self._market_state = market_state
        self._up, self._down, self._cooling = (
            np.ceil(hours / system.clock.block_hours).astype(np.int64).clip(min=1)
            for hours in (units.min_up_hours, units.min_down_hours, units.cold_after_hours)
        )
        self._ramp_mw = np.minimum(units.ramp_mw_per_hour * system.clock.block_hours, units.size_mw)
        self._start_ramp_mw = np.maximum(self._ramp_mw, units.min_stable_mw)
        self._ramped = np.flatnonzero(self._ramp_mw < units.size_mw)
        self._cools = np.flatnonzero(units.cold_start_extra > 0)

    @property
    def horizon_steps(self) -> int:
        """How far ahead a decision can bind a unit."""
        return int(max(self._up.max(), self._down.max(), np.ceil(self._units.size_mw / self._ramp_mw).max()))

    @property
    def memory_steps(self) -> int:
        return int(max(self._up.max(), self._down.max(), self._cooling[self._cools].max(initial=1)))

    def differs_from_market(self, plant_state: PlantState, step: int) -> bool:
        """Whether the re-dispatch has changed anything that still binds a unit at this step."""
        if self._market_state is None or step == 0:
            return False
        changes = [
            np.abs(plant_state["on"][step - 1] - self._market_state["on"][step - 1]),
            np.abs(plant_state["committed_mw"][step - 1] - self._market_state["committed_mw"][step - 1])[
                self._ramped
            ],
        ]
        memory = np.where(self._units.cold_start_extra > 0, np.maximum(self._down, self._cooling), self._down)
        for name, steps in (("start", self._up), ("stop", memory)):
            ours, theirs = (
                _recent(state[name], step, 1, steps) for state in (plant_state, self._market_state)
            )
            changes.append(np.abs(ours - theirs))
        return any((change > 1e-6).any() for change in changes)

    def declare(self, m: pyo.Model, structure: WindowStructure, step_hours: Floats) -> None:
        hours = step_hours.tolist()
        plant = self._units.plant.tolist()
        size_mw = self._units.size_mw.tolist()
        least_mw = self._units.min_stable_mw.tolist()
        ramp_mw = self._ramp_mw.tolist()
        extra_mw = (self._start_ramp_mw - self._ramp_mw).tolist()
        m.units = pyo.Set(initialize=range(len(plant)))
        m.ramped = pyo.Set(initialize=self._ramped.tolist())
        m.cools = pyo.Set(initialize=self._cools.tolist())
        each = m.steps, m.units
        m.on = pyo.Var(
            *each, domain=pyo.Binary if self._system.settings.commitment == "integer" else pyo.Reals
        )
        m.start, m.stop = pyo.Var(*each), pyo.Var(*each)
        m.cold_start = pyo.Var(m.steps, m.cools)

        def mw(t: int, u: int) -> Any:
            return m.output[t, plant[u]] / hours[t] if t >= 0 else 0

        def on(t: int, u: int) -> Any:
            return m.on[t, u] if t >= 0 else 0

        def recent(variable: Any, t: int, u: int, steps: Ints) -> Any:
            return pyo.quicksum(variable[s, u] for s in range(max(t - steps[u] + 1, 0), t + 1))

        def switching(t: int, u: int) -> Any:
            return on(t, u) - on(t - 1, u) - m.start[t, u] + m.stop[t, u]

        def ramp_up(t: int, u: int) -> Any:
            return mw(t, u) - mw(t - 1, u) - ramp_mw[u] * on(t, u) - extra_mw[u] * m.start[t, u]

        def ramp_down(t: int, u: int) -> Any:
            return mw(t - 1, u) - mw(t, u) - ramp_mw[u] * on(t - 1, u) - extra_mw[u] * m.stop[t, u]

        def cold(t: int, u: int) -> Any:
            return m.start[t, u] - m.cold_start[t, u] - recent(m.stop, t, u, self._cooling) + m.stop[t, u]

        constrain(m, "switching", *each, body=switching, equal=True)
        constrain(m, "ceiling", *each, body=lambda t, u: mw(t, u) - size_mw[u] * on(t, u))
        constrain(m, "floor", *each, body=lambda t, u: least_mw[u] * on(t, u) - mw(t, u))
        constrain(m, "min_up", *each, body=lambda t, u: recent(m.start, t, u, self._up) - on(t, u))
        constrain(m, "min_down", *each, body=lambda t, u: recent(m.stop, t, u, self._down) + on(t, u))
        constrain(m, "ramp_up", m.steps, m.ramped, body=ramp_up)
        constrain(m, "ramp_down", m.steps, m.ramped, body=ramp_down)
        constrain(m, "cold", m.steps, m.cools, body=cold)

    def fill(self, problem: Problem, window: Window) -> None:
        units = self._units
        first = window.steps.start
        steps = problem.steps
        least_on = np.zeros((steps, len(units.plant)))
        if self._market_state is not None:
            for name in ("on", "start", "stop"):
                problem.set_columns(name, guess=self._market_state[name][window.steps])
            # The window cannot see why the market keeps a unit on at its end, so it leaves it on.
            if window.steps.stop < self._system.clock.steps:
                least_on[-1] = self._market_state["on"][window.steps.stop - 1]
        no_load_cost = units.no_load_cost[window.steps] * window.hours
        problem.set_columns("on", lower=least_on, upper=1, cost=no_load_cost)
        problem.set_columns("start", upper=1, cost=units.start_cost, preference=_SWITCH_PREFERENCE)
        problem.set_columns("stop", upper=1, preference=_SWITCH_PREFERENCE)
        problem.set_columns("cold_start", upper=1, cost=units.cold_start_extra[self._cools])

        was_on = window.plant_state["on"][first - 1] if first else units.initially_on.astype(float)
        problem.rhs[problem.rows("switching")[0]] = was_on
        problem.set_rows("min_up", rhs=-_recent(window.plant_state["start"], first, steps, self._up))
        problem.set_rows("min_down", rhs=1 - _recent(window.plant_state["stop"], first, steps, self._down))
        problem.set_rows(
            "cold", rhs=_recent(window.plant_state["stop"], first, steps, self._cooling)[:, self._cools]
        )

        # The step before the window comes first in these. Before the run, nothing ran.
        plants = self._system.plants
        available_mw, must_run_mw = (
            np.vstack([values[first - 1, units.plant] * (first > 0), values[window.steps, units.plant]])
            for values in (plants.available_mw, plants.must_run_mw)
        )
        problem.set_rows("ceiling", likely=True)
        problem.set_rows("floor", likely=True, rhs=np.maximum(units.min_stable_mw - available_mw[1:], 0))
        up_mw = _forced(np.diff(must_run_mw, axis=0), self._ramp_mw)
        down_mw = _forced(-np.diff(available_mw, axis=0), self._ramp_mw)
        if first:
            was_mw = window.plant_state["committed_mw"][first - 1]
            up_mw[0] += was_mw
            down_mw[0] += self._ramp_mw * was_on - was_mw
        else:
            up_mw[0] += np.where(units.initially_on, np.inf, 0)  # it may have been at any output
        problem.set_rows("ramp_up", rhs=up_mw[:, self._ramped])
        problem.set_rows("ramp_down", rhs=down_mw[:, self._ramped])

    def record(self, solution: Solution, window: Window) -> PlantState:
        found = {name: solution.value(name).clip(0, 1) for name in _VARIABLES}
        cold_start = np.zeros_like(found["on"])
        cold_start[:, self._cools] = found["cold_start"]
        committed_mw = self._output.mw(solution, window, self._units.plant)
        return found | {"cold_start": cold_start, "committed_mw": committed_mw}


def _recent(history: Floats, first: int, steps: int, span: Ints) -> Floats:
    """The sum of what happened before `first` and still lies within the last `span` steps: step × unit."""
    past = history[max(first - int(span.max()), 0) : first][::-1]
    totals = np.vstack([np.zeros(len(span)), np.cumsum(past, axis=0)])
    return np.take_along_axis(totals, np.clip(span - 1 - np.arange(steps)[:, None], 0, len(past)), axis=0)


def _forced(change_mw: Floats, ramp_mw: Floats) -> Floats:
    """How far past its ramp a change in a unit's own range could push it."""
    return np.maximum(change_mw - ramp_mw, 0)
