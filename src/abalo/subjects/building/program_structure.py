"""A structure with the analysis of the user's design program in place of a model."""

from dataclasses import replace

import numpy as np

from abalo.codes.common.base import Code
from abalo.core.arrays import Array, array
from abalo.core.notes import Where
from abalo.design.deformation import end_ratios
from abalo.design.model import Analysis, Direction, Stiffness, Structure
from abalo.design.program import ProgramAnalysis
from abalo.design.words import StiffnessSource
from abalo.structures.shear_building import from_above, is_slight
from abalo.subjects.building.program_results import ProgramResults
from abalo.subjects.building.weighed import Storeys

# The masses may fall short of the code's seismic weight by this share, which the base's own level may hold.
_WEIGHT_TOLERANCE = 0.03


def with_results(
    structure: Structure, results: ProgramResults, storeys: Storeys, code: Code, where: Where
) -> Structure:
    """Return the structure with the program's analysis in each direction, and with its gravity loads.

    The program's masses are the seismic ones as they stand. `where` is the key that names the tables.
    """
    x, y = structure.directions
    x = _with_analysis(x, results.analyses["x"], structure)
    y = _with_analysis(y, results.analyses["y"], structure)

    loads = storeys.loads
    if results.live_kn is not None:
        loads = replace(loads, live_kn=results.live_kn)
    if results.permanent_kn is None:
        code.book.notes.warn("results-masses-trusted", where)
    else:
        loads = replace(loads, permanent_kn=results.permanent_kn)
        needed_kn = float(code.seismic_weights(loads).result.sum())
        weight_kn = float(structure.weights_kn.sum())
        if weight_kn < (1 - _WEIGHT_TOLERANCE) * needed_kn:
            code.book.notes.doubt("results-light-masses", where, weight_kn=weight_kn, needed_kn=needed_kn)

    # No storey carries less than the weight of the masses over it.
    carried_kn = np.maximum(from_above(code.gravity_loads(loads)), from_above(structure.weights_kn))
    return replace(
        structure,
        directions=(x, y),
        service_kn=-np.diff(carried_kn, append=0.0),
        has_live_load=results.live_kn is not None,
    )


def _with_analysis(direction: Direction, program: ProgramAnalysis, structure: Structure) -> Direction:
    """Return a direction with the periods, the storey stiffness and the edges that the program's tables show."""
    analysis = Analysis()
    if program.modes:
        analysis = Analysis(periods_s=program.modes.periods_along_s(direction.name))
    if not program.cases:
        return replace(direction, program=program, analysis=analysis)

    stiffness_kn_m = np.mean([case.shears_kn / case.along.at_centre_m for case in program.cases], axis=0)
    if program.has_edges:
        # Each is (cases, storeys, 2).
        drifts_m = array([case.along.at_ends_m for case in program.cases])
        displacements_m = np.cumsum(drifts_m, axis=1)
        worst_cases = np.argmax([end_ratios(of_case_m) for of_case_m in displacements_m], axis=0)
        ratios = np.max([end_ratios(of_case_m) for of_case_m in drifts_m], axis=0)
        # A light thing on the roof does not make the building irregular.
        ratios[_count_under_rooftop(structure.weights_kn, structure.basements) :] = 1.0
        edges_m = displacements_m[worst_cases, np.arange(len(ratios))]
        analysis = replace(analysis, edges_m=edges_m, edge_ratios=ratios)
    stiffness = Stiffness(stiffness_kn_m, StiffnessSource.PROGRAM)
    return replace(direction, program=program, analysis=analysis, stiffness=stiffness)


def _count_under_rooftop(weights_kn: Array, basements: int) -> int:
    """Return the number of storeys, less the top ones of slight weight."""
    above_kn = from_above(weights_kn)
    for count in range(basements + 1, len(above_kn)):
        if is_slight(above_kn[count], building=above_kn[0], roof=weights_kn[count - 1]):
            return count
    return len(weights_kn)
