"""The same earthquake, listed twice."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from abalo.catalogue.events import DAY, DAY_S, MINUTE, SECOND, Events
from abalo.core.geodesy import distance_km
from abalo.core.groups import Flags, Indices

# By how well the time is known: the most that two reports differ in seconds. A bare year or month must be equal.
_WINDOWS_S = np.array([1, 1, DAY_S, 7200, 120, 30])
# The most that they differ in km and in magnitude, where both times are known to the minute, and where not.
_TIMED, _UNTIMED = (100.0, 1.0), (50.0, 0.35)
_BLOCK, _SURE_GAP = 1000, 0.5


def duplicates(events: Events) -> Flags:
    """An event that an earlier file has too, or that its own file repeats to the second."""
    found = np.ones(len(events), bool)
    keys = np.nan_to_num([events.file, events.time_s, events.lon, events.lat, events.magnitude], nan=-99)
    found[np.unique(keys.T, axis=0, return_index=True)[1]] = False
    found &= events.precision == SECOND
    for file in np.unique(events.file)[1:]:
        earlier, later = (np.flatnonzero(rows & ~found) for rows in (events.file < file, events.file == file))
        taken = set[int]()
        for gap, one, other in sorted(_pairs(events, later, earlier)):
            # A file may itself list an event twice, from two agencies, a moment apart.
            if not found[one] and (
                other not in taken or (gap < _SURE_GAP and events.precision[one] == SECOND)
            ):
                found[one] = True
                taken.add(other)
    return found


def lookalikes(events: Events) -> Flags:
    """An event near one of an earlier file and within a day of it, as when they disagree on the time zone."""
    found = np.zeros(len(events), bool)
    for file in np.unique(events.file)[1:]:
        earlier, later = np.flatnonzero(events.file < file), np.flatnonzero(events.file == file)
        untimed = replace(events, precision=np.minimum(events.precision, DAY))
        found[[one for _, one, _ in _alike(untimed, later, earlier)]] = True
    return found


def _pairs(events: Events, later: Indices, earlier: Indices) -> list[tuple[float, int, int]]:
    return [*_alike(events, later, earlier), *((gap, b, a) for gap, a, b in _alike(events, earlier, later))]


def _alike(events: Events, these: Indices, those: Indices) -> Iterator[tuple[float, int, int]]:
    """The pairs within the time window of the first, each with how unlike they are."""
    those = those[np.argsort(events.time_s[those])]
    times, points = events.time_s[those], events.points
    for block in np.array_split(these, 1 + len(these) // _BLOCK):
        window = _WINDOWS_S[events.precision[block]]
        first, last = (np.searchsorted(times, events.time_s[block] + sign * window) for sign in (-1, 1))
        counts = last - first
        one = np.repeat(block, counts)
        other = those[np.arange(counts.sum()) + np.repeat(first - np.cumsum(counts) + counts, counts)]
        is_timed = np.minimum(events.precision[one], events.precision[other]) >= MINUTE
        most_km, most_units = np.where(is_timed[:, None], _TIMED, _UNTIMED).T
        km, units = (
            distance_km(points[one], points[other]),
            np.nan_to_num(np.abs(events.magnitude[one] - events.magnitude[other])),
        )
        gaps = (
            np.abs(events.time_s[one] - events.time_s[other]) / np.repeat(window, counts)
            + km / most_km
            + units
        )
        near = (km <= most_km) & (units <= most_units)
        yield from zip(gaps[near].tolist(), one[near].tolist(), other[near].tolist(), strict=True)
