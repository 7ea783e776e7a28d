"""Static forces in one direction: their shears, their drifts and torsion, and the wind beside them.

The "swaying" forces are those under which displacements are found. They are the design forces, unless the
code lets a part of those be left out.
"""

from dataclasses import dataclass, replace

import numpy as np

from abalo.codes.common.base import Consequences
from abalo.codes.common.provisions import LateralForces, Provisions
from abalo.core.arrays import Array, array
from abalo.core.formulas import Step
from abalo.core.notes import Notes
from abalo.design import periods, twisting
from abalo.design.deformation import plane_deformation
from abalo.design.model import Direction, Structure
from abalo.design.results import Deformation, Diaphragms, EdgeShears, EquivalentForces, Forces, Torsion, Wind
from abalo.design.words import PeriodSource, StiffnessSource
from abalo.structures.shear_building import from_above, overturning

# A model whose period is longer than that of its forces by this factor is not the structure that they are for.
_PERIOD_MISMATCH = 1.3


def equivalent_forces(
    structure: Structure,
    direction: Direction,
    provisions: Provisions,
    called_for: Consequences,
    across_kn: Array | None,
    notes: Notes,
) -> EquivalentForces:
    """Run the method of equivalent lateral forces in one direction.

    `called_for` is what the irregularities call for. `across_kn` are the other direction's swaying forces on
    the floors of a 3D frame, and None for a plane model.
    """
    period_source, lateral = code_forces(structure, direction, provisions)
    forces = storey_forces(lateral.forces_kn, structure, lateral.steps)

    shares = _drift_shares(structure, direction, provisions, period_source, lateral)
    swaying = storey_forces(shares.swaying * lateral.forces_kn, structure, ())
    if direction.program:
        # `program_methods` adds it, from both directions' cases.
        deformation = None
    elif across_kn is None:
        deformation = plane_deformation(structure, direction, swaying, provisions, called_for, notes)
    else:
        deformation = _deformation_in_3d(
            structure, direction, swaying, across_kn, provisions, called_for, notes
        )
    if deformation:
        steps = deformation.drift_steps
        if shares.swaying != 1:
            values = {"f": shares.swaying, "F_b": forces.base_shear_kn}
            steps = (Step("swaying-shear", "F_d = f * F_b", values, swaying.base_shear_kn, "kN"), *steps)
        deformation = replace(deformation, drift_steps=steps, own_period_share=shares.at_model_period)
        deformation = with_infills(deformation, structure, direction, provisions, swaying.base_shear_kn)

    diaphragms = _diaphragms(forces.forces_kn, structure, provisions)
    return EquivalentForces(
        **vars(forces),
        period_s=lateral.period_s,
        period_source=period_source,
        approximate_period_s=lateral.approximate_period_s,
        cs=lateral.cs,
        k=lateral.k,
        torsion=torsion(forces.forces_kn, direction, provisions, called_for),
        edge_shears=edge_shears(forces.shears_kn, structure, provisions),
        deformation=deformation,
        diaphragms=diaphragms,
        factors=lateral.factors,
    )


def code_forces(
    structure: Structure, direction: Direction, provisions: Provisions
) -> tuple[PeriodSource, LateralForces]:
    """Return where the period comes from, and the code's floor forces at that period."""
    source, period_s = periods.period_for_forces(structure, direction, provisions)
    return source, _forces_at(structure, provisions, period_s)


def _forces_at(structure: Structure, provisions: Provisions, period_s: float | None) -> LateralForces:
    """Return the code's floor forces at a period. None stands for the approximate one."""
    return provisions.lateral_forces(structure.weights_kn, structure.levels_m, structure.height_m, period_s)


def storey_forces(forces_kn: Array, structure: Structure, steps: tuple[Step, ...]) -> Forces:
    """Return floor forces with their storey shears and overturning moments. `steps` are the forces' working."""
    shears_kn = from_above(forces_kn)
    moments_knm = overturning(shears_kn, structure.heights_m)
    values = {"F_i": forces_kn, "h_i": structure.levels_m}
    base_moment = Step("overturning", "M_0 = sum(F_i * h_i)", values, float(moments_knm[0]), "kN·m")
    return Forces(
        base_shear_kn=float(shears_kn[0]),
        forces_kn=forces_kn,
        shears_kn=shears_kn,
        overturning_knm=moments_knm,
        steps=(*steps, base_moment),
    )


def swaying_forces_kn(structure: Structure, direction: Direction, provisions: Provisions) -> Array:
    """Return the floor forces under which a direction's displacements are found."""
    period_source, lateral = code_forces(structure, direction, provisions)
    shares = _drift_shares(structure, direction, provisions, period_source, lateral)
    return shares.swaying * lateral.forces_kn


@dataclass(frozen=True, kw_only=True)
class _DriftShares:
    """How the drifts stand to the design forces.

    Under NBR 15421 and ASCE 7 `swaying` is 1. Eurocode 8 finds drifts without Sd's lower bound, and sways an
    infilled frame at the period of the bare one.
    """

    swaying: float
    """The swaying forces over the design forces."""
    at_model_period: float = 1.0
    """What the drifts would be under the forces for the model's own period, over what they are."""


def _drift_shares(
    structure: Structure,
    direction: Direction,
    provisions: Provisions,
    period_source: PeriodSource,
    lateral: LateralForces,
) -> _DriftShares:
    """Return the part of the design forces that gives the drifts, and what the model's period would make of it."""
    share = float(provisions.displacement_shares(array(lateral.period_s)))

    if period_source == PeriodSource.STATED:
        model_s = periods.plane_model_period_s(structure, direction) or lateral.period_s
        share_at_model_period = _swaying_share_at(structure, provisions, model_s, lateral)
        return _DriftShares(swaying=share, at_model_period=max(share_at_model_period / share, 1.0))

    if period_source == PeriodSource.MODAL:
        return _DriftShares(swaying=share)

    known_s = periods.fundamental_period_s(structure, direction)
    if known_s is None or known_s <= lateral.period_s:
        return _DriftShares(swaying=share)
    share_at_model_period = _swaying_share_at(structure, provisions, known_s, lateral)
    if periods.is_shortened_by_infills(direction, provisions):
        # Infills raise the forces until they crack, and the bare frame then drifts by its own period.
        return _DriftShares(swaying=share_at_model_period)
    if known_s > _PERIOD_MISMATCH * lateral.period_s:
        return _DriftShares(swaying=share, at_model_period=share_at_model_period / share)
    return _DriftShares(swaying=share)


def _swaying_share_at(
    structure: Structure, provisions: Provisions, period_s: float, design: LateralForces
) -> float:
    """Return the swaying base shear at another period, over the base shear of the `design` forces."""
    share = float(provisions.displacement_shares(array(period_s)))
    swaying_kn = share * float(_forces_at(structure, provisions, period_s).forces_kn.sum())
    return swaying_kn / float(design.forces_kn.sum())


def _deformation_in_3d(
    structure: Structure,
    direction: Direction,
    swaying: Forces,
    across_kn: Array,
    provisions: Provisions,
    called_for: Consequences,
    notes: Notes,
) -> Deformation:
    """Return the drifts of a 3D frame under the swaying forces of both directions, and the accidental torques."""
    floors = structure.floors
    axis = direction.axis
    torques = torsion(swaying.forces_kn, direction, provisions, called_for)
    assert floors and torques
    return twisting.spatial_deformation(
        structure,
        direction,
        shaken_along=twisting.along(structure, axis, floors.pushed(axis, swaying.forces_kn)),
        shaken_across=twisting.along(structure, axis, floors.pushed(1 - axis, across_kn)),
        torsion=torques,
        design_base_shear_kn=swaying.base_shear_kn,
        design_drifts=provisions.design_drifts,
        provisions=provisions,
        called_for=called_for,
        notes=notes,
    )


def with_infills(
    deformation: Deformation,
    structure: Structure,
    direction: Direction,
    provisions: Provisions,
    base_shear_kn: float,
) -> Deformation:
    """Return the drifts of an estimated bare frame, with the share of them that its infills may leave.

    `base_shear_kn` is that under which the drifts were found. The infills are taken to stiffen the frame to the
    approximate period, and stiffness goes with the inverse square of the period.
    """
    is_estimated_frame = deformation.source in (StiffnessSource.FRAME, StiffnessSource.GRID)
    if not (direction.is_infilled and is_estimated_frame):
        return deformation
    infilled = _forces_at(structure, provisions, None)
    bare_period_s = periods.known_periods_s(structure, direction)[0]
    stiffening = (bare_period_s / infilled.period_s) ** 2
    share = float(infilled.forces_kn.sum()) / base_shear_kn / stiffening
    return replace(deformation, infilled_share=min(share, 1.0))


def _diaphragms(forces_kn: Array, structure: Structure, provisions: Provisions) -> Diaphragms | None:
    """Return the design forces of the floors as diaphragms, if the code gives any."""
    from_code = provisions.diaphragm_forces(structure.weights_kn, forces_kn)
    if from_code is None:
        return None
    step, lower_kn, upper_kn = from_code
    return Diaphragms(forces_kn=step.result, asce_lower_kn=lower_kn, asce_upper_kn=upper_kn, steps=(step,))


def edge_shears(shears_kn: Array, structure: Structure, provisions: Provisions) -> EdgeShears | None:
    """Return a plane model's storey shears for its outermost members, if the code has a factor for them.

    A 3D frame has none, nor has a design program's model, as they take the accidental torques themselves.
    """
    if structure.floors or structure.is_from_results:
        return None
    step = provisions.edge_factor()
    if step is None:
        return None
    return EdgeShears(factor=step.result, shears_kn=step.result * shears_kn, step=step)


def torsion(
    forces_kn: Array, direction: Direction, provisions: Provisions, called_for: Consequences
) -> Torsion | None:
    """Return the accidental and inherent torques of these floor forces, or None if the plan is not known."""
    if direction.widths_m is None:
        return None
    steps = []

    amplification = None
    if called_for.amplify_torsion:
        amplifying = provisions.torsion_amplification(direction.analysis.edges_m, len(forces_kn))
        steps.append(amplifying)
        amplification = amplifying.result
    accidental = provisions.accidental_torques(forces_kn, direction.widths_m, amplification)
    steps.append(accidental)
    storey_knm = from_above(accidental.result)

    inherent_knm = None
    if direction.eccentricities_m is not None:
        inherent_knm = forces_kn * direction.eccentricities_m
        values = {"F_x": forces_kn, "e": direction.eccentricities_m}
        steps.append(Step("inherent-torque", "M_t = F_x * e", values, inherent_knm, "kN·m"))
        storey_knm = storey_knm + np.abs(from_above(inherent_knm))
    return Torsion(
        accidental_knm=accidental.result,
        inherent_knm=inherent_knm,
        storey_knm=storey_knm,
        amplification=amplification,
        steps=tuple(steps),
    )


def beside_wind(seismic: Forces, wind_shears_kn: Array, load_factor: float) -> Wind:
    """Return the seismic storey shears over the wind's design ones, which are its shears times `load_factor`."""
    design_kn = load_factor * wind_shears_kn
    ratios = np.full(len(design_kn), np.inf)
    np.divide(seismic.shears_kn, design_kn, out=ratios, where=design_kn > 0)
    return Wind(shears_kn=wind_shears_kn, factor=load_factor, design_shears_kn=design_kn, ratios=ratios)
