"""In a real browser: drop the file, see the model, choose the town, get the verdict."""

import tomllib

import browsing
from browsing import control, give, open_step, press, result, saved, settled
from playwright.sync_api import expect

import abalo

OFFICES = abalo.example("model").read_text(encoding="utf-8")


def test_a_dropped_model_is_seen_and_then_checked(page, server):
    page.wait_for_selector(".tiles")
    give(page, None, "Torre Norte.e2k", OFFICES)
    expect(result(page)).to_contain_text("The model was read")
    assert browsing.drawn(page) == ["model"]
    press(page, "Check this building")
    page.wait_for_selector("main.check")
    control(page, "design.code").select_option("nbr15421:2006")
    control(page, "site.place").fill("Aracati, CE")
    for key, value in [("site.soil", "D"), ("design.use", "I"), ("design.system", "concrete-frame-ordinary")]:
        control(page, key).select_option(value)
    saved(page)
    checked = abalo.check(server.folder / "torre-norte" / "building.toml")
    expect(result(page)).to_contain_text(
        f"{checked.actions[0].directions.x.equivalent_forces.base_shear_kn:.2f} kN"
    )
    copy = browsing.download(page, "Your model with the action")
    assert b"ABALOFX" in copy


def test_catalogue_sections_are_typed_in_the_page(page, projects):
    by_name = OFFICES.replace('SHAPE "Concrete Rectangular"  D 0.45 B 0.45', 'SHAPE "HE 450 X"')
    project = projects.make({"steps.txt": "abalo import a.e2k", "a.e2k": by_name})
    open_step(page, project)
    press(page, "Give the sections' properties")
    area = page.locator("dialog textarea")
    area.fill(area.input_value().replace("P45x45,,,,", "P45x45,2025,341719,341719,576460"))
    press(page, "Close")
    expect(result(page)).to_contain_text("The model was read")


def test_a_model_dropped_on_a_building_takes_the_place_of_its_storeys(page, projects):
    project = projects.new("building")
    open_step(page, project)
    settled(page)
    give(page, None, "offices.e2k", OFFICES)
    expect(result(page)).to_contain_text("3D")
    data = tomllib.loads((project / "building.toml").read_text(encoding="utf-8"))
    assert data["frame"] == {"model": "offices.e2k"} and "storeys" not in data
    control(page, "undo").click()
    expect(control(page, "storeys[1].height")).to_have_value("3")
