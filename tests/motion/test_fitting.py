"""Scaling records to a target, and generating them."""

import numpy as np
import pytest
from scipy import integrate
from support import codes, refused, save, sine_record

import abalo
from abalo.motion.response import pseudo_acceleration_g

FINE_S = np.geomspace(0.05, 4, 2500)


def test_each_generated_record_is_within_a_tenth_of_the_target(generated):
    # NBR 15421:2023 for ag = 0.1 g on class D.
    target_g = np.minimum(
        np.minimum(0.16 * (1 + 25 * FINE_S), 0.4), np.minimum(0.18 / FINE_S, 0.54 / FINE_S**2)
    )
    for record in generated.records:
        for at_samples in (True, False):
            found_g = pseudo_acceleration_g(record.accelerogram, FINE_S, at_samples=at_samples)
            assert np.abs(found_g / target_g - 1).max() < 0.10
    assert (len(generated.records), generated.converged) == (3, True)


def test_generated_records_end_at_rest_with_no_drift_and_are_independent(generated):
    series = [record.accelerogram.acceleration_m_s2 for record in generated.records]
    for acceleration in series:
        velocity = integrate.cumulative_trapezoid(acceleration, dx=0.005)
        displacement = integrate.cumulative_trapezoid(velocity, dx=0.005)
        for values in (acceleration, velocity, displacement):
            assert abs(values[-1]) < 1e-4 * np.abs(values).max()
        assert abs(displacement.mean()) < 1e-3 * np.abs(displacement).max()
    assert np.abs(np.corrcoef(series) - np.eye(3)).max() < 0.16


def test_the_seed_decides_the_records_and_the_count_does_not(generated):
    def first(seed):
        return abalo.generate_records(generated.target.spectrum, count=1, seed=seed).records[0].accelerogram

    assert np.array_equal(first(5).acceleration_m_s2, generated.records[0].accelerogram.acceleration_m_s2)
    assert first(6).pga_m_s2 != generated.records[0].accelerogram.pga_m_s2


def test_a_target_that_no_motion_can_match_is_said_to_be_missed(tmp_path, run):
    notch = save(tmp_path, "notch.txt", "0 0.2\n0.5 0.5\n0.51 0.01\n0.52 0.5\n1 0.3\n")
    status, out, _ = run(
        "record", "generate", "--target", notch, "--range", "0.4,0.6", "--count", 1, "--duration", 8
    )
    assert (status, "do not match" in out) == (1, True)


def test_a_target_is_not_used_outside_its_periods_unasked(tmp_path):
    with refused("outside-spectrum", "short.txt", "--extend"):
        abalo.generate_records(save(tmp_path, "short.txt", "0.1 0.3\n2 0.1\n"))


def test_scaling_brings_the_mean_to_the_target_where_it_is_weakest(tmp_path):
    files = [save(tmp_path, f"{n}.csv", sine_record(period_s)) for n, period_s in enumerate((0.3, 0.7, 1.3))]
    target = save(tmp_path, "target.csv", "period_s,sa_g\n0,0.1\n0.1,0.25\n0.5,0.25\n2,0.06\n")
    result = abalo.scale_records(files, target=target, period=1.0)
    period_s = np.linspace(0.2, 1.5, 5000)
    plain_g = np.mean([one.spectrum.sa_g(period_s) for one in abalo.record_spectra(files).records], axis=0)
    needed = (np.interp(period_s, [0.1, 0.5, 2], [0.25, 0.25, 0.06]) / plain_g).max()
    assert result.scale == pytest.approx(needed, rel=1e-4)
    assert [one.pga_g / result.scale for one in result.records] == pytest.approx([0.2] * 3, rel=0.02)
    assert "few-records" not in codes(result)
    assert "few-records" in codes(abalo.scale_records([files[0]] * 3, target=target, period=1.0))
