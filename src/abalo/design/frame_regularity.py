"""What a 3D frame shows of a building's regularity and of its system.

A level may have several decks, as on two towers. A span is the storey between a deck and one that carries it.
An `axis` is 0 for x and 1 for y.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from abalo.codes.common.regularity import Bracing, Finding, Stack
from abalo.core.arrays import Array, Indices, array
from abalo.core.units import G
from abalo.design.model import Direction, Structure
from abalo.structures.frame import bracing as members
from abalo.structures.frame.floors import TURNING, Floors
from abalo.structures.frame.levels import GROUND, Levels, Span
from abalo.structures.frame.roles import SAME_LEVEL_M

# Columns under this share of the height of a floor's others are short ones, as on a split level or a slope.
_SHORT_COLUMN = 0.75


def stacks(structure: Structure, forces_kn: Mapping[str, Array]) -> list[Stack]:
    """Return each run of floors from the ground to a roof, as it behaves under each direction's floor forces."""
    assert structure.floors
    return [_stack(structure, spans, forces_kn) for spans in structure.floors.levels.stacks]


def _stack(structure: Structure, spans: Sequence[Span], forces_kn: Mapping[str, Array]) -> Stack:
    """Return one run of spans, as the code's tests of regularity take it."""
    floors = structure.floors
    assert floors
    levels = floors.levels
    decks = np.array([span.upper for span in spans])
    offsets_m = (floors.deck_centres_m - floors.rigidity_centres_m())[decks]
    # Only a slab turns as a whole. The other decks are given no eccentricity.
    is_slab = np.array([levels.decks[deck].is_slab for deck in decks])
    turns = is_slab & ~levels.is_rooftop[decks]

    stiffness_kn_m = {}
    eccentricities_m = {}
    radii_m = {}
    radius_ratios = {}
    for axis, name in enumerate("xy"):
        stiffness_kn_m[name] = _storey_stiffness_kn_m(floors, decks, axis, forces_kn[name])
        if turns.any():
            # An eccentricity along x twists the floor under forces along y.
            across = 1 - axis
            eccentricities_m[name] = np.where(turns, offsets_m[:, axis], 0.0)
            radii_m[name] = np.where(turns, _torsional_radii_m(floors, across)[decks], np.inf)
            radius_ratios[name] = _radius_ratio(floors, decks[turns], across)

    x_bounds_m = levels.bounds_m[decks, 0]
    y_bounds_m = levels.bounds_m[decks, 1]
    buried_count = int(np.count_nonzero(levels.deck_levels[decks] < structure.basements))
    return Stack(
        storeys=tuple((levels.deck_levels[decks] + 1).tolist()),
        heights_m=array([span.height_m for span in spans]),
        weights_kn=G * floors.deck_masses_t[decks],
        buried=min(buried_count, len(decks) - 1),
        stiffness_kn_m=stiffness_kn_m,
        sides_m={"x": np.ptp(x_bounds_m, axis=1), "y": np.ptp(y_bounds_m, axis=1)},
        starts_m={"x": x_bounds_m[:, 0], "y": y_bounds_m[:, 0]},
        eccentricities_m=eccentricities_m,
        radii_m=radii_m,
        radius_ratios=radius_ratios,
        recess_shares=None if structure.recess_shares is None else structure.recess_shares[decks],
    )


def _storey_stiffness_kn_m(floors: Floors, decks: Indices, axis: int, forces_kn: Array) -> Array:
    """Return each storey's shear over its drift.

    Both floors are read straight under the upper one's centre of mass, so a setback adds no drift.
    """
    freedoms = floors.pushed(axis, forces_kn)
    displacements_m = floors.deck_displacements(axis)[decks] @ freedoms
    turns_rad = floors.deck_displacements(TURNING)[decks] @ freedoms
    # An anticlockwise turn moves a point at +y towards −x, and a point at +x towards +y.
    sense = -1 if axis == 0 else 1
    shifts_m = np.diff(floors.deck_centres_m[decks, 1 - axis])
    below_m = np.append(0.0, displacements_m[:-1] + sense * shifts_m * turns_rad[:-1])
    drifts_m = np.abs(displacements_m - below_m)
    shears_kn = np.abs(floors.deck_shears(axis)[decks] @ freedoms)
    return array(shears_kn / np.maximum(drifts_m, 1e-15))


def _torsional_radii_m(floors: Floors, axis: int) -> Array:
    """Return r = √(Kθ/K) of each deck, about its centre of rigidity, under a load on that deck alone."""
    sway = np.diag(floors.deck_flexibility(axis, axis))
    coupling = np.diag(floors.deck_flexibility(TURNING, axis))
    twist = np.maximum(np.diag(floors.deck_flexibility(TURNING, TURNING)), 1e-100)
    sway_without_twist = np.maximum(sway - coupling**2 / twist, 0)
    return array(np.sqrt(sway_without_twist / twist))


def _radius_ratio(floors: Floors, decks: Indices, axis: int) -> float:
    """Return r/ls of a whole stack: the period of its sway with no twist, over that of its twist with no force."""
    among_decks = np.ix_(decks, decks)
    sway = floors.deck_flexibility(axis, axis)[among_decks]
    twist = floors.deck_flexibility(TURNING, TURNING)[among_decks]
    coupling = floors.deck_flexibility(TURNING, axis)[among_decks]
    sway_without_twist = sway - coupling.T @ np.linalg.solve(twist, coupling)
    swaying = _inverse_of_lowest_omega(sway_without_twist, floors.deck_masses_t[decks])
    twisting = _inverse_of_lowest_omega(twist, floors.deck_inertias_t_m2[decks])
    return swaying / twisting


def _inverse_of_lowest_omega(flexibility: Array, masses: Array) -> float:
    """Return the longest period over 2π, in s, of lumped masses on a matrix of flexibility."""
    eigenvalues = np.linalg.eigvalsh(flexibility * np.sqrt(np.outer(masses, masses)))
    return float(np.sqrt(eigenvalues[-1]))


def in_the_members(structure: Structure) -> Iterator[Finding]:
    """Find members that stop or turn, columns of unlike heights under one floor, and flexible floors.

    Light things on a roof do not count, nor do tie beams at or under the ground.
    """
    assert structure.floors
    levels = structure.floors.levels
    yield from _discontinued_members(levels)
    if members.is_skew(levels):
        yield Finding("non-parallel")

    main_spans = {span.upper: span for span in levels.spans if span.is_main}
    for span in levels.spans:
        if levels.is_rooftop[span.upper]:
            continue
        storey = int(levels.deck_levels[span.upper]) + 1
        if structure.floors.is_flexible[span.upper] and storey > structure.basements:
            yield Finding("flexible-floors", storey=storey)
        main_span = main_spans[span.upper]
        if _start_at_one_height(levels, span, main_span) or _passes_a_floor(span, main_spans):
            continue
        shorter_m = min(span.height_m, main_span.height_m)
        longer_m = max(span.height_m, main_span.height_m)
        if shorter_m < _SHORT_COLUMN * longer_m:
            yield Finding("staggered", storey=storey, value=shorter_m / longer_m, limit=_SHORT_COLUMN)


def _discontinued_members(levels: Levels) -> Iterator[Finding]:
    """Yield a finding for the storey over each deck on which a member stops, unless only a rooftop is there."""
    for deck in np.unique(levels.node_decks[members.discontinued(levels)]).tolist():
        level = int(levels.deck_levels[deck])
        is_over_it = levels.carried_by(deck) & (levels.deck_levels > level)
        if np.any(is_over_it & ~levels.is_rooftop):
            # Levels count from 0 and storeys from 1, and the member stands in the next storey up.
            yield Finding("in-plane", storey=level + 2)


def _start_at_one_height(levels: Levels, span: Span, main_span: Span) -> bool:
    """Return whether two spans start at one height, and so differ only by the slope or depth of what they carry."""
    if not (span.feet.size and main_span.feet.size):
        return False
    z_m = levels.frame.xyz_m[:, 2]
    return bool(abs(z_m[span.feet[0]] - z_m[main_span.feet[0]]) < SAME_LEVEL_M)


def _passes_a_floor(span: Span, main_spans: Mapping[int, Span]) -> bool:
    """Return whether a span runs past a floor, as in a hall. Its columns are long, and do not make the others short."""
    main_span = main_spans[span.upper]
    if main_span.lower == GROUND:
        return False
    two_storeys_m = main_span.height_m + main_spans[main_span.lower].height_m
    return span.height_m >= two_storeys_m - 0.1


def bracing_shares(structure: Structure, axis: int, forces_kn: Array) -> Array:
    """Return the part of each storey's shear that walls and braces take, in the block where it is the largest."""
    floors = structure.floors
    assert floors
    by_deck = members.bracing_shares(floors, axis, floors.pushed(axis, forces_kn))
    shares = np.full(len(forces_kn), -np.inf)
    np.maximum.at(shares, floors.levels.deck_levels, by_deck)
    return shares


def bracing(structure: Structure, forces_kn: Mapping[str, Array]) -> dict[str, Bracing]:
    """Return, by direction, the worst that any block shows of the system. Light things on a roof do not count."""
    assert structure.floors
    levels = structure.floors.levels
    blocks = []
    for decks in levels.blocks_over(structure.basements):
        without_rooftops = decks[~levels.is_rooftop[decks]]
        blocks.append(without_rooftops if without_rooftops.size else decks)
    return {
        direction.name: _direction_bracing(structure, direction, blocks, forces_kn[direction.name])
        for direction in structure.directions
    }


def _direction_bracing(
    structure: Structure, direction: Direction, blocks: Sequence[Indices], forces_kn: Array
) -> Bracing:
    """Return the worst that any block shows of one direction's system. `blocks` are the decks of each."""
    floors = structure.floors
    assert floors
    levels = floors.levels
    axis = direction.axis
    system = direction.system

    shares = members.bracing_shares(floors, axis, floors.pushed(axis, forces_kn))
    largest_by_block = [float(shares[decks].max()) for decks in blocks]
    if not (system and system.is_braced):
        largest_share = max(largest_by_block)
    elif len(system.ids) == 1:
        # Every block needs the walls or braces of the one system.
        largest_share = min(largest_by_block)
    else:
        largest_share = float(shares[levels.deck_levels >= structure.basements].max())

    ground_m = levels.base_m + structure.levels_m[-1] - structure.height_m
    aspects = []
    wall_counts = []
    for decks in blocks:
        aspect, wall_count = members.wall_aspect(levels, decks, axis, ground_m)
        if aspect is not None:
            aspects.append(aspect)
            wall_counts.append(wall_count)
    return Bracing(
        material=structure.material,
        share=max(float(shares[decks[0]]) for decks in blocks),
        largest_share=largest_share,
        wall_aspect=min(aspects, default=None),
        wall_count=min(wall_counts, default=0),
        bay_count=members.bay_count(levels, axis),
    )
