"""Which checks a design owes, and the one word that sums them up."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from abalo.codes.common.base import FULL_METHODS, Consequences
from abalo.codes.common.conditions import Condition, Status
from abalo.core.notes import Note, Notes
from abalo.design import checks, conditions, program_checks
from abalo.design.model import Direction, Structure
from abalo.design.request import DesignRequest
from abalo.design.results import Check, DirectionResult, Directions
from abalo.design.words import Method, Missing, Verdict

LEFT_TO_THE_ENGINEER = (
    "separation",
    "parts",
    "height-limit",
    "member-strength",
    "torsion",
    "torsion-strength",
    "diaphragm-rigidity",
)
"""The checks that may stay unmade beside a pass. If one of them is made and fails, the building fails."""
# Lateral forces prove nothing where the modes of the same model are this far over a limit.
_MODAL_MARGIN = 1.1


def verdict(every_check: Sequence[Check], methods: Sequence[str], zone_in_doubt: bool) -> Verdict:
    """Return the one word that sums up the checks of the `methods` that were run.

    A failure by any method fails. To pass, every check of the building and of at least one method is made.
    """
    if any(check.status == Status.FAIL for check in every_check):
        return Verdict.FAIL
    if zone_in_doubt:
        return Verdict.CONFIRM_ZONE
    if not methods:
        return Verdict.EXEMPT

    unproven_methods = set()
    for check in every_check:
        if check.status != Status.NOT_CHECKED or check.id in LEFT_TO_THE_ENGINEER:
            continue
        if check.method is None:
            # It is a check of the building, which no method can make up for.
            return Verdict.INCOMPLETE
        unproven_methods.add(check.method)

    full_methods = [method for method in methods if method in FULL_METHODS]
    if not full_methods:
        return Verdict.FORCES_ONLY
    if unproven_methods.issuperset(full_methods):
        return Verdict.INCOMPLETE
    return Verdict.PASS


def joined(by_action: Sequence[Sequence[Check]], notes: Iterable[Note]) -> tuple[Check, ...]:
    """Return the checks of all the actions, and one that is not made for each doubt about the input.

    What is left to the engineer is the same under every action, and is listed once.
    """
    doubt_codes = dict.fromkeys(note.code for note in notes if note.blocks_pass)
    listed: list[Check] = []
    for index, action_checks in enumerate(by_action):
        if not action_checks:
            continue
        for check in action_checks:
            is_same_under_every_action = check.id in LEFT_TO_THE_ENGINEER and not check.method
            if index == 0 or not is_same_under_every_action:
                listed.append(check)
        for code in doubt_codes:
            listed.append(Check("input", action_checks[0].action, missing=code))
    return tuple(listed)


def all_checks(
    structure: Structure,
    request: DesignRequest,
    directions: Directions,
    called_for: Consequences,
    modal_ratios: Mapping[str, float],
) -> tuple[Check, ...]:
    """Return the checks of one action, from the results in its two `directions`.

    `called_for` is what the irregularities call for. `modal_ratios` are, by direction, the worst drift or θ
    over its limit in a modal analysis that was not asked for.
    """
    sufficient_methods = request.action.sufficient_methods
    owed: list[Check] = []
    if request.in_full:
        for direction in structure.directions:
            result = directions.along(direction.name)
            owed += _direction_checks(structure, direction, request, result, called_for)
        owed += _higher_mode_checks(request, modal_ratios)
        owed += _building_checks(structure, request, called_for)
        owed += _left_after_full_methods(structure, request.action_id, called_for)
    else:
        if sufficient_methods and Method.MINIMUM_FORCES not in sufficient_methods:
            owed += _awaiting_a_full_method(structure, request.action_id)
        if request.methods:
            owed += _left_after_minimum_forces(structure, request.action_id)
    if request.methods:
        owed.append(Check("member-strength", request.action_id, missing=Missing.MEMBER_DESIGN))
    if sufficient_methods:
        owed.insert(0, _method_check(request, sufficient_methods, owed))
    return tuple(owed)


def _method_check(
    request: DesignRequest, sufficient_methods: Sequence[str], others: Sequence[Check]
) -> Check:
    """Return the check that one of the methods run is one that satisfies the code.

    A history with too few records, or too weak ones, is not yet the code's method.
    """
    blank = Check("method", request.action_id)
    sufficient_run = [method for method in request.methods if method in sufficient_methods]
    for check in others:
        has_unfit_records = check.id == "records" and check.status != Status.PASS
        if has_unfit_records and sufficient_run == [check.method]:
            return replace(blank, method=check.method, missing=check.missing)
    if request.methods:
        blank = replace(blank, method=request.methods[-1])
    if sufficient_run:
        return replace(blank, status=Status.PASS)
    return replace(blank, status=Status.FAIL)


def _direction_checks(
    structure: Structure,
    direction: Direction,
    request: DesignRequest,
    result: DirectionResult,
    called_for: Consequences,
) -> Iterator[Check]:
    """Yield the checks of one direction: those of its system, and then those of each method."""
    provisions = request.provisions(direction)
    building = structure.configuration
    notes = request.notes
    assert building

    of_any_method = Check("", request.action_id, direction=direction.name)
    on_system = conditions.system_conditions(direction, request, building)
    yield from _condition_checks(of_any_method, on_system, notes)
    if direction.program:
        yield from program_checks.analysis_checks(
            of_any_method, structure, direction, request, result, called_for
        )

    for method, forces in result.analyses.items():
        blank = replace(of_any_method, method=method)
        if method == Method.EQUIVALENT_FORCES:
            on_method = conditions.lateral_conditions(structure, direction, request, building)
            yield from _condition_checks(blank, on_method, notes)
        yield from checks.dynamic_checks(blank, forces, provisions.dynamic, request.dynamics.history)
        for check in checks.deformation_checks(
            blank, structure, direction, forces.deformation, called_for, provisions, notes
        ):
            yield program_checks.reconsidered(check, structure, result) if direction.program else check


def _condition_checks(blank: Check, code_conditions: Iterable[Condition], notes: Notes) -> Iterator[Check]:
    """Yield a code's conditions as checks. One that fails gets a warning that says what to do instead."""
    for condition in code_conditions:
        if condition.status == Status.FAIL:
            notes.warn(
                f"outside-{condition.id}",
                direction=blank.direction,
                value=condition.value,
                limit=condition.limit,
            )
        yield checks.of_condition(blank, condition)


def _higher_mode_checks(request: DesignRequest, modal_ratios: Mapping[str, float]) -> Iterator[Check]:
    """Yield an unmade check of the equivalent forces in each direction whose modes are well over a limit."""
    for direction_name, ratio in modal_ratios.items():
        if ratio > _MODAL_MARGIN:
            request.code.book.cite("higher-modes")
            request.notes.warn("modes-disagree", direction=direction_name, ratio=ratio)
            yield Check(
                "higher-modes",
                request.action_id,
                method=Method.EQUIVALENT_FORCES,
                direction=direction_name,
                value=ratio,
                limit=_MODAL_MARGIN,
                unit="",
                missing=Missing.MODAL_ANALYSIS,
            )


def _building_checks(
    structure: Structure, request: DesignRequest, called_for: Consequences
) -> Iterator[Check]:
    """Yield the checks that follow from the building's regularity, whatever the method."""
    action = request.action_id
    for condition in conditions.storey_conditions(structure, called_for):
        yield checks.of_condition(Check("", action), condition)
    if called_for.spatial_model and not structure.floors and not structure.is_from_results:
        for direction in structure.directions:
            if direction.analysis.displacements_m is None:
                yield Check("spatial-model", action, direction=direction.name, missing=Missing.DISPLACEMENTS)
    if structure.irregularities is None:
        full_methods = [method for method in request.methods if method in FULL_METHODS]
        if all(conditions.needs_declaration(structure, request, method) for method in full_methods):
            yield Check("regularity", action, missing=Missing.IRREGULARITIES)


def _awaiting_a_full_method(structure: Structure, action: str) -> Iterator[Check]:
    """Yield the checks that the code wants, and that the minimum forces cannot make."""
    for direction in structure.directions:
        yield Check("drift", action, direction=direction.name, missing=Missing.METHOD)
        yield Check("p-delta", action, direction=direction.name, missing=Missing.METHOD)


def _left_after_full_methods(structure: Structure, action: str, called_for: Consequences) -> Iterator[Check]:
    """Yield what is left to the engineer after a method that gives displacements."""
    for direction in structure.directions:
        if direction.widths_m is None and not direction.program:
            yield Check("torsion", action, direction=direction.name, missing=Missing.PLAN)
    with_no_joint = [direction.name for direction in structure.directions if not direction.joint]
    if len(with_no_joint) == 1:
        yield Check("separation", action, direction=with_no_joint[0], missing=Missing.JOINT)
    elif with_no_joint:
        yield Check("separation", action, missing=Missing.JOINT)
    if not structure.parts:
        yield Check("parts", action, missing=Missing.PARTS)
    takes_floors_as_rigid = True
    if structure.floors:
        takes_floors_as_rigid = any(deck.is_rigid for deck in structure.floors.levels.decks)
    if takes_floors_as_rigid:
        yield Check("diaphragm-rigidity", action, missing=Missing.SLAB_MODEL)
    if called_for.height_limit:
        yield Check("height-limit", action, missing=Missing.HEIGHT_RULE)


def _left_after_minimum_forces(structure: Structure, action: str) -> Iterator[Check]:
    """Yield what is left to the engineer after the minimum forces alone."""
    yield Check("torsion-strength", action, missing=Missing.MEMBER_DESIGN)
    for direction in structure.directions:
        if direction.joint:
            yield Check("separation", action, direction=direction.name, missing=Missing.EQUIVALENT_FORCES)
