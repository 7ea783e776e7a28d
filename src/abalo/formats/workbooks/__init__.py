"""The cells of a workbook.

Calamine reads them. It lays each sheet out as a full rectangle, and ends the process if that does not fit in
memory, so a workbook is measured first; one in a binary format is read by a process of its own.
"""

import subprocess
import sys
import zlib
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile

from abalo.core.notes import InputError, Where
from abalo.formats.workbooks import loading, ods, xlsx
from abalo.formats.workbooks.loading import Grid
from abalo.formats.workbooks.package import Allowance, Lost, unpack

_LONGEST_WAIT_S = 60
_DAMAGE = (BadZipFile, ExpatError, SyntaxError, zlib.error, EOFError, OSError)


def read_workbook(data: bytes, where: Where, most_cells: int) -> dict[str, Grid]:
    """The visible sheets by name. An error, or a formula with no value, is text that no reader takes for a number."""
    try:
        allowance = Allowance(where, most_cells)
        parts = unpack(data, allowance) if data.startswith(b"PK") else {}
        is_binary = not parts or "xl/workbook.bin" in parts
        lost = {} if is_binary else (xlsx if xlsx.BOOK in parts else ods).survey(parts, allowance)
        del parts
        sheets = _apart(data, most_cells) if is_binary else loading.load(data, most_cells)
    except InputError:
        raise
    except (*_DAMAGE, RuntimeError, LookupError, ValueError, subprocess.SubprocessError):
        raise InputError("broken-workbook", where) from None
    if sheets is None:
        raise InputError("workbook-too-large", where, limit=most_cells)
    return {name: _restored(cells, lost.get(name, ())) for name, cells in sheets.items()}


def _apart(data: bytes, most_cells: int) -> dict[str, Grid] | None:
    import pickle

    command = [sys.executable, "-P", loading.__file__, str(most_cells)]
    done = subprocess.run(command, input=data, capture_output=True, timeout=_LONGEST_WAIT_S, check=True)
    sheets: dict[str, Grid] | None = pickle.loads(done.stdout)
    return sheets


def _restored(cells: Grid, lost: Lost) -> Grid:
    for row, column, text in lost:
        cells += [[] for _ in range(row + 1 - len(cells))]
        cells[row] += [""] * (column + 1 - len(cells[row]))
        cells[row][column] = text
    return cells
