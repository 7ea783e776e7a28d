"""What every prediction equation takes, gives and declares.

A measure of shaking is named by a number: a period in seconds, `PGA` or `PGV`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

import numpy as np

from abalo.core.arrays import Array
from abalo.core.notes import InputError

PGA = 0.0
PGV = -1.0
Distance = Literal["rjb", "rrup", "rhypo"]
"""From the site to the rupture's surface projection (Joyner-Boore), to the rupture, or to the hypocentre."""
DISTANCES: tuple[Distance, ...] = ("rjb", "rrup", "rhypo")
Range = tuple[float, float]
"""The least and the most."""
ANY: Range = (0.0, math.inf)
Numbers = Any
"""One number, or an array of them."""
Motion = tuple[Numbers, Numbers]
"""What an equation gives: ln of the median in g (cm/s for PGV), and the standard deviation of that logarithm."""
# Periods are printed to three digits: 5.88 s and 5.89 s both mean 0.17 Hz.
_SLACK = 2e-3
# At longer periods a spectrum may lie under the PGA, so its value there is no safe stand-in.
_LONGEST_STAND_IN_S = 0.1


def measure_name(period_s: float) -> str:
    """Return the name of a measure, as OpenQuake spells it.

    >>> [measure_name(period_s) for period_s in (PGA, PGV, 1, 0.03)]
    ['PGA', 'PGV', 'SA(1.0)', 'SA(0.03)']
    """
    if period_s == PGA:
        return "PGA"
    if period_s == PGV:
        return "PGV"
    return f"SA({round(float(period_s), 6)})"


@dataclass(frozen=True, eq=False)
class Scenario:
    """Earthquakes and a site, as numbers or as arrays that broadcast together.

    `magnitude` is on the model's own scale, and `distance_km` in its own measure. `depth_km` is of the
    hypocentre, and `rake` is in degrees.
    """

    magnitude: Numbers
    distance_km: Numbers
    depth_km: Numbers = 10.0
    rake: Numbers = 0.0
    vs30_m_s: float = 760.0


Equation = Callable[[float, Scenario], Motion]
"""A function of the measure and the scenario. Workers get it by pickling, so it is never a lambda or a closure."""


@dataclass(frozen=True, eq=False)
class Model:
    """A prediction equation, with what it was made for.

    Attributes:
        name: What a user calls it by.
        title: Its authors and year, for a report.
        equation: Its formula. Call it through `predict`.
        periods_s: The rising periods of its table, without PGA and PGV.
        distance: The measure of distance that it takes.
        scale: The scale of magnitude that it takes.
        magnitudes: Its range of magnitude, or None if that is not known.
        distances_km: Its range of distance, or None if that is not known.
        vs30s_m_s: The ranges of ground that it is for.
        vs30_breaks: The values of Vs30, in m/s, at which its site term bends or jumps.
        reads: The fields of a `Scenario` that it uses besides magnitude and distance.
        has_pgv: Whether it gives the peak velocity.
        ground: Its ground type, if the equation has a table for each.
        unsaturated_km: The distance under which its motion is known to be too high.
        pga_from_s: The period that stands in for a missing PGA.
        shortest_s: The shortest period that it covers, where that is not the first of `periods_s`.
        cautions: The codes of the notes that always go with it.
    """

    name: str
    title: str
    equation: Equation
    periods_s: tuple[float, ...]
    distance: Distance
    scale: str = "Mw"
    magnitudes: Range | None = None
    distances_km: Range | None = None
    vs30s_m_s: tuple[Range, ...] = (ANY,)
    vs30_breaks: tuple[float, ...] = ()
    reads: tuple[str, ...] = ()
    has_pgv: bool = False
    ground: str | None = None
    unsaturated_km: float = 0.0
    pga_from_s: float | None = None
    shortest_s: float | None = None
    cautions: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        """Its name, with its ground type if it has one."""
        if self.ground:
            return f"{self.name} ({self.ground})"
        return self.name

    @property
    def gives_pga(self) -> bool:
        """Whether it has the PGA, or a frequency that is high enough to stand in for it."""
        return self.pga_from_s is None or self.pga_from_s <= _LONGEST_STAND_IN_S

    def with_sigma(self, sigma: float) -> "Model":
        """Return the model with the same medians and this `sigma` of ln motion, less any caution about its own."""
        cautions = tuple(code for code in self.cautions if not code.endswith("-sigma"))
        title = f"{self.title}; σ ln = {sigma:g}"
        return replace(
            self, title=title, equation=partial(_with_sigma, self.equation, sigma), cautions=cautions
        )

    def covers(self, period_s: float) -> bool:
        """Return whether the model gives this measure."""
        if period_s == PGA:
            return True
        if period_s == PGV:
            return self.has_pgv
        low_s = self.shortest_s or self.periods_s[0]
        high_s = self.periods_s[-1]
        return low_s * (1 - _SLACK) <= period_s <= high_s * (1 + _SLACK)

    def require(self, period_s: float) -> None:
        """Refuse a measure that the model does not give. No equation is extrapolated in period."""
        if not self.covers(period_s):
            raise InputError(
                "outside-model-periods",
                model=self.label,
                name=self.name,
                measure=measure_name(period_s),
                low_s=self.periods_s[0],
                high_s=self.periods_s[-1],
            )

    def predict(self, period_s: float, scenario: Scenario) -> tuple[Array, Array]:
        """Return ln of the median, in g (cm/s for PGV), and the standard deviation of that logarithm.

        Both have the shape to which the arrays of the `scenario` broadcast.
        """
        self.require(period_s)
        if period_s == PGA and self.pga_from_s:
            period_s = self.pga_from_s
        ln_median, sigma = np.broadcast_arrays(*self.equation(period_s, scenario))
        return ln_median, sigma


def _with_sigma(equation: Equation, sigma: float, period_s: float, scenario: Scenario) -> Motion:
    ln_median, _ = equation(period_s, scenario)
    return ln_median, sigma
