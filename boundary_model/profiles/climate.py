"""The generator's fitted statistics. `bench/fit_weather.py` makes gb_climate.json from published GB data."""

import json
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np

from boundary_model.profiles.fields import WeatherScale

WIND_HEIGHT_M = 100.0
# The normal scores at which speed over the season's mean, and the clear-sky index, are tabulated.
WIND_SCORES = np.linspace(-4, 4, 33)
SKY_SCORES = np.linspace(-3, 3, 13)
# What weather and the calendar leave unexplained is a sum of random series with these lifetimes.
NOISE_HOURS = np.array([1.0, 4.0, 16.0, 64.0, 256.0])


@dataclass(frozen=True)
class Climate:
    """The statistics from which the generator draws weather, demand and prices.

    `*_terms` are coefficients on the columns of the function of that name in response.py.
    `*_noise` are standard deviations, one for each of NOISE_HOURS. `*_points` are the latitudes and
    longitudes over which national wind and sunshine are averaged.
    """

    wind_points: np.ndarray
    wind_season_m_s: np.ndarray
    wind_quantiles: np.ndarray
    wind_scales: tuple[WeatherScale, ...]
    sun_points: np.ndarray
    sky_by_month: np.ndarray
    sky_scales: tuple[WeatherScale, ...]
    sky_wind_correlation: np.ndarray
    temperature_terms: np.ndarray
    temperature_noise: np.ndarray
    temperature_noise_season: np.ndarray
    demand_terms: np.ndarray
    demand_noise: np.ndarray
    markets: tuple[str, ...]
    price_terms: np.ndarray
    price_noise: np.ndarray
    price_noise_correlation: np.ndarray

    @property
    def price_profiles(self) -> list[str]:
        """The name of each market's price in a case collection."""
        return [f"price_{market}" for market in self.markets]


@cache
def gb_climate() -> Climate:
    """The statistics that ship with the package."""
    return climate_from(json.loads(files(__package__).joinpath("gb_climate.json").read_bytes()))


def climate_from(figures: dict) -> Climate:
    """A climate from its figures as JSON holds them."""
    values: dict = {name: np.array(value) for name, value in figures.items()}
    values["markets"] = tuple(figures["markets"])
    for name in ("wind_scales", "sky_scales"):
        values[name] = tuple(WeatherScale(*row) for row in figures[name])
    return Climate(**values)
