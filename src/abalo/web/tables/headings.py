"""Finding the page's own headings, in either language, at the top of a paste."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from abalo.core.language import LANGUAGES, Translator
from abalo.core.quantities import split_quantity
from abalo.core.text import fold
from abalo.formats.cells import column_letters
from abalo.web.tables.clipboard import Cell, Rows, is_blank
from abalo.web.tables.columns import Column

_UNIT_IN_BRACKETS = re.compile(r"(.*?) ?[(\[]([^()\[\]]*)[)\]] ?([xy]?)", re.IGNORECASE)
_SUPERSCRIPTS = str.maketrans("²³⁴", "234")


@dataclass(frozen=True)
class Heading:
    """The `text` over a pasted column, and the table's `column` and the `unit` that it names, if it names them."""

    text: str
    column: Column | None = None
    unit: str | None = None

    @property
    def numbers_rows(self) -> bool:
        """Whether it heads the numbers of the rows, which a copy of the table starts with."""
        row_words = [Translator(lang)("page.table-row") for lang in LANGUAGES]
        return self.column is None and self.text in row_words


@dataclass(frozen=True)
class HeadedPaste:
    """A paste as its `headings`, and the `rows` under them that are not blank."""

    headings: list[Heading]
    rows: Rows

    def unknown_headings(self) -> list[str]:
        """Return the heading, or else the letter, of each column that holds something and is not understood."""
        names = []
        for index, heading in enumerate(self.headings):
            is_known = heading.column is not None or heading.numbers_rows
            if not is_known and not is_blank([cells[index] for cells in self.rows]):
                names.append(heading.text or column_letters(index + 1))
        return names

    def texts_under(self, column_id: str) -> list[str]:
        """Return the texts in the column that has this id, which are blank if the paste lacks it."""
        for index, heading in enumerate(self.headings):
            if heading.column and heading.column.id == column_id:
                return [cells[index].text for cells in self.rows]
        return [""] * len(self.rows)


def find_headings(rows: Rows, columns: Sequence[Column]) -> HeadedPaste | None:
    """Return the paste split at its headings, which may take two rows, or None if none names a column."""
    has_title = len(rows[0]) > 1 and is_blank(rows[0][1:]) and len(rows) > 1
    if has_title and _count_known(_matched(_texts(rows[1]), columns)) > 1:
        rows = rows[1:]
    if _has_numbers(rows[0]):
        return None
    headings = _matched(_texts(rows[0]), columns)
    body = rows[1:]
    if body and not _has_numbers(body[0]) and not is_blank(body[0]):
        joined_headings = _matched(_joined(rows[0], body[0]), columns)
        if _count_known(joined_headings) >= _count_known(headings):
            headings = joined_headings
            body = body[1:]
    if _count_known(headings) == 0:
        return None
    return HeadedPaste(headings, [cells for cells in body if not is_blank(cells)])


def _texts(cells: list[Cell]) -> list[str]:
    return [cell.text for cell in cells]


def _has_numbers(cells: list[Cell]) -> bool:
    return any(split_quantity(cell.text)[0] for cell in cells)


def _count_known(headings: list[Heading]) -> int:
    return sum(heading.column is not None for heading in headings)


def _joined(upper_cells: list[Cell], lower_cells: list[Cell]) -> list[str]:
    """Return the headings that two rows make. One that is merged over several columns stands over the first."""
    texts = []
    group = ""
    for upper, lower in zip(upper_cells, lower_cells, strict=True):
        if upper.text or not lower.text:
            group = upper.text
        texts.append(f"{group} {lower.text}".strip())
    return texts


def _matched(texts: list[str], columns: Sequence[Column]) -> list[Heading]:
    return [_heading(text, columns) for text in texts]


def _heading(text: str, columns: Sequence[Column]) -> Heading:
    """Return what a heading names: "Height", "Height (m)", "Height m" or "Stiffness (kN/m) x"."""
    column = _column_titled(text, columns)
    if column:
        return Heading(text, column)
    bracketed = _UNIT_IN_BRACKETS.fullmatch(text[:200])
    if bracketed:
        column = _column_titled(f"{bracketed[1]} {bracketed[3]}".strip(), columns)
        unit = bracketed[2].strip().translate(_SUPERSCRIPTS)
        if column and column.units:
            return Heading(text, column, unit.strip("-–"))
    title, _, unit = text.translate(_SUPERSCRIPTS).rpartition(" ")
    column = _column_titled(title, columns)
    if column and unit in column.units:
        return Heading(text, column, unit)
    return Heading(text)


def _column_titled(title: str, columns: Sequence[Column]) -> Column | None:
    """Return the one column that has this title. Capitals and accents count only where they tell two apart."""
    matches = [column for column in columns if title in column.titles]
    # Folding drops the sign that makes "Damping (%)" more than a title.
    if not matches and fold(title) and "%" not in title:
        matches = [column for column in columns if fold(title) in map(fold, [column.id, *column.titles])]
    return matches[0] if len(matches) == 1 else None
