"""The analysis that the user's own design program ran, as its tables give it. Arrays start at the lowest storey."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from abalo.core.arrays import Array
from abalo.design.words import Method, Missing


@dataclass(frozen=True, eq=False, kw_only=True)
class ProgramModes:
    """The program's modes, from the longest period."""

    periods_s: Array
    mass_ratios: Mapping[str, Array]
    """Each mode's share of the mass, along ``x`` and along ``y``."""
    twist_ratios: Array | None
    """Each mode's share of the inertia about the vertical."""

    def fundamental(self, axis: str) -> int:
        """Return the index of the mode with the most mass along an axis."""
        return int(self.mass_ratios[axis].argmax())

    def periods_along_s(self, axis: str) -> tuple[float, ...]:
        """Return the fundamental period along an axis, then the shorter ones of the modes that move mostly along it."""
        others = [ratios for name, ratios in self.mass_ratios.items() if name != axis]
        if self.twist_ratios is not None:
            others.append(self.twist_ratios)
        is_listed = self.mass_ratios[axis] > np.max(others, axis=0)
        fundamental = self.fundamental(axis)
        is_listed[:fundamental] = False
        is_listed[fundamental] = True
        return tuple(self.periods_s[is_listed].tolist())

    @property
    def twist_period_s(self) -> float | None:
        """The period of the mode that twists most, of those that are not a direction's fundamental one."""
        if self.twist_ratios is None:
            return None
        ratios = self.twist_ratios.copy()
        ratios[[self.fundamental("x"), self.fundamental("y")]] = 0.0
        if ratios.max() <= 0:
            return None
        return float(self.periods_s[ratios.argmax()])


@dataclass(frozen=True, eq=False, kw_only=True)
class Drifts:
    """A case's unsigned storey drifts along one axis. At least one kind is given."""

    centre_m: Array | None
    """At the centre of mass."""
    mean_m: Array | None
    """The mean of the plan's two ends."""
    largest_m: Array | None
    """At the worse end."""

    @property
    def at_centre_m(self) -> Array:
        """The drifts that stand for those of the centre of mass: its own, or the mean, or else the largest."""
        given = [
            drifts_m for drifts_m in (self.centre_m, self.mean_m, self.largest_m) if drifts_m is not None
        ]
        return given[0]

    @property
    def at_worse_end_m(self) -> Array:
        """The largest drifts that are known."""
        if self.largest_m is None:
            return self.at_centre_m
        return np.maximum(self.largest_m, self.at_centre_m)

    @property
    def at_ends_m(self) -> Array:
        """The drifts of the worse end and of the other, (storeys, 2). With no mean, both are the worse end's."""
        worse_m = self.at_worse_end_m
        mean_m = worse_m if self.mean_m is None else np.minimum(self.mean_m, worse_m)
        return np.column_stack([worse_m, 2 * mean_m - worse_m])


@dataclass(frozen=True, eq=False, kw_only=True)
class ProgramCase:
    """One load case, or one step of it, with the earthquake along one axis."""

    name: str
    shears_kn: Array
    along: Drifts
    across: Drifts | None
    """The drifts along the other axis."""


@dataclass(frozen=True, eq=False, kw_only=True)
class ProgramAnalysis:
    """The program's analysis along one direction, with what the user says of it."""

    method: Method
    cases: tuple[ProgramCase, ...]
    """There are none if their shears or their drifts are lacking."""
    modes: ProgramModes | None
    is_reduced: bool
    """Whether a spectral case is under the design spectrum, and not the elastic one."""
    scale: float
    """The user's further factor on that spectrum."""
    accidental_eccentricity: float
    """That which the cases include, as a share of the plan's width."""
    lacking: tuple[Missing, ...]
    """The tables that were not given."""
    stated_sa_g: Mapping[str, Array] = field(default_factory=dict)
    """The ordinate of each mode that the user's words mean under each action. `program_action` adds them."""

    @property
    def has_edges(self) -> bool:
        """Whether every case has both the largest and the mean drifts."""
        drifts = [case.along for case in self.cases]
        return bool(drifts) and all(each.mean_m is not None and each.largest_m is not None for each in drifts)
