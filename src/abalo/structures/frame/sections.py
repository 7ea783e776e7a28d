"""Cross-sections. Iy resists deflection along the local z, which is the direction of a rectangle's depth."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from abalo.structures.frame import outlines

Outline = Sequence[tuple[float, float]]


@dataclass(frozen=True)
class Shape:
    """The geometric properties of a section.

    Attributes:
        area: In m².
        iy: The second moment of area about the local y, in m⁴.
        iz: That about the local z, in m⁴.
        j: The torsion constant, in m⁴.
        shear_y: The shear area along the local y, in m². It is infinite if the section does not deform in shear.
        shear_z: That along the local z, in m².
        centroid_m: The y and z of the centroid, from the middle of the section's width and depth.
    """

    area: float
    iy: float
    iz: float
    j: float
    shear_y: float = math.inf
    shear_z: float = math.inf
    centroid_m: tuple[float, float] = (0.0, 0.0)

    def rigidities(self, e_kpa: float, g_kpa: float, cracking: float = 1.0) -> tuple[float, ...]:
        """Return EA, GJ, EIy, EIz, GAy and GAz, in kN and kN·m². `cracking` multiplies all but EA."""
        return (
            e_kpa * self.area,
            cracking * (g_kpa * self.j),
            cracking * (e_kpa * self.iy),
            cracking * (e_kpa * self.iz),
            cracking * (g_kpa * self.shear_y),
            cracking * (g_kpa * self.shear_z),
        )


def rectangle(width_m: float, depth_m: float) -> Shape:
    """Return a solid rectangle, with J from Saint-Venant's series.

    >>> round(rectangle(1, 1).j, 4), round(rectangle(1, 2).j / 2, 3)
    (0.1406, 0.229)
    """
    short_m = min(width_m, depth_m)
    long_m = max(width_m, depth_m)
    series = sum(math.tanh(n * math.pi * long_m / (2 * short_m)) / n**5 for n in range(1, 40, 2))
    area_m2 = width_m * depth_m
    return Shape(
        area=area_m2,
        iy=area_m2 * depth_m**2 / 12,
        iz=area_m2 * width_m**2 / 12,
        j=long_m * short_m**3 / 3 * (1 - 192 / math.pi**5 * short_m / long_m * series),
        shear_y=5 / 6 * area_m2,
        shear_z=5 / 6 * area_m2,
    )


def circle(diameter_m: float) -> Shape:
    """Return a solid circle."""
    area_m2 = math.pi * diameter_m**2 / 4
    inertia_m4 = math.pi * diameter_m**4 / 64
    return Shape(
        area=area_m2,
        iy=inertia_m4,
        iz=inertia_m4,
        j=2 * inertia_m4,
        shear_y=0.9 * area_m2,
        shear_z=0.9 * area_m2,
    )


class _Plate(NamedTuple):
    """A rectangle in a section, with the y and z of its lower left corner."""

    width_m: float
    depth_m: float
    y_m: float
    z_m: float


def _of_plates(plates: Sequence[_Plate], *, shear_y: float, shear_z: float) -> Shape:
    """Return an open section of rectangles that do not overlap. J is the sum of theirs, and fillets are left out."""
    solid = [plate for plate in plates if plate.width_m > 0 and plate.depth_m > 0]
    widths_m, depths_m, lefts_m, bottoms_m = np.array(solid).T
    areas_m2 = widths_m * depths_m
    y_m = lefts_m + widths_m / 2
    z_m = bottoms_m + depths_m / 2
    centroid_y_m = np.average(y_m, weights=areas_m2)
    centroid_z_m = np.average(z_m, weights=areas_m2)
    middle_y_m = (lefts_m.min() + (lefts_m + widths_m).max()) / 2
    middle_z_m = (bottoms_m.min() + (bottoms_m + depths_m).max()) / 2
    return Shape(
        area=float(areas_m2.sum()),
        iy=float(areas_m2 @ (depths_m**2 / 12 + (z_m - centroid_z_m) ** 2)),
        iz=float(areas_m2 @ (widths_m**2 / 12 + (y_m - centroid_y_m) ** 2)),
        j=sum(rectangle(plate.width_m, plate.depth_m).j for plate in solid),
        shear_y=shear_y,
        shear_z=shear_z,
        centroid_m=(float(centroid_y_m - middle_y_m), float(centroid_z_m - middle_z_m)),
    )


def i_section(
    *,
    depth_m: float,
    width_m: float,
    flange_m: float,
    web_m: float,
    bottom_width_m: float | None = None,
    bottom_flange_m: float | None = None,
) -> Shape:
    """Return an I. `flange_m` and `web_m` are thicknesses, and the bottom flange is like the top one unless given."""
    if bottom_width_m is None:
        bottom_width_m = width_m
    if bottom_flange_m is None:
        bottom_flange_m = flange_m
    plates = [
        _Plate(width_m, flange_m, -width_m / 2, depth_m - flange_m),
        _Plate(web_m, depth_m - flange_m - bottom_flange_m, -web_m / 2, bottom_flange_m),
        _Plate(bottom_width_m, bottom_flange_m, -bottom_width_m / 2, 0.0),
    ]
    flanges_m2 = width_m * flange_m + bottom_width_m * bottom_flange_m
    return _of_plates(plates, shear_y=5 / 6 * flanges_m2, shear_z=web_m * depth_m)


def channel(*, depth_m: float, width_m: float, flange_m: float, web_m: float) -> Shape:
    """Return a channel, whose flanges point along y."""
    plates = [
        _Plate(width_m, flange_m, 0.0, depth_m - flange_m),
        _Plate(web_m, depth_m - 2 * flange_m, 0.0, flange_m),
        _Plate(width_m, flange_m, 0.0, 0.0),
    ]
    return _of_plates(plates, shear_y=5 / 3 * width_m * flange_m, shear_z=web_m * depth_m)


def tee(*, depth_m: float, width_m: float, flange_m: float, web_m: float) -> Shape:
    """Return a T, with its flange on top."""
    plates = [
        _Plate(width_m, flange_m, -width_m / 2, depth_m - flange_m),
        _Plate(web_m, depth_m - flange_m, -web_m / 2, 0.0),
    ]
    return _of_plates(plates, shear_y=5 / 6 * width_m * flange_m, shear_z=web_m * depth_m)


def angle(*, depth_m: float, width_m: float, flange_m: float, web_m: float) -> Shape:
    """Return an angle, whose flange is on top and points along y. Its inertias are about axes along its legs."""
    plates = [
        _Plate(width_m, flange_m, 0.0, depth_m - flange_m),
        _Plate(web_m, depth_m - flange_m, 0.0, 0.0),
    ]
    return _of_plates(plates, shear_y=width_m * flange_m, shear_z=web_m * depth_m)


def _back_to_back(half: Shape, half_width_m: float, gap_m: float) -> Shape:
    """Return a shape that points along y together with its mirror image."""
    arm_m = gap_m / 2 + half_width_m / 2 + half.centroid_m[0]
    return Shape(
        area=2 * half.area,
        iy=2 * half.iy,
        iz=2 * (half.iz + half.area * arm_m**2),
        j=2 * half.j,
        shear_y=2 * half.shear_y,
        shear_z=2 * half.shear_z,
        centroid_m=(0.0, half.centroid_m[1]),
    )


def double_angle(
    *, depth_m: float, width_m: float, flange_m: float, web_m: float, gap_m: float = 0.0
) -> Shape:
    """Return two angles back to back. `width_m` is that of both, with the gap."""
    half_width_m = (width_m - gap_m) / 2
    half = angle(depth_m=depth_m, width_m=half_width_m, flange_m=flange_m, web_m=web_m)
    return _back_to_back(half, half_width_m, gap_m)


def double_channel(
    *, depth_m: float, width_m: float, flange_m: float, web_m: float, gap_m: float = 0.0
) -> Shape:
    """Return two channels back to back. `width_m` is that of both, with the gap."""
    half_width_m = (width_m - gap_m) / 2
    half = channel(depth_m=depth_m, width_m=half_width_m, flange_m=flange_m, web_m=web_m)
    return _back_to_back(half, half_width_m, gap_m)


def cross(*, depth_m: float, width_m: float, flange_m: float, web_m: float) -> Shape:
    """Return a cross, of a web along z and a flange along y."""
    arm_m = (width_m - web_m) / 2
    plates = [
        _Plate(web_m, depth_m, -web_m / 2, -depth_m / 2),
        _Plate(arm_m, flange_m, -width_m / 2, -flange_m / 2),
        _Plate(arm_m, flange_m, web_m / 2, -flange_m / 2),
    ]
    return _of_plates(plates, shear_y=5 / 6 * width_m * flange_m, shear_z=5 / 6 * web_m * depth_m)


def box(*, depth_m: float, width_m: float, flange_m: float, web_m: float) -> Shape:
    """Return a rectangular tube with sharp corners, with J from Bredt's formula."""
    inner_depth_m = depth_m - 2 * flange_m
    inner_width_m = width_m - 2 * web_m
    if inner_depth_m <= 0 or inner_width_m <= 0:
        return rectangle(width_m, depth_m)
    mean_depth_m = depth_m - flange_m
    mean_width_m = width_m - web_m
    return Shape(
        area=width_m * depth_m - inner_width_m * inner_depth_m,
        iy=(width_m * depth_m**3 - inner_width_m * inner_depth_m**3) / 12,
        iz=(depth_m * width_m**3 - inner_depth_m * inner_width_m**3) / 12,
        j=2 * (mean_width_m * mean_depth_m) ** 2 / (mean_width_m / flange_m + mean_depth_m / web_m),
        shear_y=2 * flange_m * width_m,
        shear_z=2 * web_m * depth_m,
    )


def pipe(*, diameter_m: float, wall_m: float) -> Shape:
    """Return a round tube. Its shear area is half its area, as in a thin tube."""
    inner_m = diameter_m - 2 * wall_m
    if inner_m <= 0:
        return circle(diameter_m)
    area_m2 = math.pi * (diameter_m**2 - inner_m**2) / 4
    inertia_m4 = math.pi * (diameter_m**4 - inner_m**4) / 64
    return Shape(
        area=area_m2, iy=inertia_m4, iz=inertia_m4, j=2 * inertia_m4, shear_y=area_m2 / 2, shear_z=area_m2 / 2
    )


def trapezoid(*, depth_m: float, top_width_m: float, bottom_width_m: float) -> Shape:
    """Return a solid trapezoid that is symmetric about z."""
    return polygon(
        [
            (-bottom_width_m / 2, 0.0),
            (bottom_width_m / 2, 0.0),
            (top_width_m / 2, depth_m),
            (-top_width_m / 2, depth_m),
        ]
    )


def _of_sheet(path_m: Outline, thickness_m: float, radius_m: float) -> Shape:
    """Return a thin sheet that is bent at right angles, with that inner radius, along a centre line of (y, z)."""
    corners_m = np.array(path_m)
    turns = np.linspace(0, math.pi / 2, 9)[:, None]
    points_m = [corners_m[:1]]
    for before_m, corner_m, after_m in zip(corners_m, corners_m[1:], corners_m[2:], strict=False):
        back = np.sign(before_m - corner_m)
        ahead = np.sign(after_m - corner_m)
        bend = back * (1 - np.sin(turns)) + ahead * (1 - np.cos(turns))
        points_m.append(corner_m + (radius_m + thickness_m / 2) * bend)
    points_m.append(corners_m[-1:])

    line_m = np.vstack(points_m)
    steps_m = np.diff(line_m, axis=0)
    middles_m = line_m[:-1] + steps_m / 2
    areas_m2 = thickness_m * np.hypot(*steps_m.T)
    centroid_m = np.average(middles_m, axis=0, weights=areas_m2)
    iz, iy = areas_m2 @ (steps_m**2 / 12 + (middles_m - centroid_m) ** 2)
    shear_y, shear_z = thickness_m * np.abs(steps_m).sum(axis=0)
    off_y_m, off_z_m = centroid_m - (corners_m.min(axis=0) + corners_m.max(axis=0)) / 2
    area_m2 = float(areas_m2.sum())
    return Shape(
        area=area_m2,
        iy=float(iy),
        iz=float(iz),
        j=area_m2 * thickness_m**2 / 3,
        shear_y=float(shear_y),
        shear_z=float(shear_z),
        centroid_m=(float(off_y_m), float(off_z_m)),
    )


def cold_formed_c(
    *, depth_m: float, width_m: float, thickness_m: float, lip_m: float = 0.0, radius_m: float = 0.0
) -> Shape:
    """Return a cold-formed C from its outer dimensions and the inner radius of its bends."""
    top_m = (depth_m - thickness_m) / 2
    if lip_m <= thickness_m:
        tip_m = width_m - thickness_m / 2
        upper = [(tip_m, top_m), (0.0, top_m)]
    else:
        tip_m = width_m - thickness_m
        upper = [(tip_m, depth_m / 2 - lip_m), (tip_m, top_m), (0.0, top_m)]
    lower = [(y_m, -z_m) for y_m, z_m in reversed(upper)]
    return _of_sheet(upper + lower, thickness_m, radius_m)


def cold_formed_z(
    *, depth_m: float, width_m: float, thickness_m: float, lip_m: float = 0.0, radius_m: float = 0.0
) -> Shape:
    """Return a cold-formed Z with square lips. `width_m` is that of one flange, and z runs along the web."""
    c = cold_formed_c(
        depth_m=depth_m, width_m=width_m, thickness_m=thickness_m, lip_m=lip_m, radius_m=radius_m
    )
    # A Z is a C with one flange turned over, so it has the C's inertia about the web.
    tip_m = width_m - thickness_m / 2
    if lip_m > thickness_m:
        tip_m = width_m - thickness_m
    from_web_m = tip_m / 2 + c.centroid_m[0]
    return replace(c, iz=c.iz + c.area * from_web_m**2, centroid_m=(0.0, 0.0))


def cold_formed_hat(
    *, depth_m: float, width_m: float, thickness_m: float, lip_m: float, radius_m: float = 0.0
) -> Shape:
    """Return a cold-formed hat. `width_m` is that of its crown, and each brim stands `lip_m` out from its web."""
    web_y_m = (width_m - thickness_m) / 2
    right = [(web_y_m, depth_m - thickness_m), (web_y_m, 0.0)]
    if lip_m > 0:
        right.append((width_m / 2 + lip_m, 0.0))
    left = [(-y_m, z_m) for y_m, z_m in reversed(right)]
    return _of_sheet(left + right, thickness_m, radius_m)


def polygon(outline_m: Outline, holes_m: Sequence[Outline] = ()) -> Shape:
    """Return any polygon, from the (y, z) of its corners in either order. Its inertias are about y and z.

    The area and the inertias are exact. J and the shear areas are found on a grid, to about 1 %.

    Raises:
        ValueError: If it encloses no area.
    """
    corners_m = np.array(outline_m, dtype=float).reshape(-1, 2)
    middle_m = (corners_m.min(axis=0) + corners_m.max(axis=0)) / 2
    outline = corners_m - middle_m
    holes = [np.array(hole_m, dtype=float) - middle_m for hole_m in holes_m]
    moments = outlines.moments(outline)
    for hole in holes:
        moments -= outlines.moments(hole)
    area_m2, first_y, first_z, second_y, second_z = moments.tolist()
    if not area_m2 > 0:
        raise ValueError("the polygon has no area")
    grid = outlines.Grid.over(outline, holes)
    return Shape(
        area=area_m2,
        iy=second_z - first_z**2 / area_m2,
        iz=second_y - first_y**2 / area_m2,
        j=grid.torsion_constant(),
        shear_y=grid.shear_area(axis=0),
        shear_z=grid.shear_area(axis=1),
        centroid_m=(first_y / area_m2, first_z / area_m2),
    )
