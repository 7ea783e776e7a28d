"""What the models of ETABS and SAP2000 share: units, local axes, releases, modifiers, insertion points and loads.

A line's local axes 1, 2 and 3 are Abalo's x, z and -y. So I33 is Iy, I22 is Iz and AS2 is the shear area along z.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from abalo.core.units import G
from abalo.structures.drawn.objects import (
    NO_VECTOR,
    AreaFactors,
    AreaSection,
    LineFactors,
    LineSection,
    Vector,
)
from abalo.structures.frame import sections

POUND_KN = 0.45359237e-3 * G
FORCES_KN = {
    "n": 1e-3,
    "kn": 1.0,
    "kgf": 1e-3 * G,
    "kg": 1e-3 * G,
    "tonf": G,
    "ton": G,
    "lb": POUND_KN,
    "kip": 1000 * POUND_KN,
}
LENGTHS_M = {"micron": 1e-6, "mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254, "ft": 0.3048}
UPRIGHT_SINE = 1e-3
"""A line or a normal is upright if the sine of its angle with Z is less than this."""
X: Vector = (1.0, 0.0, 0.0)
Y: Vector = (0.0, 1.0, 0.0)
Z: Vector = (0.0, 0.0, 1.0)
DOWN: Vector = (0.0, 0.0, -1.0)
RELEASED_FREEDOMS = {"P": 0, "V3": 1, "V2": 2, "T": 3, "M3": 4, "M2": 5}
FREEDOMS = {"UX": 0, "UY": 1, "UZ": 2, "RX": 3, "RY": 4, "RZ": 5}
CENTROID = 10
SHEAR_CENTRE = 11

Axes = tuple[Vector, Vector, Vector]
"""The local axes 1, 2 and 3, as unit vectors."""


class Units(NamedTuple):
    """A file's units of force and length, in kN and m. Its unit of mass is the force's times s² over the length's."""

    force_kn: float
    length_m: float
    name: str

    def factor(self, force: int = 0, length: int = 0) -> float:
        """Return what turns a value with these powers of force and length into kN, t and m.

        A stress has ``force=1, length=-2``, and a mass has ``force=1, length=-1``.
        """
        return self.force_kn**force * self.length_m**length


def units_named(force: str, length: str) -> Units | None:
    """Return the units with these names, in any case, or None if either is unknown.

    >>> units_named("TON", "MM")
    Units(force_kn=9.80665, length_m=0.001, name='tonf, mm')
    """
    force = force.strip().lower()
    length = length.strip().lower()
    if force not in FORCES_KN or length not in LENGTHS_M:
        return None
    shown = {"n": "N", "kn": "kN", "kg": "kgf", "ton": "tonf"}.get(force, force)
    return Units(FORCES_KN[force], LENGTHS_M[length], f"{shown}, {length}")


def scaled(vector: Vector, factor: float) -> Vector:
    """Return a vector times a number."""
    return (factor * vector[0], factor * vector[1], factor * vector[2])


def added(first: Vector, second: Vector) -> Vector:
    """Return the sum of two vectors."""
    return (first[0] + second[0], first[1] + second[1], first[2] + second[2])


def in_global_axes(local: Vector, axes: Axes) -> Vector:
    """Return a vector whose components are given along local axes."""
    return added(added(scaled(axes[0], local[0]), scaled(axes[1], local[1])), scaled(axes[2], local[2]))


def _cross(first: Vector, second: Vector) -> Vector:
    return (
        first[1] * second[2] - first[2] * second[1],
        first[2] * second[0] - first[0] * second[2],
        first[0] * second[1] - first[1] * second[0],
    )


def _unit(vector: Vector) -> Vector:
    length = math.hypot(*vector)
    if not length > 0:
        raise ValueError("the vector has no length")
    return (vector[0] / length, vector[1] / length, vector[2] / length)


def _turned(first: Vector, second: Vector, angle_deg: float) -> tuple[Vector, Vector]:
    """Return two axes after a turn from the first towards the second."""
    if angle_deg == 0:
        return first, second
    cosine = round(math.cos(math.radians(angle_deg)), 15)
    sine = round(math.sin(math.radians(angle_deg)), 15)
    return added(scaled(first, cosine), scaled(second, sine)), added(
        scaled(first, -sine), scaled(second, cosine)
    )


def line_axes(i_m: Vector, j_m: Vector, angle_deg: float = 0.0) -> Axes:
    """Return a line's local axes. The second is its `vecxz`.

    Axis 1 runs from i to j. Axis 2 points up, or along X in an upright line, and is then turned about axis 1.

    Raises:
        ValueError: If the line has no length.
    """
    axis_1 = _unit(added(j_m, scaled(i_m, -1)))
    reference = Z
    if math.hypot(axis_1[0], axis_1[1]) < UPRIGHT_SINE:
        reference = X
    axis_3 = _unit(_cross(axis_1, reference))
    axis_2, axis_3 = _turned(_cross(axis_3, axis_1), axis_3, angle_deg)
    return axis_1, axis_2, axis_3


def area_axes(corners_m: Sequence[Vector], angle_deg: float = 0.0, *, faces_up: bool = False) -> Axes:
    """Return an area's local axes. The first is its `axis`.

    Axis 3 is the normal from which the corners run anticlockwise. Axis 2 points up, or along Y in a level area,
    and axes 1 and 2 are then turned about axis 3. With `faces_up`, as in a floor of ETABS, axis 3 never points down.

    Raises:
        ValueError: If the corners enclose no area.
    """
    to_origin = scaled(corners_m[0], -1)
    normal = NO_VECTOR
    for corner_m, following_m in pairwise(corners_m[1:]):
        normal = added(normal, _cross(added(corner_m, to_origin), added(following_m, to_origin)))
    axis_3 = _unit(normal)
    if faces_up and axis_3[2] < -UPRIGHT_SINE:
        axis_3 = scaled(axis_3, -1)
    reference = Z
    if math.hypot(axis_3[0], axis_3[1]) < UPRIGHT_SINE:
        reference = Y
    axis_1 = _unit(_cross(reference, axis_3))
    axis_1, axis_2 = _turned(axis_1, _cross(axis_3, axis_1), angle_deg)
    return axis_1, axis_2, axis_3


def releases(words: Iterable[str]) -> tuple[int, ...]:
    """Return the freedoms of a line that words such as ``TI`` and ``M3J`` release. ``PINNED`` is all four moments.

    >>> releases(["TI", "M2I", "M3J"])
    (3, 5, 10)

    Raises:
        KeyError: If a word is unknown.
    """
    freedoms: set[int] = set()
    for word in map(str.upper, words):
        if word == "PINNED":
            freedoms.update(releases(["M2I", "M3I", "M2J", "M3J"]))
        else:
            freedoms.add(RELEASED_FREEDOMS[word[:-1]] + {"I": 0, "J": 6}[word[-1:]])
    return tuple(sorted(freedoms))


def line_factors(
    *, area: float, as2: float, as3: float, torsion: float, i22: float, i33: float, mass: float, weight: float
) -> LineFactors:
    """Return a line's modifiers in Abalo's axes. An area's have the same names in both."""
    return LineFactors(
        area=area, shear_y=as3, shear_z=as2, j=torsion, iy=i33, iz=i22, mass=mass, weight=weight
    )


def cardinal_offset(
    point: int, section: LineSection, axes: Axes, *, mirror_2: bool = False, mirror_3: bool = False
) -> Vector:
    """Return the vector from a cardinal point to the section's centroid, in global axes and m.

    Points 1 to 3 are at the bottom, 4 to 6 in the middle and 7 to 9 on top, from left (towards axis 3) to right.
    The shear centre, 11, is taken at the centroid, 10. A section may be mirrored about its axis 2 or 3.
    """
    if point in (CENTROID, SHEAR_CENTRE):
        return NO_VECTOR
    row, column = divmod(point - 1, 3)
    centroid_y_m, centroid_z_m = section.shape.centroid_m if section.shape else (0.0, 0.0)
    if mirror_2:
        centroid_y_m = -centroid_y_m
    if mirror_3:
        centroid_z_m = -centroid_z_m
    y_m = centroid_y_m - (column - 1) * section.width_m / 2
    z_m = centroid_z_m - (row - 1) * section.depth_m / 2
    return in_global_axes((0.0, z_m, -y_m), axes)


def with_ribs(
    topping: AreaSection, *, depth_m: float, rib_m: float, spacings_m: Mapping[str, float]
) -> AreaSection:
    """Return a ribbed or waffle slab as an orthotropic plate of its topping's thickness.

    Along the ribs it has the area and the inertia of a row of Ts, and the ribs' torsion adds to the topping's
    (Timoshenko and Woinowsky-Krieger, Theory of Plates and Shells, section 86).

    Args:
        topping: The slab without its ribs. Its modifiers are replaced.
        depth_m: The overall depth.
        rib_m: The ribs' mean width.
        spacings_m: That of the ribs along each local axis that has any, by ``"11"`` or ``"22"``.
    """
    topping_m = topping.thickness_m
    factors = {"m12": 1.0}
    hollow_share = 1.0
    for axis, spacing_m in spacings_m.items():
        tee = sections.tee(depth_m=depth_m, width_m=spacing_m, flange_m=topping_m, web_m=rib_m)
        factors[f"f{axis}"] = tee.area / (spacing_m * topping_m)
        factors[f"m{axis}"] = 12 * tee.iy / (spacing_m * topping_m**3)
        factors["m12"] += 3 * sections.rectangle(rib_m, depth_m - topping_m).j / (spacing_m * topping_m**3)
        hollow_share *= 1 - rib_m / spacing_m
    mean_thickness_m = depth_m - hollow_share * (depth_m - topping_m)
    return replace(
        topping,
        weight_kn_m2=topping.material.unit_weight_kn_m3 * mean_thickness_m,
        mass_t_m2=topping.material.density_t_m3 * mean_thickness_m,
        factors=AreaFactors(**factors),
    )


def pattern_kind(design_type: str) -> str:
    """Return the kind of a load pattern, from its type in either program.

    >>> pattern_kind("Super Dead"), pattern_kind("REDUCIBLE LIVE"), pattern_kind("Quake")
    ('permanent', 'live', 'other')
    """
    word = "".join(filter(str.isalpha, design_type.lower()))
    if word in ("dead", "superdead"):
        return "permanent"
    if word in ("live", "reduciblelive", "reducelive", "reducedlive", "rooflive"):
        return "live"
    return "other"


def load_direction(word: str, axes: Axes) -> Vector | None:
    """Return the vector along which a load of 1 acts, or None if the word is unknown.

    The word is gravity, a global axis or a local one. A projected load is on the line's or the area's projection, by
    which the caller multiplies it: see `is_projected`.
    """
    word = "".join(filter(str.isalnum, word.upper()))
    word = word.removesuffix("PROJECTED").removesuffix("PROJ").removeprefix("LOCAL").removeprefix("GLOBAL")
    directions = {
        "GRAV": DOWN,
        "GRAVITY": DOWN,
        "X": X,
        "Y": Y,
        "Z": Z,
        "1": axes[0],
        "2": axes[1],
        "3": axes[2],
    }
    return directions.get(word)


def is_projected(word: str) -> bool:
    """Return whether a load's direction says that it is given on a projection."""
    return "PROJ" in word.upper()


def line_projection(direction: Vector, axes: Axes) -> float:
    """Return the share of a line's length that is seen along a direction."""
    return math.hypot(*_cross(direction, axes[0]))


def area_projection(direction: Vector, axes: Axes) -> float:
    """Return the share of an area that is seen along a direction."""
    return abs(sum(along * normal for along, normal in zip(direction, axes[2], strict=True)))
