"""Loads on a drawn model's joints, lines and areas, as loads on its nodes and members."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from abalo.core.arrays import Array, array
from abalo.core.units import G
from abalo.structures.drawn.areas import Areas, area_section_of, lever
from abalo.structures.drawn.lines import section_of
from abalo.structures.drawn.objects import AreaKind, AreaLoad, LineLoad, Pattern
from abalo.structures.frame.model import MemberLoad


class Loading:
    """Loads while they are gathered, in kN and in global axes.

    Attributes:
        on_nodes: (nodes, 6), for every node of the layout.
    """

    def __init__(self, areas: Areas) -> None:
        self.areas = areas
        self.lines = areas.lines
        self.layout = areas.layout
        self.on_nodes = np.zeros((len(self.layout.nodes), 6))
        self._on_lines: list[LineLoad] = []
        # What areas, and lines with no section, pass to the members.
        self._passed_on: list[MemberLoad] = []

    def __bool__(self) -> bool:
        return bool(self._on_lines or self._passed_on) or bool(self.on_nodes.any())

    def add_applied(self, pattern: Pattern) -> None:
        """Add a pattern's loads, but not its self-weight."""
        for joint, load in pattern.on_joints:
            self.on_nodes[self.layout.joint_nodes[joint]] += load
        for line_load in pattern.on_lines:
            self.add_on_line(line_load)
        self.add_on_areas(pattern.on_areas)

    def add_own_weight(self, factor: float) -> None:
        """Add the weight of the lines and the areas, times a factor."""
        self._add_own(factor, by_mass=False)

    def add_own_mass(self) -> None:
        """Add what the mass of the lines and the areas weighs, which has its own density and factors."""
        self._add_own(G, by_mass=True)

    def add_added_mass(self) -> None:
        """Add what the mass that is added to lines and areas weighs."""
        drawn = self.layout.drawn
        for name, line in drawn.lines.items():
            downward = (0.0, 0.0, -G * line.mass_t_m)
            self.add_on_line(LineLoad(name, downward, downward))
        self.add_on_areas(AreaLoad(name, (0, 0, -G * area.mass_t_m2)) for name, area in drawn.areas.items())

    def add_on_line(self, load: LineLoad) -> None:
        """Add a load on a line. One with no section passes it to the members that it lies on, or to its nodes."""
        if not any(load.first) and not any(load.last or ()):
            return
        if load.line not in self.layout.lines:
            if load.last is None:
                self.on_nodes[self.layout.joint_nodes[self.layout.drawn.lines[load.line].i], :3] += load.first
            return
        if load.last is not None and load.end < load.start:
            load = LineLoad(load.line, load.last, load.first, load.end, load.start)
        if self.lines.pieces_of(load.line):
            self._on_lines.append(load)
        else:
            self._add_on_null_line(load)

    def add_on_areas(self, loads: Iterable[AreaLoad]) -> None:
        """Add even loads on areas. An opening passes its own to its edges."""
        for name, load, to_edges in loads:
            if name not in self.layout.outlines or not any(load):
                continue
            carried = self.areas.carried(name, to_edges=to_edges)
            np.add.at(self.on_nodes[:, :3], carried.nodes, carried.areas_m2[:, None] * load)
            intensities = (carried.widths_m[:, :, None] * load).tolist()
            for member, ends, places in zip(
                carried.members.tolist(), intensities, carried.places.tolist(), strict=True
            ):
                self._passed_on.append(MemberLoad(member, *ends, *places))

    def on_members(self) -> list[MemberLoad]:
        """Return the loads along the lines' pieces."""
        loads = []
        for load in self._on_lines:
            for member in self.lines.pieces_of(load.line):
                piece = self.lines.pieces[member]
                part = _part_between(load, piece.start, piece.end)
                if part is not None:
                    loads.append(MemberLoad(member, *part[1:]))
        return loads + self._passed_on

    def lumped_kn(self) -> Array:
        """Return the forces on the nodes, (nodes, 3), with each member's shared between its ends as by a lever.

        ETABS shares a line's own loads between the ends of the whole line.
        """
        as_etabs = self.layout.drawn.weighs_as_etabs
        on_members = self._passed_on if as_etabs else self.on_members()
        pieces = self.lines.pieces
        loads: list[MemberLoad | LineLoad] = list(on_members)
        ends = [(pieces[load.member].i, pieces[load.member].j) for load in on_members]
        if as_etabs:
            for load in self._on_lines:
                nodes = self.layout.lines[load.line].nodes
                loads.append(load)
                ends.append((nodes[0], nodes[-1]))
        forces_kn = self.on_nodes[:, :3].copy()
        if loads:
            lengths_m = np.linalg.norm(np.diff(self.layout.xyz_m[np.array(ends)], axis=1)[:, 0], axis=1)
            np.add.at(forces_kn, np.array(ends), _at_ends_kn(loads, lengths_m))
        return forces_kn

    def _add_own(self, factor: float, *, by_mass: bool) -> None:
        drawn = self.layout.drawn
        for name in self.lines.end_lengths_m:
            line = drawn.lines[name]
            section = section_of(drawn, line)
            if section.shape is None:
                continue
            if by_mass:
                per_m3 = section.material.density_t_m3 * section.factors.mass * line.factors.mass
            else:
                per_m3 = section.material.unit_weight_kn_m3 * section.factors.weight * line.factors.weight
            downward = (0.0, 0.0, -factor * per_m3 * section.shape.area)
            self.add_on_line(LineLoad(name, downward, downward, *self.lines.weighed_stretch(name)))
        for name, area in drawn.areas.items():
            if area.section is None or area.kind == AreaKind.OPENING:
                continue
            slab = area_section_of(drawn, area)
            if by_mass:
                per_m2 = slab.mass_t_m2 * slab.factors.mass * area.factors.mass
            else:
                per_m2 = slab.weight_kn_m2 * slab.factors.weight * area.factors.weight
            self.add_on_areas([AreaLoad(name, (0.0, 0.0, -factor * per_m2))])

    def _add_on_null_line(self, load: LineLoad) -> None:
        nodes, places = self.layout.lines[load.line]
        for (i, j), (start, end) in zip(pairwise(nodes), pairwise(places), strict=True):
            part = _part_between(load, start, end)
            if part is None:
                continue
            if (i, j) in self.lines.carriers:
                self._passed_on.append(_moved_to_member(part, *self.lines.carriers[i, j]))
            else:
                length_m = (end - start) * self.lines.lengths_m[load.line]
                self.on_nodes[[i, j], :3] += _at_ends_kn([part], array([length_m]))[0]


def _part_between(load: LineLoad, start: float, end: float) -> MemberLoad | None:
    """Return the part of a line's load between two places, measured from 0 to 1 between them, if there is any."""
    if load.last is None:
        place = min(max(load.start, 0.0), 1.0)
        if not (start <= place < end or place == end == 1):
            return None
        along = (place - start) / (end - start)
        return MemberLoad(-1, load.first, None, along, along)
    low = max(load.start, start)
    high = min(load.end, end)
    if high - low < 1e-12:
        return None
    intensities = []
    for place in (low, high):
        share = (place - load.start) / (load.end - load.start)
        intensities.append([at + share * (to - at) for at, to in zip(load.first, load.last, strict=True)])
    first, last = intensities
    return MemberLoad(-1, first, last, (low - start) / (end - start), (high - start) / (end - start))


def _moved_to_member(load: MemberLoad, member: int, at_i: float, at_j: float) -> MemberLoad:
    """Return a load between two nodes as one on the member that has those nodes at these places."""
    start = at_i + load.start * (at_j - at_i)
    end = at_i + load.end * (at_j - at_i)
    if load.last is not None and end < start:
        return MemberLoad(member, load.last, load.first, end, start)
    return MemberLoad(member, load.first, load.last, start, end)


def _at_ends_kn(loads: Sequence[MemberLoad | LineLoad], lengths_m: Array) -> Array:
    """Return what the two ends of each load's member take of it, (loads, 2, 3)."""
    places = array([(load.start, load.end) for load in loads])
    intensities = array([(load.first, load.last or load.first) for load in loads])
    shares = np.stack([lever(places, intensities[:, :, axis]) for axis in range(3)], axis=2)
    of_points_kn = np.column_stack([1 - places[:, 0], places[:, 0]])[:, :, None] * intensities[:, :1]
    is_point = np.array([load.last is None for load in loads])
    return np.where(is_point[:, None, None], of_points_kn, lengths_m[:, None, None] * shares)
