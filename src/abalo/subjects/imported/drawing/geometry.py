"""Directions, arcs and flat outlines in space. Lengths are in m."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from abalo.core.arrays import Array
from abalo.structures.drawn.objects import Vector

SAME_POINT_M = 0.001
_CHORD_RAD = math.radians(15)


def as_vector(values: Array) -> Vector:
    """Return three components as the model holds them."""
    return (float(values[0]), float(values[1]), float(values[2]))


def length(vector: Array) -> float:
    """Return a vector's length."""
    return math.hypot(*vector)


def square_to(direction: Array, axis: Array) -> Array | None:
    """Return the unit vector towards `direction` that is square to the unit vector `axis`, or None if there is none."""
    part: Array = direction - (direction @ axis) * axis
    if length(part) <= 1e-6 * length(direction) or length(part) < 1e-12:
        return None
    return part / length(part)


def turned(vector: Array, axis: Array, angle_rad: float) -> Array:
    """Return a vector that is square to the unit vector `axis`, after a right-handed turn about it."""
    result: Array = math.cos(angle_rad) * vector + math.sin(angle_rad) * np.cross(axis, vector)
    return result


def normal_of(corners_m: Array) -> Array | None:
    """Return the unit normal from which the corners run anticlockwise, or None if they enclose nothing."""
    if len(corners_m) < 3:
        return None
    spokes_m = corners_m - corners_m[0]
    twice_area: Array = np.cross(spokes_m[:-1], spokes_m[1:]).sum(axis=0)
    if length(twice_area) < SAME_POINT_M**2:
        return None
    return twice_area / length(twice_area)


def arc(start_m: Array, through_m: Array, end_m: Array, *, is_whole_circle: bool = False) -> list[Array]:
    """Return points along the circle through three points, at most 15° apart, from the first to the last.

    A whole circle goes on to the first point again. Three points in a line are returned as they are.

    >>> len(arc(np.array([1.0, 0, 0]), np.array([0.0, 1, 0]), np.array([-1.0, 0, 0])))
    13
    """
    stops_m = [start_m, through_m, end_m]
    normal = normal_of(np.array(stops_m))
    if normal is None:
        return stops_m
    if is_whole_circle:
        stops_m.append(start_m)
    first_m = through_m - start_m
    second_m = end_m - start_m
    sides = np.array([first_m, second_m, normal])
    halves_m2 = np.array([length(first_m) ** 2 / 2, length(second_m) ** 2 / 2, 0.0])
    centre_m: Array = start_m + np.linalg.solve(sides, halves_m2)
    points_m = [start_m]
    for stop_m in stops_m[1:]:
        spoke_m = points_m[-1] - centre_m
        last_spoke_m = stop_m - centre_m
        angle_rad = math.atan2(np.cross(spoke_m, last_spoke_m) @ normal, spoke_m @ last_spoke_m) % math.tau
        chords = math.ceil(angle_rad / _CHORD_RAD - 1e-6)
        for number in range(1, chords):
            points_m.append(centre_m + turned(spoke_m, normal, angle_rad * number / chords))
        points_m.append(stop_m)
    return points_m


def without(outline_m: Array, cuts_m: Sequence[Array], axes: Array) -> list[Array]:
    """Return outlines with no holes that cover what is left of a flat outline after others are cut from it.

    The rows of `axes` are two unit vectors in its plane.
    """
    import shapely

    def flat(corners_m: Array) -> Any:
        return shapely.Polygon((corners_m - outline_m[0]) @ axes.T).buffer(0)

    rest = shapely.difference(flat(outline_m), shapely.union_all([flat(cut_m) for cut_m in cuts_m]))
    outlines_m = []
    waiting = list(shapely.get_parts(rest))
    while waiting:
        part = waiting.pop()
        # Rounding leaves slivers where a cut runs along an edge.
        if part.area <= SAME_POINT_M * part.length:
            continue
        holes = [shapely.Polygon(ring) for ring in part.interiors]
        holes = [hole for hole in holes if hole.area > SAME_POINT_M * hole.length]
        if not holes:
            outlines_m.append(outline_m[0] + np.array(part.exterior.coords[:-1]) @ axes)
            continue
        left_m, bottom_m, right_m, top_m = part.bounds
        middle_m = (holes[0].bounds[0] + holes[0].bounds[2]) / 2
        for low_m, high_m in ((left_m - 1, middle_m), (middle_m, right_m + 1)):
            waiting.extend(shapely.get_parts(part & shapely.box(low_m, bottom_m - 1, high_m, top_m + 1)))
    return outlines_m
