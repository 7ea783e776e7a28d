"""From one action and one structure to forces, checks and combinations."""

from collections.abc import Sequence
from dataclasses import dataclass

from abalo.codes.base import Code, Consequences, SeismicAction
from abalo.design import checks, lateral
from abalo.design.combinations import combinations, load_cases
from abalo.design.deformation import edge_ratios
from abalo.design.model import IRREGULARITIES, Direction, Structure
from abalo.design.results import Check, Design, DirectionResult, Directions, PartForce


@dataclass(frozen=True)
class Brief:
    """What is asked. The equivalent forces need the soil, the use and each direction's system."""

    code: Code
    action_id: str
    action: SeismicAction
    soil: str | None
    use: str | None
    methods: tuple[str, ...]


def design(structure: Structure, brief: Brief) -> Design:
    action, book = brief.action, brief.code.book
    irregularities = _irregularities(structure, brief.code)
    in_full = "equivalent-forces" in brief.methods
    called_for = action.consequences(irregularities or frozenset()) if in_full else Consequences()
    directions = Directions(*(_direction(structure, one, brief, called_for) for one in structure.directions))
    if irregularities and not in_full:
        book.notes.info("irregularities-unused")
    overstrength = in_full and (structure.overstrength or called_for.overstrength_in_supports)
    steps = (action.vertical_effect(brief.soil),) if overstrength and brief.soil else ()
    combined = []
    if brief.methods:
        book.cite("combination")
        omega0 = {one.name: one.system.omega0 for one in structure.directions if one.system}
        everywhere = in_full and structure.overstrength
        combined = [
            *combinations(structure.factors, called_for, everywhere, omega0, steps[0].result if steps else 0)
        ]
        if overstrength:
            book.notes.warn("overstrength-everywhere" if everywhere else "overstrength-in-supports")
    return Design(
        methods=brief.methods,
        irregularities=None
        if irregularities is None
        else tuple(sorted(irregularities, key=IRREGULARITIES.index)),
        directions=directions,
        parts=_parts(structure, brief),
        combinations=tuple(combined),
        load_cases=tuple(load_cases(directions)),
        checks=_checks(structure, brief, directions, called_for),
        combination_steps=steps,
    )


def _irregularities(structure: Structure, code: Code) -> frozenset[str] | None:
    """Those declared, and the torsional one if the program's edge displacements show it."""
    found = structure.irregularities
    for direction in structure.directions:
        if direction.analysis.edges_m is None or "torsional" in (structure.irregularities or ()):
            continue
        ratios = edge_ratios(direction.analysis.edges_m)
        if code.is_torsionally_irregular(ratios):
            where = {"direction": direction.name, "storey": int(ratios.argmax()) + 1}
            code.book.notes.warn("torsional-irregularity", **where, ratio=float(ratios.max()))
            found = (found or frozenset()) | {"torsional"}
    return found


def _direction(
    structure: Structure, direction: Direction, brief: Brief, called_for: Consequences
) -> DirectionResult:
    book, minimum, equivalent, wind = brief.code.book, None, None, None
    if "minimum-forces" in brief.methods:
        step = brief.action.minimum_forces(structure.weights_kn)
        minimum = lateral.storey_forces(step.result, structure, (step,))
    if "equivalent-forces" in brief.methods:
        assert brief.soil and brief.use and direction.system
        provisions = brief.action.provisions(brief.soil, brief.use, direction.system)
        equivalent = lateral.equivalent_forces(structure, direction, provisions, called_for, book.notes)
        if moved := equivalent.deformation:
            if not structure.has_live_load:
                book.notes.warn("no-live-load")
            if direction.joint:
                book.cite("separation")
            if (
                moved.source != "program"
                and direction.eccentricities_m is not None
                and direction.eccentricities_m.any()
            ):
                book.notes.warn("drift-without-torsion", direction=direction.name)
    if direction.wind_shears_kn is not None and (seismic := equivalent or minimum):
        book.cite("wind-factor")
        wind = lateral.beside_wind(seismic, direction.wind_shears_kn, structure.factors.wind)
    stiffness = direction.stiffness
    return DirectionResult(
        system=direction.system,
        stiffness_kn_m=stiffness.kn_m if stiffness else None,
        stiffness_source=stiffness.source if stiffness else None,
        periods_s=lateral.periods(structure, direction),
        minimum_forces=minimum,
        equivalent_forces=equivalent,
        wind=wind,
    )


def _parts(structure: Structure, brief: Brief) -> tuple[PartForce, ...]:
    forces = []
    for part in structure.parts:
        assert brief.soil
        step = brief.action.part_force(brief.soil, part, float(structure.levels_m[-1]))
        forces.append(PartForce(part.name, part.weight_kn, part.level_m, step.result, step))
    return tuple(forces)


def _checks(
    structure: Structure, brief: Brief, directions: Directions, called_for: Consequences
) -> tuple[Check, ...]:
    name, sufficient = brief.action_id, brief.action.sufficient_methods
    made = [checks.method_check(name, brief.methods, sufficient)] if sufficient else []
    if "equivalent-forces" in brief.methods or (sufficient and "minimum-forces" not in sufficient):
        for direction, (_, result) in zip(structure.directions, directions.items(), strict=True):
            if forces := result.equivalent_forces:
                made += checks.deformation_checks(name, structure, direction, forces.deformation, called_for)
            else:
                made += [
                    Check(id_, name, direction=direction.name, missing="method")
                    for id_ in ("drift", "p-delta")
                ]
        made += checks.building_checks(name, structure, called_for)
    elif brief.methods:
        made.append(Check("torsion-strength", name, missing="member-design"))
        made += [
            Check("separation", name, direction=one.name, missing="equivalent-forces")
            for one in structure.directions
            if one.joint
        ]
    if brief.methods:
        made.append(Check("member-strength", name, missing="member-design"))
    return tuple(made)


def verdict(made: Sequence[Check], methods: Sequence[str], exemption_in_doubt: bool) -> str:
    """One word for the whole: ``fail``, ``confirm-zone``, ``exempt``, ``forces-only``, ``incomplete``, ``pass``."""
    if any(check.status == "fail" for check in made):
        return "fail"
    if exemption_in_doubt:
        return "confirm-zone"
    if "equivalent-forces" not in methods:
        return "forces-only" if methods else "exempt"
    unproven = any(check.status == "not_checked" and check.id in checks.ESSENTIAL for check in made)
    return "incomplete" if unproven else "pass"
