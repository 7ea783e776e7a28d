"""A TOML file that a user wrote, checked against the pydantic model of its kind."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from abalo.core import units
from abalo.core.faults import Faults, each_fault
from abalo.core.language import Word
from abalo.core.notes import InputError, Note, Notes, Where
from abalo.core.quantities import QuantityReader, decimal_marks
from abalo.core.text import nearest, shorten
from abalo.core.version import FORMAT
from abalo.formats.files import decode, read_bytes
from abalo.formats.nesting import DEEPEST, too_deep, values_by_level

_LIMIT_MB = 2
_MOST_FAULTS = 500
# A model may repeat one doubtful value in thousands of entries.
_MOST_PLACES_OF_A_DOUBT = 20
# The time that tomllib takes over a dotted key grows as the square of its parts.
_KEY_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+"""
_DEEP_KEY = re.compile(rf"(?:^|[\[{{,])(?:{_KEY_PART}\.){{{DEEPEST}}}", re.MULTILINE)
DIMENSIONS = {
    dimension.name: dimension
    for dimension in (
        units.FORCE,
        units.MASS,
        units.STIFFNESS,
        units.ACCELERATION,
        units.LENGTH,
        units.AREA,
        units.AREA_LOAD,
        units.LINE_LOAD,
        units.UNIT_WEIGHT,
        units.STRESS,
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


def read_toml(path: Path) -> dict[str, Any]:
    """Return the keys of a TOML file, unchecked."""
    where = Where(str(path))
    return parse_toml(decode(read_bytes(path, _LIMIT_MB), where), where)


def parse_toml(text: str, where: Where) -> dict[str, Any]:
    """Return the keys of a TOML text. A slip of syntax is refused with its line and its likely cure."""
    # Text that was pasted from a document brings these invisible characters.
    text = text.replace("\xa0", " ").replace("\u200b", "")
    if _DEEP_KEY.search(text):
        raise too_deep(where)
    try:
        data = tomllib.loads(text)
    except RecursionError:
        raise too_deep(where) from None
    except ValueError as error:
        raise _syntax_refusal(text, str(error), where) from None
    for values in values_by_level(data, where):
        # Python refuses to print a whole number of thousands of digits.
        if any(type(value) is int and value.bit_length() > 1024 for value in values):
            raise InputError("not-a-number", where, value="0x…")
    return data


def _syntax_refusal(text: str, reason: str, where: Where) -> InputError:
    lines = text.rstrip().split("\n")
    place = re.search(r"at line (\d+)", reason)
    number = int(place[1]) if place else len(lines)
    line = lines[min(number, len(lines)) - 1].strip()
    cure = Word(f"toml.{_syntax_cure(line[:1000], reason)}")
    return InputError("bad-toml", replace(where, row=number), line=shorten(line), cure=cure)


def _syntax_cure(line: str, reason: str) -> str:
    if re.search("[“”‘’]", line):
        return "curly-quotes"
    if re.search("overwrite|twice|Duplicate|redefine", reason):
        return "repeated"
    if "\\" in line:
        return "backslash"
    if re.search(r"=\s*(True|False|TRUE|FALSE)\b", line):
        return "lower-case"
    if re.search(r"=\s*[-+]?\d[\d.]*(,\d|\s*[^\W\d])|=\s*[^\W\d]", line):
        return "quotes"
    return "syntax"


def check_format(data: Mapping[str, Any], file: str) -> None:
    """Refuse a file whose key ``format`` is missing, misspelt or not this version's."""
    version = data.get("format")
    if version is None:
        for key in data:
            if key.strip().lower() in ("format", "formato"):
                raise unknown_key(key, ["format"], Where(file, shorten(key)))
    if type(version) is not int or version != FORMAT:
        newer = type(version) is int and version > FORMAT
        raise InputError("newer-format" if newer else "no-format", Where(file, "format"), format=FORMAT)


def read_units(table: Any, file: str) -> dict[str, str]:
    """Return the table ``[units]``: the unit of a bare number, by the name of its dimension."""
    if not isinstance(table, dict):
        raise InputError("not-a-table", Where(file, "units"))
    faults = Faults()
    for name, unit in table.items():
        where = Where(file, f"units.{shorten(name)}")
        if name not in DIMENSIONS:
            faults.add(unknown_key(name, list(DIMENSIONS), where))
        elif not isinstance(unit, str) or DIMENSIONS[name].factor(unit) is None:
            faults.add(
                InputError("unknown-choice", where, value=shorten(unit), choices=DIMENSIONS[name].shown)
            )
    faults.refuse()
    return dict(table)


def context_of(data: Mapping[str, Any], file: str, units: Mapping[str, str], notes: Notes) -> Context:
    """Return the context in which a file's fields are read. Its decimal mark is judged from all its texts."""
    return Context(file, QuantityReader(decimal_marks(_texts(data)), notes), units)


def _texts(value: Any) -> Iterator[str]:
    """Yield the texts that hold a number and then a unit."""
    if isinstance(value, str) and re.search(r"\d\s*[a-zA-Z]", value):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts(item)


def validate(
    model: type[SectionT], data: Any, context: Context, prefix: Sequence[str] = (), inner: bool = False
) -> SectionT:
    """Return the checked section, or refuse all its faults together. Each fault and doubt names its own key.

    An `inner` section is read by a field of another, which adds the file and its own key to them.
    """
    notes = Notes()
    try:
        section = model.model_validate(data, context=context if inner else _with_notes(context, notes))
    except ValidationError as failure:
        faults = _faults_of(failure, model, None if inner else context.file, prefix)
        raise InputError.of_all(faults) from None
    if list(notes):
        context.reader.notes.add(*_placed_notes(notes, model, data, context, prefix))
    return section


def _with_notes(context: Context, notes: Notes) -> Context:
    return replace(context, reader=replace(context.reader, notes=notes))


def _faults_of(
    failure: ValidationError, model: type[Section], file: str | None, prefix: Sequence[str]
) -> list[InputError]:
    """Return pydantic's errors as refusals. A misspelt key comes first, and is not also said to be missing."""
    errors = sorted(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
    faults = []
    misspelt_paths = set()
    for error in errors[:_MOST_FAULTS]:
        path = error["loc"]
        if error["type"] == "missing" and path in misspelt_paths:
            continue
        where = Where(file, key_text([*prefix, *path]) or None)
        for fault in _refusals_of(error, model, where):
            faults.append(fault)
            if error["type"] == "extra_forbidden" and fault.code == "misspelt-key":
                misspelt_paths.add((*path[:-1], fault.params["nearest"]))
    return faults


def _refusals_of(error: ErrorDetails, model: type[Section], where: Where) -> list[InputError]:
    """Return the refusals for one of pydantic's errors, which is about the key at `where`."""
    path = error["loc"]
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return [fault.at(replace(where, key=_key_within(where.key, fault))) for fault in each_fault(cause)]
    if error["type"] == "extra_forbidden":
        return [unknown_key(str(path[-1]), _keys_at(model, path[:-1]), where)]
    if error["type"] == "too_long":
        return [InputError("too-many-values", where, limit=error["ctx"]["max_length"])]
    if error["type"] == "missing":
        return [InputError("missing-key", where, name=str(path[-1]))]
    return [
        InputError("not-a-list" if error["type"] in ("list_type", "tuple_type") else "not-a-table", where)
    ]


class _NotesAsFaults(Notes):
    """Refuses what would be noted."""

    def add(self, *notes: Note) -> None:
        for note in notes:
            raise InputError("doubted", doubt=_word_of(note))


def _word_of(note: Note) -> Word:
    return Word.of(f"note.{note.code}", **note.params)


def _placed_notes(
    notes: Notes, model: type[Section], data: Any, context: Context, prefix: Sequence[str]
) -> list[Note]:
    """Return the notes of a section's fields, each with its whole key, such as ``storeys[3].height``.

    Pydantic tells a field only its name, and gives the whole path only to an error. So the section is read
    again, with each note raised as one.
    """
    faults = []
    try:
        model.model_validate(data, context=_with_notes(context, _NotesAsFaults()))
    except ValidationError as failure:
        faults = _faults_of(failure, model, context.file, prefix)
    places_by_doubt = defaultdict(list)
    for fault in faults:
        places_by_doubt[repr(fault.params.get("doubt"))].append(fault.where)
    placed_notes = []
    for note in notes:
        places = places_by_doubt[repr(_word_of(note))]
        for where in places[:_MOST_PLACES_OF_A_DOUBT] or [note.where]:
            placed_notes.append(replace(note, where=where))
    return placed_notes


def _key_within(outer_key: str | None, error: InputError) -> str | None:
    """Return `outer_key`, and after it the inner key or the item that a field's refusal names, if it names one."""
    if error.where is None or error.where.file is not None or not error.where.key:
        return outer_key
    inner_key = error.where.key
    if not outer_key or inner_key.startswith("["):
        return (outer_key or "") + inner_key
    return f"{outer_key}.{inner_key}"


def in_part(key: str, error: InputError) -> InputError:
    """Return a refusal placed at one part of a field's value. `key` names the part: ``x``, ``[2]``."""
    faults = [fault.at(Where(key=_key_within(key, fault))) for fault in each_fault(error)]
    return InputError.of_all(faults)


def read_section(path: Path, model: type[SectionT], notes: Notes) -> SectionT:
    """Return a whole file, checked. It is of a kind that has no table ``[units]``."""
    data = read_toml(path)
    check_format(data, str(path))
    return validate(model, data, context_of(data, str(path), {}, notes))


def key_text(path: Sequence[str | int]) -> str:
    """Return the path of a key as a message shows it. Entries of a list count from 1.

    >>> key_text(["storeys", 1, "weight"])
    'storeys[2].weight'
    """
    text = ""
    for part in path:
        text += f"[{part + 1}]" if isinstance(part, int) else f".{shorten(part)}"
    return text.removeprefix(".")


def unknown_key(key: str, known: Sequence[str], where: Where) -> InputError:
    """Return the refusal of a key, with the known one that it is nearest to, or else with all of them."""
    alike = nearest(key, known)
    if alike:
        return InputError("misspelt-key", where, nearest=alike)
    return InputError("unknown-key", where, choices=known)


def _keys_at(model: type[Section], path: Sequence[str | int]) -> list[str]:
    """Return the keys of the section that a path leads to."""
    for part in path:
        # Other parts number a list's entries, or are the user's own names in a table of tables.
        if isinstance(part, str) and part in model.model_fields:
            model = _section_in(model.model_fields[part].annotation)
    return list(model.model_fields)


def _section_in(annotation: Any) -> type[Section]:
    """Return the section in an annotation such as ``Fault | None`` or ``list[Layer]``."""
    kinds = (annotation, *get_args(annotation))
    return next(kind for kind in kinds if isinstance(kind, type) and issubclass(kind, Section))
