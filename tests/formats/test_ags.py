"""Borehole logs from AGS4 files. Expected values are worked out by hand from the rows."""

import math

import numpy as np
import pytest
from fuzzing import fuzz
from support import codes, refused, save

import abalo
from abalo.core.notes import Notes
from abalo.soil.logs import harmonic_mean
from abalo.subjects.logs.files import read_logs

AGS = """\
"GROUP","PROJ"
"HEADING","PROJ_ID"
"UNIT",""
"TYPE","ID"
"DATA","P1"

"GROUP","LOCA"
"HEADING","LOCA_ID"
"UNIT",""
"TYPE","ID"
"DATA","BH1"
"DATA","TP1"

"GROUP","GEOL"
"HEADING","LOCA_ID","GEOL_TOP","GEOL_BASE","GEOL_DESC"
"UNIT","","m","m",""
"TYPE","ID","2DP","2DP","X"
"DATA","BH1","3.00","9.00","Dense SAND"
"DATA","BH1","0.00","3.00","Firm, grey CLAY"

"GROUP","ISPT"
"HEADING","LOCA_ID","ISPT_TOP","ISPT_NVAL","ISPT_REP","ISPT_WAT","ISPT_ERAT","ISPT_INC3","ISPT_INC4","ISPT_PEN3","ISPT_PEN4"
"UNIT","","m","","","m","%","","","mm","mm"
"TYPE","ID","2DP","0DP","X","XN","0DP","0DP","0DP","0DP","0DP"
"DATA","BH1","1.55","8","N=8","Dry","65","","","",""
"DATA","BH1","3.55","30","N=30","3.20","","","","",""
"DATA","BH1","5.55","","N=50 (9,9/50 for 250mm)","","","","","",""
"DATA","BH1","7.55","","","","","30","20","75","25"

"GROUP","WSTG"
"HEADING","LOCA_ID","WSTG_DPTH"
"UNIT","","m"
"TYPE","ID","2DP"
"DATA","BH1","3.50"
"""
SEISMIC = """
"GROUP","ISTA"
"HEADING","LOCA_ID","ISTA_TOP","ISTA_BASE","ISTA_WVTY","ISTA_WVL","ISTA_IVAL"
"UNIT","","m","m","","m/s",""
"DATA","BH1","1.00","3.00","S","150.0",""
"DATA","BH1","1.00","3.00","P","1500.0",""
"DATA","BH1","3.00","12.00","S","300.0","N"
"DATA","BH1","3.00","12.00","S","30.0","Y"
"""


def read(tmp_path, text):
    notes = Notes()
    return read_logs(save(tmp_path, "site.ags", text), notes), {note.code: note for note in notes}


def test_tests_and_strata_become_layers(tmp_path):
    (log,), notes = read(tmp_path, AGS)
    assert [(layer.bottom_m, layer.n_spt, layer.material) for layer in log.layers] == [
        (2, 8, "Firm, grey CLAY"),
        # The clay does not take the count of the sand under it.
        (3, 8, "Firm, grey CLAY"),
        (4, 30, "Dense SAND"),
        (6, 50 * 30 / 25, "Dense SAND"),
        (8, 50 * 30 / 10, "Dense SAND"),
    ]
    assert log.water_m == 3.2
    assert notes["ags-holes-skipped"].params["holes"] == ["TP1"]
    assert not any(note.blocks_pass for note in notes.values())


@pytest.mark.parametrize(
    ("report", "count"),
    [
        ("50/75mm", 200),
        ("50/150 (25,0/50)", 100),
        ("N>50", 50),
        ("25 for 0mm", math.inf),
        ("Refusal", math.inf),
    ],
)
def test_a_blank_n_is_read_from_the_report(tmp_path, report, count):
    (log,), _ = read(tmp_path, AGS.replace("N=50 (9,9/50 for 250mm)", report))
    assert log.layers[3].n_spt == count


def test_depths_are_in_the_unit_of_their_column(tmp_path):
    (log,), _ = read(tmp_path, AGS.replace('"UNIT","","m","","","m"', '"UNIT","","ft","","","ft"'))
    assert log.depth_m == pytest.approx(7.55 * 0.3048 + 0.45, abs=1e-4)


def test_a_file_that_a_spreadsheet_saved_again_reads_the_same(tmp_path):
    saved = AGS.replace('","', ";").replace('"', "").replace(".", ",").replace("\n", ";;\r\n")
    assert read(tmp_path, saved.encode("utf-16"))[0] == read(tmp_path, AGS)[0]


def test_valid_shear_waves_give_every_layer_a_velocity(tmp_path):
    (log,), _ = read(tmp_path, AGS + SEISMIC)
    assert log.depth_m == 12
    assert sum(layer.thickness_m / layer.vs_m_s for layer in log.layers) == pytest.approx(3 / 150 + 9 / 300)


def test_deep_velocities_do_not_stand_for_the_ground_above_them(tmp_path):
    deep = SEISMIC.replace('"S","150.0"', '"P","150.0"').replace('"3.00","12.00"', '"6.00","12.00"')
    (log,), notes = read(tmp_path, AGS + deep)
    assert [layer.vs_m_s for layer in log.layers] == [None, None, None, None, 300]
    assert "partial-vs" in notes


@pytest.mark.parametrize(
    ("old", "new", "code", "blocks"),
    [
        ('"65"', '"6"', "ags-energy-implausible", True),
        ('"7.55"', '"12.00"', "ags-untested-span", True),
        (
            '"BH1","3.00","9.00","Dense SAND"',
            '"BH1","8.00","9.00","Very soft CLAY"',
            "ags-stratum-left-out",
            True,
        ),
        (
            '"BH1","3.00","9.00","Dense SAND"',
            '"TP1","1.00","5.00","Fibrous PEAT"',
            "ags-stratum-left-out",
            True,
        ),
        ('"7.55"', '""', "ags-no-depth", False),
        ('"30","20"', '"",""', "ags-no-blows", False),
    ],
)
def test_what_is_doubtful_or_set_aside_is_said(tmp_path, old, new, code, blocks):
    (log,), notes = read(tmp_path, AGS.replace(old, new))
    assert notes[code].blocks_pass == blocks
    assert notes[code].message("pt") != notes[code].message("en")
    assert log.layers[0].n_spt == 8


@pytest.mark.parametrize(
    ("text", "code", "fragment"),
    [
        ('"**PROJ"\n"*PROJ_ID","*PROJ_NAME"\n"P1","Site"\n', "ags-version-3", "AGS3"),
        (AGS.replace('"ISPT"', '"IVAN"'), "ags-no-tests", "ISPT"),
        (AGS.replace('"8","N=8"', '"8"'), "ags-bad-row", "row 25"),
        (AGS.replace('"1.55"', '"top"'), "ags-not-a-number", "ISPT_TOP"),
        (AGS.replace('"UNIT","","m","m"', '"UNIT","","","m"'), "ags-unit", "GEOL_TOP"),
        (AGS.replace('"9.00"', '"2.00"'), "ags-base-above-top", "row 18"),
    ],
)
def test_refusals(tmp_path, text, code, fragment):
    with refused(code, fragment):
        read(tmp_path, text)


def site_of(path):
    return abalo.find_site("Aracati, CE", code="nbr15421:2006", logs=[path])


def test_a_site_takes_its_class_from_the_file(tmp_path):
    # 30 / (3/8 + 1/30 + 2/60 + 24/100) = 44, and a mean from 15 to 50 is class D.
    result = site_of(save(tmp_path, "site.ags", AGS))
    assert '"soil":"D"' in result.to_json().replace(" ", "")
    assert "ags-energy-not-applied" in codes(result)


def test_damaged_files_are_read_or_refused(tmp_path):
    assert fuzz(site_of, save(tmp_path, "site.ags", AGS + SEISMIC), 100)


def test_a_real_file(reference):
    notes = Notes()
    logs = {log.name: log for log in read_logs(reference / "models" / "spt.ags", notes)}
    assert len(logs) == 8
    tested_rows = {layer.where.row for log in logs.values() for layer in log.layers}
    set_aside = [note for note in notes if note.code in ("ags-no-depth", "ags-no-blows")]
    assert (len(tested_rows), len(set_aside)) == (66, 1)
    # WS02 has tests at 1.2 m, 2 m and then every metre to 9 m, and no stratum ends between two of them.
    inverse = 1.65 / 1 + 0.8 / 8 + 1 / 14 + 1 / 15 + 1 / 17 + 1 / 14 + 1 / 32 + 1 / 38 + 1 / 39
    hole = logs["WS02"]
    counts = np.array([layer.n_spt for layer in hole.layers])
    assert harmonic_mean(hole.thicknesses_to(9.45), counts) == pytest.approx(9.45 / inverse)
    assert hole.water_m == 8
    assert logs["BH07"].layers[-1].n_spt == pytest.approx(50 * 300 / 295)
