"""How often earthquakes recur, from a catalogue to a source model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from abalo.catalogue.brazil import is_near_brazil
from abalo.catalogue.events import DEEP_KM, Events
from abalo.catalogue.magnitudes import MW, RELATIONS, Rounding, rounding_of
from abalo.catalogue.recurrence import (
    LEAST_EVENTS,
    Bins,
    Periods,
    aki_utsu,
    least_squares,
    weichert,
    worst_miss,
)
from abalo.commands.catalogue import periods as counting
from abalo.commands.catalogue import scales, sources
from abalo.commands.catalogue.filters import MAGNITUDE, EventFilter, number, select
from abalo.commands.catalogue.loading import load
from abalo.commands.catalogue.recurrence_result import CompleteFrom, Recurrence, ZoneRecurrence
from abalo.core import units
from abalo.core.arrays import Flags, array
from abalo.core.notes import InputError, Notes, Where
from abalo.core.quantities import Measure
from abalo.core.text import shorten
from abalo.formats.choices import choose
from abalo.formats.files import PathLike
from abalo.subjects.catalogue.columns import DEPTH
from abalo.subjects.maps.geojson import as_polygon, read_shapes

METHODS = ("weichert", "aki-utsu", "least-squares")
COMPLETENESS = ("stepp", "max-curvature")
STEP = Measure(units.NUMBER, (0, 1), bare="")
SMOOTHING = Measure(units.DISTANCE, (1e3, 5e5), bare="km")
CELL = Measure(units.ANGLE, (0.01, 2), bare="")
_FINEST_STEP = 0.001
_USUAL_B = (0.5, 1.6)
_MOST_ZONES = 200
# Abalo's convention for the sources' largest Mw: stable crust has had such events where none was on record.
_LEAST_DEFAULT_MMAX = 7.0
_ABOVE_LARGEST = 0.5
# Brazil's own record goes past this.
_LOW_MMAX = 6.0
# Up to this share of the fit's events may be lost to deep mainshocks without a doubt.
_HARMLESS_LOSS = 0.02


@dataclass(frozen=True)
class _Fitting:
    """What every fit of a run has in common. `mmax` is the sources' largest magnitude, if the user stated it."""

    periods: Periods
    scale: scales.FitScale
    method: str
    mmax: float | None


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
    """Return the Gutenberg-Richter law of catalogues, log10 N(≥ M) = a − b·M a year, and sources in Mw.

    Events deeper than 70 km are left out, unless the filter asks for those alone.

    Args:
        files: One or more catalogues. Where two have the same event, the first's is kept.
        only: The filters on the events. Those on magnitude are refused: use `complete_from`.
        to_mw: The relation that converts the magnitudes to Mw before the fit, such as ``"bsb2014"``. With
            none, the fit is on the catalogue's own scale, and mb is converted for the sources.
        decluster: Whether foreshocks and aftershocks are removed.
        complete_from: Magnitudes, each with the year since which none is missed: ``["3.0:1980", "4.5:1950"]``
            or ``{3.0: 1980, 4.5: 1950}``.
        completeness: How those are estimated if they are not given: ``"stepp"`` or ``"max-curvature"``.
        method: The estimator of a and b: ``"weichert"``, ``"aki-utsu"`` or ``"least-squares"``.
        rounding: The step of the files' magnitudes, or 0. With none, it is found from them.
        mmax: The sources' largest Mw. With none, it is 7, or the largest in the fit plus 0.5 if that is more.
        zones: A GeoJSON file of polygons, each with a fit of its own. It cannot be given with `smooth`.
        smooth: The distance over which the events are spread on a grid, in km unless it has a unit.
        cell: The step of that grid, in degrees. Cells may be divided or joined, and a note then says so.
    """
    notes = Notes()
    only = only or EventFilter()
    method = choose(method, METHODS, Where(key="method"))
    completeness = choose(completeness, COMPLETENESS, Where(key="completeness"))
    relation = None if to_mw is None else choose(to_mw, list(RELATIONS), Where(key="to_mw"))
    stated = counting.read_complete_from(complete_from)
    width = _read_rounding(rounding)
    cell_deg = number(cell, CELL, "cell")
    if only.min_mag is not None or only.max_mag is not None:
        raise InputError("magnitude-filter", Where(key="max_mag" if only.min_mag is None else "min_mag"))
    if zones is not None and smooth is not None:
        raise InputError("one-of", Where(key="smooth"), first="--zones", second="--smooth")
    shapes = read_shapes(Path(zones), notes=notes) if zones is not None else []
    if len(shapes) > _MOST_ZONES:
        raise InputError("too-many-rows", Where(str(zones)), limit=_MOST_ZONES)

    catalogue = load(files, notes)
    passes, area = select(catalogue.events, only, notes)
    wants_deep = only.min_depth is not None and number(only.min_depth, DEPTH, "min_depth") >= DEEP_KM
    is_left_out = (catalogue.events.depth_km > DEEP_KM) & (not wants_deep)
    deep_count = int(np.sum(passes & is_left_out))
    if deep_count:
        notes.info("deep-events", count=deep_count, km=DEEP_KM)
    has_size = np.isfinite(catalogue.events.magnitude)
    is_eligible = passes & has_size & ~is_left_out
    events, scale = _on_one_scale(catalogue.events, is_eligible, stated, relation, width, notes)
    is_main = np.ones(len(events), bool)
    if decluster:
        from abalo.catalogue.declustering import mainshocks

        is_main = mainshocks(events)
    mains = events.take(is_eligible & is_main)

    span = counting.watched_span(events, passes, only, notes)
    stated = counting.within_dates(stated, only)
    if stated:
        table = counting.borne_out_periods(mains, stated, scale.rounding, span, notes)
        # The stated magnitude may have suited the deep events, and be too large for the crustal ones alone.
        periods = _periods(table, scale.rounding, span.end)
        used_count = len(_complete(mains, periods))
        deep_used_count = len(_complete(events.take(passes & is_left_out), periods))
        if used_count < LEAST_EVENTS <= used_count + deep_used_count:
            table = counting.with_smaller_events(mains, table, scale.rounding, span, notes)
    else:
        table = counting.estimated_periods(mains, scale.rounding, span, completeness, notes)
    periods = _periods(table, scale.rounding, span.end)
    used = _complete(mains, periods)
    if table:
        counting.doubt_gap(used, table[0].year, span.end, notes)
    if decluster and deep_count:
        _doubt_removed_by_deep(events, is_eligible & ~is_main, periods, len(used), notes)

    fitting = _Fitting(periods, scale, method, _read_mmax(mmax, used, scale, notes))
    whole = _fit("", used, fitting, notes)
    polygons = [as_polygon(shape.parts) for shape in shapes]
    fitted = []
    for shape, zone_events in zip(shapes, sources.split(used, polygons, notes), strict=True):
        fitted.append(_fit(shape.name, zone_events, fitting, notes))

    if wants_deep:
        notes.warn("deep-no-sources", km=DEEP_KM)
        model = []
    elif smooth is not None:
        distance_km = number(smooth, SMOOTHING, "smooth")
        model = sources.on_grid(whole, distance_km, cell_deg, notes)
    else:
        areas = sources.without_overlaps(polygons)
        if area is not None:
            areas = [polygon & area for polygon in areas]
        model = sources.in_areas(fitted or [whole], areas or [area], notes)
    _note_assumptions(used, model, fitting.mmax, notes)

    a_mw = None
    b_mw = None
    if whole.a is not None and whole.b is not None and scale.of_sources in (MW, None):
        a_mw, b_mw = scale.to_sources.law_in_mw(whole.a, whole.b)
    other_inputs = [Path(path).absolute() for path in (zones, only.polygon) if path]
    return Recurrence(
        files=catalogue.files,
        event_count=int(passes.sum()),
        filtered_out_count=int(np.sum(~passes)),
        set_aside=catalogue.set_aside,
        deep_count=deep_count,
        no_magnitude_count=int(np.sum(passes & ~is_left_out & ~has_size)),
        dependent_count=int(np.sum(passes & ~is_left_out & ~is_main)),
        used_count=len(used),
        scale=scale.name,
        to_mw=scale.relation_name,
        declustered=decluster,
        rounding=scale.rounding.width,
        completeness="stated" if stated else completeness,
        complete_from=tuple(table),
        end_year=span.end,
        method=method,
        a=whole.a,
        b=whole.b,
        a_error=whole.a_error,
        b_error=whole.b_error,
        min_magnitude=whole.min_magnitude,
        max_magnitude=whole.max_magnitude,
        fits=whole.fits,
        a_mw=a_mw,
        b_mw=b_mw,
        zones=tuple(fitted),
        source_count=len(model),
        notes=tuple(notes),
        catalogue=catalogue,
        mainshocks=mains,
        whole=whole,
        periods=periods,
        sources=model,
        scale_of_sources=scale.of_sources,
        inputs=(*catalogue.paths, *other_inputs),
    )


def _read_rounding(raw: str | float | None) -> float | None:
    """Return the step of the magnitudes that the user stated, if any. It is 0 if they are not rounded."""
    if raw is None:
        return None
    width = number(raw, STEP, "rounding")
    if width and width < _FINEST_STEP:
        raise InputError(
            "out-of-range", Where(key="rounding"), value=shorten(raw), low=_FINEST_STEP, high=1, unit=""
        )
    return width


def _on_one_scale(
    events: Events,
    is_eligible: Flags,
    stated: Sequence[CompleteFrom],
    relation: str | None,
    width: float | None,
    notes: Notes,
) -> tuple[Events, scales.FitScale]:
    """Return the events with their magnitudes on the scale of the fit, and that scale."""
    rounding = rounding_of(events.magnitude[is_eligible])
    if width is not None:
        rounding = Rounding(width)
    if relation is not None:
        return scales.in_mw(events, is_eligible, relation, rounding, notes)
    counted = is_eligible
    if stated:
        # The many events that are too small to be fitted do not choose the scale.
        is_large = is_eligible & (events.magnitude >= stated[0].magnitude)
        if is_large.sum() >= LEAST_EVENTS:
            counted = is_large
    return scales.on_commonest_scale(events, counted, rounding, notes)


def _periods(table: Sequence[CompleteFrom], rounding: Rounding, end_year: float) -> Periods:
    edges = array([rounding.edge(period.magnitude) for period in table])
    return Periods(edges, array([period.year for period in table]), end_year)


def _complete(events: Events, periods: Periods) -> Events:
    """Return the events that are in the complete periods."""
    if not periods.edges.size:
        return events.take(np.zeros(0, np.intp))
    return events.take(periods.holds(events.magnitude, events.years))


def _doubt_removed_by_deep(
    events: Events, is_removed: Flags, periods: Periods, used_count: int, notes: Notes
) -> None:
    """Doubt a fit that lost crustal events to deep mainshocks, since the declustering's windows ignore depth."""
    from abalo.catalogue.declustering import mainshocks

    is_kept = ~(events.depth_km > DEEP_KM)
    kept = events.take(is_kept)
    # An event of unknown depth that follows a deep one is likely to be deep too.
    is_lost = mainshocks(kept) & is_removed[is_kept] & np.isfinite(kept.depth_km)
    lost = _complete(kept.take(is_lost), periods)
    if len(lost) > _HARMLESS_LOSS * used_count:
        notes.doubt("removed-by-deep", count=len(lost), km=DEEP_KM)


def _read_mmax(raw: str | float | None, used: Events, scale: scales.FitScale, notes: Notes) -> float | None:
    if raw is None:
        return None
    mmax = number(raw, MAGNITUDE, "mmax")
    if len(used):
        largest = scale.to_sources.to_mw(float(used.magnitude.max()))
        if mmax <= largest:
            raise InputError("mmax-too-low", Where(key="mmax"), largest=round(largest, 2))
    if mmax < _LOW_MMAX:
        notes.doubt("mmax-low", Where(key="mmax"), mmax=mmax, default=_LEAST_DEFAULT_MMAX)
    return mmax


def _fit(name: str, events: Events, fitting: _Fitting, notes: Notes) -> ZoneRecurrence:
    """Return the law of some events, or a zone with no law if they cannot fix one."""
    where = Where(key=name) if name else None
    periods = fitting.periods
    to_sources = fitting.scale.to_sources
    if len(events) < LEAST_EVENTS:
        if periods.edges.size:
            notes.warn("too-few-events", where, count=len(events), least=LEAST_EVENTS)
        return ZoneRecurrence(name, len(events), events=events)
    largest = to_sources.to_mw(float(events.magnitude.max()))
    top = fitting.mmax or max(round(largest + _ABOVE_LARGEST, 2), _LEAST_DEFAULT_MMAX)
    bins = Bins.of(events.magnitude, periods, fitting.scale.rounding.width, to_sources.from_mw(top))
    attempts = (weichert(bins), aki_utsu(events.magnitude, events.years, periods), least_squares(bins))
    laws = tuple(filter(None, attempts))
    law = next((fit for fit in laws if fit.method == fitting.method), None)
    if law is None or np.count_nonzero(bins.counts) < 3:
        notes.warn("no-law", where)
        return ZoneRecurrence(name, len(events), events=events)
    miss = worst_miss(bins, law)
    if miss:
        notes.warn("law-misses", where, least=miss[0], seen=miss[1], due=miss[2])
    if any(abs(fit.b - law.b) > 3 * max(fit.b_error, law.b_error) for fit in laws):
        notes.warn("methods-differ", where, values=[round(fit.b, 2) for fit in laws])
    if not _USUAL_B[0] <= law.b <= _USUAL_B[1]:
        notes.warn("unusual-b", where, b=law.b)
    return ZoneRecurrence(
        name=name,
        used_count=len(events),
        a=law.a,
        b=law.b,
        a_error=law.a_error,
        b_error=law.b_error,
        min_magnitude=float(periods.edges[0]),
        max_magnitude=top,
        fits=laws,
        events=events,
        to_sources=to_sources,
        bins=bins,
    )


def _note_assumptions(used: Events, model: Sequence[object], mmax: float | None, notes: Notes) -> None:
    """Note the events abroad that the fit counts, and what the sources assume."""
    is_abroad = ~is_near_brazil(used.points)
    if is_abroad.any() and not is_abroad.all():
        notes.warn("events-abroad", count=int(is_abroad.sum()))
    if model:
        notes.info("source-assumptions", km=sources.DEFAULT_DEPTH_KM)
    if model and mmax is None:
        notes.info("mmax-assumed", least=_LEAST_DEFAULT_MMAX, more=_ABOVE_LARGEST)
