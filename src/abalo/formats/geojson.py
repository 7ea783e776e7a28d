"""GeoJSON: a user's zoning map in, and tables of points or of outlines out."""

import json
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, ValidationError, field_validator

from abalo.core.notes import InputError, Where
from abalo.core.text import shorten
from abalo.formats.files import decode, read_bytes
from abalo.formats.output import Content, joined, json_lines
from abalo.formats.toml_files import key_text
from abalo.places.outlines import Rings
from abalo.zoning.contours import ContourMap, contours_of

_LIMIT_MB = 20


class _Line(BaseModel):
    type: Literal["LineString"]
    coordinates: list[Annotated[list[float], Field(min_length=2, max_length=3)]]

    @field_validator("coordinates")
    @classmethod
    def _in_degrees(cls, points: list[list[float]]) -> list[list[float]]:
        if len({(*point[:2],) for point in points}) < 2 or not all(
            abs(p[0]) <= 180 and abs(p[1]) <= 90 for p in points
        ):
            raise ValueError
        return points


class _Properties(BaseModel):
    curve: str
    order: int = 1
    ag_g: Annotated[float, Field(gt=0, le=2)]
    basis: Literal["fitted", "extrapolated"]
    uncertainty_km: Annotated[float, Field(ge=0, le=2000)]
    zone_left: int | str
    zone_right: int | str
    edition: str


class _Feature(BaseModel):
    geometry: _Line
    properties: _Properties


class _Collection(BaseModel):
    features: Annotated[list[_Feature], Field(min_length=1)]
    coverage: dict[str, list[str]]


def read_zoning_map(path: Path) -> ContourMap:
    where = Where(str(path))
    text = decode(read_bytes(path, _LIMIT_MB), where)
    try:
        collection: dict[str, Any] = _Collection.model_validate(json.loads(text)).model_dump()
    except ValidationError as failure:
        raise InputError("bad-map", Where(str(path), key_text(failure.errors()[0]["loc"]) or None)) from None
    except (ValueError, RecursionError) as error:
        raise InputError("bad-json", Where(str(path), row=getattr(error, "lineno", None))) from None
    contours = contours_of(collection["features"])
    editions = {feature["properties"]["edition"] for feature in collection["features"]}
    levels = {
        (feature["properties"]["curve"], feature["properties"]["ag_g"]) for feature in collection["features"]
    }
    if len(editions) > 1 or not len(levels) == len(contours) == len({contour.ag_g for contour in contours}):
        raise InputError("mixed-map", where)
    return ContourMap(path.name, shorten(editions.pop()), contours, collection["coverage"])


def _collection(geometries: Iterable[str], properties: Mapping[str, Sequence[Any]]) -> Content:
    features = (
        f'{{"type": "Feature", "geometry": {geometry}, "properties": {row}}}'
        for geometry, row in zip(geometries, json_lines(properties), strict=True)
    )
    return joined('{"type": "FeatureCollection", "features": [\n', features, ",\n", "\n]}\n")


def points_geojson(
    lon: Sequence[float | None], lat: Sequence[float | None], properties: Mapping[str, Sequence[Any]]
) -> Content:
    """A row with no point is kept, with a null geometry."""
    points = zip(lon, lat, strict=True)
    return _collection(
        ("null" if x is None else f'{{"type": "Point", "coordinates": [{x}, {y}]}}' for x, y in points),
        properties,
    )


def polygons_geojson(shapes: Sequence[Rings], properties: Mapping[str, Sequence[Any]]) -> Content:
    """Each ring is closed and turned anticlockwise, as RFC 7946 asks."""

    def closed(ring: list[list[float]]) -> list[list[float]]:
        points = [*ring, ring[0]]
        return points if sum(a[0] * b[1] - b[0] * a[1] for a, b in pairwise(points)) > 0 else points[::-1]

    polygons = ([[closed(ring)] for ring in rings] for rings in shapes)
    return _collection(
        (json.dumps({"type": "MultiPolygon", "coordinates": one} if one else None) for one in polygons),
        properties,
    )
