"""Every result of a frame as one linear map of its displacements, so that each is combined on its own."""

import numpy as np
from scipy import sparse

from abalo.core.arrays import Array, Flags, Indices
from abalo.structures.frame.freedoms import freedoms_of, rigid_motion
from abalo.structures.frame.loads import point_forces
from abalo.structures.frame.model import END_J, IN_PLANE, RY, RZ, Case, Frame, Z
from abalo.structures.frame.piers import Piers, find_piers
from abalo.structures.frame.roles import groups_of
from abalo.structures.frame.scattering import scatter
from abalo.structures.frame.spans import Division
from abalo.structures.frame.system import System

# How many numbers each item has, by kind of result.
_WIDTHS = {
    "base": 6,
    "reactions": 6,
    "piles": 6,
    "piers": 12,
    "drifts": 2,
    "displacements": 6,
    "members": 12,
    "midspans": 2,
}
# Diaphragms nearer than this touch in plan, or are at one level.
_NEAR_M = 1e-3
# How many values of a history are held at once.
_MOST_AT_ONCE = 250_000


class Effects:
    """All the results of a frame, in one vector from which `part` picks each kind.

    The kinds, in their order, in kN, kN·m, m and rad:

    - ``base``, (1, 6): the resultant of the reactions about the origin.
    - ``reactions``, (supports, 6): what the ground applies.
    - ``piles``, (piles, 6): the resultant of each pile's reactions about its head.
    - ``piers``, (storeys of piers, 12): the forces at the foot and at the top, as `piers` defines them.
    - ``drifts``, (diaphragms, 2): along x and y, at each master.
    - ``displacements``, (nodes, 6).
    - ``members``, (members, 12): the end forces, in local axes.

    Attributes:
        system: The frame's equations.
        piers: The storeys of its piers.
        matrix: (results, free freedoms), which turns displacements into that vector.
        rows: Where each kind is in it.
    """

    def __init__(self, system: System) -> None:
        self.system = system
        frame = system.frame
        size = 6 * len(frame.nodes)

        # The force on each held freedom, from forces on all. It takes those of the freedoms that follow it.
        is_held = (frame.fixed & ~frame.idle).ravel()
        on_held = sparse.diags_array(is_held.astype(float)) @ system.following.matrix.T
        springs = sparse.diags_array(frame.springs.ravel())
        support_rows = freedoms_of(frame.supports).ravel()
        reactions = (on_held @ (system.assembled + springs) - springs).tocsr()[support_rows]
        with_resultants = _with_resultants(frame)
        self._from_loads = -with_resultants @ on_held.tocsr()[support_rows]

        member_rows = np.arange(12 * len(frame.members)).reshape(-1, 12)
        members = scatter(
            system.elements.from_global(), member_rows, system.elements.freedoms, (member_rows.size, size)
        )
        self.piers = find_piers(frame)
        self._piers_from_members = self.piers.from_end_forces(system.elements)
        piers = self._piers_from_members @ members + self.piers.from_displacements(system.shells)
        displacements = sparse.eye_array(size)
        from_nodes = sparse.vstack(
            [with_resultants @ reactions, piers, _drifts(frame), displacements, members], "csr"
        )
        self.matrix: sparse.csr_array = from_nodes @ system.spread
        self.rows = _rows_by_kind(frame, self.piers)

    def part(self, values: Array, name: str) -> Array:
        """Return one kind of result out of a vector of all, (results,). The class gives its shape and units."""
        return values[self.rows[name]].reshape(-1, _WIDTHS[name])

    def of_loads(self, loads: Array) -> Array:
        """Return all the results, (results,), under loads on every freedom, (6 × nodes,), in kN and kN·m.

        Loads on a support go straight to the ground.
        """
        displacements = self.system.deflect(self.system.spread.T @ loads)
        values: Array = self.matrix @ displacements
        values[: self._from_loads.shape[0]] += self._from_loads @ loads
        return values

    def of_case(self, case: Case) -> Array:
        """Return all the results of a load case, (results,)."""
        loads, fixed_end = self.system.loads(case)
        values = self.of_loads(loads)
        values[self.rows["members"]] += fixed_end.ravel()
        values[self.rows["piers"]] += self._piers_from_members @ fixed_end.ravel()
        return values


def _rows_by_kind(frame: Frame, piers: Piers) -> dict[str, slice]:
    """Return where each kind of result is in the vector of all."""
    counts = {
        "base": 1,
        "reactions": len(frame.supports),
        "piles": len(frame.piles),
        "piers": len(piers.labels),
        "drifts": len(frame.floors),
        "displacements": len(frame.nodes),
        "members": len(frame.members),
    }
    rows = {}
    start = 0
    for kind, count in counts.items():
        end = start + count * _WIDTHS[kind]
        rows[kind] = slice(start, end)
        start = end
    return rows


def _with_resultants(frame: Frame) -> sparse.csr_array:
    """Return the matrix that turns the reactions into the base's resultant, themselves, and each pile's."""
    supports = frame.supports
    base = _resultants(
        frame, nodes=supports, groups=np.zeros_like(supports), offsets_m=frame.xyz_m[supports], count=1
    )
    on_piles = []
    for number, pile_nodes in enumerate(frame.piles.values()):
        for node in pile_nodes:
            on_piles.append((number, node, pile_nodes[0]))
    numbers, nodes, heads = np.array(on_piles, np.intp).reshape(-1, 3).T
    from_heads_m = frame.xyz_m[nodes] - frame.xyz_m[heads]
    piles = _resultants(frame, nodes=nodes, groups=numbers, offsets_m=from_heads_m, count=len(frame.piles))
    return sparse.vstack([base, sparse.eye_array(6 * len(supports)), piles], "csr")


def _resultants(
    frame: Frame, *, nodes: Indices, groups: Indices, offsets_m: Array, count: int
) -> sparse.csr_array:
    """Return the matrix that sums the reactions of `count` groups of nodes.

    Each of `nodes` has the number of its group, and its offset from the point about which moments are taken.
    """
    supports = frame.supports
    is_support = np.isin(nodes, supports)
    blocks = rigid_motion(offsets_m[is_support]).transpose(0, 2, 1)
    rows = freedoms_of(groups[is_support])
    columns = freedoms_of(np.searchsorted(supports, nodes[is_support]))
    return scatter(blocks, rows, columns, (6 * count, 6 * len(supports)))


def _drifts(frame: Frame) -> sparse.csr_array:
    """Return the matrix that turns the nodes' displacements into each master's drift along x and y.

    It is measured from the point straight under the master, on the highest diaphragm that it stands on, or else
    on the ground.
    """
    masters = frame.floors
    levels_m = frame.xyz_m[masters, Z]
    low_m = frame.bounds_m[..., 0]
    high_m = frame.bounds_m[..., 1]
    shared_high_m = np.minimum(high_m[:, None], high_m)
    shared_low_m = np.maximum(low_m[:, None], low_m)
    overlaps = (shared_high_m >= shared_low_m - _NEAR_M).all(axis=2)
    # A row for each diaphragm, which marks those that it stands on.
    is_under = overlaps & _linked(frame) & (levels_m < levels_m[:, None] - _NEAR_M)
    uppers = np.flatnonzero(is_under.any(axis=1))
    masters_under = np.zeros(0, np.intp)
    if uppers.size:
        highest = np.where(is_under, levels_m, -np.inf)[uppers].argmax(axis=1)
        masters_under = masters[highest]

    rows = np.arange(2 * len(masters)).reshape(-1, 2)
    shape = (rows.size, 6 * len(frame.nodes))
    at_masters = scatter(np.tile(np.eye(2), (len(masters), 1, 1)), rows, freedoms_of(masters), shape)
    motion = rigid_motion(frame.xyz_m[masters[uppers]] - frame.xyz_m[masters_under])[:, :2, IN_PLANE]
    under_masters = scatter(motion, rows[uppers], freedoms_of(masters_under)[:, IN_PLANE], shape)
    return at_masters - under_masters


def _linked(frame: Frame) -> Flags:
    """Return, for every two diaphragms, whether elements join them by way of no support and no third diaphragm."""
    masters = frame.floors
    if not masters.size:
        return np.zeros((0, 0), bool)
    count = len(frame.nodes)
    links = frame.links
    bears_on_ground = frame.fixed[:, Z] | (frame.springs[:, Z] > 0)
    is_free = ~frame.is_tied & ~bears_on_ground
    # Each run of free nodes is one place, and so is each diaphragm.
    places = groups_of(count, links[is_free[links].all(axis=1)])
    places = np.where(frame.is_tied, places[frame.masters], places)
    both_ways = places[np.vstack([links, links[:, ::-1]])]
    touches = sparse.csr_array((np.ones(len(both_ways)), tuple(both_ways.T)), (count, count))[places[masters]]
    directly = touches[:, places[masters]]
    to_runs = touches[:, np.unique(places[is_free])]
    return np.asarray((directly + to_runs @ to_runs.T).toarray() > 0)


class SpanEffects(Effects):
    """The results of a whole frame, found on a division of it, with one more kind.

    ``midspans``, (members, 2), has My and Mz at midspan, in kN·m and in local axes. They are what the half
    towards j applies to the half towards i.
    """

    def __init__(self, system: System, division: Division) -> None:
        """Take the `system` of the divided frame, and keep only the results of the whole frame."""
        super().__init__(system)
        pieces_start = self.rows["members"].start

        def rows_of(pieces: Indices, freedoms: list[int]) -> Indices:
            return np.asarray(pieces_start + 12 * pieces[:, None] + np.array(freedoms))

        rows_at_i = rows_of(division.firsts, list(range(END_J)))
        rows_at_j = rows_of(division.lasts, list(range(END_J, 12)))
        end_forces = self.matrix[np.hstack([rows_at_i, rows_at_j]).ravel()]

        # No mass lies inside a piece, so its moment is a straight line from end to end.
        places = np.repeat(division.middle_places, _WIDTHS["midspans"])
        at_i = self.matrix[rows_of(division.middles, [RY, RZ]).ravel()]
        at_j = self.matrix[rows_of(division.middles, [END_J + RY, END_J + RZ]).ravel()]
        midspans = sparse.diags_array(places) @ at_j - sparse.diags_array(1 - places) @ at_i

        nodes_start = self.rows["displacements"].start
        members_start = nodes_start + 6 * len(division.whole.nodes)
        midspans_start = members_start + end_forces.shape[0]
        self.matrix = sparse.vstack([self.matrix[:members_start], end_forces, midspans], "csr")
        self.rows["displacements"] = slice(nodes_start, members_start)
        self.rows["members"] = slice(members_start, midspans_start)
        self.rows["midspans"] = slice(midspans_start, self.matrix.shape[0])

    def of_case(self, case: Case) -> Array:
        """Return all the results of a load case, (results,), on a frame that is not divided.

        The loads along a member add to its moments at midspan, by the equilibrium of its half at end i.
        """
        values = super().of_case(case)
        frame = self.system.frame
        along = np.array([1.0, 0, 0])
        at_i = self.system.elements.fixed_end_forces(case)[:, :END_J]
        moments_knm = np.cross(along * frame.lengths_m[:, None] / 2, at_i[:, :3]) - at_i[:, 3:]

        on_first_half = [load.up_to(0.5) for load in case.member_loads if load.start < 0.5]
        points = point_forces(frame, on_first_half)
        arms_m = (0.5 - points.places) * frame.lengths_m[points.members]
        local_kn = np.einsum("nij,nj->ni", frame.axes[points.members], points.forces_kn)
        np.add.at(moments_knm, points.members, np.cross(along * arms_m[:, None], local_kn))
        values[self.rows["midspans"]] += moments_knm[:, 1:].ravel()
        return values


def peaks_over_time(per_unit: Array, amounts: Array) -> Array:
    """Return the largest absolute value of each result, (results,), without holding all the histories at once.

    Args:
        per_unit: (results, shapes), the results of a unit amount of each shape, such as a mode.
        amounts: (times, shapes), the amount of each shape at each time.
    """
    peaks = np.empty(len(per_unit))
    rows_at_once = max(_MOST_AT_ONCE // len(amounts), 32)
    for start in range(0, len(per_unit), rows_at_once):
        rows = slice(start, start + rows_at_once)
        values = per_unit[rows] @ amounts.T
        peaks[rows] = np.maximum(values.max(axis=1), -values.min(axis=1))
    # Adding zero turns −0.0 into 0.0.
    return peaks + 0.0
