"""A building's frame on a rectangular grid. Axes are lettered along x and numbered along y: B3 is a crossing."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np

from abalo.core.arrays import Array, array
from abalo.core.units import G
from abalo.structures.frame.builder import Builder, Loads, Member
from abalo.structures.frame.model import Frame, MemberLoad, Z
from abalo.structures.frame.sections import Shape, circle, rectangle
from abalo.structures.frame.shell_model import FACTORS, Shell
from abalo.structures.takeoff import Section

Point = tuple[int, int]
"""A crossing, by the index of its axis along x and of that along y."""
Bay = tuple[Point, Point]
"""Two neighbouring crossings, the lesser first."""
Sides = tuple[float, float]
"""Two lengths, in m."""

# NBR 6118's ratio for concrete.
_POISSON = 0.2
# A wall's panel has so many shells along it and up it, which gives its drift within 2 %.
_SHELLS_ALONG = 4
_SHELLS_UP = 3
SHELLS_OF_A_PANEL = _SHELLS_ALONG * _SHELLS_UP


@dataclass(frozen=True)
class Storey:
    """A storey's members, with the floor over it.

    Attributes:
        height_m: From the floor under it.
        plan: The part of the grid that it covers.
        columns: The section at each crossing that has a column.
        beams: The width and the depth in each bay that has a beam, in m.
        walls: The thickness in each bay that has a wall, in m. A wall replaces the beam over it.
        weight_kn: The floor's seismic weight.
        loads_kn: The whole floor's load of each kind, members included.
    """

    height_m: float
    plan: "Grid"
    columns: Mapping[Point, Section]
    beams: Mapping[Bay, Sides]
    walls: Mapping[Bay, float]
    weight_kn: float = 0.0
    loads_kn: Mapping[str, float] | None = None


@dataclass(frozen=True)
class Concrete:
    """The material of a grid's members and walls.

    A factor for cracking multiplies all but a member's axial stiffness. A wall bends in its plane by stretching
    its shells, so the columns' factor multiplies all of a wall's stiffness.
    """

    e_kpa: float
    unit_weight_kn_m3: float
    beam_cracking: float
    column_cracking: float
    deforms_in_shear: bool

    @property
    def g_kpa(self) -> float:
        """The shear modulus."""
        return self.e_kpa / (2 + 2 * _POISSON)

    def member(self, i: int, j: int, shape: Shape, cracking: float) -> Member:
        """Return a member of this concrete from node `i` to node `j`, with this factor for cracking."""
        if not self.deforms_in_shear:
            shape = replace(shape, shear_y=math.inf, shear_z=math.inf)
        return Member(i, j, shape.rigidities(self.e_kpa, self.g_kpa, cracking))

    def wall_shell(self, corners: Sequence[int], thickness_m: float, pier: str) -> Shell:
        """Return a shell of a wall of this concrete."""
        return Shell(
            corners=corners,
            e_kpa=self.e_kpa,
            poisson=_POISSON,
            thickness_m=thickness_m,
            bending_thickness_m=thickness_m,
            factors=(self.column_cracking,) * len(FACTORS),
            is_wall=True,
            pier=pier,
        )


def letters(index: int) -> str:
    """Return the name of an axis along x, counted from 0.

    >>> letters(0), letters(25), letters(26)
    ('A', 'Z', 'AA')
    """
    last = chr(ord("A") + index % 26)
    if index < 26:
        return last
    return letters(index // 26 - 1) + last


def label(point: Point) -> str:
    """Return the name of a crossing.

    >>> label((1, 2))
    'B3'
    """
    return f"{letters(point[0])}{point[1] + 1}"


@dataclass(frozen=True, eq=False)
class Grid:
    """A rectangle of a grid's axes.

    Attributes:
        x_m: (axes along x,), the coordinates of all the grid's axes, from 0.
        y_m: (axes along y,), the same along y.
        first: The rectangle's crossing of least x and y.
        last: That of greatest x and y.
    """

    x_m: Array
    y_m: Array
    first: Point
    last: Point

    @classmethod
    def of_bays(cls, along_x_m: Sequence[float], along_y_m: Sequence[float]) -> "Grid":
        """Return the whole grid whose bays have these lengths."""
        return cls(
            x_m=np.cumsum([0.0, *along_x_m]),
            y_m=np.cumsum([0.0, *along_y_m]),
            first=(0, 0),
            last=(len(along_x_m), len(along_y_m)),
        )

    @property
    def sides_m(self) -> Array:
        """The rectangle's sides along x and y, (2,)."""
        return array(self.at(self.last)) - self.at(self.first)

    @property
    def points(self) -> list[Point]:
        """Its crossings."""
        along_x = range(self.first[0], self.last[0] + 1)
        along_y = range(self.first[1], self.last[1] + 1)
        return list(product(along_x, along_y))

    @property
    def bays(self) -> list[Bay]:
        """Its bays, along both x and y."""
        bays = []
        for i, j in self.points:
            if i < self.last[0]:
                bays.append(((i, j), (i + 1, j)))
            if j < self.last[1]:
                bays.append(((i, j), (i, j + 1)))
        return bays

    @property
    def panels(self) -> Iterator[tuple[Sides, tuple[Bay, Bay, Bay, Bay]]]:
        """Each slab's sides along x and y, then its two bays along x and its two along y."""
        for i, j in product(range(self.first[0], self.last[0]), range(self.first[1], self.last[1])):
            along_x_m = float(self.x_m[i + 1] - self.x_m[i])
            along_y_m = float(self.y_m[j + 1] - self.y_m[j])
            near = ((i, j), (i + 1, j))
            far = ((i, j + 1), (i + 1, j + 1))
            left = ((i, j), (i, j + 1))
            right = ((i + 1, j), (i + 1, j + 1))
            yield (along_x_m, along_y_m), (near, far, left, right)

    def at(self, point: Point) -> tuple[float, float]:
        """Return the x and the y of a crossing, in m."""
        return float(self.x_m[point[0]]), float(self.y_m[point[1]])

    def length_m(self, bay: Bay) -> float:
        """Return the length of a bay."""
        return math.dist(self.at(bay[0]), self.at(bay[1]))

    def volumes_m3(self, storey: Storey) -> dict[Bay, float]:
        """Return the volume of each of a storey's members, by its ends in plan. A column's are one crossing."""
        volumes_m3 = {}
        for point, section in storey.columns.items():
            volumes_m3[point, point] = _column_shape(section).area * storey.height_m
        for bay, (width_m, depth_m) in storey.beams.items():
            volumes_m3[bay] = width_m * depth_m * self.length_m(bay)
        for bay, thickness_m in storey.walls.items():
            volumes_m3[bay] = thickness_m * storey.height_m * self.length_m(bay)
        return volumes_m3


def build_grid(grid: Grid, storeys: Sequence[Storey], concrete: Concrete, mass_offset_m: Sides) -> Frame:
    """Return the frame of these storeys, from the lowest, on a fixed base and with a diaphragm at each floor.

    Node B3.2 is at crossing B3 of floor 2, column B3.2 is under it, and beam B3-C3.2 spans from it.
    Beside a wall a column is in pieces: B3.2 is the lowest, and B3.2/2 the next. A wall in that bay is pier B3-C3.
    `mass_offset_m` moves every floor's centre of mass along x and y.
    """
    builder = Builder()
    levels_m = np.cumsum([0.0, *(storey.height_m for storey in storeys)]).tolist()
    framing = _Framing(builder, grid, concrete, levels_m)
    for floor, storey in enumerate(storeys, 1):
        framing.add_storey(storey, floor)

    z_m = array(builder.xyz_m)[:, Z]
    for floor, storey in enumerate(storeys, 1):
        members_kn = _member_weights_kn(grid, storey, concrete)
        centre_m, inertia_t_m2 = _centre_and_inertia(storey, members_kn)
        x_m, y_m = (centre_m + mass_offset_m).tolist()
        master = builder.add_node(f"CM.{floor}", (x_m, y_m, levels_m[floor]))
        builder.add_diaphragm(master, np.flatnonzero(z_m == levels_m[floor]).tolist())
        mass_t = storey.weight_kn / G
        builder.masses.append((master, (mass_t, mass_t, 0, 0, 0, inertia_t_m2)))
        _add_loads(builder, storey, floor, members_kn)
    return builder.build()


def _point_name(point: Point, floor: int) -> str:
    """Return the name of a node, and of the column under it."""
    return f"{label(point)}.{floor}"


def _bay_label(bay: Bay) -> str:
    """Return the name of a bay, and of the pier that its walls make."""
    return f"{label(bay[0])}-{label(bay[1])}"


def _bay_name(bay: Bay, floor: int) -> str:
    """Return the name of a beam, or of one storey of a wall."""
    return f"{_bay_label(bay)}.{floor}"


def _wall_edge_name(bay: Bay, floor: int, place: int) -> str:
    """Return the name of a node on the line where a wall meets a floor, by its place from 0 to `_SHELLS_ALONG`."""
    if place == 0:
        return _point_name(bay[0], floor)
    if place == _SHELLS_ALONG:
        return _point_name(bay[1], floor)
    return f"{_bay_name(bay, floor)}/{place}"


def _column_shape(column: Section) -> Shape:
    """Return a column's section. Its local z, and so its depth, lies along the global x."""
    if column.round:
        return circle(column.x_m)
    return rectangle(width_m=column.y_m, depth_m=column.x_m)


@dataclass(frozen=True)
class _Framing:
    """Adds the columns, beams and walls, with the nodes and supports that they need."""

    builder: Builder
    grid: Grid
    concrete: Concrete
    levels_m: Sequence[float]

    def add_storey(self, storey: Storey, floor: int) -> None:
        """Add the storey under a floor, and that floor's beams."""
        concrete = self.concrete
        wall_ends = {point for bay in storey.walls for point in bay}
        column_nodes = {}
        for point, section in storey.columns.items():
            column_nodes[point] = self._add_column(point, floor, section, is_beside_wall=point in wall_ends)
        for bay, (width_m, depth_m) in storey.beams.items():
            start = self._crossing(bay[0], floor)
            end = self._crossing(bay[1], floor)
            beam = concrete.member(start, end, rectangle(width_m, depth_m), concrete.beam_cracking)
            self.builder.add_member(_bay_name(bay, floor), beam)
        for bay, thickness_m in storey.walls.items():
            self._add_wall(bay, floor, thickness_m, first=column_nodes[bay[0]], last=column_nodes[bay[1]])

    def _crossing(self, point: Point, floor: int) -> int:
        """Return the node at a crossing of a floor, adding it if it is new."""
        builder = self.builder
        name = _point_name(point, floor)
        if name not in builder.nodes:
            index = builder.add_node(name, (*self.grid.at(point), self.levels_m[floor]))
            if floor == 0:
                builder.fixed.append((index, (1, 1, 1, 1, 1, 1)))
        return builder.node(name)

    def _add_between(self, name: str, start: int, end: int, share: float) -> int:
        """Add a node at a share of the way from one node to another, and return its index."""
        xyz_m = self.builder.xyz_m[start] + share * self.builder.span_m(start, end)
        return self.builder.add_node(name, xyz_m.tolist())

    def _add_column(self, point: Point, floor: int, section: Section, *, is_beside_wall: bool) -> list[int]:
        """Add a column, in as many pieces as the wall beside it has rows, and return its nodes from the foot."""
        name = _point_name(point, floor)
        foot = self._crossing(point, floor - 1)
        top = self._crossing(point, floor)
        nodes = [foot]
        names = [name]
        if is_beside_wall:
            for row in range(1, _SHELLS_UP):
                nodes.append(self._add_between(f"{name}/{row}", foot, top, row / _SHELLS_UP))
                names.append(f"{name}/{row + 1}")
        nodes.append(top)
        shape = _column_shape(section)
        for piece_name, (i, j) in zip(names, pairwise(nodes), strict=True):
            self.builder.add_member(
                piece_name, self.concrete.member(i, j, shape, self.concrete.column_cracking)
            )
        return nodes

    def _wall_edge(self, bay: Bay, floor: int) -> list[int]:
        """Return the nodes on the line where a wall meets a floor, adding those that are new."""
        builder = self.builder
        first = self._crossing(bay[0], floor)
        last = self._crossing(bay[1], floor)
        nodes = []
        for place in range(_SHELLS_ALONG + 1):
            name = _wall_edge_name(bay, floor, place)
            if name not in builder.nodes:
                share = place / _SHELLS_ALONG
                node = self._add_between(name, first, last, share)
                if floor == 0:
                    # The wall's foot is held through its two crossings, which so have all its reactions.
                    builder.add_tie(node, (first, last), (1 - share, share), range(6))
            nodes.append(builder.node(name))
        return nodes

    def _add_wall(
        self, bay: Bay, floor: int, thickness_m: float, *, first: list[int], last: list[int]
    ) -> None:
        """Add one storey of a wall, between the nodes of its `first` and its `last` column."""
        name = _bay_name(bay, floor)
        rows = [self._wall_edge(bay, floor - 1)]
        for row in range(1, _SHELLS_UP):
            nodes = [first[row]]
            for place in range(1, _SHELLS_ALONG):
                nodes.append(
                    self._add_between(f"{name}/{place}/{row}", first[row], last[row], place / _SHELLS_ALONG)
                )
            rows.append([*nodes, last[row]])
        rows.append(self._wall_edge(bay, floor))

        for row, (lower, upper) in enumerate(pairwise(rows), 1):
            for place in range(1, _SHELLS_ALONG + 1):
                corners = (lower[place - 1], lower[place], upper[place], upper[place - 1])
                shell = self.concrete.wall_shell(corners, thickness_m, pier=_bay_label(bay))
                self.builder.add_shell(f"{name}/{place}/{row}", shell)


def _member_weights_kn(grid: Grid, storey: Storey, concrete: Concrete) -> dict[Bay, float]:
    """Return the weight of each of a storey's members, by its ends in plan.

    A stated permanent load may be less than the members' own weight. They are then scaled down to it.
    """
    weights_kn = {}
    for ends, volume_m3 in grid.volumes_m3(storey).items():
        weights_kn[ends] = concrete.unit_weight_kn_m3 * volume_m3
    permanent_kn = (storey.loads_kn or {}).get("permanent", 0)
    share = min(permanent_kn / sum(weights_kn.values()), 1)
    return {ends: share * weight_kn for ends, weight_kn in weights_kn.items()}


def _centre_and_inertia(storey: Storey, members_kn: Mapping[Bay, float]) -> tuple[Array, float]:
    """Return a floor's centre of mass, in m, and its rotary inertia about that, in t·m².

    The members are where they are, and the rest of the weight is even over the plan.
    """
    plan = storey.plan
    # Each mass fills the rectangle between two crossings: a point, a line, or the whole plan.
    rectangles = [*members_kn, (plan.first, plan.last)]
    corners_m = array([(plan.at(first), plan.at(last)) for first, last in rectangles])
    rest_kn = storey.weight_kn - sum(members_kn.values())
    masses_t = array([*members_kn.values(), rest_kn]) / G
    middles_m = corners_m.mean(axis=1)
    sides_m = corners_m[:, 1] - corners_m[:, 0]
    centre_m = masses_t @ middles_m / masses_t.sum()
    squares_m2 = (middles_m - centre_m) ** 2 + sides_m**2 / 12
    return centre_m, float(masses_t @ squares_m2.sum(axis=1))


def _add_loads(builder: Builder, storey: Storey, floor: int, members_kn: Mapping[Bay, float]) -> None:
    """Add a floor's loads to the case of each kind. They give no mass, since the floor's master has it all."""
    for kind, load_kn in (storey.loads_kn or {}).items():
        if not load_kn:
            continue
        case = builder.cases.setdefault(kind, Loads(kind=kind, mass_share=0.0))
        loading = _FloorLoading(builder, case, storey, floor)
        if kind == "permanent":
            loading.add_members(members_kn)
            loading.add_slabs(load_kn - sum(members_kn.values()))
        else:
            loading.add_slabs(load_kn)


@dataclass(frozen=True)
class _FloorLoading:
    """Puts the downward loads of one floor into one case."""

    builder: Builder
    case: Loads
    storey: Storey
    floor: int

    def add_members(self, members_kn: Mapping[Bay, float]) -> None:
        """Put each column's weight on its top, and each beam's or wall's along its bay."""
        for ends, weight_kn in members_kn.items():
            is_column = ends[0] == ends[1]
            if is_column:
                self._on_node(_point_name(ends[0], self.floor), weight_kn)
            else:
                self._on_bay(ends, peak_kn_m=weight_kn / self.storey.plan.length_m(ends), ramp=0)

    def add_slabs(self, load_kn: float) -> None:
        """Spread a load over the plan. Each slab sheds its part on its four sides, along lines at 45°."""
        plan = self.storey.plan
        for sides_m, bays in plan.panels:
            pressure_kpa = load_kn / float(plan.sides_m.prod())
            reach_m = min(sides_m) / 2
            for bay in bays:
                self._on_bay(bay, peak_kn_m=pressure_kpa * reach_m, ramp=reach_m / plan.length_m(bay))

    def _on_node(self, name: str, weight_kn: float) -> None:
        """Put a weight on a node."""
        self.case.on_nodes.append((self.builder.node(name), (0, 0, -weight_kn, 0, 0, 0)))

    def _on_wall(self, bay: Bay, weight_kn: float) -> None:
        """Spread a weight evenly along the top of a wall."""
        for place in range(_SHELLS_ALONG):
            for end in (place, place + 1):
                self._on_node(_wall_edge_name(bay, self.floor, end), weight_kn / (2 * _SHELLS_ALONG))

    def _on_bay(self, bay: Bay, *, peak_kn_m: float, ramp: float) -> None:
        """Put a trapezoid on a bay's beam, or its resultant on its wall. Each slope takes `ramp` of its length."""
        if bay in self.storey.walls:
            self._on_wall(bay, peak_kn_m * (1 - ramp) * self.storey.plan.length_m(bay))
            return
        beam = self.builder.member(_bay_name(bay, self.floor))
        zero = (0, 0, 0)
        peak = (0, 0, -peak_kn_m)
        rising = MemberLoad(beam, first=zero, last=peak, start=0, end=ramp)
        level = MemberLoad(beam, first=peak, last=peak, start=ramp, end=1 - ramp)
        falling = MemberLoad(beam, first=peak, last=zero, start=1 - ramp, end=1)
        for load in (rising, level, falling):
            if load.end > load.start:
                self.case.on_members.append(load)
