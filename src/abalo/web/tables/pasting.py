"""Reading what is pasted into a table of a form. Nothing is changed here: the page makes the edit."""

from typing import Literal, TypedDict

from abalo.core.language import LANGUAGES, Translator
from abalo.core.notes import InputError
from abalo.core.text import shorten
from abalo.web.forms.wording import translator_for
from abalo.web.state import Form, ServerState
from abalo.web.tables import storeys
from abalo.web.tables.clipboard import Rows, is_blank, read_clipboard, refuse_merged
from abalo.web.tables.columns import Column, Value, columns_of, value_of
from abalo.web.tables.headings import HeadedPaste, find_headings
from abalo.web.tables.numbers import with_plain_numbers
from abalo.web.tables.questions import Answers, Choice, Question, confirm_left_out


class PasteForm(Form):
    """The clipboard's `text` and `html`, pasted into the list at `key` in the form of the command `words`.

    `units` has every column that the table can show, by id, with the unit in its heading.
    `targets` are the ids of the columns that are shown, from the cell that has the focus to the last.
    """

    words: str
    key: str
    text: str
    html: str = ""
    units: dict[str, str]
    targets: list[str]
    is_storeys: bool = False
    answers: Answers = Answers()


class Pasted(TypedDict):
    """The values of each pasted row by column id. A `table` replaces the list, and `cells` go in from the focus."""

    kind: Literal["table", "cells"]
    rows: list[dict[str, Value]]
    notes: list[str]


class Asked(TypedDict):
    """A question that must be answered first."""

    kind: Literal["question"]
    name: str
    words: str
    choices: list[Choice]


def read_paste(_: ServerState, form: PasteForm) -> Pasted | Asked:
    """Return the pasted values, or the next question about them."""
    columns = columns_of(form.words, form.key, list(form.units))
    if not columns.keys() >= set(form.targets):
        raise InputError("bad-form")
    t = translator_for(form.words, form.t.lang, None)
    rows = read_clipboard(form.text, form.html)
    if not rows:
        raise InputError("paste-empty")
    try:
        pasted = _read_rows(rows, columns, form, t)
    except Question as question:
        return Asked(kind="question", name=question.name, words=question.words, choices=question.choices)
    if any(cell.is_rounded for cells in rows for cell in cells):
        pasted["notes"].append(t("paste.rounded"))
    return pasted


def _read_rows(rows: Rows, columns: dict[str, Column], form: PasteForm, t: Translator) -> Pasted:
    paste = find_headings(rows, list(columns.values()))
    reader_rows = storeys.rows_for_reader(rows, paste) if form.is_storeys else None
    if reader_rows:
        return _read_storeys(reader_rows, form, t)
    if paste:
        return _read_table(paste, form, t)
    return _read_cells(rows, [columns[column_id] for column_id in form.targets], form, t)


def _read_storeys(rows: Rows, form: PasteForm, t: Translator) -> Pasted:
    """Return the storeys that the storey table's reader finds."""
    pasted = storeys.read_pasted_storeys(rows, form.answers, t)
    # The storeys of a 3D frame have no column for what the frame gives.
    unwanted_ids = [column_id for column_id in pasted.rows[0] if column_id not in form.units]
    unwanted_columns = columns_of(form.words, form.key, unwanted_ids).values()
    unwanted_titles = [column.titles[LANGUAGES.index(t.lang)] for column in unwanted_columns]
    confirm_left_out([*pasted.unread, *unwanted_titles], form.answers, t)
    notes = list(pasted.notes)
    if unwanted_titles:
        notes.append(t("paste.left-out", names=unwanted_titles))
    return Pasted(kind="table", rows=pasted.rows, notes=notes)


def _read_table(paste: HeadedPaste, form: PasteForm, t: Translator) -> Pasted:
    """Return the rows under the page's own headings."""
    if not paste.rows:
        raise InputError("paste-empty")
    columns: dict[int, Column] = {}
    units = dict(form.units)
    notes = []
    for index, heading in enumerate(paste.headings):
        if heading.column is None:
            continue
        if heading.column in columns.values():
            raise InputError("paste-column-twice", heading=shorten(heading.text))
        columns[index] = heading.column
        if heading.unit is not None:
            units[heading.column.id] = heading.unit
        elif units[heading.column.id]:
            notes.append(t("paste.unit-assumed", heading=heading.text, unit=units[heading.column.id]))
    confirm_left_out(paste.unknown_headings(), form.answers, t)
    if paste.unknown_headings():
        notes.append(t("paste.left-out", names=paste.unknown_headings()))
    rows = storeys.from_lowest(paste, form.answers, t) if form.is_storeys else paste.rows
    return Pasted(kind="table", rows=_values(rows, columns, units, form.answers, t), notes=notes)


def _read_cells(rows: Rows, targets: list[Column], form: PasteForm, t: Translator) -> Pasted:
    """Return cells that have no headings, each for the column that it falls in."""
    columns = dict(enumerate(targets[: len(rows[0])]))
    _refuse_unknown_headings(rows, columns)
    for cells in rows:
        if not is_blank(cells[len(targets) :]):
            raise InputError("paste-too-wide")
    return Pasted(kind="cells", rows=_values(rows, columns, form.units, form.answers, t), notes=[])


def _refuse_unknown_headings(rows: Rows, columns: dict[int, Column]) -> None:
    """Refuse a first row that has words, and no number, where the table has numbers."""
    texts = [rows[0][index].text for index, column in columns.items() if column.holds_numbers]
    has_words = any(text[:1].isalpha() for text in texts)
    has_numbers = any(text[:1].isdecimal() for text in texts)
    if len(rows) > 1 and has_words and not has_numbers:
        headings = [shorten(cell.text, 30) for cell in rows[0] if cell.text]
        raise InputError("paste-unknown-headings", headings=headings[:12])


def _values(
    rows: Rows, columns: dict[int, Column], units: dict[str, str], answers: Answers, t: Translator
) -> list[dict[str, Value]]:
    """Return the values of each row by column id. `columns` are those of the table, by their index in the paste."""
    number_indices = [index for index, column in columns.items() if column.holds_numbers]
    value_rows = []
    for cells in with_plain_numbers(rows, number_indices, answers, t):
        refuse_merged([cells[index] for index in columns])
        values = {}
        for index, column in columns.items():
            values[column.id] = value_of(cells[index], column, units[column.id])
        value_rows.append(values)
    return value_rows
