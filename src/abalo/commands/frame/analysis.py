"""The modes that a request needs, and the frame under each of its spectra and records."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from abalo.commands.frame.mode_count import ENOUGH_MASS, SETTLED, Shake, settled_modes, unsettled_share
from abalo.commands.frame.request import Request
from abalo.commands.frame.schema import MOST_MODES
from abalo.core.arrays import Array
from abalo.core.notes import InputError, Notes, Where
from abalo.core.spectrum import Spectrum, note_coarse
from abalo.design.dynamics import covering
from abalo.motion.accelerogram import Accelerogram
from abalo.motion.response import response_spectrum
from abalo.structures.frame.effects import SpanEffects
from abalo.structures.frame.eigen import lowest_modes
from abalo.structures.frame.missing_mass import with_missing_mass
from abalo.structures.frame.shaking import ModalFrame, step_through
from abalo.structures.frame.spans import Division, divide
from abalo.structures.frame.system import System
from abalo.structures.history import Rayleigh, exact_parts, parts_within
from abalo.structures.linear import Modes
from abalo.subjects.records.files import Recording

AXES = "xyz"
VERTICAL = AXES.index("z")

_MOST_VALUES = 2e8
_MOST_STEPS = 200_000
# A mode's share of the mass, or a reaction's shortfall, is worth a note above this.
_NOTABLE = 0.05
# A reaction under this share of the largest one is small.
_SMALL_REACTION = 0.2
_USUAL_DAMPING = 0.05
# Newmark's method lengthens a period by 0.8 % at so many steps.
_STEPS_A_PERIOD = 20
# The most members that get nodes inside them: under a motion, and where only the periods are asked for.
_MOST_DIVIDED = 20_000
_MOST_DIVIDED_AT_REST = 1000
# A spectrum that starts at or under this period has reached the ground's own acceleration, or nearly.
_RIGID_S = 0.05


@dataclass(frozen=True)
class AnchoredRayleigh:
    """Rayleigh damping, and the two `modes`, counted from 1, in which it has the stated ratio."""

    modes: tuple[int, ...]
    damping: Rayleigh


@dataclass(frozen=True, eq=False)
class AxisHistory:
    """The frame's response to a record along one axis.

    Attributes:
        ground: The record as it was run: scaled, and cut into the steps of the integration.
        peaks: The largest absolute value of every result.
        base_force_kn: The base's force along the axis, at each step.
        watched_node: The index of the node whose movement is kept.
        displacement_m: That node's movement along the axis, at each step.
    """

    ground: Accelerogram
    peaks: Array
    base_force_kn: Array
    watched_node: int
    displacement_m: Array


class Analysis:
    """A frame's modes, from which its response to each motion is found. An axis is 0 for x, 1 for y or 2 for z.

    Attributes:
        whole: The frame as the user gave it, which carries the static cases.
        system: The frame that shakes, with nodes inside the members that have mass.
        axes: The axes that are shaken.
        is_direct: Whether records are run by Newmark's method, on every freedom.
        modes: The modes, for shaking along each axis. Their periods and shapes are the same for all three.
        adds_missing: Whether the mass that the modes leave out is added.
    """

    def __init__(self, request: Request, whole: System, notes: Notes) -> None:
        self.request = request
        self.whole = whole
        self.notes = notes
        self.spectral = request.options.spectral
        self.history = request.options.history
        is_shaken = bool(request.spectra or request.records)

        asked_axes = [AXES.index(name) for name in self.spectral.directions or "xy"]
        if request.shakes_z and VERTICAL not in asked_axes:
            asked_axes.append(VERTICAL)

        self.division = self._divide_members(is_shaken=is_shaken, shakes_z=VERTICAL in asked_axes)
        self.is_divided = self.division.frame is not whole.frame
        self.system = System(self.division.frame) if self.is_divided else whole
        self.axes = self._axes_with_mass(asked_axes) if is_shaken else []
        self.is_direct = self._integrates_directly()
        self.modes = self._find_modes()

        if self.spectral.missing_mass is None:
            self.adds_missing = self.spectral.modes is None and self._is_truncated
        else:
            self.adds_missing = self.spectral.missing_mass
        if request.spectra or not self.is_direct:
            self._note_mass_left_out()

    @property
    def periods_s(self) -> Array:
        """Return the modes' periods, from the longest."""
        return self.modes[0].periods_s

    @cached_property
    def _existing_mode_count(self) -> int:
        """Return how many modes the frame has: one for each freedom with mass."""
        return int(np.count_nonzero(self.system.mass))

    @property
    def _is_truncated(self) -> bool:
        return len(self.periods_s) < self._existing_mode_count

    def _divide_members(self, *, is_shaken: bool, shakes_z: bool) -> Division:
        most = _MOST_DIVIDED if is_shaken else _MOST_DIVIDED_AT_REST
        division = divide(self.whole.frame, shakes_z, most)
        if division.left_whole and is_shaken:
            self.notes.warn("members-left-whole", count=division.left_whole, most=_MOST_DIVIDED)
        elif division.left_whole:
            self.notes.info("periods-of-whole-members", count=division.left_whole)
        return division

    def _axes_with_mass(self, asked_axes: list[int]) -> list[int]:
        """Return the asked axes along which some mass moves. Only one horizontal axis may lack it."""
        has_mass = self.system.mass @ self.system.influences**2 > 0
        axes = [axis for axis in asked_axes if has_mass[axis]]
        lacking = [AXES[axis] for axis in asked_axes if not has_mass[axis]]
        if lacking and self.system.mass.any():
            if not axes or "z" in lacking:
                raise InputError("no-mass-along", directions=lacking)
            self.notes.warn("no-mass-along", directions=lacking)
        return axes

    def _integrates_directly(self) -> bool:
        if not self.request.records:
            return False
        if self.history.integration is None:
            return bool(self.history.rayleigh_modes)
        return self.history.integration == "newmark"

    def _note_mass_left_out(self) -> None:
        for axis in self.axes:
            percent = 100 * float(self.modes[axis].mass_ratios.sum())
            if percent >= 100 * ENOUGH_MASS:
                continue
            if self.adds_missing:
                self.notes.warn("little-mass-corrected", direction=AXES[axis], percent=percent)
            else:
                self.notes.warn("little-mass", direction=AXES[axis], percent=percent)

    def _find_modes(self) -> list[Modes]:
        """Return the modes that the user asked for, or else as many as settle the base shears."""
        existing = self._existing_mode_count
        asked = self.spectral.modes
        frame = self.whole.frame
        most = min(MOST_MODES, int(_MOST_VALUES / (12 * len(frame.members) + 12 * len(frame.nodes))))
        if min(asked or 0, existing) > most:
            raise InputError("too-many-modes", limit=most)
        if asked:
            modes = lowest_modes(self.system, asked)
            if len(modes[0].omega) < asked:
                self.notes.info("fewer-modes", asked=asked, count=len(modes[0].omega))
            return modes
        shakes = self._shakes()
        modes = settled_modes(self.system, self.axes, shakes, most)
        share = unsettled_share(modes, shakes)
        if share > SETTLED and len(modes[0].omega) < existing:
            self.notes.info("shear-unsettled", count=len(modes[0].omega), percent=100 * share)
        return modes

    def _shakes(self) -> list[Shake]:
        """Return each motion that the modes must serve, with the axis that it shakes."""
        shakes = []
        for spectrum in self.request.spectra.values():
            for axis in self._shares(spectrum.component == "vertical"):
                shakes.append(Shake(axis, spectrum.extended()))
        if not self.is_direct:
            for recording in self.request.records:
                spectrum = response_spectrum([recording.accelerogram])
                for axis in self._shares(recording.is_vertical and VERTICAL in self.axes):
                    shakes.append(Shake(axis, spectrum))
        return shakes

    @cached_property
    def effects(self) -> SpanEffects:
        """Return the map from the displacements of the frame that shakes to the user's results."""
        return SpanEffects(self.system, self.division)

    @cached_property
    def static_effects(self) -> SpanEffects:
        """Return the map from displacements to results for the frame as the user gave it."""
        if self.is_divided:
            return SpanEffects(self.whole, Division.none(self.whole.frame))
        return self.effects

    @cached_property
    def modal(self) -> ModalFrame:
        """Return the results of each mode, which serve every spectrum and record."""
        return ModalFrame(self.effects, self.modes)

    def _shares(self, is_vertical: bool) -> dict[int, float]:
        """Return a motion's factor on each axis that it shakes. A vertical motion shakes only z, and in full."""
        if is_vertical:
            return {VERTICAL: 1.0}
        vertical_share = self.spectral.vertical
        if not vertical_share and "z" in (self.spectral.directions or ()):
            self.notes.warn("vertical-in-full")
            vertical_share = 1.0
        shares = {}
        for axis in self.axes:
            if axis != VERTICAL:
                shares[axis] = 1.0
            elif vertical_share:
                shares[axis] = vertical_share
        return shares

    def _covering(self, spectrum: Spectrum) -> Spectrum:
        """Return the spectrum over the modes' periods. Short modes that the user did not ask for need no --extend."""
        longest_s = float(self.periods_s[0])
        shortest_s = float(self.periods_s[-1])
        first_s, last_s = spectrum.range_s
        has_extra_modes = self.is_divided or self._is_truncated
        if self.spectral.modes is None and has_extra_modes and shortest_s < first_s <= _RIGID_S:
            self.notes.info("spectrum-held", Where(spectrum.origin), first_s=first_s)
            spectrum = replace(spectrum, range_s=(0.0, last_s))
        return covering(spectrum, shortest_s, longest_s, self.spectral.extend, self.notes)

    def under_spectrum(self, spectrum: Spectrum) -> dict[int, Array]:
        """Return the unsigned peak of every result, for each axis that the spectrum shakes."""
        spectrum = self._covering(spectrum)
        shares = self._shares(spectrum.component == "vertical")
        is_heavy = np.any([self.modes[axis].mass_ratios > _NOTABLE for axis in shares], axis=0)
        note_coarse(spectrum, self.periods_s[is_heavy], self.notes)
        return {axis: share * self._spectral_peaks(axis, spectrum) for axis, share in shares.items()}

    def _spectral_peaks(self, axis: int, spectrum: Spectrum) -> Array:
        """Return the peaks along one axis, and warn if CQC or the missing mass would notably raise them."""
        rule = self.spectral.combination
        peaks = self.modal.under_spectrum(axis, spectrum, rule)
        if rule == "srss":
            by_cqc = self.modal.under_spectrum(axis, spectrum, "cqc")
            self._doubt_reactions("srss-differs", axis, spectrum, used=peaks, better=by_cqc)
        if self.adds_missing or self._is_truncated:
            corrected = with_missing_mass(peaks, self.modal.missing_mass(axis, spectrum), rule)
            if self.adds_missing:
                return corrected
            self._doubt_reactions("missing-mass-matters", axis, spectrum, used=peaks, better=corrected)
        return peaks

    def _doubt_reactions(
        self, code: str, axis: int, spectrum: Spectrum, *, used: Array, better: Array
    ) -> None:
        """Warn if a reaction that is not a small one would be notably larger."""
        used_kn = self.effects.part(used, "reactions")[:, axis]
        better_kn = self.effects.part(better, "reactions")[:, axis]
        small_kn = _SMALL_REACTION * better_kn.max() + 1e-300
        shortfalls = (better_kn - used_kn) / np.maximum(better_kn, small_kn)
        if shortfalls.max() > _NOTABLE:
            worst = int(shortfalls.argmax())
            self.notes.warn(
                code,
                Where(spectrum.origin),
                direction=AXES[axis],
                node=self.system.frame.names["reactions"][worst],
                used_kn=float(used_kn[worst]),
                other_kn=float(better_kn[worst]),
            )

    @cached_property
    def rayleigh(self) -> AnchoredRayleigh | None:
        """Return the Rayleigh damping, or None if every mode has the same ratio.

        By default a direct history anchors it at the first mode and the one that completes the mass.
        """
        omega = self.modes[0].omega
        anchors = self.history.rayleigh_modes
        if anchors is None:
            if not self.is_direct:
                return None
            second_mode = min(2, len(omega))
            completing_modes = [self.modes[axis].count_for(ENOUGH_MASS) for axis in self.axes]
            anchors = (1, max(second_mode, *completing_modes))
        where = Where(key="rayleigh_modes")
        if len(anchors) != 2:
            raise InputError("two-modes", where)
        if max(anchors) > len(omega):
            raise InputError("no-such-mode", where, count=len(omega))
        first, second = anchors
        damping = Rayleigh.through(self.history.damping, float(omega[first - 1]), float(omega[second - 1]))
        return AnchoredRayleigh(modes=anchors, damping=damping)

    def under_record(self, recording: Recording) -> dict[int, AxisHistory]:
        """Return the frame's history for each axis that the record shakes."""
        histories = {}
        for axis, share in self._shares(recording.is_vertical and VERTICAL in self.axes).items():
            ground = self._stepped(recording, axis).scaled(share * self.history.scale)
            histories[axis] = self._history_along(axis, ground)
        return histories

    def _history_along(self, axis: int, ground: Accelerogram) -> AxisHistory:
        node = self._watched_node(axis)
        # The results start with the force on the base, along x, y and z.
        base_row = axis
        node_row = self.effects.rows["displacements"].start + 6 * node + axis
        watched_rows = [base_row, node_row]
        ratios = self._damping_ratios(axis)
        if self.is_direct and self.rayleigh:
            shaken = step_through(self.effects, axis, ground, self.rayleigh.damping, watched_rows)
        else:
            shaken = self.modal.under_record(axis, ground, ratios, self.adds_missing, watched_rows)
        return AxisHistory(
            ground=ground,
            peaks=shaken.peaks,
            base_force_kn=shaken.series[:, 0],
            watched_node=node,
            displacement_m=shaken.series[:, 1],
        )

    def _damping_ratios(self, axis: int) -> Array:
        """Return each mode's damping as a fraction, and warn if that of the fundamental mode is high."""
        modes = self.modes[axis]
        if self.rayleigh:
            ratios = self.rayleigh.damping.ratios(modes.omega)
        else:
            ratios = np.full(len(modes.omega), self.history.damping)
        fundamental_ratio = float(ratios[modes.fundamental])
        if round(fundamental_ratio, 6) > _USUAL_DAMPING:
            self.notes.warn("high-damping", percent=100 * fundamental_ratio)
        return ratios

    def _watched_node(self, axis: int) -> int:
        """Return the index of the user's node that moves most in the mode with the most mass; of equals, the last."""
        modes = self.modes[axis]
        moved = np.abs(self.system.spread @ modes.shapes[:, modes.fundamental])[axis::6]
        moved = moved[: len(self.whole.frame.nodes)]
        return int(np.flatnonzero(moved >= (1 - 1e-9) * moved.max())[-1])

    def _stepped(self, recording: Recording, axis: int) -> Accelerogram:
        """Return the record with each of its steps cut into the equal parts that the integration needs."""
        record = recording.accelerogram
        modes = self.modes[axis]
        # The period of the mode that completes the mass.
        period_s = float(modes.periods_s[modes.count_for(ENOUGH_MASS) - 1])
        if self.history.step:
            parts = parts_within(record, self.history.step)
        elif not self.is_direct:
            parts = exact_parts(record, float(modes.periods_s[modes.fundamental]))
        elif self.history.rayleigh_modes:
            parts = 1
        else:
            # A mode that is shorter than two of the record's steps only follows the ground.
            period_s = max(period_s, 2 * record.dt_s)
            parts = parts_within(record, period_s / _STEPS_A_PERIOD)
        if parts * len(record.acceleration_m_s2) > _MOST_STEPS:
            raise InputError("history-too-long", Where(key="step"), name=recording.label, limit=_MOST_STEPS)
        if self.is_direct and record.dt_s / parts > 1.001 * period_s / _STEPS_A_PERIOD:
            self.notes.warn(
                "direct-step-long",
                step_s=record.dt_s / parts,
                period_s=period_s,
                cure_s=period_s / _STEPS_A_PERIOD,
            )
        return record.subdivided(parts)
