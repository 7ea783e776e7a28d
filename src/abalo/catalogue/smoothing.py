"""Frankel's (1995) smoothed seismicity: each epicentre is spread as exp(−d²/c²)."""

import numpy as np

from abalo.core.notes import InputError
from abalo.core.records import Array

_KM_A_DEGREE, _REACH, MOST_CELLS = 111.195, 3, 1_000_000


def smoothed(points: Array, distance_km: float, step_deg: float) -> tuple[Array, Array]:
    """The middles of the cells that the events reach, and each one's share of them all."""
    from scipy.ndimage import gaussian_filter1d

    reach_deg = _REACH * distance_km / _KM_A_DEGREE
    margin = reach_deg / np.array([np.cos(np.radians(min(np.abs(points[:, 1]).max() + reach_deg, 80))), 1])
    low, high = (
        np.floor((points.min(axis=0) - margin) / step_deg),
        np.ceil((points.max(axis=0) + margin) / step_deg),
    )
    if np.prod(high - low) > MOST_CELLS:
        raise InputError("grid-too-large", most=MOST_CELLS)
    edges = [step_deg * np.arange(start, end + 1) for start, end in zip(low, high, strict=True)]
    lon, lat = (one[:-1] + step_deg / 2 for one in edges)
    counts, cells = np.histogramdd(points, edges)[0], distance_km / 2**0.5 / _KM_A_DEGREE / step_deg
    options = {"mode": "constant", "truncate": _REACH * 2**0.5}
    for row in np.flatnonzero(counts.any(axis=0)):
        counts[:, row] = gaussian_filter1d(
            counts[:, row], cells / np.cos(np.radians(min(abs(lat[row]), 80))), **options
        )
    counts = gaussian_filter1d(counts, cells, axis=1, **options)
    # The corners of the square kernel lie beyond its reach.
    east, north = np.nonzero(counts > np.exp(-(_REACH**2)) / max(2 * np.pi * cells**2, 1))
    return np.column_stack([lon[east], lat[north]]).round(6), counts[east, north] / counts[east, north].sum()
