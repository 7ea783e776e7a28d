"""What a user says of records and of their target, in a building file or on the command line."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from abalo.core.language import Word
from abalo.core.notes import InputError, Notes, Where, placed
from abalo.core.quantities import Measure, QuantityReader
from abalo.core.spectrum import Spectrum
from abalo.core.units import FREQUENCY
from abalo.formats import shapes
from abalo.formats.choices import choose
from abalo.formats.fields import whole_number
from abalo.formats.files import PathLike, one_or_many
from abalo.formats.shapes import like
from abalo.motion import processing
from abalo.subjects.records.channel import MOST_SAMPLES, STEP
from abalo.subjects.records.files import MOST_FILES, Recording, Source, read_recordings
from abalo.subjects.records.source import read_record_unit
from abalo.subjects.spectra.files import read_spectrum

MOST_RECORDS = 100
_LARGEST_SEED = 2**32 - 1
CORNER = Measure(FREQUENCY, (0.005, 5000), (0.005, 200), bare="Hz")


@like(shapes.Whole(0, _LARGEST_SEED))
def read_seed(raw: object, *_: Any) -> int:
    """Return a seed for random numbers: a whole number from 0 to 2³² - 1."""
    return whole_number(_LARGEST_SEED, 0)(raw)


def read_target(path: PathLike, notes: Notes) -> Spectrum:
    """Return the target spectrum in a file. It must be elastic, since the code's factors come after."""
    spectrum = read_spectrum(Path(path), notes)
    if spectrum.reduced:
        raise InputError("reduced-spectrum", Where(spectrum.origin))
    if round(spectrum.damping, 9) != 0.05:
        notes.warn("spectrum-damping", Where(spectrum.origin), percent=100 * spectrum.damping)
    return spectrum


def horizontal(recordings: Sequence[Recording], notes: Notes) -> list[Recording]:
    """Return the recordings that are not vertical.

    Vertical ones with no other are refused, unless the user named their channel: then they are used, and doubted.
    """
    kept = [recording for recording in recordings if not recording.is_vertical]
    files_kept = {recording.file for recording in kept}
    for recording in recordings:
        if not recording.is_vertical:
            continue
        where = Where(recording.file, recording.channel)
        if recording.file in files_kept:
            notes.info("vertical-left-out", where)
        elif kept:
            notes.warn("vertical-left-out", where)
        elif recording.is_picked:
            notes.doubt("vertical-used", where)
        else:
            raise InputError("only-vertical", where)
    return kept or list(recordings)


def vertical(recordings: Sequence[Recording], notes: Notes) -> list[Recording]:
    """Return the recordings for a vertical target: the vertical ones, or all if none is known to be."""
    kept = [recording for recording in recordings if recording.is_vertical]
    for recording in recordings:
        where = Where(recording.file, recording.channel)
        if not kept:
            notes.warn("taken-as-vertical", where)
        elif not recording.is_vertical:
            notes.info("horizontal-left-out", where)
    return kept or list(recordings)


@dataclass(frozen=True)
class Reading:
    """How to read and process a command's files, as the user wrote it."""

    dt: float | str | None = None
    unit: str | None = None
    channel: str | int | None = None
    stations: PathLike | None = None
    baseline: str | None = None
    highpass: float | str | None = None
    lowpass: float | str | None = None

    def read(self, files: PathLike | Sequence[PathLike], notes: Notes) -> list[Recording]:
        """Return the recordings in the files, read and processed as the user asked."""
        paths = [Path(file) for file in one_or_many(files)]
        if not 0 < len(paths) <= MOST_FILES:
            raise InputError("too-many-values" if paths else "no-record-file", limit=MOST_FILES)
        reader = QuantityReader(notes=notes)
        dt_s = _optional_quantity(reader, self.dt, STEP, "dt")
        highpass_hz = _optional_quantity(reader, self.highpass, CORNER, "highpass")
        lowpass_hz = _optional_quantity(reader, self.lowpass, CORNER, "lowpass")
        with placed("unit"):
            unit = None if self.unit is None else read_record_unit(self.unit)
        baseline = None
        if self.baseline is not None:
            baseline = choose(self.baseline, processing.BASELINES, Where(key="baseline"))
        if highpass_hz and lowpass_hz and highpass_hz >= lowpass_hz:
            raise InputError("corner-order", Where(key="highpass"))
        channel = None if self.channel is None else str(self.channel)
        stations = None if self.stations is None else Path(self.stations)
        recordings = read_recordings([Source(path, dt_s, unit, channel, stations) for path in paths], notes)
        return [_processed(recording, baseline, highpass_hz, lowpass_hz, notes) for recording in recordings]


def _optional_quantity(
    reader: QuantityReader, raw: float | str | None, measure: Measure, key: str
) -> float | None:
    if raw is None:
        return None
    return reader.read(raw, measure, None, Where(key=key))


def _processed(
    recording: Recording,
    baseline: str | None,
    highpass_hz: float | None,
    lowpass_hz: float | None,
    notes: Notes,
) -> Recording:
    """Return a recording with its baseline removed and then filtered, as far as either is asked for."""
    record = recording.accelerogram
    where = Where(recording.file, recording.channel)
    if baseline:
        if len(record.acceleration_m_s2) <= 2 * len(processing.BASELINES):
            raise InputError("no-motion", where)
        record = processing.without_baseline(record, baseline)
        notes.info("baseline-removed", kind=Word(f"baseline.{baseline}"))
    if highpass_hz or lowpass_hz:
        if max(highpass_hz or 0, lowpass_hz or 0) >= 0.5 / record.dt_s:
            raise InputError("above-nyquist", where, nyquist_hz=0.5 / record.dt_s)
        padding_s = processing.padding_s(highpass_hz)
        if len(record.acceleration_m_s2) + 2 * math.ceil(padding_s / record.dt_s) > MOST_SAMPLES:
            raise InputError("too-long-with-padding", where, pad_s=padding_s, limit=MOST_SAMPLES)
        record = processing.filtered(record, highpass_hz, lowpass_hz)
    if highpass_hz:
        notes.info(
            "highpass",
            corner_hz=highpass_hz,
            period_s=0.7 / highpass_hz,
            pad_s=processing.padding_s(highpass_hz),
        )
    if lowpass_hz:
        notes.info("lowpass", corner_hz=lowpass_hz)
    if record.pga_m_s2 <= 1e-9 * recording.accelerogram.pga_m_s2:
        raise InputError("no-motion", where)
    return replace(recording, accelerogram=record)
