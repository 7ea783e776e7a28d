"""The one table reader: CSV, TSV or a workbook, as people save them, to rows of values in SI."""

import datetime
import re
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from pathlib import Path

from abalo.core.notes import InputError, Notes, Where
from abalo.core.quantities import QuantityReader, decimal_marks, readings
from abalo.core.text import as_whole, fold, nearest, shorten
from abalo.formats.grids import LIMIT_MB, MOST_CELLS, Cells, Sheet, is_hidden_number, read_sheets
from abalo.formats.headers import Column, Heading, match_heading

_HEADER_WITHIN_ROWS = 60
BLANKS = {"", "-", "--", "–", "—", "n/a", "na", "nan", "null", "none", "n/d"}
TOTAL = re.compile(r"(sub ?)?(totals?|totais|soma|somatorio|sum|average|mean)\b.*|media")


@dataclass(frozen=True)
class Layout:
    """A kind of table. `is_enough` says whether a set of column names can be used; `example` is such a set.

    `other_sheets` are those of its starter that hold no data. A row of a `wordy` table may have no number in it.
    """

    columns: Sequence[Column]
    is_enough: Callable[[Set[str]], bool]
    example: str
    most_rows: int
    other_sheets: Sequence[str] = ()
    wordy: bool = False


@dataclass(frozen=True)
class Row:
    """One row's cells, by the name of their column."""

    table: "Table"
    number: int
    cells: Mapping[str, object]

    def where(self, name: str | None = None) -> Where:
        heading = self.table.headings.get(name or "")
        return replace(self.table.where, row=self.number, column=heading.text if heading else None)

    def has(self, name: str) -> bool:
        return str(self.cells.get(name, "")).lower() not in BLANKS

    def text(self, name: str) -> str:
        cell = self.cells.get(name, "")
        if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
            raise InputError("date-cell", self.where(name), value=str(cell))
        return as_whole(str(cell)) if self.has(name) else ""

    def value(self, name: str) -> float:
        if not self.text(name):
            raise InputError("empty-cell", self.where(name))
        return self.read(name, self.cells[name])

    def read(self, name: str, raw: object) -> float:
        """A part of a cell, read as its column's values are."""
        heading = self.table.headings[name]
        assert heading.column.measure
        return self.table.reader.read(raw, heading.column.measure, heading.unit, self.where(name))


@dataclass(frozen=True)
class Table:
    where: Where
    headings: Mapping[str, Heading]
    reader: QuantityReader
    rows: list[Row]


def read_tables(
    path: Path, layout: Layout, notes: Notes, units: Mapping[str, str] | None = None, sheet: str | None = None
) -> list[Table]:
    """The table of each sheet that has one. `units` gives, by dimension, those of headings that have none."""
    return [
        _read_table(one, header, layout, notes, units or {})
        for one, header in find_tables(path, layout, notes, sheet)
    ]


def read_table(path: Path, layout: Layout, notes: Notes) -> Table:
    """Of a file that may hold only one."""
    tables = read_tables(path, layout, notes)
    if len(tables) > 1:
        raise InputError("one-sheet-only", Where(str(path)), choices=[one.where.sheet for one in tables])
    return tables[0]


def read_by_kind(
    path: Path, layouts: Mapping[str, Layout], notes: Notes, units: Mapping[str, str]
) -> Iterator[tuple[str, Table]]:
    """Each sheet as the kind of table that its headings show. One that is nearly of some kind is refused."""
    sheets = read_sheets(path)
    for sheet in sheets:
        found = {kind: _find_header(sheet, layout) for kind, layout in layouts.items()}
        kind = max(
            found, key=lambda name: (layouts[name].is_enough(found[name].names), len(found[name].names))
        )
        header, layout = found[kind], layouts[kind]
        if layout.is_enough(header.names):
            try:
                yield kind, _read_table(sheet, header, layout, notes, units)
            except InputError as error:
                if error.code != "no-rows" or len(sheets) == 1:
                    raise
        elif len(header.names) > 1 or len(sheets) == 1:
            raise _no_header(sheet.where, header, layout)
        elif header.cells:
            notes.warn("sheet-ignored", sheet.where)


def _no_header(where: Where, header: "Header", layout: Layout) -> InputError:
    seen = [shorten(cell, 30) for cell in header.cells[:12] if cell != ""]
    return InputError(
        "no-header", replace(where, row=header.number or None), found=seen or ["–"], example=layout.example
    )


def find_tables(
    path: Path,
    layout: Layout,
    notes: Notes,
    sheet: str | None,
    limit_mb: int = LIMIT_MB,
    most_cells: int = MOST_CELLS,
) -> list[tuple[Sheet, "Header"]]:
    """The sheets that have such a table, each with its row of headings."""
    sheets = read_sheets(path, limit_mb, most_cells)
    if sheet is not None:
        names = [one.where.sheet or "" for one in sheets]
        sheets = [one for one in sheets if fold(one.where.sheet or "") == fold(sheet)]
        if not sheets:
            raise InputError("no-such-sheet", Where(str(path)), value=shorten(sheet), choices=names)
    found = [(one, _find_header(one, layout)) for one in sheets]
    usable = [(one, header) for one, header in found if layout.is_enough(header.names)]
    if not usable:
        closest, header = max(found, key=lambda pair: len(pair[1].headings), default=(None, Header()))
        raise _no_header(closest.where if closest else Where(str(path)), header, layout)
    for one, header in found:
        if header.cells and not layout.is_enough(header.names) and one.where.sheet not in layout.other_sheets:
            (notes.warn if header.headings else notes.info)("sheet-ignored", one.where)
    return usable


@dataclass(frozen=True)
class Header:
    delimiter: str = ""
    number: int = 0
    cells: Sequence[object] = ()
    headings: Sequence[Heading] = ()

    @property
    def names(self) -> set[str]:
        return {heading.column.name for heading in self.headings}


def _find_header(sheet: Sheet, layout: Layout) -> Header:
    """Of all the top rows, split in every way, the first of those that name the most columns."""
    candidates = []
    for delimiter in sheet.delimiters():
        try:
            for number, cells in sheet.rows(delimiter, _HEADER_WITHIN_ROWS):
                if delimiter == " " and any(";" in str(cell) for cell in cells):
                    continue
                matches = (
                    match_heading(index, cell, layout.columns) for index, cell in enumerate(cells[:200])
                )
                candidates.append(Header(delimiter, number, cells, [match for match in matches if match]))
        except InputError:
            continue
    # Split at spaces, a heading of several words can look like several columns: that is the last resort.
    return max(
        candidates,
        key=lambda one: (layout.is_enough(one.names), one.delimiter != " ", len(one.names)),
        default=Header(),
    )


def _read_table(
    sheet: Sheet, header: Header, layout: Layout, notes: Notes, units: Mapping[str, str]
) -> Table:
    lines = [line for line in sheet.rows(header.delimiter, layout.most_rows + 200) if line[0] > header.number]
    if len(lines) > layout.most_rows:
        raise InputError("too-many-rows", sheet.where, limit=layout.most_rows)
    under = lines.pop(0)[1] if lines and is_units_row(lines[0][1], header) else []
    headings = read_headings(replace(sheet.where, row=header.number), header, under, layout, notes, units)
    body = list(_data_lines(sheet, header, lines, notes, layout.wordy))
    if not body:
        raise InputError("no-rows", sheet.where)
    measured = [heading.index for heading in headings.values() if heading.column.measure]
    texts = (cell for _, cells in body for index in measured if isinstance(cell := cells[index], str))
    table = Table(sheet.where, headings, QuantityReader(decimal_marks(texts), False, notes), [])
    table.rows.extend(
        Row(table, number, {name: cells[one.index] for name, one in headings.items()})
        for number, cells in body
    )
    return table


def _unit_cell(cells: Cells, heading: Heading) -> str:
    return str(cells[heading.index]).strip("()[] ") if heading.index < len(cells) else ""


def is_units_row(cells: Cells, header: Header) -> bool:
    """A row under the headings with a unit, or a bracketed word, and no number where numbers belong."""
    written = [(one, _unit_cell(cells, one)) for one in header.headings if one.column.measure]
    return not any(re.match(r"[-+.,]?\d", text) for _, text in written) and any(
        text and (one.column.unit_in([text]) or str(cells[one.index])[0] in "([" or text in ("ft", "in"))
        for one, text in written
    )


def read_headings(
    where: Where, header: Header, under: Cells, layout: Layout, notes: Notes, units: Mapping[str, str]
) -> dict[str, Heading]:
    headings: dict[str, Heading] = {}
    for heading in header.headings:
        name, measure = heading.column.name, heading.column.measure
        if name in headings:
            raise InputError("duplicate-column", where, first=headings[name].text, second=heading.text)
        if measure:
            below = _unit_cell(under, heading)
            below = "" if below.lower() in BLANKS else below
            unit = heading.unit or below or units.get(measure.dimension.name)
            size = measure.dimension.factor
            if unit and (size(unit) is None or (below and size(below) != size(unit))):
                wrong, choices = below or unit, measure.dimension.shown
                raise InputError(
                    "column-unit", replace(where, column=heading.text), unit=wrong, choices=choices
                )
            heading = replace(heading, unit=unit)
        headings[name] = heading
    matched = {heading.index for heading in header.headings}
    unused = [column.name for column in layout.columns if column.name not in headings]
    for index, cell in enumerate(header.cells):
        if index not in matched and cell != "":
            if alike := nearest(str(cell), unused, 70):
                notes.warn("column-misspelt", where, name=shorten(cell), nearest=alike)
            else:
                notes.warn("column-ignored", where, name=shorten(cell))
    return headings


def _data_lines(
    sheet: Sheet, header: Header, lines: list[tuple[int, Cells]], notes: Notes, wordy: bool
) -> Iterator[tuple[int, Cells]]:
    """Leave out repeated headings, comments, totals and the remarks under the table."""
    width = len(header.cells)
    named = max(index for index, cell in enumerate(header.cells) if cell != "") + 1
    last = max(
        (number for number, cells in lines if not _is_remark(cells, wordy) and not _is_aside(cells)),
        default=0,
    )
    for number, cells in lines:
        where = replace(sheet.where, row=number)
        filled = [str(cell) for cell in cells if cell != ""]
        if [text.lower() for text in filled] == [str(cell).lower() for cell in header.cells if cell != ""]:
            continue
        if _is_aside(cells) or number > last:
            # Words under the table may also be a last row that was left unfinished.
            note = notes.info if _is_aside(cells) else notes.warn
            note("row-ignored", where, text=shorten(" ".join(filled), 60))
        elif sheet.text is not None and any(cell != "" for cell in cells[named:]):
            raise InputError("long-row", where, count=len(cells), expected=named)
        else:
            yield number, [*cells, *[""] * (width - len(cells))]


def _is_aside(cells: Cells) -> bool:
    """A total, a comment or a row of dashes."""
    first = next(str(cell) for cell in cells if cell != "")
    if is_hidden_number(first) and not _is_remark(cells):
        return False
    is_rule = not any(str(cell).strip("-–—=:") for cell in cells)
    return is_rule or bool(TOTAL.fullmatch(fold(first))) or (first[0] == "#" and not first[1:2].isalnum())


def _is_remark(cells: Cells, wordy: bool = False) -> bool:
    """A row of words alone, with no number in any cell of its own."""
    filled = [cell for cell in cells if cell != ""]
    numeric = (not isinstance(cell, str) or readings(cell) or re.match(r"[-+]?\d", cell) for cell in filled)
    return not (any(numeric) or (wordy and len(filled) > 2)) or (
        len(filled) == 2 and str(filled[0]).endswith(":")
    )
