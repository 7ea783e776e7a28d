"""A map's ag over an area: by the distances to its lines, and by triangles between their points (TIN)."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from abalo.core.records import Array
from abalo.zoning.contours import ContourMap

_BLOCK = 10_000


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


def values_at(zoning: ContourMap, points: Array, states: NDArray[Any]) -> tuple[NDArray[Any], Array]:
    """The best estimate of zone and ag at points in those states, or ``undetermined`` and NaN."""
    zones, ag_g = np.full(len(points), "undetermined", object), np.full(len(points), np.nan)
    kinds = np.array([zoning.kinds.get(state, "") for state in states], object)
    kinds[~zoning.reaches(points)] = ""
    is_inferred, lowest = kinds == "zone_0_inferred", zoning.contours[0]
    zones[is_inferred], ag_g[is_inferred] = lowest.zone_right, lowest.ag_g
    rows = np.flatnonzero((kinds != "") & ~is_inferred)
    for start in range(0, len(rows), _BLOCK):
        block = rows[start : start + _BLOCK]
        zones[block], ag_g[block], *_ = zip(*map(zoning.value, zoning.positions(points[block])), strict=True)
    return zones, ag_g
