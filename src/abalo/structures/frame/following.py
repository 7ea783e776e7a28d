"""Which freedoms of a frame are independent, and how diaphragms, ties and bodies make the others follow them.

In the shapes, "all" is six times the number of nodes.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from abalo.core.arrays import Array, Flags, Indices, array
from abalo.structures.frame.freedoms import freedoms_of, rigid_motion
from abalo.structures.frame.model import IN_PLANE, RX, Frame, Z
from abalo.structures.frame.scattering import scatter

# An equation says nothing new if the others leave it no factor over this. A node that is a few millimetres off its
# edge would otherwise lock the rotation of the floor or the body that it is in.
_REDUNDANT = 0.01
_ROUNDING = 1e-10
# How many ties in a row pass a mass on. What is left after that, as in a loop, stays where it is.
_LONGEST_CHAIN = 20


class Following(NamedTuple):
    """How a frame's freedoms follow one another.

    Attributes:
        matrix: (all, all), which gives every freedom from the independent ones, the supports' among them.
        is_led: (nodes, 6), which freedoms are not independent. Their columns are empty.
    """

    matrix: sparse.csr_array
    is_led: Flags


def following_of(frame: Frame) -> Following:
    """Return how the freedoms follow the diaphragms' masters, and then the ties.

    The ties' equations are eliminated by Gauss's method, many at a time. So they may form chains or loops, repeat
    one another, and name nodes that are held or in a diaphragm.
    """
    matrix = _following_masters(frame)
    is_led = np.zeros(frame.fixed.shape, bool)
    is_led[:, IN_PLANE] = frame.follows_master[:, None]
    if not frame.ties:
        return Following(matrix, is_led)

    size = is_led.size
    followers = frame.ties.followers
    equations = (_unit_rows(followers, size) - _sums_of_leaders(frame)) @ matrix
    is_held = frame.fixed.ravel()
    readiness = _readiness_to_follow(frame)
    while True:
        equations.data[np.abs(equations.data) < _ROUNDING] = 0
        equations.eliminate_zeros()
        largest = abs(equations).multiply(~is_held).max(axis=1).toarray().ravel()
        live = np.flatnonzero(largest > _REDUNDANT)
        if not live.size:
            return Following(matrix, is_led)
        equations = equations[live]
        followers = followers[live]

        rows, pivots = _independent_pivots(equations, followers=followers, readiness=readiness)
        solved = sparse.diags_array(1 / equations[rows, pivots]) @ equations[rows]
        substitution = sparse.eye_array(size, format="csr") - _unit_rows(pivots, size).T @ solved
        matrix = matrix @ substitution
        equations = equations @ substitution
        is_led.ravel()[pivots] = True


def _following_masters(frame: Frame) -> sparse.csr_array:
    """Return the matrix that makes the nodes of each diaphragm follow its master in plan, (all, all)."""
    nodes = np.arange(len(frame.nodes))
    leaders = np.where(frame.is_tied, frame.masters, nodes)
    columns = freedoms_of(nodes)
    columns[:, IN_PLANE] = freedoms_of(leaders)[:, IN_PLANE]
    offsets_in_plan_m = (frame.xyz_m - frame.xyz_m[leaders]) * [1, 1, 0]
    motion = rigid_motion(offsets_in_plan_m)
    # A diaphragm is not rigid out of its plane.
    motion[:, Z, 3:] = 0
    size = 6 * len(nodes)
    return scatter(motion, freedoms_of(nodes), columns, (size, size))


def _unit_rows(columns: Indices, size: int) -> sparse.csr_array:
    """Return the matrix, (columns, size), whose rows each have a 1 in one of these columns."""
    count = len(columns)
    return sparse.csr_array((np.ones(count), (np.arange(count), columns)), (count, size))


def _sums_of_leaders(frame: Frame) -> sparse.csr_array:
    """Return the right-hand sides of the ties' equations, (equations, all)."""
    ties = frame.ties
    return sparse.csr_array((ties.weights, (ties.equations, ties.leaders)), (len(ties), frame.fixed.size))


def _readiness_to_follow(frame: Frame) -> Array:
    """Return a weight for each freedom, (all,), by which an equation chooses the one that it eliminates.

    A movement goes before a rotation, a diaphragm's master last, and what a support holds never.
    """
    readiness = np.ones(frame.fixed.shape)
    readiness[:, RX:] = 1e-2
    readiness[frame.floors[:, None], IN_PLANE] *= 1e-3
    readiness[frame.fixed] = 0
    return readiness.ravel()


def _independent_pivots(
    equations: sparse.csr_array, *, followers: Indices, readiness: Array
) -> tuple[Indices, Indices]:
    """Return some equations, and the freedom that each eliminates, which is in none of the others."""
    terms = equations.tocoo()
    sizes = np.abs(terms.data)
    scores = np.where(sizes > _REDUNDANT, sizes, 0) * readiness[terms.col]
    scores[terms.col == followers[terms.row]] *= 100
    best_first = np.lexsort((-scores, terms.row))
    pivots, rows = np.unique(terms.col[best_first[equations.indptr[:-1]]], return_index=True)

    # Of two equations that clash, one waits. Ranks at random shorten a long chain by a third at each turn.
    clashes = equations[rows][:, pivots].tocoo()
    ranks = np.random.default_rng(0).permutation(len(rows))
    later = np.where(ranks[clashes.row] > ranks[clashes.col], clashes.row, clashes.col)
    is_chosen = np.ones(len(rows), bool)
    is_chosen[later[clashes.row != clashes.col]] = False
    return rows[is_chosen], pivots[is_chosen]


def lumped_masses(frame: Frame) -> Array:
    """Return the mass on each freedom, (all,), with that of a node tied between others shared among them.

    The share is by the tie's weights, as by a lever, so the whole mass and its centre stay the same.
    """
    masses = frame.masses.ravel().copy()
    ties = frame.ties
    if not ties:
        return masses
    is_share = (ties.weights > 0) & (ties.leaders % 6 == ties.followers[ties.equations] % 6)
    shares = np.bincount(ties.equations, is_share, len(ties))
    is_between = (shares > 1) & (shares == np.bincount(ties.equations, minlength=len(ties)))
    stays = frame.fixed.copy()
    stays[:, IN_PLANE] |= frame.is_tied[:, None]
    passing = np.flatnonzero(is_between & ~stays.ravel()[ties.followers])
    followers, firsts = np.unique(ties.followers[passing], return_index=True)
    to_leaders = _sums_of_leaders(frame)[passing[firsts]].T
    for _ in range(_LONGEST_CHAIN):
        passed = masses[followers]
        masses[followers] = 0
        masses += to_leaders @ passed
    return masses


def with_diagonal_mass(spread: sparse.csr_array, *, masses: Array, free: Indices) -> sparse.csr_array:
    """Return `spread`, (all, free), for free freedoms whose mass matrix is a diagonal.

    It is the factorisation L·D·Lᵀ of that matrix, with the movements before the rotations. So a diaphragm or a
    body moves at its centre of mass, and turns about it.

    Args:
        spread: Turns the free freedoms into all the nodes'.
        masses: (all,), in t and t·m².
        free: (free,), the number of each free freedom among all.
    """
    count = len(free)
    if not count:
        return spread
    ranks = np.arange(count) + count * (free % 6)
    while True:
        mass = (spread.T @ sparse.diags_array(masses) @ spread).tocoo()
        diagonal = without_rounding(mass.diagonal())
        scale = np.sqrt(diagonal[mass.row] * diagonal[mass.col])
        is_coupling = (ranks[mass.row] < ranks[mass.col]) & (scale > 0) & (np.abs(mass.data) > 1e-8 * scale)
        if not is_coupling.any():
            return spread
        waits = np.bincount(mass.col[is_coupling], minlength=count) > 0
        is_cleared = is_coupling & ~waits[mass.row]
        rows = mass.row[is_cleared]
        factors = mass.data[is_cleared] / diagonal[rows]
        spread = spread - spread @ sparse.csr_array((factors, (rows, mass.col[is_cleared])), mass.shape)


def without_rounding(masses: Array) -> Array:
    """Return the masses, with 0 for what rounding leaves of the rotary inertia of a single point."""
    return array(np.where(masses < 1e-14 * masses.max(initial=0), 0, masses))
