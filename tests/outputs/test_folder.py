"""The output folder holds one run's results, and nothing of the user's is lost."""

import errno
import json
import os
import shutil
import sys
from pathlib import Path

import pytest
from robustness.study_inputs import CATALOGUES, KINDS, write_all
from support import CASES, SCHOOL, refused, save

import abalo
from abalo.commands import all_commands
from abalo.formats import folders
from abalo.results.folders import MANIFEST, write_results

PASSING = CASES / "limits/stale-report-1.toml"
FAILING = CASES / "limits/stale-report-2.toml"


def files_in(folder):
    paths = [path for path in folder.rglob("*") if path.is_file()]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


@pytest.fixture(scope="module")
def with_report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("with-report")
    abalo.check(PASSING).write(folder)
    return folder


@pytest.fixture
def out(with_report, tmp_path):
    """The results of a building, with figures and reports."""
    return shutil.copytree(with_report, tmp_path / "out")


@pytest.fixture
def old_out(out):
    """The same, as written by a version that kept no manifest."""
    (out / MANIFEST).unlink()
    return out


@pytest.fixture
def no_work(monkeypatch):
    def compute(*_, **__):
        pytest.fail("The computation was started")

    for name in ("check", "run_hazard", "derive_equation"):
        monkeypatch.setattr(abalo, name, compute)


def test_no_report_stays_beside_a_newer_result(run, out, tmp_path):
    status, _, messages = run("check", FAILING, "--out", out, "--no-plots")
    abalo.check(FAILING).write(tmp_path / "clean", plots=False)
    assert status == 1 and "were removed" in messages
    assert json.loads((out / "result.json").read_bytes())["verdict"] == "fail"
    assert files_in(out).keys() == files_in(tmp_path / "clean").keys()
    assert not (out / "report.pdf").exists() and not (out / "figures").exists()


def test_another_commands_results_go_but_for_those_that_commands_read(out):
    mine = {"notes.txt": b"a", "storeys.csv": b"b", "figures/photo.png": b"c", "spectra/mine.csv": b"d"}
    for name, content in mine.items():
        save(out, name, content)
    written = abalo.predict_motion("toro2002", magnitude=5, distance=20).write(out, plots=False)
    left = files_in(out).keys() - {path.relative_to(out).as_posix() for path in written} - mine.keys()
    assert mine.items() <= files_in(out).items()
    assert left == {
        "weights.csv",
        *("spectra/horizontal_elastic.csv", "spectra/horizontal_reduced.csv"),
        *("spectra/vertical_elastic.csv", "spectra/vertical_reduced.csv"),
    }


def test_the_steps_of_a_study_can_share_a_folder(run, tmp_path):
    write_all(tmp_path)
    out = tmp_path / "out"
    run("derive", tmp_path / "study.toml", "--out", out, "--no-plots")
    equation = {name: (out / name).read_bytes() for name in ("coefficients.csv", "coefficients.toml")}
    messages = run("site", "Aracati", "--code", "nbr15421:2006", "--soil", "B", "--out", out, "--no-plots")[2]
    assert "removed (1): statistics.csv" in messages and "read them: coefficients.csv" in messages

    vertical = out / "spectra/vertical_elastic.csv"
    vertical.write_bytes(b"# checked\n" + vertical.read_bytes())
    rock = out / "spectra/horizontal_elastic.csv"
    column = ["soil", abalo.example("profile"), "--motion", rock, "--duration", "6", "--linear", "--extend"]
    assert run(*column, "--out", out, "--no-plots")[0] == 0
    assert vertical.read_bytes().startswith(b"# checked")
    assert equation.items() <= files_in(out).items()


def test_a_commands_own_earlier_files_go_even_after_another_command(tmp_path):
    abalo.predict_motion("toro2002", magnitude=5, distance=20).write(tmp_path, plots=False)
    (first,) = tmp_path.glob("spectra/*.csv")
    abalo.find_site("Aracati", code="nbr15421:2006", soil="D").write(tmp_path, plots=False)
    assert first.exists()
    abalo.predict_motion("tp2005", magnitude=5, distance=20).write(tmp_path, plots=False)
    assert not first.exists()


def test_a_set_of_spectra_is_never_half_new(out):
    abalo.find_site("Aracati", code="nbr15421:2006", soil="E").write(out, plots=False)
    assert not list(out.rglob("*reduced*"))


def test_a_file_in_place_of_a_subfolder_is_named(tmp_path):
    save(tmp_path, "spectra", "mine")
    with refused("not-a-folder", "spectra"):
        abalo.check(PASSING).write(tmp_path, plots=False)
    assert files_in(tmp_path) == {"spectra": b"mine"}


@pytest.mark.parametrize("name", ["result.json", "report.docx", "forces.csv", "spectra/spectra.xlsx"])
def test_a_users_own_file_is_never_replaced(tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    save(tmp_path, name, '{"format": 1}')
    with refused("files-in-the-way", name):
        abalo.check(PASSING).write(tmp_path, plots=name == "report.docx")
    assert files_in(tmp_path) == {name: b'{"format": 1}'}


def test_a_users_own_report_stays_when_none_is_written(tmp_path):
    save(tmp_path, "report.docx", "mine")
    for _ in range(2):
        abalo.check(PASSING).write(tmp_path, plots=False)
    assert (tmp_path / "report.docx").read_text() == "mine"


def test_edited_results_are_named_together_and_kept(out):
    for name in ("report.docx", "forces.csv"):
        edited = (out / name).read_bytes()[:-1] + b"!"
        stat = (out / name).stat()
        os.utime(save(out, name, edited), ns=(stat.st_atime_ns, stat.st_mtime_ns))
    before = files_in(out)
    with refused("files-in-the-way", "report.docx", "forces.csv"):
        abalo.check(FAILING).write(out, plots=False)
    assert files_in(out) == before

    (out / "report.docx").rename(out / "signed.docx")
    (out / "forces.csv").unlink()
    abalo.check(FAILING).write(out, plots=False)
    assert (out / "signed.docx").read_bytes() == before["report.docx"]


def test_a_link_is_the_users(out, tmp_path):
    (out / "forces.csv").rename(tmp_path / "kept.csv")
    (out / "forces.csv").symlink_to(tmp_path / "kept.csv")
    with refused("files-in-the-way", "forces.csv"):
        abalo.check(FAILING).write(out, plots=False)


@pytest.mark.parametrize("edit", [b"", b"# mine\n"])
def test_an_earlier_output_that_is_an_input_stays(run, out, edit):
    spectrum = out / "spectra/horizontal_elastic.csv"
    content = edit + spectrum.read_bytes()
    spectrum.write_bytes(content)
    roundabout = out / "figures/../spectra/horizontal_elastic.csv"
    model = abalo.example("frame")
    assert run("frame", model, "--spectrum", roundabout, "--out", out, "--no-plots")[0] == 0
    assert spectrum.read_bytes() == content
    assert not (out / "report.pdf").exists()


def test_a_vertical_record_that_is_left_out_is_still_an_input(tmp_path):
    horizontal = CASES / "records/h.AT2"
    abalo.record_spectra([horizontal, CASES / "records/v.AT2"]).write(tmp_path, plots=False)
    vertical = tmp_path / "record-2.csv"
    target = CASES / "records/target.csv"
    abalo.scale_records([horizontal, vertical], target=target, period=0.5).write(tmp_path, plots=False)
    assert vertical.exists()


def test_an_earlier_output_that_is_an_input_is_not_replaced(out):
    result = abalo.check(FAILING, spectrum=out / "spectra/horizontal_elastic.csv", extend=True)
    before = files_in(out)
    with refused("would-overwrite-input", "horizontal_elastic.csv"):
        result.write(out, plots=False)
    assert files_in(out) == before


@pytest.mark.parametrize("name", [name for name in KINDS if name not in CATALOGUES])
def test_a_result_lists_each_file_that_it_read(tmp_path, monkeypatch, name):
    """Otherwise a run could remove its own input as an earlier run's output."""
    write_all(tmp_path)
    opened = set()
    open_path = Path.open

    def watched_open(path, *arguments, **options):
        if path.parent == tmp_path and path.exists():
            opened.add(path)
        return open_path(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", watched_open)
    result = KINDS[name].run(tmp_path / KINDS[name].main)
    assert opened and opened <= set(result.inputs)


def test_a_starter_is_the_users(out):
    main = abalo.new("building", out)
    abalo.check(main).write(out, plots=False)
    abalo.find_site("Aracati", soil="D").write(out, plots=False)
    assert main.read_bytes() == abalo.example("building").read_bytes()
    assert (out / "storeys.csv").exists()


def test_a_folder_with_no_manifest_loses_nothing_and_keeps_no_report_in_sight(run, old_out):
    save(old_out, "school.toml", SCHOOL)
    before = files_in(old_out)
    status, _, messages = run("check", FAILING, "--out", old_out, "--no-plots")
    assert status == 1 and "earlier-run" in messages
    assert files_in(old_out / "earlier-run") | {"school.toml": SCHOOL.encode()} == before
    assert (old_out / "school.toml").exists() and not (old_out / "report.pdf").exists()

    assert "earlier-run" not in run("check", PASSING, "--out", old_out, "--no-plots")[2]
    assert (old_out / "earlier-run/report.pdf").read_bytes() == before["report.pdf"]


def test_python_is_told_of_files_set_aside_and_an_input_is_not(old_out):
    spectrum = old_out / "spectra/horizontal_elastic.csv"
    (old_out / "earlier-run").mkdir()
    with pytest.warns(UserWarning, match="earlier-run-2"):
        result = abalo.analyse_frame(abalo.example("frame"), spectra=[spectrum])
        result.write(old_out, plots=False)
    assert spectrum.exists()


@pytest.mark.parametrize("name", ["report.docx", "forces.csv"])
def test_with_no_manifest_a_file_of_another_date_is_refused(old_out, name):
    next_day = (old_out / name).stat().st_mtime + 86_400
    os.utime(old_out / name, (next_day, next_day))
    before = files_in(old_out)
    with refused("files-in-the-way", name):
        abalo.check(FAILING).write(old_out, plots=False)
    assert files_in(old_out) == before


def test_with_no_manifest_a_stale_report_is_named_with_its_figures(run, old_out, no_work):
    """An older version left these behind when it was run again with --no-plots."""
    for path in [*old_out.glob("report.*"), *old_out.glob("figures/*")]:
        os.utime(path, (1e9, 1e9))
    os.utime(save(old_out, "figures/photo.png", "mine"), (1.1e9, 1.1e9))
    status, _, message = run("check", FAILING, "--out", old_out, "--no-plots")
    assert status == 2 and "report.pdf" in message and "figures/drifts.png" in message
    assert "photo" not in message


def test_with_no_manifest_no_old_export_stays_under_new_spectra(old_out):
    with pytest.warns(UserWarning, match="earlier-run"):
        abalo.predict_motion("toro2002", magnitude=5, distance=20).write(old_out, plots=False)
    assert not list(old_out.glob("spectra/*/*.txt"))


@pytest.mark.parametrize("damage", ["", "[]", '{"files": 3}', '{"files": {"a": 2}}', "\x00\x00"])
def test_a_damaged_manifest_counts_as_none(out, damage):
    save(out, MANIFEST, damage)
    with pytest.warns(UserWarning, match="earlier-run"):
        abalo.check(FAILING).write(out, plots=False)


def test_a_manifest_reaches_nothing_outside_its_folder(tmp_path):
    write_results(tmp_path, {"a.csv": b"a"})
    (tmp_path / "inner").mkdir()
    save(tmp_path / "inner", MANIFEST, (tmp_path / MANIFEST).read_text().replace("a.csv", "../a.csv"))
    write_results(tmp_path / "inner", {"b.csv": b"b"})
    assert (tmp_path / "a.csv").exists()


@pytest.mark.parametrize("below", ["", "deeper"])
def test_a_file_in_place_of_the_folder_is_refused_before_the_work(run, tmp_path, no_work, below):
    status, _, message = run("hazard", "job.toml", "--out", save(tmp_path, "out", "") / below)
    assert status == 2 and "where a folder is needed" in message


@pytest.mark.skipif(sys.platform != "linux", reason="Not even root can make a folder in Linux's /proc")
def test_a_read_only_folder_is_refused_before_the_work(run, no_work):
    status, _, message = run("derive", "study.toml", "--out", "/proc/results")
    assert status == 2 and "cannot be written" in message


def test_a_full_disk_is_refused_before_the_work(run, tmp_path, no_work, monkeypatch):
    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left")

    monkeypatch.setattr(folders, "save", fail)
    assert run("derive", "study.toml", "--out", tmp_path / "new/out")[0] == 2
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("command", "name"), [("check", "report.docx"), ("hazard", "sites.csv"), ("derive", "coefficients.csv")]
)
def test_a_clash_is_refused_before_the_work(run, tmp_path, no_work, command, name):
    save(tmp_path, name, "mine")
    status, _, message = run(command, "input.toml", "--out", tmp_path)
    assert status == 2 and name in message


def test_an_edited_report_is_refused_before_the_work(run, out, no_work):
    save(out, "report.docx", "edited")
    assert run("check", FAILING, "--out", out, "--no-plots")[0] == 2


def test_python_tries_the_folder_to_resume_from(tmp_path):
    with refused("not-a-folder"):
        abalo.run_hazard("job.toml", resume=save(tmp_path, "out", ""))


def test_a_refused_input_leaves_no_folder(run, tmp_path):
    assert run("check", tmp_path / "none.toml", "--out", tmp_path / "a/b")[0] == 2
    assert list(tmp_path.iterdir()) == []


ALWAYS_WRITTEN = {
    command.name: command.always_written for command in all_commands() if command.always_written
}


@pytest.mark.parametrize("command", ALWAYS_WRITTEN)
def test_the_names_that_are_tried_are_written(run, tmp_path, command):
    write_all(tmp_path)
    arguments = {
        "check": [PASSING],
        "screen": [abalo.example("inventory"), "--code", "nbr15421:2006"],
        "hazard": [tmp_path / "job.toml"],
        "soil": [abalo.example("profile")],
        "derive": [tmp_path / "study.toml"],
        "import": [abalo.example("model")],
    }
    run(command, *arguments[command], "--out", tmp_path / "out", "--no-plots")
    assert set(ALWAYS_WRITTEN[command]) <= files_in(tmp_path / "out").keys()
