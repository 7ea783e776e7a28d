"""What each member of a frame is, told from its slope, its section and its releases as well as from its type.

Each function that returns "which members" gives flags of shape (members,). A shell is told by its slope alone.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from abalo.core.arrays import Array, Flags, Indices, array
from abalo.structures.frame.elements import UPRIGHT_DEG
from abalo.structures.frame.model import BENDING, EA, END_J, GJ, RY, RZ, Frame, MemberType, X, Z

SAME_LEVEL_M = 0.1
"""Floors nearer than this in height are one level."""
LEAST_COLUMN_COSINE = 0.9
"""A member counts as a column, and a shell as a wall, up to about 25° from the vertical."""
# A wall is over four times as long as it is thick (EN 1998-1, 5.1.2).
_WALL_RATIO = 4.0
# The limits from here on are Abalo's conventions.
_LEAST_WALL_M = 1.05
_LEAST_CORE_M = 1.75
# GJ over the lesser EI is about 1.4 in a solid wall, and under this in a steel I section.
_OPEN_SECTION = 0.05
_USUAL_CONCRETE_KPA = 30e6
# A floor may fall by 2°, to drain.
_LEVEL_SINE = 0.035


def groups_of(node_count: int, ends: Indices) -> Indices:
    """Return a label for each node, (nodes,), the same for all that are joined. `ends` is (links, 2)."""
    links = sparse.coo_array((np.ones(len(ends)), (ends[:, 0], ends[:, 1])), (node_count, node_count))
    _, labels = connected_components(links, directed=False)
    return np.asarray(labels)


def feet_and_tops(frame: Frame, members: Flags) -> tuple[Indices, Indices]:
    """Return the lower node and the upper node of each flagged member, as two vectors."""
    i, j = frame.ends[members].T
    rises = frame.xyz_m[j, Z] > frame.xyz_m[i, Z]
    return np.where(rises, i, j), np.where(rises, j, i)


def steepness(frame: Frame) -> Array:
    """Return the sine of each member's slope, (members,): 0 if it is level, and 1 if it is vertical."""
    return np.abs(frame.axes[:, X, Z])


def _is_upright(frame: Frame) -> Flags:
    """Return which members are vertical, or nearly so."""
    return np.asarray(steepness(frame) > np.cos(np.radians(UPRIGHT_DEG)))


def _hinges(frame: Frame) -> Flags:
    """Return which ends of each member have a release of bending, (members, 2)."""
    return np.asarray(frame.releases[:, [RY, END_J + RY]] | frame.releases[:, [RZ, END_J + RZ]])


def runs_of(frame: Frame, members: Flags) -> Indices:
    """Return a label for each flagged member, the same for the pieces of one straight run with no hinge inside it."""
    along = frame.axes[members, X]
    count = len(along)
    # A piece may be drawn from either end. No member is square to this direction.
    senses = np.sign(along @ [1, np.e, np.pi**2])
    directions = np.round(100 * along * senses[:, None]).astype(np.intp)
    pieces, ends = np.nonzero(~_hinges(frame)[members])
    nodes = frame.ends[members][pieces, ends]
    _, meetings = np.unique(np.column_stack([nodes, directions[pieces]]), axis=0, return_inverse=True)
    return groups_of(3 * count, np.column_stack([pieces, count + meetings.ravel()]))[:count]


def ends_of_runs(frame: Frame, members: Flags) -> tuple[Indices, Indices]:
    """Return the lowest node and the highest node of the run that each flagged member is a piece of."""
    feet, tops = feet_and_tops(frame, members)
    runs = runs_of(frame, members)
    rising = np.lexsort((frame.xyz_m[feet, Z], runs))
    lowest = rising[np.searchsorted(runs[rising], runs)]
    highest = rising[np.searchsorted(runs[rising], runs, side="right") - 1]
    return feet[lowest], tops[highest]


def is_horizontal(frame: Frame) -> Flags:
    """Return which members lie within one level. A short piece of a long slope does not, nor do many in a column."""
    z_m = frame.xyz_m[:, Z]
    is_low: Flags = np.ptp(z_m[frame.ends], axis=1) < SAME_LEVEL_M
    is_sloping = steepness(frame) > _LEVEL_SINE
    if np.any(is_low & is_sloping):
        pieces = is_sloping & (is_low | ~_is_upright(frame))
        feet, tops = ends_of_runs(frame, pieces)
        is_low[pieces] = z_m[tops] - z_m[feet] < SAME_LEVEL_M
    return is_low


def is_hinged(frame: Frame, members: Flags) -> Flags:
    """Return which of the flagged members are in a run that has a release of bending at both ends."""
    hinge_counts = _hinges(frame)[members].sum(axis=1)
    hinged = np.zeros(len(members), bool)
    if hinge_counts.any():
        runs = runs_of(frame, members)
        hinged[members] = np.bincount(runs, hinge_counts)[runs] >= 2
    return hinged


def is_brace(frame: Frame) -> Flags:
    """Return which members are braces: by their type, or as diagonals that are hinged at both ends."""
    is_diagonal = ~_is_upright(frame) & ~is_horizontal(frame)
    return np.asarray((frame.types == MemberType.BRACE) | is_hinged(frame, is_diagonal))


def is_column(frame: Frame) -> Flags:
    """Return which members are columns or walls."""
    return np.asarray((steepness(frame) >= LEAST_COLUMN_COSINE) & ~is_brace(frame))


def _sides_m(frame: Frame) -> tuple[Array, Array]:
    """Return the thickness and the length of the rectangle that has each member's radii of gyration."""
    lesser_then_greater = np.sort(frame.rigidities[:, BENDING], axis=1)
    sides_m = np.sqrt(12 * lesser_then_greater / frame.rigidities[:, EA, None])
    return array(sides_m[:, 0]), array(sides_m[:, 1])


def section_lengths_m(frame: Frame) -> Array:
    """Return the length in plan of each member, taken as a wall, (members,).

    Cracking lowers the stiffness in bending and leaves the axial one, so a cracked wall is measured by its area.
    """
    thickness_m, length_m = _sides_m(frame)
    area_m2 = frame.rigidities[:, EA] / _USUAL_CONCRETE_KPA
    by_area_m = np.sqrt(area_m2 * length_m / np.maximum(thickness_m, 1e-9))
    is_cracked = by_area_m > 1.1 * length_m
    return array(np.where(is_cracked, by_area_m, length_m))


def is_core(frame: Frame) -> Flags:
    """Return which members stand for a whole core, and so are walls in every direction."""
    thickness_m, _ = _sides_m(frame)
    return np.asarray(is_column(frame) & (frame.types != MemberType.RIGID) & (thickness_m > _LEAST_CORE_M))


def is_wall(frame: Frame) -> Flags:
    """Return which members are walls: by their type, or as uprights with the section of a wall or a core."""
    thickness_m, length_m = _sides_m(frame)
    is_solid = frame.rigidities[:, GJ] > _OPEN_SECTION * frame.rigidities[:, BENDING].min(axis=1)
    is_long = (is_solid & (section_lengths_m(frame) > _LEAST_WALL_M)) | (length_m > _LEAST_CORE_M)
    is_thin = length_m > 1.001 * _WALL_RATIO * thickness_m
    by_section = is_column(frame) & (frame.types == MemberType.BEAM) & is_thin & is_long
    return np.asarray((frame.types == MemberType.WALL) | by_section | is_core(frame))


def is_upright_shell(frame: Frame) -> Flags:
    """Return which shells stand as walls do, whatever they are called, (shells,)."""
    normals_in_plan = np.linalg.norm(frame.shells.axes[:, 2, :2], axis=1)
    return np.asarray(normals_in_plan >= LEAST_COLUMN_COSINE)


def is_level_shell(frame: Frame) -> Flags:
    """Return which shells lie as floors do, (shells,)."""
    normals_in_plan = np.linalg.norm(frame.shells.axes[:, 2, :2], axis=1)
    return np.asarray(normals_in_plan <= _LEVEL_SINE)
