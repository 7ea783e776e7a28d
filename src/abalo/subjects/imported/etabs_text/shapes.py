"""The shape of a line's section, from its dimensions, its stated properties or its drawing in Section Designer."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from abalo.structures.frame import sections
from abalo.structures.frame.sections import Shape
from abalo.subjects.imported.etabs_text.records import Record

MOST_CORNERS = 500

_FLANGED = {
    "CHANNEL": sections.channel,
    "TEE": sections.tee,
    "ANGLE": sections.angle,
    "L": sections.angle,
    "CROSS": sections.cross,
    "TUBE": sections.box,
    "BOX": sections.box,
    "BOXTUBE": sections.box,
}
_PAIRED = {"DOUBLEANGLE": sections.double_angle, "DOUBLECHANNEL": sections.double_channel}
_COLD_FORMED = {
    "COLDFORMEDC": sections.cold_formed_c,
    "COLDFORMEDZ": sections.cold_formed_z,
    "COLDFORMEDHAT": sections.cold_formed_hat,
}
_I_SHAPES = ("IWIDEFLANGE", "WIDEFLANGE", "I", "ISECTION")


class Outlined(NamedTuple):
    """A shape, which is None if the file does not give it, with its depth and width."""

    shape: Shape | None
    depth_m: float
    width_m: float


def kind_of(record: Record, key: str = "SHAPE") -> str:
    """Return a shape's name without the material, which only some versions put in it."""
    kind = record.word(key)
    for prefix in ("FILLED", "STEEL", "CONCRETE", "CONC", "ENCASEMENT"):
        kind = kind.removeprefix(prefix)
    return kind


def from_dimensions(record: Record, key: str = "SHAPE") -> Outlined:
    """Return the shape that a record gives by its kind and dimensions, or by its properties."""
    kind = kind_of(record, key)
    if "AREA" in record:
        return Outlined(_stated(record), record.amount("D", 0.0, length=1), record.amount("B", 0.0, length=1))
    if kind in ("CIRCLE", "CIRCULAR", "ROD"):
        diameter_m = record.size_m("D")
        return Outlined(sections.circle(diameter_m), diameter_m, diameter_m)
    if kind == "PIPE":
        diameter_m = record.size_m("D")
        wall_m = record.size_m(record.first_of("T", "TW"))
        return Outlined(sections.pipe(diameter_m=diameter_m, wall_m=wall_m), diameter_m, diameter_m)

    shape = None
    if kind in ("RECTANGULAR", "RECTANGLE", "PLATE"):
        shape = sections.rectangle(record.size_m("B"), record.size_m("D"))
    elif kind in ("TRAPEZOIDAL", "TRAPEZOID"):
        shape = sections.trapezoid(
            depth_m=record.size_m("D"), top_width_m=record.size_m("B"), bottom_width_m=record.size_m("BB")
        )
    elif kind in _COLD_FORMED:
        shape = _cold_formed(record, kind)
    elif kind in _FLANGED or kind in _PAIRED or kind in _I_SHAPES:
        shape = _flanged(record, kind)
    width_m = max(record.amount("B", 0.0, length=1), record.amount("BB", 0.0, length=1))
    return Outlined(shape, record.amount("D", 0.0, length=1), width_m)


def _stated(record: Record) -> Shape:
    """Return a general section. A shear area of 0 means that it does not deform in shear."""
    for key in ("I23", "OFFSETCG2", "OFFSETCG3"):
        if record.number(key, 0.0):
            record.file.leave_out("etabs-keyword", f"FRAMESECTION {key}")
    area_m2 = record.amount("AREA", length=2)
    if area_m2 == 0:
        raise record.bad_value("AREA")
    return Shape(
        area=area_m2,
        iy=record.amount("I33", length=4),
        iz=record.amount("I22", length=4),
        j=record.amount(record.first_of("TORSION", "J"), length=4),
        shear_y=record.amount("AS3", 0.0, length=2) or math.inf,
        shear_z=record.amount("AS2", 0.0, length=2) or math.inf,
    )


def _cold_formed(record: Record, kind: str) -> Shape:
    depth_m = record.size_m("D")
    width_m = record.size_m("B")
    thickness_m = record.size_m("T")
    radius_m = record.amount("RAD", 0.0, length=1)
    lip_m = record.amount("LIP", 0.0, length=1)
    if 2 * (thickness_m + radius_m) > min(depth_m, width_m):
        raise record.bad_value("T")
    return _COLD_FORMED[kind](
        depth_m=depth_m, width_m=width_m, thickness_m=thickness_m, lip_m=lip_m, radius_m=radius_m
    )


def _flanged(record: Record, kind: str) -> Shape:
    depth_m = record.size_m("D")
    width_m = record.size_m("B")
    flange_m = record.size_m("TF")
    web_m = record.size_m("TW")
    if flange_m > depth_m:
        raise record.bad_value("TF")
    if web_m > width_m:
        raise record.bad_value("TW")
    if record.amount("TWB", web_m, length=1) != web_m:
        record.file.leave_out("etabs-keyword", "FRAMESECTION TWB")
    if kind in ("ANGLE", "L"):
        # Steel angles are struts and ties, whose bending is slight.
        record.file.leave_out("etabs-skew-section", matters=record.word("SHAPE").startswith("CONCRETE"))
    sizes_m = {"depth_m": depth_m, "width_m": width_m, "flange_m": flange_m, "web_m": web_m}
    radius_m = record.amount(record.first_of("R", "FILLETRAD"), 0.0, length=1)
    if 2 * radius_m > min(depth_m, width_m):
        raise record.bad_value("R")

    if kind in _I_SHAPES:
        bottom_flange_m = record.size_m("TFB", flange_m)
        shape = sections.i_section(
            **sizes_m, bottom_width_m=record.size_m("BB", width_m), bottom_flange_m=bottom_flange_m
        )
        return _with_fillets(shape, radius_m, y_m=-web_m / 2, z_m=(depth_m - flange_m - bottom_flange_m) / 2)
    if _FLANGED.get(kind) is sections.box:
        inner_radius_m = max(radius_m - max(flange_m, web_m), 0.0)
        shape = _with_fillets(sections.box(**sizes_m), radius_m, y_m=width_m / 2, z_m=depth_m / 2, sign=-1)
        return _with_fillets(shape, inner_radius_m, y_m=width_m / 2 - web_m, z_m=depth_m / 2 - flange_m)
    if radius_m:
        record.file.leave_out("etabs-keyword", "FRAMESECTION R")
    if kind in _PAIRED:
        gap_m = record.amount("DIS", 0.0, length=1)
        if gap_m + 2 * web_m > width_m:
            raise record.bad_value("DIS")
        return _PAIRED[kind](**sizes_m, gap_m=gap_m)
    return _FLANGED[kind](**sizes_m)


def _with_fillets(shape: Shape, radius_m: float, *, y_m: float, z_m: float, sign: int = 1) -> Shape:
    """Return a shape with four fillets added or taken away. One lies below and to the left of the corner (y, z)."""
    area_m2 = sign * (4 - math.pi) * radius_m**2
    inset_m = (10 - 3 * math.pi) / (12 - 3 * math.pi) * radius_m
    return replace(
        shape,
        area=shape.area + area_m2,
        iy=shape.iy + area_m2 * (z_m - inset_m) ** 2,
        iz=shape.iz + area_m2 * (y_m - inset_m) ** 2,
    )


def from_drawing(records: list[Record]) -> Outlined:
    """Return a section of Section Designer, from its lines. Only one with a single solid gets a shape."""
    solids = []
    for record in records:
        kind = record.word("SHAPETYPE")
        if kind and "REBAR" not in kind and not kind.startswith("REF"):
            solids.append(record)
    if len(solids) != 1:
        return Outlined(None, 0.0, 0.0)
    solid = solids[0]
    if solid.word("SHAPETYPE") == "POLYGON":
        corners = [record for record in records if "POLYCORNER" in record]
        drawn = _polygon(solid, [corner for corner in corners if corner.word("SHAPE") == solid.word("SHAPE")])
    else:
        drawn = from_dimensions(solid, "SHAPETYPE")

    # Version 9 states the angle from the drawing's X to axis 2. Without it, that axis is taken along Y.
    is_upright = records[0].number("ANGLE", 0.0) == 90
    is_turned = solid.number(solid.first_of("ROT", "ROTN"), 0.0) != 0
    if drawn.shape and (is_turned or not is_upright) and not math.isclose(drawn.shape.iy, drawn.shape.iz):
        solid.file.leave_out("etabs-designer-axes")
    return drawn


def _polygon(solid: Record, corners: list[Record]) -> Outlined:
    solid.file.limit("POLYCORNER", len(corners), MOST_CORNERS)
    outline_m = [(corner.number("X", length=1), corner.number("Y", length=1)) for corner in corners]
    if len(outline_m) < 3:
        raise solid.bad_value("NUMCORNERPTS")
    if any(corner.number("RAD", 0.0) for corner in corners):
        solid.file.leave_out("etabs-keyword", "SDSECTION RAD")
    try:
        shape = sections.polygon(outline_m)
    except ValueError:
        raise solid.bad_value("SHAPETYPE") from None

    corners_m = np.array(outline_m)
    width_m, depth_m = np.ptp(corners_m, axis=0).tolist()
    y_m, z_m = (corners_m - corners_m.min(axis=0) - (width_m / 2, depth_m / 2) - shape.centroid_m).T
    next_y_m = np.roll(y_m, -1)
    next_z_m = np.roll(z_m, -1)
    terms_m2 = y_m * next_z_m + 2 * y_m * z_m + 2 * next_y_m * next_z_m + next_y_m * z_m
    product_m4 = (y_m * next_z_m - next_y_m * z_m) @ terms_m2 / 24
    if abs(product_m4) > 1e-3 * min(shape.iy, shape.iz):
        solid.file.leave_out("etabs-skew-section")
    return Outlined(shape, depth_m, width_m)
