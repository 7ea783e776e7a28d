"""Catalogue files merged into one, and the filters on it."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from abalo.catalogue.duplicates import duplicates, lookalikes
from abalo.catalogue.events import DAY, DAY_S, MONTH, YEAR, Events, Texts
from abalo.core import units
from abalo.core.geodesy import distance_km
from abalo.core.groups import Flags
from abalo.core.notes import InputError, Note, Notes, Where, placed
from abalo.core.quantities import Measure, QuantityReader
from abalo.core.records import Array
from abalo.core.text import fold, shorten
from abalo.formats.carried import SYNTHETIC
from abalo.formats.catalogues import read_catalogue
from abalo.formats.catalogues.rows import parse_time
from abalo.formats.catalogues.tabular import DEPTH
from abalo.formats.files import PathLike, one_or_many
from abalo.formats.geojson import as_polygon, read_shapes
from abalo.formats.output import Content
from abalo.jobs.regions import COUNTRY, read_region
from abalo.jobs.result import Columns
from abalo.jobs.site.request import read_point
from abalo.places.gazetteer import find_place, states
from abalo.places.outlines import holders, outlines

MAGNITUDE = Measure(units.NUMBER, (-3, 10), bare="")
RADIUS = Measure(units.DISTANCE, (100, 5e6), bare="km")
FAULTS = ("unreadable", "no-date")
_MOST_NAMED, _UNKNOWN_BELOW = 5, -9
# The bulletin lists the islands of the Mid-Atlantic Ridge under their states.
_STRAY_DEG = 17


@dataclass(frozen=True)
class EventFilter:
    """`around` is a town or ``lat,lon``. Dates are as ``1980`` or ``1980-11-20``, and both ends count.

    Lengths are in km unless they have a unit. An event of unknown depth passes the limits on depth.
    """

    state: str | Sequence[str] | None = None
    polygon: PathLike | None = None
    around: str | None = None
    radius: str | float | None = None
    since: str | int | None = None
    until: str | int | None = None
    min_depth: str | float | None = None
    max_depth: str | float | None = None
    min_mag: str | float | None = None
    max_mag: str | float | None = None


@dataclass(frozen=True)
class CatalogueFile:
    name: str
    layout: str
    row_count: int


@dataclass(frozen=True)
class SetAside:
    reason: str
    count: int


@dataclass(frozen=True, eq=False)
class Catalogue:
    """`events` are in order of time, each with its state. `rejected` are the rows set aside."""

    paths: tuple[Path, ...]
    files: tuple[CatalogueFile, ...]
    events: Events
    rejected: Events

    @property
    def set_aside(self) -> tuple[SetAside, ...]:
        return tuple(SetAside(*pair) for pair in Counter(self.rejected.reason.tolist()).most_common())

    def origins(self, events: Events) -> Columns:
        return {
            "file": [self.files[index].name for index in events.file.tolist()],
            "row": events.row.tolist(),
        }

    def set_aside_table(self) -> Columns:
        return self.origins(self.rejected) | {"reason": self.rejected.reason.tolist()}

    def table(self, events: Events) -> Columns:
        """It can be read back as a catalogue."""
        numbers = {
            "latitude": events.lat,
            "longitude": events.lon,
            "depth_km": events.depth_km,
            "magnitude": events.magnitude,
            "intensity": events.intensity,
        }
        texts = {
            "magnitude_type": events.scale,
            "state": events.state,
            "place": events.place,
            "id": events.id,
        }
        return {
            "time": events.times(),
            **{name: listed(values) for name, values in numbers.items()},
            **{name: values.tolist() for name, values in texts.items()},
            **self.origins(events),
        }


def with_mark(content: Content | None, notes: Sequence[Note]) -> Content | None:
    """A table of synthetic events says so, as the file that they came from did."""
    is_synthetic = any(note.code == SYNTHETIC for note in notes)
    return b"# SYNTHETIC\n" + content if is_synthetic and isinstance(content, bytes) else content


def listed(values: Array) -> list[float | None]:
    return [None if value != value else value for value in values.round(6).tolist()]


def load(files: PathLike | Sequence[PathLike], notes: Notes) -> Catalogue:
    """Where two files have the same event, the first's is kept."""
    paths = [Path(one) for one in one_or_many(files)]
    if not paths:
        raise InputError("no-events", Where(key="files"))
    parts, described = [], []
    for index, path in enumerate(paths):
        layout, events = read_catalogue(path, notes)
        parts.append(_checked(replace(events, file=events.file + index), Where(str(path)), notes))
        described.append(CatalogueFile(path.name, layout, len(events)))
    events = Events.joined(parts)
    usable = np.flatnonzero(events.reason == "")
    events.reason[usable[duplicates(events.take(usable))]] = "duplicate"
    kept = events.take(events.reason == "")
    if count := int(lookalikes(kept).sum()):
        notes.warn("possible-duplicates", count=count)
    kept = replace(kept, state=_states(kept)).take(np.argsort(kept.time_s, kind="stable"))
    _note_strays(kept, paths, notes)
    return Catalogue(
        tuple(path.absolute() for path in paths), tuple(described), kept, events.take(events.reason != "")
    )


def _checked(events: Events, where: Where, notes: Notes) -> Events:
    """Such values as −99 stand for the unknown."""
    magnitude, depth_km = (
        np.where(values <= _UNKNOWN_BELOW * times, np.nan, values)
        for values, times in ((events.magnitude, 1), (events.depth_km, 10))
    )
    is_wild = (np.abs(events.lat) > 90) | (np.abs(events.lon) > 360) | (magnitude > 10)
    is_nowhere = np.isnan(events.lat + events.lon) | ((events.lat == 0) & (events.lon == 0))
    reason = np.select(
        [events.reason != "", is_wild, np.isnan(events.time_s), is_nowhere],
        [events.reason, *FAULTS, "no-position"],
        "",
    ).astype(object)
    faulty = events.row[np.isin(reason, FAULTS)].tolist()
    if len(faulty) == len(events):
        raise InputError("no-readable-events", replace(where, row=faulty[0]))
    if faulty:
        notes.warn("rows-unreadable", where, count=len(faulty), rows=faulty[:_MOST_NAMED])
    return replace(
        events,
        lon=np.where(events.lon > 180, events.lon - 360, events.lon),
        magnitude=magnitude,
        depth_km=depth_km,
        reason=reason,
    )


def _states(events: Events) -> Texts:
    """The file's own, from its column or the end of the place's name; else the epicentre's. Abroad it is empty."""
    known = {fold(text): state for state, name in states().items() for text in (state, name)}
    own = {text: known.get(fold(text), "") for text in set(events.state)}
    ends = {
        text: found[1]
        for text in set(events.place)
        if (found := re.search(r"[/-]([A-Z]{2})$", text)) and found[1] in states()
    }
    found_states = np.array(
        [
            own[state] if state else ends.get(place, "")
            for state, place in zip(events.state, events.place, strict=True)
        ],
        object,
    )
    # A code of two other letters is a country's.
    is_open = (found_states == "") & np.array(
        [len(state) != 2 or state == COUNTRY for state in events.state], bool
    )
    found_states[is_open] = holders(events.points[is_open], outlines()["states"])
    return found_states


def _note_strays(events: Events, paths: Sequence[Path], notes: Notes) -> None:
    """An epicentre far from its own state may have its coordinates swapped, or a sign lost."""
    is_far, points = np.zeros(len(events), bool), events.points
    for state, rings in outlines()["states"].items():
        corners, rows = np.concatenate(rings), events.state == state
        is_far[rows] = np.any(
            (points[rows] < corners.min(axis=0) - _STRAY_DEG)
            | (points[rows] > corners.max(axis=0) + _STRAY_DEG),
            axis=1,
        )
    for file in np.unique(events.file[is_far]).tolist():
        rows = np.sort(events.row[is_far & (events.file == file)])
        notes.warn(
            "far-from-state", Where(str(paths[file])), count=len(rows), rows=rows[:_MOST_NAMED].tolist()
        )


def number(raw: object, measure: Measure, key: str) -> float:
    """A length comes in km."""
    value = QuantityReader().read(raw, measure, None, Where(key=key))
    return value / 1000 if measure.dimension is units.DISTANCE else value


def dates_s(only: EventFilter) -> tuple[float, float]:
    """From the start of the first to the end of the last."""
    ends = [-np.inf, np.inf]
    for index, key in enumerate(("since", "until")):
        if (raw := getattr(only, key)) is not None:
            time_s, precision = parse_time(str(raw).strip())
            if np.isnan(time_s) or not str(raw).strip()[:4].isdecimal():
                raise InputError("bad-date", Where(key=key), value=shorten(raw))
            if index and precision in (YEAR, MONTH):
                unit = f"datetime64[{'YM'[precision]}]"
                time_s = float(
                    (np.datetime64(int(time_s), "s").astype(unit) + 1)
                    .astype("datetime64[s]")
                    .astype(np.int64)
                )
            ends[index] = time_s + DAY_S * (index and precision == DAY)
    if ends[0] >= ends[1]:
        raise InputError("dates-reversed", Where(key="until"))
    return ends[0], ends[1]


def select(events: Events, only: EventFilter, notes: Notes) -> tuple[Flags, Any]:
    """The events that pass, and the polygon that the filters leave, if they name an area."""
    import shapely

    since_s, until_s = dates_s(only)
    passes, areas = (events.time_s >= since_s) & (events.time_s < until_s), []
    for name, values, measure in (("depth", events.depth_km, DEPTH), ("mag", events.magnitude, MAGNITUDE)):
        for key, sign in ((f"min_{name}", 1), (f"max_{name}", -1)):
            if (raw := getattr(only, key)) is not None:
                passes &= (sign * (values - number(raw, measure, key)) >= -1e-9) | (
                    np.isnan(values) & (name == "depth")
                )
    if only.state:
        names = re.split("[,;]", only.state) if isinstance(only.state, str) else only.state
        wanted = [
            state for name in map(read_region, names) for state in (states() if name == COUNTRY else [name])
        ]
        passes &= np.isin(events.state, wanted)
        areas.append(
            shapely.union_all([as_polygon(map(np.array, outlines()["states"][state])) for state in wanted])
        )
    if only.polygon is not None:
        areas.append(shapely.union_all([as_polygon(one.parts) for one in read_shapes(Path(only.polygon))]))
        passes &= shapely.intersects_xy(areas[-1], events.lon, events.lat)
    if (only.around is None) != (only.radius is None):
        raise InputError("around-and-radius", Where(key="around" if only.around is None else "radius"))
    if only.around is not None:
        centre, km = _centre(only.around, notes), number(only.radius, RADIUS, "radius")
        passes &= distance_km(events.points, centre) <= km
        turn, degree_km = (
            np.linspace(0, 2 * np.pi, 72, endpoint=False),
            distance_km(centre, centre + 0.01 * np.eye(2)) * 100,
        )
        areas.append(shapely.Polygon(centre + km * np.column_stack([np.cos(turn), np.sin(turn)]) / degree_km))
    if (only.min_depth is not None or only.max_depth is not None) and (
        count := int(np.isnan(events.depth_km[passes]).sum())
    ):
        notes.warn("depth-unknown-kept", count=count)
    return passes, shapely.intersection_all(areas) if areas else None


def _centre(text: str, notes: Notes) -> Any:
    """It may be anywhere on Earth, unless it looks like a point of Brazil mistyped."""
    with placed("around"):
        if re.match(r"\s*[-+−(]?\d{1,3}\b", text):
            try:
                lat, lon = read_point(text)
            except InputError as error:
                if error.code != "point-abroad" or abs(error.params["lat"]) > 90:
                    raise
                lat, lon = error.params["lat"], error.params["lon"]
            return np.array([lon, lat])
        place = find_place(text, notes)
    return np.array([place.lon, place.lat])
