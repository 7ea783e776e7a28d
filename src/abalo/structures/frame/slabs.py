"""The floors that a diaphragm or a slab of shells marks, and the patches that stand for a slab's mass.

The limits here are Abalo's conventions.
"""

from typing import NamedTuple

import numpy as np

from abalo.core.arrays import Array, Flags, Indices
from abalo.structures.frame.model import Frame, X, Z
from abalo.structures.frame.roles import SAME_LEVEL_M
from abalo.structures.frame.skeleton import Skeleton

# A landing covers less than this share of a floor over it.
_LANDING_SHARE = 0.15
# One that is larger than this, and has columns of its own, is a floor.
_LARGEST_STAIR_M2 = 15.0
# What lies on a diaphragm's level, up to this far outside its nodes, moves with it.
_OVERHANG_M = 2.0
# If more than this share of a floor's mass is further out, its diaphragms do not stand for it.
_MOST_OUTSIDE = 0.15
# Mass that lies within this distance is at one point.
_POINT_M = 0.05


class Slab(NamedTuple):
    """A diaphragm, or a floor that is no one diaphragm: of level shells, or of beams that reach far beyond any.

    Attributes:
        z_m: Its height.
        nodes: Those of the diaphragm; or all that shells, beams and walls join on that level.
        covered: The same, without those that only walls bring in.
        master: That of the diaphragm, or None.
    """

    z_m: float
    nodes: Indices
    covered: Indices
    master: int | None


def floor_slabs(skeleton: Skeleton, is_grounded: Flags) -> list[Slab]:
    """Return the slabs over the ground that are floors. `is_grounded`, (nodes,), marks what moves with the ground."""
    slabs = _all_slabs(skeleton, is_grounded)
    areas_m2 = [_area_m2(skeleton.frame, slab) for slab in slabs]
    floors = []
    for slab, area_m2 in zip(slabs, areas_m2, strict=True):
        larger_above = []
        for other, other_m2 in zip(slabs, areas_m2, strict=True):
            if other.z_m > slab.z_m and _LANDING_SHARE * other_m2 > area_m2:
                larger_above.append(other)
        if not _is_landing(skeleton, slab, larger_above):
            floors.append(slab)
    return floors


def are_near_diaphragm(frame: Frame, nodes: Indices, master: int) -> Flags:
    """Return which of these nodes are within the plan of a diaphragm, or on a short overhang of it."""
    low_m, high_m = frame.plan_bounds_m(frame.masters == master).T
    plan_m = frame.xyz_m[nodes, :2]
    return np.asarray(np.maximum(low_m - plan_m, plan_m - high_m).max(axis=1) <= _OVERHANG_M)


def _area_m2(frame: Frame, slab: Slab) -> float:
    """Return the area of the rectangle around a slab."""
    return float(np.ptp(frame.plan_bounds_m(slab.covered), axis=1).prod())


def _all_slabs(skeleton: Skeleton, is_grounded: Flags) -> list[Slab]:
    """Return the slabs over the ground, with the landings. One with no diaphragm needs mass."""
    frame = skeleton.frame
    masses_t = frame.masses[:, X]
    is_in_floor = skeleton.is_on_level_slab | frame.is_tied
    has_beam = skeleton.marking(skeleton.ends[skeleton.is_beam & skeleton.is_horizontal])
    labels = skeleton.joined_by(skeleton.is_horizontal & skeleton.among(~is_grounded))
    slabs = []
    for label in np.unique(labels[is_in_floor & ~is_grounded]):
        nodes = np.flatnonzero(labels == label)
        masters = frame.floors[labels[frame.floors] == label].tolist()
        covered = nodes[is_in_floor[nodes] | has_beam[nodes]]
        outside = covered
        for master in masters:
            outside = outside[~are_near_diaphragm(frame, outside, master)]
        if masses_t[outside].sum() > _MOST_OUTSIDE * masses_t[covered].sum():
            z_m = float(np.median(frame.xyz_m[covered, Z]))
            slabs.append(Slab(z_m, nodes=nodes, covered=covered, master=None))
            continue
        for master in masters:
            tied = np.flatnonzero(frame.masters == master)
            slabs.append(Slab(float(frame.xyz_m[master, Z]), nodes=tied, covered=tied, master=master))
    return slabs


def _is_landing(skeleton: Skeleton, slab: Slab, larger_above: list[Slab]) -> bool:
    """Return whether a slab is a landing: it is under a far larger one, and joins few of the columns."""
    if not larger_above:
        return False
    cut_m = slab.z_m - SAME_LEVEL_M / 2
    blocks = skeleton.joined_above(cut_m)
    block = blocks[slab.covered[0]]
    if not any(blocks[other.covered[0]] == block for other in larger_above):
        return False
    joined_tops = np.intersect1d(slab.covered, skeleton.tops)
    has_own_columns = not np.isin(joined_tops, skeleton.feet).all()
    if has_own_columns and _area_m2(skeleton.frame, slab) > _LARGEST_STAIR_M2:
        return False
    block_tops = np.unique(skeleton.tops_across(cut_m))
    return bool(2 * len(joined_tops) <= np.count_nonzero(blocks[block_tops] == block))


def patches(xyz_m: Array, masses_t: Array, count: int) -> list[Indices]:
    """Return the rows of points with mass in up to `count` compact groups.

    The group whose mass is the most spread out is cut in two at its centre, across its longest extent, again and again.

    >>> [patch.tolist() for patch in patches(np.array([[0.0, 0, 0], [1, 0, 0], [9, 0, 0]]), np.ones(3), 2)]
    [[0, 1], [2]]
    """
    groups = [np.arange(len(xyz_m))]
    while len(groups) < count:
        offsets_m = [xyz_m[rows] - np.average(xyz_m[rows], axis=0, weights=masses_t[rows]) for rows in groups]
        spreads_t_m2 = np.array([masses_t[rows] @ m**2 for rows, m in zip(groups, offsets_m, strict=True)])
        widest, axis = np.unravel_index(spreads_t_m2.argmax(), spreads_t_m2.shape)
        is_beyond = offsets_m[widest][:, axis] > _POINT_M
        if not is_beyond.any():
            is_beyond = offsets_m[widest][:, axis] > -_POINT_M
        if is_beyond.all():
            break
        rows = groups.pop(widest)
        groups += [rows[~is_beyond], rows[is_beyond]]
    return groups


def far_apart(plan_m: Array, count: int) -> Indices:
    """Return the rows of up to `count` points, each as far as can be from those before it.

    >>> far_apart(np.array([[0.0, 0], [1, 0], [5, 0], [9, 0]]), 3).tolist()
    [3, 0, 2]
    """
    distances_m = np.linalg.norm(plan_m - plan_m.mean(axis=0), axis=1)
    rows = [int(distances_m.argmax())]
    distances_m = np.full(len(plan_m), np.inf)
    while len(rows) < min(count, len(plan_m)):
        distances_m = np.minimum(distances_m, np.linalg.norm(plan_m - plan_m[rows[-1]], axis=1))
        rows.append(int(distances_m.argmax()))
    return np.array(rows)
