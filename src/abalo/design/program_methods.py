"""The code's methods on the results of the user's design program, in place of an analysis of Abalo's."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from abalo.codes.common.base import Consequences
from abalo.core.arrays import Array
from abalo.core.formulas import Step
from abalo.core.language import Word
from abalo.core.notes import Notes
from abalo.core.units import G
from abalo.design import lateral
from abalo.design.deformation import CentreResponse, EdgeResponse, assess
from abalo.design.dynamic_model import raised_to
from abalo.design.dynamics import CODE_DAMPING
from abalo.design.envelopes import across_directions
from abalo.design.model import Direction, Structure
from abalo.design.program_action import PERIOD_RATIOS, elastic_spectrum, fit_spectral, fit_static
from abalo.design.request import DesignRequest
from abalo.design.results import (
    CaseFit,
    Deformation,
    DirectionResult,
    EquivalentForces,
    ModeTable,
    Peaks,
    ProgramFit,
    Spectral,
)
from abalo.design.words import Method, Missing, StiffnessSource
from abalo.structures.shear_building import from_above, overturning

# Forces that are this near the design ones need no factor.
SAME_FORCES = 1.01
# A factor on a case that may be this many times the true one is noted.
_NOTED_MARGIN = 1.1


def with_program_results(
    structure: Structure,
    request: DesignRequest,
    called_for: Consequences,
    static_results: Mapping[str, DirectionResult],
) -> dict[str, DirectionResult]:
    """Return each direction's static result, with the program's modes and what its cases give under the action."""
    results = {}
    for direction in structure.directions:
        results[direction.name] = replace(
            static_results[direction.name], modes=_mode_table(structure, direction)
        )
    if not has_cases(structure):
        return results
    if not structure.has_live_load:
        request.notes.warn("program-no-gravity")

    fits = {
        direction.name: _swaying_fits(structure, direction, request) for direction in structure.directions
    }
    for direction in structure.directions:
        result = results[direction.name]
        static = result.equivalent_forces
        assert static
        along = fits[direction.name]
        deform = partial(
            _deformation, structure, direction, request, called_for, along, fits[direction.across]
        )
        if Method.SPECTRAL in request.methods:
            clauses = request.provisions(direction).dynamic
            design_drifts = partial(clauses.design_drifts, Method.SPECTRAL)
            shears_kn = clauses.design_shears(Method.SPECTRAL, _least_shears_kn(along)).result
            spectral = _spectral(
                structure, direction, request, called_for, static, deform(design_drifts, shears_kn)
            )
            result = replace(result, spectral=spectral)
            design_shears_kn = spectral.shears_kn
        else:
            deformation = deform(request.provisions(direction).design_drifts, _least_shears_kn(along))
            result = replace(result, equivalent_forces=replace(static, deformation=deformation))
            design_shears_kn = static.shears_kn
        force_factor = _force_factor(request, along, design_shears_kn)
        if _needs_force_factor(direction, force_factor):
            code = "program-forces-low" if force_factor > 1 else "program-forces-elastic"
            request.notes.warn(code, direction=direction.name, factor=round(force_factor, 6))
        results[direction.name] = replace(result, program=ProgramFit(tuple(along), force_factor))
    return results


def _force_factor(request: DesignRequest, fits: list[CaseFit], design_shears_kn: Array) -> float:
    """Return the factor by which the cases' storey shears reach the design ones."""
    factors = sorted(float(np.max(design_shears_kn / fit.case.shears_kn)) for fit in fits)
    if Method.SPECTRAL in request.methods:
        return factors[-1]
    # One static case for each side of the eccentricity must reach them. The rest may be of another action.
    return max(factors[:2])


def _needs_force_factor(direction: Direction, force_factor: float) -> bool:
    """Return whether the program's forces must be multiplied by `force_factor` before members are designed.

    Those of an elastic case must, since the usual I/R or 1/q would leave out the code's least base shear.
    """
    program = direction.program
    assert program
    is_elastic = program.method == Method.SPECTRAL and not program.is_reduced
    return force_factor > SAME_FORCES or (is_elastic and force_factor < 1 / SAME_FORCES)


def has_cases(structure: Structure) -> bool:
    """Return whether the tables give both directions what their method needs."""
    for direction in structure.directions:
        program = direction.program
        assert program
        if not program.cases or (program.method == Method.SPECTRAL and program.modes is None):
            return False
    return True


def _mode_table(structure: Structure, direction: Direction) -> ModeTable | None:
    """Return the program's modes. Its tables give neither their shapes nor their factors of participation."""
    assert direction.program
    modes = direction.program.modes
    if modes is None:
        return None
    mass_ratios = modes.mass_ratios[direction.name]
    return ModeTable(
        periods_s=modes.periods_s,
        frequencies_hz=1 / modes.periods_s,
        shapes=np.empty((len(mass_ratios), 0)),
        participation=np.full(len(mass_ratios), np.nan),
        effective_masses_t=mass_ratios * structure.weights_kn.sum() / G,
        mass_ratios=mass_ratios,
    )


def _swaying_fits(structure: Structure, direction: Direction, request: DesignRequest) -> list[CaseFit]:
    """Return the cases with the factors that bring them to the action under which displacements are found."""
    program = direction.program
    assert program
    provisions = request.provisions(direction)
    if program.method == Method.SPECTRAL:
        assert program.modes
        periods_s = program.modes.periods_s
        spectrum = provisions.dynamic.analysis_spectrum(elastic_spectrum(request, program.modes))
        swaying_g = spectrum.sa_g(periods_s) * provisions.displacement_shares(periods_s)
        fits = fit_spectral(structure, direction, request.action_id, swaying_g)
    else:
        forces_kn = lateral.swaying_forces_kn(structure, direction, provisions)
        fits = fit_static(structure, direction, from_above(forces_kn))
    return [_doubted(fit, direction, request.notes) for fit in fits]


def _doubted(fit: CaseFit, direction: Direction, notes: Notes) -> CaseFit:
    """Warn of a case that is not what the user says, and return it with what it then lacks."""
    program = direction.program
    assert program
    name = fit.case.name
    if fit.lacks and program.method == Method.SPECTRAL:
        spectrum = Word("program.reduced" if program.is_reduced else "program.elastic")
        scale = fit.agreement * program.scale
        notes.warn("program-spectrum-differs", name=name, ratio=fit.agreement, spectrum=spectrum, scale=scale)
    elif fit.lacks:
        notes.warn("program-forces-differ", name=name, spread=fit.agreement)
    if fit.is_of_other_action:
        notes.warn("program-other-action", name=name)
    elif not fit.lacks and fit.scale > _NOTED_MARGIN * fit.least_scale:
        notes.info("program-safe-side", name=name, percent=100 * (fit.scale / fit.least_scale - 1))

    if direction.analysis.periods_s:
        period_s = direction.analysis.periods_s[0]
        least_ratio, most_ratio = PERIOD_RATIOS
        if not least_ratio <= fit.implied_period_s / period_s <= most_ratio:
            notes.warn(
                "program-drifts-disagree", name=name, implied_s=fit.implied_period_s, period_s=period_s
            )
            return replace(fit, lacks=fit.lacks or Missing.AGREEMENT)
    return fit


def _least_shears_kn(fits: Sequence[CaseFit]) -> Array:
    """Return each storey's least shear over the scaled cases, which gives the largest θ."""
    return np.asarray(np.min([fit.scale * fit.case.shears_kn for fit in fits], axis=0))


def _deformation(
    structure: Structure,
    direction: Direction,
    request: DesignRequest,
    called_for: Consequences,
    along: Sequence[CaseFit],
    across: Sequence[CaseFit],
    design_drifts: Callable[[Array], Step],
    shears_kn: Array,
) -> Deformation:
    """Return the deformation from the largest drifts of the scaled cases `along` the direction.

    Where the code calls for it, they act with 30 % of what the cases `across` it give along it.
    `design_drifts` is the method's clause on elastic drifts, and `shears_kn` are the shears for θ.
    """
    lacks = next((fit.lacks for fit in along if fit.lacks), None)
    scales = np.array([fit.scale for fit in along])
    scaled_m = np.array([fit.scale * fit.case.along.at_centre_m for fit in along])
    centre_m = scaled_m.max(axis=0)
    worst_scales = scales[scaled_m.argmax(axis=0)]
    values = {"s": worst_scales, "Delta_an": centre_m / worst_scales}
    steps = [Step("program-drift", "Delta_xe = s * Delta_an", values, centre_m, "m")]
    ends_m = np.max([fit.scale * fit.case.along.at_ends_m for fit in along], axis=0)

    crossing = [(fit.scale, fit.case.across) for fit in across if fit.case.across]
    if called_for.both_directions and crossing:
        across_m = np.max([scale * drifts.at_centre_m for scale, drifts in crossing], axis=0)
        across_end_m = np.max([scale * drifts.at_worse_end_m for scale, drifts in crossing], axis=0)
        values = {"Delta_a": centre_m, "Delta_b": across_m}
        centre_m = across_directions([centre_m, across_m], "100-30")
        ends_m[:, 0] = across_directions([ends_m[:, 0], across_end_m], "100-30")
        formula = "Delta_xe = max(Delta_a, Delta_b) + 0.3 * min(Delta_a, Delta_b)"
        steps.append(Step("drift-of-both-directions", formula, values, centre_m, "m"))
    elif called_for.both_directions and called_for.spatial_model:
        lacks = lacks or Missing.CROSS_DRIFTS

    centre = CentreResponse(
        source=StiffnessSource.PROGRAM,
        displacements_m=np.cumsum(centre_m),
        drifts_m=centre_m,
        shears_kn=shears_kn,
        loads_kn=from_above(structure.service_kn),
        heights_m=structure.heights_m,
        design_drifts=design_drifts(centre_m),
        elastic_steps=tuple(steps),
        lacks=lacks,
    )
    edges = None
    if all(fit.case.along.largest_m is not None for fit in along):
        governing = None
        if called_for.torsion_matters:
            request.notes.info("edge-drifts", direction=direction.name)
            governing = replace(design_drifts(ends_m[:, 0]), label="edge-drift")
        edges = EdgeResponse(
            displacements_m=np.cumsum(ends_m, axis=0),
            drifts_m=ends_m,
            ratios=direction.analysis.edge_ratios,
            design_drifts=governing,
        )
    return assess(centre, direction, request.provisions(direction), request.notes, edges)


def _peaks(structure: Structure, fits: Sequence[CaseFit]) -> Peaks:
    """Return the largest results of the scaled cases.

    The displacements and the moments are sums of peaks, which is on the safe side. Accelerations are not known.
    """
    shears_kn = np.max([fit.scale * fit.case.shears_kn for fit in fits], axis=0)
    drifts_m = np.max([fit.scale * fit.case.along.at_centre_m for fit in fits], axis=0)
    return Peaks.of(
        {
            "displacements_m": np.cumsum(drifts_m),
            "accelerations_m_s2": np.full(len(drifts_m), np.nan),
            "drifts_m": drifts_m,
            "shears_kn": shears_kn,
            "overturning_knm": overturning(shears_kn, structure.heights_m),
        }
    )


def _spectral(
    structure: Structure,
    direction: Direction,
    request: DesignRequest,
    called_for: Consequences,
    static: EquivalentForces,
    deformation: Deformation,
) -> Spectral:
    """Return the spectral method's results: the cases' forces, reduced as the code says and raised to its minimum."""
    assert direction.program and direction.program.modes
    modes = direction.program.modes
    provisions = request.provisions(direction)
    clauses = provisions.dynamic
    elastic = elastic_spectrum(request, modes)
    elastic_g = elastic.sa_g(modes.periods_s)
    analysis_g = clauses.analysis_spectrum(elastic).sa_g(modes.periods_s)
    peaks = _peaks(structure, fit_spectral(structure, direction, request.action_id, analysis_g))

    reduced = clauses.design_shears(Method.SPECTRAL, peaks.shears_kn)
    reduced_kn = float(reduced.result[0])
    minimum = clauses.spectral_minimum(static.base_shear_kn)
    raising = raised_to(minimum, reduced_kn)
    scale = raising.result
    if round(scale, 3) > 1:
        request.notes.info("spectral-raised", direction=direction.name, factor=scale)
    shears_kn = scale * reduced.result
    steps = [replace(reduced.at(0), storey=None)]
    if minimum:
        values = {"f": scale, "H_t": reduced_kn}
        steps.append(minimum)
        steps.append(replace(raising, rule="spectral"))
        steps.append(Step("design-shear", "H_d = f * H_t", values, float(shears_kn[0]), "kN"))

    request.code.book.cite("modal-combination")
    forces_kn = -np.diff(shears_kn, append=0.0)
    mass_ratios = modes.mass_ratios[direction.name]
    design_drifts_m = clauses.design_drifts(Method.SPECTRAL, deformation.elastic_drifts_m).result
    return Spectral(
        base_shear_kn=float(shears_kn[0]),
        forces_kn=forces_kn,
        shears_kn=shears_kn,
        overturning_knm=overturning(shears_kn, structure.heights_m),
        steps=tuple(steps),
        displacements_m=np.cumsum(design_drifts_m),
        drifts_m=design_drifts_m,
        elastic=_peaks(structure, fit_spectral(structure, direction, request.action_id, elastic_g)),
        torsion=lateral.torsion(forces_kn, direction, provisions, called_for),
        edge_shears=None,
        deformation=deformation,
        scale=scale,
        minimum_base_shear_kn=minimum.result if minimum else None,
        combination="cqc",
        correlation="der-kiureghian",
        damping=CODE_DAMPING,
        mode_count=len(mass_ratios),
        mass_ratio=float(mass_ratios.sum()),
        sa_g=elastic_g,
        design_sa_g=analysis_g * shears_kn[0] / peaks.base_shear_kn,
        modal_base_shears_kn=structure.weights_kn.sum() * mass_ratios * elastic_g,
        needs_close_rule=False,
    )
