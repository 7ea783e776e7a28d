"""Displacements, drifts and second-order effects.

Every method finds its elastic response, and `assess` turns that into what the checks take.
"""

from dataclasses import dataclass, replace

import numpy as np

from abalo.codes.common.base import Consequences
from abalo.codes.common.provisions import Provisions
from abalo.core.arrays import Array
from abalo.core.formulas import Step
from abalo.core.notes import InputError, Notes
from abalo.design.model import Analysis, Direction, Stiffness, Structure
from abalo.design.results import Deformation, Forces
from abalo.design.words import Missing, StiffnessSource
from abalo.structures.shear_building import ShearBuilding, drifts, from_above, rayleigh_period

# Displacements go with the square of the period, so a factor of 1.3 here is one of 1.7 in them.
_PERIOD_AGREEMENT = 1.3
# Real periods run from about half the approximate one to three times it. These bounds leave a margin.
_LEAST_OVER_APPROXIMATE = 0.4
_MOST_OVER_APPROXIMATE = 4


@dataclass(frozen=True, eq=False, kw_only=True)
class CentreResponse:
    """The elastic results of one method, at the centres of mass."""

    source: str
    """A `StiffnessSource`."""
    displacements_m: Array
    drifts_m: Array
    shears_kn: Array
    """The storey shears that cause these drifts. They are not raised to a code's minimum."""
    loads_kn: Array
    """The gravity load on each storey."""
    heights_m: Array
    design_drifts: Step
    """The code's design drifts, in m, from the elastic ones."""
    elastic_steps: tuple[Step, ...] = ()
    """The working of the elastic values."""
    lacks: Missing | None
    """What keeps these values from proving anything."""


@dataclass(frozen=True, eq=False, kw_only=True)
class EdgeResponse:
    """The elastic results at the edges, with a column for each end of the plan."""

    displacements_m: Array
    drifts_m: Array
    ratios: Array | None
    """Each storey's larger end drift over the mean of both."""
    design_drifts: Step | None
    """The worse end's design drifts, in m, if they are to govern."""


def end_ratios(ends_m: Array) -> Array:
    """Return each storey's larger value over the mean of both. `ends_m` has a column for each end of the plan."""
    larger_m = np.abs(ends_m).max(axis=1)
    mean_m = np.abs(ends_m.mean(axis=1))
    return np.asarray(larger_m / np.maximum(mean_m, 1e-9))


def plane_deformation(
    structure: Structure,
    direction: Direction,
    forces: Forces,
    provisions: Provisions,
    called_for: Consequences,
    notes: Notes,
) -> Deformation | None:
    """Return a plane model's deformation under static forces, or None if nothing gives one.

    It comes from the displacements of the user's program if there are any, and else from the stiffness.
    """
    analysis = direction.analysis
    stiffness = direction.stiffness
    if analysis.displacements_m is not None:
        source: str = StiffnessSource.PROGRAM
        elastic_m = _program_scale(analysis, forces) * analysis.displacements_m
        lacks = _doubt_displacements(structure, direction, forces, elastic_m, provisions, notes)
        steps = _program_steps(analysis, forces, elastic_m)
        if analysis.base_shear_kn is None:
            notes.warn("displacements-as-given", direction=direction.name, base_shear_kn=forces.base_shear_kn)
            lacks = lacks or Missing.BASE_SHEAR
    elif stiffness:
        source = stiffness.source
        lacks = doubt_stiffness(structure, direction, stiffness, notes)
        elastic_m = ShearBuilding(structure.weights_kn, stiffness.kn_m).displacements_m(forces.forces_kn)
        values = {"H_x": forces.shears_kn, "K_x": stiffness.kn_m}
        steps = (Step("elastic-drift", "Delta_xe = H_x / K_x", values, drifts(elastic_m), "m"),)
    else:
        return None

    elastic_drifts_m = np.abs(drifts(elastic_m))
    centre = CentreResponse(
        source=source,
        displacements_m=elastic_m,
        drifts_m=elastic_drifts_m,
        shears_kn=forces.shears_kn,
        loads_kn=from_above(structure.service_kn),
        heights_m=structure.heights_m,
        design_drifts=provisions.design_drifts(elastic_drifts_m),
        elastic_steps=steps,
        lacks=lacks,
    )
    edges = _program_edges(direction, forces, provisions, called_for, notes)
    return assess(centre, direction, provisions, notes, edges)


def _program_scale(analysis: Analysis, forces: Forces) -> float:
    """Return the factor that brings the program's displacements to these forces: 1 if its own are not known."""
    if analysis.base_shear_kn:
        return forces.base_shear_kn / analysis.base_shear_kn
    return 1.0


def _program_steps(analysis: Analysis, forces: Forces, elastic_m: Array) -> tuple[Step, ...]:
    """Return the working of the program's displacements, where they were scaled."""
    if analysis.base_shear_kn is None:
        return ()
    values = {"delta_an": analysis.displacements_m, "H": forces.base_shear_kn, "H_an": analysis.base_shear_kn}
    return (Step("scaled-displacement", "delta_xe = delta_an * (H / H_an)", values, elastic_m, "m"),)


def _program_edges(
    direction: Direction, forces: Forces, provisions: Provisions, called_for: Consequences, notes: Notes
) -> EdgeResponse | None:
    """Return the program's results at the edges under these forces, if the user gave any."""
    analysis = direction.analysis
    if analysis.edges_m is None:
        return None
    displacements_m = _program_scale(analysis, forces) * analysis.edges_m
    drifts_m = drifts(displacements_m)
    at_worse_end = provisions.design_drifts(np.abs(drifts_m).max(axis=1))
    governing = None
    if called_for.torsion_matters:
        notes.info("edge-drifts", direction=direction.name)
        governing = replace(at_worse_end, label="edge-drift")
    return EdgeResponse(
        displacements_m=displacements_m,
        drifts_m=drifts_m,
        ratios=analysis.edge_ratios,
        design_drifts=governing,
    )


def assess(
    centre: CentreResponse,
    direction: Direction,
    provisions: Provisions,
    notes: Notes,
    edges: EdgeResponse | None = None,
) -> Deformation:
    """Return a method's design drifts and displacements, with their second-order effects and their limits.

    θ is always that of the `centre`. The drifts are those of the `edges`, where these govern.
    """
    centre_drifts_m = centre.design_drifts.result
    stability = provisions.stability(centre.loads_kn, centre_drifts_m, centre.shears_kn, centre.heights_m)
    amplification = stability.amplification

    steps = [*centre.elastic_steps, centre.design_drifts]
    first_order_m = centre_drifts_m
    if edges and edges.design_drifts:
        steps.append(edges.design_drifts)
        first_order_m = edges.design_drifts.result
    drifts_m = first_order_m * amplification
    if np.any(amplification > 1):
        storeys = (np.flatnonzero(amplification > 1) + 1).tolist()
        largest = round(float(amplification.max()), 6)
        if centre.source in (StiffnessSource.GRID, StiffnessSource.MODEL):
            notes.warn("second-order-included", direction=direction.name, storeys=storeys, factor=largest)
        else:
            notes.warn("second-order", direction=direction.name, storeys=storeys, factor=largest)
        values = {"Delta_x": first_order_m, "f_2": amplification}
        steps.append(Step("amplified-drift", "Delta_x2 = Delta_x * f_2", values, drifts_m, "m", "p-delta"))

    limits = provisions.drift_limits(centre.heights_m)
    return Deformation(
        source=centre.source,
        elastic_displacements_m=centre.displacements_m,
        elastic_drifts_m=centre.drifts_m,
        elastic_edges_m=edges.displacements_m if edges else None,
        displacements_m=_design_displacements_m(centre, edges, amplification),
        centre_drifts_m=centre_drifts_m,
        drifts_m=drifts_m,
        at_edge=bool(edges and edges.design_drifts),
        heights_m=centre.heights_m,
        drift_limits_m=limits.result,
        edge_ratios=edges.ratios if edges else None,
        vertical_loads_kn=centre.loads_kn,
        theta=stability.theta,
        theta_times_importance=stability.theta_times_importance,
        theta_limit=stability.limit,
        amplification=amplification,
        shears_kn=centre.shears_kn,
        lacks=centre.lacks,
        ignored_below=stability.ignored_below,
        amplified_up_to=stability.amplified_up_to,
        drift_steps=(*steps, limits),
        stability_steps=stability.steps,
    )


def _design_displacements_m(
    centre: CentreResponse, edges: EdgeResponse | None, amplification: Array
) -> Array:
    """Return each floor's design displacement, at the worse end of the plan where the ends are known.

    Each floor moves further by what second-order effects add to the storeys under it.
    """
    if edges:
        elastic_m = np.abs(edges.displacements_m).max(axis=1)
        elastic_drifts_m = np.abs(edges.drifts_m).max(axis=1)
    else:
        elastic_m = np.abs(centre.displacements_m)
        elastic_drifts_m = centre.drifts_m
    second_order_m = np.cumsum((amplification - 1) * elastic_drifts_m)
    design_over_elastic = centre.design_drifts.result.max() / centre.drifts_m.max()
    return np.asarray(design_over_elastic * (elastic_m + second_order_m))


def doubt_stiffness(
    structure: Structure, direction: Direction, stiffness: Stiffness, notes: Notes
) -> Missing | None:
    """Return what a stiffness lacks to prove a drift, and warn if it disagrees with the stated period.

    A long stated period lowers the forces, and a stiff model then lowers the drifts again.
    """
    if stiffness.source == StiffnessSource.COLUMNS:
        return Missing.BEAMS
    if not direction.analysis.periods_s:
        return None
    model_s = float(ShearBuilding(structure.weights_kn, stiffness.kn_m).periods_s()[0])
    ratio = direction.analysis.periods_s[0] / model_s
    if not 1 / _PERIOD_AGREEMENT <= ratio <= _PERIOD_AGREEMENT:
        notes.warn(
            "stiffness-disagrees", direction=direction.name, implied_s=model_s, period_s=ratio * model_s
        )
    if ratio > _PERIOD_AGREEMENT:
        return Missing.AGREEMENT
    return None


def _doubt_displacements(
    structure: Structure,
    direction: Direction,
    forces: Forces,
    elastic_m: Array,
    provisions: Provisions,
    notes: Notes,
) -> Missing | None:
    """Return what a program's displacements lack to prove a drift, and warn of what is odd in them.

    They prove nothing if they fall with height, or are too small for the building's period.
    """
    if forces.forces_kn @ elastic_m <= 0:
        raise InputError("no-displacement", direction=direction.name)
    is_falling = drifts(elastic_m) < 0
    if is_falling.any():
        notes.warn("displacement-falls", direction=direction.name, storey=int(np.argmax(is_falling)) + 1)

    implied_s = rayleigh_period(structure.weights_kn, forces.forces_kn, elastic_m)
    approximate_s = provisions.approximate_period(structure.height_m).result
    if direction.analysis.periods_s:
        expected_s = direction.analysis.periods_s[0]
        least_ratio = 1 / _PERIOD_AGREEMENT
        most_ratio = _PERIOD_AGREEMENT
    else:
        expected_s = approximate_s
        least_ratio = _LEAST_OVER_APPROXIMATE
        most_ratio = _MOST_OVER_APPROXIMATE
    ratio = implied_s / expected_s
    if not least_ratio <= ratio <= most_ratio:
        notes.warn(
            "displacements-disagree", direction=direction.name, implied_s=implied_s, period_s=expected_s
        )

    if is_falling.any() or ratio < least_ratio:
        return Missing.AGREEMENT
    return None
