"""Wind speed to load factor."""

from dataclasses import dataclass

import numpy as np

from boundary_model.compiled import kernel
from boundary_model.profiles.power_curves import STEPS_PER_M_S


@dataclass(frozen=True)
class WindFarms:
    """The grid squares behind one profile. Each array has a row for each square."""

    capacity_mw: np.ndarray
    hub_height_m: np.ndarray
    shear: np.ndarray
    scale_factor: np.ndarray
    availability: np.ndarray
    curves: np.ndarray


def wind_load_factor(
    speed_m_s: np.ndarray, height_m: float | np.ndarray, farms: WindFarms, scale_factor: float = 1.0
) -> np.ndarray:
    """Hourly load factor from speeds (square × hour) measured at `height_m`.

    Each square gives availability × curve(speed × (hub height / height) ^ shear × scale factors), and the
    squares are weighted by capacity.
    """
    speed_m_s = np.ascontiguousarray(speed_m_s, dtype=np.float64)
    if speed_m_s.ndim != 2 or not len(speed_m_s) == len(farms.curves) == len(farms.capacity_mw):
        raise ValueError("wind speeds and power curves each need one row for each square")
    multiplier = (farms.hub_height_m / height_m) ** farms.shear * farms.scale_factor * scale_factor
    weight = farms.availability * farms.capacity_mw / farms.capacity_mw.sum()
    return _weighted_output(speed_m_s, multiplier * STEPS_PER_M_S, farms.curves, weight)


@kernel
def _weighted_output(
    speed: np.ndarray, steps_per_speed: np.ndarray, curves: np.ndarray, weight: np.ndarray
) -> np.ndarray:
    """The weighted sum over squares of each one's power curve, interpolated at its speeds."""
    squares, hours = speed.shape
    last = curves.shape[1] - 1
    output = np.zeros(hours)
    for square in range(squares):
        curve = curves[square]
        steps = steps_per_speed[square]
        share = weight[square]
        for hour in range(hours):
            position = speed[square, hour] * steps
            if 0 <= position < last:
                step = int(position)
                output[hour] += share * (curve[step] + (position - step) * (curve[step + 1] - curve[step]))
            elif not position >= last:  # a blank or negative speed must not pass for a calm
                output[hour] = np.nan
    return output
