"""Expected values are closed forms, or SciPy's own solution of the oscillator."""

import numpy as np
import pytest
from scipy import signal
from support import TF, sine

from abalo.motion import oscillator, processing
from abalo.motion.accelerogram import Accelerogram
from abalo.motion.response import pseudo_acceleration_g

NOISE = Accelerogram(np.random.default_rng(3).normal(size=403), 0.02)


def by_scipy(record, period_s, damping):
    omega = 2 * np.pi / period_s
    return signal.lsim(([-1], [1, 2 * damping * omega, omega**2]), record.acceleration_m_s2, record.time_s)[1]


@pytest.mark.parametrize("damping", [0, 0.05, 1, 3])
@pytest.mark.parametrize("period_s", [0.013, 0.5, 100])
def test_an_oscillator_is_solved_exactly_at_any_damping(period_s, damping):
    found = oscillator.responses(NOISE, np.array([2 * np.pi / period_s]), damping)[0][:, 0]
    expected = by_scipy(NOISE, period_s, damping)
    assert np.abs(found - expected).max() < 1e-7 * np.abs(expected).max()


@pytest.mark.parametrize("damping", [0, 0.05, 0.4])
def test_peaks_between_samples_are_those_of_a_much_finer_step(damping):
    period_s = np.array([0.007, 0.02, 0.05, 0.11, 0.3, 2.0])
    fine = NOISE.subdivided(200)
    expected = [np.abs(by_scipy(fine, one, damping)).max() * (2 * np.pi / one) ** 2 / TF for one in period_s]
    assert pseudo_acceleration_g(NOISE, period_s, damping) == pytest.approx(expected, rel=1e-3)


def test_a_sudden_constant_acceleration_overshoots_between_samples():
    record, damping = Accelerogram(np.full(50, TF), 0.02), 0.05
    overshoot = 1 + np.exp(-np.pi * damping / np.sqrt(1 - damping**2))
    assert pseudo_acceleration_g(record, np.array([0.03, 0.06, 0.7])) == pytest.approx(
        [overshoot] * 3, rel=1e-4
    )
    assert pseudo_acceleration_g(record, np.array([0.06]), at_samples=True)[0] < 0.85 * overshoot


def test_a_coarse_record_has_no_spurious_peak_at_short_periods():
    record = Accelerogram(sine(0.4)[1], 0.02)
    at_zero, short = pseudo_acceleration_g(record, np.array([0, 0.01])) * TF
    assert (at_zero, short) == (pytest.approx(record.pga_m_s2), pytest.approx(record.pga_m_s2, rel=0.02))


def test_the_measures_of_a_ramp():
    record = Accelerogram(np.linspace(0, 10, 1001), 0.01)
    assert (record.velocity_m_s[-1], record.displacement_m[-1]) == pytest.approx((50, 1000 / 6), rel=1e-10)
    assert record.arias_m_s[-1] == pytest.approx(np.pi / (2 * TF) * 1000 / 3, rel=1e-5)
    assert record.significant_duration_s == pytest.approx(10 * (0.95 ** (1 / 3) - 0.05 ** (1 / 3)), rel=1e-4)
    assert record.drifts


def test_the_fourier_amplitude_of_a_sine_is_half_its_amplitude_times_its_length():
    frequency_hz, amplitude = Accelerogram(3 * np.sin(4 * np.pi * 0.01 * np.arange(1000)), 0.01).fourier()
    assert (frequency_hz[amplitude.argmax()], amplitude.max()) == pytest.approx((2, 15))


def test_a_baseline_is_removed():
    time_s, clean = sine(0.34)
    tilted = Accelerogram(clean + 0.1 + 0.02 * time_s, 0.02)
    assert processing.without_baseline(tilted, "linear").acceleration_m_s2 == pytest.approx(clean, abs=1e-3)


@pytest.mark.parametrize(("frequency_hz", "gain"), [(0.25, 1 / 257), (0.5, 0.5), (2, 1), (10, 0.5)])
def test_the_filters_have_butterworths_gain_twice_and_no_lag(frequency_hz, gain):
    _, values = sine(1 / frequency_hz, 0.002, 400)
    found = processing.filtered(Accelerogram(values, 0.002), 0.5, 10).acceleration_m_s2
    middle = slice(90_000, 110_000)
    assert found[3000:-3000][middle] == pytest.approx(gain * values[middle], abs=0.02 * gain)
