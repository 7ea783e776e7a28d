"""A map of lines of equal ag, and the value between them with its uncertainty."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from abalo.core.geodesy import arc_km, cartesian_km
from abalo.core.records import Array, array


@dataclass(frozen=True, eq=False)
class Stretch:
    """A part of a line, known to within `uncertainty_km`. Points are longitude and latitude."""

    points: Array
    uncertainty_km: float
    fitted: bool


@dataclass(frozen=True)
class Offset:
    """How far a point is from a line, in km: positive on its higher side. `low` and `high` bound it."""

    km: float
    low: float
    high: float
    fitted: bool

    @property
    def in_doubt(self) -> bool:
        return self.low < 0 < self.high


@dataclass(frozen=True)
class Contour:
    """A line of equal ag. The higher zone is on its left."""

    ag_g: float
    zone_left: str
    zone_right: str
    stretches: tuple[Stretch, ...]

    @cached_property
    def _parts(self) -> list[Array]:
        return [cartesian_km(stretch.points) for stretch in self.stretches]

    def offset(self, lat: float, lon: float) -> Offset:
        point, parts = cartesian_km((lon, lat)), self._parts
        starts, ends = np.concatenate([p[:-1] for p in parts]), np.concatenate([p[1:] for p in parts])
        along = ends - starts
        share = np.clip(np.sum((point - starts) * along, axis=1) / np.sum(along**2, axis=1), 0, 1)
        away = point - starts - share[:, None] * along
        distances = arc_km(np.linalg.norm(away, axis=1))
        # Where a vertex is the nearest point, the mean direction of its two segments decides the side.
        nearest = distances <= distances.min() + 1e-9
        heading = np.sum(along[nearest] / np.linalg.norm(along[nearest], axis=1, keepdims=True), axis=0)
        side = 1.0 if np.cross(heading, away[nearest][0]) @ point >= 0 else -1.0
        each = array([d.min() for d in np.split(distances, np.cumsum([len(p) - 1 for p in parts])[:-1])])
        slack = array([stretch.uncertainty_km for stretch in self.stretches])
        low, high = sorted(side * float(np.min(each + sign * slack)) for sign in (-1, 1))
        return Offset(
            side * float(each.min()), low, high, self.stretches[int(np.argmin(each - slack))].fitted
        )


@dataclass(frozen=True)
class Published:
    """A town's printed value."""

    zone: str
    ag_g: float


@dataclass(frozen=True)
class ContourMap:
    """The states that it knows are in `coverage`: ``fitted``, ``extrapolated`` and ``zone_0_inferred``."""

    name: str
    edition: str
    contours: tuple[Contour, ...]
    coverage: Mapping[str, Sequence[str]]
    published: Mapping[str, Published] = field(default_factory=dict)
    shipped: bool = False

    def between(self, offsets_km: Sequence[float]) -> tuple[str, float]:
        """The zone and ag of a point at these offsets from the lines, which are in rising order of ag."""
        passed = [index for index, offset in enumerate(offsets_km) if offset >= 0]
        if not passed:
            return self.contours[0].zone_right, self.contours[0].ag_g
        index = passed[-1]
        lower = self.contours[index]
        if index + 1 == len(self.contours):
            return lower.zone_left, lower.ag_g
        share = offsets_km[index] / (offsets_km[index] - offsets_km[index + 1])
        return lower.zone_left, lower.ag_g + (self.contours[index + 1].ag_g - lower.ag_g) * share


def contours_of(features: Sequence[Mapping[str, Any]]) -> tuple[Contour, ...]:
    """The lines of a map's GeoJSON features, each joined from its stretches."""
    curves: dict[str, list[Mapping[str, Any]]] = {}
    for feature in sorted(features, key=lambda f: (f["properties"]["ag_g"], f["properties"]["order"])):
        curves.setdefault(feature["properties"]["curve"], []).append(feature)
    contours = []
    for parts in curves.values():
        first = parts[0]["properties"]
        zones = str(first["zone_left"]), str(first["zone_right"])
        contours.append(Contour(first["ag_g"], *zones, tuple(_stretch(part) for part in parts)))
    return tuple(contours)


def _stretch(feature: Mapping[str, Any]) -> Stretch:
    points = array([position[:2] for position in feature["geometry"]["coordinates"]])
    moves = np.append(True, np.any(np.diff(points, axis=0) != 0, axis=1))
    properties = feature["properties"]
    return Stretch(points[moves], properties["uncertainty_km"], properties["basis"] == "fitted")
