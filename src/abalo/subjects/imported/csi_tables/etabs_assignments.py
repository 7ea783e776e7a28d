"""What ETABS's tables assign to joints, lines and areas. Each list of titles starts with that of version 18 and on."""

from collections.abc import Sequence
from dataclasses import replace

from abalo.core.units import G
from abalo.structures.drawn.objects import AreaFactors, AreaKind, AreaSection, Behaviour, LineKind, Vector
from abalo.subjects.imported import csi
from abalo.subjects.imported.csi_tables import properties, units
from abalo.subjects.imported.csi_tables.draft import Draft
from abalo.subjects.imported.csi_tables.properties import LineSections, Materials
from abalo.subjects.imported.csi_tables.tables import Row

RESTRAINTS = ("Joint Assignments - Restraints",)
JOINT_SPRINGS = ("Joint Assignments - Springs",)
JOINT_MASSES = ("Joint Assignments - Additional Mass",)
JOINT_DIAPHRAGMS = ("Joint Assignments - Diaphragms",)
LINE_SUMMARY = "Frame Assignments - Summary"
LINE_SECTIONS = ("Frame Assignments - Section Properties", "Frame Assignments - Sections", LINE_SUMMARY)
LINE_PROPERTIES = ("Frame Section Property Definitions - Summary", "Frame Sections")
LINE_AXES = ("Frame Assignments - Local Axes",)
LINE_MODIFIERS = ("Frame Assignments - Property Modifiers", "Frame Assignments - Modifiers")
RELEASES = ("Frame Assignments - Releases and Partial Fixity", "Frame Assignments - Releases")
END_OFFSETS = ("Frame Assignments - End Length Offsets", "Frame Assignments - Offsets")
INSERTIONS = ("Frame Assignments - Insertion Point",)
AREA_SECTIONS = (
    "Area Assignments - Section Properties",
    "Shell Assignments - Sections",
    "Area Assignments - Summary",
)
AREA_MODIFIERS = ("Area Assignments - Stiffness Modifiers", "Shell Assignments - Stiffness Modifiers")
AREA_SPRINGS = ("Area Assignments - Area Springs", "Shell Assignments - Area Springs")
AREA_DIAPHRAGMS = ("Area Assignments - Diaphragms", "Shell Assignments - Diaphragms")
DIAPHRAGMS = ("Diaphragm Definitions", "Diaphragms")
SLABS = ("Slab Property Definitions", "Shell Sections - Slab")
WALLS = ("Wall Property Definitions - Specified", "Shell Sections - Wall")
DECKS = ("Deck Property Definitions", "Shell Sections - Deck")
_SPRING = ("Spring Property", "SpringProp", "Spring", "Line Spring", "Area Spring")
_SPRING_OPTIONS = (
    "Name",
    "Stiffness Option",
    "Nonlinear Option",
    "Nonlinear Option for U2",
    "Nonlinear Option for U3",
)
_ADDED_MASS = ("Added Mass", "Additional Mass", "Mass")
_RIB_SPACING = ("Rib Spacing", "Rib Spacing 1", "Rib Spacing 2")
_SOLID_SLABS = ("slab", "uniform", "drop", "stiff", "mat", "footing")


def read_joint_assignments(draft: Draft) -> None:
    """Add the restraints, the springs and the masses of joints."""
    joints = draft.model.joints
    for name, row in draft.assigned(draft.joints, *RESTRAINTS):
        joints[name].fixed = tuple(index for word, index in csi.FREEDOMS.items() if row.is_yes(word))
    springs = draft.definitions("Name", "Spring Property Definitions - Point Springs", "Point Springs")
    for name, row in draft.assigned(draft.joints, *JOINT_SPRINGS):
        spring = _spring(draft, row, springs)
        along = _stiffnesses(spring, ("UX", "UY", "UZ"), units.PER_LENGTH)
        joints[name].springs = (*along, *_stiffnesses(spring, ("RX", "RY", "RZ"), units.MOMENT))
    for name, row in draft.assigned(draft.joints, *JOINT_MASSES):
        lateral_t = row.size(("Mass XY", "Mass UX UY", "Mass X", "Mass UX"), units.MASS, 0.0)
        vertical_t = row.size(("Mass Z", "Mass UZ"), units.MASS, 0.0)
        x, y, z = (row.size((f"MMI {axis}", f"MMI R{axis}"), units.ROTARY_INERTIA, 0.0) for axis in "XYZ")
        joints[name].mass = (lateral_t, lateral_t, vertical_t, x, y, z)


def _spring(draft: Draft, row: Row, definitions: dict[str, Row]) -> Row:
    """Return the row with the stiffnesses of the spring that an assignment names, or else its own."""
    if row.word(_SPRING, "none") == "none":
        return row
    if row.text(_SPRING) not in definitions:
        raise row.refusal("table-undefined", _SPRING)
    spring = definitions[row.text(_SPRING)]
    draft.audit(spring, _SPRING_OPTIONS)
    if not spring.word("Stiffness Option", "user").startswith("user"):
        draft.leave_out_cell(spring, "Stiffness Option")
    return spring


def _stiffnesses(spring: Row, freedoms: Sequence[str], kind: units.Kind) -> Vector:
    # "Stiffnes" is the program's own spelling in the table of area springs.
    x, y, z = (spring.size((f"Stiffness {word}", f"Stiffnes {word}", word), kind, 0.0) for word in freedoms)
    return (x, y, z)


def read_line_assignments(draft: Draft, materials: Materials) -> None:
    """Add the sections of lines, and all else that is assigned to them."""
    lines = draft.model.lines
    for name, row in draft.assigned(draft.lines, *LINE_AXES):
        draft.turn_line(name, row.number("Angle", units.ANGLE), row)
    sections = _read_line_sections(draft, materials)
    for name, row in draft.assigned(draft.lines, "Frame Assignments - Material Overwrites"):
        sections.change_material(name, row, ("Material", "Material Overwrite"))
    for name, row in draft.assigned(draft.lines, *LINE_MODIFIERS):
        lines[name].factors = properties.line_factors(row)
    for name, row in draft.assigned(draft.lines, *RELEASES):
        lines[name].releases = properties.releases(row)
    for name, row in draft.assigned(draft.lines, *END_OFFSETS):
        properties.set_end_offsets(draft, name, row)
        if row.word("Self Weight Option", "auto") != "auto":
            draft.leave_out_cell(row, "Self Weight Option")
    for name, row in draft.assigned(draft.lines, *INSERTIONS):
        changes_stiffness = not row.is_yes(
            "No Transform Stiffness", default=not row.is_yes("Transform Stiffness")
        )
        sections.insert(name, row, changes_stiffness=changes_stiffness)
    # Dividing a straight member further does not change its stiffness.
    idle = (
        "Min Number?",
        "Max Length?",
        "Number Segments",
        "Min Segments",
        "Segment Length",
        "Max Segment Length",
    )
    for name, row in draft.assigned(draft.lines, "Frame Assignments - Frame Auto Mesh Options", idle=idle):
        at_joints = row.is_yes("At Intermediate Joints", default=True)
        at_lines = row.is_yes("At Intersections", default=True)
        lines[name].is_divided = row.is_yes("Auto Mesh", default=True) and (at_joints or at_lines)
        lines[name].joins_crossings = at_lines
    for name, row in draft.assigned(draft.lines, "Frame Assignments - Additional Mass"):
        lines[name].mass_t_m = row.size(_ADDED_MASS, units.MASS_PER_LENGTH)
    for name, row in draft.assigned(draft.lines, "Frame Assignments - Pier Labels"):
        lines[name].pier = _label(row, "Pier")
    springs = draft.definitions("Name", "Spring Property Definitions - Line Springs", "Line Springs")
    for name, row in draft.assigned(draft.lines, "Frame Assignments - Line Springs"):
        along_1, along_2, along_3 = _stiffnesses(
            _spring(draft, row, springs), ("U1", "U2", "U3"), units.PER_AREA
        )
        lines[name].springs = (along_1, along_3, along_2)
    sections.count_skew_bending()


def _label(row: Row, kind: str) -> str | None:
    """Return the name of a row's pier or spandrel, if it has one."""
    name = row.text((f"{kind} Name", f"{kind} Label", kind), "None")
    return None if name == "None" else name


def _read_line_sections(draft: Draft, materials: Materials) -> LineSections:
    stem = "Frame Section Property Definitions - "
    shapes = []
    for title in draft.tables.titles.values():
        if title.startswith(stem) and not title.endswith(("Summary", "Reinforcing", "List")):
            shapes.append(title)
    dimensions = draft.definitions("Name", *shapes)
    sections = LineSections(
        draft,
        materials,
        properties=draft.definitions("Name", *LINE_PROPERTIES),
        dimensions=dimensions,
        nonprismatic=draft.definitions("Name", stem + "Nonprismatic"),
    )
    lines = draft.model.lines
    unassigned = {name for name, line in lines.items() if line.kind != LineKind.NULL}
    heading = ("Section Property", "Analysis Section", "SectProp")
    for row in draft.tables.rows(*LINE_SECTIONS):
        is_null = row.word(heading, "none") in ("none", "n/a")
        if not draft.lines.of(row) and not is_null:
            draft.leave_out("table-no-object", row.table.title)
        for name in draft.lines.of(row):
            unassigned.discard(name)
            if not is_null:
                sections.assign(name, row, heading)
            kind = row.word("Design Type", "")
            if kind in ("column", "beam", "brace"):
                lines[name].kind = LineKind(kind)
    for line in lines.values():
        if line.section is None:
            line.kind = LineKind.NULL
    if unassigned:
        draft.leave_out("table-no-section", count=len(unassigned))
    return sections


def read_area_assignments(draft: Draft, materials: Materials) -> None:
    """Add the sections of areas, and all else that is assigned to them."""
    areas = draft.model.areas
    for name, row in draft.assigned(
        draft.areas, "Area Assignments - Local Axes", "Shell Assignments - Local Axes"
    ):
        draft.turn_area(
            name, row.number("Angle", units.ANGLE), row, faces_up=areas[name].kind != AreaKind.WALL
        )
    _read_area_sections(draft, materials)
    for name, row in draft.assigned(draft.areas, *AREA_MODIFIERS, idle=properties.SHEAR_FACTORS):
        areas[name].factors = properties.area_factors(row)
    masses = ("Area Assignments - Additional Mass", "Shell Assignments - Additional Mass")
    for name, row in draft.assigned(draft.areas, *masses):
        areas[name].mass_t_m2 = row.size(_ADDED_MASS, units.MASS_PER_AREA)
    labels = ("Area Assignments - Pier Labels", "Area Assignments - Spandrel Labels")
    for name, row in draft.assigned(draft.areas, *labels, "Shell Assignments - Pier Spandrel"):
        areas[name].pier = _label(row, "Pier") or areas[name].pier
        areas[name].spandrel = _label(row, "Spandrel") or areas[name].spandrel
    springs = draft.definitions("Name", "Spring Property Definitions - Area Springs", "Area Springs")
    for name, row in draft.assigned(draft.areas, *AREA_SPRINGS):
        spring = _spring(draft, row, springs)
        along_1, along_2, along_3 = _stiffnesses(spring, ("U1", "U2", "U3"), units.PER_VOLUME)
        along_3 = spring.size("Subgrade Modulus", units.PER_VOLUME, along_3)
        areas[name].springs = draft.along_global_axes((along_1, along_2, along_3), draft.area_axes[name], row)
    insertions = ("Area Assignments - Insertion Point", "Shell Assignments - Insertion Point")
    for row in draft.rows(*insertions):
        is_transformed = not row.is_yes(
            "No Transform Stiffness", default=not row.is_yes("Transform Stiffness")
        )
        is_transformed = is_transformed or row.is_yes("Transform")
        if is_transformed and row.word("Cardinal Point", "") != "middle":
            draft.leave_out("table", row.table.title)


def _read_area_sections(draft: Draft, materials: Materials) -> None:
    model = draft.model
    solids = draft.definitions("Name", *SLABS, *WALLS)
    decks = draft.definitions("Name", *DECKS)
    unassigned = set(model.areas)
    heading = ("Section Property", "Section", "SectProp")
    for row in draft.tables.rows(*AREA_SECTIONS):
        section = row.text(heading, "None")
        is_opening = "opening" in (row.word("Property Type", ""), section.lower()) or row.is_yes("Opening")
        is_null = is_opening or section == "None"
        if not is_null and section not in model.area_sections:
            if section in decks:
                model.area_sections[section] = _deck(decks[section], materials)
            elif section in solids:
                model.area_sections[section] = _slab_or_wall(draft, solids[section], materials)
            else:
                raise row.refusal("table-undefined", heading)
        if not draft.areas.of(row) and not is_null:
            draft.leave_out("table-no-object", row.table.title)
        for name in draft.areas.of(row):
            unassigned.discard(name)
            if is_null:
                model.areas[name].kind = AreaKind.OPENING if is_opening else AreaKind.NULL
            else:
                model.areas[name].section = section
    for name in unassigned:
        model.areas[name].kind = AreaKind.NULL
        draft.leave_out("table-no-section")


def _slab_or_wall(draft: Draft, row: Row, materials: Materials) -> AreaSection:
    """Return a solid section, or a ribbed or a waffle slab."""
    material = materials.named_in(row, "Material")
    thickness_m = row.positive(("Slab Thickness", "Wall Thickness", "Thickness"), units.LENGTH)
    section = properties.solid_section(
        draft, row, material, row.text(("Modeling Type", "Element Type")), thickness_m
    )
    if row.is_yes("Include Auto Rigid Zone"):
        draft.leave_out_cell(row, "Include Auto Rigid Zone")
    kind = row.word(("Slab Type", "Property Type"), "slab")
    if kind in _SOLID_SLABS or kind in ("wall", "specified"):
        return section
    if kind not in ("ribbed", "waffle"):
        draft.leave_out_cell(row, "Slab Type")
        return section
    draft.leave_out("etabs-ribs", matters=False)
    ribbed = _with_ribs(row, section, is_waffle=kind == "waffle")
    factors = [of_ribs * modifier for of_ribs, modifier in zip(ribbed.factors, section.factors, strict=True)]
    return replace(ribbed, factors=AreaFactors(*factors))


def _with_ribs(row: Row, topping: AreaSection, *, is_waffle: bool) -> AreaSection:
    depth_m = row.positive("Overall Depth", units.LENGTH)
    top_m = row.positive(("Rib Width at Top", "Stem Width at Top", "Stem Width Top"), units.LENGTH)
    bottom_m = row.positive(
        ("Rib Width at Bottom", "Stem Width at Bottom", "Stem Width Bottom"), units.LENGTH
    )
    rib_m = (top_m + bottom_m) / 2
    if is_waffle:
        spacings_m = {axis * 2: row.positive(f"Rib Spacing {axis}", units.LENGTH) for axis in "12"}
    else:
        is_along_2 = row.word("Rib Direction", "1" if row.has(_RIB_SPACING[:2]) else "2").endswith("2")
        spacings_m = {"22" if is_along_2 else "11": row.positive(_RIB_SPACING, units.LENGTH)}
    if depth_m <= topping.thickness_m:
        raise row.refusal("table-out-of-range", "Overall Depth")
    if min(spacings_m.values()) < rib_m:
        raise row.refusal("table-out-of-range", _RIB_SPACING)
    return csi.with_ribs(topping, depth_m=depth_m, rib_m=rib_m, spacings_m=spacings_m)


def _deck(row: Row, materials: Materials) -> AreaSection:
    """Return a deck: a membrane that spans one way, and weighs its topping, its mean rib and its sheet."""
    kind = row.word("Deck Type")
    sheet_kn_m2 = row.size("Deck Unit Weight", units.PER_AREA, 0.0)
    if kind == "unfilled":
        material = materials.named_in(row, "Deck Material")
        thickness_m = row.positive("Deck Shear Thickness", units.LENGTH)
        concrete_m = 0.0
    else:
        material = materials.named_in(row, ("Slab Material", "Material"))
        thickness_m = row.positive("Slab Depth", units.LENGTH)
        concrete_m = thickness_m
    if kind == "filled":
        mean_width_m = (
            row.size("Rib Width Top", units.LENGTH) + row.size("Rib Width Bottom", units.LENGTH)
        ) / 2
        concrete_m += (
            row.size("Rib Depth", units.LENGTH) * mean_width_m / row.positive("Rib Spacing", units.LENGTH)
        )
    return AreaSection(
        material=material,
        behaviour=Behaviour.MEMBRANE,
        thickness_m=thickness_m,
        bending_thickness_m=thickness_m,
        weight_kn_m2=material.unit_weight_kn_m3 * concrete_m + sheet_kn_m2,
        mass_t_m2=material.density_t_m3 * concrete_m + sheet_kn_m2 / G,
        is_one_way=True,
        factors=properties.area_factors(row),
    )


def read_diaphragms(draft: Draft) -> None:
    """Add the diaphragms of joints and of areas. One that the tables do not define is taken to be rigid."""
    model = draft.model
    names = set()
    for name, row in draft.assigned(draft.joints, *JOINT_DIAPHRAGMS):
        word = row.word("Diaphragm", "none")
        if word == "disconnected":
            model.joints[name].is_disconnected = True
        elif word not in ("none", "fromshellobject", "fromarea", "fromareaobject"):
            model.joints[name].diaphragm = row.text("Diaphragm")
            names.add(row.text("Diaphragm"))
    for name, row in draft.assigned(draft.areas, *AREA_DIAPHRAGMS):
        if row.word("Diaphragm", "none") != "none":
            model.areas[name].diaphragm = row.text("Diaphragm")
            names.add(row.text("Diaphragm"))
    model.rigid_diaphragms = {name for name in names if is_rigid(draft, name)}


def is_rigid(draft: Draft, diaphragm: str) -> bool:
    """Return whether a diaphragm is rigid, as it is unless its definition says otherwise."""
    row = draft.definitions("Name", *DIAPHRAGMS).get(diaphragm)
    return row is None or row.word(("Rigidity Type", "Rigidity"), "rigid") == "rigid"
