"""Magnitude scales, and the steps that magnitudes are rounded to."""

from dataclasses import dataclass

import numpy as np

from abalo.catalogue.events import Texts
from abalo.core.groups import Flags
from abalo.core.records import Array, array


@dataclass(frozen=True)
class Relation:
    """Mw = slope·m + intercept, from the `scales` that it was made for, and within its `limits` if it has any."""

    slope: float
    intercept: float
    scales: tuple[str, ...]
    limits: tuple[float, float] = (-np.inf, np.inf)


# The bulletin's magnitudes are all on the scale of mb, whatever their method.
_BULLETIN = ("mb", "mr", "mb/mr", "ma", "mi", "m")
RELATIONS = {
    "bsb2014": Relation(1.121, -0.76, _BULLETIN),
    "bsb2016": Relation(1.0, -0.34, _BULLETIN),
    "scordilis2006": Relation(0.85, 1.03, ("mb",), (3.5, 6.2)),
}


def is_moment(scales: Texts) -> Flags:
    return np.array([scale.lower().startswith("mw") for scale in scales], bool)


@dataclass(frozen=True)
class Rounding:
    """Magnitudes are `origin` plus whole steps of `width`. Unrounded ones have a width of 0."""

    width: float
    origin: float = 0.0

    def rounded(self, magnitude: Array) -> Array:
        """Half up, whatever floating point makes of the halves.

        >>> Rounding(0.1).rounded(np.array([1.15, 2.05, 4.35])).tolist()
        [1.2, 2.1, 4.4]
        """
        if not self.width:
            return magnitude
        steps = np.floor((magnitude - self.origin) / self.width + 0.5 + 1e-7)
        return array(np.round(self.origin + steps * self.width, 9))

    def edge(self, least: float) -> float:
        """The unrounded magnitude from which those given as `least` or more count.

        >>> Rounding(0.1).edge(3.0), Rounding(0.1).edge(2.95), Rounding(0).edge(3.0)
        (2.95, 2.95, 3.0)
        """
        if not self.width:
            return least
        return round(
            self.origin + self.width * (float(np.ceil((least - self.origin) / self.width - 1e-7)) - 0.5), 9
        )


def rounding_of(magnitude: Array) -> Rounding:
    """The coarsest step that nearly all are on. A mixture with many on tenths is all rounded to tenths."""
    known = magnitude[np.isfinite(magnitude)]

    def share(width: float) -> float:
        return float(np.mean(np.abs(known / width - np.round(known / width)) < 1e-4)) if known.size else 0

    if coarse := next((width for width in (0.5, 0.25, 0.2, 0.1, 0.05) if share(width) >= 0.98), None):
        return Rounding(coarse)
    return Rounding(0.1 if share(0.1) > 0.2 else 0.01 if share(0.01) > 0.5 else 0.0)
