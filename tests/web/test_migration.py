"""What release d3b3935 kept in the browser moves into the served folder.

``browser-storage.json`` is that release's localStorage, after two maps were saved, and the school in 3D was given
soil C and one of the maps, and was switched to storeys.
"""

import json
import threading
import tomllib
from types import SimpleNamespace

import pytest
from browsing import control, open_step, saved
from playwright.sync_api import expect
from support import DATA

from abalo.web.migration import StoredForm, migrate
from abalo.web.projects.workspace import Workspace

STORAGE = json.loads((DATA / "format-1/browser-storage.json").read_text(encoding="utf-8"))
MAPS = json.loads(STORAGE["abalo.maps"])
BUILDING = json.loads(STORAGE["abalo.building"])
SCHOOL = "school-in-aracati-in-3d"


def store(page):
    page.wait_for_selector("main")
    page.evaluate("storage => Object.assign(localStorage, storage)", STORAGE)


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def move(tmp_path):
    state = SimpleNamespace(workspace=Workspace(tmp_path.resolve()), editing=threading.RLock())
    return lambda **stored: migrate(
        state, StoredForm(**{key: json.dumps(value) for key, value in stored.items()})
    )


def test_two_tabs_move_the_storage_once(page, projects):
    store(page)
    other = page.context.new_page()
    other.goto(page.url, wait_until="commit")
    page.reload()
    for tab in (page, other):
        expect(tab.locator("main")).to_contain_text("School in Aracati")
    assert page.evaluate("Object.keys(localStorage).filter(key => /maps|building/.test(key))") == []
    assert sorted(folder.name for folder in projects.root.iterdir()) == ["saved-maps", SCHOOL]

    maps = projects.root / "saved-maps"
    assert (maps / "Ceará 2023.geojson").read_text(encoding="utf-8") == MAPS["Ceará 2023.geojson"]
    assert (maps / "points.csv.geojson").read_text(encoding="utf-8") == MAPS["points.csv"]
    assert (maps / "steps.txt").read_text(encoding="utf-8").count("abalo zoning table --map") == 2
    school = projects.root / SCHOOL
    text = (school / "school.toml").read_text(encoding="utf-8")
    assert tomllib.loads(text) == BUILDING["data"]
    assert text.count("#") == BUILDING["text"].count("#")
    assert (school / "Ceará 2023.geojson").read_text(encoding="utf-8") == MAPS["Ceará 2023.geojson"]

    open_step(page, school)
    expect(control(page, "site.soil")).to_have_value("C")
    expect(page.locator('option[value="../saved-maps/Ceará 2023.geojson"]').first).to_be_attached()
    control(page, "structure:kind").select_option("grid")
    saved(page)
    assert tomllib.loads((school / "school.toml").read_text(encoding="utf-8"))["frame"] == BUILDING["frame"]


def test_the_browser_keeps_its_copy_until_the_folder_has_it(page, projects):
    store(page)
    refusal = {"error": {"code": "cannot-write", "message": "The disk is full."}}
    page.route("**/_/migration", lambda route: route.fulfill(status=422, json=refusal))
    page.reload()
    expect(page.locator("main")).to_contain_text("still in the browser")
    assert page.evaluate("localStorage['abalo.maps']") == STORAGE["abalo.maps"]
    page.unroute("**/_/migration")
    page.reload()
    expect(page.locator("main")).to_contain_text('are now in the project "saved-maps"')


def test_nothing_is_overwritten_and_a_second_run_adds_nothing(move, tmp_path):
    (tmp_path / "saved-maps").mkdir()
    (tmp_path / "saved-maps/Ceará 2023.geojson").write_text("mine")
    move(maps=MAPS, building=BUILDING)
    files = files_in(tmp_path)
    move(maps=MAPS, building=BUILDING)
    assert files_in(tmp_path) == files
    move(maps={"Ceará 2023.geojson": "another"})
    assert (tmp_path / "saved-maps/Ceará 2023.geojson").read_text() == "mine"
    assert (tmp_path / "saved-maps-2/Ceará 2023-2.geojson").read_text() == "another"


def test_odd_names_stay_in_the_project(move, tmp_path):
    names = [
        "../../up",
        "/a",
        "C:\\b",
        "steps.txt",
        "",
        "..",
        ".abalo",
        "--out",
        "nul",
        "a\nb\0",
        "é" * 300,
        "\ud800",
    ]
    maps = {name: f"map {index}" for index, name in enumerate([*names, "*", "$(x) 'a' \"b\"", "😀" * 99])}
    move(maps=maps, building=BUILDING | {"name": "../steps.txt"})
    project = Workspace(tmp_path.resolve()).project("saved-maps")
    assert [project.text(step.values["map"]) for step in project.steps()] == list(maps.values())
    assert sorted(path.name for path in tmp_path.iterdir()) == ["saved-maps", SCHOOL]


def test_a_text_that_was_not_read_is_kept_beside_the_last_that_was(move, tmp_path):
    move(building=BUILDING | {"text": "name = 'half", "isUnread": True})
    assert (tmp_path / SCHOOL / "school.toml").read_text() == "name = 'half"
    assert tomllib.loads((tmp_path / SCHOOL / "school-last-read.toml").read_text("utf-8")) == BUILDING["data"]


def test_a_saved_map_does_not_stand_in_for_an_attached_file(move, tmp_path):
    sentences = move(maps=MAPS, building=BUILDING | {"files": {"Ceará 2023.geojson": "0" * 64}})
    assert "Add them again: Ceará 2023.geojson" in sentences[-1]
    assert not list((tmp_path / SCHOOL).glob("*.geojson"))
