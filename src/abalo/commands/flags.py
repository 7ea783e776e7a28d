"""The flags that several commands share, and the splitting of a flag's text into lists and pairs."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from abalo.commands.declaration import Flag, FlagSet, FormValues
from abalo.core.notes import InputError, Where
from abalo.core.text import shorten

# Text up to the next comma that is not inside brackets or braces.
_ITEM = r"(?:\[[^\]]*\]|\{[^}]*\}|[^,])+"
_MOST_DIGITS = 9


@dataclass(frozen=True)
class ReadingFlags(FlagSet):
    """How accelerograms are read."""

    title = "reading"

    dt: Annotated[str | None, Flag("dt")] = None
    unit: Annotated[str | None, Flag("unit")] = None
    channel: Annotated[str | None, Flag("channel")] = None
    stations: Annotated[str | None, Flag("stations", is_file=True)] = None
    baseline: Annotated[str | None, Flag("baseline")] = None
    highpass: Annotated[str | None, Flag("highpass")] = None
    lowpass: Annotated[str | None, Flag("lowpass")] = None


@dataclass(frozen=True)
class RunningFlags(FlagSet):
    """Where heavy work runs."""

    title = "running"

    workers: Annotated[str | None, Flag("workers")] = None
    # A page must not make the server reach another machine.
    cluster: Annotated[str | None, Flag("cluster", in_browser=False)] = None


def text_of(values: FormValues, name: str) -> str | None:
    """Return the text of a flag among a form's values, or None if it is not given."""
    return str(values[name]) if values.get(name) else None


def texts_of(values: FormValues, name: str) -> list[str]:
    """Return the texts of a flag that may be repeated, without the empty ones."""
    value = values.get(name)
    items = value if isinstance(value, list) else [value]
    return [str(item) for item in items if item]


def split_list(text: str | None) -> list[str] | None:
    """Return the values between commas, or between semicolons if there is one, which allows decimal commas.

    >>> split_list("0.1,0.2"), split_list("0,1; 0,2")
    (['0.1', '0.2'], ['0,1', '0,2'])
    >>> split_list("[1, 2],[1, 3]")
    ['[1, 2]', '[1, 3]']
    """
    if text is None:
        return None
    items = text.split(";") if ";" in text else re.findall(_ITEM, text)
    return [item.strip() for item in items if item.strip()]


def split_pairs(texts: Sequence[str], flag: str) -> dict[str, str]:
    """Return the keys and values of a flag, such as ``"--tau"``, that is repeated as ``KEY=VALUE``."""
    pairs: dict[str, str] = {}
    for text in texts:
        key, _, value = text.partition("=")
        key = key.strip()
        if key in pairs:
            raise InputError("repeated-flag", name=f"{flag} {shorten(key)}")
        pairs[key] = value.strip()
    return pairs


def split_numbers(text: str, lang: str, key: str) -> list[str]:
    """Return a list of numbers as text, or refuse it if its commas may be decimal marks.

    `lang` is the user's language, and `key` the argument that a refusal names.
    """
    items = split_list(text) or []
    if ";" not in text and _may_have_decimal_commas(items, lang):
        raise InputError("commas-in-list", Where(key=key), value=shorten(text))
    return items


def _may_have_decimal_commas(items: list[str], lang: str) -> bool:
    """Return True for ``0,5`` from a Portuguese user, or for whole numbers in no order such as ``2,8,3,5``."""
    if len(items) < 2 or not all(item.isdecimal() for item in items):
        return False
    if lang == "pt" and len(items) == 2:
        return True
    numbers = {int(item[:_MOST_DIGITS]) for item in items}
    rising = [str(number) for number in sorted(numbers)]
    return items not in (rising, rising[::-1])


def split_periods(text: str | None, lang: str) -> list[str] | None:
    """Return the periods of ``--periods`` as text, or None if the flag was not given."""
    if text is None:
        return None
    # In any language this is likelier to be half a second than the periods 0 and 5 s.
    if re.fullmatch(r"0,\d+ ?s?", text.strip()):
        raise InputError("commas-in-list", Where(key="periods"), value=shorten(text))
    return split_numbers(text, lang, "periods")
