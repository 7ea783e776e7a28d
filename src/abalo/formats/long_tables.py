"""A table of up to a million rows, read by columns, in which a faulty cell spoils only its own row.

It finds its headings and reads its numbers as `tables` does. Each distinct cell is read once.
"""

import csv
import datetime
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from itertools import chain, count, islice, zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from abalo.core.groups import Flags, Indices
from abalo.core.notes import InputError, Notes, Where
from abalo.core.quantities import Measure, QuantityReader, decimal_marks, split_quantity
from abalo.core.records import Array
from abalo.core.text import shorten
from abalo.formats.grids import Sheet, clean
from abalo.formats.headers import Heading
from abalo.formats.tables import BLANKS, Header, Layout, find_tables, is_units_row, read_headings

LIMIT_MB, MOST_CELLS = 200, 20_000_000
# So few rows at a time stay in the processor's cache, and die before the garbage collector looks at them.
_CHUNK, _CELLS_SAMPLED = 500, 2000
_RANGE = re.compile(r"(.*?\d\S*?)\s*(?:\.\.+|–|(?<![eE])-|\s(?:a|to|at[eé])\s)\s*([.,]?\d.*)", re.IGNORECASE)
_PLAIN = {
    mark: re.compile(
        rf"-?(?:[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+|\d{{1,15}})(?:[{mark}]\d{{1,20}})?", re.ASCII
    )
    for mark, group in (".,", ",.")
}
_DIGITS = {mark: re.compile(rf"[-0-9{mark}\n]*") for mark in ".,"}
_EITHER_WAY = re.compile(r"-?[1-9]\d{0,2}[.,]\d{3}")


@dataclass(frozen=True, eq=False)
class Cells:
    """A column: its cells, most of them distinct, and which of them each row holds."""

    distinct: Sequence[Any]
    codes: Indices


@dataclass(frozen=True, eq=False)
class Reading:
    """A column's values, each as the low and the high end of a range. They are NaN where blank or faulty.

    `faults` and `doubts` are by the code of the cell: a refusal with no place yet, and a cell that is unusual.
    """

    values: Array
    codes: Indices
    faults: Mapping[int, InputError] = field(default_factory=dict)
    doubts: Sequence[int] = ()

    @property
    def is_faulty(self) -> Flags:
        return np.isin(self.codes, list(self.faults))


@dataclass(frozen=True, eq=False)
class LongTable:
    """`numbers` are those of the rows in the file. A row that `overflows` has cells beyond the headings."""

    where: Where
    headings: Mapping[str, Heading]
    columns: Mapping[str, Cells]
    numbers: Indices
    overflows: Flags
    marks: frozenset[str] = frozenset()

    def at(self, row: int | np.intp, name: str | None = None) -> Where:
        heading = self.headings.get(name or "")
        return replace(self.where, row=int(self.numbers[row]), column=heading.text if heading else None)

    def take(self, rows: Indices | Flags) -> "LongTable":
        columns = {name: replace(cells, codes=cells.codes[rows]) for name, cells in self.columns.items()}
        return replace(self, columns=columns, numbers=self.numbers[rows], overflows=self.overflows[rows])

    def texts(self, name: str) -> Cells:
        """Tidied, with one code for cells that are then alike. Code 0 is the blank."""
        if name not in self.columns:
            return Cells([""], np.zeros(len(self.numbers), np.intp))
        tidied = [_text(cell) for cell in self.columns[name].distinct]
        index = dict(zip(dict.fromkeys(["", *tidied]), count()))
        return Cells(
            list(index), np.fromiter(map(index.__getitem__, tidied), np.intp)[self.columns[name].codes]
        )

    def read(self, name: str, parse: Callable[[str], tuple[float, float]]) -> Reading:
        """`parse` gives the two ends of a cell that is not blank, or refuses it."""
        texts, faults = self.texts(name), {}
        values = np.full((2, len(texts.distinct)), np.nan)
        for code, text in islice(enumerate(texts.distinct), 1, None):
            try:
                values[:, code] = parse(text)
            except InputError as error:
                faults[code] = error
        return Reading(_spread(values, texts.codes), texts.codes, faults)

    def quantities(self, name: str, measure: Measure, ranges: bool = False) -> Reading:
        """In SI. With `ranges` a cell may be ``15 to 20``."""
        if name not in self.columns:
            return self.read(name, lambda _: (np.nan, np.nan))
        cells, unit = self.columns[name], self.headings[name].unit
        low = self._plain_numbers(cells.distinct) * (
            measure.dimension.factor(unit or measure.bare or "") or np.nan
        )
        usual = measure.usual or measure.limits
        values, faults, doubts = np.array([low, low]), {}, []
        for code in np.flatnonzero(~((usual[0] <= low) & (low <= usual[1]))).tolist():
            reader = QuantityReader(self.marks, False, Notes())
            try:
                values[:, code] = _quantity(clean(cells.distinct[code]), reader, measure, unit, ranges)
            except InputError as error:
                # A heading with no unit is a fault of the whole table, not of each row.
                if error.code == "no-unit":
                    raise error.at(self.at(np.argmax(cells.codes == code), name)) from None
                values[:, code], faults[code] = np.nan, error
            doubts += [code for _ in reader.notes][:1]
        return Reading(_spread(values, cells.codes), cells.codes, faults, doubts)

    def _plain_numbers(self, cells: Sequence[Any]) -> Array:
        """The cells that are bare numbers beyond doubt, quickly. The others are NaN."""
        mark = "," if self.marks == {","} else "."
        is_plain, group, is_settled = _PLAIN[mark].fullmatch, ".,".replace(mark, ""), len(self.marks) == 1

        def value(cell: Any) -> float:
            if type(cell) is not str:
                return cell if type(cell) in (int, float) else np.nan
            if is_plain(cell) and (is_settled or not _EITHER_WAY.fullmatch(cell)):
                return float(cell.replace(group, "").replace(",", "."))
            return np.nan

        blocks = (cells[start : start + _CHUNK] for start in range(0, len(cells), _CHUNK))
        values = (block if set(map(type, block)) == {float} else map(value, block) for block in blocks)
        return np.fromiter(chain.from_iterable(values), np.float64, len(cells))


def _spread(values: Array, codes: Indices) -> Array:
    """A column that is all one value takes no memory, and one with no ranges takes half."""
    if values.shape[1] == 1:
        return np.broadcast_to(values, (2, len(codes)))
    is_single = np.array_equal(values[0], values[1], equal_nan=True)
    return np.broadcast_to(values[0, codes], (2, len(codes))) if is_single else values[:, codes]


def _text(cell: Any) -> str:
    """Among words, "none" is an answer and no blank."""
    text = cell if type(cell) is str and cell.isalnum() else str(clean(cell))
    return "" if text.lower() in BLANKS and text.lower() != "none" else text


def _quantity(
    cell: Any, reader: QuantityReader, measure: Measure, unit: str | None, ranges: bool
) -> tuple[float, float]:
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        raise InputError("date-cell", value=str(cell))
    if str(cell).lower() in BLANKS:
        return np.nan, np.nan
    if isinstance(cell, str) and (ends := _RANGE.fullmatch(cell[:120])):
        if not ranges:
            raise InputError("no-range-here", value=shorten(cell))
        low, high = (reader.read(end, measure, split_quantity(ends[2])[1] or unit) for end in ends.groups())
        return min(low, high), max(low, high)
    value = reader.read(cell, measure, unit)
    return value, value


def read_long_table(
    path: Path, layout: Layout, numeric: Mapping[str, Measure], notes: Notes, sheet: str | None = None
) -> LongTable:
    """The columns named in `numeric` settle the decimal mark. Rows that repeat the headings are left out."""
    found = find_tables(path, layout, notes, sheet, LIMIT_MB, MOST_CELLS)
    if len(found) > 1:
        raise InputError(
            "several-worksheets", Where(str(path)), choices=[one.where.sheet for one, _ in found]
        )
    source, header = found[0]
    try:
        return _gather(source, header, source.raw_rows(header.delimiter), layout, numeric, notes)
    except InputError as error:
        if error.code != "open-quote" or source.text is None:
            raise
        notes.warn("quote-left-open", error.where)
        lines = enumerate(source.text.split("\n"), 1)
        rows = ((n, next(csv.reader([line[:100_000]], delimiter=header.delimiter), [])) for n, line in lines)
        return _gather(source, header, rows, layout, numeric, notes)


class _Gatherer:
    """Collects one column. Its cells are kept once each, unless they are numbers that seldom repeat."""

    def __init__(self, heading: Heading, measure: Measure | None) -> None:
        self.heading, self.measure = heading, measure
        self.codes: dict[Any, int] = defaultdict(count().__next__)
        self.numbers: list[float] = []
        self.rows: list[Indices] = []

    def add(self, cells: Sequence[Any], marks: Set[str]) -> None:
        is_varied = len(self.codes) > _CHUNK / 5
        if is_varied and (numbers := self._usual_numbers(cells, marks)):
            self.rows.append(-1 - np.arange(len(self.numbers), len(self.numbers) + len(cells)))
            self.numbers += numbers
        elif is_varied and self.measure and len(cells) == _CHUNK:
            # One odd cell should not send all its neighbours the slow way.
            for start in range(0, _CHUNK, _CHUNK // 10):
                self.add(cells[start : start + _CHUNK // 10], marks)
        else:
            self.rows.append(np.fromiter(map(self.codes.__getitem__, cells), np.intp, len(cells)))

    def _usual_numbers(self, cells: Sequence[Any], marks: Set[str]) -> list[float] | None:
        """The cells as numbers, if they hold only digits and the table's decimal mark, and raise no doubt."""
        if self.measure is None or len(marks) != 1:
            return None
        try:
            text = "\n".join(cells)
            numbers = list(map(float, text.replace(",", ".").split("\n")))
        except (TypeError, ValueError):
            return None
        size = self.measure.dimension.factor(self.heading.unit or self.measure.bare or "") or np.nan
        is_plain = len(numbers) == len(cells) and _DIGITS[min(marks)].fullmatch(text)
        return (
            numbers
            if is_plain and all(self.measure.is_usual(size * end(numbers)) for end in (min, max))
            else None
        )

    def cells(self) -> Cells:
        codes = np.concatenate(self.rows)
        return Cells([*self.codes, *self.numbers], np.where(codes < 0, len(self.codes) - 1 - codes, codes))


def _marks(columns: Iterable[_Gatherer]) -> frozenset[str]:
    sampled = (cell for one in columns if one.measure for cell in islice(one.codes, _CELLS_SAMPLED))
    return decimal_marks(cell for cell in sampled if isinstance(cell, str))


def _gather(
    sheet: Sheet,
    header: Header,
    rows: Iterator[tuple[int, Sequence[Any]]],
    layout: Layout,
    numeric: Mapping[str, Measure],
    notes: Notes,
) -> LongTable:
    rows = (line for line in rows if line[0] > header.number and (any(line[1]) or 0 in line[1]))
    first = [(number, [clean(cell) for cell in cells]) for number, cells in islice(rows, 1)]
    under = first.pop()[1] if first and is_units_row(first[0][1], header) else []
    headings = read_headings(replace(sheet.where, row=header.number), header, under, layout, notes, {})
    named = max(index for index, cell in enumerate(header.cells) if cell != "") + 1
    columns = {name: _Gatherer(heading, numeric.get(name)) for name, heading in headings.items()}
    numbers: list[int] = []
    overflows, marks, rows = [], frozenset[str](), chain(first, rows)
    while chunk := list(islice(rows, _CHUNK)):
        counted, lines = zip(*chunk, strict=True)
        numbers += counted
        if len(numbers) > layout.most_rows:
            raise InputError("too-many-rows", sheet.where, limit=layout.most_rows)
        by_column = list(zip_longest(*lines, fillvalue=""))
        if len(by_column) > named and sheet.text is not None:
            overflows += [number for number, cells in chunk if "".join(cells[named:]).strip()]
        for one in columns.values():
            one.add(
                by_column[one.heading.index] if one.heading.index < len(by_column) else [""] * len(lines),
                marks,
            )
        if len(numbers) == _CHUNK:
            marks = _marks(columns.values())
    if not numbers:
        raise InputError("no-rows", sheet.where)
    cells = {name: one.cells() for name, one in columns.items()}
    table = LongTable(
        sheet.where, headings, cells, np.array(numbers), np.isin(numbers, overflows), _marks(columns.values())
    )
    is_repeat = _repeats_headings(table)
    return table.take(~is_repeat) if is_repeat.any() else table


def _repeats_headings(table: LongTable) -> Flags:
    alike = [
        cells.codes == cells.distinct.index(heading.text)
        for cells, heading in zip(table.columns.values(), table.headings.values(), strict=True)
        if heading.text in cells.distinct
    ]
    return np.sum(alike, axis=0) > 2 if alike else np.zeros(len(table.numbers), bool)
