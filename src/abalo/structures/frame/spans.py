"""The mass that lies along members, put on nodes inside their spans so that it bends them when they shake.

A span is cut at its middle and where its loads change. Each stretch has its mass on Gauss's two points, which
gives a uniform load its exact end forces and its exact moment at midspan.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from abalo.core.arrays import Array, Flags, Indices, array
from abalo.core.units import G
from abalo.structures.frame.model import BENDING, END_J, RX, Case, Frame, MemberLoad, MemberType, Z

# A member whose own period on two hinges is under this sags a thousandth of a millimetre under all its load,
# and stays whole.
_STIFF_S = 0.002
# Over this period its higher modes count too, and it is cut in quarters, unless there are too many to divide.
_FLEXIBLE_S = 0.05
_MOST_QUARTERED = 500
# Cuts that are closer than this share of a span are one.
_NEAR = 0.02
# Gauss's two points lie this share of a stretch to each side of its middle.
_GAUSS = 0.5 / math.sqrt(3)


class _SpanMass(NamedTuple):
    """A mass along a stretch of a member that runs from 0 to 1.

    `first` and `last` are its intensities at the two ends, times the member's length. Where `start` and `end`
    are one place it is a point load, and both are its size.
    """

    start: float
    end: float
    first: float
    last: float

    def between(self, low: float, high: float) -> float:
        """Return how much of a line load lies between two places."""
        low = max(low, self.start)
        high = min(high, self.end)
        if high <= low:
            return 0.0
        share = ((low + high) / 2 - self.start) / (self.end - self.start)
        return (high - low) * (self.first + share * (self.last - self.first))


class _MassPoints(NamedTuple):
    """A member's mass, put on its two ends and on nodes at `places`, from 0 to 1, inside it."""

    places: list[float]
    inside_t: list[float]
    at_i_t: float
    at_j_t: float


@dataclass(frozen=True, eq=False)
class Division:
    """A frame whose members are in pieces.

    Attributes:
        whole: The frame as it was.
        frame: The frame in pieces. Its nodes start with those of `whole`, in their order.
        firsts: (members of the whole,), the piece at each member's end i.
        lasts: (members of the whole,), the piece at its end j.
        middles: (members of the whole,), the piece that holds its midspan.
        middle_places: (members of the whole,), where the midspan is along that piece, from 0 to 1.
        left_whole: How many members should have been divided, and were too many.
    """

    whole: Frame
    frame: Frame
    firsts: Indices
    lasts: Indices
    middles: Indices
    middle_places: Array
    left_whole: int = 0

    @classmethod
    def none(cls, frame: Frame, left_whole: int = 0) -> "Division":
        """Return the division that leaves every member in one piece."""
        members = np.arange(len(frame.members))
        return cls(
            whole=frame,
            frame=frame,
            firsts=members,
            lasts=members,
            middles=members,
            middle_places=np.full(len(members), 0.5),
            left_whole=left_whole,
        )


def divide(frame: Frame, is_shaken_vertically: bool, most: int) -> Division:
    """Return the frame with nodes inside the members that carry mass, or inside the `most` most flexible.

    A diaphragm takes the horizontal inertia of its own beams, so they are divided only for vertical shaking.
    Braces and rigid members do not bend, and keep their mass at their ends. So does every member of a frame whose
    masses are complete.
    """
    if frame.masses_are_complete:
        return Division.none(frame)
    end_masses_t = _end_masses_t(frame)
    masses_t = np.maximum(end_masses_t.sum(axis=1), 0)
    least_ei = frame.rigidities[:, BENDING].min(axis=1)
    # That of a uniform beam on two hinges.
    periods_s = 2 / np.pi * np.sqrt(masses_t * frame.flexible_lengths_m**3 / least_ei)
    masters = frame.masters[frame.ends]
    in_floor = (masters[:, 0] >= 0) & (masters[:, 0] == masters[:, 1])
    periods_s[np.isin(frame.types, (MemberType.BRACE, MemberType.RIGID))] = 0
    if not is_shaken_vertically:
        periods_s[in_floor] = 0

    is_divided = periods_s > _STIFF_S
    wanted = int(is_divided.sum())
    if wanted > most:
        # Members that are alike are treated alike, so that a symmetric frame stays so.
        is_divided = periods_s > 1.001 * np.sort(periods_s)[-most - 1]
    left_whole = wanted - int(is_divided.sum())
    if not is_divided.any():
        return Division.none(frame, left_whole)

    owners = []
    places = []
    inside_t = []
    # What each member takes from its ends starts as all that its loads put there.
    taken_t = end_masses_t.copy()
    masses_along = _masses_along(frame, is_divided)
    rigid_shares = (frame.rigid_ends_m / frame.lengths_m[:, None]).tolist()
    for member in np.flatnonzero(is_divided).tolist():
        is_quartered = periods_s[member] > _FLEXIBLE_S and wanted <= _MOST_QUARTERED
        at_i, at_j = rigid_shares[member]
        points = _mass_points(
            tuple(masses_along[member]), stretches=4 if is_quartered else 2, face_i=at_i, face_j=1 - at_j
        )
        taken_t[member] -= (points.at_i_t, points.at_j_t)
        owners += [member] * len(points.places)
        places += points.places
        inside_t += points.inside_t

    # The axes along which each member's mass goes inside its span, (members, 3).
    is_moved = np.column_stack([~in_floor, ~in_floor, np.ones_like(in_floor)]) & is_divided[:, None]
    at_old_nodes = frame.masses.copy()
    for end in range(2):
        np.subtract.at(at_old_nodes[:, :3], frame.ends[:, end], np.where(is_moved, taken_t[:, end, None], 0))
    # What rounding leaves at an end is no mass.
    at_old_nodes[at_old_nodes <= 1e-9 * frame.masses] = 0
    at_new_nodes = np.zeros((len(owners), 6))
    at_new_nodes[:, :3] = np.where(is_moved[owners], array(inside_t)[:, None], 0)
    masses = np.vstack([at_old_nodes, at_new_nodes])
    division = _cut(frame, owners=np.array(owners, np.intp), places=array(places), masses=masses)
    return replace(division, left_whole=left_whole)


def _end_masses_t(frame: Frame) -> Array:
    """Return the mass that the loads on each member have put on its two ends, (members, 2)."""
    masses_t = np.zeros((len(frame.members), 2))
    for case in frame.cases.values():
        points_t = -case.mass_share * case.forces_kn[:, Z] / G
        np.add.at(masses_t, case.members, points_t[:, None] * np.column_stack([1 - case.places, case.places]))
    return masses_t


def _masses_along(frame: Frame, is_wanted: Flags) -> dict[int, list[_SpanMass]]:
    """Return the masses, in t, that lie along each of the wanted members."""
    masses: dict[int, list[_SpanMass]] = {}
    lengths_m = frame.lengths_m.tolist()
    for case in frame.cases.values():
        if not case.mass_share:
            continue
        for load in case.member_loads:
            if not is_wanted[load.member]:
                continue
            mass = _mass_of(frame, load, mass_share=case.mass_share, length_m=lengths_m[load.member])
            if mass is not None:
                masses.setdefault(load.member, []).append(mass)
    return masses


def _mass_of(frame: Frame, load: MemberLoad, *, mass_share: float, length_m: float) -> _SpanMass | None:
    """Return the mass that a share of a load's downward part makes, or None if its stretch has no length."""
    upward = frame.axes[load.member, :, Z] if load.is_local else (0, 0, 1)
    to_mass = -mass_share / G
    first = to_mass * float(np.dot(upward, load.first))
    if load.last is None:
        return _SpanMass(start=load.start, end=load.start, first=first, last=first)
    if load.end <= load.start:
        return None
    last = to_mass * float(np.dot(upward, load.last))
    return _SpanMass(start=load.start, end=load.end, first=first * length_m, last=last * length_m)


@lru_cache(maxsize=1000)
def _mass_points(
    loads: tuple[_SpanMass, ...], *, stretches: int, face_i: float, face_j: float
) -> _MassPoints:
    """Return the points that stand for a member's masses.

    Between its faces, which are places from 0 to 1, it is cut in `stretches` equal parts, and at its loads. The mass
    on a rigid end goes to its node.
    """
    flexible = face_j - face_i
    point_loads = [load for load in loads if load.start == load.end]
    wanted = [load.start for load in point_loads]
    wanted += [face_i + flexible * count / stretches for count in range(1, stretches)]
    for load in loads:
        wanted += [load.start, load.end]
    cuts = [face_i, face_j]
    for place in wanted:
        if face_i < place < face_j and min(abs(place - cut) for cut in cuts) > _NEAR * flexible:
            cuts.append(place)
    cuts.sort()

    masses = dict.fromkeys(cuts, 0.0)
    masses[face_i] = sum(load.between(0, face_i) for load in loads)
    masses[face_j] = sum(load.between(face_j, 1) for load in loads)
    for load in point_loads:
        nearest = int(np.abs(array(cuts) - load.start).argmin())
        masses[cuts[nearest]] += load.first
    for low, high in pairwise(cuts):
        middle = (low + high) / 2
        offset = _GAUSS * (high - low)
        masses[middle - offset] = sum(load.between(low, middle) for load in loads)
        masses[middle + offset] = sum(load.between(middle, high) for load in loads)
    places = sorted(place for place, mass in masses.items() if mass > 0 and face_i < place < face_j)
    inside_t = [masses[place] for place in places]
    return _MassPoints(places=places, inside_t=inside_t, at_i_t=masses[face_i], at_j_t=masses[face_j])


def _piers_of_pieces(frame: Frame, *, firsts: Indices, lasts: Indices) -> dict[int, str]:
    """Return the pier of each piece whose member has one."""
    piers = {}
    for member, pier in frame.member_piers.items():
        piers.update(dict.fromkeys(range(firsts[member], lasts[member] + 1), pier))
    return piers


def _on_pieces(case: Case, *, members: Indices, starts: Array, stops: Array, more_nodes: int) -> Case:
    """Return a case's forces on the pieces of a divided frame.

    Each piece is part of one of `members`, which are in order, and `starts` and `stops` at places along it.
    """
    # Doubling the members' numbers keeps the end of each apart from the start of the next.
    pieces = np.searchsorted(2 * members + starts, 2 * case.members + case.places, side="right") - 1
    return replace(
        case,
        nodal=np.pad(case.nodal, ((0, more_nodes), (0, 0))),
        members=pieces,
        places=(case.places - starts[pieces]) / (stops - starts)[pieces],
    )


def _cut(frame: Frame, *, owners: Indices, places: Array, masses: Array) -> Division:
    """Return the frame with a new node at each of `places` along `owners`, which are in order.

    `masses` is (old and new nodes, 6). The divided frame has no load cases.
    """
    counts = np.bincount(owners, minlength=len(frame.members)) + 1
    lasts = np.cumsum(counts) - 1
    firsts = lasts - counts + 1
    members = np.repeat(np.arange(len(counts)), counts)
    # The piece that ends at each new node, and the piece that starts there.
    before = np.arange(len(owners)) + owners
    after = before + 1

    new_nodes = len(frame.nodes) + np.arange(len(owners))
    ends = frame.ends[members]
    ends[before, 1] = new_nodes
    ends[after, 0] = new_nodes

    # Where each piece starts and stops along its member.
    starts = np.zeros(len(members))
    stops = np.ones(len(members))
    stops[before] = places
    starts[after] = places
    middles = np.flatnonzero((starts <= 0.5) & (stops > 0.5))

    releases = frame.releases[members]
    releases[before, END_J:] = False
    releases[after, :END_J] = False
    # A member that carries no torque has none in any piece, or its inner nodes would spin together.
    carries_no_torque = frame.releases[:, RX] | frame.releases[:, END_J + RX]
    releases[:, RX] |= carries_no_torque[members]

    is_old_end = ends < len(frame.nodes)
    p_delta = frame.p_delta
    if p_delta is not None:
        p_delta = _on_pieces(p_delta, members=members, starts=starts, stops=stops, more_nodes=len(owners))

    start_m = frame.axis_ends_m[owners, 0]
    end_m = frame.axis_ends_m[owners, 1]
    names = [f"{frame.members[owner]} ({place:.0%})" for owner, place in zip(owners, places, strict=True)]
    more_rows = ((0, len(owners)), (0, 0))
    divided = replace(
        frame,
        nodes=(*frame.nodes, *names),
        xyz_m=np.vstack([frame.xyz_m, start_m + places[:, None] * (end_m - start_m)]),
        members=tuple(frame.members[member] for member in members),
        ends=ends,
        types=frame.types[members],
        rigidities=frame.rigidities[members],
        axes=frame.axes[members],
        releases=releases,
        rigid_ends_m=np.where(is_old_end, frame.rigid_ends_m[members], 0),
        offsets_m=np.where(is_old_end[:, :, None], frame.offsets_m[members], 0),
        fixed=np.pad(frame.fixed, more_rows),
        springs=np.pad(frame.springs, more_rows),
        masses=masses,
        masters=np.append(frame.masters, np.full(len(owners), -1)),
        cases={},
        p_delta=p_delta,
        member_piers=_piers_of_pieces(frame, firsts=firsts, lasts=lasts),
    )
    return Division(
        whole=frame,
        frame=divided,
        firsts=firsts,
        lasts=lasts,
        middles=middles,
        middle_places=(0.5 - starts[middles]) / (stops[middles] - starts[middles]),
    )
