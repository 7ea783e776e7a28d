"""The forces in piers: the wall shells and the members that share a label, cut at each storey's foot and top.

A pier's axes have z up, and x level along most of its walls. Its forces are those that the part over a cut applies
to the part under it, about the centroid of the cut. So tension is positive, and My bends a wall in its plane.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from abalo.core.arrays import Array, Flags, Indices, array
from abalo.structures.frame.elements import Elements, local_axes
from abalo.structures.frame.freedoms import freedoms_of, rigid_motion
from abalo.structures.frame.model import EA, Frame, MemberType, X, Y, Z
from abalo.structures.frame.roles import SAME_LEVEL_M
from abalo.structures.frame.scattering import scatter
from abalo.structures.frame.shells import ShellElements

# A cut is this far inside its storey, clear of the nodes of the floor.
_INSIDE_M = 0.005


class _Parts(NamedTuple):
    """The shells and then the members that are in piers. A member is taken as a shell whose corners are i, j, j, j.

    Attributes:
        shells: The indices of the shells.
        members: Those of the members.
        labels: (parts,), the pier of each.
        corners: (parts, 4), its nodes.
        angles_deg: (parts,), the direction of its length in plan, from −45 to 135.
    """

    shells: Indices
    members: Indices
    labels: list[str]
    corners: Indices
    angles_deg: Array


@dataclass(frozen=True, eq=False)
class Piers:
    """Each storey of each pier, called a row. Its two cuts are its foot and its top.

    Attributes:
        labels: The pier of each row.
        storeys: Its storey.
        angles_deg: (rows,), from the global x to the pier's own, anticlockwise.
        centroids_m: (rows, 2, 3), those of the cuts, with each part weighed by its modulus.
        of_shells: (12 × rows, 24 × shells), which sums the forces that the nodes apply to the shells.
        of_members: (12 × rows, 12 × members), the same for the members. Both take forces in global axes.
    """

    labels: tuple[str, ...]
    storeys: tuple[str, ...]
    angles_deg: Array
    centroids_m: Array
    of_shells: sparse.csr_array
    of_members: sparse.csr_array

    @property
    def names(self) -> tuple[str, ...]:
        """The name of each row, such as ``P1/2``."""
        return tuple(f"{label}/{storey}" for label, storey in zip(self.labels, self.storeys, strict=True))

    def from_displacements(self, shells: ShellElements) -> sparse.csr_array:
        """Return the matrix that turns the displacements of all the nodes into the shells' part of the forces."""
        counted = np.unique(self.of_shells.indices // 24)
        rows = 24 * counted[:, None] + np.arange(24)
        shape = (self.of_shells.shape[1], shells.frame.fixed.size)
        return self.of_shells @ scatter(
            shells.global_stiffness()[counted], rows, shells.freedoms[counted], shape
        )

    def from_end_forces(self, members: Elements) -> sparse.csr_array:
        """Return the matrix that turns the members' end forces, in local axes, into their part of the forces."""
        if not self.of_members.nnz:
            return self.of_members
        rows = np.arange(members.freedoms.size).reshape(-1, 12)
        to_global = members.to_global(np.broadcast_to(np.eye(12), (len(rows), 12, 12)))
        return self.of_members @ scatter(to_global, rows, rows, (rows.size, rows.size))


def find_piers(frame: Frame) -> Piers:
    """Return a frame's piers, in the order in which their labels first appear, and each from its lowest storey."""
    parts = _parts_of(frame)
    z_m = frame.xyz_m[parts.corners, Z]
    lows_m = z_m.min(axis=1)
    highs_m = z_m.max(axis=1)
    storey_names, levels_m = _storeys(frame, lows_m=lows_m, highs_m=highs_m)
    labels = list(dict.fromkeys(parts.labels))
    numbers = {label: number for number, label in enumerate(labels)}
    label_numbers = np.array([numbers[label] for label in parts.labels], np.intp)

    # From here on there is an item for each part in each storey that it reaches.
    feet_m = np.maximum(lows_m[:, None], levels_m[:-1])
    tops_m = np.minimum(highs_m[:, None], levels_m[1:])
    part, storey = np.nonzero(tops_m - feet_m > 2 * _INSIDE_M)
    keys, row = np.unique(np.column_stack([label_numbers[part], storey]), axis=0, return_inverse=True)
    row = row.ravel()
    cuts_m = np.tile([np.inf, -np.inf], (len(keys), 1))
    np.minimum.at(cuts_m[:, 0], row, feet_m[part, storey])
    np.maximum.at(cuts_m[:, 1], row, tops_m[part, storey])
    angles_deg = _angles_deg(frame, parts, part=part, row=row, count=len(keys))

    # And from here on, one for each part at each cut that crosses it.
    planes_m = (cuts_m + np.array([_INSIDE_M, -_INSIDE_M]))[row]
    item, end = np.nonzero((lows_m[part, None] < planes_m) & (planes_m <= highs_m[part, None]))
    part = part[item]
    cut = 2 * row[item] + end
    is_over = z_m[part] >= planes_m[item, end, None]
    centroids_m = _centroids_m(frame, parts, part=part, cut=cut, is_over=is_over, levels_m=cuts_m.ravel())

    # A part is in equilibrium, so the forces at its nodes on either side of a cut give those in the cut.
    signs = np.where(end[:, None] == 1, is_over, is_over - 1.0)
    signs[part >= len(parts.shells), 2:] = 0
    crossing, corner = np.nonzero(signs)
    part = part[crossing]
    cut = cut[crossing]
    arms_m = frame.xyz_m[parts.corners[part, corner]] - centroids_m[cut]
    sums = signs[crossing, corner, None, None] * _to_axes(angles_deg)[cut // 2] @ rigid_motion(arms_m).mT

    def summing(is_kind: Flags, places: Indices, width: int) -> sparse.csr_array:
        return scatter(
            sums[is_kind], freedoms_of(cut[is_kind]), freedoms_of(places[is_kind]), (12 * len(keys), width)
        )

    is_shell = part < len(parts.shells)
    elements = np.concatenate([parts.shells, parts.members])[part]
    return Piers(
        labels=tuple(labels[number] for number in keys[:, 0]),
        storeys=tuple(storey_names[number] for number in keys[:, 1]),
        angles_deg=angles_deg,
        centroids_m=centroids_m.reshape(-1, 2, 3),
        of_shells=summing(is_shell, 4 * elements + corner, 24 * len(frame.shells)),
        of_members=summing(~is_shell, 2 * elements + corner, 12 * len(frame.members)),
    )


def _parts_of(frame: Frame) -> _Parts:
    """Return the wall shells and the flexible members that have a label."""
    shells = np.flatnonzero(frame.shells.is_wall & (frame.shells.pier != ""))
    members = np.array(list(frame.member_piers), np.intp)
    members = members[frame.types[members] != MemberType.RIGID]
    # A member's length in plan is along its local z, as in a wide column.
    along = np.vstack([np.cross([0, 0, 1], frame.shells.axes[shells, 2]), frame.axes[members, Z]])
    angles_deg = np.round(np.degrees(np.arctan2(along[:, Y], along[:, X])), 9)
    return _Parts(
        shells=shells,
        members=members,
        labels=[
            *frame.shells.pier[shells].tolist(),
            *(frame.member_piers[member] for member in members.tolist()),
        ],
        corners=np.vstack([frame.shells.corners[shells], frame.ends[members][:, [0, 1, 1, 1]]]),
        angles_deg=135 - (135 - angles_deg) % 180,
    )


def _storeys(frame: Frame, *, lows_m: Array, highs_m: Array) -> tuple[list[str], Array]:
    """Return the storeys' names, and the levels that bound them, (storeys + 1,), with no limit at either end.

    They are the model's own, or else those under its diaphragms, or else those under its level members and
    shells. `lows_m` and `highs_m` are the feet and the tops of the piers' parts.
    """
    if not lows_m.size:
        return ["1"], array([-np.inf, np.inf])
    if frame.storeys:
        names = sorted(frame.storeys, key=frame.storeys.__getitem__)
        levels_m = array([frame.storeys[name] for name in names])
    else:
        levels_m = _floor_levels_m(frame)
        levels_m = levels_m[
            levels_m > frame.xyz_m[frame.supports, Z].min(initial=lows_m.min()) + SAME_LEVEL_M
        ]
        names = [str(number) for number in range(1, len(levels_m) + 1)]
    if highs_m.max() > levels_m.max(initial=-np.inf) + SAME_LEVEL_M:
        names.append(f"{names[-1]}+" if frame.storeys else str(len(names) + 1))
    return names, array([-np.inf, *levels_m[: len(names) - 1], np.inf])


def _floor_levels_m(frame: Frame) -> Array:
    """Return the levels of the diaphragms or, with none, those of the level members and shells, from the lowest."""
    levels_m = frame.xyz_m[frame.floors, Z]
    if not levels_m.size:
        z_m = frame.xyz_m[np.vstack([frame.shells.corners, frame.ends[:, [0, 1, 1, 1]]]), Z]
        levels_m = np.sort(z_m[np.ptp(z_m, axis=1) < _INSIDE_M, 0])
    return array(levels_m[np.diff(levels_m, prepend=-np.inf) > SAME_LEVEL_M])


def _angles_deg(frame: Frame, parts: _Parts, *, part: Indices, row: Indices, count: int) -> Array:
    """Return the direction in which each of `count` rows has the most wall, or else the most members."""
    sizes_m2 = np.concatenate([frame.shells.areas_m2[parts.shells], np.full(len(parts.members), 1e-3)])
    angles_deg = parts.angles_deg[part]
    # Walls within a degree of one direction count together, and of equal directions the nearest to x is taken.
    directions = np.column_stack([row, np.round(angles_deg)])
    _, firsts, direction = np.unique(directions, axis=0, return_index=True, return_inverse=True)
    totals_m2 = np.round(np.bincount(direction.ravel(), sizes_m2[part]), 6)
    best_first = firsts[np.lexsort((np.abs(angles_deg[firsts]), -totals_m2, row[firsts]))]
    return array(angles_deg[best_first[np.searchsorted(row[best_first], np.arange(count))]])


def _centroids_m(
    frame: Frame, parts: _Parts, *, part: Indices, cut: Indices, is_over: Flags, levels_m: Array
) -> Array:
    """Return the centroid of each cut, (cuts, 3), from its level and each crossing of a `part` by a `cut`.

    `is_over`, (crossings, 4), tells which corners of the part are over the cut. Two of its sides cross it.
    """
    corners_m = np.concatenate(
        [frame.xyz_m[frame.shells.corners[parts.shells]], frame.axis_ends_m[parts.members][:, [0, 1, 1, 1]]]
    )[part]
    crosses = is_over != np.roll(is_over, -1, axis=1)
    first_and_last = np.column_stack([crosses.argmax(axis=1), 3 - crosses[:, ::-1].argmax(axis=1)])[
        :, :, None
    ]
    starts_m = np.take_along_axis(corners_m, first_and_last, axis=1)
    spans_m = np.take_along_axis(corners_m, (first_and_last + 1) % 4, axis=1) - starts_m
    shares = (levels_m[cut, None] - starts_m[..., Z]) / spans_m[..., Z]
    ends_m = starts_m + shares[:, :, None] * spans_m

    shells = frame.shells
    per_length_kn_m = (shells.e_kpa * np.maximum(shells.thickness_m, shells.bending_thickness_m))[
        parts.shells
    ]
    rigidities_kn = np.concatenate([per_length_kn_m, frame.rigidities[parts.members, EA]])[part]
    lengths_m = np.maximum(np.linalg.norm(ends_m[:, 1] - ends_m[:, 0], axis=1), 1e-9)
    rigidities_kn *= np.where(part < len(parts.shells), lengths_m, 1)
    moments_knm = np.zeros((len(levels_m), 3))
    np.add.at(moments_knm, cut, rigidities_kn[:, None] * ends_m.mean(axis=1))
    return array(moments_knm / np.bincount(cut, rigidities_kn, len(levels_m))[:, None])


def _to_axes(angles_deg: Array) -> Array:
    """Return the matrices that turn three forces and three moments from global axes to the piers', (rows, 6, 6)."""
    radians = np.radians(angles_deg)
    along = np.column_stack([np.cos(radians), np.sin(radians), np.zeros(len(radians))])
    axes = local_axes(along, np.zeros(along.shape), np.zeros(len(radians)))
    turning = np.zeros((len(axes), 6, 6))
    turning[:, :3, :3] = axes
    turning[:, 3:, 3:] = axes
    return turning
