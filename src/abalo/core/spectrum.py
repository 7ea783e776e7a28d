"""A response spectrum: what every source of seismic action gives, and every analysis takes."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from abalo.core.notes import InputError


def sampling_periods(corners: Iterable[float] = ()) -> tuple[float, ...]:
    """Periods from 0 to 10 s, so close that straight lines between them follow a code's curve to 0.2 %."""
    hundredths = [*range(0, 100, 2), *range(100, 300, 5), *range(300, 1001, 10)]
    return tuple(sorted({n / 100 for n in hundredths} | {round(corner, 9) for corner in corners}))


@dataclass(frozen=True)
class Spectrum:
    """Acceleration against period.

    `factors` are those already in the ordinates, by name, such as ``("I/R", 0.4167)``. `period_s` is where
    tables and files sample it; `sa_g` evaluates the curve itself at any period.
    """

    curve: Callable[[NDArray[np.float64]], NDArray[np.float64]] = field(repr=False)
    period_s: tuple[float, ...] = field(repr=False)
    origin: str
    damping: float = 0.05
    component: str = "horizontal"
    reduced: bool = False
    factors: tuple[tuple[str, float], ...] = ()

    def sa_g(self, period_s: ArrayLike) -> NDArray[np.float64]:
        periods = np.asarray(period_s, dtype=np.float64)
        if not np.all(np.isfinite(periods) & (periods >= 0)):
            raise InputError("negative-period")
        return self.curve(periods) * math.prod(factor for _, factor in self.factors)

    def times(self, name: str, factor: float) -> "Spectrum":
        return replace(self, factors=(*self.factors, (name, factor)))
