"""A frame's flat shells as arrays, and their geometry."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from abalo.core.arrays import Array, Flags, Indices, array
from abalo.core.notes import InputError

FACTORS = ("f11", "f22", "f12", "m11", "m22", "m12")
"""The factors on a shell's stiffness in its plane (f) and in bending (m), along its axes 1 and 2."""

# Two directions are one if the sine of their angle is under this.
_ALIGNED = 1e-3
# How far a corner may be from its shell's mean plane, as a share of the root of the area.
_MOST_WARP = 0.1
# The least area of the triangle at a corner, as a share of the square of the longest side.
_LEAST_CORNER = 1e-6


class Shell(NamedTuple):
    """A flat shell as it is given to the builder. It has no weight or mass of its own.

    Attributes:
        corners: The indices of its three or four nodes, in order around it.
        e_kpa: Young's modulus.
        poisson: Poisson's ratio.
        thickness_m: For its stiffness in its plane. It is 0 in a plate.
        bending_thickness_m: For its stiffness in bending. It is 0 in a membrane.
        factors: One for each of `FACTORS`.
        axis: The direction of its axis 1, or zeros for the usual one: level, and along x in a level shell.
        is_wall: Whether it is part of a wall.
        pier: The label under which a wall's forces are summed.
    """

    corners: Sequence[int]
    e_kpa: float
    poisson: float
    thickness_m: float
    bending_thickness_m: float
    factors: Sequence[float] = (1.0, 1.0, 1.0, 1.0, 1.0, 1.0)
    axis: Sequence[float] = (0.0, 0.0, 0.0)
    is_wall: bool = False
    pier: str | None = None


@dataclass(frozen=True, eq=False)
class Shells:
    """All the shells of a frame. `Shell` says what the properties mean, each of which is (shells,) here.

    Attributes:
        names: The name of each shell.
        corners: (shells, 4), its nodes in order around it. A triangle repeats its third as the fourth.
        factors: (shells, 6), in the order of `FACTORS`.
        axes: (shells, 3, 3), its axes 1 and 2 and its normal, as rows of unit length.
        areas_m2: (shells,).
        pier: (shells,), its label, which is empty if it has none.
    """

    names: tuple[str, ...]
    corners: Indices
    e_kpa: Array
    poisson: Array
    thickness_m: Array
    bending_thickness_m: Array
    factors: Array
    axes: Array
    areas_m2: Array
    is_wall: Flags
    pier: NDArray[np.str_]

    def __len__(self) -> int:
        return len(self.names)

    @property
    def is_triangle(self) -> Flags:
        """Which shells have three corners, (shells,)."""
        return np.asarray(self.corners[:, 2] == self.corners[:, 3])

    @property
    def sides(self) -> Indices:
        """The two nodes of every side, (shells, 4, 2). A triangle's third side joins a node to itself."""
        return np.stack([self.corners, np.roll(self.corners, -1, axis=1)], axis=2)

    def corner_areas_m2(self, xyz_m: Array) -> Array:
        """Return the area whose even load each corner takes, (shells, 4), from the nodes' coordinates.

        A triangle's fourth corner takes none.
        """
        at_corners_m2 = _corner_triangles_m2(xyz_m[self.corners], self.axes[:, 2])
        of_quadrilaterals_m2 = (self.areas_m2[:, None] + at_corners_m2) / 6
        of_triangles_m2 = self.areas_m2[:, None] * array([1, 1, 1, 0]) / 3
        return np.where(self.is_triangle[:, None], of_triangles_m2, of_quadrilaterals_m2)


def shells_of(shells: Mapping[str, Shell], xyz_m: Array) -> Shells:
    """Return named shells as arrays, or refuse one that is ill-shaped. `xyz_m` has the nodes' coordinates."""
    names = tuple(shells)
    listed = list(shells.values())
    corners = np.array([(*shell.corners[:3], shell.corners[-1]) for shell in listed], np.intp).reshape(-1, 4)
    points_m = xyz_m[corners]
    area_vectors_m2 = np.cross(points_m[:, 2] - points_m[:, 0], points_m[:, 3] - points_m[:, 1]) / 2
    areas_m2 = np.linalg.norm(area_vectors_m2, axis=1)
    normals = area_vectors_m2 / np.maximum(areas_m2, 1e-300)[:, None]

    is_triangle = np.array([len(shell.corners) == 3 for shell in listed], bool)
    longest_m = np.linalg.norm(points_m - np.roll(points_m, 1, axis=1), axis=2).max(axis=1)
    least_m2 = np.where(is_triangle, areas_m2, _corner_triangles_m2(points_m, normals).min(axis=1))
    _refuse_first("shell-not-convex", names, least_m2 <= _LEAST_CORNER * longest_m**2)
    warps_m = np.abs(np.einsum("si,si->s", points_m[:, 1] - points_m[:, 0], normals)) / 2
    _refuse_first("shell-warped", names, warps_m > _MOST_WARP * np.sqrt(areas_m2))

    towards = array([shell.axis for shell in listed]).reshape(-1, 3)
    across = np.linalg.norm(np.cross(normals, towards), axis=1)
    _refuse_first("axis-across-shell", names, across < _ALIGNED * np.linalg.norm(towards, axis=1))
    return Shells(
        names=names,
        corners=corners,
        e_kpa=array([shell.e_kpa for shell in listed]),
        poisson=array([shell.poisson for shell in listed]),
        thickness_m=array([shell.thickness_m for shell in listed]),
        bending_thickness_m=array([shell.bending_thickness_m for shell in listed]),
        factors=array([shell.factors for shell in listed]).reshape(-1, len(FACTORS)),
        axes=_axes(normals, towards),
        areas_m2=areas_m2,
        is_wall=np.array([shell.is_wall for shell in listed], bool),
        pier=np.array([shell.pier or "" for shell in listed], str),
    )


def _corner_triangles_m2(points_m: Array, normals: Array) -> Array:
    """Return the area of the triangle that each corner makes with its neighbours, (shells, 4).

    It is negative at a corner that points inwards.
    """
    to_next_m = np.roll(points_m, -1, axis=1) - points_m
    to_previous_m = np.roll(points_m, 1, axis=1) - points_m
    return array(np.einsum("sci,si->sc", np.cross(to_next_m, to_previous_m), normals) / 2)


def _axes(normals: Array, towards: Array) -> Array:
    """Return each shell's axes 1 and 2 and its normal, (shells, 3, 3). Axis 1 is `towards`, laid in its plane."""
    level = np.cross([0.0, 0, 1], normals)
    is_sloping = np.linalg.norm(level, axis=1, keepdims=True) > _ALIGNED
    usual = np.where(is_sloping, level, [1.0, 0, 0])
    second = np.cross(normals, np.where(towards.any(axis=1, keepdims=True), towards, usual))
    second /= np.linalg.norm(second, axis=1, keepdims=True)
    return array(np.stack([np.cross(second, normals), second, normals], axis=1))


def _refuse_first(fault: str, names: Sequence[str], is_at_fault: Flags) -> None:
    """Refuse the first shell that has a fault, if any has."""
    if is_at_fault.any():
        raise InputError(fault, shell=names[int(is_at_fault.argmax())])
