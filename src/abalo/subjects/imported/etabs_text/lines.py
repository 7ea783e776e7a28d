"""Columns, beams and braces. ETABS gives each line once, and a member is that line on a storey."""

import re

from abalo.core.notes import InputError
from abalo.structures.drawn.objects import NO_VECTOR, Line, LineFactors, LineKind, LineSection, Vector
from abalo.subjects.imported import csi
from abalo.subjects.imported.etabs_text.joints import Joints, leave_out_nonlinearity, object_name
from abalo.subjects.imported.etabs_text.line_sections import LineSections
from abalo.subjects.imported.etabs_text.materials import Materials
from abalo.subjects.imported.etabs_text.records import Record
from abalo.subjects.imported.reading import MOST_LINES

_KINDS = {"COLUMN": LineKind.COLUMN, "BEAM": LineKind.BEAM, "BRACE": LineKind.BRACE}
_KEYS = re.compile(
    "SECTION|MATERIALOVERWRITE|ANG|RELEASE|PROPMOD(A|A2|A3|T|I22|I33|M|W)|LENGTHOFF[IJ]|RIGIDZONE|SELFWEIGHTOPTION"
    "|CARDINALPT|MIRROR[23]|TRANSFORMSTIFF|OFFSET[XYZ123][IJ]|OFFSETSYS|SPRINGPROP|SPRINGK[123]|MASS|PIER"
    "|AUTOMESH|MESH|MESHAT(JOINTS|INTERSECTIONS)|LIMIT(TENSION|COMPRESSION)"
    # Output, design, and the division of a member into shorter ones.
    "|MAXSTASPC|MINNUMSTA|DESIGN|SPANDREL|FLOORMESH|MESHM(IN|AX)SEGMENT.*|M(IN|AX)MESHSEGMENT.*|COLSPLICE.*"
    "|REBARRATIO.*|CONSIDERFLOORCRACKING|GUID"
)
_SPRING_KEYS = re.compile("U[123]|R1|NONLINEAROPT.*|NOTES|COLOR|GUID")


class Lines:
    """The lines of a model.

    Attributes:
        axes: The local axes of each line, by its name.
    """

    def __init__(self, joints: Joints, materials: Materials) -> None:
        self.file = joints.file
        self.model = joints.model
        self.axes: dict[str, csi.Axes] = {}
        self._joints = joints
        self._sections = LineSections(self.file, materials, self.model.line_sections)
        self._springs = self.file.by_name("LINESPRING")
        self.file.limit("LINE", self.file.count("LINE"), MOST_LINES)
        self.file.limit("LINEASSIGN", self.file.count("LINEASSIGN"), 4 * MOST_LINES)
        self._templates: dict[str, Record] = {}
        for template, _ in self.file.lines("LINE", 5):
            if self._templates.setdefault(template.names[0], template) is not template:
                raise InputError("etabs-defined-twice", template.where(), keyword="LINE")
        assignments = self.file.merged("LINEASSIGN", 2)
        self.file.limit("LINEASSIGN", len(assignments), MOST_LINES)
        for record in assignments.values():
            self._add(record)

    def under(self, load: Record) -> str:
        """Return the name of the line that a load is on. One that has no assignment is made, with no section."""
        name = object_name(load.names[0], self._joints.level_of(load))
        if name not in self.model.lines:
            self._add(Record(self.file, load.keyword, load.row, load.names))
            self.file.limit("LINEASSIGN", len(self.model.lines), MOST_LINES)
        return name

    def _add(self, record: Record) -> None:
        if record.names[0] not in self._templates:
            raise record.undefined("LINE")
        template = self._templates[record.names[0]]
        label, kind, point_i, point_j, storeys = template.names
        level = self._joints.level_of(record)
        i = self._joints.at(point_i, self._joints.lower(level, storeys, record), template)
        j = self._joints.at(point_j, level, template)
        if i == j:
            raise InputError("etabs-no-size", record.where(), keyword=record.keyword)
        axes = csi.line_axes(
            self.model.joints[i].xyz_m, self.model.joints[j].xyz_m, record.number("ANG", 0.0)
        )

        name = object_name(label, level)
        line = Line(LineKind.NULL, i, j, None, axes[1], pier=record.name("PIER"), storey=level.storey)
        record.leave_out_all_but(_KEYS)
        line.mass_t_m = record.amount("MASS", 0.0, force=1, length=-2)
        line.springs = self._line_springs(record)
        if record.name("SECTION"):
            line.kind = _KINDS.get(kind.upper(), LineKind.BEAM)
            line.section = self._sections.name_for(record)
            line.offsets_m = _offsets_m(record, self.model.line_sections[line.section], axes)
            _assign_ends(record, line)
            line.factors = _modifiers(record)
            _assign_meshing(record, line)
            if "LIMITTENSION" in record or "LIMITCOMPRESSION" in record:
                self.file.leave_out("etabs-force-limit")

        self.model.lines[name] = line
        self.axes[name] = axes
        self._joints.imported.places[name] = record.where()

    def _line_springs(self, record: Record) -> Vector:
        key = "SPRINGK"
        if record.name("SPRINGPROP"):
            record = record.look_up("SPRINGPROP", self._springs)
            record.leave_out_all_but(_SPRING_KEYS)
            leave_out_nonlinearity(record)
            if record.number("R1", 0.0):
                self.file.leave_out("etabs-keyword", "LINESPRING R1")
            key = "U"
        return (
            record.amount(f"{key}1", 0.0, force=1, length=-2),
            record.amount(f"{key}3", 0.0, force=1, length=-2),
            record.amount(f"{key}2", 0.0, force=1, length=-2),
        )


def _modifiers(record: Record) -> LineFactors:
    return csi.line_factors(
        area=record.amount("PROPMODA", 1.0),
        as2=record.amount("PROPMODA2", 1.0),
        as3=record.amount("PROPMODA3", 1.0),
        torsion=record.amount("PROPMODT", 1.0),
        i22=record.amount("PROPMODI22", 1.0),
        i33=record.amount("PROPMODI33", 1.0),
        mass=record.amount("PROPMODM", 1.0),
        weight=record.amount("PROPMODW", 1.0),
    )


def _assign_ends(record: Record, line: Line) -> None:
    """Give a line its releases and its lengths inside the joints."""
    try:
        line.releases = csi.releases((record.name("RELEASE") or "").split())
    except KeyError:
        raise record.bad_value("RELEASE") from None
    line.rigid_share = record.amount("RIGIDZONE", 0.0)
    if line.rigid_share > 1:
        raise record.bad_value("RIGIDZONE")
    line.end_lengths_m = None
    if "LENGTHOFFI" in record or "LENGTHOFFJ" in record:
        at_i_m = record.amount("LENGTHOFFI", 0.0, length=1)
        at_j_m = record.amount("LENGTHOFFJ", 0.0, length=1)
        line.end_lengths_m = (at_i_m, at_j_m)

    usual_length = "CLEARLENGTH" if line.kind == LineKind.BEAM else "FULLLENGTH"
    is_usual = record.word("SELFWEIGHTOPTION", "AUTO") in ("AUTO", usual_length)
    if not is_usual and line.end_lengths_m != (0.0, 0.0):
        record.file.leave_out("etabs-keyword", "LINEASSIGN SELFWEIGHTOPTION")


def _assign_meshing(record: Record, line: Line) -> None:
    """Say whether a line is joined to the joints that lie on it, and to the lines that cross it."""
    at_joints = record.is_yes("MESHATJOINTS", True)
    line.joins_crossings = record.is_yes("MESHATINTERSECTIONS", True) and record.word("MESH") != "POINTS"
    is_meshed = record.is_yes("AUTOMESH", True) and record.word("MESH") not in ("NO", "NONE")
    line.is_divided = is_meshed and (at_joints or line.joins_crossings)
    if line.is_divided and not at_joints:
        record.file.leave_out("etabs-keyword", "LINEASSIGN MESHATJOINTS")


def _offsets_m(record: Record, section: LineSection, axes: csi.Axes) -> tuple[Vector, Vector]:
    """Return the offsets of a line's centroid from its joints, if ETABS transforms its stiffness for them."""
    if not record.is_yes("TRANSFORMSTIFF"):
        # A cardinal point is then only drawn. Offsets of the ends would still change the line's length.
        if any(
            key.startswith("OFFSET") and key != "OFFSETSYS" and record.number(key) for key in record.values
        ):
            record.file.leave_out("etabs-keyword", "LINEASSIGN OFFSET")
        return (NO_VECTOR, NO_VECTOR)
    point = record.number("CARDINALPT", 0.0) or csi.CENTROID
    if point not in range(1, csi.SHEAR_CENTRE + 1):
        raise record.bad_value("CARDINALPT")
    if point != csi.CENTROID and not section.depth_m:
        record.file.leave_out("etabs-keyword", "LINEASSIGN CARDINALPT")
    to_centroid_m = csi.cardinal_offset(
        int(point), section, axes, mirror_2=record.is_yes("MIRROR2"), mirror_3=record.is_yes("MIRROR3")
    )
    at_i_m = csi.added(to_centroid_m, _joint_offset_m(record, "I", axes))
    at_j_m = csi.added(to_centroid_m, _joint_offset_m(record, "J", axes))
    return (at_i_m, at_j_m)


def _joint_offset_m(record: Record, end: str, axes: csi.Axes) -> Vector:
    offset_m = (
        record.number(record.first_of(f"OFFSETX{end}", f"OFFSET1{end}"), 0.0, length=1),
        record.number(record.first_of(f"OFFSETY{end}", f"OFFSET2{end}"), 0.0, length=1),
        record.number(record.first_of(f"OFFSETZ{end}", f"OFFSET3{end}"), 0.0, length=1),
    )
    is_local = record.word("OFFSETSYS") == "LOCAL" or any(f"OFFSET{axis}{end}" in record for axis in "123")
    if is_local:
        return csi.in_global_axes(offset_m, axes)
    return offset_m
