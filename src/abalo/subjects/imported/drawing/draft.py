"""A model while its file is being read."""

import math
from collections.abc import Collection, Sequence, Sized
from dataclasses import replace

import numpy as np

from abalo.core.arrays import Array
from abalo.core.notes import InputError, Where
from abalo.core.units import G
from abalo.structures.drawn.objects import (
    Area,
    AreaKind,
    AreaSection,
    Behaviour,
    DrawnModel,
    Joint,
    Line,
    LineKind,
    MassSource,
    Material,
    Pattern,
    Six,
)
from abalo.structures.frame.model import MASS_SHARES
from abalo.subjects.imported import reading
from abalo.subjects.imported.drawing.geometry import SAME_POINT_M, as_vector, length, normal_of, square_to
from abalo.subjects.imported.reading import Imported, Omission

_FARTHEST_M = 1e8
_MOST_CORNERS = 2000
_FLAT_WITHIN_M = 0.01
# A line within 10° of the vertical is a column, and one within 10° of the level a beam. So is an area a wall.
_SIN_10 = math.sin(math.radians(10))
# Beyond any material that buildings are made of.
_STIFFEST_KPA = 1e9
_SOFTEST_KPA = 1e3
_DENSEST_T_M3 = 25.0
# G may differ by this share from that of an isotropic material, as it does when it is rounded.
_ISOTROPIC_WITHIN = 0.02
# The freedoms of a bar that carries only axial force: it twists freely at one end, and bends freely at both.
PIN_JOINTED = (3, 4, 5, 10, 11)
_WEIGHT_KINDS = ("permanent", "live", "storage")


class Draft:
    """Collects a model's objects under names of their own, within the limits that every reader keeps."""

    def __init__(self, where: Where, program: str, units: str) -> None:
        self.where = where
        self.model = DrawnModel()
        self.imported = Imported(self.model, program, units)
        self._joints_by_place: dict[tuple[int, ...], str] = {}
        self._loads = 0

    def leave_out(self, what: str, name: str = "", *, matters: bool = True) -> None:
        """Count one thing that is left out."""
        self.imported.left_out[Omission(what, name, matters)] += 1

    def leave_out_load(self, pattern: Pattern, name: str) -> None:
        """Count a load that is left out. It matters if its pattern is a weight."""
        self.leave_out("load-not-read", name, matters=pattern.kind in _WEIGHT_KINDS)

    def count_load(self) -> None:
        """Refuse one load too many."""
        self._loads += 1
        if self._loads > reading.MOST_LOADS:
            raise InputError("too-many-loads", self.where, limit=reading.MOST_LOADS)

    def xyz_m(self, joint: str) -> Array:
        """Return where a joint is."""
        return np.array(self.model.joints[joint].xyz_m)

    def add_joint(self, name: str, xyz_m: Array, where: Where) -> str:
        """Add a joint, and return the name that it gets."""
        if not length(xyz_m) < _FARTHEST_M:
            raise InputError("point-too-far", where)
        name = self._register(name, self.model.joints, reading.MOST_JOINTS, where)
        self.model.joints[name] = Joint(as_vector(xyz_m))
        self._joints_by_place.setdefault(_place(xyz_m), name)
        return name

    def joint_at(self, xyz_m: Array, where: Where) -> str:
        """Return the joint at a point, which is added if there is none."""
        if length(xyz_m) < _FARTHEST_M and _place(xyz_m) in self._joints_by_place:
            return self._joints_by_place[_place(xyz_m)]
        return self.add_joint(f"~{len(self.model.joints) + 1}", xyz_m, where)

    def direction(self, i: str, j: str, where: Where) -> Array:
        """Return the unit vector from one joint to another, or refuse two that are at one place."""
        chord_m = self.xyz_m(j) - self.xyz_m(i)
        if length(chord_m) < SAME_POINT_M:
            raise InputError("drawn-without-length", where)
        return chord_m / length(chord_m)

    def add_line(self, name: str, line: Line, where: Where) -> str:
        """Add a line, and return the name that it gets."""
        name = self._register(name, self.model.lines, reading.MOST_LINES, where)
        self.model.lines[name] = line
        return name

    def add_load_line(self, i: str, j: str, where: Where) -> str:
        """Add a line with no section, to carry a load along an area's edge, and return its name."""
        line = Line(LineKind.NULL, i, j, None, as_vector(usual_z(self.direction(i, j, where))))
        return self.add_line(f"~{len(self.model.lines) + 1}", line, where)

    def normal(self, corners: Sequence[str], where: Where) -> Array | None:
        """Return the unit normal of an outline, or None if it is not flat. One that encloses nothing is refused."""
        if len(corners) > _MOST_CORNERS:
            raise InputError("too-many-objects", where, limit=_MOST_CORNERS)
        corners_m = np.array([self.xyz_m(corner) for corner in corners])
        normal = normal_of(corners_m)
        if normal is None:
            raise InputError("drawn-without-area", where)
        if np.ptp(corners_m @ normal) > 2 * _FLAT_WITHIN_M:
            return None
        return normal

    def add_area(self, name: str, area: Area, where: Where) -> str:
        """Add an area, and return the name that it gets."""
        name = self._register(name, self.model.areas, reading.MOST_AREAS, where)
        self.model.areas[name] = area
        return name

    def add_pattern(self, name: str, pattern: Pattern, where: Where) -> None:
        """Add a load pattern."""
        name = _free_name(name, self.model.patterns)
        _check_room(self.model.patterns, reading.MOST_PATTERNS, where)
        self.model.patterns[name] = pattern

    def material(
        self,
        name: str,
        *,
        e_kpa: float,
        g_kpa: float | None,
        poisson: float,
        density_t_m3: float,
        kind: str | None,
        where: Where,
    ) -> Material:
        """Return a material. One that no building is made of is kept, and counted as a doubt."""
        if not (e_kpa > 1e-3 and -1 < poisson < 0.5 and density_t_m3 >= 0):
            raise InputError("material-not-elastic", where, name=name)
        if not _SOFTEST_KPA <= e_kpa <= _STIFFEST_KPA or density_t_m3 > _DENSEST_T_M3:
            self.leave_out("material-implausible")
        if g_kpa and abs(2 * g_kpa * (1 + poisson) - e_kpa) > _ISOTROPIC_WITHIN * e_kpa:
            self.leave_out("material-not-isotropic")
        return Material(name, e_kpa, poisson, G * density_t_m3, density_t_m3, kind)

    def area_section(self, material: Material, thickness_m: float, behaviour: Behaviour, where: Where) -> str:
        """Return the name of the solid section of that material and thickness, which is added if it is new."""
        if not 1e-4 <= thickness_m <= 20:
            raise InputError("bad-dimensions", where)
        name = f"{material.name}, {1000 * thickness_m:g} mm, {behaviour}"
        self.model.area_sections[name] = AreaSection(
            material=material,
            behaviour=behaviour,
            thickness_m=thickness_m,
            bending_thickness_m=thickness_m,
            weight_kn_m2=material.unit_weight_kn_m3 * thickness_m,
            mass_t_m2=material.density_t_m3 * thickness_m,
        )
        return name

    def support(self, name: str, fixed: Collection[int], springs: Array) -> None:
        """Hold some global freedoms of a joint, and add springs to it."""
        joint = self.model.joints[name]
        joint.fixed = tuple(sorted({*joint.fixed, *fixed}))
        joint.springs = as_six(springs + joint.springs)

    def take_weights_as_mass(self) -> None:
        """Make the mass that of the self-weight, of the permanent loads, and of the usual share of stored ones."""
        permanent = {name: case for name, case in self.model.patterns.items() if case.kind == "permanent"}
        weighed = [case for case in permanent.values() if case.self_weight > 0]
        if not weighed:
            self.leave_out("self-weight-added", matters=False)
            self.add_pattern("self-weight", Pattern("permanent", self_weight=1.0), self.where)
        elif len(weighed) > 1:
            self.leave_out("self-weight-repeated")
        if not any(case.on_joints or case.on_lines or case.on_areas for case in permanent.values()):
            self.leave_out("no-permanent-loads")
        factors = {}
        for name, case in self.model.patterns.items():
            if MASS_SHARES.get(case.kind):
                factors[name] = MASS_SHARES[case.kind]
        self.model.mass_source = MassSource(has_elements=False, patterns=factors)
        self.leave_out("no-mass-source", matters=False)
        self.leave_out("no-diaphragms", matters=False)

    def _register(self, name: str, taken: Collection[str], most: int, where: Where) -> str:
        _check_room(taken, most, where)
        name = _free_name(name, taken)
        self.imported.places.setdefault(name, where)
        return name


def _check_room(objects: Sized, most: int, where: Where) -> None:
    if len(objects) >= most:
        raise InputError("too-many-objects", replace(where, column=None), limit=most)


def _free_name(name: str, taken: Collection[str]) -> str:
    while name in taken:
        name = f"{name}~{len(taken) + 1}"
    return name


def _place(xyz_m: Array) -> tuple[int, ...]:
    return tuple(round(value_m / SAME_POINT_M) for value_m in xyz_m.tolist())


def as_six(values: Array) -> Six:
    """Return a value for each freedom, as the model holds them."""
    return (*as_vector(values[:3]), *as_vector(values[3:]))


def usual_z(x: Array) -> Array:
    """Return the local z of a line whose file gives none: up, or along the global x if the line is upright."""
    z = square_to(np.array([0.0, 0.0, 1.0]), x)
    if z is None:
        return np.array([1.0, 0.0, 0.0])
    return z


def line_kind(x: Array) -> LineKind:
    """Return what a line is, from its direction."""
    if math.hypot(x[0], x[1]) < _SIN_10:
        return LineKind.COLUMN
    if abs(x[2]) < _SIN_10:
        return LineKind.BEAM
    return LineKind.BRACE


def area_kind(normal: Array) -> AreaKind:
    """Return what an area is, from its normal."""
    if abs(normal[2]) < _SIN_10:
        return AreaKind.WALL
    return AreaKind.SLAB


def stable_releases(freedoms: Collection[int]) -> tuple[int, ...]:
    """Return a line's releases. One that twists freely at both ends is held at one, which changes no force."""
    if 3 in freedoms:
        freedoms = set(freedoms) - {9}
    return tuple(sorted(set(freedoms)))
