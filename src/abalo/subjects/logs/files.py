"""Borehole logs, of SPT counts or shear-wave velocities, from a table or an AGS4 file."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, pairwise
from pathlib import Path

from abalo.core.notes import InputError, Notes, Where
from abalo.core.text import fold, shorten
from abalo.formats.files import read_bytes
from abalo.formats.tables.grids import LIMIT_MB
from abalo.formats.tables.row_rules import Aside, Reason
from abalo.formats.tables.rows import Row, Table, read_each, read_tables
from abalo.soil.logs import Layer, Log
from abalo.soil.materials import describes_ground, special_ground
from abalo.subjects.logs.ags import read_ags
from abalo.subjects.logs.ags_groups import is_ags
from abalo.subjects.logs.blows import is_refusal
from abalo.subjects.logs.columns import LAYOUT, SOIL_GROUPS, refuse_unread_that_matter
from abalo.subjects.logs.counts import count_of, doubt_fractions, is_tested, name_drives, written_count
from abalo.subjects.logs.water_levels import is_water_level, water_depths_m, water_remarks

_INTERVAL = re.compile(r"([\d.,]+)\s*(?:-|–|a|to|até)\s*([\d.,]+\s*[a-z]*)", re.IGNORECASE)
_END = re.compile(r"limite|fim d|final d|end of|paralis")
# Samples are a metre apart. A wider gap between two rows is a missing row.
_WIDEST_GAP_M = 1.1
_LONGEST_DESCRIPTION = 500
Span = tuple[float | None, float]
"""A layer's top, if its row gives one, and its bottom."""


@dataclass(frozen=True)
class _Hole:
    """The rows of one borehole, and the water levels that lines outside its table give."""

    name: str
    table: Table
    rows: list[Row] = field(default_factory=list)
    water_m: list[float] = field(default_factory=list)


def read_logs(path: Path, notes: Notes) -> list[Log]:
    """Return every hole of a file. In a table each sheet is one, unless a ``hole`` column names several."""
    content = read_bytes(path, LIMIT_MB)
    if is_ags(content):
        return read_ags(content, Where(str(path)), notes)
    table_notes = Notes()
    tables = read_tables(path, LAYOUT, table_notes)
    holes: list[_Hole] = []
    water_rows = set()
    for table in map(name_drives, tables):
        refuse_unread_that_matter(table)
        _doubt_remarks(table, table_notes)
        table_holes = _holes_of(table, (table.where.sheet if len(tables) > 1 else None) or path.stem)
        for aside, depth_m in water_remarks(table):
            for hole in _holes_meant(aside, table_holes):
                hole.water_m.append(depth_m)
                water_rows.add(replace(table.where, row=aside.number))
        holes += table_holes
    logs = read_each(holes, lambda hole: _log(hole, table_notes))
    for note in table_notes:
        if note.code == "sheet-ignored" and _is_nearly_a_log(note.params["columns"]):
            notes.doubt("hole-ignored", note.where, example=LAYOUT.example)
        elif note.code != "row-left-out" or note.where not in water_rows:
            notes.add(note)
    return logs


def _holes_of(table: Table, name: str) -> list[_Hole]:
    """Return the holes of a table. `name` is that of the rows before the first that names one."""
    holes: dict[str, _Hole] = {}
    for row in table.rows:
        name = row.text("hole") or name
        holes.setdefault(fold(name), _Hole(name, table)).rows.append(row)
    return list(holes.values())


def _holes_meant(remark: Aside, holes: list[_Hole]) -> list[_Hole]:
    """Return the holes that a line on the water level names; or all, unless it is a title over several."""
    if len(holes) == 1:
        return holes
    words = f" {fold(remark.text)} "
    named = [hole for hole in holes if f" {fold(hole.name)} " in words]
    if named or remark.reason is Reason.TITLE:
        return named
    return holes


def _doubt_remarks(table: Table, notes: Notes) -> None:
    for aside in table.asides:
        if aside.reason in (Reason.REMARK, Reason.COMMENT) and special_ground(aside.text):
            notes.doubt(
                "remark-names-ground", replace(table.where, row=aside.number), text=shorten(aside.text)
            )


def _is_nearly_a_log(columns: Sequence[str]) -> bool:
    return bool({"n_spt", "vs", "n1"} & set(columns)) or {"depth", "material"} <= set(columns)


def _descriptions(rows: Sequence[Row]) -> dict[int, str]:
    """Return the description of each row, by its number.

    A stratum's is written once, and the rows under it are blank, say "idem", or go on with it in lower case.
    """
    descriptions = {}
    material = ""
    for row in rows:
        text = row.text("material")
        words = fold(text).split()
        goes_on = material[:1].isupper() and text[:1].islower() and not describes_ground(text)
        if words[:1] in (["idem"], ["ditto"]):
            material = " ".join([material, *words[1:]])[:_LONGEST_DESCRIPTION]
        elif goes_on and not is_refusal(text):
            material = f"{material} {text}"[:_LONGEST_DESCRIPTION]
        elif words and not is_water_level(text):
            material = text
        described = material or SOIL_GROUPS.get(row.text("soil_group").upper(), "")
        descriptions[row.number] = f"{described} {row.text('consistency')}".strip()
    return descriptions


def _log(hole: _Hole, notes: Notes) -> Log:
    name = hole.name
    table = hole.table
    rows = hole.rows
    rows = _samples(rows, notes)
    doubt_fractions(rows, notes)
    spans, counts, velocities = zip(*read_each(rows, lambda row: _values(row, row is rows[-1])), strict=True)
    bottoms = _bottoms(table, rows, spans, notes)
    if None in velocities:
        if None in counts:
            column, values = ("vs", velocities) if any(velocities) and not any(counts) else ("n_spt", counts)
            lacking = [row for row, value in zip(rows, values, strict=True) if value is None]
            raise InputError.of_all([InputError("no-count", row.where(column)) for row in lacking])
        if any(velocities):
            notes.warn("partial-vs", rows[velocities.index(None)].where("vs"), hole=name)
    descriptions = _descriptions(hole.rows)
    layers = []
    for row, (top, bottom), count, vs in zip(
        rows, pairwise([0.0, *bottoms]), counts, velocities, strict=True
    ):
        layers.append(
            Layer(top, bottom, count, vs, descriptions[row.number], written_count(row), row.where())
        )
    water_m = min([*hole.water_m, *water_depths_m(hole.rows)], default=None)
    if water_m is not None and math.isfinite(water_m):
        notes.info("water-read", table.where, hole=name, depth_m=water_m)
    return Log(name, tuple(layers), water_m)


def _values(row: Row, is_last: bool) -> tuple[Span, float | None, float | None]:
    """Return a row's depths or its thickness, its count and its velocity."""
    column = _depth_column(row.table)
    if column != "thickness":
        span = _span(row, column)
    elif is_last and not row.has(column):
        # A last row with no thickness is the half-space.
        span = (None, 0.0)
    else:
        span = (None, row.value(column))
    return span, count_of(row), row.value("vs") if row.has("vs") else None


def _depth_column(table: Table) -> str:
    return next(name for name in ("bottom", "depth", "thickness") if name in table.headings)


def _samples(rows: list[Row], notes: Notes) -> list[Row]:
    """Leave out the rows that mark the water level, the end of the hole, or its first metre dug with no test."""

    def is_marker(row: Row) -> bool:
        if is_water_level(row.text("depth")) or is_water_level(row.text("top")):
            return True
        if is_tested(row):
            return False
        is_end = any(_END.match(fold(row.text(name))) for name in ("depth", "top", "material"))
        if is_end or is_water_level(row.text("material")):
            return not is_refusal(row.text("material"))
        name = next((name for name in ("bottom", "depth") if row.has(name)), None)
        return row is rows[0] and name is not None and _span(row, name)[1] <= _WIDEST_GAP_M

    markers = read_each(rows, is_marker)
    if all(markers):
        return rows
    samples = []
    for row, marks_a_level in zip(rows, markers, strict=True):
        if marks_a_level:
            notes.info("no-test", row.where())
        else:
            samples.append(row)
    return samples


def _span(row: Row, name: str) -> Span:
    interval = _INTERVAL.fullmatch(row.text(name))
    if interval:
        return row.read(name, interval[1]), row.read(name, interval[2])
    return row.value("top") if row.has("top") else None, row.value(name)


def _bottoms(table: Table, rows: Sequence[Row], spans: Sequence[Span], notes: Notes) -> list[float]:
    """Return the bottom of each row's layer, which starts where the one above ends."""
    name = _depth_column(table)
    if name == "thickness":
        *known_m, last_m = (thickness_m for _, thickness_m in spans)
        bottoms = accumulate([*known_m, last_m or max(30 - sum(known_m), 1)])
        spans = [(None, bottom) for bottom in bottoms]
    if name == "depth" and spans[0] == (None, 0) and len(spans) > 1:
        notes.info("depths-are-tops", rows[0].where(name))
        _check_order(rows[1:], spans[1:], name)
        tops = [bottom for _, bottom in spans]
        return [*tops[1:], 2 * tops[-1] - tops[-2]]
    _check_order(rows, spans, name)
    return [bottom for _, bottom in spans]


def _check_order(rows: Sequence[Row], spans: Sequence[Span], name: str) -> None:
    above = 0.0
    faults = []
    for row, (top, bottom) in zip(rows, spans, strict=True):
        if bottom <= above + 1e-6 or (top is not None and not above - 1e-6 <= top < bottom):
            depth_m = bottom if top is None else top
            faults.append(InputError("depth-order", row.where(name), depth_m=depth_m, above_m=above))
        elif top is not None and top - above > _WIDEST_GAP_M:
            faults.append(InputError("depth-gap", row.where(name), depth_m=top, above_m=above))
        above = bottom
    if faults:
        raise InputError.of_all(faults)
