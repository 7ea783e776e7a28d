"""Several kinds of table in one file: on sheets of their own, or one under another. Their headings tell them apart."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from abalo.core.notes import InputError, Notes
from abalo.formats.cells import is_numeric
from abalo.formats.tables.grids import Cells, Sheet
from abalo.formats.tables.headers import Layout, match_heading
from abalo.formats.tables.heading_rows import find_header, no_header
from abalo.formats.tables.rows import Table, as_rows

_MOST_TABLES = 100
_MOST_HEADINGS = 200


def read_stacked(
    sheet: Sheet, layouts: Mapping[str, Layout], notes: Notes, units: Mapping[str, str]
) -> Iterator[tuple[str, Table]]:
    """Yield each table of a sheet with its kind. One that is nearly of some kind is refused.

    `units` gives, by dimension, those of headings with none.
    """
    for part in _parts(sheet, list(layouts.values())):
        headers = {kind: find_header(part, layout) for kind, layout in layouts.items()}
        merits = {}
        for kind, header in headers.items():
            merits[kind] = (layouts[kind].is_enough(header.names), len(header.names))
        kind = max(merits, key=merits.__getitem__)
        header = headers[kind]
        layout = layouts[kind]
        if layout.is_enough(header.names):
            yield kind, as_rows(part, header, layout, notes, units)
        elif len(header.names) > 1 or sheet.text is not None:
            raise no_header(sheet.where, header, layout)
        elif header.lines:
            notes.warn("sheet-ignored", sheet.where)


def _parts(sheet: Sheet, layouts: Sequence[Layout]) -> Iterator[Sheet]:
    """Yield the sheet once for each of its tables, with the others' rows blank so that each row keeps its number."""
    starts = [1, *_first_rows(sheet, layouts)[1:]]
    if len(starts) > _MOST_TABLES:
        raise InputError("too-many-tables", sheet.where, limit=_MOST_TABLES)
    lines = (sheet.text or "").split("\n")
    ends = [*starts[1:], max(len(lines), len(sheet.cells)) + 1]
    for start, end in zip(starts, ends, strict=True):
        if sheet.text is None:
            blank_rows: list[Sequence[object]] = [[]] * (start - 1)
            merged = [merge for merge in sheet.merged if start <= merge[0] < end]
            yield replace(sheet, cells=[*blank_rows, *sheet.cells[start - 1 : end - 1]], merged=merged)
        else:
            yield replace(sheet, text="\n" * (start - 1) + "\n".join(lines[start - 1 : end - 1]))


def _first_rows(sheet: Sheet, layouts: Sequence[Layout]) -> list[int]:
    """Return the number of each table's first row: that of its headings, or of a title just over them."""
    first_by_heading: dict[int, int] = {}
    for delimiter in sheet.delimiters():
        if delimiter == " " or delimiter not in (sheet.text or ""):
            continue
        title_row = None
        for number, cells in _sound_rows(sheet, delimiter):
            if _is_heading(cells, layouts):
                first_by_heading.setdefault(number, title_row or number)
            is_title = len(cells) - cells.count("") == 1 and not is_numeric(cells[0])
            title_row = number if is_title and not _has_other_delimiter(cells[0]) else None
    return sorted(first_by_heading.values())


def _has_other_delimiter(cell: object) -> bool:
    return any(mark in str(cell) for mark in ";\t,|")


def _sound_rows(sheet: Sheet, delimiter: str) -> Iterator[tuple[int, Cells]]:
    """Yield the rows up to the first that this delimiter cannot split. A true fault is refused when it is read."""
    try:
        yield from sheet.rows(delimiter)
    except InputError:
        return


def _is_heading(cells: Cells, layouts: Sequence[Layout]) -> bool:
    if len(cells) < 2 or any(map(is_numeric, cells)):
        return False
    for layout in layouts:
        headings = [match_heading(index, cell, layout) for index, cell in enumerate(cells[:_MOST_HEADINGS])]
        if layout.is_enough({heading.column.name for heading in headings if heading}):
            return True
    return False
