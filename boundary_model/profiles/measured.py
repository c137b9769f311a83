"""Measured weather at a study's sites, and the foreign prices that it implies."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta

import numpy as np
import polars as pl

from boundary_model.faults import Findings, refusal
from boundary_model.profiles.climate import gb_climate
from boundary_model.profiles.hours import Hours, hour_range, hours_at
from boundary_model.profiles.interpolation import distances_km, irradiance_at, weights
from boundary_model.profiles.response import expected_prices
from boundary_model.profiles.sites import Sites
from boundary_model.profiles.solar import Panels
from boundary_model.profiles.weather import NationalWeather, Weather
from boundary_model.profiles.weather_files import Measurements, Series

_HOUR = timedelta(hours=1)
_YEAR_HOURS = 8766
# Wind this far apart has a correlation of about 0.3.
_TOO_FAR_KM = 650


def choose_hours(
    found: Measurements, first_day: date | None, last_day: date | None, findings: Findings
) -> tuple[Hours, Hours]:
    """The hours asked for, and the long run: as many whole years as every file covers."""
    every = [*found.speed, *found.irradiance, *found.temperature]
    latest_start = max(every, key=lambda series: series.time[0])
    earliest_end = min(every, key=lambda series: series.time[-1])
    shared = latest_start.time.filter(latest_start.time <= earliest_end.time[-1])
    if shared.is_empty():
        raise refusal(latest_start.file, f"it starts after {earliest_end.file} ends")

    period = shared
    if first_day or last_day:
        first = first_day or min(shared[0].date(), last_day or date.max)
        period = hour_range(first, last_day or max(shared[-1].date(), first))
        period = period if first_day else period.filter(period >= min(shared[0], period[-1]))
        period = period if last_day else period.filter(period <= max(shared[-1], period[0]))
    for series in every:
        if series.time[0] > period[0] or series.time[-1] < period[-1]:
            findings.fault(series.file, f"it covers {span(series.time)}, not all of {span(period)}")
        elif len(series.time) > len(shared):
            findings.note(series.file.parent, f"the files' dates differ; all cover {span(shared)}")
    findings.raise_faults()

    # A part of a year would tilt the long run towards its season.
    years = (len(shared) + 24) // _YEAR_HOURS
    long_run = shared.filter(shared < shared[:1].dt.offset_by(f"{years}y")[0]) if years else shared
    return hours_at(period), hours_at(long_run)


def span(time: pl.Series) -> str:
    """The first and last of some hours, for a message."""
    return f"{time[0]:%Y-%m-%d %H:%M} to {time[-1]:%Y-%m-%d %H:%M} UTC"


def covered_sites(sites: Sites, found: Measurements, findings: Findings) -> Sites:
    """The profiles for which the files have weather, having checked that it is near enough.

    Foreign sites take the nearest points however far they are, with a note.
    """
    profiles = []
    abroad: dict[str, float] = {}
    furthest: dict[str, float] = {}
    for profile in sites.profiles:
        solar = isinstance(profile.plant, Panels)
        group, places = (found.irradiance, sites.sun_places) if solar else (found.speed, sites.wind_places)
        if not group:
            quantity = "irradiance" if solar else "wind speeds"
            findings.note(profile.file, f"no file has {quantity}, so these profiles are left out")
            continue
        distance_km = distances_km(places[profile.rows], _places(group)).min(axis=1).max()
        if profile.market:
            abroad[profile.market] = max(distance_km, abroad.get(profile.market, 0))
        else:
            furthest[profile.file] = max(distance_km, furthest.get(profile.file, 0))
        if distance_km > _TOO_FAR_KM and not profile.market:
            message = f"'{profile.name}' has a site {distance_km:,.0f} km from the nearest weather point"
            findings.fault(profile.file, f"{message}; check both sets of coordinates", profile.row)
        profiles.append(profile)
    for file, distance_km in furthest.items():
        findings.note(file, f"sites are up to {distance_km:,.0f} km from the nearest weather point")
    if abroad:
        distances = ", ".join(f"{market} {km:,.0f}" for market, km in sorted(abroad.items()))
        findings.note(
            "foreign sites",
            f"km from the nearest weather point, at most: {distances}. Beyond a few hundred, a market "
            "follows that point's weather far more closely than it does in life; add points there",
        )
    if not profiles:
        findings.fault(sites.profiles[0].file, "the weather files have nothing that these sites need")
    findings.raise_faults()
    return Sites(tuple(profiles), sites.wind_places, sites.sun_places)


def weather_at(wind_places: np.ndarray, sun_places: np.ndarray, found: Measurements, hours: Hours) -> Weather:
    """The measurements of these hours, interpolated to places (rows of latitude and longitude)."""
    speed = irradiance = np.empty((0, len(hours)))
    if found.speed:
        speed = weights(wind_places, _places(found.speed)) @ _values(found.speed, hours)
    if found.irradiance:
        irradiance = irradiance_at(
            sun_places, _places(found.irradiance), _values(found.irradiance, hours), hours
        )
    return Weather(hours, speed, found.height_m, irradiance)


def run_up(found: Measurements, period: Hours, days: int) -> Hours:
    """The period, after as many of the days before it as the files have."""
    start = max(series.time[0] for series in (*found.speed, *found.irradiance, *found.temperature))
    start = max(start, period.time[0] - days * 24 * _HOUR)
    return hours_at(pl.datetime_range(start, period.time[-1], "1h", eager=True))


def national_weather(found: Measurements, hours: Hours, long_run: Hours) -> NationalWeather:
    """GB's means over the points that the generator was fitted on, so that its responses apply."""
    climate = gb_climate()
    weather = weather_at(climate.wind_points, climate.sun_points, found, hours)
    mean_m_s = _values(found.speed, long_run).mean(axis=1)
    usual_m_s = weights(climate.wind_points, _places(found.speed)) @ mean_m_s
    wind = (weather.speed_m_s / np.maximum(usual_m_s, 0.1)[:, None]).mean(axis=0)
    temperature = weights(climate.sun_points, _places(found.temperature)) @ _values(found.temperature, hours)
    return NationalWeather(wind, weather.irradiance_w_m2.mean(axis=0), temperature.mean(axis=0))


def modelled_prices(found: Measurements, period: Hours, long_run: Hours) -> dict[str, np.ndarray]:
    """What the fitted model expects of each market in this wind, sunshine and temperature."""
    climate = gb_climate()
    hours = run_up(found, period, 14)  # the model remembers the last few days
    prices = expected_prices(climate, hours, national_weather(found, hours, long_run))
    return dict(zip(climate.price_profiles, prices[:, -len(period) :], strict=True))


def _places(group: Sequence[Series]) -> np.ndarray:
    return np.array([series.place for series in group])


def _values(group: Sequence[Series], hours: Hours) -> np.ndarray:
    """The readings of these hours (point × hour)."""
    start: datetime = hours.time[0]
    return np.array([series.values[(start - series.time[0]) // _HOUR :][: len(hours)] for series in group])
