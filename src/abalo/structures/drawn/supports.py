"""What holds each node of a drawn model: supports, springs, and the elements that can bear a load."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from abalo.core.arrays import Array, Flags, Indices, array
from abalo.core.notes import InputError, Notes
from abalo.structures.drawn.areas import Areas
from abalo.structures.drawn.diaphragms import Body
from abalo.structures.drawn.layout import Layout
from abalo.structures.drawn.loading import Loading
from abalo.structures.drawn.objects import AreaLoad
from abalo.structures.frame.model import END_J, IN_PLANE, X, Y, Z

# Springs in a line's own axes are taken along the global ones. They are doubted if that drops this share of them.
_MOST_SKEW = 0.05


class Bearing:
    """Which nodes can bear a load. Others, such as the free corner of a deck, pass theirs to the nearest that can.

    Attributes:
        has_elements: (nodes,), which have a member or a shell.
        bears: (nodes,), which are on a member, a wall or a slab that bends, in a constraint, or on their own spring.
        is_tied: (nodes,), which are in a diaphragm that moves with the structure.
        moves_in_plan: (nodes,), which keep what acts on them in plan: those of a membrane or a diaphragm do too.
        bearers: (nodes,), the node that bears each one's load.
    """

    def __init__(self, areas: Areas, bodies: Sequence[Body]) -> None:
        layout = areas.layout
        drawn = layout.drawn
        self._xyz_m = layout.xyz_m
        self.bears = np.zeros(len(layout.nodes), bool)
        self._takes_moments = np.zeros(len(layout.nodes), bool)
        for piece in areas.lines.pieces:
            releases = drawn.lines[piece.line].releases
            self.bears[[piece.i, piece.j]] = True
            self._takes_moments[piece.i] |= piece.start > 0 or min(releases, default=END_J) >= END_J
            self._takes_moments[piece.j] |= piece.end < 1 or max(releases, default=0) < END_J
        self.has_elements = self.bears.copy()
        for name, cells in areas.cells.items():
            self.has_elements[cells] = True
            self.bears[cells] |= name in layout.meshed
            self._takes_moments[cells] |= areas.bends(name)
        self.is_tied = np.zeros(len(layout.nodes), bool)
        for body in bodies:
            self.is_tied[body.nodes] = self.has_elements[body.nodes].any()
        self.moves_in_plan = self.has_elements | self.is_tied
        for constraint in drawn.constraints:
            nodes = [layout.joint_nodes[joint] for joint in constraint.joints]
            self.bears[nodes] |= Z in constraint.freedoms and self.bears[nodes].any()
            self.moves_in_plan[nodes] |= {X, Y} <= set(constraint.freedoms) and self.moves_in_plan[
                nodes
            ].any()
        for name, node in layout.joint_nodes.items():
            joint = drawn.joints[name]
            self.bears[node] |= self.has_elements[node] and (Z in joint.fixed or joint.springs[Z] > 0)
        if not self.has_elements.any():
            raise InputError("nothing-drawn")

        self.bearers = np.arange(len(layout.nodes))
        if self.bears.any():
            self.bearers[~self.bears] = nearest(self._xyz_m, self.bears, self._xyz_m[~self.bears])

    def passed_on(self, values: Array) -> Array:
        """Return masses or springs, (nodes, 6), with those that cannot stay moved to the nodes that bear them."""
        staying = self._staying(values)
        np.add.at(staying, self.bearers, values - staying)
        return staying

    def loads_passed_on(self, loads: Array) -> Array:
        """Return loads, (nodes, 6), moved likewise, with the moments of the move wherever these can act."""
        staying = self._staying(loads)
        moving = loads - staying
        moments = np.cross(self._xyz_m - self._xyz_m[self.bearers], moving[:, :3])
        moving[:, 3:] += moments * self._takes_moments[self.bearers, None]
        np.add.at(staying, self.bearers, moving)
        return staying

    def _staying(self, values: Array) -> Array:
        staying = np.zeros(values.shape)
        staying[:, IN_PLANE] = values[:, IN_PLANE] * self.moves_in_plan[:, None]
        return staying


def doubt_loose_joints(layout: Layout, bearing: Bearing, notes: Notes) -> None:
    """Doubt the joints that have a load or a mass, and are on nothing."""
    drawn = layout.drawn
    is_reached = bearing.bears | bearing.moves_in_plan
    for nodes in layout.nodes_of_each_object():
        is_reached[nodes] = True
    loaded = {name for name, joint in drawn.joints.items() if any(joint.mass)}
    for pattern in drawn.patterns.values():
        loaded.update(load.joint for load in pattern.on_joints if any(load.load))
    loose = sorted(name for name in loaded if not is_reached[layout.joint_nodes[name]])
    if loose:
        notes.doubt("joints-on-nothing", count=len(loose), joint=loose[0])


def nearest(xyz_m: Array, is_candidate: Flags, points_m: Array) -> Indices:
    """Return the nearest of some nodes to each point."""
    candidates = np.flatnonzero(is_candidate)
    return np.asarray(candidates[KDTree(xyz_m[candidates]).query(points_m)[1]])


def held_freedoms(layout: Layout) -> Flags:
    """Return which freedoms a support holds, (nodes, 6).

    A node on the foot of a wall is held as both the supported joints beside it are.
    """
    is_held = np.zeros((len(layout.nodes), 6), bool)
    for name, node in layout.joint_nodes.items():
        is_held[node, list(layout.drawn.joints[name].fixed)] = True
    for before, between, after in layout.wall_stretches(np.asarray(is_held.any(axis=1))):
        is_held[between] |= is_held[before] & is_held[after]
    return is_held


def springs_of(areas: Areas, bearing: Bearing, notes: Notes) -> Array:
    """Return the springs on each node, (nodes, 6), with those under lines and areas shared among their nodes."""
    layout = areas.layout
    drawn = layout.drawn
    # Springs under an area are shared out as a load on it would be.
    under_areas = Loading(areas)
    under_areas.add_on_areas(AreaLoad(name, area.springs) for name, area in drawn.areas.items())
    springs = np.zeros((len(layout.nodes), 6))
    springs[:, :3] = np.maximum(under_areas.lumped_kn(), 0)

    sprung = [name for name in layout.lines if any(drawn.lines[name].springs)]
    axes = areas.lines.axes() if sprung else {}
    skewed = []
    for name in sprung:
        matrix = (axes[name].T * drawn.lines[name].springs) @ axes[name]
        if np.abs(np.triu(matrix, 1)).max() > _MOST_SKEW * matrix.max():
            skewed.append(name)
        nodes, places = layout.lines[name]
        middles = [0.0, *((start + end) / 2 for start, end in pairwise(places)), 1.0]
        springs[nodes, :3] += areas.lines.lengths_m[name] * np.diff(middles)[:, None] * matrix.diagonal()
    if skewed:
        notes.doubt("springs-skewed", count=len(skewed), line=skewed[0])

    springs = bearing.passed_on(springs)
    for name, node in layout.joint_nodes.items():
        springs[node] += array(drawn.joints[name].springs)
    return springs
