"""The numbers of a paste: whether ``5,000`` is five or five thousand, and how to write each beyond doubt."""

import re
from collections.abc import Sequence
from dataclasses import replace

from abalo.core.language import Translator, significant
from abalo.core.notes import InputError, Where
from abalo.core.quantities import decimal_marks, readings, split_quantity
from abalo.formats.tables.thousands import habits_of
from abalo.web.tables.clipboard import Cell, Rows, is_overflow, refuse_merged
from abalo.web.tables.questions import Answers, Choice, Question

# All that a spreadsheet keeps.
_DIGITS = 15
# What may follow a number. A date, such as 03/05/26, only starts like one.
_UNIT = re.compile(r"([a-zA-Zµ%°].*)?")


def number_text(value: float, t: Translator, digits: int = _DIGITS) -> str:
    """Return a number in the language's decimal mark, written so that it has only one reading."""
    text = significant(value, digits).replace(".", t.decimal_mark)
    if _has_two_readings(text):
        # With one more zero, 1.234 cannot be taken for a thousand.
        text += "0"
    return text


def with_plain_numbers(rows: Rows, indices: Sequence[int], answers: Answers, t: Translator) -> Rows:
    """Return the rows with each number in the columns at `indices` given its value, and written beyond doubt.

    Raises:
        Question: If some number has two readings, and neither the paste nor `answers` says which is meant.
    """
    columns = {index: [cells[index] for cells in rows] for index in indices}
    paste_marks: set[str] = set()
    for column in columns.values():
        _refuse_overflows(column)
        refuse_merged(column)
        paste_marks |= decimal_marks(cell.text for cell in column)

    plain_rows = [list(cells) for cells in rows]
    examples_by_mark: dict[str, str] = {}
    for index, column in columns.items():
        column_mark = answers.decimal_mark or _evident_mark(column, paste_marks)
        for position, cell in enumerate(column):
            number, unit = split_quantity(cell.text)
            values = readings(number)
            if cell.value is not None:
                value = cell.value
            elif not values or not _UNIT.fullmatch(unit):
                continue
            elif not _has_two_readings(number):
                value = next(iter(values.values()))
            elif column_mark:
                value = values[column_mark]
            else:
                examples_by_mark.setdefault(_mark_in(number), number)
                continue
            text = f"{number_text(value, t)} {unit}".strip()
            plain_rows[position][index] = replace(cell, text=text, value=value)
    if examples_by_mark:
        raise _thousands_question(list(examples_by_mark.values()), t)
    return plain_rows


def _refuse_overflows(column: list[Cell]) -> None:
    for cell in column:
        if is_overflow(cell.text) and cell.value is None:
            raise InputError("paste-overflow", Where(row=cell.row))


def _has_two_readings(number: str) -> bool:
    return len(set(readings(number).values())) > 1


def _mark_in(number: str) -> str:
    return "." if "." in number else ","


def _evident_mark(column: list[Cell], paste_marks: set[str]) -> str | None:
    """Return the decimal mark of a column's doubtful numbers, if the paste's other numbers settle it."""
    if len(paste_marks) != 1:
        return None
    [mark] = paste_marks
    habits = habits_of(cell.text for cell in column)
    for cell in column:
        number, _ = split_quantity(cell.text)
        if cell.value is not None or not _has_two_readings(number) or _mark_in(number) != mark:
            continue
        # Heights of 2.80 are often typed beside weights of 1.350, so only its own column can make it a decimal.
        is_like_column = habits.marks == {mark} and habits.is_near(readings(number)[mark])
        if not is_like_column or habits.is_near(max(readings(number).values(), key=abs)):
            return None
    return mark


def _thousands_question(examples: list[str], t: Translator) -> Question:
    """Return the question of the decimal mark. Each choice says what it makes of the examples."""
    choices = []
    for mark in sorted(".,", key=lambda mark: mark == _mark_in(examples[0])):
        meanings = []
        for number in examples:
            value = readings(number)[mark]
            kind = "decimal" if mark == _mark_in(number) else "thousands"
            meanings.append(t(f"paste.as-{kind}", number=number, value=number_text(value, t)))
        choices.append(Choice(value=mark, label="; ".join(meanings)))
    return Question("decimal_mark", t("paste.which-mark", number=examples[0]), choices)
