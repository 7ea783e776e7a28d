"""From one action and one structure to forces, checks and combinations. `design` is the whole path."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import replace

from abalo.codes.common.base import Consequences
from abalo.codes.common.regularity import IRREGULARITIES
from abalo.core.arrays import Array
from abalo.core.formulas import Step
from abalo.core.notes import Notes, Where
from abalo.core.spectrum import Spectrum
from abalo.design import grounds, lateral, twisting
from abalo.design.combinations import combinations, load_cases
from abalo.design.dynamic_model import DynamicModel, build_model, can_be_shaken, mode_table
from abalo.design.dynamics import Dynamics, Ground, against_code
from abalo.design.history import history
from abalo.design.model import Direction, Structure
from abalo.design.periods import known_periods_s
from abalo.design.program_action import with_stated_spectra
from abalo.design.program_methods import with_program_results
from abalo.design.request import DesignRequest
from abalo.design.results import Combination, Design, DirectionResult, Directions, ModeTable, PartForce
from abalo.design.spectral import spectral
from abalo.design.verdict import all_checks
from abalo.design.words import Method, StiffnessSource
from abalo.motion.accelerogram import Accelerogram
from abalo.structures.linear import find_modes
from abalo.structures.shear_building import ShearBuilding


def design_each(structure: Structure, requests: Sequence[DesignRequest]) -> list[Design]:
    """Return the design under each of one code's actions, which have a request each.

    A note that only some of the actions raise names its action.
    """
    structure = with_stated_spectra(structure, requests)
    book = requests[0].code.book
    notes_of_run = book.notes
    designs = []
    notes_by_action = []
    for request in requests:
        book.notes = Notes()
        designs.append(design(structure, request))
        notes_by_action.append(list(book.notes))
    book.notes = notes_of_run

    for request, action_notes in zip(requests, notes_by_action, strict=True):
        for note in action_notes:
            if all(note in raised for raised in notes_by_action):
                notes_of_run.add(note)
            else:
                where = replace(note.where or Where(), action=request.action_id)
                notes_of_run.add(replace(note, where=where))
    return designs


def design(structure: Structure, request: DesignRequest) -> Design:
    """Run the methods that are asked for under one action, and return their forces, combinations and checks."""
    action = request.action
    request = replace(request, dynamics=request.dynamics.with_importance(action.importance_in_spectrum))

    # A 3D frame is pushed first: the displacements of its edges set the accidental torques.
    swaying_forces_kn: dict[str, Array] = {}
    if structure.floors and request.in_full:
        swaying_forces_kn = _swaying_forces_kn(structure, request)
        structure = _with_edge_displacements(structure, request, swaying_forces_kn)

    # What the irregularities call for.
    irregularities = _irregularities(structure)
    called_for = Consequences()
    if request.in_full:
        called_for = action.consequences(irregularities or frozenset())

    # The static methods, and then the dynamic ones.
    results = {}
    for direction in structure.directions:
        across_kn = swaying_forces_kn.get(direction.across)
        results[direction.name] = _static_result(structure, direction, request, called_for, across_kn)
    user_spectrum = None
    if structure.is_from_results and request.in_full:
        results = with_program_results(structure, request, called_for, results)
    elif request.is_dynamic and request.soil:
        user_spectrum = against_code(request.dynamics, action.spectrum(request.soil), request.notes)
        results = _with_dynamic_methods(structure, request, called_for, results)
    x, y = structure.directions
    directions = Directions(
        x=_with_wind(structure, x, results[x.name], request),
        y=_with_wind(structure, y, results[y.name], request),
    )
    _note_longest_periods(request, directions)
    if irregularities and not request.in_full:
        request.notes.info("irregularities-unused")

    # The combinations, and in 3D their envelopes.
    vertical_effect = _vertical_effect(structure, request, called_for)
    load_combinations = _combinations(structure, request, called_for, vertical_effect)
    in_3d = None
    if structure.floors:
        # Only a 3D frame pays for importing the frame's solver.
        from abalo.design.members import spatial

        in_3d = spatial(structure, directions, load_combinations, request.notes)

    # The non-structural parts, and the checks.
    part_forces = _part_forces(structure, request, directions)
    modal_ratios = _modal_ratios(structure, request, called_for, directions)
    checks = all_checks(structure, request, directions, called_for, modal_ratios)
    return Design(
        methods=request.methods,
        irregularities=_in_listed_order(irregularities),
        user_spectrum=user_spectrum,
        directions=directions,
        spatial=in_3d,
        parts=part_forces,
        combinations=load_combinations,
        load_cases=tuple(load_cases(directions)),
        checks=checks,
        combination_steps=(vertical_effect,) if vertical_effect else (),
    )


def _swaying_forces_kn(structure: Structure, request: DesignRequest) -> dict[str, Array]:
    """Return, by direction, the floor forces under which displacements are found."""
    return {
        direction.name: lateral.swaying_forces_kn(structure, direction, request.provisions(direction))
        for direction in structure.directions
    }


def _with_edge_displacements(
    structure: Structure, request: DesignRequest, forces_kn: Mapping[str, Array]
) -> Structure:
    """Return a 3D structure with the displacements of its edges under each direction's floor forces."""
    x, y = structure.directions
    x = twisting.with_edges(structure, x, forces_kn[x.name], request.provisions(x))
    y = twisting.with_edges(structure, y, forces_kn[y.name], request.provisions(y))
    return replace(structure, directions=(x, y))


def _irregularities(structure: Structure) -> Set[str] | None:
    """Return the irregularities that were declared or found. None means that nothing is known of them."""
    if structure.configuration and structure.configuration.findings:
        return structure.configuration.irregularities
    return structure.irregularities


def _in_listed_order(irregularities: Set[str] | None) -> tuple[str, ...] | None:
    if irregularities is None:
        return None
    return tuple(sorted(irregularities, key=IRREGULARITIES.index))


def _static_result(
    structure: Structure,
    direction: Direction,
    request: DesignRequest,
    called_for: Consequences,
    across_kn: Array | None,
) -> DirectionResult:
    """Return one direction's minimum and equivalent forces.

    The dynamic methods are held to the equivalent forces, so those are found for them too.
    """
    minimum_forces = None
    if Method.MINIMUM_FORCES in request.methods:
        step = request.action.minimum_forces(structure.weights_kn)
        minimum_forces = lateral.storey_forces(step.result, structure, (step,))

    equivalent_forces = None
    if request.in_full:
        equivalent_forces = lateral.equivalent_forces(
            structure, direction, request.provisions(direction), called_for, across_kn, request.notes
        )
        if equivalent_forces.deformation and not structure.has_live_load:
            request.notes.warn("no-live-load")
        if equivalent_forces.deformation and direction.joint:
            request.code.book.cite("separation")

    stiffness = direction.stiffness
    return DirectionResult(
        system=direction.system,
        stiffness_kn_m=stiffness.kn_m if stiffness else None,
        stiffness_source=stiffness.source if stiffness else None,
        modes=_listed_modes(structure, direction),
        periods_s=known_periods_s(structure, direction),
        minimum_forces=minimum_forces,
        equivalent_forces=equivalent_forces,
        asked=request.methods,
    )


def _listed_modes(structure: Structure, direction: Direction) -> ModeTable | None:
    """Return the modes of the 3D frame or of the shear building. Columns alone give none worth listing."""
    floors = structure.floors
    if floors:
        return mode_table(floors.linear(direction.axis), floors.modes[direction.axis])
    stiffness = direction.stiffness
    if stiffness is None or stiffness.source == StiffnessSource.COLUMNS or direction.program:
        return None
    linear = ShearBuilding(structure.weights_kn, stiffness.kn_m).linear(structure.heights_m)
    return mode_table(linear, find_modes(linear))


def _with_dynamic_methods(
    structure: Structure,
    request: DesignRequest,
    called_for: Consequences,
    static_results: Mapping[str, DirectionResult],
) -> dict[str, DirectionResult]:
    """Return each direction's static result, with the spectral method and the time history that are asked for."""
    assert request.soil
    book = request.code.book
    dynamics = request.dynamics

    models = {}
    for direction in structure.directions:
        static = static_results[direction.name].equivalent_forces
        assert static
        provisions = request.provisions(direction)
        models[direction.name] = build_model(structure, direction, provisions, called_for, static, book.notes)

    elastic_spectrum = request.action.spectrum(request.soil)
    records = {}
    if Method.HISTORY in request.methods:
        records = _records_by_direction(models, elastic_spectrum, request)

    results = {}
    for name, model in models.items():
        result = _with_shaken_model(static_results[name], model)
        if Method.SPECTRAL in request.methods:
            code_spectrum = elastic_spectrum
            if dynamics.spectral.damping and not dynamics.spectrum:
                code_spectrum = request.action.spectrum(request.soil, dynamics.spectral.damping)
            result = replace(result, spectral=spectral(model, code_spectrum, dynamics, book))
        if Method.HISTORY in request.methods:
            companions: list[Accelerogram | None] = [None] * len(records[name])
            if structure.floors:
                across = model.direction.across
                companions = grounds.companions(
                    records[name], models[across], records[across], elastic_spectrum, dynamics, book.notes
                )
            time_history = history(model, records[name], companions, elastic_spectrum, dynamics, book)
            result = replace(result, history=time_history)
        results[name] = result
    return results


def _records_by_direction(
    models: Mapping[str, DynamicModel], code_spectrum: Spectrum, request: DesignRequest
) -> dict[str, tuple[Ground, ...]]:
    """Return the user's records. The directions that have none share one generated set."""
    records = dict(request.dynamics.history.records)
    without_records = [name for name in models if name not in records]
    if without_records:
        their_models = [models[name] for name in without_records]
        generated = grounds.generated(their_models, code_spectrum, request.dynamics, request.notes)
        for name in without_records:
            records[name] = generated
    return records


def _with_shaken_model(result: DirectionResult, model: DynamicModel) -> DirectionResult:
    """Return a result with the stiffness and modes of the model that is shaken.

    Periods that the user stated stay, as do those of a 3D frame.
    """
    periods_s = model.modes.periods_s
    if model.direction.analysis.periods_s or model.structure.floors:
        periods_s = result.periods_s
    return replace(
        result,
        stiffness_kn_m=model.stiffness.kn_m,
        stiffness_source=model.stiffness.source,
        periods_s=periods_s,
        modes=mode_table(model.linear, model.modes),
    )


def _with_wind(
    structure: Structure, direction: Direction, result: DirectionResult, request: DesignRequest
) -> DirectionResult:
    """Return a result with its storey shears set beside the wind's, if the user gave those."""
    if direction.wind_shears_kn is None or result.governing is None:
        return result
    request.code.book.cite("wind-factor")
    wind = lateral.beside_wind(result.governing, direction.wind_shears_kn, structure.factors.wind)
    return replace(result, wind=wind)


def _note_longest_periods(request: DesignRequest, directions: Directions) -> None:
    """Let the action warn if a direction uses its spectrum past the periods for which it is known."""
    for result in (directions.x, directions.y):
        if result.equivalent_forces:
            longest_s = result.equivalent_forces.period_s
            if request.is_dynamic and result.periods_s.size:
                longest_s = max(longest_s, result.periods_s[0])
            request.action.note_period(longest_s)


def _has_overstrength(structure: Structure, request: DesignRequest, called_for: Consequences) -> bool:
    """Return whether any member is designed for the earthquake times the overstrength factor Ω0."""
    return request.in_full and (structure.overstrength or called_for.overstrength_in_supports)


def _vertical_effect(structure: Structure, request: DesignRequest, called_for: Consequences) -> Step | None:
    """Return the vertical earthquake as a share of the permanent load, if the combinations need it."""
    is_needed = _has_overstrength(structure, request, called_for) or called_for.vertical_effect
    if is_needed and request.soil:
        return request.action.vertical_effect(request.soil)
    return None


def _combinations(
    structure: Structure, request: DesignRequest, called_for: Consequences, vertical_effect: Step | None
) -> tuple[Combination, ...]:
    """Return the load combinations. There are none if no method is run."""
    if not request.methods:
        return ()
    request.code.book.cite("combination")
    omega0 = {}
    redundancy = {"x": 1.0, "y": 1.0}
    for direction in structure.directions:
        if direction.system:
            omega0[direction.name] = direction.system.overstrength
        if request.in_full:
            redundancy[direction.name] = request.provisions(direction).redundancy

    overstrength_everywhere = request.in_full and structure.overstrength
    if overstrength_everywhere:
        request.notes.warn("overstrength-everywhere")
    elif _has_overstrength(structure, request, called_for):
        request.notes.warn("overstrength-in-supports")
    return combinations(
        structure.factors,
        called_for,
        overstrength_everywhere=overstrength_everywhere,
        omega0=omega0,
        vertical_share=vertical_effect.result if vertical_effect else 0,
        redundancy=redundancy,
    )


def _part_forces(
    structure: Structure, request: DesignRequest, directions: Directions
) -> tuple[PartForce, ...]:
    """Return the force on each non-structural part, given every fundamental period that the building may have."""
    results = (directions.x, directions.y)
    periods_s = [result.equivalent_forces.period_s for result in results if result.equivalent_forces]
    periods_s += [float(result.periods_s[0]) for result in results if result.periods_s.size]
    roof_level_m = float(structure.levels_m[-1])
    forces = []
    for part in structure.parts:
        assert request.soil
        step = request.action.part_force(request.soil, part, roof_level_m, periods_s)
        forces.append(
            PartForce(
                name=part.name,
                weight_kn=part.weight_kn,
                level_m=part.level_m,
                force_kn=step.result,
                step=step,
            )
        )
    return tuple(forces)


def _modal_ratios(
    structure: Structure, request: DesignRequest, called_for: Consequences, directions: Directions
) -> dict[str, float]:
    """Return, by direction, the worst drift or θ over its limit in a trial of the spectral method.

    The trial shows whether the equivalent forces miss the higher modes. A direction that has a sound spectral
    analysis already needs none.
    """
    if Method.EQUIVALENT_FORCES not in request.methods:
        return {}
    assert request.soil
    book = request.code.book
    ratios = {}
    for direction in structure.directions:
        result = directions.along(direction.name)
        static = result.equivalent_forces
        if not static or not static.deformation or not can_be_shaken(direction):
            continue
        if result.spectral and not result.spectral.deformation.lacks:
            continue
        with book.aside():
            provisions = request.provisions(direction)
            model = build_model(structure, direction, provisions, called_for, static, book.notes)
            trial = spectral(model, request.action.spectrum(request.soil), Dynamics(), book).deformation
        drift_ratio = (trial.drifts_m / trial.drift_limits_m).max()
        theta_ratio = trial.theta.max() / trial.theta_limit
        ratios[direction.name] = float(max(drift_ratio, theta_ratio))
    return ratios
