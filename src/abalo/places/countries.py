"""Places and points that may be in Brazil or in Portugal. Neither country is ever assumed in silence.

Latitudes and longitudes are in degrees, negative to the south and west.
"""

import re

from abalo.core.coordinates import as_text, read_pair
from abalo.core.geodesy import signed_longitude
from abalo.core.notes import InputError, Notes
from abalo.core.text import fold, shorten
from abalo.places import gazetteer, portugal
from abalo.places.gazetteer import Place, find_place
from abalo.places.outlines import within_bounds
from abalo.places.portugal import Concelho


def _labels_in_brazil(text: str) -> list[str]:
    """Return the quoted label of each municipality that has this name."""
    return [f'"{place.label}"' for place in gazetteer.named(text)]


def _labels_in_portugal(text: str) -> list[str]:
    """Return the quoted label of each concelho that has this name."""
    concelhos = portugal.named(text)
    if len(concelhos) == 1:
        return [f'"{concelhos[0].name}, Portugal"']
    return [f'"{concelho.full_label}"' for concelho in concelhos]


def places_named(text: str) -> list[Place | Concelho]:
    """Return the places of both countries that have this name or code.

    >>> [place.code_id for place in places_named("Porto")]
    ['2208502', '1312']
    """
    return [*gazetteer.named(text), *portugal.named(text)]


def is_place(text: str) -> bool:
    """Return whether any place of either country has this name or code."""
    return bool(places_named(text))


def country_of(text: str) -> str:
    """Return "BR" or "PT" for a place given with no code. A name that both countries have is asked about."""
    in_portugal = _labels_in_portugal(text)
    if not in_portugal:
        if fold(text).endswith(" portugal"):
            return "PT"
        _refuse_a_misspelt_concelho(text)
        return "BR"
    in_brazil = _labels_in_brazil(text)
    if in_brazil:
        raise InputError("ambiguous-country", value=shorten(text), candidates=in_brazil + in_portugal)
    return "PT"


def _refuse_a_misspelt_concelho(text: str) -> None:
    """Refuse a name of neither country that is like a concelho's, with the suggestions of both."""
    try:
        find_place(text, Notes())
    except InputError as error:
        in_portugal = [f'"{concelho.full_label}"' for concelho in portugal.alike(text)]
        if in_portugal and error.code in ("misspelt-place", "unknown-place"):
            suggestions = [*in_portugal, *error.params.get("suggestions", ())]
            raise InputError("misspelt-place", value=shorten(text), suggestions=suggestions) from None


def municipality(text: str, notes: Notes) -> Place:
    """Return the municipality of this name, for work that is about Brazil. A concelho of that name is noted."""
    in_portugal = _labels_in_portugal(text)
    try:
        place = find_place(text, notes)
    except InputError as error:
        if in_portugal and error.code != "ambiguous-place":
            raise InputError("place-in-portugal", value=shorten(text)) from None
        _refuse_a_point(text)
        raise
    if in_portugal:
        notes.warn("taken-in-brazil", value=shorten(text), place=place.label, others=in_portugal)
    return place


def concelho(text: str, notes: Notes) -> Concelho:
    """Return the concelho of this name, under Portugal's code. A municipality of that name is noted."""
    in_brazil = _labels_in_brazil(text)
    if not portugal.named(text):
        if in_brazil:
            raise InputError("place-in-brazil", value=shorten(text))
        _refuse_a_point(text)
    place = portugal.find_concelho(text)
    if in_brazil:
        notes.warn("taken-in-portugal", value=shorten(text), place=place.name, others=in_brazil)
    return place


def _refuse_a_point(text: str) -> None:
    """Refuse a coordinate that was given as a name."""
    try:
        read_pair(text)
    except InputError:
        return
    raise InputError("place-is-a-point", value=shorten(text))


def find_seat(text: str, notes: Notes, country: str | None = None) -> Place | Concelho:
    """Return the place of this name in either country, for work that stands at its seat.

    `country` is that of the code in use, if there is one. It settles a name that both countries have.

    >>> find_seat("Porto, Portugal", Notes()).code_id, find_seat("Porto", Notes(), "BR").label
    ('1312', 'Porto, PI')
    """
    is_in_both = bool(portugal.named(text) and _labels_in_brazil(text))
    if not (country and is_in_both):
        country = country_of(text)
    if country == "BR":
        return municipality(text, notes)
    place = concelho(text, notes)
    if place.in_place_of_seat:
        notes.info("seat-replaced", place=place.name, town=place.in_place_of_seat)
    return place


def is_in_either(lat: float, lon: float) -> bool:
    """Return whether a point is in the box that holds Brazil, or in one of Portugal's."""
    return within_bounds(lat, signed_longitude(lon)) or portugal.is_in_portugal(lat, lon)


def point_meant(lat: float, lon: float) -> tuple[float, float] | None:
    """Return the point of either country that one outside both would be, in the other order or with its signs.

    >>> point_meant(-38.5, -3.7), point_meant(38.7, 9.1), point_meant(-3.7, -38.5)
    ((-3.7, -38.5), (38.7, -9.1), None)
    """
    if is_in_either(lat, lon):
        return None
    for meant in ((lon, lat), (-abs(lat), -abs(lon)), (lat, -abs(lon))):
        if is_in_either(*meant):
            return meant
    return None


def refuse_a_slip(lat: float, lon: float) -> None:
    """Refuse a point outside both countries that would be in one, in the other order or with its signs."""
    meant = point_meant(lat, lon)
    if meant:
        raise InputError("point-mistyped", lat=lat, lon=lon, meant=as_text(*meant))


def read_point(text: str) -> tuple[float, float]:
    """Return the latitude and longitude of a point anywhere. One with no hemispheres must not look like a slip."""
    lat, lon = read_pair(text)
    if not re.search(r"\d\W*[nsewlo]|\b[ns]\W*\d", text, re.IGNORECASE):
        refuse_a_slip(lat, lon)
    return lat, lon
