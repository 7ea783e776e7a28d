"""How the value of one key of a TOML file is read. Each reader states its shape, from which forms are drawn."""

import re
from collections.abc import Callable, Mapping, Sequence
from enum import StrEnum
from itertools import pairwise
from typing import Annotated, Any

from pydantic import PlainValidator, ValidationInfo

from abalo.core import units
from abalo.core.faults import Faults
from abalo.core.notes import InputError, Where
from abalo.core.quantities import Measure
from abalo.core.text import shorten
from abalo.formats import shapes
from abalo.formats.choices import choose
from abalo.formats.shapes import like, shape_of
from abalo.formats.toml_files import Context, in_part, unknown_key

_LONGEST_TEXT = 500
# In "logs\furo1.csv" TOML takes the backslash and the letter for a control character, which no file's name has.
_FILE_NAME = re.compile(
    r"\A\S.*\.(csv|tsv|txt|dat|xlsx?|ods|at2|v2c?|asc|sac|mseed|xml|toml|[es]2k|\$et|\$2k|ifc|(geo)?json)\Z",
    re.IGNORECASE | re.DOTALL,
)
_UNESCAPED = str.maketrans({"\b": "/b", "\t": "/t", "\n": "/n", "\f": "/f", "\r": "/r"})
Read = Callable[[Any, Context, str], Any]
"""Reads the raw value of the key that it is told."""


class FileKind(StrEnum):
    """What a file that a key or a flag names must hold."""

    LOG = "log"
    SPECTRUM = "spectrum"
    FOURIER = "fourier"
    RECORD = "record"
    STATIONS = "stations"
    MAP = "map"
    PICTURE = "picture"
    STOREYS = "storeys"
    RESULTS = "results"
    INVENTORY = "inventory"
    SOURCES = "sources"
    SITES = "sites"
    CATALOGUE = "catalogue"
    OUTLINES = "outlines"
    EQUATION = "equation"
    SCENARIO = "scenario"
    PROFILE = "profile"
    BUILDING = "building"
    MODEL = "model"
    FOREIGN_MODEL = "foreign-model"
    SECTIONS = "sections"
    TABLE = "table"


_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")
_GEOJSON = (".geojson", ".json")
# The usual endings of each kind's names. The readers go by content, and so take some others too.
SUFFIXES: Mapping[FileKind, tuple[str, ...]] = {
    FileKind.LOG: (*_TABLES, ".ags"),
    FileKind.SPECTRUM: _TABLES,
    FileKind.FOURIER: _TABLES,
    FileKind.RECORD: (*_TABLES, ".dat", ".at2", ".v2", ".v2c", ".asc", ".sac", ".mseed", ".miniseed"),
    FileKind.STATIONS: (".xml",),
    FileKind.MAP: _GEOJSON,
    FileKind.PICTURE: (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp", ".gif", ".webp"),
    FileKind.STOREYS: _TABLES,
    FileKind.RESULTS: (*_TABLES, ".s2k"),
    FileKind.INVENTORY: _TABLES,
    FileKind.SOURCES: (*_GEOJSON, ".xml", ".nrml"),
    FileKind.SITES: (*_TABLES, ".xml"),
    FileKind.CATALOGUE: (*_TABLES, ".xml", *_GEOJSON),
    FileKind.OUTLINES: _GEOJSON,
    FileKind.EQUATION: _TABLES,
    FileKind.SCENARIO: (".toml",),
    FileKind.PROFILE: (".toml", ".json", *_TABLES),
    FileKind.BUILDING: (".toml",),
    FileKind.FOREIGN_MODEL: (".e2k", ".$et", ".s2k", ".$2k", ".ifc", ".xlsx", ".xls", ".ods"),
    FileKind.SECTIONS: _TABLES,
    FileKind.MODEL: (".toml", ".json", ".xlsx", ".xls", ".ods"),
    FileKind.TABLE: _TABLES,
}


def field(read: Read) -> PlainValidator:
    """Return the annotation with which pydantic reads a key through `read`."""

    @like(shape_of(read))
    def validator(raw: Any, info: ValidationInfo) -> Any:
        assert isinstance(info.context, Context)
        return read(raw, info.context, info.field_name or "")

    return PlainValidator(validator)


def quantity(measure: Measure) -> Read:
    """Return a reader of a number with its unit, which gives SI."""

    @like(shapes.Quantity(measure))
    def read(raw: Any, context: Context, key: str) -> float:
        return context.reader.read(
            raw, measure, context.units.get(measure.dimension.name), Where(context.file, key)
        )

    return read


def choice(choices: Sequence[str], aliases: Mapping[str, str] | None = None, *, words: str = "") -> Read:
    """Return a reader of one of `choices`.

    `aliases` has other spellings, each with its choice. `words` is the heading of the choices' messages.
    """

    @like(shapes.Choice(choices, words))
    def read(raw: Any, *_: Any) -> str:
        return choose(raw, choices, None, aliases)

    return read


def whole_number(most: int, least: int = 1) -> Callable[..., int]:
    """Return a reader of a whole number from `least` to `most`."""

    @like(shapes.Whole(least, most))
    def read(raw: Any, *_: Any) -> int:
        is_whole = not isinstance(raw, bool) and re.fullmatch(r"\d{1,10}(\.0)?", str(raw).strip())
        if not is_whole or not least <= float(raw) <= most:
            raise InputError("not-a-count", value=shorten(raw), least=least, most=most)
        return int(float(raw))

    return read


def text(raw: Any, *_: Any) -> str:
    """Return a short text on one line."""
    if isinstance(raw, bool | dict | list) or len(str(raw)) > _LONGEST_TEXT:
        raise InputError("not-a-text", value=shorten(raw), most=_LONGEST_TEXT)
    if isinstance(raw, str) and _FILE_NAME.search(raw):
        raw = raw.translate(_UNESCAPED)
    return " ".join(shorten(raw, _LONGEST_TEXT).split())


def text_like(shape: shapes.Shape) -> Read:
    """Return a reader of a text that is looked up later, and for which a form offers `shape`."""

    @like(shape)
    def read(raw: Any, *_: Any) -> str:
        return text(raw)

    return read


def file_of(*accepts: FileKind, shipped: str | None = None) -> Read:
    """Return a reader of a file's path. `shipped` is the subject of the names that may stand in its place."""
    return text_like(shapes.File(accepts, shapes.Offered(shipped) if shipped else None))


def offered(subject: str) -> Read:
    """Return a reader of the name of something that Abalo lists, such as a code's ``soil``."""
    return text_like(shapes.Offered(subject))


place_name = text_like(shapes.PLACE)
zoning_map = file_of(FileKind.MAP, shipped="map")


@like(shapes.SWITCH)
def flag(raw: Any, *_: Any) -> bool:
    """Return true or false, which may also be written in quotes."""
    return raw if isinstance(raw, bool) else choose(raw, ["true", "false"], None) == "true"


def several(read: Read, most: int = 1000) -> Read:
    """Return a reader of a list of at most `most` values, or of one value alone."""

    @like(shapes.Several(shape_of(read), most))
    def read_all(raw: Any, context: Context, key: str) -> tuple[Any, ...]:
        items = raw if isinstance(raw, list | tuple) else [raw]
        if len(items) > most:
            raise InputError("too-many-values", limit=most)
        if not isinstance(raw, list | tuple):
            return (read(raw, context, key),)
        values = []
        faults = Faults()
        for number, item in enumerate(items, 1):
            try:
                values.append(read(item, context, key))
            except InputError as error:
                faults.add(in_part(f"[{number}]", error))
        faults.refuse()
        return tuple(values)

    return read_all


def number(low: float, high: float, usual: tuple[float, float] | None = None) -> Read:
    """Return a reader of a pure number from `low` to `high`. A value outside `usual` is doubted."""
    return quantity(Measure(units.NUMBER, (low, high), usual, bare=""))


def pairs(first: Read, second: Read, names: tuple[str, str]) -> Read:
    """Return a reader of a list of ``[x, y]``. `names` are those of the two labels, under ``label.item``."""

    @like(shapes.Row({names[0]: shape_of(first), names[1]: shape_of(second)}))
    def read_pair(raw: Any, context: Context, key: str) -> tuple[Any, Any]:
        if not isinstance(raw, list) or len(raw) != 2:
            raise InputError("not-pairs")
        return first(raw[0], context, key), second(raw[1], context, key)

    read_list = several(read_pair)

    @like(shape_of(read_list))
    def read(raw: Any, context: Context, key: str) -> tuple[tuple[Any, Any], ...]:
        read_pairs: tuple[tuple[Any, Any], ...] = read_list(raw, context, key)
        if not read_pairs:
            raise InputError("not-pairs")
        return read_pairs

    return read


def rising(values: Sequence[float]) -> None:
    """Refuse values that do not rise from each to the next."""
    if not values or any(low >= high for low, high in pairwise(values)):
        raise InputError("not-rising")


def span(measure: Measure) -> Read:
    """Return a reader of ``[least, most]``."""

    def read(raw: Any, context: Context, key: str) -> tuple[float, float]:
        ends = several(quantity(measure))(raw, context, key)
        if len(ends) != 2 or ends[0] > ends[1]:
            raise InputError("two-ends")
        return ends[0], ends[1]

    return read


def read_by_name(
    read: Read, names: Sequence[str], table: Mapping[str, Any], context: Context, key: str
) -> dict[str, Any]:
    """Return the values of a table whose keys are some of `names`, or refuse all its faults together."""
    values = {}
    faults = Faults()
    for name, raw in table.items():
        if name not in names:
            faults.add(unknown_key(name, names, Where(key=shorten(name))))
            continue
        try:
            values[name] = read(raw, context, f"{key}.{name}")
        except InputError as error:
            faults.add(in_part(name, error))
    faults.refuse()
    return values


def per_direction(read: Read) -> Read:
    """Return a reader of ``{ x = ..., y = ... }``, or of one value for both."""

    @like(shapes.PerDirection(shape_of(read)))
    def read_both(raw: Any, context: Context, key: str) -> dict[str, Any]:
        if not isinstance(raw, dict):
            return dict.fromkeys("xy", read(raw, context, key))
        return read_by_name(read, ("x", "y"), raw, context, key)

    return read_both


Text = Annotated[str | None, field(text)]
Flag = Annotated[bool, field(flag)]
