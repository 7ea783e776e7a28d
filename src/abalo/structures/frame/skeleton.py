"""A frame seen as links between pairs of nodes, so that one walk follows members, shells and ties alike."""

from typing import NamedTuple

import numpy as np

from abalo.core.arrays import Array, Flags, Indices
from abalo.structures.frame.model import Frame, MemberType, Z
from abalo.structures.frame.roles import (
    LEAST_COLUMN_COSINE,
    SAME_LEVEL_M,
    groups_of,
    is_brace,
    is_column,
    is_horizontal,
    is_level_shell,
    is_upright_shell,
)

# A tie may join two nodes at one place.
_SHORTEST_M = 1e-3
_LEAST_RISE_M = 0.005
# Level ties that are longer than this do the work of a slab. Shorter ones are offsets, or join two meshes.
_LONGEST_OFFSET_M = 2.0


class _Links(NamedTuple):
    """Some of a skeleton's links. `Skeleton` says what the fields mean."""

    ends: Indices
    is_column: Flags
    is_beam: Flags
    is_horizontal: Flags


class Skeleton:
    """The members of a frame, then the sides of its shells, then its diaphragms and ties.

    Attributes:
        frame: The frame.
        ends: (links, 2), the two nodes of each link.
        is_column: (links,), which are columns, or the upright sides of a wall's shells.
        is_beam: (links,), which are members that are neither columns nor braces, or the sides of a slab or a roof.
        is_horizontal: (links,), which lie within one level.
        lengths_m: (links,).
        steepness: (links,), the sine of each one's slope.
        is_on_wall: (nodes,), which nodes are corners of an upright shell.
        is_on_slab: (nodes,), which are corners of any other shell, or are tied in plan across a floor.
        is_on_level_slab: (nodes,), those of them that are not on a slope.
        feet: (columns,), the lower node of each column.
        tops: (columns,), its upper node.
    """

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        kinds = [_members(frame), _wall_sides(frame), _slab_sides(frame), _ties(frame)]
        self.ends: Indices = np.vstack([links.ends for links in kinds])
        self.is_column: Flags = np.concatenate([links.is_column for links in kinds])
        self.is_beam: Flags = np.concatenate([links.is_beam for links in kinds])
        self.is_horizontal: Flags = np.concatenate([links.is_horizontal for links in kinds])
        self.lengths_m, self.steepness = _lengths_and_steepness(frame, self.ends)

        is_upright = is_upright_shell(frame)
        self.is_on_wall = self.marking(frame.shells.corners[is_upright])
        self.is_horizontal &= ~self._steps_in_walls()
        is_tied_across = self.marking(_ties_across_floors(frame)) & ~self.is_on_wall
        self.is_on_slab: Flags = self.marking(frame.shells.corners[~is_upright]) | is_tied_across
        self.is_on_level_slab: Flags = (
            self.marking(frame.shells.corners[is_level_shell(frame)]) | is_tied_across
        )

        i, j = self.ends[self.is_column].T
        rises = frame.xyz_m[j, Z] > frame.xyz_m[i, Z]
        self.feet: Indices = np.where(rises, i, j)
        self.tops: Indices = np.where(rises, j, i)

    def _steps_in_walls(self) -> Flags:
        """Return which links rise to or from a node that only a wall's mesh has. A fine row of it is in no floor."""
        frame = self.frame
        is_in_floor = self.marking(self.ends[self.is_beam]) | frame.is_tied | frame.in_ties.any(axis=1)
        is_of_mesh = self.is_on_wall & ~is_in_floor
        rises = np.ptp(frame.xyz_m[self.ends, Z], axis=1) > _LEAST_RISE_M
        return np.asarray(rises & is_of_mesh[self.ends].any(axis=1))

    def marking(self, nodes: Indices) -> Flags:
        """Return flags, (nodes of the frame,), that mark these nodes."""
        is_marked = np.zeros(len(self.frame.nodes), bool)
        is_marked[nodes] = True
        return is_marked

    def of_type(self, member_type: MemberType) -> Flags:
        """Return which links are members of this type, (links,)."""
        is_of_type = np.zeros(len(self.ends), bool)
        is_of_type[: len(self.frame.members)] = self.frame.types == member_type
        return is_of_type

    def among(self, is_marked: Flags) -> Flags:
        """Return which links have both their nodes marked, (links,)."""
        return np.asarray(is_marked[self.ends[:, 0]] & is_marked[self.ends[:, 1]])

    def joined_by(self, links: Flags) -> Indices:
        """Return a label for each node, (nodes,), the same for all that the flagged links join."""
        return groups_of(len(self.frame.nodes), self.ends[links])

    def joined_above(self, cut_m: float) -> Indices:
        """Return a label for each node, (nodes,), the same for all that are joined over a height."""
        return self.joined_by(self.among(self.frame.xyz_m[:, Z] > cut_m))

    def tops_across(self, cut_m: float) -> Indices:
        """Return the upper node of each column that passes a height."""
        z_m = self.frame.xyz_m[:, Z]
        return self.tops[(z_m[self.feet] <= cut_m) & (z_m[self.tops] > cut_m)]


def _lengths_and_steepness(frame: Frame, ends: Indices) -> tuple[Array, Array]:
    """Return the length of each link, in m, and the sine of its slope."""
    spans_m = frame.xyz_m[ends[:, 1]] - frame.xyz_m[ends[:, 0]]
    lengths_m = np.maximum(np.linalg.norm(spans_m, axis=1), _SHORTEST_M)
    return lengths_m, np.abs(spans_m[:, Z]) / lengths_m


def _is_within_a_level(frame: Frame, ends: Indices) -> Flags:
    """Return which links rise by less than it takes to make another level."""
    return np.asarray(np.ptp(frame.xyz_m[ends, Z], axis=1) < SAME_LEVEL_M)


def _sides(frame: Frame, shells: Flags) -> Indices:
    """Return the two nodes of each side of the flagged shells, (sides, 2). A side that two share comes once."""
    lesser, greater = np.sort(frame.shells.sides[shells].reshape(-1, 2), axis=1).T
    count = len(frame.nodes)
    keys = np.unique((count * lesser + greater)[lesser != greater])
    return np.column_stack(np.divmod(keys, count))


def _members(frame: Frame) -> _Links:
    """Return the members as links."""
    columns = is_column(frame)
    return _Links(
        ends=frame.ends,
        is_column=columns,
        is_beam=~columns & ~is_brace(frame),
        is_horizontal=is_horizontal(frame),
    )


def _wall_sides(frame: Frame) -> _Links:
    """Return the sides of the upright shells. The level ones are lines of a mesh, and mark no floor."""
    ends = _sides(frame, is_upright_shell(frame))
    _, steepness = _lengths_and_steepness(frame, ends)
    return _Links(
        ends=ends,
        is_column=steepness >= LEAST_COLUMN_COSINE,
        is_beam=np.zeros(len(ends), bool),
        is_horizontal=_is_within_a_level(frame, ends),
    )


def _slab_sides(frame: Frame) -> _Links:
    """Return the sides of the other shells. None of a ramp's is horizontal, however fine its mesh."""
    is_level = is_level_shell(frame)
    of_floors = _sides(frame, is_level)
    of_ramps = _sides(frame, ~is_level & ~is_upright_shell(frame))
    count = len(of_floors) + len(of_ramps)
    return _Links(
        ends=np.vstack([of_floors, of_ramps]),
        is_column=np.zeros(count, bool),
        is_beam=np.ones(count, bool),
        is_horizontal=np.arange(count) < len(of_floors),
    )


def _ties(frame: Frame) -> _Links:
    """Return a link from each node that follows others to each of those."""
    followers = np.flatnonzero(frame.follows_master)
    ends = np.vstack([np.column_stack([followers, frame.masters[followers]]), frame.ties.links])
    _, steepness = _lengths_and_steepness(frame, ends)
    return _Links(
        ends=ends,
        is_column=(steepness >= LEAST_COLUMN_COSINE) & ~_is_within_a_level(frame, ends),
        is_beam=np.zeros(len(ends), bool),
        is_horizontal=_is_within_a_level(frame, ends),
    )


def _ties_across_floors(frame: Frame) -> Indices:
    """Return the pairs of nodes, far apart on one level, that ties or bodies hold together along both x and y."""
    ends = frame.ties.links
    lengths_m, _ = _lengths_and_steepness(frame, ends)
    are_held_in_plan = frame.in_ties[ends, :Z].all(axis=(1, 2))
    return ends[are_held_in_plan & _is_within_a_level(frame, ends) & (lengths_m > _LONGEST_OFFSET_M)]
