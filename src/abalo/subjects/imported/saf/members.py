"""The 1D members and the ribs of a SAF file, and their hinges."""

from itertools import pairwise

import numpy as np

from abalo.core.arrays import Array
from abalo.core.notes import InputError
from abalo.structures.drawn.objects import Line, LineKind, LineSection
from abalo.subjects.imported.drawing.draft import PIN_JOINTED, Draft, line_kind, stable_releases, usual_z
from abalo.subjects.imported.drawing.geometry import as_vector, square_to, turned
from abalo.subjects.imported.drawing.paths import Path, Piece
from abalo.subjects.imported.saf.book import ANGLE, SIZE, SPRING, TURNING_SPRING, Book, Row
from abalo.subjects.imported.saf.curves import joined, segments
from abalo.subjects.imported.saf.sections import Sections
from abalo.subjects.imported.saf.surfaces import Surfaces

# The column of each freedom, and that of its stiffness.
FREEDOMS = {
    "ux": "Stiffness X",
    "uy": "Stiffness Y",
    "uz": "Stiffness Z",
    "fix": "Stiffness Fix",
    "fiy": "Stiffness Fiy",
    "fiz": "Stiffness Fiz",
}
# Where the middle of the section is from each system line, up and across, in depths and widths.
_SYSTEM_LINES = {
    "Centre": (0.0, 0.0),
    "Top": (-0.5, 0.0),
    "Bottom": (0.5, 0.0),
    "Left": (0.0, -0.5),
    "Right": (0.0, 0.5),
    "Top left": (-0.5, -0.5),
    "Top right": (-0.5, 0.5),
    "Bottom left": (0.5, -0.5),
    "Bottom right": (0.5, 0.5),
}
_LOCAL_AXES = ("y by vector", "z by vector", "y by point", "z by point")


class Members:
    """Adds a file's members to the model, a line for each straight piece, and finds them again."""

    def __init__(self, book: Book, draft: Draft, sections: Sections, surfaces: Surfaces) -> None:
        self._book = book
        self._draft = draft
        self._sections = sections
        self._surfaces = surfaces
        self.beams: dict[str, Path] = {}
        self.ribs: dict[str, Path] = {}
        for name, row in book.by_name("StructuralCurveMember").items():
            self.beams[name] = self._add_beam(row)
        for name, row in book.by_name("StructuralCurveMemberRib").items():
            self.ribs[name] = self._add_rib(row)
        for row in book.rows("RelConnectsStructuralMember"):
            self._add_hinge(row)

    def under(self, row: Row, heading: str = "Member") -> Path:
        """Return the member or the rib that a load, a support or a hinge is on."""
        if row.text("Member Rib"):
            return row.find("Member Rib", self.ribs)
        if row.text(heading) in self.beams:
            return row.find(heading, self.beams)
        return row.find(heading, self.ribs)

    def _add_beam(self, row: Row) -> Path:
        draft = self._draft
        if row.text("Arbitrary definition"):
            draft.leave_out("varying-section")
        pieces = []
        for i, j in pairwise(joined(segments(draft, row, "Segments"))):
            pieces.append(Piece(i, j, self._local_axes(row, i, j)))
        section = draft.model.line_sections[self._sections.name_for(row)]
        aligned_m = self._from_system_line_m(section, row.choice("System line", _SYSTEM_LINES, "Centre"))
        offsets_m = []
        for end in ("Beg", "End"):
            offset_m = aligned_m.copy()
            for index, axis in ((1, "Y"), (2, "Z")):
                # Before version 2.0 a member has one eccentricity along each axis.
                whole_m = row.number(f"Eccentricity e{axis.lower()}", SIZE, 0.0)
                offset_m[index] += row.number(f"Analysis {axis} Eccentricity of {end} Node", SIZE, whole_m)
            offsets_m.append(offset_m)
        return self._add_lines(row, pieces, offsets_m[0], offsets_m[1])

    def _add_rib(self, row: Row) -> Path:
        draft = self._draft
        surface = row.find("2D Member", self._surfaces.members)
        pieces = []
        for i, j in pairwise(joined(segments(draft, row, "Segments"))):
            x = draft.direction(i, j, row.place)
            z = square_to(surface.axes[2], x)
            if z is None:
                z = usual_z(x)
            pieces.append(Piece(i, j, np.array([x, np.cross(z, x), z])))
        section = draft.model.line_sections[self._sections.name_for(row)]
        offset_m = np.array([0.0, 0.0, row.number("Eccentricity ez", SIZE, 0.0)])
        alignment = row.choice("Alignment", ("Bottom", "Centre", "Top"), "Centre")
        if alignment != "Centre":
            # A rib at the bottom hangs from the slab's lower face.
            side = -1.0 if alignment == "Bottom" else 1.0
            offset_m += self._from_system_line_m(section, "Top" if alignment == "Bottom" else "Bottom")
            offset_m[2] += side * surface.thickness_m / 2
        is_drawn_upright = self._book.section_axes[0, 2] > 0
        if row.says("Type of connection", "Without composite action"):
            offset_m[:] = 0
        elif row.says("Type of connection", "Partial shear connection") or not is_drawn_upright:
            draft.leave_out("saf-rib-connection")
        path = self._add_lines(row, pieces, offset_m, offset_m)
        for piece in path.pieces:
            draft.model.lines[str(piece.line)].is_divided = True
            draft.model.lines[str(piece.line)].joins_crossings = True
        return path

    def _local_axes(self, row: Row, i: str, j: str) -> Array:
        """Return the file's local axes of a piece, as rows."""
        x = self._draft.direction(i, j, row.place)
        rule = row.choice("LCS", _LOCAL_AXES)
        towards = self._book.global_axes @ row.coordinates_m()
        if rule.endswith("point"):
            towards -= self._draft.xyz_m(i)
        axis = square_to(towards, x)
        if axis is None:
            raise InputError("local-axis-along-member", row.where("LCS"))
        if rule.startswith("y"):
            axis = np.cross(x, axis)
        z = turned(axis, x, row.number("LCS Rotation", ANGLE, 0.0))
        return np.array([x, np.cross(z, x), z])

    def _from_system_line_m(self, section: LineSection, system_line: str) -> Array:
        """Return the vector from a system line to the centroid, in the file's local axes."""
        up, across = _SYSTEM_LINES[system_line]
        if system_line == "Centre":
            return np.zeros(3)
        if section.shape is None or section.depth_m == 0:
            self._draft.leave_out("alignment-unknown")
            return np.zeros(3)
        centroid_across_m, centroid_up_m = section.shape.centroid_m
        if across and abs(centroid_across_m) > 1e-6:
            # The format does not say which way a channel's flanges point.
            self._draft.leave_out("alignment-unknown")
        up_m = up * section.depth_m + abs(2 * up) * centroid_up_m
        offset_m: Array = np.array([up_m, across * section.width_m]) @ self._book.section_axes
        return offset_m

    def _add_lines(self, row: Row, pieces: list[Piece], first_offset_m: Array, last_offset_m: Array) -> Path:
        """Add a line for each piece. The offsets are in the local axes, and vary evenly between the member's ends."""
        draft = self._draft
        is_bar = row.says("Behaviour in analysis", "Axial force only", "Compression only", "Tension only")
        if not row.says("Behaviour in analysis", "", "Standard", "Axial force only"):
            draft.leave_out("one-way-member")
        path = Path(draft, pieces)
        lines = []
        for piece, shares in zip(pieces, pairwise(path.stops.tolist()), strict=True):
            offsets_m = []
            for share in shares:
                offsets_m.append(
                    as_vector(((1 - share) * first_offset_m + share * last_offset_m) @ piece.axes)
                )
            line = Line(
                kind=line_kind(piece.axes[0]),
                i=piece.i,
                j=piece.j,
                section=self._sections.name_for(row),
                vecxz=as_vector(self._book.section_axes[0] @ piece.axes),
                releases=PIN_JOINTED if is_bar else (),
                offsets_m=(offsets_m[0], offsets_m[1]),
                is_divided=not is_bar or bool(row.text("Internal nodes")),
                joins_crossings=line_kind(piece.axes[0]) == LineKind.COLUMN,
            )
            lines.append(piece._replace(line=draft.add_line(row.name, line, row.place)))
        return Path(draft, lines)

    def _add_hinge(self, row: Row) -> None:
        path = self.under(row)
        freed = []
        for index, (heading, stiffness) in enumerate(FREEDOMS.items()):
            quantity = SPRING if index < 3 else TURNING_SPRING
            if row.says(heading, "Free") or (
                row.says(heading, "Flexible") and row.number(stiffness, quantity) == 0
            ):
                freed.append(index)
            elif not row.says(heading, "Rigid"):
                self._draft.leave_out("flexible-hinge")
        if self._book.section_axes[0, 1]:
            # The section's depth, which is Abalo's z, lies along the file's y.
            freed = [(0, 2, 1, 3, 5, 4)[index] for index in freed]
        position = row.choice("Position", ("Begin", "End", "Both"))
        for end, piece, first in (("Begin", path.pieces[0], 0), ("End", path.pieces[-1], 6)):
            if position in (end, "Both"):
                line = self._draft.model.lines[str(piece.line)]
                line.releases = stable_releases([*line.releases, *(first + index for index in freed)])
