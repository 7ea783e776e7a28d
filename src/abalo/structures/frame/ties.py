"""Ties and rigid bodies, as equations between the freedoms of nodes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from abalo.core.arrays import Array, Indices, array
from abalo.structures.frame.freedoms import rigid_motion


class Tie(NamedTuple):
    """A node whose `freedoms`, counted from 0, are each a weighted sum of the same freedom of its leaders."""

    node: int
    leaders: Sequence[int]
    weights: Sequence[float]
    freedoms: Sequence[int]


class Body(NamedTuple):
    """Nodes that move as one rigid body in some `freedoms`. A rotation that is not among them moves no node."""

    nodes: Sequence[int]
    freedoms: Sequence[int]


@dataclass(frozen=True, eq=False)
class Ties:
    """Equations, each of which makes one freedom a sum of terms. Freedoms are numbered among all the nodes'.

    Attributes:
        followers: (equations,), the freedom that each equation gives.
        equations: (terms,), the equation that each term is in.
        leaders: (terms,), its freedom.
        weights: (terms,), the factor on that freedom.
    """

    followers: Indices
    equations: Indices
    leaders: Indices
    weights: Array

    def __len__(self) -> int:
        return len(self.followers)

    @property
    def links(self) -> Indices:
        """Each pair of a node that follows and a node that leads it, (links, 2)."""
        pairs = np.column_stack([self.followers[self.equations], self.leaders]) // 6
        return np.unique(pairs, axis=0)


def ties_of(ties: Sequence[Tie], bodies: Sequence[Body], xyz_m: Array) -> Ties:
    """Return the equations of ties and bodies. `xyz_m` has the nodes' coordinates."""
    followers: list[int] = []
    terms: list[tuple[int, int, float]] = []
    for tie in ties:
        for freedom in tie.freedoms:
            for leader, weight in zip(tie.leaders, tie.weights, strict=True):
                terms.append((len(followers), 6 * leader + freedom, weight))
            followers.append(6 * tie.node + freedom)
    for body in bodies:
        leader, *others = body.nodes
        motions = rigid_motion(xyz_m[others] - xyz_m[leader]).tolist()
        for node, motion in zip(others, motions, strict=True):
            for freedom in body.freedoms:
                for leading in body.freedoms:
                    terms.append((len(followers), 6 * leader + leading, motion[freedom][leading]))
                followers.append(6 * node + freedom)

    table = array(terms).reshape(-1, 3)
    equations, leaders, weights = table[table[:, 2] != 0].T
    return Ties(
        followers=np.array(followers, np.intp),
        equations=equations.astype(np.intp),
        leaders=leaders.astype(np.intp),
        weights=weights,
    )
