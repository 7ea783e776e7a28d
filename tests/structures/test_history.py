import numpy as np
import pytest
from support import TF, sine

from abalo.motion.accelerogram import Accelerogram
from abalo.structures.history import Newmark, Rayleigh, by_modes, by_newmark, series
from abalo.structures.linear import find_modes
from abalo.structures.shear_building import ShearBuilding

UNEVEN = ShearBuilding(np.array([900.0, 800, 300]), np.array([9e4, 6e4, 1e4])).linear(np.array([4.0, 3, 3]))
ONE_SECOND = ShearBuilding(np.array([TF]), np.array([4 * np.pi**2])).linear(np.array([3.0]))


def pulse(dt_s, count):
    return Accelerogram(np.append([0, 1.0], np.zeros(count)), dt_s)


def test_stiffness_damping_acts_on_the_springs():
    u = by_newmark(ONE_SECOND, Rayleigh(0, 0.015915), Newmark(), pulse(0.002, 1000))[0][:, 0]
    assert u[500:].max() / u[:500].max() == pytest.approx(0.730, abs=5e-4)


@pytest.mark.parametrize("scheme", [Newmark(), Newmark(1 / 6), Newmark(0), Newmark(0.3025, 0.6)])
def test_newmark_converges_to_the_exact_modes(scheme):
    record, modes = Accelerogram(sine(0.5, duration_s=3)[1] + 0.2, 0.02).subdivided(100), find_modes(UNEVEN)
    damping = Rayleigh.through(0.05, *modes.omega[:2])
    stepped = series(UNEVEN, by_newmark(UNEVEN, damping, scheme, record), record)
    for name, exact in series(UNEVEN, by_modes(modes, damping.ratios(modes.omega), record), record).items():
        assert np.abs(stepped[name] - exact).max() < 5e-3 * np.abs(exact).max(), name


def test_undamped_storey_forces_balance_the_floors_inertia():
    record = Accelerogram(sine(0.5)[1], 0.02)
    found = series(UNEVEN, by_modes(find_modes(UNEVEN), np.zeros(3), record), record)
    inertia_kn = -found["accelerations_m_s2"] * np.array([900, 800, 300]) / TF
    assert found["shears_kn"][:, 0] == pytest.approx(inertia_kn.sum(axis=1), abs=1e-7)
    assert found["overturning_knm"][:, 0] == pytest.approx(inertia_kn @ [4, 7, 10], abs=1e-6)


def test_linear_acceleration_is_stable_up_to_the_textbooks_share_of_the_period():
    assert Newmark(1 / 6).longest_step_s(np.array([2 * np.pi]), np.zeros(1)) == pytest.approx(0.551, abs=5e-4)
    assert Newmark().longest_step_s(np.array([2 * np.pi]), np.zeros(1)) == np.inf


@pytest.mark.parametrize("scheme", [Newmark(0), Newmark(0.2, 0.7), Newmark(0.25, 0.45), Newmark(0, 0.4)])
def test_the_longest_step_is_where_the_response_starts_to_grow(scheme):
    longest_s = scheme.longest_step_s(np.array([2 * np.pi]), np.array([0.05]))
    for share, grows in ((0.97, False), (1.03, True)):
        u = np.abs(by_newmark(ONE_SECOND, Rayleigh(0.2 * np.pi, 0), scheme, pulse(share * longest_s, 800))[0])
        assert (u[-100:].max() > u[:100].max()) == grows
