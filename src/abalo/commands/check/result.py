"""The result of `abalo check`."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from abalo.codes.common.base import Terms
from abalo.codes.common.regularity import Finding
from abalo.codes.common.rules import Rule
from abalo.core.formulas import Step
from abalo.core.notes import Note
from abalo.core.records import internal
from abalo.design.actions import Governing
from abalo.design.model import Structure
from abalo.design.results import Check, Combination, Directions, LoadCase, PartForce, Spatial, UserSpectrum
from abalo.design.words import Verdict
from abalo.results.result import Result
from abalo.subjects.building.building import Building
from abalo.subjects.building.weighed import Storeys
from abalo.subjects.site.exports import Exports
from abalo.subjects.site.resolve import Action, Site


@dataclass(frozen=True, kw_only=True)
class DesignedAction(Action):
    """An action, with all that it does to the building."""

    methods: tuple[str, ...]
    irregularities: tuple[str, ...] | None
    user_spectrum: UserSpectrum | None
    directions: Directions
    spatial: Spatial | None
    parts: tuple[PartForce, ...]
    combinations: tuple[Combination, ...]
    load_cases: tuple[LoadCase, ...]
    combination_steps: tuple[Step, ...] = internal()


@dataclass(frozen=True)
class CheckResult(Result):
    """A building's forces and checks. Of several actions, `envelope` has the largest values by direction and method.

    `regularity` has the irregularities that the numbers show; it is None under the minimum forces alone.

    Tables: ``checks``, ``weights``, ``forces``, ``load-cases``, ``combinations``, ``modes``, ``records`` and ``holes``;
    of a 3D frame also the envelopes of ``reactions``, ``piles``, ``piers`` and ``members``.
    """

    name: str
    code: str
    verdict: Verdict
    fingerprint: str
    project: Mapping[str, str | None]
    site: Site
    use: str | None
    importance: float | None
    weight_kn: float
    storeys: Storeys
    regularity: tuple[Finding, ...] | None
    actions: tuple[DesignedAction, ...]
    envelope: Mapping[str, Mapping[str, Governing]] | None
    checks: tuple[Check, ...]
    notes: tuple[Note, ...]
    # The rest serves the report, and is not in the JSON.
    title: str = internal()
    """The code's title."""
    program: str | None = internal()
    """The name of the user's analysis program."""
    building: Building = internal()
    """The file as it was read."""
    structure: Structure = internal()
    rules: tuple[Rule, ...] = internal()
    """The rules that the run cited."""
    exports: tuple[Exports, ...] = internal()
    """The spectra to write for other programs."""
    terms: Terms = internal()
    """The code's own words and symbols."""
    inputs: tuple[Path, ...] = internal()
    """Every file that was read."""

    @property
    def needs_attention(self) -> bool:
        """Whether the building fails a check."""
        return self.verdict == Verdict.FAIL
