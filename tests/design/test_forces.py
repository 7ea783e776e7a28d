"""The school is that of Apolonio Neto (2021), section 5.1, with its floor forces recomputed."""

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support import TF, checks, codes, equivalent

import abalo

PLAN = {"plan": {"x": 15, "y": 10}}


def test_the_school_under_2006(school):
    forces = equivalent(school())
    assert (forces.period_s, forces.k, forces.cs) == pytest.approx((0.53317, 1.01659, 0.083333), rel=1e-4)
    assert forces.base_shear_kn / TF == pytest.approx(54.8669, rel=1e-4)
    assert forces.forces_kn / TF == pytest.approx([3.5845, 7.2519, 10.9513, 14.6716, 18.4075], rel=1e-4)
    assert forces.overturning_knm[[0, -1]] / TF == pytest.approx([605.00, 3 * 18.4075], rel=1e-4)


def test_the_school_under_2023(school):
    result = school({"design.code": "nbr15421:2023", "site.ag": "0.05 g"})
    assert equivalent(result).base_shear_kn / TF == pytest.approx(46.308, rel=1e-4)
    assert "unconfirmed-for-edition" in codes(result)


def test_the_take_off_gives_the_thesis_weights():
    result = abalo.check(abalo.example("building"))
    items = [step for _, step in result.storeys.floors[0][2].items]
    kgf = [
        sum(step.result for step in items if step.label == label) * 1000 / TF
        for label in ("slabs", "beams", "columns", "walls")
    ]
    assert kgf == pytest.approx([47981.6, 15937.5, 14850, 52912.5], abs=0.05)
    assert result.storeys.weights_kn / TF == pytest.approx([131.68] * 5, abs=0.005)


@pytest.mark.parametrize(
    "changes",
    [
        {"storeys.weight": "131680,5 kgf"},
        {"storeys.weight": "1291.344575325 kN"},
        {"storeys.weight": None, "storeys.mass": "131.6805 t"},
        {"storeys.weight": 131.6805, "units": {"force": "tf", "length": "cm"}, "storeys.height": 300},
    ],
)
def test_units_do_not_change_the_answer(school, changes):
    assert equivalent(school(changes)).forces_kn == pytest.approx(equivalent(school()).forces_kn, rel=1e-12)


def test_zone_1_takes_one_percent_and_needs_no_soil_use_or_system(school):
    result = school({"site": {"place": "Fortaleza"}, "design": {"code": "nbr15421:2006"}})
    direction = result.actions[0].directions.y
    assert direction.minimum_forces.forces_kn / TF == pytest.approx([1.3168] * 5, rel=1e-4)
    assert (direction.equivalent_forces, result.verdict) == (None, "forces-only")


def test_a_quarter_of_the_storage_load_is_weight_and_other_live_load_is_not(school):
    result = school(
        {"storeys.weight": "1000 kN", "storeys.storage_load": "400 kN", "storeys.live_load": "300 kN"}
    )
    assert result.weight_kn == pytest.approx(5500)


def test_each_direction_has_its_own_system(school):
    result = school({"design.system.y": "concrete-walls-ordinary"})
    assert (equivalent(result).cs, equivalent(result, "y").cs) == pytest.approx(
        (0.2 * 1.25 / 3, 0.2 * 1.25 / 4)
    )
    assert equivalent(result, "y").period_s == pytest.approx(0.0488 * 15**0.75)


@pytest.mark.parametrize(
    ("changes", "ct", "x"),
    [
        ({"design.system": "steel-moment-frame-ordinary"}, 0.0724, 0.8),
        ({"design.system": "steel-braced-frame-ordinary"}, 0.0731, 0.75),
        ({"design.infilled": True}, 0.0488, 0.75),
        ({"design.system": "dual-ordinary-frame-ordinary-walls"}, 0.0488, 0.75),
    ],
)
def test_the_approximate_period_follows_the_system(school, changes, ct, x):
    assert equivalent(school(changes)).period_s == pytest.approx(ct * 15**x)


def test_mixed_systems_take_the_worst_of_each_factor(school):
    system = (
        school({"design.system": ["concrete-frame-ordinary", "concrete-walls-ordinary"]})
        .actions[0]
        .directions.x.system
    )
    assert (system.r, system.omega0, system.cd) == (3, 3, 4)


def test_special_detailing_is_noted(school):
    result = school(
        {"design.system": "concrete-frame-special", "design.code": "nbr15421:2023", "site.zone": 2}
    )
    assert {"special-detailing", "system-not-seen"} <= set(codes(result))


@pytest.mark.parametrize(
    ("zone", "stated", "used"),
    [(2, 0.4, 0.4), (2, 2, 1.7 * 0.53317), (3, 2, 1.6 * 0.53317), (4, 2, 1.5 * 0.53317)],
)
def test_a_stated_period_is_capped(school, zone, stated, used):
    assert equivalent(school({"site.zone": zone, "analysis.period": stated})).period_s == pytest.approx(
        used, rel=1e-5
    )


def test_a_given_stiffness_gives_the_modal_period(school):
    period_s = np.pi / (np.sqrt(90000 / 131.6805) * np.sin(np.pi / 22))
    assert equivalent(school({"storeys.stiffness": "90000 kN/m"})).period_s == pytest.approx(period_s)


def test_the_least_coefficient_is_applied_last(school):
    forces = equivalent(
        school({"storeys.repeat": 40, "site.soil": "A", "design.system": "concrete-frame-special"})
    )
    assert (forces.cs, forces.k) == (0.01, 2)


@settings(max_examples=25, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.tuples(st.integers(250, 600), st.integers(100, 9000)), min_size=1, max_size=30))
def test_forces_are_in_equilibrium(school, storeys):
    result = school({"storeys": [{"height": f"{h} cm", "weight": f"{w} kN"} for h, w in storeys]})
    forces, levels_m = equivalent(result), np.cumsum([h / 100 for h, _ in storeys])
    assert forces.forces_kn.sum() == pytest.approx(forces.cs * sum(w for _, w in storeys))
    assert forces.overturning_knm[0] == pytest.approx(forces.forces_kn @ levels_m)


def test_torsion_uses_the_dimension_across_the_force(school):
    result = school({"plan": {"x": 15, "y": 10, "eccentricity": {"y": -1}}})
    x, y = equivalent(result), equivalent(result, "y")
    assert x.torsion.accidental_knm == pytest.approx(0.5 * x.forces_kn)
    assert y.torsion.accidental_knm == pytest.approx(0.75 * y.forces_kn)
    assert (x.torsion.storey_knm[0], y.torsion.storey_knm[0]) == pytest.approx(
        (1.5 * 538.06, 0.75 * 538.06), rel=1e-5
    )


def test_load_cases_have_every_sign(school):
    result = school(PLAN)
    roof = {
        (*np.round([case.fx_kn[-1], case.fy_kn[-1], case.mz_knm[-1]], 1),)
        for case in result.actions[0].load_cases
    }
    signs = [(a, b) for a in (1, -1) for b in (1, -1)]
    assert roof == {(180.5 * a, 0, 90.3 * b) for a, b in signs} | {
        (0, 180.5 * a, 135.4 * b) for a, b in signs
    }


def test_with_no_plan_the_torque_is_unknown_and_not_zero(school):
    result = school()
    assert set(result.table("load-cases")["mz_knm"]) == {None}
    assert checks(result, "torsion")[0].missing == "plan"


def test_diaphragm_forces(school):
    assert equivalent(school()).diaphragms.forces_kn[[0, 3, 4]] / TF == pytest.approx(
        [54.8669 / 5, 33.0791 / 2, 18.4075], rel=1e-4
    )


@pytest.mark.parametrize(
    ("level", "ap", "rp", "factor"), [(7.5, 2.5, 2.5, 2), (0, 1, 2.5, 0.75), (15, 2.5, 1, 4), (20, 1, 1, 3)]
)
def test_the_force_on_a_part_keeps_to_its_bounds(school, level, ap, rp, factor):
    result = school(
        {"parts": [{"name": "Tank", "weight": "10 kN", "level": level, "ap": ap, "rp": rp, "ip": 1.5}]}
    )
    assert result.actions[0].parts[0].force_kn == pytest.approx(factor * 0.08 * 1.5 * 10)
    assert {"rule": "parts"} in [note["params"] for note in result.to_dict()["notes"]]


def test_the_wind_is_set_beside_the_earthquake(school):
    wind = school({"storeys.wind_force": {"x": "20 kN"}}).actions[0].directions.x.wind
    assert wind.shears_kn.tolist() == [100, 80, 60, 40, 20]
    assert wind.ratios[0] == pytest.approx(538.06 / 140, rel=1e-5)


def factors(result):
    return {
        (c.members, *np.round([c.permanent, c.live, c.seismic_x, c.seismic_y], 6))
        for c in result.actions[0].combinations
    }


def test_combinations_take_each_direction_alone_with_both_signs(school):
    quakes = [(1, 0), (-1, 0), (0, 1), (0, -1)]
    assert factors(school()) == {
        ("all", *gravity, *quake) for gravity in ((1.2, 1), (1, 0)) for quake in quakes
    }


def test_non_parallel_members_combine_directions_in_category_c_only(school):
    assert ("all", 1.2, 1, -0.3, 1) in factors(school({"design.irregularities": [3], "site.zone": 3}))
    assert factors(school({"design.irregularities": [3]})) == factors(school())


def test_an_offset_brings_overstrength_and_the_vertical_effect(school):
    found = factors(school({"design.irregularities": ["in-plane"]}))
    assert {("supports", 1.24, 1, 3, 0), ("supports", 0.96, 0, 0, -3), ("all", 1.2, 1, 1, 0)} <= found
    assert ("supports", 1.28, 1, 3, 0) in factors(
        school({"design.irregularities": [4], "overrides.vertical_effect": 1})
    )
