"""The call to Calamine. As a script, it takes a workbook on standard input and gives its sheets pickled."""

import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from python_calamine import CalamineWorkbook

Grid = list[list[Any]]
Merges = list[tuple[int, int, int]]
"""The first and last row of each merged cell, from 1, and its column, from 0."""
Loaded = tuple[dict[str, Grid], dict[str, Merges], list[str]]
"""The cells and the merges of each visible sheet, and the names of the hidden ones."""
_SCRIPT_MEMORY = 2**31


def load(data: bytes, most_cells: int) -> Loaded | None:
    """Return a workbook's sheets, or None if the visible ones have more than `most_cells` cells.

    A damaged workbook is a `ValueError`.
    """
    from python_calamine import SheetVisibleEnum

    book = open_book(data)
    cells = {}
    merged = {}
    for name in visible_sheets(book):
        sheet = load_sheet(book, name, most_cells)
        if sheet is None:
            return None
        cells[name], merged[name] = sheet
        most_cells -= sum(map(len, cells[name]))
    hidden = [entry.name for entry in book.sheets_metadata if entry.visible != SheetVisibleEnum.Visible]
    return cells, merged, hidden


def open_book(data: bytes) -> "CalamineWorkbook":
    """Return a workbook with none of its sheets read yet. A damaged one is a `ValueError`."""
    from python_calamine import CalamineWorkbook

    with _failing_plainly():
        return CalamineWorkbook.from_filelike(io.BytesIO(data))


def visible_sheets(book: "CalamineWorkbook") -> list[str]:
    """Return the names of the sheets of cells that are not hidden."""
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    names = []
    for entry in book.sheets_metadata:
        if entry.visible == SheetVisibleEnum.Visible and entry.typ == SheetTypeEnum.WorkSheet:
            names.append(entry.name)
    return names


def load_sheet(book: "CalamineWorkbook", name: str, most_cells: int) -> tuple[Grid, Merges] | None:
    """Return a sheet's cells and merges, or None if it has more than `most_cells` cells."""
    with _failing_plainly():
        sheet = book.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        if (last_row + 1) * (last_column + 1) > most_cells:
            return None
        ranges = sheet.merged_cell_ranges or []
        merges = [(top + 1, bottom + 1, left) for (top, left), (bottom, _) in ranges]
        return sheet.to_python(skip_empty_area=False), merges


@contextmanager
def _failing_plainly() -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in Rust is no `Exception`, and its class cannot be imported.
        raise ValueError from error


if __name__ == "__main__":
    import pickle

    # Windows has no such limit, and macOS may refuse it.
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_SCRIPT_MEMORY, _SCRIPT_MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    pickle.dump(load(sys.stdin.buffer.read(), int(sys.argv[1])), sys.stdout.buffer)
