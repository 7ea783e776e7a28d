"""Setting records and spectra against a target over a range of periods."""

from collections.abc import Iterable

import numpy as np

from abalo.core.records import Array, array
from abalo.core.spectrum import Spectrum
from abalo.motion.accelerogram import Accelerogram

# Scaled further than this, a record is hardly the earthquake that the site would feel.
USUAL_SCALES = (0.2, 5.0)
_PERIODS_A_DECADE = 400
_VALLEYS_REFINED, _PERIODS_A_VALLEY = 8, 21


def fine_periods(target: Spectrum, low_s: float, high_s: float) -> Array:
    """Periods 0.6 % apart, with those at which the target may have a corner."""
    count = int(_PERIODS_A_DECADE * np.log10(high_s / low_s)) + 2
    corners = [period_s for period_s in target.period_s if low_s < period_s < high_s]
    return np.unique(np.append(np.geomspace(low_s, high_s, count), corners))


def ratio_range(spectrum: Spectrum, target: Spectrum, low_s: float, high_s: float) -> tuple[float, float]:
    """The least and the greatest ratio of `spectrum` to `target`."""
    period_s = fine_periods(target, low_s, high_s)
    ratios = spectrum.sa_g(period_s) / target.sa_g(period_s)
    return float(ratios.min()), float(ratios.max())


def weakest_period(spectrum: Spectrum, target: Spectrum, low_s: float, high_s: float) -> float:
    """Where `spectrum` is lowest against `target`. A record's valleys are sharp, so the deepest are searched."""
    period_s = fine_periods(target, low_s, high_s)
    deepest = np.argsort(spectrum.sa_g(period_s) / target.sa_g(period_s))[:_VALLEYS_REFINED]
    left, right = (period_s[np.clip(deepest + side, 0, len(period_s) - 1)] for side in (-1, 1))
    period_s = np.append(period_s[deepest], np.linspace(left, right, _PERIODS_A_VALLEY))
    return float(period_s[np.argmin(spectrum.sa_g(period_s) / target.sa_g(period_s))])


def ranges_below(
    spectrum: Spectrum, target: Spectrum, low_s: float, high_s: float
) -> list[tuple[float, float]]:
    """The stretches of period in which `spectrum` is under `target` by more than a table's rounding, 0.5 %."""
    period_s = np.union1d(fine_periods(spectrum, max(low_s, min(1e-3, high_s)), high_s), [low_s])
    below = spectrum.sa_g(period_s) < 0.995 * target.sa_g(period_s)
    edges = np.flatnonzero(np.diff(array([False, *below, False])))
    return [(float(period_s[start]), float(period_s[end - 1])) for start, end in edges.reshape(-1, 2)]


def count_sets(records: Iterable[tuple[str, Accelerogram]]) -> int:
    """Of records with their files: the channels of one file are one set, and so are copies of one record."""
    files = {(one.acceleration_m_s2 / one.pga_m_s2 + 2).round(4).tobytes(): file for file, one in records}
    return len(set(files.values()))
