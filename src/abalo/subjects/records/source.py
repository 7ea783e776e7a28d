"""A record's file, with what the user says of it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Final, Literal

from abalo.core.text import fold, shorten
from abalo.formats import shapes
from abalo.formats.shapes import like
from abalo.subjects.spectra.unit_names import read_unit

COUNTS: Final = "counts"
RecordUnit = float | Literal["counts"]
"""The size of a unit in m/s², or the digitiser's counts."""


@dataclass(frozen=True)
class Source:
    """A file, with the step and the unit to use if it states none, and the one `channel` wanted, if any."""

    path: Path
    dt_s: float | None = None
    unit: RecordUnit | None = None
    channel: str | None = None
    stations: Path | None = None

    @property
    def unit_m_s2(self) -> float | None:
        """The size of the stated unit, if it is one of acceleration."""
        if isinstance(self.unit, str):
            return None
        return self.unit


@like(shapes.Choice(("g", "m/s2", "cm/s2", COUNTS), "choice.unit"))
def read_record_unit(raw: object, *_: object) -> RecordUnit:
    """Return the unit that the user wrote for a record's samples."""
    if fold(shorten(raw)) in (COUNTS, "contagens"):
        return COUNTS
    return read_unit(raw)
