"""However a file is damaged, it gives a finite result or a refusal that has words in both languages."""

import io
import math

import numpy as np
import pytest
from fuzzing import fuzz
from input_kinds import MAP, READ, TABLES, XLS, as_ods, as_png, as_xlsx, cells_of, with_storeys
from support import SCHOOL, TOWER, save

import abalo
from abalo.formats.pictures import read_picture

SAMPLES = "".join(f"{value:10.5f}" for value in (0, 12.5, -50, 250, -112.5, 1)) + "\n"
RECORDS = {
    "peer": f"PEER\nSomewhere, 090\nACCELERATION IN UNITS OF CM/S/S\nNPTS= 6, DT= .0100 SEC,\n{SAMPLES}",
    "esm": "EVENT_NAME: X\nSAMPLING_INTERVAL_S: 0.01\nNDATA: 6\nSTREAM: HNE\nUNITS: cm/s^2\n" + SAMPLES,
    "csmip": "CORRECTED ACCELEROGRAM CHAN 1: 90 DEG\n"
    f" 6 points of accel data equally spaced at .010 sec, in cm/sec2. (8f10.5)\n{SAMPLES}/& End\n",
    "cosmos": "Corrected acceleration (Format v01.20 with 13 text lines)\n"
    f" 62 Real-header values follow on 1 lines, Format= (62F5.1)\n{' 10.0' * 62}\n|<SCNL>STA.HNN.XX.--\n"
    f" 6 acceleration pts, units=cm/sec2(04),Format=(6F10.5)\n{SAMPLES}End-of-data\n",
    "stated": "# dt = 0.01 s, unit = gal\n# npts: 6\n" + "0\n12.5\n-50\n250\n-112.5\n1\n",
    "columns": TABLES["record"],
}
DRILLED = (
    "Furo;De (m);Até (m);1º 15 cm;2º 15 cm;3º 15 cm;Solo\nSP1;0;1,5;1;2;2;areia\n;1,5;31;9;30/10;;argila\n"
)


def assert_no_nan(value):
    """A count of blows is infinite at refusal, and that is no fault."""
    for item in value if isinstance(value, list) else ():
        assert_no_nan(item)
    assert not (isinstance(value, float) and math.isnan(value))


@pytest.mark.parametrize("kind", ["spectrum", "fourier", "points", "lines"])
def test_a_damaged_table(tmp_path, kind):
    assert_no_nan(fuzz(READ[kind], save(tmp_path, "a.csv", TABLES[kind]), 60))


@pytest.mark.parametrize("content", [TABLES["spt"], TABLES["vs"], DRILLED], ids=["spt", "vs", "drives"])
def test_a_damaged_log(tmp_path, content):
    assert fuzz(lambda path: abalo.find_site("Aracati", logs=[path]), save(tmp_path, "a.csv", content), 30)


def test_a_damaged_storey_table(tmp_path):
    assert fuzz(with_storeys, save(tmp_path, "a.csv", TABLES["storeys"]), 40)


@pytest.mark.parametrize("name", ["school", "tower", "starter"])
def test_a_damaged_building(tmp_path, name):
    path = abalo.new("building", tmp_path, lang="en")
    keys = "".join(line for line in path.read_text("utf-8").splitlines(True) if not line.startswith("#"))
    assert fuzz(abalo.check, save(tmp_path, "a.toml", {"school": SCHOOL, "tower": TOWER}.get(name, keys)), 60)


@pytest.mark.parametrize("name", ["plain", "starter"])
def test_a_damaged_inventory(tmp_path, name):
    content = TABLES["inventory"] if name == "plain" else abalo.example("inventory").read_bytes()
    assert fuzz(lambda path: abalo.screen(path, code="nbr15421:2006"), save(tmp_path, "a.csv", content), 8)


@pytest.mark.parametrize("name", RECORDS)
def test_a_damaged_record(tmp_path, name):
    assert fuzz(lambda path: abalo.record_spectra(path, periods=[1]), save(tmp_path, "a", RECORDS[name]), 50)


@pytest.mark.parametrize("kind", ["SAC", "MSEED"])
def test_a_damaged_waveform(tmp_path, kind):
    import obspy

    buffer, options = io.BytesIO(), {"reclen": 256} if kind == "MSEED" else {}
    obspy.Trace(np.sin(np.arange(80), dtype=np.float32), {"delta": 0.01}).write(buffer, kind, **options)
    path = save(tmp_path, "a", buffer.getvalue())
    assert fuzz(lambda path: abalo.record_spectra(path, periods=[1], unit="m/s2"), path, 25)


@pytest.mark.parametrize(("kind", "count"), [("xlsx", 80), ("ods", 80), ("xls", 3)])
def test_a_damaged_workbook(tmp_path, kind, count):
    rows = cells_of(TABLES["spt"])
    content = {"xlsx": as_xlsx(rows), "ods": as_ods(rows), "xls": XLS.read_bytes()}[kind]
    assert_no_nan(fuzz(READ["spt"], save(tmp_path, "a", content), count))


def test_a_damaged_map(tmp_path):
    path = save(tmp_path, "a.geojson", MAP)
    assert fuzz(lambda path: abalo.find_site("Aracati", map=path, code="nbr15421:2006"), path, 80)


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "TIFF", "BMP", "GIF", "WEBP"])
def test_a_damaged_picture(tmp_path, kind):
    for pixels in fuzz(read_picture, save(tmp_path, "a", as_png((12, 9), kind)), 25):
        assert pixels.dtype == np.uint8 and pixels.shape[2] == 3


@pytest.mark.parametrize("damaged", ["points", "lines"])
def test_a_damaged_tracing(tmp_path, damaged):
    files = {kind: save(tmp_path, f"{kind}.csv", TABLES[kind]) for kind in ("points", "lines")}
    picture = save(tmp_path, "a.png", as_png())
    assert fuzz(lambda _: abalo.georeference(picture, **files), files[damaged], 20)
