"""Pasted storeys, which are read as a storey table in a file is, so that its checks of sums and names apply."""

import csv
import io
from dataclasses import dataclass, replace
from pathlib import Path

from abalo.core.language import Translator
from abalo.core.notes import InputError, Notes, Where
from abalo.core.text import fold
from abalo.formats.cells import column_letters
from abalo.formats.files import confined_to
from abalo.formats.tables.grids import Sheet
from abalo.formats.tables.headers import match_heading
from abalo.formats.tables.heading_rows import Header, find_header
from abalo.formats.tables.rows import Table, read_table
from abalo.subjects.building.schema import Storey, StoreyTable
from abalo.subjects.building.storey_columns import LAYOUT
from abalo.subjects.building.storey_names import order_of
from abalo.subjects.building.storey_table import read_storeys
from abalo.web.tables.clipboard import Cell, Rows
from abalo.web.tables.columns import Value
from abalo.web.tables.headings import HeadedPaste, Heading
from abalo.web.tables.numbers import number_text, with_plain_numbers
from abalo.web.tables.questions import Answers, order_question

_DOUBTS_OF_A_TABLE = ("storey-is-several", "total-over-rows", "remark-may-be-storey")
# A value that went to SI and back keeps these digits.
_DIGITS = 12


@dataclass(frozen=True)
class PastedStoreys:
    """The values of each storey by column id, from the lowest up, and the headings that were left `unread`."""

    rows: list[dict[str, Value]]
    unread: list[str]
    notes: list[str]


def rows_for_reader(rows: Rows, paste: HeadedPaste | None) -> Rows | None:
    """Return the rows to give the storey table's reader, or None if they are not for it.

    It takes no copy of the page's own table, and none that has what only the page has: a storey whose weight comes
    from a take-off, or a column that the reader does not know.
    """
    if paste:
        if _row_numbers(paste):
            return None
        if not paste.unknown_headings() and not _fits_reader(paste):
            return None
        rows = _with_reader_headings(rows, paste)
    return rows if LAYOUT.is_enough(_header(rows).names) else None


def _fits_reader(paste: HeadedPaste) -> bool:
    for heading in paste.headings:
        has_values = heading.column is not None and any(paste.texts_under(heading.column.id))
        if has_values and not match_heading(0, _reader_heading(heading), LAYOUT):
            return False
    weights = zip(paste.texts_under("weight"), paste.texts_under("mass"), strict=True)
    for name, (weight, mass) in zip(paste.texts_under("name"), weights, strict=True):
        if not weight and not mass and not _is_total(name):
            return False
    return True


def _reader_heading(heading: Heading) -> str:
    """Return a heading of the page as the reader knows it, in whichever language the page has it."""
    if heading.column is None:
        return heading.text
    name = heading.column.id.replace(".", "_")
    return f"{name} ({heading.unit})" if heading.unit else name


def _with_reader_headings(rows: Rows, paste: HeadedPaste) -> Rows:
    """Return the rows with the headings that the reader does not know renamed. The rows keep their numbers."""
    if not paste.rows:
        return rows
    heading_cells = []
    for heading in paste.headings:
        known = match_heading(0, heading.text, LAYOUT)
        renamed = match_heading(0, _reader_heading(heading), LAYOUT)
        is_same = renamed is None or (known is not None and known.column is renamed.column)
        heading_cells.append(Cell(heading.text if is_same else _reader_heading(heading), row=1))
    body_start = paste.rows[0][0].row - 1
    blank_row = [Cell("", row=1)] * len(heading_cells)
    return [heading_cells, *[blank_row] * (body_start - 1), *rows[body_start:]]


def _header(rows: Rows) -> Header:
    texts = [[cell.text for cell in cells] for cells in rows]
    return find_header(Sheet(Where(), cells=texts), LAYOUT)


def read_pasted_storeys(rows: Rows, answers: Answers, t: Translator) -> PastedStoreys:
    """Return the storeys of a table with headings. Its values keep their column's unit."""
    header = _header(rows)
    body = with_plain_numbers(rows[header.last_row :], _number_indices(header), answers, t)
    path = Path(t("paste.table"))
    source = StoreyTable.model_construct(table="", order=answers.order)
    notes = Notes()
    with confined_to({path.name: _as_file([*rows[: header.last_row], *body])}):
        table = read_table(path, LAYOUT, Notes())
        try:
            storeys, _ = read_storeys(path, source, {}, notes)
        except InputError as error:
            if error.code == "storey-order":
                raise order_question(t) from None
            raise
    for note in notes:
        # The form keeps only the storeys, so a doubt about the table's other rows would be forgotten.
        if note.code in _DOUBTS_OF_A_TABLE:
            raise InputError("paste-in-doubt", doubt=note.text(t))
    unread = [column.text or column_letters(column.index + 1) for column in table.unread if column.cells]
    return PastedStoreys(
        rows=_value_rows([storey for storey, _ in storeys], table, t),
        unread=unread,
        notes=[replace(note, where=_without_file(note.where)).text(t) for note in notes],
    )


def _without_file(where: Where | None) -> Where | None:
    return where and replace(where, file=None)


def _number_indices(header: Header) -> list[int]:
    """Return the indices of the columns of quantities. A merged heading also stands over the blank ones after it."""
    indices = []
    for heading in header.headings:
        if heading.column.measure is None:
            continue
        indices.append(heading.index)
        following = heading.index + 1
        if heading.column.parts and following < len(header.texts) and not header.texts[following]:
            indices.append(following)
    return indices


def _as_file(rows: Rows) -> bytes:
    file = io.StringIO()
    writer = csv.writer(file, delimiter="\t", lineterminator="\n")
    for cells in rows:
        writer.writerow(cell.text for cell in cells)
    return file.getvalue().encode()


def _value_rows(storeys: list[Storey], table: Table, t: Translator) -> list[dict[str, Value]]:
    """Return each storey's values. Every row has every pasted column, so that a blank clears what the table had."""
    rows = [_storey_values(storey, table, t) for storey in storeys]
    blanks: dict[str, Value] = {}
    for row in rows:
        blanks |= dict.fromkeys(row)
    if "repeat" in table.headings:
        blanks["repeat"] = None
    return [blanks | row for row in rows]


def _storey_values(storey: Storey, table: Table, t: Translator) -> dict[str, Value]:
    """Return a storey's values by column id, as a building file has them."""
    values: dict[str, Value] = {}
    if storey.name:
        values["name"] = storey.name
    if storey.repeat > 1:
        values["repeat"] = storey.repeat
    for key in Storey.model_fields:
        value = getattr(storey, key)
        if isinstance(value, float):
            values[key] = _quantity_text(value, key, table, t)
        elif isinstance(value, dict):
            for axis, value_si in value.items():
                values[f"{key}.{axis}"] = _quantity_text(value_si, f"{key}_{axis}", table, t)
    return values


def _quantity_text(value_si: float, name: str, table: Table, t: Translator) -> str:
    """Return a value with its unit: that of its pasted column if the page offers it, or else the usual one."""
    measure = LAYOUT.column(name).measure
    assert measure
    dimension = measure.dimension
    # One column may serve both directions, and its name then lacks the "_x" or "_y".
    heading = table.headings.get(name) or table.headings.get(name[:-2])
    unit = dimension.shown[0]
    for offered in dimension.shown:
        if heading and heading.unit and dimension.factor(offered) == dimension.factor(heading.unit):
            unit = offered
    return f"{number_text(value_si / (dimension.factor(unit) or 1), t, _DIGITS)} {unit}"


def from_lowest(paste: HeadedPaste, answers: Answers, t: Translator) -> Rows:
    """Return the rows under the page's own headings from the lowest storey up, and ask where they do not say."""
    names = paste.texts_under("name")
    for name, cells in zip(names, paste.rows, strict=True):
        if _is_total(name) and not _row_numbers(paste):
            raise InputError("paste-total", Where(row=cells[0].row))
    order = answers.order or _evident_order(_row_numbers(paste), names)
    if order is None:
        raise order_question(t)
    return paste.rows if order == "bottom-up" else paste.rows[::-1]


def _is_total(name: str) -> bool:
    return fold(name).startswith(("total", "totais", "soma", "sum "))


def _row_numbers(paste: HeadedPaste) -> list[int]:
    """Return the numbers that a copy of the page's table gives its rows, if every row has one."""
    for index, heading in enumerate(paste.headings):
        texts = [cells[index].text for cells in paste.rows]
        if heading.numbers_rows and all(text.isdecimal() and len(text) < 7 for text in texts):
            return [int(text) for text in texts]
    return []


def _evident_order(row_numbers: list[int], names: list[str]) -> str | None:
    if len(names) == 1:
        return "bottom-up"
    if len(set(row_numbers)) > 1 and row_numbers == sorted(row_numbers):
        return "bottom-up"
    return order_of(names)
