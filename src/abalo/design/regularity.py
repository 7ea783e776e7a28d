"""A building's regularity, worked out from its masses, stiffnesses, plans and modes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from abalo.codes.common.base import Code
from abalo.codes.common.provisions import LateralForces
from abalo.codes.common.regularity import IRREGULARITIES, Bracing, Configuration, Finding, Stack
from abalo.core.arrays import Array
from abalo.core.language import Word
from abalo.core.notes import Notes
from abalo.design import lateral, periods
from abalo.design.model import Direction, Structure
from abalo.design.request import DesignRequest
from abalo.design.twisting import with_edges
from abalo.structures.shear_building import drifts, from_above, rayleigh_period

# The limit that is shown beside an edge's drift over the mean of both edges.
_TORSIONAL_RATIO = 1.2
# No building's period is longer than this, or further than this factor from the code's approximate one.
_LONGEST_PERIOD_S = 15.0
_PERIOD_FACTOR = 10.0


def surveyed(structure: Structure, request: DesignRequest) -> Structure:
    """Return the structure with its configuration, and with the factors of its systems that depend on that.

    Only the shape of the lateral forces matters here, so the request of any action will do.
    """
    code = request.code
    x, y = structure.directions
    x = _with_implied_period(structure, x, request)
    y = _with_implied_period(structure, y, request)
    structure = replace(structure, directions=(x, y))

    forces_kn = {}
    for direction in structure.directions:
        forces = _trial_forces(structure, direction, request)
        forces_kn[direction.name] = forces.forces_kn
        _doubt_period(structure, direction, forces.approximate_period_s, request.notes)

    configuration = _configuration(structure, request, forces_kn)
    _warn_of_undeclared(configuration, request.notes)
    x = _with_settled_system(x, configuration, code)
    y = _with_settled_system(y, configuration, code)
    return replace(structure, directions=(x, y), configuration=configuration)


def _configuration(
    structure: Structure, request: DesignRequest, forces_kn: Mapping[str, Array]
) -> Configuration:
    """Return what a structure shows of its regularity under each direction's floor forces."""
    code = request.code
    findings: list[Finding] = []
    bracing: Mapping[str, Bracing] = {}
    if structure.floors:
        # Only a 3D frame pays for importing the frame's solver.
        from abalo.design import frame_regularity

        stacks = frame_regularity.stacks(structure, forces_kn)
        findings += frame_regularity.in_the_members(structure)
        bracing = frame_regularity.bracing(structure, forces_kn)
    else:
        stacks = [_plane_stack(structure, forces_kn)]

    for direction in structure.directions:
        if structure.floors:
            direction = with_edges(
                structure, direction, forces_kn[direction.name], request.provisions(direction)
            )
        torsional = _torsional_finding(structure, direction, code)
        if torsional:
            findings.append(torsional)

    for stack in stacks:
        without_rooftop = stack.without_rooftop()
        if without_rooftop is not stack:
            code.book.cite("rooftops")
        findings += code.irregularities(without_rooftop)

    return Configuration(
        storey_count=max(len(stack.storeys) - stack.buried for stack in stacks),
        height_m=structure.height_m,
        declared=structure.irregularities or frozenset(),
        findings=_worst_of_each(findings),
        bracing=bracing,
        longest_sides_m={name: float(sides_m.max()) for name, sides_m in stacks[0].sides_m.items()},
    )


def _trial_forces(structure: Structure, direction: Direction, request: DesignRequest) -> LateralForces:
    """Return the code's lateral forces, with no note left and no rule cited."""
    with request.code.book.aside():
        _, forces = lateral.code_forces(structure, direction, request.provisions(direction))
    return forces


def _with_implied_period(structure: Structure, direction: Direction, request: DesignRequest) -> Direction:
    """Return a direction with Rayleigh's period of its program's displacements, if their forces are known."""
    analysis = direction.analysis
    if analysis.displacements_m is None or analysis.base_shear_kn is None:
        return direction
    shape_kn = _trial_forces(structure, direction, request).forces_kn
    forces_kn = analysis.base_shear_kn * shape_kn / shape_kn.sum()
    if forces_kn @ analysis.displacements_m <= 0:
        return direction
    period_s = rayleigh_period(structure.weights_kn, forces_kn, analysis.displacements_m)
    return replace(direction, analysis=replace(analysis, implied_period_s=period_s))


def _with_settled_system(direction: Direction, configuration: Configuration, code: Code) -> Direction:
    """Return a direction whose system has the factors that the code gives it in this configuration."""
    assert direction.system
    return replace(direction, system=code.settled(direction.system, configuration, direction.name))


def _plane_stack(structure: Structure, forces_kn: Mapping[str, Array]) -> Stack:
    """Return the storeys of a plane model, as the code's tests of regularity take them."""
    stiffness_kn_m = {}
    sides_m = {}
    eccentricities_m = {}
    for direction in structure.directions:
        displacements_m = direction.analysis.displacements_m
        if displacements_m is not None and np.all(drifts(displacements_m) > 0):
            stiffness_kn_m[direction.name] = from_above(forces_kn[direction.name]) / drifts(displacements_m)
        elif direction.stiffness:
            stiffness_kn_m[direction.name] = direction.stiffness.kn_m
        # A direction's widths and eccentricities are measured across it.
        if direction.widths_m is not None:
            sides_m[direction.across] = direction.widths_m
        if direction.eccentricities_m is not None:
            eccentricities_m[direction.across] = direction.eccentricities_m

    radius_ratios = _radius_ratios(structure)
    radii_m = {}
    radius_m = structure.even_radius_m
    if radius_m is not None:
        radii_m = {name: radius_ratios.get(name, 1.0) * radius_m for name in eccentricities_m}
    return Stack(
        storeys=tuple(range(1, len(structure.heights_m) + 1)),
        heights_m=structure.heights_m,
        weights_kn=structure.weights_kn,
        buried=structure.basements,
        stiffness_kn_m=stiffness_kn_m,
        sides_m=sides_m,
        eccentricities_m=eccentricities_m,
        radii_m=radii_m,
        radius_ratios=radius_ratios,
    )


def _radius_ratios(structure: Structure) -> dict[str, float]:
    """Return r/ls by axis, from a design program's modes: the period of the sway across it over that of twist."""
    ratios = {}
    for direction in structure.directions:
        modes = direction.program.modes if direction.program else None
        ratio = modes.radius_ratio(direction.name) if modes else None
        if ratio is not None:
            ratios[direction.across] = ratio
    return ratios


def _torsional_finding(structure: Structure, direction: Direction, code: Code) -> Finding | None:
    """Return a direction's torsional irregularity, if it has one.

    It is found from the drifts of the two edges, or else from the twist that a stated eccentricity gives.
    """
    ratios = direction.analysis.edge_ratios
    if ratios is None:
        if not code.limits_edge_drift or structure.estimated_twist(direction) is None:
            return None
        ratios = structure.estimated_twist(direction, code.book.value("accidental_eccentricity"))
        assert ratios is not None
        code.book.cite("plane-torsion")
    if not np.isfinite(ratios).all() or not code.is_torsionally_irregular(ratios):
        return None
    return Finding(
        "torsional",
        direction=direction.name,
        storey=int(ratios.argmax()) + 1,
        value=float(ratios.max()),
        limit=_TORSIONAL_RATIO,
    )


def _worst_of_each(findings: Sequence[Finding]) -> tuple[Finding, ...]:
    """Return one finding for each kind and direction: that which is furthest past its limit."""
    worst: dict[tuple[int, str], Finding] = {}
    for finding in sorted(findings, key=_excess, reverse=True):
        kind_and_direction = (IRREGULARITIES.index(finding.kind), finding.direction or "")
        worst.setdefault(kind_and_direction, finding)
    return tuple(worst[key] for key in sorted(worst))


def _excess(finding: Finding) -> float:
    """Return how far a finding is past its limit. The logarithm treats upper and lower limits alike."""
    if not finding.value or not finding.limit:
        return 0.0
    return abs(float(np.log(abs(finding.value) / finding.limit)))


def _warn_of_undeclared(configuration: Configuration, notes: Notes) -> None:
    """Warn of the irregularities that were found, and that the user did not declare."""
    undeclared = sorted(configuration.irregularities - configuration.declared, key=IRREGULARITIES.index)
    if undeclared:
        notes.warn("irregularities-found", kinds=[Word(f"irregularity.{kind}") for kind in undeclared])


def _doubt_period(structure: Structure, direction: Direction, approximate_s: float, notes: Notes) -> None:
    """Keep a building from passing if its period is one that no real building of its height has."""
    period_s = periods.fundamental_period_s(structure, direction)
    if period_s is None:
        return
    shortest_s = approximate_s / _PERIOD_FACTOR
    longest_s = min(_PERIOD_FACTOR * max(approximate_s, 0.3), _LONGEST_PERIOD_S)
    if not shortest_s <= period_s <= longest_s:
        notes.doubt("unreal-period", direction=direction.name, period_s=period_s, usual_s=approximate_s)
