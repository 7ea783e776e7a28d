"""Putting the parts of a drawn model together as a frame."""

import numpy as np

from abalo.core.arrays import Array, Flags
from abalo.structures.drawn.diaphragms import Body
from abalo.structures.drawn.nodes import NEAR_M
from abalo.structures.drawn.parts import Parts
from abalo.structures.drawn.storeys import DiaphragmMass
from abalo.structures.drawn.supports import nearest
from abalo.structures.frame.builder import AtNode, Builder, Loads
from abalo.structures.frame.model import IN_PLANE, RZ, X, Y, Z
from abalo.structures.frame.p_delta import BY_MASS

# Membranes at a node are in one plane if they hold it across that by less than this share of how they do in it.
_IN_ONE_PLANE = 1e-4


class Assembly:
    """A frame while it is put together.

    Attributes:
        builder: The frame so far.
        numbers: The index in the frame of each node of the layout, or −1 if nothing there needs it.
    """

    def __init__(self, parts: Parts) -> None:
        self.parts = parts
        self.layout = parts.layout
        self.builder = Builder()
        self._is_held = parts.is_held.copy()
        self._is_kept = self._needed_nodes()
        self.numbers = np.where(self._is_kept, np.cumsum(self._is_kept) - 1, -1)

        self._add_nodes()
        for name, member in parts.lines.members(self.numbers.tolist()):
            self.builder.add_member(name, member)
        for name, shell in parts.areas.shells(self.numbers):
            self.builder.add_shell(name, shell)
        for body, weighed in zip(parts.bodies, parts.diaphragms, strict=True):
            self._add_diaphragm(body, weighed)
        self._add_constraints()
        self._steady_membranes()
        self.builder.fixed += self._at_nodes(self._is_held.astype(float))
        self.builder.springs += self._at_nodes(parts.springs)
        self.builder.masses += self._at_nodes(parts.masses)
        self.builder.masses_are_complete = True
        self.builder.storeys = {storey.name: storey.level_m for storey in parts.storeys}
        self._add_cases()

    def _needed_nodes(self) -> Flags:
        """Return the nodes of the elements, and those through which a mass, a spring or a support acts on them."""
        parts = self.parts
        is_needed = parts.bearing.has_elements | parts.bearing.bears
        acts = parts.masses.any(axis=1) | parts.springs.any(axis=1) | parts.is_held.any(axis=1)
        for body in parts.bodies:
            is_needed[body.nodes] |= acts[body.nodes]
        for constraint in self.layout.drawn.constraints:
            nodes = [self.layout.joint_nodes[joint] for joint in constraint.joints]
            is_needed[nodes] |= acts[nodes]
        return np.asarray(is_needed)

    def _at_nodes(self, values: Array) -> list[AtNode]:
        nodes = np.flatnonzero(values.any(axis=1) & self._is_kept)
        return list(zip(self.numbers[nodes].tolist(), values[nodes].tolist(), strict=True))

    def _add_nodes(self) -> None:
        xyz_m = self.layout.xyz_m.copy()
        for body in self.parts.bodies:
            xyz_m[body.nodes, Z] = body.level_m
        for node in np.flatnonzero(self._is_kept).tolist():
            self.builder.add_node(self.layout.nodes.names[node], xyz_m[node].tolist())

    def _add_diaphragm(self, body: Body, weighed: DiaphragmMass) -> None:
        """Tie a body's nodes to a master at its centre of mass, which takes over any supports in plan.

        A body that its supports hold still needs no master: all its nodes are held.
        """
        nodes = body.nodes[self._is_kept[body.nodes]]
        if not self.parts.bearing.has_elements[nodes].any() and not self.parts.masses[nodes].any():
            self._is_held[np.ix_(nodes, IN_PLANE)] = True
            return
        place_m = [*weighed.centre_m, body.level_m]
        is_master_held = self._is_held[nodes].any(axis=0) & np.isin(range(6), IN_PLANE)
        for along, across in ((X, Y), (Y, X)):
            supports_m = self.layout.xyz_m[nodes[self._is_held[nodes, along]], across]
            if supports_m.size:
                place_m[across] = float(supports_m[0])
                is_master_held[RZ] |= np.ptp(supports_m) > NEAR_M
        is_still = is_master_held[IN_PLANE].all()
        self._is_held[np.ix_(nodes, IN_PLANE)] = is_still
        if is_still:
            return
        name = f"{body.name}@{weighed.storey}"
        if not weighed.storey or name in self.builder.nodes:
            name = f"{body.name}@{body.level_m:.3f}"
        master = self.builder.add_node(name, place_m)
        self.builder.add_diaphragm(master, self.numbers[nodes].tolist())
        self.builder.fixed.append((master, is_master_held.tolist()))

    def _add_constraints(self) -> None:
        for constraint in self.layout.drawn.constraints:
            numbers = self.numbers[[self.layout.joint_nodes[joint] for joint in constraint.joints]]
            nodes = list(dict.fromkeys(numbers[numbers >= 0].tolist()))
            if constraint.is_body:
                self.builder.add_body(nodes, constraint.freedoms)
                continue
            for node in nodes[1:]:
                self.builder.add_tie(node, nodes[:1], [1.0], constraint.freedoms)

    def _steady_membranes(self) -> None:
        """Tie each node that only flat membranes reach to the nearest firm one, across the plane.

        The node is free that way, so the tie takes nothing from the membranes' stiffness in their plane.
        """
        parts = self.parts
        # The sum of the projectors on the directions in which something holds each node.
        holding = np.zeros((len(self.layout.nodes), 3, 3))
        for name, cells in parts.areas.cells.items():
            normal = self.layout.outlines[name].normal
            across = 0 if parts.areas.bends(name) else np.outer(normal, normal)
            holding[np.unique(cells)] += np.eye(3) - across
        for piece in parts.lines.pieces:
            holding[[piece.i, piece.j]] = np.eye(3)
        is_steadied = self._is_held[:, :3] | (parts.springs[:, :3] > 0)
        for body in parts.bodies:
            is_steadied[body.nodes, :Z] = True
        for constraint in self.layout.drawn.constraints:
            nodes = [self.layout.joint_nodes[joint] for joint in constraint.joints]
            is_steadied[nodes] |= np.isin(range(3), constraint.freedoms)
        values, directions = np.linalg.eigh(holding + is_steadied[:, :, None] * np.eye(3))

        flaps = parts.bearing.has_elements & (values[:, 0] < _IN_ONE_PLANE * values[:, 2])
        is_firm = parts.bearing.has_elements & ~flaps
        if not flaps.any() or not is_firm.any():
            return
        leaders = nearest(self.layout.xyz_m, is_firm, self.layout.xyz_m[flaps])
        freedoms = np.abs(directions[flaps, :, 0]).argmax(axis=1)
        for node, leader, freedom in zip(self.numbers[flaps], self.numbers[leaders], freedoms, strict=True):
            self.builder.add_tie(int(node), [int(leader)], [1.0], [int(freedom)])

    def _add_cases(self) -> None:
        drawn = self.layout.drawn
        p_delta = {}
        for name, case in self.parts.cases.items():
            self.builder.cases[name] = Loads(
                kind=drawn.patterns[case.pattern].kind,
                mass_share=case.mass_share,
                on_nodes=self._at_nodes(self.parts.bearing.loads_passed_on(case.loading.on_nodes)),
                on_members=case.loading.on_members(),
            )
            if drawn.p_delta and drawn.p_delta.get(case.pattern):
                p_delta[name] = drawn.p_delta[case.pattern]
        self.builder.p_delta = BY_MASS if drawn.p_delta is None else p_delta
