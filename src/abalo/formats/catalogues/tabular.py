"""Catalogues that are tables: SISBRA, BSB, RSBR, FDSN text, ComCat, ISC, HMTK, and a user's own."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from abalo.catalogue.events import HOUR, Events, Texts
from abalo.core import units
from abalo.core.notes import InputError, Notes
from abalo.core.quantities import LATITUDE, LONGITUDE, Measure
from abalo.core.records import Array, array
from abalo.core.text import fold
from abalo.formats.catalogues.rows import (
    CATEGORIES,
    METHODS,
    MOST_EVENTS,
    YEAR_LAST,
    intensity_of,
    parse_time,
    reason_of_kind,
    time_of,
)
from abalo.formats.headers import Column
from abalo.formats.long_tables import LongTable, read_long_table
from abalo.formats.tables import Layout

DEPTH = Measure(units.DISTANCE, (-1e7, 1e6), (-1e4, 8e5), bare="km")
_NUMBERS = {
    "lat": (["latitude", "latit"], LATITUDE),
    "lon": (["longitude", "longit", "long", "lng"], LONGITUDE),
    "depth": (["profundidade", "prof"], DEPTH),
    "magnitude": (
        ["mag", "mw", "mb", "ml", "mr", "ms", "m"],
        Measure(units.NUMBER, (-1e4, 10), (-3, 10), bare=""),
    ),
}
_PARTS = {
    "year": ["ano", "yr", "yyyy"],
    "month": ["mes", "mm", "mo"],
    "day": ["dia", "dd"],
    "hour": ["hh", "hr"],
    "minute": ["minuto", "min", "mi"],
    "second": ["segundo", "ss", "ss.s", "sec", "seg"],
}
_TEXTS = {
    "date": ["data"],
    "time": ["hora", "origin", "origin time", "datetime", "data hora", "data e hora", "time utc", "hora utc"],
    "local": ["l"],
    "scale": ["magtype", "magnitude type", "magnitudet", "escala", "tipo magnitude"],
    "method": ["tm", "mt"],
    "kind": ["type", "event type", "tipo"],
    "category": ["cat", "q"],
    "intensity": ["io", "intensidade", "mmi"],
    "state": ["st", "uf", "estado"],
    "place": ["locality", "localities", "localidade", "region", "regiao", "event location name", "municipio"],
    "id": ["event id", "evid"],
    "depfix": [],
}
# A heading that only one layout has. Those before ComCat leave separators unquoted after the columns that are read.
_MARKS = {
    "latit": "SISBRA",
    "mt": "BSB",
    "magnitudet": "RSBR",
    "depfix": "ISC CSV",
    "eventlocationname": "FDSN text",
}
_QUIET_MARKS = {"magsource": "ComCat", "sigmamagnitude": "HMTK"}
_LAYOUT = Layout(
    [
        *(
            Column(name, aliases, None if name == "magnitude" else measure)
            for name, (aliases, measure) in _NUMBERS.items()
        ),
        *(
            Column("local_time" if name == "local" else name, aliases)
            for name, aliases in (_PARTS | _TEXTS).items()
        ),
    ],
    lambda names: {"lat", "lon", "magnitude"} <= names and bool({"year", "date", "time"} & names),
    "time, latitude, longitude, depth_km, magnitude",
    MOST_EVENTS,
)


def read_table(path: Path, notes: Notes) -> tuple[str, Events]:
    heard = Notes()
    try:
        table = read_long_table(
            path, _LAYOUT, {name: measure for name, (_, measure) in _NUMBERS.items()}, heard
        )
    except InputError as error:
        if error.code == "duplicate-column":
            raise InputError("choose-a-column", error.where, **error.params) from None
        raise
    unread = [note for note in heard if note.code in ("column-ignored", "column-misspelt")]
    titles = {
        fold(text)
        for text in (*(one.text for one in table.headings.values()), *(one.params["name"] for one in unread))
    }
    layout = next((name for mark, name in (_MARKS | _QUIET_MARKS).items() if mark in titles), "table")
    layout = "table" if layout == "BSB" and not {"q", "mo"} <= titles else layout
    notes.add(*(note for note in heard if layout == "table" or note not in unread))
    readings = {name: table.quantities(name, measure) for name, (_, measure) in _NUMBERS.items()}
    lat, lon, depth_m, magnitude = (array(one.values[0]) for one in readings.values())
    if layout in ("SISBRA", "BSB", "RSBR"):
        depth_m[depth_m == 0], magnitude[magnitude == 0] = np.nan, np.nan
    is_faulty = np.any([one.is_faulty for one in readings.values()], axis=0)
    for name, one in readings.items():
        if one.is_faulty.all():
            raise one.faults[int(one.codes[0])].at(table.at(0, name))
    is_faulty |= table.overflows & (layout not in _MARKS.values())
    categories = _mapped(
        table, "category", lambda text: CATEGORIES.get(text.upper(), "") * (layout in ("SISBRA", "BSB"))
    )
    reason = np.where(
        categories != "",
        categories,
        np.where(is_faulty, "unreadable", _mapped(table, "kind", reason_of_kind)),
    )
    time_s, precision = _times(table).T
    intensity = array(_mapped(table, "intensity", intensity_of))
    state, place, ids = (_mapped(table, key) for key in ("state", "place", "id"))
    return layout, Events(
        time_s,
        precision.astype(np.intp),
        lon,
        lat,
        depth_m / 1000,
        magnitude,
        _scales(table),
        intensity,
        state,
        place,
        ids,
        reason,
        np.zeros(len(lat), np.intp),
        table.numbers,
    )


def _mapped(table: LongTable, name: str, read: Callable[[str], Any] = str) -> Texts:
    texts = table.texts(name)
    return np.asarray(np.fromiter(map(read, texts.distinct), object)[texts.codes])


def _scales(table: LongTable) -> Texts:
    """ISC's ``TYPE`` is the magnitude's, and ComCat's the event's. A heading such as ``Mw`` names the scale too."""
    if "scale" in table.headings:
        return _mapped(table, "scale")
    if "method" in table.headings and "category" in table.headings:
        return _mapped(table, "method", lambda text: METHODS.get(text[:1], ""))
    heading = re.search(r"\bm[wblrs]\b", table.headings["magnitude"].text, re.IGNORECASE)
    return _mapped(
        table,
        "kind",
        lambda text: (
            text if re.fullmatch(r"(?i)m(?:[wblrsd]\w{0,3})?", text) else heading[0] if heading else ""
        ),
    )


def _times(table: LongTable) -> Array:
    """A heading may name the zone of its column's times, as ``Hora (UTC-3)``."""
    found, titles = (
        _clock_times(table),
        " ".join(table.headings[name].text for name in ("date", "time", "hour") if name in table.headings),
    )
    if zone := re.search(r"(?:UTC|GMT) ?([-−+]\d\d?)\b|\b(?:Bras[ií]lia|BRT)\b", titles, re.IGNORECASE):
        found[:, 0] -= 3600 * int((zone[1] or "-3").replace("−", "-")) * (found[:, 1] >= HOUR)
    elif "local" in fold(titles).split():
        raise InputError("time-zone-needed", table.at(0, "time"))
    return found


def _clock(text: str, hour: str, minute: str, second: str) -> list[str]:
    """From the column of times, as ``10:20:30``, ``1020`` or ``10``, and from those of its parts."""
    if re.fullmatch(r"\d{3,6}(?:[.,]\d+)?", text):
        digits = "0" * (len(re.split("[.,]", text)[0]) % 2) + text
        return [digits[:2], digits[2:4], digits[4:]]
    return text.split(":")[:3] if ":" in text else [hour or text, minute, second]


def _clock_times(table: LongTable) -> Array:
    columns = {name: _mapped(table, name).tolist() for name in ("date", "time", *_PARTS, "local_time")}
    clocks = map(_clock, *(columns[name] for name in ("time", "hour", "minute", "second")))
    has_dates = any(re.match(r"\d+[-/.]\d+[-/.]", text) for text in columns["time"][:100])
    if "date" not in table.headings and "year" in table.headings and not has_dates:
        rows = zip(*(columns[name] for name in ("year", "month", "day", "local_time")), clocks, strict=True)
        return array([time_of([*date, *clock], local.upper() == "L") for *date, local, clock in rows])
    texts = columns["time"]
    if "date" in table.headings:
        dates = (date.removesuffix(" 00:00:00") for date in columns["date"])
        texts = [
            f"{date} {':'.join(filter(None, clock))}".strip()
            for date, clock in zip(dates, clocks, strict=True)
        ]
    pairs = array([found.group(1, 2) for text in texts if (found := YEAR_LAST.fullmatch(text))]).reshape(
        -1, 2
    )
    is_day_first, is_month_first = np.any(pairs > 12, axis=0)
    if is_day_first == is_month_first and np.any(pairs[:, 0] != pairs[:, 1]):
        raise InputError("date-order", table.at(0, "date" if "date" in table.headings else "time"))
    return array([parse_time(text, is_month_first) for text in texts])
