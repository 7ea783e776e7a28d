"""The tests that an AGS4 file records down a hole: SPT counts (ISPT) and shear-wave velocities (ISTA)."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from abalo.core.notes import Notes, Where
from abalo.subjects.logs.ags_groups import AgsRow
from abalo.subjects.logs.blows import blows_per_30_cm, is_refusal

_METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
_METRES_A_SECOND = {"m/s": 1.0, "km/s": 1000.0, "ft/s": 0.3048}
_WHOLE_TEST_M = 0.45
_INCREMENT_M = 0.075
_SEATING_INCREMENTS = (1, 2)
_MAIN_INCREMENTS = (3, 4, 5, 6)
# No hammer gives more than its free fall. The lower limit is Abalo's convention.
_PLAUSIBLE_ENERGY_PERCENT = (30, 100)
# "N=50 (9,9/50 for 285mm)" or "50/75 mm"; and "50/75 (25,0/50)".
_SHORT_DRIVE_AT_END = re.compile(
    r"(?<![\d,.])(\d{1,3}) ?(?:blows )?(?:for|/) ?(\d{1,3}) ?mm\W*$", re.IGNORECASE
)
_SHORT_DRIVE_AT_START = re.compile(r"(?:N ?= ?)?(\d{1,3}) ?/ ?(\d{1,3}) ?(?:mm)? ?(?:\(|$)", re.IGNORECASE)
_REPORTED_COUNT = re.compile(r"(?:N ?= ?|N? ?> ?)(\d{1,3})\b|(\d{1,3})\+", re.IGNORECASE)


class Reading(NamedTuple):
    """What a test found between two depths: blows per 30 cm, or m/s. `written` is a count as a driller writes it."""

    top_m: float
    bottom_m: float
    value: float
    written: str
    where: Where


def depth_m(row: AgsRow, heading: str) -> float:
    """Return the depth in a cell, by the unit of its column."""
    return round(row.measure(heading, _METRES, (0, 500)), 4)


def spt_counts(rows: Sequence[AgsRow], notes: Notes) -> list[Reading]:
    """Return the counts of one hole's rows of ISPT, from the top. A row with no depth or no blows is set aside."""
    counts = []
    for row in rows:
        if not row.text("ISPT_TOP"):
            notes.warn("ags-no-depth", row.place)
            continue
        if row.has_number("ISPT_NVAL") and row.number("ISPT_NVAL") >= 0:
            written = row.text("ISPT_NVAL")
            count = row.number("ISPT_NVAL")
        else:
            written = _count_without_n(row)
            if not written:
                notes.warn("ags-no-blows", row.place)
                continue
            count = blows_per_30_cm(written, row.place)
        _note_energy(row, notes)
        top_m = depth_m(row, "ISPT_TOP")
        counts.append(Reading(top_m, round(top_m + _WHOLE_TEST_M, 4), count, written, row.place))
    return _in_order(counts)


def shear_velocities(rows: Sequence[AgsRow], notes: Notes) -> list[Reading]:
    """Return the velocities of one hole's rows of ISTA, from the top, but for P waves and invalid results."""
    velocities = []
    for row in rows:
        wave = row.text("ISTA_WVTY").upper()
        if wave.startswith(("P", "COMP")) or row.text("ISTA_IVAL").upper().startswith("Y"):
            continue
        if not wave.startswith("S") or not row.text("ISTA_WVL"):
            notes.warn("ags-no-shear-wave", row.place)
            continue
        velocity_m_s = row.measure("ISTA_WVL", _METRES_A_SECOND, (20, 5000))
        top_m, bottom_m = sorted([depth_m(row, "ISTA_TOP"), depth_m(row, "ISTA_BASE")])
        if bottom_m > 0:
            velocities.append(Reading(top_m, bottom_m, velocity_m_s, "", row.place))
    return _in_order(velocities)


def _in_order(readings: list[Reading]) -> list[Reading]:
    """Return the readings from the top. Of those that end at one depth, only the lowest value is kept."""
    by_bottom: dict[float, Reading] = {}
    for reading in sorted(readings, key=lambda reading: (reading.bottom_m, reading.value)):
        by_bottom.setdefault(reading.bottom_m, reading)
    return list(by_bottom.values())


def _count_without_n(row: AgsRow) -> str:
    """Return a test that has no plain N as a log's table would have it, such as ``50/28.5``; or an empty text."""
    reports = [row.text("ISPT_REP"), row.text("ISPT_NVAL")]
    for report in reports:
        drive = _SHORT_DRIVE_AT_END.search(report) or _SHORT_DRIVE_AT_START.match(report)
        if drive:
            return f"{drive[1]}/{int(drive[2]) / 10:g}"
    main_drive = _drive_of(row, _MAIN_INCREMENTS)
    if main_drive:
        return main_drive
    if row.has_number("ISPT_MAIN") and row.number("ISPT_MAIN") > 0:
        return row.text("ISPT_MAIN")
    for report in reports:
        reported = _REPORTED_COUNT.match(report)
        if reported:
            return reported[1] or reported[2]
        if is_refusal(report):
            return "refusal"
    return _drive_of(row, _SEATING_INCREMENTS) or row.text("ISPT_NVAL")


def _drive_of(row: AgsRow, increments: Sequence[int]) -> str:
    """Return the blows of some increments over their centimetres, or an empty text if none was driven."""
    blows = 0.0
    length_m = 0.0
    for number in increments:
        if not row.has_number(f"ISPT_INC{number}"):
            continue
        increment_blows = row.number(f"ISPT_INC{number}")
        blows += increment_blows
        if row.text(f"ISPT_PEN{number}"):
            length_m += row.measure(f"ISPT_PEN{number}", _METRES, (0, 2))
        elif increment_blows > 0:
            length_m += _INCREMENT_M
    if blows == 0 and length_m == 0:
        return ""
    return f"{blows:g}/{round(100 * length_m, 1):g}"


def _note_energy(row: AgsRow, notes: Notes) -> None:
    """Say that an energy ratio is not applied, and doubt one that no hammer has."""
    if not row.has_number("ISPT_ERAT"):
        return
    notes.info("ags-energy-not-applied", Where(row.place.file))
    percent = row.number("ISPT_ERAT")
    low, high = _PLAUSIBLE_ENERGY_PERCENT
    if not low <= percent <= high:
        notes.doubt("ags-energy-implausible", row.where("ISPT_ERAT"), percent=percent, low=low, high=high)
