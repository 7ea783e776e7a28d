"""Models in ETABS's text. Expected values are worked by hand, or counted in real files outside Abalo."""

import dataclasses
import math
from collections import Counter

import numpy as np
import pytest
from etabs_texts import EXTRAS, read, written
from fuzzing import fuzz
from support import save

import abalo
from abalo.core.language import Translator
from abalo.core.notes import Notes, Where
from abalo.formats.files import decode
from abalo.structures.drawn.meshing import weigh
from abalo.structures.frame import sections
from abalo.subjects.imported import csi
from abalo.subjects.imported.etabs_text import is_etabs_text


def read_file(path):
    return read(decode(path.read_bytes(), Where(), any_code_page=True))


def numbers(value):
    if dataclasses.is_dataclass(value):
        value = vars(value)
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list | tuple):
        return [number for item in value for number in numbers(item)]
    return [value] if isinstance(value, float) else []


def mattering(imported):
    return {f"{omission.what} {omission.name}".strip() for omission in imported.left_out if omission.matters}


def beam_section(*lines):
    imported = read(written(*lines, 'LINEASSIGN "B1" "Roof" SECTION "X"'))
    return imported.model.line_sections[imported.model.lines["B1@Roof"].section], mattering(imported)


@pytest.mark.parametrize("version", ["9.7.4", "19.1.0"])
def test_a_model_is_read_in_the_words_of_either_version(version):
    imported = read(written(version=version))
    model = imported.model
    assert (imported.program, imported.units, mattering(imported)) == (f"ETABS {version}", "kN, m", set())
    assert (model.base_m, model.storeys) == (-0.5, [("Térreo", 3.0), ("Roof", 6.0)])
    assert model.joints["2@Base"].fixed == (0, 1, 2)
    assert (model.lines["C3@Roof"].i, model.lines["C3@Roof"].j) == ("3@Base", "3@Roof")
    assert [model.lines[name].vecxz for name in ("C1@Roof", "C1@Térreo", "B1@Roof")] == [csi.X, csi.Y, csi.Z]
    beam = model.lines["B1@Roof"]
    assert (beam.releases, beam.rigid_share, beam.end_lengths_m) == ((3, 10), 0.5, None)
    assert not any(numbers(beam.offsets_m))
    section = model.line_sections["R"]
    assert (section.shape.iy, section.factors.iy, section.factors.iz) == pytest.approx((0.003125, 0.35, 1))
    assert (section.material.kind, section.material.e_kpa) == ("concrete", 3e7)
    wall = model.areas["W1@Térreo"]
    assert (wall.kind, wall.pier, wall.axis) == ("wall", "P1", csi.X)
    assert wall.corners == ("1@Base", "2@Base", "2@Térreo", "1@Térreo")
    assert (model.areas["F1@Roof"].diaphragm, model.areas["F1@Roof"].axis) == ("D1", csi.X)
    assert model.area_sections["S"].weight_kn_m2 == pytest.approx(3)
    assert [(name, pattern.kind) for name, pattern in model.patterns.items()] == [
        ("G", "permanent"),
        ("Q", "live"),
    ]
    assert model.patterns["G"].on_lines[0].first == (0, 0, -7.5)
    assert model.mass_source.patterns == pytest.approx({"G": 1, "Q": 0.3})
    assert (model.mass_source.has_elements, model.mass_source.is_lateral_only) == (False, True)
    assert model.p_delta == {"G": 1.2}


@pytest.mark.parametrize(
    ("force", "length", "mark"),
    [("N", "MM", "."), ("TONF", "M", ","), ("KGF", "CM", ","), ("KIP", "IN", ".")],
)
def test_units_and_decimal_commas_change_nothing(force, length, mark):
    other = read(written(*EXTRAS, force=force, length=length, mark=mark))
    assert numbers(other.model) == pytest.approx(numbers(read(written(*EXTRAS)).model), rel=1e-9)


def test_springs_masses_and_loads_are_turned_into_abalos_axes():
    model = read(written(*EXTRAS)).model
    assert model.joints["2@Base"].springs == (100, 0, 0, 0, 0, 50)
    assert model.joints["3@Roof"].mass == (2, 2, 0, 0, 0, 5)
    assert model.lines["C3@Roof"].springs == (0, 0, 600)
    assert model.areas["F1@Térreo"].springs == (0, 0, 2000)
    dead = model.patterns["G"]
    assert dead.on_joints == [("3@Roof", (0, 0, -10, 4, 0, 0))]
    # Axis 3 of a beam along X is X × Z = -Y.
    assert dead.on_lines[1][:4] == ("B1@Roof", (0, -9, 0), None, 0.25)
    assert dead.on_lines[2] == ("B1@Roof", (0, 0, 0), (0, 0, -3), 0, 0.5)
    assert dead.on_areas == [("F1@Térreo", (0, 0, -1.5), False)]
    general = model.line_sections["G"].shape
    assert (general.iy, general.iz, general.shear_z, general.shear_y) == (2e-4, 1e-4, 0.004, math.inf)


def test_a_sloping_line_between_storeys_takes_a_projected_load():
    model = read(
        written(
            'POINT "5" 2 0 1.5',
            'LINE "D1" BRACE "1" "5" 1',
            'LINEASSIGN "D1" "Roof" SECTION "R"',
            'LINELOAD "D1" "Roof" TYPE "UNIFF" DIR "GRAVPROJ" LC "Q" FVAL 10',
        )
    ).model
    assert model.joints["5@Roof"].xyz_m == (2, 0, 4.5)
    assert model.lines["D1@Roof"].vecxz == pytest.approx((-0.6, 0, 0.8))
    assert model.patterns["Q"].on_lines[0].first == pytest.approx((0, 0, -8))


def test_a_beam_hangs_from_its_top_only_if_its_stiffness_is_transformed():
    beam = read(written('LINEASSIGN "B1" "Roof" TRANSFORMSTIFF "Yes" OFFSETYJ 0.1')).model.lines["B1@Roof"]
    assert beam.offsets_m == ((0, 0, -0.25), (0, 0.1, -0.25))


def test_a_filled_tube_has_the_stiffness_and_the_weight_of_both_parts():
    section = read(written(*EXTRAS)).model.line_sections["T"]
    core_m2 = 0.28 * 0.18
    steel_m2 = 0.06 - core_m2
    assert section.material.e_kpa * section.shape.area == pytest.approx(2e8 * steel_m2 + 3e7 * core_m2)
    assert section.material.unit_weight_kn_m3 * section.shape.area == pytest.approx(
        77 * steel_m2 + 25 * core_m2
    )


def test_an_encased_section_displaces_its_concrete():
    section, _ = beam_section(
        *EXTRAS[:3],
        'FRAMESECTION "X" MATERIAL "S" SHAPE "Concrete Encasement Rectangle" D 0.6 B 0.5 ENCASEMENTMATERIAL "C30"'
        ' EMBEDDEDSECTION "G"',
    )
    assert section.material.e_kpa * section.shape.iy == pytest.approx(3e7 * (0.009 - 2e-4) + 2e8 * 2e-4)


def test_a_rolled_i_has_its_fillets():
    # Euronorm 19-57, IPE 300: 53.8 cm², 8356 cm⁴ and 604 cm⁴.
    section, _ = beam_section(
        'FRAMESECTION "X" MATERIAL "C30" SHAPE "Steel I/Wide Flange" D 0.3 B 0.15 TF 0.0107 TW 0.0071 R 0.015'
    )
    assert numbers(section.shape)[:3] == pytest.approx([53.8e-4, 8356e-8, 604e-8], rel=1e-3)


def test_a_catalogue_name_has_no_shape():
    section, left_out = beam_section('FRAMESECTION "X" MATERIAL "C30" SHAPE "W14X90" FILE "AISC14"')
    assert (section.shape, left_out) == (None, set())


def test_a_drawn_polygon_is_read_without_its_bars():
    corners = [(0, 0), (0.2, 0), (0.2, 0.6), (0, 0.6)]
    section, left_out = beam_section(
        'FRAMESECTION "X" MATERIAL "C30" SHAPE "SD Section"',
        'SDSECTION "X" TYPE "FRAME" NUMSHAPES 2 ANGLE 90',
        'SDSECTION "X" SHAPE 1 MATERIAL "C30" SHAPETYPE "POLYGON" NUMCORNERPTS 4',
        *[f'SDSECTION "X" SHAPE 1 POLYCORNER {n} X {x} Y {y}' for n, (x, y) in enumerate(corners, 1)],
        'SDSECTION "X" SHAPE 2 MATERIAL "Bars" SHAPETYPE "RECT REBAR" D 0.5 B 0.1',
    )
    assert numbers(section.shape) == pytest.approx(numbers(sections.rectangle(0.2, 0.6)), rel=0.01, abs=1e-12)
    assert not left_out


def test_lists_and_tapers_get_a_stand_in_that_matters():
    deep = 'FRAMESECTION "Deep" MATERIAL "C30" SHAPE "Concrete Rectangular" D 0.7 B 0.3'
    listed, left_out = beam_section(
        deep, 'FRAMESECTION "X" SHAPE "Auto Select"', 'AUTOSECTION "X" "Deep" "R" STARTSECTION "Deep"'
    )
    assert (listed.depth_m, left_out) == (0.7, {"etabs-auto-select"})
    tapered, left_out = beam_section(
        deep,
        'FRAMESECTION "X" SHAPE "Nonprismatic"',
        'NONPRISMATICSECTION "X" STARTSEC "R" ENDSEC "Deep" VLENGTH 1',
    )
    assert (tapered.shape.area, left_out) == (pytest.approx(0.18), {"etabs-non-prismatic"})


def test_ribs_and_decks_weigh_their_concrete():
    model = read(
        written(
            *EXTRAS,
            'SHELLPROP "D" PROPTYPE "Deck" DECKTYPE "Filled" CONCMATERIAL "C30" DECKSLABDEPTH 0.05 DECKRIBDEPTH 0.08'
            " DECKRIBWIDTHTOP 0.2 DECKRIBWIDTHBOTTOM 0.1 DECKRIBSPACING 0.3 DECKUNITWEIGHT 0.1",
            'AREAASSIGN "F1" "Roof" SECTION "D"',
        )
    ).model
    deck = model.area_sections["D"]
    assert (deck.behaviour, deck.is_one_way, deck.weight_kn_m2) == ("membrane", True, pytest.approx(2.35))
    # A cell of 0.5 m by 1 m has a void of 0.4 m by 0.9 m by 0.25 m. Its T has two parts of 0.025 m², 0.15 m apart.
    waffle = model.area_sections["W"]
    assert waffle.weight_kn_m2 == pytest.approx(25 * (0.15 - 0.09) / 0.5)
    tee_m4 = 0.025 * (0.05**2 + 0.25**2) / 12 + 0.05 * 0.075**2
    assert waffle.factors.m11 * 0.05**3 / 12 == pytest.approx(tee_m4 / 0.5)


def test_the_modal_case_chooses_the_mass_and_the_p_delta():
    model = read(
        written(
            'MASSSOURCE "Own" INCLUDEELEMENTS "Yes" INCLUDELOADS "Yes" INCLUDEVERTICALMASS "Yes" ISDEFAULT "No"',
            'MASSSOURCELOAD "Own" "Q" 0.5',
            'LOADCASE "First" TYPE "Nonlinear Static" INITCOND "NONE" MASSSOURCE "Own" NLGEOMTYPE "PDelta"',
            'LOADCASE "First" LOADPAT "G" SF 1',
            'LOADCASE "Then" TYPE "Nonlinear Static" INITCOND "First" MASSSOURCE "Previous" NLGEOMTYPE "PDelta"',
            'LOADCASE "Then" LOADPAT "Q" SF 0.25',
            'LOADCASE "Modes" INITCOND "Then"',
        )
    ).model
    assert (model.mass_source.patterns, model.mass_source.is_lateral_only) == ({"Q": 0.5}, False)
    assert model.p_delta == {"G": 1, "Q": 0.25}
    assert read(written('PDELTA METHOD "NONITERATIVE"')).model.p_delta is None
    assert read(written('PDELTA METHOD "NONE"')).model.p_delta == {}


def test_each_tower_has_its_own_storeys_and_diaphragms():
    text = written(
        'STORY "Roof" TOWER "T2" HEIGHT 4',
        'STORY "Base" ELEV -0.5',
        'POINT "9" 20 0',
        'LINE "C9" COLUMN "9" "9" 1',
        'LINEASSIGN "C9" "T2-Roof" SECTION "R"',
        'POINTASSIGN "9" "T2-Roof" DIAPH "D1"',
    )
    text = text.replace('STORY "Roof"  HEIGHT', 'STORY "Roof" TOWER "T1" HEIGHT')
    for storey in ("Roof", "Térreo", "Base"):
        text = text.replace(f'"  "{storey}"', f'"  "T1-{storey}"')
    imported = read(text)
    assert imported.model.storeys == [("T1-Térreo", 3), ("T2-Roof", 3.5), ("T1-Roof", 6)]
    assert (imported.model.rigid_diaphragms, mattering(imported)) == ({"T1-D1", "T2-D1"}, {"etabs-towers"})


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ('LINEASSIGN "B1" "Roof" NEWTHING 0', "etabs-keyword LINEASSIGN NEWTHING"),
        ('LINEASSIGN "B1" "Roof" LIMITCOMPRESSION 0', "etabs-force-limit"),
        (
            'LINEASSIGN "B1" "Roof" SELFWEIGHTOPTION "Full Length"',
            "etabs-keyword LINEASSIGN SELFWEIGHTOPTION",
        ),
        ('LINEASSIGN "B1" "Roof" OFFSETZI 0.2', "etabs-keyword LINEASSIGN OFFSET"),
        ('POINTASSIGN "1" "Roof" PANELZONE "Z"', "etabs-panel-zone"),
        ('LINKASSIGN "K1" "Roof" PROPERTY "Isolator"', "etabs-link"),
        ('LINECURVEDATA "B1" "Roof" TYPE "Circular"', "etabs-curve"),
        (
            'AREAASSIGN "F1" "Roof" CARDINALPOINT "TOP" TRANSFORMSTIFFNESSFOROFFSETS "Yes"',
            "etabs-area-offset",
        ),
        ('LINELOAD "B1" "Roof" TYPE "TEMP" LC "G" T 20', "etabs-temperature"),
        ('LINELOAD "B1" "Roof" TYPE "UNIFM" LC "G" MVAL 2', "etabs-keyword LINELOAD UNIFM"),
        ('ACTIVEDOF "UX UZ RY"', "etabs-active-freedoms"),
        ('MASSSOURCE "M" INCLUDEMOVE "Yes" MOVERATIOX 0.05', "etabs-moved-mass"),
        ("C:\\Users\\ana 3010-1ABCDEF", "etabs-keyword ?"),
        ('FRAMESECTION "Unused" SHAPE "Odd" NEWTHING 1', None),
        ('LINELOAD "B1" "Roof" TYPE "TEMP" LC "ex" T 20', None),
        ('HINGEASSIGN "B1" "Roof" HINGEPROP "M3"', None),
    ],
)
def test_what_is_left_out_matters_unless_it_is_known_to_be_harmless(line, expected):
    imported = read(written(line))
    assert mattering(imported) == {expected} - {None}
    for omission in imported.left_out:
        for language in ("en", "pt"):
            assert Translator(language).has(f"left-out.{omission.what}")


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ('LINEASSIGN "B1" "Roof" SECTION "Secret"', "etabs-undefined"),
        ('LINEASSIGN "B1" "Secret" SECTION "R"', "etabs-undefined"),
        ('LINEASSIGN "B1" "Roof" RELEASE "Secret"', "etabs-bad-value"),
        ('LINEASSIGN "B1" "Roof" SECTION "Secret', "etabs-broken-line"),
        ('FRAMESECTION "R" D 1.234,5', "etabs-not-number"),
        ('FRAMESECTION "R" B -0.3', "etabs-bad-value"),
        ('POINT "1" 5 5', "etabs-defined-twice"),
    ],
)
def test_a_fault_is_refused_by_its_line_without_quoting_it(line, code):
    text = written(line)
    with pytest.raises(abalo.InputError) as refusal:
        read(text)
    assert refusal.value.code == code
    assert text.split("\n")[refusal.value.where.row - 1].strip() == line
    assert "Secret" not in refusal.value.message("en") + refusal.value.message("pt")


def test_a_file_that_is_cut_short_is_refused():
    with pytest.raises(abalo.InputError, match="stops before the end"):
        read(written().partition("$ FRAME OBJECT LOADS")[0])


def test_too_many_storeys_are_refused():
    with pytest.raises(abalo.InputError, match="more than 300"):
        read(written(*[f'STORY "S{number}" HEIGHT 3' for number in range(301)]))


@pytest.mark.parametrize(("name", "encoding"), [("一樓", "big5"), ("پله", "cp1256"), ("Térreo", "utf-16")])
def test_any_code_page_is_read(tmp_path, name, encoding):
    text = written().replace("Térreo", name)
    assert len(read_file(save(tmp_path, "a.e2k", text.encode(encoding))).model.lines) == 7


def test_the_text_is_told_from_others():
    assert is_etabs_text(written())
    assert not is_etabs_text('TABLE:  "PROGRAM CONTROL"\n   ProgramName=ETABS')


@pytest.mark.parametrize("text", [written(*EXTRAS), written(version="9.7.4")], ids=["new", "old"])
def test_a_damaged_file(tmp_path, text):
    for imported in fuzz(read_file, save(tmp_path, "a.e2k", text), 150):
        assert not any(map(math.isnan, numbers(imported.model)))


@pytest.mark.parametrize(
    ("name", "storeys", "joints", "kinds"),
    [
        ("etabs19-rc5.$et", 5, 377, {"column": 48, "beam": 92, "null": 55, "slab": 232}),
        ("etabs19-rc4.$et", 4, 63, {"column": 33, "beam": 62, "slab": 17}),
        ("etabs19-one-bay.e2k", 1, 8, {"column": 4, "beam": 4, "slab": 1}),
        ("etabs9-tower.e2k", 22, 835, {"column": 265, "beam": 635, "slab": 290, "wall": 102}),
        ("etabs2016-tower.e2k", 22, 835, {"column": 265, "beam": 635, "slab": 290, "wall": 102}),
        ("etabs9-core.e2k", 12, 1132, {"column": 192, "beam": 884, "slab": 13, "wall": 264, "opening": 78}),
        ("etabs20-split-levels.e2k", 9, 709, {"column": 85, "beam": 529, "slab": 46}),
        ("etabs22-steel.e2k", 4, 383, {"column": 132, "beam": 552, "brace": 42, "slab": 20}),
    ],
)
def test_a_real_model_has_all_its_objects(reference, name, storeys, joints, kinds):
    imported = read_file(reference / "models" / name)
    model = imported.model
    assert (len(model.storeys), len(model.joints), mattering(imported)) == (storeys, joints, set())
    assert Counter(thing.kind for thing in [*model.lines.values(), *model.areas.values()]) == kinds


@pytest.mark.parametrize(
    ("name", "gross_kn"),
    [
        ("etabs19-rc4.$et", 2195),
        ("etabs9-tower.e2k", 93805),
        ("etabs2016-tower.e2k", 93805),
        ("etabs9-core.e2k", 150050),
        ("etabs20-split-levels.e2k", 11175),
    ],
)
def test_a_real_model_has_its_gross_weight(reference, name, gross_kn):
    model = read_file(reference / "models" / name).model
    weight_kn = 0
    for line in model.lines.values():
        section = model.line_sections[line.section]
        length_m = math.dist(model.joints[line.i].xyz_m, model.joints[line.j].xyz_m)
        weight_kn += length_m * section.shape.area * section.material.unit_weight_kn_m3
    for area in model.areas.values():
        if area.section:
            corners_m = np.array([model.joints[corner].xyz_m for corner in area.corners])
            area_m2 = np.linalg.norm(np.cross(corners_m, np.roll(corners_m, 1, axis=0)).sum(axis=0)) / 2
            weight_kn += area_m2 * model.area_sections[area.section].weight_kn_m2
    assert weight_kn == pytest.approx(gross_kn, rel=5e-4)


def test_a_column_that_reaches_below_the_base_is_refused():
    with pytest.raises(abalo.InputError, match="below the base"):
        read(written('LINEASSIGN "C3" "Térreo" SECTION "R"'))


@pytest.mark.parametrize(
    ("keys", "is_divided", "joins_crossings"),
    [
        ('AUTOMESH "YES" MESHATINTERSECTIONS "YES"', True, True),
        ('AUTOMESH "YES" MESHATINTERSECTIONS "NO"', True, False),
        ('MESH "POINTS"', True, False),
        ('AUTOMESH "NO"', False, True),
    ],
)
def test_a_line_is_divided_as_the_file_says(keys, is_divided, joins_crossings):
    line = read(written(f'LINEASSIGN "B1" "Roof" {keys}')).model.lines["B1@Roof"]
    assert (line.is_divided, line.joins_crossings) == (is_divided, joins_crossings)


@pytest.mark.parametrize("text", [written(*EXTRAS), written(version="9.7.4")], ids=["new", "old"])
def test_a_damaged_file_is_weighed_or_refused(tmp_path, text):
    assert fuzz(lambda path: weigh(read_file(path).model, Notes()), save(tmp_path, "a.e2k", text), 40, seed=1)
