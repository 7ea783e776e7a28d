"""The sheets of a SAF workbook, with their units and axes. Its names and words are read in any case and spacing."""

import math
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

import numpy as np

from abalo.core.arrays import Array
from abalo.core.notes import InputError, Where
from abalo.core.text import shorten
from abalo.formats.cells import clean, refuse_error
from abalo.formats.workbooks import read_workbook

Thing = TypeVar("Thing")
_MOST_CELLS = 10_000_000
_LONGEST_SHEET_NAME = 29
_LARGEST = 1e15
_FOOT_M = 0.3048
_KIP_KN = 4.4482216152605
_DEGREE_RAD = math.pi / 180
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)


class Quantity(NamedTuple):
    """A column's unit in a metric file and in an imperial one, and each unit's size in kN, t, m and rad."""

    metric: str
    imperial: str
    sizes: Mapping[str, float]


_LENGTHS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": _FOOT_M, "in": 0.0254, "inch": 0.0254}
_FORCES = {"n": 0.001, "kn": 1.0, "mn": 1000.0, "kip": _KIP_KN, "lbf": _KIP_KN / 1000}


def _lengths_to(power: int) -> dict[str, float]:
    return {f"{unit}{power}": size**power for unit, size in _LENGTHS.items()}


def _forces_by(pattern: str, power: int, factor: float = 1.0) -> dict[str, float]:
    """Return each force times each length to a power, spelled as in `pattern`."""
    sizes = {}
    for force, force_kn in _FORCES.items():
        for length, length_m in _LENGTHS.items():
            sizes[pattern.format(force=force, length=length)] = force_kn * length_m**power * factor
    return sizes


_PRESSURES = _forces_by("{force}/{length}2", -2)
_MODULI = {"pa": 0.001, "kpa": 1.0, "mpa": 1e3, "gpa": 1e6, "ksi": _KIP_KN / 0.0254**2}
NUMBER = Quantity("", "", {"": 1.0, "-": 1.0})
LENGTH = Quantity("m", "ft", _LENGTHS)
SIZE = Quantity("mm", "in", _LENGTHS)
AREA = Quantity("m2", "ft2", _lengths_to(2))
INERTIA = Quantity("m4", "ft4", _lengths_to(4))
ANGLE = Quantity("deg", "deg", {"deg": _DEGREE_RAD, "°": _DEGREE_RAD, "rad": 1.0})
DENSITY = Quantity("kg/m3", "lb/ft3", {"kg/m3": 0.001, "t/m3": 1.0, "lb/ft3": 0.45359237e-3 / _FOOT_M**3})
MODULUS = Quantity("mpa", "ksi", _MODULI | _PRESSURES)
FORCE = Quantity("kn", "kip", _FORCES)
MOMENT = Quantity("knm", "kipft", _forces_by("{force}{length}", 1))
LINE_LOAD = Quantity("kn/m", "kip/ft", _forces_by("{force}/{length}", -1))
AREA_LOAD = Quantity("kn/m2", "kip/ft2", _PRESSURES)
SPRING = Quantity("mn/m", "kip/ft", LINE_LOAD.sizes)
LINE_SPRING = Quantity("mn/m2", "kip/ft2", _PRESSURES)
AREA_SPRING = Quantity("mn/m3", "kip/ft3", _forces_by("{force}/{length}3", -3))
TURNING_SPRING = Quantity(
    "mnm/rad",
    "kipft/deg",
    _forces_by("{force}{length}/rad", 1) | _forces_by("{force}{length}/deg", 1, 1 / _DEGREE_RAD),
)
LINE_TURNING_SPRING = Quantity(
    "mnm/rad/m",
    "kipft/deg/ft",
    _forces_by("{force}{length}/rad/{length}", 0)
    | _forces_by("{force}{length}/deg/{length}", 0, 1 / _DEGREE_RAD),
)
# The file's axes that become Abalo's x, y and z, by the one that points up.
_GLOBAL_AXES = {
    "Z vertical": [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
    "minus Z vertical": [[1, 0, 0], [0, -1, 0], [0, 0, -1]],
    "Y vertical": [[1, 0, 0], [0, 0, -1], [0, 1, 0]],
    "minus Y vertical": [[1, 0, 0], [0, 0, 1], [0, -1, 0]],
    "X vertical": [[0, 1, 0], [0, 0, 1], [1, 0, 0]],
    "minus X vertical": [[0, 1, 0], [0, 0, -1], [-1, 0, 0]],
}
# The local axes along which a section's drawing runs upwards, and then across.
_SECTION_AXES = {
    "ZYX": [[0, 0, 1], [0, 1, 0]],
    "MinusYZX": [[0, -1, 0], [0, 0, 1]],
    "MinusZMinusYX": [[0, 0, -1], [0, -1, 0]],
    "YMinusZX": [[0, 1, 0], [0, 0, -1]],
    "YZMinusX": [[0, 1, 0], [0, 0, 1]],
    "MinusZYMinusX": [[0, 0, -1], [0, 1, 0]],
    "MinusYMinusZMinusX": [[0, -1, 0], [0, 0, -1]],
    "ZMinusYMinusX": [[0, 0, 1], [0, -1, 0]],
}


def key(text: str) -> str:
    """Return a heading or a word without its case, spaces and marks, and in one spelling.

    >>> key("Behavior in analysis") == key("Behaviour In Analysis"), key("Center")
    (True, 'centre')
    """
    letters = re.sub(r"[\W_]", "", text.casefold())
    return letters.replace("behavior", "behaviour").replace("center", "centre")


def sheet_key(name: str) -> str:
    """Return the key of a sheet's name, which Excel cuts short."""
    return key(name)[:_LONGEST_SHEET_NAME]


def is_saf(sheet_names: Iterable[str]) -> bool:
    """Return whether a workbook with these sheets is in SAF."""
    return sheet_key("StructuralPointConnection") in map(sheet_key, sheet_names)


@dataclass(frozen=True)
class Row:
    """An object. `cells` and the `units` that the headings state are by each heading's key."""

    cells: Mapping[str, object]
    units: Mapping[str, str]
    place: Where
    is_imperial: bool

    def where(self, heading: str) -> Where:
        """Return the place of a cell."""
        return replace(self.place, column=heading)

    def text(self, heading: str) -> str:
        """Return a cell, which is empty if the sheet lacks that column."""
        cell = clean(self.cells.get(key(heading), ""))
        refuse_error(cell, lambda: self.where(heading))
        return str(cell)

    def required(self, heading: str) -> str:
        """Return a cell that may not be empty."""
        if not self.text(heading):
            raise InputError("empty-cell", self.where(heading))
        return self.text(heading)

    @property
    def name(self) -> str:
        """The object's name."""
        return shorten(self.required("Name"), 200)

    def says(self, heading: str, *words: str) -> bool:
        """Return whether a cell is one of some words."""
        return key(self.text(heading)) in map(key, words)

    def choice(self, heading: str, words: Collection[str], default: str | None = None) -> str:
        """Return which of some words a cell is, and refuse any other."""
        if default is not None and not self.text(heading):
            return default
        for word in words:
            if self.says(heading, word):
                return word
        raise InputError("saf-unknown-word", self.where(heading), choices=list(words))

    def items(self, heading: str) -> list[str]:
        """Return the items of a list."""
        items = [item.strip() for item in self.text(heading).strip("()").split(";")]
        return [item for item in items if item]

    def find(self, heading: str, things: Mapping[str, Thing], name: str | None = None) -> Thing:
        """Return the thing that a cell names, or that the item `name` of its list does."""
        name = shorten(name or self.required(heading), 200)
        if name not in things:
            raise InputError("saf-undefined", self.where(heading))
        return things[name]

    def factor(self, heading: str, quantity: Quantity) -> float:
        """Return the size of a column's unit, which is the file's system's unless its heading states one."""
        unit = self.units.get(key(heading))
        if not unit:
            unit = quantity.imperial if self.is_imperial else quantity.metric
        if unit not in quantity.sizes:
            raise InputError("saf-unit", self.where(heading))
        return quantity.sizes[unit]

    def parse(self, heading: str, text: str) -> float:
        """Return the number that is written in a cell, or in a part of one."""
        text = text.strip()
        if len(text) > 50 or not _NUMBER.fullmatch(text) or abs(float(text.replace(",", "."))) > _LARGEST:
            raise InputError("saf-not-a-number", self.where(heading))
        return float(text.replace(",", "."))

    def number(self, heading: str, quantity: Quantity, default: float | None = None) -> float:
        """Return a cell in kN, t, m and rad. With no `default` it may not be empty."""
        if default is not None and not self.text(heading):
            return default
        return self.parse(heading, self.required(heading)) * self.factor(heading, quantity)

    def numbers(self, heading: str, quantity: Quantity) -> list[float]:
        """Return a list of numbers in kN, t, m and rad."""
        return [self.parse(heading, item) * self.factor(heading, quantity) for item in self.items(heading)]

    def coordinates_m(self) -> Array:
        """Return the object's three coordinates, in the file's axes."""
        return np.array([self.number(f"Coordinate {axis}", LENGTH) for axis in "XYZ"])


class Book:
    """A workbook.

    Attributes:
        settings: The sheet Model, as one row.
        global_axes: The matrix that takes a vector from the file's global axes to Abalo's.
        section_axes: The directions up and across a section's drawing, in a member's local axes.
    """

    def __init__(self, content: bytes, where: Where) -> None:
        workbook = read_workbook(content, where, _MOST_CELLS)
        self.where = where
        self.hidden = workbook.hidden
        self._sheets = {sheet_key(name): (name, cells) for name, cells in workbook.cells.items()}
        self._asked = {"model"}
        _, lines = self._sheets.get("model", ("", []))
        cells = {key(str(line[0])): line[1] for line in lines if len(line) > 1}
        self.settings = Row(cells, {}, replace(where, sheet="Model"), is_imperial=False)
        self.is_imperial = (
            self.settings.choice("System of units", ("Metric", "Imperial"), "Metric") == "Imperial"
        )
        upright = self.settings.choice("Global coordinate system", _GLOBAL_AXES, "Z vertical")
        self.global_axes: Array = np.array(_GLOBAL_AXES[upright], dtype=float)
        drawn = self.settings.choice("LCS of cross-section", _SECTION_AXES, "ZYX")
        self.section_axes: Array = np.array(_SECTION_AXES[drawn], dtype=float)

    def rows(self, sheet: str) -> list[Row]:
        """Return the objects of a sheet, of which there are none if it is absent."""
        self._asked.add(sheet_key(sheet))
        name, lines = self._sheets.get(sheet_key(sheet), ("", []))
        headings: list[str] = []
        units: dict[str, str] = {}
        rows = []
        for number, line in enumerate(lines, start=1):
            if not any(str(cell).strip() for cell in line):
                continue
            if headings:
                cells = dict(zip(headings, line, strict=False))
                rows.append(Row(cells, units, replace(self.where, sheet=name, row=number), self.is_imperial))
                continue
            for cell in line:
                heading, _, unit = str(cell).partition("[")
                headings.append(key(heading))
                units[key(heading)] = (
                    re.sub(r"[\s\]^*·.]", "", unit.lower()).replace("²", "2").replace("³", "3")
                )
        return rows

    def by_name(self, sheet: str) -> dict[str, Row]:
        """Return the objects of a sheet by their names, which must differ."""
        rows = {}
        for row in self.rows(sheet):
            if row.name in rows:
                raise InputError("saf-name-twice", row.where("Name"))
            rows[row.name] = row
        return rows

    def unread_sheets(self) -> list[str]:
        """Return the names of the sheets whose rows were never asked for."""
        return [name for sheet, (name, _) in self._sheets.items() if sheet not in self._asked]
