"""A study as rows, each of which sets Abalo's values beside printed ones and judges the difference."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class Tolerance:
    """The larger of a share of the expected value and an amount. With neither, values must be equal."""

    percent: float = 0
    amount: float = 0


EXACT = Tolerance()


class Value(NamedTuple):
    """Expected values are text, which keeps their printed digits. `corrected` is what an erratum gives."""

    printed: str
    ours: float | str
    label: str = ""
    corrected: str | None = None


def excess(expected: str, ours: float | str, tolerance: Tolerance) -> float:
    """The difference over its tolerance: more than 1 is too much. Rounding keeps ties alike on any machine."""
    if isinstance(ours, str):
        return 0 if ours == expected else math.inf
    if not math.isfinite(ours):
        return math.inf
    limit = max(tolerance.percent / 100 * abs(float(expected)), tolerance.amount, 1e-12)
    return round(abs(ours - float(expected)) / limit, 6)


@dataclass(frozen=True)
class Row:
    """One value, or a table of them. Those past the tolerance need the `erratum`, and must meet its corrections."""

    case: str
    values: Sequence[Value]
    tolerance: Tolerance = EXACT
    erratum: str | None = None
    corrected_within: Tolerance | None = None

    def parted(self) -> list[Value]:
        return [one for one in self.values if excess(one.printed, one.ours, self.tolerance) > 1]

    def worst(self) -> Value:
        return max(self.values, key=lambda one: excess(one.printed, one.ours, self.tolerance))

    def faults(self) -> Iterable[str]:
        if not self.values:
            yield f"{self.case}: nothing was compared"
        if self.erratum and not self.parted():
            yield f"{self.case}: agrees, yet cites {self.erratum}"
        for one in self.values:
            found = f"{self.case} {one.label}".strip() + f": Abalo gives {one.ours}"
            if self.erratum and one.corrected is not None:
                if excess(one.corrected, one.ours, self.corrected_within or self.tolerance) > 1:
                    yield f"{found}, and {self.erratum} gives {one.corrected}"
            elif not self.erratum and excess(one.printed, one.ours, self.tolerance) > 1:
                yield f"{found} for {one.printed}, past the tolerance and with no erratum"


def single(
    case: str,
    printed: str,
    ours: float | str,
    tolerance: Tolerance = EXACT,
    *,
    erratum: str | None = None,
    corrected: str | None = None,
) -> Row:
    return Row(case, [Value(printed, ours, "", corrected)], tolerance, erratum)


def rounded(case: str, printed: str, ours: float) -> Row:
    """A value that must round to the printed one."""
    return single(case, printed, ours, Tolerance(amount=0.5 / 10 ** decimals(printed)))


def decimals(printed: str) -> int:
    return len(printed.partition(".")[2])


@dataclass(frozen=True)
class NotRun:
    """A row that needs the outside records."""

    case: str


@dataclass(frozen=True)
class Part:
    """`expected` heads the column of expected values: not all were printed."""

    title: str
    text: str
    commands: Sequence[str]
    rows: Sequence[Row | NotRun]
    expected: str = "Printed"


@dataclass(frozen=True)
class Study:
    title: str
    source: str
    outcome: str
    parts: Sequence[Part]
    errata: Mapping[str, str]

    def rows(self) -> list[Row]:
        return [row for part in self.parts for row in part.rows if isinstance(row, Row)]

    def faults(self) -> Iterable[str]:
        for row in self.rows():
            yield from (f"{self.title}. {fault}" for fault in row.faults())
            if row.erratum and row.erratum not in self.errata:
                yield f"{self.title}. {row.case}: there is no erratum {row.erratum}"
