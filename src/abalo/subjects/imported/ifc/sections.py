"""The materials and the profiles of an IFC file. A profile's x is a member's local y, and its y the local z."""

from dataclasses import replace

import numpy as np

from abalo.core.notes import InputError
from abalo.structures.drawn.objects import LineSection, Material
from abalo.structures.frame import sections
from abalo.subjects.imported.drawing import shapes
from abalo.subjects.imported.drawing.draft import Draft
from abalo.subjects.imported.drawing.shapes import Profile
from abalo.subjects.imported.ifc.entities import Entity, IfcFile
from abalo.subjects.imported.ifc.topology import axes_of
from abalo.subjects.imported.ifc.units import Units, size_of

# The attributes that are each shape's depth, width, flange and web.
_OF_PLATES = {
    "IfcIShapeProfileDef": (sections.i_section, "OverallDepth OverallWidth FlangeThickness WebThickness"),
    "IfcTShapeProfileDef": (sections.tee, "Depth FlangeWidth FlangeThickness WebThickness"),
    "IfcUShapeProfileDef": (sections.channel, "Depth FlangeWidth FlangeThickness WebThickness"),
    "IfcLShapeProfileDef": (sections.angle, "Depth Width Thickness Thickness"),
    "IfcRectangleHollowProfileDef": (sections.box, "YDim XDim WallThickness WallThickness"),
}
CENTROID = 10
"""The number of that cardinal point."""


class Sections:
    """Gives the model each material and section when it is first asked for."""

    def __init__(self, file: IfcFile, units: Units, draft: Draft) -> None:
        self._units = units
        self._draft = draft
        self._associations = file.pointing_at("IfcRelAssociates", "RelatedObjects")
        self._properties = file.pointing_at("IfcMaterialProperties", "Material")
        self._properties |= file.pointing_at("IfcProfileProperties", "ProfileDefinition")
        self._materials: dict[Entity, Material] = {}
        self._names: dict[tuple[Entity, Entity], str] = {}

    def of_line(self, member: Entity) -> tuple[str, int]:
        """Return the name in the model of a curve member's section, and its cardinal point."""
        holder = self._associated(member, "RelatingMaterial")
        cardinal_point = int(holder.value("CardinalPoint", CENTROID))
        if holder.is_a("IfcMaterialProfileSetUsageTapering"):
            self._draft.leave_out("varying-section")
        if holder.is_a("IfcMaterialProfileSetUsage"):
            holder = holder.entity("ForProfileSet")
        if holder.is_a("IfcMaterialProfileSet"):
            holder = self._first(holder, "MaterialProfiles")
        if holder.is_a("IfcMaterialProfile"):
            material = holder.entity("Material")
            profile = holder.entity("Profile")
        else:
            # IFC2X3 associates the profile apart from the material.
            material = holder
            profile = self._associated(member, "RelatingProfileProperties").entity("ProfileDefinition")
        if (material, profile) not in self._names:
            name = profile.name
            if name in self._draft.model.line_sections:
                name = f"{name} #{profile.number} #{material.number}"
            self._draft.model.line_sections[name] = self._section(self._material(material), profile)
            self._names[material, profile] = name
        return self._names[material, profile], cardinal_point

    def of_surface(self, member: Entity) -> tuple[Material, float]:
        """Return a surface member's material, and its thickness in m."""
        usage = self._associated(member, "RelatingMaterial")
        holder = usage
        if usage.is_a("IfcMaterialLayerSetUsage"):
            holder = usage.entity("ForLayerSet")
        if not holder.is_a("IfcMaterialLayerSet"):
            return self._material(holder), self._units.length * member.value("Thickness")
        layers = sum(layer.value("LayerThickness") for layer in holder.entities("MaterialLayers"))
        thickness = member.value("Thickness", layers)
        if usage.has("OffsetFromReferenceLine"):
            sense = -1 if usage.text("DirectionSense") == "NEGATIVE" else 1
            if abs(usage.value("OffsetFromReferenceLine") + sense * layers / 2) > 1e-3 * layers:
                self._draft.leave_out("surface-eccentricity")
        material = self._first(holder, "MaterialLayers").entity("Material")
        return self._material(material), self._units.length * thickness

    def _associated(self, member: Entity, attribute: str) -> Entity:
        for association in self._associations[member]:
            if association.has(attribute):
                return association.entity(attribute)
        raise InputError("ifc-no-section", member.where)

    def _first(self, holder: Entity, attribute: str) -> Entity:
        parts = holder.entities(attribute)
        if not parts:
            raise holder.fault(attribute)
        if len(parts) > 1:
            self._draft.leave_out("composite-section")
        return parts[0]

    def _property(self, owner: Entity, name: str, usual_unit: float) -> float | None:
        """Return a property of a material or a profile, which IFC2X3 has as an attribute and IFC4 in a list."""
        for properties in self._properties.get(owner, ()):
            if properties.has(name):
                return usual_unit * properties.value(name)
            for single in properties.entities("Properties") + properties.entities("ExtendedProperties"):
                if single.text("Name") != name or not single.has("NominalValue"):
                    continue
                if single.has("Unit"):
                    return size_of(single.entity("Unit")) * single.value("NominalValue")
                return usual_unit * single.value("NominalValue")
        return None

    def _material(self, material: Entity) -> Material:
        if material not in self._materials:
            self._materials[material] = self._read_material(material)
        return self._materials[material]

    def _read_material(self, material: Entity) -> Material:
        e_kpa = self._property(material, "YoungModulus", self._units.modulus)
        g_kpa = self._property(material, "ShearModulus", self._units.shear_modulus)
        poisson = self._property(material, "PoissonRatio", 1.0)
        density_t_m3 = self._property(material, "MassDensity", self._units.density)
        if poisson is None and e_kpa and g_kpa:
            poisson = min(e_kpa / (2 * g_kpa) - 1, 0.49)
        if e_kpa is None or poisson is None or density_t_m3 is None:
            raise InputError("material-without-properties", material.where, name=material.name)
        kind = None
        if material.text("Category").lower() in ("concrete", "steel"):
            kind = material.text("Category").lower()
        elif self._property(material, "YieldStress", 1.0):
            kind = "steel"
        name = material.name
        if any(name == other.name for other in self._materials.values()):
            name = f"{name} #{material.number}"
        return self._draft.material(
            name,
            e_kpa=e_kpa,
            g_kpa=g_kpa,
            poisson=poisson,
            density_t_m3=density_t_m3,
            kind=kind,
            where=material.where,
        )

    def _section(self, material: Material, definition: Entity) -> LineSection:
        profile = self._profile(definition)
        properties = [self._property(definition, "CrossSectionArea", self._units.area)]
        for name in ("MomentOfInertiaY", "MomentOfInertiaZ", "TorsionalConstantX"):
            properties.append(self._property(definition, name, self._units.inertia))
        if definition.has("Position"):
            profile = self._positioned(profile, definition.entity("Position"))
        if profile is None:
            return LineSection(material, shapes.stated(None, properties, definition.where))
        if profile.is_skew:
            self._draft.leave_out("skew-section")
        shape = shapes.stated(profile.shape, properties, definition.where)
        return LineSection(material, shape, profile.depth_m, profile.width_m)

    def _positioned(self, profile: Profile | None, position: Entity) -> Profile | None:
        """Return a profile after a quarter turn, if its position gives it one. Any other move is counted."""
        x = axes_of(position)[0]
        is_moved = np.abs(position.entity("Location").triple("Coordinates")).max() * self._units.length > 1e-4
        if not is_moved and x[0] > 1 - 1e-9:
            return profile
        is_symmetric = profile is not None and np.abs(profile.shape.centroid_m).max() < 1e-6
        if profile is None or is_moved or not is_symmetric or np.abs(x).max() < 1 - 1e-9:
            self._draft.leave_out("ifc-profile-position")
            return profile
        if abs(x[0]) > abs(x[1]):
            return profile
        shape = profile.shape
        turned = replace(shape, iy=shape.iz, iz=shape.iy, shear_y=shape.shear_z, shear_z=shape.shear_y)
        return profile._replace(shape=turned, depth_m=profile.width_m, width_m=profile.depth_m)

    def _profile(self, definition: Entity) -> Profile | None:
        """Return a profile, or None for one whose properties the user must give. Fillets are left out."""
        where = definition.where
        length_m = self._units.length

        def sizes_m(attributes: str) -> list[float]:
            return [length_m * definition.value(attribute) for attribute in attributes.split()]

        if definition.class_name in _OF_PLATES:
            make, attributes = _OF_PLATES[definition.class_name]
            if make is sections.angle and not definition.has("Width"):
                attributes = attributes.replace("Width", "Depth")
            return shapes.of_plates(make, sizes_m(attributes), where)
        match definition.class_name:
            case "IfcRectangleProfileDef":
                depth_m, width_m = sizes_m("YDim XDim")
                return shapes.rectangle(depth_m, width_m, where)
            case "IfcCircleProfileDef" | "IfcCircleHollowProfileDef":
                radius = definition.value("Radius")
                return shapes.pipe(
                    2 * length_m * radius, length_m * definition.value("WallThickness", radius), where
                )
            case "IfcEllipseProfileDef":
                half_depth_m, half_width_m = sizes_m("SemiAxis2 SemiAxis1")
                return shapes.ellipse(2 * half_depth_m, 2 * half_width_m, where)
            case "IfcCShapeProfileDef":
                radius_m = length_m * definition.value("InternalFilletRadius", 0.0)
                lip_m = length_m * definition.value("Girth")
                return shapes.cold_formed_c(sizes_m("Depth Width WallThickness"), radius_m, lip_m, where)
            case "IfcAsymmetricIShapeProfileDef" if definition.has("BottomFlangeWidth"):
                depth_m, web_m, top_width_m = sizes_m("OverallDepth WebThickness TopFlangeWidth")
                top_flange = definition.value("TopFlangeThickness", definition.value("BottomFlangeThickness"))
                return shapes.unequal_i(
                    depth_m=depth_m,
                    web_m=web_m,
                    top_m=(top_width_m, length_m * top_flange),
                    bottom_m=sizes_m("BottomFlangeWidth BottomFlangeThickness"),
                    where=where,
                )
            case "IfcArbitraryClosedProfileDef" | "IfcArbitraryProfileDefWithVoids":
                curves = [definition.entity("OuterCurve"), *definition.entities("InnerCurves")]
                rings_m = [self._ring_m(curve) for curve in curves]
                if all(rings_m):
                    return shapes.polygon(rings_m[0], rings_m[1:], where)
        return None

    def _ring_m(self, curve: Entity) -> list[tuple[float, float]]:
        """Return the corners of a curve of straight sides, or none for any other."""
        corners = []
        if curve.is_a("IfcPolyline"):
            corners = [point.triple("Coordinates").tolist() for point in curve.entities("Points")]
        elif curve.is_a("IfcIndexedPolyCurve") and not curve.has("Segments"):
            corners = curve.entity("Points").rows("CoordList")
        if any(len(corner) < 2 for corner in corners):
            raise curve.fault("Points")
        return [(self._units.length * corner[0], self._units.length * corner[1]) for corner in corners]
