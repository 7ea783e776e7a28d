"""Gutenberg and Richter's law, log10 N(≥ M) = a − b·M a year, fitted over periods of unequal completeness."""

import math
from dataclasses import dataclass

import numpy as np

from abalo.core.groups import Flags
from abalo.core.records import Array, array

LEAST_EVENTS, _MOST_DEVIATIONS = 20, 3.5
_LN10, _FINEST, _DRAWS, _LEAST_ABOVE = math.log(10), 0.01, 400, 5


@dataclass(frozen=True, eq=False)
class Periods:
    """Unrounded magnitudes from each of the rising `edges` are complete from its year in `starts` to `end`."""

    edges: Array
    starts: Array
    end: float

    def holds(self, magnitude: Array, years: Array) -> Flags:
        index = np.searchsorted(self.edges, magnitude, "right") - 1
        return (index >= 0) & (years >= self.starts[index]) & (years <= self.end) & np.isfinite(magnitude)


@dataclass(frozen=True)
class Law:
    """The errors are one standard deviation."""

    method: str
    a: float
    b: float
    a_error: float
    b_error: float


@dataclass(frozen=True, eq=False)
class Bins:
    """The events from each of `lows` to the next, and the years for which they were counted."""

    lows: Array
    width: float
    counts: Array
    years: Array

    @classmethod
    def of(cls, magnitude: Array, periods: Periods, width: float, top: float) -> "Bins":
        width = width or _FINEST
        lows = periods.edges[0] + width * np.arange(math.ceil((top - periods.edges[0]) / width - 1e-7))
        index = np.minimum(((magnitude - lows[0]) / width + 1e-7).astype(np.intp), len(lows) - 1)
        starts = periods.starts[np.searchsorted(periods.edges, lows + width / 2, "right") - 1]
        return cls(lows, width, array(np.bincount(index, minlength=len(lows))), periods.end - starts)

    def rates_above(self, counts: Array) -> Array:
        return np.cumsum((counts / self.years)[..., ::-1], axis=-1)[..., ::-1]


def weichert(bins: Bins) -> Law | None:
    """Weichert (1980): the likeliest law for Poisson counts, cut off at the top of the bins."""
    from scipy.optimize import brentq

    above, total = bins.lows - bins.lows[0], float(bins.counts.sum())

    def shares(b: float) -> Array:
        weights = bins.years * 10 ** (-b * above)
        return array(weights / weights.sum())

    def excess(b: float) -> float:
        return float((shares(b) - bins.counts / total) @ above)

    if not excess(0.05) > 0 > excess(6):
        return None
    b = float(brentq(excess, 0.05, 6))
    mean, kept = float(shares(b) @ above), 10 ** (-b * bins.width)
    b_error = 1 / (_LN10 * math.sqrt(total * (shares(b) @ (above - mean) ** 2)))
    a = math.log10(total / (bins.years @ 10 ** (-b * bins.lows) * (1 - kept)))
    return Law(
        "weichert",
        a,
        b,
        _a_error(total, bins.lows[0] + mean - bins.width * kept / (1 - kept), b_error),
        b_error,
    )


def worst_miss(bins: Bins, law: Law) -> tuple[float, int, float] | None:
    """The magnitude from which the count is furthest from the law's, and both counts, if chance cannot explain it."""
    expected = bins.years * 10 ** (law.a - law.b * bins.lows) * (1 - 10 ** (-law.b * bins.width))
    seen, due = (np.cumsum(counts[::-1])[::-1] for counts in (bins.counts, expected))
    # The root of a Poisson count has a deviation of a half.
    misses = 2 * np.abs(np.sqrt(seen + 0.375) - np.sqrt(due + 0.375))
    at = int(np.argmax(misses))
    return (float(bins.lows[at]), int(seen[at]), float(due[at])) if misses[at] > _MOST_DEVIATIONS else None


def _a_error(count: float, pivot: float, b_error: float) -> float:
    """The rate at the `pivot` magnitude does not vary with b."""
    return math.hypot(1 / (_LN10 * math.sqrt(count)), pivot * b_error)


def aki_utsu(magnitude: Array, years: Array, periods: Periods) -> Law | None:
    """Aki (1965) with Utsu's half step, over several periods as Kijko and Smit (2012) join them.

    >>> law = aki_utsu(np.array([2.1, 2.2, 2.4, 2.9]), np.ones(4), Periods(np.array([2.0]), np.zeros(1), 4))
    >>> round(law.b, 3)
    1.086
    """
    excess = float(np.mean(magnitude - periods.edges[np.searchsorted(-periods.starts, -years)]))
    if excess <= 0:
        return None
    b, count = 1 / (_LN10 * excess), len(magnitude)
    weights = -np.diff(periods.starts, prepend=periods.end) * 10 ** (-b * (periods.edges - periods.edges[0]))
    a, b_error = math.log10(count / weights.sum()) + b * float(periods.edges[0]), b / math.sqrt(count)
    return Law(
        "aki-utsu", a, b, _a_error(count, float(weights @ periods.edges / weights.sum()), b_error), b_error
    )


def least_squares(bins: Bins) -> Law | None:
    """A line through the cumulative rates that rest on five events or more, each weighted by their number.

    Those points are not independent, so the errors come from redrawing the counts, and not from the residuals.
    """
    above = np.cumsum(bins.counts[::-1])[::-1]
    rows = above >= _LEAST_ABOVE
    if rows.sum() < 3:
        return None
    counts = np.vstack(
        [bins.counts, np.random.default_rng(0).poisson(bins.counts, (_DRAWS, len(bins.counts)))]
    )
    rates = np.maximum(bins.rates_above(counts), 0.5 / bins.years.max())
    slope, a = np.polyfit(bins.lows[rows], np.log10(rates[:, rows]).T, 1, w=np.sqrt(above[rows]))
    return Law("least-squares", float(a[0]), -float(slope[0]), float(a[1:].std()), float(slope[1:].std()))
