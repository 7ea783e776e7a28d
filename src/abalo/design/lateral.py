"""Static forces in one direction: their period, shears, torsion, and the wind beside them."""

import numpy as np

from abalo.codes.base import Consequences
from abalo.codes.provisions import LateralForces, Provisions
from abalo.core.formulas import Step
from abalo.core.notes import Notes
from abalo.core.records import Array, array
from abalo.design import twisting
from abalo.design.deformation import deformation
from abalo.design.model import Direction, Structure
from abalo.design.results import Diaphragms, EquivalentForces, Forces, Torsion, Wind
from abalo.structures.shear_building import ShearBuilding, from_above, overturning


def storey_forces(forces_kn: Array, structure: Structure, steps: tuple[Step, ...]) -> Forces:
    shears_kn = from_above(forces_kn)
    moments_knm = overturning(shears_kn, structure.heights_m)
    values = {"F_i": forces_kn, "h_i": structure.levels_m}
    base = Step("overturning", "M_0 = sum(F_i * h_i)", values, float(moments_knm[0]), "kN·m")
    return Forces(float(shears_kn[0]), forces_kn, shears_kn, moments_knm, (*steps, base))


def periods(structure: Structure, direction: Direction) -> Array:
    """The 3D frame's, the program's, or else the shear building's. Columns alone give none worth listing."""
    if floors := structure.floors:
        return floors.modes[direction.axis].periods_s[floors.own_modes(direction.axis)]
    if direction.analysis.periods_s or not direction.stiffness or direction.stiffness.source == "columns":
        return array(direction.analysis.periods_s)
    return ShearBuilding(structure.weights_kn, direction.stiffness.kn_m).periods_s()


def _analysed_period(
    structure: Structure, direction: Direction, approximate_s: float
) -> tuple[str, float | None]:
    known = periods(structure, direction)
    if direction.period == "approximate" or not known.size:
        return "approximate", None
    if direction.analysis.periods_s:
        return "stated", float(known[0])
    estimated = direction.stiffness is not None and direction.stiffness.source not in ("given", "model")
    # An estimate leaves out walls and stairs, so unasked it may raise the forces and never lower them.
    if estimated and direction.period is None and known[0] >= approximate_s:
        return "approximate", None
    return "modal", float(known[0])


def code_forces(
    structure: Structure, direction: Direction, provisions: Provisions
) -> tuple[str, LateralForces]:
    """With the source of their period."""
    approximate = provisions.approximate_period(float(structure.levels_m[-1]))
    source, analysed_s = _analysed_period(structure, direction, approximate.result)
    return source, provisions.lateral_forces(structure.weights_kn, structure.levels_m, analysed_s)


def equivalent_forces(
    structure: Structure,
    direction: Direction,
    provisions: Provisions,
    called_for: Consequences,
    across_kn: Array | None,
    notes: Notes,
) -> EquivalentForces:
    """`across_kn` are the other direction's forces, in a 3D frame."""
    source, lateral = code_forces(structure, direction, provisions)
    forces = storey_forces(lateral.forces_kn, structure, lateral.steps)
    torques, moved = torsion(forces.forces_kn, direction, provisions, called_for), None
    if torques and across_kn is not None:
        axis = direction.axis
        own, across = (
            twisting.along(structure, axis, twisting.pushed(structure, *load))
            for load in ((axis, forces.forces_kn), (1 - axis, across_kn))
        )
        loads = torques.accidental_knm, forces.shears_kn, provisions.design_drifts
        moved = twisting.deformation(structure, direction, own, across, *loads, provisions, called_for, notes)
    floors = provisions.diaphragm_forces(structure.weights_kn, forces.forces_kn)
    return EquivalentForces(
        **vars(forces),
        period_s=lateral.period_s,
        period_source=source,
        approximate_period_s=lateral.approximate_period_s,
        cs=lateral.cs,
        k=lateral.k,
        torsion=torques,
        deformation=moved or deformation(structure, direction, forces, provisions, called_for, notes),
        diaphragms=Diaphragms(floors[0].result, *floors[1:], floors[:1]) if floors else None,
        factors=lateral.factors,
    )


def torsion(
    forces_kn: Array, direction: Direction, provisions: Provisions, called_for: Consequences
) -> Torsion | None:
    if direction.widths_m is None:
        return None
    steps, amplification, inherent_knm = [], None, None
    if called_for.amplify_torsion:
        steps.append(provisions.torsion_amplification(direction.analysis.edges_m, len(forces_kn)))
        amplification = steps[0].result
    accidental = provisions.accidental_torques(forces_kn, direction.widths_m, amplification)
    steps.append(accidental)
    storey_knm = from_above(accidental.result)
    if direction.eccentricities_m is not None:
        inherent_knm = forces_kn * direction.eccentricities_m
        values = {"F_x": forces_kn, "e": direction.eccentricities_m}
        steps.append(Step("inherent-torque", "M_t = F_x * e", values, inherent_knm, "kN·m"))
        storey_knm = storey_knm + np.abs(from_above(inherent_knm))
    return Torsion(accidental.result, inherent_knm, storey_knm, amplification, tuple(steps))


def beside_wind(seismic: Forces, wind_shears_kn: Array, factor: float) -> Wind:
    design_kn = factor * wind_shears_kn
    ratios = np.divide(seismic.shears_kn, design_kn, out=np.full(len(design_kn), np.inf), where=design_kn > 0)
    return Wind(wind_shears_kn, factor, design_kn, ratios)
