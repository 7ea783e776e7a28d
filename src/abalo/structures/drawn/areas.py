"""A drawn model's areas as shells, and the nodes or the beams that carry each of them."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from abalo.core.arrays import Array, Flags, Indices, array
from abalo.structures.drawn.cells import cells_of, corner_areas_m2
from abalo.structures.drawn.diaphragms import Body
from abalo.structures.drawn.layout import Layout, is_wall
from abalo.structures.drawn.lines import Lines
from abalo.structures.drawn.nodes import NEAR_M
from abalo.structures.drawn.objects import Area, AreaKind, AreaSection, Behaviour, DrawnModel
from abalo.structures.drawn.tributary import Shares, shares_of
from abalo.structures.frame.shell_model import FACTORS, Shell

# To tell an edge from a link inside an area, the area is tried this far to each side of it.
_BESIDE_M = 0.005


class Carried(NamedTuple):
    """Where an even load on an area goes, for each kN/m² of it.

    Attributes:
        nodes: (shares,), those that take it directly. One may be listed several times.
        areas_m2: (shares,), what each takes.
        members: (stretches,), the member that each loaded stretch is on.
        places: (stretches, 2), where it starts and ends along the member.
        widths_m: (stretches, 2), the width that it carries at those places.
    """

    nodes: Indices
    areas_m2: Array
    members: Indices = np.zeros(0, np.intp)
    places: Array = np.zeros((0, 2))
    widths_m: Array = np.zeros((0, 2))


class Areas:
    """The areas' elements.

    Attributes:
        cells: The nodes of the elements of each area that has any, (cells, 4). A triangle repeats its third.
    """

    def __init__(self, layout: Layout, lines: Lines, bodies: Sequence[Body]) -> None:
        self.layout = layout
        self.lines = lines
        self.cells: dict[str, Indices] = {}
        self._to_edges: dict[str, Carried] = {}
        self._like_cells: dict[tuple[bytes, ...], Indices] = {}
        self._like_shares: dict[tuple[bytes, ...], Shares] = {}
        body_of_node = np.full(len(layout.nodes), -1)
        for index, body in enumerate(bodies):
            body_of_node[body.nodes] = index
        for name, nodes in layout.area_nodes.items():
            area = layout.drawn.areas[name]
            if area.section is None or area.kind == AreaKind.OPENING or not nodes.size:
                continue
            is_in_one_body = body_of_node[nodes[0]] >= 0 and np.all(
                body_of_node[nodes] == body_of_node[nodes[0]]
            )
            if name in layout.meshed or not is_in_one_body:
                self.cells[name] = self._cells(name)

        # The top of a piece that rises is a post for a floor there.
        self._is_on_post = np.zeros(len(layout.nodes), bool)
        ends = np.array([(piece.i, piece.j) for piece in lines.pieces], np.intp).reshape(-1, 2)
        rises_m = np.diff(layout.xyz_m[ends, 2], axis=1)[:, 0]
        self._is_on_post[np.where(rises_m > 0, ends[:, 1], ends[:, 0])[np.abs(rises_m) > NEAR_M]] = True

        self._wall_sides: set[tuple[int, int]] = set()
        for name, cells in self.cells.items():
            if is_wall(layout.drawn.areas[name], layout.outlines[name]):
                sides = np.sort(np.stack([cells, cells[:, [1, 2, 3, 0]]], axis=2), axis=2)
                self._wall_sides.update(map(tuple, sides.reshape(-1, 2).tolist()))

    def bends(self, name: str) -> bool:
        """Return whether an area with a section has any stiffness out of its plane."""
        drawn = self.layout.drawn
        return area_section_of(drawn, drawn.areas[name]).behaviour != Behaviour.MEMBRANE

    def carried(self, name: str, *, to_edges: bool = False) -> Carried:
        """Return where an even load on an area goes: to the mesh that it has or lies on, or to what is around it."""
        cells = None
        if name in self.layout.meshed:
            cells = self.cells.get(name)
        elif self.layout.drawn.areas[name].kind == AreaKind.NULL:
            cells = self._cells_under(name)
        if cells is not None and not to_edges:
            corners_m = self.layout.outlines[name].flatten(self.layout.xyz_m[cells])
            return Carried(cells.ravel(), corner_areas_m2(cells, corners_m).ravel())
        if name not in self._to_edges:
            self._to_edges[name] = self._carried_by_edges(name)
        return self._to_edges[name]

    def shells(self, numbers: Indices) -> Iterator[tuple[str, Shell]]:
        """Yield each element's name and its shell. `numbers` has each node's index in the frame."""
        drawn = self.layout.drawn
        for name, cells in self.cells.items():
            area = drawn.areas[name]
            section = area_section_of(drawn, area)
            shell = Shell(
                corners=(),
                e_kpa=section.material.e_kpa,
                poisson=section.material.poisson,
                thickness_m=0.0 if section.behaviour == Behaviour.PLATE else section.thickness_m,
                bending_thickness_m=section.bending_thickness_m if self.bends(name) else 0.0,
                factors=[getattr(area.factors, key) * getattr(section.factors, key) for key in FACTORS],
                axis=area.axis,
                is_wall=is_wall(area, self.layout.outlines[name]),
                pier=area.pier,
            )
            for number, corners in enumerate(numbers[cells].tolist(), 1):
                cell_name = name if len(cells) == 1 else f"{name}~{number}"
                yield cell_name, shell._replace(corners=tuple(dict.fromkeys(corners)))

    def _cells(self, name: str) -> Indices:
        layout = self.layout
        outline = layout.outlines[name]
        nodes = layout.area_nodes[name]
        links = np.searchsorted(nodes, layout.links_on(name))
        flat_m = outline.flatten(layout.xyz_m[nodes])
        key = outline.likeness(flat_m, links)
        if key not in self._like_cells:
            self._like_cells[key] = cells_of(outline, flat_m, links)
        return np.asarray(nodes[self._like_cells[key]])

    @cached_property
    def _mesh_corners(self) -> Flags:
        """Which nodes are in the mesh of a wall or of a slab that bends, (nodes,)."""
        is_corner = np.zeros(len(self.layout.nodes), bool)
        for name in self.layout.meshed & self.cells.keys():
            is_corner[self.cells[name]] = True
        return is_corner

    def _cells_under(self, name: str) -> Indices | None:
        """Return cells that cover an area with no section, if all of it lies on a mesh."""
        nodes = self.layout.area_nodes[name]
        # With only its edges on meshes, it spans between them.
        if not self._mesh_corners[nodes].all() or not np.setdiff1d(nodes, self.layout.links_on(name)).size:
            return None
        return self._cells(name)

    def _carried_by_edges(self, name: str) -> Carried:
        """Share an area among the beams and walls on it, and its bare edges, which pass theirs to their ends."""
        layout = self.layout
        outline = layout.outlines[name]
        links = layout.links_on(name)
        links_m = outline.flatten(layout.xyz_m[links])
        can_carry = np.zeros(len(links), bool)
        for index, (i, j) in enumerate(links.tolist()):
            can_carry[index] = (i, j) in self.lines.carriers or (i, j) in self._wall_sides
        if not can_carry.all():
            can_carry |= self._is_edge(name, links_m)
        links = links[can_carry]
        links_m = links_m[can_carry]
        if not len(links):
            return Carried(np.zeros(0, np.intp), np.zeros(0))
        span = self._span(name)
        on_it = layout.area_nodes[name]
        under_it = set(on_it[self._is_on_post[on_it]].tolist())
        posts = np.array(sorted(under_it.difference(links.ravel().tolist())), np.intp)
        posts_m = outline.flatten(layout.xyz_m[posts])
        key = outline.likeness(links_m, posts_m, np.zeros(0) if span is None else span)
        if key not in self._like_shares:
            self._like_shares[key] = shares_of(outline, links_m, posts_m, span)
        shares = self._like_shares[key]

        no_member = (-1, 0.0, 1.0)
        carriers = array([self.lines.carriers.get((i, j), no_member) for i, j in links.tolist()])[
            shares.links
        ]
        members = carriers[:, 0].astype(np.intp)
        along = shares.starts[:, None] + array([0, 0.5])
        places = carriers[:, 1:2] + along * (carriers[:, 2:] - carriers[:, 1:2])
        rising = np.argsort(places, axis=1)
        places = np.take_along_axis(places, rising, axis=1)
        # A warped area is flattened, and its links are then a little shorter than the members.
        lengths_m = np.linalg.norm(np.diff(layout.xyz_m[links], axis=1)[:, 0], axis=1)[shares.links]
        flat_lengths_m = np.linalg.norm(links_m[:, 1] - links_m[:, 0], axis=1)[shares.links]
        widths_m = np.take_along_axis(shares.widths_m, rising, axis=1) * (flat_lengths_m / lengths_m)[:, None]

        is_bare = members < 0
        at_ends_m2 = lever(places[is_bare], widths_m[is_bare]) * lengths_m[is_bare, None]
        return Carried(
            nodes=np.concatenate([links[shares.links[is_bare]].ravel(), posts[: len(shares.at_posts_m2)]]),
            areas_m2=np.concatenate([at_ends_m2.ravel(), shares.at_posts_m2]),
            members=members[~is_bare],
            places=places[~is_bare],
            widths_m=widths_m[~is_bare],
        )

    def _is_edge(self, name: str, links_m: Array) -> Flags:
        """Return which links have the area on one side only."""
        outline = self.layout.outlines[name]
        along_m = links_m[:, 1] - links_m[:, 0]
        aside_m = _BESIDE_M * along_m[:, ::-1] * [-1, 1] / np.linalg.norm(along_m, axis=1, keepdims=True)
        middles_m = links_m.mean(axis=1)
        return ~(outline.encloses(middles_m + aside_m) & outline.encloses(middles_m - aside_m))

    def _span(self, name: str) -> Array | None:
        """Return the flat direction in which an area spans, or None if it spans two ways."""
        drawn = self.layout.drawn
        area = drawn.areas[name]
        has_one_way_section = area.section is not None and area_section_of(drawn, area).is_one_way
        if not (area.is_one_way or has_one_way_section):
            return None
        span = self.layout.outlines[name].axes @ area.axis
        return np.asarray(span / np.linalg.norm(span)) if span.any() else None


def area_section_of(drawn: DrawnModel, area: Area) -> AreaSection:
    """Return the section of an area that has one."""
    assert area.section is not None
    return drawn.area_sections[area.section]


def lever(places: Array, intensities: Array) -> Array:
    """Return what the two ends of a span of length 1 take of a load that is linear between two places on it.

    The arguments and the result are (loads, 2).

    >>> lever(np.array([[0.0, 1.0]]), np.array([[0.0, 6.0]])).tolist()
    [[1.0, 2.0]]
    """
    start, end = places.T
    first, last = intensities.T
    total = (end - start) * (first + last) / 2
    at_end = (end - start) * (first * (2 * start + end) + last * (start + 2 * end)) / 6
    return np.column_stack([total - at_end, at_end])
