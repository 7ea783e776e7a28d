"""Artificial accelerograms that match a spectrum.

Noise under an envelope is first shaped in frequency. It is then corrected in time: an oscillator's peak is a
weighted sum of the samples before it, so the least change that brings every peak to its target is a linear
problem, which is solved again as the peaks move.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from abalo.core.progress import track
from abalo.core.records import Array, array
from abalo.core.spectrum import Spectrum
from abalo.core.units import G
from abalo.motion import oscillator
from abalo.motion.accelerogram import Accelerogram
from abalo.motion.response import response_spectrum
from abalo.motion.scaling import ratio_range

RANGE_S, WIDEST_RANGE_S = (0.05, 4.0), (0.02, 10.0)
TOLERANCE = 0.10
# Corrections stop at the first misfit, on the periods matched. A draw over the second, on a fine grid, is redone.
_AIM, _GOOD = 0.045, 0.07
_DRAWS, _SHAPINGS, _CORRECTIONS = 6, 8, 20
_PERIODS_A_DECADE = 200
# Neighbouring periods ask for nearly the same change; the ridge keeps their difference from blowing up.
_RIDGE, _RIDGE_OUTSIDE = 0.007, 1.0
_RIVAL_EXCESS, _MOST_RIVALS = 0.02, 100
# Moments 0 and 1 of the acceleration bring the ground to rest; 2 to 4 take any trend out of its displacement.
_MOMENTS = 4


@dataclass(frozen=True)
class Match:
    """A record, with the least and the greatest ratio of its spectrum to the target."""

    record: Accelerogram
    ratio_range: tuple[float, float]

    @property
    def misfit(self) -> float:
        return max(abs(ratio - 1) for ratio in self.ratio_range)


def default_duration_s(longest_period_s: float) -> float:
    return max(25.0, math.ceil(6 * longest_period_s))


def envelope(count: int) -> Array:
    """A parabola up to a tenth of the record, steady to half of it, then a decay that ends at zero."""
    x = np.linspace(0, 1, count)
    decay = np.exp(-5 * np.maximum(x - 0.5, 0)) * np.minimum(10 * (1 - x), 1)
    return array(np.minimum(x / 0.1, 1) ** 2 * decay)


def largest_correlation(records: Sequence[Accelerogram]) -> float:
    matrix = np.atleast_2d(np.corrcoef([record.acceleration_m_s2 for record in records]))
    return float(np.abs(np.triu(matrix, 1)).max())


def generate(
    target: Spectrum, count: int, seed: int, range_s: tuple[float, float], duration_s: float
) -> list[Match]:
    """Each record is made orthogonal to those before it, so a larger `count` only adds records."""
    from threadpoolctl import threadpool_limits

    matches: list[Match] = []
    # The iteration magnifies rounding, which would otherwise depend on the number of threads.
    with threadpool_limits(1):
        matcher = _Matcher(target.extended(), range_s, duration_s)
        for index in track(range(count), "records"):
            earlier, tried = [match.record for match in matches], []
            for draw in range(_DRAWS):
                record = matcher.record(np.random.default_rng([seed, index, draw]), earlier)
                spectrum = response_spectrum([record], target.damping)
                tried.append(Match(record, ratio_range(spectrum, target, *range_s)))
                if tried[-1].misfit < _GOOD:
                    break
            matches.append(min(tried, key=lambda match: match.misfit))
    return matches


class _Matcher:
    """Works on the noise that the envelope multiplies. Periods outside the range are followed loosely."""

    def __init__(self, target: Spectrum, range_s: tuple[float, float], duration_s: float) -> None:
        low_s, high_s = self.range_s = range_s
        self.dt_s, self.damping = 0.005 if low_s >= 0.04 else 0.002, target.damping
        self.envelope = envelope(round(duration_s / self.dt_s) + 1)
        matched_s = np.geomspace(low_s, high_s, int(_PERIODS_A_DECADE * np.log10(high_s / low_s)) + 2)
        shorter_s = np.geomspace(self.dt_s, low_s, 24)[:-1]
        self.period_s = np.concatenate(
            [shorter_s, matched_s, high_s * array([1.05, 1.12, 1.25, 1.45, 1.7, 2, 2.5])]
        )
        self.matched = np.isin(self.period_s, matched_s)
        self.omega = 2 * np.pi / self.period_s
        self.target_m = G * target.sa_g(self.period_s) / self.omega**2
        # weights[k, -1 - n] gives oscillator k's displacement at sample n, over its target, from the samples.
        pulse = np.zeros(len(self.envelope) + 1)
        pulse[1] = 1
        backwards = self._responses(Accelerogram(pulse, self.dt_s))[:0:-1].T.astype(np.float32)
        padded = np.pad(backwards, ((0, 0), (0, len(self.envelope) - 1)))
        self.weights = np.lib.stride_tricks.sliding_window_view(padded, len(self.envelope), axis=1)

    def record(self, random: np.random.Generator, earlier: Sequence[Accelerogram]) -> Accelerogram:
        moments = np.polynomial.legendre.legvander(np.linspace(-1, 1, len(self.envelope)), _MOMENTS)
        vanishing = np.column_stack([moments, *(record.acceleration_m_s2 for record in earlier)])
        barred = np.linalg.qr(self.envelope[:, None] * vanishing)[0]
        noise, tried = self._shaped(random, barred), []
        for _ in range(_CORRECTIONS):
            record = self._enveloped(noise)
            ratios = oscillator.true_peaks(record, self.omega, self.damping) / self.target_m
            tried.append((float(np.abs(ratios - 1)[self.matched].max()), record))
            if tried[-1][0] < _AIM:
                break
            noise = _without(barred, noise + self._correction(record, ratios, barred))
        return min(tried, key=lambda pair: pair[0])[1]

    def _enveloped(self, noise: Array) -> Accelerogram:
        return Accelerogram(self.envelope * noise, self.dt_s)

    def _responses(self, record: Accelerogram) -> Array:
        displacements_m = oscillator.responses(record, self.omega, self.damping)[0]
        displacements_m /= self.target_m
        return displacements_m

    def _shaped(self, random: np.random.Generator, barred: Array) -> Array:
        """Random phases, under amplitudes that are scaled again and again by target over spectrum."""
        count = len(self.envelope)
        period_s = 1 / np.maximum(np.fft.rfftfreq(2 ** math.ceil(math.log2(1.5 * count)), self.dt_s), 1e-3)

        def spread(values: Array) -> Array:
            return array(np.interp(np.log(period_s), np.log(self.period_s), values))

        low_s, high_s = self.range_s
        band = (1 + (period_s / (1.5 * high_s)) ** 8) * (1 + (low_s / (1.5 * period_s)) ** 4)
        transform = spread(self.target_m * self.omega**2) * np.sqrt(period_s / band)
        transform = transform * np.exp(2j * np.pi * random.random(len(period_s)))
        for _ in range(_SHAPINGS):
            noise = _without(barred, np.fft.irfft(transform)[:count])
            peaks_m = oscillator.peaks_at_samples(self._enveloped(noise), self.omega, self.damping)
            transform *= spread(self.target_m / peaks_m)
        return noise

    def _correction(self, record: Accelerogram, ratios: Array, barred: Array) -> Array:
        """The least change that moves each oscillator's peak to the target, and with it any rival above."""
        responses = self._responses(record)
        sizes = np.abs(responses)
        highest = sizes.argmax(axis=0)
        at, of = np.nonzero(sizes[1:-1] > 1 + _RIVAL_EXCESS)
        at += 1
        crests = (sizes[at, of] >= np.maximum(sizes[at - 1, of], sizes[at + 1, of])) & (at != highest[of])
        rivals = np.flatnonzero(crests)[np.argsort(-sizes[at, of][crests])[:_MOST_RIVALS]]
        wanted = 1 - np.append(ratios, sizes[at, of][rivals])
        at, of = np.append(highest, at[rivals]), np.append(np.arange(len(highest)), of[rivals])

        rows = self.weights[of, -1 - at] * self.envelope.astype(np.float32)
        rows = _without(barred.astype(np.float32), rows)
        gram = array(rows @ rows.T)
        gram[np.diag_indices_from(gram)] *= 1 + np.where(self.matched[of], _RIDGE, _RIDGE_OUTSIDE)
        amounts = np.linalg.solve(gram, wanted * np.sign(responses[at, of]))
        return array(amounts.astype(np.float32) @ rows)


def _without(basis: NDArray[Any], rows: NDArray[Any]) -> NDArray[Any]:
    """`rows` with their part along the orthonormal columns of `basis` taken out."""
    return np.asarray(rows - (rows @ basis) @ basis.T)
