"""Timoshenko beam-columns, all at once. A member's twelve freedoms are the six of end i, then those of end j."""

import math
from typing import NamedTuple

import numpy as np

from abalo.core.arrays import Array, Indices, array
from abalo.core.notes import InputError
from abalo.structures.frame.freedoms import freedoms_of, rigid_motion
from abalo.structures.frame.model import (
    EA,
    EIY,
    EIZ,
    END_J,
    FREEDOMS,
    GAY,
    GAZ,
    GJ,
    RX,
    RY,
    RZ,
    Case,
    Frame,
    X,
    Y,
    Z,
)

UPRIGHT_DEG = 10
"""A member within this angle of the vertical is upright."""
# A stiffness that a release leaves under this share of what it was is zero.
_ROUNDING = 1e-11


class _Plane(NamedTuple):
    """One of the two planes in which a member bends.

    Attributes:
        freedoms: The deflection and the rotation of end i, then those of end j.
        sign: That of the slope which a positive rotation gives.
        bending: The column of its EI among the rigidities.
        shear: That of its GA.
    """

    freedoms: Indices
    sign: int
    bending: int
    shear: int


_PLANES = (
    _Plane(freedoms=np.array([Y, RZ, END_J + Y, END_J + RZ]), sign=1, bending=EIZ, shear=GAY),
    _Plane(freedoms=np.array([Z, RY, END_J + Z, END_J + RY]), sign=-1, bending=EIY, shear=GAZ),
)


def local_axes(spans_m: Array, vecxz: Array, roll_deg: Array) -> Array:
    """Return each member's local x, y and z as rows of unit length, (members, 3, 3).

    Args:
        spans_m: (members, 3), from end i to end j. The local x runs along it.
        vecxz: (members, 3), towards which the local z lies. Where it is zero the local z points up, or along
            the global x in an upright member.
        roll_deg: (members,), a further turn of y and z about x.

    >>> local_axes(np.array([[0.0, 0, 3], [4, 0, 0]]), np.zeros((2, 3)), np.zeros(2))[:, 2] + 0.0
    array([[1., 0., 0.],
           [0., 0., 1.]])
    """
    x = spans_m / np.linalg.norm(spans_m, axis=1, keepdims=True)
    is_upright = np.abs(x[:, Z, None]) > np.cos(np.radians(UPRIGHT_DEG))
    usual = np.where(is_upright, [1.0, 0, 0], [0, 0, 1.0])
    towards = np.where(vecxz.any(axis=1, keepdims=True), vecxz, usual)
    y = np.cross(towards, x)
    y /= np.linalg.norm(y, axis=1, keepdims=True)
    z = np.cross(x, y)
    cos = np.cos(np.radians(roll_deg))[:, None]
    sin = np.sin(np.radians(roll_deg))[:, None]
    return array(np.stack([x, cos * y + sin * z, cos * z - sin * y], axis=1))


class Elements:
    """The stiffness of all a frame's members.

    From each node, an offset leads to the end of the member's axis, and a rigid end from there to its face. The
    member bends and shears between its faces, where its releases are. As in CSI's programs, it stretches and
    twists along its whole axis. Its end forces are those at the ends of its axis.

    Attributes:
        frame: The frame.
        freedoms: (members, 12), the numbers of each member's freedoms among those of all the nodes.
        lengths_m: (members,), of the axes.
        stiffness: (members, 12, 12), in local axes and in kN, m and rad, with the releases condensed out.
    """

    def __init__(self, frame: Frame, tensions_kn: Array | None = None) -> None:
        """Take the frame and, for P-delta, each member's axial force, (members,), which is negative in compression."""
        self.frame = frame
        self.freedoms = freedoms_of(frame.ends).reshape(-1, 12)
        self.lengths_m = frame.lengths_m
        self._flexible_m = frame.flexible_lengths_m
        self.stiffness = np.zeros((len(frame.members), 12, 12))
        self.stiffness[:, X::END_J, X::END_J] = self._bar_stiffness(EA)
        self.stiffness[:, RX::END_J, RX::END_J] = self._bar_stiffness(GJ)
        for plane in _PLANES:
            self.stiffness[:, plane.freedoms[:, None], plane.freedoms] = self._bending_stiffness(plane)
        self._released = np.flatnonzero(frame.releases.any(axis=1))
        self._carry_over = self._condense_releases()
        if tensions_kn is not None:
            self.stiffness += tensions_kn[:, None, None] * self._geometric_stiffness()

        self._with_rigid_ends = np.flatnonzero(frame.rigid_ends_m.any(axis=1))
        along_m = frame.rigid_ends_m[self._with_rigid_ends] * [1, -1]
        self._to_faces = _rigid_arms(along_m[:, :, None] * [1, 0, 0])
        between_faces = self.stiffness[self._with_rigid_ends]
        self.stiffness[self._with_rigid_ends] = self._to_faces.mT @ between_faces @ self._to_faces

        self._with_offsets = np.flatnonzero(frame.offsets_m.any(axis=(1, 2)))
        self._to_axis = _rigid_arms(frame.offsets_m[self._with_offsets])

    def _bar_stiffness(self, rigidity: int) -> Array:
        """Return the stiffness in stretching (EA) or twisting (GJ), (members, 2, 2)."""
        stiffness = self.frame.rigidities[:, rigidity] / self.lengths_m
        return np.asarray(stiffness[:, None, None] * [[1, -1], [-1, 1]])

    def _bending_stiffness(self, plane: _Plane) -> Array:
        """Return the stiffness in bending and shear in one plane, (members, 4, 4)."""
        length = self._flexible_m
        phi = self._shear_ratio(plane)
        scale = self.frame.rigidities[:, plane.bending] / (length**3 * (1 + phi))
        sway = 12 * scale
        cross = 6 * plane.sign * length * scale
        near = (4 + phi) * length**2 * scale
        far = (2 - phi) * length**2 * scale
        return _plane_matrix(sway=sway, cross=cross, near=near, far=far)

    def _geometric_stiffness(self) -> Array:
        """Return the stiffness that a tension of 1 kN adds at the faces, (members, 12, 12).

        It is the integral of the slope squared, in the shapes that the member takes with its releases. So a
        member that is hinged at both ends only leans.
        """
        frame = self.frame
        length = self._flexible_m
        geometric = np.zeros(self.stiffness.shape)
        for plane in _PLANES:
            phi = self._shear_ratio(plane)
            scale = 1 / (length * (1 + phi) ** 2)
            by_shear = phi / 6 + phi**2 / 12
            geometric[:, plane.freedoms[:, None], plane.freedoms] = _plane_matrix(
                sway=(6 / 5 + 2 * phi + phi**2) * scale,
                cross=plane.sign * length / 10 * scale,
                near=(2 / 15 + by_shear) * length**2 * scale,
                far=-(1 / 30 + by_shear) * length**2 * scale,
            )
        geometric[self._released] = self._carry_over @ geometric[self._released] @ self._carry_over.mT

        # What is rigid between a node and a face leans as the node turns.
        offsets_along_m = np.einsum("mei,mi->me", frame.offsets_m, frame.axes[:, X])
        arms_m = frame.rigid_ends_m + offsets_along_m * [1, -1]
        for rotation in (RY, RZ):
            at_both_ends = [rotation, END_J + rotation]
            geometric[:, at_both_ends, at_both_ends] += arms_m
        return geometric

    def _shear_ratio(self, plane: _Plane) -> Array:
        """Return φ = 12·EI/(GA·L²) of each member. It is 0 in one that does not deform in shear."""
        rigidities = self.frame.rigidities
        return array(12 * rigidities[:, plane.bending] / (rigidities[:, plane.shear] * self._flexible_m**2))

    def _condense_releases(self) -> Array:
        """Eliminate the released freedoms from `stiffness`, one at a time.

        Return the matrices that turn fixed-end forces into those with the releases, (released members, 12, 12).
        """
        stiffness = self.stiffness[self._released]
        releases = self.frame.releases[self._released]
        root_diagonal = np.sqrt(np.einsum("mii->mi", stiffness))
        carry_over = np.tile(np.eye(12), (len(stiffness), 1, 1))
        for freedom in range(12):
            is_stiff = stiffness[:, freedom, freedom] > _ROUNDING * root_diagonal[:, freedom] ** 2
            is_loose = releases[:, freedom] & ~is_stiff
            # A member that is free to spin about its axis does no harm: nothing turns it.
            if freedom % 6 != RX and is_loose.any():
                name = self.frame.members[self._released[is_loose.argmax()]]
                raise InputError("member-mechanism", member=name, direction=FREEDOMS[freedom % 6])
            members = np.flatnonzero(releases[:, freedom] & is_stiff)
            shares = stiffness[members, :, freedom, None] / stiffness[members, freedom, freedom, None, None]
            stiffness[members] -= shares * stiffness[members, None, freedom]
            carry_over[members] -= shares * carry_over[members, None, freedom]
        stiffness[np.abs(stiffness) < _ROUNDING * root_diagonal[:, :, None] * root_diagonal[:, None]] = 0
        self.stiffness[self._released] = stiffness
        return carry_over

    def from_global(self) -> Array:
        """Return the end forces in local axes for unit displacements in global ones.

        The result is (members, 12, 12), in kN, m and rad.
        """
        # Each of the twelve rows is four vectors, and each vector turns by itself.
        vectors = self.stiffness.reshape(-1, 12 * 4, 3)
        forces = np.reshape(vectors @ self.frame.axes, (-1, 12, 12))
        forces[self._with_offsets] = forces[self._with_offsets] @ self._to_axis
        return forces

    def tensions_kn(self, displacements: Array) -> Array:
        """Return each member's mean axial force, (members,), under the displacements of all the nodes' freedoms."""
        return array(np.einsum("mi,mi->m", self.from_global()[:, END_J + X], displacements[self.freedoms]))

    def global_stiffness(self) -> Array:
        """Return each member's stiffness in global axes, (members, 12, 12), in kN, m and rad."""
        return self.to_global(self.from_global())

    def to_global(self, forces: Array) -> Array:
        """Return end forces in local axes as forces at the nodes in global ones.

        Both are (members, 12, ...), in kN and kN·m.
        """
        width = math.prod(forces.shape[2:])
        vectors = forces.reshape(len(forces), 4, 3, width)
        turned = (self.frame.axes.mT[:, None] @ vectors).reshape(len(forces), 12, width)
        turned[self._with_offsets] = self._to_axis.mT @ turned[self._with_offsets]
        return np.reshape(turned, forces.shape)

    def fixed_end_forces(self, case: Case) -> Array:
        """Return what the nodes apply to the members while they do not move.

        The result is (members, 12), in local axes, in kN and kN·m. By reciprocity, each end force is minus the
        load times the exact deflection under it when that freedom moves by 1.
        """
        local_kn = np.einsum("nij,nj->ni", self.frame.axes[case.members], case.forces_kn)
        by_force = np.zeros((len(local_kn), 12))
        by_force[:, X] = -local_kn[:, X] * (1 - case.places)
        by_force[:, END_J + X] = -local_kn[:, X] * case.places

        length = self._flexible_m[case.members]
        from_face_m = case.places * self.lengths_m[case.members] - self.frame.rigid_ends_m[case.members, 0]
        s = np.clip(from_face_m / length, 0, 1)
        # A force on a rigid end goes straight to its node, whatever is released at the face.
        beyond_face_m = from_face_m - s * length
        is_on_rigid_end = np.abs(beyond_face_m) > _ROUNDING * length
        for plane in _PLANES:
            phi = self._shear_ratio(plane)[case.members]
            sway = (s**2 * (3 - 2 * s) + phi * s) / (1 + phi)
            bulge = plane.sign * length * s * (1 - s) / (1 + phi)
            turn_i = bulge * (1 - s + phi / 2) + plane.sign * np.minimum(beyond_face_m, 0)
            turn_j = -bulge * (s + phi / 2) + plane.sign * np.maximum(beyond_face_m, 0)
            across_kn = local_kn[:, plane.freedoms[0], None]
            by_force[:, plane.freedoms] = -across_kn * np.column_stack([1 - sway, turn_i, sway, turn_j])
        passes_releases = is_on_rigid_end[:, None] & (np.arange(12) % END_J != X)

        forces = np.zeros((len(self.lengths_m), 12))
        np.add.at(forces, case.members, np.where(passes_releases, 0, by_force))
        forces[self._released] = np.einsum("mij,mj->mi", self._carry_over, forces[self._released])
        np.add.at(forces, case.members, np.where(passes_releases, by_force, 0))
        at_faces = forces[self._with_rigid_ends]
        forces[self._with_rigid_ends] = np.einsum("mji,mj->mi", self._to_faces, at_faces)
        return forces


def _plane_matrix(*, sway: Array, cross: Array, near: Array, far: Array) -> Array:
    """Return each member's matrix in one plane of bending, (members, 4, 4), from its four kinds of term."""
    matrix = np.array(
        [
            [sway, cross, -sway, cross],
            [cross, near, -cross, far],
            [-sway, -cross, sway, -cross],
            [cross, far, -cross, near],
        ]
    )
    return matrix.transpose(2, 0, 1)


def _rigid_arms(arms_m: Array) -> Array:
    """Return how the tips of a rigid arm at each end move with those ends, (members, 12, 12).

    `arms_m` is (members, 2, 3), from each end to the tip of its arm.
    """
    motion = np.zeros((len(arms_m), 12, 12))
    motion[:, :END_J, :END_J] = rigid_motion(arms_m[:, 0])
    motion[:, END_J:, END_J:] = rigid_motion(arms_m[:, 1])
    return motion
