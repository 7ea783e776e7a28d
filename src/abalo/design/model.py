"""What the procedures know of a building. Arrays start at the lowest storey."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from abalo.codes.common.base import FULL_METHODS, LoadFactors, Part, System
from abalo.codes.common.regularity import Configuration
from abalo.core.arrays import Array
from abalo.core.formulas import Step
from abalo.design.program import ProgramAnalysis
from abalo.structures.shear_building import from_above

if TYPE_CHECKING:
    from abalo.structures.frame.floors import Floors

DYNAMIC_METHODS = ("spectral", "history")
METHODS = ("minimum-forces", *FULL_METHODS)
"""The values of `Method`, in the order in which they are run and reported."""


@dataclass(frozen=True, eq=False)
class Stiffness:
    """The stiffness of each storey in one direction."""

    kn_m: Array
    """In a 3D frame it is only shown: no result rests on it."""
    source: str
    """A `StiffnessSource`."""
    steps: tuple[Step, ...] = ()
    """The working of an estimate."""


@dataclass(frozen=True, eq=False)
class Analysis:
    """Elastic results of the user's own program. A 3D frame of ours has only the edges and their ratios."""

    periods_s: tuple[float, ...] = ()
    displacements_m: Array | None = None
    """Under the equivalent forces, or under forces of that shape that add up to `base_shear_kn`."""
    edges_m: Array | None = None
    """The same at the edges, with a column for each end of the plan."""
    base_shear_kn: float | None = None
    edge_ratios: Array | None = None
    """Each storey's larger end drift over the mean of both."""
    implied_period_s: float | None = None
    """Rayleigh's period of the displacements, where their forces are known."""


@dataclass(frozen=True)
class Joint:
    """The gap to a neighbouring building."""

    width_m: float
    neighbour_m: float | None
    """The neighbour's design displacement."""
    height_m: float | None
    """The neighbour's height."""


@dataclass(frozen=True, eq=False)
class Direction:
    """What is known of a building under forces along x, or along y."""

    name: str
    system: System | None
    stiffness: Stiffness | None
    analysis: Analysis
    period: str | None
    """The `PeriodSource` that the user chose, if any."""
    widths_m: Array | None
    """Each floor's plan dimension across the force."""
    eccentricities_m: Array | None
    """Each floor's eccentricity across the force."""
    wind_shears_kn: Array | None
    """The wind's storey shears, before its load factor."""
    joint: Joint | None
    program: ProgramAnalysis | None = None
    """The tables of the user's design program, where they stand in place of a model."""

    @property
    def axis(self) -> int:
        """Return 0 for x, and 1 for y."""
        return "xy".index(self.name)

    @property
    def across(self) -> str:
        """Return the name of the other direction."""
        return "y" if self.name == "x" else "x"

    @property
    def is_infilled(self) -> bool:
        """Return whether the user says that the frames have infills."""
        return bool(self.system and self.system.traits.infilled)


@dataclass(frozen=True, eq=False)
class Structure:
    """A building, as the procedures take it."""

    heights_m: Array
    weights_kn: Array
    """Each floor's seismic weight."""
    service_kn: Array
    """Each floor's load for second-order effects."""
    has_live_load: bool
    """Whether the live load of most of the building is stated."""
    directions: tuple[Direction, Direction]
    irregularities: frozenset[str] | None
    """Those that the user declared. None if there is no declaration."""
    overstrength: bool
    """Whether every member is designed for the earthquake times Ω0."""
    parts: tuple[Part, ...]
    factors: LoadFactors
    has_live_mass: bool = False
    """Whether the code counts a part of every live load as mass."""
    basements: int = 0
    """How many of the first storeys are under the ground."""
    floors: "Floors | None" = None
    """The 3D frame, condensed to its floors. None for a plane model."""
    material: str | None = None
    """A 3D frame's, ``concrete`` or ``steel``, where that is known."""
    recess_shares: Array | None = None
    """The largest recess of each deck of a 3D frame."""
    configuration: Configuration | None = None
    """Its regularity, which `regularity.surveyed` adds."""

    @property
    def is_from_results(self) -> bool:
        """Return whether a design program's tables stand in place of a model."""
        return self.directions[0].program is not None

    @property
    def levels_m(self) -> Array:
        """Return each floor's height over the base."""
        return np.cumsum(self.heights_m)

    @property
    def height_m(self) -> float:
        """Return the roof's height over the ground."""
        return float(self.levels_m[-1] - self.heights_m[: self.basements].sum())

    @property
    def even_radius_m(self) -> Array | None:
        """Return each floor's torsional radius if its stiffness is spread evenly over its plan: √((a² + b²)/12)."""
        x, y = self.directions
        if x.widths_m is None or y.widths_m is None:
            return None
        return np.asarray(np.hypot(x.widths_m, y.widths_m) / np.sqrt(12))

    def estimated_twist(self, direction: Direction, accidental: float = 0.0) -> Array | None:
        """Return each storey's drift at the worse edge over that at its centre, 1 + e·(L/2)/r², in a plane model.

        It is None where there is no eccentricity or the edges are known, and infinite with no plan.
        The `accidental` share of L is added to an eccentricity that is over half as large.
        """
        eccentricities_m = direction.eccentricities_m
        are_edges_known = self.floors or direction.program or direction.analysis.edges_m is not None
        if are_edges_known or eccentricities_m is None or not eccentricities_m.any():
            return None
        radius_m = self.even_radius_m
        if radius_m is None or direction.widths_m is None:
            return np.full(len(eccentricities_m), np.inf)

        # A storey's eccentricity is that of the resultant of the forces over it, which go with weight and height.
        force_shape = self.weights_kn * self.levels_m
        of_storeys_m = np.abs(from_above(force_shape * eccentricities_m)) / from_above(force_shape)
        accidental_m = accidental * direction.widths_m
        of_storeys_m += np.where(of_storeys_m > accidental_m / 2, accidental_m, 0)
        return np.asarray(1 + of_storeys_m * direction.widths_m / 2 / radius_m**2)
