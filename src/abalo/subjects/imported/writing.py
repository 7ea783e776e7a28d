"""The seismic action that is added to a copy of another program's model."""

from collections.abc import Sequence
from dataclasses import dataclass

from abalo.core.arrays import Array


@dataclass(frozen=True)
class AddedSpectrum:
    """A spectrum, which gets a load case along x and one along y.

    Attributes:
        name: A short name in plain letters. The copy changes it if the model has it already.
        accelerations_g: The design spectrum at `periods_s`.
        damping: The fraction of critical damping that the spectrum is for.
        scales: A further factor along x and along y, such as that of the least base shear. An axis whose
            factor is 0 has another spectrum, and gets no case of this one.
        eccentricity: The accidental eccentricity, as a share of the plan's side.
    """

    name: str
    periods_s: Array
    accelerations_g: Array
    damping: float
    scales: tuple[float, float]
    eccentricity: float


@dataclass(frozen=True)
class FloorForce:
    """A lateral force on one floor.

    Attributes:
        level_m: The floor's height in the model's own coordinates.
        centre_m: Its centre of mass in plan.
        shares: Each joint's share of the force, by its name in the model as it was read, for a floor that has no
            single rigid diaphragm. They add up to 1.
    """

    level_m: float
    force_kn: float
    centre_m: tuple[float, float]
    shares: Sequence[tuple[str, float]]


@dataclass(frozen=True)
class AddedForces:
    """A load pattern of storey forces along ``"x"`` or ``"y"``. `eccentricity` is a share of the plan's side."""

    name: str
    axis: str
    floors: Sequence[FloorForce]
    eccentricity: float


@dataclass(frozen=True)
class AddedAction:
    """All that is added to the copy."""

    spectra: Sequence[AddedSpectrum]
    forces: Sequence[AddedForces]
