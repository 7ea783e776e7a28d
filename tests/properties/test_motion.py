from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from abalo.motion.accelerogram import Accelerogram
from abalo.motion.oscillator import responses
from abalo.motion.random_vibration import FREQUENCIES_HZ, PEAK_FACTORS, PeakFactor
from abalo.motion.response import pseudo_acceleration_g
from abalo.simulation.point_source import PointSource
from abalo.simulation.regions import REGIONS

PERIODS_S = np.append(0, np.geomspace(0.02, 5, 15))


def noise(random):
    return Accelerogram(random.standard_normal(400) * np.hanning(400), 0.01)


def test_a_spectrum_follows_its_records_size_and_not_its_sign_or_its_start(random):
    record, factor = noise(random), random.uniform(0.1, 10)
    later = np.pad(-factor * record.acceleration_m_s2, (random.integers(1, 99), 0))
    found = pseudo_acceleration_g(Accelerogram(later, record.dt_s), PERIODS_S)
    assert found == approx(factor * pseudo_acceleration_g(record, PERIODS_S))


def test_a_slower_record_has_its_spectrum_at_longer_periods(random):
    record, factor = noise(random), random.uniform(1.1, 4)
    slower = replace(record, dt_s=factor * record.dt_s)
    assert pseudo_acceleration_g(slower, factor * PERIODS_S) == approx(
        pseudo_acceleration_g(record, PERIODS_S)
    )
    assert slower.significant_duration_s == approx(factor * record.significant_duration_s)


def test_responses_to_two_records_add(random):
    first, second, omega, damping = (
        noise(random),
        noise(random),
        2 * np.pi / PERIODS_S[1:],
        random.uniform(0, 1.5),
    )
    both = Accelerogram(first.acceleration_m_s2 + second.acceleration_m_s2, first.dt_s)
    apart = np.add(responses(first, omega, damping), responses(second, omega, damping))
    np.testing.assert_allclose(responses(both, omega, damping), apart, atol=1e-12)


def test_a_very_long_oscillator_stands_still_while_the_ground_moves(random):
    record = noise(random)
    u, v = responses(record, np.array([1e-5]), 0.0)
    assert -u[:, 0] == approx(record.displacement_m, abs=1e-8)
    assert -v[:, 0] == approx(record.velocity_m_s, abs=1e-8)


@pytest.mark.parametrize("region", REGIONS)
def test_a_larger_earthquake_has_more_of_every_frequency(random, region):
    magnitudes, km = np.sort(random.uniform(4, 8, 5)), random.uniform(5, 300)
    motions = [PointSource(REGIONS[region], one, km).motion(FREQUENCIES_HZ) for one in magnitudes]
    assert np.all(np.diff([one.fas_g_s for one in motions], axis=0) > 0)
    assert np.all(np.diff([one.duration_s for one in motions]) > 0)


@pytest.mark.parametrize("name", PEAK_FACTORS)
def test_expected_peaks_are_in_proportion_to_the_amplitudes(random, name):
    motion = PointSource(REGIONS["wna"], random.uniform(4, 8), random.uniform(5, 300)).motion(FREQUENCIES_HZ)
    factor, peaks = random.uniform(0.1, 10), PeakFactor(name)
    assert motion.filtered(factor).sa_g(peaks, PERIODS_S) == approx(factor * motion.sa_g(peaks, PERIODS_S))
