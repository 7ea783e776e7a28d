"""Which files are taken as records, how long they may be, and that what Abalo writes reads back."""

import gzip
import io
import time
import tracemalloc
import zipfile

import numpy as np
import pytest
from support import CASES, CLAY, ROCK, TF, TOWER, codes, refused, save, sine_record, toml_text

import abalo
from abalo.core.notes import Notes
from abalo.formats.files import confined_to, one_or_many
from abalo.subjects.records.files import Source, read_recordings
from abalo.subjects.records.motions import fourier_in, spectral_table
from abalo.subjects.spectra.files import read_spectrum

RECORDS = CASES / "records"
NUMBERS = "    1.0000   -2.0000    3.0000\n" * 30


def read_record(path):
    (recording,) = read_recordings([Source(path)], Notes())
    return recording.accelerogram


def names_read(files):
    return [record.label for record in abalo.record_spectra(files, periods=[0]).records]


def test_a_cosmos_series_may_end_with_csmips_mark():
    assert read_record(RECORDS / "cosmos-end-mark.v2c").pga_m_s2 == pytest.approx(1.954330)


# The openings are those by which gmprocess, ObsPy and libmseed know these formats.
UNREAD = {
    "USGS SMC": "2 CORRECTED ACCELEROGRAM\n*\n" + NUMBERS,
    "GeoNet": "Corrected accelerogram 20161113_110259_WTMC_20 GNS Science\n" + NUMBERS,
    "CSMIP V1": "Uncorrected Accelerogram Data             Processed: 02/13/12, CGS\n" + NUMBERS,
    "CSMIP V3": "RESPONSE AND FOURIER AMPLITUDE SPECTRA\nCORRECTED ACCELEROGRAM\n" + NUMBERS,
    "RENADIC": "UNCORRECTED ACCELEROGRAM DATA\n\nUNIVERSIDAD DE CHILE - RENADIC\n" + NUMBERS,
    "UNAM": "*****\nINSTITUTO DE INGENIERIA\nARCHIVO ESTANDAR DE ACELERACION:\n" + NUMBERS,
    "BHRC": "* VOL1DS FILE: 5520/01\n" + NUMBERS,
    "CWA": "#Earthquake Information\n#DataSequence: Time U(+); N(+); E(+)\n" + NUMBERS,
    "miniSEED 3": b"MS\x03" + bytes(700),
    "SEED (full": b"000001V 010009402.312" + bytes(700),
}


@pytest.mark.parametrize("name", UNREAD)
def test_a_format_that_is_not_read_is_named(tmp_path, name):
    path = save(tmp_path, "a.dat", UNREAD[name])
    with refused("record-format-not-read", name):
        read_record(path)
    with refused("record-format-not-read", name):
        spectral_table(path, Notes())


@pytest.mark.parametrize(
    ("kind", "name"), [("SACXY", "SAC ASCII"), ("TSPAIR", "TSPAIR"), ("SLIST", "SLIST"), ("GSE2", "GSE")]
)
def test_the_other_formats_that_obspy_writes_are_named(tmp_path, kind, name):
    import obspy

    obspy.Trace(np.arange(-50, 50, dtype=np.int32)).write(str(tmp_path / "a"), kind)
    with refused("record-format-not-read", name):
        read_record(tmp_path / "a")


def test_an_archive_and_a_stations_file_are_named(tmp_path):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("a.csv", sine_record(0.3))
    for data in (buffer.getvalue(), gzip.compress(b"1\n2\n")):
        with refused("other-kind-of-file", "unpack"):
            read_record(save(tmp_path, "a", data))
    with refused("record-format-unknown"):
        read_record(save(tmp_path, "a.gcf", bytes(range(255))))
    with refused("stations-as-record", "--stations"):
        read_record(RECORDS / "S.xml")


@pytest.fixture
def download(tmp_path):
    """A folder such as PEER sends."""
    folder = tmp_path / "PEER [2020]"
    folder.mkdir()
    text = (RECORDS / "h.AT2").read_text()
    save(folder, "b.AT2", text)
    save(folder, "a.AT2", text)
    save(folder, "a.VT2", text.replace("ACCELERATION", "VELOCITY"))
    save(folder, "notes.txt", "Ask for the other station.\n")
    save(folder, ".DS_Store", bytes(50))
    return folder


def test_a_wildcard_that_the_shell_left_is_expanded(download, run):
    assert names_read(download / "*.AT2") == ["a.AT2", "b.AT2"]
    assert names_read([download.parent / "*" / "b.AT?"]) == ["b.AT2"]
    assert run("record", "spectrum", download / "*.AT2", "--periods", "0")[0] == 0
    with refused("no-such-file", "*.V2"):
        names_read(download / "*.V2")


def test_a_folder_gives_its_records_and_lists_its_other_files(download):
    result = abalo.record_spectra(download, periods=[0])
    assert [record.label for record in result.records] == ["a.AT2", "b.AT2"]
    assert [note.params["names"] for note in result.notes if note.code == "not-records"] == [
        ["a.VT2", "notes.txt"]
    ]
    save(download, "c.AT2", (RECORDS / "h.AT2").read_text()[:900])
    with refused("sample-count", "c.AT2"):
        names_read(download)


def test_a_folder_with_no_record_is_refused(tmp_path):
    save(tmp_path, "notes.txt", "Nothing yet.\n")
    with refused("no-record-in-folder"):
        names_read(tmp_path)


def test_a_building_may_name_a_wildcard(download):
    building = abalo.Building.read(save(download, "tower.toml", TOWER))
    result = abalo.check(building.replace({"design.methods": ["history"], "history.records": ["*.AT2"]}))
    assert len(result.actions[0].directions.x.history.records) == 2


def test_wildcards_and_folders_see_only_the_uploads(download, monkeypatch):
    monkeypatch.chdir(download)
    record = (RECORDS / "h.AT2").read_bytes()
    with confined_to({"c.AT2": record, "set/d.AT2": record}):
        assert names_read("*.AT2") == names_read(".") == ["c.AT2"]
        assert names_read("set") == names_read("*/*") == ["d.AT2"]
        for outside in (download / "*.AT2", download, "../*/*.AT2"):
            assert one_or_many(outside) == [outside]
            with refused("no-such-file"):
                names_read(outside)


@pytest.mark.parametrize("mark", ["NaN", "n/a", "NA", "#N/A", "null", "-inf"])
@pytest.mark.parametrize("rows", [slice(0, 1), slice(4, 5), slice(2, None), slice(0, None)])
@pytest.mark.parametrize("separator", [",", ";", " "])
def test_a_missing_value_is_named(tmp_path, mark, rows, separator):
    values = ["0.1"] * 12
    values[rows] = [mark] * len(values[rows])
    body = "".join(f"{0.01 * index:.2f}{separator}{value}\n" for index, value in enumerate(values))
    with refused("not-a-sample", f'"{mark}"', f"row {rows.start + 2}"):
        read_record(save(tmp_path, "a.csv", f"time_s{separator}acc_g\n{body}"))
    with refused("not-a-sample", f'"{mark}"', f"row {rows.start + 2}"):
        read_spectrum(save(tmp_path, "a.csv", f"period_s{separator}sa_g\n{body}"), Notes())


@pytest.mark.parametrize(
    "content",
    [
        "0 s,0.1 g\n0.5 s,0.3 g\n2 s,0.06 g\n",
        "T;Sa\n0;0,1g\n0,5s;0,3g\n2s;0,06g\n",
        "0 s 0.1 g\n0.5 s 0.3 g\n2 s 0.06 g\n",
        "Período\tSa\n0 ms\t0,980665 m/s²\n500 ms\t2,941995 m/s²\n2000 ms\t0,588399 m/s2\n",
        "period_s,sa_g\n0,0.1 g\n0.5,0.3 g\n2,0.06 g\n",
        "T (s),Sa\n0 s,10 %g\n0.5 s,30 %g\n2 s,6 %g\n",
    ],
)
def test_a_spectrum_may_have_units_in_its_cells(tmp_path, content):
    spectrum = read_spectrum(save(tmp_path, "a.csv", content), Notes())
    assert spectrum.period_s == (0, 0.5, 2)
    assert spectrum.sa_g(spectrum.period_s) == pytest.approx([0.1, 0.3, 0.06])


@pytest.mark.parametrize(
    ("content", "code"),
    [
        ("0 s,0.1 g\n0.5 s,2.9 m/s2\n2 s,0.06 g\n", "mixed-units"),
        ("0 s,1 m/s2\n0.5 s,0.3\n2 s,0.6 m/s2\n", "mixed-units"),
        ("T,Sa (g)\n0,1 m/s2\n0.5,3 m/s2\n", "unit-against-heading"),
        ("T (s),Sa (g)\n10 ms,0.1\n500 ms,0.3\n", "unit-against-heading"),
        ("1 Hz,0.1 g\n5 Hz,0.3 g\n", "not-a-spectrum"),
        ("0 s,0.1 g\n0.5,0.3\n1,0.2\n2,0.1\n", "not-a-sample"),
    ],
)
def test_units_in_cells_must_agree(tmp_path, content, code):
    with refused(code):
        read_spectrum(save(tmp_path, "a.csv", content), Notes())


def test_a_line_that_starts_with_a_dollar_is_a_comment(tmp_path):
    text = (RECORDS / "csi-comments.txt").read_text()
    for content in (text, text.replace("$ corner", "$0.3 0.9"), text.replace("$ Period  Accel", "$0.0 0.5")):
        spectrum = read_spectrum(save(tmp_path, "a.txt", content), Notes())
        assert spectrum.period_s == (0, 0.1, 0.6, 4)
        assert spectrum.sa_g(spectrum.period_s) == pytest.approx([0.08, 0.2, 0.2, 0.03])


def long_record(kind, count):
    samples = ["0.0", "0.125", "0.0", "-0.125"] * (count // 4 + 1)
    if kind == "peer":
        return f"PEER\nQuake, 90\nIN UNITS OF G\nNPTS= {count}, DT= .01 SEC\n" + "\n".join(samples[:count])
    rows = "".join(f"{index / 100},{samples[index]}\n" for index in range(count))
    return f"# Station 1\n1998 Faial earthquake, Azores\ntime,acceleration\ns,g\n{rows}end of record\n"


@pytest.mark.parametrize("kind", ["columns", "peer"])
def test_a_million_samples_are_read_and_one_more_is_refused_quickly(tmp_path, kind):
    most = save(tmp_path, "most", long_record(kind, 1_000_000))
    more = save(tmp_path, "more", long_record(kind, 1_000_001))
    start_s = time.process_time()
    assert len(read_record(most).acceleration_m_s2) == 1_000_000
    read_s = time.process_time()
    with refused("too-many-samples", "1000000"):
        read_record(more)
    assert time.process_time() - read_s < (read_s - start_s) / 2


def test_a_spectrum_of_the_most_rows_is_read_with_its_heading(tmp_path):
    text = "# kind: elastic\nperiod_s,sa_g\n" + "".join(f"{index / 2000},0.2\n" for index in range(20_000))
    assert len(read_spectrum(save(tmp_path, "a.csv", text), Notes()).period_s) == 20_000
    with refused("too-many-rows"):
        read_spectrum(save(tmp_path, "a.csv", text + "10,0.2\n"), Notes())


@pytest.mark.parametrize("kind", ["columns", "peer"])
def test_ten_times_the_samples_take_no_more_than_ten_times_the_memory(tmp_path, kind):
    peaks = []
    for count in (5_000, 50_000):
        path = save(tmp_path, "a", long_record(kind, count))
        tracemalloc.start()
        read_record(path)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 12 * peaks[0]


def assert_same_record(path, expected):
    record = read_record(path)
    assert record.dt_s == pytest.approx(expected.dt_s, rel=1e-8)
    assert record.acceleration_m_s2 == pytest.approx(expected.acceleration_m_s2, rel=1e-9, abs=1e-15)


def assert_same_spectrum(path, expected):
    spectrum = read_spectrum(path, Notes())
    assert spectrum.sa_g(expected.period_s) == pytest.approx(expected.sa_g(expected.period_s), rel=1e-8)
    assert (spectrum.damping, spectrum.component) == (expected.damping, expected.component)


RESULTS = {
    "spectrum": lambda: abalo.record_spectra(RECORDS / "u-d.csv", damping=0.02),
    "one period": lambda: abalo.record_spectra(RECORDS / "h.AT2", periods=[0.37]),
    "periods in no order": lambda: abalo.record_spectra(RECORDS / "h.AT2", periods=[1, 0.2, 3, 0.2]),
    "filtered": lambda: abalo.record_spectra(RECORDS / "h.AT2", highpass=0.3, baseline="linear"),
    "counts": lambda: abalo.record_spectra(RECORDS / "three.mseed"),
    "scaled": lambda: abalo.scale_records(RECORDS / "u-d.csv", target=RECORDS / "target.csv", period=0.4),
    "generated": lambda: abalo.generate_records(RECORDS / "target.csv", count=1, range=(0.2, 1), duration=6),
}


@pytest.mark.parametrize("name", RESULTS)
def test_the_files_of_the_record_commands_read_back(tmp_path, name):
    result = RESULTS[name]()
    result.write(tmp_path, plots=False)
    assert_same_spectrum(tmp_path / "spectra/mean.csv", result.mean_spectrum)
    for number, record in enumerate(result.records, 1):
        assert_same_record(tmp_path / f"record-{number}.csv", record.accelerogram)
        assert_same_spectrum(tmp_path / f"spectra/record-{number}.csv", record.spectrum)
    last = result.records[-1] if name != "spectrum" else result.records[0]
    number = [record is last for record in result.records].index(True) + 1
    freq_hz, fas_g_s = fourier_in(spectral_table(tmp_path / f"fourier/record-{number}.csv", Notes()))
    samples_g = last.accelerogram.acceleration_m_s2 / TF
    assert freq_hz == pytest.approx(np.fft.rfftfreq(last.samples, last.dt_s)[1:], rel=1e-9)
    assert fas_g_s == pytest.approx(last.dt_s * np.abs(np.fft.rfft(samples_g))[1:], rel=1e-6, abs=1e-12)


def test_an_output_folder_gives_its_records(tmp_path):
    RESULTS["spectrum"]().write(tmp_path, plots=False)
    assert names_read(tmp_path) == ["record-1.csv", "record-2.csv", "record-3.csv"]


@pytest.mark.parametrize("dt_s", [1 / 3, 1 / 128, 1 / 60, 1e-5])
def test_an_awkward_step_reads_back(tmp_path, dt_s):
    bare = save(tmp_path, "a.txt", "0\n0.1\n-0.2\n" * 400)
    result = abalo.record_spectra(bare, dt=dt_s, unit="g", periods=[0, 1])
    result.write(tmp_path / "out", plots=False)
    assert_same_record(tmp_path / "out/record-1.csv", result.records[0].accelerogram)


def test_a_filter_may_not_make_a_record_too_long_to_read_back(tmp_path):
    bare = save(tmp_path, "a.txt", "0\n0.1\n-0.2\n" * 400)
    with refused("too-long-with-padding", "600 s"):
        abalo.record_spectra(bare, dt=0.001, unit="g", highpass=0.005)


def test_the_files_of_a_simulation_and_of_a_soil_column_read_back(tmp_path):
    quake = abalo.simulate_motion(region="wna", magnitude=6, distance=20, records=1)
    quake.write(tmp_path / "rock", plots=False)
    record = quake.records[0]
    assert_same_record(tmp_path / "rock" / record.file, record.accelerogram)
    assert_same_spectrum(tmp_path / "rock/spectra/rock.csv", quake.spectrum)
    profile = save(tmp_path, "profile.toml", toml_text(layers=[CLAY], halfspace=ROCK, water_table_m=2))
    shaken = abalo.soil_response(profile, motion=tmp_path / "rock" / record.file)
    shaken.write(tmp_path / "series", plots=False)
    assert_same_record(tmp_path / "series/surface-record.csv", shaken.surface_motion)
    assert_same_spectrum(tmp_path / "series/spectra/surface.csv", shaken.surface.spectrum)
    random = abalo.soil_response(profile, motion=tmp_path / "rock/fourier/rock.csv")
    random.write(tmp_path / "random", plots=False)
    for path, motion in (
        ("rock/fourier/rock.csv", quake.motion),
        ("random/fourier/surface.csv", random.surface_motion),
    ):
        freq_hz, fas_g_s = fourier_in(spectral_table(tmp_path / path, Notes()))
        assert freq_hz == pytest.approx(motion.freq_hz, rel=1e-8)
        assert fas_g_s == pytest.approx(motion.fas_g_s, rel=1e-8)


def test_the_records_that_a_check_generates_read_back(tmp_path):
    building = abalo.Building.read(save(tmp_path, "tower.toml", TOWER))
    result = abalo.check(building.replace({"design.methods": ["history"], "history.count": 1}))
    result.write(tmp_path / "out", plots=False)
    (path,) = (tmp_path / "out/records").iterdir()
    (response,) = result.actions[0].directions.x.history.records
    assert_same_record(path, response.accelerogram.scaled(1 / response.scale))
    assert "vertical-by-name" not in codes(abalo.record_spectra(path, periods=[0]))
