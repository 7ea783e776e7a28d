"""Displacements, drifts and second-order effects under the equivalent forces."""

import numpy as np

from abalo.codes.base import Consequences, Provisions
from abalo.core.formulas import Step
from abalo.core.notes import InputError, Notes
from abalo.core.records import Array
from abalo.design.model import Direction, Structure
from abalo.design.results import Deformation, Forces
from abalo.structures.shear_building import ShearBuilding, drifts, from_above, rayleigh_period

# Displacements go with the square of the period, so a factor of 1.3 here is one of 1.7 in them.
_PERIOD_AGREEMENT = 1.3


def edge_ratios(edges_m: Array) -> Array:
    """For each storey, the larger drift of its two ends over their mean."""
    ends_m = drifts(edges_m)
    return np.asarray(np.abs(ends_m).max(axis=1) / np.maximum(np.abs(ends_m.mean(axis=1)), 1e-9))


def deformation(
    structure: Structure,
    direction: Direction,
    forces: Forces,
    provisions: Provisions,
    called_for: Consequences,
    notes: Notes,
) -> Deformation | None:
    """From the program's displacements if there are any, else from the stiffness."""
    analysis, heights_m = direction.analysis, structure.heights_m
    scale = forces.base_shear_kn / analysis.base_shear_kn if analysis.base_shear_kn else 1.0
    if analysis.displacements_m is not None:
        source, elastic_m = "program", scale * analysis.displacements_m
        steps = _program_steps(structure, direction, forces, elastic_m, provisions, notes)
    elif direction.stiffness:
        source, stiffness = direction.stiffness.source, direction.stiffness.kn_m
        elastic_m = ShearBuilding(structure.weights_kn, stiffness).displacements_m(forces.forces_kn)
        values = {"H_x": forces.shears_kn, "K_x": stiffness}
        steps = [Step("elastic-drift", "Delta_xe = H_x / K_x", values, drifts(elastic_m), "m")]
    else:
        return None
    centre = provisions.design_drifts(np.abs(drifts(elastic_m)))
    loads_kn = from_above(structure.service_kn)
    stability = provisions.stability(loads_kn, centre.result, forces.shears_kn, heights_m)
    checked_m, checked = drifts(elastic_m), centre
    if called_for.amplify_torsion and analysis.edges_m is not None:
        checked_m = np.abs(drifts(scale * analysis.edges_m)).max(axis=1)
        checked = provisions.design_drifts(checked_m)
        notes.info("edge-drifts", direction=direction.name)
    steps.append(checked)
    drifts_m = checked.result * stability.amplification
    if np.any(stability.amplification > 1):
        storeys = (np.flatnonzero(stability.amplification > 1) + 1).tolist()
        notes.warn(
            "second-order",
            direction=direction.name,
            storeys=storeys,
            factor=float(stability.amplification.max()),
        )
        values = {"Delta_x": checked.result, "f_2": stability.amplification}
        steps.append(Step("amplified-drift", "Delta_x2 = Delta_x * f_2", values, drifts_m, "m", "p-delta"))
    limits = provisions.drift_limits(heights_m)
    return Deformation(
        source=source,
        elastic_displacements_m=elastic_m,
        elastic_drifts_m=np.abs(checked_m),
        displacements_m=np.cumsum(np.sign(checked_m) * drifts_m),
        drifts_m=drifts_m,
        drift_limits_m=limits.result,
        edge_ratios=None if analysis.edges_m is None else edge_ratios(analysis.edges_m),
        vertical_loads_kn=loads_kn,
        theta=stability.theta,
        theta_times_importance=stability.theta_unreduced,
        theta_limit=stability.limit,
        amplification=stability.amplification,
        drift_steps=(*steps, limits),
        stability_steps=stability.steps,
    )


def _program_steps(
    structure: Structure,
    direction: Direction,
    forces: Forces,
    elastic_m: Array,
    provisions: Provisions,
    notes: Notes,
) -> list[Step]:
    """Say how the displacements were read, and doubt those that the building's period cannot explain."""
    analysis, name = direction.analysis, direction.name
    if forces.forces_kn @ elastic_m <= 0:
        raise InputError("no-displacement", direction=name)
    if np.any(drifts(elastic_m) < 0):
        notes.warn("displacement-falls", direction=name, storey=int(np.argmax(drifts(elastic_m) < 0)) + 1)
    implied_s = rayleigh_period(structure.weights_kn, forces.forces_kn, elastic_m)
    approximate_s = provisions.approximate_period(float(structure.levels_m[-1])).result
    # Real periods run from about half the approximate one to three times it.
    expected_s, low, high = (
        (analysis.periods_s[0], 1 / _PERIOD_AGREEMENT, _PERIOD_AGREEMENT)
        if analysis.periods_s
        else (approximate_s, 0.4, 4)
    )
    if not low <= implied_s / expected_s <= high:
        notes.warn("displacements-disagree", direction=name, implied_s=implied_s, period_s=expected_s)
    if analysis.base_shear_kn is None:
        notes.info("displacements-as-given", direction=name, base_shear_kn=forces.base_shear_kn)
        return []
    values = {"delta_an": analysis.displacements_m, "H": forces.base_shear_kn, "H_an": analysis.base_shear_kn}
    return [Step("scaled-displacement", "delta_xe = delta_an * (H / H_an)", values, elastic_m, "m")]
