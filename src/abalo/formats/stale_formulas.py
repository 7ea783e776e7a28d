"""Formulas that a script wrote and no spreadsheet has calculated. Read as stored, they would be blank or 0."""

import html
import io
import re
import zipfile
from collections.abc import Iterable
from typing import Any
from xml.etree import ElementTree

# The row and the column from 0, and the formula.
Formula = tuple[int, int, str]
_FORMULA = re.compile(
    rb'<c r="([A-Z]{1,3})(\d{1,7})"([^>]*)><f\b[^>]*?(?:/>|>([^<]*)</f>)(?:<v ?/>|<v>(0?)</v>)?</c>'
)


def uncalculated(workbook: bytes) -> dict[str, list[Formula]]:
    """By sheet. openpyxl stores no value; XlsxWriter stores 0, and asks for a calculation on loading."""
    found = {}
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return {}
        book = archive.read("xl/workbook.xml")
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        is_zero_stale = b'fullCalcOnLoad="1"' in book
        for sheet in ElementTree.fromstring(book).iterfind(".//{*}sheet"):
            target = targets[next((value for key, value in sheet.items() if key.endswith("}id")), None)]
            xml = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
            found[sheet.get("name", "")] = [
                (int(row) - 1, column_number(letters) - 1, "=" + html.unescape(text.decode()))
                for letters, row, kind, text, zero in (_FORMULA.findall(xml) if b"</f>" in xml else ())
                if b't="str"' not in kind and (is_zero_stale or not zero)
            ]
    return found


def column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(letters[::-1]))


def with_formulas(cells: list[list[Any]], formulas: Iterable[Formula]) -> list[list[Any]]:
    """Put each formula in its cell as text, which no reader takes for a number."""
    for row, column, text in formulas:
        cells += [[] for _ in range(row + 1 - len(cells))]
        cells[row] += [""] * (column + 1 - len(cells[row]))
        cells[row][column] = text
    return cells
