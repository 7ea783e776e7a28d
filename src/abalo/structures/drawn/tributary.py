"""How a floor that does not bend shares an even load among the beams, walls and edges around it and under it."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from abalo.core.arrays import Array, Indices, array
from abalo.structures.drawn.outlines import Outline
from abalo.structures.drawn.segments import middles_of_parts

# A floor that spans two ways is cut into about so many bits for each link and post, within the two limits.
_BITS_PER_LINK = 100
_BITS_PER_POST = 2000
_FEWEST_BITS = 1000
_MOST_BITS = 100_000
# Gauss's two points give the exact area and centroid of a strip with straight sides.
_GAUSS_PLACES = 0.5 + array([-0.5, 0.5]) / np.sqrt(3)


class Shares(NamedTuple):
    """The area that each half of some links carries, as a width that varies linearly along that half.

    Attributes:
        links: (halves,), the link that each is on.
        starts: (halves,), where it starts along the link: at 0 or at 0.5.
        widths_m: (halves, 2), at its start and at its end.
        at_posts_m2: (posts,), the area that each column with no beam carries.
    """

    links: Indices
    starts: Array
    widths_m: Array
    at_posts_m2: Array = np.zeros(0)


class _Strips(NamedTuple):
    """Narrow strips across a floor, each from one link to the next. All but `widths_m` are (strips, 2)."""

    links: Indices
    places: Array
    widths_m: Array


def shares_of(outline: Outline, links_m: Array, posts_m: Array, span: Array | None) -> Shares:
    """Return what each link carries of a floor. The total and its centroid are the floor's.

    Args:
        outline: The floor.
        links_m: (links, 2, 2), the flat ends of what can carry it. Its edges and its openings' are among them.
        posts_m: (posts, 2), the flat places of the columns under it that are on none of those.
        span: The flat direction in which it spans, so that each strip is shared between its two ends.
            With None, or on posts, it spans two ways, and each bit of it goes to the nearest link or post.
    """
    lengths_m = np.linalg.norm(links_m[:, 1] - links_m[:, 0], axis=1)
    bit_count = np.clip(
        _BITS_PER_LINK * len(links_m) + _BITS_PER_POST * len(posts_m), _FEWEST_BITS, _MOST_BITS
    )
    bit_m = np.sqrt(outline.gross_m2 / bit_count)
    bit_m = max(bit_m, lengths_m.sum() / _MOST_BITS)
    strips = _strips(outline, links_m, array([1, 0]) if span is None else span, 2 * bit_m)
    ends_m = _points_m(links_m, strips.links, strips.places)
    spans_m = np.linalg.norm(ends_m[:, 1] - ends_m[:, 0], axis=1)
    areas_m2 = strips.widths_m * spans_m
    if (span is not None and not len(posts_m)) or not areas_m2.size:
        return _condensed(strips.links.ravel(), strips.places.ravel(), np.repeat(areas_m2 / 2, 2), lengths_m)

    counts = np.ceil(spans_m / bit_m).astype(np.intp)
    of_strip, along = middles_of_parts(counts)
    bits_m = _points_m(ends_m, of_strip, along)
    bits_m2 = areas_m2[of_strip] / counts[of_strip]
    links, places = middles_of_parts(2 * np.ceil(lengths_m / bit_m).astype(np.intp))
    marks_m = np.vstack([_points_m(links_m, links, places), posts_m])
    _, nearest = KDTree(marks_m).query(bits_m)
    carried_m2 = array(np.bincount(nearest, bits_m2, len(marks_m)))
    carried_m2 = _recentred(carried_m2, marks_m, np.average(bits_m, axis=0, weights=bits_m2))
    on_links_m2, at_posts_m2 = np.split(carried_m2, [len(links)])
    return _condensed(links, places, on_links_m2, lengths_m)._replace(at_posts_m2=at_posts_m2)


def _points_m(links_m: Array, links: Indices, places: Array) -> Array:
    starts_m = links_m[links, 0]
    return np.asarray(starts_m + places[..., None] * (links_m[links, 1] - starts_m))


def _strips(outline: Outline, links_m: Array, span: Array, widest_m: float) -> _Strips:
    """Return strips along a direction that cover a floor exactly."""
    across_m = links_m @ array([-span[1], span[0]])
    breaks_m = np.unique(np.concatenate([across_m.ravel(), across_m.mean(axis=1)]).round(9))
    gaps_m = np.diff(breaks_m)
    counts = np.where(gaps_m > 1e-7, np.ceil(gaps_m / widest_m), 0).astype(np.intp)
    gaps, middles = middles_of_parts(counts)
    bands_m = gaps_m[gaps] / counts[gaps]
    centres_m = breaks_m[gaps] + middles * gaps_m[gaps]
    stations_m = (centres_m[:, None] + bands_m[:, None] * (_GAUSS_PLACES - 0.5)).ravel()

    # Each link is cut by a run of the stations.
    firsts = np.searchsorted(stations_m, across_m.min(axis=1))
    cut_counts = np.searchsorted(stations_m, across_m.max(axis=1)) - firsts
    links, along = middles_of_parts(cut_counts)
    stations = firsts[links] + (along * cut_counts[links]).astype(np.intp)
    places = (stations_m[stations] - across_m[links, 0]) / (across_m[links, 1] - across_m[links, 0])
    cuts_m = _points_m(links_m, links, places)

    order = np.lexsort((cuts_m @ span, stations))
    pairs = np.column_stack([order[:-1], order[1:]])
    pairs = pairs[stations[pairs[:, 0]] == stations[pairs[:, 1]]]
    pairs = pairs[outline.encloses(cuts_m[pairs].mean(axis=1))]
    return _Strips(links[pairs], places[pairs], bands_m[stations[pairs[:, 0]] // 2] / 2)


def _recentred(weights: Array, points_m: Array, centroid_m: Array) -> Array:
    """Return weights tilted linearly, so that they have the same total and this centroid."""
    mean_m = np.average(points_m, axis=0, weights=weights)
    arms_m = points_m - mean_m
    spread_m2 = (weights * arms_m.T) @ arms_m / weights.sum()
    tilt = np.linalg.lstsq(spread_m2, centroid_m - mean_m)[0]
    return np.asarray(weights * (1 + arms_m @ tilt))


def _condensed(links: Indices, places: Array, areas_m2: Array, lengths_m: Array) -> Shares:
    """Return the linear widths with the same total and centroid as the areas at some places on each half link."""
    is_second = places >= 0.5
    halves = 2 * links + is_second
    totals_m2 = np.bincount(halves, areas_m2)
    moments_m2 = np.bincount(halves, areas_m2 * (2 * places - is_second))
    loaded = np.flatnonzero(totals_m2)
    at_start_m2 = 4 * totals_m2[loaded] - 6 * moments_m2[loaded]
    at_end_m2 = 6 * moments_m2[loaded] - 2 * totals_m2[loaded]
    widths_m = np.column_stack([at_start_m2, at_end_m2]) / (lengths_m[loaded // 2, None] / 2)
    return Shares(links=loaded // 2, starts=loaded % 2 / 2, widths_m=widths_m)
