"""A linear structure, which is all that modes, spectra and histories need to know of a model."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from abalo.core.groups import Indices
from abalo.core.notes import InputError
from abalo.core.records import Array, array

# Past this ratio of the lowest ω² to the highest, rounding reaches the first period's fourth digit.
_WIDEST_SPREAD = 1e-12
_EQUAL = 1e-8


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
        return array(self.participation**2 / (self.total_mass_t or 1))

    @property
    def fundamental(self) -> int:
        """The index of the mode with the most mass."""
        return int(np.abs(self.participation).argmax())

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
    return all_modes(structure.mass, structure.stiffness, structure.influence[:, None])[0]


def all_modes(mass: Array, stiffness: Array, influences: Array) -> list[Modes]:
    """For each column of `influences`. With M = L·Lᵀ the problem is that of the symmetric L⁻¹·K·L⁻ᵀ."""
    inverse = np.linalg.inv(np.linalg.cholesky(mass))
    squares, vectors = np.linalg.eigh(inverse @ stiffness @ inverse.T)
    if squares[0] < _WIDEST_SPREAD * squares[-1]:
        raise InputError("ill-conditioned")
    return sets_of_modes(array(np.sqrt(squares)), array(inverse.T @ vectors), mass @ influences, influences)


def equal_groups(values: Array) -> list[Indices]:
    """The indices of sorted values, in runs of equal ones."""
    return np.split(np.arange(len(values)), np.flatnonzero(np.abs(np.diff(values)) > _EQUAL * values[1:]) + 1)


def sets_of_modes(omega: Array, shapes: Array, inertia: Array, influences: Array) -> list[Modes]:
    """The same modes for each direction of shaking. `inertia` is the mass times `influences`.

    Modes of one period can be mixed at will, and SRSS would depend on the mix. They are turned so that the
    first takes all their mass in the first direction, the next in the second, and so on.
    """
    totals_t = (inertia * influences).sum(axis=0)
    for group in (group for group in equal_groups(omega) if len(group) > 1):
        shares = shapes[:, group].T @ inertia
        moved = (shares**2).sum(axis=0) > 1e-12 * totals_t
        shapes[:, group] = shapes[:, group] @ np.linalg.qr(shares[:, moved], "complete")[0]
    return [
        Modes(omega, shapes, shapes.T @ own, float(total_t))
        for own, total_t in zip(inertia.T, totals_t, strict=True)
    ]
