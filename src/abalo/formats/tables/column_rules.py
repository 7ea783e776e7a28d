"""What each column of a table is read as, once its cells can be seen, and what becomes of the others."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from abalo.core.language import Word, has_message
from abalo.core.notes import InputError, Notes, Where
from abalo.core.text import BRACKETS, fold, nearest, shorten
from abalo.formats.cells import BLANKS, clean, column_letters, is_numeric
from abalo.formats.tables.headers import Column, Heading, Layout, match_heading, words_of
from abalo.formats.tables.heading_rows import Header

Rows = Sequence[Sequence[object]]
# A heading this like the name of a column that the table lacks is taken to be misspelt. Short names are all alike.
_LIKENESS = 85
_SHORTEST_NAME = 5
_LONGEST_UNIT_WORD = 3
# No result depends on these.
_FOR_SHOW = ("name", "address", "remarks", "n_initial")
_MOST_NOTED = 30


@dataclass(frozen=True)
class UnreadColumn:
    """A column that holds something and is not read. `text` is its heading, and `cells` its first filled cells."""

    index: int
    text: str
    cells: Sequence[object]

    @property
    def has_numbers(self) -> bool:
        """Whether it has cells, and at least half of them are numbers."""
        return 2 * sum(map(is_numeric, self.cells)) >= len(self.cells) > 0

    @property
    def counts_rows(self) -> bool:
        """Whether it only numbers the rows, upwards or downwards."""
        texts = [str(cell) for cell in self.cells]
        if len(texts) < 2 or not all(text.isdecimal() and len(text) < 7 for text in texts):
            return False
        numbers = list(map(int, texts))
        run = list(range(min(numbers), min(numbers) + len(numbers)))
        return numbers in (run, run[::-1])

    def refusal(self, where: Where, cure: str) -> InputError:
        """Return the refusal of a table whose result this column may change."""
        name = shorten(self.text) or column_letters(self.index + 1)
        return InputError("column-matters", replace(where, column=name), cure=Word(f"column-cure.{cure}"))


def filled_cells(rows: Rows, index: int) -> list[object]:
    """Return the tidied cells of the column at `index`, without the blank ones."""
    cells = [clean(row[index]) for row in rows if index < len(row)]
    return [cell for cell in cells if str(cell).lower() not in BLANKS]


def settle_headings(
    where: Where, header: Header, rows: Rows, layout: Layout, units: Mapping[str, str], notes: Notes
) -> dict[str, Heading]:
    """Return the table's columns by name. `rows` are its first ones, and `units` those of headings with none."""
    by_index = {heading.index: heading for heading in header.headings}
    for heading in header.headings:
        if by_index[heading.index] is heading:
            by_index |= _spread_over_parts(where, heading, header, rows, layout, notes)
    for column in layout.columns:
        if column.recognises:
            by_index = _find_by_content(column, by_index, header, rows, layout)
    headings: dict[str, Heading] = {}
    for index in sorted(by_index):
        heading = by_index[index]
        name = heading.column.name
        if name in headings:
            raise InputError("duplicate-column", where, first=headings[name].text, second=heading.text)
        headings[name] = _with_known_unit(where, heading, units)
    return headings


def _with_known_unit(where: Where, heading: Heading, units: Mapping[str, str]) -> Heading:
    measure = heading.column.measure
    if measure is None:
        return heading
    unit = heading.unit or units.get(measure.dimension.name)
    if unit and measure.dimension.factor(unit) is None:
        where = replace(where, column=heading.text)
        raise InputError("column-unit", where, unit=unit, choices=measure.dimension.shown)
    return replace(heading, unit=unit)


def _spread_over_parts(
    where: Where, heading: Heading, header: Header, rows: Rows, layout: Layout, notes: Notes
) -> dict[int, Heading]:
    """Return the columns that one heading stands for, where those after it have numbers and no other heading."""
    if not heading.column.parts:
        return {}
    end = heading.index + 1
    while end < len(header.texts) and header.texts[end] in ("", heading.text):
        if not any(map(is_numeric, filled_cells(rows, end))):
            break
        end += 1
    count = end - heading.index
    if count == 1:
        return {}
    where = replace(where, column=heading.text)
    if count not in heading.column.parts or _are_told_apart_above(header, heading.index, end):
        raise InputError("merged-heading", where, count=count)
    parts = {}
    for index, name in enumerate(heading.column.parts[count], heading.index):
        text = f"{heading.text} [{column_letters(index + 1)}]"
        parts[index] = Heading(layout.column(name), index, text, heading.unit, is_guessed=True)
    notes.info("heading-spread", where, count=count, meanings=[_title(part) for part in parts.values()])
    return parts


def _are_told_apart_above(header: Header, start: int, end: int) -> bool:
    """Return whether a row above gives these columns names of their own, such as those of two boreholes."""
    return any(len(set(cells[start:end]) - {""}) > 1 for cells in header.upper_rows)


def _find_by_content(
    column: Column, by_index: dict[int, Heading], header: Header, rows: Rows, layout: Layout
) -> dict[int, Heading]:
    """Return the headings with `column` given to the one whose cells are of its kind, whatever its heading."""
    shares = {}
    for index in range(len(header.texts)):
        heading = by_index.get(index)
        cells = filled_cells(rows, index)
        if heading is None or heading.column is column:
            shares[index] = _share_recognised(column, cells)
        elif heading.column.measure and not any(map(_is_quantity, cells)):
            # "Nível" heads the names of the floors as often as their levels.
            others = {other.column.name for other in by_index.values() if other is not heading}
            shares[index] = _share_recognised(column, cells) if layout.is_enough(others) else 0
    named = [index for index, heading in by_index.items() if heading.column is column]
    recognised = [index for index in shares if shares[index] >= 0.5]
    kept = [index for index in named if shares[index] > 0]
    if not kept and recognised:
        kept = [max(recognised, key=lambda index: shares[index])]
    if not kept:
        return by_index
    headings = {index: heading for index, heading in by_index.items() if index not in named}
    for index in kept:
        headings[index] = Heading(column, index, header.texts[index] or column_letters(index + 1), None)
    return headings


def _is_quantity(cell: object) -> bool:
    return (
        is_numeric(cell) and sum(character.isalpha() for character in str(cell)) <= 2 and "º" not in str(cell)
    )


def _share_recognised(column: Column, cells: Sequence[object]) -> float:
    assert column.recognises
    recognised = [cell for cell in cells if isinstance(cell, str) and column.recognises(cell[:300])]
    return len(recognised) / max(len(cells), 1)


def account_for_unread(
    where: Where,
    unread: Sequence[UnreadColumn],
    headings: Mapping[str, Heading],
    rows: Rows,
    layout: Layout,
    notes: Notes,
) -> None:
    """List each column that is not read, and refuse one that was surely meant to be."""
    by_index = {heading.index: heading for heading in headings.values()}
    lacking = {}
    for spelling, columns in layout.spellings.items():
        if columns[0].name not in headings and columns[0].name not in _FOR_SHOW:
            lacking[spelling] = columns[0]
    for count, column in enumerate(unread):
        before = by_index.get(column.index - 1)
        if column.text and column.cells:
            if match_heading(column.index, column.text, layout) is None and not column.counts_rows:
                _refuse_misspelt(where, column, lacking)
        elif before and column.has_numbers and _is_merged_with(column, before, rows):
            where = replace(where, column=before.text)
            raise InputError("unheaded-column", where, letter=column_letters(column.index + 1))
        if count >= _MOST_NOTED:
            notes.warn("more-columns-ignored", where, count=len(unread) - _MOST_NOTED)
        elif column.text:
            note = notes.warn if column.cells else notes.info
            note("column-ignored", where, name=shorten(column.text))
        else:
            letter = column_letters(column.index + 1)
            notes.warn("unheaded-ignored", where, letter=letter, value=shorten(column.cells[0], 30))


def _is_merged_with(column: UnreadColumn, before: Heading, rows: Rows) -> bool:
    """Return whether numbers with no heading run down beside a column of numbers, as under a merged heading."""
    neighbours = filled_cells(rows, before.index)
    is_dense = 2 * len(filled_cells(rows, column.index)) >= len(neighbours) > 0
    return all(map(is_numeric, neighbours)) and (is_dense or bool(before.column.parts))


def _refuse_misspelt(where: Where, column: UnreadColumn, lacking: Mapping[str, Column]) -> None:
    """Refuse a heading that nearly names a column which the table lacks, or names it with an unknown unit."""
    words = words_of(BRACKETS.sub(" ", column.text[:120]))
    long_names = [spelling for spelling in lacking if len(spelling) >= _SHORTEST_NAME]
    for cut in range(len(words), 0, -1):
        name = "".join(words[:cut])
        meant = nearest(name, long_names, _LIKENESS) if len(name) >= _SHORTEST_NAME - 1 else None
        is_numeric_column = meant is not None and lacking[meant].measure is not None and column.has_numbers
        if meant and (cut == len(words) or is_numeric_column):
            where = replace(where, column=shorten(column.text))
            raise InputError("misspelt-column", where, nearest=_as_heading(lacking[meant], meant))
        if len(words[cut - 1]) > _LONGEST_UNIT_WORD:
            return


def _as_heading(column: Column, spelling: str) -> str:
    """Return the one of a column's names that has this spelling, with a unit."""
    name = next(name for name in (column.name, *column.aliases) if "".join(words_of(name)) == spelling)
    unit = column.measure.dimension.shown[0] if column.measure else ""
    return f"{name} ({unit})" if unit else name


def _title(heading: Heading) -> Word | str:
    """Return what a column holds, in words. A symbol such as ``Iy`` is its own title."""
    key = f"column-title.{heading.column.name}"
    return Word(key) if has_message("formats.tables", key) else heading.column.name


def describe(heading: Heading) -> Word:
    """Return how one column was read. A heading that is the column's own name or a symbol explains itself."""
    unit = _unit_shown(heading)
    params = {
        "heading": shorten(heading.text, 50),
        "meaning": _title(heading),
        "unit": unit.replace("m2", "m²"),
    }
    name = fold(heading.column.name)
    is_own_name = fold(heading.text) in (name, f"{name} {fold(unit)}")
    states_unit = not unit or fold(heading.text).endswith(fold(unit))
    if states_unit and (is_own_name or isinstance(_title(heading), str)):
        return Word.of("column-read.as-named", **params)
    return Word.of("column-read.with-unit" if unit else "column-read.bare", **params)


def _unit_shown(heading: Heading) -> str:
    measure = heading.column.measure
    if measure is None:
        return ""
    unit = heading.unit or measure.bare or ""
    for usual in measure.dimension.shown:
        if measure.dimension.factor(usual) == measure.dimension.factor(unit):
            return usual
    return unit
