"""Each file, saved or typed in the usual ways, gives what the clean one gives or says what is wrong."""

import json
import re
from functools import cache

import pytest
from robustness.study_inputs import CATALOGUES, EVENTS, FILES, KINDS, TABLES, workbook, write_all
from support import codes, refused, save

import abalo
from abalo.formats.files import confined_to

_TEXTS = [name for name in KINDS if isinstance(FILES[name], str)]
_HEADED = [name for name in _TEXTS if name.endswith(".csv") and name != "bare-sites.csv"]
_CLEAN_EVENTS = [list(column) for column in zip(*EVENTS, strict=True)]


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    folder = write_all(tmp_path_factory.mktemp("clean"))
    figures = cache(lambda kind: kind.figures(kind.result(folder)))
    return lambda name: _CLEAN_EVENTS if name in CATALOGUES else figures(KINDS[name])


@pytest.fixture
def folder(tmp_path):
    return write_all(tmp_path / "Cálculo da ação")


def figures(name, folder):
    return KINDS[name].figures(KINDS[name].result(folder))


def change(folder, name, old, new):
    assert old in FILES[name]
    return save(folder, name, FILES[name].replace(old, new))


@pytest.mark.parametrize("name", _TEXTS)
@pytest.mark.parametrize(("encoding", "end"), [("utf-16", "\r"), ("cp1252", "\r\n")])
def test_encodings_and_line_ends_change_nothing(clean, folder, name, encoding, end):
    """The XML files go on declaring UTF-8."""
    save(folder, name, FILES[name].replace("\n", end).encode(encoding))
    assert figures(name, folder) == clean(name)


@pytest.mark.parametrize("name", _HEADED)
def test_a_table_from_a_brazilian_spreadsheet(clean, folder, name):
    heading, *rows = FILES[name].replace(",", " ; ").replace(".", ",").splitlines()
    save(folder, name, "\r\n".join(["Projeto 12", "", heading.upper(), *rows, ";;;"]).encode("utf-8-sig"))
    assert figures(name, folder) == clean(name)


def test_a_frame_as_tables_as_a_workbook_and_with_its_numbers_as_text(clean, folder):
    save(folder, "frame.xlsx", workbook(reversed(TABLES.values()), as_text=True))
    assert figures("frame.xlsx", folder) == clean("frame.xlsx") == clean("nodes.csv")


@pytest.mark.parametrize("name", ["ipma.json", "polygon.geojson", "sources.geojson", "frame.json"])
def test_json_with_its_numbers_as_text(clean, folder, name):
    save(folder, name, re.sub(r"(?m)(?<= )(-?\d+\.\d\d?)(?=,?$)", r'"\1"', FILES[name]))
    assert figures(name, folder) == clean(name)


@pytest.mark.parametrize(
    ("kind", "name", "named"),
    [
        ("job.toml", "job.toml", "sources.geojson"),
        ("job.toml", "job.toml", "sites.csv"),
        ("job.ini", "job.ini", "model-tree.xml"),
        ("job.ini", "source-tree.xml", "source.xml"),
        ("nodes.csv", "tables.toml", "nodes.csv"),
        ("profile.toml", "profile.toml", "curves.csv"),
    ],
)
def test_a_file_named_as_on_windows(clean, folder, kind, name, named):
    (folder / "meus dados").mkdir()
    (folder / named).rename(folder / "meus dados" / f"São {named}")
    separator = "\\\\" if name.endswith(".toml") else "\\"
    change(folder, name, named, f"meus dados{separator}São {named.upper()}")
    assert figures(kind, folder) == clean(kind)


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("catalogue.csv", "-4.3,-38.4", "4.3 S,38.4° W"),
        ("catalogue.csv", "1986-11-30T17:19:48", "11/30/1986 5:19:48 PM"),
        ("sites.csv", "-39.01,-4.97", "39.01 O,4.97 S"),
        ("bare-sites.csv", "-38.625,-3.875", '"-38,625";"-3,875";\n;;'),
        ("members.csv", "3,pilar", "3,PILAR"),
        ("frame.json", '"seção": {', '"sec\u0327a\u0303o": {'),
        ("frame.json", "    1,\n    0,\n    0\n", "1e-300, 0, 0"),
        ("quakeml.xml", "João Câmara", "Joa\u0303o\xa0Câmara"),
        ("quakeml.xml", "utf-8", "ISO-8859-1"),
        ("source.xml", '"utf-8"?>', '"UTF-16"?><!DOCTYPE nrml>'),
        ("job.ini", "calculation_mode = classical", "; A note\nCalculation_Mode : Classical  # or not"),
        ("job.ini", "false", "no"),
    ],
)
def test_other_spellings(clean, folder, name, old, new):
    change(folder, name, old, new)
    assert figures(name, folder) == clean(name)


def test_an_equations_description_is_found_in_capitals(clean, folder):
    (folder / "coefficients.toml").rename(folder / "coefficients.TOML")
    assert figures("coefficients.csv", folder) == clean("coefficients.csv")


def test_polygons_in_a_collection_of_geometries(folder):
    (only,) = json.loads(FILES["polygon.geojson"])["features"]
    save(
        folder,
        "polygon.geojson",
        json.dumps({"type": "GeometryCollection", "geometries": [only["geometry"]]}),
    )
    assert figures("polygon.geojson", folder)[-1] == ["Pacajus"]


@pytest.mark.parametrize(
    ("name", "old", "new", "code"),
    [
        ("quakeml.xml", "<value>5.2<", "<value>5,2<", "rows-unreadable"),
        ("ipma.json", ": -4.3", ': "4,3 S"', "rows-unreadable"),
        ("ipma.json", "2007-12-09T", "12/09/2007 ", "rows-unreadable"),
        ("sources.geojson", '"dip": 50', '"dip": 50, "dip": 60', "key-repeated"),
        ("profile.json", '"vs_m_s": 200', '"vs_m_s": 200, "vs_m_s": 300', "key-repeated"),
        ("profile.json", "   5\n", '   "5 Hz"\n', "frequencies-unused"),
        ("nodes.csv", "1250.5,Térreo", "1250.5,TÉRREO", "names-alike"),
        ("loads.csv", "wind,other", "Floor,other", "names-alike"),
    ],
)
def test_a_likely_slip_gets_a_warning(folder, name, old, new, code):
    change(folder, name, old, new)
    assert code in codes(KINDS[name].result(folder))


def test_curves_whose_names_differ_only_in_punctuation_stay_apart(clean, folder):
    other = '[curves."o-w-n"]\ndarendeli = { plasticity_index = 90 }\n[curves.own]'
    change(folder, "profile.toml", "[curves.own]", other)
    assert figures("profile.toml", folder) == clean("profile.toml")


def test_a_table_listed_twice_gets_a_warning(folder):
    path = change(folder, "tables.toml", '"loads.csv"', '"loads.csv", "loads.csv"')
    assert "table-twice" in codes(abalo.analyse_frame(path))


@pytest.mark.parametrize(
    ("name", "old", "new", "code", "fragment"),
    [
        ("job.ini", "0.1 0.02", "0,1 0,02", "not-a-plain-number", '"0,1"'),
        ("job.ini", "truncation_level = 3", "truncation_level 3", "bad-ini", "row 11"),
        ("job.ini", "poes = 0.1 0.02", "poes = 0.1\npoes = 0.02", "bad-ini", "poes"),
        ("coefficients.csv", "-0.075", "7.5", "equation-absurd", "row 2"),
        ("source.xml", '"2.92"', '"2,92"', "not-a-plain-number", "aValue"),
        ("source-tree.xml", "source.xml", "source.xml x/../source.xml", "repeated-branch", "source.xml"),
        ("sources.geojson", "[\n     -39.0,\n     -4.5\n    ]", '"39.0"', "bad-feature", "features[2]"),
        ("profile.json", '"input": {', '"input": {,', "bad-model-json", "row 2"),
    ],
)
def test_a_refusal_names_the_cause(folder, name, old, new, code, fragment):
    change(folder, name, old, new)
    with refused(code, fragment):
        KINDS[name].result(folder)


@pytest.mark.parametrize(
    "name", ["quakeml.xml", "nodes.csv", "job.toml", "job.ini", "profile.toml", "study.toml"]
)
def test_uploads_alone_are_enough(clean, tmp_path, monkeypatch, name):
    expected = clean(name)
    monkeypatch.chdir(tmp_path)
    with confined_to({key: one if isinstance(one, bytes) else one.encode() for key, one in FILES.items()}):
        assert figures(name, type(tmp_path)()) == expected
