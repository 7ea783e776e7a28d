import csv
import json
import random

import openpyxl
import pypdf
import pytest
from support import STOREY, codes, refused, save

import abalo

CODE = "nbr15421:2006"
CLEAN = """\
id,storey,height_m,weight_kn,fc_mpa,ac1_m2,ac2_m2,sd,td,use,soil,place
É1,1,3.2,1234.56,20,0.25,1.5,0.9,0.8,II,D,"Icapuí, CE"
É1,2,2.8,1000,20,0,1.25,0.9,0.8,II,D,"Icapuí, CE"
E2,1,3,12500,25,0,2,1,1,I,C,"Sobral, CE"
"""
BRAZILIAN = """\
Inventário das escolas;;;;;;;;;;;

Código;Pavimento;Pé-direito (m);Peso (kN);fck (MPa);Ac1 (m²);Ac2 (m²);SD;TD;Uso;Solo;Município
E2;1;3;12.500;25;;2;1;1;1;c;Sobral - CE
É1;2;2,8;1.000,00;;0;1,25;;;;;
;1;3,2;1.234,56;20;0,25;1,5;0,9;0,8;II;Classe D;ICAPUI
Total;;;14.734,56;;;;;;;;
Fonte: Secretaria de Educação;;;;;;;;;;;
"""


def outcome(result):
    return [(one.id, one.is_index, one.is0_index, one.verdict) for one in result.buildings]


def test_an_inventory_from_a_brazilian_excel_gives_the_same_results(tmp_path):
    clean = abalo.screen(save(tmp_path, "a.csv", CLEAN), code=CODE)
    saved = abalo.screen(save(tmp_path, "b.csv", BRAZILIAN.replace("\n", "\r\n").encode("cp1252")), code=CODE)
    assert outcome(saved) == outcome(clean)
    assert outcome(clean)[0][:2] == ("E2", pytest.approx(1.25**0.5 * 1400 / 12500))


@pytest.mark.parametrize(
    ("rows", "reason", "row"),
    [
        ([{"weight_kn": "heavy"}], "not-a-number", 3),
        ([{"weight_kn": -5}], "not-positive", 3),
        ([{"weight_kn": None}], "empty-cell", 3),
        ([{"weight_kn": "900 a 1000"}], "no-range-here", 3),
        ([{"ac2_m2": 13500}], "out-of-range", 3),
        ([{"fc_mpa": None}], "empty-cell", 3),
        ([{"sd": 9}], "out-of-range", 3),
        ([{"storey": 0}], "bad-storey", 3),
        ([{"storey": None}], "empty-cell", 3),
        ([{}, {}], "repeated-storey", 4),
        ([{}, {"storey": 3}], "missing-storey", 4),
        ([{"storey": 2}], "missing-storey", 3),
        ([{"storey_count": 2}], "storey-count-differs", 3),
        ([{}, {"storey": 2, "soil": "D"}], "values-differ", 4),
        ([{"direction": "x"}], "one-direction", 3),
        ([{"direction": "x"}, {"direction": "y", "weight_kn": 900}], "storey-values-differ", 4),
        ([{"aw1_m2": 1}], "walls-need-direction", 3),
        ([{"ac1_m2": None, "ac2_m2": None}], "no-columns", 3),
        ([{"col1_count": 4, "col1_x": 0.3, "col1_y": 0.3, "col1_clear": 2.5}], "columns-twice", 3),
        ([{"ac1_m2": None, "ac2_m2": None, "col1_count": 4, "col1_x": 0.3, "col1_y": 0.3}], "no-column", 3),
        ([{"fire": 1}], "unknown-option", 3),
        ([{"year_built": 2030, "survey_year": 2026}], "built-after-survey", 3),
        ([{"zone": None}], "no-seismicity", 3),
        ([{"zone": None, "place": "Bom Jesus"}], "ambiguous-place", 3),
        ([{"zone": None, "place": "Fernando de Noronha"}], "place-undetermined", 3),
        ([{"ag_g": 0.14}], "ag-outside-zone", 3),
    ],
)
def test_a_bad_row_sets_aside_its_building_and_no_other(screen, rows, reason, row):
    result = screen({"id": "first", "storey": "1 to 2"}, *rows, {"id": "last"})
    bad, *others = result.buildings
    assert (bad.id, bad.verdict, bad.reason, bad.row, bad.is_index) == ("A", "incomplete", reason, row, None)
    assert f"row {row}" in bad.message
    assert [(one.id, one.is_index) for one in others] == [
        ("first", pytest.approx(0.7)),
        ("last", pytest.approx(1.4)),
    ]
    assert result.needs_attention


def test_what_cannot_be_screened_heads_the_list_with_masonry_first(screen):
    rows = [
        {"id": "weak", "weight_kn": 90000},
        {"id": "tall", "storey": "1 to 9", "occupants": 900},
        {"id": "peat", "soil": "F", "occupants": 10},
        {"id": "blank", "fc_mpa": None, "occupants": 50},
        {"id": "brick", "structure": "Alvenaria", "storey": None, "weight_kn": None},
    ]
    assert [(one.id, one.verdict, one.rank) for one in screen(*rows).buildings] == [
        ("brick", "outside_method", None),
        ("tall", "outside_method", None),
        ("blank", "incomplete", None),
        ("peat", "outside_method", None),
        ("weak", "uncertain", 1),
    ]


def test_a_slip_in_an_id_does_not_leave_a_lower_building(screen):
    assert [one.reason for one in screen({}, {"id": "a", "storey": 2}).buildings] == [
        "stray-row",
        "missing-storey",
    ]


def test_a_last_row_of_invisible_characters_is_blank(tmp_path):
    text = ",".join(STOREY) + "\n" + ",".join(map(str, STOREY.values())) + "\n\x01\n\u200b,\n"
    assert len(abalo.screen(save(tmp_path, "a.csv", text), code="nbr15421:2006").buildings) == 1


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("E3,1,3,1234,56,20,0,2,1,1,I,C,Sobral\n", "E3"),
        (",1,3,900,20,0,2,1,1,I,C,Sobral\n", "#2"),
        ("E3\n", "E3"),
        ('E3,1,3,900,20,0,2,1,1,I,"C\n', "E3"),
    ],
    ids=["decimal comma", "no id", "id alone", "open quote"],
)
def test_a_broken_line_neither_stops_the_run_nor_vanishes(tmp_path, line, name):
    text = CLEAN.replace('"', "").replace(", CE", "").replace("\n", f"\n{line}", 1)
    found = {one.id: one.verdict for one in abalo.screen(save(tmp_path, "a.csv", text), code=CODE).buildings}
    assert found == {name: "incomplete", "É1": "pass", "E2": "pass"}


def test_a_fault_of_the_whole_table_is_refused(tmp_path, screen):
    with refused("no-unit", 'column "weight"'):
        abalo.screen(save(tmp_path, "a.csv", CLEAN.replace("weight_kn", "weight")), code=CODE)
    with refused("no-header", "id, storey"):
        abalo.screen(save(tmp_path, "a.csv", "a,b\n1,2\n"), code=CODE)
    with refused("no-such-building", '"A"'):
        screen(sheets=["B"])


def test_a_place_has_no_zone_under_an_edition_with_no_map(one):
    assert one({"zone": None, "place": "Aracati"}, code="nbr15421:2023").reason == "no-map-for-place"


@pytest.mark.parametrize(
    "cells",
    [
        {"lat": "9°58'12\"S", "lon": "67-48-36 O"},
        {"Latitude (°S)": "9,97", "Longitude (°W)": "67,81"},
        {"Latitude S": -9.97, "Longitude O": -67.81},
    ],
)
def test_coordinates_in_any_spelling_raise_the_zone(one, cells):
    # Rio Branco is in zone 2, whose top is 0.10 g.
    building = one({"zone": 0} | cells)
    assert (building.lat, building.lon, building.ag_g) == pytest.approx((-9.97, -67.81, 0.10))


@pytest.mark.parametrize(
    ("lat", "lon", "note"),
    [
        (9587000, 553120, "points-projected"),
        (-38.5, -3.7, "points-mistyped"),
        (3.7, 38.5, "points-mistyped"),
        ("38.5 W", "3.7 S", "points-swapped"),
        (48.9, 2.4, "points-abroad"),
    ],
)
def test_coordinates_that_are_left_out_get_their_reason(screen, lat, lon, note):
    result = screen({"lat": lat, "lon": lon})
    assert note in codes(result) and result.buildings[0].lat is None


def test_a_town_that_portugal_has_too_is_said_to_be_brazils(screen):
    assert "taken-in-brazil" in codes(screen({"zone": None, "place": "Crato"}))
    assert "taken-in-brazil" not in codes(screen({"zone": None, "place": "Crato, CE"}))


def test_a_faulty_detail_and_an_open_ground_storey_are_flagged(screen):
    result = screen({"occupants": "many", "lat": 38.7, "lon": -38, "open_ground_storey": "sim"})
    building = result.buildings[0]
    assert (building.verdict, building.occupants, building.lat) == ("uncertain", None, None)
    assert {"detail-ignored", "open-ground-storey"} <= set(building.flags)
    assert "cell-ignored" in codes(result)


@pytest.mark.parametrize("count", [3, 1500])
def test_every_file_holds_every_building_and_keeps_names_as_text(screen, tmp_path, count):
    draw = random.Random(1)
    weights = [round(draw.uniform(500, 20000), 2) for _ in range(count)]
    rows = [
        {"id": f"=B{n}", "name": f'=HYPERLINK("<{n}>", "&")', "weight_kn": w, "place": "Sobral"}
        for n, w in enumerate(weights)
    ]
    screen(*rows, {"id": "@bad", "fc_mpa": "=1+1"}).write(tmp_path / "out", lang="pt", plots=False)
    order = sorted(range(count), key=lambda n: -weights[n])
    ids, indices = [f"=B{n}" for n in order], pytest.approx([1400 / weights[n] for n in order])

    bad, *listed = csv.DictReader((tmp_path / "out/ranking.csv").read_text(encoding="utf-8").splitlines())
    assert ([row["id"] for row in listed], [float(row["is_index"]) for row in listed]) == (
        [f"'{one}" for one in ids],
        indices,
    )
    assert (bad["id"], bad["verdict"], bad["message"][:5]) == ("'@bad", "incomplete", "linha")
    for name, pick in (
        ("result.json", lambda d: d["buildings"]),
        ("ranking.geojson", lambda d: [f["properties"] for f in d["features"]]),
    ):
        _, *listed = pick(json.loads((tmp_path / "out" / name).read_text(encoding="utf-8")))
        assert ([row["id"] for row in listed], [row["is_index"] for row in listed]) == (ids, indices)
    book = openpyxl.load_workbook(tmp_path / "out/ranking.xlsx")
    cells = list(book.worksheets[1].iter_rows(min_row=4))
    assert ([row[1].value for row in cells], [row[3].value for row in cells]) == (ids, indices)
    assert cells[-1][2].value == rows[order[-1]]["name"]
    assert not [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]


def test_a_number_that_reads_two_ways_is_caught_deep_in_a_long_table(screen):
    rows = [{"id": n, "weight_kn": f"{1000 + n}.25"} for n in range(1500)]
    rows[1400]["weight_kn"] = "1.234"
    assert [(one.id, one.reason) for one in screen(*rows).buildings[:2]] == [
        ("1400", "ambiguous-number"),
        ("1499", None),
    ]


def test_the_json_text_is_the_dict(screen):
    result = screen({}, {"id": "B", "soil": "?"}, {"id": "C", "soil": "Z"}, vulnerability="A")
    assert json.loads(result.to_json(lang="pt")) == result.to_dict(lang="pt")


@pytest.mark.parametrize("lang", ["en", "pt"])
def test_the_workbook_to_fill_in_has_the_example_s_headings_and_no_building(tmp_path, lang):
    example = openpyxl.load_workbook(abalo.new("inventory", tmp_path, lang=lang))
    blank = openpyxl.load_workbook(tmp_path / "blank-inventory.xlsx")
    assert list(blank.worksheets[0].values) == list(example.worksheets[0].values)[:2]
    assert "abalo screen" not in str(list(blank.worksheets[1].values))
    with pytest.raises(abalo.InputError) as refusal:
        abalo.screen(tmp_path / "blank-inventory.xlsx", code=CODE)
    assert refusal.value.code == "no-rows"


@pytest.mark.parametrize("lang", ["en", "pt"])
def test_the_starter_runs_as_its_example_does_and_its_lists_are_understood(tmp_path, lang):
    path = abalo.new("inventory", tmp_path, lang=lang)
    result = abalo.screen(path, code=CODE)
    assert outcome(result) == outcome(abalo.screen(abalo.example("inventory"), code=CODE))
    assert not {"column-ignored", "column-misspelt", "sheet-ignored"} & set(codes(result))
    form = " ".join(page.extract_text() for page in pypdf.PdfReader(tmp_path / "survey-form.pdf").pages)
    assert ("Captive columns" if lang == "en" else "Pilares cativos") in form
    book = openpyxl.load_workbook(path)
    sheet, lists = book.worksheets[0], book.worksheets[2]
    assert sum(rule.type == "list" for rule in sheet.data_validations.dataValidation) > 20
    plain = [cell.value for cell in sheet[7]]
    for column in lists.iter_cols():
        for cell in (cell for cell in column if cell.value):
            sheet.append(
                [
                    cell.value if n == cell.column else cell.coordinate if n == 1 else value
                    for n, value in enumerate(plain, 1)
                ]
            )
    book.save(path)
    reasons = {one.reason for one in abalo.screen(path, code=CODE).buildings}
    assert {reason for reason in reasons if reason and not reason.endswith("-structure")} == {
        "soil-f",
        "one-direction",
    }


def test_the_report_and_the_sheets(run, tmp_path):
    flags = ["--code", CODE, "--sheets", "--vulnerability", "EX-1", "--state", "Ceará", "--out", tmp_path]
    assert run("screen", abalo.example("inventory"), *flags)[0] == 1
    assert {path.stem for path in (tmp_path / "figures").iterdir()} == {
        "stock-map",
        "indices",
        "vulnerability",
        "vulnerability-map",
    }
    report, sheet = (
        " ".join(" ".join(p.extract_text() for p in pypdf.PdfReader(tmp_path / name).pages).split())
        for name in ("report.pdf", "sheets/3-ex-1.pdf")
    )
    assert report.index("masonry nursery") < report.index("study it") and "does not mean unsafe" in report
    # (1.5·640 + 0.5·0.7·1440)/6500·0.8 for E0, times 0.9 and 0.8.
    assert "0.18018" in sheet and "0.12973" in sheet
    assert (
        len(json.loads((tmp_path / "vulnerability-places.geojson").read_text(encoding="utf-8"))["features"])
        == 184
    )
