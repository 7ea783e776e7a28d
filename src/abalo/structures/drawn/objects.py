"""A model as an engineer draws it in a design program: joints, lines and areas, before any meshing.

Every program's reader gives one, and `meshing` turns it into a frame. Units are kN, t, m and rad, and z is up.
Joints, sections and load patterns are named by their keys in the model. Local axes are Abalo's: a line's x runs
from `i` to `j`, and Iy resists deflection along its z.
"""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from abalo.structures.frame.sections import Shape

Vector = tuple[float, float, float]
Six = tuple[float, float, float, float, float, float]
"""A value for each freedom: along x, y and z, and about them."""
NO_VECTOR: Vector = (0.0, 0.0, 0.0)
NO_SIX: Six = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


class LineKind(StrEnum):
    """What the file calls a line. One of kind `NULL` has no section, and only carries loads to its ends."""

    COLUMN = "column"
    BEAM = "beam"
    BRACE = "brace"
    NULL = "null"


class AreaKind(StrEnum):
    """What the file calls an area. One of kind `NULL` has no section, and only carries loads to its edges."""

    WALL = "wall"
    SLAB = "slab"
    OPENING = "opening"
    NULL = "null"


class Behaviour(StrEnum):
    """How an area works. A membrane has no stiffness out of its plane, and a plate none in it."""

    SHELL = "shell"
    MEMBRANE = "membrane"
    PLATE = "plate"


@dataclass(frozen=True)
class Material:
    """An isotropic, elastic material. `kind` is ``"concrete"``, ``"steel"`` or None."""

    name: str
    e_kpa: float
    poisson: float
    unit_weight_kn_m3: float
    density_t_m3: float
    kind: str | None = None


class LineFactors(NamedTuple):
    """Factors on a line's properties."""

    area: float = 1.0
    shear_y: float = 1.0
    shear_z: float = 1.0
    j: float = 1.0
    iy: float = 1.0
    iz: float = 1.0
    mass: float = 1.0
    weight: float = 1.0


class AreaFactors(NamedTuple):
    """Factors on an area's stiffness in its plane (f) and in bending (m), along its local axes 1 and 2."""

    f11: float = 1.0
    f22: float = 1.0
    f12: float = 1.0
    m11: float = 1.0
    m22: float = 1.0
    m12: float = 1.0
    mass: float = 1.0
    weight: float = 1.0


@dataclass(frozen=True)
class LineSection:
    """A line's section.

    Attributes:
        shape: Its properties, or None if the file has only its name in a catalogue.
        depth_m: Its extent along the local z, for end offsets and insertion points.
        width_m: Its extent along the local y.
    """

    material: Material
    shape: Shape | None
    depth_m: float = 0.0
    width_m: float = 0.0
    factors: LineFactors = LineFactors()


@dataclass(frozen=True)
class AreaSection:
    """An area's section.

    Attributes:
        thickness_m: For its stiffness in its plane.
        bending_thickness_m: For its stiffness in bending.
        weight_kn_m2: Its own weight, with any ribs or steel deck, before `factors`.
        mass_t_m2: Its own mass, likewise.
        is_one_way: Whether it carries its load to its edges only along its local axis 1.
    """

    material: Material
    behaviour: Behaviour
    thickness_m: float
    bending_thickness_m: float
    weight_kn_m2: float
    mass_t_m2: float
    is_one_way: bool = False
    factors: AreaFactors = AreaFactors()


@dataclass
class Joint:
    """A joint.

    Attributes:
        fixed: The freedoms that a support holds, counted from 0.
        springs: To the ground, in kN/m and kN·m/rad.
        mass: Added to it, in t and t·m².
        diaphragm: The name of its own diaphragm. One name makes a separate body at each level.
        is_disconnected: Whether it stays out of the diaphragm of any area that it is on.
    """

    xyz_m: Vector
    fixed: tuple[int, ...] = ()
    springs: Six = NO_SIX
    mass: Six = NO_SIX
    diaphragm: str | None = None
    is_disconnected: bool = False


@dataclass
class Line:
    """A straight member.

    Attributes:
        vecxz: A direction in its local x-z plane, with any turn of its section already in it.
        releases: Which of its twelve freedoms carry no force, counted from 0.
        factors: Its own, which multiply its section's.
        end_lengths_m: Its length inside the joint at i and at j; None to find them from the sections that meet.
        rigid_share: The share of those lengths that is rigid.
        offsets_m: From each joint to the end of its centroid's axis, in global axes, where that changes its stiffness.
        is_divided: Whether it is joined to the joints that lie on it, and to the lines that cross it.
        joins_crossings: False for a divided line that passes what crosses it, unless a joint is there.
        springs: To the ground along its local x, y and z, in kN/m for each metre.
        mass_t_m: Added to it.
        storey: The storey that the file gives it, if any.
    """

    kind: LineKind
    i: str
    j: str
    section: str | None
    vecxz: Vector
    releases: tuple[int, ...] = ()
    factors: LineFactors = LineFactors()
    end_lengths_m: tuple[float, float] | None = (0.0, 0.0)
    rigid_share: float = 0.0
    offsets_m: tuple[Vector, Vector] = (NO_VECTOR, NO_VECTOR)
    is_divided: bool = True
    joins_crossings: bool = True
    springs: Vector = NO_VECTOR
    mass_t_m: float = 0.0
    pier: str | None = None
    storey: str | None = None


@dataclass
class Area:
    """A flat polygon. An opening takes its place out of every area in its plane.

    Attributes:
        corners: Its joints, in order around it.
        axis: The direction of its local axis 1, in its plane.
        factors: Its own, which multiply its section's.
        diaphragm: The name of the diaphragm that all the joints on it are in.
        springs: To the ground along the global x, y and z, in kN/m for each m².
        mass_t_m2: Added to it.
        mesh_m: The longest side of its elements; None for Abalo's own choice, and infinite for no division.
        is_one_way: Whether it spans only along its local axis 1, whatever its section.
        storey: The storey that the file gives it, if any.
    """

    kind: AreaKind
    corners: tuple[str, ...]
    section: str | None
    axis: Vector
    factors: AreaFactors = AreaFactors()
    diaphragm: str | None = None
    springs: Vector = NO_VECTOR
    mass_t_m2: float = 0.0
    mesh_m: float | None = None
    is_one_way: bool = False
    pier: str | None = None
    spandrel: str | None = None
    storey: str | None = None


class JointLoad(NamedTuple):
    """Forces and moments on a joint, in global axes."""

    joint: str
    load: Six


class LineLoad(NamedTuple):
    """A load in global axes that varies linearly, in kN/m, from `start` to `end`, which run from 0 at i to 1 at j.

    With no `last`, it is the force `first` at `start`, in kN.
    """

    line: str
    first: Vector
    last: Vector | None
    start: float = 0.0
    end: float = 1.0


class AreaLoad(NamedTuple):
    """An even load on an area, in global axes and kN/m². With `to_edges`, even a shell passes it to its edges."""

    area: str
    load: Vector
    to_edges: bool = False


@dataclass
class Pattern:
    """A load pattern. `kind` is one of `CASE_KINDS`, and `self_weight` the factor with which that is in it."""

    kind: str
    self_weight: float = 0.0
    on_joints: list[JointLoad] = field(default_factory=list)
    on_lines: list[LineLoad] = field(default_factory=list)
    on_areas: list[AreaLoad] = field(default_factory=list)


@dataclass
class MassSource:
    """What gives the model its mass.

    Attributes:
        has_elements: Whether the lines' and areas' own mass counts.
        has_added: Whether the mass that is added to joints, lines and areas counts.
        patterns: The factor on each pattern whose downward load, over g, counts.
        is_lateral_only: Whether mass moves only along x and y.
        is_lumped_at_storeys: Whether mass between storeys is moved to them.
    """

    has_elements: bool = True
    has_added: bool = True
    patterns: dict[str, float] = field(default_factory=dict)
    is_lateral_only: bool = False
    is_lumped_at_storeys: bool = False


class Storey(NamedTuple):
    """A storey, with the height of the floor on top of it."""

    name: str
    level_m: float


class Constraint(NamedTuple):
    """Joints that move together in some global `freedoms`: as a rigid body, or else by equal amounts."""

    joints: tuple[str, ...]
    freedoms: tuple[int, ...]
    is_body: bool


@dataclass
class DrawnModel:
    """A whole model.

    Attributes:
        base_m: The level of the base, if the file states one.
        storeys: From the lowest. A file with none leaves them to be found from the joints' levels.
        rigid_diaphragms: The names of the diaphragms that are rigid. Any other ties nothing.
        p_delta: The factor on each pattern whose axial forces soften the structure. None takes the mass's weight,
            and an empty mapping means no P-delta.
        weighs_as_etabs: Whether a beam weighs only its clear length, and the mass of a line and of the loads on it
            is all at its two ends, however it is divided.
    """

    joints: dict[str, Joint] = field(default_factory=dict)
    lines: dict[str, Line] = field(default_factory=dict)
    areas: dict[str, Area] = field(default_factory=dict)
    line_sections: dict[str, LineSection] = field(default_factory=dict)
    area_sections: dict[str, AreaSection] = field(default_factory=dict)
    base_m: float | None = None
    storeys: list[Storey] = field(default_factory=list)
    rigid_diaphragms: set[str] = field(default_factory=set)
    constraints: list[Constraint] = field(default_factory=list)
    patterns: dict[str, Pattern] = field(default_factory=dict)
    mass_source: MassSource = field(default_factory=MassSource)
    p_delta: dict[str, float] | None = field(default_factory=dict)
    weighs_as_etabs: bool = False
