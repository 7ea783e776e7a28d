"""The cells that a spreadsheet put on the clipboard.

The plain text gives the rows and columns, as the cells show them. The HTML may add a number's exact value.
"""

import re
from dataclasses import dataclass, replace
from decimal import Decimal

from abalo.core.notes import InputError, Where
from abalo.core.quantities import readings, split_quantity
from abalo.core.text import shorten
from abalo.web.tables.clipboard_html import HtmlCell, read_html_table

MOST_CELLS = 200_000

# Only a cell with a tab or a line break is put in quotes, so the quotes of any other are its own.
_QUOTED_CELL = re.compile(r'"((?:[^"\t\n]|"")*+[\t\n](?:[^"]|"")*+)"(\t|\n|\Z)')
_PLAIN_CELL = re.compile(r"([^\t\n]*)(\t|\n|\Z)")
_GENERAL_FORMATS = ("", "general", "geral")
# Digits, marks and padding. A mark at the end would show the number in thousands.
_DIGITS_FORMAT = re.compile(r"[0#?.,_ ();-]*[0#?_ )-]|fixed|standard")


@dataclass(frozen=True)
class Cell:
    """A pasted cell, and its `row` in the paste, counted from 1.

    `value` is that of the number in its `text`, where the spreadsheet gives it. The cell `is_rounded` if a format
    may hide some of its digits, and `is_merged` if it runs down over the next row.
    """

    text: str
    row: int
    value: float | None = None
    is_rounded: bool = False
    is_merged: bool = False


Rows = list[list[Cell]]


def read_clipboard(text: str, html: str) -> Rows:
    """Return the pasted rows, all of one length, without the blank rows at the end."""
    lines = split_cells(text)
    width = max(map(len, lines), default=0)
    if len(lines) * width > MOST_CELLS:
        raise InputError("paste-too-large", limit=MOST_CELLS)
    table = read_html_table(html, row_count=len(lines), column_count=width)
    # Where hidden rows are in only one of the two, the HTML's cells would be matched with the wrong ones.
    html_cells = table.cells if table.row_count == len(lines) else {}

    rows = []
    for row_index, texts in enumerate(lines):
        cells = []
        for column_index, cell_text in enumerate(texts + [""] * (width - len(texts))):
            cell = Cell(" ".join(cell_text.split()), row_index + 1)
            if (row_index, column_index) in html_cells:
                cell = _with_html(cell, html_cells[row_index, column_index], table.decimal_mark)
            cells.append(cell)
        rows.append(cells)
    while rows and is_blank(rows[-1]):
        rows.pop()
    return rows


def is_blank(cells: list[Cell]) -> bool:
    """Return whether none of these cells has any text."""
    return not any(cell.text for cell in cells)


def split_cells(text: str) -> list[list[str]]:
    r"""Return the texts of each row. Rows end with CRLF on Windows, CR in Excel for Mac, and LF elsewhere.

    >>> split_cells('"Height\n(m)"\t12" wall\r\n3\t\r\n')
    [['Height\n(m)', '12" wall'], ['3', '']]
    """
    text = re.sub(r"\r\n?", "\n", text).removesuffix("\n")
    rows: list[list[str]] = [[]]
    position = 0
    while True:
        match = _QUOTED_CELL.match(text, position)
        if match:
            rows[-1].append(match[1].replace('""', '"'))
        else:
            match = _PLAIN_CELL.match(text, position)
            assert match
            rows[-1].append(match[1])
        if not match[2]:
            return rows
        if match[2] == "\n":
            rows.append([])
        position = match.end()


def is_overflow(text: str) -> bool:
    """Return whether a cell shows only ``###``, as one does whose column is too narrow for its number."""
    return set(text) == {"#"}


def refuse_merged(cells: list[Cell]) -> None:
    """Refuse a value that is merged over several rows: it may be that of each, or their sum."""
    for cell in cells:
        if cell.is_merged and cell.text:
            raise InputError("paste-merged", Where(row=cell.row), value=shorten(cell.text))


def _with_html(cell: Cell, html_cell: HtmlCell, decimal_mark: str | None) -> Cell:
    """Return a cell with what the HTML adds to its text."""
    cell = replace(cell, is_merged=html_cell.row_span > 1)
    number_format = html_cell.number_format.strip().lower()
    is_general = number_format in _GENERAL_FORMATS
    if html_cell.value is not None:
        if not is_overflow(cell.text):
            return replace(cell, value=_unrounded(cell.text, html_cell.value))
        # Under another format, the value may be that of a date or of a percentage.
        if is_general or _DIGITS_FORMAT.fullmatch(number_format):
            return replace(cell, value=html_cell.value)
        return cell

    has_number_format = not is_general and number_format != "@"
    if decimal_mark and (html_cell.is_right_aligned or has_number_format):
        number, _ = split_quantity(cell.text)
        return replace(cell, value=readings(number).get(decimal_mark), is_rounded=has_number_format)
    return cell


def _unrounded(text: str, value: float) -> float | None:
    """Return the exact value of the number in `text`, or None if the text is no rounding of the cell's `value`.

    It is none where the cell shows a date, or shows its value in thousands.
    """
    number, unit = split_quantity(text)
    if unit == "%":
        value *= 100
    for mark, shown in readings(number).items():
        digits = re.sub(rf"[^\d{mark}eE+-]", "", number).replace(mark, ".")
        last_place = 10.0 ** min(int(Decimal(digits).as_tuple().exponent), 300)
        if abs(value - shown) <= 0.51 * last_place:
            return value
    return None
