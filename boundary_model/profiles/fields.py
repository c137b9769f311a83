"""Random fields with unit variance, correlated across distance and time.

A field is a sum of plane waves whose complex amplitudes wander at random. The draws belong to the waves
and not to the places, so the weather at one place does not depend on which others are asked for.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from boundary_model.compiled import kernel

EARTH_RADIUS_KM = 6371.0
_WAVES = 32


class WeatherScale(NamedTuple):
    """One size of weather system: its share of the variance, its size, lifetime and eastward drift."""

    share: float
    length_km: float
    hours: float
    drift_km_h: float


def draw_field(
    random: np.random.Generator,
    scales: Sequence[WeatherScale],
    latitude: np.ndarray,
    longitude: np.ndarray,
    hours: int,
) -> np.ndarray:
    """Standard normal values (place × hour)."""
    waves, share, persistence, turn = _waves(scales)
    phase = _map_km(latitude, longitude) @ waves.T
    amplitude = _wander(_shocks(random, len(waves), hours), persistence, np.exp(-1j * turn))
    pattern = np.hstack([np.cos(phase), -np.sin(phase)]) * np.sqrt(np.tile(share, 2))
    return pattern @ amplitude


def draw_series(random: np.random.Generator, lifetimes_hours: np.ndarray, hours: int) -> np.ndarray:
    """Independent standard normal series (series × hour), one for each lifetime."""
    count = len(lifetimes_hours)
    still = np.ones(count, dtype=np.complex128)
    return _wander(_shocks(random, count, hours), np.exp(-1 / lifetimes_hours), still)[:count]


def field_correlation(
    scales: Sequence[WeatherScale], latitude: np.ndarray, longitude: np.ndarray, lag_hours: int
) -> np.ndarray:
    """The exact correlation of each place (row) with each place `lag_hours` later (column)."""
    waves, share, persistence, turn = _waves(scales)
    pattern = np.exp(1j * _map_km(latitude, longitude) @ waves.T)
    weight = share * autocorrelation(persistence, lag_hours) * np.exp(-1j * turn * lag_hours)
    return (pattern.conj() * weight @ pattern.T).real


def autocorrelation(persistence: np.ndarray, lag_hours: int | np.ndarray) -> np.ndarray:
    """The autocorrelation of white noise passed twice through x[t] = persistence × x[t − 1] + u[t]."""
    return persistence**lag_hours * (1 + lag_hours * (1 - persistence**2) / (1 + persistence**2))


def _waves(scales: Sequence[WeatherScale]) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Wave vectors spread evenly through a normal distribution, so correlation is exp(−d² / 2 length²)."""
    rank = np.arange(_WAVES * len(scales))
    share, length_km, hours, drift_km_h = np.repeat(np.array(scales, dtype=np.float64), _WAVES, axis=0).T
    radius = np.sqrt(-2 * np.log((rank % _WAVES + 0.5) / _WAVES)) / length_km
    # A wave and its opposite are one wave, so the golden angle divides a half turn.
    angle = rank * np.pi * (np.sqrt(5) - 1) / 2
    waves = np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])
    return waves, share / share.sum(), np.exp(-1 / hours), waves[:, 0] * drift_km_h


def _map_km(latitude: np.ndarray, longitude: np.ndarray) -> np.ndarray:
    """East and north on a sinusoidal map, which is nearly true to distance across north-west Europe."""
    north = np.radians(latitude)
    return EARTH_RADIUS_KM * np.column_stack([np.radians(longitude) * np.cos(north), north])


def _shocks(random: np.random.Generator, count: int, hours: int) -> np.ndarray:
    """Complex normal draws (hour × wave). Two extra hours set the starting state."""
    return random.standard_normal((hours + 2, 2 * count)).view(np.complex128)


@kernel
def _wander(shocks: np.ndarray, persistence: np.ndarray, rotation: np.ndarray) -> np.ndarray:
    """Twice-filtered shocks, as rows of real parts and then rows of imaginary parts, each of variance 1."""
    hours = shocks.shape[0] - 2
    count = shocks.shape[1]
    rest = 1 - persistence**2
    unit = np.sqrt(rest**3 / (1 + persistence**2))
    pole = persistence * rotation
    # Start from the filters' joint long-run distribution, so that New Year is as variable as any other day.
    once = shocks[0] / np.sqrt(rest)
    twice = (shocks[0] + persistence * shocks[1]) / rest**1.5
    output = np.empty((hours, 2 * count))
    for hour in range(hours):
        for wave in range(count):
            once[wave] = pole[wave] * once[wave] + shocks[hour + 2, wave]
            twice[wave] = pole[wave] * twice[wave] + once[wave]
            output[hour, wave] = twice[wave].real * unit[wave]
            output[hour, count + wave] = twice[wave].imag * unit[wave]
    return output.T
