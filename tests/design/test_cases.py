"""Ordinary kinds of building that must not get a false pass. The files are in data/cases.

Unless a test says otherwise, an expected value is the result for the same building described beyond doubt.
"""

import numpy as np
import pytest
from pytest import approx
from support import CASES, TF, along_x, case, checks, codes, equivalent, failed, lacking, refused, save

import abalo

REGULAR = {"design.irregularities": []}


def worst(result, check_id="drift"):
    found = [check for check in result.checks if check.id == check_id and check.value is not None]
    return max(found, key=lambda check: check.value / check.limit)


def test_a_soft_storey_takes_the_modes_and_a_lower_q():
    result = case("verdicts/soft-storey", REGULAR)
    (finding, _) = result.regularity
    assert (finding.kind, finding.storey, finding.value) == ("soft-storey", 1, approx(220 / 1500))
    assert result.actions[0].methods == ("spectral",)
    assert (failed(result), worst(result, "behaviour-factor").limit) == ({"behaviour-factor"}, approx(3.12))
    assert case("verdicts/soft-storey", REGULAR | {"design.q": 3.12}).verdict == "pass"
    by_forces = REGULAR | {"design.q": 3.12, "design.methods": ["equivalent-forces"]}
    assert failed(case("verdicts/soft-storey", by_forces)) == {"lateral-regularity"}


def test_a_one_sided_setback_takes_the_modes():
    result = case("verdicts/setback", REGULAR)
    (setback,) = (finding for finding in result.regularity if finding.kind == "setback")
    assert (setback.storey, setback.value, result.actions[0].methods) == (4, approx(0.4), ("spectral",))
    # Its first mode twists, so q0 is 3.0 at the most, and the setback leaves 0.8 of that.
    assert result.actions[0].spatial.mass_ratios[0].argmax() == 2
    assert (failed(result), worst(result, "behaviour-factor").limit) == ({"behaviour-factor"}, approx(2.4))


@pytest.mark.parametrize(("ductility", "limit"), [(None, 3.0), ("medium", 2.0), ("high", 3.0)])
def test_a_torsionally_flexible_building_has_its_own_q(ductility, limit):
    result = case("verdicts/torsionally-flexible", {"design.ductility": ductility})
    assert (result.verdict, worst(result, "behaviour-factor").limit) == ("fail", approx(limit))


def test_q_over_the_most_for_concrete_fails():
    assert "behaviour-factor" in failed(case("verdicts/q-too-high"))
    most = REGULAR | {"storeys.stiffness": "1500000 kN/m", "design.alpha_u": 1.5}
    assert worst(case("verdicts/q-too-high", most), "behaviour-factor").limit == approx(6.75)


def test_displacements_prove_nothing_without_their_forces():
    for name in ("verdicts/two-actions-one-run", "defaults/displacements-no-base-shear"):
        result = case(name, REGULAR)
        assert (result.verdict, lacking(result)) == (
            "incomplete",
            {("drift", "base-shear"), ("p-delta", "base-shear")},
        )
    of_type_2 = worst(case("verdicts/two-actions-one-run", {"analysis.base_shear": "620 kN"}))
    assert (of_type_2.value, of_type_2.limit) == (approx(0.0432, abs=1e-4), approx(0.0375))
    scaled = worst(case("defaults/displacements-no-base-shear", {"analysis.base_shear": "200 kN"}))
    assert (scaled.value, scaled.status) == (approx(0.076, abs=5e-4), "fail")


def test_an_infilled_frame_takes_its_forces_with_the_infills_and_drifts_without():
    brazilian = REGULAR | {"materials.beam_cracking": 0.4, "materials.column_cracking": 0.8}
    result = case("verdicts/period-mismatch", brazilian)
    assert equivalent(result).period_s == approx(0.05 * 5.8**0.75)
    assert (checks(result, "drift")[0].value, result.verdict) == (approx(0.020, abs=5e-4), "pass")
    # With half the stiffness the bare frame is over the limit, and only the infills could say whether it stands.
    softer = case("verdicts/period-mismatch", REGULAR)
    assert (softer.verdict, lacking(softer)) == ("incomplete", {("drift", "infills")})
    assert "bare-frame-drifts" in codes(softer)


def test_forces_of_one_period_do_not_fail_a_frame_of_another():
    bare = REGULAR | {
        "design.infilled": False,
        "materials.beam_cracking": 0.4,
        "materials.column_cracking": 0.8,
    }
    assert case("verdicts/period-mismatch", bare).actions[0].methods == ("spectral",)
    result = case("verdicts/period-mismatch", bare | {"design.methods": ["equivalent-forces"]})
    assert (lacking(result), "period-mismatch" in codes(result)) == ({("drift", "own-period")}, True)
    assert case("verdicts/period-mismatch", bare | {"design.period": "modal"}).verdict == "pass"


def test_infills_set_the_least_spectral_base_shear():
    result = case("verdicts/infilled-spectral")
    # On the plateau, at 0.32 s: Sd = 2.0 · 1.2 · 2.5/3, with λ = 0.85.
    assert along_x(result).spectral.base_shear_kn == approx(2.0 * 0.85 * result.weight_kn / TF)


def test_the_height_counts_from_the_ground_and_levels_are_as_given():
    result = case("verdicts/basement")
    assert (result.storeys.levels_m.tolist(), result.storeys.basements) == ([-3, 0, 3, 6, 9, 12], 2)
    assert equivalent(result).period_s == approx(0.0466 * 12**0.9)
    assert result.regularity == ()
    assert equivalent(case("verdicts/basement", {"design.basements": 0})).period_s == approx(0.0466 * 18**0.9)
    with refused("all-basements", "design.basements"):
        case("verdicts/basement", {"design.basements": 6})


@pytest.mark.parametrize("name", [None, "Alvenaria estrutural"])
def test_a_system_of_the_engineers_own(name):
    result = case("verdicts/own-system", REGULAR | {"design.system": name, "storeys.stiffness": "9e5 kN/m"})
    assert equivalent(result).base_shear_kn == approx(2.5 * 0.05 * 1.25 / 1.5 * 2400)
    assert result.verdict == "pass"
    assert along_x(result).system.ids == (name or "other",)


def test_a_system_of_ones_own_does_not_pass_on_a_large_r_or_hide_a_misspelling():
    daring = REGULAR | {"design.r": 8, "storeys.stiffness": "9e5 kN/m"}
    assert lacking(case("verdicts/own-system", daring)) == {("factor-r", "own-r"), ("factor-cd", "own-cd")}
    with refused("misspelt-choice", "concrete-frame-ordinary"):
        case("verdicts/own-system", {"design.system": "concrete-frame-ordnary"})


def test_a_core_wall_is_a_cantilever_in_bending():
    found = along_x(case("verdicts/core-wall-spectral"))
    # The modes of the cantilever that gave the displacements, from its flexibility.
    levels_m = 3.0 * np.arange(1, 21)
    low, high = np.minimum.outer(levels_m, levels_m), np.maximum.outer(levels_m, levels_m)
    squares = np.linalg.eigvalsh(low**2 * (3 * high - low) / 6e9 * 5000 / TF)[::-1]
    assert found.modes.periods_s[:4] == approx(2 * np.pi * np.sqrt(squares[:4]), rel=1e-3)
    assert found.spectral.base_shear_kn == approx(4978, abs=1)
    assert {check.status for check in checks(case("verdicts/core-wall-spectral"), "drift")} == {"pass"}


def test_displacements_leave_out_the_lower_bound_of_the_design_spectrum():
    result = case("verdicts/ec8-drift-lower-bound", REGULAR)
    assert (worst(result).value, result.verdict) == (approx(0.0127, abs=5e-5), "pass")
    assert along_x(result).spectral.base_shear_kn == approx(2078, abs=1)


def test_a_liquid_counts_whole():
    def tank(name, kind):
        loads = [
            {"kind": "permanent", "weight": "1200 kN"},
            {"name": name, "kind": kind, "weight": "2000 kN"},
        ]
        return case("verdicts/tank-water", REGULAR | {"storeys.loads": loads})

    for result in (case("verdicts/tank-water"), tank("Contents", "liquid")):
        assert equivalent(result).base_shear_kn == approx(576)
    assert lacking(tank("Contents", "storage")) == {("input", "tank-without-liquid")}
    unnamed = case("verdicts/tank-water", REGULAR | {"storeys.name": None, "storeys.loads[2].name": None})
    assert lacking(unnamed) == {("input", "stored-or-liquid")}
    goods = tank("Bottled water", "goods")
    assert (equivalent(goods).base_shear_kn, goods.verdict) == (approx(306), "pass")


def test_separate_towers_are_checked_apart():
    result = case("verdicts/two-towers")
    assert (worst(result).value, worst(result).limit) == (approx(0.0343, abs=5e-5), approx(0.030))
    assert failed(result) == {"drift"}


def test_gross_concrete_sections_earn_no_pass():
    result = case("verdicts/staggered-floors", {"sections.column.cracking": None})
    assert lacking(result) == {("input", "sections-uncracked")}
    assert case("verdicts/staggered-floors", {"sections.column.cracking": 1}).verdict == "pass"


def test_drifts_are_between_floors_that_columns_join():
    result = case("verdicts/staggered-floors")
    drifts = checks(result, "drift")
    assert [check.limit for check in drifts] == approx([0.030, 0.045, 0.030, 0.030, 0.030])
    assert max(check.value for check in drifts if check.limit < 0.04) == approx(0.0206, abs=5e-5)
    assert (drifts[1].value, result.verdict) == (approx(0.0340, abs=5e-5), "pass")


def test_a_smaller_plan_sets_the_grid_back():
    grid, model = case("models/setback-grid"), case("models/setback")
    # A grid puts each storey's columns and walls on the floor over it; a model puts half of them under it.
    lowest_half_kn = 25 * 3.5 / 2 * (24 * 0.36 + 0.3 * (2 * 37.5 + 2 * 19 + 2 * 4 + 7.5))
    assert grid.weight_kn - lowest_half_kn == approx(model.weight_kn, rel=0.002)
    assert worst(grid).value == approx(worst(model).value, rel=0.07)
    assert worst(grid).status == worst(model).status == "pass"
    assert grid.actions[0].spatial.mass_centres_m[-1, 0] == approx(11.25, abs=0.01)


def test_a_setback_is_placed_by_its_extent_or_asked_about():
    centred = case("models/setback-grid", {"storeys[3].extent": "B1-E4", "frame.walls": []})
    assert centred.actions[0].spatial.mass_centres_m[-1] == approx([18.75, 9.5])
    with refused("plan-off-grid", "storeys[3].plan", "extent"):
        case("models/setback-grid", {"storeys[3].plan.x": 19})
    with refused("extent-outside", "storeys[3].extent", "A1-D4"):
        case("models/setback-grid", {"storeys[2].extent": "A1-D4", "storeys[3].extent": "A1-E4"})


def test_a_frame_with_no_diaphragm_is_checked():
    result = case("models/pipe-rack")
    assert (result.storeys.levels_m.tolist(), result.verdict) == ([5, 7.5], "pass")

    # Symmetric towers sway alike with and without their diaphragms, but for the beams' own stretching.
    tied, untied = case("verdicts/two-towers"), case("verdicts/two-towers", {"diaphragms": None})
    assert along_x(untied).spectral.base_shear_kn == approx(along_x(tied).spectral.base_shear_kn, rel=1e-3)
    assert worst(untied, "p-delta").value == approx(worst(tied, "p-delta").value, rel=0.15)
    assert worst(tied).value < worst(untied).value < 1.15 * worst(tied).value


def test_a_case_with_no_kind_is_refused(tmp_path):
    with refused("case-needs-kind", '"dead"', "1440 kN", 'kind = "permanent"'):
        case("defaults/case-without-kind")
    text = (CASES / "defaults/case-without-kind.toml").read_text("utf-8")
    result = abalo.check(save(tmp_path, "a.toml", text + 'kind = "permanent"\n'))
    assert (equivalent(result).base_shear_kn, worst(result).value) == (
        approx(396, abs=1),
        approx(0.077, abs=5e-4),
    )


@pytest.mark.parametrize(
    ("name", "changes", "missing"),
    [
        ("own-spectrum-importance", {"site.place": None, "site.zone": "1.3"}, "code-spectrum"),
        ("low-spectrum", {}, "code-spectrum"),
        ("spectral-damping", {}, "code-damping"),
        ("eccentricity", {}, "edge-displacements"),
    ],
)
def test_a_gentle_analysis_earns_no_pass(name, changes, missing):
    result = case(f"defaults/{name}", REGULAR | changes)
    assert (result.verdict, checks(result, "drift", "y")[0].missing) == ("incomplete", missing)


def test_the_twist_of_a_plane_model_is_near_that_of_the_3d_frame():
    (finding,) = case("defaults/eccentricity").regularity
    assert finding.value == approx(1 + (9 + 0.05 * 30) * 15 / (1000 / 12))
    assert worst(case("defaults/eccentricity-3d")).value == approx(0.105, abs=5e-4)


@pytest.mark.parametrize(
    ("name", "drift_m", "limit_m"),
    [("ec8-cracking", 0.0416, 0.0375), ("names-top-down", 0.070, 0.045), ("soil-over-logs", 0.055, 0.045)],
)
def test_the_severe_reading_fails(name, drift_m, limit_m):
    found = worst(case(f"defaults/{name}"))
    assert (found.value, found.limit, found.status) == (approx(drift_m, abs=5e-4), approx(limit_m), "fail")


def test_levels_far_from_zero_need_a_base(tmp_path):
    with refused("base-far-from-zero", "base-at-zero.csv", "row 2"):
        case("defaults/base-at-zero")
    save(
        tmp_path,
        "base-at-zero.csv",
        (CASES / "defaults/base-at-zero.csv").read_text("utf-8") + "Base,8.5,,,,\n",
    )
    result = abalo.check(save(tmp_path, "a.toml", (CASES / "defaults/base-at-zero.toml").read_bytes()))
    assert (equivalent(result).base_shear_kn, worst(result).value) == (
        approx(1681, abs=1),
        approx(0.067, abs=5e-4),
    )
    assert result.storeys.levels_m.tolist() == [11.5, 14.5, 17.5, 20.5]


def test_walls_on_pilotis_are_irregular_undeclared():
    result = case("defaults/walls-on-pilotis", REGULAR | {"design.methods": ["equivalent-forces"]})
    assert "in-plane" in result.actions[0].irregularities
    assert "lateral-regularity" in failed(result)
    assert case("defaults/walls-on-pilotis").verdict == "fail"


def test_walls_are_no_frame():
    assert failed(case("defaults/walls-as-frame")) == {"bare-frame"}
    result = case("defaults/walls-as-frame", REGULAR | {"design.system": "concrete-walls-special"})
    # With its walls as wide columns the building has 0.506 s and 1093 kN. Past the plateau, the shear goes with 1/T.
    period_s = along_x(result).periods_s[0]
    assert period_s == approx(0.506, rel=0.02)
    assert equivalent(result).base_shear_kn == approx(1093 * 0.506 / period_s, abs=1)
    assert result.verdict == "pass"
