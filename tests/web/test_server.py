"""The app with no browser: its guards, and what it does with projects' files."""

import io
import pickle
import shlex
import socket
import subprocess
import sys
import tomllib
import zipfile
from urllib.parse import quote, urlsplit

import browsing
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from support import SCHOOL, refused, save

import abalo
from abalo.commands.declaration import Context
from abalo.commands.forms import call, commands_by_words
from abalo.core.language import Translator
from abalo.web.projects import creating
from abalo.web.projects.steps import new_step, read_line, write_line
from abalo.web.projects.workspace import Workspace
from abalo.web.server import _listen

LOG = b"depth_m,n_spt\n10,20\n30,20\n"


class Asker:
    """Asks about one step as its page would."""

    def __init__(self, send, project, step="building-results"):
        self.send = send
        self.names = {"project": project.name, "step": step}

    def __call__(self, path, **body):
        return self.send(f"/_/{path}", self.names | body)[1]

    def draft(self):
        return self("step/open")["edited"]["draft"]

    def edit(self, **parts):
        base = self.draft()
        return self("step/save", base=base, draft=base | parts)

    def news(self):
        """How the step stands once nothing runs."""
        while True:
            news = self("step/watch")
            if news["run"] is None:
                return news


def with_log(name):
    return tomllib.loads(SCHOOL) | {"site": {"zone": 2, "logs": [name]}}


def test_it_listens_on_the_loopback_address_alone(address):
    with _listen(0) as listener:
        assert listener.getsockname()[0] == urlsplit(address).hostname == "127.0.0.1"


def test_a_port_in_use_is_refused(run):
    with socket.create_server(("127.0.0.1", 0)) as taken, refused("port-taken"):
        _listen(taken.getsockname()[1])
    assert run("serve", "--port", "70000")[0] == 2


def test_a_file_is_no_folder_to_serve(run, tmp_path):
    status, _, message = run("serve", str(save(tmp_path, "building.toml", SCHOOL)))
    assert status == 2 and "building.toml" in message


def test_the_missing_extra_is_named(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    status, _, message = run("serve")
    assert status == 2 and '-m pip install "abalo[web]"' in message


@pytest.mark.parametrize("path, body", [("/", None), ("/static/main.js", None), ("/_/projects", {})])
def test_a_foreign_host_or_origin_is_refused(send, address, path, body):
    port = urlsplit(address).port
    assert send(path, body)[0] == send(path, body, origin=address[:-1])[0] == 200
    assert send(path, body, host=f"localhost:{port}")[0] == 200
    for host in (f"other.example:{port}", f"127.0.0.1.example:{port}", "127.0.0.1", ""):
        assert send(path, body, host=host)[0] == 403
    for origin in ("http://other.example", "null", f"http://127.0.0.1:{port + 1}", f"{address[:-1]}.example"):
        assert send(path, body, origin=origin)[0] == 403


def test_an_upload_past_the_limit_is_refused_before_it_is_read(send):
    status, answer = send("/_/upload", b"", content_length="100000001")
    assert status == 413 and "100 MB" in answer["error"]["message"]


def test_a_form_of_no_stated_length_is_cut_off_at_its_limit(send):
    assert send("/_/projects", iter([b" " * 1_000_000] * 10 + [b" "]))[0] == 413


def test_a_form_that_is_not_ours_is_refused(send):
    assert [send("/_/step/open", body)[1]["error"]["code"] for body in (b"[", {"step": 3})] == [
        "bad-form"
    ] * 2


def test_a_page_of_another_folder_is_refused(send):
    assert send("/_/projects", {"workspace": "another"})[1]["error"]["code"] == "other-workspace"


def test_every_starter_is_a_project_under_its_name(tmp_path):
    kinds = [
        "building",
        "frame",
        "inventory",
        "records",
        "catalogue",
        "hazard",
        "profile",
        "scenario",
        "study",
    ]
    main_files = {kind: abalo.new(kind, tmp_path / kind, lang="en") for kind in kinds}
    (tmp_path / "holidays").mkdir()
    save(tmp_path / "holidays", "pyproject.toml", "[project]\nname = 'other'\n")
    projects = {project.id: project for project in Workspace(tmp_path).projects()}
    assert set(projects) == set(kinds)
    for kind, main_file in main_files.items():
        project = projects[kind]
        if main_file.suffix == ".toml":
            assert project.steps()[0].job_file == main_file.name
            assert project.title(project.steps()) == tomllib.loads(main_file.read_text("utf-8"))["name"]
    assert [step.words for step in projects["building"].steps()] == ["check"]
    assert [step.words for step in projects["inventory"].steps()] == ["screen"]


@pytest.mark.parametrize(
    "words", [words for words, command in commands_by_words().items() if command.example]
)
def test_every_example_runs_as_a_step_and_comes_back_whole(words, tmp_path, monkeypatch):
    t = Translator("pt")
    project = creating.new_project(Workspace(tmp_path), "", t)
    step = creating.add_step(project, words, "", t, from_example=True)
    monkeypatch.chdir(project.folder)
    result = call(step.words, step.values, Context(words, "pt"))
    returned = pickle.loads(pickle.dumps(result))
    assert returned.to_dict() == result.to_dict() and returned.presenter.overview(t).blocks


def test_a_second_step_of_a_kind_takes_no_file_of_the_first(tmp_path):
    t = Translator("en")
    project = creating.new_project(Workspace(tmp_path), "Two schools", t)
    first = creating.add_step(project, "check", "North", t, from_example=True)
    second = creating.add_step(project, "check", "South", t, from_example=True)
    assert [abalo.check(project.folder / step.job_file).name for step in (first, second)] == [
        "North",
        "South",
    ]
    assert first.out != second.out

    creating.remove_step(project, first, t)
    assert [step.id for step in project.steps()] == [second.id]
    [removed] = (project.folder / ".abalo").rglob("building.toml")
    assert abalo.check(removed).name == "North"


@given(
    st.text(st.characters(exclude_categories=("Cc", "Cs", "Zl", "Zp")), min_size=1)
    .map(str.strip)
    .filter(bool)
)
def test_any_text_comes_back_from_a_steps_line_as_a_shell_reads_it(text):
    step = new_step("site", {"place": [text], "ag": text})
    line = write_line(step)
    assume("\xa0" not in text)
    assert read_line(line.replace(" ", "\xa0")).values == step.values
    assert read_line(line).values == step.values
    assert text in shlex.split(line)


def test_the_lines_of_steps_run_on_the_command_line(send, projects):
    project = projects.make(
        {"steps.txt": "Our notes\nabalo site Natal --soil C --out natal # keep\n\nThe end\n"}
    )
    ask = Asker(send, project, "natal")
    ask.edit(flags={"place": ["Aracati, CE"], "soil": "E", "out": "elsewhere"})
    first, line, *rest = (project / "steps.txt").read_text().splitlines()
    assert (first, rest) == ("Our notes", ["", "The end"]) and line.endswith("# keep")
    words = [*shlex.split(line, comments=True), "--no-plots", "--lang", "en"]
    subprocess.run([sys.executable, "-m", *words], cwd=project, check=True, capture_output=True)
    shown = ask("result/file", result=ask.news()["answer"]["id"], name="result.json")
    assert shown == (project / "natal" / "result.json").read_bytes()


def test_a_step_reads_only_inside_the_projects(send, projects, server, tmp_path):
    project = projects.make({"building.toml": SCHOOL, "holes/log.csv": LOG, ".git/log.csv": LOG})
    neighbour = projects.make({"building.toml": SCHOOL, "log.csv": LOG})
    no_project = projects.make({"log.csv": LOG})
    outside = save(tmp_path, "log.csv", LOG)
    (project / "link.csv").symlink_to(outside)
    (project / "linked").symlink_to(tmp_path)
    ask = Asker(send, project)
    for name in ("holes\\log.csv", f"../{neighbour.name}/log.csv"):
        ask.edit(data=with_log(name))
        assert "D (stiff soil)" in ask.news()["answer"]["html"]
    names = [str(outside), "../" * 12 + str(outside), "link.csv", "linked/log.csv", ".git/log.csv"]
    for name in [*names, f"../{no_project.name}/log.csv"]:
        ask.edit(data=with_log(name))
        news = ask.news()
        assert not news["is_current"] and [fault["code"] for fault in news["mistakes"]] == ["outside-project"]
        assert ask("file/content", name=name)["error"]["code"] == "outside-project"
        assert ask("file/remove", name=name)["error"]["code"] == "outside-project"
    assert not {"link.csv", "linked/log.csv"} & {file["name"] for file in ask("step/files")}
    for name in ("..", str(tmp_path), f"{project.name}/holes", no_project.name, "", "\0"):
        assert ask("step/open", project=name)["error"]["code"] == "project-gone"


def test_a_step_writes_only_inside_its_project(send, projects, tmp_path):
    lines = [f"abalo site Natal --out {out}" for out in (tmp_path, "../beside", "linked", "inner")]
    project = projects.make({"steps.txt": "\n".join(lines), "inner/notes.txt": "mine"})
    (project / "linked").symlink_to(tmp_path)
    (project / "inner" / "spectra").symlink_to(tmp_path)
    for step in (str(tmp_path), "../beside", "linked", "inner"):
        ask = Asker(send, project, step)
        ask("step/run", write=True)
        assert "outside the projects' folders" in ask.news()["stopped"]
    for name in ("../x.csv", "linked/x.csv", ".abalo/x.csv", str(tmp_path / "x.csv")):
        assert ask.edit(texts={name: "text"})["error"]["code"] == "outside-project"
    for name, kept in [("../../x.csv", "x.csv"), (".abalo/y.csv", "abalo/y.csv"), ("C:\\z.csv", "C_/z.csv")]:
        assert send(f"/_/upload?project={project.name}&name={quote(name)}", LOG)[1] == kept
    assert send(f"/_/upload?project={project.name}&name=linked/x.csv", LOG)[0] == 422
    assert list(tmp_path.iterdir()) == [] and not (project.parent / "beside").exists()


def test_a_page_cannot_send_work_to_another_machine(send, projects):
    project = projects.new("hazard")
    Asker(send, project, "job-results").edit(flags={"cluster": "nowhere", "ag": "--cluster=nowhere"})
    assert read_line((project / "steps.txt").read_text().splitlines()[1]).values == {
        "job": "job.toml",
        "ag": "--cluster=nowhere",
    }


def test_a_second_file_of_a_name_replaces_nothing(send, projects):
    project = projects.make({"building.toml": SCHOOL, "sp01.csv": LOG})
    address = f"/_/upload?project={project.name}&name=sp01.csv"
    assert [send(address, content)[1] for content in (LOG, LOG + b"40,50\n")] == ["sp01.csv", "sp01-2.csv"]
    assert (project / "sp01.csv").read_bytes() == LOG
    assert Asker(send, project).edit(texts={"sp01.csv": "new"})["error"]["code"] == "already-exists"


def test_the_archive_holds_what_out_writes_and_the_inputs(send, projects, tmp_path):
    project = projects.make({"building.toml": SCHOOL, "log.csv": LOG})
    ask = Asker(send, project)
    ask.edit(data=with_log("log.csv"))
    archive = zipfile.ZipFile(
        io.BytesIO(ask("result/file", result=ask.news()["answer"]["id"], name="results.zip"))
    )
    written = abalo.check(project / "building.toml").write(tmp_path / "out", lang="en")
    results = [name for name in archive.namelist() if not name.startswith("inputs/")]
    assert sorted(results) == sorted(path.relative_to(tmp_path / "out").as_posix() for path in written)

    archive.extractall(tmp_path / "unpacked")
    again = abalo.check(tmp_path / "unpacked" / "inputs" / project.name / "building.toml")
    assert again.fingerprint.encode() in archive.read("result.json")
    again.write(tmp_path / "unpacked", plots=False)
    assert not list((tmp_path / "unpacked").rglob("report.*"))


def test_no_file_is_given_of_a_result_whose_input_has_changed(send, projects):
    project = projects.make({"building.toml": SCHOOL, "log.csv": LOG})
    ask = Asker(send, project)
    ask.edit(data=with_log("log.csv"))
    result = ask.news()["answer"]["id"]
    (project / "log.csv").write_bytes(LOG.replace(b"20", b"10"))
    assert ask("result/file", result=result, name="report.pdf")["error"]["code"] == "result-outdated"
    assert "E (soft soil)" in ask.news()["answer"]["html"]


def test_a_file_keeps_its_line_ends_and_its_accents(send, projects):
    text = SCHOOL + "# Medição da fundação\n"
    project = projects.make({"building.toml": text.replace("\n", "\r\n").encode("cp1252")})
    ask = Asker(send, project)
    ask.edit(data=ask.draft()["data"] | {"name": "São João"})
    content = (project / "building.toml").read_bytes()
    assert content.count(b"\n") == content.count(b"\r\n") and "# Medição da fundação".encode() in content
    assert abalo.check(project / "building.toml").name == "São João"


def test_undo_brings_back_what_another_program_wrote(send, projects):
    project = projects.make({"building.toml": SCHOOL})
    ask = Asker(send, project)
    ask.edit(data=ask.draft()["data"] | {"name": "First"})
    by_hand = (project / "building.toml").read_text() + "# by hand\n"
    (project / "building.toml").write_text(by_hand)
    ask("step/undo")
    assert abalo.check(project / "building.toml").name == "First"
    ask("step/redo")
    assert (project / "building.toml").read_text() == by_hand


def test_a_file_that_is_protected_from_writing_is_not_replaced(send, projects):
    project = projects.make({"building.toml": SCHOOL})
    (project / "building.toml").chmod(0o444)
    ask = Asker(send, project)
    assert ask.edit(data=with_log("log.csv"))["error"]["code"] == "cannot-write"
    assert (project / "building.toml").read_text() == SCHOOL


def test_an_edit_that_cannot_be_joined_with_another_is_kept_aside(send, projects):
    project = projects.make({"building.toml": SCHOOL})
    ask = Asker(send, project)
    base = ask.draft()
    (project / "building.toml").write_text(SCHOOL + "# by hand\n")
    answer = ask("step/save", base=base, draft=base | {"text": SCHOOL + "# an hour's work\n"}, is_late=True)
    assert answer["error"]["code"] == "edited-elsewhere"
    assert (project / "building.toml").read_text() == SCHOOL + "# by hand\n"
    [kept] = (project / ".abalo" / "removed").rglob("building.toml")
    assert kept.read_text() == SCHOOL + "# an hour's work\n"


def test_undo_never_writes_one_job_file_over_another(send, projects):
    line = "abalo check {} --out building-results\n"
    other = SCHOOL + "# another building\n"
    project = projects.make({"steps.txt": line.format("a.toml"), "a.toml": SCHOOL, "b.toml": other})
    ask = Asker(send, project)
    ask.edit(data=ask.draft()["data"] | {"name": "First"})
    (project / "steps.txt").write_text(line.format("b.toml"))
    ask("step/undo")
    assert (project / "b.toml").read_text() == other


def test_a_new_step_has_nothing_of_a_removed_one(send, projects):
    project = projects.make({"building.toml": SCHOOL})
    ask = Asker(send, project)
    ask.edit(aside={"frame": "of the old building"})
    ask("step/remove")
    assert ask("create", words="check")["step"] == "building-results"
    edited = ask("step/open")["edited"]
    assert edited["draft"]["aside"] == {} and not edited["can_undo"]


@pytest.mark.parametrize("line", ["abalo site Natal --sol C", "abalo site Natal --soil C --soil D"])
def test_a_line_that_is_not_understood_is_never_rewritten(send, projects, line):
    project = projects.make({"steps.txt": f"{line}\n"})
    answer = Asker(send, project, "site-results").edit(flags={"place": ["Aracati, CE"]})
    assert answer["error"]["code"] == "unknown-in-line"
    assert (project / "steps.txt").read_text() == f"{line}\n"


def test_an_input_comes_from_the_step_that_wrote_it_in_a_shared_folder(send, projects):
    lines = ["abalo gmpe --out both", "abalo site Natal --code nbr15421:2006 --soil C --out both"]
    project = projects.make({"steps.txt": "\n".join(lines), "building.toml": SCHOOL})
    site = Asker(send, project, "both~2")
    site("step/run", write=True)
    assert site.news()["stopped"] is None
    spectrum = next((project / "both" / "spectra").glob("*.csv"))
    ask = Asker(send, project)
    ask.edit(data=with_log(f"both/spectra/{spectrum.name}"))
    assert [(origin["step"], origin["is_current"]) for origin in ask.news()["origins"]] == [("both~2", True)]


def test_stopping_with_a_request_in_flight_prints_nothing(tmp_path, capfd):
    with browsing.serving(tmp_path) as server:
        address = urlsplit(server.address)
        with socket.create_connection((address.hostname, address.port)) as connection:
            head = f"POST /_/projects HTTP/1.1\r\nhost: {address.netloc}\r\ncontent-length: 9\r\n"
            connection.sendall(f"{head}expect: 100-continue\r\n\r\n".encode())
            assert b"100 Continue" in connection.recv(100)
            capfd.readouterr()
            server.process.terminate()
            server.process.wait()
    assert capfd.readouterr().err == ""


def test_a_mistake_in_one_language_does_not_stay_in_the_other(send, projects):
    project = projects.new("hazard")
    ask = Asker(send, project, "job-results")
    ask.names["lang"] = "pt"
    ask.edit(flags={"periods": "1,2"})
    assert [fault["code"] for fault in ask.news()["mistakes"]] == ["commas-in-list"]
    ask.names["lang"] = "en"
    assert ask.news()["mistakes"] == []
