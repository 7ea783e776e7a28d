"""The result of `abalo hazard`."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from abalo.commands.hazard.breakdown import Breakdown, Disaggregated
from abalo.commands.hazard.job import Job
from abalo.commands.hazard.uniform_hazard import uniform_hazard
from abalo.core.arrays import Array
from abalo.core.notes import InputError, Note, Where
from abalo.core.records import internal, public_fields
from abalo.core.spectrum import Spectrum
from abalo.formats.choices import choose
from abalo.formats.output import json_pieces
from abalo.hazard.curves import level_at, probability
from abalo.results.result import Result

if TYPE_CHECKING:
    from abalo.codes.common.rules import Rule
    from abalo.commands.hazard.against_code import AgainstCode
    from abalo.commands.hazard.code_side import CodeSide

_NOTES_OF_MISSING_VALUES = ("no-source-near", "no-source-near-town", "sites-undetermined", "not-compared")


@dataclass(frozen=True)
class HazardSite:
    """A site, in degrees. `code_id` is that of its municipality or concelho, if it stands for one."""

    name: str | None
    code_id: str | None
    lon: float
    lat: float
    vs30_m_s: float | None


@dataclass(frozen=True)
class Branch:
    """One way through the logic tree."""

    name: str
    weight: float


@dataclass(frozen=True, eq=False)
class HazardResult(Result):
    """The hazard at the sites of a job.

    `curves` hold probabilities of exceedance in `years`, by site, measure and level. `maps_g` hold motions, by site,
    measure and probability, with NaN where the curve has none. Both are keyed ``mean``, ``quantile-0.5`` and so on.
    PGV has no period, and is in cm/s. Events count from `min_magnitude`.

    Tables: ``sites``, ``levels``, ``curves``, ``maps``, ``disaggregation``, ``contributions``, ``against-code``
    and ``code-ag``.
    """

    name: str
    years: float
    min_magnitude: float
    poes: tuple[float, ...]
    return_periods_yr: tuple[float, ...]
    imts: tuple[str, ...]
    periods_s: tuple[float | None, ...]
    levels_g: Array
    branches: tuple[Branch, ...]
    sites: tuple[HazardSite, ...]
    curves: Mapping[str, Array]
    maps_g: Mapping[str, Array]
    disaggregation: tuple[Disaggregated, ...]
    against_code: "AgainstCode | None"
    notes: tuple[Note, ...]
    job: Job = internal()
    computed_curves: Mapping[str, Array] = internal()
    breakdown: Breakdown = internal()
    code_side: "CodeSide | None" = internal()
    rules: tuple["Rule", ...] = internal()
    inputs: tuple[Path, ...] = internal()
    saved_work: tuple[Path, ...] = internal(default=())

    @property
    def needs_attention(self) -> bool:
        """Return whether some site lacks a motion, a source near it, or its comparison with the code."""
        if any(np.isnan(motions).any() for motions in self.maps_g.values()):
            return True
        return any(note.code in _NOTES_OF_MISSING_VALUES for note in self.notes)

    def spectrum(self, return_period: float = 475, *, site: int | str = 1, curve: str = "mean") -> Spectrum:
        """Return the uniform-hazard spectrum of a site.

        Args:
            return_period: In years. It need not be one of the job's.
            site: The site's name, or its number from 1.
            curve: A key of `curves`.
        """
        index = self._index_of(site)
        curve = choose(curve, list(self.curves), Where(key="curve"))
        poe = np.nan
        if return_period > 0:
            poe = float(probability(1 / return_period, self.years))
        sa_g = level_at(self.computed_curves[curve][index], self.job.settings.levels, poe)
        spectrum = uniform_hazard(self.periods_s, sa_g)
        if spectrum is None:
            raise InputError("no-spectrum", return_period_yr=float(return_period))
        return spectrum

    def _index_of(self, name_or_number: int | str) -> int:
        numbers = []
        number_by_name = {}
        for number, site in enumerate(self.sites, 1):
            numbers.append(str(number))
            if site.name:
                number_by_name[site.name] = str(number)
        return int(choose(name_or_number, numbers, Where(key="site"), number_by_name)) - 1

    def to_dict(self, *, lang: str = "en") -> dict[str, Any]:
        """Return the result as plain dictionaries and lists, with its notes in the language `lang`."""
        import orjson

        return dict(orjson.loads(b"".join(self.json_file(lang))))

    def to_json(self, *, lang: str = "en") -> str:
        """Return the result as JSON text, with its notes in the language `lang`."""
        return b"".join(self.json_file(lang)).decode()

    def json_file(self, lang: str) -> Iterator[bytes]:
        """Return the JSON in pieces, with the long parts last and each site's arrays on one line."""
        long = ("levels_g", "sites", "disaggregation", "against_code", "maps_g", "curves")
        blank: dict[str, Any] = dict.fromkeys(long)
        document = Result.to_dict(replace(self, **blank), lang=lang)
        for name in long:
            del document[name]
        document["notes"] = iter(document["notes"])
        document["levels_g"] = iter(self.levels_g)
        document["sites"] = iter(self.sites)
        document["disaggregation"] = map(public_fields, self.disaggregation)
        document["against_code"] = self.against_code
        document["maps_g"] = {name: iter(by_site) for name, by_site in self.maps_g.items()}
        document["curves"] = {name: iter(by_site) for name, by_site in self.curves.items()}
        return json_pieces(document)
