"""The checks that only a design program's results need, and what those results leave open in the usual ones."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from abalo.codes.common.base import Consequences
from abalo.codes.common.conditions import Status
from abalo.design.model import Direction, Structure
from abalo.design.program_action import MOST_SPREAD, SHEAR_TOLERANCE
from abalo.design.program_methods import SAME_FORCES
from abalo.design.request import DesignRequest
from abalo.design.results import Check, Deformation, DirectionResult, ProgramFit
from abalo.design.words import Method, Missing

# In a building that is regular in torsion, the worse end drifts at most this much more than the mean.
_MOST_OVER_MEAN = 1.2
# What the usual checks ask for, and the table that gives it.
_TABLES = {
    Missing.LIVE_LOAD: Missing.GRAVITY_TABLE,
    Missing.EDGE_DISPLACEMENTS: Missing.EDGES_TABLE,
    Missing.SPATIAL_DYNAMICS: Missing.EDGES_TABLE,
}


def analysis_checks(
    blank: Check,
    structure: Structure,
    direction: Direction,
    request: DesignRequest,
    result: DirectionResult,
    called_for: Consequences,
) -> Iterator[Check]:
    """Yield the checks that the tables are enough, and that they are of the analysis which the code wants."""
    program = direction.program
    assert program
    blank = replace(blank, method=program.method)
    for missing in program.lacking:
        yield replace(blank, id="program-tables", missing=missing)
    if program.method == Method.SPECTRAL and result.spectral is None:
        yield _modal_mass_check(blank, direction, request)
        yield replace(blank, id="drift", missing=_first_lacking(structure))
        yield replace(blank, id="p-delta", missing=_first_lacking(structure))
    if result.program:
        yield _action_check(blank, result.program)
        yield _forces_check(blank, result.program)
        yield _accidental_torsion_check(blank, direction, request, called_for)
    if not program.has_edges:
        yield replace(blank, id="torsional-regularity", missing=Missing.EDGES_TABLE)
    elif _may_hide_twist(direction) and not called_for.torsion_matters:
        yield replace(blank, id="torsional-regularity", missing=Missing.STATIC_TWIST)
    if not request.code.limits_edge_drift:
        yield from _plan_regularity_checks(blank, structure, direction)


def _may_hide_twist(direction: Direction) -> bool:
    """Return whether the cases are spectral and the modes are coupled.

    Both ends of the plan then reach large peaks, at different times, and their ratio shows little twist.
    """
    program = direction.program
    assert program
    if program.method != Method.SPECTRAL or program.modes is None:
        return False
    return program.modes.twists_in_sway(direction.name)


def _first_lacking(structure: Structure) -> Missing:
    """Return the first table that either direction lacks."""
    lacking: list[Missing] = []
    for direction in structure.directions:
        assert direction.program
        lacking += direction.program.lacking
    return lacking[0]


def _modal_mass_check(blank: Check, direction: Direction, request: DesignRequest) -> Check:
    """Return the check of the modes' mass, which needs no load case."""
    assert direction.program
    modes = direction.program.modes
    if modes is None:
        return replace(blank, id="modal-mass", missing=Missing.MODES_TABLE)
    ratio = float(modes.mass_ratios[direction.name].sum())
    least_ratio = request.provisions(direction).dynamic.least_mass_ratio
    status = Status.PASS if ratio >= least_ratio else Status.FAIL
    return replace(blank, id="modal-mass", value=ratio, limit=least_ratio, unit="", status=status)


def _action_check(blank: Check, fit: ProgramFit) -> Check:
    """Return the check that the cases are under the action that the user states, by the one that agrees least."""
    if blank.method == Method.SPECTRAL:
        value = max(abs(case.agreement - 1) for case in fit.cases)
        limit = SHEAR_TOLERANCE
    else:
        value = max(case.agreement for case in fit.cases)
        limit = MOST_SPREAD
    check = replace(blank, id="program-action", value=round(value, 9), limit=limit, unit="")
    if any(case.lacks == Missing.PROGRAM_ACTION for case in fit.cases):
        return replace(check, missing=Missing.PROGRAM_ACTION)
    return replace(check, status=Status.PASS)


def _forces_check(blank: Check, fit: ProgramFit) -> Check:
    """Return the check that the program's forces, for which it designs the members, reach the design ones."""
    check = replace(blank, id="program-forces", value=fit.force_factor, limit=SAME_FORCES, unit="")
    if fit.force_factor > SAME_FORCES:
        return replace(check, missing=Missing.RAISED_FORCES)
    return replace(check, status=Status.PASS)


def _accidental_torsion_check(
    blank: Check, direction: Direction, request: DesignRequest, called_for: Consequences
) -> Check:
    """Return the check that the cases hold the code's accidental eccentricity, amplified if need be, to both sides."""
    program = direction.program
    assert program
    book = request.code.book
    book.cite("accidental-torsion")
    needed = book.value("accidental_eccentricity")
    if called_for.amplify_torsion:
        count = len(program.cases[0].shears_kn)
        amplifying = request.provisions(direction).torsion_amplification(direction.analysis.edges_m, count)
        needed *= float(amplifying.result.max())
    check = replace(blank, id="program-torsion", value=program.accidental_eccentricity, limit=needed, unit="")
    if round(program.accidental_eccentricity - needed, 9) < 0:
        request.notes.warn(
            "program-eccentricity", direction=direction.name, percent=np.ceil(1000 * needed) / 10
        )
        return replace(check, missing=Missing.ACCIDENTAL_TORSION)
    # A spectral case takes the eccentricity to both sides by itself.
    if program.method == Method.EQUIVALENT_FORCES and len(program.cases) < 2 and needed > 0:
        return replace(check, missing=Missing.BOTH_SIDES)
    return replace(check, status=Status.PASS)


def _plan_regularity_checks(blank: Check, structure: Structure, direction: Direction) -> Iterator[Check]:
    """Yield what a code that judges the plan by its eccentricity and its torsional radius still needs."""
    assert direction.program
    modes = direction.program.modes
    check = replace(blank, id="plan-regularity")
    if modes is None or modes.radius_ratio(direction.name) is None:
        yield replace(check, missing=Missing.TWIST_MODE)
    if direction.eccentricities_m is None:
        yield replace(check, missing=Missing.CENTRES_TABLE)
    if structure.even_radius_m is None:
        yield replace(check, missing=Missing.PLAN_FOR_TWIST)


def reconsidered(check: Check, structure: Structure, result: DirectionResult) -> Check:
    """Return a check of drift, θ or separation as far as the tables decide it, asking for tables and not for keys."""
    if result.program is None:
        return replace(check, missing=_first_lacking(structure))
    if check.missing in _TABLES:
        return replace(check, missing=_TABLES[Missing(check.missing)])
    if check.value is None or check.limit is None or check.storey is None:
        return check
    assert check.method
    deformation = result.analyses[check.method].deformation
    assert deformation
    if check.status == Status.FAIL:
        return _reconsider_failure(check, result.program, deformation)
    is_of_centre = check.id == "p-delta" or (check.id == "drift" and not deformation.at_edge)
    if check.status != Status.PASS:
        return check
    limit = deformation.amplified_up_to if check.id == "p-delta" else check.limit
    if is_of_centre and check.value * _centre_over_mean(result.program, check.storey - 1) > limit * (
        1 + 1e-9
    ):
        return replace(check, status=Status.NOT_CHECKED, missing=Missing.CENTRE_DRIFTS)
    if check.value * _modes_over_drifts(result) > limit * (1 + 1e-9):
        return replace(check, status=Status.NOT_CHECKED, missing=Missing.DRIFTS_OF_MODES)
    return check


def _modes_over_drifts(result: DirectionResult) -> float:
    """Return how many times further the program's modes would sway than its drifts say, and at least 1."""
    assert result.program
    if not result.periods_s.size:
        return 1.0
    implied_s = min(case.implied_period_s for case in result.program.cases)
    return max(float(result.periods_s[0] / implied_s) ** 2, 1.0)


def _reconsider_failure(check: Check, fit: ProgramFit, deformation: Deformation) -> Check:
    """Leave a check open if it fails only by a value that is on the safe side of the true one."""
    assert check.value and check.limit
    # θ is a drift over a shear, so no factor on a case changes it.
    least = check.value
    if check.id != "p-delta":
        least *= min(case.least_scale / case.scale for case in fit.cases)
        if least <= check.limit:
            return replace(check, status=Status.NOT_CHECKED, missing=Missing.EXACT_ACTION)
    has_only_largest = any(
        case.case.along.centre_m is None and case.case.along.mean_m is None for case in fit.cases
    )
    is_of_centre = check.id == "p-delta" or (check.id == "drift" and not deformation.at_edge)
    if has_only_largest and is_of_centre and least / _MOST_OVER_MEAN <= check.limit:
        return replace(check, status=Status.NOT_CHECKED, missing=Missing.EDGES_TABLE)
    return check


def _centre_over_mean(fit: ProgramFit, index: int) -> float:
    """Return how much more than the mean of both ends a storey's centre of mass may drift, where it is not given.

    It is taken to lie within the middle half of the plan.
    """
    ratio = 1.0
    for case in fit.cases:
        drifts = case.case.along
        if drifts.centre_m is None:
            ratio = max(ratio, (1 + drifts.at_worse_end_m[index] / drifts.at_centre_m[index]) / 2)
    return float(ratio)
