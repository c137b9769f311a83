"""Limits on a day's energy: take-or-pay, demand response and shifted demand.

    day_most    Σ output over the day and the group ≤ most
    day_least   Σ (output + excused) over the day and the group ≥ least
    penalty     3 × VoLL × excused

`excused` is the part of the minimum that is unmet. It keeps a window feasible where other rules stop a unit,
and nobody pays its penalty. In the re-dispatch, the minimum is lowered by what the market left unmet.
"""

from typing import Any

import numpy as np

from boundary_model.optimise import pyo
from boundary_model.optimise.blocks.base import Block, Window, WindowStructure, constrain
from boundary_model.optimise.program import Problem, Solution
from boundary_model.system import Floats, PlantState, System
from boundary_model.system.plant_model import DailyEnergy

_PENALTY_VOLLS = 3
_MOST_UNMET_MWH = 1e7


class DailyLimits(Block):
    """The block that holds each group of plants between its least and most energy in a day."""

    def __init__(self, system: System, limits: DailyEnergy, market_state: PlantState | None) -> None:
        self._limits = limits
        self._clock = system.clock
        self._penalty = _PENALTY_VOLLS * system.settings.voll
        self._day_steps = system.clock.steps_in(24)
        none = np.zeros((system.clock.steps, len(limits.groups)))
        self._unmet_mwh = none if market_state is None else market_state["unmet_mwh"]
        unmet_mw = self._unmet_mwh / system.clock.step_hours[:, None]
        self._least_mwh = limits.least_mwh - system.clock.daily_energy(unmet_mw)

    @property
    def memory_steps(self) -> None:
        return None

    def declare(self, model: pyo.Model, structure: WindowStructure, step_hours: Floats) -> None:
        days = [range(day.start, day.stop) for day in self._clock.days(len(step_hours))]
        model.days = pyo.RangeSet(0, len(days) - 1)
        model.groups = pyo.RangeSet(0, len(self._limits.groups) - 1)
        model.excused = pyo.Var(model.steps, model.groups)

        def energy(d: int, g: int) -> Any:
            return pyo.quicksum(model.output[t, p] for t in days[d] for p in self._limits.groups[g])

        def short(d: int, g: int) -> Any:
            return -energy(d, g) - pyo.quicksum(model.excused[t, g] for t in days[d])

        constrain(model, "day_most", model.days, model.groups, body=energy)
        constrain(model, "day_least", model.days, model.groups, body=short)

    def fill(self, problem: Problem, window: Window) -> None:
        days = slice(window.steps.start // self._day_steps, -(-window.steps.stop // self._day_steps))
        most_mwh, least_mwh = self._limits.most_mwh[days].copy(), self._least_mwh[days].copy()
        if window.steps.stop % self._day_steps and window.steps.stop < self._clock.steps:
            most_mwh[-1], least_mwh[-1] = np.inf, -np.inf  # the look-ahead ends within this day
        problem.set_rows("day_most", rhs=most_mwh)
        problem.set_rows("day_least", rhs=-least_mwh)
        problem.set_columns("excused", upper=_MOST_UNMET_MWH, cost=self._penalty, is_penalty=True)

    def record(self, solution: Solution, window: Window) -> PlantState:
        worth = solution.dual("day_least") - solution.dual("day_most")
        return {
            "energy_value": np.repeat(worth, self._day_steps, axis=0)[: solution.problem.steps],
            "unmet_mwh": self._unmet_mwh[window.steps] + np.maximum(solution.value("excused"), 0),
        }
