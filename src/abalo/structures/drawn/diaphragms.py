"""The rigid diaphragms of a drawn model: a body for each name and level."""

from bisect import bisect
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from abalo.core.arrays import Array, Flags, Indices
from abalo.core.notes import Notes
from abalo.structures.drawn.layout import Layout
from abalo.structures.drawn.nodes import NEAR_M
from abalo.structures.frame.model import RZ, X, Y


class Body(NamedTuple):
    """Nodes at one level that move together in plan."""

    name: str
    level_m: float
    nodes: Indices

    def held_freedoms(self, is_held: Flags, xyz_m: Array) -> list[int]:
        """Return the freedoms in plan in which the supports of its nodes hold it. Two of them may stop it turning."""
        freedoms = set()
        for along, across in ((X, Y), (Y, X)):
            supports_m = xyz_m[self.nodes[is_held[self.nodes, along]], across]
            if supports_m.size:
                freedoms.add(along)
                if np.ptp(supports_m) > NEAR_M:
                    freedoms.add(RZ)
        if is_held[self.nodes, RZ].any():
            freedoms.add(RZ)
        return sorted(freedoms)


def bodies_of(layout: Layout, notes: Notes) -> list[Body]:
    """Return the bodies that the rigid diaphragms make, from the lowest."""
    of_name = defaultdict(list)
    for node, name in sorted(_diaphragm_of_each_node(layout).items()):
        if name in layout.drawn.rigid_diaphragms:
            of_name[name].append(node)
    z_m = layout.xyz_m[:, 2]
    bodies = []
    for name, listed in of_name.items():
        rising = np.array(listed)[np.argsort(z_m[listed], kind="stable")]
        for nodes in np.split(rising, 1 + np.flatnonzero(np.diff(z_m[rising]) > NEAR_M)):
            bodies.append(Body(name, float(z_m[nodes[len(nodes) // 2]]), np.sort(nodes)))
    bodies.sort(key=lambda body: body.level_m)
    _doubt_split_diaphragms(layout, bodies, notes)
    return [body for body in bodies if len(body.nodes) > 1]


def _diaphragm_of_each_node(layout: Layout) -> dict[int, str]:
    """Return a node's diaphragm: that of its joint, of an area that it is on, or of the joints beside it on a wall."""
    drawn = layout.drawn
    names: dict[int, str] = {}
    for name, nodes in layout.area_nodes.items():
        diaphragm = drawn.areas[name].diaphragm
        if diaphragm is not None:
            names.update(dict.fromkeys(nodes.tolist(), diaphragm))
    for name, node in layout.joint_nodes.items():
        if drawn.joints[name].is_disconnected:
            names.pop(node, None)
    for name, node in layout.joint_nodes.items():
        diaphragm = drawn.joints[name].diaphragm
        if diaphragm is not None:
            names[node] = diaphragm

    z_m = layout.xyz_m[:, 2]
    for before, between, after in layout.wall_stretches(np.isin(np.arange(len(z_m)), list(names))):
        if names[before] == names[after] and abs(z_m[before] - z_m[after]) <= NEAR_M:
            names.update(dict.fromkeys(between[between >= layout.joint_count].tolist(), names[before]))
    return names


def _doubt_split_diaphragms(layout: Layout, bodies: list[Body], notes: Notes) -> None:
    """Doubt a diaphragm that is at several levels in one storey, as on a roof that slopes."""
    storeys = layout.drawn.storeys
    tops_m = [storey.level_m + NEAR_M for storey in storeys]
    seen = set()
    for body in bodies:
        index = bisect(tops_m, body.level_m)
        is_at_base = layout.drawn.base_m is not None and body.level_m <= layout.drawn.base_m + NEAR_M
        if index == len(storeys) or is_at_base:
            continue
        if (body.name, index) in seen:
            notes.doubt("diaphragm-at-several-levels", name=body.name, storey=storeys[index].name)
        seen.add((body.name, index))
