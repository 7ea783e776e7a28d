"""The slopes of the shape functions of flat triangles and quadrilaterals, at their points of integration.

`plane_m` is always (shells, corners, 2): the corners in each shell's own plane, anticlockwise. Side k runs from
corner k to the next. A side's function is the parabola that is 1 at its middle and 0 on the other sides.
"""

from typing import NamedTuple

import numpy as np

from abalo.core.arrays import Array, array

# The natural coordinates ξ and η of a quadrilateral's corners.
_CORNERS = array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
GAUSS_POINTS = _CORNERS / np.sqrt(3)
"""Gauss's 2 × 2 points in a quadrilateral's natural coordinates."""
# The area coordinates of the middles of a triangle's sides, which integrate a parabola exactly.
_MIDDLES = array([[0.5, 0.5, 0], [0, 0.5, 0.5], [0.5, 0, 0.5]])


class Point(NamedTuple):
    """One point of integration of every shell.

    Attributes:
        areas_m2: (shells,), the area that it stands for.
        corner_values: (corners,), the value of each corner's function.
        corner_slopes: (shells, 2, corners), the slopes of those along the shell's axes 1 and 2, in 1/m.
        side_slopes: (shells, 2, sides), those of the sides' functions.
    """

    areas_m2: Array
    corner_values: Array
    corner_slopes: Array
    side_slopes: Array


def points_of(plane_m: Array) -> list[Point]:
    """Return the points of integration of triangles, or of quadrilaterals."""
    if plane_m.shape[1] == 3:
        return [_in_triangles(plane_m, coordinates) for coordinates in _MIDDLES]
    return [_in_quadrilaterals(plane_m, xi, eta) for xi, eta in GAUSS_POINTS]


def sides_of(plane_m: Array) -> Array:
    """Return the vector along each side, (shells, sides, 2), in m."""
    return np.roll(plane_m, -1, axis=1) - plane_m


def mean_slopes(points: list[Point]) -> Array:
    """Return the mean over each shell of the slopes of its corners' functions, (shells, 2, corners), in 1/m."""
    areas_m2 = array([point.areas_m2 for point in points])
    slopes = array([point.corner_slopes for point in points])
    return array(np.einsum("ps,psac->sac", areas_m2 / areas_m2.sum(axis=0), slopes))


def jacobians_m(plane_m: Array, xi: float, eta: float) -> Array:
    """Return how a point of each quadrilateral moves with ξ (a row) and with η, (shells, 2, 2)."""
    return _natural_slopes(xi, eta) @ plane_m


def strains_of(slopes: Array) -> Array:
    """Return ε11, ε22 and γ12 for a unit movement of each function along axes 1 and 2, (shells, 3, functions, 2).

    `slopes` is (shells, 2, functions). With a plate's slopes in the place of movements, these are its curvatures.
    """
    strains = np.zeros((len(slopes), 3, slopes.shape[2], 2))
    strains[:, 0, :, 0] = slopes[:, 0]
    strains[:, 1, :, 1] = slopes[:, 1]
    strains[:, 2, :, 0] = slopes[:, 1]
    strains[:, 2, :, 1] = slopes[:, 0]
    return strains


def stiffness_of(strains: Array, rigidities: Array, areas_m2: Array) -> Array:
    """Return Bᵀ·D·B times an area, (shells, n, n), from B, (shells, strains, n), and D, (shells, strains, strains)."""
    return array(strains.mT @ (areas_m2[:, None, None] * rigidities @ strains))


def _natural_slopes(xi: float, eta: float) -> Array:
    """Return the slopes along ξ and η of a quadrilateral's corner functions, (2, 4)."""
    corner_xi, corner_eta = _CORNERS.T
    return array([corner_xi * (1 + corner_eta * eta), corner_eta * (1 + corner_xi * xi)]) / 4


def _in_quadrilaterals(plane_m: Array, xi: float, eta: float) -> Point:
    """Return one of Gauss's points, whose weight is 1."""
    jacobians = jacobians_m(plane_m, xi, eta)
    inverses = np.linalg.inv(jacobians)
    along_xi = [-xi * (1 - eta), (1 - eta**2) / 2, -xi * (1 + eta), -(1 - eta**2) / 2]
    along_eta = [-(1 - xi**2) / 2, -eta * (1 + xi), (1 - xi**2) / 2, -eta * (1 - xi)]
    return Point(
        areas_m2=np.linalg.det(jacobians),
        corner_values=(1 + _CORNERS[:, 0] * xi) * (1 + _CORNERS[:, 1] * eta) / 4,
        corner_slopes=inverses @ _natural_slopes(xi, eta),
        side_slopes=inverses @ array([along_xi, along_eta]),
    )


def _in_triangles(plane_m: Array, coordinates: Array) -> Point:
    """Return the point that has these area coordinates, and stands for a third of the area."""
    natural_slopes = array([[-1, 1, 0], [-1, 0, 1]])
    jacobians = natural_slopes @ plane_m
    slopes = np.linalg.inv(jacobians) @ natural_slopes
    return Point(
        areas_m2=np.linalg.det(jacobians) / 6,
        corner_values=coordinates,
        corner_slopes=slopes,
        side_slopes=4 * (slopes * np.roll(coordinates, -1) + np.roll(slopes, -1, axis=2) * coordinates),
    )
