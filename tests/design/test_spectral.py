"""The twelve-storey building of RSAEE 18(2), 2021, whose g is 9.81, and OpenSeesPy's solution of it."""

import csv
import json

import numpy as np
import pytest
from peers import against, agree
from support import DATA, TF, along_x, checks, codes, refused, save

OPENSEES = json.loads((DATA / "shear12_opensees.json").read_text())
PAPERS_G = 9.81 / TF
TWO_STOREYS = [{"repeat": 2, "height": 3, "mass": "100 t", "stiffness": "1e5 kN/m"}]


@against("OpenSeesPy", "The twelve storeys' modes")
def test_the_modes_are_the_closed_forms_and_opensees(tower):
    direction, known = along_x(tower()), OPENSEES["modal"]
    exact_hz = np.sqrt(4977776 / 6562.5) * np.sin((2 * np.arange(1, 13) - 1) * np.pi / 50) / np.pi
    assert direction.periods_s[0] == pytest.approx(1.8167, abs=5e-5)
    assert direction.modes.frequencies_hz == pytest.approx(exact_hz, rel=1e-10)
    agree("modal masses", 1000 * direction.modes.effective_masses_t, known["effective_mass"], rel=1e-6)
    shapes = direction.modes.shapes
    agree("shapes", shapes[:3] / shapes[:3, -1:], known["first_three_shapes_roof_equal_1"], abs=1e-6)
    assert direction.modes.participation @ shapes == pytest.approx(np.ones(12))


@pytest.mark.parametrize("zone", "01234")
def test_every_cell_of_the_papers_table(tower, zone):
    with (DATA / "shear_building_12_spectral.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["zone"] == zone]
    site = {"ag": f"{rows[0]['ag_g']} g", "zone": zone, "soil": "B"}
    found = along_x(
        tower({"site": site, "spectral": {"modes": 3, "correlation": "rosenblueth"}})
    ).spectral.elastic
    # The paper's shears are those of one of its two columns.
    shears_kn = np.append(PAPERS_G * found.shears_kn / 2, 0)
    ours = {
        "displacement_mm": np.append(0, 1000 * PAPERS_G * found.displacements_m),
        "shear_in_storey_above_kn": shears_kn,
        "shear_times_storey_height_knm": 3 * shears_kn,
    }
    for name, values in ours.items():
        assert values == pytest.approx([float(row[name]) for row in rows], abs=0.05)


def test_all_modes_in_zone_4(tower):
    result = tower()
    found = along_x(result).spectral
    ours = [found.elastic.displacements_m[-1], found.elastic.base_shear_kn, found.elastic.overturning_knm[0]]
    ours += [found.displacements_m[-1], found.base_shear_kn, found.minimum_base_shear_kn]
    assert PAPERS_G * np.array(ours) == pytest.approx(
        [0.086428, 57.872, 1290.7, 0.07202, 24.11, 23.34], rel=2e-4
    )
    assert (found.scale, result.verdict) == (1, "pass")
    assert {check.method for check in checks(result, "drift")} == {"spectral"}


@pytest.mark.parametrize("rule", ["srss", "cqc"])
@against("OpenSeesPy", "The twelve storeys by SRSS and CQC")
def test_opensees_to_a_millionth(tower, rule):
    # Its spectrum is the code's for ag = 0.05 g on class D.
    found = along_x(tower({"site": {"ag": "0.05 g", "soil": "D"}, "spectral.combination": rule})).spectral
    known = OPENSEES["response_spectrum"]
    agree("shears", 1000 * found.modal_base_shears_kn, known["base_shear_per_mode"], rel=1e-6)
    agree("displacements", found.elastic.displacements_m, known[rule]["floor_displacement"], rel=1e-6)
    agree("drifts", found.elastic.drifts_m, known[rule]["storey_drift"], rel=1e-6)
    agree("shears", 1000 * found.elastic.shears_kn, known[rule]["storey_shear"], rel=1e-6)


@pytest.mark.parametrize(("rule", "base_shear_kn"), [("srss", 189.737), ("abssum", 200)])
def test_shears_are_combined_and_not_summed_from_combined_forces(tower, tmp_path, rule, base_shear_kn):
    flat = save(tmp_path, "flat.csv", "T (s),Sa (m/s2)\n0,1\n4,1\n")
    found = along_x(tower({"storeys": TWO_STOREYS, "spectral.combination": rule}, spectrum=flat)).spectral
    assert found.elastic.base_shear_kn == pytest.approx(base_shear_kn, abs=1e-3)


def test_a_low_base_shear_raises_forces_and_not_displacements(tower):
    result = tower({"design.period": "approximate"})
    found, least_kn = along_x(result).spectral, 0.85 * 0.15 * 1.25 / 3 / 1.17235 * 78.75 * TF
    assert (found.base_shear_kn, found.scale) == pytest.approx((least_kn, least_kn / 24.105), rel=1e-4)
    assert found.overturning_knm == pytest.approx(found.scale * 1.25 / 3 * found.elastic.overturning_knm)
    assert checks(result, "drift")[0].value == pytest.approx(0.011626 / PAPERS_G * 2.5 / 3, rel=1e-4)
    assert checks(result, "p-delta")[0].value == pytest.approx(78.75 * TF / (4977.776 * 3 * 1.25))
    case = result.actions[0].load_cases[0]
    assert (case.name, np.cumsum(case.fx_kn[::-1])[::-1]) == ("SX+", pytest.approx(found.shears_kn))


def test_too_few_modes_fail_and_too_many_are_noted(tower):
    result = tower({"spectral.modes": 1})
    assert (checks(result, "modal-mass")[0].value, result.verdict) == (
        pytest.approx(0.8421, abs=5e-5),
        "fail",
    )
    assert "fewer-modes" in codes(tower({"spectral.modes": 40}))


def test_srss_on_close_modes_that_matter_fails(tower):
    assert "close-modes" in codes(tower({"spectral.combination": "srss"}))
    tuned = [{"height": 3, "mass": f"{t} t", "stiffness": f"{1000 * t} kN/m"} for t in (500, 2)]
    verdicts = [tower({"storeys": tuned, "spectral.combination": rule}) for rule in ("srss", "cqc")]
    assert [len(checks(result, "close-modes")) for result in verdicts] == [1, 0]


def test_other_damping_changes_the_spectrum(tower):
    assert along_x(tower({"spectral.damping": "2 %"})).spectral.sa_g[-1] == pytest.approx(
        0.375 * (10 / 7) ** 0.5
    )


def test_a_users_spectrum_is_flagged_where_it_is_the_lower(tower, tmp_path):
    result = tower(spectrum=save(tmp_path, "own.txt", "0 0.3\n10 0.3\n"))
    # The code's passes 0.3 g at 1/18.75 s on its way up, and at 0.5 s on its way down.
    assert result.actions[0].user_spectrum.below_code_s == (pytest.approx((1 / 18.75, 0.5), rel=0.02),)
    assert ("below-code" in codes(result), along_x(result).spectral.sa_g.tolist()) == (True, [0.3] * 12)
    assert along_x(result).equivalent_forces.base_shear_kn == pytest.approx(27.46 / PAPERS_G, rel=2e-4)


def test_a_users_spectrum_must_be_elastic_horizontal_and_long_enough(tower, tmp_path):
    short = save(tmp_path, "short.txt", "0.2 0.4\n1 0.2\n")
    with refused("outside-spectrum", "short.txt", "0.115 to 1.817"):
        tower(spectrum=short)
    sa_g = along_x(tower(spectrum=short, extend=True)).spectral.sa_g
    assert (sa_g[0], sa_g[-1]) == pytest.approx((0.2 / 1.816656, 0.4))
    for line, code in (("kind: reduced", "reduced-spectrum"), ("component: vertical", "vertical-spectrum")):
        with refused(code, "own.csv"):
            tower(spectrum=save(tmp_path, "own.csv", f"# {line}\n0,0.2\n5,0.2\n"))
    with refused("spectrum-unused", "design.methods"):
        tower({"design.methods": None}, spectrum=short)


def test_a_programs_displacements_give_the_model_whatever_stiffness_is_stated(tower):
    moved_m = along_x(tower()).equivalent_forces.deformation.elastic_displacements_m.tolist()
    storeys = [
        {"height": 3, "mass": "6562.5 kg", "displacement": value, "stiffness": "9e5 kN/m"}
        for value in moved_m
    ]
    found = along_x(tower({"storeys": storeys, "analysis.period": 1.8167}))
    assert found.modes.periods_s == pytest.approx(OPENSEES["modal"]["periods"], rel=1e-6)


def test_a_dynamic_method_needs_a_stiffness_and_proves_nothing_of_a_twisting_building(tower):
    with refused("no-dynamic-model", "tower.toml", "along x"):
        tower({"storeys.stiffness": None})
    assert tower({"design.irregularities": ["torsional"]}).verdict == "incomplete"
