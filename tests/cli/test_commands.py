import json
import subprocess
import sys

import pytest
from support import SCHOOL, save

import abalo


def test_site_prints_one_json_document(run):
    status, out, err = run("site", "aracati-ce", "--soil", "d", "--periods", "0.2,1", "--json")
    result = json.loads(out)
    assert (status, err, result["format"]) == (0, "", 1)
    assert result["site"].items() >= {"place": "Aracati, CE", "code_id": "2301109", "soil": "D"}.items()
    expected = {"zone": "2", "ag_g": 0.05, "ag_range_g": [0.05, 0.05], "basis": "published", "category": "B"}
    assert (
        result["actions"][0].items()
        >= (expected | {"spectrum": {"period_s": [0.2, 1], "sa_g": [0.2, 0.12]}}).items()
    )


def test_only_messages_change_with_the_language(run):
    results = [
        json.loads(run("check", abalo.example("building"), "--json", "--lang", lang)[1])
        for lang in ("en", "pt")
    ]
    messages = [[note.pop("message") for note in result["notes"]] for result in results]
    assert results[0] == results[1]
    assert not set(messages[0]) & set(messages[1])


def test_a_starter_runs_as_it_is_and_nothing_is_written_unasked(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    main = run("new", "building", "minha escola", "--lang=pt")[1].strip()
    before = set(tmp_path.rglob("*"))
    status, out, _ = run("check", main, "--lang=pt")
    assert (status, "538,06 kN" in out, set(tmp_path.rglob("*"))) == (0, True, before)


def test_no_plots_skips_figures_and_reports(run, tmp_path):
    assert run("check", abalo.example("building"), "--out", tmp_path, "--no-plots")[0] == 0
    assert {path.suffix for path in tmp_path.rglob("*.*")} == {".json", ".csv", ".xlsx", ".txt"}


def test_what_needs_attention_exits_with_1(run, tmp_path):
    assert run("site", "Fernando", "de", "Noronha,", "PE")[0] == 1
    status, out, _ = run("check", save(tmp_path, "a.toml", SCHOOL + 'stiffness = "5000 kN/m"\n'))
    assert (status, "FAILS" in out) == (1, True)


@pytest.mark.parametrize(
    ("arguments", "fragment"),
    [
        (["site", "Bom Jesus"], "Bom Jesus, RN"),
        (["site", "Aracati", "--soil", "F"], "--soil: Class F"),
        (["site", "Aracati", "--ag", "0.05"], '"0.05 g"'),
        (["site", "Aracati", "--periods=-1"], "--periods"),
        (["site", "Aracati", "--sol", "D"], "--sol is not an option"),
        (["site", "Aracati", "--soil"], "--soil has no value"),
        (["site", "Aracati", "--soil", "D", "--soil", "E"], "twice"),
        (["site", "--zone", "2"], "--code"),
        (["site", "Aracati", "--lang", "fr"], "--lang"),
        (["site"], "No site"),
        (["check"], "BUILDING"),
        (["check", "absent.toml"], "absent.toml"),
        (["check", "a.toml", "b.toml"], "b.toml"),
        (["chek"], "check"),
        (["new", "bridge", "folder"], "building"),
    ],
)
def test_a_refusal_is_one_message_and_status_2(run, arguments, fragment):
    status, out, err = run(*arguments, "--json")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert fragment in err


def test_our_own_fault_is_status_3(run, monkeypatch):
    monkeypatch.setattr("abalo.find_site", lambda *_, **__: 1 / 0)
    plain, debug = run("site", "Aracati"), run("site", "Aracati", "--debug")
    assert (plain[0], "Traceback" in plain[2], "Traceback" in debug[2]) == (3, False, True)


def test_help_is_translated(run):
    assert "Classe do terreno" in run("site", "--help", "--lang", "pt")[1]


@pytest.mark.parametrize("arguments", [["site", "Natal, RN"], ["check", str(abalo.example("building"))]])
def test_a_quick_command_loads_no_heavy_library(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "abalo", *arguments, "--json"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    loaded = {line.rpartition("|")[2].strip() for line in lines}
    assert "numpy" in loaded
    assert not loaded & {"shapely", "matplotlib", "scipy", "numba", "typst", "docx"}


@pytest.mark.parametrize(
    ("periods", "lang", "status"),
    [("0,5", "pt", 2), ("0,1,0,2", "en", 2), ("0,5", "en", 2), ("1,5", "en", 0)],
)
def test_a_comma_that_may_be_decimal_is_asked_about(run, periods, lang, status):
    assert run("site", "Aracati", "--periods", periods, "--lang", lang)[0] == status
