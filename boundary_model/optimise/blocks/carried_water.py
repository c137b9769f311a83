"""Reservoirs in the re-dispatch: each level carries the operator's changes on, to the end of the run."""

import numpy as np

from boundary_model.system import Clock, Floats, PlantState
from boundary_model.system.plant_model import Reservoirs


class CarriedWater:
    """The levels from which the rest of the market's schedule can still be run, and the level between them.

    Below `lowest_mwh`, output that the market has sold would later lack water. Above `highest_mwh`, a later
    inflow would have to pass the maximum release. Both are step × reservoir, at the end of the step.
    """

    def __init__(
        self, reservoirs: Reservoirs, clock: Clock, market_state: PlantState, market_mw: Floats
    ) -> None:
        """`market_mw` is the market's output, step × reservoir."""
        self.market_mw = market_mw
        self._hours = clock.step_hours[:, None]
        self._start_mwh = reservoirs.start_mwh
        self._inflow_mwh = reservoirs.inflow_mw * self._hours
        self._least_release_mwh = reservoirs.min_release_mw * self._hours - market_state["dry"]
        self._most_release_mwh = reservoirs.max_release_mw * self._hours
        most_rise_mwh = self._most_rise_mwh(slice(None), market_mw)
        least_rise_mwh = self._inflow_mwh - self._most_release_mwh - market_state["flood"]

        self.lowest_mwh = np.zeros_like(self._inflow_mwh)
        self.highest_mwh = self.lowest_mwh + reservoirs.energy_mwh
        for step in range(clock.steps - 1, 0, -1):
            self.lowest_mwh[step - 1] = np.maximum(self.lowest_mwh[step] - most_rise_mwh[step], 0)
            highest_mwh = self.highest_mwh[step] - least_rise_mwh[step]
            self.highest_mwh[step - 1] = np.minimum(highest_mwh, reservoirs.energy_mwh)
        # Rounding must not leave the market's own level outside them.
        self.lowest_mwh = np.minimum(self.lowest_mwh, market_state["water"])
        self.highest_mwh = np.maximum(self.highest_mwh, market_state["water"])

    def follow(self, steps: slice, output_mw: Floats, plant_state: PlantState) -> PlantState:
        """The levels and spill that this output leads to. Water is kept until it has to go.

        `plant_state` holds the level before `steps`.
        """
        level_mwh = plant_state["water"][steps.start - 1] if steps.start else self._start_mwh
        opening_mwh = level_mwh
        levels_mwh = np.empty_like(output_mw)
        for step, rise_mwh in enumerate(self._most_rise_mwh(steps, output_mw)):
            level_mwh = np.clip(level_mwh + rise_mwh, 0, self.highest_mwh[steps.start + step])
            levels_mwh[step] = level_mwh
        release_mwh = self._inflow_mwh[steps] - np.diff(levels_mwh, axis=0, prepend=opening_mwh[None])
        flood_mwh = np.maximum(release_mwh - self._most_release_mwh[steps], 0)
        spill_mwh = np.maximum(release_mwh - flood_mwh - output_mw * self._hours[steps], 0)
        return {"water": levels_mwh, "released": spill_mwh, "flood": flood_mwh}

    def _most_rise_mwh(self, steps: slice, output_mw: Floats) -> Floats:
        """How far the level rises in each step, if no water is spilled that need not be."""
        release_mwh = np.maximum(output_mw * self._hours[steps], self._least_release_mwh[steps])
        return self._inflow_mwh[steps] - release_mwh
