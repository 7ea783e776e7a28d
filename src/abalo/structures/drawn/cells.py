"""Joining the nodes on an area into quadrilaterals, and into triangles where those would be ill-shaped."""

from collections import deque

import numpy as np
from scipy.spatial import Delaunay

from abalo.core.arrays import Array, Indices, array
from abalo.core.notes import InputError
from abalo.structures.drawn.outlines import Outline, cross

# Two triangles make a quadrilateral if the cosine of each of its angles is within this of 0: from 30° to 150°.
_MOST_COSINE = 0.87

Side = tuple[int, int]


def cells_of(outline: Outline, flat_m: Array, links: Indices) -> Indices:
    """Return the cells that cover an area, (cells, 4). They run anticlockwise, and a triangle repeats its third.

    Args:
        outline: The area.
        flat_m: (points, 2), the points on it, which become the cells' corners.
        links: (links, 2), the pairs of points between which a side must run. Its edges are among them.
    """
    if len(flat_m) < 3:
        return np.zeros((0, 4), np.intp)
    triangulation = _Triangulation(flat_m, outline.radius_m)
    for start, end in links.tolist():
        if not triangulation.force(start, end):
            raise InputError("area-not-meshed", area=outline.name)
    triangles = triangulation.triangles()
    triangles = triangles[(triangles < len(flat_m)).all(axis=1)]
    triangles = triangles[outline.encloses(flat_m[triangles].mean(axis=1))]
    return _paired(triangles, flat_m, links)


def corner_areas_m2(cells: Indices, corners_m: Array) -> Array:
    """Return the area whose even load each corner takes, (cells, 4), from their flat places, (cells, 4, 2)."""
    areas_m2 = cross(corners_m[:, 2] - corners_m[:, 0], corners_m[:, 3] - corners_m[:, 1])[:, None] / 2
    at_corners_m2 = cross(corners_m[:, [1, 2, 3, 0]] - corners_m, corners_m[:, [3, 0, 1, 2]] - corners_m) / 2
    is_triangle = cells[:, 2:3] == cells[:, 3:]
    return np.where(is_triangle, areas_m2 * array([1, 1, 1, 0]) / 3, (areas_m2 + at_corners_m2) / 6)


class _Triangulation:
    """Delaunay's triangles on some points and on four far around them, whose sides can be flipped."""

    def __init__(self, flat_m: Array, radius_m: float) -> None:
        points_m = np.vstack([flat_m, 3 * radius_m * array([(-1, -1), (1, -1), (1, 1), (-1, 1)])])
        self._points_m: list[list[float]] = points_m.tolist()
        # The third corner of the triangle to the left of each side.
        self._apexes: dict[Side, int] = {}
        self._forced: set[Side] = set()
        self._neighbours: list[set[int]] = [set() for _ in self._points_m]
        for first, second, third in Delaunay(points_m).simplices.tolist():
            self._add(first, second, third)

    def triangles(self) -> Indices:
        """Return the triangles, (triangles, 3)."""
        corners = np.array([(*side, apex) for side, apex in self._apexes.items()])
        return np.asarray(corners[corners.argmin(axis=1) == 0])

    def force(self, start: int, end: int) -> bool:
        """Flip sides until one runs between two points (Sloan's method). Return whether that could be done.

        A link meets another, or passes over a point, only where two nearly coincide. One then stands for both.
        """
        if (start, end) not in self._apexes:
            crossing = deque(self._sides_across(start, end))
            if not crossing or not self._forced.isdisjoint(crossing):
                return True
            for _ in range(10 * len(crossing) ** 2):
                if not crossing:
                    break
                side = self._flipped(crossing.popleft())
                if self._turn(start, end, side[0]) * self._turn(start, end, side[1]) < 0:
                    crossing.append(side)
        self._forced.update([(start, end), (end, start)])
        return (start, end) in self._apexes

    def _add(self, first: int, second: int, third: int) -> None:
        for start, end, apex in ((first, second, third), (second, third, first), (third, first, second)):
            self._apexes[start, end] = apex
            self._neighbours[start].add(end)

    def _turn(self, first: int, second: int, third: int) -> float:
        """Return twice the area of a triangle, which is positive if it runs anticlockwise."""
        x1, y1 = self._points_m[first]
        x2, y2 = self._points_m[second]
        x3, y3 = self._points_m[third]
        return (x2 - x1) * (y3 - y1) - (y2 - y1) * (x3 - x1)

    def _sides_across(self, start: int, end: int) -> list[Side]:
        """Return the sides that the way from one point to another crosses."""
        for right in self._neighbours[start]:
            left = self._apexes[start, right]
            if self._turn(start, end, right) < 0 < self._turn(start, end, left):
                break
        else:
            return []
        sides = [(right, left)]
        while self._apexes.get((left, right), end) != end:
            beyond = self._apexes[left, right]
            if self._turn(start, end, beyond) > 0:
                left = beyond
            else:
                right = beyond
            sides.append((right, left))
        return sides

    def _flipped(self, side: Side) -> Side:
        """Swap a side for the other diagonal of its two triangles, if they are convex. Return the one that stands."""
        start, end = side
        left = self._apexes[start, end]
        right = self._apexes[end, start]
        if min(self._turn(start, right, left), self._turn(end, left, right)) <= 1e-9:
            return side
        for first, second in (side, (end, start)):
            del self._apexes[first, second]
            self._neighbours[first].remove(second)
        self._add(start, right, left)
        self._add(end, left, right)
        return left, right


def _paired(triangles: Indices, flat_m: Array, links: Indices) -> Indices:
    """Return cells made by joining triangles two by two, the squarest first, but never across a link."""
    count = len(flat_m)
    starts = triangles.ravel()
    ends = triangles[:, [1, 2, 0]].ravel()
    apexes = triangles[:, [2, 0, 1]].ravel()
    _, sides, twins = np.intersect1d(starts * count + ends, ends * count + starts, return_indices=True)
    is_link = np.isin(starts[sides] * count + ends[sides], links.min(axis=1) * count + links.max(axis=1))
    is_open = (starts[sides] < ends[sides]) & ~is_link
    sides = sides[is_open]
    twins = twins[is_open]

    quadrilaterals = np.column_stack([starts[sides], apexes[twins], ends[sides], apexes[sides]])
    after = flat_m[quadrilaterals[:, [1, 2, 3, 0]]] - flat_m[quadrilaterals]
    after /= np.linalg.norm(after, axis=2, keepdims=True)
    before = after[:, [3, 0, 1, 2]]
    cosines = np.abs((before * after).sum(axis=2)).max(axis=1)
    is_fair = (cross(before, after) > 0).all(axis=1) & (cosines <= _MOST_COSINE)

    is_single = np.ones(len(triangles), bool)
    chosen = []
    for pair in np.flatnonzero(is_fair)[np.argsort(cosines[is_fair], kind="stable")].tolist():
        first = sides[pair] // 3
        second = twins[pair] // 3
        if is_single[first] and is_single[second]:
            is_single[first] = is_single[second] = False
            chosen.append(pair)
    return np.vstack([quadrilaterals[chosen], triangles[is_single][:, [0, 1, 2, 2]]])
