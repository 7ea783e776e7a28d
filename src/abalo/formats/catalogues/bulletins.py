"""The layouts that are not tables: QuakeML, IPMA's JSON, ISF, and SISBRA's master file."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from abalo.catalogue.events import Events
from abalo.core.notes import Where
from abalo.core.records import array
from abalo.formats.catalogues.rows import (
    CATEGORIES,
    METHODS,
    NO_TIME,
    Time,
    intensity_of,
    reason_of_kind,
    time_of,
    year_first_time,
)
from abalo.formats.grids import clean
from abalo.formats.json_files import parse_json
from abalo.formats.tables import BLANKS
from abalo.formats.xml_files import elements

# All that is read of a line lies within so many characters.
_WIDEST = 250
_RAW = re.compile(
    r"\s*(\d{4}) +([\d-]{2})([\d-]{2})? +([\d.-]*)(L?) +(\S+) +(\S+) +\S+ +(\S+) +(\S+) +(\S+) +(-?\d) +([A-Z])\b"
    r"(?: +([\d-]+))?(?: +[\d.]+ )? *(.{0,22})",
    re.IGNORECASE,
)


class Entry(NamedTuple):
    row: int
    time: Time = NO_TIME
    lon: float = math.nan
    lat: float = math.nan
    depth_km: float = math.nan
    magnitude: float = math.nan
    scale: str = ""
    intensity: float = math.nan
    state: str = ""
    place: str = ""
    id: str = ""
    reason: str = ""


def events_of(entries: Sequence[Entry]) -> Events:
    columns = dict(zip(Entry._fields, zip(*entries, strict=True), strict=True))
    time_s, precision = array(columns.pop("time")).T
    for name in ("scale", "state", "place", "id"):
        tidied = {text: str(clean(text)) for text in set(columns[name])}
        columns[name] = tuple(map(tidied.get, columns[name]))
    found: dict[str, Any] = {
        name: np.array(values, object if isinstance(values[0], str) else np.intp if name == "row" else float)
        for name, values in columns.items()
    }
    return Events(time_s, precision.astype(np.intp), **found, file=np.zeros(len(entries), np.intp))


def _number(raw: object) -> float:
    """NaN for a blank. What is no number is infinite, and so spoils its row."""
    try:
        return float(text := str(raw))
    except ValueError:
        return math.nan if text.strip().lower() in BLANKS or not text.strip("- ") else math.inf


def sisbra_raw(text: str, where: Where) -> Iterator[Entry]:
    """Its columns drift, so it is read by words. A depth or magnitude of 0 is unknown."""
    for row, line in enumerate(text.split("\n"), 1):
        if found := _RAW.match(line[:_WIDEST]):
            (
                year,
                month,
                day,
                clock,
                local,
                lat,
                lon,
                state,
                depth,
                magnitude,
                method,
                category,
                felt,
                place,
            ) = found.groups("")
            yield Entry(
                row,
                time_of([year, month, day, clock[:2], clock[2:4], clock[4:]], bool(local)),
                _number(lon),
                _number(lat),
                _number(depth) or math.nan,
                _number(magnitude) or math.nan,
                METHODS.get(method, ""),
                intensity_of(felt),
                state.strip("-"),
                place.strip(),
                reason=CATEGORIES.get(category.upper(), ""),
            )
        elif line.strip() and not line.lstrip().startswith("#"):
            yield Entry(row, reason="unreadable")


def ipma(text: str, where: Where) -> Iterator[Entry]:
    listed = parse_json(text, where, code="bad-model-json").get("data")
    for number, one in enumerate(listed if isinstance(listed, list) else (), 1):
        if not isinstance(one, dict):
            yield Entry(number, reason="unreadable")
            continue
        time, scale, felt, place, name = (
            str(one.get(key) or "") for key in ("time", "magType", "degree", "obsRegion", "sismoId")
        )
        lon, lat, depth, magnitude = (_number(one.get(key)) for key in ("lon", "lat", "depth", "magnitud"))
        yield Entry(
            number,
            year_first_time(time),
            lon,
            lat,
            depth,
            magnitude,
            "ML" if scale == "L" else scale,
            intensity_of(felt),
            "",
            place,
            name,
        )


def quakeml(text: str, where: Where) -> Iterator[Entry]:
    """The preferred origin and magnitude, or else the first. Depths are in metres."""

    def preferred(event: Any, kind: str) -> Any:
        wanted = event.findtext(f"{{*}}preferred{kind.title()}ID", "").strip()
        found = event.findall(f"{{*}}{kind}")
        return next((one for one in found if one.get("publicID") == wanted), found[0] if found else event)

    def value(element: Any, name: str) -> str:
        return str(element.findtext(f"{{*}}{name}/{{*}}value", "").strip())

    events = (one for one in elements(text, where, "bad-xml") if one.tag.rpartition("}")[2] == "event")
    for number, event in enumerate(events, 1):
        origin, size = preferred(event, "origin"), preferred(event, "magnitude")
        yield Entry(
            number,
            year_first_time(value(origin, "time")),
            _number(value(origin, "longitude")),
            _number(value(origin, "latitude")),
            _number(value(origin, "depth")) / 1000,
            _number(value(size, "mag")),
            "" if size is event else size.findtext("{*}type", "").strip(),
            place=event.findtext("{*}description/{*}text", "").strip(),
            id=event.get("publicID", "").rpartition("/")[2],
            reason=reason_of_kind(event.findtext("{*}type", "")),
        )
        event.clear()


def isf(text: str, where: Where) -> Iterator[Entry]:
    """The prime origin, or else the last. Of the magnitudes, an Mw; or else mb, by preference of that origin."""
    row = 1
    for index, block in enumerate(re.split(r"(?mi)^(?=Event +\d)", text)):
        if index:
            yield _isf_event(row, block)
        row += block.count("\n")


def _isf_event(row: int, block: str) -> Entry:
    _, name, *place = block.partition("\n")[0].split()
    origins = re.findall(r"(?m)^(\d{4}/\d\d/\d\d .*)((?:\n \(.*)*)", block)
    if not origins:
        return Entry(row, reason="unreadable")
    line = next((line for line, comments in origins if "#PRIME" in comments), origins[-1][0])
    listed = re.search(r"(?m)^Magnitude +Err.*((?:\n.+)*)", block)
    sizes = [one for one in (listed[1].split("\n") if listed else ()) if math.isfinite(_number(one[6:10]))]
    origin_id = line.split()[-1]
    size = max(
        sizes,
        key=lambda one: (
            one[:2].lower() == "mw",
            one.split()[-1] == origin_id,
            one[:5].strip() == "mb",
        ),
        default="",
    )
    numbers = map(_number, (line[45:54], line[36:44], line[71:76], size[6:10]))
    lon, lat, depth, magnitude = numbers
    return Entry(
        row,
        year_first_time(line[:22].strip()),
        lon,
        lat,
        depth,
        magnitude,
        size[:5].strip(),
        place=" ".join(place),
        id=name,
    )
