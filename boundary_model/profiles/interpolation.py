"""Carrying measured weather from its points to other places."""

import numpy as np

from boundary_model.profiles.fields import EARTH_RADIUS_KM
from boundary_model.profiles.hours import Hours
from boundary_model.profiles.solar import clear_sky_w_m2

_NEIGHBOURS = 4
# Added to clear-sky irradiance, so that the ratio of two places' stays tame at dawn and dusk.
_TWILIGHT_W_M2 = 20.0


def distances_km(places: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Great-circle distances (place × point) between rows of latitude and longitude."""
    lat, lon = np.radians(places).T[:, :, None]
    point_lat, point_lon = np.radians(points).T[:, None, :]
    across = np.cos(lat) * np.cos(point_lat) * np.sin((lon - point_lon) / 2) ** 2
    haversine = np.sin((lat - point_lat) / 2) ** 2 + across
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


def weights(places: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Shares (place × point) by inverse squared distance among the nearest four."""
    distance = distances_km(places, points)
    furthest = np.sort(distance, axis=1)[:, min(_NEIGHBOURS, len(points)) - 1, None]
    closeness = np.where(distance <= furthest, 1 / np.maximum(distance, 1e-6) ** 2, 0)
    return closeness / closeness.sum(axis=1, keepdims=True)


def irradiance_at(
    places: np.ndarray, points: np.ndarray, irradiance_w_m2: np.ndarray, hours: Hours
) -> np.ndarray:
    """Irradiance at places (place × hour). Each gets its nearest points' cloud, under its own sun."""
    clear_at_points = clear_sky_w_m2(hours, points[:, 0], points[:, 1]) + _TWILIGHT_W_M2
    clear_at_places = clear_sky_w_m2(hours, places[:, 0], places[:, 1]) + _TWILIGHT_W_M2
    return weights(places, points) @ (irradiance_w_m2 / clear_at_points) * clear_at_places
