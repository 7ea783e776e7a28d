"""Sections from the dimensions that SAF and IFC give them, in m."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from abalo.core.arrays import Array
from abalo.core.notes import InputError, Where
from abalo.structures.frame import sections
from abalo.structures.frame.sections import Outline, Shape

_SIZES_M = (1e-4, 50.0)
_MOST_CORNERS = 2000
# Of the geometric mean of the two inertias. Under it, the principal axes are taken as y and z.
_SMALL_PRODUCT = 0.05


class Profile(NamedTuple):
    """A section's shape and extent. `is_skew` says that its principal axes are not its y and z."""

    shape: Shape
    depth_m: float
    width_m: float
    is_skew: bool = False


def check_sizes(sizes_m: Sequence[float], where: Where) -> None:
    """Refuse dimensions that no section has."""
    if not all(_SIZES_M[0] <= size_m <= _SIZES_M[1] for size_m in sizes_m):
        raise InputError("bad-dimensions", where)


def of_plates(make: Callable[..., Shape], sizes_m: Sequence[float], where: Where) -> Profile:
    """Return an I, a T, a channel, an angle or a box, from its depth, width, flange and web."""
    check_sizes(sizes_m, where)
    depth_m, width_m, flange_m, web_m = sizes_m
    flanges = 1 if make in (sections.tee, sections.angle) else 2
    if flanges * flange_m > depth_m or web_m > width_m:
        raise InputError("bad-dimensions", where)
    shape = make(depth_m=depth_m, width_m=width_m, flange_m=flange_m, web_m=web_m)
    return Profile(shape, depth_m, width_m, is_skew=make is sections.angle)


def unequal_i(
    *, depth_m: float, web_m: float, top_m: Sequence[float], bottom_m: Sequence[float], where: Where
) -> Profile:
    """Return an I. `top_m` and `bottom_m` are the width and the thickness of each flange."""
    check_sizes([depth_m, web_m, *top_m, *bottom_m, depth_m - top_m[1] - bottom_m[1]], where)
    shape = sections.i_section(
        depth_m=depth_m,
        width_m=top_m[0],
        flange_m=top_m[1],
        web_m=web_m,
        bottom_width_m=bottom_m[0],
        bottom_flange_m=bottom_m[1],
    )
    return Profile(shape, depth_m, max(top_m[0], bottom_m[0]))


def rectangle(depth_m: float, width_m: float, where: Where) -> Profile:
    """Return a solid rectangle."""
    check_sizes([depth_m, width_m], where)
    return Profile(sections.rectangle(width_m, depth_m), depth_m, width_m)


def pipe(diameter_m: float, wall_m: float, where: Where) -> Profile:
    """Return a round tube, which is solid if its wall reaches the centre."""
    check_sizes([diameter_m, wall_m], where)
    return Profile(sections.pipe(diameter_m=diameter_m, wall_m=wall_m), diameter_m, diameter_m)


def ellipse(depth_m: float, width_m: float, where: Where) -> Profile:
    """Return a solid ellipse, with a circle's share of its area in shear."""
    check_sizes([depth_m, width_m], where)
    area_m2 = math.pi * depth_m * width_m / 4
    iy_m4 = area_m2 * depth_m**2 / 16
    iz_m4 = area_m2 * width_m**2 / 16
    j_m4 = 4 * iy_m4 * iz_m4 / (iy_m4 + iz_m4)
    return Profile(Shape(area_m2, iy_m4, iz_m4, j_m4, 0.9 * area_m2, 0.9 * area_m2), depth_m, width_m)


def cold_formed_c(sizes_m: Sequence[float], radius_m: float, lip_m: float, where: Where) -> Profile:
    """Return a cold-formed C, from its depth, width and thickness."""
    depth_m, width_m, thickness_m = sizes_m
    check_sizes([*sizes_m, min(depth_m, width_m) - 2 * thickness_m], where)
    if not (0 <= radius_m <= width_m / 2 and 0 <= lip_m <= depth_m / 2):
        raise InputError("bad-dimensions", where)
    shape = sections.cold_formed_c(
        depth_m=depth_m, width_m=width_m, thickness_m=thickness_m, lip_m=lip_m, radius_m=radius_m
    )
    return Profile(shape, depth_m, width_m)


def polygon(outline_m: Outline, holes_m: Sequence[Outline], where: Where) -> Profile:
    """Return any polygon, from the y and z of its corners."""
    import shapely

    rings_m = [outline_m, *holes_m]
    if min(map(len, rings_m)) < 3 or sum(map(len, rings_m)) > _MOST_CORNERS:
        raise InputError("bad-dimensions", where)
    width_m, depth_m = np.ptp(outline_m, axis=0).tolist()
    check_sizes([depth_m, width_m], where)
    figure = shapely.Polygon(outline_m, holes_m)
    if not figure.is_valid or figure.area < 1e-3 * depth_m * width_m:
        raise InputError("bad-dimensions", where)
    shape = sections.polygon(outline_m, holes_m)
    centroid_m = np.array(figure.centroid.coords[0])
    product_m4 = _product_m4(outline_m, centroid_m) - sum(
        _product_m4(hole_m, centroid_m) for hole_m in holes_m
    )
    return Profile(shape, depth_m, width_m, abs(product_m4) > _SMALL_PRODUCT * math.sqrt(shape.iy * shape.iz))


def _product_m4(ring_m: Outline, origin_m: Array) -> float:
    """Return the product of inertia of what a ring encloses, whichever way it runs."""
    y, z = (np.array(ring_m) - origin_m).T
    next_y = np.roll(y, -1)
    next_z = np.roll(z, -1)
    twice_areas = y * next_z - next_y * z
    product = twice_areas @ (y * next_z + 2 * y * z + 2 * next_y * next_z + next_y * z) / 24
    return float(product * np.sign(twice_areas.sum()))


def stated(shape: Shape | None, properties: Sequence[float | None], where: Where) -> Shape | None:
    """Return a shape with the A, Iy, Iz and J that a file states in place of its own, or None if any is unknown."""
    given = {}
    for name, value in zip(("area", "iy", "iz", "j"), properties, strict=True):
        if value is not None and not 0 <= value < 1e6:
            raise InputError("bad-dimensions", where)
        if value is not None and value > 1e-18:
            given[name] = value
    if shape is not None:
        return replace(shape, **given)  # type: ignore[arg-type]
    if len(given) < 4:
        return None
    return Shape(given["area"], given["iy"], given["iz"], given["j"])
