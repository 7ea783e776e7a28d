"""Long columns of bare numbers, with or without headings: the shape of a spectrum or an accelerogram."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile, zip_longest

import numpy as np

from abalo.core.notes import InputError, Notes, Where
from abalo.core.quantities import both_ways, readings
from abalo.core.records import Array, array
from abalo.core.text import fold, shorten
from abalo.formats.carried import repeat_warnings
from abalo.formats.grids import Cells, Sheet, is_hidden_number
from abalo.formats.unit_names import acceleration_in_heading, acceleration_in_text, acceleration_unit

_ROWS_SAMPLED = 300
_LONGEST_TITLE, _LARGEST = 1000, 1e150
NUMBER = r"[-+]?(?:\d++(?:\.\d*+)?|\.\d++)(?:[eEdD][-+]?\d{1,3})?"
"""As programs write it. Fortran's may have a D before the exponent."""
PLAIN_NUMBER = re.compile(NUMBER, re.ASCII)
_LIKE_HEADING = re.compile(r"[(\[/_]|^(t|f|p?s[adev]|time|tempo|per[ií]od|freq)\w{0,6}$", re.IGNORECASE)
_FACT = re.compile(r"([^\W\d][\w ]{0,30}?)\s*[:=]\s*(.+?)\s*(?:[,;]\s*(?=[^\W\d]\w*\s*[:=])|$)")
_NOT_A_VALUE = re.compile(r"[-+]?(nan|inf|infinity|n/?[ad])$|#(n/[ad]|[a-z/0]+[!?])$|\*+$", re.IGNORECASE)
_UNIT_FACTS = ("unit", "units", "unidade", "unidades")
_COMMENT = "#%!"
_AXIS_UNIT = re.compile(r"[(\[]?(m?s(e[cg])?|hz)[)\]]?", re.IGNORECASE)
_OTHER_UNIT = re.compile(r"[(\[].*[)\]]|(g|c?m)[-_/*.· ]?s(ec)?|-?", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class NumberColumns:
    """`values` has a row for each of the file's `numbers`. `titles` are the lines above the headings."""

    where: Where
    titles: tuple[str, ...]
    headings: tuple[str, ...]
    values: Array
    numbers: tuple[int, ...]

    def row(self, index: int | np.intp) -> Where:
        return replace(self.where, row=self.numbers[index])

    @cached_property
    def facts(self) -> dict[str, str]:
        return facts_in(self.titles)

    def pass_on_warnings(self, notes: Notes) -> None:
        """Those of the run that wrote the file."""
        repeat_warnings(self.facts, self.where, notes)

    def unit_of(self, index: int) -> float | None:
        """The unit of acceleration, in m/s², that a column's heading or the titles state. They must agree."""
        fact = next((self.facts[name] for name in _UNIT_FACTS if name in self.facts), None)
        in_titles = acceleration_unit(fact or "") or next(
            filter(None, map(acceleration_in_text, self.titles)), None
        )
        in_heading = acceleration_in_heading(self.headings[index])
        if fact and not (in_titles or re.search(r"\bg$", fact)):
            raise InputError("not-acceleration", self.where, value=shorten(fact))
        if fact and in_heading and in_titles and in_heading != in_titles:
            raise InputError("record-contradicts-itself", self.where, name="unit")
        return in_heading or in_titles or (acceleration_unit("g") if fact else None)


def facts_in(titles: Iterable[str]) -> dict[str, str]:
    """What the lines state as ``name: value`` or ``name = value``."""
    return {fold(name): value for title in titles for name, value in _FACT.findall(title[:_LONGEST_TITLE])}


def read_number_columns(sheets: Sequence[Sheet], most_rows: int, notes: Notes) -> NumberColumns:
    found = [(sheet, style) for sheet in sheets if (style := _style(sheet))]
    if not found:
        raise InputError("no-numbers", Where(sheets[0].where.file) if sheets else None)
    if len(found) > 1:
        names = [sheet.where.sheet for sheet, _ in found]
        raise InputError("one-sheet-only", Where(sheets[0].where.file), choices=names)
    sheet, (delimiter, mark, wordy) = found[0]
    lines = [(number, _trimmed(cells, wordy, mark)) for number, cells in sheet.rows(delimiter, most_rows + 1)]
    for index in wordy:
        notes.info("text-column", sheet.where, number=index + 1)
    if len(lines) > most_rows:
        raise InputError("too-many-rows", sheet.where, limit=most_rows)
    parsed = [[_number(cell, mark) for cell in cells if cell != ""] for _, cells in lines]
    whole = [index for index, numbers in enumerate(parsed) if None not in numbers]
    width = Counter(len(parsed[index]) for index in whole).most_common(1)[0][0]
    # A row that starts with a number is data, however broken the rest of it is.
    rows = [
        index
        for index, numbers in enumerate(parsed)
        if numbers[0] is not None and (len(numbers) == width or index >= whole[0])
    ]
    start, end = min(rows[0], whole[0]), rows[-1] + 1
    if start and _is_broken_data(lines[start - 1][1], parsed[start - 1], width, delimiter):
        start -= 1
    body = list(_data_rows(sheet.where, lines[start:], parsed[start:], end - start, width, mark, notes))
    _refuse_two_readings(sheet.where, lines[start:end])
    above = [[str(cell)[:_LONGEST_TITLE] for cell in cells] for _, cells in lines[:start]]
    headings, used = _headings(above, lines[start][1], delimiter)
    titles = [
        (delimiter or " ").join(cells).lstrip(_COMMENT + " ")[:_LONGEST_TITLE]
        for cells in above[: start - used]
    ]
    numbers, values = zip(*body, strict=True)
    return NumberColumns(sheet.where, tuple(titles), headings, array(values), numbers)


def _refuse_two_readings(where: Where, lines: Sequence[tuple[int, Cells]]) -> None:
    """``1.200`` under ``400`` may be a thousand, unless another number shows the file's decimal mark."""
    doubtful: dict[int, tuple[int, str]] = {}
    with_tens = set()
    for number, cells in lines:
        for index, cell in enumerate(cells):
            if isinstance(cell, str) and ("." in cell or "," in cell):
                if len(values := readings(cell)) == 1:
                    return
                if values:
                    doubtful.setdefault(index, (number, cell))
            elif index not in with_tens and abs(_number(cell, ".") or 0) >= 10:
                with_tens.add(index)
    for number, cell in (doubtful[index] for index in doubtful if index in with_tens):
        raise InputError("ambiguous-number", replace(where, row=number), value=cell, **both_ways(cell))


def _is_broken_data(cells: Cells, numbers: Sequence[float | None], width: int, delimiter: str) -> bool:
    """Whether the row where the headings would be is the first row of data, with a faulty first cell."""
    first = next(str(cell) for cell in cells if cell != "")
    has_numbers = (
        width > 1 and None not in numbers[1:] and not _FACT.match(f"{first.lstrip(_COMMENT + ' ')} 0")
    )
    is_title = delimiter == " " and (first.isalpha() or first in _COMMENT)
    return len(numbers) == width and (bool(_NOT_A_VALUE.match(first)) or (has_numbers and not is_title))


def _trimmed(cells: Cells, wordy: Sequence[int], mark: str) -> Cells:
    """Without the words in the columns `wordy`, unless they are all that the row has, and its last blanks."""
    if wordy:
        kept = [
            cell if index not in wordy or _number(cell, mark) is not None else ""
            for index, cell in enumerate(cells)
        ]
        cells = kept if any(cell != "" for cell in kept) else cells
    while cells[-1] == "":
        cells.pop()
    return cells


def plain_value(text: str) -> float:
    return float(text.lower().replace("d", "e"))


def _number(cell: object, mark: str) -> float | None:
    if not isinstance(cell, str):
        is_number = isinstance(cell, int | float) and not isinstance(cell, bool) and abs(cell) < _LARGEST
        return float(cell) if is_number else None  # type: ignore[arg-type]
    text = cell if mark == "." else cell.replace(".", "_").replace(",", ".")
    value = plain_value(text) if PLAIN_NUMBER.fullmatch(text) else None
    if value is None and " " not in cell:
        value = readings(cell).get(mark)
    return value if value is not None and abs(value) < _LARGEST else None


def _wordy_columns(rows: Sequence[Cells], mark: str) -> tuple[int, ...]:
    """The columns that hold words, and never a number."""
    columns = list(zip_longest(*rows[len(rows) // 3 :], fillvalue=""))
    return tuple(
        index
        for index, cells in enumerate(columns)
        if all(_number(cell, mark) is None for cell in cells)
        and any(re.match(r"[^\W\d]", str(cell)) for cell in cells[:-2])
    )


def _style(sheet: Sheet) -> tuple[str, str, tuple[int, ...]] | None:
    """The separator and decimal mark that make most top rows into numbers, and the columns of words among them."""
    scores = {}
    for delimiter in sheet.delimiters():
        try:
            rows = [cells for _, cells in sheet.rows(delimiter, _ROWS_SAMPLED)]
        except InputError:
            continue
        for mark in ".,":
            wordy = () if delimiter == " " else _wordy_columns(rows, mark)
            parsed = (
                [_number(cell, mark) for cell in _trimmed(cells, wordy, mark) if cell != ""] for cells in rows
            )
            whole = [numbers for numbers in parsed if None not in numbers]
            # "0,0063" is one number, unless the first fields count upwards as times do.
            firsts = [numbers[0] or 0 for numbers in whole]
            is_split = delimiter == "," and (
                np.all(np.diff(firsts) > 0) or any(value % 1 for value in firsts)
            )
            written = "".join(str(cell) for cells in rows[-len(whole) :] for cell in cells)
            scores[delimiter, mark, wordy] = (
                len(whole),
                not wordy,
                is_split,
                delimiter != "," and mark in written,
            )
    best = max(scores, key=lambda style: scores[style], default=None)
    return best if best and scores[best][0] else None


def _data_rows(
    where: Where,
    lines: Sequence[tuple[int, Cells]],
    parsed: Sequence[list[float | None]],
    count: int,
    width: int,
    mark: str,
    notes: Notes,
) -> Iterator[tuple[int, list[float | None]]]:
    """The first `count` lines are data, and those after them remarks."""
    for index, ((number, cells), numbers) in enumerate(zip(lines, parsed, strict=True)):
        if index < count and None not in numbers and len(numbers) == width:
            yield number, numbers
            continue
        filled, place = [str(cell) for cell in cells if cell != ""], replace(where, row=number)
        is_broken = bool(re.match(r"[-+.,]?\d", filled[0]) or _NOT_A_VALUE.match(filled[0]))
        is_broken = is_broken or (is_hidden_number(filled[0]) and any(one is not None for one in numbers))
        if not is_broken and (index >= count or (filled[0][0] in _COMMENT and filled[0][1:2] in ("", " "))):
            notes.info("row-ignored", place, text=shorten(" ".join(filled), 60))
        elif None in numbers:
            value = shorten(filled[numbers.index(None)])
            raise InputError(
                "formula-not-calculated" if value[0] == "=" else "not-a-sample", place, value=value, mark=mark
            )
        else:
            raise InputError("ragged-row", place, count=len(numbers), expected=width)


def _headings(above: Sequence[list[str]], first_row: Cells, delimiter: str) -> tuple[tuple[str, ...], int]:
    """The names of the columns, with their units if a row gives them, and how many rows they take."""
    filled = [index for index, cell in enumerate(first_row) if cell != ""]
    rows: list[list[str]] = []
    for cells in takewhile(
        lambda cells: not _FACT.match(" ".join(cells).lstrip(_COMMENT + " ")[:_LONGEST_TITLE]), above[::-1]
    ):
        names = list(cells)
        names[0] = names[0].lstrip(_COMMENT + " ")
        if delimiter != " " and not rows and len(names) == 1 and _AXIS_UNIT.fullmatch(names[0]):
            # A row of units whose other cells are blank.
            names += [""] * (len(first_row) - 1)
        if delimiter == " " or len(names) < len(filled):
            names = re.findall(
                r"[^\s,;(\[]*+\s*+[(\[][^)\]]{0,200}[)\]]|[^\s,;]+", " ".join(filter(None, names))
            )
        elif len(names) == len(first_row):
            names = [names[index] for index in filled]
        elif len(filled) == 1:
            names = [" ".join(names)]
        elif len(names) > len(first_row) and any(_LIKE_HEADING.search(names[index]) for index in filled):
            # The others head columns with nothing in them, or are a remark.
            names = [names[index] for index in filled]
        if len(names) != len(filled):
            # Words that cannot be shared among two columns may still give the second one's unit.
            if not rows and len(filled) == 2 and acceleration_in_heading(names[-1] if names else ""):
                rows.append([" ".join(names[:-1]), names[-1]])
            elif len(names) > len(filled) > 1 and all(map(_LIKE_HEADING.search, names[: len(filled)])):
                rows.insert(0, names[: len(filled)])
            break
        rows.insert(0, names)
        if not all(
            _AXIS_UNIT.fullmatch(name) or _OTHER_UNIT.fullmatch(name) or acceleration_unit(name)
            for name in names
        ):
            break
    if not rows:
        return ("",) * len(filled), 0
    return tuple(" ".join(parts).strip() for parts in zip(*rows, strict=True)), len(rows)
