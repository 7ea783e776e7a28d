"""Matching a table's headings, with their units, to the columns that a reader expects."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from abalo.core.quantities import Measure
from abalo.core.text import BRACKETS, fold

_FILLERS = {"de", "do", "da", "dos", "das", "em", "na", "no", "direcao"}
_FILLERS |= {"of", "in", "the", "along", "direction", "dir"}
_LONGEST = 120


def _words(text: str) -> tuple[str, ...]:
    """``Peso do pavimento`` and ``pesoPavimento`` give the same words."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", re.sub("[ºª°]", " ", text))
    first, *rest = fold(spaced).split() or [""]
    return first, *(word for word in rest if word not in _FILLERS)


@dataclass(frozen=True)
class Column:
    """An expected column, under its own name or any of its `aliases`. Without a `measure` it holds text."""

    name: str
    aliases: Sequence[str] = ()
    measure: Measure | None = None

    @cached_property
    def spellings(self) -> set[str]:
        return {"".join(_words(name)) for name in (self.name, *self.aliases)}

    def unit_in(self, words: Sequence[str]) -> str | None:
        """The unit that the last words of a heading spell, such as ``kn m2``."""
        if self.measure is None:
            return None
        words = [word for word in words if word not in ("per", "por")]
        return next(
            (unit for unit in ("/".join(words), "".join(words)) if self.measure.dimension.factor(unit)), None
        )


@dataclass(frozen=True)
class Heading:
    """A column found at `index`. `text` is how the file names it."""

    column: Column
    index: int
    text: str
    unit: str | None


def match_heading(index: int, cell: object, columns: Iterable[Column]) -> Heading | None:
    """The column that a cell names. A unit follows the name, in brackets or not.

    >>> from abalo.core.units import FORCE
    >>> weight = [Column("weight", ["peso"], Measure(FORCE, (0, 1e9)))]
    >>> [match_heading(0, text, weight).unit for text in ("weight_kn", "Peso (tf)", "PESO")]
    ['kn', 'tf', None]
    """
    if not isinstance(cell, str) or len(cell) > _LONGEST:
        return None
    bracketed = BRACKETS.findall(cell)
    inner, outer = _words(cell), _words(BRACKETS.sub(" ", cell))
    columns = list(columns)
    for cut in range(len(inner), 0, -1):
        name = "".join(inner[:cut])
        for column in columns:
            if name in column.spellings:
                unit = column.unit_in(inner[cut:]) if cut < len(inner) else None
                if unit or (cut == len(inner) and not _names_foreign_unit(cell, column)):
                    return Heading(column, index, cell, _with_percent(cell, unit, column))
    name = "".join(outer)
    for column in columns:
        if name in column.spellings:
            unit = bracketed[-1].strip() if bracketed else cell.split()[-1]
            return Heading(column, index, cell, unit if column.measure else None)
    return None


def _with_percent(cell: str, unit: str | None, column: Column) -> str | None:
    """The sign is no word, but is part of the unit in ``Damping (%)`` and ``ag (%g)``."""
    signed = f"%{unit or ''}"
    return signed if "%" in cell and column.measure and column.measure.dimension.factor(signed) else unit


def _names_foreign_unit(cell: str, column: Column) -> bool:
    """``in`` is a filler inside a heading, but inches at its end."""
    return column.measure is not None and fold(cell).endswith(" in")
