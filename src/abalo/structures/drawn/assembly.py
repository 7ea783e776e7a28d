"""Putting the parts of a drawn model together as a frame."""

import numpy as np

from abalo.core.arrays import Array, Flags
from abalo.structures.drawn.diaphragms import Body
from abalo.structures.drawn.parts import Parts
from abalo.structures.drawn.storeys import DiaphragmMass
from abalo.structures.frame.builder import AtNode, Builder, Loads
from abalo.structures.frame.model import IN_PLANE, X, Y, Z
from abalo.structures.frame.p_delta import BY_MASS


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
        self._on_nodes: dict[str, Array] = {}
        for name, case in parts.cases.items():
            self._on_nodes[name] = parts.bearing.loads_passed_on(case.loading.on_nodes)
        self._is_kept = self._needed_nodes()
        self.numbers = np.where(self._is_kept, np.cumsum(self._is_kept) - 1, -1)

        self._add_nodes()
        for name, member in parts.lines.members(self.numbers.tolist()):
            self.builder.add_member(name, member)
        for name, shell in parts.areas.shells(self.numbers):
            self.builder.add_shell(name, shell)
        for body, weighed in zip(parts.bodies, parts.diaphragms, strict=True):
            if parts.bearing.is_tied[body.nodes[0]]:
                self._add_diaphragm(body, weighed)
        self._add_constraints()
        self.builder.fixed += self._at_nodes(self._is_held.astype(float))
        self.builder.springs += self._at_nodes(parts.springs)
        self.builder.masses += self._at_nodes(parts.masses)
        self.builder.masses_are_complete = True
        self.builder.storeys = {storey.name: storey.level_m for storey in parts.storeys}
        self._add_cases()

    def _needed_nodes(self) -> Flags:
        """Return the nodes of the elements, and those through which something acts on a diaphragm or a constraint."""
        parts = self.parts
        acts = parts.masses.any(axis=1) | parts.springs.any(axis=1) | parts.is_held.any(axis=1)
        for loads in self._on_nodes.values():
            acts |= loads.any(axis=1)
        bonds = parts.bearing.is_tied.astype(int)
        for constraint in self.layout.drawn.constraints:
            bonds[[self.layout.joint_nodes[joint] for joint in constraint.joints]] += 1
        return np.asarray(parts.bearing.has_elements | (acts & (bonds > 0)) | (bonds > 1))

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
        """Tie a body's nodes to a master at its centre of mass, or in line with its supports, which it takes over."""
        nodes = body.nodes[self._is_kept[body.nodes]]
        place_m = [*weighed.centre_m, body.level_m]
        for along, across in ((X, Y), (Y, X)):
            supports = body.nodes[self._is_held[body.nodes, along]]
            if supports.size:
                place_m[across] = float(self.layout.xyz_m[supports[0], across])
        held = body.held_freedoms(self._is_held, self.layout.xyz_m)
        self._is_held[nodes[:, None], IN_PLANE] = False
        name = f"{body.name}@{weighed.storey}"
        if not weighed.storey or name in self.builder.nodes:
            name = f"{body.name}@{body.level_m:.3f}"
        master = self.builder.add_node(name, place_m)
        self.builder.add_diaphragm(master, self.numbers[nodes].tolist())
        self.builder.fixed.append((master, [freedom in held for freedom in range(6)]))

    def _add_constraints(self) -> None:
        for constraint in self.layout.drawn.constraints:
            numbers = self.numbers[[self.layout.joint_nodes[joint] for joint in constraint.joints]]
            nodes = list(dict.fromkeys(numbers[numbers >= 0].tolist()))
            if constraint.is_body:
                self.builder.add_body(nodes, constraint.freedoms)
                continue
            for node in nodes[1:]:
                self.builder.add_tie(node, nodes[:1], [1.0], constraint.freedoms)

    def _add_cases(self) -> None:
        drawn = self.layout.drawn
        p_delta = {}
        for name, case in self.parts.cases.items():
            self.builder.cases[name] = Loads(
                kind=drawn.patterns[case.pattern].kind,
                mass_share=case.mass_share,
                on_nodes=self._at_nodes(self._on_nodes[name]),
                on_members=case.loading.on_members(),
            )
            if drawn.p_delta and drawn.p_delta.get(case.pattern):
                p_delta[name] = drawn.p_delta[case.pattern]
        self.builder.p_delta = BY_MASS if drawn.p_delta is None else p_delta
