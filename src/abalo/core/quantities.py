"""Reading numbers and quantities as people write them, in files of any kind and on the command line."""

import math
import re
from collections.abc import Iterable, Set
from dataclasses import dataclass, field

from abalo.core.coordinates import LIMITS, Axis, read_degrees
from abalo.core.notes import InputError, Notes, Where
from abalo.core.text import shorten
from abalo.core.units import ANGLE, Dimension, spelled


def _number_pattern(mark: str, group: str) -> re.Pattern[str]:
    """Return the pattern of a number with this decimal mark, and this mark between thousands.

    Thousands are never grouped in a number that has an exponent.
    """
    grouped = rf"[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+(?:[{mark}]\d*)?"
    plain = rf"(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d{{1,3}})?"
    return re.compile(rf"[+-]?(?:{grouped}|{plain})", re.ASCII)


_OTHER_MARK = {".": ",", ",": "."}
_PATTERNS = {mark: _number_pattern(mark, group) for mark, group in _OTHER_MARK.items()}
_TYPOGRAPHY = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "’": "'", "±": None}
)
_QUANTITY = re.compile(r"([+-]?[\d.,' ]*\d[.,]?(?:[eE][+-]?\d+)?)\s*(.*)", re.DOTALL)
_DIGIT_LOOKALIKES = re.compile(r"[oOlI]+(?![a-zA-Z])|[.,;]")
_LONGEST = 60


def readings(text: str) -> dict[str, float]:
    """Return the value of a number under each decimal mark that can explain it.

    >>> readings("1.234,5"), readings("1.234")
    ({',': 1234.5}, {'.': 1.234, ',': 1234.0})
    >>> readings("3.500E+03")
    {'.': 3500.0}
    """
    text = text.translate(_TYPOGRAPHY).strip()
    if len(text) > _LONGEST:
        return {}
    values = {}
    for mark, pattern in _PATTERNS.items():
        if pattern.fullmatch(text):
            ungrouped = text.replace(_OTHER_MARK[mark], "").replace(" ", "").replace("'", "")
            values[mark] = float(ungrouped.replace(mark, "."))
    return values


def both_ways(number: str) -> dict[str, str]:
    """Return how to write each reading of a number such as ``1.234`` beyond doubt."""
    return {"decimal": number + "0", "whole": re.sub("[.,]", "", number)}


def split_quantity(text: str) -> tuple[str, str]:
    """Return the number and the unit of a quantity; either may be empty.

    >>> split_quantity("131,68 tf")
    ('131,68', 'tf')
    """
    if len(text) > _LONGEST:
        return "", ""
    match = _QUANTITY.fullmatch(text.translate(_TYPOGRAPHY).strip())
    if match is None:
        return "", ""
    return match[1], match[2]


def decimal_marks(texts: Iterable[str]) -> frozenset[str]:
    """Return the decimal marks that these texts use beyond doubt."""
    marks: set[str] = set()
    for text in texts:
        number, _ = split_quantity(text)
        value_by_mark = readings(number)
        if len(value_by_mark) == 1:
            marks.update(value_by_mark)
    return frozenset(marks)


@dataclass(frozen=True)
class Measure:
    """What a field holds. Limits are in SI: a value outside `limits` is refused, outside `usual` noted.

    `bare` is the unit of a number written without one, where the field has such a unit. A measure with an
    `axis` is a latitude or a longitude, in any spelling.
    """

    dimension: Dimension
    limits: tuple[float, float]
    usual: tuple[float, float] | None = None
    bare: str | None = None
    axis: Axis | None = None

    def is_usual(self, value: float) -> bool:
        """Return whether a value, in SI, is in the usual range, or within the limits if there is no such range."""
        low, high = self.usual or self.limits
        return low <= value <= high


LATITUDE = Measure(ANGLE, LIMITS["lat"], bare="", axis="lat")
LONGITUDE = Measure(ANGLE, LIMITS["lon"], bare="", axis="lon")


@dataclass(frozen=True)
class QuantityReader:
    """Reads the quantities of one file, knowing the decimal marks that the file uses.

    In a file typed by hand they are only a hint for ``1.234``, and a reading that rests on them is noted.
    """

    marks: Set[str] = frozenset()
    notes: Notes = field(default_factory=Notes)

    def read(
        self, raw: object, measure: Measure, unit: str | None = None, where: Where | None = None
    ) -> float:
        """Return the SI value of `raw`, a number or a text, as a quantity of the kind that `measure` describes.

        `unit` is the one that its column or the [units] table gives it; one written in `raw` comes first. `where` is
        the place that a refusal or a note names.
        """
        shown = shorten(raw)
        if isinstance(raw, bool) or not isinstance(raw, int | float | str):
            raise InputError("not-a-number", where, value=shown)
        is_formula = shown.startswith("=")
        if measure.axis and not is_formula:
            try:
                degrees = read_degrees(str(raw), measure.axis)
            except InputError as error:
                raise error.at(where or Where()) from None
            self._check_range(degrees, shown, measure, where)
            return degrees

        if isinstance(raw, str):
            number, written_unit = split_quantity(raw)
            value_by_mark = readings(number)
        else:
            number = shown
            written_unit = ""
            value_by_mark = {".": _as_float(raw)}
        if not value_by_mark or not all(map(math.isfinite, value_by_mark.values())):
            if is_formula:
                raise InputError("formula-not-calculated", where, value=shown)
            raise InputError("not-a-number", where, value=shown)

        unit = written_unit or unit or measure.bare
        if unit is None:
            raise InputError("no-unit", where, value=shown, examples=_with_units(number, measure))
        factor = measure.dimension.factor(unit)
        if factor is None and _is_slip_in_number(shown, number, written_unit):
            raise InputError("not-a-number", where, value=shown)
        if factor is None:
            raise InputError(
                "wrong-unit", where, value=shown, unit=unit, examples=_with_units(number, measure)
            )
        si_by_mark = {mark: value * factor for mark, value in value_by_mark.items()}
        value = self._settle(number, si_by_mark, measure, where)
        self._check_range(value, f"{number} {spelled(unit)}".strip(), measure, where)
        return value

    def _settle(self, number: str, values: dict[str, float], measure: Measure, where: Where | None) -> float:
        """Return the one of a number's SI `values`, by decimal mark, that was meant.

        A mark that may be either is never taken as one between thousands: it is decimal, or the number is refused.
        """
        if len(set(values.values())) == 1:
            return next(iter(values.values()))
        mark = "." if "." in number else ","
        decimal = values[mark]
        grouped = values[_OTHER_MARK[mark]]
        readings_spelled = both_ways(number)
        if measure.is_usual(decimal) and not measure.is_usual(grouped):
            return decimal
        if measure.is_usual(decimal) and self.marks == {mark}:
            self.notes.doubt("read-as-decimal", where, value=number, **readings_spelled)
            return decimal
        raise InputError("ambiguous-number", where, value=number, **readings_spelled)

    def _check_range(self, value: float, shown: str, measure: Measure, where: Where | None) -> None:
        """Refuse an SI value outside the limits, and note one that is unusual."""
        unit = measure.dimension.shown[0]
        size = measure.dimension.factor(unit) or 1.0
        low, high = measure.limits
        if value <= 0 < low:
            raise InputError("not-positive", where, value=shown)
        fits_only_as_percent = value > high and low <= value / 100 <= high
        if measure.dimension.name == "fraction" and fits_only_as_percent and shown[-1].isdecimal():
            raise InputError("fraction-or-percent", where, value=shown, fraction=value / 100)
        if not low <= value <= high:
            suffix = f" {unit}".rstrip()
            raise InputError(
                "out-of-range", where, value=shown, low=low / size, high=high / size, unit=suffix
            )
        if not measure.is_usual(value):
            self.notes.doubt("unusual-value", where, value=shown)


def _is_slip_in_number(text: str, number: str, rest: str) -> bool:
    """Return whether the `rest` that follows a number in a text is a mistyped part of it, and no unit.

    >>> _is_slip_in_number("1O0 m", "1", "O0 m"), _is_slip_in_number("3ft", "3", "ft")
    (True, False)
    """
    if not rest or number + rest not in text:
        return False
    return number.endswith((".", ",")) or bool(_DIGIT_LOOKALIKES.match(rest))


def _with_units(number: str, measure: Measure) -> list[str]:
    """Return the number in quotes with each unit that a message offers for it."""
    number = number.rstrip(".,")
    return [f'"{number} {unit}"'.replace(' "', '"') for unit in measure.dimension.shown]


def _as_float(number: float) -> float:
    """Return a number as a float, which is infinite for an integer too large to be one."""
    try:
        return float(number)
    except OverflowError:
        return math.inf
