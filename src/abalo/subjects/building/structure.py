"""From the building file, in SI, to the structure that the design procedures take, in kN, t, m and s."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from abalo.codes.common.base import Code, LoadFactors, Part, System
from abalo.core.arrays import Array, array
from abalo.core.faults import Faults
from abalo.core.notes import InputError, Notes
from abalo.design.deformation import end_ratios
from abalo.design.model import Analysis, Direction, Joint, Stiffness, Structure
from abalo.design.words import StiffnessSource
from abalo.structures.shear_building import drifts, from_above
from abalo.subjects.building import schema
from abalo.subjects.building.building import Building
from abalo.subjects.building.schema import StoreyEntry, one_per_storey
from abalo.subjects.building.stiffness import estimate_stiffness
from abalo.subjects.building.weighed import Storeys
from abalo.subjects.building.weights import inside

PART_KEYS = ("ap", "rp", "ip", "qa", "gamma_a")
"""The factors of a non-structural part. Each code requires some of them."""
# The centre's displacement may come from a run without the accidental torque, so it may lie outside those of the
# edges by this share of its largest value.
_MOST_OUTSIDE_EDGES = 0.1


def build_structure(
    building: Building, storeys: Storeys, systems: Mapping[str, System], code: Code, *, in_full: bool
) -> Structure:
    """Return the building as the design procedures see it: a plane model for each direction, or a 3D frame.

    Args:
        building: The building's file.
        storeys: Its weighed storeys.
        systems: The lateral systems that are known, by direction.
        code: The code, which gives the load factors and takes the notes.
        in_full: Whether a method other than the minimum forces runs. Only those use the stiffness.
    """
    design = building.file.design
    if building.frame_source is None:
        _refuse_extents(building)
    # A 3D frame brings its own stiffness and periods, as do a program's results.
    needs_stiffness = in_full and building.frame_source is None and building.results is None
    x = _direction(building, storeys, "x", systems.get("x"), code, needs_stiffness=needs_stiffness)
    y = _direction(building, storeys, "y", systems.get("y"), code, needs_stiffness=needs_stiffness)
    structure = Structure(
        heights_m=storeys.heights_m,
        weights_kn=storeys.weights_kn,
        service_kn=code.gravity_loads(storeys.loads),
        has_live_load=_has_live_load(storeys),
        directions=(x, y),
        irregularities=None if design.irregularities is None else frozenset(design.irregularities),
        overstrength=design.overstrength and "overstrength" in code.keys,
        parts=_parts(building, code),
        factors=_load_factors(building, storeys, code),
        has_live_mass=code.has_live_mass,
        basements=storeys.basements,
    )
    if building.results:
        from abalo.subjects.building.program_structure import with_results

        return with_results(structure, building.results, storeys, code, building.where("analysis.results"))
    if building.frame_source is None:
        return structure
    from abalo.subjects.building.spatial import in_three_dimensions

    return in_three_dimensions(structure, building.frame_source, building.file, storeys, code)


def _refuse_extents(building: Building) -> None:
    """Refuse a storey's `extent`, which names axes of a grid that the building does not have."""
    for storey, where in building.storeys:
        if storey.extent:
            raise InputError("extent-needs-grid", inside(where, "extent"))


def _parts(building: Building, code: Code) -> tuple[Part, ...]:
    """Return the non-structural parts. Each must have all the factors that the code reads."""
    parts = []
    faults = Faults()
    for number, part in enumerate(building.file.parts, 1):
        factors = part.model_dump(include={*PART_KEYS, "period"}, exclude_none=True)
        for key in PART_KEYS:
            where = building.where(f"parts[{number}].{key}")
            if key in code.keys and key not in factors:
                faults.add(InputError("missing-key", where, name=key))
            elif key in factors and key not in code.keys:
                code.book.notes.warn("key-of-other-code", where, code=code.title)
        parts.append(Part(name=part.name, weight_kn=part.weight / 1e3, level_m=part.level, factors=factors))
    faults.refuse()
    return tuple(parts)


def _load_factors(building: Building, storeys: Storeys, code: Code) -> LoadFactors:
    """Return the code's load factors, with those of [combinations] in their place."""
    factors = code.load_factors(storeys.loads)
    stated = building.file.combinations
    if stated is None:
        return factors
    return replace(factors, **stated.model_dump(exclude_none=True))


def _has_live_load(storeys: Storeys) -> bool:
    """Return whether the floors that state a live load hold at least half of the permanent load.

    A roof may have none, but a roof's alone says nothing of the floors under it.
    """
    stating_kn = 0.0
    for group in storeys.floors:
        if group.floor.has_live_load:
            stating_kn += float(storeys.permanent_kn[group.first - 1 : group.last].sum())
    return bool(2 * stating_kn >= (1 - 1e-9) * storeys.permanent_kn.sum())


def _direction(
    building: Building,
    storeys: Storeys,
    axis: str,
    system: System | None,
    code: Code,
    *,
    needs_stiffness: bool,
) -> Direction:
    """Return what is known of the building under forces along `axis`."""
    file = building.file
    entries = one_per_storey(building.storeys)
    stated_n_m = storey_values(entries, "stiffness", axis)
    analysis = _analysis(building, entries, axis)

    stiffness = None
    if stated_n_m is not None:
        stiffness = Stiffness(stated_n_m / 1e3, StiffnessSource.GIVEN)
    elif needs_stiffness and system and analysis.displacements_m is None:
        materials = file.materials or schema.Materials()
        stiffness = estimate_stiffness(entries, storeys.weights_kn, axis, system, materials, code)

    period = file.design.period.get(axis)
    if period == "modal" and needs_stiffness and not _gives_modal_period(analysis, stiffness):
        raise InputError("no-modal-period", building.where("design.period"), direction=axis)
    wind_shears_kn = _wind_shears_kn(entries, axis, code.book.notes)

    # Torsion depends on the plan's width, and on the eccentricity, across the forces.
    plan = file.plan or schema.Plan()
    across = "y" if axis == "x" else "x"
    return Direction(
        name=axis,
        system=system,
        stiffness=stiffness,
        analysis=analysis,
        period=period,
        widths_m=storey_values(entries, "plan", across, default=getattr(plan, across)),
        eccentricities_m=storey_values(
            entries, "eccentricity", across, default=plan.eccentricity.get(across)
        ),
        wind_shears_kn=wind_shears_kn,
        joint=_joint(plan, axis),
    )


def storey_values(
    entries: Sequence[StoreyEntry], key: str, axis: str, default: float | None = None
) -> Array | None:
    """Return every storey's value of a key along `axis`, in SI, or None if none has one. Some alone are refused."""
    values = [getattr(storey, key).get(axis, default) for storey, _ in entries]
    if all(value is None for value in values):
        return None
    faults = Faults()
    for (_, where), value in zip(entries, values, strict=True):
        if value is None:
            faults.add(
                InputError("some-storeys-only", inside(where, f"{key}.{axis}"), name=key, direction=axis)
            )
    faults.refuse()
    return array(values)


def _gives_modal_period(analysis: Analysis, stiffness: Stiffness | None) -> bool:
    """Return whether a period is stated or can be computed. The stiffness of the columns alone does not serve."""
    if analysis.periods_s:
        return True
    if analysis.displacements_m is not None and analysis.base_shear_kn:
        return True
    return stiffness is not None and stiffness.source != StiffnessSource.COLUMNS


def _wind_shears_kn(entries: Sequence[StoreyEntry], axis: str, notes: Notes) -> Array | None:
    """Return the storeys' shears under wind, stated as such or as floor forces; None if neither is."""
    forces_n = storey_values(entries, "wind_force", axis)
    shears_n = storey_values(entries, "wind_shear", axis)
    if forces_n is not None and shears_n is not None:
        _, where = entries[0]
        raise InputError("one-of", where, first="wind_force", second="wind_shear")
    if forces_n is not None:
        shears_n = from_above(forces_n)
    if shears_n is None:
        return None
    if np.any(np.diff(shears_n) > 0):
        notes.warn("wind-shear-rises", direction=axis)
    return shears_n / 1e3


def _joint(plan: schema.Plan, axis: str) -> Joint | None:
    """Return the joint with a neighbour along `axis`, if there is one."""
    if axis not in plan.joint:
        return None
    return Joint(
        width_m=plan.joint[axis],
        neighbour_m=plan.neighbour_displacement.get(axis),
        height_m=plan.neighbour_height.get(axis),
    )


def _analysis(building: Building, entries: Sequence[StoreyEntry], axis: str) -> Analysis:
    """Return the results that the user's own program gave along `axis`."""
    centre_m = storey_values(entries, "displacement", axis)
    edge_a_m = storey_values(entries, "edge_a", axis)
    edge_b_m = storey_values(entries, "edge_b", axis)
    for storey, where in building.storeys:
        if storey.repeat > 1 and (storey.displacement or storey.edge_a or storey.edge_b):
            raise InputError("repeated-displacement", inside(where, "repeat"))

    edges_m = None
    if edge_a_m is not None or edge_b_m is not None:
        if edge_a_m is None or edge_b_m is None or centre_m is None:
            _, where = entries[0]
            raise InputError("edges-incomplete", where, direction=axis)
        edges_m = np.column_stack([edge_a_m, edge_b_m])
        _refuse_centre_outside_edges(entries, axis, centre_m=centre_m, edges_m=edges_m)

    # A program run with the forces reversed gives the same displacements, negative.
    if centre_m is not None and centre_m[-1] < 0:
        centre_m = -centre_m
        if edges_m is not None:
            edges_m = -edges_m

    stated = building.file.analysis or schema.Analysis()
    periods_s = stated.period.get(axis, ())
    if periods_s and periods_s[0] != max(periods_s):
        raise InputError("period-order", building.where("analysis.period"), direction=axis)
    return Analysis(
        periods_s=periods_s,
        displacements_m=centre_m,
        edges_m=edges_m,
        edge_ratios=None if edges_m is None else end_ratios(drifts(edges_m)),
        base_shear_kn=stated.base_shear[axis] / 1e3 if axis in stated.base_shear else None,
    )


def _refuse_centre_outside_edges(
    entries: Sequence[StoreyEntry], axis: str, *, centre_m: Array, edges_m: Array
) -> None:
    """Refuse the lowest floor whose centre moves clearly more, or less, than both of its edges."""
    outside_m = np.maximum(edges_m.min(axis=1) - centre_m, centre_m - edges_m.max(axis=1))
    is_outside = outside_m > _MOST_OUTSIDE_EDGES * np.abs(centre_m).max()
    if is_outside.any():
        _, where = entries[int(is_outside.argmax())]
        raise InputError("centre-outside-edges", where, direction=axis)
