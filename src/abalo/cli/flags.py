"""Between flags and the arguments of the Python calls."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from abalo.core.notes import InputError, Where
from abalo.core.text import shorten

Value = TypeVar("Value")
# Keys of the building file whose values have no decimals.
_WHOLE_KEYS = ("zone", "use", "place", "repeat", "modes", "seed", "count", "irregularities")


def as_flag(error: InputError) -> InputError:
    """A refusal that names an argument, reworded to name its flag."""
    where = error.where
    if where is None or where.file or not where.key:
        return error
    return error.at(replace(where, key="--" + where.key.replace("_", "-")))


def split_list(text: str | None) -> list[str] | None:
    """Values between commas, or between semicolons if there is one, which frees the comma for decimals.

    >>> split_list("0.1,0.2"), split_list("0,1; 0,2")
    (['0.1', '0.2'], ['0,1', '0,2'])
    >>> split_list("[1, 2],[1, 3]")
    ['[1, 2]', '[1, 3]']
    """
    if text is None:
        return None
    items = text.split(";") if ";" in text else re.findall(r"(?:\[[^\]]*\]|\{[^}]*\}|[^,])+", text)
    return [item.strip() for item in items if item.strip()]


def split_pairs(flags: Sequence[str], name: str) -> dict[str, str]:
    """The keys and values of a flag that is repeated as ``KEY=VALUE``."""
    pairs: dict[str, str] = {}
    for flag in flags:
        key, _, values = (part.strip() for part in flag.partition("="))
        if key in pairs:
            raise InputError("repeated-flag", name=f"{name} {shorten(key)}")
        pairs[key] = values
    return pairs


def given(value: Value | None, name: str, command: str) -> Value:
    """Required arguments are checked here, because cyclopts would mark them in English in the help."""
    if not value:
        raise InputError("flag-value", name=name, command=f"abalo {command}")
    return value


def split_numbers(text: str, lang: str, flag: str) -> list[str]:
    """Commas that may be decimal marks, as in ``0,5`` from a Portuguese user or ``2,8,3,5``, are asked about."""
    items = split_list(text) or []
    if len(items) > 1 and ";" not in text and all(item.isdecimal() for item in items):
        rising = [str(number) for number in sorted({int(item[:9]) for item in items})]
        if items not in (rising, rising[::-1]) or (lang == "pt" and len(items) == 2):
            raise InputError("commas-in-list", Where(key=flag), value=shorten(text))
    return items


def split_periods(text: str | None, lang: str) -> list[str] | None:
    return None if text is None else split_numbers(text, lang, "periods")


def split_variants(flags: Sequence[str], lang: str) -> dict[str, list[str]]:
    return {
        key: (split_list(text) or []) if key.endswith(_WHOLE_KEYS) else split_numbers(text, lang, "vary")
        for key, text in split_pairs(flags, "--vary").items()
    }
