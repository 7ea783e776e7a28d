"""Thin plates in bending: the discrete Kirchhoff triangle and quadrilateral, DKT and DKQ.

See Batoz, Bathe and Ho (1980), and Batoz and Ben Tahar (1982). A corner's three freedoms are its deflection and
its rotations about the shell's axes 1 and 2.
"""

import numpy as np

from abalo.core.arrays import Array, array
from abalo.structures.frame.shape_functions import Point, sides_of, stiffness_of, strains_of

# The slopes along axes 1 and 2 that a corner's three freedoms give.
_SLOPES = array([[0, 0, -1], [0, 1, 0]])


def plate_stiffness(plane_m: Array, points: list[Point], rigidities_knm: Array) -> Array:
    """Return the stiffness of triangles or of quadrilaterals, (shells, 3 × corners, 3 × corners).

    Args:
        plane_m: (shells, corners, 2), the corners in each shell's plane.
        points: Their points of integration.
        rigidities_knm: (shells, 3, 3), which turn curvatures into moments per metre.
    """
    count, corner_count, _ = plane_m.shape
    at_corners = np.kron(np.eye(corner_count), _SLOPES)
    at_sides = _slopes_at_sides(plane_m).reshape(count, 2 * corner_count, -1)
    stiffness = np.zeros((count, 3 * corner_count, 3 * corner_count))
    for point in points:
        from_corners = strains_of(point.corner_slopes).reshape(count, 3, -1) @ at_corners
        from_sides = strains_of(point.side_slopes).reshape(count, 3, -1) @ at_sides
        stiffness += stiffness_of(from_corners + from_sides, rigidities_knm, point.areas_m2)
    return stiffness


def _slopes_at_sides(plane_m: Array) -> Array:
    """Return the slopes at the middle of each side beyond the mean of its ends', (shells, sides, 2, freedoms).

    A side deflects as a cubic, and the slope across it is a straight line.
    """
    count, corner_count, _ = plane_m.shape
    sides_m = sides_of(plane_m)
    lengths_m = np.linalg.norm(sides_m, axis=2)
    tangents = sides_m / lengths_m[:, :, None]
    starts = np.eye(corner_count)
    ends = np.roll(starts, 1, axis=1)

    # The slope along each side, for each freedom of each corner.
    along = -0.75 * (starts + ends)[:, :, None] * (tangents @ _SLOPES)[:, :, None, :]
    along[..., 0] = 1.5 * (ends - starts) / lengths_m[:, :, None]
    return array(tangents[..., None] * along.reshape(count, corner_count, 1, -1))
