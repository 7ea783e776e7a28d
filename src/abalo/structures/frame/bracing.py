"""What resists the earthquake in a frame: its walls and braces, their share, and where they break or turn.

A wall is a wide column, or upright shells. An `axis` is 0 for x and 1 for y.
"""

from typing import NamedTuple

import numpy as np

from abalo.core.arrays import Array, Flags, Indices, array
from abalo.structures.frame.floors import Floors
from abalo.structures.frame.groups import nodal_forces
from abalo.structures.frame.levels import GROUND, Levels
from abalo.structures.frame.model import BENDING, EIY, EIZ, END_J, Frame, MemberType, X, Y, Z
from abalo.structures.frame.roles import (
    SAME_LEVEL_M,
    ends_of_runs,
    feet_and_tops,
    groups_of,
    is_brace,
    is_column,
    is_core,
    is_horizontal,
    is_level_shell,
    is_upright_shell,
    is_wall,
    section_lengths_m,
)
from abalo.structures.frame.shell_walls import ShellWall, shell_directions

# A wall is across an axis if the cosine of their angle is under this.
_LEAST_COSINE = 0.1
# A member is skew from about 10° off the axes.
_LEAST_SKEW_SINE = 0.17
# A frame is skew when more than this share of its beams are, by length.
_SKEW_SHARE = 0.2
# Columns or walls nearer than this to a line are on it.
_ON_LINE_M = 0.5
_NEAR_M = 0.01
# A wall of shells stops on a floor if more than this share of its foot has no wall under it.
_MOST_UNSUPPORTED = 1 / 3


class _WallLine(NamedTuple):
    """What the panels of one wall have in common at one level: their rigid arms meet, and they are on one line."""

    arms: int
    angle_deg: int
    offset: int


def _strong_axes(frame: Frame) -> Array:
    """Return the direction in which each member's section is the deeper, (members, 3): that of a wall's length."""
    local_axis = np.where(frame.rigidities[:, EIY] >= frame.rigidities[:, EIZ], Z, Y)
    return array(frame.axes[np.arange(len(frame.axes)), local_axis])


def _rigid_groups(frame: Frame) -> Indices:
    """Return a label for each node, the same for all that rigid members join."""
    return groups_of(len(frame.nodes), frame.ends[frame.types == MemberType.RIGID])


def walls_along(frame: Frame, axis: int) -> Flags:
    """Return which members are walls that are not across this axis, (members,)."""
    is_along = np.abs(_strong_axes(frame)[:, axis]) > _LEAST_COSINE
    return np.asarray((is_wall(frame) & is_along) | is_core(frame))


def _shell_walls_along(levels: Levels, axis: int) -> list[ShellWall]:
    """Return the walls of shells that are not across this axis."""
    return [wall for wall in levels.shell_walls if abs(wall.direction[axis]) > _LEAST_COSINE]


def _bracing_shells(frame: Frame, axis: int) -> Flags:
    """Return which shells are walls that are not across this axis, or ramps and flights of stairs, (shells,)."""
    is_along = np.abs(shell_directions(frame)[:, axis]) > _LEAST_COSINE
    return np.where(is_upright_shell(frame), is_along, ~is_level_shell(frame))


def _bracing_members(levels: Levels, axis: int) -> Flags:
    """Return which members are braces, walls along this axis, or columns that such walls hold at both ends, (members,).

    A diagonal from one floor to another is a brace however its ends are joined.
    """
    frame = levels.frame
    walls = walls_along(frame, axis)
    is_arm = (frame.types == MemberType.RIGID) & np.isin(frame.ends, frame.ends[walls]).any(axis=1)
    held_by_walls = np.asarray(np.isin(frame.ends, frame.ends[is_arm]).all(axis=1))

    columns = is_column(frame)
    held_by_walls[columns] |= _are_in_shell_walls(levels, columns, axis)

    is_sloping = ~columns & ~is_horizontal(frame)
    diagonals = is_sloping & _join_floors(levels, frame.ends[:, 0], frame.ends[:, 1])
    diagonals[is_sloping] |= _join_floors(levels, *ends_of_runs(frame, is_sloping))
    return np.asarray(walls | is_brace(frame) | diagonals | held_by_walls)


def _join_floors(levels: Levels, starts: Indices, ends: Indices) -> Flags:
    """Return which pairs of nodes are on two different decks, or on a deck and the ground."""
    is_on_a_floor = levels.is_grounded | (levels.node_decks != GROUND)
    differ = levels.node_decks[starts] != levels.node_decks[ends]
    return np.asarray(is_on_a_floor[starts] & is_on_a_floor[ends] & differ)


def _are_in_shell_walls(levels: Levels, columns: Flags, axis: int) -> Flags:
    """Return which of the flagged columns are in a wall of shells along an axis, or beside one of its openings.

    The wall has a node on the column's line at or under its foot, and one at or over its top.
    """
    xyz_m = levels.frame.xyz_m
    feet, tops = feet_and_tops(levels.frame, columns)
    are_in_walls = np.zeros(len(feet), bool)
    for wall in _shell_walls_along(levels, axis):
        is_within = (xyz_m[feet, Z] > wall.foot_m - _NEAR_M) & (xyz_m[tops, Z] < wall.top_m + _NEAR_M)
        from_feet_m = xyz_m[wall.nodes] - xyz_m[feet[is_within], None]
        from_tops_m = xyz_m[wall.nodes] - xyz_m[tops[is_within], None]
        is_under = (np.abs(from_feet_m[..., :Z]).max(axis=2) < _NEAR_M) & (from_feet_m[..., Z] < _NEAR_M)
        is_over = (np.abs(from_tops_m[..., :Z]).max(axis=2) < _NEAR_M) & (from_tops_m[..., Z] > -_NEAR_M)
        are_in_walls[is_within] |= is_under.any(axis=1) & is_over.any(axis=1)
    return are_in_walls


def has_bracing(levels: Levels, axis: int) -> bool:
    """Return whether any member or shell braces the frame along an axis."""
    return bool(_bracing_members(levels, axis).any() or _bracing_shells(levels.frame, axis).any())


def has_ramps(levels: Levels) -> bool:
    """Return whether sloping shells, such as those of a ramp or a stair, take part of a storey's shear."""
    frame = levels.frame
    z_m = frame.xyz_m[frame.shells.corners[~is_upright_shell(frame) & ~is_level_shell(frame)], Z]
    if not z_m.size:
        return False
    return any(np.any((z_m.min(axis=1) <= cut_m) & (z_m.max(axis=1) > cut_m)) for cut_m in _cuts_m(levels))


def wall_lengths_m(levels: Levels) -> Array:
    """Return the whole length of the walls of shells in the storey under each level, (levels,)."""
    lengths_m = np.zeros(len(levels.z_m))
    for wall in levels.shell_walls:
        middle_m = (wall.foot_m + wall.top_m) / 2
        lengths_m[np.searchsorted(levels.z_m[:-1], middle_m)] += wall.length_m
    return lengths_m


def bracing_shares(floors: Floors, axis: int, freedoms: Array) -> Array:
    """Return the share of the shear under each deck that the bracing of its own block carries, (decks,).

    `freedoms` are the floors' displacements under the lateral forces, (freedoms,), in m and rad.
    """
    levels = floors.levels
    system = floors.effects.system
    shares = np.zeros(len(levels.decks))
    if not has_bracing(levels, axis):
        return shares
    into_bracing_kn = _forces_on_bracing_kn(floors, axis, freedoms)
    forces_kn = floors.body_forces_kn(axis, freedoms)
    for index, cut_m in enumerate(_cuts_m(levels)):
        blocks = levels.skeleton.joined_above(cut_m)
        is_over_cut = np.isin(blocks, blocks[levels.decks[index].nodes])
        # The shear is the work that is done as all that is over the cut slides by 1. A tied node goes with its leaders.
        slid = np.zeros((len(blocks), 6))
        slid[is_over_cut, axis] = 1
        with_ties = (system.spread @ slid.ravel()[system.free])[axis::6]
        in_bracing_kn = into_bracing_kn @ np.where(levels.frame.fixed[:, axis], is_over_cut, with_ties)
        shear_kn = forces_kn[is_over_cut[levels.bodies] | (levels.body_decks == index)].sum()
        shares[index] = in_bracing_kn / shear_kn
    return shares


def _forces_on_bracing_kn(floors: Floors, axis: int, freedoms: Array) -> Array:
    """Return the force along an axis that each node applies to the bracing members and shells, (nodes,)."""
    frame = floors.levels.frame
    results = floors.results(freedoms)
    at_j_kn = floors.effects.part(results, "members")[:, END_J : END_J + 3]
    along_kn = np.einsum("mk,mk->m", at_j_kn, frame.axes[:, :, axis])
    members = _bracing_members(floors.levels, axis)
    forces_kn = np.zeros(len(frame.nodes))
    np.add.at(forces_kn, frame.ends[members, 1], along_kn[members])
    np.subtract.at(forces_kn, frame.ends[members, 0], along_kn[members])

    shells = _bracing_shells(frame, axis)
    if shells.any():
        displacements = floors.effects.part(results, "displacements").ravel()
        at_corners_kn = nodal_forces(floors.effects.system.shells, displacements)[:, :, axis]
        np.add.at(forces_kn, frame.shells.corners[shells], at_corners_kn[shells])
    return forces_kn


def _cuts_m(levels: Levels) -> list[float]:
    """Return the height at which the storey under each deck is cut: just under it, or under the trusses that carry it.

    Among upright shells it is halfway down to the next level, which misses deep beams and parapets.
    """
    heights_m = {span.upper: span.height_m for span in levels.spans if span.is_main}
    cuts_m = []
    for index, deck in enumerate(levels.decks):
        cut_m = levels.joints.truss_bottom_m(deck.nodes, deck.z_m - heights_m[index])
        if levels.skeleton.is_on_wall.any():
            below_m = levels.z_m[levels.z_m <= cut_m - SAME_LEVEL_M].max(initial=levels.base_m)
            cut_m = (cut_m + float(below_m)) / 2
        cuts_m.append(cut_m - 0.01)
    return cuts_m


def _wall_lines(frame: Frame, walls: Flags, nodes: Indices) -> list[_WallLine]:
    """Return the whole wall that each flagged panel is part of. `nodes` has one end of each panel."""
    along = _strong_axes(frame)[walls]
    angles_deg = np.round(np.degrees(np.arctan2(along[:, Y], along[:, X]))) % 180
    x_m, y_m = frame.xyz_m[nodes, :2].T
    offsets_m = y_m * np.cos(np.radians(angles_deg)) - x_m * np.sin(np.radians(angles_deg))
    offsets = np.round(offsets_m / _ON_LINE_M)
    lines = np.column_stack([_rigid_groups(frame)[nodes], angles_deg, offsets]).astype(int)
    return [_WallLine(*line) for line in lines.tolist()]


class _WallStorey(NamedTuple):
    """One storey of one wall."""

    foot_m: float
    height_m: float
    length_m: float


def wall_aspect(levels: Levels, decks: Indices, axis: int, ground_m: float) -> tuple[float | None, int]:
    """Return Σhw/Σlw of a block's walls along an axis, and how many stand on their lowest storey.

    The block is that of `decks`, over the height `ground_m`. The ratio is None if it has no such wall.
    """
    frame = levels.frame
    blocks = levels.skeleton.joined_above(ground_m + SAME_LEVEL_M)
    in_block = np.isin(blocks, blocks[np.isin(levels.node_decks, decks)])
    storeys = _wide_columns(frame, walls_along(frame, axis) & in_block[frame.ends].any(axis=1))
    for wall in _shell_walls_along(levels, axis):
        if in_block[wall.nodes].any():
            storeys.append(
                _WallStorey(wall.foot_m, height_m=wall.top_m - wall.foot_m, length_m=wall.length_m)
            )
    if not storeys:
        return None, 0
    feet_m, heights_m, lengths_m = array(storeys).T
    is_lowest = feet_m < feet_m.min() + SAME_LEVEL_M
    return float(heights_m.sum() / lengths_m[is_lowest].sum()), int(is_lowest.sum())


def _wide_columns(frame: Frame, walls: Flags) -> list[_WallStorey]:
    """Return the flagged members as storeys of walls. Panels side by side in one wall make one."""
    feet, tops = feet_and_tops(frame, walls)
    # A panel is twice as long as its arms. A wall given as one member has the length of its section.
    is_arm = frame.types == MemberType.RIGID
    arms_m = np.zeros(len(frame.nodes))
    arms_m[frame.ends[is_arm, 0]] = frame.lengths_m[is_arm]
    lengths_m = np.where(arms_m[tops] > 0, 2 * arms_m[tops], section_lengths_m(frame)[walls])
    heights_m = frame.lengths_m[walls]

    by_line: dict[_WallLine, _WallStorey] = {}
    for panel, line in enumerate(_wall_lines(frame, walls, tops)):
        length_m = lengths_m[panel]
        if line in by_line:
            length_m += by_line[line].length_m
        by_line[line] = _WallStorey(frame.xyz_m[feet[panel], Z], height_m=heights_m[panel], length_m=length_m)
    return list(by_line.values())


def bay_count(levels: Levels, axis: int) -> int:
    """Return the number of bays between columns along an axis, on the first floor of the block that has the fewest."""
    frame = levels.frame
    _, column_tops = feet_and_tops(frame, is_column(frame))
    column_tops = np.setdiff1d(column_tops, frame.ends[is_wall(frame)])
    counts = []
    for stack in levels.stacks:
        first_deck = stack[0].upper
        tops = np.concatenate([span.tops for span in levels.spans if span.upper == first_deck])
        lines_m = np.sort(frame.xyz_m[np.intersect1d(tops, column_tops), axis])
        counts.append(int((np.diff(lines_m) > _ON_LINE_M).sum()))
    return min(counts)


def discontinued(levels: Levels) -> Indices:
    """Return the lower nodes of the columns and walls that stop on a floor, with none of their kind under them."""
    frame = levels.frame
    walls = is_column(frame) & is_wall(frame)
    wall_feet, wall_tops = feet_and_tops(frame, walls)
    walls_below = set(_wall_lines(frame, walls, wall_tops))
    lines_at_feet = _wall_lines(frame, walls, wall_feet)
    is_unsupported = np.array([line not in walls_below for line in lines_at_feet], bool)

    # A wall may go on down as a column that is only thicker.
    columns = is_column(frame) & ~walls
    column_feet, column_tops = feet_and_tops(frame, columns)
    greater_ei = frame.rigidities[:, BENDING].max(axis=1)
    ei_below = np.zeros(len(frame.nodes))
    ei_below[column_tops] = greater_ei[columns]
    is_unsupported &= ei_below[wall_feet] < greater_ei[walls]

    # A wide column may go on down as shells.
    for panel in np.flatnonzero(is_unsupported):
        direction = _strong_axes(frame)[walls][panel, :2]
        is_unsupported[panel] = not _have_shells_under(
            levels, frame.xyz_m[wall_feet[[panel]]], direction
        ).all()

    # A column may stand on a wall, or on a member that rakes. A mesh may cut very short pieces from it.
    _, carried = feet_and_tops(frame, (is_column(frame) | ~is_horizontal(frame)) & ~is_brace(frame))
    for wall in levels.shell_walls:
        carried = np.append(carried, wall.nodes[frame.xyz_m[wall.nodes, Z] > wall.foot_m + SAME_LEVEL_M])
    joined = _rigid_groups(frame)
    floating = column_feet[~np.isin(joined[column_feet], joined[carried])]

    feet = np.concatenate([wall_feet[is_unsupported], floating, *_discontinued_shells(levels)])
    return np.setdiff1d(feet[levels.node_decks[feet] != GROUND], frame.supports)


def _discontinued_shells(levels: Levels) -> list[Indices]:
    """Return the lowest nodes of each wall of shells that has no wall under a good part of its foot."""
    frame = levels.frame
    walls = is_column(frame) & is_wall(frame)
    _, wide_tops = feet_and_tops(frame, walls)
    wide_lengths_m = section_lengths_m(frame)[walls]
    wide_directions = _strong_axes(frame)[walls, :2]
    wide_cores = is_core(frame)[walls]

    discontinued_feet = []
    for wall in levels.shell_walls:
        feet = wall.nodes[frame.xyz_m[wall.nodes, Z] < wall.foot_m + SAME_LEVEL_M]
        sides = frame.shells.sides[wall.shells].reshape(-1, 2)
        sides_m = frame.xyz_m[sides[np.isin(sides, feet).all(axis=1)]]
        lengths_m = np.linalg.norm(sides_m[:, 1] - sides_m[:, 0], axis=1)
        middles_m = sides_m.mean(axis=1)
        is_carried = _have_shells_under(levels, middles_m, wall.direction)

        is_parallel = _are_parallel(wide_directions, wall.direction) | wide_cores
        distances_m = np.linalg.norm(middles_m[:, None] - frame.xyz_m[wide_tops[is_parallel]], axis=2)
        is_carried |= (distances_m <= wide_lengths_m[is_parallel] / 2).any(axis=1)
        if lengths_m[~is_carried].sum() > _MOST_UNSUPPORTED * lengths_m.sum() + 1e-6:
            discontinued_feet.append(feet)
    return discontinued_feet


def _have_shells_under(levels: Levels, points_m: Array, direction: Array) -> Flags:
    """Return which points of one level, (points, 3), are on top of a wall of shells with a direction in plan."""
    is_carried = np.zeros(len(points_m), bool)
    if not points_m.size:
        return is_carried
    z_m = float(points_m[0, Z])
    for wall in levels.shell_walls:
        reaches = wall.foot_m + SAME_LEVEL_M < z_m < wall.top_m + SAME_LEVEL_M
        if not reaches or not _are_parallel(wall.direction, direction):
            continue
        to_wall_axes = np.column_stack([wall.direction, (-wall.direction[Y], wall.direction[X])])
        wall_along_m, wall_across_m = (levels.frame.xyz_m[wall.nodes, :2] @ to_wall_axes).T
        along_m, across_m = (points_m[:, :2] @ to_wall_axes).T
        is_within = (along_m >= wall_along_m.min() - 1e-6) & (along_m <= wall_along_m.max() + 1e-6)
        is_carried |= is_within & (np.abs(across_m - wall_across_m.mean()) < _ON_LINE_M)
    return is_carried


def _are_parallel(directions: Array, direction: Array) -> Flags:
    """Return which unit vectors in plan, (..., 2), lie along another."""
    return np.asarray(np.abs(directions @ [-direction[Y], direction[X]]) <= _LEAST_SKEW_SINE)


def is_skew(levels: Levels) -> bool:
    """Return whether a wall, or a good part of the beams, is not parallel to x or y."""
    frame = levels.frame
    wide_directions = _strong_axes(frame)[is_wall(frame) & ~is_core(frame), :2]
    wall_directions = np.vstack([wide_directions, *(wall.direction for wall in levels.shell_walls)])
    if _is_off_axes(wall_directions).any():
        return True
    beams = is_horizontal(frame) & (frame.types == MemberType.BEAM)
    skew_beams = beams & _is_off_axes(frame.axes[:, X])
    return bool(frame.lengths_m[skew_beams].sum() > _SKEW_SHARE * frame.lengths_m[beams].sum())


def _is_off_axes(directions: Array) -> Flags:
    """Return which unit vectors, (vectors, 2 or 3), lie along neither x nor y in plan."""
    return np.asarray(np.abs(directions[:, :2]).min(axis=1) > _LEAST_SKEW_SINE)


def recess_share(levels: Levels, deck: int) -> float:
    """Return the largest recess of a deck, up to its convex hull, over its area.

    The floor is what its beams, walls and slabs enclose. If they do not enclose all its nodes, no outline is
    known, and the share is 0.
    """
    import shapely

    frame = levels.frame
    is_on_deck = levels.node_decks == deck
    is_on_deck[levels.bodies[levels.body_decks == deck]] = True
    for patch in levels.decks[deck].patches:
        is_on_deck[patch] = True
    # A side that two of the slab's shells share encloses nothing more.
    of_slabs = np.sort(frame.shells.sides[~is_upright_shell(frame)].reshape(-1, 2), axis=1)
    sides, counts = np.unique(of_slabs[is_on_deck[of_slabs].all(axis=1)], axis=0, return_counts=True)
    of_walls = frame.shells.sides[is_upright_shell(frame)].reshape(-1, 2)
    beams = np.vstack([frame.ends, sides[counts == 1], of_walls])
    beams = beams[is_on_deck[beams].all(axis=1) & (beams[:, 0] != beams[:, 1])]
    if not beams.size:
        return 0.0
    lines = shapely.union_all(shapely.linestrings(frame.xyz_m[beams, :2]))
    floor = shapely.union_all(shapely.get_parts(shapely.polygonize([lines])))
    # Where there are shells, the tip of a beam that juts out does not put their outline in doubt.
    is_enclosed = levels.skeleton.marking(levels.skeleton.tops) if sides.size else frame.has_elements
    joints = shapely.points(frame.xyz_m[is_on_deck & is_enclosed, :2])
    if floor.is_empty or shapely.distance(floor, joints).max(initial=0) > _ON_LINE_M:
        return 0.0
    recesses = shapely.get_parts(floor.convex_hull.difference(floor))
    return float(shapely.area(recesses).max(initial=0) / floor.area)
