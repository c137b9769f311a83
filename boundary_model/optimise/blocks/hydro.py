"""Reservoirs. Water leaves as output, as spill, or as a flood when the reservoir cannot hold it.

    water        water[t] = water[t − 1] + inflow − output − released − flood
    release_min  output + released + dry ≥ min_release
    release_max  output + released ≤ max_release
    closing      Σ kept[band] ≤ water[last]
    cost         VoLL / 10 × (flood + dry) − Σ water value[band] × kept[band]

In the re-dispatch, water is priced in the bids and offers, and `carried_water` bounds each day's last level.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyomo.core import ConcreteModel, RangeSet, Var, quicksum

from boundary_model.optimise.blocks.carried_water import CarriedWater
from boundary_model.optimise.blocks.frame import Layout, Part, Window, constrain
from boundary_model.optimise.blocks.output import output_mw
from boundary_model.optimise.program import Problem, Solution
from boundary_model.system import Floats, System, Trace
from boundary_model.system.parts import Reservoirs

BREACH_VOLLS = 0.1
# Water that is worth nothing is still kept until it has to go.
_SPILL_NUDGE = 2e-2
# At a kink, water is valued by what one MWh more would earn.
_INFLOW_NUDGE_MWH = 1e-5


@dataclass(frozen=True)
class WaterValues:
    """What the water left at the end of each week is worth, in bands from the bottom of the reservoir up."""

    band_mwh: Floats  # reservoir × band
    value: Floats  # week × reservoir × band; the first week's start comes first
    highest: Floats  # by reservoir: the most that a MWh could earn in the years from which it was valued


class Hydro(Part):
    """The market gives `values`. The re-dispatch gives `plan`, the market's trace, and `carried`."""

    def __init__(
        self,
        system: System,
        reservoirs: Reservoirs,
        values: WaterValues | None,
        plan: Mapping[str, Floats] | None,
        carried: CarriedWater | None,
    ) -> None:
        self._system = system
        self._reservoirs = reservoirs
        self._values = values
        self._plan = plan
        self._carried = carried

    def declare(self, model: ConcreteModel, layout: Layout, step_hours: Floats) -> None:
        m, plant = model, self._reservoirs.plant.tolist()
        m.reservoirs = RangeSet(0, len(plant) - 1)
        for name in ("water", "released", "flood", "dry"):
            m.add_component(name, Var(m.steps, m.reservoirs))

        def release(t: int, r: int) -> Any:
            return m.output[t, plant[r]] + m.released[t, r]

        def inflow(t: int, r: int) -> Any:
            return m.water[t, r] - (m.water[t - 1, r] if t else 0) + release(t, r) + m.flood[t, r]

        constrain(m, "water_is", m.steps, m.reservoirs, body=inflow, equal=True)
        constrain(m, "release_min", m.steps, m.reservoirs, body=lambda t, r: -release(t, r) - m.dry[t, r])
        constrain(m, "release_max", m.steps, m.reservoirs, body=release)
        if self._values is not None:
            m.once, m.bands = RangeSet(0, 0), RangeSet(0, self._values.band_mwh.shape[1] - 1)
            m.kept = Var(m.once, m.reservoirs, m.bands)

            def unheld(_: int, r: int) -> Any:
                return quicksum(m.kept[0, r, band] for band in m.bands) - m.water[m.steps.last(), r]

            constrain(m, "closing", m.once, m.reservoirs, body=unheld)

    def fill(self, problem: Problem, window: Window) -> None:
        reservoirs, steps, hours, clock = self._reservoirs, window.steps, window.hours, self._system.clock
        inflow_mwh = reservoirs.inflow_mw[steps] * hours
        most_mwh = inflow_mwh + reservoirs.energy_mwh
        inflow_mwh[0] += window.trace["water"][steps.start - 1] if steps.start else reservoirs.start_mwh
        problem.set_rows("water_is", rhs=inflow_mwh)
        problem.set_rows("release_min", rhs=-reservoirs.min_release_mw * hours)
        problem.set_rows("release_max", rhs=reservoirs.max_release_mw * hours)
        problem.set_columns("water", upper=reservoirs.energy_mwh)
        problem.set_columns("released", upper=most_mwh)

        if self._plan is not None and self._carried is not None:
            for name in ("flood", "dry"):
                problem.set_columns(name, upper=self._plan[name][steps])
            ends = [day.stop - 1 for day in clock.days(problem.steps)]
            columns = problem.columns("water")[ends]
            problem.lower[columns] = self._carried.lowest_mwh[steps][ends]
            problem.upper[columns] = self._carried.highest_mwh[steps][ends]
        elif self._values is not None:
            sooner = np.linspace(2, 1, problem.steps)[:, None]
            problem.set_columns("released", preference=_SPILL_NUDGE * sooner)
            problem.set_rows("water_is", rhs_nudge=_INFLOW_NUDGE_MWH)
            breach_cost = BREACH_VOLLS * self._system.settings.voll
            problem.set_columns("flood", upper=most_mwh, cost=breach_cost)
            problem.set_columns("dry", upper=reservoirs.min_release_mw * hours, cost=breach_cost)
            week = np.interp(steps.stop, [0, clock.steps], [0, len(self._values.value) - 1])
            problem.set_columns("kept", upper=self._values.band_mwh, cost=-self._values.value[round(week)])

    def record(self, solution: Solution, window: Window) -> Trace:
        if self._carried is not None:
            return self._carried.follow(
                window.steps, output_mw(solution, window, self._reservoirs.plant), window.trace
            )
        found = {name: np.maximum(solution.value(name), 0) for name in ("water", "released", "flood", "dry")}
        return found | {"water_value": -solution.dual("water_is")}
