"""From weather at a study's sites to the columns of a case collection."""

from collections.abc import Iterable

import numpy as np

from boundary_model.faults import Findings
from boundary_model.profiles.sites import RenewableProfile
from boundary_model.profiles.solar import (
    Panels,
    panel_irradiance,
    solar_load_factor,
    solve_solar_scale_factor,
)
from boundary_model.profiles.weather import Weather
from boundary_model.profiles.wind import solve_scale_factor, wind_load_factor


def fit_scale_factors(
    profiles: Iterable[RenewableProfile], long_run: Weather, findings: Findings
) -> dict[str, float]:
    """The factor that meets each profile's stated load factor in the long run, or 1 if it states none.

    Fitting to the long run, and not to the year in hand, is what keeps a windy year windy.
    """
    factors = {}
    for profile in profiles:
        try:
            factors[profile.name] = _scale_factor(profile, long_run)
        except ValueError as error:
            findings.fault(profile.file, f"'{profile.name}': {error}", profile.row, "load_factor")
    findings.raise_faults()
    return factors


def load_factors(
    profiles: Iterable[RenewableProfile], weather: Weather, scale_factors: dict[str, float]
) -> dict[str, np.ndarray]:
    columns = {}
    for profile in profiles:
        plant, factor = profile.plant, scale_factors[profile.name]
        if isinstance(plant, Panels):
            on_panels = panel_irradiance(weather.irradiance_w_m2[profile.rows], weather.hours, plant)
            columns[profile.name] = solar_load_factor(on_panels, plant, factor)
        else:
            speed_m_s = weather.speed_m_s[profile.rows]
            columns[profile.name] = wind_load_factor(speed_m_s, weather.height_m, plant, factor)
    return columns


def _scale_factor(profile: RenewableProfile, weather: Weather) -> float:
    plant = profile.plant
    if profile.load_factor is None:
        return 1.0
    if isinstance(plant, Panels):
        on_panels = panel_irradiance(weather.irradiance_w_m2[profile.rows], weather.hours, plant)
        return solve_solar_scale_factor(on_panels, plant, profile.load_factor)
    return solve_scale_factor(weather.speed_m_s[profile.rows], weather.height_m, plant, profile.load_factor)
