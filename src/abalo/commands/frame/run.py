"""`abalo frame`: from a model to its static cases, modes, spectral peaks and time histories."""

from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from abalo.codes.nbr15421.clauses import LOAD_FACTORS
from abalo.commands.frame.analysis import AXES, VERTICAL, Analysis
from abalo.commands.frame.naming import FrameNaming, FrameResponse
from abalo.commands.frame.request import Request, distinct, read_request
from abalo.commands.frame.result import Factors, FrameResult, Integration, UnderRecord, UnderSpectrum
from abalo.commands.frame.schema import Combinations
from abalo.core.arrays import Array, array
from abalo.core.notes import InputError, Notes, Where
from abalo.core.progress import track
from abalo.core.units import G
from abalo.design.envelopes import Gravity, across_directions
from abalo.design.responses import MOST_LISTED, Envelope
from abalo.formats.files import PathLike, one_or_many
from abalo.structures.frame.doubts import doubt_masses, doubt_period, doubt_system
from abalo.structures.frame.system import System
from abalo.subjects.frame.assembly import check_loadings
from abalo.subjects.records.files import Recording

Files = PathLike | Sequence[PathLike]

# A motion has up to three directions, and two bounds of its envelope.
_LOADINGS_OF_A_MOTION = 5
_KINDS_OF_FORCE = ("base", "reactions", "piles", "piers", "members", "midspans")


def analyse_frame(
    model: PathLike,
    *,
    modes: int | str | None = None,
    spectra: Files = (),
    records: Files = (),
    directions: str | Sequence[str] | None = None,
    vertical: float | str | None = None,
    combination: str | None = None,
    missing_mass: bool | None = None,
    extend: bool = False,
    integration: str | None = None,
    damping: float | str | None = None,
    rayleigh_modes: Sequence[int | str] | None = None,
    step: float | str | None = None,
    scale: float | str | None = None,
    dt: float | str | None = None,
    unit: str | None = None,
    channel: str | None = None,
    seismic: float | str | None = None,
    direction_rule: str | None = None,
    sections: PathLike | None = None,
) -> FrameResult:
    """Return the static cases, modes, spectral peaks and time histories of a frame.

    Each argument outranks the file's key of that name. The defaults below hold where neither is given.

    Args:
        model: The model's file (TOML, JSON, a workbook, or one that `import_model` reads), or a building file
            that has a frame.
        modes: How many modes are taken. By default, all those of a small model, or else enough to hold 90 % of
            the mass and settle the base shear.
        spectra: Spectrum files, which replace those of the model. The piles' ratios are to the first.
        records: Accelerogram files, wildcards or folders, which replace those of the model.
        directions: The axes that are shaken, one at a time. The default is ``"x,y"``.
        vertical: The share of the horizontal motion that also shakes z, such as 0.5.
        combination: How the modes are combined: ``"cqc"`` (the default), ``"srss"`` or ``"abssum"``.
        missing_mass: Whether to add the mass that the modes leave out. By default it is added when `modes` is
            not given and some modes are left out.
        extend: Whether a spectrum may be used outside its periods: constant before them, and as 1/T after.
        integration: How records are run: ``"modal"``, or ``"newmark"`` on every freedom. The default is
            ``"newmark"`` if `rayleigh_modes` is given, and ``"modal"`` if not.
        damping: The damping in time histories, as a fraction of critical or as text such as ``"5 %"``. The
            default is 0.05. A spectrum has its own damping.
        rayleigh_modes: The two modes, counted from 1, in which Rayleigh damping equals `damping`.
        step: The longest step of a time history, in s.
        scale: A factor on the records' accelerations. The default is 1.
        dt: The records' time step in s, for files that state none.
        unit: The records' unit, such as ``"g"`` or ``"cm/s2"``, for files that state none.
        channel: The one channel to read from each record's file, by name or position.
        seismic: The factor on the earthquake's forces in the envelopes, such as I/R. The default is 1.
            Displacements stay elastic.
        direction_rule: How the envelopes join the directions: ``"separate"`` (the default), ``"100-30"`` or
            ``"srss"``.
        sections: A table of the sections that another program's model has only by their names in a catalogue.

    >>> from abalo import example
    >>> result = analyse_frame(example("frame"))
    >>> len(result.spectra), round(float(result.static["live"].base_force_kn[2]), 6)
    (2, 360.0)
    """
    notes = Notes()
    flags: dict[str, dict[str, Any]] = {
        "spectral": {
            "modes": modes,
            "directions": directions,
            "vertical": vertical,
            "combination": combination,
            "missing_mass": missing_mass,
            "extend": extend or None,
        },
        "history": {
            "integration": integration,
            "damping": damping,
            "rayleigh_modes": rayleigh_modes,
            "step": step,
            "scale": scale,
            "dt": dt,
            "unit": unit,
            "channel": channel,
        },
        "combinations": {"seismic": seismic, "direction_rule": direction_rule},
    }
    request = read_request(
        Path(model),
        flags,
        spectra=one_or_many(spectra),
        records=one_or_many(records),
        sections=sections,
        notes=notes,
    )
    if not request.records:
        for key, value in flags["history"].items():
            if value is not None:
                raise InputError("needs-record", Where(key=key))
    with request.model.places.naming():
        return _Run(request, notes).result()


def _mode_shape(spread: sparse.csr_array, shapes: Array, index: int) -> Array:
    """Return the shape of a mode counted from 0, with a row of six for each node."""
    return np.reshape(spread @ shapes[:, index], (-1, 6))


def _load_factors(stated: Combinations) -> Factors:
    """Return the factors of the envelopes. A load factor that is not stated is that of NBR 15421."""
    return Factors(
        permanent=LOAD_FACTORS.permanent if stated.permanent is None else stated.permanent,
        favourable=LOAD_FACTORS.favourable if stated.favourable is None else stated.favourable,
        live=LOAD_FACTORS.live if stated.live is None else stated.live,
        seismic=stated.seismic,
        direction_rule=stated.direction_rule,
    )


class _Responses(NamedTuple):
    """The response to one motion along each axis, or None where that axis is not shaken."""

    x: FrameResponse | None
    y: FrameResponse | None
    z: FrameResponse | None


class _Run:
    """One run of the command. Making it finds the modes and solves the static cases; `result` shakes the frame."""

    def __init__(self, request: Request, notes: Notes) -> None:
        self.request = request
        self.notes = notes
        self.frame = request.model.frame

        motion_count = len(request.spectra) + len(request.records)
        loading_count = len(self.frame.cases) + _LOADINGS_OF_A_MOTION * motion_count
        check_loadings(loading_count, nodes=len(self.frame.nodes), members=len(self.frame.members))

        self.system = System(self.frame)
        doubt_system(self.system, notes)
        self.analysis = Analysis(request, self.system, notes)
        doubt_masses(self.analysis.system, notes)
        doubt_period(self.frame, float(self.analysis.periods_s[0]), notes)
        cases_with_mass = [name for name, case in self.frame.cases.items() if case.mass_share]
        if cases_with_mass:
            notes.info("mass-from-loads", names=cases_with_mass)
        if self.frame.p_delta is not None:
            notes.info("p-delta-included", load_kn=float(self.frame.weights_kn(self.frame.p_delta).sum()))

        self.factors = _load_factors(request.options.combinations)
        self.static: dict[str, Array] = {}
        for name, case in self.frame.cases.items():
            self.static[name] = self.analysis.static_effects.of_case(case)
        self.gravity = Gravity.of(self.frame, self.static.values())

    @cached_property
    def naming(self) -> FrameNaming:
        """Return what gives names to a vector of results, and note if the frame is too large to list in full."""
        report = self.request.options.report
        if len(self.frame.members) + len(self.frame.shells) > MOST_LISTED:
            self.notes.info("lists-in-tables", limit=MOST_LISTED)
        return FrameNaming(self.analysis.static_effects, nodes=set(report.nodes), members=set(report.members))

    def result(self) -> FrameResult:
        """Shake the frame with each spectrum and record, and return the whole result."""
        request = self.request
        analysis = self.analysis
        static = {name: self.naming.response(values) for name, values in self.static.items()}

        spectra = []
        for name in track(list(request.spectra), "frame-spectra"):
            spectra.append(self._under_spectrum(name))

        records = []
        record_names = distinct([recording.label for recording in request.records])
        for name, recording in zip(record_names, request.records, strict=True):
            records.append(self._under_record(name, recording))

        if spectra or records:
            self._doubt_envelopes()
        return FrameResult(
            name=request.name,
            node_count=len(self.frame.nodes),
            member_count=len(self.frame.members),
            freedom_count=len(self.system.free),
            mass_t=array([modes.total_mass_t for modes in analysis.modes]),
            periods_s=analysis.periods_s,
            mass_ratios=np.column_stack([modes.mass_ratios for modes in analysis.modes]),
            combination=analysis.spectral.combination,
            missing_mass=analysis.adds_missing,
            integration=self._integration() if records else None,
            factors=self.factors,
            static=static,
            spectra=tuple(spectra),
            records=tuple(records),
            notes=tuple(self.notes),
            frame=self.frame,
            shaken=analysis.system.frame,
            shapes=partial(_mode_shape, analysis.system.spread, analysis.modes[0].shapes),
            inputs=request.inputs,
        )

    def _under_spectrum(self, name: str) -> UnderSpectrum:
        spectrum = self.request.spectra[name]
        peaks = self.analysis.under_spectrum(spectrum)
        responses = self._responses(peaks)
        return UnderSpectrum(
            name=name,
            file=spectrum.origin,
            x=responses.x,
            y=responses.y,
            z=responses.z,
            envelope=self._envelope(peaks),
            damping=spectrum.damping,
            sa_g=spectrum.extended().sa_g(self.analysis.periods_s),
            spectrum=spectrum,
        )

    def _under_record(self, name: str, recording: Recording) -> UnderRecord:
        peaks = {}
        watched = {}
        series = {}
        for axis, history in self.analysis.under_record(recording).items():
            peaks[axis] = history.peaks
            watched[AXES[axis]] = self.frame.nodes[history.watched_node]
            series[AXES[axis]] = {
                "time_s": history.ground.time_s,
                "ground_m_s2": history.ground.acceleration_m_s2,
                "base_force_kn": history.base_force_kn,
                "displacement_m": history.displacement_m,
            }
        responses = self._responses(peaks)
        scale = self.analysis.history.scale
        return UnderRecord(
            name=name,
            file=recording.file,
            x=responses.x,
            y=responses.y,
            z=responses.z,
            envelope=self._envelope(peaks),
            channel=recording.channel,
            scale=scale,
            pga_g=scale * recording.accelerogram.pga_m_s2 / G,
            watched=watched,
            series=series,
        )

    def _responses(self, peaks: Mapping[int, Array]) -> _Responses:
        """Return the `peaks` of each shaken axis, with their results named."""
        named = {AXES[axis]: self.naming.response(values) for axis, values in peaks.items()}
        return _Responses(x=named.get("x"), y=named.get("y"), z=named.get("z"))

    def _envelope(self, peaks: Mapping[int, Array]) -> Envelope | None:
        """Return the envelope of the `peaks` of each axis with the gravity loads, or None if no case is permanent."""
        if self.gravity is None:
            return None
        factors = self.factors
        horizontal = [values for axis, values in peaks.items() if axis != VERTICAL]
        seismic = across_directions(horizontal, factors.direction_rule, peaks.get(VERTICAL))
        # A factor such as I/R reduces forces, never displacements.
        for kind in _KINDS_OF_FORCE:
            seismic[self.analysis.effects.rows[kind]] *= factors.seismic
        bounds = self.gravity.envelope((factors.permanent, factors.favourable), factors.live, seismic)
        return self.naming.envelope(bounds)

    def _integration(self) -> Integration:
        method = "newmark" if self.analysis.is_direct else "modal"
        damping = self.analysis.history.damping
        rayleigh = self.analysis.rayleigh
        if rayleigh is None:
            return Integration(method=method, damping=damping, rayleigh_modes=None, a0_per_s=None, a1_s=None)
        return Integration(
            method=method,
            damping=damping,
            rayleigh_modes=rayleigh.modes,
            a0_per_s=rayleigh.damping.a0,
            a1_s=rayleigh.damping.a1,
        )

    def _doubt_envelopes(self) -> None:
        if self.frame.p_delta is None:
            self.notes.info("frame-elastic")
        if self.gravity is None:
            self.notes.info("no-envelope")
        else:
            self.gravity.doubt(self.frame, self.notes)
