"""The units in SAP2000's and ETABS's tables, and their size in kN, t, m, s and rad."""

import math
import re
import unicodedata
from typing import NamedTuple

from abalo.subjects.imported import csi


class Kind(NamedTuple):
    """A kind of quantity, by its powers of force and length. A mass is a force over an acceleration."""

    force: int
    length: int
    is_angle: bool = False


NUMBER = Kind(0, 0)
"""A ratio or a time. A percentage becomes a fraction."""
ANGLE = Kind(0, 0, is_angle=True)
LENGTH = Kind(0, 1)
AREA = Kind(0, 2)
INERTIA = Kind(0, 4)
FORCE = Kind(1, 0)
MOMENT = Kind(1, 1)
PER_LENGTH = Kind(1, -1)
PER_AREA = Kind(1, -2)
PER_VOLUME = Kind(1, -3)
MASS = Kind(1, -1)
ROTARY_INERTIA = Kind(1, 1)
MASS_PER_LENGTH = Kind(1, -2)
MASS_PER_AREA = Kind(1, -3)
DENSITY = Kind(1, -4)

_FORCES_KN = csi.FORCES_KN | {"mn": 1e3, "tf": csi.FORCES_KN["tonf"]}
_LENGTHS_M = csi.LENGTHS_M
_MASSES_T = {"kg": 1e-3, "t": 1.0, "ton": 1.0, "lb": 0.45359237e-3}
_PRESSURES_KPA = {
    "pa": 1e-3,
    "kpa": 1.0,
    "mpa": 1e3,
    "gpa": 1e6,
    "psi": _FORCES_KN["lb"] / _LENGTHS_M["in"] ** 2,
    "ksi": _FORCES_KN["kip"] / _LENGTHS_M["in"] ** 2,
    "psf": _FORCES_KN["lb"] / _LENGTHS_M["ft"] ** 2,
    "ksf": _FORCES_KN["kip"] / _LENGTHS_M["ft"] ** 2,
}
_PLAIN = {"s": 1.0, "sec": 1.0, "rad": 1.0, "radians": 1.0, "cyc": 1.0, "1": 1.0, "%": 0.01, "percent": 0.01}
_PLAIN |= {"deg": math.pi / 180, "degrees": math.pi / 180}
_NO_UNIT = ("", "text", "unitless", "yes/no")
_SYMBOL = re.compile(r"([a-z%]+|1)\^?([2-6]?)")

_Symbols = dict[str, tuple[float, Kind]]
_WITH_FORCES: _Symbols = {symbol: (size, NUMBER) for symbol, size in _PLAIN.items()}
_WITH_FORCES |= {symbol: (size, LENGTH) for symbol, size in _LENGTHS_M.items()}
_WITH_FORCES |= {symbol: (size, PER_AREA) for symbol, size in _PRESSURES_KPA.items()}
_WITH_FORCES |= {symbol: (size, FORCE) for symbol, size in _FORCES_KN.items()}
_WITH_MASSES = _WITH_FORCES | {symbol: (size, MASS) for symbol, size in _MASSES_T.items()}


def file_units(written: str) -> csi.Units | None:
    """Return the units that a text such as ``"Kgf, cm, C"`` names, or None if they are unknown."""
    force, _, rest = written.partition(",")
    return csi.units_named(force, rest.partition(",")[0])


def file_unit_size(units: csi.Units, kind: Kind) -> float:
    """Return the size of a file's unit of a kind. Its angles are in degrees."""
    if kind.is_angle:
        return math.pi / 180
    return units.factor(kind.force, kind.length)


def is_no_unit(unit: str) -> bool:
    """Return whether a cell in a row of units says that its column has none."""
    return unit.lower() in _NO_UNIT


def is_unit(unit: str) -> bool:
    """Return whether a text is a unit of any kind."""
    return _measured(unit, _WITH_MASSES) is not None


def unit_size(unit: str, kind: Kind) -> float | None:
    """Return the size of a column's unit, or None if it is unknown or of another kind.

    A "ton" or a "lb" is a force or a mass, whichever gives that kind.

    >>> unit_size("kg", MASS), unit_size("ton-m²", ROTARY_INERTIA), unit_size("MPa", PER_AREA), unit_size("m", MASS)
    (0.001, 1.0, 1000.0, None)
    """
    for symbols in (_WITH_FORCES, _WITH_MASSES):
        measured = _measured(unit, symbols)
        if measured is not None and measured[1] == Kind(kind.force, kind.length):
            return measured[0]
    return None


def _measured(unit: str, symbols: _Symbols) -> tuple[float, Kind] | None:
    """Return the size and the kind of a unit such as ``kN-s²/m⁴``. All that follows a slash divides."""
    size = 1.0
    force = 0
    length = 0
    text = unicodedata.normalize("NFKC", unit[:40]).lower().replace(" ", "")
    for index, product in enumerate(text.split("/")):
        for term in re.split("[-·*.]", product):
            match = _SYMBOL.fullmatch(term)
            if match is None or match[1] not in symbols:
                return None
            power = int(match[2] or 1)
            if index > 0:
                power = -power
            symbol_size, kind = symbols[match[1]]
            size *= symbol_size**power
            force += kind.force * power
            length += kind.length * power
    return size, Kind(force, length)
