"""Cholesky's method by fronts, for the meshes of walls and slabs.

The nodes are put in an order that keeps the factor sparse, and gathered into groups. A group and the later freedoms
that it touches make a small dense matrix, its front. Eliminating the group leaves a stiffness among those later
freedoms, which joins the front of its parent.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import blas, lapack
from scipy.sparse import csgraph

from abalo.core.arrays import Array, Indices

# A group joins its parent if that puts up to so many zeros in the factor, since each costs a turn of a Python loop.
_MOST_ZEROS = 1500
# A large group also joins it if the zeros are under this share of its own numbers.
_MOST_ZERO_SHARE = 0.08


class Grouping(NamedTuple):
    """The order in which a matrix's freedoms are eliminated.

    Attributes:
        groups: (freedoms,), the group of each.
        parents: (groups,), the later group whose front takes what each leaves.
        factor_size: About how many numbers the factor will hold.
    """

    groups: Indices
    parents: Indices
    factor_size: float


class _Front(NamedTuple):
    """One group's part of the factor, [[L], [ties]].

    Attributes:
        group: Its freedoms, in the order of elimination.
        later: The later freedoms that it touches.
        inverse: (group, group), L⁻¹.
        ties: (later, group).
    """

    group: slice
    later: Indices
    inverse: Array
    ties: Array


class Fronts:
    """A symmetric matrix, factorised. One that is not positive raises `LinAlgError`."""

    def __init__(self, matrix: sparse.csr_array, grouping: Grouping) -> None:
        groups, parents, _ = grouping
        self.order = np.argsort(groups, kind="stable")
        upper = sparse.triu(matrix[self.order][:, self.order], format="csr")
        bounds = [0, *np.cumsum(np.bincount(groups)).tolist()]

        self.fronts: list[_Front] = []
        waiting: dict[int, list[tuple[Indices, Array]]] = {}
        for index, parent in enumerate(parents.tolist()):
            group = slice(bounds[index], bounds[index + 1])
            front, remainder = _eliminate(upper, group, waiting.pop(index, []))
            self.fronts.append(front)
            if front.later.size:
                waiting.setdefault(parent, []).append((front.later, remainder))

    def solve(self, loads: Array) -> Array:
        """Return the displacements under loads, (freedoms,) or (freedoms, cases)."""
        # The loads turn into displacements in place, in a sweep forwards and a sweep back.
        values = np.ascontiguousarray(loads[self.order])
        for group, later, inverse, ties in self.fronts:
            values[group] = inverse @ values[group]
            values[later] = values.take(later, axis=0) - ties @ values[group]
        for group, later, inverse, ties in reversed(self.fronts):
            values[group] = inverse.T @ (values[group] - ties.T @ values.take(later, axis=0))
        displacements = np.empty_like(values)
        displacements[self.order] = values
        return displacements


def _eliminate(
    upper: sparse.csr_array, group: slice, children: list[tuple[Indices, Array]]
) -> tuple[_Front, Array]:
    """Return a group's part of the factor, and the stiffness that is left among its later freedoms.

    `children` are the freedoms and the stiffness that earlier groups left. Only lower triangles have a meaning.
    """
    size = group.stop - group.start
    entries = slice(upper.indptr[group.start], upper.indptr[group.stop])
    touched = upper.indices[entries]
    of_children = [later for later, _ in children]
    freedoms = np.unique(np.concatenate([np.arange(group.start, group.stop), touched, *of_children]))
    width = len(freedoms)

    by_columns = np.zeros(width * width)
    columns = np.repeat(np.arange(size), np.diff(upper.indptr[group.start : group.stop + 1]))
    by_columns[width * columns + np.searchsorted(freedoms, touched)] = upper.data[entries]
    for later, remainder in children:
        places = np.searchsorted(freedoms, later)
        np.add.at(by_columns, (width * places[:, None] + places).ravel(), remainder.ravel("F"))
    front = by_columns.reshape(width, width, order="F")

    factor, failed = lapack.dpotrf(front[:size, :size], lower=1)
    if failed:
        raise np.linalg.LinAlgError
    inverse, _ = lapack.dtrtri(factor, lower=1, overwrite_c=1)
    ties = np.zeros((0, size))
    remainder = np.zeros((0, 0))
    if width > size:
        ties = blas.dtrmm(1.0, inverse, front[size:, :size], side=1, lower=1, trans_a=1)
        remainder = blas.dsyrk(-1.0, ties, 1.0, front[size:, size:], lower=1)
    return _Front(group, freedoms[size:], inverse, ties), remainder


def grouping_of(graph: sparse.csr_array, owners: Indices) -> Grouping:
    """Return the groups of a matrix, from the `graph` of the nodes that it couples and the node of each freedom."""
    sizes = np.bincount(owners)
    places, parents, reaches = _elimination_tree(graph, sizes)
    count = len(sizes)
    group_sizes = np.bincount(places, sizes).tolist()
    # The last node of each node's group. A tree's root has the parent `count`.
    heads = list(range(count + 1))
    for node, parent in enumerate(parents):
        if parent == count:
            continue
        zeros_in_column = group_sizes[parent] + reaches[parent] - reaches[node]
        is_cheap = group_sizes[node] * zeros_in_column <= _MOST_ZEROS
        if is_cheap or zeros_in_column <= _MOST_ZERO_SHARE * reaches[node]:
            group_sizes[parent] += group_sizes[node]
            heads[node] = parent
    for node in reversed(range(count)):
        heads[node] = heads[heads[node]]

    # Each branch is finished before the next is begun, so that few remainders wait at any time.
    node_heads = np.array(heads)
    lasts = np.unique(node_heads[:count])
    parent_lasts = node_heads[np.array(parents)[lasts]]
    tree = sparse.csr_array((np.ones(len(lasts)), (parent_lasts, lasts)), (count + 1, count + 1))
    in_order = csgraph.depth_first_order(tree, count, return_predecessors=False)[::-1]
    numbers = np.zeros(count + 1, np.intp)
    numbers[in_order] = np.arange(len(in_order))
    final_sizes = np.array(group_sizes)[lasts]
    return Grouping(
        groups=numbers[node_heads[places]][owners],
        parents=numbers[parent_lasts][np.argsort(numbers[lasts])],
        factor_size=float(final_sizes @ (final_sizes + np.array(reaches)[lasts])),
    )


def _elimination_tree(graph: sparse.csr_array, sizes: Indices) -> tuple[Indices, list[int], list[float]]:
    """Return each node's place in the order of minimum degree, and two lists in that order.

    They have the first later node that each touches when it is eliminated, and how many later freedoms it touches.
    SuperLU finds all this by factorising a matrix that has one row for each node.
    """
    from scipy.sparse.linalg import splu

    count = len(sizes)
    is_coupled = (graph + graph.T).astype(bool).astype(float)
    stand_in = sparse.diags_array(is_coupled.sum(axis=1) + 1e-6) - is_coupled
    factors = splu(stand_in.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    places = factors.perm_c.astype(np.intp)
    touches = sparse.tril(factors.L, -1, format="csc").astype(bool)
    touches.eliminate_zeros()
    touches.sort_indices()
    parents = np.full(count, count)
    has_parent = np.diff(touches.indptr) > 0
    parents[has_parent] = touches.indices[touches.indptr[:-1][has_parent]]
    reaches = touches.T @ np.bincount(places, sizes)
    return places, parents.tolist(), reaches.tolist()
