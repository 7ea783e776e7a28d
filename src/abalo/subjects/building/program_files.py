"""The files that hold a design program's results: reading them, and saying what they hold."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from abalo.core.notes import InputError, Notes, Where
from abalo.formats.file_kinds import refuse_other_kinds
from abalo.formats.files import read_bytes
from abalo.formats.tables.grids import is_workbook, sheets_in, table_text
from abalo.formats.tables.heading_rows import note_hidden_sheets
from abalo.subjects.building.program_csi import add_csi_tables
from abalo.subjects.building.program_modes import read_modes
from abalo.subjects.building.program_plain import add_plain_tables
from abalo.subjects.building.program_readings import Readings
from abalo.subjects.building.program_storeys import ListedStorey, list_storeys
from abalo.subjects.imported.csi_tables.tables import tables_of_text, tables_of_workbook

_LIMIT_MB = 50


@dataclass(frozen=True)
class ResultsSummary:
    """What a file of results holds. The storeys run from the lowest, and the periods from the longest."""

    storeys: tuple[ListedStorey, ...]
    cases: tuple[str, ...]
    periods_s: tuple[float, ...]


def describe_results(path: Path) -> ResultsSummary:
    """Return the storeys, the load cases and the periods in a file of results. Any of them may be lacking."""
    readings = read_files([path], {}, Notes())
    modes = read_modes(readings.modes)
    return ResultsSummary(
        storeys=tuple(list_storeys(readings, Where(str(path)))),
        cases=tuple(dict.fromkeys(reading.case for reading in readings.values if reading.case)),
        periods_s=tuple(modes.periods_s.tolist()) if modes else (),
    )


def read_files(paths: Sequence[Path], default_units: Mapping[str, str], notes: Notes) -> Readings:
    """Return all that the files say. One whose tables have titles like ``TABLE: Story Forces`` is ETABS's or SAP2000's.

    `default_units` gives, by dimension, the units of plain headings that have none.
    """
    readings = Readings()
    for path in paths:
        where = Where(str(path))
        content = read_bytes(path, _LIMIT_MB)
        refuse_other_kinds(content, where)
        count_before = len(readings.values) + len(readings.modes)
        if is_workbook(content):
            tables = tables_of_workbook(content, where)
        else:
            tables = tables_of_text(table_text(content, where), where)
        if tables.titles:
            add_csi_tables(tables, readings)
        else:
            sheets = sheets_in(content, where)
            note_hidden_sheets(sheets, (), notes)
            for sheet in sheets:
                add_plain_tables(sheet, readings, default_units, notes)
        if len(readings.values) + len(readings.modes) == count_before:
            raise InputError("results-empty", where)
    return readings
