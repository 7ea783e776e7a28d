"""P-delta: the load whose axial forces soften a frame, and the shape in which a wall of membranes leans."""

from collections.abc import Mapping
from typing import Final

import numpy as np
from scipy import sparse

from abalo.core.arrays import Flags
from abalo.core.notes import InputError
from abalo.core.units import G
from abalo.structures.frame.model import Case, Frame, Z
from abalo.structures.frame.roles import groups_of
from abalo.structures.frame.shell_model import Shells

BY_MASS: Final = "mass"
"""In place of factors on load cases: P-delta under the weight of the masses."""
# A shell or a side is upright if the sine of its angle to the vertical is under this.
_UPRIGHT = 0.01


def combined_case(frame: Frame, factors: Mapping[str, float]) -> Case:
    """Return the sum of some of a frame's load cases, each times its factor."""
    nodal = np.zeros(frame.masses.shape)
    members = []
    places = []
    forces_kn = []
    for name, factor in factors.items():
        if name not in frame.cases:
            raise InputError("no-such-p-delta-case", name=name)
        case = frame.cases[name]
        nodal += factor * case.nodal
        members.append(case.members)
        places.append(case.places)
        forces_kn.append(factor * case.forces_kn)
    return Case(
        kind="other",
        mass_share=0.0,
        nodal=nodal,
        members=np.concatenate(members),
        places=np.concatenate(places),
        forces_kn=np.concatenate(forces_kn),
    )


def weight_of_masses(frame: Frame) -> Case:
    """Return the weight of the masses as a load case, even of those that move only along x and y.

    A weight on a node that nothing holds up is shared equally among the nodes of its diaphragm that can bear it,
    or else goes to the nearest node that can.
    """
    weights_kn = G * frame.masses[:, :3].max(axis=1)
    bears = _bears_weight(frame)
    count = len(frame.nodes)
    bearers = np.flatnonzero(bears & frame.is_tied)
    bearers_by_master = np.bincount(frame.masters[bearers], minlength=count)
    is_shared = ~bears & frame.is_tied & (bearers_by_master[frame.masters] > 0)
    shared_kn = np.bincount(frame.masters[is_shared], weights_kn[is_shared], count)
    borne_kn = np.where(bears, weights_kn, 0)
    borne_kn[bearers] += (shared_kn / np.maximum(bearers_by_master, 1))[frame.masters[bearers]]

    stray = np.flatnonzero(~bears & ~is_shared & (weights_kn > 0))
    if stray.size and bears.any():
        from scipy.spatial import KDTree

        _, nearest = KDTree(frame.xyz_m[bears]).query(frame.xyz_m[stray])
        np.add.at(borne_kn, np.flatnonzero(bears)[nearest], weights_kn[stray])

    nodal = np.zeros((count, 6))
    nodal[:, Z] = -borne_kn
    return Case(
        kind="other",
        mass_share=0.0,
        nodal=nodal,
        members=np.zeros(0, np.intp),
        places=np.zeros(0),
        forces_kn=np.zeros((0, 3)),
    )


def _bears_weight(frame: Frame) -> Flags:
    """Return which nodes something holds up, (nodes,). A level membrane does not."""
    shells = frame.shells
    bears = frame.has_members | frame.fixed[:, Z] | (frame.springs[:, Z] > 0) | frame.in_ties[:, Z]
    bears[shells.corners[is_membrane_wall(shells) | (shells.bending_thickness_m > 0)]] = True
    return np.asarray(bears)


def is_membrane_wall(shells: Shells) -> Flags:
    """Return which shells are upright and do not bend, (shells,)."""
    return np.asarray((np.abs(shells.axes[:, 2, Z]) < _UPRIGHT) & (shells.bending_thickness_m == 0))


def straight_between_floors(frame: Frame) -> sparse.csr_array:
    """Return the matrix, (6 × nodes, 6 × nodes), that straightens each upright line of a membrane wall's nodes.

    A line keeps its foot, its top, and its nodes on floors and supports. The others move by proportion.
    """
    count = len(frame.nodes)
    shells = frame.shells
    sides = shells.sides[is_membrane_wall(shells)].reshape(-1, 2)
    spans_m = frame.xyz_m[sides[:, 1]] - frame.xyz_m[sides[:, 0]]
    is_upright = np.linalg.norm(spans_m[:, :Z], axis=1) < _UPRIGHT * np.abs(spans_m[:, Z])
    lines = groups_of(count, sides[is_upright])
    upwards = np.lexsort((frame.xyz_m[:, Z], lines))

    is_kept = frame.is_tied | frame.fixed[:, :Z].any(axis=1) | frame.springs[:, :Z].any(axis=1)
    is_kept[shells.corners[np.abs(shells.axes[:, 2, Z]) >= _UPRIGHT]] = True
    is_kept[upwards[np.diff(lines[upwards], prepend=-1) != 0]] = True
    is_kept[upwards[np.diff(lines[upwards], append=-1) != 0]] = True
    kept = np.flatnonzero(is_kept[upwards])
    under = upwards[kept[np.searchsorted(kept, np.arange(count), side="right") - 1]]
    over = upwards[kept[np.searchsorted(kept, np.arange(count))]]

    z_m = frame.xyz_m[:, Z]
    shares = (z_m[upwards] - z_m[under]) / np.maximum(z_m[over] - z_m[under], 1e-300)
    from_under = sparse.csr_array((1 - shares, (upwards, under)), (count, count))
    from_over = sparse.csr_array((shares, (upwards, over)), (count, count))
    return sparse.csr_array(sparse.kron(from_under + from_over, sparse.eye_array(6), "csr"))
