"""The cells of a workbook.

Calamine reads them. It lays each sheet out as a full rectangle, and ends the process if that does not fit in
memory, so a workbook is measured first; an XLS is read by a process of its own.
"""

import struct
import subprocess
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile

from abalo.core.notes import InputError, Where
from abalo.formats.cells import Uncalculated
from abalo.formats.workbooks import loading, ods, xls, xlsx
from abalo.formats.workbooks.loading import Grid, Loaded, Merges
from abalo.formats.workbooks.package import Allowance, Lost, unpack

_LONGEST_WAIT_S = 60
_DAMAGE = (BadZipFile, ExpatError, SyntaxError, zlib.error, struct.error, EOFError, OSError)


class Workbook(NamedTuple):
    """The cells and the merges of each visible sheet, by its name, and the names of the hidden ones."""

    cells: dict[str, Grid]
    merged: dict[str, Merges]
    hidden: list[str]


def read_workbook(data: bytes, where: Where, most_cells: int) -> Workbook:
    """Return a workbook. An error, or a formula with no value, is a text that no reader takes for a value."""
    ods_merges: dict[str, Merges] = {}
    with refusing_damage(where):
        allowance = Allowance(where, most_cells)
        if data.startswith(b"PK"):
            parts = unpack(data, allowance)
            if xlsx.BOOK in parts:
                lost = xlsx.survey(parts, allowance)
            else:
                lost, ods_merges = ods.survey(parts, allowance)
            del parts
            loaded = loading.load(data, most_cells)
        else:
            loaded = _apart(data, most_cells)
            lost = xls.lost_cells(data) if loaded else {}
    if loaded is None:
        raise InputError("workbook-too-large", where, limit=most_cells)
    sheets, merges, hidden = loaded
    cells = {name: restored(grid, lost.get(name, ())) for name, grid in sheets.items()}
    return Workbook(cells, merges | ods_merges, hidden)


@contextmanager
def refusing_damage(where: Where) -> Iterator[None]:
    """Inside, whatever a damaged workbook raises becomes its refusal."""
    try:
        yield
    except InputError:
        raise
    except (*_DAMAGE, RuntimeError, LookupError, ValueError, subprocess.SubprocessError):
        raise InputError("broken-workbook", where) from None


def _apart(data: bytes, most_cells: int) -> Loaded | None:
    import pickle

    command = [sys.executable, "-P", loading.__file__, str(most_cells)]
    done = subprocess.run(command, input=data, capture_output=True, timeout=_LONGEST_WAIT_S, check=True)
    loaded: Loaded | None = pickle.loads(done.stdout)
    return loaded


def restored(cells: Grid, lost: Lost) -> Grid:
    """Return a sheet's cells with those that Calamine lost put back."""
    for row, column, text in lost:
        cells += [[] for _ in range(row + 1 - len(cells))]
        cells[row] += [""] * (column + 1 - len(cells[row]))
        cells[row][column] = Uncalculated(text) if text.startswith("=") else text
    return cells
