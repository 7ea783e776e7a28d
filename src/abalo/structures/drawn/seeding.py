"""Placing the nodes of the walls and slabs that are meshed.

Each area gets a grid whose lines pass through the nodes that are on it already. So it takes up the grids of its
neighbours, and they share their nodes.
"""

import math
from bisect import bisect, insort
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from abalo.core.arrays import Array, Flags, Indices, array
from abalo.structures.drawn.nodes import NEAR_M, Nodes, too_large
from abalo.structures.drawn.outlines import Outline, cross, following
from abalo.structures.drawn.segments import Segments

USUAL_MESH_M = 1.25

# The least distance between grid lines, as a share of the size of the mesh. A wall's follow its joints closely,
# since narrow quadrilaterals bend better in their plane than triangles do.
_LEAST_STRIP = 0.45
_LEAST_STRIP_AT_WALL_JOINT = 0.08
# A point of the grid is left out if a node or a segment is nearer than this share of the grid's spacing there.
_CLEARANCE = 0.4
# A stretch of a segment that the grid does not divide is divided evenly, if it is this many times the size.
_LONGEST_STRETCH = 1.4
_MOST_GRID_POINTS = 500_000


class Patch:
    """An area while its nodes are placed.

    Its grid is mapped on its corners if it is a convex quadrilateral, or else on the rectangle around it.
    More lines run on each side of the nodes `notches`, at the distances `grading_m`.
    """

    def __init__(
        self,
        outline: Outline,
        nodes: Nodes,
        segments: Segments,
        *,
        size_m: float,
        is_wall: bool,
        notches: Sequence[int],
        grading_m: Sequence[float],
    ) -> None:
        self.outline = outline
        self.nodes = nodes
        self.segments = segments
        self.size_m = size_m
        self.is_wall = is_wall
        self.notches = notches
        self.grading_m = grading_m
        self._joint_count = len(nodes)
        self._frame_m = _frame_of_grid_m(outline, nodes.xyz_m)
        self._nodes_seen = 0
        self._inner_m = np.zeros((0, 3))
        self._inner_clearances_m = np.zeros(0)

    def seed_segments(self) -> None:
        """Add nodes along its edges and the lines on it, unless nothing has changed since they were added."""
        on_it = self.outline.nodes_on(self.nodes)
        if len(on_it) == self._nodes_seen:
            return
        grid_m = self._grid_m(on_it)
        points_m = grid_m.reshape(-1, 3)
        clearances_m = _CLEARANCE * _spacings_m(grid_m).ravel()
        is_open = self._is_clear(points_m, clearances_m, on_it)
        is_open &= self.outline.touches(self.outline.flatten(points_m))
        points_m = points_m[is_open]
        clearances_m = clearances_m[is_open]

        gaps_m = np.full(len(points_m), np.inf)
        if len(points_m):
            feet = self.segments.feet(points_m, max(NEAR_M, clearances_m.max()))
            is_in_plane = self._is_in_plane(feet.segments)
            np.minimum.at(gaps_m, feet.points[is_in_plane], feet.distances_m[is_in_plane])
        first_new = len(self.nodes)
        # A point that is barely on one segment might be off another that runs along it.
        self._add(points_m[gaps_m <= NEAR_M / 2])
        self._inner_m = points_m[gaps_m > clearances_m]
        self._inner_clearances_m = clearances_m[gaps_m > clearances_m]
        on_it = np.concatenate([on_it, np.arange(first_new, len(self.nodes))])
        first_new = len(self.nodes)
        self._divide_long_stretches(on_it)
        self._nodes_seen = len(on_it) + len(self.nodes) - first_new

    def seed_inside(self) -> None:
        """Add the points of its grid that are on no segment."""
        if len(self._inner_m):
            on_it = self.outline.nodes_on(self.nodes)
            self._add(self._inner_m[self._is_clear(self._inner_m, self._inner_clearances_m, on_it)])

    def _add(self, points_m: Array) -> None:
        for point_m in points_m.tolist():
            self.nodes.add_on(self.outline.name, point_m)

    def _is_clear(self, points_m: Array, clearances_m: Array, others: Indices) -> Flags:
        distances_m, _ = KDTree(self.nodes.xyz_m[others]).query(points_m)
        return np.asarray(distances_m > clearances_m)

    def _is_in_plane(self, segments: Indices) -> Flags:
        heights_m = self.outline.heights_m(self.nodes.xyz_m[self.segments.ends[segments]])
        return np.asarray((np.abs(heights_m) <= self.outline.slack_m).all(axis=1))

    def _grid_m(self, on_it: Indices) -> Array:
        """Return the points of the grid through these nodes, (along, across, 3)."""
        frame_m = self._frame_m
        places = _places_in(self.outline.flatten(frame_m), self.outline.flatten(self.nodes.xyz_m[on_it]))
        scale_m = USUAL_MESH_M if math.isinf(self.size_m) else self.size_m
        least_m = np.full(len(on_it), _LEAST_STRIP * scale_m)
        if self.is_wall:
            least_m[on_it < self._joint_count] = _LEAST_STRIP_AT_WALL_JOINT * scale_m
        sides_m = np.linalg.norm(following(frame_m) - frame_m, axis=1)

        stations = []
        for axis in range(2):
            length_m = sides_m[axis::2].max()
            wanted_m, gaps_m = self._wanted_lines_m(on_it, length_m * places[:, axis], least_m)
            stations.append(_stations(wanted_m / length_m, gaps_m / length_m, self.size_m / length_m))
        if len(stations[0]) * len(stations[1]) > _MOST_GRID_POINTS:
            raise too_large()
        along = stations[0][:, None, None]
        across = stations[1][None, :, None]
        near_side_m = frame_m[0] + along * (frame_m[1] - frame_m[0])
        far_side_m = frame_m[3] + along * (frame_m[2] - frame_m[3])
        return np.asarray(near_side_m + across * (far_side_m - near_side_m))

    def _wanted_lines_m(self, on_it: Indices, places_m: Array, least_m: Array) -> tuple[Array, Array]:
        """Return where grid lines are wanted along one side, the most needed first, and the least gap of each.

        They are at the joints, then beside the notches, then at the other nodes.
        """
        if not self.notches:
            return places_m, least_m
        offsets_m = np.outer(self.grading_m, [-1, 1]).reshape(-1, 1)
        graded_m = offsets_m + places_m[np.isin(on_it, self.notches)]
        gaps_m = np.broadcast_to(_CLEARANCE * np.abs(offsets_m), graded_m.shape)
        joint_count = np.count_nonzero(on_it < self._joint_count)
        return (
            np.insert(places_m, joint_count, graded_m.ravel()),
            np.insert(least_m, joint_count, gaps_m.ravel()),
        )

    def _divide_long_stretches(self, on_it: Indices) -> None:
        if math.isinf(self.size_m):
            return
        points_m = self.nodes.xyz_m[on_it]
        feet = self.segments.feet(points_m)
        starts_m = points_m[feet.points[:-1]]
        ends_m = points_m[feet.points[1:]]
        lengths_m = np.linalg.norm(ends_m - starts_m, axis=1)
        is_long = (np.diff(feet.segments) == 0) & (lengths_m > _LONGEST_STRETCH * self.size_m)
        for stretch in np.flatnonzero(is_long):
            count = math.ceil(lengths_m[stretch] / self.size_m)
            between_m = np.linspace(starts_m[stretch], ends_m[stretch], count + 1)[1:-1]
            self._add(between_m[self.outline.touches(self.outline.flatten(between_m))])


def seed(patches: Sequence[Patch]) -> None:
    """Add the nodes of all these areas. The graded go first, then the finest, and of those the walls."""
    in_order = sorted(patches, key=lambda patch: (not patch.notches, patch.size_m, not patch.is_wall))
    # In the second round, an area takes up the nodes that later ones put on it.
    for _ in range(2):
        for patch in in_order:
            patch.seed_segments()
    for patch in in_order:
        patch.seed_inside()


def _frame_of_grid_m(outline: Outline, xyz_m: Array) -> Array:
    """Return the four corners on which an area's grid is mapped, (4, 3)."""
    after_m = following(outline.flat_m) - outline.flat_m
    before_m = np.roll(after_m, 1, axis=0)
    bulges_m = cross(before_m, after_m) / np.maximum(np.linalg.norm(before_m + after_m, axis=1), NEAR_M)
    is_corner = np.abs(bulges_m) > NEAR_M
    sines = cross(before_m, after_m) / (np.linalg.norm(before_m, axis=1) * np.linalg.norm(after_m, axis=1))
    # A quadrilateral that is nearly a triangle would have flat elements at its bluntest corner.
    if is_corner.sum() == 4 and np.all(sines[is_corner] > 0.3):
        return np.asarray(xyz_m[outline.corners[is_corner]])
    left_m, low_m = outline.flat_m.min(axis=0)
    right_m, high_m = outline.flat_m.max(axis=0)
    rectangle_m = array([(left_m, low_m), (right_m, low_m), (right_m, high_m), (left_m, high_m)])
    return np.asarray(outline.centre_m + rectangle_m @ outline.axes)


def _places_in(frame_m: Array, flat_m: Array) -> Array:
    """Return where points are in a quadrilateral, (points, 2), from 0 to 1 each way, by Newton's method."""
    first_m = frame_m[1] - frame_m[0]
    second_m = frame_m[3] - frame_m[0]
    twist_m = frame_m[2] - frame_m[1] - second_m
    places = np.full(flat_m.shape, 0.5)
    for _ in range(8):
        along_m = first_m + places[:, 1:] * twist_m
        across_m = second_m + places[:, :1] * twist_m
        misses_m = flat_m - (frame_m[0] + places[:, :1] * along_m + places[:, 1:] * second_m)
        if np.abs(misses_m).max(initial=0) < 1e-9:
            break
        steps = np.column_stack([cross(misses_m, across_m), cross(along_m, misses_m)])
        places = np.clip(places + steps / cross(along_m, across_m)[:, None], 0, 1)
    return places


def _stations(wanted: Array, least: Array, most: float) -> Array:
    """Return places from 0 to 1, at most `most` apart, with each wanted one that is its `least` from the others.

    >>> _stations(np.array([0.2, 0.21]), np.array([0.1, 0.1]), 0.4).round(2).tolist()
    [0.0, 0.2, 0.6, 1.0]
    """
    kept = [0.0, 1.0]
    for place, gap in zip(wanted.tolist(), least.tolist(), strict=True):
        after = min(bisect(kept, place), len(kept) - 1)
        if place - kept[after - 1] >= gap and kept[after] - place >= gap:
            insort(kept, place)
    stations = [0.0]
    for start, end in pairwise(kept):
        count = max(1, math.ceil((end - start) / most - 1e-3))
        stations += [start + (end - start) * step / count for step in range(1, count + 1)]
    return array(stations)


def _spacings_m(grid_m: Array) -> Array:
    """Return the distance from each point of a grid to the nearest of its neighbours, (along, across)."""
    along_m = np.linalg.norm(np.diff(grid_m, axis=0), axis=2)
    across_m = np.linalg.norm(np.diff(grid_m, axis=1), axis=2)
    spacings_m = np.full(grid_m.shape[:2], np.inf)
    for beside, steps_m in (
        (spacings_m[1:], along_m),
        (spacings_m[:-1], along_m),
        (spacings_m[:, 1:], across_m),
        (spacings_m[:, :-1], across_m),
    ):
        np.minimum(beside, steps_m, out=beside)
    return spacings_m
