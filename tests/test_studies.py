"""The five studies, their page, and the means by which a wrong number stops it being written."""

import math
import re
import subprocess
import sys

import pytest
from peers import MEASURES, agree
from support import ROOT, save

from studies import __main__ as command
from studies import page, tables
from studies.rows import Part, Row, Study, Tolerance, Value, single
from studies.terminal import Terminal

PAGE = page.PATH.read_text(encoding="utf-8")
DECIMAL = re.compile(r"[-+]?\d+\.\d+")
PERCENT = Tolerance(percent=1)


def assert_same_but_for_last_digits(ours, theirs):
    assert DECIMAL.sub("#", ours) == DECIMAL.sub("#", theirs), "Run `make studies`"
    for one, other in zip(DECIMAL.findall(ours), DECIMAL.findall(theirs), strict=True):
        assert float(one) == pytest.approx(float(other), abs=1.01 / 10 ** len(other.partition(".")[2]))


@pytest.mark.parametrize("reproduce", page.STUDIES, ids=lambda one: one.__module__)
def test_a_study_is_reproduced_as_the_page_says(reproduce, tmp_path):
    study = reproduce(Terminal(tmp_path))
    assert list(study.faults()) == []
    (written,) = (one for one in re.split(r"\n\n(?=## )", PAGE) if one.startswith(f"## {study.title}\n"))
    for ours, theirs in zip(page.section(study).split("\n### "), written.split("\n### "), strict=True):
        if tables.NOT_RUN not in ours + theirs:
            assert_same_but_for_last_digits(ours, theirs)


def test_the_page_has_its_fixed_words_and_every_marked_case():
    words = (ROOT / "studies/page.md").read_text(encoding="utf-8").splitlines()
    assert [line for line in words if not line.startswith("$") and line not in PAGE] == []
    sources = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "tests").glob("*/test_*.py"))
    cases = re.findall(r'^@against\([^{]*?,\s+"([^"{]+)",?\s*\)$', sources, re.MULTILINE)
    assert cases and [case for case in cases if case not in PAGE] == []


def test_the_page_was_written_with_the_outside_records(reference):
    assert tables.NOT_RUN not in PAGE


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        (single("H", "100", 100.9, PERCENT), None),
        (single("H", "100", 101.1, PERCENT), "no erratum"),
        (single("H", "100", math.nan, PERCENT), "no erratum"),
        (single("Zone", "1", "2"), "no erratum"),
        (Row("H", [Value("1", 1), Value("2", 2.1)], PERCENT), "no erratum"),
        (Row("H", []), "nothing was compared"),
        (single("H", "100", 120, PERCENT, erratum="E1", corrected="120"), None),
        (single("H", "100", 125, PERCENT, erratum="E1", corrected="120"), "E1 gives 120"),
        (single("H", "100", 100, PERCENT, erratum="E1"), "agrees, yet cites E1"),
        (single("H", "100", 120, PERCENT, erratum="E2"), "no erratum E2"),
    ],
)
def test_a_difference_needs_an_erratum_that_explains_it(row, fault):
    faults = list(Study("A", "", "", [Part("", "", [], [row])], {"E1": "A slip."}).faults())
    assert [fault in one for one in faults] == ([True] if fault else [])


def test_a_fault_fails_the_run_and_writes_no_page(monkeypatch, tmp_path, capsys):
    study = Study("A", "", "", [Part("", "", [], [single("H", "100", 102, PERCENT)])], {})
    monkeypatch.setattr(command, "ROOT", tmp_path)
    monkeypatch.setattr(page, "PATH", tmp_path / "page.md")
    monkeypatch.setattr(page, "STUDIES", [lambda terminal: study])
    assert command.main() == 1
    assert "102 for 100" in capsys.readouterr().err and not page.PATH.exists()


def test_a_refused_command_is_not_taken_for_a_result(tmp_path):
    with pytest.raises(RuntimeError, match="status 2"):
        Terminal(tmp_path).run("abalo check missing.toml --json")


@pytest.mark.parametrize(
    ("found", "expected", "limits"),
    [
        ([1, 10.2], [1, 10], {"rel": 0.01}),
        ([1.2, 10], [1, 10], {"rel": 0.01, "of_peak": True}),
        ([1.2], [1], {"rel": 0.15, "abs": 0.15}),
        ([math.nan], [1], {"rel": 0.01}),
        ([1], [math.nan], {"rel": 0.01}),
        ([1, 1], [1], {"rel": 0.01}),
        ([1], [1], {"rel": 0.01, "above": 2}),
    ],
)
def test_agreement_is_not_granted_lightly(found, expected, limits):
    before = len(MEASURES)
    with pytest.raises(AssertionError):
        agree("force", found, expected, **limits)
    assert len(MEASURES) == before


MARKED = """\
import pytest
from peers import against, agree


@pytest.mark.parametrize("found", [[1.0, 201], [1.004, 200]])
@against("Other", "A beam")
def test_beam(found):
    agree("force", found, [1, 200], rel=0.01, abs=0.02, unit="kN")


@against("Other", "A record")
def test_record():
    pytest.skip()


def test_unmarked():
    assert False
"""


def test_marked_tests_give_their_largest_difference_or_say_that_they_did_not_run(tmp_path):
    save(tmp_path, "test_marked.py", MARKED)
    script = f"""import sys, pathlib; sys.path[:0] = {[str(ROOT), str(ROOT / "tests")]!r}
from studies import peer_tests, tables
print(tables.of_comparisons(peer_tests.run(pathlib.Path.cwd())))"""
    done = subprocess.run(
        [sys.executable, "-X", "utf8", "-c", script],
        cwd=tmp_path,
        capture_output=True,
        encoding="utf-8",
        check=True,
    )
    assert done.stdout.splitlines()[-2:] == [
        "| Other | A beam | force | 4 | 1 % or ±0.02 kN | 0.5 %; ±0.004 kN |",
        f"|  | A record | {tables.NOT_RUN} |  |  |  |",
    ]
