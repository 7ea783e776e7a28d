"""Tables as an XLSX workbook: numbers as numbers at full precision, and text always as text."""

import io
import math
import re
from collections.abc import Sequence

import xlsxwriter

from abalo.reports import document as model
from abalo.reports.mathematics import split_symbol

_HEADER_ROW = 2
_LONGEST_NAME = 31


def render_xlsx(tables: Sequence[model.Table]) -> bytes:
    """One sheet for each table, with its caption on top."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        head = book.add_format({"bold": True, "bg_color": f"#{model.TINT}", "bottom": 1, "text_wrap": True})
        for table, name in zip(tables, _sheet_names(tables), strict=True):
            sheet = book.add_worksheet(name)
            sheet.write_string(0, 0, table.caption, bold)
            sheet.freeze_panes(_HEADER_ROW + 1, 0)
            for index, column in enumerate(table.columns):
                parts = (
                    column.title,
                    "".join(split_symbol(column.symbol)),
                    column.unit and f"({column.unit})",
                )
                heading = " ".join(filter(None, parts))
                sheet.write_string(_HEADER_ROW, index, heading, head)
                texts = [heading, *(value for value in column.values if isinstance(value, str))]
                sheet.set_column(index, index, min(max(10, *map(len, texts)) + 2, 80))
                decimals = re.fullmatch(r"\.([1-9])f", column.spec)
                digits = book.add_format({"num_format": "0." + "0" * int(decimals[1])}) if decimals else None
                for row, value in enumerate(column.values, _HEADER_ROW + 1):
                    if isinstance(value, str):
                        sheet.write_string(row, index, value)
                    elif isinstance(value, int | float) and math.isfinite(value):
                        sheet.write_number(row, index, value, digits)
    return buffer.getvalue()


def _sheet_names(tables: Sequence[model.Table]) -> list[str]:
    """Excel's rules: 31 characters, none of ``[]:*?/\\``, no apostrophe at an end, and no two alike."""
    names: dict[str, str] = {}
    for table in tables:
        wanted = re.sub(r"[\[\]:*?/\\']", " ", table.sheet or table.caption).strip()
        name, copy = wanted[:_LONGEST_NAME], 1
        while name.lower() in names:
            copy += 1
            name = f"{wanted[: _LONGEST_NAME - 6]} ({copy})"
        names[name.lower()] = name
    return list(names.values())
