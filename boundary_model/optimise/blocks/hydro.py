"""Reservoirs. Water leaves as output, as spill, or as a flood when the reservoir cannot hold it.

    water        water[t] = water[t − 1] + inflow − output − released − flood
    release_min  output + released + dry ≥ min_release
    release_max  output + released ≤ max_release
    closing      Σ kept[band] ≤ water[last]
    cost         VoLL / 10 × (flood + dry) − Σ water value[band] × kept[band]

In the re-dispatch, water is priced in the bids and offers, and `carried_water` bounds each day's last level.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from boundary_model.optimise import pyo
from boundary_model.optimise.blocks.base import Block, Window, WindowStructure, constrain
from boundary_model.optimise.blocks.carried_water import CarriedWater
from boundary_model.optimise.blocks.output import Output
from boundary_model.optimise.program import Problem, Solution
from boundary_model.system import Floats, PlantState, System
from boundary_model.system.plant_model import Reservoirs

BREACH_VOLLS = 0.1
# Water that is worth nothing is still kept until it has to go.
_SPILL_PREFERENCE = 2e-2
# At a kink, water is valued by what one MWh more would earn.
_INFLOW_PERTURBATION_MWH = 1e-5


@dataclass(frozen=True)
class WaterValues:
    """What the water left at the end of each week is worth, in bands from the bottom of the reservoir up."""

    band_mwh: Floats  # reservoir × band
    value: Floats  # week × reservoir × band; the first week's start comes first
    highest: Floats  # by reservoir: the most that a MWh could earn in the years from which it was valued


@dataclass(frozen=True)
class Hydro(Block):
    """The block that holds each reservoir to its water balance and its limits on release."""

    system: System
    reservoirs: Reservoirs
    output: Output
    values: WaterValues | None  # in the market
    market_state: PlantState | None  # in the re-dispatch
    carried: CarriedWater | None  # in the re-dispatch

    def declare(self, m: pyo.Model, structure: WindowStructure, step_hours: Floats) -> None:
        plant = self.reservoirs.plant.tolist()
        m.reservoirs = pyo.RangeSet(0, len(plant) - 1)
        for name in ("water", "released", "flood", "dry"):
            m.add_component(name, pyo.Var(m.steps, m.reservoirs))

        def release(t: int, r: int) -> Any:
            return m.output[t, plant[r]] + m.released[t, r]

        def inflow(t: int, r: int) -> Any:
            return m.water[t, r] - (m.water[t - 1, r] if t else 0) + release(t, r) + m.flood[t, r]

        constrain(m, "water_is", m.steps, m.reservoirs, body=inflow, equal=True)
        constrain(m, "release_min", m.steps, m.reservoirs, body=lambda t, r: -release(t, r) - m.dry[t, r])
        constrain(m, "release_max", m.steps, m.reservoirs, body=release)
        if self.values is not None:
            m.once = pyo.RangeSet(0, 0)
            m.bands = pyo.RangeSet(0, self.values.band_mwh.shape[1] - 1)
            m.kept = pyo.Var(m.once, m.reservoirs, m.bands)

            def unheld(_: int, r: int) -> Any:
                return pyo.quicksum(m.kept[0, r, band] for band in m.bands) - m.water[m.steps.last(), r]

            constrain(m, "closing", m.once, m.reservoirs, body=unheld)

    def fill(self, problem: Problem, window: Window) -> None:
        reservoirs = self.reservoirs
        steps = window.steps
        inflow_mwh = reservoirs.inflow_mw[steps] * window.hours
        most_mwh = inflow_mwh + reservoirs.energy_mwh
        inflow_mwh[0] += window.plant_state["water"][steps.start - 1] if steps.start else reservoirs.start_mwh
        problem.set_rows("water_is", rhs=inflow_mwh)
        problem.set_rows("release_min", rhs=-reservoirs.min_release_mw * window.hours)
        problem.set_rows("release_max", rhs=reservoirs.max_release_mw * window.hours)
        problem.set_columns("water", upper=reservoirs.energy_mwh)
        problem.set_columns("released", upper=most_mwh)

        if self.market_state is not None and self.carried is not None:
            for name in ("flood", "dry"):
                problem.set_columns(name, upper=self.market_state[name][steps])
            ends = [day.stop - 1 for day in self.system.clock.days(problem.steps)]
            columns = problem.columns("water")[ends]
            problem.lower[columns] = self.carried.lowest_mwh[steps][ends]
            problem.upper[columns] = self.carried.highest_mwh[steps][ends]
        elif self.values is not None:
            sooner = np.linspace(2, 1, problem.steps)[:, None]
            problem.set_columns("released", preference=_SPILL_PREFERENCE * sooner)
            problem.set_rows("water_is", rhs_perturbation=_INFLOW_PERTURBATION_MWH)
            breach_cost = BREACH_VOLLS * self.system.settings.voll
            problem.set_columns("flood", upper=most_mwh, cost=breach_cost)
            problem.set_columns("dry", upper=reservoirs.min_release_mw * window.hours, cost=breach_cost)
            week = np.interp(steps.stop, [0, self.system.clock.steps], [0, len(self.values.value) - 1])
            problem.set_columns("kept", upper=self.values.band_mwh, cost=-self.values.value[round(week)])

    def record(self, solution: Solution, window: Window) -> PlantState:
        if self.carried is not None:
            turbine_mw = self.output.mw(solution, window, self.reservoirs.plant)
            return self.carried.follow(window.steps, turbine_mw, window.plant_state)
        found = {name: np.maximum(solution.value(name), 0) for name in ("water", "released", "flood", "dry")}
        return found | {"water_value": -solution.dual("water_is")}
