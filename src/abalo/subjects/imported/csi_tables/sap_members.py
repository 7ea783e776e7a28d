"""SAP2000's frames and areas, with all that is assigned to them."""

import math

from abalo.structures.drawn.objects import Area, AreaKind, Line, LineKind, Vector
from abalo.subjects.imported import csi
from abalo.subjects.imported.csi_tables import properties, units
from abalo.subjects.imported.csi_tables.draft import Draft
from abalo.subjects.imported.csi_tables.properties import LineSections, Materials
from abalo.subjects.imported.csi_tables.tables import Row

# SAP2000 does not say what a member is. Within this angle of the vertical, Abalo calls it a column or a wall, and
# within this angle of the horizontal, a beam.
_SINE_OF_LEAN = math.sin(math.radians(20))
_MEASURES = ("Length", "NumJoints", "Perimeter", "AreaArea", "Volume", "CentroidX", "CentroidY", "CentroidZ")
_MESH_OPTIONS = (
    *(
        "MeshGroup",
        "Number1",
        "Number2",
        "Max1",
        "Max2",
        "PtsFromLine",
        "PtsFromPt",
        "RotAngle",
        "GenMaxSize",
    ),
    *("LocalEdge", "LocalFace", "SuppEdge", "SuppFace", "SubMeshSize"),
)


def read_frames(draft: Draft, materials: Materials) -> None:
    """Add the frames."""
    lines = draft.model.lines
    for row in draft.rows("Connectivity - Frame"):
        name = row.text("Frame")
        line = Line(LineKind.NULL, draft.joint_in(row, "JointI"), draft.joint_in(row, "JointJ"), None, csi.Z)
        draft.add_line(name, line, row)
        draft.lines.by_name[name] = [name]
        draft.audit(row, _MEASURES)
    for name, row in draft.assigned(draft.lines, "Frame Local Axes Assignments 1 - Typical"):
        draft.turn_line(name, row.number("Angle", units.ANGLE), row)
    sections = _read_frame_sections(draft, materials)
    for name, row in draft.assigned(draft.lines, "Frame Property Modifiers"):
        lines[name].factors = properties.line_factors(row)
    for name, row in draft.assigned(draft.lines, "Frame Release Assignments 1 - General"):
        lines[name].releases = properties.releases(row)
    for name, row in draft.assigned(draft.lines, "Frame Offset Along Length Assignments"):
        properties.set_end_offsets(draft, name, row)
    for name, row in draft.assigned(draft.lines, "Frame Insertion Point Assignments"):
        sections.insert(name, row, changes_stiffness=row.is_yes("Transform", default=True))
    # Dividing a straight member further does not change its stiffness.
    idle = ("NumSegments", "MaxLength", "MaxDegrees")
    for name, row in draft.assigned(draft.lines, "Frame Auto Mesh Assignments", idle=idle):
        at_joints = row.is_yes("AtJoints")
        at_frames = row.is_yes("AtFrames")
        lines[name].is_divided = row.is_yes("AutoMesh") and (at_joints or at_frames)
        lines[name].joins_crossings = at_frames
    for name, row in draft.assigned(draft.lines, "Frame Added Mass Assignments"):
        lines[name].mass_t_m += row.size("MassPerLen", units.MASS_PER_LENGTH)
    for name, row in draft.assigned(draft.lines, "Frame Spring Assignments", idle=["SimpleType"]):
        _add_line_spring(draft, name, row)
    for _, row in draft.assigned(draft.lines, "Frame Load Transfer Options"):
        if not row.is_yes("Transfer", default=True):
            draft.leave_out_cell(row, "Transfer")
    sections.count_skew_bending()


def _read_frame_sections(draft: Draft, materials: Materials) -> LineSections:
    sections = LineSections(
        draft,
        materials,
        properties=draft.definitions("SectionName", "Frame Section Properties 01 - General"),
        dimensions={},
        nonprismatic=draft.definitions("SectionName", "Frame Section Properties 05 - Nonprismatic"),
    )
    idle = ("SectionType", "AutoSelect", "DesignSect", "NPSectType", "NPSectLen", "NPSectRD")
    unassigned = set(draft.model.lines)
    for name, row in draft.assigned(draft.lines, "Frame Section Assignments", idle=idle):
        unassigned.discard(name)
        if row.word("AnalSect") == "none":
            continue
        sections.assign(name, row, "AnalSect")
        sections.change_material(name, row, "MatProp")
        draft.model.lines[name].kind = _line_kind(draft.line_axes[name][0])
    if unassigned:
        draft.leave_out("table-no-section", count=len(unassigned))
    return sections


def _line_kind(along: Vector) -> LineKind:
    if math.hypot(along[0], along[1]) < _SINE_OF_LEAN:
        return LineKind.COLUMN
    if abs(along[2]) < _SINE_OF_LEAN:
        return LineKind.BEAM
    return LineKind.BRACE


def _spring_direction(draft: Draft, row: Row, local: csi.Axes) -> Vector | None:
    """Return the direction of a simple spring, or None for another kind, which is counted."""
    kind = row.word("Dir1Type", "objectaxes")
    if row.word("Type", "simple") == "simple":
        if "face" in kind:
            return local[2]
        if "axes" in kind and row.word("Dir") in ("1", "2", "3"):
            return local[int(row.word("Dir")) - 1]
        if "vector" in kind:
            x, y, z = (row.number(f"Vec{axis}", default=0.0) for axis in "XYZ")
            if math.hypot(x, y, z) > 1e-9:
                vector = csi.in_global_axes((x, y, z), draft.axes_in(row, local))
                return csi.scaled(vector, 1 / math.hypot(x, y, z))
    draft.leave_out("table", row.table.title)
    return None


def _add_line_spring(draft: Draft, name: str, row: Row) -> None:
    axis_1, axis_2, axis_3 = draft.line_axes[name]
    direction = _spring_direction(draft, row, (axis_1, axis_2, axis_3))
    if direction is None:
        return
    x, y, z = (_dot(direction, axis) for axis in (axis_1, axis_3, axis_2))
    stiffness = (row.size("Stiffness", units.PER_AREA), 0.0, 0.0)
    springs = draft.along_global_axes(stiffness, ((x, y, z), csi.Y, csi.Z), row)
    draft.model.lines[name].springs = csi.added(draft.model.lines[name].springs, springs)


def _dot(first: Vector, second: Vector) -> float:
    return first[0] * second[0] + first[1] * second[1] + first[2] * second[2]


def read_areas(draft: Draft, materials: Materials) -> None:
    """Add the areas. One with no automatic mesh is a single element, as it is in SAP2000."""
    areas = draft.model.areas
    _read_corners(draft)
    for name, row in draft.assigned(draft.areas, "Area Local Axes Assignments 1 - Typical"):
        draft.turn_area(name, row.number("Angle", units.ANGLE), row)
    _read_area_sections(draft, materials)
    for name, row in draft.assigned(draft.areas, "Area Stiffness Modifiers", idle=properties.SHEAR_FACTORS):
        areas[name].factors = properties.area_factors(row)
    for name, row in draft.assigned(draft.areas, "Area Auto Mesh Assignments", idle=_MESH_OPTIONS):
        areas[name].mesh_m = _mesh_m(draft, areas[name], row)
    for name, row in draft.assigned(draft.areas, "Area Added Mass Assignments"):
        areas[name].mass_t_m2 += row.size("MassPerArea", units.MASS_PER_AREA)
    for name, row in draft.assigned(draft.areas, "Area Spring Assignments", idle=["SimpleType", "NormalDir"]):
        if row.word("Face", "top") not in ("top", "bottom") and row.text("Face") not in ("-1", "-2"):
            draft.leave_out_cell(row, "Face")
            continue
        direction = _spring_direction(draft, row, draft.area_axes[name])
        if direction is not None:
            stiffness = (row.size("Stiffness", units.PER_VOLUME), 0.0, 0.0)
            springs = draft.along_global_axes(stiffness, (direction, csi.Y, csi.Z), row)
            areas[name].springs = csi.added(areas[name].springs, springs)


def _read_corners(draft: Draft) -> None:
    """Add each area by its corners. One with more than four goes on in further rows."""
    rows: dict[str, list[Row]] = {}
    name = None
    for row in draft.rows("Connectivity - Area"):
        name = row.text("Area", name)
        rows.setdefault(name, []).append(row)
        draft.audit(row, _MEASURES)
    for name, area_rows in rows.items():
        corners = draft.corners_in(area_rows, "Joint")
        draft.add_area(name, Area(AreaKind.NULL, corners, None, csi.X, mesh_m=math.inf), area_rows[0])
        draft.areas.by_name[name] = [name]


def _read_area_sections(draft: Draft, materials: Materials) -> None:
    model = draft.model
    definitions = draft.definitions("Section", "Area Section Properties")
    unassigned = set(model.areas)
    for name, row in draft.assigned(draft.areas, "Area Section Assignments"):
        unassigned.discard(name)
        section = row.text("Section")
        if section.lower() == "none":
            continue
        if section not in definitions:
            raise row.refusal("table-undefined", "Section")
        if section not in model.area_sections:
            definition = definitions[section]
            if not definition.has("Material"):
                definition = _first_layer(draft, definition)
            material = materials.named_in(definition, "Material")
            thickness_m = definition.positive("Thickness", units.LENGTH)
            kind = definitions[section].text("Type", "")
            model.area_sections[section] = properties.solid_section(
                draft, definition, material, kind, thickness_m
            )
        area = model.areas[name]
        area.section = section
        area.kind = AreaKind.WALL if abs(draft.area_axes[name][2][2]) < _SINE_OF_LEAN else AreaKind.SLAB
        if row.word("MatProp", "default") != "default":
            properties.change_area_material(draft, name, materials.named_in(row, "MatProp"))
    if unassigned:
        draft.leave_out("table-no-section", count=len(unassigned))


def _first_layer(draft: Draft, definition: Row) -> Row:
    """Return the row that stands for a layered section, which is counted as left out."""
    layers = draft.definitions("Section", "Area Section Property Layers")
    return layers.get(definition.text("Section"), definition)


def _mesh_m(draft: Draft, area: Area, row: Row) -> float | None:
    """Return the longest side of an area's elements, or None where the program cuts it at other objects."""
    kind = row.word("MeshType", "none")
    size_m = None
    if kind in ("none", "no"):
        size_m = math.inf
    elif kind.startswith("number"):
        first_m = draft.xyz_m(area.corners[0])
        along_1_m = math.dist(first_m, draft.xyz_m(area.corners[1])) / row.positive(("Number1", "N1"))
        along_2_m = math.dist(first_m, draft.xyz_m(area.corners[-1])) / row.positive(("Number2", "N2"))
        size_m = max(along_1_m, along_2_m)
    elif kind.startswith(("max", "size")):
        size_m = min(row.size("Max1", units.LENGTH, 0.0), row.size("Max2", units.LENGTH, 0.0)) or None
    elif kind.startswith("general"):
        size_m = row.size("GenMaxSize", units.LENGTH, 0.0) or None
    if row.is_yes("SubMesh") and row.size("SubMeshSize", units.LENGTH, 0.0) > 0:
        return min(size_m or math.inf, row.size("SubMeshSize", units.LENGTH))
    return size_m
