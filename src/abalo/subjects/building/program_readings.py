"""What a design program's tables of results say, whichever program wrote them. Values are in kN, t, m and s."""

from dataclasses import dataclass, field
from enum import Enum, auto

from abalo.core.notes import Where


class Quantity(Enum):
    """What a table may give for a storey."""

    HEIGHT = auto()
    LEVEL = auto()
    BASE = auto()
    """Its row stands where the program lists the base. The value is not used."""
    MASS = auto()
    DIAPHRAGM_MASS = auto()
    PERMANENT_LOAD = auto()
    LIVE_LOAD = auto()
    PLAN = auto()
    MASS_CENTRE = auto()
    RIGIDITY_CENTRE = auto()

    # These belong to a load case.
    SHEAR = auto()
    AXIAL_FORCE = auto()
    DISPLACEMENT = auto()
    """That of the centre of mass."""
    CENTRE_DRIFT = auto()
    MEAN_DRIFT = auto()
    """The mean of the drifts of the plan's two ends."""
    LARGEST_DRIFT = auto()


@dataclass(frozen=True, kw_only=True)
class Reading:
    """One value of one storey."""

    quantity: Quantity
    value: float
    storey: str
    where: Where
    axis: str = ""
    case: str = ""
    step: str = ""
    """What tells a case's sets of results apart: Max and Min, or the number of an eccentricity."""
    part: str = ""
    """What tells a storey's rows apart: its top and its bottom, or its diaphragms."""
    is_ratio: bool = False
    """Whether a drift is given over the storey's height."""


@dataclass(frozen=True, kw_only=True)
class Mode:
    """A mode's period, and its shares of the mass along x, along y and about the vertical."""

    period_s: float
    x: float
    y: float
    twist: float | None
    case: str
    where: Where


@dataclass
class Readings:
    """All that was read from the files."""

    values: list[Reading] = field(default_factory=list)
    modes: list[Mode] = field(default_factory=list)
    case_kinds: dict[str, str] = field(default_factory=dict)
    """``spectral``, ``static`` or ``other``, by case, where the program says which it is."""
    is_top_down: bool = False
    """Whether the heights are known to be listed from the roof."""
    base_m: float | None = None

    def of(self, quantity: Quantity, axis: str = "") -> list[Reading]:
        """Return the readings of one quantity, along an axis if it has one."""
        return [reading for reading in self.values if reading.quantity is quantity and reading.axis == axis]
