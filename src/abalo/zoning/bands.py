"""Which lines of a map face each other, and so bound one band. Lines go by their index among the `contours`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from abalo.core.arrays import Array
from abalo.core.geodesy import is_inside
from abalo.core.notes import InputError
from abalo.zoning.lines import Contour

MOST_LINES = 100
# So many points stand for a line, where another line looks at it.
_SAMPLES = 120


class Side(NamedTuple):
    """One side of a line. The higher side is the left: until lines are `oriented`, `is_higher` means only that."""

    line: int
    is_higher: bool


@dataclass(frozen=True)
class Band:
    """The ground that lies above the `lower` lines and under the `upper` ones. Either may be none."""

    lower: tuple[int, ...]
    upper: tuple[int, ...]


class _View(NamedTuple):
    """How one line sees another: how far off, on which `side` of itself, and the shortest way there.

    `km` is infinite if the other lies wholly ahead of an open end.
    """

    km: float
    side: Side
    start: Array
    end: Array


def _views(contours: Sequence[Contour]) -> dict[tuple[int, int], _View]:
    """Return how each line sees each other one, by the index of the first and that of the second."""
    samples = np.concatenate([_samples(contour) for contour in contours])
    views = {}
    for line, contour in enumerate(contours):
        offsets = contour.offsets(samples)
        distances_km = np.where(offsets.is_ahead, np.inf, offsets.km)
        for other, other_km in enumerate(distances_km.reshape(len(contours), _SAMPLES)):
            # One point could be on a hook at the line's end, so the closest quarter decide the side.
            closest = other * _SAMPLES + np.argsort(other_km, kind="stable")[: _SAMPLES // 4]
            votes = offsets.is_higher[closest][np.isfinite(distances_km[closest])]
            views[line, other] = _View(
                km=distances_km[closest[0]],
                side=Side(line, is_higher=bool(2 * np.count_nonzero(votes) >= len(votes))),
                start=offsets.feet[closest[0]],
                end=samples[closest[0]],
            )
    return views


def _samples(contour: Contour) -> Array:
    rows = np.linspace(0, len(contour.points) - 1, _SAMPLES).astype(int)
    return np.asarray(contour.points[rows])


def facing_sides(contours: Sequence[Contour]) -> list[tuple[Side, Side]]:
    """Return the pairs of sides with no line across the shortest way between them, the closest first."""
    views = _views(contours)
    pairs = []
    for first, second in combinations(range(len(contours)), 2):
        there = views[first, second]
        back = views[second, first]
        if not math.isfinite(there.km + back.km):
            continue
        shortest = back if back.km < there.km else there
        others = [contour for line, contour in enumerate(contours) if line not in (first, second)]
        if not any(contour.is_crossed_by(shortest.start, shortest.end) for contour in others):
            pairs.append((shortest.km, there.side, back.side))
    return [(side, facing) for _, side, facing in sorted(pairs)]


def bands_of(contours: Sequence[Contour]) -> dict[Side, Band]:
    """Return the band on each side of each line, or refuse neighbours that disagree on where ag rises.

    Lines that merely see each other round an open end share no band.
    """
    bands = {}
    for line in range(len(contours)):
        bands[Side(line, is_higher=False)] = Band(lower=(), upper=(line,))
        bands[Side(line, is_higher=True)] = Band(lower=(line,), upper=())

    lines_met: set[int] = set()
    for side, facing in facing_sides(contours):
        joined = Band(
            lower=tuple(sorted({*bands[side].lower, *bands[facing].lower})),
            upper=tuple(sorted({*bands[side].upper, *bands[facing].upper})),
        )
        if _is_consistent(joined, contours):
            for line in joined.lower:
                bands[Side(line, is_higher=True)] = joined
            for line in joined.upper:
                bands[Side(line, is_higher=False)] = joined
        elif side.line not in lines_met or facing.line not in lines_met:
            raise InputError("map-sides", first=contours[side.line].ag_g, second=contours[facing.line].ag_g)
        lines_met.update((side.line, facing.line))
    return bands


def _is_consistent(band: Band, contours: Sequence[Contour]) -> bool:
    """Return whether a band's lower lines have one value, and its upper lines one that is greater."""
    lower_g = {contours[line].ag_g for line in band.lower}
    upper_g = {contours[line].ag_g for line in band.upper}
    if len(lower_g) > 1 or len(upper_g) > 1:
        return False
    return max(lower_g, default=0) < min(upper_g, default=math.inf)


def oriented(contours: Sequence[Contour], stated: Sequence[bool | None]) -> list[Contour]:
    """Return lines that were traced in any direction, turned to have their higher side on the left.

    `stated` says of each whether it is so already. Where that is None the neighbours tell, and a ring with no
    neighbour is a peak.
    """
    facings = []
    for side, facing in facing_sides(contours):
        facings += [(side, facing), (facing, side)]

    rises_to_left = list(stated)
    for line in range(len(contours)):
        if rises_to_left[line] is None:
            rises_to_left[line] = _told_by_other_value(line, contours, facings)
    while None in rises_to_left:
        rising = _told_by_same_value(contours, facings, rises_to_left)
        if rising is None:
            rising = _outermost_peak(contours, rises_to_left)
        line, is_left = rising
        rises_to_left[line] = is_left

    turned = []
    for contour, is_as_wanted in zip(contours, rises_to_left, strict=True):
        turned.append(contour if is_as_wanted else contour.reversed())
    return turned


def _told_by_other_value(
    line: int, contours: Sequence[Contour], facings: Sequence[tuple[Side, Side]]
) -> bool | None:
    """Return whether ag rises to the left of a line, by its closest neighbour of another value; None if none tells.

    A ring goes by a line inside it. Failing that, it goes only by its closest neighbour of all.
    """
    contour = contours[line]
    neighbours = [(side, contours[facing.line]) for side, facing in facings if side.line == line]
    if contour.is_closed:
        inner = [
            (side, other) for side, other in neighbours if is_inside(other.points[:1], contour.points)[0]
        ]
        neighbours = inner + neighbours[:1]
    for side, other in neighbours:
        if other.ag_g != contour.ag_g:
            is_other_on_left = side.is_higher
            return is_other_on_left == (other.ag_g > contour.ag_g)
    return None


def _told_by_same_value(
    contours: Sequence[Contour], facings: Sequence[tuple[Side, Side]], rises_to_left: Sequence[bool | None]
) -> tuple[int, bool] | None:
    """Return an unknown line that faces a known one of its value, and whether ag rises to its left.

    Two lines of one value turn the same side to each other.
    """
    for side, facing in facings:
        is_same_value = contours[side.line].ag_g == contours[facing.line].ag_g
        if is_same_value and rises_to_left[side.line] is None and rises_to_left[facing.line] is not None:
            is_higher_between = facing.is_higher == rises_to_left[facing.line]
            is_other_on_left = side.is_higher
            return side.line, is_other_on_left == is_higher_between
    return None


def _outermost_peak(contours: Sequence[Contour], rises_to_left: Sequence[bool | None]) -> tuple[int, bool]:
    """Return the largest unknown ring, and whether ag rises to its left if it is a peak. Refuse if there is none."""
    unknown = [line for line, is_left in enumerate(rises_to_left) if is_left is None]
    rings = [line for line in unknown if contours[line].is_closed]
    if not rings:
        raise InputError("higher-side-needed", ag_g=contours[unknown[0]].ag_g, line=unknown[0])
    largest = max(rings, key=lambda ring: abs(signed_area(contours[ring])))
    return largest, signed_area(contours[largest]) > 0


def signed_area(contour: Contour) -> float:
    """Return a ring's area in square degrees: positive if it runs anticlockwise, with its inside on the left."""
    starts, ends = contour.segments
    start_x, start_y = starts.T
    end_x, end_y = ends.T
    return float(np.sum(start_x * end_y - end_x * start_y) / 2)
