"""The properties of a section of any outline. An outline is an array of the (y, z) of its corners."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from abalo.core.arrays import Array

CELLS_ACROSS = 60
CELLS_BETWEEN_CORNERS = 16
MOST_CELLS_ACROSS = 200
HOLE_MODULUS = 1e-6
"""The shear modulus of a hole, as a share of the solid's."""


def moments(outline: Array) -> Array:
    """Return the integrals of 1, y, z, y² and z² over an outline."""
    following = np.roll(outline, -1, axis=0)
    crosses = outline[:, 0] * following[:, 1] - following[:, 0] * outline[:, 1]
    first = crosses @ (outline + following) / 6
    second = crosses @ (outline**2 + outline * following + following**2) / 12
    integrals = np.array([crosses.sum() / 2, *first, *second])
    return -integrals if integrals[0] < 0 else integrals


def _edges(coordinates: Array) -> Array:
    """Return the edges of cells along one axis. They pass through the corners, unless those are very many."""
    corners = np.unique(coordinates.round(9))
    extent = corners[-1] - corners[0]
    if len(corners) > CELLS_ACROSS:
        return np.linspace(corners[0], corners[-1], MOST_CELLS_ACROSS + 1)
    fewest = min(CELLS_BETWEEN_CORNERS, MOST_CELLS_ACROSS // len(corners))
    counts = np.maximum(np.ceil(CELLS_ACROSS * np.diff(corners) / extent), fewest)
    positions = np.concatenate([[0], counts.cumsum()])
    return np.asarray(np.interp(np.arange(positions[-1] + 1), positions, corners))


def _is_inside(outline: Array, y: Array, z: Array) -> NDArray[np.bool_]:
    """Return which points of a grid are inside an outline: those with an odd count of its sides to their left."""
    is_inside = np.zeros((len(y), len(z)), dtype=bool)
    for start, end in zip(outline, np.roll(outline, -1, axis=0), strict=True):
        if start[1] != end[1]:
            crossing = start[0] + (z - start[1]) * (end[0] - start[0]) / (end[1] - start[1])
            is_inside ^= ((start[1] > z) != (end[1] > z)) & (y[:, None] > crossing)
    return is_inside


@dataclass(frozen=True)
class Grid:
    """A section as rectangular cells.

    Attributes:
        sizes: Those of the cells along y, and along z.
        moduli: Each cell's shear modulus: 1 in the solid, `HOLE_MODULUS` in a hole and 0 outside.
    """

    sizes: tuple[Array, Array]
    moduli: Array

    @classmethod
    def over(cls, outline: Array, holes: Sequence[Array]) -> "Grid":
        """Return the grid over an outline with holes."""
        corners = np.vstack([outline, *holes])
        edges_y = _edges(corners[:, 0])
        edges_z = _edges(corners[:, 1])
        y = (edges_y[1:] + edges_y[:-1]) / 2
        z = (edges_z[1:] + edges_z[:-1]) / 2
        moduli = _is_inside(outline, y, z).astype(float)
        for hole in holes:
            moduli[_is_inside(hole, y, z)] = HOLE_MODULUS
        if not (moduli == 1).any():
            raise ValueError("the polygon has no area")
        return cls((np.diff(edges_y), np.diff(edges_z)), moduli)

    def torsion_constant(self) -> float:
        """Return J: twice the volume under Prandtl's stress function, which is found by finite volumes."""
        from scipy import sparse
        from scipy.sparse.linalg import spsolve

        moduli = np.pad(self.moduli, 1)
        widths, depths = np.meshgrid(np.pad(self.sizes[0], 1), np.pad(self.sizes[1], 1), indexing="ij")
        is_inside = moduli > 0
        count = int(is_inside.sum())
        # All the cells outside share the last unknown, which is zero.
        unknowns = np.full(moduli.shape, count)
        unknowns[is_inside] = np.arange(count)

        matrix = sparse.csc_array((count + 1, count + 1))
        for cells, resistances, faces in (
            (unknowns, moduli * widths / 2, depths),
            (unknowns.T, (moduli * depths / 2).T, widths.T),
        ):
            is_face = cells[:-1] != cells[1:]
            first = cells[:-1][is_face]
            second = cells[1:][is_face]
            flows = np.maximum(faces[:-1], faces[1:])[is_face] / (resistances[:-1] + resistances[1:])[is_face]
            rows = np.concatenate([first, second, first, second])
            columns = np.concatenate([first, second, second, first])
            values = np.concatenate([flows, flows, -flows, -flows])
            matrix += sparse.csc_array((values, (rows, columns)), shape=matrix.shape)
        twice_areas = 2 * (widths * depths)[is_inside]
        return float(twice_areas @ spsolve(matrix[:count, :count], twice_areas))

    def shear_area(self, axis: int) -> float:
        """Return the shear area along y (0) or z (1): I² over the integral of Q²/b, from Jourawski's stresses."""
        is_solid = np.moveaxis(self.moduli == 1, axis, 0)
        steps = self.sizes[axis]
        breadths = is_solid @ self.sizes[1 - axis]
        areas = breadths * steps
        arms = steps.cumsum() - steps / 2
        arms -= np.average(arms, weights=areas)
        first_moments = (areas * arms).cumsum() - areas * arms / 2
        inertia = areas @ (arms**2 + steps**2 / 12)
        is_cut = breadths > 0
        return float(inertia**2 / ((first_moments**2 * steps)[is_cut] / breadths[is_cut]).sum())
