"""Telling the separate blocks of a level from the parts of one floor that only its slab joins.

A model may have no slabs, so the members must tell. Beams, walls and the sides of shells that close a ring in plan
frame a floor. Lone columns, walls and lines of beams frame none: they need a slab.
The distances here are Abalo's conventions.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from abalo.core.arrays import Array, Indices
from abalo.structures.frame.model import Z
from abalo.structures.frame.roles import groups_of

if TYPE_CHECKING:
    from shapely import Geometry

# Members that stay this near a level are part of its floor: beams, their offsets, shallow trusses.
_FLOOR_DEPTH_M = 1.0
# A ring that encloses less than this frames no floor.
_LEAST_AREA_M2 = 0.5
_NEAR_M = 0.01
# A ring that covers less of the level than this, among lone columns, is the core of a flat slab.
_CORE_SHARE = 0.15
# Columns stand this close in pairs at a movement joint.
_JOINT_M = 1.0
# A slab seldom spans more than this, and twice its usual bay, with no beam.
_LONGEST_SPAN_M = 10.0
# Pieces shorter than a line of beams, with a door's width between them, are walls.
_LINE_OF_BEAMS_M = 5.0
_NARROWEST_DOOR_M = 0.5
_WIDEST_DOOR_M = 1.5


@dataclass(frozen=True)
class Blocks:
    """The nodes of each block of a level.

    Where the members cannot tell one floor from several there is one block, and `in_doubt` has two nodes that
    may be on different floors.
    """

    nodes: list[Indices]
    in_doubt: tuple[int, int] | None = None


@dataclass
class _Piece:
    """Nodes of a level that members join, and the area in plan that those members enclose."""

    nodes: Indices
    enclosed: "Geometry"


def find_blocks(xyz_m: Array, ends: Indices, nodes: Indices) -> Blocks:
    """Return the blocks of one level.

    Args:
        xyz_m: (nodes, 3), the coordinates of all the model's nodes.
        ends: (members, 2), the two nodes of each of its members.
        nodes: The indices of the level's nodes.
    """
    is_near = np.abs(xyz_m[:, Z] - xyz_m[nodes[0], Z]) <= _FLOOR_DEPTH_M
    is_in_floor = is_near[ends].all(axis=1)
    floor_ends = ends[is_in_floor]
    # Nodes have one label if the floor's own members join them.
    labels = groups_of(len(xyz_m), floor_ends)
    if len(np.unique(labels[nodes])) == 1:
        return Blocks([nodes])

    plan_m = xyz_m[:, :2]
    floors, strays = _floors_and_strays(plan_m, _pieces(plan_m, floor_ends, nodes, labels))
    if not strays.size:
        blocks = [np.sort(floor.nodes) for floor in floors]
        return Blocks(sorted(blocks, key=min))

    in_doubt = _floors_apart(plan_m, nodes, floors, strays)
    if in_doubt is None:
        in_doubt = _twin_columns(plan_m, np.intersect1d(strays, ends), labels)
    if in_doubt is None:
        in_doubt = _wide_gap(plan_m, nodes, labels)
    if in_doubt is None:
        # The sides of a wall's shells may be too short to leave the floor's depth.
        is_plumb = np.ptp(plan_m[ends], axis=1).max(axis=1) < _NEAR_M
        columns = np.intersect1d(nodes, ends[~is_in_floor | is_plumb])
        in_doubt = _clear_strip(plan_m, columns, labels)
    return Blocks([nodes], in_doubt)


def _pieces(plan_m: Array, floor_ends: Indices, nodes: Indices, labels: Indices) -> list[_Piece]:
    """Return the pieces of a level, from the one that encloses the most."""
    import shapely

    pieces = []
    for label in np.unique(labels[nodes]):
        piece_ends = floor_ends[labels[floor_ends[:, 0]] == label]
        enclosed = shapely.Polygon()
        if len(piece_ends) >= 3:
            lines = shapely.union_all(shapely.linestrings(plan_m[piece_ends]))
            enclosed = shapely.union_all(shapely.get_parts(shapely.polygonize([lines])))
        pieces.append(_Piece(nodes[labels[nodes] == label], enclosed))
    return sorted(pieces, key=lambda piece: -piece.enclosed.area)


def _floors_and_strays(plan_m: Array, pieces: list[_Piece]) -> tuple[list[_Piece], Indices]:
    """Return the framed floors, each with all that stands inside it, and the nodes that are inside none."""
    floors: list[_Piece] = []
    strays: list[int] = []
    for piece in pieces:
        floor = _floor_around(plan_m[piece.nodes], floors)
        if floor is not None:
            floor.nodes = np.append(floor.nodes, piece.nodes)
        elif piece.enclosed.area >= _LEAST_AREA_M2:
            floors.append(piece)
        else:
            strays.extend(piece.nodes)
    return floors, np.array(strays, np.intp)


def _floor_around(plan_m: Array, floors: list[_Piece]) -> _Piece | None:
    """Return the first floor that has all these points inside it, or None."""
    import shapely

    points = shapely.points(plan_m)
    for floor in floors:
        if shapely.dwithin(floor.enclosed, points, _NEAR_M).all():
            return floor
    return None


def _hull(plan_m: Array) -> "Geometry":
    """Return the convex hull of points, (points, 2)."""
    import shapely

    return shapely.multipoints(plan_m).convex_hull


def _could_be_a_building(plan_m: Array, bay_m: float) -> bool:
    """Return whether points, (points, 2), cover more than half a square bay."""
    return bool(_hull(plan_m).area > bay_m**2 / 2)


def _floors_apart(
    plan_m: Array, nodes: Indices, floors: list[_Piece], strays: Indices
) -> tuple[int, int] | None:
    """Return a node of each, if a large framed floor has another, or a field of columns, beside it."""
    largest_core_m2 = _CORE_SHARE * _hull(plan_m[nodes]).area
    large = [floor for floor in floors if floor.enclosed.area > largest_core_m2]
    if not large:
        return None
    main_node = int(large[0].nodes[0])
    if len(large) > 1:
        return main_node, int(large[1].nodes[0])

    field = _hull(plan_m[strays])
    is_wide_field = field.area > largest_core_m2
    for ring in floors[1:]:
        # A small ring is a core only among the columns that need the slab.
        is_core = is_wide_field and field.intersects(ring.enclosed)
        if not is_core:
            return main_node, int(ring.nodes[0])
    if is_wide_field and not field.intersects(large[0].enclosed):
        return main_node, int(strays[0])
    return None


def _twin_columns(plan_m: Array, strays: Indices, labels: Indices) -> tuple[int, int] | None:
    """Return one pair, if unjoined columns stand in pairs at several places, as they do along a joint."""
    from scipy.spatial import cKDTree

    # The ends of walls are as close at every door.
    stands_alone = np.bincount(labels)[labels[strays]] == 1
    columns = strays[stands_alone]
    pairs = columns[cKDTree(plan_m[columns]).query_pairs(_JOINT_M, output_type="ndarray")]
    if len(pairs) < 2 or np.ptp(plan_m[pairs[:, 0]], axis=0).max() < 2 * _JOINT_M:
        return None
    return int(pairs[0, 0]), int(pairs[0, 1])


def _wide_gap(plan_m: Array, nodes: Indices, labels: Indices) -> tuple[int, int] | None:
    """Return a node of each side, if a gap too wide for a slab parts two groups that could each be a building."""
    from scipy.spatial import cKDTree

    tree = cKDTree(plan_m[nodes])
    # The nearest point to each is itself.
    distances_m, _ = tree.query(plan_m[nodes], k=2)
    usual_bay_m = float(np.median(distances_m[:, 1]))
    spanned = tree.query_pairs(max(_LONGEST_SPAN_M, 2 * usual_bay_m), output_type="ndarray")
    _, pieces = np.unique(labels[nodes], return_inverse=True)
    groups = groups_of(len(nodes), pieces[spanned])[pieces]
    firsts = []
    for group in np.unique(groups):
        in_group = nodes[groups == group]
        if _could_be_a_building(plan_m[in_group], usual_bay_m):
            firsts.append(int(in_group[0]))
    if len(firsts) < 2:
        return None
    return firsts[0], firsts[1]


def _clear_strip(plan_m: Array, columns: Indices, labels: Indices) -> tuple[int, int] | None:
    """Return a node of each side, if a strip that no member crosses looks like a gap between two buildings.

    Strips are sought across x, across y, and across the sides of the least rectangle around the columns.
    """
    import shapely
    from scipy.spatial import cKDTree

    columns_m = plan_m[columns]
    hull = _hull(columns_m)
    if hull.area < _LEAST_AREA_M2:
        return None
    # A bay is the distance to the second nearest column, since the nearest may be a twin across a joint.
    distances_m, _ = cKDTree(columns_m).query(columns_m, k=3)
    bay_m = float(np.median(distances_m[:, 2]))
    _, pieces = np.unique(labels[columns], return_inverse=True)
    corners_m = shapely.get_coordinates(shapely.oriented_envelope(hull))
    for side_m in (*np.eye(2), *np.diff(corners_m[:3], axis=0)):
        pair = _strip_across(side_m / np.linalg.norm(side_m), columns_m, pieces, bay_m)
        if pair is not None:
            return int(columns[pair[0]]), int(columns[pair[1]])
    return None


def _strip_across(
    direction: Array, columns_m: Array, pieces: Indices, bay_m: float
) -> tuple[int, int] | None:
    """Return the rows of a column on each side of the first gap between buildings that is met along a direction.

    Either the gap is under half a bay wide and columns face each other across it, or lines of beams stop on both
    sides. `columns_m` is (columns, 2), and `pieces` numbers the piece of the floor that each column is in.
    """
    cos, sin = direction
    along_m = columns_m @ [cos, sin]
    across_m = columns_m @ [-sin, cos]
    starts_m = np.full(pieces.max() + 1, np.inf)
    ends_m = np.full(pieces.max() + 1, -np.inf)
    np.minimum.at(starts_m, pieces, along_m)
    np.maximum.at(ends_m, pieces, along_m)
    piece_lengths_m = (ends_m - starts_m)[pieces]

    for edge_m in np.unique(np.round(ends_m, 3)):
        is_before = starts_m[pieces] <= edge_m + _NEAR_M
        is_crossed = along_m[is_before].max() > edge_m + _NEAR_M
        if is_before.all() or is_crossed:
            continue
        gap_m = along_m[~is_before].min() - edge_m
        # The columns that line the strip on each side.
        before = np.flatnonzero(is_before & (along_m > edge_m - _JOINT_M / 2))
        after = np.flatnonzero(~is_before & (along_m < edge_m + gap_m + _JOINT_M / 2))
        if min(np.ptp(across_m[before]), np.ptp(across_m[after])) < 2 * _JOINT_M:
            continue

        shortest_m = min(np.median(piece_lengths_m[before]), np.median(piece_lengths_m[after]))
        faces_another = np.abs(across_m[before, None] - across_m[after]).min(axis=1) < _JOINT_M / 2
        is_door = _NEAR_M < shortest_m < _LINE_OF_BEAMS_M and _NARROWEST_DOOR_M <= gap_m <= _WIDEST_DOOR_M
        is_joint = gap_m < bay_m / 2 and faces_another.sum() >= 2 and not is_door
        beams_stop = shortest_m >= _LINE_OF_BEAMS_M
        if not is_joint and not beams_stop:
            continue
        sides_m = (columns_m[is_before], columns_m[~is_before])
        if all(_could_be_a_building(side_m, bay_m) for side_m in sides_m):
            return int(before[0]), int(after[0])
    return None
