"""The result of `abalo frame`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from abalo.commands.frame.naming import FrameResponse
from abalo.core.arrays import Array
from abalo.core.notes import InputError, Note
from abalo.core.records import Record, internal
from abalo.core.spectrum import Spectrum
from abalo.design.responses import Envelope
from abalo.results.result import Result
from abalo.structures.frame.model import Frame


@dataclass(frozen=True, eq=False)
class Shaking(Record):
    """Unsigned peaks under shaking along each axis, and the `envelope` of them with the gravity loads."""

    name: str
    file: str
    x: FrameResponse | None
    y: FrameResponse | None
    z: FrameResponse | None
    envelope: Envelope | None

    @property
    def along(self) -> dict[str, FrameResponse]:
        """Return the response along each axis that was shaken."""
        responses = {"x": self.x, "y": self.y, "z": self.z}
        return {axis: response for axis, response in responses.items() if response is not None}


@dataclass(frozen=True, eq=False)
class UnderSpectrum(Shaking):
    """`sa_g` is by mode."""

    damping: float
    sa_g: Array
    spectrum: Spectrum = internal()


@dataclass(frozen=True, eq=False)
class UnderRecord(Shaking):
    """`watched` names, by axis, the node whose displacement is in `series`, beside the base's force."""

    channel: str | None
    scale: float
    pga_g: float
    watched: Mapping[str, str]
    series: Mapping[str, Mapping[str, Array]] = internal()


@dataclass(frozen=True)
class Integration:
    """`method` is ``modal`` or ``newmark``. With Rayleigh damping, C = a0·M + a1·K."""

    method: str
    damping: float
    rayleigh_modes: tuple[int, ...] | None
    a0_per_s: float | None
    a1_s: float | None


@dataclass(frozen=True)
class Factors:
    """Those of the envelopes."""

    permanent: float
    favourable: float
    live: float
    seismic: float
    direction_rule: str


@dataclass(frozen=True, eq=False)
class FrameResult(Result, Record):
    """A frame's modes and responses. `mass_t` is what can move along x, y and z, and `mass_ratios` has a row a mode.

    Tables: ``modes``, ``base``, ``reactions``, ``piles``, ``pile-ratios``, ``piers``, ``drifts``,
    ``displacements``, ``members`` and ``midspans``.
    """

    name: str
    node_count: int
    member_count: int
    freedom_count: int
    mass_t: Array
    periods_s: Array
    mass_ratios: Array
    combination: str
    missing_mass: bool
    integration: Integration | None
    factors: Factors
    static: Mapping[str, FrameResponse]
    spectra: tuple[UnderSpectrum, ...]
    records: tuple[UnderRecord, ...]
    notes: tuple[Note, ...]
    frame: Frame = internal()
    shaken: Frame = internal()
    shapes: Callable[[int], Array] = internal()
    inputs: tuple[Path, ...] = internal()

    @property
    def needs_attention(self) -> bool:
        """Return whether the modes hold too little mass, or members with mass were left undivided."""
        return any(note.code in ("little-mass", "members-left-whole") for note in self.notes)

    def mode_shape(self, number: int) -> Array:
        """Return the shape of a mode, scaled to a modal mass of 1 t.

        It has a row of six for each node, in the model's order. `number` counts the modes from 1.
        """
        if not 1 <= number <= len(self.periods_s):
            raise InputError("no-such-mode", count=len(self.periods_s))
        return self.shapes(number - 1)[: self.node_count]
