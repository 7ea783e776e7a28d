"""The materials and the cross-sections of a SAF file. Only those that are in use are read."""

from collections.abc import Sequence

from abalo.core.notes import InputError, Where
from abalo.structures.drawn.objects import LineSection, Material
from abalo.structures.frame import sections
from abalo.subjects.imported.drawing import shapes
from abalo.subjects.imported.drawing.draft import Draft
from abalo.subjects.imported.drawing.shapes import Profile
from abalo.subjects.imported.saf.book import AREA, DENSITY, INERTIA, MODULUS, NUMBER, SIZE, Book, Row, key

# Shapes whose first four parameters are the depth, the width, the flange's thickness and the web's.
_OF_PLATES = {
    "tsection": sections.tee,
    "ttee": sections.tee,
    "lsection": sections.angle,
    "lsectionopposite": sections.angle,
    "irolled": sections.i_section,
    "channel": sections.channel,
}
_MOST_CONTOURS = 99


class Sections:
    """Gives the model each material and section when it is first asked for."""

    def __init__(self, book: Book, draft: Draft) -> None:
        self._draft = draft
        self._material_rows = book.by_name("StructuralMaterial")
        self._section_rows = book.by_name("StructuralCrossSection")
        self._contour_rows = book.by_name("CompositeShapeDef")
        self._is_depth_along_y = bool(book.section_axes[0, 1])
        self._materials: dict[str, Material] = {}
        self._names: dict[str, str] = {}

    def material(self, user: Row) -> Material:
        """Return the material that an object names."""
        row = user.find("Material", self._material_rows)
        if row.name not in self._materials:
            self._materials[row.name] = self._read_material(row)
        return self._materials[row.name]

    def name_for(self, member: Row) -> str:
        """Return the name in the model of a member's section. A catalogue's name for it follows the file's."""
        row = member.find("Cross section", self._section_rows)
        if row.name not in self._names:
            section = self._read_section(row)
            name = row.name
            if section.shape is None:
                name = f"{row.name} {row.text('Profile')[:40] or row.text('Shape')[:40]}".strip()
            while name in self._draft.model.line_sections:
                name += "~"
            self._names[row.name] = name
            self._draft.model.line_sections[name] = section
        return self._names[row.name]

    def _read_material(self, row: Row) -> Material:
        has_shear = row.text("Poisson coefficient") or row.text("G modulus")
        if not (row.text("E modulus") and row.text("Unit mass") and has_shear):
            raise InputError("material-without-properties", row.place, name=row.name)
        e_kpa = row.number("E modulus", MODULUS)
        g_kpa = row.number("G modulus", MODULUS, 0.0)
        if row.text("Poisson coefficient") or g_kpa <= 0:
            poisson = row.number("Poisson coefficient", NUMBER)
        else:
            poisson = min(e_kpa / (2 * g_kpa) - 1, 0.49)
        return self._draft.material(
            row.name,
            e_kpa=e_kpa,
            g_kpa=g_kpa,
            poisson=poisson,
            density_t_m3=row.number("Unit mass", DENSITY),
            kind=key(row.text("Type")) if row.says("Type", "Concrete", "Steel") else None,
            where=row.place,
        )

    def _read_section(self, row: Row) -> LineSection:
        material = self.material(row)
        if row.says("Cross-section type", "Parametric"):
            profile = _parametric(
                key(row.text("Shape")), row.numbers("Parameters", SIZE), row.where("Parameters")
            )
        elif row.says("Cross-section type", "General", "Manufactured"):
            profile = self._general(row)
        else:
            profile = None
        inertias_m4 = [row.number("Iy", INERTIA, 0.0), row.number("Iz", INERTIA, 0.0)]
        if self._is_depth_along_y:
            inertias_m4.reverse()
        properties = [row.number("A", AREA, 0.0), *inertias_m4, row.number("It", INERTIA, 0.0)]
        if profile is None:
            return LineSection(material, shapes.stated(None, properties, row.place))
        if profile.is_skew:
            self._draft.leave_out("skew-section")
        shape = shapes.stated(profile.shape, properties, row.place)
        return LineSection(material, shape, profile.depth_m, profile.width_m)

    def _general(self, section: Row) -> Profile | None:
        """Return a section that is one polygon with any holes, or None if the file has no such drawing of it."""
        row = self._contour_rows.get(section.text("Profile")) or self._contour_rows.get(section.name)
        if row is None:
            return None
        solids = []
        holes = []
        for number in range(1, _MOST_CONTOURS + 1):
            heading = f"Polygon contour {number}"
            if not row.text(heading):
                continue
            material = row.text(f"Material name {number}")
            if material and material != section.text("Material"):
                self._draft.leave_out("composite-section")
            if material:
                solids.append(_contour_m(row, heading))
            else:
                holes.append(_contour_m(row, heading))
        if len(solids) != 1:
            return None
        profile = shapes.polygon(solids[0], holes, row.place)
        if self._is_depth_along_y:
            # The contour is in the member's y and z, and no example shows it on a section that is turned.
            self._draft.leave_out("saf-turned-contour")
        return profile


def _contour_m(row: Row, heading: str) -> list[tuple[float, float]]:
    size_m = row.factor(heading, SIZE)
    corners_m = []
    for corner in row.text(heading).strip("| ").split("|"):
        y, _, z = corner.partition(";")
        corners_m.append((size_m * row.parse(heading, y), size_m * row.parse(heading, z)))
    return corners_m


def _parametric(shape: str, sizes_m: Sequence[float], where: Where) -> Profile | None:
    """Return a parametric section, or None for a shape whose properties the user must give. Fillets are left out."""
    match shape, sizes_m:
        case "rectangle", [depth, width]:
            return shapes.rectangle(depth, width, where)
        case "circle", [diameter]:
            return shapes.pipe(diameter, diameter, where)
        case "pipe", [diameter, wall]:
            return shapes.pipe(diameter, wall, where)
        case "oval", [depth, width]:
            return shapes.ellipse(depth, width, where)
        case "isection", [depth, top, bottom, bottom_flange, top_flange, web]:
            return shapes.unequal_i(
                depth_m=depth,
                web_m=web,
                top_m=(top, top_flange),
                bottom_m=(bottom, bottom_flange),
                where=where,
            )
        case "irolledasymmetric", [depth, web, top, bottom, top_flange, bottom_flange, *_]:
            return shapes.unequal_i(
                depth_m=depth,
                web_m=web,
                top_m=(top, top_flange),
                bottom_m=(bottom, bottom_flange),
                where=where,
            )
        case "tube", [depth, width, wall, *_]:
            return shapes.of_plates(sections.box, (depth, width, wall, wall), where)
        case "angle", [depth, width, leg, *_]:
            return shapes.of_plates(sections.angle, (depth, width, leg, leg), where)
        case "trapezoid", [depth, top, bottom]:
            corners = [(-bottom / 2, 0.0), (bottom / 2, 0.0), (top / 2, depth), (-top / 2, depth)]
            return shapes.polygon(corners, [], where)
        case "coldformedchannel", [depth, width, sheet, radius]:
            return shapes.cold_formed_c((depth, width, sheet), radius, 0.0, where)
        case "coldformedchannelwithlips", [depth, width, sheet, radius, lip]:
            return shapes.cold_formed_c((depth, width, sheet), radius, lip, where)
        case _, [depth, width, flange, web, *_] if shape in _OF_PLATES:
            return shapes.of_plates(_OF_PLATES[shape], (depth, width, flange, web), where)
    return None
