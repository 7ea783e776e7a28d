"""What a copy of another program's model gains, which is the seismic action, and loses, which is its folders."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from abalo.core.arrays import Array

_START_OF_FOLDER = re.compile(r"(?<![A-Za-z])[A-Za-z]:[\\/]|\\\\|\.{1,2}\\")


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


def without_folders(text: str) -> str:
    """Return a text with only the file's name left of any path in it."""
    start = _START_OF_FOLDER.search(text)
    if start is None:
        return text
    # The first line of a file has a date after its path.
    path, saved, rest = text[start.start() :].partition(" was saved on ")
    return text[: start.start()] + re.split(r"[\\/]", path)[-1] + saved + rest
