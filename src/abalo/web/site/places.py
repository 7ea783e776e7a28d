"""What a text in the box of a place may mean: a town, several, or a point."""

from typing import TypedDict

from abalo.core.coordinates import read_pair
from abalo.core.geodesy import signed_longitude
from abalo.core.notes import InputError
from abalo.places import portugal
from abalo.places.countries import places_named
from abalo.places.gazetteer import Place
from abalo.places.outlines import within_bounds
from abalo.subjects.site.places import suggestions
from abalo.web.state import Form, ServerState


class PlaceForm(Form):
    """What the user has typed of a place."""

    text: str


class Town(TypedDict):
    """A municipality or a concelho. `at` is its longitude and latitude, in degrees."""

    label: str
    country: str
    at: tuple[float, float]


class Point(TypedDict):
    """A longitude and a latitude, in degrees, with the country that they are in or near, if either."""

    at: tuple[float, float]
    country: str | None


class NearTown(TypedDict):
    """A concelho, and the distance to its seat."""

    town: Town
    km: float


class PlaceReading(TypedDict):
    """The meanings of a text.

    Attributes:
        suggestions: The towns that the user may be typing.
        named: The towns that have this very name.
        point: The point that it is, if it is one.
        nearest: For a point in Portugal, the concelhos that may hold it.
    """

    suggestions: list[Town]
    named: list[Town]
    point: Point | None
    nearest: list[NearTown]


def read_place(_: ServerState, form: PlaceForm) -> PlaceReading:
    """Return what the text of a place may mean."""
    return place_reading(form.text)


def place_reading(text: str) -> PlaceReading:
    """Return the point that a text is, or else the towns that it names and suggests."""
    try:
        lat, lon = read_pair(text)
    except InputError:
        return PlaceReading(
            suggestions=[as_town(place) for place in suggestions(text)],
            named=[as_town(place) for place in places_named(text)],
            point=None,
            nearest=[],
        )
    lon = float(signed_longitude(lon))
    country = None
    nearest = []
    if within_bounds(lat, lon):
        country = "BR"
    elif portugal.is_in_portugal(lat, lon):
        country = "PT"
        for concelho, km in portugal.nearest_concelhos(lat, lon).items():
            nearest.append(NearTown(town=as_town(concelho), km=km))
    return PlaceReading(
        suggestions=[], named=[], point=Point(at=(lon, lat), country=country), nearest=nearest
    )


def as_town(place: Place | portugal.Concelho) -> Town:
    """Return a place under a label that no other place of either country has."""
    if isinstance(place, Place):
        return Town(label=place.label, country="BR", at=(place.lon, place.lat))
    return Town(label=place.full_label, country="PT", at=(place.lon, place.lat))
