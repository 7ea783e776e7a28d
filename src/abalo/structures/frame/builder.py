"""Putting a frame together by name, and refusing what is ill-defined."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from abalo.core.arrays import Array, Flags, Indices, array
from abalo.core.notes import InputError
from abalo.core.units import G
from abalo.structures.frame.elements import local_axes
from abalo.structures.frame.loads import point_forces
from abalo.structures.frame.model import (
    BENDING,
    EA,
    END_J,
    FREEDOMS,
    GJ,
    IN_PLANE,
    RX,
    RY,
    RZ,
    Case,
    Frame,
    MemberLoad,
    MemberType,
    Z,
)
from abalo.structures.frame.p_delta import BY_MASS, combined_case, weight_of_masses
from abalo.structures.frame.shell_model import Shell, shells_of
from abalo.structures.frame.ties import Body, Tie, ties_of

MOST_NODES = 50_000
MOST_MEMBERS = 150_000
MOST_SHELLS = 60_000
SELF_WEIGHT = "self-weight"
"""The name of the load case that the members' own weight makes."""
TOLERANCE_M = 1e-4
"""Points nearer than this are one."""
PINNED = (RX, RY, RZ, END_J + RY, END_J + RZ)
"""The releases of a member that carries no moment and no torque."""

# Two directions are one if the sine of their angle is under this.
_ALIGNED = 1e-4
# A rigid member is this many times as stiff as the stiffest of the others.
_RIGID = 1e3
# With nothing but springs beside them, rigid members are measured against a stout concrete block.
_BLOCK_KN_M = 1e8

AtNode = tuple[int, Sequence[float]]
"""A node's index, and a value for each of its six freedoms."""


class Member(NamedTuple):
    """A member as it is given to the builder.

    Attributes:
        i: The index of its first node.
        j: That of its second.
        rigidities: EA, GJ, EIy, EIz, GAy and GAz, in kN and kN·m². Each one that is to be rigid is NaN.
        type: A `MemberType`.
        weight_kn_m: Its own weight.
        vecxz: A direction in its local x-z plane, or zeros for the usual one. See `local_axes`.
        roll_deg: A further turn of its section about the local x.
        releases: Which of its twelve freedoms carry no force, counted from 0.
        pier: The label under which its forces are summed with those of a wall.
        rigid_ends_m: The lengths at i and at j that neither bend nor shear. They still stretch and twist.
        offsets_m: From the nodes i and j to the ends of its axis, in global axes. They are wholly rigid.
    """

    i: int
    j: int
    rigidities: Sequence[float]
    type: str = MemberType.BEAM
    weight_kn_m: float = 0.0
    vecxz: Sequence[float] = (0.0, 0.0, 0.0)
    roll_deg: float = 0.0
    releases: Sequence[int] = ()
    pier: str | None = None
    rigid_ends_m: Sequence[float] = (0.0, 0.0)
    offsets_m: Sequence[Sequence[float]] = ((0.0, 0.0, 0.0), (0.0, 0.0, 0.0))


@dataclass
class Loads:
    """A load case while it is being put together.

    Attributes:
        kind: One of `CASE_KINDS`.
        mass_share: The share of its downward loads that becomes mass.
        on_nodes: In kN and kN·m, in global axes.
        on_members: The loads along members.
    """

    kind: str
    mass_share: float
    on_nodes: list[AtNode] = field(default_factory=list)
    on_members: list[MemberLoad] = field(default_factory=list)


class Builder:
    """A frame while it is being put together. Supports, springs and masses that name one node add up.

    Attributes:
        nodes: The index of each node, by name.
        xyz_m: The coordinates of each node.
        numbers: The index of each member, by name.
        members: The members.
        shells: The shells, by name.
        storeys: The level of the floor on top of each storey, in m, by name. Piers are cut at these levels, or
            with none at those of the floors.
        fixed: The supports, with 1 for each freedom that is held.
        springs: To the ground, in kN/m and kN·m/rad.
        masses: In t and t·m².
        self_weights: Loads on nodes, in kN, that join the members' own weight in its case.
        masters: The master of each node that is in a diaphragm.
        ties: The nodes that follow others.
        bodies: The rigid bodies.
        piles: The nodes of each pile, from its head down.
        cases: The load cases, by name.
        p_delta: The factor on each load case whose axial forces soften the frame, or `BY_MASS`.
        masses_are_complete: Whether `masses` is all the mass. A case's `mass_share` then adds none, and only
            records what share of the case is in it.
    """

    def __init__(self) -> None:
        self.nodes: dict[str, int] = {}
        self.xyz_m: list[Sequence[float]] = []
        self.numbers: dict[str, int] = {}
        self.members: list[Member] = []
        self.shells: dict[str, Shell] = {}
        self.storeys: dict[str, float] = {}
        self.fixed: list[AtNode] = []
        self.springs: list[AtNode] = []
        self.masses: list[AtNode] = []
        self.self_weights: list[AtNode] = []
        self.masters: dict[int, int] = {}
        self.ties: list[Tie] = []
        self.bodies: list[Body] = []
        self.piles: dict[str, list[int]] = {}
        self.cases: dict[str, Loads] = {}
        self.p_delta: Mapping[str, float] | Literal["mass"] = {}
        self.masses_are_complete = False

    def add_node(self, name: str, xyz_m: Sequence[float]) -> int:
        """Add a node, and return its index."""
        if name in self.nodes:
            raise InputError("node-twice", node=name)
        index = len(self.nodes)
        if index == MOST_NODES:
            raise InputError("frame-too-large", nodes=MOST_NODES, members=MOST_MEMBERS)
        self.xyz_m.append(xyz_m)
        self.nodes[name] = index
        return index

    def add_member(self, name: str, member: Member) -> int:
        """Add a member, and return its index."""
        if name in self.numbers:
            raise InputError("member-twice", member=name)
        index = len(self.members)
        if index == MOST_MEMBERS:
            raise InputError("frame-too-large", nodes=MOST_NODES, members=MOST_MEMBERS)
        self.members.append(member)
        self.numbers[name] = index
        return index

    def add_shell(self, name: str, shell: Shell) -> int:
        """Add a shell, and return its index."""
        if name in self.shells:
            raise InputError("shell-twice", shell=name)
        if len(shell.corners) not in (3, 4):
            raise InputError("shell-not-convex", shell=name)
        index = len(self.shells)
        if index == MOST_SHELLS:
            raise InputError("too-many-shells", shells=MOST_SHELLS)
        self.shells[name] = shell
        return index

    def add_diaphragm(self, master: int, nodes: Iterable[int]) -> None:
        """Tie nodes to a master at their level, so that they move in plan as one rigid floor."""
        without_repeats = dict.fromkeys((master, *nodes))
        for node in without_repeats:
            if node in self.masters:
                raise InputError("two-diaphragms", node=list(self.nodes)[node])
            if abs(self.xyz_m[node][Z] - self.xyz_m[master][Z]) > 10 * TOLERANCE_M:
                names = list(self.nodes)
                raise InputError("diaphragm-not-level", node=names[node], master=names[master])
            self.masters[node] = master

    def add_tie(
        self, node: int, leaders: Sequence[int], weights: Sequence[float], freedoms: Sequence[int]
    ) -> None:
        """Make each of a node's `freedoms`, counted from 0, the weighted sum of the same freedom of its leaders.

        The weights add up to 1. Any of the nodes may also be held, in a diaphragm, or in other ties.
        """
        if len(weights) != len(leaders) or abs(sum(weights) - 1) > 1e-6:
            raise ValueError("A tie needs a weight for each leader, and they must add up to 1.")
        self.ties.append(Tie(node, tuple(leaders), tuple(weights), tuple(freedoms)))

    def add_body(self, nodes: Iterable[int], freedoms: Sequence[int]) -> None:
        """Make nodes move as one rigid body in some `freedoms`, counted from 0."""
        without_repeats = tuple(dict.fromkeys(nodes))
        if len(without_repeats) > 1:
            self.bodies.append(Body(without_repeats, tuple(dict.fromkeys(freedoms))))

    def node(self, name: str) -> int:
        """Return the index of the node of this name."""
        if name not in self.nodes:
            raise InputError("no-such-node", node=name)
        return self.nodes[name]

    def member(self, name: str) -> int:
        """Return the index of the member of this name."""
        if name not in self.numbers:
            raise InputError("no-such-member", member=name)
        return self.numbers[name]

    def span_m(self, i: int, j: int) -> Array:
        """Return the vector from node `i` to node `j`, (3,)."""
        return array(self.xyz_m[j]) - self.xyz_m[i]

    def build(self) -> Frame:
        """Return the frame, or refuse it if a member or a node is ill-defined."""
        if not self.members and not self.shells:
            raise InputError("no-members")
        names = tuple(self.numbers)
        xyz_m = array(self.xyz_m)
        members = self.members
        ends = np.array([(member.i, member.j) for member in members], np.intp).reshape(-1, 2)
        rigidities = array([member.rigidities for member in members]).reshape(-1, 6)
        weights_kn_m = [member.weight_kn_m for member in members]
        offsets_m = array([member.offsets_m for member in members]).reshape(-1, 2, 3)
        spans_m = np.diff(xyz_m[ends] + offsets_m, axis=1)[:, 0]
        lengths_m = np.linalg.norm(spans_m, axis=1)
        towards = array([member.vecxz for member in members]).reshape(-1, 3)
        _refuse_without_axes(names, spans_m=spans_m, lengths_m=lengths_m, vecxz=towards)

        frame = Frame(
            nodes=tuple(self.nodes),
            xyz_m=xyz_m,
            members=names,
            ends=ends,
            types=np.array([member.type for member in members], str),
            rigidities=_with_rigid(rigidities, lengths_m),
            axes=local_axes(spans_m, towards, array([member.roll_deg for member in members])),
            releases=_release_flags([member.releases for member in members]),
            rigid_ends_m=array([member.rigid_ends_m for member in members]).reshape(-1, 2),
            offsets_m=offsets_m,
            fixed=self._by_node(self.fixed) > 0,
            springs=self._by_node(self.springs),
            masses=self._by_node(self.masses),
            masters=self._master_of_each_node(),
            ties=ties_of(self.ties, self.bodies, xyz_m),
            piles={name: np.array(nodes) for name, nodes in self.piles.items()},
            cases={},
            shells=shells_of(self.shells, xyz_m),
            member_piers={index: member.pier for index, member in enumerate(members) if member.pier},
            storeys=dict(self.storeys),
            masses_are_complete=self.masses_are_complete,
        )
        _refuse_wholly_rigid(frame)
        _refuse_loose_nodes(frame)
        _refuse_supports_in_diaphragms(frame)

        cases = {}
        for name, loads in self._with_self_weight(weights_kn_m).items():
            cases[name] = self._case(frame, loads)
        frame = replace(frame, cases=cases)
        if not self.masses_are_complete:
            frame = replace(frame, masses=_masses_with_loads(frame, cases.values()))
        return replace(frame, p_delta=self._p_delta_case(frame))

    def _p_delta_case(self, frame: Frame) -> Case | None:
        """Return the load whose axial forces soften the frame, if there is one."""
        if self.p_delta == BY_MASS:
            return weight_of_masses(frame)
        if self.p_delta:
            return combined_case(frame, self.p_delta)
        return None

    def _master_of_each_node(self) -> Indices:
        """Return each node's master, or −1 if it is in no diaphragm."""
        masters = np.full(len(self.nodes), -1)
        masters[list(self.masters)] = list(self.masters.values())
        return masters

    def _by_node(self, entries: Sequence[AtNode]) -> Array:
        """Return the sum of the entries at each node, (nodes, 6)."""
        total = np.zeros((len(self.nodes), 6))
        if entries:
            nodes, values = zip(*entries, strict=True)
            np.add.at(total, list(nodes), array(values))
        return total

    def _with_self_weight(self, weights_kn_m: Sequence[float]) -> Mapping[str, Loads]:
        """Return the load cases, led by one of the frame's own weight if it has any."""
        self_weight = Loads(kind="permanent", mass_share=1.0, on_nodes=self.self_weights)
        for member, weight_kn_m in enumerate(weights_kn_m):
            if weight_kn_m:
                downward = (0, 0, -weight_kn_m)
                self_weight.on_members.append(MemberLoad(member, downward, downward))
        if not self_weight.on_members and not self_weight.on_nodes:
            return self.cases
        if SELF_WEIGHT in self.cases:
            raise InputError("case-name-taken", name=SELF_WEIGHT)
        return {SELF_WEIGHT: self_weight, **self.cases}

    def _case(self, frame: Frame, loads: Loads) -> Case:
        """Return a load case as arrays."""
        points = point_forces(frame, loads.on_members)
        return Case(
            kind=loads.kind,
            mass_share=loads.mass_share,
            nodal=self._by_node(loads.on_nodes),
            members=points.members,
            places=points.places,
            forces_kn=points.forces_kn,
            member_loads=tuple(loads.on_members),
        )


def _release_flags(releases: Sequence[Sequence[int]]) -> Flags:
    """Return which freedoms are released, (members, 12), from the list of them that each member has."""
    members = np.repeat(np.arange(len(releases)), np.array(list(map(len, releases)), np.intp))
    freedoms = [freedom for of_member in releases for freedom in of_member]
    is_released = np.zeros((len(releases), 12), bool)
    is_released[members, freedoms] = True
    return is_released


def _masses_with_loads(frame: Frame, cases: Iterable[Case]) -> Array:
    """Return the frame's masses plus each case's share of its downward loads, (nodes, 6)."""
    masses = frame.masses.copy()
    for case in cases:
        if case.mass_share:
            masses[:, :3] += case.mass_share / G * frame.weights_kn(case)[:, None]
    return masses


def _with_rigid(rigidities: Array, lengths_m: Array) -> Array:
    """Return the rigidities with each NaN replaced by a value far stiffer than any flexible member."""
    is_rigid = np.isnan(rigidities)
    if not is_rigid.any():
        return rigidities
    flexible = np.where(is_rigid.any(axis=1, keepdims=True), 0, rigidities)
    ei = flexible[:, BENDING].max(axis=1)
    stiffest_kn_m = np.maximum(flexible[:, EA] / lengths_m, 12 * ei / lengths_m**3).max()
    stiffest_knm = (np.maximum(flexible[:, GJ], 4 * ei) / lengths_m).max()
    sliding = _RIGID * (stiffest_kn_m or _BLOCK_KN_M)
    turning = (_RIGID * stiffest_knm) or sliding

    # A rigid member does not deform in shear, so its GA stays infinite.
    rigid = np.full(rigidities.shape, np.inf)
    rigid[:, EA] = sliding * lengths_m
    rigid[:, GJ] = turning * lengths_m
    rigid[:, BENDING] = np.maximum(sliding * lengths_m**3 / 12, turning * lengths_m / 4)[:, None]
    return np.where(is_rigid, rigid, rigidities)


def _refuse_without_axes(names: Sequence[str], *, spans_m: Array, lengths_m: Array, vecxz: Array) -> None:
    """Refuse a member whose local axes cannot be found: it has no length, or its `vecxz` lies along it."""
    is_a_point = lengths_m < TOLERANCE_M
    if is_a_point.any():
        raise InputError("zero-length", member=names[int(is_a_point.argmax())])
    across = np.linalg.norm(np.cross(spans_m, vecxz), axis=1)
    is_aligned = across < _ALIGNED * lengths_m * np.linalg.norm(vecxz, axis=1)
    if is_aligned.any():
        raise InputError("axis-along-member", member=names[int(is_aligned.argmax())])


def _refuse_wholly_rigid(frame: Frame) -> None:
    """Refuse a member whose rigid ends leave nothing to bend."""
    is_wholly_rigid = frame.flexible_lengths_m < TOLERANCE_M
    if is_wholly_rigid.any():
        member = int(is_wholly_rigid.argmax())
        length_m = float(frame.lengths_m[member])
        raise InputError("rigid-ends-too-long", member=frame.members[member], length_m=length_m)


def _refuse_loose_nodes(frame: Frame) -> None:
    """Refuse a node that has no member, no shell, no diaphragm, no tie and no spring."""
    is_loose = ~frame.has_elements & ~frame.is_tied & ~frame.springs.any(axis=1)
    is_loose &= ~frame.in_ties.any(axis=1)
    if is_loose.any():
        raise InputError("loose-node", node=frame.nodes[is_loose.argmax()])


def _refuse_supports_in_diaphragms(frame: Frame) -> None:
    """Refuse a support that holds a diaphragm in its plane anywhere but at its master."""
    held = np.argwhere(frame.fixed[:, IN_PLANE] & frame.follows_master[:, None])
    if held.size:
        node, freedom = held[0]
        raise InputError(
            "support-in-diaphragm", node=frame.nodes[node], direction=FREEDOMS[IN_PLANE[freedom]]
        )
