"""Brazil cut into squares of one zone each, by the same reading of a map that answers a click."""

from typing import NamedTuple

import numpy as np
import shapely

from abalo.core.arrays import Flags, array
from abalo.places.outlines import outlines, states_near
from abalo.zoning.contours import ContourMap
from abalo.zoning.reading import read_points

# Squares are halved from the first size down to the last, which is about 7 km. Both are exact in binary.
_FIRST_SIDE_DEG = 1.0
_LAST_SIDE_DEG = 1 / 16
# What stands for the zone of a point that the map does not know.
_UNKNOWN = ""

_Point = tuple[float, float]


class Cell(NamedTuple):
    """A square, in degrees."""

    west: float
    south: float
    side: float

    @property
    def centre(self) -> _Point:
        """Its middle, as a longitude and a latitude."""
        return self.west + self.side / 2, self.south + self.side / 2

    def corners(self) -> list[_Point]:
        """Return its four corners."""
        east = self.west + self.side
        north = self.south + self.side
        return [(self.west, self.south), (east, self.south), (east, north), (self.west, north)]

    def quarters(self) -> list["Cell"]:
        """Return the four squares that it is made of."""
        half = self.side / 2
        south_west = Cell(self.west, self.south, half)
        return [Cell(west, south, half) for west, south in south_west.corners()]


def zone_cells(zoning: ContourMap) -> dict[str, list[Cell]]:
    """Return the squares of each zone. Land that the map does not know is in none.

    A square is halved while a line of the map crosses it, or its corners differ. The smallest take the zone of
    their centre. Squares on the coast reach into the sea, and are to be clipped.
    """
    land = _land_of(set(zoning.kinds))
    edges = _edges(zoning)
    cells_by_zone: dict[str, list[Cell]] = {}
    cells = _first_cells()
    while cells:
        cells = [cell for cell, is_on_land in zip(cells, _touch(cells, land), strict=True) if is_on_land]
        if not cells:
            break
        smaller = []
        for cell, zone in zip(cells, _zones_of_cells(zoning, cells, edges), strict=True):
            if zone is None:
                smaller.extend(cell.quarters())
            elif zone != _UNKNOWN:
                cells_by_zone.setdefault(zone, []).append(cell)
        cells = smaller
    return cells_by_zone


def _first_cells() -> list[Cell]:
    """Return the largest squares, which cover Brazil's mainland."""
    cells = []
    for west in np.arange(-75, -34, _FIRST_SIDE_DEG).tolist():
        for south in np.arange(-34, 6, _FIRST_SIDE_DEG).tolist():
            cells.append(Cell(west, south, _FIRST_SIDE_DEG))
    return cells


def _zones_of_cells(zoning: ContourMap, cells: list[Cell], edges: shapely.Geometry) -> list[str | None]:
    """Return the zone of each of some squares of one size, or None for one that may hold more than one."""
    if cells[0].side <= _LAST_SIDE_DEG:
        at_centre = _zones_at(zoning, {cell.centre for cell in cells})
        return [at_centre.get(cell.centre, _UNKNOWN) for cell in cells]

    is_crossed = _touch(cells, edges)
    corners = set()
    for cell, crossed in zip(cells, is_crossed, strict=True):
        if not crossed:
            corners.update(cell.corners())
    at_corner = _zones_at(zoning, corners)
    zones: list[str | None] = []
    for cell, crossed in zip(cells, is_crossed, strict=True):
        corner_zones = {at_corner[corner] for corner in cell.corners() if corner in at_corner}
        if crossed or len(corner_zones) != 1:
            zones.append(None)
        else:
            zones.append(corner_zones.pop())
    return zones


def _zones_at(zoning: ContourMap, points: set[_Point]) -> dict[_Point, str]:
    """Return the zone of each point. Those outside Brazil are left out."""
    if not points:
        return {}
    ordered = list(points)
    coordinates = array(ordered)
    states = states_near(coordinates)
    readings = read_points(zoning, coordinates, states, [None] * len(ordered))
    zones = {}
    for point, point_states, (reading, _) in zip(ordered, states, readings, strict=True):
        if point_states:
            zones[point] = reading.zone if reading else _UNKNOWN
    return zones


def _edges(zoning: ContourMap) -> shapely.Geometry:
    """Return the lines along which the zone, or whether it is known, is seen to change."""
    lines = [shapely.LinearRing(ring) for ring in zoning.area]
    for contour in zoning.contours:
        for stretch in contour.stretches:
            if len(stretch.points) > 1:
                lines.append(shapely.LineString(stretch.points))
    uncovered = _land_of(set(outlines()["states"]) - set(zoning.kinds))
    lines.append(uncovered.boundary)
    return shapely.union_all(lines)


def _land_of(states: set[str]) -> shapely.Geometry:
    polygons = []
    for state, rings in outlines()["states"].items():
        if state in states:
            polygons += [shapely.make_valid(shapely.Polygon(ring)) for ring in rings]
    return shapely.union_all(polygons)


def _touch(cells: list[Cell], shape: shapely.Geometry) -> Flags:
    """Return whether each square touches a shape."""
    west, south, side = array(cells).T
    shapely.prepare(shape)
    return np.asarray(shapely.intersects(shape, shapely.box(west, south, west + side, south + side)))
