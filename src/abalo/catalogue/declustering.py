"""Gardner and Knopoff's (1974) windows, in the fitted form of van Stiphout, Zhuang and Marsan (2012)."""

import numpy as np

from abalo.catalogue.events import DAY, DAY_S, Events
from abalo.core.geodesy import cartesian_km
from abalo.core.groups import Flags, Indices
from abalo.core.kernels import kernel
from abalo.core.records import Array


def windows(magnitude: Array) -> tuple[Array, Array]:
    """In km, and in days."""
    days = np.where(magnitude < 6.5, 10 ** (0.5409 * magnitude - 0.547), 10 ** (0.032 * magnitude + 2.7389))
    return 10 ** (0.1238 * magnitude + 0.983), days


def mainshocks(events: Events) -> Flags:
    """From the largest down, an event removes the smaller ones in its window, before it and after it.

    One with no magnitude, or no known day, neither removes nor is removed.
    """
    rows = np.flatnonzero((events.precision >= DAY) & np.isfinite(events.magnitude))
    rows = rows[np.argsort(events.time_s[rows], kind="stable")]
    days, magnitude = events.time_s[rows] / DAY_S, events.magnitude[rows]
    km, length = windows(magnitude)
    first, last = np.searchsorted(days, days - length), np.searchsorted(days, days + length, "right")
    x, y, z = np.ascontiguousarray(cartesian_km(events.points[rows]).T)
    is_main = np.ones(len(events), bool)
    is_main[rows] = _sweep(np.argsort(-magnitude, kind="stable"), first, last, km, x, y, z)
    return is_main


@kernel
def _sweep(order: Indices, first: Indices, last: Indices, km: Array, x: Array, y: Array, z: Array) -> Flags:
    is_main, is_near = np.zeros(len(order), np.bool_), np.zeros(len(order), np.bool_)
    for one in order:
        if not is_near[one]:
            is_main[one] = True
            near, xs, ys, zs = (
                is_near[first[one] : last[one]],
                x[first[one] :],
                y[first[one] :],
                z[first[one] :],
            )
            x0, y0, z0, reach = x[one], y[one], z[one], km[one] ** 2
            for other in range(len(near)):
                near[other] |= (xs[other] - x0) ** 2 + (ys[other] - y0) ** 2 + (zs[other] - z0) ** 2 <= reach
    return is_main
