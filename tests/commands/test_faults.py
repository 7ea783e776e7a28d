"""All the mistakes of an input are found together, each at its own key, and none where there is none."""

import copy
import tomllib

import pytest
from support import DATA, SCHOOL, save, toml_text

import abalo
from abalo.commands import all_commands
from abalo.commands.declaration import Context
from abalo.commands.faults import all_faults, flag_of
from abalo.commands.forms import call, commands_by_words, form_of
from abalo.core.faults import each_fault
from abalo.core.notes import InputError, Where

FLOOR = {"height": "3 m", "weight": "1300 kN", "stiffness": "200000 kN/m"}
GRID = {"bays": {"x": [5, 5], "y": [5]}, "column": {"x": 0.3, "y": 0.5}, "beam": {"width": 0.2, "depth": 0.5}}


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def faults_of(tmp_path):
    """Gives the code of each fault by its key, or by its file, for the school with some tables changed."""

    def find(**tables):
        data = tomllib.loads(SCHOOL)
        for name, table in tables.items():
            is_merged = name in ("site", "design")
            data[name] = data[name] | table if is_merged else table
        save(tmp_path, "b.toml", toml_text(**data))
        return by_place(all_faults("check", {"building": "b.toml"}, "en"))

    return find


def by_place(faults):
    return {fault.where.key or fault.where.file: fault.code for fault in faults}


def by_flag(words, values):
    faults = all_faults(words, values, "en")
    return {flag_of(words, fault) or fault.where.file: fault.code for fault in faults}


def test_the_command_line_hears_of_every_slip_in_a_file(tmp_path):
    data = tomllib.loads(SCHOOL)
    data["plan"] = {"joint": {"x": "wide", "y": "-1 m", "z": 1}}
    data["frame"] = GRID | {"bays": {"x": [5, "5 kN", 500], "y": [5]}}
    data["storeys"] = [FLOOR, {"heigth": 3, "weight": "1300"}]
    with pytest.raises(InputError) as refusal:
        abalo.check(save(tmp_path, "b.toml", toml_text(**data)))
    assert by_place(each_fault(refusal.value)) == {
        "storeys[2].heigth": "misspelt-key",
        "storeys[2].weight": "no-unit",
        "plan.joint.x": "not-a-number",
        "plan.joint.y": "not-positive",
        "plan.joint.z": "unknown-key",
        "frame.bays.x[2]": "wrong-unit",
        "frame.bays.x[3]": "out-of-range",
    }
    assert len(refusal.value.message("pt").splitlines()) == 7


def test_no_fault_of_a_building_waits_for_another(faults_of):
    assert faults_of(
        site={"place": "Aracatii, CE", "soil": "Z", "logs": ["a.csv", "b.csv"], "map": "mine.geojson"},
        design={"use": "IX", "system": {"x": "wigwam"}},
        storeys=[FLOOR | {"height": "3,o"}, FLOOR | {"stiffness": {"x": "9000 kN/m"}}, {"stiffness": "k"}],
    ).keys() == {
        "site.place",
        "site.soil",
        "a.csv",
        "b.csv",
        "mine.geojson",
        "design.use",
        "design.system.x",
        "design.system.y",
        "storeys[1].height",
        "storeys[2].stiffness.y",
        "storeys[3].height",
        "storeys[3].weight",
        "storeys[3].stiffness",
    }


def test_a_wrong_town_does_not_wait_for_the_storey_table(faults_of, tmp_path):
    save(tmp_path, "storeys.csv", "storey,height_m,weight_kn\n1,3,heavy\n")
    places = faults_of(site={"place": "Aracatii, CE"}, design={"infilled": 7}, storeys="storeys.csv")
    assert places.keys() == {"site.place", "design.infilled", "storeys.csv"}


def test_a_refused_value_is_not_also_said_to_be_missing(faults_of):
    assert faults_of(site={"place": None, "ag": "much"}) == {"site.ag": "not-a-number"}
    assert faults_of(storeys=[{"height": 3, "wieght": "1 kN"}]) == {"storeys[1].wieght": "misspelt-key"}
    assert faults_of(units={"force": 5}, storeys=[{"height": 3, "weight": 900}]) == {
        "units.force": "unknown-choice"
    }


def test_a_place_off_the_map_is_asked_for_its_ag(faults_of):
    assert faults_of(site={"place": "Fernando de Noronha"}) == {"site.ag": "undetermined"}
    assert faults_of(site={"place": "Rio Branco, AC"}, design={"code": "nbr15421:2023"}) == {
        "site.ag": "no-map"
    }


def test_an_exempt_building_is_asked_for_no_soil_use_or_system(faults_of):
    blank = {"site": {"soil": None}, "design": {"use": None, "system": None}}
    assert faults_of(**blank).keys() == {"site.soil", "design.use", "design.system"}
    blank["site"]["place"] = "São Paulo, SP"
    assert faults_of(**blank) == {}


def test_each_place_on_a_grid_is_judged_alone(faults_of):
    frame = GRID | {
        "columns": [{"at": "Z9", "x": 0.4, "y": 0.4}],
        "walls": [{"on": "A1-B2", "thickness": 0.2}, {"on": "A1-B1", "thickness": 0.2, "storeys": 9}],
    }
    assert faults_of(frame=frame, storeys=[{"height": "tall"}]) == {
        "storeys[1].height": "not-a-number",
        "frame.slab": "no-slab",
        "frame.columns[1].at": "no-such-crossing",
        "frame.walls[1].on": "not-a-grid-line",
        "frame.walls[2].storeys": "no-such-storey",
    }


def test_a_doubt_names_its_whole_key(school):
    storeys = [copy.copy(FLOOR) for _ in range(4)]
    storeys[1]["height"] = storeys[3]["height"] = "0.5 m"
    storeys[2]["height"] = "30 m"
    storeys[0]["stiffness"] = {"x": "200000 kN/m", "y": "900 kN/m"}
    notes = school({"storeys": storeys}).notes
    assert {note.where.key for note in notes if note.code == "unusual-value"} == {
        "storeys[1].stiffness.y",
        "storeys[2].height",
        "storeys[3].height",
        "storeys[4].height",
    }


def test_each_flag_of_a_site_is_judged_alone():
    values = {"place": ["Aracatii"], "soil": "Z", "log": ["a.csv"], "use": "9", "q": "x", "periods": "0,5"}
    assert by_flag("site", values).keys() == {"--place", "--soil", "a.csv", "--use", "--q", "--periods"}


def test_missing_flags_and_files_are_found_together():
    assert by_flag("record scale", {"files": ["a.csv"], "dt": "soon"}) == {
        "a.csv": "no-such-file",
        "--target": "flag-value",
        "--period": "flag-value",
        "--dt": "not-a-number",
    }


def test_each_part_of_a_hazard_job_is_judged_alone(tmp_path):
    job = toml_text(
        sources=[{"file": "none.geojson"}],
        models=["no-such-equation"],
        sites={"places": ["Fortaleza, CE", "Aracatii, CE"], "vs30": "fast"},
    )
    save(tmp_path, "job.toml", job)
    places = by_place(all_faults("hazard", {"job": "job.toml"}, "en"))
    assert places.keys() == {"none.geojson", "models[1].model", "sites.places[2]", "sites.vs30"}


def test_each_layer_of_a_profile_is_judged_alone(tmp_path):
    layer = {"thickness_m": 5, "vs_m_s": 200, "plasticity_index": 20}
    save(tmp_path, "p.toml", toml_text(layers=[layer, layer], halfspace={"vs_m_s": 900, "damping": 0.01}))
    places = by_place(all_faults("soil", {"profile": "p.toml"}, "en"))
    assert [key.partition(".")[0] for key in places] == ["layers[1]", "layers[2]", "halfspace"]


@pytest.mark.parametrize(
    ("words", "key", "flag"),
    [
        ("site", "logs", "--log"),
        ("site", "ag_choice", "--ag-choice"),
        ("site", None, "--place"),
        ("frame", "spectra", "--spectrum"),
        ("frame", "records", "--record"),
        ("hazard", "spectra", "--spectra"),
        ("soil", "split", "--no-split"),
        ("check", "storeys", None),
    ],
)
def test_a_python_argument_is_told_by_its_flag(words, key, flag):
    assert flag_of(words, InputError("not-a-number", Where(key=key), value="x")) == flag


@pytest.mark.parametrize("lang", ["en", "pt"])
def test_the_examples_and_starters_have_no_fault(tmp_path, monkeypatch, lang):
    for command in all_commands():
        if command.starter:
            abalo.new(command.starter.kind, tmp_path / command.starter.kind, lang=lang)
    for words, command in commands_by_words().items():
        if command.example:
            monkeypatch.chdir(tmp_path / (command.example.starter or "building"))
            assert all_faults(words, command.example.values, lang) == [], words
    assert jobs_with_false_faults(tmp_path) == {}


def test_no_stored_case_that_runs_has_a_fault():
    assert jobs_with_false_faults(DATA) == {}


def jobs_with_false_faults(folder):
    """Returns the faults of the job files under a folder that their command accepts."""
    false_faults = {}
    job_count = 0
    for path in sorted(folder.rglob("*.toml")):
        data = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        for words in commands_by_words():
            job = form_of(words).job
            if not job or not job.recognises(data):
                continue
            job_count += 1
            values = {job.flag: str(path)}
            faults = all_faults(words, values, "en")
            if faults and is_accepted(words, values):
                false_faults[path.name] = [str(fault) for fault in faults]
    assert job_count > 10
    return false_faults


def is_accepted(words, values):
    try:
        call(words, values, Context(words, "en"))
    except InputError:
        return False
    return True
