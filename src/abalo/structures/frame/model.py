"""A frame as arrays, in kN, t and m."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from abalo.core.arrays import Array, Flags, Indices
from abalo.structures.frame.shell_model import Shells, shells_of
from abalo.structures.frame.ties import Ties

FREEDOMS = ("x", "y", "z", "rx", "ry", "rz")
X, Y, Z, RX, RY, RZ = range(6)
"""The place of each freedom among a node's six."""
END_J = 6
"""Where the freedoms of end j start, among a member's twelve."""
IN_PLANE = [X, Y, RZ]
"""The freedoms that a diaphragm ties."""
EA, GJ, EIY, EIZ, GAY, GAZ = range(6)
"""The place of each rigidity among a member's six. EA and GA are in kN; GJ and EI are in kN·m²."""
BENDING = slice(EIY, EIZ + 1)
"""The two rigidities in bending."""


class MemberType(StrEnum):
    """What a member is said to be. The values are those of the JSON."""

    BEAM = "beam"
    BRACE = "brace"
    WALL = "wall"
    RIGID = "rigid"
    PILE = "pile"


MEMBER_TYPES = tuple(kind.value for kind in MemberType if kind != MemberType.PILE)
"""The types that a user may give a member. A pile's members are made from the pile."""
CASE_KINDS = ("permanent", "live", "storage", "liquid", "other")
# As in the seismic weight of NBR 15421.
MASS_SHARES = {"permanent": 1.0, "liquid": 1.0, "storage": 0.25}


class MemberLoad(NamedTuple):
    """A load that varies linearly along a stretch of a member, or a force at one place on it.

    Attributes:
        member: The member's index.
        first: The three components at `start`, in kN/m. With no `last`, they are a force in kN.
        last: The three components at `end`, in kN/m.
        start: Where the stretch starts, from 0 at end i to 1 at end j.
        end: Where it ends.
        is_local: Whether the components are in the member's axes, and not the global ones.
    """

    member: int
    first: Sequence[float]
    last: Sequence[float] | None
    start: float = 0.0
    end: float = 1.0
    is_local: bool = False

    def up_to(self, place: float) -> "MemberLoad":
        """Return the part of the load before a place, from 0 to 1. The load must start at or before it."""
        if self.last is None or self.end <= place:
            return self
        share = (place - self.start) / (self.end - self.start)
        at_place = [first + share * (last - first) for first, last in zip(self.first, self.last, strict=True)]
        return self._replace(last=at_place, end=place)


@dataclass(frozen=True, eq=False)
class Case:
    """A load case: loads on the nodes, and point forces on the members, all in global axes.

    Attributes:
        kind: One of `CASE_KINDS`.
        mass_share: The share of its downward loads that is already in the frame's masses.
        nodal: (nodes, 6), in kN and kN·m.
        members: (forces,), the member that each point force is on.
        places: (forces,), where it is, from 0 at end i to 1 at end j.
        forces_kn: (forces, 3), its components.
        member_loads: The loads that the point forces stand for.
    """

    kind: str
    mass_share: float
    nodal: Array
    members: Indices
    places: Array
    forces_kn: Array
    member_loads: tuple[MemberLoad, ...] = ()


@dataclass(frozen=True, eq=False)
class Frame:
    """A frame's geometry, members, supports, masses and loads.

    Attributes:
        nodes: The name of each node.
        xyz_m: (nodes, 3), their coordinates.
        members: The name of each member.
        ends: (members, 2), the nodes i and j.
        types: (members,), each a `MemberType`.
        rigidities: (members, 6): EA, GJ, EIy, EIz, GAy and GAz, in kN and kN·m².
        axes: (members, 3, 3), the local x, y and z as rows of unit length.
        releases: (members, 12), which freedoms of end i, then of end j, carry no force. They are local.
        rigid_ends_m: (members, 2), the lengths at i and at j that neither bend nor shear. Releases are at their
            inner faces.
        offsets_m: (members, 2, 3), from the nodes i and j to the ends of each member's axis, in global axes.
        fixed: (nodes, 6), which freedoms a support holds.
        springs: (nodes, 6), to the ground, in kN/m and kN·m/rad.
        masses: (nodes, 6), in t and t·m².
        masters: (nodes,), the master of each node of a diaphragm, the master's own included; −1 for the others.
        ties: The equations of the ties and the rigid bodies.
        piles: The nodes at which the soil holds each pile, from its head down.
        cases: The load cases, by name.
        shells: The flat shells.
        member_piers: The label of each member that is part of a pier, by the member's index.
        storeys: The level of the floor on top of each storey, in m, by name, where the model states them.
        p_delta: The load whose axial forces soften the frame, or None for a first-order analysis.
        masses_are_complete: Whether the masses belong to the nodes, so that none is put back inside a member.
    """

    nodes: tuple[str, ...]
    xyz_m: Array
    members: tuple[str, ...]
    ends: Indices
    types: NDArray[np.str_]
    rigidities: Array
    axes: Array
    releases: Flags
    rigid_ends_m: Array
    offsets_m: Array
    fixed: Flags
    springs: Array
    masses: Array
    masters: Indices
    ties: Ties
    piles: Mapping[str, Indices]
    cases: Mapping[str, Case]
    shells: Shells = field(default_factory=lambda: shells_of({}, np.zeros((0, 3))))
    member_piers: Mapping[int, str] = field(default_factory=dict)
    storeys: Mapping[str, float] = field(default_factory=dict)
    p_delta: Case | None = None
    masses_are_complete: bool = False

    def first_order(self) -> "Frame":
        """Return the frame without P-delta."""
        if self.p_delta is None:
            return self
        return replace(self, p_delta=None)

    @property
    def axis_ends_m(self) -> Array:
        """Where each member's axis starts and stops, (members, 2, 3): at its nodes, but for its offsets."""
        return np.asarray(self.xyz_m[self.ends] + self.offsets_m)

    @property
    def lengths_m(self) -> Array:
        """The length of each member's axis, with its rigid ends, (members,)."""
        spans_m = np.diff(self.axis_ends_m, axis=1)[:, 0]
        return np.asarray(np.linalg.norm(spans_m, axis=1))

    @property
    def flexible_lengths_m(self) -> Array:
        """The length of each member between its rigid ends, (members,)."""
        return np.asarray(self.lengths_m - self.rigid_ends_m.sum(axis=1))

    @property
    def has_members(self) -> Flags:
        """Which nodes are the end of a member, (nodes,)."""
        return np.bincount(self.ends.ravel(), minlength=len(self.nodes)) > 0

    @property
    def has_shells(self) -> Flags:
        """Which nodes are the corner of a shell, (nodes,)."""
        return np.bincount(self.shells.corners.ravel(), minlength=len(self.nodes)) > 0

    @property
    def has_elements(self) -> Flags:
        """Which nodes have a member or a shell, (nodes,)."""
        return self.has_members | self.has_shells

    @property
    def links(self) -> Indices:
        """The pairs of nodes that a member, a shell's side, a tie or a body joins, (links, 2), in that order."""
        return np.vstack([self.ends, self.shells.sides.reshape(-1, 2), self.ties.links])

    @property
    def in_ties(self) -> Flags:
        """Which freedoms lead or follow in a tie or a body, (nodes, 6)."""
        freedoms = np.concatenate([self.ties.followers, self.ties.leaders])
        return np.bincount(freedoms, minlength=self.fixed.size).reshape(-1, 6) > 0

    @property
    def is_tied(self) -> Flags:
        """Which nodes are in a diaphragm, (nodes,). Its master is one of them."""
        return self.masters >= 0

    @property
    def follows_master(self) -> Flags:
        """Which nodes are in a diaphragm and are not its master, (nodes,)."""
        return np.asarray(self.is_tied & (self.masters != np.arange(len(self.nodes))))

    @property
    def floors(self) -> Indices:
        """The master of each diaphragm, from the lowest, (diaphragms,)."""
        masters = np.unique(self.masters[self.is_tied])
        return masters[np.argsort(self.xyz_m[masters, Z], kind="stable")]

    @property
    def idle(self) -> Flags:
        """Which freedoms play no part, (nodes, 6): those out of plane, at a node that only its diaphragm moves."""
        is_only_tied = self.is_tied & ~self.has_elements
        idle = is_only_tied[:, None] & (self.springs == 0) & ~self.in_ties
        idle[:, IN_PLANE] = False
        return np.asarray(idle)

    @property
    def supports(self) -> Indices:
        """The nodes that have a reaction, from a support or a spring, (supports,)."""
        has_reaction = (self.fixed & ~self.idle) | (self.springs > 0)
        return np.flatnonzero(has_reaction.any(axis=1))

    @cached_property
    def names(self) -> dict[str, tuple[str, ...]]:
        """The names of the rows of each kind of result."""
        return {
            "reactions": tuple(self.nodes[node] for node in self.supports),
            "drifts": tuple(self.nodes[node] for node in self.floors),
            "piles": tuple(self.piles),
            "displacements": self.nodes,
            "members": self.members,
        }

    @cached_property
    def footings(self) -> dict[str, int]:
        """The supports that are no part of a pile, each with its row among the reactions."""
        on_piles: set[int] = set()
        for nodes in self.piles.values():
            on_piles.update(nodes.tolist())
        rows = {}
        for row, node in enumerate(self.supports.tolist()):
            if node not in on_piles:
                rows[self.nodes[node]] = row
        return rows

    @cached_property
    def bounds_m(self) -> Array:
        """The `plan_bounds_m` of each diaphragm, (diaphragms, 2, 2)."""
        bounds_m = [self.plan_bounds_m(self.masters == master) for master in self.floors]
        return np.reshape(bounds_m, (-1, 2, 2))

    def plan_bounds_m(self, nodes: Indices | Flags) -> Array:
        """Return the least and the greatest coordinate of these nodes, (2, 2): a row for x and a row for y."""
        plan_m = self.xyz_m[nodes, :2]
        return np.column_stack([plan_m.min(axis=0), plan_m.max(axis=0)])

    def at_nodes(self, case: Case) -> Array:
        """Return a case's forces on the nodes, (nodes, 3), in kN.

        A force on a member is shared between its ends as by a lever.
        """
        forces_kn = case.nodal[:, :3].copy()
        np.add.at(forces_kn, self.ends[case.members, 0], (1 - case.places)[:, None] * case.forces_kn)
        np.add.at(forces_kn, self.ends[case.members, 1], case.places[:, None] * case.forces_kn)
        return forces_kn

    def weights_kn(self, case: Case) -> Array:
        """Return a case's downward force on each node, (nodes,). It is 0 where the force is upward."""
        return np.maximum(-self.at_nodes(case)[:, Z], 0)
