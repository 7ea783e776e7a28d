"""Timoshenko beam-columns, all at once. A member's twelve freedoms are the six of end i, then those of end j."""

import math
from typing import NamedTuple

import numpy as np

from abalo.core.arrays import Array, Indices, array
from abalo.core.notes import InputError
from abalo.structures.frame.freedoms import freedoms_of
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

    Attributes:
        frame: The frame.
        freedoms: (members, 12), the numbers of each member's freedoms among those of all the nodes.
        lengths_m: (members,).
        stiffness: (members, 12, 12), in local axes and in kN, m and rad, with the releases condensed out.
    """

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        self.freedoms = freedoms_of(frame.ends).reshape(-1, 12)
        self.lengths_m = frame.lengths_m
        self.stiffness = np.zeros((len(frame.members), 12, 12))
        self.stiffness[:, X::END_J, X::END_J] = self._bar_stiffness(EA)
        self.stiffness[:, RX::END_J, RX::END_J] = self._bar_stiffness(GJ)
        for plane in _PLANES:
            self.stiffness[:, plane.freedoms[:, None], plane.freedoms] = self._bending_stiffness(plane)
        self._released = np.flatnonzero(frame.releases.any(axis=1))
        self._carry_over = self._condense_releases()

    def _bar_stiffness(self, rigidity: int) -> Array:
        """Return the stiffness in stretching (EA) or twisting (GJ), (members, 2, 2)."""
        stiffness = self.frame.rigidities[:, rigidity] / self.lengths_m
        return np.asarray(stiffness[:, None, None] * [[1, -1], [-1, 1]])

    def _bending_stiffness(self, plane: _Plane) -> Array:
        """Return the stiffness in bending and shear in one plane, (members, 4, 4)."""
        length = self.lengths_m
        phi = self._shear_ratio(plane)
        scale = self.frame.rigidities[:, plane.bending] / (length**3 * (1 + phi))
        sway = 12 * scale
        cross = 6 * plane.sign * length * scale
        near = (4 + phi) * length**2 * scale
        far = (2 - phi) * length**2 * scale
        matrix = np.array(
            [
                [sway, cross, -sway, cross],
                [cross, near, -cross, far],
                [-sway, -cross, sway, -cross],
                [cross, far, -cross, near],
            ]
        )
        return matrix.transpose(2, 0, 1)

    def _shear_ratio(self, plane: _Plane) -> Array:
        """Return φ = 12·EI/(GA·L²) of each member. It is 0 in one that does not deform in shear."""
        rigidities = self.frame.rigidities
        return array(12 * rigidities[:, plane.bending] / (rigidities[:, plane.shear] * self.lengths_m**2))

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
        return np.reshape(vectors @ self.frame.axes, (-1, 12, 12))

    def global_stiffness(self) -> Array:
        """Return each member's stiffness in global axes, (members, 12, 12), in kN, m and rad."""
        return self.to_global(self.from_global())

    def to_global(self, forces: Array) -> Array:
        """Return end forces turned from local to global axes. Both are (members, 12, ...), in kN and kN·m."""
        vectors = forces.reshape(len(forces), 4, 3, math.prod(forces.shape[2:]))
        turned = self.frame.axes.transpose(0, 2, 1)[:, None] @ vectors
        return np.reshape(turned, forces.shape)

    def fixed_end_forces(self, case: Case) -> Array:
        """Return what the nodes apply to the members while they do not move.

        The result is (members, 12), in local axes, in kN and kN·m. By reciprocity, each end force is minus the
        load times the exact deflection under it when that freedom moves by 1.
        """
        s = case.places
        length = self.lengths_m[case.members]
        local_kn = np.einsum("nij,nj->ni", self.frame.axes[case.members], case.forces_kn)
        by_force = np.zeros((len(s), 12))
        by_force[:, X] = -local_kn[:, X] * (1 - s)
        by_force[:, END_J + X] = -local_kn[:, X] * s
        for plane in _PLANES:
            phi = self._shear_ratio(plane)[case.members]
            sway = (s**2 * (3 - 2 * s) + phi * s) / (1 + phi)
            bulge = plane.sign * length * s * (1 - s) / (1 + phi)
            deflections = np.column_stack([1 - sway, bulge * (1 - s + phi / 2), sway, -bulge * (s + phi / 2)])
            across_kn = local_kn[:, plane.freedoms[0], None]
            by_force[:, plane.freedoms] = -across_kn * deflections
        forces = np.zeros((len(self.lengths_m), 12))
        np.add.at(forces, case.members, by_force)
        forces[self._released] = np.einsum("mij,mj->mi", self._carry_over, forces[self._released])
        return forces
