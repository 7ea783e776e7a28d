"""`abalo record`: the spectra of accelerograms, their scaling, and artificial ones."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from abalo.codes.common.r_factor.clauses import LEAST_RECORDS, scaling_range
from abalo.commands.record.result import RecordResult, Target
from abalo.core.notes import InputError, Notes, Where, placed
from abalo.core.progress import track
from abalo.core.quantities import Measure, QuantityReader
from abalo.core.spectrum import Spectrum
from abalo.core.units import TIME
from abalo.design.dynamics import covering
from abalo.formats.fields import whole_number
from abalo.formats.files import PathLike
from abalo.motion import synthesis
from abalo.motion.response import PERIODS_S, response_spectrum
from abalo.motion.scaling import USUAL_SCALES, count_sets, ratio_range, weakest_period
from abalo.subjects.records.facts import describe
from abalo.subjects.records.files import Recording
from abalo.subjects.records.request import MOST_RECORDS, Reading, horizontal, read_seed, read_target, vertical
from abalo.subjects.spectra.periods import RECORD_DAMPING, read_periods

PERIOD = Measure(TIME, (0.01, 30), (0.02, 12), bare="s")
MATCHED = Measure(TIME, synthesis.WIDEST_RANGE_S, bare="s")
DURATION = Measure(TIME, (5, 120), bare="s")
Periods = Sequence[float | str] | None


def record_spectra(
    files: PathLike | Sequence[PathLike],
    *,
    periods: Periods = None,
    damping: float | str = 0.05,
    at_samples: bool = False,
    dt: float | str | None = None,
    unit: str | None = None,
    channel: str | int | None = None,
    stations: PathLike | None = None,
    baseline: str | None = None,
    highpass: float | str | None = None,
    lowpass: float | str | None = None,
) -> RecordResult:
    """Return the measures and the response spectrum of every channel of the files.

    Args:
        files: Files of accelerograms. Each may be a wildcard or a folder.
        periods: The periods at which the spectra are listed, in s.
        damping: The oscillators' damping, as a fraction of critical or as text such as ``"5 %"``.
        at_samples: Whether to ignore the peaks that fall between samples, as some programs do.
        dt: The time step in s, for the files that state none.
        unit: The unit of the values, such as ``"g"``, for the files that state none.
        channel: The one channel to read, by name or number.
        stations: The StationXML file of the instruments' responses, for records in counts.
        baseline: The polynomial to remove first: ``"mean"``, ``"linear"``, ``"quadratic"`` or ``"cubic"``.
        highpass: The corner of a high-pass filter that is applied first, in Hz.
        lowpass: The corner of a low-pass filter that is applied first, in Hz.
    """
    notes = Notes()
    damping_ratio = QuantityReader(notes=notes).read(damping, RECORD_DAMPING, None, Where(key="damping"))
    period_s = _periods(periods, notes)
    reading = Reading(
        dt=dt,
        unit=unit,
        channel=channel,
        stations=stations,
        baseline=baseline,
        highpass=highpass,
        lowpass=lowpass,
    )
    recordings = reading.read(files, notes)
    return _result("spectrum", recordings, damping_ratio, period_s, None, notes, at_samples)


def scale_records(
    files: PathLike | Sequence[PathLike],
    *,
    target: PathLike | Spectrum,
    period: float | str,
    extend: bool = False,
    periods: Periods = None,
    dt: float | str | None = None,
    unit: str | None = None,
    channel: str | int | None = None,
    stations: PathLike | None = None,
    baseline: str | None = None,
    highpass: float | str | None = None,
    lowpass: float | str | None = None,
) -> RecordResult:
    """Return records scaled by the least common factor that keeps their mean spectrum at or above a target.

    This is NBR 15421's rule, which looks from 0.2 to 1.5 times the structure's period.

    Args:
        files: Files of accelerograms. Each may be a wildcard or a folder.
        target: An elastic spectrum, or its file.
        period: The structure's fundamental period, in s.
        extend: Whether to extend a target that does not cover the range, which is otherwise refused.
        periods: The periods at which the spectra are listed, in s.
        dt: The time step in s, for the files that state none.
        unit: The unit of the values, such as ``"g"``, for the files that state none.
        channel: The one channel to read, by name or number.
        stations: The StationXML file of the instruments' responses, for records in counts.
        baseline: The polynomial to remove first: ``"mean"``, ``"linear"``, ``"quadratic"`` or ``"cubic"``.
        highpass: The corner of a high-pass filter that is applied first, in Hz.
        lowpass: The corner of a low-pass filter that is applied first, in Hz.
    """
    notes = Notes()
    fundamental_s = QuantityReader(notes=notes).read(period, PERIOD, None, Where(key="period"))
    range_s = scaling_range(fundamental_s)
    period_s = _periods(periods, notes)
    wanted = _target(target, range_s, extend, notes)
    reading = Reading(
        dt=dt,
        unit=unit,
        channel=channel,
        stations=stations,
        baseline=baseline,
        highpass=highpass,
        lowpass=lowpass,
    )
    recordings = reading.read(files, notes)
    # A file of the other direction is left out of the result, but is still an input.
    paths_read = _inputs(recordings)
    if wanted.spectrum.component == "horizontal":
        recordings = horizontal(recordings, notes)
    else:
        recordings = vertical(recordings, notes)
    mean = response_spectrum([recording.accelerogram for recording in recordings], wanted.spectrum.damping)
    governing_s = weakest_period(mean, wanted.spectrum, *range_s)
    scale = float(wanted.spectrum.sa_g(governing_s) / mean.sa_g(governing_s))
    count = count_sets((recording.file, recording.accelerogram) for recording in recordings)
    if count < LEAST_RECORDS:
        notes.warn("few-records", count=count, least=LEAST_RECORDS)
    least_usual, most_usual = USUAL_SCALES
    if not least_usual <= scale <= most_usual:
        notes.warn("large-scale", scale=scale)
    scaled = [
        replace(recording, accelerogram=recording.accelerogram.scaled(scale)) for recording in recordings
    ]
    result = _result("scale", scaled, wanted.spectrum.damping, period_s, wanted, notes)
    return replace(result, scale=scale, governing_period_s=governing_s, inputs=result.inputs + paths_read)


def generate_records(
    target: PathLike | Spectrum,
    *,
    count: int | str = 3,
    seed: int | str = 1,
    range: Sequence[float | str] = synthesis.RANGE_S,
    duration: float | str | None = None,
    extend: bool = False,
    periods: Periods = None,
) -> RecordResult:
    """Return artificial records whose spectra match a target.

    Args:
        target: An elastic spectrum, or its file.
        count: How many records to make.
        seed: The seed of the random numbers.
        range: The shortest and the longest period that are matched, in s.
        duration: The length of each record, in s. The default depends on the longest period.
        extend: Whether to extend a target that does not cover the range, which is otherwise refused.
        periods: The periods at which the spectra are listed, in s.
    """
    notes = Notes()
    reader = QuantityReader(notes=notes)
    with placed("count"):
        record_count = whole_number(MOST_RECORDS)(count)
    with placed("seed"):
        seed = read_seed(seed)
    ends_s = [reader.read(end, MATCHED, None, Where(key="range")) for end in range]
    if len(ends_s) != 2 or ends_s[0] >= ends_s[1]:
        raise InputError("two-periods", Where(key="range"))
    shortest_s, longest_s = ends_s
    duration_s = synthesis.default_duration_s(longest_s)
    if duration is not None:
        duration_s = reader.read(duration, DURATION, None, Where(key="duration"))
    period_s = _periods(periods, notes)
    wanted = _target(target, (shortest_s, longest_s), extend, notes)

    matches = synthesis.generate(wanted.spectrum, record_count, seed, wanted.range_s, duration_s)
    recordings = []
    for number, match in enumerate(matches, 1):
        recording = Recording(f"record-{number}.csv", None, "generated", False, match.record)
        recordings.append(recording)
        if match.misfit > synthesis.TOLERANCE:
            notes.doubt("poor-match", Where(recording.file), percent=100 * match.misfit)
    notes.info("artificial")
    return replace(
        _result("generate", recordings, wanted.spectrum.damping, period_s, wanted, notes),
        seed=seed,
        correlation=round(synthesis.largest_correlation([match.record for match in matches]), 9),
        converged=all(match.misfit <= synthesis.TOLERANCE for match in matches),
    )


def _periods(periods: Periods, notes: Notes) -> Sequence[float]:
    if periods is None:
        return PERIODS_S
    return read_periods(periods, QuantityReader(notes=notes), Where(key="periods"))


def _inputs(recordings: Sequence[Recording]) -> tuple[Path, ...]:
    paths: list[Path] = []
    for recording in recordings:
        paths += recording.inputs
    return tuple(paths)


def _target(target: PathLike | Spectrum, range_s: tuple[float, float], extend: bool, notes: Notes) -> Target:
    spectrum = target if isinstance(target, Spectrum) else read_target(target, notes)
    if spectrum.reduced:
        raise InputError("reduced-spectrum", Where(key="target"))
    return Target(spectrum.origin, range_s, covering(spectrum, *range_s, extend, notes))


def _result(
    kind: str,
    recordings: Sequence[Recording],
    damping: float,
    period_s: Sequence[float],
    target: Target | None,
    notes: Notes,
    at_samples: bool = False,
) -> RecordResult:
    """Return the recordings with their spectra. The mean leaves out the vertical ones, unless all are."""
    is_target_vertical = target is not None and target.spectrum.component == "vertical"
    records = []
    for recording in track(recordings, "spectra"):
        spectrum = response_spectrum([recording.accelerogram], damping, period_s, at_samples)
        if recording.is_vertical or is_target_vertical:
            spectrum = replace(spectrum, component="vertical")
        ratios = None
        if target:
            ratios = ratio_range(spectrum, target.spectrum, *target.range_s)
        records.append(describe(recording, spectrum, ratios, notes))
    averaged = [record for record in records if record.spectrum.component == "horizontal"] or records
    if len(averaged) < len(records):
        verticals = [record.label for record in records if record.spectrum.component == "vertical"]
        notes.info("vertical-not-in-mean", names=verticals)
    mean = response_spectrum([record.accelerogram for record in averaged], damping, period_s, at_samples)
    inputs = _inputs(recordings)
    if target:
        inputs += (Path(target.file).absolute(),)
    return RecordResult(
        damping=damping,
        target=target,
        records=tuple(records),
        mean_spectrum=replace(mean, component=averaged[0].spectrum.component),
        notes=tuple(notes),
        kind=kind,
        inputs=inputs,
    )
