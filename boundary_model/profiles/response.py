"""How temperature, demand and foreign prices follow the weather: linear in the terms built here.

`wind` is the national mean of speed over each point's long-run mean speed, so it averages 1.
`sun_w_m2` and `temperature_c` are national means.
"""

import numpy as np
from scipy.signal import lfilter

from boundary_model.profiles.climate import Climate
from boundary_model.profiles.hours import Hours, harmonics
from boundary_model.profiles.weather import NationalWeather

_HEATING_BELOW_C = 14.0
_COOLING_ABOVE_C = 17.0


def lagged(values: np.ndarray, hours: float) -> np.ndarray:
    """An exponentially weighted mean of the past, started from the mean of the first day."""
    keep = np.exp(-1 / hours)
    return lfilter([1 - keep], [1, -keep], values, zi=[keep * values[:24].mean()])[0]


def temperature_terms(hours: Hours, wind: np.ndarray, sun_w_m2: np.ndarray) -> np.ndarray:
    """The regressors of temperature (hour × term).

    The weather's effects turn with the season: still air is cold in winter and warm in summer.
    """
    season = harmonics(hours.year_angle, 1)
    calm = [np.log(lagged(wind, span) + 0.1) for span in (3, 24, 120)]
    sunshine = [lagged(sun_w_m2, span) / 100 for span in (3, 48)]
    drivers = [*calm, *sunshine, *harmonics(hours.day_angle, 2).T[1:]]
    return np.hstack([harmonics(hours.year_angle, 2), *(season * driver[:, None] for driver in drivers)])


def demand_terms(hours: Hours, weather: NationalWeather) -> np.ndarray:
    """The regressors of demand (hour × term), for `by_clock_hour`."""
    heating = _heating(weather.temperature_c)
    return np.column_stack(
        [
            harmonics(hours.year_angle, 2),
            hours.saturday,
            hours.sunday_or_holiday,
            hours.christmas,
            heating,
            heating * (weather.wind - 1),
            np.maximum(lagged(weather.temperature_c, 12) - _COOLING_ABOVE_C, 0),
            lagged(weather.sun_w_m2, 6) / 100,
        ]
    )


def price_terms(hours: Hours, weather: NationalWeather) -> np.ndarray:
    """The regressors of a foreign price (hour × term)."""
    day_off = hours.saturday | hours.sunday_or_holiday
    heating = _heating(weather.temperature_c)
    return np.column_stack(
        [
            np.eye(24)[hours.clock_hour],
            hours.saturday,
            hours.sunday_or_holiday,
            hours.christmas,
            day_off * ((hours.clock_hour >= 5) & (hours.clock_hour < 19)),
            # British weather reaches the Continent some hours later.
            lagged(weather.wind, 6),
            lagged(weather.wind, 48),
            weather.sun_w_m2 / 100,
            day_off * weather.sun_w_m2 / 100,
            heating,
            heating * ((hours.clock_hour >= 6) & (hours.clock_hour < 19)),
        ]
    )


def by_clock_hour(hours: Hours, terms: np.ndarray, coefficients: np.ndarray) -> np.ndarray:
    """A regression's value, where each hour of the clock has its own row of coefficients."""
    return (terms * coefficients[hours.clock_hour]).sum(axis=1)


def expected_demand(climate: Climate, hours: Hours, weather: NationalWeather) -> np.ndarray:
    """GB's demand in this weather, as a multiple of its long-run mean."""
    return by_clock_hour(hours, demand_terms(hours, weather), climate.demand_terms)


def expected_prices(climate: Climate, hours: Hours, weather: NationalWeather) -> np.ndarray:
    """Each market's price in this weather (market × hour), as a multiple of its long-run mean."""
    return climate.price_terms @ price_terms(hours, weather).T


def _heating(temperature_c: np.ndarray) -> np.ndarray:
    """Degrees of heating need. Buildings take about a day to feel a change."""
    return np.maximum(_HEATING_BELOW_C - lagged(temperature_c, 24), 0)
