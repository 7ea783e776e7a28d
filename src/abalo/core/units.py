"""The units that users write, and their size in SI."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass

G = 9.80665
"""Standard gravity in m/s². It also makes 1 tf = 9.80665 kN."""


@dataclass(frozen=True)
class Dimension:
    """A kind of quantity.

    `name` is its key in a [units] table. `factors` has the size in SI of each unit, spelt in lower case. `shown` are
    the units that messages offer.
    """

    name: str
    factors: Mapping[str, float]
    shown: tuple[str, ...]

    def factor(self, unit: str) -> float | None:
        """Return the size of a unit in SI, or None if the unit is not of this kind.

        >>> AREA_LOAD.factor("kN/m²"), STIFFNESS.factor("kn_m"), FORCE.factor("m")
        (1000.0, 1000.0, None)
        """
        text = unicodedata.normalize("NFKC", unit).casefold().strip()
        with_slashes = re.sub(r"_per_|_", "/", text)
        return self.factors.get(re.sub(r"[\s^]", "", with_slashes))


_CAPITALISED = {
    symbol.lower(): symbol for symbol in ("N", "daN", "kN", "MN", "Pa", "kPa", "MPa", "GPa", "Hz")
}


def spelled(unit: str) -> str:
    """Return a unit with the capitals of its symbols, which a column's heading loses as it is read.

    >>> spelled("mpa"), spelled("kn/m2"), spelled("tf")
    ('MPa', 'kN/m2', 'tf')
    """
    return re.sub("[a-zA-Z]+", lambda symbol: _CAPITALISED.get(symbol[0].lower(), symbol[0]), unit)


_LENGTHS = {"m": 1.0, "cm": 0.01, "mm": 0.001}
_FORCES = {"n": 1.0, "dan": 10.0, "kn": 1e3, "mn": 1e6, "kgf": G, "tf": 1e3 * G, "tonf": 1e3 * G}
_MASSES = {"kg": 1.0} | dict.fromkeys(("t", "ton", "tonne", "tonnes", "tonelada", "toneladas"), 1e3)
# Engineers write a weight as "131 t" or "2500 kg/m³" too.
_WEIGHTS = _FORCES | {unit: size * G for unit, size in _MASSES.items()}
_PRESSURES = {"pa": 1.0, "kpa": 1e3, "mpa": 1e6, "gpa": 1e9}
_TIMES_SIGNS = ("", "-", ".", "·", "*")


def _lengths_to(power: int) -> dict[str, float]:
    """Return the units of length raised to a power, such as ``cm2``."""
    exponent = str(power) if power > 1 else ""
    return {f"{unit}{exponent}": size**power for unit, size in _LENGTHS.items()}


def _per_length(units: Mapping[str, float], power: int) -> dict[str, float]:
    """Return each of these units over each length to a power, such as ``kn/m2``."""
    factors = {}
    for unit, size in units.items():
        for length, length_size in _lengths_to(power).items():
            factors[f"{unit}/{length}"] = size / length_size
    return factors


def _times_length(units: Mapping[str, float], power: int) -> dict[str, float]:
    """Return each of these units times each length to a power, such as ``kn·m``."""
    factors = {}
    for unit, size in units.items():
        for times in _TIMES_SIGNS:
            for length, length_size in _lengths_to(power).items():
                factors[f"{unit}{times}{length}"] = size * length_size
    return factors


def _forces_over_accelerations() -> dict[str, float]:
    """Return the units of mass that ETABS writes, such as ``kn-s2/m``."""
    times_s2 = {}
    for force, size in _FORCES.items():
        for times in _TIMES_SIGNS:
            times_s2[f"{force}{times}s2"] = size
    return _per_length(times_s2, 1)


def _per_radian(units: Mapping[str, float]) -> dict[str, float]:
    """Return each of these units per radian, which may go unsaid."""
    factors = {}
    for unit, size in units.items():
        for angle in ("/rad", "rad", ""):
            factors[f"{unit}{angle}"] = size
    return factors


LENGTH = Dimension("length", _LENGTHS, ("m", "cm", "mm"))
AREA = Dimension("area", _lengths_to(2), ("m2", "cm2"))
FORCE = Dimension("force", _WEIGHTS, ("kN", "tf", "kgf"))
MASS = Dimension("mass", _MASSES | _forces_over_accelerations(), ("t", "kg"))
STIFFNESS = Dimension("stiffness", _per_length(_FORCES, 1), ("kN/m", "tf/m", "kN/mm"))
LINE_LOAD = Dimension("line_load", _per_length(_WEIGHTS, 1), ("kN/m", "kgf/m"))
AREA_LOAD = Dimension("area_load", _per_length(_WEIGHTS, 2) | _PRESSURES, ("kN/m2", "kgf/m2"))
UNIT_WEIGHT = Dimension("unit_weight", _per_length(_WEIGHTS, 3), ("kN/m3", "kgf/m3"))
STRESS = Dimension("stress", _per_length(_FORCES, 2) | _PRESSURES, ("MPa", "GPa", "kgf/cm2"))
TIME = Dimension("time", {"s": 1.0, "ms": 1e-3}, ("s",))
FREQUENCY = Dimension("frequency", {"hz": 1.0}, ("Hz",))
VELOCITY = Dimension("velocity", {"m/s": 1.0, "km/s": 1e3}, ("m/s", "km/s"))
ACCELERATION = Dimension(
    "acceleration", {"g": G, "%g": G / 100, "m/s2": 1.0, "cm/s2": 0.01, "gal": 0.01}, ("g", "m/s2")
)
DISTANCE = Dimension("distance", {"m": 1.0, "km": 1e3}, ("km", "m"))
ANGLE = Dimension("angle", dict.fromkeys(("", "°", "deg", "graus"), 1.0), ("", "°"))
NUMBER = Dimension("number", {"": 1.0}, ("",))
FRACTION = Dimension("fraction", {"": 1.0} | dict.fromkeys(("%", "pct", "percent"), 0.01), ("", "%"))
DENSITY = Dimension("density", {"kg/m3": 1.0, "t/m3": 1e3, "g/cm3": 1e3}, ("kg/m3", "t/m3"))
INERTIA = Dimension("inertia", _lengths_to(4), ("m4", "cm4"))
MOMENT = Dimension("moment", _times_length(_FORCES, 1), ("kN·m", "tf·m"))
TURNING_STIFFNESS = Dimension("turning_stiffness", _per_radian(MOMENT.factors), ("kN·m/rad", "tf·m/rad"))
ROTARY_INERTIA = Dimension("rotary_inertia", _times_length({"kg": 1.0, "t": 1e3}, 2), ("t·m2", "kg·m2"))
