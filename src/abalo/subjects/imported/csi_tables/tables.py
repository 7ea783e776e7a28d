"""Titled tables with units, from SAP2000's text, from either program's workbook, or pasted from one.

A table is found by its title, and a cell by its heading. Both ignore case, spaces and punctuation. Where versions
differ, a tuple gives all the headings that a column has had. No refusal quotes a cell, which could be a folder.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache, partial

from abalo.core.notes import InputError, Where
from abalo.formats.cells import clean, is_numeric
from abalo.subjects.imported.csi import Units
from abalo.subjects.imported.csi_tables.units import (
    NUMBER,
    Kind,
    file_unit_size,
    file_units,
    is_no_unit,
    is_unit,
    unit_size,
)

MOST_CELLS = 10_000_000
MOST_ROWS = 2_000_000
END_OF_TEXT = "END TABLE DATA"
Heading = str | tuple[str, ...]

TITLE = re.compile(r'[ \t]*+"?TABLE:[ \t]*+"?([^"\t\n]{1,200})', re.IGNORECASE)
FIELD = re.compile(r'\s*+("[^"=]*+"|[^\s="]++)[ \t]*+=("[^"]*+"(?!\S)|\S*+)')
_SAP_TITLE = re.compile(r'^[ \t]*+TABLE:[ \t]*+"[^"\n]++"\s*+[^\s=]++=', re.IGNORECASE | re.MULTILINE)
_VERSION_6 = re.compile(r"^SYSTEM[ \t]*+\n\s*+(?:DOF|LENGTH|FORCE|PAGE|UP)=", re.MULTILINE)
_NUMBER = re.compile(r"[-+]?(?:\d++[.,]?\d*+|[.,]\d++)(?:[eE][-+]?\d{1,3})?", re.ASCII)
_LARGEST = 1e30
_PROGRAMS = {"sap2000": "SAP2000", "etabs": "ETABS"}


@lru_cache(maxsize=4096)
def key_of(words: str) -> str:
    """Return a title, a heading or a keyword without its case, spaces and punctuation.

    A slash stays, since "Drift" and "Drift/" are two columns.

    >>> key_of("Sum UX"), key_of("Lump Mass?")
    ('sumux', 'lumpmass')
    """
    return re.sub(r"[^\w/]|_", "", words.casefold())


def _each(heading: Heading) -> tuple[str, ...]:
    return (heading,) if isinstance(heading, str) else heading


@dataclass(eq=False)
class Table:
    """One table. `headings` and `units` are as the file writes them, by each heading's `key_of`.

    `asked` has the keys of the columns that have been read, so that a reader can tell what it has left out.
    """

    title: str
    where: Where
    file: "Tables"
    headings: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    rows: list["Row"] = field(default_factory=list)
    asked: set[str] = field(default_factory=set)
    _sizes: dict[tuple[str, Kind], float] = field(default_factory=dict)

    def has(self, heading: Heading) -> bool:
        """Return whether the table has a column."""
        return any(key_of(name) in self.headings for name in _each(heading))

    def unit_size(self, key: str, kind: Kind) -> float:
        """Return the size of a column's unit: its own, or else the file's."""
        if (key, kind) not in self._sizes:
            self._refuse_two_marks(key)
            self._sizes[key, kind] = self._find_size(key, kind)
        return self._sizes[key, kind]

    def _find_size(self, key: str, kind: Kind) -> float:
        unit = self.units.get(key, "")
        size = None
        if not is_no_unit(unit):
            size = unit_size(unit, kind)
        elif kind == NUMBER:
            size = 1.0
        elif self.file.is_sap_text or program_of(self.file) == "SAP2000":
            # ETABS states units too, but they are not those of its tables.
            size = file_unit_size(self.file.units, kind)
        if size is None:
            raise InputError("table-no-unit", self.where, title=self.title, heading=self.headings[key])
        return size

    def _refuse_two_marks(self, key: str) -> None:
        """Refuse a column with 1.5 beside 1,500, where one of the marks must group thousands."""
        marks: set[str] = set()
        for row in self.rows:
            cell = row.cells.get(key)
            if isinstance(cell, str) and _NUMBER.fullmatch(cell):
                marks.update(mark for mark in ".," if mark in cell)
            if len(marks) > 1:
                raise InputError("table-two-marks", row.where, title=self.title, heading=self.headings[key])


@dataclass(slots=True, eq=False)
class Row:
    """One row of a table. `cells` has those that are filled, and `line` counts from 1 in the file or the sheet."""

    table: Table
    cells: dict[str, object]
    line: int
    sheet: str | None = None

    @property
    def where(self) -> Where:
        """The place of the row, for a refusal."""
        return replace(self.table.where, sheet=self.sheet, row=self.line)

    def has(self, heading: Heading) -> bool:
        """Return whether a cell is filled."""
        return self._key(heading) is not None

    def text(self, heading: Heading, default: str | None = None) -> str:
        """Return a cell as text, even a name that Excel made a number or a date.

        A blank cell gives `default`, and is refused if there is none.
        """
        key = self._key(heading)
        if key is not None:
            return str(clean(self.cells[key]))
        if default is None:
            raise self.refusal("table-lacks-column", heading)
        return default

    def word(self, heading: Heading, default: str | None = None) -> str:
        """Return the `key_of` a cell that holds one of the program's keywords."""
        return key_of(self.text(heading, default))

    def number(self, heading: Heading, kind: Kind = NUMBER, default: float | None = None) -> float:
        """Return a cell in kN, t, m, s and rad. A blank one gives `default`, and is refused if there is none."""
        key = self._key(heading)
        if key is None:
            if default is None:
                raise self.refusal("table-lacks-column", heading)
            return default
        cell = self.cells[key]
        if isinstance(cell, str) and _NUMBER.fullmatch(cell):
            cell = float(cell.replace(",", "."))
        if isinstance(cell, bool) or not isinstance(cell, int | float) or not abs(cell) < _LARGEST:
            raise self.refusal("table-not-number", heading)
        return cell * self.table.unit_size(key, kind)

    def size(self, heading: Heading, kind: Kind = NUMBER, default: float | None = None) -> float:
        """Return a `number` that cannot be negative."""
        value = self.number(heading, kind, default)
        if value < 0:
            raise self.refusal("table-out-of-range", heading)
        return value

    def positive(self, heading: Heading, kind: Kind = NUMBER, default: float | None = None) -> float:
        """Return a `number` that must be more than 0."""
        value = self.number(heading, kind, default)
        if value < 1 / _LARGEST:
            raise self.refusal("table-out-of-range", heading)
        return value

    def is_yes(self, heading: Heading, default: bool = False) -> bool:
        """Return whether a cell says Yes. A blank one gives `default`."""
        word = self.word(heading, "")
        if word not in ("", "yes", "no", "true", "false"):
            raise self.refusal("table-not-yes-or-no", heading)
        return word in ("yes", "true") if word else default

    def refusal(self, code: str, heading: Heading) -> InputError:
        """Return a refusal that names this row, its table and a column."""
        name = self.table.headings.get(self._key(heading) or "", _each(heading)[0])
        return InputError(code, self.where, title=self.table.title, heading=name)

    def _key(self, heading: Heading) -> str | None:
        for name in _each(heading):
            key = key_of(name)
            if key in self.cells:
                self.table.asked.add(key)
                return key
        return None


class Tables:
    """The tables of one file. Each is read when it is first asked for.

    Attributes:
        titles: The title of each table as the file writes it, by its `key_of`.
        sheet_names: Those of all the workbook's sheets, with or without a title.
        is_sap_text: Whether they come from SAP2000's text.
        is_cut_short: Whether that text lacks its last line.
    """

    def __init__(self, where: Where) -> None:
        self.where = where
        self.titles: dict[str, str] = {}
        self.sheet_names: Sequence[str] = ()
        self.is_sap_text = False
        self.is_cut_short = False
        self._fillers: dict[str, list[Callable[[Table], None]]] = {}
        self._tables: dict[str, Table] = {}

    def add(self, title: str, fill: Callable[[Table], None]) -> None:
        """Add a table, or a further part of one, with the function that reads its rows."""
        self.titles.setdefault(key_of(title), title.strip())
        self._fillers.setdefault(key_of(title), []).append(fill)

    def has(self, *titles: str) -> bool:
        """Return whether the file has a table with any of these titles."""
        return any(key_of(title) in self.titles for title in titles)

    def find(self, *titles: str) -> Table | None:
        """Return the table with the first of these titles that the file has."""
        for key in map(key_of, titles):
            if key in self.titles and key not in self._tables:
                table = Table(self.titles[key], self.where, self)
                for fill in self._fillers[key]:
                    fill(table)
                self._tables[key] = table
            if key in self._tables:
                return self._tables[key]
        return None

    def rows(self, *titles: str) -> list[Row]:
        """Return the rows of the table that `find` gives, or none."""
        table = self.find(*titles)
        return table.rows if table else []

    @cached_property
    def units(self) -> Units:
        """The units that the table Program Control states. A file with none is refused."""
        for row in self.rows("Program Control"):
            units = file_units(row.text("CurrUnits", ""))
            if units is not None:
                return units
        raise InputError("table-file-units", self.where)


def program_of(tables: Tables) -> str | None:
    """Return ``"SAP2000"`` or ``"ETABS"``, whichever wrote the tables, or None if they do not tell."""
    for row in tables.rows("Program Control"):
        if row.has("ProgramName"):
            name = row.word("ProgramName")
            return next((program for key, program in _PROGRAMS.items() if name.startswith(key)), None)
    if tables.is_sap_text or tables.has(
        "Connectivity - Frame", "Connectivity - Area", "Load Case Definitions"
    ):
        return "SAP2000"
    for key in tables.titles:
        if any(word in key for word in ("story", "frameassignments", "objectconnectivity", "centersofmass")):
            return "ETABS"
    for title in ("Objects and Elements - Joints", "Joint Coordinates", "Mass Summary by Diaphragm"):
        table = tables.find(title)
        if table is not None:
            return "ETABS" if table.has("Story") else "SAP2000"
    return None


def is_sap_text(text: str) -> bool:
    """Return whether a text is SAP2000's, in any layout. `tables_of_text` refuses that of version 6."""
    return bool(_SAP_TITLE.search(text) or _VERSION_6.search(text))


def tables_of_workbook(content: bytes, where: Where) -> Tables:
    """Return the tables of a workbook: each sheet that starts with ``TABLE:`` and a title."""
    from abalo.formats.workbooks.by_sheet import Sheets

    sheets = Sheets(content, where, MOST_CELLS)

    def fill(name: str, table: Table) -> None:
        _fill_from_grid(list(enumerate(sheets.cells(name), 1)), name, table)

    tables = Tables(where)
    tables.sheet_names = sheets.names
    for name in sheets.names:
        title = TITLE.match(sheets.first_text(name))
        if title:
            tables.add(title[1], partial(fill, name))
    return tables


def tables_of_text(text: str, where: Where) -> Tables:
    """Return the tables in SAP2000's text, or in text that was pasted from sheets with their titles."""
    if text.count("\n") > MOST_ROWS:
        raise InputError("table-too-long", where, limit=MOST_ROWS)
    tables = Tables(where)
    tables.is_sap_text = bool(_SAP_TITLE.search(text))
    if not tables.is_sap_text and _VERSION_6.search(text):
        raise InputError("sap-version-6", where)
    tables.is_cut_short = tables.is_sap_text
    fill = _fill_from_fields if tables.is_sap_text else _fill_from_pasted
    lines: list[tuple[int, str]] = []
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip().upper() == END_OF_TEXT:
            tables.is_cut_short = False
            break
        title = TITLE.match(line)
        if title:
            lines = []
            tables.add(title[1], partial(fill, lines))
        lines.append((number, line))
    return tables


def _fill_from_fields(lines: Sequence[tuple[int, str]], table: Table) -> None:
    """Add the rows of ``Key=value`` that follow a title."""
    if not table.rows:
        table.where = replace(table.where, row=lines[0][0])
    key = ""
    for number, text in _joined(lines[1:]):
        # Notes are free text, which may hold quotes and line breaks.
        if key == "notes" and not FIELD.match(text):
            continue
        row = Row(table, {}, number)
        position = 0
        key = ""
        while position < len(text):
            match = FIELD.match(text, position)
            if match is None and key == "notes":
                break
            if match is None:
                raise InputError("table-broken-row", row.where, title=table.title)
            position = match.end()
            key = key_of(match[1])
            table.headings.setdefault(key, match[1].strip('"'))
            value = match[2]
            if len(value) > 1 and value[0] == value[-1] == '"':
                value = value[1:-1].strip()
            if value:
                row.cells[key] = value
        table.rows.append(row)


def _joined(lines: Sequence[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Yield each row with the number of its first line. A line that ends in `` _`` goes on in the next."""
    parts: list[str] = []
    first = 0
    for number, line in lines:
        text = line.strip()
        if not text or text.startswith(("$", ";")):
            continue
        if not parts:
            first = number
        parts.append(text.removesuffix(" _"))
        if not text.endswith(" _"):
            yield first, " ".join(parts).rstrip()
            parts = []
    if parts:
        yield first, " ".join(parts).rstrip()


def _fill_from_pasted(lines: Sequence[tuple[int, str]], table: Table) -> None:
    _fill_from_grid([(number, line.split("\t")) for number, line in lines], None, table)


def _fill_from_grid(grid: Sequence[tuple[int, Sequence[object]]], sheet: str | None, table: Table) -> None:
    """Add the rows under a title, a row of headings and perhaps one of units. Each comes with its number."""
    filled = [(number, cells) for number, cells in grid if any(map(_is_filled, cells))]
    if len(filled) < 2:
        return
    heading_row, headings = filled[1]
    body = filled[2:]
    units: Sequence[object] = []
    if body and _is_row_of_units(body[0][1]):
        units = body.pop(0)[1]
    if not table.rows:
        table.where = replace(table.where, sheet=sheet, row=heading_row)
    columns: dict[str, int] = {}
    for index, heading in enumerate(headings):
        key = key_of(str(heading))
        if not key or key in columns:
            continue
        columns[key] = index
        name = str(clean(heading))
        unit = str(clean(units[index])) if index < len(units) else ""
        table.headings.setdefault(key, name)
        if table.units.setdefault(key, unit) != unit:
            place = replace(table.where, sheet=sheet, row=heading_row)
            raise InputError("table-no-unit", place, title=table.title, heading=name)
    for number, cells in body:
        row = Row(table, {}, number, sheet)
        for key, index in columns.items():
            if index < len(cells) and _is_filled(cells[index]):
                cell = cells[index]
                row.cells[key] = cell.strip() if isinstance(cell, str) else cell
        table.rows.append(row)


def _is_filled(cell: object) -> bool:
    return not isinstance(cell, str) or bool(cell.strip())


def _is_row_of_units(cells: Sequence[object]) -> bool:
    texts = [str(cell).strip() for cell in cells if _is_filled(cell)]
    if any(is_numeric(text) and not text.startswith("1/") for text in texts):
        return False
    known = [text for text in texts if is_no_unit(text) or is_unit(text)]
    return 2 * len(known) >= len(texts)
