"""`check` on a design program's tables: against hand calculations, and against Abalo's own 3D analysis."""

import tomllib
from functools import cache
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from fuzzing import fuzz
from program_tables import as_pasted, as_workbook, etabs_tables, spectral_cases, static_cases
from support import ROOT, along_x, checks, codes, failed, lacking, refused, save, steps_in

import abalo
from abalo.core.formulas import evaluate
from abalo.design.program import ProgramModes
from abalo.subjects.building.program_csi import holds_results
from abalo.subjects.building.program_files import describe_results
from abalo.subjects.imported.csi_tables.tables import tables_of_text

FRAME = {"system": "concrete-frame-ordinary", "use": "II", "irregularities": []}
CODES = {
    "nbr-2006": {"site": {"zone": 3, "soil": "C"}, "design": {"code": "nbr15421:2006", **FRAME}},
    "nbr-2023": {"site": {"ag": "0.08 g", "soil": "C"}, "design": {"code": "nbr15421:2023", **FRAME}},
    "asce": {
        "site": {"ss": "0.4 g", "s1": "0.14 g", "tl": "4 s", "soil": "B"},
        "design": {"code": "asce7:2005", **FRAME},
    },
    "ec8": {
        "site": {"place": "Lisboa", "soil": "B"},
        "design": {"code": "ec8:pt", **FRAME, "q": 3, "ductility": "DCM"},
    },
}
GRID = {
    "materials": {"fck": "30 MPa"},
    "frame": {
        "bays": {"x": [5, 5, 5], "y": [5, 5]},
        "column": {"x": "50 cm", "y": "45 cm"},
        "beam": {"width": "25 cm", "depth": "60 cm"},
        "slab": "14 cm",
    },
    "storeys": [{"repeat": 4, "height": "3 m", "live_load": "300 kN"}],
}
STATED = {"accidental_eccentricity": "5 %", "cracked": True, "permanent": "Dead", "live": "Live"}
# The spectral cases are run under this many times the design spectrum, which reaches the least base shear.
RAISED = 1.5
SPECTRAL = {"cases": {"x": "SX", "y": "SY"}, "method": "spectral", "reduced": True, "scale": RAISED}
STATIC = {"cases": {"x": "EX", "y": "EY"}, "method": "static"}


@cache
def in_3d(code, method, offset_m=0.0):
    building = abalo.Building({"format": 1, **CODES[code], **GRID}, Path("grid.toml"))
    changes = {
        "design.methods": [method],
        "design.period": "modal",
        "frame.mass_offset": {"x": 0, "y": offset_m},
    }
    return abalo.check(building.replace(changes))


def design_spectrum(result, action=0):
    """The code's design ordinates times `RAISED`, at the periods of the 3D frame's modes."""
    spectral = result.actions[action].directions.x.spectral
    return lambda periods_s: RAISED * spectral.design_sa_g / spectral.scale


def on_tables(folder, code, content, analysis, changes=None, name="tables.txt"):
    save(folder, name, as_pasted(content) if isinstance(content, dict) else content)
    data = {"format": 1, **CODES[code], "plan": {"x": 15, "y": 10}}
    data["analysis"] = {
        key: value for key, value in {"results": name, **analysis}.items() if value is not None
    }
    building = abalo.Building(data, folder / "building.toml")
    return abalo.check(building.replace(changes) if changes else building)


def spectral_tables(code, factor=1.0):
    model = in_3d(code, "spectral")
    return etabs_tables(
        model, spectral_cases(model, lambda periods_s: factor * design_spectrum(model)(periods_s))
    )


def assert_same_checks(result, model):
    """Every check of the 3D route has the same value, limit and status."""
    by_place = {(check.id, check.action, check.direction, check.storey): check for check in result.checks}
    assert result.verdict == model.verdict
    for expected in model.checks:
        if expected.id in ("method", "drift", "p-delta", "modal-mass", "lateral-period"):
            check = by_place[expected.id, expected.action, expected.direction, expected.storey]
            assert check.status == expected.status
            if expected.value is not None:
                assert (check.value, check.limit) == pytest.approx((expected.value, expected.limit))


# The two routes.


@pytest.mark.parametrize("code", ["nbr-2006", "nbr-2023", "asce"])
@pytest.mark.parametrize("version", [17, 22])
def test_spectral_tables_give_the_checks_of_the_model(tmp_path, code, version):
    model = in_3d(code, "spectral")
    tables = etabs_tables(model, spectral_cases(model, design_spectrum(model)), version)
    result = on_tables(tmp_path, code, as_workbook(tables), SPECTRAL | STATED, name="tables.xlsx")
    assert result.verdict == "pass"
    assert_same_checks(result, model)
    assert along_x(result).spectral.shears_kn == pytest.approx(along_x(model).spectral.shears_kn)
    assert along_x(result).spectral.scale == pytest.approx(along_x(model).spectral.scale)
    assert along_x(result).periods_s == pytest.approx(along_x(model).periods_s)


@pytest.mark.parametrize("code", CODES)
def test_static_tables_under_twice_the_forces_give_the_checks_of_the_model(tmp_path, code):
    model = in_3d(code, "equivalent-forces")
    tables = etabs_tables(model, static_cases(model, factor=2))
    assert_same_checks(on_tables(tmp_path, code, tables, STATIC | STATED), model)


def test_static_tables_under_half_the_forces_do_not_pass(tmp_path):
    model = in_3d("nbr-2006", "equivalent-forces")
    result = on_tables(
        tmp_path, "nbr-2006", etabs_tables(model, static_cases(model, factor=0.5)), STATIC | STATED
    )
    assert (model.verdict, result.verdict) == ("pass", "incomplete")
    assert lacking(result) == {("program-forces", "raised-forces")}
    assert checks(result, "program-forces")[0].value == pytest.approx(2)


@pytest.mark.parametrize(("strong_count", "factor"), [(2, 1), (1, 2)])
def test_weaker_static_cases_do_no_harm_beside_both_sides_in_full(tmp_path, strong_count, factor):
    model = in_3d("nbr-2006", "equivalent-forces")
    weak = [(f"{name}2", *rest) for name, *rest in static_cases(model, factor=0.5)]
    strong = static_cases(model)
    along = {name: [case for case in strong if case[0] == name][:strong_count] for name in ("EX", "EY")}
    named = {"cases": {"x": ["EX", "EX2"], "y": ["EY", "EY2"]}}
    tables = etabs_tables(model, [*along["EX"], *along["EY"], *weak])
    result = on_tables(tmp_path, "nbr-2006", tables, STATIC | STATED | named)
    assert checks(result, "program-forces")[0].value == pytest.approx(factor)


def test_static_forces_of_a_slightly_other_shape_bound_the_drifts_from_above(tmp_path):
    # The approximate period gives another exponent k than the modal one.
    model = in_3d("asce", "equivalent-forces")
    approximate = abalo.check(model.building.replace({"design.period": "approximate"}))
    result = on_tables(tmp_path, "asce", etabs_tables(model, static_cases(approximate)), STATIC | STATED)
    ratios = (
        along_x(result).equivalent_forces.deformation.drifts_m
        / along_x(model).equivalent_forces.deformation.drifts_m
    )
    assert 1 <= ratios.min() < ratios.max() < 1.1


def test_each_of_portugals_actions_takes_its_own_cases(tmp_path):
    model = in_3d("ec8", "spectral")
    cases = spectral_cases(model, design_spectrum(model, 0), "1") + spectral_cases(
        model, design_spectrum(model, 1), "2"
    )
    named = {"cases": {"x": ["SX1", "SX2"], "y": ["SY1", "SY2"]}}
    result = on_tables(tmp_path, "ec8", etabs_tables(model, cases), SPECTRAL | STATED | named)
    assert_same_checks(result, model)
    assert "program-other-action" not in codes(result)


def test_a_case_under_one_action_bounds_the_other_from_above(tmp_path):
    model = in_3d("ec8", "spectral")
    result = on_tables(tmp_path, "ec8", spectral_tables("ec8"), SPECTRAL | STATED)
    assert "program-other-action" in codes(result)
    bound = result.actions[1].directions.x.spectral
    true = model.actions[1].directions.x.spectral
    assert np.all(bound.deformation.drifts_m >= true.deformation.drifts_m)
    assert np.all(bound.shears_kn >= true.shears_kn)


def test_an_eccentric_building_is_found_irregular_and_needs_amplified_torsion(tmp_path):
    model = in_3d("nbr-2006", "equivalent-forces", offset_m=2.5)
    result = on_tables(tmp_path, "nbr-2006", etabs_tables(model, static_cases(model)), STATIC | STATED)
    (expected,) = [finding for finding in model.regularity if finding.kind == "torsional"]
    (finding,) = [finding for finding in result.regularity if finding.kind == "torsional"]
    assert finding.value == pytest.approx(expected.value)
    assert along_x(result).equivalent_forces.deformation.at_edge
    amplification = along_x(model).equivalent_forces.torsion.amplification.max()
    assert checks(result, "program-torsion")[0].limit == pytest.approx(0.05 * amplification)
    assert ("program-torsion", "accidental-torsion") in lacking(result)


def test_coupled_modes_show_a_torsionally_flexible_plan(tmp_path):
    # Two walls meet at a corner. The longest mode mostly sways, though the plan is flexible in twist.
    walls = [{"on": "A1-B1", "thickness": "25 cm"}, {"on": "A1-A2", "thickness": "25 cm"}]
    model = abalo.check(
        in_3d("ec8", "spectral").building.replace({"frame.walls": walls, "storeys.repeat": 8})
    )
    result = on_tables(
        tmp_path, "ec8", etabs_tables(model, spectral_cases(model, design_spectrum(model))), SPECTRAL | STATED
    )
    assert [finding.kind for finding in result.regularity] == [finding.kind for finding in model.regularity]
    assert "behaviour-factor" in failed(result)


def test_the_torsional_radius_of_one_storey_is_exact():
    # With unit mass, inertia and Ky, the centre of stiffness at e = 0.6, and r = 0.9 about it.
    eigenvalues, shapes = np.linalg.eigh([[2.0, 0, 0], [0, 1, 0.6], [0, 0.6, 0.9**2 + 0.6**2]])
    x, y, twist = shapes**2
    modes = ProgramModes(
        periods_s=2 * np.pi / np.sqrt(eigenvalues), mass_ratios={"x": x, "y": y}, twist_ratios=twist
    )
    assert modes.radius_ratio("y") == pytest.approx(0.9)


# What the user says, against what the tables show.


@pytest.mark.parametrize("factor", [0.5, 0.9, 3])
def test_another_spectrum_than_the_stated_one_never_passes_until_its_factor_is_stated(tmp_path, factor):
    tables = spectral_tables("nbr-2006", factor)
    result = on_tables(tmp_path, "nbr-2006", tables, SPECTRAL | STATED)
    assert result.verdict == "incomplete"
    assert ("drift", "program-action") in lacking(result)
    stated = on_tables(tmp_path, "nbr-2006", tables, SPECTRAL | STATED | {"scale": RAISED * factor})
    assert ("drift", "program-action") not in lacking(stated)
    true_m = along_x(in_3d("nbr-2006", "spectral")).spectral.deformation.drifts_m
    assert along_x(stated).spectral.deformation.drifts_m == pytest.approx(true_m)


def test_a_slightly_low_case_is_raised_and_a_slightly_high_one_is_not_lowered(tmp_path):
    true_m = along_x(in_3d("nbr-2006", "spectral")).spectral.deformation.drifts_m
    for factor, expected in ((0.96, 1.0), (1.04, 1.04)):
        result = on_tables(tmp_path, "nbr-2006", spectral_tables("nbr-2006", factor), SPECTRAL | STATED)
        assert along_x(result).spectral.deformation.drifts_m == pytest.approx(expected * true_m)


def test_elastic_cases_are_reduced_and_reduced_ones_called_elastic_do_not_pass(tmp_path):
    # R / I = 3 / 1.25.
    elastic = SPECTRAL | STATED | {"reduced": False}
    result = on_tables(tmp_path, "nbr-2006", spectral_tables("nbr-2006", 2.4), elastic)
    assert_same_checks(result, in_3d("nbr-2006", "spectral"))
    assert on_tables(tmp_path, "nbr-2006", spectral_tables("nbr-2006"), elastic).verdict == "incomplete"


@pytest.mark.parametrize(
    "change, missing",
    [
        ({"cracked": None}, ("input", "results-uncracked")),
        ({"cracked": False}, ("input", "results-uncracked")),
        ({"accidental_eccentricity": None}, ("program-torsion", "accidental-torsion")),
        ({"permanent": ["Dead", "Live"]}, ("input", "results-light-masses")),
    ],
)
def test_what_is_not_stated_or_does_not_agree_keeps_the_building_from_passing(tmp_path, change, missing):
    result = on_tables(tmp_path, "nbr-2006", spectral_tables("nbr-2006"), SPECTRAL | STATED | change)
    assert lacking(result) == {missing}


@pytest.mark.parametrize(
    "code, titles, missing",
    [
        ("nbr-2006", ["Story Forces"], ("drift", "forces-table")),
        ("nbr-2006", ["Story Drifts", "Story Max Over Avg Drifts"], ("drift", "drifts-table")),
        ("nbr-2006", ["Modal Participating Mass Ratios"], ("modal-mass", "modes-table")),
        ("nbr-2006", ["Story Max Over Avg Drifts"], ("torsional-regularity", "edges-table")),
        ("ec8", ["Centers Of Mass And Rigidity"], ("plan-regularity", "centres-table")),
    ],
)
def test_a_check_that_lacks_its_table_names_it(tmp_path, code, titles, missing):
    tables = {title: rows for title, rows in spectral_tables(code).items() if title not in titles}
    result = on_tables(tmp_path, code, tables, SPECTRAL | STATED | {"permanent": None, "live": None})
    assert result.verdict == "incomplete"
    assert missing in lacking(result)
    assert_reported(result)


def assert_reported(result):
    from abalo.commands.check.presenter import CheckPresenter
    from abalo.core.notes import translator

    presenter = CheckPresenter(result)
    for lang in ("en", "pt"):
        for document in (presenter.summary, presenter.overview, presenter.report):
            assert document(translator(lang)).blocks
    assert all(build() is not None for build in presenter.tables().values())


@pytest.mark.parametrize(
    "change, code, fragments",
    [
        ({"reduced": None}, "results-need-reduced", []),
        ({"cases": {"x": "SZ", "y": "SY"}}, "results-no-such-case", ["Dead", "SX", "SY"]),
        ({"cases": {"x": "Dead", "y": "SY"}}, "results-not-lateral", ["Dead"]),
        ({"cases": {"x": "SY", "y": "SX"}}, "results-not-lateral", ["SY"]),
        ({"method": "static"}, "results-other-method", ["SX"]),
        ({"live": "SX"}, "results-not-gravity", ["SX"]),
        ({"period": "1 s"}, "beside-results", ["analysis.period"]),
    ],
)
def test_statements_that_the_tables_contradict_are_refused(tmp_path, change, code, fragments):
    with refused(code, *fragments):
        on_tables(tmp_path, "nbr-2006", spectral_tables("nbr-2006"), SPECTRAL | STATED | change)


def test_cases_are_asked_for_unless_each_direction_has_one_spectral_case(tmp_path):
    unnamed = STATED | {"reduced": True, "scale": RAISED}
    assert on_tables(tmp_path, "nbr-2006", spectral_tables("nbr-2006"), unnamed).verdict == "pass"
    model = in_3d("nbr-2006", "equivalent-forces")
    with refused("results-need-cases", "EX", "EY"):
        on_tables(tmp_path, "nbr-2006", etabs_tables(model, static_cases(model)), unnamed)


def test_two_diaphragms_on_a_storey_do_not_pass(tmp_path):
    tables = spectral_tables("nbr-2006")
    centres = tables["Centers Of Mass And Rigidity"]
    centres.append([centres[-1][0], "D2", *centres[-1][2:]])
    assert ("input", "results-several-diaphragms") in lacking(
        on_tables(tmp_path, "nbr-2006", tables, SPECTRAL | STATED)
    )


@pytest.mark.parametrize("code", ["nbr-2006", "ec8"])
def test_the_working_gives_its_results_and_is_reported(tmp_path, code):
    result = on_tables(tmp_path, code, spectral_tables(code), SPECTRAL | STATED)
    steps = [step for step in steps_in(result.actions) if step.values]
    assert {"stated-shear", "spectral-case-scale", "program-drift"} <= {step.label for step in steps}
    for step in steps:
        assert evaluate(step.expression, step.values) == pytest.approx(step.result), step.label
    assert_reported(result)


# Plain tables, by hand. One storey of 100 t and T = 0.5 s has k = 100·(2π/0.5)² = 15,791 kN/m.
# In zone 4 on soil B, Sa = 0.15/0.5 = 0.3 g, and the elastic base shear is 294.2 kN, with a drift of 18.63 mm.

ONE_STOREY = """\
Pavimentos
Pavimento;Pé-direito (m);Massa (t);Sobrecarga (tf)
Cobertura;3,0;100;20

Modos
Modo;Período (s);Massa X (%);Massa Y (%);RZ (%)
1;0,5;100;0;0
2;0,5;0;100;0
3;0,3;0;0;100

Pavimento;Caso;Direção;Cortante (kN);Deslocamento relativo máximo (cm);Deslocamento relativo médio (cm)
Cobertura;SX;X;294,2;2,0;1,863
Cobertura;SY;Y;294,2;2,0;1,863
"""
BY_HAND = {"cases": {"x": "SX", "y": "SY"}, "method": "spectral", "reduced": False}
BY_HAND |= {"accidental_eccentricity": 0.05, "cracked": True}
ZONE_4 = {"site": {"ag": "0.15 g", "soil": "B"}}


def by_hand(folder, text=ONE_STOREY, analysis=BY_HAND):
    return on_tables(folder, "nbr-2006", text, analysis, ZONE_4)


def test_one_storey_by_hand(tmp_path):
    result = by_hand(tmp_path)
    spectral = along_x(result).spectral
    # Ta = 0.0466·3^0.9 = 0.125 s, so Cs = 2.5·0.15·1.25/3 and H = 153.2 kN. The modes give 294.2·1.25/3 = 122.6 kN.
    assert spectral.minimum_base_shear_kn == pytest.approx(0.85 * 153.23, rel=1e-4)
    assert spectral.scale == pytest.approx(130.24 / 122.58, rel=1e-4)
    assert checks(result, "drift")[0].value == pytest.approx(0.01863 * 2.5 / 3, rel=1e-4)
    assert checks(result, "drift")[0].limit == pytest.approx(0.015 * 3)
    assert checks(result, "p-delta")[0].value == pytest.approx(
        1176.8 * 0.015525 / (122.58 * 3 * 2.5), rel=1e-4
    )
    assert result.verdict == "pass"


def verdict_text(result):
    from abalo.commands.check.verdict_sections import verdict_callout
    from abalo.core.notes import translator

    return verdict_callout(result, translator("en")).text


def test_forces_under_the_least_base_shear_do_not_pass(tmp_path):
    # The design spectrum gives 122.58 kN and 7.76 mm, and 0.85 H is 130.24 kN.
    text = ONE_STOREY.replace("294,2;2,0;1,863", "122,58;0,83;0,7763")
    result = by_hand(tmp_path, text, BY_HAND | {"reduced": True})
    assert result.verdict == "incomplete"
    assert verdict_text(result).startswith("The program's forces are under the code's.")
    assert "1.063 along x, 1.063 along y" in verdict_text(result)


def test_elastic_forces_get_a_factor_that_has_the_least_base_shear(tmp_path):
    result = by_hand(tmp_path)
    check = checks(result, "program-forces")[0]
    assert (check.status, check.value) == ("pass", pytest.approx(130.24 / 294.2, rel=1e-4))
    assert "program-forces-elastic" in codes(result)
    assert "under the code's" not in verdict_text(result)


def test_drifts_that_pass_only_by_falling_short_of_the_period_do_not_pass(tmp_path):
    # At T = 1.3 s the storey drifts 48.4 mm, which Cd/R and θ make 46.6 mm against 45 mm. The table has 10 % less.
    text = ONE_STOREY.replace(";0,5;", ";1,3;").replace("294,2;2,0;1,863", "113,15;4,4;4,36")
    result = by_hand(tmp_path, text)
    assert result.verdict == "incomplete"
    assert ("drift", "drifts-of-modes") in lacking(result)


def test_a_storey_that_every_table_skips_is_refused(tmp_path):
    rows = [f"{number},3,100,{50 - 10 * number},{50 - 10 * number},1,1" for number in (4, 3, 1)]
    text = "\n".join(
        ["Storey,Height (m),Mass (t),Shear X (kN),Shear Y (kN),Drift X (mm),Drift Y (mm)", *rows]
    )
    with refused("storey-sequence", "Storey 3 comes after storey 1"):
        by_hand(tmp_path, text, {"method": "static", "cracked": True})


def test_a_drift_over_its_limit_fails(tmp_path):
    # At T = 1.5 s, Sa = 0.1 g: 98.07 kN and 55.9 mm, which Cd/R makes 46.6 mm against 45 mm.
    text = ONE_STOREY.replace(";0,5;", ";1,5;").replace("294,2;2,0;1,863", "98,07;6,0;5,589")
    assert "drift" in failed(by_hand(tmp_path, text))


def test_spectral_drifts_of_coupled_modes_do_not_prove_regularity_in_torsion(tmp_path):
    text = ONE_STOREY.replace("1;0,5;100;0;0", "1;0,5;70;0;30").replace("3;0,3;0;0;100", "3;0,495;30;0;70")
    assert lacking(by_hand(tmp_path, text)) == {("torsional-regularity", "static-twist")}


def test_too_little_modal_mass_fails(tmp_path):
    assert failed(by_hand(tmp_path, ONE_STOREY.replace("0,5;100;0", "0,5;85;0"))) == {"modal-mass"}


@pytest.mark.parametrize(
    "old, new, missing",
    [
        ("(cm)", "(mm)", "agreement"),
        ("Massa (t)", "Massa (kg)", "program-action"),
        ("(kN)", "(kgf)", "program-action"),
    ],
)
def test_a_wrong_unit_does_not_pass(tmp_path, old, new, missing):
    result = by_hand(tmp_path, ONE_STOREY.replace(old, new))
    assert result.verdict != "pass"
    assert missing in {check.missing for check in result.checks}


@pytest.mark.parametrize(
    "changes",
    [
        {" (%)": ""},
        {" (%)": "", ";100;0;0": ";1;0;0", ";0;100": ";0;1"},
        {"Deslocamento relativo máximo (cm)": "Max drift ratio (%)", ";2,0;": ";0,666667;"},
        {";": "\t"},
        {"\n\n": "\n"},
    ],
)
def test_other_spellings_give_the_same_checks(tmp_path, changes):
    text = ONE_STOREY
    for old, new in changes.items():
        text = text.replace(old, new)
    assert_same_checks(by_hand(tmp_path, text), by_hand(tmp_path))


def test_plain_tables_may_be_sheets_or_files(tmp_path):
    book = openpyxl.Workbook()
    names = []
    for number, table in enumerate(ONE_STOREY.split("\n\n")):
        names.append(save(tmp_path, f"{number}.csv", table).name)
        sheet = book.create_sheet()
        for line in table.splitlines():
            sheet.append(line.split(";"))
    book.save(tmp_path / "plain.xlsx")
    expected = by_hand(tmp_path)
    for results in (names, "plain.xlsx"):
        result = by_hand(tmp_path, analysis=BY_HAND | {"results": results})
        assert_same_checks(result, expected)
        assert result.fingerprint == expected.fingerprint


@pytest.mark.parametrize(
    "old, new, code",
    [
        (" (cm)", "", "no-unit"),
        ("Cobertura;SY", "Ático;SY", "results-unlisted-storey"),
        ("SY;Y", ";Y", "empty-cell"),
        ("SY;Y", "SY;Z", "results-direction"),
        ("Cobertura;SY;", "Cobertura;SX;X;200;2;1,8\nCobertura;SY;", "results-twice"),
        ("3;0,3;0;0", "3;0,3;100;100", "results-modal-sums"),
        ("2,0;1,863", "1,0;1,863", "results-mean-over-largest"),
    ],
)
def test_faulty_tables_are_refused(tmp_path, old, new, code):
    with refused(code, "tables.txt"):
        by_hand(tmp_path, ONE_STOREY.replace(old, new))


def test_a_uniform_load_is_not_taken_for_the_earthquake(tmp_path):
    # Equal forces on ten equal floors have at the top 0.1 of the base shear, and the code's over 0.18.
    rows = [f"{number},3,100,{110 - 10 * number},{110 - 10 * number},1,1" for number in range(10, 0, -1)]
    text = "\n".join(
        ["Storey,Height (m),Mass (t),Shear X (kN),Shear Y (kN),Drift X (mm),Drift Y (mm)", *rows]
    )
    result = by_hand(tmp_path, text, {"method": "static", "cracked": True})
    assert result.storeys.names[0] == "1"
    assert {("program-action", "program-action"), ("program-torsion", "accidental-torsion")} <= lacking(
        result
    )
    assert_reported(result)


def test_saps_modes_join_plain_tables(tmp_path):
    storeys, _, cases = ONE_STOREY.split("\n\n")
    modes = 'TABLE:  "MODAL PARTICIPATING MASS RATIOS"\n'
    for number, (x, y) in enumerate([(1, 0), (0, 1)], 1):
        modes += f"   OutputCase=MODAL StepType=Mode StepNum={number} Period=0.5 UX={x} UY={y} RZ=0\n"
    save(tmp_path, "modes.s2k", modes + "END TABLE DATA\n")
    assert holds_results(tables_of_text(modes, abalo.core.notes.Where()))
    result = by_hand(tmp_path, f"{storeys}\n{cases}", BY_HAND | {"results": ["tables.txt", "modes.s2k"]})
    assert_same_checks(result, by_hand(tmp_path))


@pytest.mark.parametrize("lang", ["en", "pt"])
def test_the_starters_example_passes(lang):
    building = abalo.Building.read(abalo.example("building", lang=lang))
    analysis = {"results": "results.csv", **SPECTRAL, "accidental_eccentricity": "5 %", "cracked": True}
    analysis["scale"] = 1.04
    result = abalo.check(building.replace({"storeys": None, "analysis": analysis}))
    assert result.verdict == "pass"
    assert result.weight_kn == pytest.approx(5 * 131.68 * 9.80665, rel=1e-4)


def test_the_examples_of_the_manual_are_read(tmp_path):
    page = (ROOT / "docs" / "results.md").read_text(encoding="utf-8")
    keys, pasted = (block.partition("\n")[2] for block in page.split("```")[1::2])
    summary = describe_results(save(tmp_path, "pasted.csv", pasted))
    assert [(storey.name, storey.height_m, storey.mass_t) for storey in summary.storeys] == [
        ("1", 3, 130),
        ("2", 3, 110),
    ]
    assert (summary.cases, summary.periods_s) == (("SX", "SY"), (0.52, 0.47))

    tables = spectral_tables("nbr-2006")
    forces = tables["Story Forces"]
    forces += [[row[0], "SDL", *row[2:6], 0, 0, 0] for row in forces if row[1] == "Dead"]
    analysis = tomllib.loads(keys)["analysis"]
    assert (
        on_tables(tmp_path, "nbr-2006", as_workbook(tables), analysis, name="tables.xlsx").verdict == "pass"
    )


@pytest.mark.parametrize("is_plain", [True, False])
def test_damaged_tables_are_read_or_refused(tmp_path, is_plain):
    text = ONE_STOREY if is_plain else as_pasted(spectral_tables("nbr-2006"))
    analysis = BY_HAND if is_plain else SPECTRAL | STATED
    path = save(tmp_path, "damaged.txt", text)
    assert fuzz(lambda path: by_hand(tmp_path, path.read_bytes(), analysis), path, 40)


# ETABS's own workbooks. The figures are those of their tables.


def test_a_workbook_of_etabs_17_is_described(reference):
    summary = describe_results(reference / "models" / "etabs17-tables.xlsx")
    assert [storey.name for storey in summary.storeys] == [f"Story{number}" for number in range(1, 6)]
    assert sum(storey.mass_t for storey in summary.storeys) == pytest.approx(1339.06, abs=0.01)
    assert summary.periods_s[:3] == (0.763, 0.588, 0.567)
    assert "FHEx" in summary.cases


def test_a_workbook_of_etabs_22_with_no_earthquake_says_what_to_export(tmp_path, reference):
    content = (reference / "models" / "etabs22-tables.xlsx").read_bytes()
    result = on_tables(tmp_path, "nbr-2006", content, STATED, name="tables.xlsx")
    assert result.weight_kn == pytest.approx(77.421 * 9.80665, rel=1e-5)
    assert along_x(result).periods_s[0] == pytest.approx(0.7492, abs=1e-4)
    assert {("program-tables", "forces-table"), ("program-tables", "drifts-table")} <= lacking(result)
    assert "results-light-masses" not in codes(result)
    assert_reported(result)
