"""Materials, sections, modifiers, releases and offsets, whose tables differ only by their headings in both programs."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace

from abalo.structures.drawn.objects import (
    NO_VECTOR,
    AreaFactors,
    AreaSection,
    Behaviour,
    LineFactors,
    LineSection,
    Material,
)
from abalo.structures.frame import sections
from abalo.subjects.imported import csi
from abalo.subjects.imported.csi_tables import units
from abalo.subjects.imported.csi_tables.draft import Draft, lengths_m
from abalo.subjects.imported.csi_tables.tables import Heading, Row, key_of

_MASS_FACTOR = ("MMod", "MassMod", "Mass Modifier", "Mass")
_WEIGHT_FACTOR = ("WMod", "WeightMod", "Weight Modifier", "Weight")
_DEPTH = ("t3", "Depth", "Total Depth", "Diameter", "Outside Diameter", "Web Depth")
_WIDTH = ("t2", "Width", "Total Width", "Top Flange Width", "Flange Width", "Diameter", "Outside Diameter")
_SYMMETRIC = re.compile("rectang|circle|pipe|tube|box|wideflange|doublechannel|cross|rod|plate|general")
_RELEASES = [force + end for end in "IJ" for force in csi.RELEASED_FREEDOMS]
_PINNED = set(csi.releases(["PINNED"]))
# A product of inertia below this share of √(I22·I33) changes a stiffness by under 0.1 %.
_LEAST_SKEW = 0.03
SHEAR_FACTORS = ("v13", "v23", "v13 Modifier", "v23 Modifier", "V13Mod", "V23Mod")


class Materials:
    """The file's materials. Each is read when a section in use asks for it."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        name = ("Material", "Name")
        self._general = draft.definitions(
            name, "Material Properties 01 - General", "Material Properties - General"
        )
        self._mechanical = draft.definitions(
            name,
            "Material Properties 02 - Basic Mechanical Properties",
            "Material Properties - Basic Mechanical Properties",
            "Material Properties - Concrete",
            "Material Properties - Steel",
            "Material Properties - Summary",
        )
        self._materials: dict[str, Material] = {}

    def named_in(self, row: Row, heading: Heading) -> Material:
        """Return the material that a cell names."""
        name = row.text(heading)
        if name not in self._mechanical:
            raise row.refusal("table-undefined", heading)
        if name not in self._materials:
            self._materials[name] = self._read(name)
        return self._materials[name]

    def _read(self, name: str) -> Material:
        row = self._mechanical[name]
        general = self._general.get(name, row)
        if general.word("SymType", "isotropic") not in ("isotropic", "uniaxial"):
            self._draft.leave_out_cell(general, "SymType")
        poisson = row.size(("U12", "ν"), default=0.0)
        if poisson > 0.5:
            raise row.refusal("table-out-of-range", ("U12", "ν"))
        kind = general.word("Type", row.table.title.rpartition("-")[2])
        return Material(
            name=name,
            e_kpa=row.positive(("E1", "E"), units.PER_AREA),
            poisson=poisson,
            unit_weight_kn_m3=row.size("Unit Weight", units.PER_VOLUME),
            density_t_m3=row.size("Unit Mass", units.DENSITY),
            kind={"concrete": "concrete", "steel": "steel", "coldformed": "steel"}.get(kind),
        )


class LineSections:
    """The file's sections of lines. Each enters the model when a line takes it.

    Args:
        properties: The row with each section's material, shape and properties.
        dimensions: The row with its depth and width, where that is another.
        nonprismatic: The first row of each section that varies along its line.
    """

    def __init__(
        self,
        draft: Draft,
        materials: Materials,
        *,
        properties: Mapping[str, Row],
        dimensions: Mapping[str, Row],
        nonprismatic: Mapping[str, Row],
    ) -> None:
        self._draft = draft
        self._materials = materials
        self._properties = properties
        self._dimensions = dimensions
        self._nonprismatic = nonprismatic
        self._skew: set[str] = set()
        self._off_centre: set[str] = set()

    def assign(self, line: str, row: Row, heading: Heading) -> None:
        """Give a line the section that a cell names. A section that varies is taken as it starts."""
        name = row.text(heading)
        if name in self._nonprismatic:
            self._draft.leave_out("table-nonprismatic")
            row = self._nonprismatic[name]
            heading = ("StartSect", "Start Section")
            name = row.text(heading)
        if name not in self._properties:
            raise row.refusal("table-undefined", heading)
        model = self._draft.model
        if name not in model.line_sections:
            model.line_sections[name] = self._read(name)
        model.lines[line].section = name

    def change_material(self, line: str, row: Row, heading: Heading) -> None:
        """Give a line a copy of its section, of the material that a cell names."""
        model = self._draft.model
        name = model.lines[line].section
        if name is None or row.word(heading, "default") in ("default", "none"):
            return
        material = self._materials.named_in(row, heading)
        copy = f"{name} ({material.name})"
        model.line_sections[copy] = replace(model.line_sections[name], material=material)
        model.lines[line].section = copy
        for names in (self._skew, self._off_centre):
            if name in names:
                names.add(copy)

    def _read(self, name: str) -> LineSection:
        row = self._properties[name]
        drawn = self._dimensions.get(name, row)
        depth_m = drawn.size(_DEPTH, units.LENGTH, 0.0)
        width_m = drawn.size(_WIDTH, units.LENGTH, depth_m)
        kind = row.word("Shape", "")
        shape = _shape(row, kind, drawn)
        if shape is not None:
            if abs(row.number("I23", units.INERTIA, 0.0)) > _LEAST_SKEW * math.sqrt(shape.iy * shape.iz):
                self._skew.add(name)
            centroid_m = _centroid_m(drawn, kind, depth_m, width_m)
            if centroid_m is None:
                self._off_centre.add(name)
            else:
                shape = replace(shape, centroid_m=centroid_m)
        return LineSection(
            self._materials.named_in(row, "Material"), shape, depth_m, width_m, line_factors(row)
        )

    def insert(self, name: str, row: Row, *, changes_stiffness: bool) -> None:
        """Give a line the offsets of its cardinal point and its joints, if they change its stiffness."""
        draft = self._draft
        line = draft.model.lines[name]
        axes = draft.line_axes[name]
        heading = ("CardinalPt", "Cardinal Point")
        point = re.match(r"(1[01]|[1-9])(?!\d)", row.text(heading, "10"))
        if point is None:
            raise row.refusal("table-out-of-range", heading)
        mirror_2 = row.is_yes(("Mirror2", "Mirror About 2"))
        mirror_3 = row.is_yes(("Mirror3", "Mirror About 3"))
        given_in = draft.axes_in(row, axes)
        ends_m = []
        for end in "IJ":
            x, y, z = ((f"JtOffset{axis}{end}", f"Offset {axis}{end}", f"{axis}{end}") for axis in "XYZ")
            ends_m.append(csi.in_global_axes(lengths_m(row, x, y, z, 0.0), given_in))
        if not changes_stiffness or line.section is None:
            return
        section = draft.model.line_sections[line.section]
        cardinal_m = NO_VECTOR
        if int(point[1]) != csi.CENTROID:
            cardinal_m = csi.cardinal_offset(
                int(point[1]), section, axes, mirror_2=mirror_2, mirror_3=mirror_3
            )
            if line.section in self._off_centre:
                draft.leave_out_cell(row, "Cardinal Point")
        line.offsets_m = (csi.added(ends_m[0], cardinal_m), csi.added(ends_m[1], cardinal_m))

    def count_skew_bending(self) -> None:
        """Count the lines that bend, and whose section's principal axes are not its local ones."""
        for line in self._draft.model.lines.values():
            if line.section in self._skew and not _PINNED.issubset(line.releases):
                self._draft.leave_out("table-product-of-inertia")


def _shape(row: Row, kind: str, drawn: Row) -> sections.Shape | None:
    """Return the properties that a row states, or else those of a solid shape. A shear area of 0 is infinite."""
    if row.has("Area"):
        return sections.Shape(
            area=row.positive("Area", units.AREA),
            iy=row.size("I33", units.INERTIA),
            iz=row.size("I22", units.INERTIA),
            j=row.size(("TorsConst", "J"), units.INERTIA),
            shear_y=row.size("AS3", units.AREA, 0.0) or math.inf,
            shear_z=row.size("AS2", units.AREA, 0.0) or math.inf,
        )
    if kind.endswith("rectangular"):
        return sections.rectangle(drawn.positive(_WIDTH, units.LENGTH), drawn.positive(_DEPTH, units.LENGTH))
    if kind.endswith("circle"):
        return sections.circle(drawn.positive(_DEPTH, units.LENGTH))
    return None


def _centroid_m(drawn: Row, kind: str, depth_m: float, width_m: float) -> tuple[float, float] | None:
    """Return a section's centroid from the middle of its outline, or None if its dimensions do not tell it."""
    if depth_m == 0:
        return None
    flange_m = drawn.size(("tf", "Flange Thickness", "Top Flange Thickness"), units.LENGTH, 0.0)
    web_m = drawn.size(("tw", "Web Thickness", "Web Thickness At Flange"), units.LENGTH, 0.0)
    if kind.endswith("tee") and 0 < flange_m < depth_m and 0 < web_m < width_m:
        return sections.tee(depth_m=depth_m, width_m=width_m, flange_m=flange_m, web_m=web_m).centroid_m
    has_equal_flanges = (
        drawn.size(("t2b", "Bottom Flange Width"), units.LENGTH, width_m) == width_m
        and drawn.size(("tfb", "Bottom Flange Thickness"), units.LENGTH, flange_m) == flange_m
    )
    if _SYMMETRIC.search(kind) and has_equal_flanges:
        return (0.0, 0.0)
    return None


def line_factors(row: Row) -> LineFactors:
    """Return the modifiers of a line or of its section."""
    return csi.line_factors(
        area=row.size(("AMod", "Area Modifier", "A Modifier"), default=1.0),
        as2=row.size(("A2Mod", "AS2Mod", "As2 Modifier"), default=1.0),
        as3=row.size(("A3Mod", "AS3Mod", "As3 Modifier"), default=1.0),
        torsion=row.size(("JMod", "J Modifier"), default=1.0),
        i22=row.size(("I2Mod", "I22Mod", "I22 Modifier"), default=1.0),
        i33=row.size(("I3Mod", "I33Mod", "I33 Modifier"), default=1.0),
        mass=row.size(_MASS_FACTOR, default=1.0),
        weight=row.size(_WEIGHT_FACTOR, default=1.0),
    )


def area_factors(row: Row) -> AreaFactors:
    """Return the modifiers of an area or of its section."""
    stiffness = {}
    for name in ("f11", "f22", "f12", "m11", "m22", "m12"):
        stiffness[name] = row.size((name, f"{name}Mod", f"{name} Modifier"), default=1.0)
    mass = row.size(_MASS_FACTOR, default=1.0)
    return AreaFactors(**stiffness, mass=mass, weight=row.size(_WEIGHT_FACTOR, default=1.0))


def releases(row: Row) -> tuple[int, ...]:
    """Return the freedoms of a line that a row releases."""
    return csi.releases([word for word in _RELEASES if row.is_yes(word)])


def set_end_offsets(draft: Draft, name: str, row: Row) -> None:
    """Give a line its lengths inside its joints. Automatic ones that the row does not state are found later."""
    line = draft.model.lines[name]
    at_i = ("LengthI", "Offset I", "Offset I-end")
    at_j = ("LengthJ", "Offset J", "Offset J-end")
    is_automatic = row.word(("Type", "Offset Option", "Offset Type"), "").startswith("auto")
    line.end_lengths_m = (row.size(at_i, units.LENGTH, 0.0), row.size(at_j, units.LENGTH, 0.0))
    if is_automatic and not row.has(at_i):
        line.end_lengths_m = None
    rigid = ("Rigid Factor", "Rigid Zone Factor")
    line.rigid_share = row.size(rigid, default=0.0)
    if line.rigid_share > 1:
        raise row.refusal("table-out-of-range", rigid)


def solid_section(draft: Draft, row: Row, material: Material, kind: str, thickness_m: float) -> AreaSection:
    """Return an area's section of one thickness. `kind` is the program's word for it, such as ``Shell-Thin``."""
    word = key_of(kind)
    behaviours = {"membrane": Behaviour.MEMBRANE, "platethin": Behaviour.PLATE, "platethick": Behaviour.PLATE}
    if word in ("shellthick", "platethick"):
        draft.leave_out("table-thick-shell", matters=False)
    elif word not in ("membrane", "platethin", "shellthin"):
        draft.leave_out("table-other-shell")
    return AreaSection(
        material=material,
        behaviour=behaviours.get(word, Behaviour.SHELL),
        thickness_m=thickness_m,
        bending_thickness_m=row.size("BendThick", units.LENGTH, 0.0) or thickness_m,
        weight_kn_m2=material.unit_weight_kn_m3 * thickness_m,
        mass_t_m2=material.density_t_m3 * thickness_m,
        is_one_way=row.is_yes("One Way Load Distribution"),
        factors=area_factors(row),
    )


def change_area_material(draft: Draft, name: str, material: Material) -> None:
    """Give an area a copy of its solid section, of another material."""
    area = draft.model.areas[name]
    if area.section is None:
        return
    section = draft.model.area_sections[area.section]
    area.section = f"{area.section} ({material.name})"
    draft.model.area_sections[area.section] = replace(
        section,
        material=material,
        weight_kn_m2=material.unit_weight_kn_m3 * section.thickness_m,
        mass_t_m2=material.density_t_m3 * section.thickness_m,
    )
