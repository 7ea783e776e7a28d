"""What an XLSX workbook would take in memory, and the cells that Calamine would lose."""

import html
import re
from collections.abc import Iterator, Mapping

from abalo.formats.workbooks.package import Allowance, Lost, part_name, walk

BOOK = "xl/workbook.xml"
_USUAL_CELL = rb'<c r="([A-Z]{1,3})([1-9]\d{0,6})"'
_FILLED = re.compile(_USUAL_CELL + rb"[^<>]*+(?<!/)>(?!</c>)")
_UNUSUAL = re.compile(rb'<c(?! r="[A-Z]{1,3}[1-9]\d{0,6}")[\s/>]'), re.compile(rb":c[\s/>]")
_FORMULA = re.compile(_USUAL_CELL + rb"([^<>]*+)><f\b[^<>]*?(?:/>|>([^<]*+)</f>)(?:<v ?/>|<v>(0?)</v>)?</c>")
_ERROR = re.compile(
    _USUAL_CELL + rb'[^<>]*? t="e"[^<>]*+>\s*+(?:<f\b[^<>]*+>(?:[^<]*+</f>)?\s*+)?<v>([^<]{1,20})</v>'
)
_SHARED = re.compile(rb"""t=["']s["'][^<>]{0,200}+>\s*+<(?:\w+:)?v>\s*+(\d{1,9})""")
_STRING_COUNT = re.compile(rb"""uniqueCount\s*=\s*["']\+?(\d+)""")
_SHORT_STRING = 200
_FIRST_CELL = re.compile(rb'<c r="A1"[^<>]*+(?<!/)>.{0,2000}?</c>', re.DOTALL)
_TEXT = re.compile(rb"<t(?: [^<>]*+)?>([^<]*+)</t>")
_EMPTY_STRING = re.compile(rb"[<:]si\s*/>")
_SHEET_START = 20_000


def survey(parts: Mapping[str, bytes], allowance: Allowance) -> dict[str, Lost]:
    """Refuse a workbook that is too large, and return each sheet's lost cells."""
    book = Survey(parts, allowance)
    return {name: book.lost_cells(name) for name in book.sheets}


class Survey:
    """Measures a workbook's sheets before they are loaded. `sheets` has the XML of each visible one."""

    def __init__(self, parts: Mapping[str, bytes], allowance: Allowance) -> None:
        strings = parts.get("xl/sharedstrings.xml", b"")
        if any(int(count) > allowance.most_cells for count in _STRING_COUNT.findall(strings)):
            raise ValueError
        self._strings = re.split(rb"</(?:\w+:)?si\s*>", strings)
        sizes = enumerate(map(len, self._strings))
        self._long_strings = {b"%d" % index: size for index, size in sizes if size > _SHORT_STRING}
        self._has_empty_strings = bool(_EMPTY_STRING.search(strings))
        # openpyxl stores no value for a formula; XlsxWriter stores 0, and asks for a calculation on loading.
        self._is_zero_stale = b'fullCalcOnLoad="1"' in parts[BOOK]
        self._allowance = allowance
        self._spelled_out = 0
        self.sheets = _sheets(parts)

    def lost_cells(self, name: str) -> Lost:
        """Refuse a sheet that is too large, and return its lost cells."""
        xml = self.sheets[name]
        self._allowance.check_corner(*_corner(xml))
        if self._long_strings:
            self._spelled_out += sum(self._long_strings.get(index, 0) for index in _SHARED.findall(xml))
            self._allowance.check_bytes(self._spelled_out)
        return [
            (int(row) - 1, _column_number(letters) - 1, html.unescape(text.decode(errors="replace")))
            for letters, row, text in _lost(xml, self._is_zero_stale)
        ]

    def first_text(self, name: str) -> str | None:
        """Return the text in a sheet's cell A1, or None if only loading the sheet can tell."""
        cell = _FIRST_CELL.search(self.sheets[name][:_SHEET_START])
        if cell is None:
            return None
        xml = cell[0]
        shared = _SHARED.search(xml)
        if shared:
            if self._has_empty_strings:
                return None
            xml = self._strings[int(shared[1])][-_SHEET_START:]
        return html.unescape(b"".join(_TEXT.findall(xml)).decode(errors="replace")) or None


def _sheets(parts: Mapping[str, bytes]) -> dict[str, bytes]:
    """Return the XML of each visible sheet, by the sheet's name."""
    targets = {}
    links = {}

    def opened(tag: str, attributes: dict[str, str]) -> None:
        if tag == "Relationship":
            target = part_name(attributes["Target"])
            targets[attributes["Id"]] = target if target in parts else f"xl/{target}"
        elif tag == "sheet" and attributes.get("state") not in ("hidden", "veryHidden"):
            links[attributes["name"]] = next((v for key, v in attributes.items() if key.endswith(":id")), "")

    walk(parts["xl/_rels/workbook.xml.rels"], opened)
    walk(parts[BOOK], opened)
    if len({targets[link] for link in links.values()}) < len(links):
        raise ValueError
    return {name: parts[targets[link]] for name, link in links.items()}


def _corner(xml: bytes) -> tuple[int, int]:
    """Return the last row and the last column that hold something."""
    if b"\0" in xml[:4] or any(pattern.search(xml) for pattern in _UNUSUAL):
        return _corner_by_parsing(xml)
    filled = _FILLED.findall(xml)
    rows = {row for _, row in filled}
    columns = {letters for letters, _ in filled}
    return max(map(int, rows), default=0), max(map(_column_number, columns), default=0)


def _corner_by_parsing(xml: bytes) -> tuple[int, int]:
    """Return the same as `_corner`, slowly, however the XML is spelled.

    A row or a cell that does not state its place follows the one before.
    """
    row = column = cell_row = last_row = last_column = 0

    def opened(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, cell_row, last_row, last_column
        if tag == "row":
            row = int(attributes.get("r", row + 1))
            column = 0
        elif tag == "c" and "r" not in attributes:
            cell_row = row
            column += 1
        elif tag == "c":
            place = re.fullmatch(r"([A-Z]{1,3})(\d{1,9})", attributes["r"].upper())
            if place is None:
                raise ValueError
            cell_row = int(place[2])
            column = _column_number(place[1].encode())
        elif tag in ("v", "is", "f"):
            last_row = max(last_row, cell_row)
            last_column = max(last_column, column)

    walk(xml, opened)
    return last_row, last_column


def _lost(xml: bytes, is_zero_stale: bool) -> Iterator[tuple[bytes, bytes, bytes]]:
    """Yield the column's letters, the row and the text of each cell that Calamine would lose.

    These are errors such as ``#REF!``, and formulas that a script wrote and no spreadsheet has calculated.
    """
    if b' t="e"' in xml:
        yield from _ERROR.findall(xml)
    if b"</f>" in xml:
        for letters, row, kind, text, zero in _FORMULA.findall(xml):
            if b't="str"' not in kind and (is_zero_stale or not zero):
                yield letters, row, b"=" + text


def _column_number(letters: bytes) -> int:
    """Return a column's number from its letters: A is 1, and AA is 27."""
    return sum((letter - 64) * 26**power for power, letter in enumerate(letters[::-1]))
