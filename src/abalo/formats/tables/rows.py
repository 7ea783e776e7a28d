"""A table as rows of values in SI, for the readers that take one row at a time."""

import datetime
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

from abalo.core.notes import InputError, Notes, Where
from abalo.core.text import as_whole
from abalo.formats.cells import BLANKS, Merged, refuse_error
from abalo.formats.tables.column_rules import UnreadColumn
from abalo.formats.tables.grids import Sheet, read_sheets
from abalo.formats.tables.headers import Heading, Layout
from abalo.formats.tables.heading_rows import Header, find_header, find_tables, no_header, note_hidden_sheets
from abalo.formats.tables.reader import gather
from abalo.formats.tables.row_rules import Aside
from abalo.formats.tables.thousands import ColumnReader

Item = TypeVar("Item")
Value = TypeVar("Value")


@dataclass(frozen=True)
class Row:
    """One row's cells, by the name of their column."""

    table: "Table"
    number: int
    cells: Mapping[str, object]

    def where(self, name: str | None = None) -> Where:
        """Return the place of this row, or of its cell in the column `name`."""
        heading = self.table.headings.get(name or "")
        return replace(self.table.where, row=self.number, column=heading.text if heading else None)

    def has(self, name: str) -> bool:
        """Return whether the row fills this column. In a column of names, ``NA`` is a name and not a blank."""
        text = str(self.cells.get(name, ""))
        if text.lower() not in BLANKS:
            return True
        return text.isalpha() and self.table.headings[name].column.is_name

    def text(self, name: str) -> str:
        """Return a cell as text, which is empty for a blank. A date or a spreadsheet error is refused."""
        cell = self.cells.get(name, "")
        if isinstance(cell, Merged):
            cell = cell.value
        if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
            raise InputError("date-cell", self.where(name), value=str(cell))
        refuse_error(cell, lambda: self.where(name))
        return as_whole(str(cell)) if self.has(name) else ""

    def value(self, name: str) -> float:
        """Return a cell's quantity in SI. An empty cell, or one under a merged cell, is refused."""
        cell = self.cells.get(name, "")
        if not self.text(name) and not str(cell).strip("-–—"):
            raise InputError("empty-cell", self.where(name))
        if isinstance(cell, Merged):
            raise InputError("merged-cell", self.where(name), value=str(cell))
        return self.read(name, cell)

    def read(self, name: str, raw: object) -> float:
        """Return the value of a part of a cell, read as its column's values are."""
        heading = self.table.headings[name]
        assert heading.column.measure
        return self.table.readers[name].read(raw, heading.column.measure, heading.unit, self.where(name))


@dataclass(frozen=True)
class Table:
    """The `rows` of data, the `asides` that are not data, and the columns that were left `unread`."""

    where: Where
    headings: Mapping[str, Heading]
    readers: Mapping[str, ColumnReader]
    rows: list[Row]
    asides: list[Aside]
    unread: list[UnreadColumn]


def read_each(items: Iterable[Item], read: Callable[[Item], Value]) -> list[Value]:
    """Return what `read` makes of each row. If any is faulty, one refusal names all that are."""
    values: list[Value] = []
    faults: list[InputError] = []
    for item in items:
        try:
            values.append(read(item))
        except InputError as fault:
            faults.append(fault)
    if faults:
        raise InputError.of_all(faults)
    return values


def read_tables(
    path: Path, layout: Layout, notes: Notes, units: Mapping[str, str] | None = None, sheet: str | None = None
) -> list[Table]:
    """Return the table of each sheet that has one. `units` gives, by dimension, those of headings with none."""
    tables = find_tables(path, layout, notes, sheet)
    return read_each(tables, lambda table: as_rows(table[0], table[1], layout, notes, units or {}))


def read_table(path: Path, layout: Layout, notes: Notes) -> Table:
    """Return the table of a file that may hold only one."""
    tables = read_tables(path, layout, notes)
    if len(tables) > 1:
        raise InputError("one-sheet-only", Where(str(path)), choices=[table.where.sheet for table in tables])
    return tables[0]


def read_by_kind(
    path: Path, layouts: Mapping[str, Layout], notes: Notes, units: Mapping[str, str]
) -> Iterator[tuple[str, Table]]:
    """Yield each sheet as the kind of table that its headings show. One that is nearly of some kind is refused."""
    sheets = read_sheets(path)
    note_hidden_sheets(sheets, (), notes)
    for sheet in sheets:
        headers = {kind: find_header(sheet, layout) for kind, layout in layouts.items()}
        merits = {
            kind: (layouts[kind].is_enough(header.names), len(header.names))
            for kind, header in headers.items()
        }
        kind = max(merits, key=merits.__getitem__)
        header = headers[kind]
        layout = layouts[kind]
        if layout.is_enough(header.names):
            try:
                yield kind, as_rows(sheet, header, layout, notes, units)
            except InputError as error:
                if error.code != "no-rows" or len(sheets) == 1:
                    raise
        elif len(header.names) > 1 or len(sheets) == 1:
            raise no_header(sheet.where, header, layout)
        elif header.lines:
            notes.warn("sheet-ignored", sheet.where)


def as_rows(sheet: Sheet, header: Header, layout: Layout, notes: Notes, units: Mapping[str, str]) -> Table:
    """Return the rows under a sheet's headings. `units` gives, by dimension, those of headings with none."""
    gathered = gather(sheet, header, sheet.rows(header.delimiter), layout, notes, units, marks_merged=True)
    numbers = gathered.numbers.tolist()
    if gathered.overflows.any():
        places = [gathered.at(row) for row in gathered.overflows.nonzero()[0]]
        raise InputError.of_all([InputError("long-row", place) for place in places])
    readers = {}
    columns = {}
    for name, heading in gathered.headings.items():
        cells = gathered.columns[name]
        columns[name] = [cells.distinct[code] for code in cells.codes.tolist()]
        if heading.column.measure:
            readers[name] = gathered.reader(name, notes)
    table = Table(sheet.where, gathered.headings, readers, [], list(gathered.asides), list(gathered.unread))
    for number, cells_of_row in zip(numbers, zip(*columns.values(), strict=True), strict=True):
        table.rows.append(Row(table, number, dict(zip(columns, cells_of_row, strict=True))))
    return table
