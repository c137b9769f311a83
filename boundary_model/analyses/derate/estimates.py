"""Means over samples, with their standard errors."""

from dataclasses import dataclass

import numpy as np

from boundary_model.system import Floats

# With fewer samples than this that have a stress hour, their spread says little about the error.
FEWEST_SAMPLES = 30


@dataclass(frozen=True)
class Estimator:
    """Values are weather year × draw. The last `drawn_years` are themselves drawn, and the rest are given."""

    drawn_years: int

    def error(self, values: Floats) -> float:
        """How far the mean would move under another seed."""
        years, draws = values.shape
        drawn = self.drawn_years if self.drawn_years > 1 else 0
        variance = values[: years - drawn].var(axis=1, ddof=1).sum() / draws
        if drawn:
            variance += drawn * values[-drawn:].mean(axis=1).var(ddof=1)
        return float(np.sqrt(variance) / years)

    def mean(self, values: Floats) -> tuple[float, float]:
        return float(values.mean()), self.error(values)

    def factor(
        self, delivered_mwh: Floats, stress_hours: Floats, capacity_mw: float
    ) -> tuple[float | None, float | None]:
        """The mean MW in stress hours over capacity, and its error. Neither exists without a stress hour."""
        samples = np.count_nonzero(stress_hours)
        if not samples or not capacity_mw:
            return None, None
        full_mwh = stress_hours * capacity_mw
        factor = float(delivered_mwh.sum() / full_mwh.sum())
        error = self.error(delivered_mwh - factor * full_mwh) / float(full_mwh.mean())
        if samples < FEWEST_SAMPLES:
            # A few samples may all agree by luck. Agresti and Coull's error for a proportion allows for that.
            middle = (factor * samples + 2) / (samples + 4)
            error = max(error, float(np.sqrt(middle * (1 - middle) / (samples + 4))))
        return min(max(factor, 0.0), 1.0), error
