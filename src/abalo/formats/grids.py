"""The cells of a text table or a workbook, before anything is known of their meaning."""

import csv
import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from abalo.core.notes import InputError, Where
from abalo.formats.files import MEGABYTE, decode, read_bytes
from abalo.formats.stale_formulas import column_number, uncalculated, with_formulas

LIMIT_MB = 20
MOST_CELLS = 5_000_000
_BYTES_A_CELL = 40
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_DELIMITERS = (";", "\t", ",", "|", " ")
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\b[^>]*?\br="([A-Z]{1,3})(\d{1,7})"[^>]*?(?<!/)>')
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f\u200b\u200e\u200f\ufeff\ufffe\uffff]")

Cells = list[object]


@dataclass(frozen=True)
class Sheet:
    """One sheet of a workbook, or a text file. Rows come with their numbers; blank ones are left out."""

    where: Where
    text: str | None = None
    cells: Sequence[Sequence[object]] = ()

    def delimiters(self) -> tuple[str, ...]:
        """The ways in which its rows might be split. Excel may name one in a first line ``sep=;``."""
        stated = re.match(r'"?sep=(.)', self.text or "", re.IGNORECASE)
        return (stated[1],) if stated else _DELIMITERS if self.text is not None else ("",)

    def rows(self, delimiter: str, most: int | None = None) -> Iterator[tuple[int, Cells]]:
        cleaned = ((number, [clean(cell) for cell in row]) for number, row in self.raw_rows(delimiter))
        return islice(((number, row) for number, row in cleaned if any(cell != "" for cell in row)), most)

    def raw_rows(self, delimiter: str) -> Iterator[tuple[int, Sequence[object]]]:
        """As they are in the file, blank ones too."""
        return enumerate(self.cells, 1) if self.text is None else self._split(delimiter)

    def _split(self, delimiter: str) -> Iterator[tuple[int, Sequence[object]]]:
        lines = map(re.Match.group, re.finditer(r".*\n|.+", self.text or ""))
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        number = 1
        try:
            for row in reader:
                # An unclosed quote swallows the rest of the file into one cell.
                if reader.line_num > number and any(
                    cell.count(delimiter) > (0 if cell.count("\n") > 1 else 4) and "\n" in cell
                    for cell in row
                ):
                    raise csv.Error
                yield number, row
                number = reader.line_num + 1
        except csv.Error:
            raise InputError("open-quote", Where(self.where.file, row=number)) from None


def clean(cell: object) -> object:
    if not isinstance(cell, str):
        return int(cell) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15 else cell
    text = " ".join(_INVISIBLE.sub("", cell).split())
    # Spreadsheets keep a number as text by writing '12 or ="12".
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text.removeprefix("'")


def read_sheets(path: Path, limit_mb: int = LIMIT_MB, most_cells: int = MOST_CELLS) -> list[Sheet]:
    """The kind of file is told from its content. Hidden sheets are left out."""
    return sheets_in(read_bytes(path, limit_mb), Where(str(path)), most_cells)


def is_workbook(data: bytes) -> bool:
    return data.startswith(_WORKBOOK_MARKS)


def sheets_in(data: bytes, where: Where, most_cells: int = MOST_CELLS) -> list[Sheet]:
    if not is_workbook(data):
        return [Sheet(where, text=decode(data, where))]
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        if is_zipped := data.startswith(b"PK"):
            _check_size(data, where, most_cells)
        formulas = uncalculated(data) if is_zipped else {}
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return [
            Sheet(
                Where(where.file, sheet=one.name),
                cells=with_formulas(
                    book.get_sheet_by_name(one.name).to_python(skip_empty_area=False),
                    formulas.get(one.name, ()),
                ),
            )
            for one in book.sheets_metadata
            if one.visible == SheetVisibleEnum.Visible and one.typ == SheetTypeEnum.WorkSheet
        ]
    except (CalamineError, zipfile.BadZipFile, OSError, EOFError, RuntimeError, KeyError, SyntaxError):
        raise InputError("broken-workbook", where) from None


def _check_size(data: bytes, where: Where, most_cells: int) -> None:
    """A sheet is read as a full rectangle, so one stray cell far away could take all the memory."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > _BYTES_A_CELL * most_cells:
            raise InputError("file-too-large", where, limit_mb=_BYTES_A_CELL * most_cells // MEGABYTE)
        for name in (name for name in archive.namelist() if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name)):
            filled = _FILLED_CELL.findall(archive.read(name))
            last_row = max((int(row) for _, row in filled), default=0)
            letters = max((letters for letters, _ in filled), key=lambda text: (len(text), text), default=b"")
            if last_row * column_number(letters) > most_cells:
                raise InputError("sheet-too-large", where, corner=f"{letters.decode()}{last_row}")
