"""The analysis that the user's own design program ran, as its tables give it. Arrays start at the lowest storey."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from abalo.core.arrays import Array
from abalo.design.words import Method, Missing

# The first modes hold well over this share of the mass, and the higher ones well under it.
_LEAST_IN_FIRST_MODES = 0.3
_MOST_TWIST_IN_SWAY = 0.1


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

    def radius_ratio(self, axis: str) -> float | None:
        """Return r/ls for forces along an axis: the period of sway with no twist, over that of twist with no force.

        The three heaviest modes mix the two sways and the twist. Weighted by their shares, their ω² give the
        stiffness in sway, and their T² the flexibility in twist; on one storey that is exact.
        It is None if those modes do not hold the twist.
        """
        if self.twist_ratios is None:
            return None
        totals = self.mass_ratios["x"] + self.mass_ratios["y"] + self.twist_ratios
        heaviest = np.argsort(totals)[-3:]
        sway_shares = self.mass_ratios[axis][heaviest]
        twist_shares = self.twist_ratios[heaviest]
        if len(heaviest) < 3 or min(sway_shares.sum(), twist_shares.sum()) < _LEAST_IN_FIRST_MODES:
            return None
        periods_s = self.periods_s[heaviest]
        sway_s = np.average(periods_s**-2, weights=sway_shares) ** -0.5
        twist_s = np.average(periods_s**2, weights=twist_shares) ** 0.5
        return float(sway_s / twist_s)

    def twists_in_sway(self, axis: str) -> bool:
        """Return whether the fundamental mode along an axis also twists the floors markedly."""
        if self.twist_ratios is None:
            return False
        return bool(self.twist_ratios[self.fundamental(axis)] > _MOST_TWIST_IN_SWAY)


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
