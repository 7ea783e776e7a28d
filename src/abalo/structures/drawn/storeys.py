"""A drawn model's storeys, and what they and its diaphragms weigh."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from abalo.core.arrays import Array, Flags
from abalo.structures.drawn.diaphragms import Body
from abalo.structures.drawn.layout import Layout
from abalo.structures.drawn.nodes import NEAR_M
from abalo.structures.drawn.objects import Storey
from abalo.structures.frame.model import RZ, X, Y, Z

# Where a file has no storeys, a level with no diaphragm is a floor if it has this share of the heaviest level's
# mass, and is this far from the base and from any heavier floor.
_LEAST_FLOOR_SHARE = 0.1
_LEAST_HEIGHT_M = 1.8


class StoreyMass(NamedTuple):
    """A storey, with the level of the floor on top of it and all the mass that is nearest to that level."""

    name: str
    level_m: float
    height_m: float
    mass_t: float


class DiaphragmMass(NamedTuple):
    """One level of a rigid diaphragm, with the mass of the joints that it ties.

    Attributes:
        storey: The storey that it is in, which is empty at the base.
        centre_m: Its centre of mass, in plan.
        inertia_t_m2: About the vertical through there.
    """

    name: str
    storey: str
    level_m: float
    mass_t: float
    centre_m: tuple[float, float]
    inertia_t_m2: float


def base_level_m(layout: Layout, is_supported: Flags) -> float:
    """Return the level of the base: the file's, or else that of the lowest support."""
    if layout.drawn.base_m is not None:
        return layout.drawn.base_m
    z_m = layout.xyz_m[:, Z]
    return float(z_m[is_supported].min() if is_supported.any() else z_m.min())


def storeys_from_levels(layout: Layout, bodies: Sequence[Body], masses: Array, base_m: float) -> list[Storey]:
    """Return storeys, numbered from 1, at the levels of the diaphragms and of the heavy level beams and slabs."""
    z_m = layout.xyz_m[:, Z]
    is_on_floor = np.zeros(len(z_m), bool)
    for nodes in layout.nodes_of_each_object():
        if len(nodes) and np.ptp(z_m[nodes]) <= NEAR_M:
            is_on_floor[nodes] = True
    if not np.any(is_on_floor & (z_m > base_m + NEAR_M)):
        is_on_floor[: layout.joint_count] = True
    is_on_floor &= z_m > base_m + NEAR_M
    _, firsts, of_node = np.unique(z_m[is_on_floor].round(2), return_index=True, return_inverse=True)
    candidates_m = z_m[is_on_floor][firsts]
    masses_t = np.bincount(of_node, masses[is_on_floor, X], len(firsts))

    levels_m = [base_m]
    for body in bodies:
        if body.level_m > levels_m[-1] + NEAR_M:
            levels_m.append(body.level_m)
    heavy = np.flatnonzero(masses_t >= _LEAST_FLOOR_SHARE * masses_t.max(initial=0))
    for level_m in candidates_m[heavy[np.argsort(-masses_t[heavy], kind="stable")]].tolist():
        if min(abs(level_m - taken_m) for taken_m in levels_m) >= _LEAST_HEIGHT_M:
            levels_m.append(level_m)
    if len(levels_m) == 1 and z_m.max() > base_m + NEAR_M:
        levels_m.append(float(z_m.max()))
    return [Storey(str(number), level_m) for number, level_m in enumerate(sorted(levels_m[1:]), 1)]


def storey_masses(storeys: Sequence[Storey], base_m: float, z_m: Array, masses: Array) -> list[StoreyMass]:
    """Return the storeys with their masses. Mass that is midway between two levels is halved."""
    levels_m = np.array([base_m, *(storey.level_m for storey in storeys)])
    midway_m = (levels_m[:-1] + levels_m[1:]) / 2
    masses_t = np.zeros(len(levels_m))
    for shift_m in (-NEAR_M, NEAR_M):
        masses_t += np.bincount(np.searchsorted(midway_m, z_m + shift_m), masses[:, X] / 2, len(levels_m))
    weighed = []
    for storey, height_m, mass_t in zip(storeys, np.diff(levels_m), masses_t[1:], strict=True):
        weighed.append(StoreyMass(storey.name, storey.level_m, float(height_m), float(mass_t)))
    return weighed


def storey_at(level_m: float, storeys: Sequence[Storey], base_m: float) -> str:
    """Return the name of the storey that a level is in, or on top of. The base has none."""
    if level_m <= base_m + NEAR_M or not storeys:
        return ""
    for storey in storeys:
        if level_m <= storey.level_m + NEAR_M:
            return storey.name
    return storeys[-1].name


def diaphragm_mass(body: Body, storey: str, xyz_m: Array, masses: Array) -> DiaphragmMass:
    """Return a diaphragm's mass, centre and inertia."""
    plan_m = xyz_m[body.nodes, :2]
    centre_m = plan_m.mean(axis=0)
    inertia_t_m2 = masses[body.nodes, RZ].sum()
    for along, across in ((X, Y), (Y, X)):
        masses_t = masses[body.nodes, along]
        if masses_t.any():
            centre_m[across] = np.average(plan_m[:, across], weights=masses_t)
            inertia_t_m2 += masses_t @ (plan_m[:, across] - centre_m[across]) ** 2
    return DiaphragmMass(
        name=body.name,
        storey=storey,
        level_m=body.level_m,
        mass_t=float(masses[body.nodes, X].sum()),
        centre_m=(float(centre_m[X]), float(centre_m[Y])),
        inertia_t_m2=float(inertia_t_m2),
    )
