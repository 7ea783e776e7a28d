"""How often earthquakes recur, from a catalogue to a source model."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from abalo.catalogue import completeness as complete
from abalo.catalogue.events import DEEP_KM, Events, decimal_years
from abalo.catalogue.magnitudes import RELATIONS, Rounding, is_moment, rounding_of
from abalo.catalogue.recurrence import (
    LEAST_EVENTS,
    Bins,
    Periods,
    aki_utsu,
    least_squares,
    weichert,
    worst_miss,
)
from abalo.core import units
from abalo.core.groups import Flags
from abalo.core.notes import InputError, Notes, Where
from abalo.core.quantities import Measure
from abalo.core.records import array
from abalo.core.text import shorten
from abalo.formats.choices import choose
from abalo.formats.files import PathLike
from abalo.formats.geojson import as_polygon, read_shapes
from abalo.jobs.catalogue import sources
from abalo.jobs.catalogue.filters import MAGNITUDE, EventFilter, dates_s, number, select
from abalo.jobs.catalogue.loading import load
from abalo.jobs.catalogue.recurrence_result import CompleteFrom, Recurrence, ZoneRecurrence
from abalo.places.outlines import holders, outlines

METHODS, COMPLETENESS = ("weichert", "aki-utsu", "least-squares"), ("stepp", "max-curvature")
_YEAR, _STEP = Measure(units.NUMBER, (1000, 2200), bare=""), Measure(units.NUMBER, (0, 1), bare="")
_SMOOTHING, _CELL = Measure(units.DISTANCE, (1e3, 5e5), bare="km"), Measure(units.ANGLE, (0.01, 2), bare="")
# The share of the years that may lie before the first event, or after the last, with no warning.
_IDLE_SHARE = 0.05
_SURELY_SEEN, _OFFSHORE_DEG, _FINEST_STEP = 50, 4.0, 0.001
_ABOVE_LARGEST, _USUAL_B, _MOST_ZONES = 0.5, (0.5, 1.6), 200


def catalogue_recurrence(
    files: PathLike | Sequence[PathLike],
    *,
    only: EventFilter | None = None,
    to_mw: str | None = None,
    decluster: bool = True,
    complete_from: Sequence[str] | Mapping[float, float] = (),
    completeness: str = "stepp",
    method: str = "weichert",
    rounding: str | float | None = None,
    mmax: str | float | None = None,
    zones: PathLike | None = None,
    smooth: str | float | None = None,
    cell: str | float = 0.25,
) -> Recurrence:
    """`complete_from` is as ``["3.0:1980", "4.5:1950"]``; without it, `completeness` estimates it.

    `zones` are GeoJSON polygons to fit one by one. `smooth` is the distance over which to spread the events on a
    grid of `cell` degrees. `rounding` is the step of the files' magnitudes, and `mmax` the sources' largest.
    """
    notes, only = Notes(), only or EventFilter()
    method, completeness = (
        choose(method, METHODS, Where(key="method")),
        choose(completeness, COMPLETENESS, Where(key="completeness")),
    )
    relation = None if to_mw is None else choose(to_mw, list(RELATIONS), Where(key="to_mw"))
    stated = _stated(complete_from)
    width = None if rounding is None else number(rounding, _STEP, "rounding")
    if width and width < _FINEST_STEP:
        raise InputError(
            "out-of-range", Where(key="rounding"), value=shorten(rounding), low=_FINEST_STEP, high=1, unit=""
        )
    if only.min_mag is not None or only.max_mag is not None:
        raise InputError("magnitude-filter", Where(key="max_mag" if only.min_mag is None else "min_mag"))
    if zones is not None and smooth is not None:
        raise InputError("one-of", Where(key="smooth"), first="--zones", second="--smooth")
    shapes = read_shapes(Path(zones)) if zones is not None else []
    if len(shapes) > _MOST_ZONES:
        raise InputError("too-many-rows", Where(str(zones)), limit=_MOST_ZONES)
    catalogue = load(files, notes)
    passes, area = select(catalogue.events, only, notes)
    events, steps = _in_mw(
        catalogue.events,
        passes,
        relation,
        width,
        notes,
    )
    is_main, has_size = np.ones(len(events), bool), np.isfinite(events.magnitude)
    if decluster:
        from abalo.catalogue.declustering import mainshocks

        is_main = mainshocks(events)
    span = _span(events, only, notes)
    if only.since is not None:
        stated = [(magnitude, max(year, span[0])) for magnitude, year in stated]
    mains = events.take(passes & has_size & is_main)
    table = _table(mains, stated, completeness, steps, span, notes)
    periods = Periods(
        array([steps.edge(one.magnitude) for one in table]), array([one.year for one in table]), span[1]
    )
    used = (
        mains.take(periods.holds(mains.magnitude, mains.years)) if table else mains.take(np.zeros(0, np.intp))
    )
    top = None if mmax is None else number(mmax, MAGNITUDE, "mmax")
    if top is not None and len(used) and top <= used.magnitude.max():
        raise InputError("mmax-too-low", Where(key="mmax"), largest=float(used.magnitude.max()))
    whole = _fit("", used, periods, steps, method, top, notes)
    polygons = [as_polygon(one.parts) for one in shapes]
    fitted = [
        _fit(shape.name, part, periods, steps, method, top, notes)
        for shape, part in zip(shapes, sources.split(used, polygons, notes), strict=True)
    ]
    if smooth is not None:
        model = sources.on_grid(whole, number(smooth, _SMOOTHING, "smooth"), number(cell, _CELL, "cell"))
    else:
        model = sources.in_areas(
            fitted or [whole], [one if area is None else one & area for one in polygons] or [area], notes
        )
    _note(used, model, top, notes)
    return Recurrence(
        files=catalogue.files,
        event_count=int(passes.sum()),
        filtered_out_count=int(np.sum(~passes)),
        set_aside=catalogue.set_aside,
        no_magnitude_count=int(np.sum(passes & ~has_size)),
        dependent_count=int(np.sum(passes & ~is_main)),
        used_count=len(used),
        to_mw=relation,
        declustered=decluster,
        rounding=steps.width,
        completeness="stated" if stated else completeness,
        complete_from=table,
        end_year=span[1],
        method=method,
        **{
            key: getattr(whole, key)
            for key in ("a", "b", "a_error", "b_error", "min_magnitude", "max_magnitude", "fits")
        },
        zones=tuple(fitted),
        source_count=len(model),
        notes=tuple(notes),
        _catalogue=catalogue,
        _mains=mains,
        _whole=whole,
        _periods=periods,
        _sources=model,
        _inputs=(*catalogue.paths, *(Path(one).absolute() for one in (zones, only.polygon) if one)),
    )


def _stated(raw: Sequence[str] | Mapping[float, float]) -> list[tuple[float, float]]:
    texts = (
        [f"{key}:{year}" for key, year in raw.items()]
        if isinstance(raw, Mapping)
        else [raw]
        if isinstance(raw, str)
        else raw
    )
    table = []
    for text in texts:
        if text.count(":") != 1:
            raise InputError("bad-completeness", Where(key="complete_from"), value=shorten(text))
        magnitude, year = text.split(":")
        table.append((number(magnitude, MAGNITUDE, "complete_from"), number(year, _YEAR, "complete_from")))
    table.sort()
    if any(one[0] == other[0] or one[1] < other[1] for one, other in pairwise(table)):
        raise InputError("completeness-order", Where(key="complete_from"))
    return table


def _in_mw(
    events: Events, passes: Flags, name: str | None, width: float | None, notes: Notes
) -> tuple[Events, Rounding]:
    """A conversion carries the steps of the rounding along. Events already in Mw are left as they are."""
    is_other = ~is_moment(events.scale) & np.isfinite(events.magnitude)
    steps = rounding_of(events.magnitude[passes]) if width is None else Rounding(width)
    magnitude, scales = events.magnitude, sorted({scale or "?" for scale in events.scale[is_other & passes]})
    if name is None:
        if scales == ["?"]:
            notes.warn("scale-unstated")
        elif scales:
            notes.warn("not-mw", scales=scales[:12], choices=list(RELATIONS))
        return replace(events, magnitude=steps.rounded(magnitude)), steps
    relation = RELATIONS[name]
    if foreign := [scale for scale in scales if scale.lower() not in relation.scales]:
        notes.warn("relation-other-scales", name=name, scales=foreign[:12])
    if count := int(
        np.sum(is_other & passes & ((magnitude < relation.limits[0]) | (magnitude > relation.limits[1])))
    ):
        notes.warn(
            "relation-outside-range", name=name, count=count, low=relation.limits[0], high=relation.limits[1]
        )
    if np.sum(is_other & passes) > np.sum(~is_other & passes & np.isfinite(magnitude)):
        steps = Rounding(round(steps.width * relation.slope, 9), relation.intercept)
    converted = steps.rounded(np.where(is_other, relation.slope * magnitude + relation.intercept, magnitude))
    return replace(events, magnitude=converted, scale=np.where(is_other, "Mw", events.scale)), steps


def _span(events: Events, only: EventFilter, notes: Notes) -> tuple[float, float]:
    """The years watched: those of the whole catalogue, since a quiet region was watched as long, or the filter's."""
    since_s, until_s = dates_s(only)
    first_s, last_s = events.time_s[[0, -1]] if len(events) else (0.0, 0.0)
    ends_s = [first_s if only.since is None else since_s, last_s, last_s if only.until is None else until_s]
    start, last, end = decimal_years(array(ends_s)).tolist()
    if only.until is None and not events.precision[-1:].all():
        end += 1
    if end - last > min(_IDLE_SHARE * (last - start), 1):
        notes.warn("watched-past-catalogue", last=last, end=end)
    ends = [float(events.years[events.file == file].max()) for file in np.unique(events.file)]
    if ends and end - min(ends) > min(_IDLE_SHARE * (end - start), 1) and len(ends) > 1:
        notes.warn("files-end-apart", first=min(ends), end=end)
    return start, end


def _table(
    events: Events,
    stated: Sequence[tuple[float, float]],
    method: str,
    steps: Rounding,
    span: tuple[float, float],
    notes: Notes,
) -> tuple[CompleteFrom, ...]:
    if stated:
        table = stated
        if stated[0][1] >= span[1]:
            raise InputError("complete-after-end", Where(key="complete_from"), year=stated[0][1], end=span[1])
        if span[0] - stated[-1][1] > _IDLE_SHARE * (span[1] - span[0]):
            notes.warn("complete-before-start", year=stated[-1][1], start=span[0])
        recent = events.magnitude[events.years >= stated[0][1]]
        # An empty step at the foot would be counted as a true zero.
        if (
            len(recent) >= _SURELY_SEEN
            and recent.min() - steps.edge(stated[0][0]) > max(steps.width, 0.1) + 1e-9
        ):
            least = float(recent.min())
            notes.warn("complete-under-least", least=least, stated=stated[0][0])
            year = min(year for magnitude, year in stated if magnitude <= least)
            table = stated = [(least, year), *(pair for pair in stated if pair[0] > least)]
        if (
            len(recent) >= LEAST_EVENTS
            and (peak := complete.commonest(recent, steps)) > stated[0][0] + complete.CORRECTION + 1e-9
        ):
            notes.warn("seems-incomplete", peak=peak, least=stated[0][0])
    elif len(events) >= LEAST_EVENTS and span[1] > span[0]:
        table = complete.estimated(events.magnitude, events.years, steps, span, method == "stepp")
        notes.warn("completeness-estimated")
    else:
        notes.warn("too-few-events", count=len(events), least=LEAST_EVENTS)
        return ()
    return tuple(CompleteFrom(*pair) for pair in table)


def _fit(
    name: str, events: Events, periods: Periods, steps: Rounding, method: str, top: float | None, notes: Notes
) -> ZoneRecurrence:
    where = Where(key=name) if name else None
    if len(events) < LEAST_EVENTS:
        if periods.edges.size:
            notes.warn("too-few-events", where, count=len(events), least=LEAST_EVENTS)
        return ZoneRecurrence(name, len(events), _events=events)
    top = top or round(float(events.magnitude.max()) + _ABOVE_LARGEST, 2)
    bins = Bins.of(events.magnitude, periods, steps.width, top)
    laws = tuple(
        filter(None, (weichert(bins), aki_utsu(events.magnitude, events.years, periods), least_squares(bins)))
    )
    law = next((one for one in laws if one.method == method), None)
    if law is None or np.count_nonzero(bins.counts) < 3:
        notes.warn("no-law", where)
        return ZoneRecurrence(name, len(events), _events=events)
    if miss := worst_miss(bins, law):
        notes.warn("law-misses", where, least=miss[0], seen=miss[1], due=miss[2])
    if any(abs(one.b - law.b) > 3 * max(one.b_error, law.b_error) for one in laws):
        notes.warn("methods-differ", where, values=[round(one.b, 2) for one in laws])
    if not _USUAL_B[0] <= law.b <= _USUAL_B[1]:
        notes.warn("unusual-b", where, b=law.b)
    return ZoneRecurrence(
        name,
        len(events),
        law.a,
        law.b,
        law.a_error,
        law.b_error,
        float(periods.edges[0]),
        top,
        laws,
        _events=events,
        _bins=bins,
    )


def _note(used: Events, model: Sequence[object], top: float | None, notes: Notes) -> None:
    if count := int(np.sum(used.depth_km > DEEP_KM)):
        notes.warn("deep-events", count=count, km=DEEP_KM)
    is_abroad = holders(used.points, outlines()["states"], _OFFSHORE_DEG) == ""
    if is_abroad.any() and not is_abroad.all():
        notes.warn("events-abroad", count=int(is_abroad.sum()))
    if model:
        notes.info("source-assumptions", km=sources.DEFAULT_DEPTH_KM)
    if model and top is None:
        notes.warn("mmax-assumed", more=_ABOVE_LARGEST)
