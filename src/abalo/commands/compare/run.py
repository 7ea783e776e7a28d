"""`compare`: one building checked under every combination of some keys' values."""

import math
import os
import tomllib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

from abalo.codes import CODES
from abalo.commands.check.run import check
from abalo.commands.compare.codes import CodeChange, Conversion
from abalo.commands.compare.factors import differences
from abalo.commands.compare.result import Comparison, Variant
from abalo.core.language import Word
from abalo.core.notes import InputError, Notes, Where
from abalo.core.progress import track
from abalo.core.records import plain
from abalo.core.text import shorten
from abalo.formats.choices import choose
from abalo.subjects.building.building import Building

MOST_VARIANTS = 200
_CODE_KEY = "design.code"
# Keys of the file that would hide a change in another key, or contradict it.
_RIVALS = {
    "site.zone": ("site.ag",),
    "site.ag": ("site.zone",),
    "site.place": ("site.at", "site.ag", "site.zone"),
    "site.at": ("site.place", "site.ag", "site.zone"),
    "site.map": ("site.ag", "site.zone"),
    "site.logs": ("site.soil",),
    "design.system": ("design.r", "design.omega0", "design.cd"),
}


def compare(
    building: Building | str | os.PathLike[str],
    vary: Mapping[str, Sequence[Any]],
    *,
    periods: Sequence[float | str] | None = None,
    extend: bool = False,
    seed: int | str | None = None,
) -> Comparison:
    """Return the checks of a building under each combination of the values in `vary`.

    Args:
        building: A `Building`, or the path of its TOML file.
        vary: The values to try, by key; the last key changes fastest. Keys are those of `Building.replace`.
            A value in text is written as in the file, with its unit: ``3 m``, ``true``, ``[1, 3]``.
        periods: The periods at which each result lists the spectrum, in s or as text with a unit.
        extend: Whether a spectrum of the user's own may be used outside its periods.
        seed: The seed of the records that a time history generates. It replaces the file's ``history.seed``.

    Raises:
        InputError: If the input, or any variant of it, is refused.

    >>> from abalo import example
    >>> comparison = compare(example("building"), {"site.zone": [1, 2, 3]})
    >>> [variant.result.actions[0].category for variant in comparison.variants]
    ['A', 'B', 'C']
    """
    if not isinstance(building, Building):
        building = Building.read(building)
    choices = {key: [values] if isinstance(values, str) else list(values) for key, values in vary.items()}
    combinations = _combinations(choices)
    notes = Notes()
    set_aside = _rivals_to_set_aside(building, choices.keys(), notes)

    variants = []
    inputs: list[Path] = []
    for values in track(combinations, "variants"):
        try:
            changes: dict[str, Any] = dict.fromkeys(set_aside, None)
            for key, value in values.items():
                changes[key] = _as_in_file(value)
            changed, conversions = _changed_building(building, changes, choices.get(_CODE_KEY, ()))
            result = check(changed, periods=periods, extend=extend, seed=seed)
        except InputError as error:
            is_about_an_argument = error.where and not error.where.file
            if is_about_an_argument:
                raise
            raise error.at(replace(error.where or Where(), variant=_in_words(values))) from None
        conversion_notes = tuple(conversion.note(result.title) for conversion in conversions)
        notes.add(*conversion_notes)
        variants.append(Variant(values, conversions, replace(result, notes=conversion_notes + result.notes)))
        inputs += result.inputs

    _note_idle_keys(variants, choices, notes)
    return Comparison(
        name=building.name,
        variants=tuple(variants),
        differences=tuple(differences(variants)),
        notes=tuple(notes),
        inputs=tuple(dict.fromkeys(inputs)),
    )


def _in_words(values: Mapping[str, object]) -> tuple[Word, ...]:
    """Return the keys and values of a variant, for the place of its refusal."""
    words = []
    for key, value in values.items():
        message = "compare.varied-system" if "system" in key else "compare.varied"
        words.append(Word.of(message, name=shorten(key, 100), value=shorten(str(value), 100)))
    return tuple(words)


def _combinations(choices: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    """Return each variant's values by key. None at all, or too many, are refused."""
    count = math.prod(len(values) for values in choices.values())
    if not choices or count == 0:
        raise InputError("nothing-varied", Where(key="vary"), count=0, most=MOST_VARIANTS)
    if count > MOST_VARIANTS:
        raise InputError("variant-count", Where(key="vary"), count=count, most=MOST_VARIANTS)
    return [dict(zip(choices, values, strict=True)) for values in product(*choices.values())]


def _rivals_to_set_aside(building: Building, varied: Collection[str], notes: Notes) -> list[str]:
    """Return the keys of the file that would hide or contradict a varied one, and warn of each."""
    set_aside = []
    for key in varied:
        for rival in _RIVALS.get(key, ()):
            table, name = rival.split(".")
            if rival not in varied and name in building.data.get(table, {}):
                set_aside.append(rival)
                notes.warn("key-set-aside", building.where(rival), name=key)
    return set_aside


def _as_in_file(value: object) -> object:
    """Return a value as the file's reader would give it. Numbers may stay text, which every key reads."""
    if isinstance(value, str) and (value in ("true", "false") or value.startswith(("[", "{"))):
        try:
            return tomllib.loads(f"value = {value}")["value"]
        except (ValueError, RecursionError):
            raise InputError("bad-variant-value", Where(key="vary"), value=shorten(value)) from None
    return value


def _changed_building(
    building: Building, changes: Mapping[str, object], compared_codes: Sequence[object]
) -> tuple[Building, tuple[Conversion, ...]]:
    """Return one variant of the building, and the conversions that took it to its code.

    The other keys are read in the file's own code, and converted with the rest of it.
    """
    if _CODE_KEY not in changes:
        return building.replace(changes), ()
    where = building.where(_CODE_KEY)
    target_id = choose(changes[_CODE_KEY], list(CODES), where)
    other_changes = {key: value for key, value in changes.items() if key != _CODE_KEY}
    if other_changes:
        building = building.replace(other_changes)
    compared_ids = [choose(name, list(CODES), where) for name in compared_codes]
    code_change = CodeChange(building, target_id, compared_ids)
    return building.replace(code_change.changes), tuple(code_change.conversions)


def _note_idle_keys(variants: Sequence[Variant], choices: Mapping[str, Sequence[Any]], notes: Notes) -> None:
    """Warn of each key whose values change nothing: variants that differ in it alone have the same outcome."""
    outcomes = [repr(plain([variant.result.actions, variant.result.checks])) for variant in variants]
    for key, values in choices.items():
        if len(values) <= 1:
            continue
        outcomes_by_other_values: dict[str, set[str]] = {}
        for variant, outcome in zip(variants, outcomes, strict=True):
            other_values = repr([value for name, value in variant.values.items() if name != key])
            outcomes_by_other_values.setdefault(other_values, set()).add(outcome)
        if all(len(distinct) == 1 for distinct in outcomes_by_other_values.values()):
            notes.warn("key-idle", name=shorten(key))
