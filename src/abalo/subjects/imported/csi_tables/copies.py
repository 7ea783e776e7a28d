"""A copy of SAP2000's text or workbook, with a seismic action added and without its author's folders and licence."""

import codecs
import io
import re

from abalo.core.notes import Where
from abalo.formats.files import decode, encoding_of
from abalo.subjects.imported.csi_tables.draft import CASE_OF_RESULT
from abalo.subjects.imported.csi_tables.sap import RESULT_TITLES, read_sap
from abalo.subjects.imported.csi_tables.sap_action import ActionRows, NewRow, Quantity
from abalo.subjects.imported.csi_tables.tables import (
    END_OF_TEXT,
    TITLE,
    Table,
    Tables,
    key_of,
    tables_of_text,
    tables_of_workbook,
)
from abalo.subjects.imported.csi_tables.units import file_unit_size
from abalo.subjects.imported.writing import AddedAction, without_folders

_LICENCE = re.compile(r'(?<!\S)(Licen[cs]e(?:Num|Number|Key|ID)?)=(?:"[^"]*+"|\S*+)', re.IGNORECASE)
_VALUE = re.compile(r'(?<==)(?:"[^"]*+"|\S++)')
_WITH_COMMA = re.compile(r"=-?\d++,\d++(?:E[-+]?\d++)?(?!\S)")
_MARKS = {codecs.BOM_UTF8: "utf-8", codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}


def sap_copy(content: bytes, where: Where, action: AddedAction) -> bytes:
    """Return SAP2000's text with an action added, in its own units, decimal mark, encoding and line ends."""
    text = decode(content, where, any_code_page=True)
    tables = tables_of_text(text, where)
    added = ActionRows(tables, read_sap(tables, where).model, action).by_title
    mark = "," if _WITH_COMMA.search(text) else "."
    pending = {key_of(title): [_text_row(row, tables, mark) for row in rows] for title, rows in added.items()}
    lines: list[str] = []
    table = ""
    for line in text.split("\n"):
        title = TITLE.match(line)
        is_end = line.strip().upper() == END_OF_TEXT
        if (title or is_end) and table in pending:
            _append_to_table(lines, pending.pop(table))
        if title:
            table = key_of(title[1])
        if is_end:
            for new_title in added:
                if key_of(new_title) in pending:
                    lines += [f'TABLE:  "{new_title.upper()}"', *pending.pop(key_of(new_title)), " "]
        lines.append(_without_secrets(line) if table else without_folders(line))
    return _encoded_like(content, lines)


def _append_to_table(lines: list[str], rows: list[str]) -> None:
    """Put rows after the last one of a table, and before the blank lines that follow it."""
    end = len(lines)
    while not lines[end - 1].strip():
        end -= 1
    lines[end:end] = rows


def _text_row(row: NewRow, tables: Tables, mark: str) -> str:
    fields = []
    for heading, cell in row.items():
        if isinstance(cell, Quantity):
            value = cell.value / file_unit_size(tables.units, cell.kind)
            fields.append(f"{heading}={value + 0.0:.10G}".replace(".", mark))
        elif re.search(r"[\s,=]", cell):
            fields.append(f'{heading}="{cell}"')
        else:
            fields.append(f"{heading}={cell}")
    return "   " + "   ".join(fields)


def _without_secrets(line: str) -> str:
    line = _LICENCE.sub(r'\1=""', line)
    if "\\" in line or ":/" in line:
        return _VALUE.sub(lambda value: without_folders(value[0]), line)
    return line


def _encoded_like(content: bytes, lines: list[str]) -> bytes:
    """Return lines in the encoding and with the line ends of a file's `content`."""
    byte_order_mark = next((mark for mark in _MARKS if content.startswith(mark)), b"")
    encoding = _MARKS.get(byte_order_mark) or encoding_of(content) or "latin_1"
    line_end = "\r\n" if "\r\n".encode(encoding) in content else "\n"
    return byte_order_mark + line_end.join(lines).encode(encoding, "replace")


def workbook_copy(content: bytes, where: Where, action: AddedAction) -> bytes:
    """Return SAP2000's workbook with an action added, and without its results.

    A workbook of ETABS gets no copy: its exported tables are not known to make a whole model again.
    """
    import xlsxwriter

    tables = tables_of_workbook(content, where)
    added = ActionRows(tables, read_sap(tables, where).model, action).by_title
    titles = tables.titles | {key_of(title): title for title in added if not tables.has(title)}
    new_rows = {key_of(title): rows for title, rows in added.items()}
    output = io.BytesIO()
    options = {
        "in_memory": True,
        "strings_to_formulas": False,
        "strings_to_urls": False,
        "nan_inf_to_errors": True,
    }
    with xlsxwriter.Workbook(output, options | {"default_date_format": "yyyy-mm-dd"}) as book:
        for key, title in titles.items():
            if re.match(RESULT_TITLES, key):
                continue
            table = tables.find(key) or Table(title, where, tables)
            if table.has(CASE_OF_RESULT):
                continue
            sheet = book.add_worksheet(_sheet_name(table, [sheet.name for sheet in book.worksheets()]))
            for number, cells in enumerate(_grid(table, new_rows.get(key, []))):
                sheet.write_row(number, 0, cells)
    return output.getvalue()


def _sheet_name(table: Table, taken: list[str]) -> str:
    """Return the name that a table's sheet had, or else one within Excel's rules."""
    name = table.where.sheet or table.title.replace("Response Spectrum", "Resp Spect")
    name = re.sub(r"[\[\]:*?/\\']", " ", name)[:31].strip()
    if not name or name.lower() in map(str.lower, taken):
        return f"{name[:25]} {len(taken)}"
    return name


def _grid(table: Table, new_rows: list[NewRow]) -> list[list[object]]:
    """Return the cells of a table's sheet: its title, headings, units, rows and new rows."""
    force, length = table.file.rows("Program Control")[0].text("CurrUnits").split(",")[:2]
    for new_row in new_rows:
        for heading, cell in new_row.items():
            unit = (
                cell.unit.format(F=force.strip(), L=length.strip()) if isinstance(cell, Quantity) else "Text"
            )
            table.headings.setdefault(key_of(heading), heading)
            table.units.setdefault(key_of(heading), unit)
    keys = list(table.headings)
    grid: list[list[object]] = [
        [f"TABLE:  {table.title}"],
        [*table.headings.values()],
        [table.units[key] for key in keys],
    ]
    for row in table.rows:
        grid.append([_kept_cell(key, row.cells.get(key)) for key in keys])
    for new_row in new_rows:
        cells: dict[str, object] = {}
        for heading, cell in new_row.items():
            key = key_of(heading)
            cells[key] = cell.value / table.unit_size(key, cell.kind) if isinstance(cell, Quantity) else cell
        grid.append([cells.get(key) for key in keys])
    return grid


def _kept_cell(key: str, cell: object) -> object:
    if _LICENCE.match(f"{key}="):
        return None
    if isinstance(cell, str):
        return without_folders(cell)
    return cell
