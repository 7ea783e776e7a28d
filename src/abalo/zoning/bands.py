"""Which lines of a map face each other, and so bound one band. Lines go by their index."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from abalo.core.geodesy import is_inside
from abalo.core.notes import InputError
from abalo.zoning.lines import Contour

MOST_LINES, _SAMPLES = 100, 120
# A line, and whether it is its higher side.
Side = tuple[int, bool]


@dataclass(frozen=True)
class Band:
    """It lies above the `lower` lines and under the `upper` ones. Either may be none."""

    lower: tuple[int, ...]
    upper: tuple[int, ...]


def facing_sides(contours: Sequence[Contour]) -> list[tuple[Side, Side]]:
    """The pairs with no line across the shortest way between them, the closest first."""
    samples = [one.points[np.linspace(0, len(one.points) - 1, _SAMPLES).astype(int)] for one in contours]
    seen = {}
    for index, contour in enumerate(contours):
        found = contour.offsets(np.concatenate(samples))
        distances = np.where(found.is_ahead, np.inf, found.km).reshape(len(contours), -1)
        for other, km in enumerate(distances):
            # One point could be on a hook at the line's end, so the closest quarter decide the side.
            closest = np.argsort(km, kind="stable")[: _SAMPLES // 4]
            rows = other * _SAMPLES + closest
            votes = found.is_higher[rows][np.isfinite(km[closest])]
            way = found.feet[rows[0]], samples[other][closest[0]]
            seen[index, other] = km[closest[0]], bool(2 * votes.sum() >= len(votes)), way
    pairs = []
    for first, second in combinations(range(len(contours)), 2):
        there, back = seen[first, second], seen[second, first]
        km, _, way = min(there, back, key=lambda one: one[0])
        others = (one for index, one in enumerate(contours) if index not in (first, second))
        if np.isfinite(there[0] + back[0]) and not any(one.is_crossed_by(*way) for one in others):
            pairs.append((km, (first, there[1]), (second, back[1])))
    return [(one, other) for _, one, other in sorted(pairs)]


def bands_of(contours: Sequence[Contour]) -> dict[Side, Band]:
    """The band on each side of each line. Lines that merely see each other round an open end share none."""
    bands = {
        (index, is_higher): Band((index,) * is_higher, (index,) * (not is_higher))
        for index in range(len(contours))
        for is_higher in (False, True)
    }
    met: set[int] = set()
    for one, other in facing_sides(contours):
        lower, upper = (
            tuple(sorted({*getattr(bands[one], name), *getattr(bands[other], name)}))
            for name in ("lower", "upper")
        )
        lows, highs = ({contours[index].ag_g for index in lines} for lines in (lower, upper))
        if len(lows) < 2 and len(highs) < 2 and max(lows, default=0) < min(highs, default=np.inf):
            sides = [*((index, True) for index in lower), *((index, False) for index in upper)]
            bands |= dict.fromkeys(sides, Band(lower, upper))
        elif not met.issuperset((one[0], other[0])):
            raise InputError("map-sides", first=contours[one[0]].ag_g, second=contours[other[0]].ag_g)
        met |= {one[0], other[0]}
    return bands


def oriented(contours: Sequence[Contour], stated: Sequence[bool | None]) -> list[Contour]:
    """Lines traced in any direction, turned to have their higher side on the left.

    `stated` says of each whether it is so already. Where it does not, the neighbours tell; a ring with none is a peak.
    """
    is_left, pairs = list(stated), facing_sides(contours)
    views = [
        [(a, b) for pair in pairs for a, b in (pair, pair[::-1]) if a[0] == index]
        for index in range(len(contours))
    ]
    for index, contour in enumerate(contours):
        others = [view for view in views[index] if contours[view[1][0]].ag_g != contour.ag_g]
        if contour.is_closed:
            inner = [view for view in others if is_inside(contours[view[1][0]].points[:1], contour.points)[0]]
            others = inner or [view for view in views[index][:1] if view in others]
        if is_left[index] is None and others:
            (_, side), (other, _) = others[0]
            is_left[index] = side == (contours[other].ag_g > contour.ag_g)
    while None in is_left:
        # Two lines of one value turn the same side to each other.
        index, found = next(
            (
                (one, side == (other_side == is_left[other]))
                for pair in pairs
                for (one, side), (other, other_side) in (pair, pair[::-1])
                if is_left[one] is None
                and is_left[other] is not None
                and contours[one].ag_g == contours[other].ag_g
            ),
            None,
        ) or _outermost_peak(contours, is_left)
        is_left[index] = found
    return [one if left else one.reversed() for one, left in zip(contours, is_left, strict=True)]


def signed_area(contour: Contour) -> float:
    """Positive if a ring runs anticlockwise, with its inside on the left."""
    (x1, y1), (x2, y2) = contour.segments.transpose(0, 2, 1)
    return float(np.sum(x1 * y2 - x2 * y1) / 2)


def _outermost_peak(contours: Sequence[Contour], is_left: Sequence[bool | None]) -> tuple[int, bool]:
    unknown = [index for index, left in enumerate(is_left) if left is None]
    rings = [index for index in unknown if contours[index].is_closed]
    if not rings:
        raise InputError("higher-side-needed", ag_g=contours[unknown[0]].ag_g)
    index = max(rings, key=lambda ring: abs(signed_area(contours[ring])))
    return index, signed_area(contours[index]) > 0
