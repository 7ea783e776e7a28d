"""Linear oscillators that start at rest, solved exactly for a record that is straight between its samples."""

import math

import numpy as np
from numpy.typing import ArrayLike

from abalo.core.records import Array, array
from abalo.motion.accelerogram import Accelerogram

# Peaks are sought on steps of at most this many radians, and those that may hold one are cut again.
_WIDEST_ANGLE, _FINE_PARTS = 1.2, 6
_SERIES = [1 / math.factorial(power + 2) for power in reversed(range(9))]


def exact_steps(omega: Array, damping: ArrayLike, dt_s: float) -> Array:
    """The coefficients of one step, for any damping, laid out as `recurrence` takes them.

    With roots λ of the characteristic equation, v − λ₂u obeys y' = λ₁y − a, and likewise with the roots
    exchanged. Unlike the textbook's real formulas, this keeps its digits when the step is far below the period.
    """
    ratio = np.asarray(damping, dtype=np.float64)
    spread = np.sqrt(np.where(np.abs(ratio - 1) < 1e-10, -1e-10, ratio**2 - 1) + 0j)
    roots = np.array([omega * (spread - ratio), omega * (-spread - ratio)])
    x = roots * dt_s
    growth = np.exp(x)
    ramp = np.where(np.abs(x) < 0.1, np.polyval(_SERIES, x), (growth - 1 - x) / x**2)
    terms = np.array([-roots[::-1] * growth, growth, -dt_s * (1 + (x - 1) * ramp), -dt_s * ramp])
    both = np.concatenate([terms, terms * roots])
    return np.ascontiguousarray(((both[:, 0] - both[:, 1]) / (roots[0] - roots[1])).real)


def responses(record: Accelerogram, omega: Array, damping: ArrayLike) -> tuple[Array, Array]:
    """Displacement and velocity relative to the ground: a row for each sample, a column for each oscillator."""
    from abalo.motion import recurrence

    return recurrence.histories(array(record.acceleration_m_s2), exact_steps(omega, damping, record.dt_s))


def peaks_at_samples(record: Accelerogram, omega: Array, damping: float) -> Array:
    from abalo.motion import recurrence

    steps = exact_steps(omega, damping, record.dt_s)
    return recurrence.peaks_at_samples(array(record.acceleration_m_s2), steps)


def true_peaks(record: Accelerogram, omega: Array, damping: float) -> Array:
    """The peak displacements, between the samples too, to about 0.01 %. `damping` is at most 0.5."""
    from abalo.motion import recurrence

    peaks_m = peaks_at_samples(record, omega, damping)
    cuts = 2 ** np.ceil(np.log2(np.maximum(omega * record.dt_s / _WIDEST_ANGLE, 1))).astype(int)
    for parts in np.unique(cuts).tolist():
        chosen, fine = cuts == parts, record.subdivided(parts) if parts > 1 else record
        own, dt_s, found_m = omega[chosen], fine.dt_s, peaks_m[chosen]
        # The nearest sample is within half a step of a peak, where the velocity is zero.
        reach = dt_s**2 / 8 / (1 - damping * own * dt_s)
        recurrence.raise_to_true_peaks(
            array(fine.acceleration_m_s2),
            exact_steps(own, damping, dt_s),
            exact_steps(own, damping, dt_s / _FINE_PARTS),
            _FINE_PARTS,
            dt_s / _FINE_PARTS,
            np.array([reach * own**2, reach]),
            found_m,
        )
        peaks_m[chosen] = found_m
    return peaks_m
