"""Borehole logs from an AGS4 file.

As in a table, a test stands for the ground from the end of the test above to its own end. That ground is cut where
the strata of GEOL change, so that a stratum between two tests keeps its description.
"""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from abalo.core.notes import InputError, Notes, Where
from abalo.core.text import fold, shorten
from abalo.soil.logs import Layer, Log
from abalo.soil.materials import consistency, special_ground
from abalo.subjects.logs.ags_groups import AgsRow, read_groups
from abalo.subjects.logs.ags_tests import Reading, depth_m, shear_velocities, spt_counts

_GROUPS = ("LOCA", "ISPT", "ISTA", "GEOL", "WSTG", "WSTD")
_WATER_HEADINGS = {"WSTG": "WSTG_DPTH", "WSTD": "WSTD_POST", "ISPT": "ISPT_WAT"}
# Abalo's convention. Deep tests are often 3 m apart.
_LONGEST_UNTESTED_M = 3.0
_CLASSIFIED_DEPTH_M = 30.0
_LONGEST_DESCRIPTION = 2000
_MOST_STRATA = 1000
HoleRows = dict[str, list[AgsRow]]
"""The rows of one hole, by group."""


class _Stratum(NamedTuple):
    top_m: float
    bottom_m: float
    description: str
    where: Where


def read_ags(content: bytes, where: Where, notes: Notes) -> list[Log]:
    """Return the holes that have SPT counts or shear-wave velocities, in the order of LOCA."""
    holes: dict[str, HoleRows] = {}
    for group, rows in read_groups(content, _GROUPS, where).items():
        for row in rows:
            if not row.text("LOCA_ID"):
                raise InputError("empty-cell", row.where("LOCA_ID"))
            holes.setdefault(shorten(row.text("LOCA_ID")), defaultdict(list))[group].append(row)
    logs = []
    untested = []
    for name, hole in holes.items():
        strata = _strata(hole["GEOL"], notes)
        counts = spt_counts(hole["ISPT"], notes)
        velocities = shear_velocities(hole["ISTA"], notes)
        layers = _layers(name, counts, velocities, strata, notes)
        _doubt_strata_left_out(name, strata, layers, notes)
        if not layers:
            untested.append(name)
            continue
        water_m = _water_m(hole)
        if water_m is not None and math.isfinite(water_m):
            notes.info("water-read", where, hole=name, depth_m=water_m)
        logs.append(Log(name, tuple(layers), water_m))
    if not logs:
        raise InputError("ags-no-tests", where)
    if untested:
        notes.info("ags-holes-skipped", where, count=len(untested), holes=untested[:20])
    return logs


def _strata(rows: Sequence[AgsRow], notes: Notes) -> list[_Stratum]:
    """Return a hole's strata from the top. One with no base ends where the next one starts."""
    if len(rows) > _MOST_STRATA:
        raise InputError("too-many-rows", rows[_MOST_STRATA].place, limit=_MOST_STRATA)
    tops = []
    for row in rows:
        if row.text("GEOL_TOP"):
            tops.append((depth_m(row, "GEOL_TOP"), row))
        else:
            notes.warn("ags-no-depth", row.place)
    strata = []
    next_top_m = math.inf
    for top_m, row in sorted(tops, key=lambda pair: pair[0], reverse=True):
        bottom_m = next_top_m
        if row.text("GEOL_BASE"):
            bottom_m = depth_m(row, "GEOL_BASE")
        if bottom_m < top_m:
            raise InputError("ags-base-above-top", row.where("GEOL_BASE"))
        strata.append(_Stratum(top_m, bottom_m, row.text("GEOL_DESC")[:_LONGEST_DESCRIPTION], row.place))
        next_top_m = top_m
    return strata[::-1]


def _layers(
    name: str, counts: list[Reading], velocities: list[Reading], strata: list[_Stratum], notes: Notes
) -> list[Layer]:
    """Return a hole's layers. Either all of them have a velocity, or all have a count."""
    if not counts and not velocities:
        return []
    has_whole_profile = bool(velocities)
    if counts and velocities:
        has_whole_profile = velocities[-1].bottom_m >= counts[-1].top_m and not _untested_spans(velocities)
    governing = velocities if has_whole_profile else counts
    if velocities and not has_whole_profile:
        notes.warn("partial-vs", velocities[0].where, hole=name)
    for top_m, reading in _untested_spans(governing):
        notes.doubt("ags-untested-span", reading.where, hole=name, top_m=top_m, bottom_m=reading.top_m)

    depths_m = {0.0}
    depths_m.update(reading.bottom_m for reading in counts + velocities)
    for stratum in strata:
        depths_m.update((stratum.top_m, stratum.bottom_m))
    if not has_whole_profile:
        depths_m.update(reading.top_m for reading in velocities)

    layers = []
    for top_m, bottom_m in pairwise(sorted(depths_m)):
        middle_m = (top_m + bottom_m) / 2
        around = [stratum for stratum in strata if stratum.top_m <= middle_m < stratum.bottom_m]
        count = _reading_for(middle_m, counts, around)
        velocity = _reading_for(middle_m, velocities, around)
        if velocity and not has_whole_profile and not velocity.top_m <= middle_m <= velocity.bottom_m:
            velocity = None
        source = velocity if has_whole_profile else count
        if source is None:
            break
        layers.append(
            Layer(
                top_m=top_m,
                bottom_m=bottom_m,
                n_spt=count.value if count else None,
                vs_m_s=velocity.value if velocity else None,
                material=" ".join(stratum.description for stratum in around)[:_LONGEST_DESCRIPTION],
                blows=count.written if count else "",
                where=source.where,
            )
        )
    return layers


def _reading_for(at_m: float, readings: Sequence[Reading], around: Sequence[_Stratum]) -> Reading | None:
    """Return the test that stands for a depth: the next one down, or None under the last.

    If that test was made in a deeper stratum than those `around` the depth, a lower value from the test above is used.
    """
    index = bisect_left(readings, at_m, key=lambda reading: reading.bottom_m)
    if index == len(readings):
        return None
    below = readings[index]
    is_in_deeper_stratum = any(stratum.bottom_m <= below.top_m for stratum in around)
    if index > 0 and is_in_deeper_stratum and readings[index - 1].value < below.value:
        return readings[index - 1]
    return below


def _untested_spans(readings: Sequence[Reading]) -> list[tuple[float, Reading]]:
    """Return the top of each long stretch of the top 30 m that has no test, with the test under it."""
    spans = []
    above_m = 0.0
    for reading in readings:
        if min(reading.top_m, _CLASSIFIED_DEPTH_M) - above_m > _LONGEST_UNTESTED_M:
            spans.append((above_m, reading))
        above_m = reading.bottom_m
    return spans


def _doubt_strata_left_out(
    name: str, strata: Sequence[_Stratum], layers: Sequence[Layer], notes: Notes
) -> None:
    """Doubt special ground that no layer holds, and soft ground under a hole's last test."""
    end_m = layers[-1].bottom_m if layers else 0.0
    for stratum in strata:
        if not end_m <= stratum.top_m < _CLASSIFIED_DEPTH_M:
            continue
        is_soft_under_tests = bool(layers) and consistency(stratum.description) == "soft"
        if is_soft_under_tests or special_ground(stratum.description):
            notes.doubt("ags-stratum-left-out", stratum.where, hole=name, text=shorten(stratum.description))


def _water_m(hole: HoleRows) -> float | None:
    """Return the least depth at which water was struck or stood. It is infinite if every test was dry."""
    depths_m = []
    for group, heading in _WATER_HEADINGS.items():
        for row in hole[group]:
            if row.has_number(heading) and row.number(heading) <= 0:
                # Artesian water stands above the ground.
                depths_m.append(0.0)
            elif row.has_number(heading):
                depths_m.append(depth_m(row, heading))
    if depths_m:
        return min(depths_m)
    if {fold(row.text("ISPT_WAT")) for row in hole["ISPT"]} in ({"dry"}, {"seco"}):
        return math.inf
    return None
