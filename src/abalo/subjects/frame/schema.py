"""The keys of a frame's model. Quantities come out in SI."""

import re
from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from pydantic import Field

from abalo.core import units
from abalo.core.notes import InputError, Where
from abalo.core.quantities import Measure
from abalo.core.text import shorten
from abalo.formats import shapes
from abalo.formats.choices import choose
from abalo.formats.fields import (
    FileKind,
    Flag,
    Read,
    choice,
    field,
    file_of,
    flag,
    pairs,
    quantity,
    several,
    text,
)
from abalo.formats.shapes import like, shape_of
from abalo.formats.toml_files import Context, Section, unknown_key
from abalo.structures.frame.builder import MOST_MEMBERS, MOST_NODES
from abalo.structures.frame.model import CASE_KINDS, FREEDOMS, MEMBER_TYPES

MOST_CASES = 1000
MOST_LOADS = 1_000_000
COORDINATE = Measure(units.LENGTH, (-2e7, 2e7), bare="m")
SIDE = Measure(units.LENGTH, (0.001, 100), (0.005, 9), bare="m")
ALONG = Measure(units.LENGTH, (0, 1e4), bare="m")
PILE_LENGTH = Measure(units.LENGTH, (0.5, 200), bare="m")
SPACING = Measure(units.LENGTH, (0.01, 10), bare="m")
AREA = Measure(units.AREA, (1e-8, 1e9), (1e-6, 30), bare="m2")
INERTIA = Measure(units.INERTIA, (1e-16, 1e9), (1e-13, 1e3), bare="m4")
MODULUS = Measure(units.STRESS, (1e6, 1e20), (1e8, 1e12))
POISSON = Measure(units.NUMBER, (0, 0.5), bare="")
UNIT_WEIGHT = Measure(units.UNIT_WEIGHT, (0, 2.5e5), (0, 9e4))
MODIFIER = Measure(units.FRACTION, (1e-6, 1e6), (1e-3, 10), bare="")
CRACKING = Measure(units.FRACTION, (0.01, 1), bare="")
SHARE = Measure(units.FRACTION, (0, 1), bare="")
LOAD_FACTOR = Measure(units.NUMBER, (0, 10), (0, 2), bare="")
ROLL = Measure(units.ANGLE, (-360, 360), bare="")
SPRING = Measure(units.STIFFNESS, (0, 1e25))
TURNING_SPRING = Measure(units.TURNING_STIFFNESS, (0, 1e25))
SOIL = Measure(units.STRESS, (0, 1e12), (0, 1e10))
MASS = Measure(units.MASS, (0, 1e10))
ROTARY = Measure(units.ROTARY_INERTIA, (0, 1e15))
FORCE = Measure(units.FORCE, (-1e12, 1e12))
MOMENT = Measure(units.MOMENT, (-1e14, 1e14))
LINE_LOAD = Measure(units.LINE_LOAD, (-1e9, 1e9))
_COMPONENT = Measure(units.NUMBER, (-1e9, 1e9), bare="")

TYPE_NAMES = {
    "viga": "beam",
    "pilar": "beam",
    "column": "beam",
    "truss": "brace",
    "diagonal": "brace",
    "treliça": "brace",
    "contraventamento": "brace",
    "parede": "wall",
    "rígida": "rigid",
    "rígido": "rigid",
}
BEHAVIOURS = ("shell", "membrane", "plate")
BEHAVIOUR_NAMES = {"casca": "shell", "membrana": "membrane", "placa": "plate"}
KIND_NAMES = {
    "permanente": "permanent",
    "dead": "permanent",
    "acidental": "live",
    "variável": "live",
    "sobrecarga": "live",
    "depósito": "storage",
    "parking": "storage",
    "líquido": "liquid",
    "water": "liquid",
    "água": "liquid",
    "outra": "other",
    "outro": "other",
}
_HELD = {"fixed": FREEDOMS, "pinned": FREEDOMS[:3], "free": ()}
_RELEASED = {"pinned": FREEDOMS[4:], "fixed": ()}
_WORDS = dict.fromkeys(("engaste", "engastado", "engastada", "encastrado", "encastramento"), "fixed")
_WORDS |= dict.fromkeys(("articulado", "articulada", "rótula", "hinge", "hinged", "pin"), "pinned")
_WORDS |= {"livre": "free", "ux": "x", "uy": "y", "uz": "z", "mx": "rx", "my": "ry", "mz": "rz"}
Vector = tuple[float, ...]


def amount(measure: Measure) -> Read:
    """Return the reader of one quantity, in SI.

    A zero needs no unit. Bare numbers take a short cut, since a model may have a million.
    """
    read_in_full = quantity(measure)
    low, high = measure.usual or measure.limits
    unit_sizes: dict[str | None, float | None] = {None: None}

    @like(shapes.Quantity(measure))
    def read(raw: Any, context: Context, key: str) -> Any:
        if type(raw) in (int, float) and abs(raw) < 1e30:
            unit = context.units.get(measure.dimension.name, measure.bare)
            if unit is not None and unit not in unit_sizes:
                unit_sizes[unit] = measure.dimension.factor(unit)
            size = unit_sizes[unit]
            value = raw * (size or 1.0)
            if (size or raw == 0) and low <= value <= high:
                return value
        return read_in_full(raw, context, key)

    return read


def name(raw: Any, *_: Any) -> str:
    """Return the name of a node, member or section as text. A whole number has no decimals."""
    if type(raw) is int or (type(raw) is float and raw.is_integer()):
        return str(int(raw))
    written = text(raw)
    if not written or raw is None:
        raise InputError("not-a-name")
    return written


def _vector_shape(by_freedom: Mapping[str, shapes.Shape]) -> shapes.Either:
    """Return the two ways to write a vector. A list is the usual one for three values, and a table for six."""
    as_list = shapes.Row(by_freedom)
    as_table = shapes.Table({name: shapes.Key(shape) for name, shape in by_freedom.items()}, ["label.item"])
    if len(by_freedom) == 3:
        return shapes.Either([as_list, as_table])
    return shapes.Either([as_table, as_list])


def vector(*measures: Measure) -> Read:
    """Return the reader of three values of each measure, in SI.

    They are given as a list, or by freedom: ``{ z = "-5 kN" }``. Those left out are zero.
    """
    readers = [amount(measure) for measure in measures for _ in range(3)]
    freedoms = FREEDOMS[: len(readers)]

    @like(_vector_shape(dict(zip(freedoms, map(shape_of, readers), strict=True))))
    def read(raw: Any, context: Context, key: str) -> Vector:
        if isinstance(raw, dict):
            for given in raw:
                if given not in freedoms:
                    raise unknown_key(given, freedoms, Where(key=shorten(given)))
            raw = [raw.get(freedom, 0) for freedom in freedoms]
        if not isinstance(raw, list) or len(raw) not in (3, len(readers)):
            raise InputError("not-a-vector", names=freedoms)
        values = [reader(item, context, key) for reader, item in zip(readers, raw, strict=False)]
        left_out = [0.0] * (len(readers) - len(raw))
        return tuple(values + left_out)

    return read


_read_mass_vector = vector(MASS, ROTARY)
_MASSES = dict.fromkeys(FREEDOMS[:3], shapes.Quantity(MASS)) | dict.fromkeys(
    FREEDOMS[3:], shapes.Quantity(ROTARY)
)
_SOME_FREEDOMS = shapes.Several(shapes.Choice(FREEDOMS, "label.item"), len(FREEDOMS))


@like(shapes.Either([shapes.Quantity(MASS), *_vector_shape(_MASSES).ways]))
def _mass(raw: Any, context: Context, key: str) -> Any:
    """Return a node's six masses. A single value holds along x, y and z."""
    if not isinstance(raw, list | dict):
        raw = [raw] * 3
    return _read_mass_vector(raw, context, key)


def _freedoms(raw: Any, sets: Mapping[str, Sequence[str]]) -> tuple[bool, ...]:
    """Return a flag for each freedom, from six flags, the freedoms' names, or a word for one of the `sets`."""
    items = raw if isinstance(raw, list) else re.findall(r"[^\s,;+]+", str(raw))
    if len(items) == 1 and re.fullmatch("[01]{6}", str(items[0])):
        items = list(str(items[0]))
    if len(items) == 6 and all(item in (0, 1, "0", "1") for item in items):
        return tuple(item in (1, "1") for item in items)
    known = [*sets, *FREEDOMS]
    aliases = {word: meant for word, meant in _WORDS.items() if meant in known}
    named: set[str] = set()
    for item in items:
        word = choose(item, known, None, aliases)
        named.update(sets.get(word, (word,)))
    return tuple(freedom in named for freedom in FREEDOMS)


@like(shapes.Either([shapes.Choice(list(_HELD), "choice.restraint"), _SOME_FREEDOMS]))
def held(raw: Any, *_: Any) -> tuple[bool, ...]:
    """Return whether a support holds each of the six freedoms."""
    return _freedoms(raw, _HELD)


@like(shapes.Either([shapes.Choice(list(_RELEASED), "choice.restraint"), _SOME_FREEDOMS]))
def released(raw: Any, *_: Any) -> tuple[bool, ...]:
    """Return whether each of the six freedoms of a member's end is released."""
    return _freedoms(raw, _RELEASED)


_soil_by_depth = pairs(amount(ALONG), amount(SOIL), ("depth", "modulus"))


@like(shapes.Either([shapes.Quantity(SOIL), shape_of(_soil_by_depth)]))
def _soil(raw: Any, context: Context, key: str) -> Any:
    """Return pairs of a depth in m and the soil's modulus in Pa. A single modulus holds at every depth."""
    if isinstance(raw, list):
        return _soil_by_depth(raw, context, key)
    return ((0.0, amount(SOIL)(raw, context, key)),)


_along = amount(ALONG)


@like(shapes.Row({"at-i": shape_of(_along), "at-j": shape_of(_along)}))
def _rigid_ends(raw: Any, context: Context, key: str) -> Vector:
    """Return the rigid lengths at a member's nodes i and j, in m."""
    if not isinstance(raw, list) or len(raw) != 2:
        raise InputError("not-rigid-ends")
    return tuple(_along(length, context, key) for length in raw)


_cases_with_factors = pairs(name, amount(LOAD_FACTOR), ("case", "load-factor"))


@like(shapes.Either([shapes.SWITCH, shape_of(_cases_with_factors)]))
def _p_delta(raw: Any, context: Context, key: str) -> Any:
    """Return whether the masses' weight gives P-delta, or else the pairs of a case and its factor that do."""
    if isinstance(raw, list | dict):
        return _cases_with_factors(raw, context, key)
    return flag(raw)


Name = Annotated[str, field(name)]
Names = Annotated[tuple[str, ...], field(several(name, max(MOST_NODES, MOST_MEMBERS)))]
Side = Annotated[float | None, field(amount(SIDE))]
Area = Annotated[float | None, field(amount(AREA))]
Inertia = Annotated[float | None, field(amount(INERTIA))]
Modulus = Annotated[float | None, field(amount(MODULUS))]
Modifier = Annotated[float, field(amount(MODIFIER))]
Springs = Annotated[Vector | None, field(vector(SPRING, TURNING_SPRING))]
LineLoad = Annotated[Vector | None, field(vector(LINE_LOAD))]
Releases = Annotated[tuple[bool, ...], field(released)]


class Material(Section):
    """An elastic material: `E` and either `G` or `poisson`. Moduli are in Pa, and `unit_weight` in N/m³."""

    E: Modulus = None
    G: Modulus = None
    poisson: Annotated[float | None, field(amount(POISSON))] = None
    unit_weight: Annotated[float | None, field(amount(UNIT_WEIGHT))] = None


class Modifiers(Section):
    """Factors on a section's stiffness, by the property that each multiplies."""

    A: Modifier = 1.0
    J: Modifier = 1.0
    Iy: Modifier = 1.0
    Iz: Modifier = 1.0
    Asy: Modifier = 1.0
    Asz: Modifier = 1.0


class CrossSection(Material):
    """A section, by its sides or diameter in m, or by its areas in m² and moments of inertia in m⁴.

    `cracking` multiplies every rigidity but the axial one.
    """

    width: Side = None
    depth: Side = None
    diameter: Side = None
    A: Area = None
    Iy: Inertia = None
    Iz: Inertia = None
    J: Inertia = None
    Asy: Area = None
    Asz: Area = None
    cracking: Annotated[float, field(amount(CRACKING))] = 1.0
    modifiers: Modifiers | None = None


class Node(Section):
    """A node and its place, in m."""

    id: Name
    xyz: Annotated[Vector, field(vector(COORDINATE))]


class Member(Section):
    """A member from node `i` to node `j`. `vecxz` lies in its local x-z plane, and `roll` is in degrees.

    `rigid_ends` are the lengths at i and at j, in m, that do not bend.
    """

    id: Name
    i: Name
    j: Name
    section: Annotated[str | None, field(name)] = None
    type: Annotated[str, field(choice(MEMBER_TYPES, TYPE_NAMES, words="choice.member"))] = "beam"
    vecxz: Annotated[Vector | None, field(vector(_COMPONENT))] = None
    roll: Annotated[float, field(amount(ROLL))] = 0.0
    release_i: Releases = (False,) * 6
    release_j: Releases = (False,) * 6
    rigid_ends: Annotated[Vector, field(_rigid_ends)] = (0.0, 0.0)
    pier: Annotated[str | None, field(name)] = None


class Wall(Material):
    """A rectangular wall between the four nodes of its `corners`. `thickness` is in m."""

    id: Name
    corners: Names
    thickness: Annotated[float, field(amount(SIDE))]
    cracking: Annotated[float, field(amount(CRACKING))] = 1.0


class ShellFactors(Section):
    """Factors on a shell's stiffness in its plane (f) and in bending (m), along its axes 1 and 2."""

    f11: Modifier = 1.0
    f22: Modifier = 1.0
    f12: Modifier = 1.0
    m11: Modifier = 1.0
    m22: Modifier = 1.0
    m12: Modifier = 1.0


class Shell(Material):
    """One flat element between the three or four nodes of its `corners`. `thickness` is in m.

    `cracking` multiplies all six `factors`. `axis` is the direction of its axis 1.
    """

    id: Name
    corners: Names
    thickness: Annotated[float, field(amount(SIDE))]
    behaviour: Annotated[str, field(choice(BEHAVIOURS, BEHAVIOUR_NAMES, words="choice.shell"))] = "shell"
    cracking: Annotated[float, field(amount(CRACKING))] = 1.0
    factors: ShellFactors | None = None
    axis: Annotated[Vector | None, field(vector(_COMPONENT))] = None
    pier: Annotated[str | None, field(name)] = None


class Support(Section):
    """The freedoms that are held at each node."""

    node: Names
    fixed: Annotated[tuple[bool, ...], field(held)] = (True,) * 6


class Spring(Section):
    """A spring from each node to the ground: three stiffnesses in N/m, and three in N·m/rad."""

    node: Names
    k: Annotated[Vector, field(vector(SPRING, TURNING_SPRING))]


class Pile(Section):
    """A pile under each node: either a spring `k`, or a beam with a `section`, a `length` and a `soil`.

    Lengths are in m, the soil's moduli in Pa, and the stiffness of the `tip` in N/m.
    """

    node: Names
    k: Springs = None
    section: Annotated[str | None, field(name)] = None
    length: Annotated[float | None, field(amount(PILE_LENGTH))] = None
    soil: Annotated[tuple[tuple[float, float], ...] | None, field(_soil)] = None
    tip: Annotated[float | None, field(amount(Measure(units.STIFFNESS, (1, 1e25))))] = None
    spacing: Annotated[float | None, field(amount(SPACING))] = None
    pinned: Flag = False


class Mass(Section):
    """The mass at each node: three values in kg, and three rotary inertias in kg·m²."""

    node: Names
    mass: Annotated[Vector, field(_mass)]


class Diaphragm(Section):
    """A floor that is rigid in its plane: either the listed `nodes`, or those at a `level` in m."""

    master: Annotated[str | None, field(name)] = None
    nodes: Names = ()
    level: Annotated[float | None, field(amount(COORDINATE))] = None


class Load(Section):
    """A load on nodes or members.

    `load` is in N and N·m, and line loads are in N/m. `at` and `between` are in m from the member's node i.
    With `local`, a member's load is in its own axes.
    """

    node: Names = ()
    member: Names = ()
    load: Annotated[Vector | None, field(vector(FORCE, MOMENT))] = None
    at: Annotated[float | None, field(amount(ALONG))] = None
    line_load: LineLoad = None
    line_load_end: LineLoad = None
    between: Annotated[tuple[float, ...] | None, field(several(amount(ALONG), 2))] = None
    local: Flag = False


class Case(Section):
    """A static case. `mass_share` is the fraction of its downward load that counts as mass."""

    kind: Annotated[str, field(choice(CASE_KINDS, KIND_NAMES, words="choice.case"))] = "other"
    mass_share: Annotated[float | None, field(amount(SHARE))] = None
    loads: Annotated[list[Load], Field(max_length=MOST_LOADS)]


class ModelFile(Section):
    """The keys of a model's file that describe the frame. `tables` names the files that list more entries."""

    tables: Annotated[tuple[str, ...], field(several(file_of(FileKind.TABLE), 20))] = ()
    material: Material | None = None
    shear_deformation: Flag = False
    p_delta: Annotated[bool | tuple[tuple[str, float], ...], field(_p_delta)] = False
    sections: dict[str, CrossSection] = {}
    nodes: list[Node] = []
    members: list[Member] = []
    walls: list[Wall] = []
    shells: list[Shell] = []
    supports: list[Support] = []
    springs: list[Spring] = []
    piles: list[Pile] = []
    masses: list[Mass] = []
    diaphragms: list[Diaphragm] = []
    static_cases: dict[str, Case] = {}
