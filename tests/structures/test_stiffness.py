import numpy as np
import pytest

from abalo.structures import stiffness
from abalo.structures.shear_building import ShearBuilding, from_above


def estimate(heights, columns, beams, forces):
    shears = from_above(forces)
    return stiffness.substitute_frame(
        heights, columns, stiffness.joint_rotations(heights, columns, beams, shears), shears
    )


@pytest.mark.parametrize("ratio", [0, 0.125, 1, 1e9])
def test_a_portal_has_its_closed_form(ratio):
    # Chopra, Dynamics of Structures, eq. 1.3.5: k = 24 EI/h³ · (12ρ + 1)/(12ρ + 4), ρ = ΣKb/ΣKc.
    ei, h = 5e4, 3.0
    columns = np.array([2 * ei / h])
    found = estimate(np.array([h]), columns, ratio * columns, np.array([1.0]))
    assert found == pytest.approx(24 * ei / h**3 * (12 * ratio + 1) / (12 * ratio + 4))


def test_the_estimate_is_close_to_a_frame_with_every_joint_free():
    storeys, lines, h, span, column_ei, beam_ei = 5, 4, 3.0, 5.0, 7e4, 1.75e4
    size = storeys * (lines + 1)
    matrix = np.zeros((size + 1, size + 1))  # the last row and column collect the fixed base

    def sway(floor):
        return floor - 1 if floor else size

    def turn(floor, line):
        return storeys + (floor - 1) * lines + line if floor else size

    bending = np.array(
        [
            [12, 6 * h, -12, 6 * h],
            [6 * h, 4 * h * h, -6 * h, 2 * h * h],
            [-12, -6 * h, 12, -6 * h],
            [6 * h, 2 * h * h, -6 * h, 4 * h * h],
        ]
    )
    for floor in range(1, storeys + 1):
        for line in range(lines):
            ends = [sway(floor - 1), turn(floor - 1, line), sway(floor), turn(floor, line)]
            matrix[np.ix_(ends, ends)] += column_ei / h**3 * bending
            if line:
                ends = [turn(floor, line - 1), turn(floor, line)]
                matrix[np.ix_(ends, ends)] += beam_ei / span * np.array([[4, 2], [2, 4]])
    forces = np.arange(1.0, storeys + 1)
    sways = np.linalg.solve(matrix[:size, :size], np.append(forces, np.zeros(size - storeys)))[:storeys]
    each = np.ones(storeys)
    found = estimate(h * each, lines * column_ei / h * each, (lines - 1) * beam_ei / span * each, forces)
    assert found == pytest.approx(from_above(forces) / np.diff(sways, prepend=0), rel=0.03)


def test_a_uniform_shear_building_has_its_closed_form_periods():
    mass_t, k, n = 6.5625, 4977.776, 12
    frequencies = np.sqrt(k / mass_t) * np.sin((2 * np.arange(1, n + 1) - 1) * np.pi / (4 * n + 2)) / np.pi
    assert ShearBuilding(np.full(n, mass_t * 9.80665), np.full(n, k)).periods_s() == pytest.approx(
        1 / frequencies
    )
