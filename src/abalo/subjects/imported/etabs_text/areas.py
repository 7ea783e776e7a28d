"""Floors, walls and openings. ETABS gives each outline once, and an area is that outline on a storey."""

import math
import re
from itertools import pairwise

import numpy as np

from abalo.core.notes import InputError
from abalo.structures.drawn.objects import NO_VECTOR, Area, AreaKind, Behaviour, Vector
from abalo.subjects.imported import csi
from abalo.subjects.imported.etabs_text.area_sections import AreaSections, read_modifiers
from abalo.subjects.imported.etabs_text.joints import Joints, leave_out_nonlinearity, object_name
from abalo.subjects.imported.etabs_text.materials import Materials
from abalo.subjects.imported.etabs_text.records import Record, to_number, unquoted
from abalo.subjects.imported.reading import MOST_AREAS

MOST_CORNERS = 1000
THIN_PLATE_SHARE = 0.1
"""A plate is thin, and its deformation in shear slight, up to this ratio of its thickness to its span."""

_KEYS = re.compile(
    "SECTION|MATERIALOVERWRITE|OPENING|DIAPH|PIER|SPANDREL|ANG|PROPMOD([FM](11|22|12)|V[12]3|M|W)|SPRINGPROP"
    "|SPRINGK[123]|MASS|CARDINALPOINT|TRANSFORMSTIFFNESSFOROFFSETS|OBJMESHTYPE|MAXMESHSIZE"
    # Abalo makes its own mesh, in which neighbours share their edges' nodes.
    "|MESHAT|MESHFLOORN[12]|MESHVERT|MESHHORIZ|ADDRESTRAINT|LINECONSTRAINT"
    # Design and nonlinear analysis.
    "|WALLHINGEREINFTYPE|(VERT|HORZ)REBARRATIO|REBARMAT.*|WALLDESIGNTYPE|CONSIDERFLOORCRACKING|GUID"
)
_SPRING_KEYS = re.compile("U[123]|NONLINEAROPT.*|EP(COMP|TEN)ST.*|NOTES|COLOR|GUID")
_MESH_TYPES = ("DEFAULT", "AUTOMESH", "NOAUTOMESH", "NONE", "MESHN1XN2")


class Areas:
    """The areas of a model.

    Attributes:
        axes: The local axes of each area, by its name.
    """

    def __init__(self, joints: Joints, materials: Materials) -> None:
        self.file = joints.file
        self.model = joints.model
        self.axes: dict[str, csi.Axes] = {}
        self._joints = joints
        self._sections = AreaSections(self.file, materials, self.model.area_sections)
        self._springs = self.file.by_name("AREASPRING")
        self._meshing = self.file.options("AUTOMESHOPTIONS")
        if not self._meshing.values:
            self._meshing = self.file.options("AUTORECTMESH")
        self.file.limit("AREA", self.file.count("AREA"), MOST_AREAS)
        self.file.limit("AREAASSIGN", self.file.count("AREAASSIGN"), 4 * MOST_AREAS)
        self._templates: dict[str, tuple[Record, list[str]]] = {}
        for template, tokens in self.file.lines("AREA", 3):
            if template.names[0] in self._templates:
                raise InputError("etabs-defined-twice", template.where(), keyword="AREA")
            self._templates[template.names[0]] = (template, tokens)
        assignments = self.file.merged("AREAASSIGN", 2)
        self.file.limit("AREAASSIGN", len(assignments), MOST_AREAS)
        for record in assignments.values():
            self._add(record)

    def under(self, load: Record) -> str:
        """Return the name of the area that a load is on. One that has no assignment is made, with no section."""
        name = object_name(load.names[0], self._joints.level_of(load))
        if name not in self.model.areas:
            self._add(Record(self.file, load.keyword, load.row, load.names))
            self.file.limit("AREAASSIGN", len(self.model.areas), MOST_AREAS)
        return name

    def _corners(self, record: Record) -> tuple[str, ...]:
        """Return an area's joints. Its outline has their points, and then how many storeys down each is."""
        if record.names[0] not in self._templates:
            raise record.undefined("AREA")
        template, tokens = self._templates[record.names[0]]
        count = int(to_number(template.names[2]) or 0)
        if count < 3 or len(tokens) not in (count, 2 * count):
            raise InputError("etabs-broken-line", template.where(), keyword="AREA")
        self.file.limit("AREA POINT", count, MOST_CORNERS)
        level = self._joints.level_of(record)
        corners = []
        for point, storeys in zip(tokens, tokens[count:] or ["0"] * count, strict=False):
            corners.append(
                self._joints.at(unquoted(point), self._joints.lower(level, storeys, record), template)
            )
        # A triangular wall repeats a corner.
        return tuple(corner for corner, following in pairwise([*corners, corners[0]]) if corner != following)

    def _add(self, record: Record) -> None:
        corners = self._corners(record)
        corners_m = [self.model.joints[corner].xyz_m for corner in corners]
        angle_deg = record.number("ANG", 0.0)
        try:
            axes = csi.area_axes(corners_m or [NO_VECTOR], angle_deg, faces_up=True)
        except ValueError:
            raise InputError("etabs-no-size", record.where(), keyword=record.keyword) from None
        level = self._joints.level_of(record)
        area = Area(AreaKind.NULL, corners, None, axes[0], storey=level.storey)
        name = object_name(record.names[0], level)
        self.model.areas[name] = area
        self.axes[name] = axes
        self._joints.imported.places[name] = record.where()
        if record.is_yes("OPENING"):
            area.kind = AreaKind.OPENING
            return

        record.leave_out_all_but(_KEYS)
        area.diaphragm = self._joints.diaphragm_of(record, corners)
        area.springs = self._area_springs(record, axes)
        area.mass_t_m2 = record.amount("MASS", 0.0, force=1, length=-3)
        if record.name("SECTION"):
            is_panel = self._templates[record.names[0]][0].names[1].upper() == "PANEL"
            is_upright = abs(axes[2][2]) < csi.UPRIGHT_SINE
            area.kind = AreaKind.WALL if is_panel or is_upright else AreaKind.SLAB
            area.section = self._sections.name_for(record)
            area.factors = read_modifiers(record, "PROPMOD{}")
            area.mesh_m = self._mesh_m(record, area.kind)
            area.pier = record.name("PIER")
            area.spandrel = record.name("SPANDREL")
            if (
                record.is_yes("TRANSFORMSTIFFNESSFOROFFSETS")
                and record.word("CARDINALPOINT", "MIDDLE") != "MIDDLE"
            ):
                self.file.leave_out("etabs-area-offset")
            section = self.model.area_sections[area.section]
            if section.behaviour != Behaviour.MEMBRANE and self._sections.is_thick(record):
                span_m = max(math.dist(corners_m[0], corner_m) for corner_m in corners_m) / math.sqrt(2)
                is_stocky = section.bending_thickness_m > THIN_PLATE_SHARE * span_m
                self.file.leave_out("etabs-thick-plate", matters=is_stocky and area.kind == AreaKind.SLAB)

    def _mesh_m(self, record: Record, kind: AreaKind) -> float | None:
        mesh_type = record.word("OBJMESHTYPE", "DEFAULT")
        if mesh_type not in _MESH_TYPES:
            self.file.leave_out("etabs-keyword", "AREAASSIGN OBJMESHTYPE")
        if mesh_type in ("NOAUTOMESH", "NONE"):
            return math.inf
        if "MAXMESHSIZE" in record:
            return record.amount("MAXMESHSIZE", length=1) or None
        key = "WALLMESHMAXSIZE" if kind == AreaKind.WALL else "FLOORMESHMAXSIZE"
        return self._meshing.amount(key, 0.0, length=1) or None

    def _area_springs(self, record: Record, axes: csi.Axes) -> Vector:
        """Return an area's springs along the global axes. The file has them along its local ones."""
        key = "SPRINGK"
        if record.name("SPRINGPROP"):
            record = record.look_up("SPRINGPROP", self._springs)
            record.leave_out_all_but(_SPRING_KEYS)
            leave_out_nonlinearity(record)
            key = "U"
        local_kn_m3 = [record.amount(f"{key}{axis}", 0.0, force=1, length=-3) for axis in "123"]
        if not any(local_kn_m3):
            return NO_VECTOR
        rotation = np.array(axes)
        matrix = rotation.T @ np.diag(local_kn_m3) @ rotation
        if np.abs(np.triu(matrix, 1)).max() > csi.UPRIGHT_SINE * matrix.max():
            self.file.leave_out("etabs-skew-spring")
        along_x, along_y, along_z = np.diag(matrix).tolist()
        return (along_x, along_y, along_z)
