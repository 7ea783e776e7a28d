"""Numbering the freedoms of nodes, and how they move with a rigid body."""

import numpy as np

from abalo.core.arrays import Array, Indices


def freedoms_of(nodes: Indices) -> Indices:
    """Return the numbers of the nodes' six freedoms, in the shape of `nodes` with a last axis of 6.

    >>> freedoms_of(np.array([1])).tolist()
    [[6, 7, 8, 9, 10, 11]]
    """
    return 6 * nodes[..., None] + np.arange(6)


def rigid_motion(offsets_m: Array) -> Array:
    """Return how points move with a rigid body, (points, 6, 6).

    `offsets_m` is (points, 3), from a point of the body. A column of the result has a point's six freedoms
    for one unit motion of the body there.
    """
    motion = np.tile(np.eye(6), (len(offsets_m), 1, 1))
    motion[:, :3, 3:] = np.cross(np.eye(3), offsets_m[:, None]).transpose(0, 2, 1)
    return motion
