"""A drawn model's lines as members: their pieces, and their lengths inside the joints."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from abalo.core.arrays import Array, array
from abalo.core.notes import InputError
from abalo.structures.drawn.layout import Layout
from abalo.structures.drawn.objects import DrawnModel, Line, LineKind, LineSection, Vector
from abalo.structures.frame.builder import Member
from abalo.structures.frame.model import END_J, MemberType

# The rigid ends of a piece leave at least this share of it flexible.
_LEAST_FLEXIBLE = 0.05


class Piece(NamedTuple):
    """A stretch of a line from node `i` to node `j`. Along the line, 0 is its joint i and 1 its joint j."""

    name: str
    line: str
    i: int
    j: int
    start: float
    end: float


class Lines:
    """The lines that have a section, cut at the nodes on them.

    Attributes:
        pieces: Those of all the lines. Each becomes the member of the same index.
        lengths_m: That of each line, with a section or not.
        end_lengths_m: How much of each line is inside the joints at its two ends.
        carriers: For two nodes that follow one another on a piece: its index, and their places along it.
    """

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.pieces: list[Piece] = []
        self.lengths_m: dict[str, float] = {}
        self.carriers: dict[tuple[int, int], tuple[int, float, float]] = {}
        self._of_line: dict[str, range] = {}
        points_m = layout.xyz_m.tolist()
        for name, chain in layout.lines.items():
            self.lengths_m[name] = math.dist(points_m[chain.nodes[0]], points_m[chain.nodes[-1]])
            if layout.drawn.lines[name].section is not None:
                self._cut(name)
        self.end_lengths_m = self._end_lengths_m()

    def pieces_of(self, line: str) -> range:
        """Return the indices of a line's pieces. One with no section has none."""
        return self._of_line.get(line, range(0))

    def weighed_stretch(self, name: str) -> tuple[float, float]:
        """Return the places between which a line's own weight counts: a beam's clear length, or else all of it."""
        drawn = self.layout.drawn
        if drawn.lines[name].kind != LineKind.BEAM or not drawn.weighs_as_etabs:
            return 0.0, 1.0
        at_i_m, at_j_m = self.end_lengths_m[name]
        return at_i_m / self.lengths_m[name], 1 - at_j_m / self.lengths_m[name]

    def members(self, numbers: list[int]) -> Iterator[tuple[str, Member]]:
        """Yield each piece's name and its member. `numbers` has each node's index in the frame."""
        drawn = self.layout.drawn
        for piece in self.pieces:
            line = drawn.lines[piece.line]
            of_line = self._of_line[piece.line]
            releases = []
            if piece is self.pieces[of_line[0]]:
                releases += [freedom for freedom in line.releases if freedom < END_J]
            if piece is self.pieces[of_line[-1]]:
                releases += [freedom for freedom in line.releases if freedom >= END_J]
            member = Member(
                i=numbers[piece.i],
                j=numbers[piece.j],
                rigidities=_rigidities(line, section_of(drawn, line)),
                type=MemberType.BRACE if line.kind == LineKind.BRACE else MemberType.BEAM,
                vecxz=line.vecxz,
                releases=releases,
                rigid_ends_m=self._rigid_ends_m(piece),
                offsets_m=(_offset_m(line, piece.start), _offset_m(line, piece.end)),
                pier=line.pier,
            )
            yield piece.name, member

    def _cut(self, name: str) -> None:
        nodes, places = self.layout.lines[name]
        last = len(nodes) - 1
        line = self.layout.drawn.lines[name]
        cuts = list(range(last + 1)) if line.is_divided else [0, last]
        if not line.joins_crossings:
            cuts = [cut for cut in cuts if int(nodes[cut]) not in self.layout.crossings]
        self._of_line[name] = range(len(self.pieces), len(self.pieces) + len(cuts) - 1)
        for number, (start, end) in enumerate(pairwise(cuts), 1):
            piece_name = name if len(cuts) == 2 else f"{name}~{number}"
            piece = Piece(piece_name, name, nodes[start], nodes[end], places[start], places[end])
            along = [(place - piece.start) / (piece.end - piece.start) for place in places[start : end + 1]]
            for (i, j), (at_i, at_j) in zip(pairwise(nodes[start : end + 1]), pairwise(along), strict=True):
                self.carriers.setdefault((i, j), (len(self.pieces), at_i, at_j))
                self.carriers.setdefault((j, i), (len(self.pieces), at_j, at_i))
            self.pieces.append(piece)

    def _end_lengths_m(self) -> dict[str, tuple[float, float]]:
        drawn = self.layout.drawn
        meeting: dict[int, list[str]] = defaultdict(list)
        for piece in self.pieces:
            meeting[piece.i].append(piece.line)
            meeting[piece.j].append(piece.line)
        axes = self.axes()
        lengths_m = {}
        for name in self._of_line:
            ends_m = drawn.lines[name].end_lengths_m
            if ends_m is None:
                nodes = self.layout.lines[name].nodes
                at_i_m = self._inside_joint_m(name, nodes[0], meeting[nodes[0]], axes)
                at_j_m = self._inside_joint_m(name, nodes[-1], meeting[nodes[-1]], axes)
                ends_m = (at_i_m, at_j_m)
            lengths_m[name] = _fitted(ends_m, self.lengths_m[name])
        return lengths_m

    def _inside_joint_m(self, name: str, node: int, others: list[str], axes: Mapping[str, Array]) -> float:
        """Return a beam's length up to the face of the columns at a node, or a column's within the beams on it."""
        drawn = self.layout.drawn
        kind = drawn.lines[name].kind
        nodes = self.layout.lines[name].nodes
        is_top = self.layout.xyz_m[node, 2] == self.layout.xyz_m[[nodes[0], nodes[-1]], 2].max()
        longest_m = 0.0
        for other in others:
            line = drawn.lines[other]
            section = section_of(drawn, line)
            if kind == LineKind.COLUMN and line.kind == LineKind.BEAM and is_top:
                longest_m = max(longest_m, section.depth_m)
            elif kind == LineKind.BEAM and line.kind == LineKind.COLUMN:
                _, along_y, along_z = np.abs(axes[other] @ axes[name][0]).tolist()
                to_side_m = section.width_m / 2 / max(along_y, 1e-9)
                to_face_m = section.depth_m / 2 / max(along_z, 1e-9)
                longest_m = max(longest_m, min(to_side_m, to_face_m))
        return longest_m

    def axes(self) -> dict[str, Array]:
        """Return each line's local x, y and z as rows of unit length, (3, 3)."""
        layout = self.layout
        ends = np.array([(nodes[0], nodes[-1]) for nodes, _ in layout.lines.values()], np.intp).reshape(-1, 2)
        x = layout.xyz_m[ends[:, 1]] - layout.xyz_m[ends[:, 0]]
        y = np.cross(array([layout.drawn.lines[name].vecxz for name in layout.lines]).reshape(-1, 3), x)
        axes = np.stack([x, y, np.cross(x, y)], axis=1)
        axes /= np.maximum(np.linalg.norm(axes, axis=2, keepdims=True), 1e-300)
        return dict(zip(layout.lines, axes, strict=True))

    def _rigid_ends_m(self, piece: Piece) -> tuple[float, float]:
        """Return the parts of a piece that are in the rigid zones at the ends of its line."""
        share = self.layout.drawn.lines[piece.line].rigid_share
        length_m = self.lengths_m[piece.line]
        at_i_m, at_j_m = self.end_lengths_m[piece.line]
        from_i_m = max(0.0, share * at_i_m - piece.start * length_m)
        from_j_m = max(0.0, share * at_j_m - (1 - piece.end) * length_m)
        return _fitted((from_i_m, from_j_m), (piece.end - piece.start) * length_m)


def section_of(drawn: DrawnModel, line: Line) -> LineSection:
    """Return the section of a line that has one."""
    assert line.section is not None
    return drawn.line_sections[line.section]


def sections_without_shape(drawn: DrawnModel) -> list[str]:
    """Return the sections in use that the file names from a catalogue, and whose properties nothing has given."""
    in_use = {line.section for line in drawn.lines.values()}
    return [name for name, section in drawn.line_sections.items() if name in in_use and section.shape is None]


def refuse_sections_without_shape(drawn: DrawnModel) -> None:
    """Refuse a model with lines whose stiffness is not known."""
    sections = sections_without_shape(drawn)
    if sections:
        raise InputError("sections-without-shape", sections=sections)


def _fitted(ends_m: tuple[float, float], length_m: float) -> tuple[float, float]:
    """Return the lengths at two ends, shortened in proportion if they would take up nearly all of a length."""
    room_m = (1 - _LEAST_FLEXIBLE) * length_m
    if sum(ends_m) <= room_m:
        return ends_m
    return ends_m[0] * room_m / sum(ends_m), ends_m[1] * room_m / sum(ends_m)


def _rigidities(line: Line, section: LineSection) -> tuple[float, ...]:
    """Return EA, GJ, EIy, EIz, GAy and GAz, with the factors of the line and of its section."""
    assert section.shape is not None
    e_kpa = section.material.e_kpa
    rigidities = section.shape.rigidities(e_kpa, e_kpa / (2 * (1 + section.material.poisson)))
    modified = []
    for rigidity, key in zip(rigidities, ("area", "j", "iy", "iz", "shear_y", "shear_z"), strict=True):
        factor = getattr(line.factors, key) * getattr(section.factors, key)
        if key.startswith("shear") and not factor:
            # As in the programs, a shear area of 0 stands for no deformation in shear.
            modified.append(math.inf)
        else:
            modified.append(rigidity * factor)
    return tuple(modified)


def _offset_m(line: Line, place: float) -> Vector:
    """Return the offset of a line's axis at a place along it."""
    x_m, y_m, z_m = (at_i + place * (at_j - at_i) for at_i, at_j in zip(*line.offsets_m, strict=True))
    return x_m, y_m, z_m
