"""The columns of a form's table, and the values that pasted cells give them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from abalo.commands.forms import commands_by_words
from abalo.core.language import LANGUAGES, Translator
from abalo.core.notes import InputError, Where
from abalo.core.quantities import split_quantity
from abalo.core.text import fold, shorten
from abalo.web.forms.shapes import describe
from abalo.web.tables.clipboard import Cell

Shape = Mapping[str, Any]
Value = str | int | bool | list[str] | None
"""What a job file holds for one cell. A blank cell has None."""

_YES = ("yes", "sim", "true", "verdadeiro", "1", "x")
_NO = ("no", "nao", "false", "falso", "0")


@dataclass(frozen=True)
class Column:
    """A column, whose `id` ends its cells' keys, with its title and the shape of its cells in each language."""

    id: str
    titles: list[str]
    shapes: list[Shape]

    @property
    def kind(self) -> str:
        """The kind of its cells' shape."""
        return str(self.shapes[0]["kind"])

    @property
    def units(self) -> list[str]:
        """The units that its heading offers, if it has quantities."""
        shape = self.shapes[0]
        return list(shape.get("item", shape).get("units", ()))

    @property
    def holds_numbers(self) -> bool:
        """Whether its cells are numbers."""
        return self.kind in ("quantity", "whole")


def columns_of(words: str, key: str, ids: list[str]) -> dict[str, Column]:
    """Return, by id, the columns with these `ids` of the list at `key` in the form of a command."""
    columns = {column_id: Column(column_id, [], []) for column_id in ids}
    for lang in LANGUAGES:
        fields = _row_fields(_file_shape(words, lang), key)
        for column in columns.values():
            name, _, part = column.id.replace("[", ".").removesuffix("]").partition(".")
            if name not in fields:
                raise InputError("bad-form")
            title, shape = _title_and_shape(fields[name], part)
            column.titles.append(title)
            column.shapes.append(shape)
    return columns


def _title_and_shape(field: Shape, part: str) -> tuple[str, Shape]:
    """Return a column's title and its cells' shape. `part` is its direction, its place in a tuple, or empty."""
    if field["kind"] == "per-direction":
        return f"{field['label']} {part}", field["item"]
    # A vector has the columns of its usual way, which is a tuple.
    for way in field.get("ways", [field]):
        if way["kind"] == "tuple" and part.isdecimal() and 0 < int(part) <= len(way["items"]):
            shape = way["items"][int(part) - 1]
            return f"{field['label']} {shape['label']}", shape
    return field["label"], field


@cache
def _file_shape(words: str, lang: str) -> Shape:
    shape: Shape | None = describe(words, Translator(lang))["file"] if words in commands_by_words() else None
    if shape is None:
        raise InputError("bad-form")
    return shape


def _row_fields(file_shape: Shape, key: str) -> Mapping[str, Shape]:
    """Return the fields of a row of the list at a key such as ``storeys[2].slabs``."""
    shapes = [file_shape]
    for part in key.split("."):
        name = part.partition("[")[0]
        inner_shapes = []
        for shape in shapes:
            inner_shapes += _shapes_named(shape, name)
        shapes = inner_shapes
    for shape in shapes:
        for way in shape.get("ways", [shape]):
            if way["kind"] == "list":
                fields: Mapping[str, Shape] = way["item"]["fields"]
                return fields
    raise InputError("bad-form")


def _shapes_named(shape: Shape, name: str) -> list[Shape]:
    """Return the shapes that a name may have inside `shape`: several, where that can be given in several ways."""
    match shape["kind"]:
        case "section" if name in shape["fields"]:
            return [shape["fields"][name]]
        case "named" | "per-direction":
            return [shape["item"]]
        case "list" | "several":
            return _shapes_named(shape["item"], name)
        case "either":
            shapes = []
            for way in shape["ways"]:
                shapes += _shapes_named(way, name)
            return shapes
    return []


def value_of(cell: Cell, column: Column, unit: str) -> Value:
    """Return what a job file holds for a cell, whose number is in `unit` unless it has its own.

    A text that fits no value of the column is kept as it is, and the form shows the fault at its cell.
    """
    if not cell.text:
        return None
    if column.kind == "switch":
        return _switch_value(cell)
    if column.kind == "choice":
        return _choice_value(cell.text, column)
    if column.kind == "several":
        return _several_values(cell.text, unit)
    has_own_unit = bool(split_quantity(cell.text)[1])
    if not column.holds_numbers or cell.value is None or has_own_unit:
        return cell.text
    if column.kind == "whole" and cell.value.is_integer():
        return int(cell.value)
    return f"{cell.text} {unit}".strip()


def _several_values(text: str, unit: str) -> list[str]:
    """Return the values between a cell's semicolons. Each number that has no unit is given `unit`."""
    values = []
    for part in text.split(";"):
        number, own_unit = split_quantity(part)
        if unit and number and not own_unit:
            values.append(f"{number} {unit}")
        elif part.strip():
            values.append(part.strip())
    return values


def _switch_value(cell: Cell) -> bool:
    word = fold(cell.text)
    if word not in (*_YES, *_NO):
        raise InputError("paste-not-yes-or-no", Where(row=cell.row), value=shorten(cell.text))
    return word in _YES


def _choice_value(text: str, column: Column) -> str:
    """Return the one choice that has this text as its value or as its label, or else the text."""
    values = set()
    for shape in column.shapes:
        choices = list(shape.get("choices") or ())
        for choices_of_code in (shape.get("choices_by_code") or {}).values():
            choices += choices_of_code
        for choice in choices:
            if text in (choice["value"], choice["label"]):
                return str(choice["value"])
            if fold(text) in (fold(choice["value"]), fold(choice["label"])):
                values.add(str(choice["value"]))
    return values.pop() if len(values) == 1 else text
