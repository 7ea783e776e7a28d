"""Response spectra of accelerograms."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from abalo.core.records import Array
from abalo.core.spectrum import Spectrum
from abalo.core.units import G
from abalo.motion import oscillator
from abalo.motion.accelerogram import Accelerogram

_DECADE = (*range(100, 200, 5), *range(200, 400, 10), *range(400, 1000, 25))
PERIODS_S = (0.0, *(n / scale for scale in (10_000, 1000, 100) for n in _DECADE), 10.0)
# An oscillator this much quicker than the step follows the ground.
_RIGID_CYCLES_A_STEP = 20


def pseudo_acceleration_g(
    record: Accelerogram, period_s: Array, damping: float = 0.05, at_samples: bool = False
) -> Array:
    """ω² times the peak displacement, up to the record's last sample. At period 0 it is the PGA."""
    sa_m_s2 = np.full(np.shape(period_s), record.pga_m_s2)
    flexible = period_s > record.dt_s / _RIGID_CYCLES_A_STEP
    omega = 2 * np.pi / period_s[flexible]
    peaks = oscillator.peaks_at_samples if at_samples else oscillator.true_peaks
    sa_m_s2[flexible] = omega**2 * peaks(record, omega, damping)
    return np.asarray(sa_m_s2 / G)


def _mean_g(records: Sequence[Accelerogram], damping: float, at_samples: bool, period_s: Array) -> Array:
    each = [pseudo_acceleration_g(record, period_s, damping, at_samples) for record in records]
    return np.asarray(np.mean(each, axis=0))


def response_spectrum(
    records: Sequence[Accelerogram],
    damping: float = 0.05,
    period_s: Sequence[float] = PERIODS_S,
    at_samples: bool = False,
) -> Spectrum:
    """The spectrum of one record, or the mean of several. It is computed at whatever period is asked."""
    origin = "record" if len(records) == 1 else "mean of records"
    return Spectrum(partial(_mean_g, tuple(records), damping, at_samples), tuple(period_s), origin, damping)
