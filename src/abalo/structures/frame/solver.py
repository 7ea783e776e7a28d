"""Solving with a sparse stiffness matrix, many times over.

`factorise` looks at which nodes touch which, and takes the first of these routes that suits:

- `_Condensed` first eliminates the nodes inside spans, and factorises the rest.
- `_Layered` is Cholesky's method by layers of nodes, for a building's lattice. `_Halved` first eliminates
  every other layer, where it can.
- `Fronts` takes the meshes of walls and slabs, and wide floors, whose layers would be too wide.
- SuperLU takes anything else.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.linalg import blas, lapack
from scipy.sparse import csgraph

from abalo.core.arrays import Array, Flags, Indices
from abalo.structures.frame.fronts import Fronts, grouping_of

Solve = Callable[[Array], Array]
"""Takes loads, (freedoms,) or (freedoms, cases), and returns the displacements in the same shape."""

# Layers beat general sparse elimination where nodes have neighbours on all sides, as in a building's lattice.
_LATTICE_NEIGHBOURS = 4.5
# The master of a wide floor would put all its nodes in one layer.
_HUB_NEIGHBOURS = 200
# Layers have less overhead than fronts, and are the faster until they hold so many times as many numbers.
_MOST_LAYER_RATIO = 1.5
# Layers are joined until they have about so many freedoms, since each costs a turn of a Python loop.
_NARROWEST = 96
# The most memory that the layers' dense blocks may take.
_MOST_BYTES = 2.6e9
# The nodes inside a span are eliminated first, if they have up to so many freedoms.
_LONGEST_CHAIN = 100


def factorise(matrix: sparse.csr_array, owners: Indices) -> Solve:
    """Return the function that solves with a symmetric matrix. `LinAlgError` says that it is not positive.

    Args:
        matrix: (freedoms, freedoms), in any units.
        owners: (freedoms,), the node of each freedom, in rising order.
    """
    if len(owners) <= _NARROWEST:
        return _Layered(matrix, np.zeros_like(owners)).solve
    _, owners = np.unique(owners, return_inverse=True)
    graph = _node_graph(matrix, owners)
    neighbours = np.diff(graph.indptr) - 1

    is_link = neighbours <= 2
    if np.mean(is_link) > 0.5:
        chains = _short_chains(graph, is_link, owners)
        if 0.5 < np.mean(chains >= 0) < 1:
            return _Condensed(matrix, chains, owners).solve

    if neighbours.max() > _HUB_NEIGHBOURS:
        return Fronts(matrix, grouping_of(graph, owners)).solve
    if np.median(neighbours) >= _LATTICE_NEIGHBOURS:
        return _by_layers_or_fronts(matrix, graph, owners)
    return _by_superlu(matrix)


def _node_graph(matrix: sparse.csr_array, owners: Indices) -> sparse.csr_array:
    """Return the matrix, (nodes, nodes), that has an entry wherever the freedoms of two nodes are coupled."""
    gather = sparse.csr_array((np.ones(len(owners)), (np.arange(len(owners)), owners)))
    return (gather.T @ abs(matrix) @ gather).tocsr()


def _by_layers_or_fronts(matrix: sparse.csr_array, graph: sparse.csr_array, owners: Indices) -> Solve:
    """Return the solver by layers, or that by fronts if the layers would be slower or take too much memory."""
    node_layers = _layers(graph)
    is_odd = node_layers % 2 == 1
    first, second = graph.nonzero()
    can_halve = not np.any(is_odd[first] & is_odd[second] & (first != second))
    layers = node_layers[owners]
    widths = np.bincount(layers).astype(float)
    if can_halve:
        widths = widths[::2]
    fits = 8 * (widths @ widths + 3 * widths.max() ** 2) <= _MOST_BYTES
    if fits and can_halve:
        return _Halved(matrix, layers, owners).solve
    grouping = grouping_of(graph, owners)
    if fits and widths @ widths < _MOST_LAYER_RATIO * grouping.factor_size:
        return _Layered(matrix, layers).solve
    return Fronts(matrix, grouping).solve


def _by_superlu(matrix: sparse.csr_array) -> Solve:
    """Return SciPy's general sparse solver, told that the matrix is symmetric."""
    from scipy.sparse.linalg import splu

    try:
        factors = splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError:
        raise np.linalg.LinAlgError from None
    if np.any(factors.U.diagonal() <= 0):
        raise np.linalg.LinAlgError
    solve: Solve = factors.solve
    return solve


def _layers(graph: sparse.csr_array) -> Indices:
    """Return each node's layer: its distance from a far corner, counted in members.

    A layer touches only those next to it. Separate parts of the frame follow one another.
    """
    _, parts = csgraph.connected_components(graph, directed=False)
    _, starts = np.unique(parts, return_index=True)
    # The first search finds a far corner of each part, and the second starts from there.
    for _ in range(2):
        steps = csgraph.dijkstra(graph, indices=starts, unweighted=True, min_only=True).astype(np.intp)
        farthest_first = np.lexsort((-steps, parts))
        starts = farthest_first[np.unique(parts[farthest_first], return_index=True)[1]]
    return np.unique(parts * (steps.max() + 1) + steps, return_inverse=True)[1]


def _short_chains(graph: sparse.csr_array, is_link: Flags, owners: Indices) -> Indices:
    """Return the number of each freedom's chain of linking nodes, or −1 if it is in none or in a long one."""
    links = np.flatnonzero(is_link)
    node_chains = np.full(len(is_link), -1)
    node_chains[links] = csgraph.connected_components(graph[links][:, links], directed=False)[1]
    chains = node_chains[owners]
    sizes = np.bincount(chains + 1)
    return np.where(sizes[chains + 1] <= _LONGEST_CHAIN, chains, -1)


def _inverse_factors(blocks: Array) -> Array:
    """Return L⁻¹ of each block L·Lᵀ. Both are (blocks, size, size)."""
    return np.tril(np.linalg.inv(np.linalg.cholesky(blocks)))


class _Condensed:
    """The nodes inside spans are eliminated span by span, which leaves the lattice of the joints."""

    def __init__(self, matrix: sparse.csr_array, chains: Indices, owners: Indices) -> None:
        self.joints = np.flatnonzero(chains < 0)
        inner = np.flatnonzero(chains >= 0)
        sizes = np.bincount(chains[inner])[chains[inner]]
        self.inner = inner[np.lexsort((chains[inner], sizes))]
        inner_rows = matrix[self.inner]
        among_inner = inner_rows[:, self.inner]

        # Chains of one size are inverted together.
        inverses = []
        start = 0
        for size, count in zip(*np.unique(sizes, return_counts=True), strict=True):
            entries = among_inner[start : start + count, start : start + count].tocoo()
            blocks = np.zeros((count // size, size, size))
            blocks[entries.row // size, entries.row % size, entries.col % size] = entries.data
            blocks = _inverse_factors(blocks)
            block, row, column = np.nonzero(blocks)
            places = (size * block + row, size * block + column)
            inverses.append(sparse.csr_array((blocks[block, row, column], places), (count, count)))
            start += count
        self.inverse = sparse.csr_array(sparse.block_diag(inverses))

        self.ties = self.inverse @ inner_rows[:, self.joints]
        among_joints = matrix[self.joints][:, self.joints] - self.ties.T.tocsr() @ self.ties
        self.solve_joints = factorise(among_joints, owners[self.joints])

    def solve(self, loads: Array) -> Array:
        half_solved = self.inverse @ loads[self.inner]
        at_joints = self.solve_joints(loads[self.joints] - self.ties.T @ half_solved)
        displacements = np.empty(loads.shape)
        displacements[self.joints] = at_joints
        displacements[self.inner] = self.inverse.T @ (half_solved - self.ties @ at_joints)
        return displacements


class _Halved:
    """In a lattice without braces no two nodes of a layer touch, so every other layer is eliminated node by node."""

    def __init__(self, matrix: sparse.csr_array, layers: Indices, owners: Indices) -> None:
        self.odd = np.flatnonzero(layers % 2 == 1)
        self.even = np.flatnonzero(layers % 2 == 0)
        odd_rows = matrix[self.odd]
        among_odd = odd_rows[:, self.odd].tocoo()

        # Each node of an odd layer has a block of its own. The identity fills it up to six freedoms.
        _, firsts, nodes = np.unique(owners[self.odd], return_index=True, return_inverse=True)
        places = np.arange(len(nodes)) - firsts[nodes]
        blocks = np.tile(np.eye(6), (len(firsts), 1, 1))
        blocks[nodes[among_odd.row], places[among_odd.row], places[among_odd.col]] = among_odd.data
        inverses = _inverse_factors(blocks)[nodes, places]
        row, place = np.nonzero(inverses)
        column = firsts[nodes[row]] + place
        self.inverse = sparse.csr_array((inverses[row, place], (row, column)), among_odd.shape)

        self.ties = self.inverse @ odd_rows[:, self.even]
        among_even = matrix[self.even][:, self.even] - self.ties.T.tocsr() @ self.ties
        self.solve_even = _Layered(among_even, layers[self.even] // 2).solve

    def solve(self, loads: Array) -> Array:
        half_solved = self.inverse @ loads[self.odd]
        at_even = self.solve_even(loads[self.even] - self.ties.T @ half_solved)
        displacements = np.empty(loads.shape)
        displacements[self.even] = at_even
        displacements[self.odd] = self.inverse.T @ (half_solved - self.ties @ at_even)
        return displacements


class _Layered:
    """Cholesky's method by blocks. Only the inverse factor of each layer is dense: the ties between them stay sparse.

    That is half the numbers of a band, and every operation on them is one that BLAS does at full speed.
    """

    def __init__(self, matrix: sparse.csr_array, layers: Indices) -> None:
        widths = np.bincount(layers)
        starts = np.cumsum(widths) - widths
        _, joined = np.unique(starts // _NARROWEST, return_inverse=True)
        layers = joined[layers]
        self.order = np.argsort(layers, kind="stable")
        matrix = matrix[self.order][:, self.order]
        bounds = [0, *np.cumsum(np.bincount(layers))]
        self.layers = [slice(start, end) for start, end in pairwise(bounds)]
        self.ties = [matrix[later, earlier] for earlier, later in pairwise(self.layers)]
        self.ties_back = [tie.T.tocsr() for tie in self.ties]

        self.inverses: list[Array] = []
        for index, layer in enumerate(self.layers):
            block = matrix[layer, layer].toarray().T
            if index > 0:
                # The layer before is eliminated: block − reached·reachedᵀ.
                reached = self.ties[index - 1] @ self.inverses[-1].T
                block = blas.dsyrk(-1.0, reached.T, 1.0, block, trans=1, lower=1, overwrite_c=1)
            factor, failed = lapack.dpotrf(block, lower=1, overwrite_a=1)
            if failed:
                raise np.linalg.LinAlgError
            inverse, _ = lapack.dtrtri(factor, lower=1, overwrite_c=1)
            self.inverses.append(inverse)

    def solve(self, loads: Array) -> Array:
        layers = self.layers
        # The loads turn into displacements in place, in a sweep forwards and a sweep back.
        values = np.ascontiguousarray(loads[self.order])
        for index, layer in enumerate(layers):
            if index > 0:
                values[layer] -= self.ties[index - 1] @ values[layers[index - 1]]
            values[layer] = self._solve_layer(index, values[layer])
        for index in reversed(range(len(layers) - 1)):
            from_next = self.ties_back[index] @ values[layers[index + 1]]
            values[layers[index]] -= self._solve_layer(index, from_next)
        displacements = np.empty_like(values)
        displacements[self.order] = values
        return displacements

    def _solve_layer(self, index: int, loads: Array) -> Array:
        """Return L⁻ᵀ·L⁻¹·loads, with the factor of one layer."""
        inverse = self.inverses[index]
        if loads.ndim == 1:
            half_solved = blas.dtrmv(inverse, loads, lower=1)
            return np.asarray(blas.dtrmv(inverse, half_solved, lower=1, trans=1))
        half_solved = blas.dtrmm(1.0, inverse, loads, lower=1)
        return np.asarray(blas.dtrmm(1.0, inverse, half_solved, lower=1, trans_a=1, overwrite_b=1))
