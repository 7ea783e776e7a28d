"""What a spreadsheet's HTML says of the cells that it put on the clipboard. It is only parsed, never shown.

LibreOffice gives a number's value in ``sdval``, with either decimal mark, and its format at the end of ``sdnum``.
Older versions of Excel give the value in ``x:num``. Newer ones give only what the cell shows, with the decimal mark
and each class's format in the style sheet.
"""

import math
import re
from dataclasses import dataclass
from html.parser import HTMLParser

_DECIMAL_MARK = re.compile(r'mso-displayed-decimal-separator:\s*"\\?([.,])"')
_CLASS_RULE = re.compile(r"\.(xl\d+)\s*\{([^{}]*)\}")
_NUMBER_FORMAT = re.compile(r'mso-number-format:\s*(?:"((?:\\.|[^"\\])*)"|([^;]*))')


@dataclass(frozen=True)
class HtmlCell:
    """One cell. `value` is the number that it holds, if the HTML gives it."""

    value: float | None
    number_format: str
    is_right_aligned: bool
    row_span: int


@dataclass(frozen=True)
class HtmlTable:
    """The `cells` by their row and column, counted from 0, and the `decimal_mark` that Excel says it shows."""

    cells: dict[tuple[int, int], HtmlCell]
    row_count: int
    decimal_mark: str | None


def read_html_table(html: str, *, row_count: int, column_count: int) -> HtmlTable:
    """Return the table in a clipboard's HTML, whose plain text has so many rows and columns."""
    parser = _TableParser(row_count=row_count, column_count=column_count)
    parser.feed(html)
    parser.close()
    return HtmlTable(parser.cells, parser.row + 1, parser.decimal_mark)


class _TableParser(HTMLParser):
    """Places each cell on the grid, where a merged one covers several places."""

    def __init__(self, *, row_count: int, column_count: int) -> None:
        super().__init__()
        self.cells: dict[tuple[int, int], HtmlCell] = {}
        self.decimal_mark: str | None = None
        self.row = -1
        self._column = 0
        self._row_count = row_count
        self._column_count = column_count
        self._last_covered_rows: dict[int, int] = {}
        self._formats_by_class: dict[str, str] = {}

    def handle_data(self, data: str) -> None:
        if self.lasttag != "style":
            return
        declared = _DECIMAL_MARK.search(data)
        if declared:
            self.decimal_mark = declared[1]
        for name, rule in _CLASS_RULE.findall(data):
            number_format = _NUMBER_FORMAT.search(rule)
            if number_format:
                self._formats_by_class[name] = (number_format[1] or number_format[2] or "").replace("\\", "")

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self.row += 1
            self._column = 0
        elif tag in ("td", "th") and 0 <= self.row < self._row_count:
            self._add_cell({name: value or "" for name, value in attrs})

    def _add_cell(self, attributes: dict[str, str]) -> None:
        while self._last_covered_rows.get(self._column, -1) >= self.row:
            self._column += 1
        number_format = self._formats_by_class.get(attributes.get("class", ""), "")
        if "sdnum" in attributes:
            # It is "language;" or "language;language of the format;format".
            number_format = attributes["sdnum"].split(";", 2)[-1]
        cell = HtmlCell(
            value=_value(attributes.get("sdval") or attributes.get("x:num", "")),
            number_format=number_format,
            is_right_aligned=attributes.get("align", "").lower() == "right",
            row_span=_span(attributes.get("rowspan", "")),
        )
        self.cells[self.row, self._column] = cell
        end = self._column + _span(attributes.get("colspan", ""))
        for column in range(self._column, min(end, self._column_count)):
            self._last_covered_rows[column] = self.row + cell.row_span - 1
        self._column = end


def _span(text: str) -> int:
    return int(text) if re.fullmatch("[1-9][0-9]{0,6}", text) else 1


def _value(text: str) -> float | None:
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        return None
    return value if math.isfinite(value) else None
