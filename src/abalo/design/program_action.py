"""Under which action a design program's cases were run, and the factors that bring them to the code's.

The tables do not say, so what the user states is held against them. A case is then multiplied by the largest ratio
of the code's action to its own, over the modes or the storeys. That is exact if both have one shape, and is
otherwise on the safe side.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from abalo.core.arrays import Array
from abalo.core.formulas import Step
from abalo.core.spectrum import Spectrum
from abalo.core.units import G
from abalo.design.dynamics import CODE_DAMPING
from abalo.design.model import Direction, Structure
from abalo.design.program import ProgramCase, ProgramModes
from abalo.design.request import DesignRequest
from abalo.design.results import CaseFit
from abalo.design.words import Method, Missing
from abalo.structures.shear_building import rayleigh_period
from abalo.structures.spectral import combine, correlations

# A spectral case is under a spectrum if its base shear is within this share of what the modes give under it.
SHEAR_TOLERANCE = 0.05
# Static forces are the code's if, over the storeys, the ratio of the shears changes by no more than this factor.
MOST_SPREAD = 1.25
# The period that the drifts imply, over that of the modes. Drifts go with its square.
PERIOD_RATIOS = (0.9, 1.3)
# A mode with less of the mass than this hardly counts.
_LEAST_MASS_RATIO = 0.01


def with_stated_spectra(structure: Structure, requests: Sequence[DesignRequest]) -> Structure:
    """Return the structure with the ordinates under which its spectral cases are said to be, for each action."""
    directions = []
    for direction in structure.directions:
        program = direction.program
        if program and program.modes and Method.SPECTRAL in requests[0].methods:
            stated_sa_g = {}
            for request in requests:
                with request.code.book.aside():
                    spectrum = elastic_spectrum(request, program.modes)
                    if program.is_reduced:
                        spectrum = request.provisions(direction).design_spectrum(spectrum)
                stated_sa_g[request.action_id] = program.scale * spectrum.sa_g(program.modes.periods_s)
            direction = replace(direction, program=replace(program, stated_sa_g=stated_sa_g))
        directions.append(direction)
    x, y = directions
    return replace(structure, directions=(x, y))


def elastic_spectrum(request: DesignRequest, modes: ProgramModes) -> Spectrum:
    """Return the code's elastic spectrum, once it is known to cover the modes' periods."""
    assert request.soil
    spectrum = request.action.spectrum(request.soil)
    shortest_s = float(modes.periods_s[-1])
    longest_s = float(modes.periods_s[0])
    return request.dynamics.spectrum_over(spectrum, shortest_s, longest_s, request.notes)


def _correlations(modes: ProgramModes) -> Array:
    return correlations(2 * np.pi / modes.periods_s, CODE_DAMPING, "der-kiureghian")


def _modal_shears_kn(structure: Structure, modes: ProgramModes, axis: str, sa_g: Array) -> Array:
    return np.asarray(structure.weights_kn.sum() * modes.mass_ratios[axis] * sa_g)


def fit_static(structure: Structure, direction: Direction, shears_kn: Array) -> list[CaseFit]:
    """Return the factors that bring each static case to these storey shears of the code's."""
    program = direction.program
    assert program
    fits = []
    for case in program.cases:
        ratios = shears_kn / case.shears_kn
        spread = float(ratios.max() / ratios.min())
        governing = int(ratios.argmax())
        is_the_codes = spread <= MOST_SPREAD
        if not is_the_codes:
            governing = 0
        values = {"H_x": float(shears_kn[governing]), "H_an": float(case.shears_kn[governing])}
        scale = float(ratios[governing])
        forces_kn = -np.diff(case.shears_kn, append=0.0)
        fit = CaseFit(
            case=case,
            agreement=spread,
            lacks=None if is_the_codes else Missing.PROGRAM_ACTION,
            scale=scale,
            least_scale=float(ratios.min()),
            implied_period_s=rayleigh_period(
                structure.weights_kn, forces_kn, np.cumsum(case.along.at_centre_m)
            ),
            steps=(Step("static-case-scale", "s = H_x / H_an", values, scale, storey=governing + 1),),
        )
        fits.append(fit)
    return fits


def fit_spectral(structure: Structure, direction: Direction, action_id: str, sa_g: Array) -> list[CaseFit]:
    """Return the factors that bring spectral cases to these ordinates of the modes, which are one action's.

    Where the action has cases of its own, those of the code's other action are left out.
    """
    program = direction.program
    assert program
    actions_by_case = {case: _matching_actions(structure, direction, case) for case in program.cases}
    has_own_cases = [action_id] in actions_by_case.values()
    fits = []
    for case, action_ids in actions_by_case.items():
        if has_own_cases and action_ids and action_id not in action_ids:
            continue
        if not action_ids:
            fit = _fit_under(structure, direction, case, action_id, sa_g, is_confirmed=False)
            fits.append(replace(fit, lacks=Missing.PROGRAM_ACTION))
            continue
        # A base shear that suits two actions could be that of either.
        possible = [
            _fit_under(structure, direction, case, name, sa_g, is_confirmed=True) for name in action_ids
        ]
        safest = max(possible, key=lambda fit: fit.scale)
        least_scale = min(fit.least_scale for fit in possible)
        fits.append(replace(safest, least_scale=least_scale, is_of_other_action=action_id not in action_ids))
    return fits


def _matching_actions(structure: Structure, direction: Direction, case: ProgramCase) -> list[str]:
    """Return the actions under whose stated spectrum the modes give a case's base shear."""
    program = direction.program
    assert program and program.modes
    rho = _correlations(program.modes)
    action_ids = []
    for action_id, sa_g in program.stated_sa_g.items():
        expected_kn = combine(_modal_shears_kn(structure, program.modes, direction.name, sa_g), "cqc", rho)
        if abs(case.shears_kn[0] / expected_kn - 1) <= SHEAR_TOLERANCE:
            action_ids.append(action_id)
    return action_ids


def _fit_under(
    structure: Structure,
    direction: Direction,
    case: ProgramCase,
    action_id: str,
    wanted_g: Array,
    *,
    is_confirmed: bool,
) -> CaseFit:
    """Return the factor that brings a case from one action's stated spectrum to the `wanted_g` ordinates.

    A case whose base shear confirms that spectrum is raised for any shortfall, and never lowered for an excess.
    Any other is taken to have the spectrum's shape, in the size that its base shear shows.
    """
    program = direction.program
    assert program and program.modes
    modes = program.modes
    stated_g = program.stated_sa_g[action_id]
    rho = _correlations(modes)
    modal_shears_kn = _modal_shears_kn(structure, modes, direction.name, stated_g)
    expected_kn = float(combine(modal_shears_kn, "cqc", rho))
    base_shear_kn = float(case.shears_kn[0])
    agreement = base_shear_kn / expected_kn
    size = min(agreement, 1.0) if is_confirmed else agreement

    mass_ratios = modes.mass_ratios[direction.name]
    counting = np.flatnonzero(mass_ratios >= min(_LEAST_MASS_RATIO, mass_ratios.max()))
    ratios = wanted_g[counting] / stated_g[counting]
    governing = int(counting[ratios.argmax()])
    scale = float(ratios.max() / size)

    shear_values = {"H_i": modal_shears_kn[:, None], "H_j": modal_shears_kn, "rho_ij": rho}
    scale_values = {"S_a": float(wanted_g[governing]), "S_an": float(stated_g[governing]), "r": agreement}
    scale_formula = "s = S_a / (S_an * min(r, 1))" if is_confirmed else "s = S_a / (S_an * r)"
    steps = (
        Step("stated-shear", "H_m = sqrt(sum(sum(rho_ij * H_i * H_j)))", shear_values, expected_kn, "kN"),
        Step("shear-agreement", "r = H_an / H_m", {"H_an": base_shear_kn, "H_m": expected_kn}, agreement),
        Step("spectral-case-scale", scale_formula, scale_values, scale),
    )
    return CaseFit(
        case=case,
        agreement=agreement,
        lacks=None,
        scale=scale,
        least_scale=float(ratios.min() / max(agreement, size)),
        implied_period_s=_implied_period_s(structure, modes, direction.name, case, agreement * stated_g),
        steps=steps,
    )


def _implied_period_s(
    structure: Structure, modes: ProgramModes, axis: str, case: ProgramCase, sa_g: Array
) -> float:
    """Return the fundamental period at which the modes would sway as far as a spectral case does.

    In each mode, the floors' mean displacement by mass is the mode's share of the mass times Sa·(T/2π)².
    """
    by_mode_m = modes.mass_ratios[axis] * G * sa_g * (modes.periods_s / (2 * np.pi)) ** 2
    expected_m = combine(by_mode_m, "cqc", _correlations(modes))
    mean_m = np.average(np.cumsum(case.along.at_centre_m), weights=structure.weights_kn)
    return float(modes.periods_s[modes.fundamental(axis)] * np.sqrt(mean_m / expected_m))
