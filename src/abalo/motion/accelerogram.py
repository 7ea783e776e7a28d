"""One component of ground acceleration, taken as straight lines between its samples."""

from dataclasses import dataclass, replace

import numpy as np

from abalo.core.records import Array, Record, array
from abalo.core.units import G


@dataclass(frozen=True, eq=False)
class Accelerogram(Record):
    """The first sample is at time 0, with the ground at rest."""

    acceleration_m_s2: Array
    dt_s: float

    @property
    def time_s(self) -> Array:
        return array(self.dt_s * np.arange(len(self.acceleration_m_s2)))

    @property
    def duration_s(self) -> float:
        return self.dt_s * (len(self.acceleration_m_s2) - 1)

    @property
    def pga_m_s2(self) -> float:
        return float(np.abs(self.acceleration_m_s2).max())

    @property
    def velocity_m_s(self) -> Array:
        return self._integral(self.acceleration_m_s2)

    @property
    def displacement_m(self) -> Array:
        # The velocity is a parabola in each step, which the trapezoid rule misses by this term.
        curvature = self.dt_s**2 / 12 * (self.acceleration_m_s2 - self.acceleration_m_s2[0])
        return array(self._integral(self.velocity_m_s) - curvature)

    @property
    def arias_m_s(self) -> Array:
        """Arias intensity, as it builds up."""
        return np.pi / (2 * G) * self._integral(self.acceleration_m_s2**2)

    @property
    def significant_duration_s(self) -> float:
        """From 5 % to 95 % of the Arias intensity."""
        arias_m_s = self.arias_m_s
        start_s, end_s = np.interp((0.05, 0.95), arias_m_s / arias_m_s[-1], self.time_s)
        return float(end_s - start_s)

    @property
    def drifts(self) -> bool:
        """Whether the ground ends far from where it began and still moving, as a wrong baseline makes it."""
        velocity_m_s, displacement_m = np.abs(self.velocity_m_s), np.abs(self.displacement_m)
        return bool(
            displacement_m[-1] > 0.7 * displacement_m.max()
            and velocity_m_s[-1] * self.duration_s > displacement_m[-1] / 2
        )

    def fourier(self) -> tuple[Array, Array]:
        """Frequencies in Hz, and the amplitudes of the transform in m/s, with no window or smoothing."""
        frequencies_hz = np.fft.rfftfreq(len(self.acceleration_m_s2), self.dt_s)
        return array(frequencies_hz), self.dt_s * np.abs(np.fft.rfft(self.acceleration_m_s2))

    def scaled(self, factor: float) -> "Accelerogram":
        return replace(self, acceleration_m_s2=factor * self.acceleration_m_s2)

    def subdivided(self, parts: int) -> "Accelerogram":
        """The same motion, with each step cut into so many."""
        count = len(self.acceleration_m_s2)
        positions = np.arange((count - 1) * parts + 1) / parts
        return Accelerogram(np.interp(positions, np.arange(count), self.acceleration_m_s2), self.dt_s / parts)

    def _integral(self, values: Array) -> Array:
        return np.append(0.0, np.cumsum(values[1:] + values[:-1]) * self.dt_s / 2)
