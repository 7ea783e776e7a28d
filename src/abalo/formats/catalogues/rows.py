"""What the layouts share: times, intensities, and the reasons to set a row aside."""

import datetime
import math
import re
from collections.abc import Sequence

from abalo.catalogue.events import DAY, DAY_S, HOUR, ROMAN
from abalo.core.text import fold

MOST_EVENTS = 1_000_000
Time = tuple[float, int]
NO_TIME: Time = (math.nan, 0)
# The Brazilian bulletin's categories, and its methods of magnitude. Its local times are taken as Brasília's.
CATEGORIES = {"D": "doubtful", "R": "repeated", "E": "andean"}
METHODS = {"0": "mb", "1": "mR", "2": "mb/mR", "3": "mA", "4": "mI", "5": "m"}
_LOCAL_S, _EPOCH = 3 * 3600, datetime.date(1970, 1, 1).toordinal()
_CLOCK = (
    r"(?:[T ]+(\d\d?)(?:[:h](\d\d?)(?::(\d\d?(?:[.,]\d+)?))?)?\s*+(?:([AaPp])[Mm]\s*+)?"
    r"(?:Z|UTC|([+-])(\d\d):?(\d\d)?)?)?"
)
_YEAR_FIRST = re.compile(r"(\d{4})(?:(?:[-/]|\.(?=\d+\.))(\d\d?)(?:[-/.](\d\d?))?)?" + _CLOCK, re.ASCII)
YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})" + _CLOCK, re.ASCII)
_NOT_QUAKES = re.compile(
    r"explos|blast|quarry|desmonte|pedreira|\bmin[ae]\b|mining|detona|"
    r"not existing|collapse|slide|sonic|meteor|thunder|crash|ice quake"
)


def time_of(parts: Sequence[str | None], is_local: bool = False) -> Time:
    """From the year down to the second, as far as they are given. A month or day of 0 is unknown."""
    known: list[float] = []
    try:
        for index, part in enumerate(parts):
            if not part or not part.strip("- ") or (0 < index <= DAY and not part.strip("0. ")):
                break
            known.append(float(part.replace(",", ".")))
        year, month, day, hour, minute, second = known + [0, 1, 1, 0, 0, 0][len(known) :]
        days = datetime.date(int(year), int(month), int(day)).toordinal() - _EPOCH
    except (ValueError, OverflowError):
        return NO_TIME
    if not (1000 <= year <= 2200 and 0 <= hour <= 24 and 0 <= minute <= 60 and 0 <= second < 61):
        return NO_TIME
    if year % 1:
        return days * DAY_S + year % 1 * 365 * DAY_S, DAY
    return days * DAY_S + 3600 * hour + 60 * minute + second + _LOCAL_S * (
        is_local and len(known) > HOUR
    ), len(known) - 1


def parse_time(text: str, is_month_first: bool = False) -> Time:
    """
    >>> parse_time("1970-01-02T03:00:00-03:00"), parse_time("02/01/1970"), parse_time("1970-02-30")
    ((108000.0, 5), (86400.0, 2), (nan, 0))
    >>> parse_time("1970-01-01 12:30 AM"), parse_time("1970-01-01 1:00:00 PM")
    ((1800.0, 4), (46800.0, 5))
    """
    text = f"{text[:4]}-{text[4:6]}-{text[6:]}" if text[:8].isdecimal() and text[7:] else text
    if found := _YEAR_FIRST.fullmatch(text):
        parts = found.groups()
    elif found := YEAR_LAST.fullmatch(text):
        parts = (*found.group(3, *((1, 2) if is_month_first else (2, 1))), *found.groups()[3:])
    else:
        return time_of([text]) if re.fullmatch(r"\d{4}[.,]\d+", text) else NO_TIME
    half, sign, hours, minutes = parts[6:]
    if half and not 1 <= int(parts[3]) <= 12:
        return NO_TIME
    hour = str(int(parts[3]) % 12 + 12 * (half in "Pp")) if half else parts[3]
    time_s, precision = time_of([*parts[:3], hour, *parts[4:6]])
    ahead_s = int(f"{sign}1") * (3600 * int(hours) + 60 * int(minutes or 0)) if sign else 0
    return time_s - ahead_s, precision


def year_first_time(text: str) -> Time:
    """Where nothing tells whether a day or a month would come first."""
    return parse_time(text) if text[:4].isdecimal() else NO_TIME


def intensity_of(text: str) -> float:
    """The top of a range.

    >>> intensity_of("3-4"), intensity_of("V/VI"), intensity_of("-")
    (4, 6, nan)
    """
    found = [
        int(word) if word.isdecimal() else ROMAN.index(word) + 1
        for word in re.findall(r"\b(?:\d\d?|VI{0,3}|I[VX]|I{1,3}|XI{0,2})\b", text.upper())
    ]
    return max(found) if found and 1 <= max(found) <= len(ROMAN) else math.nan


def reason_of_kind(kind: str) -> str:
    return "not-earthquake" if _NOT_QUAKES.search(fold(kind)) else ""
