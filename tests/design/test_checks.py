"""Expected values are worked by hand from the school's shears: 538.06 kN at the base, under Ta."""

import numpy as np
import pytest
from support import checks, codes, equivalent, refused

import abalo

H, W = 538.0602, 6456.723


def stiff(kn_m, **more):
    return {"storeys.stiffness": f"{kn_m} kN/m", "design.period": "approximate", **more}


def moved(displacements_mm, **columns):
    storeys = [
        {"height": 3, "weight": "131.6805 tf", "displacement": f"{value} mm"} for value in displacements_mm
    ]
    for name, values in columns.items():
        for storey, value in zip(storeys, values, strict=True):
            storey[name] = f"{value} mm"
    return {"storeys": storeys}


def test_drift_is_amplified_by_cd_over_i(school):
    result = school(stiff(90000))
    check = checks(result, "drift")[0]
    assert (check.value, check.limit, check.storey, check.status) == (
        pytest.approx(2 * H / 90000),
        pytest.approx(0.045),
        1,
        "pass",
    )
    assert (result.verdict, result.needs_attention) == ("pass", False)


def test_a_soft_building_fails(school):
    result = school(stiff(20000))
    assert [check.status for check in checks(result, "drift")] == ["fail", "fail", "pass", "pass", "pass"]
    assert (result.verdict, result.needs_attention) == ("fail", True)


def test_theta_counts_the_live_load_and_amplifies_the_drift(school):
    result = school(stiff(20000, **{"storeys.live_load": "400 kN"}))
    theta = (W + 2000) / (20000 * 3 * 1.25)
    check = checks(result, "p-delta")[0]
    assert (check.value, check.limit, check.status) == (pytest.approx(theta), 0.2, "pass")
    assert checks(result, "drift")[0].value == pytest.approx(2 * H / 20000 / (1 - theta))
    assert "second-order" in codes(result)
    assert "no-live-load" in set(codes(school(stiff(20000)))) - set(codes(result))


def test_a_live_load_on_the_roof_alone_does_not_stand_for_the_floors(school):
    floor = {"height": 3, "weight": "131.6805 tf", "stiffness": "20000 kN/m"}
    loaded = floor | {"live_load": "50 kN"}
    assert "no-live-load" in codes(school({"storeys": [floor] * 4 + [loaded]}))
    assert "no-live-load" not in codes(school({"storeys": [loaded] * 4 + [floor]}))
    assert "no-live-load" not in codes(school({"storeys": [loaded, floor]}))


def test_the_stability_limit_is_tested_before_the_threshold(school):
    # Cd = 5.5 puts θmax at 0.0909, under the 0.10 below which θ is otherwise ignored.
    result = school(stiff(18000, **{"design.system": "concrete-frame-special"}))
    check = checks(result, "p-delta")[0]
    assert (check.value, check.status) == (pytest.approx(W / (18000 * 3 * 1.25)), "fail")
    assert checks(result, "drift")[0].status != "pass"


def test_what_the_input_does_not_allow_is_listed(school):
    result = school()
    open_checks = {check.id: check.missing for check in result.checks if check.status == "not_checked"}
    assert (
        open_checks.items()
        >= {"drift": "stiffness", "p-delta": "stiffness", "height-limit": "height-rule"}.items()
    )
    assert (result.verdict, result.needs_attention) == ("incomplete", False)


def test_columns_alone_can_fail_and_never_pass():
    bare = abalo.Building.read(abalo.example("building")).replace({"storeys.beams": None})
    stout = abalo.check(bare)
    inertia_m4 = (10 * 0.5 * 0.3**3 + 2 * 0.3 * 0.8**3) / 12
    assert stout.actions[0].directions.x.stiffness_kn_m[0] == pytest.approx(12 * 0.8 * 28e6 * inertia_m4 / 27)
    assert {
        (check.status, check.missing) for name in ("drift", "p-delta") for check in checks(stout, name)
    } == {("not_checked", "beams")}
    assert (
        abalo.check(bare.replace({"storeys.columns": [{"count": 4, "x": 0.2, "y": 0.2}]})).verdict == "fail"
    )


def test_an_estimated_stiffness_does_not_lower_the_forces_unasked():
    starter = abalo.Building.read(abalo.example("building"))
    assert equivalent(abalo.check(starter)).period_source == "approximate"
    assert equivalent(abalo.check(starter.replace({"design.period": "modal"}))).period_s == pytest.approx(
        1.7 * 0.53317, rel=1e-5
    )


def test_a_method_weaker_than_the_category_fails(school):
    for methods in (["minimum-forces"], []):
        result = school({"design.methods": methods})
        assert (checks(result, "method")[0].status, checks(result, "drift")[0].missing) == ("fail", "method")


def test_any_method_may_be_asked_for_in_a_low_zone(school):
    result = school(
        {"site.place": "Fortaleza", "design.methods": ["equivalent-forces"], "analysis.period": 3}
    )
    assert equivalent(result).cs == pytest.approx(2.4 * 0.0468 * 1.25 / 3 / (1.7 * 0.53317), rel=1e-5)
    assert "no-period-cap" in codes(result)


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({"site.place": "Abaiara"}, "exempt"),
        ({"site.place": "São Paulo"}, "exempt"),
        ({"site.zone": 1}, "confirm-zone"),
        ({"site.place": "São Paulo", "site.zone": 0}, "exempt"),
        ({"site.zone": 0}, "confirm-zone"),
        ({"site.place": None, "site.ag": "0.05 m/s2"}, "confirm-zone"),
        ({"site.place": "Uruguaiana"}, "forces-only"),
        ({"site.place": "Uruguaiana", "site.ag_choice": "estimate"}, "confirm-zone"),
        (
            {"site.place": "Abaiara", "design.code": "nbr15421:2023", "site.map": "nbr15421:2006"},
            "confirm-zone",
        ),
    ],
)
def test_only_a_known_zone_0_exempts(school, changes, verdict):
    assert school(changes).verdict == verdict


def test_check_takes_the_severe_end_of_the_range(school):
    action = school({"site.place": "Macau, RN"}).actions[0]
    assert (action.zone, action.ag_g, action.methods) == ("2", 0.05, ("equivalent-forces",))
    assert school({"site.place": "Macau, RN", "site.ag_choice": "estimate"}).actions[0].zone == "1"


def test_an_undetermined_place_is_refused(school):
    with refused("undetermined", "site.ag", "zone"):
        school({"site.place": "Fernando de Noronha"})


def test_a_programs_displacements_are_checked(school):
    result = school(moved([5, 12, 18, 22, 24]))
    assert [check.value for check in checks(result, "drift")] == pytest.approx(
        [0.010, 0.014, 0.012, 0.008, 0.004]
    )
    scaled = school(moved([-5, -12, -18, -22, -24]) | {"analysis.base_shear": "269.0301 kN"})
    assert checks(scaled, "drift")[1].value == pytest.approx(0.028)


def test_displacements_that_the_period_cannot_explain_are_doubted(school):
    right = equivalent(school({"storeys.stiffness": "90000 kN/m"}))
    displacements_mm, period = (
        np.round(1000 * right.deformation.elastic_displacements_m, 4),
        {"analysis.period": right.period_s},
    )
    assert "displacements-disagree" not in codes(school(moved(displacements_mm) | period))
    assert "displacements-disagree" in codes(school(moved(np.round(displacements_mm / 10, 5)) | period))
    assert "displacement-falls" in codes(school(moved([5, 7, 6, 4, 2])))


def test_separation_adds_both_sides(school):
    def separation(**plan):
        return checks(school(moved([5, 12, 18, 22, 24]) | {"plan": plan}), "separation")[0]

    assert separation(joint=0.1, neighbour_displacement=0.05).value == pytest.approx(0.098)
    assert separation(joint=0.1, neighbour_displacement=0.05, neighbour_height=5).value == pytest.approx(
        0.074
    )
    assert [separation(joint=width).status for width in (0.04, 0.1)] == ["fail", "not_checked"]


def test_edge_displacements_reveal_torsion_and_set_its_amplification(school):
    centre = np.array([4, 8, 12, 16, 20])
    result = school(
        moved(centre, edge_a=1.5 * centre, edge_b=0.5 * centre) | {"site.zone": 4, "plan": {"x": 15, "y": 10}}
    )
    assert result.actions[0].irregularities == ("torsional",)
    assert equivalent(result).torsion.amplification == pytest.approx([(1.5 / 1.2) ** 2] * 5)
    assert checks(result, "drift")[0].value == pytest.approx(2 * 0.006)


def test_a_torsional_irregularity_is_not_passed_on_a_plane_model(school):
    result = school(
        stiff(900000, **{"design.irregularities": [1], "site.zone": 4, "plan": {"x": 15, "y": 10}})
    )
    assert {check.missing for check in checks(result, "drift")} == {"edge-displacements"}
    assert (result.verdict, equivalent(result).torsion.amplification[0]) == ("incomplete", 3)


def test_a_weak_storey_needs_a_low_building_or_overstrength(school):
    weak = {"design.irregularities": ["weak-storey"]}
    assert school(weak).verdict == "fail"
    assert school(weak | {"storeys.repeat": 2}).verdict == "incomplete"
    strong = school(weak | {"design.overstrength": True})
    assert (strong.verdict, {abs(c.seismic_x + c.seismic_y) for c in strong.actions[0].combinations}) == (
        "incomplete",
        {3},
    )


def test_the_worse_edge_governs_drift_and_separation_outside_category_c(school):
    centre = np.array([4, 8, 12, 16, 20])
    result = school(
        moved(centre, edge_a=1.5 * centre, edge_b=0.5 * centre)
        | {"plan": {"joint": 0.07, "neighbour_displacement": 0.02}}
    )
    assert checks(result, "drift")[0].value == pytest.approx(2 * 0.006)
    assert (checks(result, "separation")[0].value, result.verdict) == (pytest.approx(0.08), "fail")


def test_edges_that_do_not_enclose_the_centre_are_refused(school):
    with refused("centre-outside-edges", "storeys[1]"):
        school(moved([30, 60], edge_a=[4, 8], edge_b=[2, 4]))


@pytest.mark.parametrize(
    "changes",
    [
        moved([5, 7, 6, 4, 2]),
        moved([0.5, 1.2, 1.8, 2.2, 2.4]) | {"analysis.period": 0.9},
        {"storeys.stiffness": "300000 kN/m", "analysis.period": 1.5},
    ],
    ids=["drifts for displacements", "wrong unit", "two models"],
)
def test_doubted_input_never_passes(school, changes):
    result = school(changes)
    assert {check.missing for check in checks(result, "drift") + checks(result, "p-delta")} == {"agreement"}
    assert result.verdict == "incomplete"


def test_theta_near_its_limit_needs_the_live_load(school):
    check = checks(school(stiff(9500)), "p-delta")[0]
    assert (check.value, check.missing) == (pytest.approx(W / (9500 * 3 * 1.25)), "live-load")
