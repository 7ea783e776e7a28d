from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from abalo.codes import CODES
from abalo.core.notes import Notes
from abalo.motion.random_vibration import FREQUENCIES_HZ
from abalo.simulation.point_source import PointSource
from abalo.simulation.regions import REGIONS
from abalo.soil.curves import STRAINS, Darendeli, Linear
from abalo.soil.logs import Layer, Log
from abalo.soil.profiles import Profile, Rock, Stratum
from abalo.soil.response import Method, respond
from abalo.soil.waves import MODULI, site_period_s, transfer

HZ = np.geomspace(0.05, 50, 60)


@pytest.fixture
def profile(random):
    rows = random.uniform((2, 120, 1500, 0.005), (15, 700, 2200, 0.08), (random.integers(1, 7), 4))
    return Profile(tuple(Stratum(*row[:3], Linear(row[3])) for row in rows), Rock(1200, 2400, 0.01))


@pytest.fixture
def motion(random):
    return PointSource(REGIONS["wna"], random.uniform(5, 7), random.uniform(20, 80)).motion(FREQUENCIES_HZ)


def changed(profile, change):
    return replace(profile, strata=tuple(replace(one, **change(one)) for one in profile.strata))


def ratios(profile, freq_hz=HZ, form="unit"):
    column = profile.column(None)
    return transfer(column, *column.at(np.zeros(len(profile.strata))), freq_hz, form)


def period_s(profile):
    return site_period_s(profile.column(None), np.ones(len(profile.strata)))


def test_a_column_of_undamped_rock_has_a_ratio_of_one(profile):
    rock = changed(profile, lambda _: {"vs_m_s": 1200, "density_kg_m3": 2400, "soil": Linear(0)})
    assert np.abs(ratios(replace(rock, rock=Rock(1200, 2400, 0))).over_outcrop) == approx(np.ones(len(HZ)))


@pytest.mark.parametrize("form", MODULI)
def test_cutting_linear_layers_changes_nothing(profile, random, form):
    parts = [
        replace(one, thickness_m=share * one.thickness_m)
        for one in profile.strata
        for share in random.dirichlet(np.ones(3))
    ]
    cut = replace(profile, strata=tuple(parts))
    assert ratios(cut, form=form).over_outcrop == approx(ratios(profile, form=form).over_outcrop)
    assert (cut.vs30_m_s, period_s(cut)) == approx((profile.vs30_m_s, period_s(profile)))


def test_a_deeper_column_is_the_same_at_lower_frequencies(profile, random):
    factor = random.uniform(1.5, 4)
    deeper = changed(profile, lambda one: {"thickness_m": factor * one.thickness_m})
    assert ratios(deeper, HZ / factor).over_outcrop == approx(ratios(profile).over_outcrop)
    assert period_s(deeper) == approx(factor * period_s(profile))


def test_under_slow_shaking_each_layer_carries_the_mass_above_it(profile):
    thickness_m, vs_m_s, density = np.array(
        [(s.thickness_m, s.vs_m_s, s.density_kg_m3) for s in profile.strata]
    ).T
    above = np.cumsum(thickness_m * density) - thickness_m * density / 2
    assert np.abs(ratios(profile, np.array([1e-5])).strain[:, 0]) == approx(
        above / (density * vs_m_s**2), rel=1e-4
    )


def test_a_linear_column_responds_in_proportion(profile, motion, random):
    factor = random.uniform(0.1, 5)
    before, after = (
        respond(profile.column(None), one, Method()) for one in (motion, motion.filtered(factor))
    )
    assert after.peak_strain == approx(factor * before.peak_strain)
    assert after.surface.fas_g_s == approx(factor * before.surface.fas_g_s)


def test_soil_is_linear_under_faint_shaking_and_softens_under_strong(profile, motion, random):
    column = changed(profile, lambda _: {"soil": Darendeli(random.uniform(0, 50))}).column(20)
    faint, linear = (respond(column, motion.filtered(1e-5), Method(is_linear=one)) for one in (False, True))
    assert faint.peak_strain == approx(linear.peak_strain, rel=1e-2)
    strong = respond(column, motion, Method())
    assert np.all(strong.g_over_gmax <= faint.g_over_gmax) and np.all(strong.damping >= faint.damping)
    assert strong.g_over_gmax.min() < faint.g_over_gmax.min()


def test_darendelis_soil_softens_with_strain_and_stiffens_with_stress(random):
    soil = Darendeli(random.uniform(0, 100), random.uniform(1, 8))
    modulus, damping = soil.at(STRAINS, np.sort(random.uniform(5, 2000, 6)))
    assert np.all(np.diff(modulus, axis=1) < 0) and np.all(np.diff(modulus, axis=0) > 0)
    assert np.all(np.diff(damping, axis=1) >= 0) and damping.min() > 0


@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize(("measure", "low", "high"), [("n_spt", 2, 90), ("vs_m_s", 100, 1600)])
def test_a_log_keeps_its_class_when_its_layers_are_cut(random, code, measure, low, high):
    edges_m = np.append(0, np.cumsum(random.uniform(1, 12, 6)))
    values = np.sort(np.exp(random.uniform(np.log(low), np.log(high), 6)))

    def hole(bounds_m):
        own = values[np.searchsorted(edges_m, bounds_m[:-1], "right") - 1]
        rows = zip(bounds_m[:-1], bounds_m[1:], own, strict=True)
        layers = tuple(Layer(top, bottom, **{measure: value}) for top, bottom, value in rows)
        return CODES[code]({}, Notes()).classify(Log("SP-1", layers))

    whole, cut = hole(edges_m), hole(np.union1d(edges_m, random.uniform(0, edges_m[-1], 9)))
    assert (cut.soil, getattr(cut, measure)) == (whole.soil, approx(getattr(whole, measure)))
    assert values[0] <= getattr(whole, measure) <= values[-1]
