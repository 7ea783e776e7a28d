"""A frame under spectra and accelerograms, along one axis at a time: 0 for x, 1 for y and 2 for z.

"Results" are the vector of `Effects`, in kN, kN·m, m and rad.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice

import numpy as np
from scipy import sparse

from abalo.core.arrays import Array, array
from abalo.core.progress import track
from abalo.core.spectrum import Spectrum
from abalo.core.units import G
from abalo.motion import oscillator
from abalo.motion.accelerogram import Accelerogram
from abalo.structures.frame.effects import Effects, peaks_over_time
from abalo.structures.frame.solver import factorise
from abalo.structures.history import Newmark, Rayleigh, newmark_steps
from abalo.structures.linear import Modes
from abalo.structures.spectral import Correlation, combine, correlations

_STEPS_AT_ONCE = 32


@dataclass(frozen=True, eq=False)
class Shaken:
    """A frame's response to an accelerogram.

    Attributes:
        peaks: (results,), the largest absolute value of every result.
        series: (times, watched), the history of the results that were watched.
    """

    peaks: Array
    series: Array


def largest_sa_g(spectrum: Spectrum, last_s: float) -> float:
    """Return the largest ordinate at periods up to `last_s`."""
    first_s = min(spectrum.range_s[0], last_s)
    between_s = [period_s for period_s in spectrum.period_s if period_s < last_s]
    return float(spectrum.sa_g([first_s, *between_s, last_s]).max())


class ModalFrame:
    """A frame's results in each mode, which are found once and serve every spectrum and record.

    Attributes:
        effects: The map from displacements to results.
        modes: The modes, for shaking along each axis.
        per_mode: (results, modes), the results of each mode's shape.
    """

    def __init__(self, effects: Effects, modes: Sequence[Modes]) -> None:
        self.effects = effects
        self.modes = modes
        self.per_mode: Array = effects.matrix @ modes[0].shapes
        self._residuals: dict[int, Array] = {}

    def residual(self, axis: int) -> Array:
        """Return the static results of the mass that the modes leave out, under 1 m/s², (results,)."""
        if axis not in self._residuals:
            system = self.effects.system
            modes = self.modes[axis]
            inertia_loads = system.node_masses * (system.spread @ system.influences[:, axis])
            of_all_mass = self.effects.of_loads(inertia_loads)
            of_modes = self.per_mode @ (modes.participation / modes.omega**2)
            self._residuals[axis] = of_all_mass - of_modes
        return self._residuals[axis]

    def by_mode(self, axis: int, spectrum: Spectrum) -> Array:
        """Return the signed peak of every result in each mode, (results, modes)."""
        modes = self.modes[axis]
        amounts = modes.participation * G * spectrum.sa_g(modes.periods_s) / modes.omega**2
        return self.per_mode * amounts

    def under_spectrum(self, axis: int, spectrum: Spectrum, rule: str) -> Array:
        """Return the peak of every result, (results,), with the modes combined by `rule`, a `Combination`."""
        rho = correlations(self.modes[axis].omega, spectrum.damping, Correlation.DER_KIUREGHIAN)
        return combine(self.by_mode(axis, spectrum), rule, rho)

    def missing_mass(self, axis: int, spectrum: Spectrum) -> Array:
        """Return the unsigned results of the mass that the modes leave out, (results,).

        The modes left out may have any period under the last one's, so they take the largest ordinate there.
        """
        sa_g = largest_sa_g(spectrum, float(self.modes[axis].periods_s[-1]))
        return array(np.abs(self.residual(axis)) * G * sa_g)

    def under_record(
        self, axis: int, record: Accelerogram, damping: Array, with_residual: bool, watched: Sequence[int]
    ) -> Shaken:
        """Return the response to an accelerogram, exact in each mode.

        Args:
            axis: That of the shaking.
            record: The ground's acceleration.
            damping: (modes,), each mode's ratio as a fraction.
            with_residual: Whether to add the mass that the modes leave out, which follows the ground.
            watched: The rows of the results whose history is kept.
        """
        modes = self.modes[axis]
        per_unit = self.per_mode
        displacements_m = oscillator.responses(record, modes.omega, damping)[0]
        amounts = displacements_m * modes.participation
        if with_residual:
            per_unit = np.column_stack([per_unit, self.residual(axis)])
            amounts = np.column_stack([amounts, -record.acceleration_m_s2])
        return Shaken(peaks=peaks_over_time(per_unit, amounts), series=amounts @ per_unit[list(watched)].T)


def step_through(
    effects: Effects, axis: int, record: Accelerogram, damping: Rayleigh, watched: Sequence[int]
) -> Shaken:
    """Return the response to an accelerogram by Newmark's average acceleration, on every freedom.

    `watched` are the rows of the results whose history is kept. One factorisation serves all the steps.
    """
    system = effects.system
    steps = newmark_steps(
        mass=sparse.diags_array(system.mass, format="csr"),
        stiffness=system.stiffness,
        influence=system.influences[:, axis].copy(),
        factorise=partial(factorise, owners=system.free // 6),
        damping=damping,
        scheme=Newmark(),
        record=record,
    )
    peaks = np.zeros(effects.matrix.shape[0])
    series = []
    for _ in track(range(0, len(record.acceleration_m_s2), _STEPS_AT_ONCE), "histories"):
        displacements = [u for u, _v, _a in islice(steps, _STEPS_AT_ONCE)]
        values = effects.matrix @ np.column_stack(displacements)
        series.append(values[list(watched)].T)
        np.abs(values, out=values)
        np.maximum(peaks, values.max(axis=1), out=peaks)
    return Shaken(peaks=peaks, series=np.vstack(series))
