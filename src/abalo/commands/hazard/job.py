"""What a hazard job asks for, whichever file it came in."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

import numpy as np

from abalo.codes import CODES, ZONED
from abalo.commands.hazard.files.sites import Site
from abalo.core.arrays import Array
from abalo.core.notes import InputError, Where
from abalo.core.quantities import Measure, QuantityReader
from abalo.core.text import shorten
from abalo.core.units import Dimension
from abalo.gmpe.model import PGV, Model
from abalo.hazard.curves import Wanted
from abalo.hazard.disaggregation import Bins
from abalo.hazard.engine import Settings
from abalo.hazard.sources import LogicTree
from abalo.subjects.equations.values import KM, plain

_YEARS = Dimension("years", dict.fromkeys(("yr", "year", "years", "ano", "anos"), 1.0), ("yr",))
YEARS = Measure(_YEARS, (0.01, 1e6), bare="yr")
RETURN_PERIOD = Measure(_YEARS, (1, 1e9), (10, 1e6), bare="yr")
REACH = Measure(KM, (1, 2000), bare="km")
TRUNCATION = plain(0, 1000)
QUANTILE = plain(0, 1)
MAGNITUDE_STEP = plain(0.05, 5)
DISTANCE_STEP = Measure(KM, (1, 2000), bare="km")
_FACTOR = plain(0.01, 100)

MOST_PERIODS = 200
MOST_LEVELS = 20_000
MOST_POES = 20
MOST_EPSILONS = 40
# Twelve a decade keep a value read between two of them within about 0.2 %.
DEFAULT_LEVELS_G = tuple(np.geomspace(1e-5, 10, 73).tolist())


@dataclass(frozen=True)
class Target:
    """A spectrum to set against the code's: `factor` times that of a return period."""

    return_period_yr: float
    factor: float = 1.0

    @property
    def name(self) -> str:
        """Return the spectrum's name, as a job writes it.

        >>> Target(2475, 2 / 3).name, Target(475).name
        ('2/3 x 2475', '475')
        """
        years = f"{self.return_period_yr:.10g}"
        if self.factor == 1:
            return years
        factor = "2/3" if math.isclose(self.factor, 2 / 3) else f"{self.factor:g}"
        return f"{factor} x {years}"


COMPARED_CODES = [*ZONED, *(name for name in CODES if name.startswith("ec8"))]
DEFAULT_TARGETS = (Target(475), Target(2475), Target(2475, 2 / 3))


def read_target(raw: object, reader: QuantityReader) -> Target:
    """Return the spectrum that a return period in years names, alone or after a factor.

    >>> read_target("2/3 x 2475", QuantityReader()) == read_target("⅔ × 2475 anos", QuantityReader())
    True
    """
    if not isinstance(raw, str):
        return Target(reader.read(raw, RETURN_PERIOD))
    parts = re.split(r"[x×*]", shorten(raw).replace("⅔", "2/3"))
    if len(parts) == 1:
        return Target(reader.read(raw, RETURN_PERIOD))
    if len(parts) > 2:
        raise InputError("not-a-number", value=shorten(raw))
    fraction, years = parts
    numerator, _, denominator = fraction.partition("/")
    factor = reader.read(numerator, _FACTOR) / reader.read(denominator or 1, _FACTOR)
    return Target(return_period_yr=reader.read(years, RETURN_PERIOD), factor=factor)


@dataclass(frozen=True)
class Against:
    """The comparison with a code that a job asks for.

    Attributes:
        ag_g: The code's ag at the sites that state none.
        map: The file from which ag is read, relative to `folder`.
        places: Where each value that came from a file stands, by its key.
        only: The one type of action of Eurocode 8 to compare with.
    """

    code: str | None = None
    soil: str | None = None
    ag_g: float | None = None
    map: str | None = None
    targets: tuple[Target, ...] = DEFAULT_TARGETS
    folder: Path = Path()
    places: Mapping[str, Where] = field(default_factory=dict)
    only: str | None = None

    def where(self, key: str) -> Where:
        """Return where a key was given: in the job's file, or as an argument."""
        return self.places.get(key, Where(key=key))


@dataclass(frozen=True)
class Disaggregate:
    """The disaggregation that a job asks for.

    It is made at the job's probabilities, for `periods_s` (None for all), unless `levels` gives a level by period.
    """

    bins: Bins
    periods_s: tuple[float, ...] | None = None
    levels: Mapping[float, float] | None = None


@dataclass(frozen=True, eq=False)
class Job:
    """A hazard job, read and ready to run.

    Attributes:
        poes: The probabilities of exceedance, in the years of `settings`, at which maps and spectra are read.
        wanted: The curves to give beside the mean.
        periods_where: Where the periods were stated.
        inputs: Every file that was read.
        contributions: Whether to split the rates by magnitude, as Silva's tables do.
    """

    name: str
    path: Path
    tree: LogicTree
    settings: Settings
    sites: Sequence[Site]
    poes: tuple[float, ...]
    wanted: Wanted
    periods_where: Where
    inputs: tuple[Path, ...]
    disaggregate: Disaggregate | None = None
    contributions: bool = False
    against: Against | None = None

    @property
    def is_openquake(self) -> bool:
        """Return whether it came as a job.ini, and so means what it means to OpenQuake."""
        return self.path.suffix.lower() == ".ini"

    @property
    def least_magnitude(self) -> float:
        """Return the magnitude from which events count: the job's limit, or the sources' own if that is higher."""
        smallest = min(source.magnitudes.least for source in self.tree.each_source())
        return max(self.settings.layout.binning.least, smallest)


def each_model(tree: LogicTree) -> list[Model]:
    """Return the prediction equation of every branch of a tree, region by region."""
    models = []
    for branches in tree.models.values():
        for branch in branches:
            models.append(branch.model)
    return models


def default_levels(period_s: float) -> Sequence[float]:
    """Return the levels of a curve whose job states none: in g, or in cm/s for the PGV."""
    if period_s == PGV:
        return [100 * level for level in DEFAULT_LEVELS_G]
    return DEFAULT_LEVELS_G


def level_matrix(rows: Sequence[Sequence[float]]) -> Array:
    """Return the rising levels of each period as the rows of one array. Short rows are padded with infinity."""
    if not rows:
        raise InputError("negative-period", limit=MOST_PERIODS)
    if len(rows) > MOST_PERIODS:
        raise InputError("too-many-values", limit=MOST_PERIODS)
    width = max(map(len, rows))
    if width * len(rows) > MOST_LEVELS:
        raise InputError("too-many-values", limit=MOST_LEVELS)
    matrix = np.full((len(rows), width), math.inf)
    for index, row in enumerate(rows):
        is_rising = all(low < high for low, high in pairwise(row))
        if len(row) == 0 or not is_rising:
            raise InputError("levels-order")
        matrix[index, : len(row)] = row
    return matrix
