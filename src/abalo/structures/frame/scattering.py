"""Assembling a sparse matrix from dense blocks."""

import numpy as np
from scipy import sparse

from abalo.core.arrays import Array, Indices


def scatter(blocks: Array, rows: Indices, columns: Indices, shape: tuple[int, int]) -> sparse.csr_array:
    """Return the sum of dense blocks, each at its own rows and columns of a sparse matrix.

    Args:
        blocks: (blocks, height, width), in the unit of the result.
        rows: (blocks, height), the row of the result that each row of a block goes to.
        columns: (blocks, width), the same for the columns.
        shape: That of the result.
    """
    block, row, column = np.nonzero(blocks)
    to_rows = rows[block, row].astype(np.int32)
    to_columns = columns[block, column].astype(np.int32)
    return sparse.csr_array((blocks[block, row, column], (to_rows, to_columns)), shape)
