"""Storey stiffness of a moment frame, estimated from its columns and beams.

Both functions take, for each storey, the sum of EI/L of its members that bend in one direction, in kN·m.
"""

import numpy as np

from abalo.core.records import Array, array


def columns_alone(heights_m: Array, columns_knm: Array) -> Array:
    """With floors that cannot turn: an upper bound, commonly several times the true stiffness."""
    return 12 * columns_knm / heights_m**2


def joint_rotations(heights_m: Array, columns_knm: Array, beams_knm: Array, shears_kn: Array) -> Array:
    """The rotation of each floor's joints in the substitute frame, on a fixed base.

    All joints of a floor turn alike and members keep their length. Moment equilibrium of floor i is then
    12 Kb θ[i] + Kc[i] (θ[i] − θ[i−1]) + Kc[i+1] (θ[i] − θ[i+1]) = (V[i] h[i] + V[i+1] h[i+1]) / 2.
    """
    above = np.append(columns_knm[1:], 0.0)
    matrix = np.diag(12 * beams_knm + columns_knm + above) - np.diag(above[:-1], 1) - np.diag(above[:-1], -1)
    moments = shears_kn * heights_m / 2
    return array(np.linalg.solve(matrix, moments + np.append(moments[1:], 0.0)))


def substitute_frame(heights_m: Array, columns_knm: Array, rotations: Array, shears_kn: Array) -> Array:
    """Shear over drift: the columns' own bending, plus the mean rotation of their two ends."""
    turning_m = heights_m * (rotations + np.append(0.0, rotations[:-1])) / 2
    return array(shears_kn / (shears_kn / columns_alone(heights_m, columns_knm) + turning_m))
