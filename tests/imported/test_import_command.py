"""`abalo import`, and the building that it writes."""

import json
import re
import tomllib
import zipfile

import numpy as np
import pytest
from support import codes, refused, save

import abalo

G = 9.80665
SITE = {"place": "Aracati, CE", "code": "nbr15421:2006", "soil": "D", "use": "I"}
SYSTEM = "concrete-frame-ordinary"
OFFICES = abalo.example("model").read_text(encoding="utf-8")
BY_NAME = OFFICES.replace('SHAPE "Concrete Rectangular"  D 0.45 B 0.45', 'SHAPE "HE 450 X"')
# The 45 cm square column: b·h³/12, and Saint-Venant's 0.1406·b⁴.
SQUARE = "section;A (cm2);I33 (cm4);I22 (cm4);J (cm4);As2 (cm2);As3 (cm2);depth (cm);width (cm)\n"
SQUARE += "p45X45;2025;341718,75;341718,75;576460;1687,5;1687,5;45;45\n"


def checked(tmp_path, text=OFFICES, changes=None, **arguments):
    """The check of the building that the import writes, declared regular."""
    model = save(tmp_path, "model.e2k", text)
    abalo.import_model(model, **SITE, system=SYSTEM, **arguments).write(tmp_path / "out", plots=False)
    building = abalo.Building.read(tmp_path / "out" / "building.toml")
    return abalo.check(building.replace({"design.irregularities": [], **(changes or {})}))


def test_a_storeys_mass_is_that_of_a_take_off_by_hand():
    slab_kn = 180 * (0.15 * 25 + 2.5)
    beams_kn = (9 * (6 - 0.45) + 8 * (5 - 0.45)) * 0.25 * 0.6 * 25
    columns_kn = 12 * 0.45**2 * 25 * 3.2
    result = abalo.import_model(abalo.example("model")).to_dict()
    assert result["storeys"][1]["name"] == "Floor 2"
    assert result["storeys"][1]["mass_t"] == pytest.approx((slab_kn + beams_kn + columns_kn) / G)
    assert [storey["height_m"] for storey in result["storeys"]] == [4, 3.2, 3.2]
    counts = {"joints": 48, "columns": 36, "beams": 51, "braces": 0, "walls": 0, "slabs": 3, "openings": 0}
    assert result["counts"] == counts


def test_the_building_that_is_written_passes_and_has_the_frames_periods(tmp_path):
    result = checked(tmp_path)
    assert result.verdict == "pass"
    periods_s = abalo.analyse_frame(tmp_path / "model.e2k", modes=3).periods_s
    assert result.actions[0].directions.x.periods_s[0] == pytest.approx(periods_s[0], rel=1e-6)


def test_the_building_names_the_model_from_wherever_it_is_written(tmp_path, monkeypatch, run):
    save(tmp_path, "Edifício A.e2k", OFFICES)
    monkeypatch.chdir(tmp_path)
    assert (
        run("import", "Edifício A.e2k", "--place", "Lisboa", "--soil", "C", "--out", "a/b", "--no-plots")[0]
        == 0
    )
    data = tomllib.loads((tmp_path / "a/b/building.toml").read_text(encoding="utf-8"))
    assert (data["frame"], data["design"]) == ({"model": "../../Edifício A.e2k"}, {"code": "ec8:pt"})


def test_a_building_that_was_edited_is_not_written_over(tmp_path):
    checked(tmp_path)
    building = tmp_path / "out" / "building.toml"
    building.write_text(building.read_text(encoding="utf-8") + "# mine\n", encoding="utf-8")
    with refused("files-in-the-way"):
        checked(tmp_path)


@pytest.mark.parametrize(
    "argument, value", [("place", "Aracatti"), ("soil", "G"), ("use", "V"), ("system", "x")]
)
def test_a_wrong_argument_is_refused_under_its_own_name(argument, value):
    with pytest.raises(abalo.InputError) as caught:
        abalo.import_model(abalo.example("model"), **SITE | {argument: value})
    assert (caught.value.where.file, caught.value.where.key) == (None, argument)


def test_a_file_of_no_known_program_is_refused(tmp_path):
    for name, content in [("a.edb", b"\x00\x01binary"), ("a.txt", "nodes"), ("a.toml", "format = 1")]:
        with refused("not-a-known-model"):
            abalo.import_model(save(tmp_path, name, content))
    with refused("model-needs-design"):
        abalo.check(abalo.example("model"))


def test_what_is_left_out_and_matters_bars_a_pass(tmp_path, run):
    with_link = OFFICES.replace(
        "$ POINT ASSIGNS\n", '$ POINT ASSIGNS\n  POINTASSIGN  "1"  "Roof"  LINKPROP "Damper"\n'
    )
    result = checked(tmp_path, with_link)
    assert result.verdict == "incomplete" and "left-out" in codes(result)
    status, printed, _ = run("import", tmp_path / "model.e2k", "--json")
    assert status == 1 and [item["count"] for item in json.loads(printed)["left_out"] if item["matters"]] == [
        1
    ]


def test_catalogue_sections_are_asked_for_and_then_give_the_same_frame(tmp_path):
    model = save(tmp_path, "model.e2k", BY_NAME)
    imported = abalo.import_model(model, **SITE, system=SYSTEM)
    assert imported.catalogue_sections == ("P45x45",) and imported.needs_attention
    imported.write(tmp_path / "out", plots=False)
    for analyse in (
        lambda: abalo.analyse_frame(model),
        lambda: abalo.check(tmp_path / "out" / "building.toml"),
    ):
        with refused("catalogue-sections", "P45x45"):
            analyse()
    sections = save(tmp_path / "out", "sections.csv", SQUARE)
    expected_s = abalo.analyse_frame(abalo.example("model"), modes=3).periods_s
    assert abalo.analyse_frame(model, modes=3, sections=sections).periods_s == pytest.approx(
        expected_s, rel=1e-5
    )
    assert abalo.check(tmp_path / "out" / "building.toml").weight_kn == pytest.approx(4676.74, abs=0.01)


def test_a_section_in_the_wrong_units_is_refused(tmp_path):
    sections = save(tmp_path, "sections.csv", SQUARE.replace("(cm4)", "(mm4)"))
    with refused("catalogue-section-unlike"):
        abalo.import_model(save(tmp_path, "model.e2k", BY_NAME), sections=sections)


def test_gross_concrete_gets_no_pass_and_cracking_is_applied_to_it_alone(tmp_path):
    gross_beams = OFFICES.replace('  FRAMESECTION  "V25x60"  I2MOD 0.4 I3MOD 0.4\n', "")
    result = checked(tmp_path, gross_beams)
    assert result.verdict == "incomplete" and "model-uncracked" in codes(result)
    cracked = checked(tmp_path, gross_beams, {"materials": {"beam_cracking": 0.4, "column_cracking": 0.1}})
    assert cracked.verdict == "pass"
    # Abalo's cracking also softens the beams in shear, which the model's modifiers leave alone.
    period_s = checked(tmp_path).actions[0].directions.x.periods_s[0]
    assert period_s < cracked.actions[0].directions.x.periods_s[0] < 1.01 * period_s


@pytest.mark.parametrize(
    "cracked, gross",
    [
        ("I2MOD 0.4 I3MOD 0.4", "I2MOD 0.4"),
        ("I2MOD 0.4 I3MOD 0.4", "I3MOD 2"),
        ("I2MOD 0.8 I3MOD 0.8", "I3MOD 0.8"),
    ],
)
def test_a_modifier_that_leaves_the_bending_gross_is_no_cracking(tmp_path, cracked, gross):
    result = checked(tmp_path, OFFICES.replace(cracked, gross))
    assert result.verdict == "incomplete" and "model-uncracked" in codes(result)


def test_stated_cracking_multiplies_a_flanges_factor_and_spares_what_is_lowered(tmp_path):
    shear = "A2MOD 0.9 A3MOD 0.9 JMOD 0.9 I2MOD 0.4"
    flanged = OFFICES.replace("I2MOD 0.4 I3MOD 0.4", f"{shear} I3MOD 2")
    result = checked(tmp_path, flanged, {"materials": {"beam_cracking": 0.4}})
    by_hand = checked(tmp_path, OFFICES.replace("I2MOD 0.4 I3MOD 0.4", f"{shear} I3MOD 0.8"))
    assert result.verdict == "pass" and "cracking-applied" in codes(result)
    periods_s = by_hand.actions[0].directions.x.periods_s
    assert result.actions[0].directions.x.periods_s == pytest.approx(periods_s)


def with_wall(modifiers, assignment=""):
    """The offices with a wall between two columns of the first storey."""
    lines = [
        'SHELLPROP "W" PROPTYPE "Wall" MATERIAL "C30" MODELINGTYPE "ShellThin" WALLTHICKNESS 0.2',
        f'SHELLPROP "W" {modifiers}',
        'AREA "W1" PANEL 4 "1" "2" "2" "1" 1 1 0 0',
        f'AREAASSIGN "W1" "Floor 1" SECTION "W" {assignment}',
    ]
    return OFFICES.replace("$ AREA ASSIGNS\n", "$ AREA ASSIGNS\n" + "\n".join(lines) + "\n")


@pytest.mark.parametrize(
    "modifiers, assignment, is_gross",
    [
        ("F22MOD 0.5", "", False),
        ("F11MOD 0.5", "", True),
        ("F11MOD 0.5", "ANG 90", False),
        ("F11MOD 0.5", 'SPANDREL "S1"', False),
    ],
)
def test_a_wall_is_cracked_by_the_modifier_that_it_bends_with(tmp_path, modifiers, assignment, is_gross):
    assert ("model-uncracked" in codes(checked(tmp_path, with_wall(modifiers, assignment)))) == is_gross


def test_a_link_is_listed_once_and_an_undivided_wall_not_at_all(tmp_path):
    link = 'LINK "K1" POINT1 "2" "Roof" POINT2 "3" "Floor 2"\nLINKASSIGN "K1" PROPERTY "Damper"\n'
    text = with_wall("F22MOD 0.5", 'OBJMESHTYPE "NONE"').replace(
        "$ AREA ASSIGNS\n", f"{link}$ AREA ASSIGNS\n"
    )
    result = abalo.import_model(save(tmp_path, "model.e2k", text))
    assert [item.what for item in result.left_out] == ["Links, such as isolators and dampers"]


def test_a_permanent_load_with_no_mass_is_cured_in_the_mass_source(tmp_path):
    result = checked(tmp_path, OFFICES.replace('  MASSSOURCELOAD  "MsSrc1"  "Finishes"  1\n', ""))
    assert result.verdict == "incomplete" and "load-outside-mass-source" in codes(result)


def test_a_pattern_that_repeats_the_self_weight_counts_once(tmp_path):
    repeated = '$ LOAD PATTERNS\n  LOADPATTERN "SW"  TYPE  "Dead"  SELFWEIGHT  1\n'
    result = checked(tmp_path, OFFICES.replace("$ LOAD PATTERNS\n", repeated))
    assert result.verdict == "pass" and "self-weight-apart" in codes(result)
    assert result.to_dict()["checks"] == checked(tmp_path).to_dict()["checks"]


def test_the_copy_has_the_checks_own_forces_and_spectrum(tmp_path):
    result = checked(tmp_path)
    result.write(tmp_path / "report", plots=False)
    copy = tmp_path / "report" / "model" / "with-action.e2k"
    text = copy.read_text(encoding="utf-8")
    forces_kn = dict(re.findall(r'"ABALOFX".*USERLOAD.*?"([^"]+)" +"D1".* FX +(\S+)', text))
    expected_kn = result.actions[0].directions.x.equivalent_forces.forces_kn
    assert [float(forces_kn[name]) for name in ("Floor 1", "Floor 2", "Roof")] == pytest.approx(
        expected_kn, rel=1e-5
    )
    points = " ".join(re.findall(r'FUNCTION "ABALOS" +TIMEVAL "([^"]*)"', text)).split()
    # NBR 15421's plateau on soil D in zone 2, over R: 2.5 · 1.6 · 0.05 g / 3.
    assert np.array(points, float)[1::2].max() == pytest.approx(0.2 / 3, rel=1e-5)
    assert abalo.analyse_frame(copy, modes=3).periods_s == pytest.approx(
        abalo.analyse_frame(tmp_path / "model.e2k", modes=3).periods_s
    )
    assert {"copy-with-action", "model-from-program"} <= set(codes(result))


def test_nothing_that_is_written_has_the_authors_folder_or_licence(tmp_path):
    private = "$ File C:\\Users\\Zeferino\\model.e2k saved\n" + OFFICES.replace(
        "  END\n",
        "$ LOG\n  STARTCOMMENTS\nLicense #9876543 C:\\Users\\Zeferino\\model.EDB\n  ENDCOMMENTS\n\n  END\n",
    )
    record = '  FUNCTION "TH"  FUNCTYPE "HISTORY"  FILE "C:\\Users\\Zeferino\\record.txt"\n'
    private = private.replace("$ LOAD CASES\n", f"$ FUNCTIONS\n{record}\n$ LOAD CASES\n")
    checked(tmp_path, private).write(tmp_path / "report", plots=False)
    for path in [*(tmp_path / "out").rglob("*.*"), *(tmp_path / "report").rglob("*.*")]:
        content = path.read_bytes()
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                content = b"".join(archive.read(name) for name in archive.namelist())
        assert b"Zeferino" not in content and b"9876543" not in content, path
    assert b'FILE "record.txt"' in (tmp_path / "report" / "model" / "with-action.e2k").read_bytes()


def test_a_file_of_results_gives_a_building_that_names_them(tmp_path):
    result = abalo.import_model(abalo.example("building").with_name("results.csv"), **SITE, system=SYSTEM)
    assert result.storeys and result.periods_s and "read-as-results" in codes(result)
    result.write(tmp_path, plots=False)
    data = tomllib.loads((tmp_path / "building.toml").read_text(encoding="utf-8"))
    assert data["analysis"]["results"].endswith("results.csv") and "frame" not in data


# The counts are those of the reference folder's README.
@pytest.mark.parametrize(
    "name, counts",
    [
        ("etabs19-rc5.$et", {"joints": 377, "columns": 48, "beams": 92, "slabs": 232}),
        ("etabs9-core.e2k", {"joints": 1132, "columns": 192, "beams": 884, "walls": 264, "openings": 78}),
        ("sap23-steel.$2k", {"joints": 38, "columns": 24, "beams": 34, "slabs": 12}),
        ("etabs17-tables.xlsx", {"joints": 142, "columns": 60, "beams": 200, "slabs": 80}),
        ("etabs17-analysis.ifc", {"joints": 40, "columns": 16, "beams": 16}),
        ("saf22-house.xlsx", {"joints": 127}),
    ],
)
def test_a_real_file_of_each_kind_is_told_by_its_content(reference, tmp_path, name, counts):
    renamed = save(tmp_path, "model.dat", (reference / "models" / name).read_bytes())
    result = abalo.import_model(renamed)
    assert counts.items() <= result.to_dict()["counts"].items()
    assert result.storeys and result.mass_t > 0


@pytest.mark.parametrize("model_share, share", [(0, 0.24), (0.2, 0.24), (0.5, 0.5)])
def test_the_larger_of_the_models_and_the_codes_share_of_live_load_is_weight(tmp_path, model_share, share):
    source = '  MASSSOURCELOAD  "MsSrc1"  "Dead"  1\n'
    text = OFFICES.replace(source, f'{source}  MASSSOURCELOAD  "MsSrc1"  "Live"  {model_share}\n')
    # EN 1998-1, 4.2.4: ψE = φ·ψ2 = 0.8 · 0.3 on a floor of offices, which has 450 kN of live load.
    eurocode = {"site.place": "Lisboa", "site.soil": "B", "design.code": "ec8:pt", "design.use": "II"}
    result = checked(tmp_path, text, eurocode | {"design.occupancy": "offices", "design.q": 1.5})
    assert result.storeys.weights_kn[1] == pytest.approx(1643.2125 + share * 450)
    assert ("copy-lacks-mass" in codes(result)) == (model_share == 0)
    nbr = checked(tmp_path, text)
    assert "copy-lacks-mass" not in codes(nbr)
    assert nbr.storeys.weights_kn[1] == pytest.approx(1643.2125 + model_share * 450)


def test_a_weight_of_no_known_type_that_gives_no_mass_bars_a_pass(tmp_path):
    text = OFFICES.replace('"Super Dead"', '"Other"').replace(
        '  MASSSOURCELOAD  "MsSrc1"  "Finishes"  1\n', ""
    )
    result = checked(tmp_path, text)
    assert result.verdict == "incomplete" and "pattern-without-mass" in codes(result)
    assert checked(tmp_path, text.replace("Finishes", "Snow")).verdict == "pass"
