"""The 2D members of a SAF file, with their openings, regions and edges, and its load panels."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from abalo.core.arrays import Array
from abalo.core.notes import InputError
from abalo.structures.drawn.objects import Area, AreaKind, Behaviour
from abalo.subjects.imported.drawing.draft import Draft, area_kind
from abalo.subjects.imported.drawing.geometry import as_vector, square_to, turned, without
from abalo.subjects.imported.drawing.paths import Path, Piece
from abalo.subjects.imported.saf.book import ANGLE, NUMBER, SIZE, Book, Row
from abalo.subjects.imported.saf.curves import joined, segments
from abalo.subjects.imported.saf.sections import Sections


@dataclass
class Surface:
    """A 2D member, a region, an opening, an internal edge or a load panel.

    Attributes:
        edges: The joints along each edge.
        axes: The file's local axes, as rows.
        areas: The names of the model's areas that cover it. One that is left out has none.
    """

    edges: list[list[str]]
    axes: Array
    thickness_m: float = 0.0
    areas: list[str] = field(default_factory=list)

    @property
    def corners(self) -> tuple[str, ...]:
        """Its joints, in order around it."""
        return tuple(joined(self.edges)[:-1])


class Surfaces:
    """Adds a file's surfaces to the model, and finds them again for supports and loads."""

    def __init__(self, book: Book, draft: Draft, sections: Sections) -> None:
        self._book = book
        self._draft = draft
        self._sections = sections
        self.members: dict[str, Surface] = {}
        self.regions: dict[str, Surface] = {}
        self.openings: dict[str, Surface] = {}
        self.internal_edges: dict[str, Surface] = {}
        self.panels: dict[str, Surface] = {}

        member_rows = book.by_name("StructuralSurfaceMember")
        region_rows: dict[str, list[Row]] = {name: [] for name in member_rows}
        for row in book.by_name("StructuralSurfaceMemberRegion").values():
            row.find("2D Member", region_rows).append(row)
        for name, row in member_rows.items():
            self._add_member(row, region_rows[name])
        for row in book.by_name("StructuralSurfaceMemberOpening").values():
            self._add_opening(row)
        for name, row in book.by_name("StructuralCurveEdge").items():
            axes = row.find("2D Member", self.members).axes
            self.internal_edges[name] = Surface([joined(segments(draft, row, "Segments"))], axes)
        for row in book.by_name("StructuralSurfaceActionDistribution").values():
            self._add_panel(row)

    def under(self, row: Row) -> Surface:
        """Return the region, the load panel or the 2D member that a load or a support is on."""
        if row.text("2D Member Region"):
            return row.find("2D Member Region", self.regions)
        if row.text("2D Member Distribution"):
            return row.find("2D Member Distribution", self.panels)
        return row.find("2D Member", self.members)

    def edge_under(self, row: Row) -> Path:
        """Return the edge that a load or a support is on. Its local x runs along it, and its z is the surface's."""
        if row.text("Internal edge"):
            surface = row.find("Internal edge", self.internal_edges)
            joints = surface.edges[0]
        else:
            surface = (
                row.find("2D Member Opening", self.openings)
                if row.text("2D Member Opening")
                else self.under(row)
            )
            number = row.number("Edge", NUMBER)
            if number not in range(1, len(surface.edges) + 1):
                raise InputError("saf-undefined", row.where("Edge"))
            joints = surface.edges[int(number) - 1]
        pieces = []
        for i, j in pairwise(joints):
            x = self._draft.direction(i, j, row.place)
            z = surface.axes[2]
            pieces.append(Piece(i, j, np.array([x, np.cross(z, x), z])))
        return Path(self._draft, pieces)

    def _outline(self, row: Row) -> tuple[Surface, bool]:
        """Return a surface with its local axes, and whether it is flat."""
        surface = Surface(segments(self._draft, row, "Edges"), np.eye(3))
        normal = None
        if not row.says("Shape", "Curved"):
            normal = self._draft.normal(surface.corners, row.place)
        if normal is None:
            self._draft.leave_out("curved-surface")
            return surface, False
        # The local z points up; in a wall, along the file's X, or else along its Y.
        for towards in (np.array([0.0, 0.0, 1.0]), *self._book.global_axes.T):
            if abs(normal @ towards) > 1e-6:
                normal = normal * np.sign(normal @ towards)
                break
        x = self._local_x(row, surface, normal)
        surface.axes = np.array([x, np.cross(normal, x), normal])
        return surface, True

    def _local_x(self, row: Row, surface: Surface, normal: Array) -> Array:
        x = None
        if row.says("LCS Type", "x by vector", "y by vector"):
            x = square_to(self._book.global_axes @ row.coordinates_m(), normal)
        if x is None:
            along = self._draft.direction(surface.corners[0], surface.corners[1], row.place)
            x = square_to(along, normal)
        elif row.says("LCS Type", "y by vector"):
            x = np.cross(x, normal)
        if x is None:
            raise InputError("drawn-without-area", row.place)
        return turned(x, normal, row.number("LCS Rotation", ANGLE, 0.0))

    def _add_member(self, row: Row, region_rows: list[Row]) -> None:
        draft = self._draft
        surface, is_flat = self._outline(row)
        self.members[row.name] = surface
        for region_row in region_rows:
            self.regions[region_row.name] = Surface(segments(draft, region_row, "Edges"), surface.axes)
        if not is_flat:
            return
        behaviour = Behaviour.SHELL
        if row.says("Behaviour in analysis", "Membrane"):
            behaviour = Behaviour.MEMBRANE
        elif not row.says("Behaviour in analysis", "", "Isotropic"):
            draft.leave_out("saf-surface-behaviour")

        cuts_m = []
        for region_row in region_rows:
            region = self.regions[region_row.name]
            draft.normal(region.corners, region_row.place)
            self._cover(region, region_row, [region.corners], behaviour)
            surface.areas += region.areas
            cuts_m.append(self._corners_m(region))
        outlines = [surface.corners]
        if cuts_m:
            outlines = []
            for outline_m in without(self._corners_m(surface), cuts_m, surface.axes[:2]):
                outlines.append(tuple(dict.fromkeys(draft.joint_at(xyz_m, row.place) for xyz_m in outline_m)))
        self._cover(surface, row, outlines, behaviour)

    def _corners_m(self, surface: Surface) -> Array:
        return np.array([self._draft.xyz_m(corner) for corner in surface.corners])

    def _cover(
        self, surface: Surface, row: Row, outlines: list[tuple[str, ...]], behaviour: Behaviour
    ) -> None:
        """Add an area for each outline, with the material and the thickness of `row`."""
        draft = self._draft
        surface.thickness_m = self._thickness_m(row)
        section = draft.area_section(self._sections.material(row), surface.thickness_m, behaviour, row.place)
        eccentricity_m = row.number("Analysis Z Eccentricity", SIZE, row.number("Eccentricity ez", SIZE, 0.0))
        plane = row.choice("System plane at", ("Centre", "Top", "Bottom"), "Centre")
        eccentricity_m += {"Centre": 0.0, "Top": -0.5, "Bottom": 0.5}[plane] * surface.thickness_m
        if abs(eccentricity_m) > 1e-6:
            draft.leave_out("surface-eccentricity")
        for corners in outlines:
            area = Area(area_kind(surface.axes[2]), corners, section, as_vector(surface.axes[0]))
            surface.areas.append(draft.add_area(row.name, area, row.place))

    def _thickness_m(self, row: Row) -> float:
        """Return the thickness, or the mean of those that are given at nodes, as in ``N1:200; N2:250``."""
        if ":" not in row.text("Thickness"):
            return row.number("Thickness", SIZE)
        values = [row.parse("Thickness", item.rpartition(":")[2]) for item in row.items("Thickness")]
        if min(values) != max(values):
            self._draft.leave_out("varying-thickness")
        return sum(values) / len(values) * row.factor("Thickness", SIZE)

    def _add_opening(self, row: Row) -> None:
        member = row.find("2D Member", self.members)
        opening = Surface(segments(self._draft, row, "Edges"), member.axes)
        self.openings[row.name] = opening
        if not member.areas:
            return
        if self._draft.normal(opening.corners, row.place) is None:
            self._draft.leave_out("curved-surface")
            return
        area = Area(AreaKind.OPENING, opening.corners, None, as_vector(member.axes[0]))
        self._draft.add_area(row.name, area, row.place)

    def _add_panel(self, row: Row) -> None:
        panel, is_flat = self._outline(row)
        self.panels[row.name] = panel
        if not is_flat:
            return
        if row.says("Type", "Nodes") or row.text("Load applied to"):
            self._draft.leave_out("saf-panel-distribution")
        way = row.choice("Distribution to", ("Two way", "One way - X", "One way - Y"), "Two way")
        span = panel.axes[1] if way == "One way - Y" else panel.axes[0]
        area = Area(AreaKind.NULL, panel.corners, None, as_vector(span), is_one_way=way != "Two way")
        panel.areas.append(self._draft.add_area(row.name, area, row.place))
