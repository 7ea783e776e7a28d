"""From fitted laws to the sources of a hazard model."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from abalo.catalogue.events import Events
from abalo.catalogue.smoothing import smoothed
from abalo.core.notes import Notes, Where, placed
from abalo.core.records import Array
from abalo.formats.source_models import Source
from abalo.jobs.catalogue.recurrence_result import ZoneRecurrence

DEFAULT_DEPTH_KM, _MARGIN_DEG = 10.0, 0.1


def split(events: Events, polygons: Sequence[Any], notes: Notes) -> list[Events]:
    """An event counts once, in the first polygon that holds it."""
    is_free, parts, shared = np.ones(len(events), bool), [], 0
    for polygon in polygons:
        inside = shapely.intersects_xy(polygon, events.lon, events.lat)
        shared += int(np.sum(inside & ~is_free))
        parts.append(events.take(inside & is_free))
        is_free &= ~inside
    if shared:
        notes.warn("zones-overlap", count=shared)
    if polygons and is_free.any():
        notes.warn("outside-zones", count=int(is_free.sum()))
    return parts


def _sources(zone: ZoneRecurrence, shapes: Sequence[Array], shares: Sequence[float]) -> list[Source]:
    if zone.a is None or zone.b is None or zone.min_magnitude is None or zone.max_magnitude is None:
        return []
    depths = zone._events.depth_km[zone._events.depth_km > 0]
    depth_km = round(float(np.median(depths)), 1) if 2 * len(depths) > len(zone._events) else DEFAULT_DEPTH_KM
    limits = zone.min_magnitude, zone.max_magnitude
    return [
        Source(zone.name or "catalogue", shape, zone.a + math.log10(share), zone.b, limits, depth_km)
        for shape, share in zip(shapes, shares, strict=True)
    ]


def on_grid(whole: ZoneRecurrence, distance_km: float, step_deg: float) -> list[Source]:
    """The cells share the whole catalogue's rate, and its b."""
    if whole.a is None:
        return []
    with placed("cell"):
        cells, shares = smoothed(whole._events.points, distance_km, step_deg)
    return _sources(whole, list(cells[:, None]), shares.tolist())


def in_areas(zones: Sequence[ZoneRecurrence], areas: Sequence[Any], notes: Notes) -> list[Source]:
    """A polygon's parts share its rate by their areas. With none, the epicentres' convex hull stands in."""
    found = []
    for zone, area in zip(zones, areas, strict=True):
        if zone.a is None:
            continue
        if area is None or not area.area:
            area = shapely.MultiPoint(zone._events.points).convex_hull.buffer(_MARGIN_DEG, quad_segs=2)
            notes.warn("source-is-hull")
        # A mended outline may be a collection that holds a MultiPolygon.
        parts = [one for one in shapely.get_parts(shapely.get_parts(area)) if one.area > 1e-6 * area.area]
        if any(shapely.Polygon(one.exterior).area > 1.01 * one.area for one in parts):
            notes.warn("holes-filled", Where(key=zone.name or None))
        sizes = np.array([one.area * math.cos(math.radians(one.centroid.y)) for one in parts])
        found += _sources(
            zone,
            [shapely.get_coordinates(one.exterior)[:-1] for one in parts],
            (sizes / sizes.sum()).tolist(),
        )
    return found
