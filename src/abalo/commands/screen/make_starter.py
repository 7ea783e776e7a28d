"""The inventory's starter: an example, a blank workbook to take into the field, and a survey form to print."""

import csv
import io
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

import xlsxwriter

from abalo.codes.nbr15421.code import Nbr15421
from abalo.commands.screen.fields import FIELDS, UNKNOWN, Field, layout
from abalo.core.language import Translator
from abalo.core.version import VERSION
from abalo.formats.tables.headers import match_heading
from abalo.reports.document import INK, TINT, Block, Column, Document, Facts, Heading, Paragraph, Table
from abalo.reports.pdf import render_pdf
from abalo.screening.capacity import MODES, MOST_STOREYS

_SHOWN = [field for field in FIELDS if field.part]
_FIRST_ROW = 2
_LAST_ROW = 20_000
_BOX = "☐"
_LINE = "_"
# A word joiner keeps a box on the line of its text.
_UNBROKEN = {ord(mark): f"{mark}\u2060" for mark in "–/"}


def starter_files(example: Path, t: Translator) -> dict[str, bytes]:
    """Return, by file name, a workbook with the buildings of the `example` CSV, a blank one, and the survey form."""
    with example.open(encoding="utf-8", newline="") as file:
        headings, *rows = csv.reader(file)
    names = []
    for cell in headings:
        heading = match_heading(0, cell, layout())
        if heading:
            names.append(heading.column.name)
    examples = [dict(zip(names, row, strict=True)) for row in rows]
    return {
        "inventory.xlsx": _workbook(examples, t),
        "blank-inventory.xlsx": blank_workbook(t),
        "survey-form.pdf": render_pdf(survey_form(t)),
    }


def blank_workbook(t: Translator) -> bytes:
    """Return the workbook to fill in. It has no examples, which would be ranked with the user's buildings."""
    return _workbook([], t)


def _heading(field: Field, t: Translator) -> str:
    return field.title(t) + (f" ({field.unit})" if field.unit else "")


def _choices(field: Field, t: Translator) -> list[str]:
    fixed: dict[str, Sequence[str]] = {
        "zone": Nbr15421.zones,
        "soil": [*Nbr15421.soils, "F", "C-D", "D-E", "C-E", t(f"option.{UNKNOWN}")],
        "use": Nbr15421.uses,
        "direction": "xy",
        "failure_mode": list(MODES),
    }
    return [*fixed.get(field.name, ()), *(field.option(name, t) for name in field.options)]


def _workbook(examples: Sequence[Mapping[str, str]], t: Translator) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        sheet, guide, lists = (
            book.add_worksheet(t(f"inventory.{name}-sheet")) for name in ("data", "help", "lists")
        )
        lists.hide()
        _headings(book, sheet, t)
        as_text = book.add_format({"num_format": "@"})
        for index, field in enumerate(_SHOWN):
            choices = _choices(field, t)
            # As text, "2-5" or "10-12" does not turn into a date, nor "007" into 7.
            is_text = field.measure is None or field.takes_range
            folded = {"level": 1, "hidden": True} if field.rare else {}
            sheet.set_column(index, index, _width(field, choices), as_text if is_text else None, folded)
            rule: dict[str, Any] = {
                "validate": "any",
                "input_title": field.title(t)[:32],
                "input_message": field.help(t)[:255],
            }
            if choices:
                lists.write_column(0, index, choices)
                source = xlsxwriter.utility.xl_range_abs(0, index, len(choices) - 1, index)
                rule |= {"validate": "list", "source": f"='{lists.name}'!{source}", "error_type": "warning"}
            sheet.data_validation(_FIRST_ROW, index, _LAST_ROW, index, rule)
            for row, example in enumerate(examples, _FIRST_ROW):
                _write(sheet, row, index, field, example.get(field.name, ""), t)
        _guide(book, guide, t)
    return buffer.getvalue()


def _width(field: Field, choices: Sequence[str]) -> int:
    """Return the width of a field's column, in characters."""
    if field.name in ("name", "address", "remarks"):
        return 30
    if field.name == "place":
        return 18
    longest = max(map(len, choices), default=0)
    return min(max(longest, 13), 26)


def _headings(book: Any, sheet: Any, t: Translator) -> None:
    band = book.add_format({"bold": True, "font_color": "white", "bg_color": f"#{INK}"})
    head = book.add_format(
        {"bold": True, "bg_color": f"#{TINT}", "bottom": 1, "text_wrap": True, "valign": "top"}
    )
    for index, field in enumerate(_SHOWN):
        is_first = index == 0 or field.part != _SHOWN[index - 1].part
        sheet.write(0, index, t(f"part.{field.part}") if is_first else None, band)
        sheet.write_string(1, index, _heading(field, t), head)
    sheet.set_row(1, 48)
    sheet.freeze_panes(_FIRST_ROW, 2)


def _write(sheet: Any, row: int, column: int, field: Field, text: str, t: Translator) -> None:
    if text in field.options:
        sheet.write_string(row, column, field.option(text, t))
    elif field.measure and text.lstrip("-").replace(".", "", 1).isdecimal():
        sheet.write_number(row, column, float(text))
    elif text:
        sheet.write_string(row, column, text)


def _guide(book: Any, sheet: Any, t: Translator) -> None:
    bold = book.add_format({"bold": True, "valign": "top"})
    wrapped = book.add_format({"text_wrap": True, "valign": "top"})
    sheet.set_column(0, 0, 40)
    sheet.set_column(1, 1, 110, wrapped)
    lines = [(t("inventory.how"), t("inventory.how-text")), (t("inventory.doubt"), t("inventory.doubt-text"))]
    for part, fields in groupby(_SHOWN, lambda field: field.part):
        lines += [("", ""), (t(f"part.{part}").upper(), "")]
        lines += [
            (_heading(field, t), field.help(t)) for field in fields if field.column_group in (None, "1")
        ]
    for row, (name, text) in enumerate(lines):
        sheet.write_string(row, 0, name, bold)
        sheet.write_string(row, 1, text, wrapped)


def survey_form(t: Translator) -> Document:
    """Return the form to print and fill in, one for each building."""
    asked = {
        part: [field for field in _SHOWN if field.part == part and not field.rare]
        for part in ("building", "configuration", "damage")
    }
    by_name = {field.name: field for field in _SHOWN}
    questions = [by_name[name] for name in ("captive_columns", "open_ground_storey")]
    blocks: list[Block] = [
        _facts(
            [
                *_lines(
                    [by_name["id"], *(field for field in asked["building"] if field not in questions)], t
                ),
                *_lines([by_name["year_built"], by_name["survey_year"]], t),
                (t("inventory.surveyor"), _LINE * 50),
            ]
        ),
        Paragraph(" ".join(by_name[name].help(t) for name in ("soil", "use")), small=True),
        Heading(t("inventory.questions")),
        *(
            block
            for field in questions
            for block in (_facts(list(_lines([field], t))), Paragraph(field.help(t), small=True))
        ),
        Heading(t("part.storeys")),
        _grid(
            t("inventory.storeys"),
            [_heading(by_name[name], t) for name in ("height", "floor_area", "weight")],
            t,
            is_numbered=True,
        ),
        _grid(
            t("inventory.columns"),
            [t("inventory.count"), *(t("inventory.side", axis=axis) for axis in "xy"), t("inventory.clear")],
            t,
            count=6,
        ),
        _grid(
            t("inventory.walls"),
            [_heading(by_name[name], t) for name in ("direction", "aw1", "aw2", "aw3")],
            t,
            count=4,
        ),
        Heading(t("part.configuration")),
        _facts(list(_lines([field for field in asked["configuration"] if field.options], t))),
        Paragraph(by_name["atrium_offset_grade"].help(t), small=True),
        Heading(t("part.damage")),
        _facts(list(_lines([field for field in asked["damage"] if field.options], t))),
    ]
    return Document(t, t("inventory.form"), t("inventory.form-text"), blocks, f"Abalo {VERSION}")


def _facts(rows: Sequence[tuple[str, str]]) -> Facts:
    return Facts(rows, roomy=True)


def _lines(fields: Sequence[Field], t: Translator) -> Iterator[tuple[str, str]]:
    for field in fields:
        boxes = [f"{_BOX}\xa0{choice}" for choice in _choices(field, t) if "-" not in choice or field.options]
        yield (
            _heading(field, t),
            "\u2003 ".join(box.replace(" ", "\xa0").translate(_UNBROKEN) for box in boxes) or _LINE * 50,
        )


def _grid(
    caption: str, titles: Sequence[str], t: Translator, is_numbered: bool = False, count: int = MOST_STOREYS
) -> Table:
    storeys = [str(number) if is_numbered else " " for number in range(1, count + 1)]
    return Table(
        caption, [Column(t("column.storey"), storeys), *(Column(title, [" "] * count) for title in titles)]
    )
