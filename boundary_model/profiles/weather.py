"""Weather at a study's sites, whether drawn or measured."""

from dataclasses import dataclass

import numpy as np

from boundary_model.profiles.hours import Hours


@dataclass(frozen=True)
class Weather:
    """Wind speed at `height_m` (wind site × hour), and irradiance on level ground (solar site × hour)."""

    hours: Hours
    speed_m_s: np.ndarray
    height_m: float
    irradiance_w_m2: np.ndarray


@dataclass(frozen=True)
class NationalWeather:
    """GB's means in each hour. `wind` is speed over its long-run mean."""

    wind: np.ndarray
    sun_w_m2: np.ndarray
    temperature_c: np.ndarray
