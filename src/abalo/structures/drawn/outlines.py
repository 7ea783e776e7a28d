"""An area's outline in its own plane, less its openings."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.spatial import KDTree

from abalo.core.arrays import Array, Flags, Indices, array
from abalo.core.notes import InputError
from abalo.structures.drawn.nodes import NEAR_M, Nodes

MOST_CORNERS = 500
# How far a corner may be from its area's mean plane, as a share of the root of the area.
_MOST_WARP = 0.05


class Outline:
    """A flat polygon. "Flat" points are (points, 2), in its plane and measured from its centre.

    Attributes:
        name: The area's.
        corners: Its nodes, which run anticlockwise about `normal`.
        centre_m: The mean of its corners.
        radius_m: The distance from there within which all of it lies.
        axes: (2, 3), the directions of its flat coordinates. The first is along its longest edge.
        slack_m: How far from its plane a point on it may be.
        gross_m2: Its area, with nothing taken out.
        perimeter_m: The length of all its edges.
        flat_m: Its corners, as flat points.
        holes: The flat corners of each opening in its plane and near it.
    """

    def __init__(self, name: str, corners: Sequence[int], xyz_m: Array) -> None:
        if len(corners) > MOST_CORNERS:
            raise InputError("area-many-corners", area=name, most=MOST_CORNERS)
        self.name = name
        self.corners = np.array(corners)
        self.centre_m: Array = xyz_m[self.corners].mean(axis=0)
        points_m = xyz_m[self.corners] - self.centre_m
        self.radius_m = float(np.linalg.norm(points_m, axis=1).max()) + NEAR_M
        products_m2 = points_m.T @ following(points_m)
        vector_m2 = (products_m2 - products_m2.T)[[1, 2, 0], [2, 0, 1]] / 2
        self.gross_m2 = float(np.linalg.norm(vector_m2))
        if self.gross_m2 < NEAR_M * self.radius_m:
            raise InputError("area-crosses-itself", area=name)
        self.normal: Array = vector_m2 / self.gross_m2

        warp_m = float(np.abs(points_m @ self.normal).max())
        if warp_m > max(NEAR_M, _MOST_WARP * np.sqrt(self.gross_m2)):
            raise InputError("area-warped", area=name, warp_m=warp_m)
        self.slack_m = NEAR_M + warp_m

        edges_m = following(points_m) - points_m
        lengths_m = np.linalg.norm(edges_m, axis=1)
        self.perimeter_m = float(lengths_m.sum())
        longest_m = edges_m[lengths_m.argmax()]
        # This matrix turns a vector by a right angle about the normal, and drops its part along that.
        turning = (products_m2.T - products_m2) / (2 * self.gross_m2)
        across = turning @ longest_m
        across /= np.linalg.norm(across)
        self.axes: Array = array([-turning @ across, across])
        self.flat_m: Array = points_m @ self.axes.T
        self.holes: list[Array] = []
        if _crosses_itself(self.flat_m):
            raise InputError("area-crosses-itself", area=name)

    def flatten(self, xyz_m: Array) -> Array:
        """Return points in space, (points, 3), as flat points."""
        return np.asarray((xyz_m - self.centre_m) @ self.axes.T)

    def heights_m(self, xyz_m: Array) -> Array:
        """Return how far points are from its plane, along its normal."""
        return np.asarray((xyz_m - self.centre_m) @ self.normal)

    def encloses(self, flat_m: Array) -> Flags:
        """Return which flat points are inside it and in no opening. One on an edge may go either way."""
        is_inside = _is_inside(flat_m, self.flat_m)
        for hole_m, near in self._holes_near(flat_m):
            is_inside[near] &= ~_is_inside(flat_m[near], hole_m)
        return is_inside

    def touches(self, flat_m: Array) -> Flags:
        """Return which flat points are on it, counting its edges and those of its openings."""
        is_on = _is_inside(flat_m, self.flat_m) | _is_on_edge(flat_m, self.flat_m)
        for hole_m, near in self._holes_near(flat_m):
            is_on[near] &= ~_is_inside(flat_m[near], hole_m) | _is_on_edge(flat_m[near], hole_m)
        return is_on

    def likeness(self, *flat: Array | Indices) -> tuple[bytes, ...]:
        """Return a key that is equal for two areas of one shape, with the same things on them, as on typical floors."""
        return tuple((part.round(9) + 0.0).tobytes() for part in (self.flat_m, *self.holes, *flat))

    def nodes_on(self, nodes: Nodes) -> Indices:
        """Return the nodes that are on it, in rising order."""
        near = nodes.around(self.centre_m, self.radius_m)
        near = near[np.abs(self.heights_m(nodes.xyz_m[near])) <= self.slack_m]
        if len(near) == len(self.corners) and not self.holes:
            return near
        return near[self.touches(self.flatten(nodes.xyz_m[near]))]

    def _holes_near(self, flat_m: Array) -> Iterator[tuple[Array, Indices]]:
        """Yield each hole that has some of these points within its bounds, and those points."""
        for hole_m in self.holes:
            near = np.flatnonzero(((flat_m > hole_m.min(axis=0)) & (flat_m < hole_m.max(axis=0))).all(axis=1))
            if near.size:
                yield hole_m, near


def cut_openings(outlines: Sequence[Outline], openings: Sequence[Outline], xyz_m: Array) -> None:
    """Give each outline, as its holes, the openings that are in its plane and overlap its bounds."""
    if not outlines or not openings:
        return
    tree = KDTree([opening.centre_m for opening in openings])
    widest_m = max(opening.radius_m for opening in openings)
    for outline in outlines:
        for index in sorted(tree.query_ball_point(outline.centre_m, outline.radius_m + widest_m)):
            corners_m = xyz_m[openings[index].corners]
            if np.abs(outline.heights_m(corners_m)).max() > outline.slack_m:
                continue
            hole_m = outline.flatten(corners_m)
            lows_m = np.maximum(hole_m.min(axis=0), outline.flat_m.min(axis=0))
            highs_m = np.minimum(hole_m.max(axis=0), outline.flat_m.max(axis=0))
            if np.all(highs_m - lows_m > NEAR_M):
                outline.holes.append(hole_m)


def following(corners_m: Array) -> Array:
    """Return the corner that follows each corner of a polygon."""
    return np.concatenate([corners_m[1:], corners_m[:1]])


def cross(first: Array, second: Array) -> Array:
    """Return the cross products of flat vectors, positive where the second is anticlockwise from the first."""
    return np.asarray(first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0])


def _is_inside(flat_m: Array, polygon_m: Array) -> Flags:
    """Return which points are inside a polygon: a ray from them crosses it an odd number of times."""
    next_m = following(polygon_m)
    edges_m = next_m - polygon_m
    straddles = (polygon_m[:, 1] > flat_m[:, 1:]) != (next_m[:, 1] > flat_m[:, 1:])
    is_ahead = cross(edges_m, flat_m[:, None] - polygon_m) * edges_m[:, 1] > 0
    return np.asarray((straddles & is_ahead).sum(axis=1) % 2 == 1)


def _is_on_edge(flat_m: Array, polygon_m: Array) -> Flags:
    edges_m = following(polygon_m) - polygon_m
    from_corners_m = flat_m[:, None] - polygon_m
    places = np.clip((from_corners_m * edges_m).sum(axis=2) / (edges_m**2).sum(axis=1), 0, 1)
    gaps_m = from_corners_m - places[:, :, None] * edges_m
    return np.asarray(((gaps_m**2).sum(axis=2) <= NEAR_M**2).any(axis=1))


def _crosses_itself(polygon_m: Array) -> bool:
    """Return whether two edges cross. They may touch, as where an outline is drawn in and around a hole."""
    edges_m = following(polygon_m) - polygon_m
    directions = edges_m / np.maximum(np.linalg.norm(edges_m, axis=1, keepdims=True), NEAR_M)
    # A row for each edge: how far to its left each corner is.
    lefts_m = cross(directions[:, None], polygon_m - polygon_m[:, None])
    sides = np.sign(lefts_m) * (np.abs(lefts_m) > NEAR_M)
    straddles = sides * following(sides.T).T < 0
    return bool(np.any(straddles & straddles.T))
