"""The nodes of a mesh while it grows, with one node at each place."""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np
from scipy.spatial import KDTree

from abalo.core.arrays import Array, Indices
from abalo.core.notes import InputError
from abalo.structures.frame.builder import MOST_MEMBERS, MOST_NODES

NEAR_M = 2.5e-3
"""Points nearer than this are one, and a point this near a line or an area is on it."""

# The side of the cubes by which a node is looked up.
_CUBE_M = 0.37
# The search tree is made again when so many nodes have been added since it was.
_MOST_UNSORTED = 500


class Nodes:
    """Named points, none within `NEAR_M` of another.

    Attributes:
        names: The name of each node.
    """

    def __init__(self) -> None:
        self.names: list[str] = []
        self._taken: set[str] = set()
        self._counts: dict[str, int] = {}
        self._xyz_m = np.zeros((MOST_NODES, 3))
        self._cubes: dict[tuple[int, ...], list[int]] = {}
        self._tree = KDTree(self.xyz_m)

    def __len__(self) -> int:
        return len(self.names)

    @property
    def xyz_m(self) -> Array:
        """The coordinates of each node, (nodes, 3)."""
        return self._xyz_m[: len(self.names)]

    def add_joint(self, name: str, xyz_m: Sequence[float]) -> int:
        """Return the node at a joint. A new one takes the joint's name."""
        node = self.find(xyz_m)
        if node is None:
            return self._add(name, xyz_m)
        return node

    def add_on(self, owner: str, xyz_m: Sequence[float]) -> int:
        """Return the node at a place on a line or an area. A new one is named after that, as in ``W1~3``."""
        node = self.find(xyz_m)
        if node is not None:
            return node
        while True:
            self._counts[owner] = self._counts.get(owner, 0) + 1
            name = f"{owner}~{self._counts[owner]}"
            if name not in self._taken:
                return self._add(name, xyz_m)

    def find(self, xyz_m: Sequence[float]) -> int | None:
        """Return the node at a place, or None if there is none."""
        reach = [{_cube(value - NEAR_M), _cube(value + NEAR_M)} for value in xyz_m]
        for cube in product(*reach):
            for node in self._cubes.get(cube, ()):
                if math.dist(self._xyz_m[node].tolist(), xyz_m) <= NEAR_M:
                    return node
        return None

    def around(self, centre_m: Array, radius_m: float) -> Indices:
        """Return the nodes within a distance of a point, in rising order."""
        if len(self) - self._tree.n > _MOST_UNSORTED:
            self._tree = KDTree(self.xyz_m.copy())
        earlier = np.array(self._tree.query_ball_point(centre_m, radius_m, return_sorted=True), np.intp)
        distances_m = np.linalg.norm(self.xyz_m[self._tree.n :] - centre_m, axis=1)
        return np.concatenate([earlier, self._tree.n + np.flatnonzero(distances_m <= radius_m)])

    def _add(self, name: str, xyz_m: Sequence[float]) -> int:
        node = len(self.names)
        if node == MOST_NODES:
            raise too_large()
        self._xyz_m[node] = xyz_m
        self.names.append(name)
        self._taken.add(name)
        self._cubes.setdefault(tuple(map(_cube, xyz_m)), []).append(node)
        return node


def too_large() -> InputError:
    """Return the refusal of a model that comes to more than a frame may have."""
    return InputError("mesh-too-large", nodes=MOST_NODES, members=MOST_MEMBERS)


def _cube(coordinate_m: float) -> int:
    return round(coordinate_m / _CUBE_M)
