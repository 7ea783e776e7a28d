"""What is legal in a model's files and probably not meant."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from abalo.core.arrays import Indices
from abalo.core.notes import Notes, Where
from abalo.core.text import shorten
from abalo.core.units import G
from abalo.structures.frame.builder import TOLERANCE_M, Builder
from abalo.structures.frame.model import Frame

_LONGEST_USUAL_M = 80
_NEAR_M = 10 * TOLERANCE_M
_NEAR_LEVEL_M = 0.05
_NOTABLE_SHARE = 0.1
_SLIGHT_SHARE = 0.02
_LINES_AT_ONCE = 200


def doubt(frame: Frame, builder: Builder, file: Where, notes: Notes) -> None:
    """Note all that suggests that the model is not the structure that its author had in mind."""
    sides = frame.shells.sides.reshape(-1, 2)
    is_side = sides[:, 0] != sides[:, 1]
    sides_m = np.linalg.norm(np.diff(frame.xyz_m[sides[is_side]], axis=1)[:, 0], axis=1)
    median_m = float(np.median(frame.lengths_m if frame.members else sides_m))
    if median_m > _LONGEST_USUAL_M:
        notes.doubt("long-members", file, length_m=median_m)
    _twins("same-place", np.round(frame.xyz_m / _NEAR_M), frame.nodes, frame.has_elements, file, notes)
    _twins("same-ends", np.sort(frame.ends, axis=1), frame.members, frame.types != "rigid", file, notes)
    corners = np.sort(frame.shells.corners, axis=1)
    # Whichever corner a triangle repeats, its row is to be the same.
    corners[frame.shells.is_triangle] = np.sort(frame.shells.corners[frame.shells.is_triangle, :3])[
        :, [0, 1, 2, 2]
    ]
    _twins("same-corners", corners, frame.shells.names, frame.shells.thickness_m > 0, file, notes)
    members = np.flatnonzero(~np.isin(frame.types, ("rigid", "wall")))
    nodes = np.union1d(frame.ends[members], frame.shells.corners)
    on_members, lines = _nodes_on_lines(frame, nodes, frame.ends[members])
    if lines.size:
        node = frame.nodes[on_members[0]]
        notes.doubt(
            "node-on-member", file, node=node, member=frame.members[members[lines[0]]], count=len(lines)
        )
    on_sides, lines = _nodes_on_lines(frame, nodes, sides[is_side])
    if lines.size:
        shell = frame.shells.names[np.flatnonzero(is_side)[lines[0]] // 4]
        notes.doubt(
            "node-on-shell", file, node=frame.nodes[on_sides[0]], shell=shell, count=len(set(on_sides))
        )
    _nodes_near_levels(frame, nodes, file, notes)
    loaded = [name for name, case in builder.cases.items() if case.mass_share]
    if builder.masses and loaded:
        notes.warn("mass-twice", file, names=loaded)
    _upward_cases(frame, file, notes)


def _upward_cases(frame: Frame, file: Where, notes: Notes) -> None:
    """Doubt the cases that push upward. Such loads give no mass, so a wrong sign makes a building light."""
    for name, case in frame.cases.items():
        if case.kind == "other":
            continue
        forces_kn = frame.at_nodes(case)[:, 2]
        up_kn = float(forces_kn[forces_kn > 0].sum())
        down_kn = -float(forces_kn[forces_kn < 0].sum())
        if case.mass_share:
            is_doubtful = up_kn > _NOTABLE_SHARE * down_kn
        else:
            # A permanent case that was told to give no mass may be buoyancy or prestress.
            is_doubtful = case.kind != "permanent" and up_kn > down_kn
        if is_doubtful and up_kn > 1e-6:
            notes.doubt("case-upward", file, name=name, load_kn=up_kn)
        elif case.mass_share and up_kn > 1e-6:
            notes.info("upward-without-mass", file, name=name, load_kn=up_kn)


def doubt_kinds(frame: Frame, unstated: Sequence[str], file: Where, notes: Notes) -> None:
    """Doubt the cases of no stated kind that look like weights, unless together they are slight.

    Only the loads count, never a case's name.
    """
    weight_kn = G * float(frame.masses[:, :3].sum(axis=0).max())
    weights_kn = {}
    for name in unstated:
        case = frame.cases[name]
        if case.mass_share:
            continue
        forces_kn = frame.at_nodes(case)
        vertical_kn = float(np.abs(forces_kn[:, 2]).sum())
        is_mostly_vertical = vertical_kn > np.abs(forces_kn[:, :2]).sum()
        if is_mostly_vertical or -forces_kn[:, 2].sum() > _NOTABLE_SHARE * weight_kn:
            weights_kn[name] = vertical_kn
    if sum(weights_kn.values()) > _SLIGHT_SHARE * weight_kn:
        for name, load_kn in weights_kn.items():
            notes.doubt("case-without-kind", file, name=name, load_kn=load_kn)


def first_alike(names: Iterable[str]) -> tuple[str, str] | None:
    """Return two names that differ only in capitals or spaces. They stay apart, since G and g may be two things."""
    firsts: dict[str, str] = {}
    for name in names:
        first = firsts.setdefault("".join(name.casefold().split()), name)
        if first != name:
            return shorten(first), shorten(name)
    return None


def _twins(
    code: str,
    rows: NDArray[Any],
    names: Sequence[str],
    is_counted: NDArray[np.bool_],
    file: Where,
    notes: Notes,
) -> None:
    """Doubt the nodes or members whose row repeats an earlier one, and name the first such pair."""
    counted = np.flatnonzero(is_counted)
    _, firsts, groups = np.unique(rows[counted], axis=0, return_index=True, return_inverse=True)
    first_of_each = firsts[groups.ravel()]
    repeats = np.flatnonzero(first_of_each != np.arange(len(counted)))
    if repeats.size:
        first = counted[first_of_each[repeats[0]]]
        second = counted[repeats[0]]
        notes.doubt(code, file, first=names[first], second=names[second], count=len(repeats))


def _nodes_on_lines(frame: Frame, nodes: Indices, ends: Indices) -> tuple[Indices, Indices]:
    """Return those of the `nodes` that lie inside a line, and the line of each. `ends`, (lines, 2), are nodes."""
    from scipy.spatial import cKDTree

    if not ends.size:
        return np.zeros(0, np.intp), np.zeros(0, np.intp)
    middles_m = frame.xyz_m[ends].mean(axis=1)
    spans_m = frame.xyz_m[ends[:, 1]] - frame.xyz_m[ends[:, 0]]
    lengths_m = np.linalg.norm(spans_m, axis=1)
    reach_m = np.maximum(lengths_m / 2 - _NEAR_M, 0)
    tree = cKDTree(frame.xyz_m[nodes])
    touching_nodes = []
    touched_lines = []
    # A long line has many nodes within its reach, so a few lines are taken at a time.
    for batch in np.array_split(np.arange(len(ends)), 1 + len(ends) // _LINES_AT_ONCE):
        within = tree.query_ball_point(middles_m[batch], reach_m[batch])
        # These two have an item for each pair of a line and a node within its reach.
        line = np.repeat(batch, list(map(len, within)))
        node = nodes[np.fromiter(chain(*within), np.intp)]
        off_m = (
            np.linalg.norm(np.cross(frame.xyz_m[node] - middles_m[line], spans_m[line]), axis=1)
            / lengths_m[line]
        )
        touching_nodes.append(node[off_m < _NEAR_M])
        touched_lines.append(line[off_m < _NEAR_M])
    return np.concatenate(touching_nodes), np.concatenate(touched_lines)


def _nodes_near_levels(frame: Frame, nodes: Indices, file: Where, notes: Notes) -> None:
    """Doubt the first of the `nodes` that is in no diaphragm and lies just off the level of one."""
    loose = nodes[frame.masters[nodes] < 0]
    levels_m = np.sort([-np.inf, *frame.xyz_m[frame.floors, 2], np.inf])
    z_m = frame.xyz_m[loose, 2]
    above = np.searchsorted(levels_m, z_m)
    gaps_m = np.minimum(levels_m[above] - z_m, z_m - levels_m[above - 1])
    near = loose[(gaps_m > TOLERANCE_M) & (gaps_m < _NEAR_LEVEL_M)]
    if near.size:
        notes.doubt("node-near-level", file, node=frame.nodes[near[0]])
