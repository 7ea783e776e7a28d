"""A map's ag over an area: by the distances to its lines, and by triangles between their points (TIN)."""

from collections.abc import Iterable

import numpy as np

from abalo.core.geodesy import is_within
from abalo.core.records import Array
from abalo.places.outlines import outlines
from abalo.zoning.contours import ContourMap


def triangulated(zoning: ContourMap, points: Array) -> Array:
    """Linear on each Delaunay triangle. NaN outside them all."""
    from scipy.spatial import Delaunay, QhullError

    vertices = np.concatenate([one.points for one in zoning.contours])
    levels = np.concatenate([np.full(len(one.points), one.ag_g) for one in zoning.contours])
    scale = np.array([np.cos(np.radians(vertices[:, 1].mean())), 1])
    try:
        mesh = Delaunay(vertices * scale)
    except QhullError:
        return np.full(len(points), np.nan)
    found = mesh.find_simplex(points * scale)
    frames, corners = mesh.transform[found], levels[mesh.simplices[found]]
    shares = np.einsum("ijk,ik->ij", frames[:, :2], points * scale - frames[:, 2])
    values = corners[:, 2] + np.sum(shares * (corners[:, :2] - corners[:, 2:]), axis=1)
    return np.where(found < 0, np.nan, values)


def interpolated(zoning: ContourMap, points: Array, states: Iterable[str]) -> Array:
    """NaN outside those states, and where the map is not known."""
    values = np.full(len(points), np.nan)
    for state in (state for state in states if state in zoning.kinds):
        inside = is_within(points, outlines()["states"][state])
        if zoning.kinds[state] == "zone_0_inferred":
            values[inside] = zoning.contours[0].ag_g
        elif inside.any():
            values[inside] = [zoning.value(one).ag_g for one in zoning.positions(points[inside])]
    return np.where(is_within(points, zoning.area), values, np.nan) if zoning.area else values
