"""The groups and rows of an AGS4 file, before anything is known of their meaning."""

import csv
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from abalo.core.notes import InputError, Where
from abalo.core.text import shorten
from abalo.formats.files import decode

MOST_ROWS = 20_000
_NUMBER = re.compile(r"[-+]?(\d{1,9}([.,]\d*)?|[.,]\d+)", re.ASCII)
# A spreadsheet may have saved the file again, without its quotes or with another delimiter.
_VERSION_4 = re.compile(r'^\W*GROUP\W+\w{4}\W*\n\W*?HEADING"? *([,;\t])', re.MULTILINE)
_VERSION_3 = re.compile(r'^\W{0,4}\*\*\??[A-Z]{4}\W*\n"?\*\??[A-Z]{4}_', re.MULTILINE)
_START_BYTES = 4000


@dataclass(frozen=True)
class AgsRow:
    """A row of data. `cells` and `units` are by heading."""

    cells: Mapping[str, str]
    units: Mapping[str, str]
    place: Where

    def where(self, heading: str) -> Where:
        """Return the place of a cell."""
        return replace(self.place, column=heading)

    def text(self, heading: str) -> str:
        """Return a cell, which is empty if the group lacks that heading."""
        return self.cells.get(heading, "")

    def has_number(self, heading: str) -> bool:
        """Return whether a cell holds a number and nothing else."""
        return bool(_NUMBER.fullmatch(self.text(heading)))

    def number(self, heading: str) -> float:
        """Return the number in a cell. The format has no mark for thousands."""
        if not self.text(heading):
            raise InputError("empty-cell", self.where(heading))
        if not self.has_number(heading):
            raise InputError("ags-not-a-number", self.where(heading), value=shorten(self.text(heading)))
        return float(self.text(heading).replace(",", "."))

    def measure(self, heading: str, factors: Mapping[str, float], limits: tuple[float, float]) -> float:
        """Return a cell in the first unit of `factors`, which has the size of each unit that its column may have."""
        unit = self.units.get(heading, "").lower()
        if unit not in factors:
            raise InputError("ags-unit", self.where(heading), choices=list(factors))
        value = self.number(heading) * factors[unit]
        low, high = limits
        if not low <= value <= high:
            shown = f"{self.text(heading)} {unit}"
            first_unit = f" {next(iter(factors))}"
            raise InputError(
                "out-of-range", self.where(heading), value=shown, low=low, high=high, unit=first_unit
            )
        return value


def is_ags(content: bytes) -> bool:
    """Return whether a file starts as one of AGS does, in version 3 or 4."""
    start = content[:_START_BYTES].replace(b"\0", b"").decode("ascii", "ignore").replace("\r", "\n")
    return bool(_VERSION_4.search(start) or _VERSION_3.search(start))


def read_groups(content: bytes, names: Collection[str], where: Where) -> dict[str, list[AgsRow]]:
    """Return the rows of each of the named groups. A group that the file lacks has none."""
    text = decode(content, where)
    start = _VERSION_4.search(text[:_START_BYTES])
    if start is None:
        raise InputError("ags-version-3", where)
    groups: dict[str, list[AgsRow]] = {name: [] for name in names}
    group = ""
    headings: list[str] = []
    units: dict[str, str] = {}
    for number, line in enumerate(text.split("\n"), start=1):
        if group not in groups and "GROUP" not in line[:10]:
            continue
        place = replace(where, row=number)
        kind, *cells = _cells(line, start[1], place)
        if kind == "GROUP":
            group = "".join(cells)
            headings = []
            units = {}
        elif group not in groups or kind == "TYPE" or not any([kind, *cells]):
            continue
        elif kind == "HEADING":
            headings = _without_padding(cells)
        elif kind not in ("UNIT", "DATA") or len(cells) < len(headings) or any(cells[len(headings) :]):
            raise InputError("ags-bad-row", place, group=group)
        elif kind == "UNIT":
            units = dict(zip(headings, cells, strict=False))
        elif len(groups[group]) >= MOST_ROWS:
            raise InputError("too-many-rows", place, limit=MOST_ROWS)
        else:
            groups[group].append(AgsRow(dict(zip(headings, cells, strict=False)), units, place))
    return groups


def _cells(line: str, delimiter: str, place: Where) -> list[str]:
    """Return the cells of one line. The format lets no cell run on to the next."""
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        raise InputError("text-too-long", place, limit=csv.field_size_limit()) from None
    return [" ".join(cell.split()) for cell in cells] or [""]


def _without_padding(cells: list[str]) -> list[str]:
    """Return the headings without the blank ones that a spreadsheet adds after them."""
    while cells and not cells[-1]:
        cells.pop()
    return cells
