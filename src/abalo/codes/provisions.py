"""What the procedures ask of a code in one direction. Forces are in kN; arrays start at the lowest storey."""

from collections.abc import Iterable, Set
from dataclasses import dataclass
from typing import Protocol

from abalo.core.formulas import Step
from abalo.core.records import Array
from abalo.core.spectrum import Spectrum


@dataclass(frozen=True)
class ShearFactors:
    """The base shear over the weight, as a product that every code can be written in.

    `rock_g` is the acceleration on rock before importance, `shape` the elastic ordinate over that at T = 0, and
    `correction` what a minimum or an effective mass adds. `displacement` turns the drifts under those forces
    into design ones.
    """

    rock_g: float
    importance: float
    soil: float
    shape: float
    reduction: float
    correction: float
    displacement: float


@dataclass(frozen=True, eq=False)
class LateralForces:
    period_s: float
    approximate_period_s: float
    cs: float
    k: float
    forces_kn: Array
    factors: ShearFactors
    steps: tuple[Step, ...]


@dataclass(frozen=True)
class Condition:
    """One of the conditions of use of the equivalent forces. With no `limit` it is simply not met."""

    id: str
    value: float | None = None
    limit: float | None = None
    unit: str | None = None


@dataclass(frozen=True, eq=False)
class Stability:
    """Second-order effects. `amplification` is 1 where they may be ignored, and where the limit is passed.

    Past `approximate_up_to` the code asks for a second-order analysis in its place.
    """

    theta: Array
    theta_unreduced: Array
    limit: float
    approximate_up_to: float
    amplification: Array
    steps: tuple[Step, ...]


class DynamicProvisions(Protocol):
    """A code's clauses on the dynamic methods. `rule` is the method, ``spectral`` or ``history``."""

    @property
    def least_mass_ratio(self) -> float: ...
    @property
    def least_record_count(self) -> int: ...
    def analysis_spectrum(self, elastic: Spectrum) -> Spectrum:
        """The one that the modes are run under, whose results `design_shears` and `design_drifts` take."""

    def design_shears(self, rule: str, found_kn: Array) -> Step: ...
    def design_drifts(self, rule: str, found_m: Array) -> Step: ...
    def close_modes(self, omega: Array) -> list[int]:
        """The numbers of the modes that are too close to the next for SRSS."""

    def spectral_minimum(self, static_kn: float) -> Step | None: ...
    def history_minimums(self, static_kn: float, weight_kn: float) -> tuple[Step, Step] | None:
        """The least base shear of a record, and what another reading of the code would make it."""

    def scaling_range_s(self, period_s: float) -> tuple[float, float]: ...
    def record_scale(self, wanted_g: float, found_g: float, pga_g: float) -> Step:
        """From the target and the records' mean spectrum where that is weakest, and their mean peak."""

    def takes_mean(self, set_count: int) -> bool:
        """Whether so many sets of records are taken by their mean, in place of their envelope."""


class Provisions(Protocol):
    """A code's clauses for one action, one use and the system of one direction."""

    @property
    def dynamic(self) -> DynamicProvisions: ...
    def design_spectrum(self, elastic: Spectrum) -> Spectrum: ...
    def approximate_period(self, height_m: float) -> Step: ...
    def lateral_forces(self, weights_kn: Array, levels_m: Array, period_s: float | None) -> LateralForces: ...
    def conditions(
        self, period_s: float, estimated_for_m: float | None, irregularities: Set[str]
    ) -> Iterable[Condition]:
        """`estimated_for_m` is the height, where the period is the approximate one."""

    def design_drifts(self, elastic_m: Array) -> Step: ...
    def drift_limits(self, heights_m: Array) -> Step: ...
    def stability(
        self, loads_kn: Array, drifts_m: Array, shears_kn: Array, heights_m: Array
    ) -> Stability: ...
    def separation_m(self, own_m: float, neighbour_m: float) -> float: ...
    def accidental_torques(self, forces_kn: Array, widths_m: Array, amplification: Array | None) -> Step: ...
    def torsion_amplification(self, edges_m: Array | None, count: int) -> Step: ...
    def least_frame_share(self) -> float:
        """Of the seismic force, in a dual system."""

    def diaphragm_forces(self, weights_kn: Array, forces_kn: Array) -> tuple[Step, Array, Array] | None: ...
