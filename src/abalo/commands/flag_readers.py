"""The readers of the flags that several commands share, for their forms."""

from typing import Any

from abalo.codes import ZONED
from abalo.commands.flags import split_list
from abalo.formats.fields import (
    FileKind,
    Read,
    choice,
    file_of,
    quantity,
    several,
    text,
    whole_number,
)
from abalo.formats.toml_files import Context
from abalo.motion.processing import BASELINES
from abalo.results.running import MOST_WORKERS
from abalo.subjects.records.channel import STEP
from abalo.subjects.records.request import CORNER, MOST_RECORDS
from abalo.subjects.records.source import read_record_unit
from abalo.subjects.spectra.periods import PERIOD

SELDOM_READING = ("--channel", "--stations", "--baseline", "--highpass", "--lowpass")
"""Those of `ReadingFlags` that are seldom needed."""


def listed(read: Read) -> Read:
    """Return a reader of a list that is typed as one text, such as ``0.1; 0.2``."""

    def read_all(raw: Any, context: Context, key: str) -> list[Any]:
        return [read(item, context, key) for item in split_list(str(raw)) or []]

    return read_all


def _period(raw: str, context: Context, key: str) -> Any:
    if raw.upper() == "PGA":
        return 0.0
    return quantity(PERIOD)(raw, context, key)


PERIODS = listed(_period)
ZONED_CODE = choice(list(ZONED), words="choice.edition")
SPECTRUM = file_of(FileKind.SPECTRUM)
RECORDS = several(file_of(FileKind.RECORD), MOST_RECORDS)
WORKERS = whole_number(MOST_WORKERS)
SAMPLING: dict[str, Read] = {"dt": quantity(STEP), "unit": read_record_unit, "channel": text}
"""What a record's file may leave unsaid."""
READING: dict[str, Read] = {
    **SAMPLING,
    "stations": file_of(FileKind.STATIONS),
    "baseline": choice(BASELINES, words="baseline"),
    "highpass": quantity(CORNER),
    "lowpass": quantity(CORNER),
}
"""The readers of `ReadingFlags`."""
