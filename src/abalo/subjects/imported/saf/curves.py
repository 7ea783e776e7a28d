"""The lines and outlines of a SAF file, as chains of joints. A curve becomes chords."""

from collections.abc import Sequence

import numpy as np

from abalo.core.arrays import Array
from abalo.core.notes import InputError
from abalo.subjects.imported.drawing.draft import Draft
from abalo.subjects.imported.drawing.geometry import arc
from abalo.subjects.imported.saf.book import Row, key

# How many nodes each kind of segment has.
_NODES = {
    "line": 2,
    "circulararc": 3,
    "parabolicarc": 3,
    "bezier": 4,
    "circleby3points": 3,
    "circleandpoint": 2,
}
_CIRCLES = ("circleby3points", "circleandpoint")
_CHORDS = 8


def segments(draft: Draft, row: Row, heading: str) -> list[list[str]]:
    """Return the joints along each segment of an object, with both its ends.

    `heading` is ``Segments`` for a line, or ``Edges`` for an outline, whose last edge ends at its first node.
    """
    nodes = row.items("Nodes")
    for node in nodes:
        row.find("Nodes", draft.model.joints, node)
    kinds = [key(kind) for kind in row.items(heading)]
    is_circle = len(kinds) == 1 and kinds[0] in _CIRCLES
    if heading == "Edges" and not is_circle and nodes[:1] != nodes[-1:]:
        nodes.append(nodes[0])
    if not kinds:
        kinds = ["line"] * (len(nodes) - 1)
    chains = []
    first = 0
    for kind in kinds:
        count = _node_count(kind, len(nodes) - first)
        if count < 2 or first + count > len(nodes):
            raise InputError("saf-bad-segments", row.where(heading))
        chains.append(_chain(draft, row, kind, nodes[first : first + count]))
        first += count - 1
    if not chains or first != len(nodes) - 1:
        raise InputError("saf-bad-segments", row.where(heading))
    return chains


def joined(chains: Sequence[Sequence[str]]) -> list[str]:
    """Return the joints of all the segments in order, with those that two segments share only once."""
    joints = [chains[0][0]]
    for chain in chains:
        joints += chain[1:]
    return joints


def _node_count(kind: str, remaining: int) -> int:
    """Return how many nodes a segment has, which is 0 if its kind is unknown."""
    if kind == "spline":
        return remaining
    count = kind.removeprefix("spline")
    if count.isdecimal() and len(count) < 5:
        return int(count)
    return _NODES.get(kind, 0)


def _chain(draft: Draft, row: Row, kind: str, nodes: list[str]) -> list[str]:
    if kind == "line":
        return nodes
    draft.leave_out("curve-as-chords", matters=False)
    if kind.startswith("spline"):
        return nodes
    points_m = _points_m(kind, np.array([draft.xyz_m(node) for node in nodes]))
    chain = [draft.joint_at(point_m, row.place) for point_m in points_m]
    if kind not in _CIRCLES:
        chain[0] = nodes[0]
        chain[-1] = nodes[-1]
    return chain


def _points_m(kind: str, nodes_m: Array) -> list[Array]:
    if kind == "circleandpoint":
        # This circle is always level.
        centre_m, rim_m = nodes_m
        quarter_m = centre_m + np.cross([0.0, 0.0, 1.0], rim_m - centre_m)
        return arc(rim_m, quarter_m, 2 * centre_m - rim_m, is_whole_circle=True)
    if kind in ("circulararc", "circleby3points"):
        return arc(nodes_m[0], nodes_m[1], nodes_m[2], is_whole_circle=kind in _CIRCLES)
    t = np.linspace(0, 1, _CHORDS + 1)
    if kind == "parabolicarc":
        weights = [(1 - t) * (1 - 2 * t), 4 * t * (1 - t), t * (2 * t - 1)]
    else:
        weights = [(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3]
    return list(np.transpose(weights) @ nodes_m)
