"""What the procedures give. The fields mirror the JSON; arrays start at the lowest storey.

The classes' docstrings are also the remarks of docs/json.md, less each sentence that names an internal field.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from abalo.codes.common.base import System
from abalo.codes.common.conditions import Status
from abalo.codes.common.provisions import ShearFactors
from abalo.core.arrays import Array
from abalo.core.formulas import Step
from abalo.core.records import Record, internal
from abalo.core.spectrum import Spectrum
from abalo.design.program import ProgramCase
from abalo.design.responses import Envelope, Force
from abalo.design.words import Members, Method, Missing, PeriodSource, StiffnessSource
from abalo.motion.accelerogram import Accelerogram

OVERSTRENGTH = "-overstrength"
"""It follows a method's name, in that of the envelope of the combinations with Ω0."""


@dataclass(frozen=True)
class Check:
    """`status` is ``pass``, ``fail`` or ``not_checked``; then `missing` names what the check lacks."""

    id: str
    action: str
    method: str | None = None
    direction: str | None = None
    storey: int | None = None
    value: float | None = None
    limit: float | None = None
    unit: str | None = None
    status: Status = Status.NOT_CHECKED
    missing: str | None = None
    """A `Missing`, a code's own word for what a condition lacks, or the code of a doubt about the input."""


@dataclass(frozen=True, eq=False)
class Forces(Record):
    """One method's floor forces, storey shears and overturning moments, with their working in `steps`."""

    base_shear_kn: float
    forces_kn: Array
    shears_kn: Array
    overturning_knm: Array
    steps: tuple[Step, ...] = internal()


@dataclass(frozen=True, eq=False)
class Torsion(Record):
    """Torques of each floor. The accidental ones act with either sign; `storey_knm` is the worst sum above."""

    accidental_knm: Array
    inherent_knm: Array | None
    storey_knm: Array
    amplification: Array | None
    steps: tuple[Step, ...] = internal()


@dataclass(frozen=True, eq=False)
class EdgeShears(Record):
    """A plane model's storey shears times the code's factor for accidental torsion, for its outermost members."""

    factor: float
    shears_kn: Array
    step: Step = internal()


@dataclass(frozen=True, eq=False)
class Deformation(Record):
    """What the checks take. `displacements_m` and `drifts_m` include `amplification`, for P-delta.

    The elastic values and `centre_drifts_m`, which gives θ, are at the centre of mass. Where the ends of the
    plan are known, `displacements_m` are the worse end's, and with `at_edge` so are `drifts_m`; `edge_ratios`
    is the larger end drift over the mean. `source` is ``program`` or that of the stiffness, and `lacks` names
    what keeps these values from proving anything. `heights_m` are those over which the drifts are measured.
    Under forces for the model's own period the drifts would be `own_period_share` of these, and if infills stiffen
    a bare frame to the approximate period, `infilled_share`.
    """

    source: str
    elastic_displacements_m: Array
    elastic_drifts_m: Array
    elastic_edges_m: Array | None
    displacements_m: Array
    centre_drifts_m: Array
    drifts_m: Array
    at_edge: bool
    heights_m: Array
    drift_limits_m: Array
    edge_ratios: Array | None
    vertical_loads_kn: Array
    theta: Array
    theta_times_importance: Array
    theta_limit: float
    amplification: Array
    shears_kn: Array = internal()
    """The storey shears that cause these drifts. They are not raised to a code's minimum."""
    lacks: Missing | None = internal()
    ignored_below: float = internal()
    """The θ under which second-order effects are ignored."""
    amplified_up_to: float = internal()
    """The θ past which the code wants a second-order analysis in place of the amplification."""
    drift_steps: tuple[Step, ...] = internal()
    stability_steps: tuple[Step, ...] = internal()
    own_period_share: float = internal(default=1.0)
    infilled_share: float = internal(default=1.0)


@dataclass(frozen=True, eq=False)
class Diaphragms(Record):
    """Design forces, beside ASCE 7's bounds on them, which only that code applies."""

    forces_kn: Array
    asce_lower_kn: Array
    asce_upper_kn: Array
    steps: tuple[Step, ...] = internal()


@dataclass(frozen=True, eq=False, kw_only=True)
class EquivalentForces(Forces):
    """`period_source` is ``approximate``, ``modal`` or ``stated``; the last two may have been capped."""

    period_s: float
    period_source: PeriodSource
    approximate_period_s: float
    cs: float
    k: float
    torsion: Torsion | None
    edge_shears: EdgeShears | None
    deformation: Deformation | None
    diaphragms: Diaphragms | None
    factors: ShearFactors


@dataclass(frozen=True, eq=False)
class ModeTable(Record):
    """`shapes` has a row for each mode, scaled so that its largest value is 1 and the roof's is positive.

    Of a 3D frame it has every mode, and the shapes' part along one direction. A design program's tables give
    no shapes and no `participation`.
    """

    periods_s: Array
    frequencies_hz: Array
    shapes: Array
    participation: Array
    effective_masses_t: Array
    mass_ratios: Array


@dataclass(frozen=True, eq=False)
class Peaks(Record):
    """Unsigned, and not simultaneous. Velocities are relative to the ground, and accelerations absolute."""

    base_shear_kn: float
    displacements_m: Array
    velocities_m_s: Array | None
    accelerations_m_s2: Array
    drifts_m: Array
    shears_kn: Array
    overturning_knm: Array
    every: Mapping[str, Array] = internal()
    """All the results of the linear structure, by name. In 3D they are more than the fields."""

    @classmethod
    def of(cls, every: Mapping[str, Array]) -> "Peaks":
        """Return the peaks from `every` result of a linear structure, by name."""
        return cls(
            base_shear_kn=float(every["shears_kn"][0]),
            displacements_m=every["displacements_m"],
            velocities_m_s=every.get("velocities_m_s"),
            accelerations_m_s2=every["accelerations_m_s2"],
            drifts_m=every["drifts_m"],
            shears_kn=every["shears_kn"],
            overturning_knm=every["overturning_knm"],
            every=every,
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class DynamicForces(Forces):
    """Design peaks. `forces_kn` are the static forces that give the same storey shears, for load cases.

    `displacements_m` and `drifts_m` are before second-order effects, which `deformation` adds.
    """

    displacements_m: Array
    drifts_m: Array
    elastic: Peaks
    torsion: Torsion | None
    edge_shears: EdgeShears | None
    deformation: Deformation


@dataclass(frozen=True, eq=False, kw_only=True)
class Spectral(DynamicForces):
    """`scale` brings the base shear up to its minimum. `sa_g` and the elastic modal shears are by mode.

    `design_sa_g` are the ordinates that give the design forces, with every factor.
    """

    scale: float
    minimum_base_shear_kn: float | None
    combination: str
    correlation: str | None
    damping: float
    mode_count: int
    mass_ratio: float
    sa_g: Array
    design_sa_g: Array
    modal_base_shears_kn: Array
    needs_close_rule: bool = internal()
    """Whether SRSS was used on modes that are too close for it."""


@dataclass(frozen=True, eq=False)
class Integration(Record):
    """`method` is ``modal`` or ``newmark``. With Rayleigh damping, C = a0·M + a1·K."""

    method: str
    damping: float
    modal_damping: Array
    rayleigh_modes: tuple[int, ...] | None
    a0_per_s: float | None
    a1_s: float | None
    beta: float | None
    gamma: float | None


@dataclass(frozen=True, eq=False)
class RecordResponse:
    """`scale` multiplies the record, and is in `pga_g` and `elastic`; `force_scale` then brings its base shear
    up to the minimum. Calling `series` gives each elastic result against time, with a column for each floor.
    """

    name: str
    file: str | None
    channel: str | None
    scale: float
    pga_g: float
    step_s: float
    force_scale: float
    base_shear_kn: float
    elastic: Peaks
    accelerogram: Accelerogram = internal()
    series: Callable[[], dict[str, Array]] = internal()


@dataclass(frozen=True, eq=False, kw_only=True)
class History(DynamicForces):
    """The envelope of the records, or with `is_mean` their mean.

    The ``other`` values follow the lower reading of the code's minimum.
    """

    integration: Integration
    required_scale: float
    scaling_range_s: tuple[float, float]
    set_count: int
    is_mean: bool
    minimum_base_shear_kn: float | None
    other_minimum_kn: float | None
    other_base_shear_kn: float | None
    records: tuple[RecordResponse, ...]
    is_under_scaled: bool = internal()
    """Whether the user's factor on the records is less than the required one."""
    target: Spectrum = internal()
    """The spectrum to which the records are scaled."""


@dataclass(frozen=True)
class UserSpectrum:
    """The spectrum used in place of the code's, and the ranges of period in which it is the lower."""

    file: str
    damping: float
    spectrum: Spectrum
    below_code_s: tuple[tuple[float, float], ...]


@dataclass(frozen=True, eq=False)
class Wind(Record):
    """`ratios` is the seismic storey shear over the wind's design one (infinite where that is zero)."""

    shears_kn: Array
    factor: float
    design_shears_kn: Array
    ratios: Array


@dataclass(frozen=True, eq=False, kw_only=True)
class CaseFit:
    """How one of a design program's cases stands to the code's action."""

    case: ProgramCase
    agreement: float
    """A spectral case's base shear over that of its modes; of a static one, the spread of its shears' ratios."""
    scale: float
    """The factor on the case, which is on the safe side."""
    least_scale: float
    """The least that the true factor on any result could be."""
    implied_period_s: float
    """The fundamental period that its drifts imply."""
    lacks: Missing | None
    steps: tuple[Step, ...]
    is_of_other_action: bool = False


@dataclass(frozen=True)
class ProgramFit:
    """One direction's cases under one action. `force_factor` brings their forces up to the design ones."""

    cases: tuple[CaseFit, ...]
    force_factor: float


@dataclass(frozen=True, eq=False)
class DirectionResult(Record):
    """One direction's model and results, with the methods that were asked for in `asked`."""

    system: System | None
    stiffness_kn_m: Array | None
    stiffness_source: str | None
    periods_s: Array
    modes: ModeTable | None
    minimum_forces: Forces | None
    equivalent_forces: EquivalentForces | None
    spectral: Spectral | None = None
    history: History | None = None
    wind: Wind | None = None
    asked: tuple[str, ...] = internal(default=())
    program: ProgramFit | None = internal(default=None)

    @property
    def analyses(self) -> dict[str, EquivalentForces | DynamicForces]:
        """Return the results of the methods that were asked for and give displacements.

        Equivalent forces that were found only as a yardstick for a dynamic method are left out.
        """
        results = {
            Method.EQUIVALENT_FORCES: self.equivalent_forces,
            Method.SPECTRAL: self.spectral,
            Method.HISTORY: self.history,
        }
        return {method: forces for method, forces in results.items() if forces and method in self.asked}

    @property
    def shaken_period_s(self) -> float:
        """Return the fundamental period of the model that the dynamic methods shake."""
        assert self.modes
        if self.program or self.stiffness_source in (StiffnessSource.GRID, StiffnessSource.MODEL):
            # A 3D frame's table has the modes of both directions.
            return float(self.periods_s[0])
        return float(self.modes.periods_s[0])

    @property
    def by_method(self) -> dict[str, Forces]:
        """Return the forces of every method that was asked for."""
        forces: dict[str, Forces] = {}
        if self.minimum_forces:
            forces[Method.MINIMUM_FORCES] = self.minimum_forces
        forces.update(self.analyses)
        return forces

    @property
    def governing(self) -> Forces | None:
        """Return the forces that stand for the direction: the first of `analyses`, or else the minimum ones."""
        analyses = list(self.analyses.values())
        return analyses[0] if analyses else self.minimum_forces


@dataclass(frozen=True)
class Directions:
    """The results along x and along y, which `items` gives by name."""

    x: DirectionResult
    y: DirectionResult

    def items(self) -> Iterator[tuple[str, DirectionResult]]:
        """Yield the name and the result of each direction."""
        yield "x", self.x
        yield "y", self.y

    def along(self, name: str) -> DirectionResult:
        """Return the result of the direction with this name, ``x`` or ``y``."""
        return {"x": self.x, "y": self.y}[name]


@dataclass(frozen=True)
class PartForce:
    """The seismic force on a non-structural part, with its working in `step`."""

    name: str
    weight_kn: float
    level_m: float
    force_kn: float
    step: Step = internal()


@dataclass(frozen=True)
class Combination:
    """Factors on permanent and live load and on the earthquake along x and y.

    `members` is ``all``, or ``supports`` for those that carry a discontinued member.
    """

    name: str
    members: Members
    permanent: float
    live: float
    seismic_x: float
    seismic_y: float


@dataclass(frozen=True, eq=False)
class LoadCase(Record):
    """Forces at each floor's centre of mass, with the accidental torque, anticlockwise seen from above."""

    name: str
    method: Method
    fx_kn: Array
    fy_kn: Array
    mz_knm: Array | None


@dataclass(frozen=True, eq=False)
class Spatial(Record):
    """A building in 3D. `mass_ratios` has a row a mode: along x, along y and about z.

    `frame_shares` is, by direction, the part of each storey's shear that is not in walls or braces.
    `reactions` has, by method, the ``max`` and ``min`` of the combinations, at each pile and other support.
    The combinations with Ω0 for the supports of offsets have their own, under ``METHOD-overstrength``.
    """

    node_count: int
    member_count: int
    periods_s: Array
    mass_ratios: Array
    mass_centres_m: Array
    rigidity_centres_m: Array
    frame_shares: Mapping[str, Array]
    reactions: Mapping[str, Mapping[str, Mapping[str, Force]]]
    envelopes: Mapping[str, Envelope] = internal()


@dataclass(frozen=True)
class Design:
    """All that follows from one action."""

    methods: tuple[str, ...]
    irregularities: tuple[str, ...] | None
    user_spectrum: UserSpectrum | None
    directions: Directions
    spatial: Spatial | None
    parts: tuple[PartForce, ...]
    combinations: tuple[Combination, ...]
    load_cases: tuple[LoadCase, ...]
    checks: tuple[Check, ...]
    combination_steps: tuple[Step, ...]
