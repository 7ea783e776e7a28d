"""Where a drawn model's nodes are, and which of them are on each line and each area."""

import math
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from abalo.core.arrays import Array, Flags, Indices, array
from abalo.core.notes import InputError, Notes
from abalo.structures.drawn.nodes import NEAR_M, Nodes
from abalo.structures.drawn.objects import Area, AreaKind, Behaviour, DrawnModel
from abalo.structures.drawn.outlines import Outline, cut_openings
from abalo.structures.drawn.seeding import USUAL_MESH_M, Patch, seed
from abalo.structures.drawn.segments import Segments
from abalo.structures.drawn.wall_meshes import GRADINGS_M, WallNeeds

# The mesh is made coarser until its areas come to about so many elements.
_MOST_CELLS = 25_000
# Panels as small as this are the elements of a fine mesh that was drawn by hand.
_FINE_PANEL_M2 = 0.1
# No joint may be farther than this from the origin. Survey coordinates are within it.
_FARTHEST_M = 1e8
# An area whose normal rises less than this is upright.
_UPRIGHT = 0.2


class Chain(NamedTuple):
    """The nodes on a line or an edge in order, and their places, from 0 at its start to 1 at its end."""

    nodes: list[int]
    places: list[float]


class Layout:
    """A drawn model's nodes. Joints at one place share a node, and the areas' meshes share theirs.

    Attributes:
        nodes: The joints first, then the crossings and the nodes of the meshes.
        joint_nodes: The node of each joint that something uses.
        joint_count: How many of the nodes are joints.
        crossings: The nodes that were added where things cross.
        lines: The nodes along each line that has a length.
        outlines: That of each area, but for the openings that have no load of their own.
        meshed: The areas that are divided into elements: walls, and slabs that bend.
        area_nodes: The nodes on each area.
    """

    def __init__(self, drawn: DrawnModel, notes: Notes) -> None:
        self.drawn = drawn
        self.nodes = Nodes()
        self.joint_nodes: dict[str, int] = {}
        self._add_joints()
        self.joint_count = len(self.nodes)
        line_ends = self._line_ends(notes)
        self.outlines, openings = self._outlines(notes)
        cut_openings(list(self.outlines.values()), openings, self.xyz_m)
        loaded = {load.area for pattern in drawn.patterns.values() for load in pattern.on_areas}
        for opening in openings:
            if opening.name in loaded or drawn.areas[opening.name].mass_t_m2:
                self.outlines[opening.name] = opening
        self.meshed = {name for name, outline in self.outlines.items() if self._is_meshed(name, outline)}

        # A line and the edges that run between the same two nodes are one segment.
        owners: dict[tuple[int, int], str] = {}
        for name, (i, j) in line_ends.items():
            owners.setdefault((min(i, j), max(i, j)), name)
        for outline in (*self.outlines.values(), *openings):
            for start, end in _edges_of(outline):
                owners.setdefault((min(start, end), max(start, end)), outline.name)
        if not owners:
            raise InputError("nothing-drawn")
        segments = Segments(np.array(list(owners)), self.xyz_m)
        self._add_crossings(segments, list(owners.values()))
        self.crossings = range(self.joint_count, len(self.nodes))
        self._seed_areas(segments, notes)
        self._divide_lines_on_springs(line_ends)

        self._chains = _chains(segments, self.xyz_m)
        self.lines = {name: self.chain(i, j) for name, (i, j) in line_ends.items()}
        self.area_nodes = {name: outline.nodes_on(self.nodes) for name, outline in self.outlines.items()}
        self._next_nodes = _next_nodes(self._chains, len(self.nodes))

    @property
    def xyz_m(self) -> Array:
        """The coordinates of each node, (nodes, 3)."""
        return self.nodes.xyz_m

    def chain(self, start: int, end: int) -> Chain:
        """Return the nodes on the line or the edge that runs from one node to another."""
        if start < end:
            return self._chains[start, end]
        nodes, places = self._chains[end, start]
        return Chain(nodes[::-1], [1 - place for place in reversed(places)])

    def links_on(self, area: str) -> Indices:
        """Return the stretches from node to node of the lines and edges on an area, (links, 2)."""
        nodes = set(self.area_nodes[area].tolist())
        pairs = sorted((start, end) for start in nodes for end in self._next_nodes[start] & nodes)
        links = np.array(pairs, np.intp).reshape(-1, 2)
        outline = self.outlines[area]
        return np.asarray(links[outline.touches(outline.flatten(self.xyz_m[links].mean(axis=1)))])

    def nodes_of_each_object(self) -> Iterator[Indices]:
        """Yield the nodes on each line, and then those on each area."""
        for chain in self.lines.values():
            yield np.array(chain.nodes)
        yield from self.area_nodes.values()

    def wall_stretches(self, is_bound: Flags) -> Iterator[tuple[int, Indices, int]]:
        """Yield each two of some nodes that follow one another on the foot or the top of a wall, and those between.

        Those between leave out any joint at which a member or an area ends, since the file says what holds that.
        """
        is_drawn = np.zeros(len(self.nodes), bool)
        for name, (nodes, _) in self.lines.items():
            if self.drawn.lines[name].section is not None:
                is_drawn[[nodes[0], nodes[-1]]] = True
        walls = []
        for name, outline in self.outlines.items():
            area = self.drawn.areas[name]
            if area.section is not None:
                is_drawn[outline.corners] = True
                if is_wall(area, outline):
                    walls.append(outline)
        for outline in walls:
            for start, end in _edges_of(outline):
                if math.dist(self.xyz_m[start, :2], self.xyz_m[end, :2]) <= NEAR_M:
                    continue
                edge = np.array(self.chain(start, end).nodes)
                for before, after in pairwise(np.flatnonzero(is_bound[edge])):
                    between = edge[before + 1 : after]
                    yield int(edge[before]), between[~is_drawn[between]], int(edge[after])

    def _add_joints(self) -> None:
        used = set(_used_joints(self.drawn))
        for name, joint in self.drawn.joints.items():
            if name in used:
                if not all(abs(value) < _FARTHEST_M for value in joint.xyz_m):
                    raise InputError("joint-far-away", joint=name)
                self.joint_nodes[name] = self.nodes.add_joint(name, joint.xyz_m)
        # A joint that nothing uses still gives its diaphragm to the node at its place.
        for name, joint in self.drawn.joints.items():
            if name not in used and all(abs(value) < _FARTHEST_M for value in joint.xyz_m):
                node = self.nodes.find(joint.xyz_m)
                if node is not None:
                    self.joint_nodes[name] = node

    def _line_ends(self, notes: Notes) -> dict[str, tuple[int, int]]:
        ends = {}
        points = []
        for name, line in self.drawn.lines.items():
            i = self.joint_nodes[line.i]
            j = self.joint_nodes[line.j]
            if i == j:
                points.append(name)
            else:
                ends[name] = (i, j)
        if points:
            notes.warn("lines-without-length", count=len(points), line=points[0])
        return ends

    def _outlines(self, notes: Notes) -> tuple[dict[str, Outline], list[Outline]]:
        """Return the outline of each area, and those of the openings."""
        outlines = {}
        openings = []
        slivers = []
        for name, area in self.drawn.areas.items():
            nodes = [self.joint_nodes[joint] for joint in area.corners]
            corners = [node for index, node in enumerate(nodes) if node != nodes[index - 1]]
            if _is_a_sliver(self.xyz_m[corners]):
                slivers.append(name)
            elif area.kind == AreaKind.OPENING:
                openings.append(Outline(name, corners, self.xyz_m))
            else:
                outlines[name] = Outline(name, corners, self.xyz_m)
        if slivers:
            notes.warn("areas-without-width", count=len(slivers), area=slivers[0])
        return outlines, openings

    def _is_meshed(self, name: str, outline: Outline) -> bool:
        area = self.drawn.areas[name]
        if area.section is None or area.kind == AreaKind.OPENING:
            return False
        return (
            is_wall(area, outline) or self.drawn.area_sections[area.section].behaviour != Behaviour.MEMBRANE
        )

    def _add_crossings(self, segments: Segments, owners: list[str]) -> None:
        """Add a node wherever two segments cross, and wherever one passes through an area that is meshed."""
        crossed, points_m = segments.crossings()
        for segment, point_m in zip(crossed.tolist(), points_m.tolist(), strict=True):
            self.nodes.add_on(owners[segment], point_m)
        for name, outline in self.outlines.items():
            if name not in self.meshed:
                continue
            near = segments.around(outline.centre_m, outline.radius_m)
            heights_m = outline.heights_m(self.xyz_m[segments.ends[near]])
            passes = (heights_m.min(axis=1) < -outline.slack_m) & (heights_m.max(axis=1) > outline.slack_m)
            if passes.any():
                before_m, after_m = heights_m[passes].T
                points_m = segments.points_m(near[passes], before_m / (before_m - after_m))
                for point_m in points_m[outline.touches(outline.flatten(points_m))].tolist():
                    self.nodes.add_on(name, point_m)

    def _seed_areas(self, segments: Segments, notes: Notes) -> None:
        outlines = [outline for name, outline in self.outlines.items() if name in self.meshed]
        areas = [self.drawn.areas[outline.name] for outline in outlines]
        walls = [outline for area, outline in zip(areas, outlines, strict=True) if is_wall(area, outline)]
        needs = WallNeeds(walls, self.nodes)
        asked_m = array([area.mesh_m or USUAL_MESH_M for area in areas])
        needed_m = array([needs.sizes_m.get(outline.name, math.inf) for outline in outlines])
        # An area that the file keeps whole stays so.
        is_whole = np.isinf(asked_m)
        sizes_m = _affordable_sizes_m(outlines, np.where(is_whole, math.inf, np.minimum(asked_m, needed_m)))
        if np.any(sizes_m > asked_m):
            notes.warn("mesh-coarsened", size_m=float(sizes_m.min()))
        spare_cells = _MOST_CELLS - _cell_counts(outlines, sizes_m).sum()
        grading_m = needs.affordable_grading_m(outlines, sizes_m, spare_cells)

        patches = []
        coarse = []
        for area, outline, size_m in zip(areas, outlines, sizes_m.tolist(), strict=True):
            notches = needs.notches.get(outline.name, [])
            if math.isinf(size_m) or not grading_m:
                if notches and outline.gross_m2 > _FINE_PANEL_M2:
                    coarse.append(outline.name)
                notches = []
            patch = Patch(
                outline,
                self.nodes,
                segments,
                size_m=size_m,
                is_wall=is_wall(area, outline),
                notches=notches,
                grading_m=grading_m,
            )
            patches.append(patch)
        if coarse:
            notes.doubt("lintels-coarse", count=len(coarse), area=coarse[0])
        elif needs.notches and grading_m != GRADINGS_M[0]:
            notes.info("lintels-less-graded")
        seed(patches)

    def _divide_lines_on_springs(self, line_ends: Mapping[str, tuple[int, int]]) -> None:
        """Add nodes along the lines that rest on springs, so that these act all along them."""
        for name, ends in line_ends.items():
            if any(self.drawn.lines[name].springs):
                start_m, end_m = self.xyz_m[list(ends)]
                length_m = math.dist(start_m, end_m)
                count = min(math.ceil(length_m / USUAL_MESH_M), _MOST_CELLS)
                for point_m in np.linspace(start_m, end_m, count + 1)[1:-1]:
                    if not self.nodes.around(point_m, length_m / count / 3).size:
                        self.nodes.add_on(name, point_m.tolist())


def is_wall(area: Area, outline: Outline) -> bool:
    """Return whether an area is a wall: one that is called so, or that stands upright."""
    return area.kind == AreaKind.WALL or abs(outline.normal[2]) < _UPRIGHT


def _edges_of(outline: Outline) -> Iterator[tuple[int, int]]:
    """Yield the two nodes of each edge of an area."""
    corners = outline.corners.tolist()
    yield from zip(corners, corners[1:] + corners[:1], strict=True)


def _used_joints(drawn: DrawnModel) -> Iterator[str]:
    for line in drawn.lines.values():
        yield from (line.i, line.j)
    for area in drawn.areas.values():
        yield from area.corners
    for constraint in drawn.constraints:
        yield from constraint.joints
    for pattern in drawn.patterns.values():
        for load in pattern.on_joints:
            yield load.joint
    for name, joint in drawn.joints.items():
        if joint.fixed or any(joint.springs) or any(joint.mass):
            yield name


def _is_a_sliver(corners_m: Array) -> bool:
    """Return whether an area's corners are all on one line."""
    if len(corners_m) < 3:
        return True
    spreads_m = np.linalg.svd(corners_m - corners_m.mean(axis=0), compute_uv=False)
    return bool(spreads_m[1] <= 2 * NEAR_M)


def _affordable_sizes_m(outlines: list[Outline], asked_m: Array) -> Array:
    """Return the size of each area's mesh: that asked for, or coarser if that would give too many elements."""
    sizes_m = np.maximum(asked_m, 20 * NEAR_M)
    while _cell_counts(outlines, sizes_m).sum() > _MOST_CELLS:
        sizes_m = np.maximum(sizes_m, 1.2 * sizes_m.min())
    return sizes_m


def _cell_counts(outlines: list[Outline], sizes_m: Array) -> Array:
    """Return about how many elements each area has, in an even mesh of its size."""
    areas_m2 = array([outline.gross_m2 for outline in outlines])
    perimeters_m = array([outline.perimeter_m for outline in outlines])
    return np.maximum(areas_m2 / sizes_m**2, perimeters_m / sizes_m / 4)


def _chains(segments: Segments, xyz_m: Array) -> dict[tuple[int, int], Chain]:
    """Return the nodes along each segment, by the nodes at its ends."""
    feet = segments.feet(xyz_m)
    bounds = np.searchsorted(feet.segments, np.arange(len(segments.ends) + 1)).tolist()
    nodes = feet.points.tolist()
    places = feet.places.tolist()
    chains = {}
    for segment, (start, end) in enumerate(segments.ends.tolist()):
        # Of nodes that are side by side across a segment, it passes through one.
        least = NEAR_M / 4 / segments.lengths_m[segment]
        chain = Chain([start], [0.0])
        for foot in range(bounds[segment], bounds[segment + 1]):
            if chain.places[-1] + least < places[foot] < 1 - least:
                chain.nodes.append(nodes[foot])
                chain.places.append(places[foot])
        chains[start, end] = Chain([*chain.nodes, end], [*chain.places, 1.0])
    return chains


def _next_nodes(chains: Mapping[tuple[int, int], Chain], count: int) -> list[set[int]]:
    """Return for each node those of higher index that are next to it on a segment."""
    next_nodes: list[set[int]] = [set() for _ in range(count)]
    for chain in chains.values():
        for start, end in pairwise(chain.nodes):
            next_nodes[min(start, end)].add(max(start, end))
    return next_nodes
