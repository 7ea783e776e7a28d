"""The freedoms of a node that nothing holds, although the structure stands.

A node turns freely where only braces meet. Inside a membrane it also moves freely across the plane, and inside a
plate it moves freely in the plane. In the shapes, "all" is six times the number of nodes.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from abalo.core.arrays import Array, Flags, Indices, array
from abalo.core.notes import InputError
from abalo.structures.frame.following import Following
from abalo.structures.frame.freedoms import freedoms_of
from abalo.structures.frame.model import FREEDOMS, IN_PLANE, Frame
from abalo.structures.frame.roles import groups_of
from abalo.structures.frame.scattering import scatter

# A direction in which a node has under this share of its greatest stiffness has none.
_NO_STIFFNESS = 1e-12
# Four shells that each lie within 1° of a plane are flat: a fold so slight is the rounding of coordinates.
_FLAT = 4 * np.sin(np.radians(1)) ** 2
# An axis, or a load, has no part in a direction if the cosine of their angle is under this.
_ACROSS = 0.01
# Points that spread less than this from a line lie on it.
_NEAR_M = 0.01


class Unheld(NamedTuple):
    """The projectors, (all, all), on the ways in which a node alone can move, and those in which it can turn."""

    movements: sparse.csr_array
    rotations: sparse.csr_array


def find_unheld(frame: Frame, of_members: sparse.csr_array, following: Following) -> Unheld:
    """Return what nothing holds. `of_members`, (all, all), is the stiffness of the members and the springs."""
    of_shells = _directions_of_shells(frame)
    if frame.ties:
        of_members = (following.matrix.T @ of_members @ following.matrix).tocsr()
        of_shells = (following.matrix.T @ of_shells @ following.matrix).tocsr()
    is_held = frame.fixed | frame.idle | following.is_led
    is_held[:, IN_PLANE] |= frame.is_tied[:, None]

    def projector(freedoms: Indices) -> sparse.csr_array:
        if not freedoms.size:
            return sparse.csr_array(of_members.shape)
        by_members = _blocks(of_members, freedoms)
        by_members /= np.maximum(np.abs(by_members).max(axis=(1, 2), keepdims=True), 1e-300)
        held = is_held.ravel()[freedoms]
        without_members = _null_projectors(by_members, held, _NO_STIFFNESS)
        holding = np.eye(3) - without_members + _blocks(of_shells, freedoms)
        return scatter(_null_projectors(holding, held, _FLAT), freedoms, freedoms, of_members.shape)

    with_releases = frame.ends[frame.releases.any(axis=1)]
    may_turn = np.union1d(with_releases, np.flatnonzero(~frame.has_members))
    may_move = np.flatnonzero(frame.has_shells)
    return Unheld(
        movements=projector(freedoms_of(may_move)[:, :3]), rotations=projector(freedoms_of(may_turn)[:, 3:])
    )


def _directions_of_shells(frame: Frame) -> sparse.csr_array:
    """Return the sum of the projectors on the directions in which each shell holds its corners, (all, all)."""
    shells = frame.shells
    normals = shells.axes[:, 2]
    across = normals[:, :, None] * normals[:, None]
    in_plane = np.eye(3) - across
    has_membrane = (shells.thickness_m > 0)[:, None, None]
    has_plate = (shells.bending_thickness_m > 0)[:, None, None]
    blocks = np.zeros((len(shells), 6, 6))
    blocks[:, :3, :3] = np.where(has_membrane, in_plane, 0) + np.where(has_plate, across, 0)
    blocks[:, 3:, 3:] = np.where(has_membrane, across, 0) + np.where(has_plate, in_plane, 0)
    freedoms = freedoms_of(shells.corners.ravel())
    return scatter(np.repeat(blocks, 4, axis=0), freedoms, freedoms, (frame.fixed.size, frame.fixed.size))


def _blocks(matrix: sparse.csr_array, freedoms: Indices) -> Array:
    """Return the blocks of a matrix among each row of three `freedoms`, (rows, 3, 3)."""
    rows = np.repeat(freedoms, 3, axis=1).ravel()
    columns = np.tile(freedoms, 3).ravel()
    return array(matrix[rows, columns]).reshape(-1, 3, 3)


def _null_projectors(blocks: Array, is_held: Flags, least: float) -> Array:
    """Return the projectors on the directions that are not held, and in which each block is under `least`."""
    values, vectors = np.linalg.eigh(np.where(is_held[:, None] | is_held[:, :, None], np.eye(3), blocks))
    loose = np.where((values < least)[:, None], vectors, 0)
    return array(loose @ loose.mT)


class Drape:
    """Makes the unheld nodes of membranes and plates follow their neighbours, as a cloth follows its frame.

    Such a node moves by the mean of its neighbours. Its mass and its load go the opposite way, to the nodes that
    are held. What hangs from a single line, as a flap does, is a true mechanism and may carry neither.
    """

    def __init__(self, frame: Frame, movements: sparse.csr_array, following: Following) -> None:
        """Take the projector on the unheld `movements`. Refuse a sheet that no node holds in some direction."""
        self._frame = frame
        self._movements = movements
        self._to_neighbours = _shares_of_neighbours(frame)
        # A node that is tied to a loose one is loose too.
        is_loose = movements.diagonal() > _ACROSS**2
        is_loose = abs(following.matrix) @ is_loose > _ACROSS
        self._is_loose = is_loose.reshape(-1, 6)[:, :3] & frame.has_shells[:, None]
        self._is_flap = np.column_stack([self._flaps(axis) for axis in range(3)])

    def stiffness(self, diagonal: Array) -> sparse.csr_array:
        """Return springs, (all, all), from each unheld movement to the mean of its neighbours'.

        There is one for each such freedom, so they stiffen nothing else. `diagonal`, (all,), is that of the
        elements' stiffness, from which each takes its size.
        """
        count = len(self._frame.nodes)
        from_mean = sparse.kron(sparse.eye_array(count) - self._to_neighbours, sparse.eye_array(6), "csr")
        stretches = self._movements @ from_mean
        springs_kn_m = np.repeat(diagonal.reshape(-1, 6)[:, :3].max(axis=1), 6)
        return sparse.csr_array(stretches.T @ sparse.diags_array(springs_kn_m) @ stretches)

    def loose_masses_t(self, masses: Array) -> Array:
        """Return the part of the `masses`, (all,), that cannot stay where it is, (nodes, 3)."""
        return np.where(self._is_loose, masses.reshape(-1, 6)[:, :3], 0)

    def loose_forces_kn(self, loads: Array) -> Array:
        """Return the part of the `loads`, (all,), that cannot stay where it is, (nodes, 3)."""
        forces_kn = loads.reshape(-1, 6)[:, :3]
        loose_kn = (self._movements @ loads).reshape(-1, 6)[:, :3]
        is_notable = np.linalg.norm(loose_kn, axis=1) > _ACROSS * np.linalg.norm(forces_kn, axis=1)
        return np.where(self._is_loose & is_notable[:, None], loose_kn, 0)

    def carried(self, values: Array, loose: Array) -> Array:
        """Return masses or loads, (all,), with their `loose` part, (nodes, 3), carried to the nodes that are held."""
        if not loose.any():
            return values
        from scipy.sparse.linalg import spsolve

        on_flaps = np.where(self._is_flap, np.abs(loose), 0)
        if on_flaps.any():
            node, axis = divmod(int(on_flaps.argmax()), 3)
            raise InputError("shell-flaps", node=self._frame.nodes[node], direction=FREEDOMS[axis])
        by_node = values.reshape(-1, 6).copy()
        by_node[:, :3] -= loose
        for axis in np.flatnonzero(loose.any(axis=0)).tolist():
            is_loose = self._is_loose[:, axis]
            passing = self._to_neighbours[np.flatnonzero(is_loose)].T.tocsr()
            among_loose = passing[np.flatnonzero(is_loose)]
            passed = spsolve(
                sparse.eye_array(among_loose.shape[0], format="csr") - among_loose, loose[is_loose, axis]
            )
            by_node[~is_loose, axis] += (passing @ passed)[~is_loose]
        return by_node.ravel()

    def _flaps(self, axis: int) -> Flags:
        """Return which nodes are loose along an axis, in a sheet that could swing about what holds it, (nodes,)."""
        frame = self._frame
        is_loose = self._is_loose[:, axis]
        if not is_loose.any():
            return np.zeros(len(is_loose), bool)
        count = len(frame.nodes)
        sides = np.column_stack(self._to_neighbours.nonzero())
        sheets = groups_of(count, sides[is_loose[sides].all(axis=1)])
        inner, rim = sides[is_loose[sides[:, 0]] & ~is_loose[sides[:, 1]]].T
        rim_counts = np.bincount(sheets[inner], minlength=count)
        is_adrift = is_loose & (rim_counts[sheets] == 0)
        if is_adrift.any():
            raise InputError("mechanism", node=frame.nodes[is_adrift.argmax()], direction=FREEDOMS[axis])

        # How far the rim of each sheet spreads about its centre, along its principal axes.
        shares = 1 / rim_counts[sheets[inner], None]
        centres_m = np.zeros((count, 3))
        np.add.at(centres_m, sheets[inner], shares * frame.xyz_m[rim])
        arms_m = frame.xyz_m[rim] - centres_m[sheets[inner]]
        covariances_m2 = np.zeros((count, 3, 3))
        np.add.at(covariances_m2, sheets[inner], (shares * arms_m)[:, :, None] * arms_m[:, None])
        _, second_m2, greatest_m2 = np.linalg.eigvalsh(covariances_m2)[sheets].T

        # A membrane swings about a line, and a plate only about a point.
        in_membrane = np.isin(np.arange(count), frame.shells.corners[frame.shells.thickness_m > 0])
        return np.asarray(is_loose & (np.where(in_membrane, second_m2, greatest_m2) < _NEAR_M**2))


def _shares_of_neighbours(frame: Frame) -> sparse.csr_array:
    """Return each node's weights on those that a shell's side joins to it, (nodes, nodes). The nearer weigh more."""
    sides = frame.shells.sides.reshape(-1, 2)
    sides = sides[sides[:, 0] != sides[:, 1]]
    nodes, neighbours = np.vstack([sides, sides[:, ::-1]]).T
    weights = 1 / np.linalg.norm(frame.xyz_m[nodes] - frame.xyz_m[neighbours], axis=1)
    count = len(frame.nodes)
    return sparse.csr_array(
        (weights / np.bincount(nodes, weights, count)[nodes], (nodes, neighbours)), (count, count)
    )
