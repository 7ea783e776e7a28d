"""The forms that are made from shapes: what is entered lands in the file, and each fault stands at its field."""

import re
import tomllib
from pathlib import Path

import pytest
from browsing import control, give, open_step, press, saved, settled
from playwright.sync_api import expect

from abalo.commands.forms import commands_by_words, form_of
from abalo.core.language import Translator
from abalo.web.forms.shapes import describe

ENTER_EVERY_KEY = Path(__file__).with_name("enter_every_key.js").read_text(encoding="utf-8")
# The building has a page of its own.
JOB_COMMANDS = [words for words in commands_by_words() if form_of(words).job and words != "check"]
SCENARIO = 'format = 1\nregion = "wna"\nmagnitude = 6\ndistance_km = 30\n'
HAZARD = 'format = 1\nsources = ["sources.geojson"]\nmodels = ["toro2002"]\n'


def open_job(page, projects, words, text, flags=""):
    """Open a step on a job file with this text, and return the file's path."""
    steps = f"abalo {words} job.toml {flags} --out out\n"
    project = projects.make({"job.toml": text, "steps.txt": steps})
    open_step(page, project)
    return project / "job.toml"


def data_of(page, path):
    saved(page)
    return tomllib.loads(path.read_text(encoding="utf-8"))


def value_at(data, key):
    for row, name in re.findall(r"\[(\d+)\]|([^.\[]+)", key):
        data = data[name] if name else data[int(row) - 1]
    return data


def box(page, key):
    return control(page, key).last


def unfold(page):
    page.locator(".form details").evaluate_all("folds => folds.forEach(fold => { fold.open = true; })")


@pytest.mark.parametrize(("way_number", "edition"), [(0, "nbr15421:2023"), (1, "ec8:pt")])
@pytest.mark.parametrize("words", JOB_COMMANDS)
def test_every_key_of_a_job_can_be_entered_and_lands_in_its_file(page, projects, words, way_number, edition):
    path = open_job(page, projects, words, "format = 1\n")
    form = describe(words, Translator("en"))
    entered = page.evaluate(ENTER_EVERY_KEY, {"form": form, "edition": edition, "wayNumber": way_number})
    data = data_of(page, path)
    assert set(data) == {"format", *form["file"]["fields"]}
    for key, value in entered.items():
        # A quantity is written with its unit after it.
        assert str(value_at(data, key)).split(" ")[0] == str(value), key


def test_a_quantity_keeps_what_is_typed(page, projects):
    path = open_job(page, projects, "simulate", SCENARIO)
    distance = box(page, "distance_km")
    unit = control(page, "distance_km:unit")
    for typed, written in [("45", 45), ("4,5", 4.5), ("1.234", "1.234"), ("3,o", "3,o"), ("900 m", "900 m")]:
        distance.fill(typed)
        assert data_of(page, path)["distance_km"] == written
    expect(unit).to_have_value("m")
    unit.select_option("km")
    expect(distance).to_have_value("900")
    assert data_of(page, path) == {"format": 1, "region": "wna", "magnitude": 6, "distance_km": 900}


def test_a_files_numbers_are_shown_in_its_units_and_never_as_thousands(page, projects):
    text = 'format = 1\n[units]\nlength = "cm"\n[sections.beam]\nwidth = 1.234\ndepth = 40.5\n'
    path = open_job(page, projects, "frame", text)
    press(page, "Português")
    expect(box(page, "sections.beam.depth")).to_have_value("40,5")
    expect(box(page, "sections.beam.width")).to_have_value("1,2340")
    expect(control(page, "sections.beam.width:unit")).to_have_value("cm")
    control(page, "sections.beam.width:unit").select_option("m")
    assert data_of(page, path)["sections"]["beam"] == {"width": "1,2340 m", "depth": 40.5}


def test_a_list_of_numbers_does_not_part_at_a_decimal_comma(page, projects):
    path = open_job(page, projects, "hazard", HAZARD)
    box(page, "output.periods").fill("PGA; 0,5 s, 1 s")
    assert data_of(page, path)["output"]["periods"] == ["PGA", "0,5 s", "1 s"]
    expect(page.locator(".tally", has_text="3 values")).to_be_visible()


def test_a_plain_fraction_is_not_made_a_percentage_by_its_neighbours(page, projects):
    path = open_job(page, projects, "hazard", HAZARD + '[output]\npoes = ["2 %", 0.1]\n')
    unfold(page)
    box(page, "output.poes").press("End")
    box(page, "output.poes").press_sequentially("; 0.5")
    assert data_of(page, path)["output"]["poes"] == ["2 %", 0.1, 0.5]


def test_a_hazard_studys_towns_are_entered_and_its_short_forms_kept(page, projects):
    path = open_job(page, projects, "hazard", HAZARD)
    box(page, "sites.places[1]").fill("Natal, RN")
    control(page, "sites.places:add").click()
    page.keyboard.type("Sobral, CE")
    data = data_of(page, path)
    assert data["sites"] == {"places": ["Natal, RN", "Sobral, CE"]}
    assert data["models"] == ["toro2002"]
    box(page, "models[1].weight").fill("1")
    data = data_of(page, path)
    assert data["models"] == [{"model": "toro2002", "weight": 1}]
    assert data["sources"] == ["sources.geojson"]


def test_a_fault_is_added_and_removed_and_remembers_its_values(page, projects):
    path = open_job(page, projects, "simulate", SCENARIO)
    press(page, "Add: Finite fault")
    assert data_of(page, path)["fault"] == {}
    box(page, "fault.dip").fill("60")
    box(page, "fault.dip").fill("")
    assert data_of(page, path)["fault"] == {}
    box(page, "fault.dip").fill("45")
    press(page, "Remove: Finite fault")
    assert "fault" not in data_of(page, path)
    press(page, "Add: Finite fault")
    assert data_of(page, path)["fault"] == {"dip": 45}


def test_another_way_loses_nothing(page, projects):
    path = open_job(page, projects, "derive", 'format = 1\nregion = "wna"\nmagnitudes = [4, 5, 6]\n')
    control(page, "magnitudes:way").select_option(index=0)
    box(page, "magnitudes.from").fill("4.5")
    assert data_of(page, path)["magnitudes"] == {"from": 4.5}
    control(page, "magnitudes:way").select_option(index=1)
    assert data_of(page, path)["magnitudes"] == [4, 5, 6]


def test_names_are_changed_but_never_onto_one_another(page, projects):
    path = open_job(page, projects, "frame", "format = 1\n[sections]\na = { width = 1 }\nb = { width = 2 }\n")
    for name, names in [("b", ["a", "b"]), ("c", ["b", "c"])]:
        control(page, "sections.a:name").fill(name)
        control(page, "sections.a:name").press("Enter")
        assert sorted(data_of(page, path)["sections"]) == names
    press(page, "Remove: b")
    assert data_of(page, path)["sections"] == {"c": {"width": 1}}


def test_a_switch_that_is_on_by_default_can_be_turned_off(page, projects):
    path = open_job(page, projects, "soil", "format = 1\n")
    unfold(page)
    box(page, "method.split").uncheck()
    assert data_of(page, path)["method"] == {"split": False}
    box(page, "method.split").check()
    assert "method" not in data_of(page, path)


def test_values_that_fit_no_field_are_shown_and_can_be_removed(page, projects):
    text = "format = 1\nmaterial = 3\ncolour = [1]\nnodes = [7]\n[units]\nforce = 5\n"
    path = open_job(page, projects, "frame", text)
    expect(control(page, "material").locator("code")).to_have_text("3")
    expect(control(page, "nodes[1]").locator("code")).to_have_text("7")
    expect(box(page, "units.force")).to_have_value("5")
    press(page, "Remove: Material")
    press(page, "Remove: colour")
    box(page, "material.poisson").fill("0.2")
    assert data_of(page, path) == {
        "format": 1,
        "material": {"poisson": 0.2},
        "nodes": [7],
        "units": {"force": 5},
    }


def test_another_family_of_codes_empties_the_soil_and_offers_its_own_unit(page, projects):
    path = open_job(page, projects, "hazard", HAZARD + '[compare]\ncode = "nbr15421:2006"\nsoil = "C"\n')
    box(page, "compare.code").select_option("nbr15421:2023")
    assert data_of(page, path)["compare"]["soil"] == "C"
    box(page, "compare.code").select_option("ec8:pt")
    expect(page.get_by_text("mean something else in this code")).to_be_visible()
    box(page, "compare.ag").fill("0,8")
    assert data_of(page, path)["compare"] == {"code": "ec8:pt", "ag": "0,8 m/s2"}


def test_a_flag_stands_in_place_of_the_value_that_it_replaces(page, projects):
    path = open_job(page, projects, "simulate", SCENARIO, flags="--magnitude 7")
    expect(box(page, "--magnitude")).to_have_value("7")
    expect(control(page, "magnitude")).to_have_count(0)
    expect(control(page, "--distance")).to_have_count(0)
    press(page, "Use the file's value")
    expect(box(page, "magnitude")).to_have_value("6")
    saved(page)
    assert "--magnitude" not in path.with_name("steps.txt").read_text(encoding="utf-8")


def test_a_closed_fold_shows_what_is_set_inside(page, projects):
    open_job(page, projects, "simulate", SCENARIO + "seed = 77\n")
    expect(page.locator("details:not([open]) > summary", has_text="Random seed: 77")).to_be_visible()


def test_four_mistypes_are_all_flagged_and_the_box_in_use_stays_still(page, projects):
    text = 'format = 1\nregion = "wna"\nmagnitude = 6\ndistance_km = 30\n[fault]\n'
    open_job(page, projects, "simulate", text)
    unfold(page)
    keys = ["magnitude", "distance_km", "seed", "fault.dip"]
    for key in keys[:-1]:
        box(page, key).fill("3,o")
    settled(page)
    last_box = box(page, keys[-1])
    last_box.fill("3,o")
    for key in keys:
        expect(box(page, key)).to_have_attribute("aria-invalid", "true")
    expect(page.locator(".form [aria-invalid]")).to_have_count(4)

    top = last_box.bounding_box()["y"]
    box(page, "magnitude").evaluate("box => { box.value = 6; box.dispatchEvent(new Event('input')); }")
    expect(page.locator(".form [aria-invalid]")).to_have_count(3)
    expect(last_box).to_be_focused()
    assert last_box.bounding_box()["y"] == pytest.approx(top, abs=1)


def test_a_fault_opens_the_fold_and_the_row_that_hold_it(page, projects):
    text = 'format = 1\n[[members]]\nid = "m"\ni = "a"\nj = "b"\nrelease_i = "loose"\n'
    open_job(page, projects, "frame", text)
    expect(box(page, "members[1].release_i")).to_have_attribute("aria-invalid", "true")
    expect(box(page, "members[1].release_i")).to_be_visible()


def test_a_blank_field_is_asked_for_gently(page, projects):
    open_job(page, projects, "simulate", 'format = 1\nregion = "wna"\ndistance_km = "far"\n')
    expect(box(page, "magnitude")).to_have_attribute("data-tone", "blank")
    expect(box(page, "distance_km")).to_have_attribute("data-tone", "wrong")


def test_a_model_of_thousands_of_nodes_is_drawn_in_part(page, projects):
    nodes = "".join(f'{{ id = "n{number}", xyz = [{number}, 0, 0] }},\n' for number in range(3000))
    supports = "".join(f'{{ node = "n{number}" }},\n' for number in range(3000))
    path = open_job(page, projects, "frame", f"format = 1\nnodes = [\n{nodes}]\nsupports = [\n{supports}]\n")
    assert page.locator(".form input").count() < 1000
    box(page, "nodes[2].xyz[3]").fill("4")
    nodes = data_of(page, path)["nodes"]
    assert len(nodes) == 3000
    assert nodes[1]["xyz"][2] in (4, "4 m")


def test_a_buildings_own_spectrum_and_history_options_need_no_text(page, projects):
    project = projects.new("building")
    open_step(page, project)
    unfold(page)
    give(page, "design.spectrum", "mine.csv", "period_s,sa_g\n0,0.1\n0.5,0.25\n4,0.03\n")
    expect(page.locator(".file-field", has=control(page, "design.spectrum"))).to_contain_text("mine.csv")
    control(page, "design.methods=history").check()
    unfold(page)
    box(page, "history.count").fill("3")
    data = data_of(page, project / "building.toml")
    assert data["design"]["spectrum"] == "mine.csv"
    assert data["history"]["count"] == 3
