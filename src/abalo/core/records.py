"""Frozen results, and their JSON form."""

import dataclasses
import math
from collections.abc import Mapping
from enum import StrEnum
from typing import Any

import numpy as np

from abalo.core.language import Translator, Word
from abalo.core.notes import Note
from abalo.core.spectrum import Spectrum


def internal(**options: Any) -> Any:
    """Return a field that the report needs and the JSON leaves out. `options` are those of `dataclasses.field`."""
    return dataclasses.field(repr=False, metadata={"internal": True}, **options)


class Record:
    """Base of the frozen dataclasses that hold arrays: it makes the arrays read-only too."""

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.setflags(write=False)


def public_fields(record: Any) -> dict[str, Any]:
    """Return the fields of a dataclass that belong in the JSON, by name."""
    fields = [field for field in dataclasses.fields(record) if "internal" not in field.metadata]
    return {field.name: getattr(record, field.name) for field in fields}


def plain(value: Any, lang: str = "en") -> Any:
    """Return a result as the lists, dicts, text and numbers of JSON. Only a note's message follows `lang`."""
    # Most values are numbers, so they are tried first.
    if isinstance(value, float):
        if not math.isfinite(value):
            return None
        # Fourteen digits keep the value and drop the noise of unit conversions. Adding 0.0 turns -0.0 into 0.0.
        return float(f"{value:.14g}") + 0.0
    if value is None or type(value) in (str, int, bool):
        return value
    if isinstance(value, Note):
        return {
            "code": value.code,
            "severity": value.severity,
            "params": plain(value.params),
            "where": value.where.text(Translator("en")) if value.where else None,
            "message": value.message(lang),
        }
    if isinstance(value, Word):
        if value.params:
            return plain(dict(value.params))
        return value.key.rpartition(".")[2]
    if isinstance(value, Spectrum):
        return {"period_s": plain(value.period_s), "sa_g": plain(value.sa_g(value.period_s))}
    if dataclasses.is_dataclass(value):
        return plain(public_fields(value), lang)
    if isinstance(value, Mapping):
        return {_plain_word(key): plain(item, lang) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item, lang) for item in value]
    return _plain_word(value)


def _plain_word(value: Any) -> Any:
    """Return a word of a closed set as its text, which any library can store, and any other value as it is."""
    return value.value if isinstance(value, StrEnum) else value
