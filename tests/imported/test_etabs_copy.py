"""A copy of ETABS's text with an action added. The tests read what was added with their own patterns."""

import dataclasses
import re

import numpy as np
import pytest
from etabs_texts import FORCES_KN, LENGTHS_M, read, written

from abalo.core.notes import Where
from abalo.formats.files import decode
from abalo.subjects.imported.etabs_text import etabs_copy
from abalo.subjects.imported.writing import AddedAction, AddedForces, AddedSpectrum, FloorForce

PERIODS_S = np.linspace(0, 4, 21)
SPECTRUM = AddedSpectrum("S", PERIODS_S, 0.25 / (1 + PERIODS_S), 0.05, (1.0, 1.25), 0.05)
FLOORS = [
    FloorForce(3.0, 40.0, (1.5, 0.0), [("1@Térreo", 0.75), ("2@Térreo", 0.25)]),
    FloorForce(6.0, 120.5, (3.0, 2.0), [("1@Roof", 0.5), ("3@Roof", 0.5)]),
]
ACTION = AddedAction([SPECTRUM], [AddedForces("EX", "x", FLOORS, 0.0), AddedForces("EY", "y", FLOORS, 0.05)])


def text_of(content):
    return decode(content, Where(), any_code_page=True)


def under(text, heading):
    return text.partition(f"$ {heading}\n")[2].partition("\n$")[0]


def figures(pattern, text):
    return [float(word.replace(",", ".")) for words in re.findall(pattern, text) for word in words.split()]


def is_kept_in(copy, content):
    """Whether the copy has, in order, every line of the file that holds no folder."""
    remaining = iter(copy.splitlines(keepends=True))
    model = re.sub(rb"(?s)(STARTCOMMENTS[^\n]*\n).*?(  ENDCOMMENTS)", rb"\1\2", content)
    return all(line in remaining for line in model.splitlines(keepends=True)[1:] if b":\\" not in line)


@pytest.mark.parametrize(
    ("version", "force", "length", "mark"),
    [
        ("9.7.4", "TON", "M", "."),
        ("9.7.4", "N", "MM", ","),
        ("16.2.1", "TONF", "M", ","),
        ("19.1.0", "N", "MM", "."),
    ],
)
def test_the_copy_has_the_same_model_and_the_given_action(version, force, length, mark):
    content = (
        written(version=version, force=force, length=length, mark=mark).replace("\n", "\r\n").encode("cp1252")
    )
    copy = etabs_copy(content, Where(), ACTION)
    text = text_of(copy)
    assert read(text).model == read(text_of(content)).model
    assert is_kept_in(copy, content)
    assert copy.count(b"\n") == copy.count(b"\r\n")
    assert not re.search(rb"Secret|3010", copy)
    other_mark = "," if mark == "." else r"\."
    assert not re.search(rf"\d{other_mark}\d", text.replace(version, ""))

    is_old = version.startswith("9")
    pairs = np.reshape(figures(r'FUNCTION "S" +TIMEVAL "(.*)"', under(text, "FUNCTIONS")), (-1, 2))
    assert pairs[:, 0] == pytest.approx(PERIODS_S)
    cases = under(text, "RESPONSE SPECTRUM CASES" if is_old else "LOAD CASES")
    for case, direction, scale in (("SX", 1, 1.0), ("SY", 2, 1.25)):
        [factor] = figures(
            rf'"{case}" +(?:FUNC{direction}|ACCEL +"U{direction}" +FUNC) +"S" +SF\d? +(\S+)', cases
        )
        assert pairs[:, 1] * factor * LENGTHS_M[length] == pytest.approx(
            scale * 9.80665 * 0.25 / (1 + PERIODS_S)
        )

    # The model has a pattern "ex", so the one along x gets another name.
    patterns = under(text, "STATIC LOADS" if is_old else "LOAD PATTERNS")
    for name, axis in (("EX2", "X"), ("EY", "Y")):
        [on_roof] = figures(rf'SEISMIC "{name}" +USERLOAD.*"Roof" +"D1" +F{axis} (\S+)', patterns)
        assert on_roof * FORCES_KN[force] == pytest.approx(120.5)
        assert is_old or f'LOADCASE "{name}"  LOADPAT  "{name}"  SF  1' in cases
    on_joints = under(text, "POINT OBJECT LOADS")
    along_x = figures(r'POINTLOAD +"[12]" +"Térreo".*"EX2" +FX (\S+)', on_joints)
    assert np.multiply(along_x, FORCES_KN[force]) == pytest.approx([30, 10])
    # An eccentricity of 5 % of 6 m moves 40 kN by 0.3 m, which is 2 kN from one joint to the other.
    along_y = figures(r'POINTLOAD +"[12]" +"Térreo".*"EY" +FY (\S+)', on_joints)
    assert np.multiply(along_y, FORCES_KN[force]) == pytest.approx([28, 12])


def test_missing_headings_are_made_in_their_order():
    text = text_of(etabs_copy(written(version="9.7.4").encode(), Where(), ACTION))
    assert re.findall(r"(?m)^\$ (.*)", text)[-9:-2] == [
        "STATIC LOADS",
        "POINT OBJECT LOADS",
        "LINE OBJECT LOADS",
        "ANALYSIS OPTIONS",
        "FUNCTIONS",
        "RESPONSE SPECTRUM CASES",
        "LOAD COMBINATIONS",
    ]
    assert "DYNAMICS  MODES 6" in under(text, "ANALYSIS OPTIONS")


def test_a_spectrum_uses_the_modal_case_or_adds_one():
    assert b'MODALCASE  "Modes"' in etabs_copy(written().encode(), Where(), ACTION)
    copy = etabs_copy(re.sub(r'.*"Modes".*\n', "", written()).encode(), Where(), ACTION)
    assert b'LOADCASE "Modal"  TYPE  "Modal - Eigen"' in copy
    assert b'MODALCASE  "Modal"' in copy


@pytest.mark.parametrize(
    ("name", "encoding", "start"),
    [
        ("一樓", "big5", ""),
        ("پله", "cp1256", ""),
        ("Último", "utf-8", "\ufeff"),
        ("Último", "utf-16-be", "\ufeff"),
    ],
)
def test_the_copy_keeps_the_encoding(name, encoding, start):
    content = (start + written().replace("Térreo", "First").replace("Roof", name)).encode(encoding)
    action = AddedAction([], [AddedForces("E", "x", [FloorForce(6.0, 10.0, (3.0, 2.0), [])], 0.05)])
    text = etabs_copy(content, Where(), action).decode(encoding)
    assert text.startswith(start + "$ File\n")
    assert f'USERLOAD   SET 1  "{name}"  "D1"  FX 10  ECC 0.05' in text


@pytest.mark.parametrize("name", ["etabs9-tower.e2k", "etabs2016-tower.e2k", "etabs19-rc4.$et"])
def test_a_real_model_is_copied_whole(reference, name):
    content = (reference / "models" / name).read_bytes()
    model = read(text_of(content)).model
    floor = FloorForce(model.storeys[-2].level_m, 100.0, (0.0, 0.0), [])
    copy = etabs_copy(content, Where(), AddedAction([SPECTRUM], [AddedForces("Added", "y", [floor], 0.05)]))
    assert read(text_of(copy)).model == model
    assert is_kept_in(copy, content)
    assert b"Projects" not in copy
    assert re.search(rb'SEISMIC "Added" +USERLOAD.* FY ', copy)


def test_a_spectrum_for_one_direction_gets_one_case():
    along_y = dataclasses.replace(SPECTRUM, scales=(0.0, 1.0))
    copy = etabs_copy(written().encode(), Where(), AddedAction([along_y], []))
    assert re.findall(rb'ACCEL +"(..)"', copy) == [b"U2"]


def test_two_floors_at_one_level_do_not_share_a_diaphragm():
    floors = [
        FloorForce(6.0, 10.0, (0, 0), [("1@Roof", 1.0)]),
        FloorForce(6.0, 30.0, (6, 4), [("3@Roof", 1.0)]),
    ]
    copy = etabs_copy(written().encode(), Where(), AddedAction([], [AddedForces("E", "x", floors, 0.05)]))
    assert figures(r"POINTLOAD.* FX (\S+)", text_of(copy)) == [10, 30]
    assert b"USERLOAD" not in copy
