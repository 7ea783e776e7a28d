"""From a model's entries, in SI, to a frame in kN and t."""

import math
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from abalo.core.arrays import Array, Indices, array
from abalo.core.notes import InputError, Notes, Where
from abalo.structures.frame.blocks import Blocks, find_blocks
from abalo.structures.frame.builder import PINNED, TOLERANCE_M, Builder, Loads, Member
from abalo.structures.frame.model import MASS_SHARES, Frame, MemberLoad
from abalo.structures.frame.p_delta import BY_MASS
from abalo.structures.frame.piles import Pile, add_piles
from abalo.structures.frame.sections import Shape, circle, rectangle
from abalo.structures.frame.shell_model import FACTORS, Shell, shells_of
from abalo.structures.frame.walls import Panel, add_walls
from abalo.subjects.frame import schema
from abalo.subjects.frame.doubts import doubt, doubt_kinds, first_alike
from abalo.subjects.frame.entries import Entries
from abalo.subjects.frame.properties import doubt_material, doubt_shape, doubt_thickness

# A shell is a wall up to 25° from the vertical, about as far as a member is a column.
_MOST_WALL_LEAN = math.sin(math.radians(25))
_MOST_RESULTS = 250_000_000
_SHAPES = ("width + depth", "diameter", "A + Iy + Iz + J")


@dataclass(frozen=True)
class Places:
    """Where the user defined each node, member and shell."""

    file: Where
    nodes: dict[str, Where]
    members: dict[str, Where]
    shells: dict[str, Where] = field(default_factory=dict)

    @contextmanager
    def naming(self) -> Iterator[None]:
        """Give a refusal that is raised inside, with no place, that of its member, shell or node."""
        try:
            yield
        except InputError as error:
            if error.where:
                raise
            member_place = self.members.get(error.params.get("member", ""))
            node_place = self.nodes.get(error.params.get("node", ""))
            shell_place = self.shells.get(error.params.get("shell", ""))
            raise error.at(member_place or shell_place or node_place or self.file) from None


def assemble(entries: Entries, model: schema.ModelFile, file: Where, notes: Notes) -> tuple[Frame, Places]:
    """Return the frame that the entries describe, and where the user defined each node and member.

    Args:
        entries: What the model's file and its tables list, in SI.
        model: The file's own keys, which give the default material and say whether shear deforms members.
        file: The model's file, for messages.
        notes: Where doubts are collected.
    """
    if len(entries.cases) > schema.MOST_CASES:
        raise InputError("too-many-values", replace(file, key="static_cases"), limit=schema.MOST_CASES)
    load_count = sum(len(load.node) + len(load.member) for _, load, _ in entries.loads)
    if load_count > schema.MOST_LOADS:
        raise InputError("too-many-values", replace(file, key="loads"), limit=schema.MOST_LOADS)
    alike = first_alike(entries.cases)
    if alike:
        notes.warn("names-alike", file, first=alike[0], second=alike[1])
    places = _places_of(entries, file)

    assembler = _Assembler(model, file, notes)
    builder = assembler.builder
    for name, case in entries.cases.items():
        share = MASS_SHARES.get(case.kind, 0.0) if case.mass_share is None else case.mass_share
        # A liquid moves with its whole weight, and bears on the structure as a permanent load does.
        kind = "permanent" if case.kind == "liquid" else case.kind
        builder.cases[name] = Loads(kind, share)
    _add_each(entries.sections, assembler.section)
    _add_each(entries.nodes, assembler.node)
    _add_each(entries.members, assembler.member)
    _add_each(entries.supports, assembler.support)
    _add_each(entries.springs, assembler.spring)
    _add_each(entries.masses, assembler.mass)
    _add_each(entries.walls, assembler.wall)
    _add_each(entries.shells, assembler.shell)
    with places.naming():
        assembler.weigh_shells()
        add_walls(builder, assembler.panels)
        _add_each(entries.diaphragms, assembler.diaphragm)
        _add_each(entries.piles, assembler.pile)
        _add_each(entries.loads, assembler.load)
        assembler.p_delta()
        check_loadings(len(entries.cases), nodes=len(builder.nodes), members=len(builder.members))
        frame = builder.build()

    doubt(frame, builder, file, notes)
    unstated = [name for name, case in entries.cases.items() if "kind" not in case.model_fields_set]
    doubt_kinds(frame, unstated, file, notes)
    return frame, places


def check_loadings(count: int, nodes: int, members: int) -> None:
    """Refuse a `count` of loadings whose results are too many to keep, on so many `nodes` and `members`.

    Each loading keeps six displacements for a node and twelve forces for a member.
    """
    size = count * (6 * nodes + 12 * members)
    if size > _MOST_RESULTS:
        raise InputError("too-many-loadings", count=size, most=_MOST_RESULTS)


def _places_of(entries: Entries, file: Where) -> Places:
    nodes = {node.id: where for node, where in entries.nodes}
    members = {member.id: where for member, where in entries.members}
    walls = {wall.id: where for wall, where in entries.walls}
    shells = {shell.id: where for shell, where in entries.shells}
    return Places(file, nodes=nodes, members=members | walls, shells=shells)


def _add_each(listed: Iterable[tuple[Any, ...]], add: Callable[..., None]) -> None:
    """Call `add` on each entry. The last item of an entry is its place, which is given to any refusal."""
    for *entry, where in listed:
        try:
            add(*entry)
        except InputError as error:
            raise error.at(where) from None


def _tidy(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).split())


def _kilo(values: Iterable[float]) -> list[float]:
    """Return values in N or kg as kN or t. What is next to nothing is nothing: its square would underflow."""
    return [value / 1e3 if abs(value) > 1e-30 else 0.0 for value in values]


def _scaled_to_one(direction: Sequence[float] | None) -> list[float]:
    """Return a direction whose largest component is 1 in size, or zeros if there is none."""
    towards = direction or (0, 0, 0)
    largest_component = max(map(abs, towards)) or 1
    return [component / largest_component for component in towards]


def _nominal_shape(section: schema.CrossSection) -> Shape:
    """Return the shape that a section's sides, diameter or area give, before any stated property replaces its own."""
    match section.width, section.depth, section.diameter, section.A:
        case float(width), float(depth), None, _:
            return rectangle(width, depth)
        case None, None, float(diameter), _:
            return circle(diameter)
        case None, None, None, float(area):
            # An area alone serves a brace, which does not bend.
            inertia_of_square = area**2 / 12
            return Shape(area, iy=inertia_of_square, iz=inertia_of_square, j=inertia_of_square)
        case _:
            raise InputError("give-one", choices=_SHAPES)


def _with_stated_properties(shape: Shape, section: schema.CrossSection) -> Shape:
    return replace(
        shape,
        area=section.A or shape.area,
        iy=section.Iy or shape.iy,
        iz=section.Iz or shape.iz,
        j=section.J or shape.j,
        shear_y=section.Asy or shape.shear_y,
        shear_z=section.Asz or shape.shear_z,
    )


def _rigidity_factors(section: schema.CrossSection) -> Array:
    """Return the factors on EA, GJ, EIy, EIz, GAy and GAz. Cracking reduces all but the first."""
    modifiers = section.modifiers or schema.Modifiers.model_construct()
    factors = array([modifiers.A, modifiers.J, modifiers.Iy, modifiers.Iz, modifiers.Asy, modifiers.Asz])
    factors[1:] *= section.cracking
    return factors


def _stated_keys(load: schema.Load) -> set[str]:
    return {
        key for key, value in vars(load).items() if value is not None and value is not False and value != ()
    }


class _Material(NamedTuple):
    e_kpa: float
    g_kpa: float
    unit_weight_kn_m3: float


class _Section(NamedTuple):
    """A section as the user `stated` it, and what it gives a member: see `Member` for the `rigidities`."""

    stated: schema.CrossSection
    rigidities: Sequence[float]
    weight_kn_m: float


class _Assembler:
    """Adds a model's entries to a `Builder`, with one method for each kind of entry."""

    def __init__(self, model: schema.ModelFile, file: Where, notes: Notes) -> None:
        self.model = model
        self.file = file
        self.notes = notes
        self.builder = Builder()
        self.panels: list[Panel] = []
        self.shell_weights_kn_m2: list[float] = []
        self.sections: dict[str, _Section] = {}
        # The sections' names, by their form with no capitals.
        self.spellings: dict[str, list[str]] = {}
        # The modulus, unit weight and thickness of the walls seen so far, so that each kind is doubted once.
        self.wall_kinds: set[tuple[float, float, float]] = set()

    def _material(self, stated: schema.Material) -> _Material:
        """Return the material of a section or wall. What it lacks comes from the model's material."""
        default = self.model.material or schema.Material.model_construct()
        e_pa = stated.E or default.E
        if e_pa is None:
            raise InputError("missing-key", name="E")
        shear = stated if stated.G or stated.poisson is not None else default
        if (shear.G is None) == (shear.poisson is None):
            raise InputError("give-one", choices=["G", "poisson"])
        g_pa = shear.G or e_pa / (2 + 2 * (shear.poisson or 0))
        weight_n_m3 = default.unit_weight if stated.unit_weight is None else stated.unit_weight
        return _Material(e_kpa=e_pa / 1e3, g_kpa=g_pa / 1e3, unit_weight_kn_m3=(weight_n_m3 or 0) / 1e3)

    def section(self, name: str, section: schema.CrossSection) -> None:
        """Work out a section's rigidities and weight, and keep them under its name."""
        name = _tidy(name)
        if name in self.sections:
            raise InputError("section-twice", name=name)
        shape = _nominal_shape(section)
        if (
            section.A
            and not 0.8 < section.A / shape.area < 1.25
            and None in (section.Iy, section.Iz, section.J)
        ):
            self.notes.doubt("section-mixed", self.file, name=name, percent=100 * section.A / shape.area)
        if not self.model.shear_deformation:
            shape = replace(shape, shear_y=math.inf, shear_z=math.inf)
        shape = _with_stated_properties(shape, section)

        material = self._material(section)
        doubt_material(name, material.e_kpa, material.unit_weight_kn_m3, self.file, self.notes)
        doubt_shape(name, shape, self.file, self.notes)
        sides_m = [side_m for side_m in (section.width, section.depth, section.diameter) if side_m]
        if sides_m:
            doubt_thickness(name, min(sides_m), material.e_kpa, self.file, self.notes)

        rigidities = _rigidity_factors(section) * shape.rigidities(material.e_kpa, material.g_kpa)
        self.spellings.setdefault(name.casefold(), []).append(name)
        self.sections[name] = _Section(
            stated=section,
            rigidities=rigidities.tolist(),
            weight_kn_m=material.unit_weight_kn_m3 * shape.area,
        )

    def _find_section(self, name: str | None, member: str, *, bends: bool) -> _Section:
        """Return the section that a member names. Capitals may differ, if only one section fits."""
        if name and name not in self.sections:
            alike = self.spellings.get(_tidy(name).casefold(), [])
            name = alike[0] if len(alike) == 1 else _tidy(name)
        if name is None or name not in self.sections:
            choices = list(self.sections)[:12] or ["–"]
            raise InputError("no-such-section", member=member, name=name or "", choices=choices)
        section = self.sections[name]
        if bends and not (section.stated.width or section.stated.diameter):
            needed = ["Iy", "Iz", "J"]
            if self.model.shear_deformation:
                needed += ["Asy", "Asz"]
            lacking = [key for key in needed if getattr(section.stated, key) is None]
            if lacking:
                raise InputError("section-lacks", member=member, name=name, keys=lacking)
        return section

    def node(self, node: schema.Node) -> None:
        """Add a node."""
        self.builder.add_node(node.id, node.xyz)

    def member(self, member: schema.Member) -> None:
        """Add a member. A rigid one takes only its weight from its section, and needs none."""
        rigidities: Sequence[float] = [math.nan] * 6
        weight_kn_m = 0.0
        if member.type != "rigid":
            section = self._find_section(member.section, member.id, bends=member.type != "brace")
            rigidities = section.rigidities
            weight_kn_m = section.weight_kn_m
        elif member.section:
            weight_kn_m = self._find_section(member.section, member.id, bends=False).weight_kn_m

        for end in (member.i, member.j):
            if end not in self.builder.nodes:
                raise InputError("no-such-end", member=member.id, node=end)
        if member.vecxz is not None and not any(member.vecxz):
            raise InputError("axis-along-member", member=member.id)

        releases = [index for index, is_free in enumerate(member.release_i + member.release_j) if is_free]
        if member.type == "brace":
            releases += PINNED
        built = Member(
            i=self.builder.nodes[member.i],
            j=self.builder.nodes[member.j],
            rigidities=rigidities,
            type=member.type,
            weight_kn_m=weight_kn_m,
            vecxz=_scaled_to_one(member.vecxz),
            roll_deg=member.roll,
            releases=releases,
            rigid_ends_m=member.rigid_ends,
            pier=member.pier,
        )
        self.builder.add_member(member.id, built)

    def support(self, support: schema.Support) -> None:
        """Hold the stated freedoms of each node."""
        for name in support.node:
            self.builder.fixed.append((self.builder.node(name), support.fixed))

    def spring(self, spring: schema.Spring) -> None:
        """Put a spring to the ground at each node."""
        for name in spring.node:
            self.builder.springs.append((self.builder.node(name), _kilo(spring.k)))

    def mass(self, mass: schema.Mass) -> None:
        """Put the mass at each node."""
        for name in mass.node:
            self.builder.masses.append((self.builder.node(name), _kilo(mass.mass)))

    def wall(self, wall: schema.Wall) -> None:
        """Keep a wall's panel. The panels are added together, once all are known."""
        if len(set(wall.corners)) != 4:
            raise InputError("wall-not-rectangle", member=wall.id)
        e_kpa, g_kpa, unit_weight_kn_m3 = self._wall_material(wall)
        corners = [self.builder.node(name) for name in wall.corners]
        self.panels.append(
            Panel(wall.id, corners, wall.thickness, e_kpa, g_kpa, wall.cracking, unit_weight_kn_m3)
        )

    def _wall_material(self, wall: schema.Wall | schema.Shell) -> _Material:
        """Return the material of a wall or a shell, and doubt it if it is the first of its kind."""
        material = self._material(wall)
        e_kpa, _, unit_weight_kn_m3 = material
        kind = (e_kpa, unit_weight_kn_m3, wall.thickness)
        if kind not in self.wall_kinds:
            self.wall_kinds.add(kind)
            doubt_material(wall.id, e_kpa, unit_weight_kn_m3, self.file, self.notes)
            doubt_thickness(wall.id, wall.thickness, e_kpa, self.file, self.notes)
        return material

    def shell(self, shell: schema.Shell) -> None:
        """Add a shell, and keep its weight. One that is nearly upright is a wall."""
        material = self._wall_material(shell)
        poisson = round(material.e_kpa / (2 * material.g_kpa) - 1, 12)
        if not 0 <= poisson <= 0.5:
            raise InputError("shell-poisson", shell=shell.id, poisson=poisson)
        corners = [self.builder.node(name) for name in shell.corners]
        if len(corners) not in (3, 4):
            raise InputError("shell-not-convex", shell=shell.id)
        normal = np.cross(
            self.builder.span_m(corners[0], corners[2]), self.builder.span_m(corners[1], corners[-1])
        )
        is_wall = bool(abs(normal[2]) <= _MOST_WALL_LEAN * np.linalg.norm(normal))
        if shell.pier and not is_wall:
            raise InputError("pier-not-upright", shell=shell.id)

        factors = shell.factors or schema.ShellFactors.model_construct()
        built = Shell(
            corners=corners,
            e_kpa=material.e_kpa,
            poisson=poisson,
            thickness_m=0.0 if shell.behaviour == "plate" else shell.thickness,
            bending_thickness_m=0.0 if shell.behaviour == "membrane" else shell.thickness,
            factors=[shell.cracking * getattr(factors, name) for name in FACTORS],
            axis=_scaled_to_one(shell.axis),
            is_wall=is_wall,
            pier=shell.pier,
        )
        self.builder.add_shell(shell.id, built)
        self.shell_weights_kn_m2.append(material.unit_weight_kn_m3 * shell.thickness)

    def weigh_shells(self) -> None:
        """Put the shells' own weight on their corners."""
        if not any(self.shell_weights_kn_m2):
            return
        xyz_m = array(self.builder.xyz_m)
        shells = shells_of(self.builder.shells, xyz_m)
        at_corners_kn = array(self.shell_weights_kn_m2)[:, None] * shells.corner_areas_m2(xyz_m)
        weights_kn = np.bincount(shells.corners.ravel(), at_corners_kn.ravel())
        for node in np.flatnonzero(weights_kn).tolist():
            self.builder.self_weights.append((node, (0, 0, -weights_kn[node], 0, 0, 0)))

    @cached_property
    def _geometry(self) -> tuple[Array, Indices]:
        """Return the nodes' places and the ends of the members and of the shells' sides, before the piles."""
        links = [(member.i, member.j) for member in self.builder.members]
        for shell in self.builder.shells.values():
            links += pairwise([*shell.corners, shell.corners[0]])
        ends = np.array(links, np.intp)
        return array(self.builder.xyz_m).reshape(-1, 3), ends.reshape(-1, 2)

    def diaphragm(self, diaphragm: schema.Diaphragm) -> None:
        """Tie the nodes that are listed, or those of each block of a level."""
        builder = self.builder
        if bool(diaphragm.nodes) == (diaphragm.level is not None):
            raise InputError("give-one", choices=["nodes", "level"])
        master = None if diaphragm.master is None else builder.node(diaphragm.master)
        if diaphragm.level is None:
            blocks = [[builder.node(name) for name in diaphragm.nodes]]
        else:
            blocks = self._blocks_at(diaphragm.level, master)
        for nodes in blocks:
            if master is not None and (len(blocks) == 1 or master in nodes):
                builder.add_diaphragm(master, nodes)
            else:
                builder.add_diaphragm(nodes[0], nodes)

    def _blocks_at(self, level_m: float, master: int | None) -> list[list[int]]:
        """Return the nodes of each block of a level, and say if there are several, or may be."""
        xyz_m, ends = self._geometry
        nodes = np.flatnonzero(np.abs(xyz_m[:, 2] - level_m) < 5 * TOLERANCE_M)
        if not nodes.size:
            raise InputError("empty-level", level_m=level_m)
        blocks = find_blocks(xyz_m, ends, nodes)
        if len(blocks.nodes) > 1 and master is not None and (master not in ends or master not in nodes):
            # A master with no members stands for the whole level, and may carry the mass of every block.
            blocks = Blocks([nodes], in_doubt=(blocks.nodes[0][0], blocks.nodes[1][0]))
        if blocks.in_doubt:
            names = list(self.builder.nodes)
            first, second = blocks.in_doubt
            self.notes.doubt(
                "blocks-in-doubt", self.file, level_m=level_m, first=names[first], second=names[second]
            )
        if len(blocks.nodes) > 1:
            self.notes.info("separate-blocks", self.file, level_m=level_m, count=len(blocks.nodes))
        return [block.tolist() for block in blocks.nodes]

    def pile(self, pile: schema.Pile) -> None:
        """Put a pile under each node: either one spring, or a beam in the soil."""
        for name, count in Counter(pile.node).items():
            if count > 1 or name in self.builder.piles:
                raise InputError("pile-twice", node=name)
        describes_beam = pile.section or pile.length or pile.soil or pile.tip or pile.spacing or pile.pinned
        if pile.k and not describes_beam:
            self.spring(schema.Spring.model_construct(node=pile.node, k=pile.k))
            for name in pile.node:
                self.builder.piles[name] = [self.builder.node(name)]
            return

        if pile.k or not (pile.section and pile.length and pile.soil):
            raise InputError("give-one", choices=["k", "section + length + soil"])
        depths_m = [depth_m for depth_m, _ in pile.soil]
        if any(upper_m > lower_m for upper_m, lower_m in pairwise(depths_m)):
            raise InputError("not-rising")
        first_node = pile.node[0] if pile.node else ""
        rigidities = self._find_section(pile.section, first_node, bends=True).rigidities
        soil_kpa = [(depth_m, modulus_pa / 1e3) for depth_m, modulus_pa in pile.soil]
        tip_kn_m = None if pile.tip is None else pile.tip / 1e3
        beam = Pile(rigidities, pile.length, soil_kpa, tip_kn_m, pile.spacing, pile.pinned)
        if (pile.spacing or 0) > 2 * beam.usual_spacing_m:
            self.notes.doubt("pile-spacing", self.file, node=first_node, spacing_m=beam.usual_spacing_m)
        add_piles(self.builder, pile.node, beam)

    def load(self, case: str, load: schema.Load) -> None:
        """Add a load to a case: one on nodes, a force at a point of members, or a line load along them."""
        loads = self.builder.cases[case]
        keys = _stated_keys(load)
        if keys == {"node", "load"} and load.load:
            for name in load.node:
                loads.on_nodes.append((self.builder.node(name), _kilo(load.load)))
            return

        has_moment = load.load is not None and any(load.load[3:])
        is_point = keys - {"local"} == {"member", "load", "at"} and not has_moment
        is_line = keys - {"local", "line_load_end", "between"} == {"member", "line_load"}
        if not (is_point or is_line):
            raise InputError("not-a-load")
        first = _kilo((load.load or load.line_load or ())[:3])
        if is_point:
            last = None
        elif load.line_load_end:
            last = _kilo(load.line_load_end)
        else:
            last = first
        for name in load.member:
            index = self.builder.member(name)
            start, end = self._loaded_stretch(load, name, self.builder.members[index])
            loads.on_members.append(MemberLoad(index, first, last, start, end, load.local))

    def p_delta(self) -> None:
        """Set the load for P-delta: the weight of the masses, or some cases times their factors."""
        stated = self.model.p_delta
        if stated is True:
            self.builder.p_delta = BY_MASS
        elif stated:
            factors: dict[str, float] = {}
            for case, factor in stated:
                factors[case] = factors.get(case, 0.0) + factor
            self.builder.p_delta = factors

    def _loaded_stretch(self, load: schema.Load, name: str, member: Member) -> tuple[float, float]:
        """Return where a load starts and ends on a member, as shares of its length."""
        length_m = math.hypot(*self.builder.span_m(member.i, member.j))
        ends_m = load.between or (0, length_m)
        if load.at is not None:
            ends_m = (load.at, load.at)
        if len(ends_m) != 2 or not ends_m[0] <= ends_m[1] <= length_m + 10 * TOLERANCE_M:
            raise InputError("load-off-member", member=name, length_m=length_m)
        start = min(ends_m[0] / (length_m or 1), 1)
        end = min(ends_m[1] / (length_m or 1), 1)
        return start, end
