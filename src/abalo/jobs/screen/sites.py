"""The acceleration, soil and use that set each building's demand."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from abalo.codes import ZONED
from abalo.codes.base import ZonedCode
from abalo.core.groups import Indices
from abalo.core.notes import InputError, Notes, Where
from abalo.core.records import Array, array
from abalo.core.text import as_whole
from abalo.core.units import G
from abalo.jobs.screen import cells
from abalo.jobs.screen.inventory import Inventory
from abalo.jobs.site.request import read_use, read_zone
from abalo.places.gazetteer import Place, find_place
from abalo.places.outlines import municipal_outlines
from abalo.screening import demand
from abalo.screening.stock import LOW
from abalo.zoning.contours import ContourMap
from abalo.zoning.reading import Reading, read_seats

# How far a building may be from its simplified municipal outline.
_MARGIN_DEG = 0.15


@dataclass(frozen=True)
class Shaking:
    """Z, and where it comes from: `basis` is ``stated``, or that of the map's reading."""

    zone: str
    ag_g: float
    basis: str
    is_own_ag: bool = False
    is_zone_open: bool = False


@dataclass(frozen=True)
class Seismicity:
    """Gives the Z of a place, under one code and map. With no map, `lack` says why."""

    code: ZonedCode
    zoning: ContourMap | None
    lack: InputError | None
    own_ag: bool
    _readings: dict[str, Reading | None] = field(default_factory=dict, compare=False)

    def read_ahead(self, places: Sequence[Place]) -> None:
        """The map is read much faster for many places at once."""
        if self.zoning and places:
            for place, (reading, _) in zip(places, read_seats(self.zoning, places), strict=True):
                self._readings[place.code_id] = reading

    def _reading(self, place: Place) -> Reading | None:
        if place.code_id not in self._readings:
            self.read_ahead([place])
        return self._readings[place.code_id]

    def of_zone(self, zone: str) -> Shaking:
        return Shaking(*self._quiet().zone_and_ag(zone, None), "stated")

    def of_ag(self, zone: str | None, ag_g: float) -> Shaking:
        return Shaking(*self._quiet().zone_and_ag(zone, ag_g), "stated", True)

    def of_place(self, place: Place) -> Shaking | None:
        """The top of the severest zone that the place may be in, or with `own_ag` its severest ag."""
        if self.zoning is None:
            assert self.lack
            raise self.lack
        reading = self._reading(place)
        if reading is None:
            return None
        zone, ag_g = reading.high
        top_g = self.of_zone(zone).ag_g
        return Shaking(
            zone, ag_g if self.own_ag else top_g, reading.basis, self.own_ag, reading.low[0] != zone
        )

    def is_below_map(self, place: Place | None, stated: Shaking | None) -> bool:
        """Whether a stated zone is under the mildest that the map allows at the place."""
        if not (self.zoning and place and stated and stated.basis == "stated"):
            return False
        reading = self._reading(place)
        return reading is not None and self.code.zones.index(stated.zone) < self.code.zones.index(
            reading.low[0]
        )

    def factors(self, shaking: Shaking, soil: str) -> Mapping[str, float]:
        return self.code.action(shaking.zone, shaking.ag_g).parameters(soil)

    def _quiet(self) -> ZonedCode:
        """Its notes would repeat for every building."""
        return _quiet_code(self.code.id)


@cache
def _quiet_code(name: str) -> ZonedCode:
    return ZONED[name]({}, Notes())


@dataclass(frozen=True, eq=False)
class Sites:
    """By building. `shakings` and `places` are indexed by `which`; `soil` is a range of indices."""

    shakings: list[Shaking | None]
    places: list[Place | None]
    which: Indices
    soil: Array
    use: Array
    importance: Array

    def demand(self, seismicity: Seismicity, period_s: Array) -> Array:
        """The range of Is0."""
        soils = seismicity.code.soils
        keys = np.nan_to_num(np.minimum(self.soil, len(soils) - 1)).astype(np.intp) + len(soils) * self.which
        distinct, inverse = np.unique(keys, return_inverse=True)
        found = []
        for key in distinct.tolist():
            shaking = self.shakings[key // len(soils)]
            known = seismicity.factors(shaking, soils[key % len(soils)]) if shaking else {}
            found.append((known.get("ags0_g", np.nan), known.get("ags1_g", np.nan)))
        ags0_g, ags1_g = np.moveaxis(array(found)[inverse.reshape(keys.shape)], -1, 0)
        return demand.demand_index(ags0_g, ags1_g, self.importance, period_s)


def read_sites(inventory: Inventory, seismicity: Seismicity) -> Sites:
    """A stated ag or zone outranks the place, which then only locates the building."""
    code, of = seismicity.code, inventory.buildings.of
    soil = inventory.by_building("soil", cells.soil_reader(code.soils))
    use = inventory.by_building("use", cells.one_of(code.uses, lambda text: read_use(text, code, Where())))[
        LOW
    ]
    inventory.require(np.isnan(soil[LOW])[of], "soil")
    inventory.require(np.isnan(use)[of], "use")
    zones = inventory.by_building(
        "zone", cells.one_of(code.zones, lambda text: read_zone(text, code, Where()))
    )[LOW]
    ags_g = inventory.by_building("ag")[LOW] / G
    places, place_of = _places(inventory)
    seismicity.read_ahead([one for one in places if isinstance(one, Place)])
    keys = np.nan_to_num([place_of, zones, ags_g], nan=-1).T
    # As complex numbers the rows sort many times faster than along an axis.
    packed = keys[:, 0] * (len(code.zones) + 1) + keys[:, 1] + 1j * keys[:, 2]
    _, first, which = np.unique(packed, return_index=True, return_inverse=True)
    distinct = keys[first]
    shakings: list[Shaking | None] = []
    errors: dict[int, tuple[InputError, str]] = {}
    for index, (place, zone, ag_g) in enumerate(distinct.tolist()):
        try:
            shakings.append(
                _shaking(seismicity, places[int(place)], code.zones[int(zone)] if zone >= 0 else None, ag_g)
            )
        except InputError as error:
            shakings.append(None)
            errors[index] = (
                error,
                "ag"
                if ag_g > 0
                else next((name for name in ("place", "zone", "ag") if inventory.has(name)), ""),
            )
    for name in {name for _, name in errors.values()}:
        failing = np.isin(which, [index for index, (_, column) in errors.items() if column == name])
        inventory.fault_by(failing[of], lambda row: errors[int(which[of[row]])][0], name)
    importance = array([*map(code.importance, code.uses), np.nan])[np.nan_to_num(use, nan=-1).astype(np.intp)]
    located = [place if isinstance(place := places[int(key)], Place) else None for key in distinct[:, 0]]
    sites = Sites(shakings, located, which, soil, use, importance)
    _flag(inventory, sites, [isinstance(places[int(key)], InputError) for key in distinct[:, 0]])
    inventory.flag("zone-below-map", np.array(list(map(seismicity.is_below_map, located, shakings)))[which])
    return sites


def locate(inventory: Inventory, sites: Sites) -> tuple[Array, Indices]:
    """Latitude and longitude: the building's own (1), or else its municipality's seat (2)."""
    own = np.array([inventory.by_row(name, is_vital=False)[LOW] for name in ("lat", "lon")])
    own = own[:, inventory.buildings.first(~np.isnan(own.sum(axis=0)))]
    seats = array([(place.lat, place.lon) if place else (np.nan, np.nan) for place in sites.places]).T[
        :, sites.which
    ]
    if np.any(np.abs(own - seats) > _MARGIN_DEG):
        south_west, north_east = np.moveaxis(
            array([_bounds(place) for place in sites.places])[sites.which], 0, -1
        )
        inventory.flag(
            "far-from-place",
            np.any((own < south_west) | (own > north_east), axis=0)
            & np.any(np.abs(own - seats) > _MARGIN_DEG, axis=0),
        )
    located_by = np.select([~np.isnan(own.sum(axis=0)), ~np.isnan(seats[0])], [1, 2], 0)
    return np.where(located_by == 1, own, seats), located_by


def _bounds(place: Place | None) -> Array:
    if place is None:
        return np.full((2, 2), np.nan)
    points = np.concatenate(municipal_outlines()[place.code_id])[:, ::-1]
    return array([points.min(axis=0) - _MARGIN_DEG, points.max(axis=0) + _MARGIN_DEG])


def _places(inventory: Inventory) -> tuple[list[Place | InputError | None], Array]:
    """Each distinct place, or its refusal, and each building's index among them. The last is none."""
    names, states = inventory.table.texts("place"), inventory.text_by_building("state")
    pairs = names.codes * len(states.distinct) + states.codes[inventory.buildings.of]
    distinct, inverse = np.unique(pairs, return_inverse=True)
    found: dict[Place | InputError, int] = {}
    indices = []
    for pair in distinct.tolist():
        name, state = (
            names.distinct[pair // len(states.distinct)],
            states.distinct[pair % len(states.distinct)],
        )
        indices.append(found.setdefault(_find(name, state), len(found)) if name else np.nan)
    by_row = array(indices)[inverse]
    return [*found, None], inventory.shared("place", array([by_row, by_row]), inventory.buildings)[LOW]


def _find(name: str, state: str) -> Place | InputError:
    name = as_whole(name)
    has_state = name.isdecimal() or "," in name
    try:
        return find_place(name if has_state or not state else f"{name}, {state}", Notes())
    except InputError as error:
        return error


def _shaking(
    seismicity: Seismicity, place: Place | InputError | None, zone: str | None, ag_g: float
) -> Shaking:
    if ag_g > 0:
        return seismicity.of_ag(zone, ag_g)
    if zone is not None:
        return seismicity.of_zone(zone)
    if not isinstance(place, Place):
        raise place or InputError("no-seismicity")
    if (shaking := seismicity.of_place(place)) is None:
        raise InputError("place-undetermined", place=place.label)
    return shaking


def _flag(inventory: Inventory, sites: Sites, is_unfound: list[bool]) -> None:
    tests: dict[str, Callable[[Shaking], bool]] = {
        "zone-inferred": lambda one: one.basis == "inferred",
        "zone-open": lambda one: one.is_zone_open or one.basis == "extrapolated",
        "own-ag": lambda one: one.is_own_ag,
        "ag-outside-code": lambda one: not 0.025 <= one.ag_g <= 0.15,
    }
    for code, test in tests.items():
        inventory.flag(code, np.array([one is not None and test(one) for one in sites.shakings])[sites.which])
    inventory.flag("place-not-found", np.array(is_unfound)[sites.which])
