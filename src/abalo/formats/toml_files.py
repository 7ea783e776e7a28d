"""A TOML file that a user wrote, and the pydantic types that check what is in it."""

import re
import tomllib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, PlainValidator, ValidationError, ValidationInfo

from abalo.core import units
from abalo.core.language import Word
from abalo.core.notes import InputError, Notes, Where
from abalo.core.quantities import Measure, QuantityReader, decimal_marks
from abalo.core.text import nearest, shorten
from abalo.core.version import FORMAT
from abalo.formats.choices import choose
from abalo.formats.files import decode, read_bytes

_LIMIT_MB = 2
_LONGEST_TEXT, _DEEPEST = 500, 32
# The time that tomllib takes over a dotted key grows as the square of its parts.
_KEY_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+"""
_DEEP_KEY = re.compile(rf"(?:^|[\[{{,])(?:{_KEY_PART}\.){{{_DEEPEST}}}", re.MULTILINE)
# In "logs\furo1.csv" TOML takes the backslash and the letter for a control character, which no file's name has.
_FILE_NAME = re.compile(
    r"\A\S.*\.(csv|tsv|txt|dat|xlsx?|ods|at2|v2c?|asc|sac|mseed|xml|toml|(geo)?json)\Z",
    re.IGNORECASE | re.DOTALL,
)
_UNESCAPED = str.maketrans({"\b": "/b", "\t": "/t", "\n": "/n", "\f": "/f", "\r": "/r"})
_DIMENSIONS = {
    dimension.name: dimension
    for dimension in (
        *(units.FORCE, units.MASS, units.STIFFNESS, units.ACCELERATION, units.LENGTH, units.AREA),
        *(units.AREA_LOAD, units.LINE_LOAD, units.UNIT_WEIGHT, units.STRESS),
    )
}


class Section(BaseModel):
    """A table of a TOML file. An unknown key is refused."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


SectionT = TypeVar("SectionT", bound=Section)


@dataclass(frozen=True)
class Context:
    """What a field needs to read its value: the file, its decimal marks and its [units] table."""

    file: str
    reader: QuantityReader
    units: Mapping[str, str]


Read = Callable[[Any, Context, str], Any]
"""Reads the raw value of the key that it is told."""


def read_toml(path: Path) -> dict[str, Any]:
    where = Where(str(path))
    return parse_toml(decode(read_bytes(path, _LIMIT_MB), where), where)


def parse_toml(text: str, where: Where) -> dict[str, Any]:
    text, too_deep = (
        text.replace("\xa0", " ").replace("\u200b", ""),
        InputError("nested-too-deep", where, limit=_DEEPEST),
    )
    if _DEEP_KEY.search(text):
        raise too_deep
    try:
        data = tomllib.loads(text)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        lines = text.rstrip().split("\n")
        number = int(found[1]) if (found := re.search(r"at line (\d+)", str(error))) else len(lines)
        line = lines[min(number, len(lines)) - 1].strip()
        cure = Word(f"toml.{_syntax_cure(line[:1000], str(error))}")
        raise InputError("bad-toml", replace(where, row=number), line=shorten(line), cure=cure) from None
    level: list[Any] = [data]
    for _ in range(_DEEPEST):
        values = [value for one in level for value in (one.values() if type(one) is dict else one)]
        # Python refuses to print a whole number of thousands of digits.
        if any(type(value) is int and value.bit_length() > 1024 for value in values):
            raise InputError("not-a-number", where, value="0x…")
        if not (level := [value for value in values if type(value) in (dict, list)]):
            return data
    raise too_deep


def _syntax_cure(line: str, reason: str) -> str:
    symptoms = {
        "curly-quotes": re.search("[“”‘’]", line),
        "repeated": re.search("overwrite|twice|Duplicate|redefine", reason),
        "backslash": "\\" in line,
        "lower-case": re.search(r"=\s*(True|False|TRUE|FALSE)\b", line),
        "quotes": re.search(r"=\s*[-+]?\d[\d.]*(,\d|\s*[^\W\d])|=\s*[^\W\d]", line),
    }
    return next((name for name, found in symptoms.items() if found), "syntax")


def check_format(data: Mapping[str, Any], file: str) -> None:
    version = data.get("format")
    for key in (key for key in data if version is None and key.strip().lower() in ("format", "formato")):
        raise unknown_key(key, ["format"], Where(file, shorten(key)))
    if type(version) is not int or version != FORMAT:
        newer = type(version) is int and version > FORMAT
        raise InputError("newer-format" if newer else "no-format", Where(file, "format"), format=FORMAT)


def read_units(table: Any, file: str) -> dict[str, str]:
    if not isinstance(table, dict):
        raise InputError("not-a-table", Where(file, "units"))
    for name, unit in table.items():
        where = Where(file, f"units.{shorten(name)}")
        if name not in _DIMENSIONS:
            raise unknown_key(name, list(_DIMENSIONS), where)
        if not isinstance(unit, str) or _DIMENSIONS[name].factor(unit) is None:
            raise InputError("unknown-choice", where, value=shorten(unit), choices=_DIMENSIONS[name].shown)
    return dict(table)


def context_of(data: Mapping[str, Any], file: str, units: Mapping[str, str], notes: Notes) -> Context:
    return Context(file, QuantityReader(decimal_marks(_texts(data)), True, notes), units)


def _texts(value: Any) -> Iterator[str]:
    """The texts that hold a number and then a unit."""
    if isinstance(value, str) and re.search(r"\d\s*[a-zA-Z]", value):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts(item)


def validate(
    model: type[SectionT], data: Any, context: Context, prefix: Sequence[str] = (), inner: bool = False
) -> SectionT:
    """The checked section, or the refusal of its first fault. A misspelt key comes first: it causes others.

    An `inner` section is read by a field of another, which adds the file and its own key to a refusal.
    """
    try:
        return model.model_validate(data, context=context)
    except ValidationError as failure:
        error = min(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
    path = error["loc"]
    where = Where(None if inner else context.file, key_text([*prefix, *path]) or None)
    if isinstance(cause := error.get("ctx", {}).get("error"), InputError):
        within = cause.where.key if cause.where and not cause.where.file else None
        raise cause.at(replace(where, key=".".join(filter(None, (where.key, within))) or None))
    if error["type"] == "extra_forbidden":
        raise unknown_key(str(path[-1]), _keys_at(model, path[:-1]), where)
    if error["type"] == "too_long":
        raise InputError("too-many-values", where, limit=error["ctx"]["max_length"])
    if error["type"] == "missing":
        raise InputError("missing-key", where, name=str(path[-1]))
    raise InputError("not-a-list" if error["type"] in ("list_type", "tuple_type") else "not-a-table", where)


def read_section(path: Path, model: type[SectionT], notes: Notes) -> SectionT:
    """A whole file that has no [units] table."""
    data = read_toml(path)
    check_format(data, str(path))
    return validate(model, data, context_of(data, str(path), {}, notes))


def key_text(path: Sequence[str | int]) -> str:
    """Entries of a list count from 1.

    >>> key_text(["storeys", 1, "weight"])
    'storeys[2].weight'
    """
    return "".join(
        f"[{part + 1}]" if isinstance(part, int) else f".{shorten(part)}" for part in path
    ).removeprefix(".")


def unknown_key(key: str, known: Sequence[str], where: Where) -> InputError:
    if alike := nearest(key, known):
        return InputError("misspelt-key", where, nearest=alike)
    return InputError("unknown-key", where, choices=known)


def _keys_at(model: type[Section], path: Sequence[str | int]) -> list[str]:
    for name in (part for part in path if isinstance(part, str)):
        if name not in model.model_fields:
            # A name of the user's own, in a table of tables.
            continue
        annotation = model.model_fields[name].annotation
        model = next(
            one
            for one in (annotation, *get_args(annotation))
            if isinstance(one, type) and issubclass(one, Section)
        )
    return list(model.model_fields)


def field(read: Read) -> PlainValidator:
    def validator(raw: Any, info: ValidationInfo) -> Any:
        assert isinstance(info.context, Context)
        return read(raw, info.context, info.field_name or "")

    return PlainValidator(validator)


def quantity(measure: Measure) -> Read:
    def read(raw: Any, context: Context, key: str) -> float:
        return context.reader.read(
            raw, measure, context.units.get(measure.dimension.name), Where(context.file, key)
        )

    return read


def choice(choices: Sequence[str], aliases: Mapping[str, str] | None = None) -> Read:
    return lambda raw, *_: choose(raw, choices, None, aliases)


def whole_number(most: int, least: int = 1) -> Callable[..., int]:
    def read(raw: Any, *_: Any) -> int:
        if (
            isinstance(raw, bool)
            or not re.fullmatch(r"\d{1,10}(\.0)?", str(raw).strip())
            or not least <= float(raw) <= most
        ):
            raise InputError("not-a-count", value=shorten(raw), least=least, most=most)
        return int(float(raw))

    return read


def text(raw: Any, *_: Any) -> str:
    if isinstance(raw, bool | dict | list) or len(str(raw)) > _LONGEST_TEXT:
        raise InputError("not-a-text", value=shorten(raw), most=_LONGEST_TEXT)
    if isinstance(raw, str) and _FILE_NAME.search(raw):
        raw = raw.translate(_UNESCAPED)
    return " ".join(shorten(raw, _LONGEST_TEXT).split())


def flag(raw: Any, *_: Any) -> bool:
    return raw if isinstance(raw, bool) else choose(raw, ["true", "false"], None) == "true"


def several(read: Read, most: int = 1000) -> Read:
    """A list, or one value alone."""

    def read_all(raw: Any, context: Context, key: str) -> tuple[Any, ...]:
        items = raw if isinstance(raw, list | tuple) else [raw]
        if len(items) > most:
            raise InputError("too-many-values", limit=most)
        return tuple(read(item, context, key) for item in items)

    return read_all


def number(low: float, high: float, usual: tuple[float, float] | None = None) -> Read:
    return quantity(Measure(units.NUMBER, (low, high), usual, bare=""))


def pairs(first: Read, second: Read) -> Read:
    """A list of ``[x, y]``."""

    def read_pair(raw: Any, context: Context, key: str) -> tuple[Any, Any]:
        if not isinstance(raw, list) or len(raw) != 2:
            raise InputError("not-pairs")
        return first(raw[0], context, key), second(raw[1], context, key)

    def read(raw: Any, context: Context, key: str) -> tuple[tuple[Any, Any], ...]:
        found: tuple[tuple[Any, Any], ...] = several(read_pair)(raw, context, key)
        if not found:
            raise InputError("not-pairs")
        return found

    return read


def rising(values: Sequence[float]) -> None:
    if not values or any(low >= high for low, high in pairwise(values)):
        raise InputError("not-rising")


def span(measure: Measure) -> Read:
    """``[least, most]``."""

    def read(raw: Any, context: Context, key: str) -> tuple[float, float]:
        ends = several(quantity(measure))(raw, context, key)
        if len(ends) != 2 or ends[0] > ends[1]:
            raise InputError("two-ends")
        return ends[0], ends[1]

    return read


def per_direction(read: Read) -> Read:
    """``{ x = ..., y = ... }``, or one value for both."""

    def read_both(raw: Any, context: Context, key: str) -> dict[str, Any]:
        if not isinstance(raw, dict):
            return dict.fromkeys("xy", read(raw, context, key))
        values = {}
        for name, value in raw.items():
            if name not in ("x", "y"):
                raise unknown_key(name, ["x", "y"], Where(key=shorten(name)))
            try:
                values[name] = read(value, context, f"{key}.{name}")
            except InputError as error:
                within = error.where.key if error.where and not error.where.file else None
                raise error.at(Where(key=".".join(filter(None, (name, within))))) from None
        return values

    return read_both
