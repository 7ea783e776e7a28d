"""Brazil's municipalities, found by name or by IBGE code."""

import csv
import json
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

from abalo.core.notes import InputError, Notes
from abalo.core.text import fold, shorten

DATA = Path(__file__).parent / "data"
_LONGEST_NAME = 200
# Likeness goes from 0 to 100.
_LEAST_LIKENESS = 75
_LIKENESS_OF_A_PART = 80
_BONUS_FOR_THE_STATE = 10
_SHORTEST_PART = 5
_MOST_SUGGESTED = 5
_COUNTRY = re.compile(r"(.*\w\)?)\s*[-,(/]\s*(?:bra[sz]il|br)\)?\s*", re.IGNORECASE)


@dataclass(frozen=True)
class Place:
    """A municipality, with its IBGE code and the abbreviation of its state.

    Its point, in degrees, is the seat, or where that is not known (`is_centroid`) the middle of it. `other_names`
    are those that it is also found by, such as former ones.
    """

    code_id: str
    name: str
    state: str
    lat: float
    lon: float
    is_centroid: bool
    other_names: tuple[str, ...]

    @property
    def label(self) -> str:
        """Return the name with the state, as in "Aracati, CE"."""
        return f"{self.name}, {self.state}"


@cache
def municipalities() -> tuple[Place, ...]:
    """Return every municipality of Brazil."""
    with (DATA / "municipalities.csv").open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    places = []
    for code_id, name, state, lat, lon, point, other_names in rows:
        place = Place(
            code_id=code_id,
            name=name,
            state=state,
            lat=float(lat),
            lon=float(lon),
            is_centroid=point == "centroid",
            other_names=tuple(filter(None, other_names.split("|"))),
        )
        places.append(place)
    return tuple(places)


@cache
def states() -> dict[str, str]:
    """Return the names of the states, by abbreviation."""
    names: dict[str, str] = json.loads((DATA / "states.json").read_text(encoding="utf-8"))
    return names


def _key(name: str) -> str:
    """Return a name without spaces, and with one form for ``d'Oeste``, ``do Oeste`` and ``doeste``."""
    return re.sub(r"\bd[aeo]? (?=[aeiou])", "d", fold(name)).replace(" ", "")


@cache
def _by_name() -> dict[str, list[Place]]:
    """Return the municipalities by the key of each of their names."""
    index = defaultdict(list)
    for place in municipalities():
        for key in {_key(name) for name in (place.name, *place.other_names)}:
            index[key].append(place)
    return dict(index)


class _Reading(NamedTuple):
    """One way to take a text: as a name, and the abbreviation of a state if one follows it."""

    name: str
    state: str | None


def _readings(text: str) -> Iterator[_Reading]:
    """Yield each way to split the text into a name and a state, in the order in which they are to be tried."""
    words = fold(text)
    with_state = []
    for state, state_name in states().items():
        for ending in (f" {state.lower()}", f" {fold(state_name)}"):
            if words.endswith(ending):
                with_state.append(_Reading(words.removesuffix(ending), state))
    # A comma, a bracket or a slash says that a state follows.
    if not (with_state and re.search(r"[,(/]", text)):
        yield _Reading(words, None)
    yield from sorted(with_state, key=lambda reading: len(reading.name))

    before_country = _COUNTRY.fullmatch(text)
    if before_country:
        yield from _readings(before_country[1])


def find_place(text: str, notes: Notes) -> Place:
    """Return the one municipality that the text names. A doubt is refused, never settled by a guess.

    The text is an IBGE code, or a name with or without its state. The use of a former name goes to `notes`.

    >>> find_place("aracati-ce", Notes()).code_id
    '2301109'
    """
    stripped = text.strip()
    shown = shorten(stripped)
    if stripped.isdecimal():
        if stripped not in by_code():
            raise InputError("unknown-place-code", value=shown)
        return by_code()[stripped]

    readings = list(_readings(text[:_LONGEST_NAME]))
    for reading in readings:
        places = _places_named(reading)
        if len(places) > 1:
            labels = sorted(f'"{place.label}"' for place in places)
            raise InputError("ambiguous-place", value=shown, count=len(places), candidates=labels)
        if places:
            place = places[0]
            if _key(place.name) != _key(reading.name):
                notes.info("former-name", value=shown, place=place.label)
            return place

    suggestions = [f'"{place.label}"' for place in _alike(readings[-1])]
    if suggestions:
        raise InputError("misspelt-place", value=shown, suggestions=suggestions)
    raise InputError("unknown-place", value=shown)


def named(text: str) -> list[Place]:
    """Return the municipalities that have this name or IBGE code.

    >>> [place.label for place in named("faro")], len(named("Bom Jesus")), named("Nowhere")
    (['Faro, PA'], 5, [])
    """
    code_id = text.strip()
    if code_id in by_code():
        return [by_code()[code_id]]
    for reading in _readings(text[:_LONGEST_NAME]):
        places = _places_named(reading)
        if places:
            return sorted(places, key=lambda place: place.label)
    return []


def _places_named(reading: _Reading) -> list[Place]:
    """Return the municipalities that fit a reading. Within a state, a present name outranks another's former one."""
    key = _key(reading.name)
    places = [place for place in _by_name().get(key, []) if reading.state in (None, place.state)]
    states_with_present = {place.state for place in places if _key(place.name) == key}
    return [place for place in places if _key(place.name) == key or place.state not in states_with_present]


@cache
def by_code() -> dict[str, Place]:
    """Return the municipalities by IBGE code. Many registers leave out its seventh digit, which is a check."""
    places = {}
    for place in municipalities():
        places[place.code_id] = place
        places[place.code_id[:6]] = place
    return places


def _alike(reading: _Reading) -> list[Place]:
    """Return the municipalities that a reading may be a misspelling of, or a part of, the likeliest first."""
    from rapidfuzz import fuzz, process

    places_by_key = _by_name()
    typed = _key(reading.name)
    likeness_by_key: dict[str, float] = {}
    for key, likeness, _ in process.extract(typed, list(places_by_key), scorer=fuzz.ratio, limit=40):
        likeness_by_key[key] = likeness
    if len(typed) >= _SHORTEST_PART:
        for key in places_by_key:
            if typed in key:
                likeness_by_key[key] = max(likeness_by_key.get(key, 0), _LIKENESS_OF_A_PART)

    scored = []
    for key, likeness in likeness_by_key.items():
        for place in places_by_key[key]:
            bonus = _BONUS_FOR_THE_STATE if place.state == reading.state else 0
            if likeness + bonus >= _LEAST_LIKENESS:
                scored.append((likeness + bonus, place))
    scored.sort(key=lambda pair: -pair[0])
    each_once = dict.fromkeys(place for _, place in scored)
    return list(each_once)[:_MOST_SUGGESTED]
