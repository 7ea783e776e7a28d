"""The masses of a drawn model's nodes, by its mass source."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from abalo.core.arrays import Array, Flags
from abalo.core.notes import Notes
from abalo.core.units import G
from abalo.structures.drawn.areas import Areas
from abalo.structures.drawn.loading import Loading
from abalo.structures.drawn.nodes import NEAR_M
from abalo.structures.drawn.supports import Bearing, nearest
from abalo.structures.frame.model import IN_PLANE, RX, RY, Z

OWN_WEIGHT = "{pattern} (self-weight)"
"""The name of the case of a pattern's self-weight, where that is not in one case with its other loads."""


class PatternCase(NamedTuple):
    """A load case: all of a pattern, or its self-weight, or its other loads.

    Attributes:
        mass_share: The share of it that is in the masses.
    """

    pattern: str
    mass_share: float
    loading: Loading


def cases_of(areas: Areas, notes: Notes) -> dict[str, PatternCase]:
    """Return a case for each pattern that has loads, or two where its self-weight has another share in the mass."""
    drawn = areas.layout.drawn
    source = drawn.mass_source
    # The elements' own mass stands for their weight once, however many patterns have that.
    self_weights = sum(max(pattern.self_weight, 0) for pattern in drawn.patterns.values())
    cases = {}
    for name, pattern in drawn.patterns.items():
        share = source.patterns.get(name, 0.0)
        loading = Loading(areas)
        loading.add_applied(pattern)
        if pattern.self_weight > 0 and source.has_elements:
            if share:
                notes.warn("weight-twice-in-mass", pattern=name)
            own_weight = Loading(areas)
            own_weight.add_own_weight(pattern.self_weight)
            if own_weight:
                own_name = OWN_WEIGHT.format(pattern=name) if loading else name
                cases[own_name] = PatternCase(name, share + 1 / self_weights, own_weight)
        elif pattern.self_weight:
            loading.add_own_weight(pattern.self_weight)
        if loading:
            cases[name] = PatternCase(name, share, loading)
    return cases


def masses_of(areas: Areas, cases: Mapping[str, PatternCase], bearing: Bearing) -> Array:
    """Return each node's mass, (nodes, 6), in t and t·m²."""
    layout = areas.layout
    source = layout.drawn.mass_source
    of_patterns_kn = np.zeros(len(layout.nodes))
    for case in cases.values():
        if source.patterns.get(case.pattern):
            of_patterns_kn -= source.patterns[case.pattern] * case.loading.lumped_kn()[:, Z]
    of_matter = Loading(areas)
    masses = np.zeros((len(layout.nodes), 6))
    if source.has_elements:
        of_matter.add_own_mass()
    if source.has_added:
        of_matter.add_added_mass()
        for name, node in layout.joint_nodes.items():
            masses[node] += layout.drawn.joints[name].mass
    # A net upward load is no mass.
    weights_kn = np.maximum(of_patterns_kn, 0) + np.maximum(-of_matter.lumped_kn()[:, Z], 0)
    masses[:, :3] += weights_kn[:, None] / G
    if source.is_lateral_only:
        masses[:, [Z, RX, RY]] = 0
    return bearing.passed_on(masses)


def lumped_at_levels(masses: Array, xyz_m: Array, levels_m: Sequence[float], can_take: Flags) -> Array:
    """Return the masses, with those that move in plan between levels put on the nearest node of the nearest level.

    Mass that is midway between two levels is halved. `can_take` has the nodes that are part of the structure.
    """
    z_m = xyz_m[:, Z]
    is_at = can_take & (np.abs(z_m - np.sort(levels_m)[:, None]) <= NEAR_M)
    has_nodes = is_at.any(axis=1)
    if not has_nodes.any():
        return masses
    is_at = is_at[has_nodes]
    between = np.flatnonzero(~is_at.any(axis=0) & masses[:, IN_PLANE].any(axis=1))
    distances_m = np.abs(z_m[between] - np.sort(levels_m)[has_nodes, None])
    is_nearest = distances_m <= distances_m.min(axis=0) + NEAR_M
    moving = masses[between] * np.isin(range(6), IN_PLANE)
    parts = moving / is_nearest.sum(axis=0)[:, None]

    lumped = masses.copy()
    lumped[between] -= moving
    for is_at_level, is_moved in zip(is_at, is_nearest, strict=True):
        if is_moved.any():
            takers = nearest(xyz_m, is_at_level, xyz_m[between[is_moved]])
            np.add.at(lumped, takers, parts[is_moved])
    return lumped
