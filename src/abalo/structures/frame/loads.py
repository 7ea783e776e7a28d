"""Loads along members, as the point forces that stand for them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from abalo.core.arrays import Array, Indices, array
from abalo.structures.frame.model import Frame, MemberLoad

# Gauss's three points are exact for a load that is linear along a member.
_GAUSS_PLACES = 0.5 + np.sqrt(0.15) * array([-1, 0, 1])
_GAUSS_WEIGHTS = array([5, 8, 5]) / 18


class PointForces(NamedTuple):
    """Forces at points along members.

    Attributes:
        members: (forces,), the member that each is on.
        places: (forces,), where it is, from 0 at end i to 1 at end j.
        forces_kn: (forces, 3), its components in global axes.
    """

    members: Indices
    places: Array
    forces_kn: Array


def _cut_at_faces(frame: Frame, loads: Sequence[MemberLoad]) -> list[MemberLoad]:
    """Return the same loads, with none that crosses the face of a rigid end."""
    rigid_shares = (frame.rigid_ends_m / frame.lengths_m[:, None]).tolist()
    parts = []
    for load in loads:
        at_i, at_j = rigid_shares[load.member]
        rest = load
        for face in (at_i, 1 - at_j):
            if rest.last is not None and rest.start < face < rest.end:
                before = rest.up_to(face)
                parts.append(before)
                rest = rest._replace(first=before.last or rest.first, start=face)
        parts.append(rest)
    return parts


def point_forces(frame: Frame, loads: Sequence[MemberLoad]) -> PointForces:
    """Return three point forces for each load, at Gauss's points of its stretch.

    A line load that runs onto a rigid end is first cut at the face, where the member's deflection has a kink.
    """
    if not loads:
        return PointForces(members=np.zeros(0, np.intp), places=np.zeros(0), forces_kn=np.zeros((0, 3)))
    if frame.rigid_ends_m.any():
        loads = _cut_at_faces(frame, loads)
    members = np.array([load.member for load in loads])
    is_point = np.array([load.last is None for load in loads])
    is_local = np.array([load.is_local for load in loads])
    first = array([load.first for load in loads])
    last = array([load.last or load.first for load in loads])
    start = array([load.start for load in loads])
    end = array([load.end for load in loads])

    stretch = np.where(is_point, 0, end - start)
    places = start[:, None] + stretch[:, None] * _GAUSS_PLACES
    # A line load is multiplied by the length that each point stands for. A force is only shared among them.
    multipliers = np.where(is_point, 1, stretch * frame.lengths_m[members])[:, None] * _GAUSS_WEIGHTS
    intensities = first[:, None] + _GAUSS_PLACES[:, None] * (last - first)[:, None]
    forces_kn = multipliers[:, :, None] * intensities
    forces_kn = np.where(is_local[:, None, None], forces_kn @ frame.axes[members], forces_kn)
    return PointForces(
        members=np.repeat(members, 3), places=places.ravel(), forces_kn=forces_kn.reshape(-1, 3)
    )
