"""From weather at a study's sites to the columns of a case collection."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import polars as pl

from boundary_model.faults import Findings
from boundary_model.profiles.hours import Hours
from boundary_model.profiles.sites import RenewableProfile, Sites
from boundary_model.profiles.solar import (
    Panels,
    panel_irradiance,
    solar_load_factor,
    solve_solar_scale_factor,
)
from boundary_model.profiles.weather import Weather
from boundary_model.profiles.wind import solve_scale_factor, wind_load_factor


@dataclass(frozen=True)
class Profiles:
    """The hourly profiles of one case collection, as `synthetic_profiles` and `weather_profiles` make them.

    Attributes:
        hourly: `time`, the start of each hour in UTC, and a column for each profile.
        summary: A row for each `profile`, with its `mean` and `maximum`. Wind and solar also have the
            `long_run_load_factor` that was asked for, and the `scale_factor` that meets it.
        notes: How the input was understood. They are logged too.
        foreign: The columns of `hourly` that hold foreign markets' wind, solar, demand and inflow.
    """

    hourly: pl.DataFrame
    summary: pl.DataFrame
    notes: tuple[str, ...]
    foreign: tuple[str, ...] = ()


def gathered(
    hours: Hours,
    columns: dict[str, np.ndarray],
    abroad: dict[str, np.ndarray],
    sites: Sites,
    scale_factors: dict[str, float],
    decimals: int,
    findings: Findings,
) -> Profiles:
    """The columns and the neighbours' demand and inflow (`abroad`), rounded and with their summary."""
    stated = {profile.name: profile.load_factor for profile in sites.profiles}
    # Demand and prices each stand for a whole country, so a coarse step in them would show in results.
    # Adding zero turns a rounded −0.0 into 0.0.
    columns = {
        name: values.round(decimals if name in stated else decimals + 2) + 0.0
        for name, values in (columns | abroad).items()
    }
    summary = {
        "profile": list(columns),
        "mean": [values.mean() for values in columns.values()],
        "maximum": [values.max() for values in columns.values()],
        "long_run_load_factor": pl.Series([stated.get(name) for name in columns], dtype=pl.Float64),
        "scale_factor": pl.Series([scale_factors.get(name) for name in columns], dtype=pl.Float64),
    }
    foreign = (*(profile.name for profile in sites.profiles if profile.market), *abroad)
    hourly = pl.DataFrame({"time": hours.time, **columns})
    return Profiles(hourly, pl.DataFrame(summary), tuple(findings.notes), foreign)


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
    """Each profile's hourly load factor in this weather."""
    columns = {}
    for profile in profiles:
        plant = profile.plant
        factor = scale_factors[profile.name]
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
