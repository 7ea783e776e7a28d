"""Membranes with drilling rotations, which bend accurately in their plane on a coarse mesh.

A corner's three freedoms are its movements along the shell's axes 1 and 2, and its rotation about the normal.
`plane_m` is (shells, corners, 2), the corners in each shell's plane, and `points` are its points of integration.
`rigidities_kn_m` is (shells, 3, 3), and turns strains into forces per metre.
"""

import numpy as np

from abalo.core.arrays import Array, Flags, array
from abalo.structures.frame.shape_functions import (
    GAUSS_POINTS,
    Point,
    jacobians_m,
    sides_of,
    stiffness_of,
    strains_of,
)

# The constants of Felippa's optimal triangle: α_b, β1 to β9, and the least β0.
_BULGE = 1.5
_BETAS = array([[1, 2, 1], [0, 1, -1], [-1, -1, -2]])
_LEAST_BETA_0 = 0.01


def quadrilateral_stiffness(plane_m: Array, points: list[Point], rigidities_kn_m: Array) -> Array:
    """Return the stiffness of quadrilaterals, (shells, 12, 12).

    Two internal modes make a rectangle exact in pure bending (Taylor, Beresford and Wilson, 1976). The corners'
    rotations are tied to that of the material by the shear modulus (Hughes and Brezzi, 1989), or by a lesser
    modulus if a factor makes one so.
    """
    count = len(plane_m)
    with_drilling = np.pad(rigidities_kn_m, ((0, 0), (0, 1), (0, 1)))
    with_drilling[:, 3, 3] = np.einsum("sii->si", rigidities_kn_m).min(axis=1)
    at_centre_m = jacobians_m(plane_m, 0, 0)
    centre_areas_m2 = np.linalg.det(at_centre_m)
    centre_inverses = np.linalg.inv(at_centre_m)

    stiffness = np.zeros((count, 16, 16))
    for point, natural in zip(points, GAUSS_POINTS, strict=True):
        # The modes 1 − ξ² and 1 − η² are given no mean strain, so that any quadrilateral passes the patch test.
        mode_slopes = centre_inverses * (-2 * natural) * (centre_areas_m2 / point.areas_m2)[:, None, None]
        of_corners = _strains_and_slip(point.corner_slopes, point.corner_values)
        of_modes = _strains_and_slip(mode_slopes, np.zeros(2))[..., :2]
        strains = np.concatenate([of_corners.reshape(count, 4, 12), of_modes.reshape(count, 4, 4)], axis=2)
        stiffness += stiffness_of(strains, with_drilling, point.areas_m2)

    coupling = stiffness[:, 12:, :12]
    relief = coupling.mT @ np.linalg.solve(stiffness[:, 12:, 12:], coupling)
    return array(stiffness[:, :12, :12] - relief)


def triangle_stiffness(
    plane_m: Array, points: list[Point], rigidities_kn_m: Array, *, poisson: Array, is_straight: Flags
) -> Array:
    """Return the stiffness of triangles, (shells, 9, 9): the optimal ones of Felippa (2003).

    A side bulges when its ends turn by different amounts, unless `is_straight`, (shells, 3), marks it.
    """
    count = len(plane_m)
    areas_m2 = 3 * points[0].areas_m2
    sides_m = sides_of(plane_m)
    along_1_m = sides_m[..., 0]
    along_2_m = sides_m[..., 1]
    linear = _strains_and_slip(points[0].corner_slopes, np.zeros(3))

    # The mean strain, with that of the bulges.
    outwards_m2 = np.stack([along_2_m**2, along_1_m**2, -2 * along_1_m * along_2_m], axis=1)
    by_side = np.where(is_straight[:, None], 0, _BULGE * outwards_m2 / (12 * areas_m2[:, None, None]))
    mean = linear[:, :3].copy()
    mean[..., 2] = np.roll(by_side, 1, axis=2) - by_side
    stiffness = stiffness_of(mean.reshape(count, 3, 9), rigidities_kn_m, areas_m2)

    # The strain that varies comes from each corner's rotation beyond that of the whole triangle.
    excess_rotations = np.eye(9)[2::3] - linear[:, 3].reshape(count, 1, 9)
    along_sides_m2 = np.stack([along_1_m**2, along_2_m**2, along_1_m * along_2_m], axis=2)
    to_strains = np.linalg.inv(along_sides_m2) * (2 * areas_m2 / 3)[:, None, None]
    beta_0 = np.maximum((1 - 4 * poisson**2) / 2, _LEAST_BETA_0)
    for side in range(3):
        at_middle = (np.roll(_BETAS, side, axis=(0, 1)) + np.roll(_BETAS, side + 1, axis=(0, 1))) / 2
        strains = to_strains @ at_middle @ excess_rotations
        stiffness += stiffness_of(strains, rigidities_kn_m, 0.75 * beta_0 * areas_m2)
    return stiffness


def _strains_and_slip(slopes: Array, values: Array) -> Array:
    """Return the three strains, and the material's rotation less the corners', (shells, 4, functions, 3).

    They are those of a unit amount of each freedom. `slopes` is (shells, 2, functions), and `values` (functions,).
    """
    strains = np.zeros((len(slopes), 4, len(values), 3))
    strains[:, :3, :, :2] = strains_of(slopes)
    strains[:, 3, :, 0] = -slopes[:, 1] / 2
    strains[:, 3, :, 1] = slopes[:, 0] / 2
    strains[:, 3, :, 2] = -values
    return strains
