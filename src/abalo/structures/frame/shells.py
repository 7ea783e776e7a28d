"""Flat shells, all at once: a membrane and a thin plate in each. A shell's 24 freedoms are its corners' six."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from abalo.core.arrays import Array, Flags, Indices, array
from abalo.structures.frame.freedoms import freedoms_of
from abalo.structures.frame.groups import nodal_forces
from abalo.structures.frame.membranes import quadrilateral_stiffness, triangle_stiffness
from abalo.structures.frame.model import Frame
from abalo.structures.frame.p_delta import is_membrane_wall, straight_between_floors
from abalo.structures.frame.plates import plate_stiffness
from abalo.structures.frame.scattering import scatter
from abalo.structures.frame.shape_functions import mean_slopes, points_of, stiffness_of

# Among a corner's six freedoms in the shell's axes: those of the membrane, and those of the plate.
_OF_MEMBRANE = [0, 1, 5]
_OF_PLATE = [2, 3, 4]


class ShellElements:
    """The stiffness of all a frame's shells. `groups.nodal_forces` gives the forces at their corners.

    Attributes:
        frame: The frame.
        freedoms: (shells, 24), the numbers of each shell's freedoms among those of all the nodes. The last six
            of a triangle have no stiffness.
    """

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        shells = frame.shells
        self.freedoms = freedoms_of(shells.corners).reshape(-1, 24)
        self._stiffness = np.zeros((len(shells), 24, 24))
        for corner_count, chosen in _by_shape(frame):
            size = 6 * corner_count
            self._stiffness[chosen, :size, :size] = _stiffness(frame, chosen, corner_count)

    def global_stiffness(self) -> Array:
        """Return each shell's stiffness in global axes, (shells, 24, 24), in kN, m and rad."""
        return self._stiffness

    def add_p_delta(self, displacements: Array) -> sparse.csr_array:
        """Add the geometric stiffness of each shell's mean forces in its plane, under first-order displacements.

        `displacements` are those of all the nodes' freedoms, in m and rad.

        A wall that is a membrane would wrinkle across its plane under any load, as the real one does not. So that
        part is not added to its shells. It is returned, (6 × nodes, 6 × nodes), for a wall that leans as a whole.
        """
        shells = self.frame.shells
        normals = np.where(is_membrane_wall(shells)[:, None], shells.axes[:, 2], 0)
        across = normals[:, :, None] * normals[:, None]
        corner_forces_kn = nodal_forces(self, displacements)[..., :3]
        leaning_kn_m = np.zeros((len(shells), 4, 4))
        for corner_count, chosen in _by_shape(self.frame):
            plane_m = _local_corners_m(self.frame, chosen, corner_count)[..., :2]
            in_plane_kn = corner_forces_kn[chosen, :corner_count] @ shells.axes[chosen, :2].mT
            # The mean stress in a body is the first moment of the forces on it, over its volume.
            moments_knm = plane_m.mT @ in_plane_kn
            forces_kn_m = (moments_knm + moments_knm.mT) / (2 * shells.areas_m2[chosen, None, None])
            for point in points_of(plane_m):
                of_point_kn_m = stiffness_of(point.corner_slopes, forces_kn_m, point.areas_m2)
                leaning_kn_m[chosen, :corner_count, :corner_count] += of_point_kn_m
        by_corner = self._stiffness.reshape(-1, 4, 6, 4, 6)
        by_corner[:, :, :3, :, :3] += np.einsum("sab,sij->saibj", leaning_kn_m, np.eye(3) - across)

        movements = freedoms_of(shells.corners)[..., :3].reshape(-1, 12)
        blocks = np.einsum("sab,sij->saibj", leaning_kn_m, across).reshape(-1, 12, 12)
        of_walls = scatter(blocks, movements, movements, (len(displacements), len(displacements)))
        straight = straight_between_floors(self.frame)
        return sparse.csr_array(straight.T @ of_walls @ straight)


def _by_shape(frame: Frame) -> Iterator[tuple[int, Indices]]:
    """Yield 3 with the indices of the triangles, and 4 with those of the quadrilaterals, if there are any."""
    is_triangle = frame.shells.is_triangle
    if is_triangle.any():
        yield 3, np.flatnonzero(is_triangle)
    if not is_triangle.all():
        yield 4, np.flatnonzero(~is_triangle)


def _local_corners_m(frame: Frame, chosen: Indices, corner_count: int) -> Array:
    """Return the corners of some shells in their own axes, from their middles, (shells, corners, 3)."""
    corners_m = frame.xyz_m[frame.shells.corners[chosen, :corner_count]]
    return array((corners_m - corners_m.mean(axis=1, keepdims=True)) @ frame.shells.axes[chosen].mT)


def _stiffness(frame: Frame, chosen: Indices, corner_count: int) -> Array:
    """Return the stiffness in global axes of some shells, which all have the same number of corners."""
    shells = frame.shells
    axes = shells.axes[chosen]
    local_m = _local_corners_m(frame, chosen, corner_count)
    plane_m = local_m[..., :2]
    points = points_of(plane_m)

    e_kpa = shells.e_kpa[chosen]
    poisson = shells.poisson[chosen]
    in_plane_kpa = _moduli_kpa(e_kpa, poisson, shells.factors[chosen, :3])
    if corner_count == 3:
        is_straight = _straight_sides(frame)[chosen]
        membrane = triangle_stiffness(plane_m, points, in_plane_kpa, poisson=poisson, is_straight=is_straight)
    else:
        membrane = quadrilateral_stiffness(plane_m, points, in_plane_kpa)
    membrane *= shells.thickness_m[chosen, None, None]
    plate = plate_stiffness(plane_m, points, _moduli_kpa(e_kpa, poisson, shells.factors[chosen, 3:]))
    plate *= shells.bending_thickness_m[chosen, None, None] ** 3 / 12

    to_local = _to_local(axes, warps_m=local_m[..., 2], slopes=mean_slopes(points))
    shape = (len(chosen), 3 * corner_count, 6 * corner_count)
    to_membrane = to_local[:, :, _OF_MEMBRANE].reshape(shape)
    to_plate = to_local[:, :, _OF_PLATE].reshape(shape)
    stiffness = to_membrane.mT @ membrane @ to_membrane
    stiffness += to_plate.mT @ plate @ to_plate
    return array(stiffness)


def _moduli_kpa(e_kpa: Array, poisson: Array, factors: Array) -> Array:
    """Return the matrices of plane stress, (shells, 3, 3), with the `factors` along 11, 22 and 12, (shells, 3).

    Each row and each column takes the root of its factor, which keeps the matrix symmetric and positive.
    """
    shares = np.tile(np.eye(3), (len(poisson), 1, 1))
    shares[:, 0, 1] = poisson
    shares[:, 1, 0] = poisson
    shares[:, 2, 2] = (1 - poisson) / 2
    roots = np.sqrt(factors)
    return array((e_kpa / (1 - poisson**2))[:, None, None] * shares * roots[:, :, None] * roots[:, None])


def _to_local(axes: Array, *, warps_m: Array, slopes: Array) -> Array:
    """Return how the corners of the flat shells move with the nodes, (shells, corners, 6, corners, 6).

    A warped shell is taken on its mean plane. Its nodes are `warps_m` over that, (shells, corners), on arms that
    turn with the plane, so that a rigid motion strains nothing. `slopes` are the plane's, for each corner's
    deflection, (shells, 2, corners).
    """
    count, corner_count = warps_m.shape
    to_local = np.zeros((count, corner_count, 6, corner_count, 6))
    for corner in range(corner_count):
        to_local[:, corner, :3, corner, :3] = axes
        to_local[:, corner, 3:, corner, 3:] = axes
    to_local[:, :, :2, :, :3] += np.einsum("sc,sad,sg->scadg", warps_m, slopes, axes[:, 2])
    return to_local


def _straight_sides(frame: Frame) -> Flags:
    """Return which sides of each shell, taken as a triangle, may not bulge in its plane, (shells, 3).

    They are those that a quadrilateral shares, whose own sides stay straight, and those between two supports.
    """
    shells = frame.shells
    sides = np.sort(shells.sides, axis=2)
    numbers = sides[..., 0] * len(frame.nodes) + sides[..., 1]
    is_shared = np.isin(numbers, numbers[~shells.is_triangle & (shells.thickness_m > 0)])
    is_supported = frame.fixed[sides, :3].all(axis=(2, 3))
    return np.asarray((is_shared | is_supported)[:, [0, 1, 3]])
