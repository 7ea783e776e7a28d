"""GeoJSON: a user's polygons and lines in, and tables of points or of outlines out."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from abalo.core.notes import InputError, Where
from abalo.core.records import Array, array
from abalo.core.text import shorten
from abalo.formats.files import decode, read_bytes
from abalo.formats.output import Content, joined, json_lines
from abalo.places.outlines import Rings

_LIMIT_MB = 20


@dataclass(frozen=True, eq=False)
class Shape:
    """The rings of a polygon, holes too, or the parts of a line."""

    name: str
    parts: tuple[Array, ...]


def as_polygon(rings: Iterable[Array]) -> Any:
    """For Shapely. A ring inside another is a hole."""
    import shapely

    return reduce(shapely.symmetric_difference, (shapely.make_valid(shapely.Polygon(ring)) for ring in rings))


def parse_json(text: str, where: Where) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError("bad-json", Where(where.file, row=getattr(error, "lineno", None))) from None


def read_json(path: Path, limit_mb: int = _LIMIT_MB) -> Any:
    where = Where(str(path))
    return parse_json(decode(read_bytes(path, limit_mb), where), where)


def read_shapes(path: Path, kinds: Sequence[str] = ("Polygon",)) -> list[Shape]:
    """The features of those kinds, or of their ``Multi`` forms. One with no name is known by its number."""
    content, shapes = read_json(path), []
    try:
        for number, feature in enumerate(content.get("features", [content]), 1):
            named = {key.lower(): value for key, value in (feature.get("properties") or {}).items()}
            name = next((named[key] for key in ("name", "nome", "id") if named.get(key) is not None), number)
            if parts := tuple(_parts(feature.get("geometry", feature) or {}, kinds)):
                shapes.append(Shape(shorten(name), parts))
    except (AttributeError, TypeError, ValueError, KeyError, IndexError):
        shapes = []
    if not shapes or not all(np.all(np.abs(part) <= (180, 90)) for one in shapes for part in one.parts):
        raise InputError("no-shapes", Where(str(path)), kinds=kinds)
    return shapes


def _parts(geometry: Mapping[str, Any], kinds: Sequence[str]) -> Iterator[Array]:
    kind = geometry.get("type", "")
    if kind.removeprefix("Multi") in kinds:
        for one in geometry["coordinates"] if kind.startswith("Multi") else [geometry["coordinates"]]:
            for part in one if kind.endswith("Polygon") else [one]:
                if len(part) < (4 if kind.endswith("Polygon") else 2):
                    raise ValueError
                yield array([(point[0], point[1]) for point in part])


def _collection(
    geometries: Iterable[str], properties: Mapping[str, Sequence[Any]], about: Mapping[str, str] | None
) -> Content:
    opening = json.dumps({"type": "FeatureCollection", **(about or {})}).removesuffix("}")
    features = (
        f'{{"type": "Feature", "geometry": {geometry}, "properties": {row}}}'
        for geometry, row in zip(geometries, json_lines(properties), strict=True)
    )
    return joined(f'{opening}, "features": [\n', features, ",\n", "\n]}\n")


def points_geojson(
    lon: Sequence[float | None],
    lat: Sequence[float | None],
    properties: Mapping[str, Sequence[Any]],
    about: Mapping[str, str] | None = None,
) -> Content:
    """A row with no point is kept, with a null geometry."""
    points = zip(lon, lat, strict=True)
    return _collection(
        ("null" if x is None else f'{{"type": "Point", "coordinates": [{x}, {y}]}}' for x, y in points),
        properties,
        about,
    )


def polygons_geojson(
    shapes: Sequence[Rings], properties: Mapping[str, Sequence[Any]], about: Mapping[str, str] | None = None
) -> Content:
    """Each ring is closed and turned anticlockwise, as RFC 7946 asks."""

    def closed(ring: list[list[float]]) -> list[list[float]]:
        points = [*ring, ring[0]]
        return points if sum(a[0] * b[1] - b[0] * a[1] for a, b in pairwise(points)) > 0 else points[::-1]

    polygons = ([[closed(ring)] for ring in rings] for rings in shapes)
    return _collection(
        (json.dumps({"type": "MultiPolygon", "coordinates": one} if one else None) for one in polygons),
        properties,
        about,
    )
