"""Turbine power curves: output as a fraction of rated power, tabulated at SPEEDS_M_S."""

import numpy as np
from scipy.special import ndtri

STEPS_PER_M_S = 20
SPEEDS_M_S = np.arange(60 * STEPS_PER_M_S + 1) / STEPS_PER_M_S
CUT_OUT_M_S = 25.0

# Swept area in m² per MW, and cut-out in m/s. These are classes of machine, not any maker's product.
GENERIC_TURBINES = {
    "onshore_classic": (2500.0, 25.0),
    "onshore_modern": (3300.0, 25.0),
    "offshore_classic": (2700.0, 25.0),
    "offshore_modern": (2900.0, 30.0),
}

_AIR_KG_M3 = 1.225
# A least-squares fit to 67 makers' curves from the Open Energy Database.
_POWER_COEFFICIENT = 0.48
_IDLE_M_S = 2.3
_KNEE = 5


def generic_curve(swept_area_m2_per_mw: float, cut_out_m_s: float = CUT_OUT_M_S) -> np.ndarray:
    """The power curve of a turbine that is known only by its rotor.

    It is x / (1 + x⁵)^(1/5), where x = ½ × air density × Cp × area × (speed³ − idle speed³) / rated power.
    """
    caught = 0.5 * _AIR_KG_M3 * _POWER_COEFFICIENT * swept_area_m2_per_mw * (SPEEDS_M_S**3 - _IDLE_M_S**3)
    x = np.maximum(caught / 1e6, 0)
    return cut_out(x / (1 + x**_KNEE) ** (1 / _KNEE), cut_out_m_s)


def tabulated_curve(speeds_m_s: np.ndarray, power: np.ndarray) -> np.ndarray:
    """A curve of straight lines between these points, and zero outside. The highest power is the rated."""
    order = np.argsort(speeds_m_s)
    return np.interp(SPEEDS_M_S, speeds_m_s[order], power[order] / power.max(), left=0, right=0)


def cut_out(curve: np.ndarray, cut_out_m_s: float) -> np.ndarray:
    """The curve, with no output above this speed."""
    return np.where(cut_out_m_s < SPEEDS_M_S, 0, curve)


def spread_curve(curve: np.ndarray, speed_spread: float) -> np.ndarray:
    """The mean curve of turbines whose speeds are normal about the square's, with this relative spread."""
    if speed_spread == 0:
        return curve
    factors = 1 + speed_spread * ndtri((np.arange(101) + 0.5) / 101)
    return np.interp(np.outer(factors, SPEEDS_M_S), SPEEDS_M_S, curve, right=0).mean(axis=0)
