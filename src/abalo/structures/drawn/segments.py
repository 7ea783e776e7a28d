"""The straight segments of a model, which are its lines and its areas' edges: where they cross, and what is on them."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from abalo.core.arrays import Array, Indices
from abalo.structures.drawn.nodes import NEAR_M, too_large

# Segments are found by marks along them, about this far apart.
_MARK_SPACING_M = 1.0
_MOST_MARKS = 400_000
_MOST_PAIRS = 10_000_000
# Segments do not cross if the sine of their angle is under this.
_PARALLEL = 0.01


class Feet(NamedTuple):
    """Pairs of a point and a segment, with the place on the segment that is nearest to the point.

    Attributes:
        places: From 0 at the segment's start to 1 at its end.
    """

    points: Indices
    segments: Indices
    places: Array
    distances_m: Array


class Segments:
    """Segments between nodes, indexed by where they are.

    Attributes:
        ends: (segments, 2), the nodes at their start and their end.
        starts_m: (segments, 3).
        spans_m: (segments, 3), from start to end.
        lengths_m: (segments,).
    """

    def __init__(self, ends: Indices, xyz_m: Array) -> None:
        self.ends = ends
        self.starts_m = xyz_m[ends[:, 0]]
        self.spans_m = xyz_m[ends[:, 1]] - self.starts_m
        self.lengths_m = np.linalg.norm(self.spans_m, axis=1)
        self._spacing_m = max(_MARK_SPACING_M, self.lengths_m.sum() / _MOST_MARKS)
        self._marked, places = middles_of_parts(np.ceil(self.lengths_m / self._spacing_m).astype(np.intp))
        self._marks = KDTree(self.points_m(self._marked, places))

    def points_m(self, segments: Indices, places: Array) -> Array:
        """Return the point at a place along each of some segments, (points, 3)."""
        return np.asarray(self.starts_m[segments] + places[:, None] * self.spans_m[segments])

    def around(self, centre_m: Array, radius_m: float) -> Indices:
        """Return the segments that come within a distance of a point, and perhaps a few more."""
        marks = self._marks.query_ball_point(centre_m, radius_m + self._spacing_m / 2)
        return np.unique(self._marked[marks])

    def feet(self, points_m: Array, reach_m: float = NEAR_M) -> Feet:
        """Return the pairs of a point and a segment within reach of each other, in order along each segment."""
        pairs = KDTree(points_m).sparse_distance_matrix(
            self._marks, reach_m + self._spacing_m / 2, output_type="ndarray"
        )
        keys = np.unique(self._marked[pairs["j"]] * len(points_m) + pairs["i"])
        segments, points = np.divmod(keys, len(points_m))
        from_start_m = points_m[points] - self.starts_m[segments]
        places = np.clip(_dot(from_start_m, self.spans_m[segments]) / self.lengths_m[segments] ** 2, 0, 1)
        distances_m = np.linalg.norm(points_m[points] - self.points_m(segments, places), axis=1)
        kept = np.flatnonzero(distances_m <= reach_m)
        kept = kept[np.lexsort((places[kept], segments[kept]))]
        return Feet(points[kept], segments[kept], places[kept], distances_m[kept])

    def crossings(self) -> tuple[Indices, Array]:
        """Return the first of each two segments that cross away from their ends, and the points, (crossings, 3)."""
        reach_m = self._spacing_m + NEAR_M
        if self._marks.count_neighbors(self._marks, reach_m) > 2 * _MOST_PAIRS:
            raise too_large()
        pairs = np.sort(self._marked[self._marks.query_pairs(reach_m, output_type="ndarray")], axis=1)
        first, second = np.divmod(np.unique(pairs[:, 0] * len(self.ends) + pairs[:, 1]), len(self.ends))
        normals = np.cross(self.spans_m[first], self.spans_m[second])
        squares = _dot(normals, normals)
        is_oblique = squares > (_PARALLEL * self.lengths_m[first] * self.lengths_m[second]) ** 2
        first = first[is_oblique]
        second = second[is_oblique]
        duals = normals[is_oblique] / squares[is_oblique, None]

        between_m = self.starts_m[second] - self.starts_m[first]
        on_first = _dot(np.cross(between_m, self.spans_m[second]), duals)
        on_second = _dot(np.cross(between_m, self.spans_m[first]), duals)
        points_m = self.points_m(first, on_first)
        meets = np.linalg.norm(points_m - self.points_m(second, on_second), axis=1) <= NEAR_M
        # An end that is on the other segment joins the two already.
        for segments, places, others in ((first, on_first, second), (second, on_second, first)):
            meets &= (places > 0) & (places < 1)
            directions = self.spans_m[others] / self.lengths_m[others, None]
            sines_m = np.linalg.norm(np.cross(self.spans_m[segments], directions), axis=1)
            meets &= np.minimum(places, 1 - places) * sines_m > NEAR_M
        return first[meets], points_m[meets]


def middles_of_parts(counts: Indices) -> tuple[Indices, Array]:
    """Cut each of several things into so many equal parts. Return the thing and the middle of each part.

    >>> things, middles = middles_of_parts(np.array([1, 2]))
    >>> things.tolist(), middles.tolist()
    ([0, 1, 1], [0.5, 0.25, 0.75])
    """
    things = np.repeat(np.arange(len(counts)), counts)
    firsts = np.cumsum(counts) - counts
    return things, (np.arange(len(things)) - firsts[things] + 0.5) / counts[things]


def _dot(first: Array, second: Array) -> Array:
    return np.asarray(np.einsum("pi,pi->p", first, second))
