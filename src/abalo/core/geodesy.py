"""Distances on the GRS 80 ellipsoid (SIRGAS 2000), between points given as longitude and latitude."""

import numpy as np
from numpy.typing import ArrayLike

from abalo.core.records import Array

_RADIUS_KM = 6378.137
_ECCENTRICITY_SQUARED = 0.00669438002290
_MEAN_RADIUS_KM = 6371.0088


def cartesian_km(lon_lat: ArrayLike) -> Array:
    """Earth-centred coordinates of points whose last axis is longitude and latitude in degrees."""
    lon, lat = np.moveaxis(np.radians(np.asarray(lon_lat, dtype=np.float64)), -1, 0)
    normal = _RADIUS_KM / np.sqrt(1 - _ECCENTRICITY_SQUARED * np.sin(lat) ** 2)
    across, up = normal * np.cos(lat), normal * (1 - _ECCENTRICITY_SQUARED) * np.sin(lat)
    return np.stack([across * np.cos(lon), across * np.sin(lon), up], axis=-1)


def arc_km(chord_km: ArrayLike) -> Array:
    """The distance over the surface that a chord spans, to about 10 m in 1,000 km."""
    half_angle = np.arcsin(np.minimum(np.asarray(chord_km, dtype=np.float64) / (2 * _MEAN_RADIUS_KM), 1))
    return np.asarray(2 * _MEAN_RADIUS_KM * half_angle)


def distance_km(first: ArrayLike, second: ArrayLike) -> Array:
    return arc_km(np.linalg.norm(cartesian_km(first) - cartesian_km(second), axis=-1))
