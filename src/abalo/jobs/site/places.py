"""The place that a user names, looked for in the code's own country."""

from functools import cache

from abalo.core.notes import InputError, Notes
from abalo.core.text import fold, shorten
from abalo.places import portugal
from abalo.places.gazetteer import Place, find_place, municipalities

_MOST_SUGGESTED = 8


def _in_brazil(text: str) -> list[str]:
    try:
        return [f'"{find_place(text, Notes()).label}"']
    except InputError as error:
        return list(error.params.get("candidates", ()))


def country_of(text: str) -> str:
    """For a place given with no code. A name that both countries have is asked about."""
    concelhos = portugal.named(text)
    if concelhos and (towns := _in_brazil(text)):
        listed = [f'"{one.name}, Portugal"' if len(concelhos) == 1 else f'"{one.label}"' for one in concelhos]
        raise InputError("ambiguous-country", value=shorten(text), candidates=[*towns, *listed])
    return "PT" if concelhos else "BR"


def municipality(text: str, notes: Notes) -> Place:
    try:
        return find_place(text, notes)
    except InputError as error:
        if error.code != "ambiguous-place" and portugal.named(text):
            raise InputError("place-in-portugal", value=shorten(text)) from None
        raise


def concelho(text: str) -> portugal.Concelho:
    if not portugal.named(text) and _in_brazil(text):
        raise InputError("place-in-brazil", value=shorten(text))
    return portugal.find_concelho(text)


@cache
def _searchable() -> list[tuple[str, str, Place | portugal.Concelho]]:
    places: list[Place | portugal.Concelho] = [*municipalities(), *portugal.concelhos()]
    return [(fold(one.name), f" {fold(one.label)} {one.code_id}", one) for one in places]


def suggestions(typed: str) -> list[Place | portugal.Concelho]:
    """For a name that is being typed: the places that start so, then those that hold its words, or else the alike.

    >>> [one.label for one in suggestions("araca ce")], suggestions("Fortalesa")[0].label
    (['Aracati, CE'], 'Fortaleza, CE')
    """
    text = fold(typed[:100])
    found = [
        (name != text, not name.startswith(text), len(name), index)
        for index, (name, words, _) in enumerate(_searchable() if text else ())
        if all(f" {word}" in words for word in text.split())
    ]
    if text and not found:
        from rapidfuzz import fuzz, process

        names = [name for name, *_ in _searchable()]
        alike = process.extract(text, names, scorer=fuzz.ratio, limit=_MOST_SUGGESTED, score_cutoff=75)
        return [_searchable()[index][2] for *_, index in alike]
    return [_searchable()[index][2] for *_, index in sorted(found)[:_MOST_SUGGESTED]]
