"""The rigid diaphragms of a drawn model: a body for each name and level."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from abalo.core.arrays import Indices
from abalo.core.notes import Notes
from abalo.structures.drawn.layout import Layout
from abalo.structures.drawn.nodes import NEAR_M


class Body(NamedTuple):
    """Nodes at one level that move together in plan."""

    name: str
    level_m: float
    nodes: Indices


def bodies_of(layout: Layout, notes: Notes) -> list[Body]:
    """Return the bodies that the rigid diaphragms make, from the lowest."""
    of_name = defaultdict(list)
    for node, name in sorted(_diaphragm_of_each_node(layout, notes).items()):
        if name in layout.drawn.rigid_diaphragms:
            of_name[name].append(node)
    z_m = layout.xyz_m[:, 2]
    bodies = []
    for name, listed in of_name.items():
        rising = np.array(listed)[np.argsort(z_m[listed], kind="stable")]
        for nodes in np.split(rising, 1 + np.flatnonzero(np.diff(z_m[rising]) > NEAR_M)):
            if len(nodes) > 1:
                bodies.append(Body(name, float(z_m[nodes[len(nodes) // 2]]), np.sort(nodes)))
    return sorted(bodies, key=lambda body: body.level_m)


def _diaphragm_of_each_node(layout: Layout, notes: Notes) -> dict[int, str]:
    """Return a node's diaphragm: that of its joint, or else that of an area that it is on."""
    drawn = layout.drawn
    names: dict[int, str] = {}
    sloping = []
    for name, nodes in layout.area_nodes.items():
        diaphragm = drawn.areas[name].diaphragm
        if diaphragm is None:
            continue
        names.update(dict.fromkeys(nodes.tolist(), diaphragm))
        corners_m = layout.xyz_m[layout.outlines[name].corners]
        if diaphragm in drawn.rigid_diaphragms and np.ptp(corners_m[:, 2]) > NEAR_M:
            sloping.append(name)
    if sloping:
        notes.doubt("diaphragm-slopes", count=len(sloping), area=sloping[0])
    for name, node in layout.joint_nodes.items():
        if drawn.joints[name].is_disconnected:
            names.pop(node, None)
    for name, node in layout.joint_nodes.items():
        diaphragm = drawn.joints[name].diaphragm
        if diaphragm is not None:
            names[node] = diaphragm
    return names
