"""Positions on the British National Grid, in metres."""

import numpy as np
from numpy.typing import ArrayLike

from boundary_model.system import Floats

# The semi-axes of the Airy 1830 ellipsoid.
_AXIS_M = 6_377_563.396
_POLAR_M = 6_356_256.909
_SCALE = 0.9996012717
_ORIGIN_DEGREES = (49.0, -2.0)  # latitude and longitude
_ORIGIN_M = (400_000.0, -100_000.0)  # easting and northing


def grid_position(latitude: ArrayLike, longitude: ArrayLike) -> tuple[Floats, Floats]:
    """Easting and northing. The shift between datums, under 150 m, is too small to matter to a zone."""
    east, north = _mercator(np.radians(latitude), np.radians(np.subtract(longitude, _ORIGIN_DEGREES[1])))
    _, origin = _mercator(np.radians([_ORIGIN_DEGREES[0]]), np.zeros(1))
    return east + _ORIGIN_M[0], north - origin[0] + _ORIGIN_M[1]


def _mercator(latitude: Floats, longitude: Floats) -> tuple[Floats, Floats]:
    """The transverse Mercator projection, by Krüger's series."""
    n = (_AXIS_M - _POLAR_M) / (_AXIS_M + _POLAR_M)
    eccentricity = 2 * np.sqrt(n) / (1 + n)
    t = np.sinh(np.arctanh(np.sin(latitude)) - eccentricity * np.arctanh(eccentricity * np.sin(latitude)))
    z = np.arctan2(t, np.cos(longitude)) + 1j * np.arctanh(np.sin(longitude) / np.hypot(1, t))
    terms = (n / 2 - 2 * n**2 / 3 + 5 * n**3 / 16, 13 * n**2 / 48 - 3 * n**3 / 5, 61 * n**3 / 240)
    z = z + sum(term * np.sin(2 * order * z) for order, term in enumerate(terms, 1))
    radius_m = _SCALE * _AXIS_M / (1 + n) * (1 + n**2 / 4)
    return radius_m * z.imag, radius_m * z.real
