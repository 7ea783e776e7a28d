"""Which checks a design owes, and the one word that sums them up."""

from collections.abc import Sequence, Set

from abalo.codes.base import FULL_METHODS, Consequences
from abalo.design import checks
from abalo.design.brief import Brief
from abalo.design.model import Structure
from abalo.design.results import Check, Directions, Spatial

# Without these the stiffness of the building is unproven, and no verdict may read as a pass.
_ESSENTIAL = ("drift", "p-delta", "spatial-model", "records")


def all_checks(
    structure: Structure,
    brief: Brief,
    directions: Directions,
    called_for: Consequences,
    in_3d: Spatial | None,
    irregularities: Set[str],
) -> tuple[Check, ...]:
    name, sufficient, made = brief.action_id, brief.action.sufficient_methods, list[Check]()
    if brief.in_full or (sufficient and "minimum-forces" not in sufficient):
        for direction, (_, result) in zip(structure.directions, directions.items(), strict=True):
            if not brief.in_full:
                made += [
                    Check(id_, name, direction=direction.name, missing="method")
                    for id_ in ("drift", "p-delta")
                ]
                continue
            provisions = brief.provisions(direction)
            for method, forces in result.analyses.items():
                blank = Check("", name, method, direction.name)
                made += checks.conditions_of_use(
                    blank,
                    forces,
                    result.periods_s,
                    structure,
                    provisions,
                    irregularities,
                    brief.code.book.notes,
                )
                made += checks.dynamic_checks(blank, forces, provisions.dynamic, brief.dynamics.history)
                made += checks.deformation_checks(
                    blank, structure, direction, forces.deformation, called_for, provisions
                )
        shares = {
            one.name: (float(in_3d.frame_shares[one.name][0]), brief.provisions(one))
            for one in structure.directions
            if in_3d and one.name in in_3d.frame_shares
        }
        made += checks.building_checks(name, structure, called_for, shares)
    elif brief.methods:
        made.append(Check("torsion-strength", name, missing="member-design"))
        made += [
            Check("separation", name, direction=one.name, missing="equivalent-forces")
            for one in structure.directions
            if one.joint
        ]
    if brief.methods:
        made.append(Check("member-strength", name, missing="member-design"))
    return (_method_check(name, brief.methods, sufficient, made), *made) if sufficient else tuple(made)


def _method_check(
    action: str, methods: Sequence[str], sufficient: Sequence[str], made: Sequence[Check]
) -> Check:
    """A history with too few records, or too weak ones, is not yet the code's method."""
    unfit = next((check for check in made if check.id == "records" and check.status != "pass"), None)
    enough = [method for method in methods if method in sufficient]
    if unfit and enough == [unfit.method]:
        return Check("method", action, unfit.method, missing=unfit.missing)
    return Check("method", action, methods[-1] if methods else None, status="pass" if enough else "fail")


def verdict(made: Sequence[Check], methods: Sequence[str], exemption_in_doubt: bool) -> str:
    """One word for the whole: ``fail``, ``confirm-zone``, ``exempt``, ``forces-only``, ``incomplete``, ``pass``.

    A failure by any method fails; one method with its essential checks made is enough to pass.
    """
    if any(check.status == "fail" for check in made):
        return "fail"
    if exemption_in_doubt:
        return "confirm-zone"
    full = {method for method in methods if method in FULL_METHODS}
    if not full:
        return "forces-only" if methods else "exempt"
    unproven = {check.method for check in made if check.status == "not_checked" and check.id in _ESSENTIAL}
    return "incomplete" if None in unproven or full <= unproven else "pass"
