"""What the procedures give. The fields mirror the JSON; arrays start at the lowest storey."""

from collections.abc import Iterator
from dataclasses import dataclass

from abalo.codes.base import System
from abalo.core.formulas import Step
from abalo.core.records import Array, Record, internal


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
    status: str = "not_checked"
    missing: str | None = None


@dataclass(frozen=True, eq=False)
class Forces(Record):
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
class Deformation(Record):
    """What the checks take. `displacements_m` and `drifts_m` include `amplification`, for P-delta.

    The elastic values and `centre_drifts_m`, which gives θ, are at the centre of mass. Where the ends of the
    plan are known, `displacements_m` are the worse end's, and with `at_edge` so are `drifts_m`; `edge_ratios`
    is the larger end drift over the mean. `source` is ``program`` or that of the stiffness, and `lacks` names
    what keeps these values from proving anything.
    """

    source: str
    elastic_displacements_m: Array
    elastic_drifts_m: Array
    elastic_edges_m: Array | None
    displacements_m: Array
    centre_drifts_m: Array
    drifts_m: Array
    at_edge: bool
    drift_limits_m: Array
    edge_ratios: Array | None
    vertical_loads_kn: Array
    theta: Array
    theta_times_importance: Array
    theta_limit: float
    amplification: Array
    lacks: str | None = internal()
    drift_steps: tuple[Step, ...] = internal()
    stability_steps: tuple[Step, ...] = internal()


@dataclass(frozen=True, eq=False)
class Diaphragms(Record):
    """Design forces, beside the bounds of another code that are given for comparison and not applied."""

    forces_kn: Array
    asce_lower_kn: Array
    asce_upper_kn: Array
    steps: tuple[Step, ...] = internal()


@dataclass(frozen=True, eq=False, kw_only=True)
class EquivalentForces(Forces):
    """`period_source` is ``approximate``, ``modal`` or ``stated``; the last two may have been capped."""

    period_s: float
    period_source: str
    approximate_period_s: float
    cs: float
    k: float
    torsion: Torsion | None
    deformation: Deformation | None
    diaphragms: Diaphragms


@dataclass(frozen=True, eq=False)
class Wind(Record):
    """`ratios` is the seismic storey shear over the wind's design one (infinite where that is zero)."""

    shears_kn: Array
    factor: float
    design_shears_kn: Array
    ratios: Array


@dataclass(frozen=True, eq=False)
class DirectionResult(Record):
    system: System | None
    stiffness_kn_m: Array | None
    stiffness_source: str | None
    periods_s: Array
    minimum_forces: Forces | None
    equivalent_forces: EquivalentForces | None
    wind: Wind | None

    @property
    def governing(self) -> Forces | None:
        """The forces to design with: those of the most complete method that was run."""
        return self.equivalent_forces or self.minimum_forces


@dataclass(frozen=True)
class Directions:
    x: DirectionResult
    y: DirectionResult

    def items(self) -> Iterator[tuple[str, DirectionResult]]:
        yield from (("x", self.x), ("y", self.y))


@dataclass(frozen=True)
class PartForce:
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
    members: str
    permanent: float
    live: float
    seismic_x: float
    seismic_y: float


@dataclass(frozen=True, eq=False)
class LoadCase(Record):
    """Forces at each floor's centre of mass, with the accidental torque, anticlockwise seen from above."""

    name: str
    method: str
    fx_kn: Array
    fy_kn: Array
    mz_knm: Array | None


@dataclass(frozen=True)
class Design:
    """All that follows from one action."""

    methods: tuple[str, ...]
    irregularities: tuple[str, ...] | None
    directions: Directions
    parts: tuple[PartForce, ...]
    combinations: tuple[Combination, ...]
    load_cases: tuple[LoadCase, ...]
    checks: tuple[Check, ...]
    combination_steps: tuple[Step, ...]
