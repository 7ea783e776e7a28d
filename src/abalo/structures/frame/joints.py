"""Where a frame has floors that no diaphragm or slab marks. The limits here are Abalo's conventions."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from abalo.core.arrays import Array, Flags, Indices, array
from abalo.structures.frame.model import MemberType, X, Z
from abalo.structures.frame.roles import SAME_LEVEL_M, feet_and_tops, is_hinged, is_horizontal
from abalo.structures.frame.skeleton import Skeleton

# A truss is at most this deep, over the clear height under it.
_DEEPEST_TRUSS = 0.5
# The members of one roof slope by up to 45°.
_STEEPEST_ROOF_SINE = 0.71
# Hinged beams with less than this share of the mass over them are the rails of a wall's cladding.
_RAIL_MASS = 0.05


def in_levels(rising_m: Array) -> tuple[Array, Indices]:
    """Return the distinct levels among rising heights, (levels,) in m, and the level of each height, (heights,).

    >>> [part.tolist() for part in in_levels(np.array([3.0, 3.05, 6.0]))]
    [[3.0, 6.0], [0, 0, 1]]
    """
    levels_m: list[float] = []
    numbers = []
    for height_m in rising_m.tolist():
        if not levels_m or height_m - levels_m[-1] >= SAME_LEVEL_M:
            levels_m.append(height_m)
        numbers.append(len(levels_m) - 1)
    return array(levels_m), np.array(numbers)


class Joints:
    """The nodes at which a frame's columns end or carry beams, outside its slabs and over its base.

    A wall's shells count as columns, but only a beam or a roof makes a joint on them: a sill or a parapet is none.

    Attributes:
        is_free: (nodes,), which nodes are in no floor's slab and do not move with the ground.
        is_joint: (nodes,), which of those are joints.
        is_in_wall: (nodes,), which nodes are on a wall's shells and carry no beam.
    """

    def __init__(self, skeleton: Skeleton, *, is_grounded: Flags, is_in_slab: Flags, base_m: float) -> None:
        """Find the joints. The flags, (nodes,), mark what moves with the ground and what is in a floor's slab."""
        frame = skeleton.frame
        self._frame = frame
        self._skeleton = skeleton
        self._is_in_slab = is_in_slab
        self._base_m = base_m
        self._z_m = frame.xyz_m[:, Z]
        self._nodes = np.arange(len(frame.nodes))
        # The foot of the steepest column under each node, or the node itself if there is none.
        steepest_last = np.argsort(skeleton.steepness[skeleton.is_column], kind="stable")
        self._node_below = self._nodes.copy()
        self._node_below[skeleton.tops[steepest_last]] = skeleton.feet[steepest_last]
        self.is_free: Flags = ~is_in_slab & ~is_grounded

        # The node that the line of columns under each node stands on.
        self._column_of = self.down_to(self._nodes, ~self.is_free)
        # A post of a truss reaches neither a diaphragm nor the ground, and is no column.
        is_footing = ~self.is_free | np.isin(self._nodes, frame.supports)
        is_top = skeleton.marking(skeleton.tops) & is_footing[self._column_of]
        carries_beam = skeleton.marking(skeleton.ends[skeleton.is_beam])
        carries_column = skeleton.marking(skeleton.feet)
        self.is_in_wall: Flags = skeleton.is_on_wall & ~carries_beam
        self.is_joint: Flags = self.is_free & is_top & (carries_beam | ~carries_column) & ~self.is_in_wall

    def down_to(self, nodes: Indices, stops: Flags) -> Indices:
        """Return the node that is reached by following the columns down from each of `nodes`.

        It is the first that `stops`, (all nodes,), marks, or else the one where the columns end.
        """
        reached = self._node_below[nodes]
        while True:
            further = np.where(stops[reached], reached, self._node_below[reached])
            if np.array_equal(further, reached):
                return reached
            reached = further

    @cached_property
    def _webs(self) -> tuple[Indices, Indices]:
        """The lower and upper nodes of the inner web members of trusses.

        They touch no column, as a storey's braces do, and they meet other web members, as a stair does not.
        """
        frame = self._frame
        is_grounded = ~self.is_free & ~self._is_in_slab
        is_footed = is_grounded | np.isin(self._nodes, frame.supports)
        on_column = is_footed | is_footed[self.down_to(self._nodes, is_footed)]
        is_sloping = ~is_horizontal(frame)
        sloping_at_node = np.bincount(frame.ends[is_sloping].ravel(), minlength=len(frame.nodes))
        meets_others = sloping_at_node[frame.ends].sum(axis=1) >= 4
        touches_column = on_column[frame.ends].any(axis=1)
        return feet_and_tops(frame, is_sloping & meets_others & ~touches_column)

    def truss_bottom_m(self, nodes: Indices, floor_below_m: float) -> float:
        """Return the height of the bottom chord of the trusses that reach these nodes, or else of the lowest node.

        `floor_below_m` is the height of the floor under them, which limits how deep a truss may be.
        """
        z_m = float(self._z_m[nodes].min())
        feet, tops = self._webs
        feet_m = self._z_m[feet]
        is_shallow = z_m - feet_m <= _DEEPEST_TRUSS * (feet_m - floor_below_m)
        reaches = is_shallow & (feet_m <= z_m - SAME_LEVEL_M) & (self._z_m[tops] > z_m - SAME_LEVEL_M)
        if reaches.any():
            labels = self._skeleton.joined_above(feet_m[reaches].min() - SAME_LEVEL_M)
            reaches &= np.isin(labels[feet], labels[nodes])
        if reaches.sum() < 2:
            return z_m
        return float(feet_m[reaches].min())

    @cached_property
    def _roofs(self) -> Indices:
        """A label for each node, the same for all that beams, rafters and roofs of shells join."""
        skeleton = self._skeleton
        is_flat = skeleton.steepness <= _STEEPEST_ROOF_SINE
        is_stay = skeleton.of_type(MemberType.BRACE) & ~skeleton.is_horizontal
        return skeleton.joined_by(is_flat & ~is_stay & skeleton.among(self.is_free & ~self.is_in_wall))

    def _by_level(self, joints: Indices) -> list[Indices]:
        """Return these joints in groups of one height, from the lowest."""
        joints = joints[np.argsort(self._z_m[joints], kind="stable")]
        heights_m, numbers = in_levels(self._z_m[joints])
        return [joints[numbers == number] for number in range(len(heights_m))]

    def floors_among(self, joints: Indices, floor_below_m: float) -> list[Indices]:
        """Return the joints of one part of the frame, over the floor at `floor_below_m`, as floors from the lowest.

        Joints at several heights are one floor if they are the chords of a truss, or if a sloping roof joins them.
        """
        floors: list[Indices] = []
        for level in self._by_level(joints):
            if not floors:
                floors.append(level)
            elif self._is_one_floor(floors[-1], level, floor_below_m):
                floors[-1] = np.append(floors[-1], level)
            else:
                floor_below_m = float(self._z_m[floors[-1]].max())
                floors.append(level)
        return floors

    def _is_one_floor(self, lower: Indices, upper: Indices, floor_below_m: float) -> bool:
        """Return whether two groups of joints are the chords of a truss, or parts of one sloping roof."""
        if self.truss_bottom_m(upper, floor_below_m) < self._z_m[lower].max() + SAME_LEVEL_M:
            return True
        shares_a_column = np.isin(self._column_of[upper], self._column_of[lower]).any()
        if shares_a_column:
            return False
        return bool(np.isin(self._roofs[upper], self._roofs[lower]).any())

    def floors_under_slabs(self, is_covered: Flags) -> Iterator[tuple[Indices, Indices]]:
        """Yield the joints, and all the nodes, of each level where beams join most of a block's columns.

        Only the nodes that `is_covered`, (nodes,), marks are looked at. A stair landing joins few columns,
        and is no floor.
        """
        skeleton = self._skeleton
        beams = skeleton.joined_by(skeleton.is_horizontal)
        is_loose = is_covered & ~np.isin(beams, beams[self._is_in_slab])
        # The rigid arms of a wall's panels are no beams.
        is_beam = skeleton.is_horizontal & ~skeleton.of_type(MemberType.RIGID)
        is_beam &= skeleton.is_beam | skeleton.of_type(MemberType.BRACE)
        has_beam = np.isin(beams, beams[skeleton.ends[is_beam]])
        for level in self._by_level(np.flatnonzero(self.is_joint & is_loose & has_beam)):
            z_m = self._z_m[level[0]]
            cut_m = z_m - SAME_LEVEL_M / 2
            blocks = skeleton.joined_above(cut_m)
            tops = skeleton.tops_across(cut_m)
            on_level = is_loose & (np.abs(self._z_m - z_m) < SAME_LEVEL_M)
            for block in np.unique(blocks[level]):
                in_block = blocks == block
                if not self._are_most(level[in_block[level]], tops[in_block[tops]]):
                    continue
                nodes = np.flatnonzero(on_level & in_block)
                joints = nodes[self.is_joint[nodes]]
                if not self._are_rails(nodes, in_block) and not self._is_bottom_chord(joints, in_block):
                    yield joints, nodes

    def _are_most(self, joints: Indices, tops: Indices) -> bool:
        """Return whether joints are on most of the columns with these `tops`, or on most that are in no wall."""
        is_apart = ~self._skeleton.is_on_wall
        return bool(2 * len(joints) > len(tops) or 2 * is_apart[joints].sum() > is_apart[tops].sum())

    def _are_rails(self, nodes: Indices, in_block: Flags) -> bool:
        """Return whether the beams between these nodes only hold cladding: they are hinged and light."""
        frame = self._frame
        beams = np.asarray(np.isin(frame.ends, nodes).all(axis=1))
        is_light = frame.masses[nodes, X].sum() < _RAIL_MASS * frame.masses[in_block, X].sum()
        return bool(is_light and is_hinged(frame, beams)[beams].all())

    def _is_bottom_chord(self, joints: Indices, in_block: Flags) -> bool:
        """Return whether these joints belong to trusses that carry the slab over them."""
        z_m = self._z_m[joints].max()
        over = np.flatnonzero(in_block & self._is_in_slab & (self._z_m > z_m))
        if not over.size:
            return False
        floor_below_m = max(float(self._z_m[self._column_of[joints]].min()), self._base_m)
        return bool(self.truss_bottom_m(over, floor_below_m) < z_m + SAME_LEVEL_M)
