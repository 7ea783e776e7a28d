import json
import sys

import numpy as np
import obspy
import openpyxl
import pytest
from obspy.core import inventory as stations
from peers import against, agree
from support import TF, codes, refused, save

import abalo

# In g, at 0.01 s. Neighbours touch when they are written ten wide in cm/s².
VALUES = np.array([0, 0.0125, -0.05, -0.25, -0.1125, 0.125, 0.0625, -0.025, 0.0125, 0.005, -0.0025, 0.001])
TIMES = 0.01 * np.arange(12)


def rows(values, spec, each):
    texts = [format(value, spec) for value in values]
    return "".join("".join(texts[at : at + each]) + "\n" for at in range(0, len(texts), each))


def pairs(heading="time_s,acceleration_g\n", separator=",", values=VALUES, times=TIMES):
    return heading + "".join(f"{t:.3f}{separator}{a:.8f}\n" for t, a in zip(times, values, strict=True))


def peer(
    sizes="NPTS=     12, DT=   .0100 SEC,", kind="ACCELERATION TIME SERIES IN UNITS OF G", values=VALUES
):
    return (
        f"PEER NGA STRONG MOTION DATABASE RECORD\nSomewhere, 090\n{kind}\n{sizes}\n{rows(values, '15.7E', 5)}"
    )


def csmip(label="CHAN  1:  90 DEG"):
    return (
        f"CORRECTED ACCELEROGRAM   1-S1-1       {label}     FROM\n    1    2    3\n"
        "   12 points of accel data equally spaced at  .010 sec, in cm/sec2. (8f10.5)\n"
        f"{rows(100 * TF * VALUES, '10.5f', 8)}"
        "    2 points of veloc data equally spaced at  .010 sec, in cm/sec.  (8f10.5)\n   1.00000   2.00000\n"
        "/&  ----------  End of data for channel  1  ----------\n"
    )


ESM = "EVENT_NAME: X\nSAMPLING_INTERVAL_S: 0.010000\nNDATA: 12\nSTREAM: HNE\nUNITS: cm/s^2\n"
ESM += "DATA_TYPE: ACCELERATION\nUSER5: \n" + rows(100 * TF * VALUES, ".6f", 1)
COSMOS = (
    "Corrected acceleration    (Format v01.20 with 13 text lines)\n"
    " 100 Real-header values follow on  20 lines, Format= (5F15.6)\n"
    + rows([{34: 0.02, 62: 10}.get(number, -999) for number in range(1, 101)], "15.6f", 5)
    + '   1 Comment line(s) follow, each starting with a "|":\n|<SCNL>STA.HNN.XX.--\n'
    "      12 acceleration pts, approx    0 secs, units=cm/sec2(04),Format=(1E15.6)\n"
    + rows(100 * TF * VALUES, "15.6e", 1)
    + "End-of-data for ChanHNN acceleration\n"
)


@pytest.fixture
def read(tmp_path):
    return lambda content, **options: abalo.record_spectra(save(tmp_path, "motion.dat", content), **options)


def assert_is_the_record(result):
    (record,) = result.records
    assert record.dt_s == pytest.approx(0.01)
    assert record.accelerogram.acceleration_m_s2 == pytest.approx(TF * VALUES, abs=1e-5)


SAME = {
    "peer": peer(),
    "old peer": peer(
        "12    0.0100    NPTS, DT", "ACCELERATION TIME HISTORY IN UNITS OF G. FILTER POINTS: HP=0.1 Hz"
    ),
    "touching": peer().replace(" -", "-"),
    "esm": ESM,
    "csmip": csmip(),
    "cosmos": COSMOS,
    "csv": pairs(),
    "brazilian": pairs("Registro 1\n\nTempo (s);Aceleração (m/s²)\n", ";", TF * VALUES)
    .replace(".", ",")
    .encode("cp1252"),
    "utf-16": pairs("time (s)\tacc (g)\n", "\t").encode("utf-16"),
    "spaces": pairs("# time (s)   acceleration (cm/s/s)\n", "    ", 100 * TF * VALUES),
    "units row": pairs("Time,Accel\nms,gal\n", ",", 100 * TF * VALUES, 1000 * TIMES),
    "late start": pairs(times=TIMES + 5),
    "swapped": pairs("acc_g,time_s\n", ",", TIMES, VALUES)
    .replace("0.013,", "0.0125,")
    .replace("-0.113,", "-0.1125,")
    .replace("0.062,", "0.0625,")
    .replace("-0.003,", "-0.0025,"),
    "with velocity": pairs("t,acc (g),vel (cm/s)\n").replace("0\n", "0,3.5\n"),
    "with remarks": pairs("station,time_s,acc_g\n").replace("\n0.", "\nSão Miguel,0."),
    "stated": "# dt = 0.01 s, unit = g\n" + rows(VALUES, ".5f", 1) + "end of record\n",
}


@pytest.mark.parametrize("name", SAME)
def test_a_record_reads_the_same_in_every_format(read, name):
    assert_is_the_record(read(SAME[name]))


@pytest.mark.parametrize("mark", ".,")
def test_a_bare_column_needs_its_step_and_unit(read, mark):
    bare = rows(VALUES, ".5f", 1).replace(".", mark)
    for code, options in {
        "no-step-or-unit": {},
        "no-step": {"unit": "g"},
        "no-record-unit": {"dt": 0.01},
    }.items():
        with refused(code, "motion.dat"):
            read(bare, **options)
    assert_is_the_record(read(bare, dt="10 ms", unit="g"))


def test_a_workbook_is_read(tmp_path):
    book = openpyxl.Workbook()
    for row in [
        ("Registro",),
        (None, "t (s)", "a (g)"),
        *((None, t, a) for t, a in zip(TIMES, VALUES, strict=True)),
    ]:
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert_is_the_record(abalo.record_spectra(tmp_path / "a.xlsx"))


FAULTY = {
    "fewer": (peer(values=VALUES[:8]), "sample-count", "12 values, and the file has 8"),
    "more": (peer("NPTS= 10, DT= .01 SEC"), "sample-count", "10 values, and the file has 12"),
    "cut in a number": (peer()[:-2], "cut-number", "row 7"),
    "cut column": ("# dt = 0.01, unit = g\n" + rows(VALUES, ".4e", 1)[:-2], "cut-number", "row 13"),
    "cut esm": (ESM[:-30], "sample-count", "12"),
    "cut header": (ESM[:30], "broken-record-header", ""),
    "cut csmip": (csmip() + csmip()[:-60], "no-end-mark", ""),
    "cut cosmos": (COSMOS[:-101], "sample-count", "12"),
    "cut row": (pairs() + "0.120", "ragged-row", "row 14"),
    "overflow": (peer().replace("-2.5000000E-01", "**************"), "not-a-sample", "row 5"),
    "nan": (pairs().replace("-0.25000000", "nan"), "not-a-sample", "row 5"),
    "broken first row": (pairs().replace("0.000,0.00000000", "0.000,x"), "not-a-sample", "row 2"),
    "broken first time": (pairs().replace("0.000,", "NaN,"), "not-a-sample", "row 2"),
    "velocity": (peer(kind="VELOCITY TIME SERIES IN UNITS OF CM/S"), "not-acceleration", "VELOCITY"),
    "velocity column": (pairs("time (s),vel (cm/s)\n"), "not-acceleration", "vel"),
    "spectrum": (pairs("period_s,sa_g\n"), "not-acceleration", "period_s"),
    "no unit": (pairs("time,a_g\n"), "no-record-unit", "--unit"),
    "unit in prose": (
        "# dt = 0.01\nEl Centro escalado para 1 g\n" + rows(VALUES, ".5f", 1),
        "no-record-unit",
        "",
    ),
    "milli": (pairs("time,acc milli-g\n"), "no-record-unit", "--unit"),
    "two steps": ("# dt = 0.02\n" + pairs(), "record-contradicts-itself", "dt"),
    "two units": ("# unit = m/s2\n" + pairs(), "record-contradicts-itself", "unit"),
    "minutes": (pairs("Time (min),a (g)\n"), "column-unit", "min"),
    "velocity title": (pairs("Velocity time history, cm/s\n", " "), "not-acceleration", "velocity"),
    "scaled unit": (pairs("time,acc (g x 10^-3)\n"), "no-record-unit", "--unit"),
    "missing row": (pairs(values=VALUES[1:], times=np.delete(TIMES, 6)), "uneven-step", "row 8"),
    "late sample": (pairs().replace("0.050,", "0.051,"), "uneven-step", "row 7"),
    "wrong unit": (pairs(values=981 * VALUES), "impossible-pga", "245"),
    "zeros": (pairs(values=0 * VALUES), "no-motion", ""),
    "wrapped": (rows(VALUES, "10.5f", 4), "unnamed-columns", "4 columns"),
    "count first": ("12\n" + rows(VALUES, ".5f", 1), "count-as-sample", "row 1"),
    "words": ("no numbers here\n", "no-numbers", ""),
}


@pytest.mark.parametrize("name", FAULTY)
def test_a_faulty_record_is_refused(read, name):
    content, code, fragment = FAULTY[name]
    with refused(code, "motion.dat", fragment):
        read(content)


def test_times_rounded_in_print_are_even(read):
    times = np.arange(1281) / 128
    assert read(pairs(values=np.sin(times), times=times)).records[0].dt_s == pytest.approx(1 / 128)


def test_a_stated_step_serves_the_files_that_lack_one_and_never_contradicts_in_silence(tmp_path):
    own, bare = save(tmp_path, "a.at2", peer()), save(tmp_path, "b.txt", rows(VALUES, ".5f", 1))
    assert [one.dt_s for one in abalo.record_spectra([own, bare], dt=0.02, unit="g").records] == [0.01, 0.02]
    for options in ({"dt": 0.02}, {"unit": "cm/s2"}):
        with refused("record-states-otherwise", "a.at2"):
            abalo.record_spectra(own, **options)


def test_a_channel_is_chosen_by_name_or_position(read):
    both = csmip() + csmip("CHAN  2: UP")
    assert [one.channel for one in read(both).records] == ["CHAN 1: 90 DEG", "CHAN 2: UP"]
    assert [read(both, channel=name).records[0].channel for name in ("up", 1)] == [
        "CHAN 2: UP",
        "CHAN 1: 90 DEG",
    ]
    with refused("no-such-channel", "CHAN 2: UP"):
        read(both, channel="HNE")


def test_a_unit_is_applied_once_however_often_a_record_is_saved(read, tmp_path):
    result = read(pairs("t,a (cm/s2)\n", values=98.0665 * VALUES / 0.25))
    for name in "ab":
        assert result.records[0].pga_g == pytest.approx(0.1)
        result.write(tmp_path / name, plots=False)
        result = abalo.record_spectra(tmp_path / name / "record-1.csv")
    assert result.records[0].pga_g == pytest.approx(0.1)


def waveform(folder, kind, data, **header):
    trace = obspy.Trace(data, {"delta": 0.01, "network": "XX", "station": "STA", "channel": "HNE", **header})
    trace.write(str(folder / "wave"), format=kind)
    return folder / "wave"


def station_file(folder, unit):
    sensitivity = stations.InstrumentSensitivity(4000 / TF / 100, 1, unit, "COUNTS")
    channel = stations.Channel(
        "HNE", "", 0, 0, 0, 0, response=stations.Response(instrument_sensitivity=sensitivity)
    )
    network = stations.Network("XX", [stations.Station("STA", 0, 0, 0, [channel])])
    stations.Inventory([network]).write(str(folder / "any.xml"), format="STATIONXML")


def test_counts_need_the_stations_sensitivity(tmp_path):
    path = waveform(tmp_path, "MSEED", (4000 * VALUES).round().astype(np.int32) + 700)
    with refused("no-sensitivity", "XX.STA..HNE"):
        abalo.record_spectra(path, unit="g")
    station_file(tmp_path, "CM/S**2")
    found = abalo.record_spectra(path).records[0].accelerogram.acceleration_m_s2
    assert found == pytest.approx(TF * (VALUES - VALUES.mean()))
    station_file(tmp_path, "M/S")
    with refused("not-acceleration", "M/S"):
        abalo.record_spectra(path)


def test_a_cut_or_gapped_waveform_is_refused(tmp_path):
    data = waveform(tmp_path, "MSEED", np.sin(np.arange(2000.0))).read_bytes()
    for code, content in {"broken-waveform": data[:-900], "waveform-gap": data[:4096] + data[8192:]}.items():
        with refused(code):
            abalo.record_spectra(save(tmp_path, "cut", content), unit="m/s2")


def test_sac_acceleration_is_in_nanometres_unless_the_user_knows_better(tmp_path):
    result = abalo.record_spectra(waveform(tmp_path, "SAC", 1e9 * TF * VALUES, sac={"idep": 8}))
    assert_is_the_record(result)
    assert "sac-unit" in codes(result)
    assert_is_the_record(
        abalo.record_spectra(waveform(tmp_path, "SAC", VALUES.copy(), sac={"idep": 8}), unit="g")
    )
    with refused("no-record-unit"):
        abalo.record_spectra(waveform(tmp_path, "SAC", VALUES.copy()))


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    path = waveform(tmp_path, "SAC", VALUES.copy())
    monkeypatch.setitem(sys.modules, "obspy", None)
    with refused("needs-extra", "abalo[seismo]"):
        abalo.record_spectra(path)


@against("A separate calculation", "Ten records in eight files")
def test_every_reference_record_gives_its_facts_and_spectrum(reference):
    expected = json.loads((reference / "records/expected.json").read_text())
    files = [
        reference / "records" / name for name in dict.fromkeys(one["file"] for one in expected["records"])
    ]
    options = {"dt": 0.02, "unit": "g", "periods": expected["periods"]}
    between, at = (
        abalo.record_spectra(files, at_samples=flag, **options).to_dict() for flag in (False, True)
    )
    for known, found, sampled in zip(expected["records"], between["records"], at["records"], strict=True):
        assert (found["channel"] or "", found["samples"]) == (known["channel"], known["npts"])
        facts = (known["dt"], known["pga_g"], known["time_of_peak"])
        agree("steps and peaks", (found["dt_s"], found["pga_g"], found["pga_time_s"]), facts, rel=1e-6)
        agree(
            "spectra between the samples", found["spectrum"]["sa_g"], known["psa_g_between_samples"], rel=5e-3
        )
        agree("spectra at the samples", sampled["spectrum"]["sa_g"], known["psa_g"], rel=1e-6)


def test_a_vertical_channel_stays_vertical_when_it_is_saved(read, tmp_path):
    read(csmip("CHAN  2: UP")).write(tmp_path / "out", plots=False)
    assert abalo.record_spectra(tmp_path / "out/record-1.csv").records[0].spectrum.component == "vertical"
