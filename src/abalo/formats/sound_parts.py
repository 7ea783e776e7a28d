"""The keys of a table that read well, so that one mistake does not hide those that the other keys hold."""

from dataclasses import dataclass
from functools import cache
from typing import Any, Generic

from pydantic import create_model

from abalo.core.notes import InputError
from abalo.formats.toml_files import Context, SectionT, validate


@dataclass(frozen=True)
class SoundPart(Generic[SectionT]):
    """A table without the keys that are refused.

    Attributes:
        section: The other keys. A required one that is missing or refused is None.
        refused: The keys that were left out. A misspelt one counts as the key that it is nearest to.
    """

    section: SectionT
    refused: frozenset[str]


def sound_part(model: type[SectionT], table: Any, context: Context) -> SoundPart[SectionT]:
    """Return what can be read of a table. It reports no fault: `validate` does that."""
    lenient = _with_nothing_required(model)
    if not isinstance(table, dict):
        refused = () if table is None else model.model_fields
        return SoundPart(validate(lenient, {}, context), frozenset(refused))
    try:
        return SoundPart(validate(lenient, table, context), frozenset())
    except InputError:
        pass

    sound = {}
    refused_keys = set()
    for key, value in table.items():
        try:
            validate(lenient, {key: value}, context)
            sound[key] = value
        except InputError as error:
            is_misspelt = key not in model.model_fields and error.code == "misspelt-key"
            refused_keys.add(error.params["nearest"] if is_misspelt else key)
    return SoundPart(validate(lenient, sound, context), frozenset(refused_keys))


@cache
def _with_nothing_required(model: type[SectionT]) -> type[SectionT]:
    optional: dict[str, Any] = {}
    for name, field in model.model_fields.items():
        if field.is_required():
            optional[name] = (field.rebuild_annotation(), None)
    return create_model(model.__name__, __base__=model, **optional)
