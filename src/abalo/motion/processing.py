"""Correcting an accelerogram's baseline, and filtering it."""

import math

import numpy as np

from abalo.core.records import array
from abalo.motion.accelerogram import Accelerogram

BASELINES = ("mean", "linear", "quadratic", "cubic")
FILTER_ORDER = 4


def without_baseline(record: Accelerogram, kind: str) -> Accelerogram:
    """Less the polynomial that fits the acceleration best."""
    time_s = record.time_s
    baseline = np.polynomial.Legendre.fit(time_s, record.acceleration_m_s2, BASELINES.index(kind))
    return Accelerogram(record.acceleration_m_s2 - baseline(time_s), record.dt_s)


def padding_s(highpass_hz: float | None) -> float:
    """The rest added at each end, in which the filter's transients die out."""
    return 0.75 * FILTER_ORDER / highpass_hz if highpass_hz else 0.0


def filtered(record: Accelerogram, highpass_hz: float | None, lowpass_hz: float | None) -> Accelerogram:
    """Butterworth filters run forwards and backwards: no shift of phase, and half the amplitude at a corner.

    The padding stays in the result. Cutting it off would bring back the drift that the filter removes.
    """
    from scipy import signal

    values = np.pad(record.acceleration_m_s2, math.ceil(padding_s(highpass_hz) / record.dt_s - 1e-9))
    for kind, corner_hz in (("highpass", highpass_hz), ("lowpass", lowpass_hz)):
        if corner_hz:
            sections = signal.butter(FILTER_ORDER, corner_hz, kind, fs=1 / record.dt_s, output="sos")
            values = signal.sosfiltfilt(sections, values, padtype=None)
    return Accelerogram(array(values), record.dt_s)
