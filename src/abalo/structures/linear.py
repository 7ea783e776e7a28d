"""A linear structure, which is all that modes, spectra and histories need to know of a model."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from abalo.core.notes import InputError
from abalo.core.records import Array, array

# Past this ratio of the lowest ω² to the highest, rounding reaches the first period's fourth digit.
_WIDEST_SPREAD = 1e-12


@dataclass(frozen=True, eq=False)
class LinearStructure:
    """Shaken along one direction, in t, kN and m.

    `influence` is how each freedom moves when the ground moves by 1. `floors` picks the floors' movement along
    that direction from the freedoms; each of `effects` turns the freedoms' displacements into a named result.
    """

    mass: Array
    stiffness: Array
    influence: Array
    floors: Array
    effects: Mapping[str, Array]

    @property
    def total_mass_t(self) -> float:
        return float(self.influence @ self.mass @ self.influence)


@dataclass(frozen=True, eq=False)
class Modes:
    """From the longest period. `shapes` has a column for each mode, of unit modal mass."""

    omega: Array
    shapes: Array
    participation: Array
    total_mass_t: float

    @property
    def periods_s(self) -> Array:
        return array(2 * np.pi / self.omega)

    @property
    def mass_ratios(self) -> Array:
        """Each mode's effective mass over the whole."""
        return array(self.participation**2 / self.total_mass_t)

    @property
    def contributions(self) -> Array:
        """The freedoms' displacements when each mode's oscillator moves by 1: free of the shapes' scale."""
        return self.shapes * self.participation

    def count_for(self, mass_ratio: float) -> int:
        """How many modes it takes to reach this share of the mass."""
        return min(int(np.searchsorted(np.cumsum(self.mass_ratios), mass_ratio)) + 1, len(self.omega))

    def first(self, count: int) -> "Modes":
        return Modes(
            self.omega[:count], self.shapes[:, :count], self.participation[:count], self.total_mass_t
        )


def find_modes(structure: LinearStructure) -> Modes:
    """Every mode. With M = L·Lᵀ the problem is that of the symmetric L⁻¹·K·L⁻ᵀ."""
    inverse = np.linalg.inv(np.linalg.cholesky(structure.mass))
    squares, vectors = np.linalg.eigh(inverse @ structure.stiffness @ inverse.T)
    if squares[0] < _WIDEST_SPREAD * squares[-1]:
        raise InputError("ill-conditioned")
    shapes = array(inverse.T @ vectors)
    participation = shapes.T @ structure.mass @ structure.influence
    return Modes(array(np.sqrt(squares)), shapes, participation, structure.total_mass_t)
