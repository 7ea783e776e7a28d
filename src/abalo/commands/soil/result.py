"""The result of `abalo soil`."""

from dataclasses import dataclass
from pathlib import Path

from abalo.commands.soil.against import Against
from abalo.commands.soil.motion_file import RockMotion
from abalo.core.arrays import Array
from abalo.core.language import Translator
from abalo.core.notes import Note
from abalo.core.records import Record, internal
from abalo.core.spectrum import Spectrum
from abalo.motion.accelerogram import Accelerogram
from abalo.motion.random_vibration import FourierMotion
from abalo.results.result import Result
from abalo.soil.ensemble import Columns, Ensemble
from abalo.soil.profiles import Column, Profile
from abalo.soil.response import Method

OTHER_GROUND = ("motion-not-rock", "motion-harder-rock")
"""The notes that say a motion is for another ground than the rock under the column."""


@dataclass(frozen=True)
class Shaking:
    """A peak acceleration, and a spectrum at 5 % damping."""

    pga_g: float
    spectrum: Spectrum


@dataclass(frozen=True)
class Fractile(Shaking):
    """One fractile of the random columns. Each value is ranked by itself: no one column has them all."""

    fraction: float
    vs30_m_s: float
    site_period_s: float


@dataclass(frozen=True, eq=False)
class TransferFunction(Record):
    """The surface's amplitude over that of the rock's outcrop, and over that at the column's base."""

    freq_hz: Array
    over_outcrop: Array
    over_base: Array


@dataclass(frozen=True)
class LayerResult:
    """A layer as computed. `stratum` numbers the user's layer that it was cut from. Strain is at its middle."""

    stratum: int
    name: str | None
    top_m: float
    thickness_m: float
    vs_m_s: float
    density_kg_m3: float
    peak_strain: float
    g_over_gmax: float
    damping: float
    strained_vs_m_s: float

    @property
    def middle_m(self) -> float:
        """The depth of its middle."""
        return self.top_m + self.thickness_m / 2


@dataclass(frozen=True, eq=False)
class RandomColumns(Record):
    """The statistics of the random columns. `sigma_ln` is that of the surface's spectrum, at its periods."""

    model: str
    count: int
    seed: int
    not_converged_count: int
    median: Fractile
    fractiles: tuple[Fractile, ...]
    sigma_ln: Array
    columns: Columns = internal()
    ensemble: Ensemble = internal()


@dataclass(frozen=True, eq=False)
class SoilResult(Result):
    """A soil column's response. Tables: ``ordinates``, ``layers``, ``transfer`` and ``columns``.

    All but `random` is of the profile as stated. The periods are those of the first mode on a rigid base, at
    small strain and as strained.
    """

    name: str
    motion: RockMotion
    method: str
    strain_ratio: float
    converged: bool
    passes: int
    vs30_m_s: float
    site_period_s: float
    strained_period_s: float
    rock: Shaking
    surface: Shaking
    transfer: TransferFunction
    layers: tuple[LayerResult, ...]
    random: RandomColumns | None
    against: Against | None
    notes: tuple[Note, ...]
    profile: Profile = internal()
    column: Column = internal()
    analysis: Method = internal()
    surface_motion: FourierMotion | Accelerogram = internal()
    file_periods_s: tuple[float, ...] = internal()
    inputs: tuple[Path, ...] = internal()
    saved_work: tuple[Path, ...] = internal(default=())

    @property
    def needs_attention(self) -> bool:
        """Whether an analysis did not converge, or the motion is for another ground than the column's rock."""
        if any(note.code in OTHER_GROUND for note in self.notes):
            return True
        return not self.converged or bool(self.random and self.random.not_converged_count)

    def failures(self, t: Translator) -> list[str]:
        """Return the messages that every file of a run that did not converge begins with."""
        return [note.text(t) for note in self.notes if note.code in ("not-converged", "columns-unconverged")]

    @property
    def accelerogram(self) -> Accelerogram | None:
        """The surface's accelerogram, if the rock's motion was one."""
        return self.surface_motion if isinstance(self.surface_motion, Accelerogram) else None
