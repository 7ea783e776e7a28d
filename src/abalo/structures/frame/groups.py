"""What every kind of element gives to a frame's equations."""

from collections.abc import Iterable
from typing import Protocol

import numpy as np
from scipy import sparse

from abalo.core.arrays import Array, Indices
from abalo.structures.frame.scattering import scatter


class ElementGroup(Protocol):
    """All the elements of one kind, each with the same number of freedoms, n.

    Attributes:
        freedoms: (elements, n), the numbers of each element's freedoms among those of all the nodes.
    """

    freedoms: Indices

    def global_stiffness(self) -> Array:
        """Return each element's stiffness in global axes, (elements, n, n), in kN, m and rad."""
        ...


def assemble(groups: Iterable[ElementGroup], size: int) -> sparse.csr_array:
    """Return the stiffness of all the groups' elements over the `size` freedoms of all the nodes."""
    stiffness = sparse.csr_array((size, size))
    for group in groups:
        stiffness += scatter(group.global_stiffness(), group.freedoms, group.freedoms, (size, size))
    return stiffness


def nodal_forces(group: ElementGroup, displacements: Array) -> Array:
    """Return what the nodes apply to each element of a group. The elements apply the opposite to the nodes.

    Args:
        group: The elements. Loads along members are left out.
        displacements: (6 × nodes,) or (6 × nodes, cases), in m and rad.

    Returns:
        (elements, nodes of each, 6), or (elements, nodes of each, 6, cases), in global axes, in kN and kN·m.
    """
    forces = np.einsum("eij,ej...->ei...", group.global_stiffness(), displacements[group.freedoms])
    count, width = group.freedoms.shape
    return np.reshape(forces, (count, width // 6, 6, *displacements.shape[1:]))
