"""The page of a building, in a browser. Its numbers are compared with `abalo.check` on the saved file."""

import re
import tomllib

import pytest
from browsing import control, give, open_step, press, result, saved, settled
from playwright.sync_api import expect

import abalo
from abalo.core.notes import translator
from abalo.web.forms.shapes import describe

HEAD = """format = 1
[site]
place = "Aracati, CE"
soil = "D"
[design]
code = "nbr15421:2006"
use = "II"
system = "concrete-frame-ordinary"
irregularities = []
"""
TYPED = HEAD + '[[storeys]]\nrepeat = 3\nheight = "3 m"\nweight = "1500 kN"\nstiffness = "90000 kN/m"\n'
GRID = (
    HEAD
    + """[materials]
fck = "25 MPa"
[frame]
bays = { x = [4, 5, 6], y = [3, 7] }
column = { x = "30 cm", y = "50 cm" }
beam = { width = "15 cm", depth = "50 cm" }
slab = "14 cm"
walls = [{ on = "A1-D1", thickness = "20 cm" }]
[[storeys]]
repeat = 2
height = "3 m"
[[storeys]]
height = "3 m"
extent = "A1-C3"
"""
)
MODEL = """format = 1
nodes = [{ id = "A", xyz = [0, 0, 0] }, { id = "B", xyz = [0, 0, 3] }]
members = [{ id = "AB", i = "A", j = "B", section = "column" }]
supports = [{ node = "A" }]
masses = [{ node = "B", mass = "10 t" }]
[sections]
column = { width = "40 cm", depth = "50 cm", E = "30 GPa", poisson = 0.2, cracking = 0.8 }
"""


def opened(page, projects, text):
    project = projects.make({"building.toml": text})
    open_step(page, project)
    return project / "building.toml"


def data_of(page, path):
    saved(page)
    return tomllib.loads(path.read_text(encoding="utf-8"))


def agreed(page, path):
    """Returns the check of the saved file, once the page shows its weight and base shear."""
    saved(page)
    checked = abalo.check(path)
    forces = checked.actions[0].directions.x.by_method[checked.actions[0].methods[0]]
    expect(result(page)).to_contain_text(f"{checked.weight_kn:.2f} kN")
    expect(result(page)).to_contain_text(f"{forces.base_shear_kn:.2f} kN")
    return checked


def stretch(page, name):
    return page.get_by_role("checkbox", name=f"Wall on {name}", exact=True)


def walls_of(checked):
    """Returns the names of the walls in the frame that was analysed, such as A1-B1.2 in storey 2."""
    frame = checked.structure.floors.levels.frame
    return {name.partition("/")[0] for name in frame.shells.names}


def test_a_wall_clicked_between_two_axes_is_there_in_the_checked_frame(page, projects):
    path = opened(page, projects, GRID.replace("walls = ", "# walls = "))
    control(page, "plan:reach").select_option("below")
    control(page, "plan:storey").select_option("2")
    expect(page.get_by_role("group", name="Plan of storey 2")).to_be_visible()
    page.locator(".plan-sheet").scroll_into_view_if_needed()
    names = {name: page.locator(".axis-name", has_text=name).bounding_box() for name in "B23"}
    x = names["B"]["x"] + names["B"]["width"] / 2
    page.mouse.dblclick(x, (names["2"]["y"] + names["3"]["y"]) / 2)

    expect(control(page, "frame.walls[1].on")).to_have_value("B2-B3")
    assert data_of(page, path)["frame"]["walls"] == [{"on": "B2-B3", "thickness": "20 cm", "storeys": "1-2"}]
    assert walls_of(agreed(page, path)) == {"B2-B3.1", "B2-B3.2"}

    control(page, "plan:storey").select_option("3")
    expect(stretch(page, "C1-D1")).to_have_count(0)
    expect(stretch(page, "B2-B3")).not_to_be_checked()


def test_the_keyboard_splits_a_wall_and_undo_joins_it(page, projects):
    path = opened(page, projects, GRID)
    expect(stretch(page, "A1-B1")).to_be_checked()
    stretch(page, "A1-B1").focus()
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Space")
    expect(stretch(page, "B1-C1")).not_to_be_checked()
    expect(stretch(page, "B1-C1")).to_be_focused()
    assert data_of(page, path)["frame"]["walls"] == [{"on": ["A1-B1", "C1-D1"], "thickness": "20 cm"}]
    agreed(page, path)

    press(page, "Undo")
    expect(stretch(page, "B1-C1")).to_be_checked()
    assert path.read_text(encoding="utf-8") == GRID


def test_the_plan_follows_the_table_of_walls_and_takes_no_wrong_thickness(page, projects):
    path = opened(page, projects, GRID)
    control(page, "frame.walls[1].on").fill("A1-Z9")
    expect(page.locator(".plan-editor")).to_contain_text("out of date")
    control(page, "frame.walls[1].on").fill("A1-A3")
    expect(stretch(page, "A2-A3")).to_be_checked()
    expect(stretch(page, "A1-B1")).not_to_be_checked()

    control(page, "plan:thickness").fill("0,2")
    stretch(page, "A1-B1").click()
    expect(page.locator(".plan-editor")).to_contain_text("The walls were not changed")
    assert data_of(page, path)["frame"]["walls"] == [{"on": ["A1-A3"], "thickness": "20 cm"}]


def test_the_school_shows_what_its_take_off_holds_while_that_is_current(page, projects):
    project = projects.new("building")
    open_step(page, project)
    live_load = control(page, "storeys[1].live_load")
    # 3 kN/m² on 150 m², and the 131.6805 tf of Apolonio Neto (2021).
    expect(live_load).to_have_attribute("placeholder", "450")
    expect(control(page, "storeys[1].weight")).to_have_attribute("placeholder", "1291")
    stiffness_kn_m = abalo.check(project / "building.toml").structure.directions[0].stiffness.kn_m
    assert f"{stiffness_kn_m.max():.0f}" in control(page, "storeys[1].stiffness.x").get_attribute(
        "placeholder"
    )

    control(page, "storeys:unit:live_load").select_option("tf")
    expect(live_load).to_have_attribute("placeholder", "450 kN")
    control(page, "storeys:unit:live_load").select_option("kN")

    control(page, "storeys[1].height").fill("3,o")
    assert live_load.get_attribute("placeholder") == ""
    control(page, "storeys[1].height").fill("3")
    live_load.fill("450")
    expect(page.locator(".added-loads")).to_contain_text("added to the 450 kN")
    live_load.fill("")

    control(page, "storeys[1]").click()
    control(page, "storeys[1].loads[1].area").fill("100")
    expect(live_load).to_have_attribute("placeholder", "300")
    control(page, "storeys[1].walls[1]").click()
    control(page, "storeys[1].walls[1].layers[1].thickness").fill("14")
    checked = agreed(page, project / "building.toml")
    concrete_m3 = 6 * 4.78**2 * 0.14 + 17 * 0.15 * 0.5 * 5 + (10 * 0.3 * 0.5 + 2 * 0.8 * 0.3) * 3
    masonry_tf = 85 * 2.5 * (0.14 * 1.3 + 0.06 * 2.2)
    assert checked.weight_kn == pytest.approx(5 * (2.5 * concrete_m3 + masonry_tf) * 9.80665)


def test_storeys_with_stiffness_become_a_grid_and_come_back_after_a_restart(page, projects, server):
    path = opened(page, projects, TYPED)
    # The keyboard passes through the kinds in between.
    control(page, "structure:kind").press("ArrowDown")
    control(page, "structure:kind").press("ArrowDown")
    control(page, "frame.bays").fill("5; 5")
    expect(stretch(page, "B3-C3")).to_be_attached()
    typed = {"column.x": "40 cm", "column.y": "40 cm", "beam.width": "20 cm", "beam.depth": "50 cm"}
    for key, text in typed.items():
        control(page, f"frame.{key}").fill(text)
    control(page, "materials.fck").fill("25")
    assert agreed(page, path).actions[0].spatial
    frame = data_of(page, path)["frame"]

    control(page, "structure:kind").select_option("typed")
    assert data_of(page, path)["storeys"] == tomllib.loads(TYPED)["storeys"]
    assert agreed(page, path).actions[0].spatial is None

    page.goto("about:blank")
    server.restart()
    page.goto(server.address)
    open_step(page, path.parent)
    control(page, "structure:kind").select_option("grid")
    assert data_of(page, path)["frame"] == frame


def test_storeys_come_from_a_table_or_a_model_and_the_typed_ones_wait(page, projects):
    path = opened(page, projects, TYPED)
    control(page, "structure:kind").select_option("table")
    assert settled(page) != "fresh"
    table = "Storey,Height (m),Weight (kN)\n1,3,800\n2,3,700\n"
    give(page, "storeys.table", "floors.csv", table)
    expect(result(page)).to_be_visible()
    assert agreed(page, path).weight_kn == 1500

    control(page, "structure:kind").select_option("model")
    assert settled(page) != "fresh"
    give(page, "frame.model", "model.toml", MODEL)
    expect(result(page)).to_be_visible()
    assert agreed(page, path).actions[0].spatial

    control(page, "structure:kind").select_option("typed")
    assert data_of(page, path) == tomllib.loads(TYPED)


def test_a_programs_tables_are_pasted_in_place_of_the_storeys(page, projects):
    path = opened(page, projects, TYPED)
    control(page, "structure:kind").select_option("results")
    assert settled(page) != "fresh"
    page.locator(".structure").get_by_role("button", name="Type or paste it").click()
    tables = abalo.example("building").with_name("results.csv").read_text(encoding="utf-8")
    control(page, "text:results-1.csv").fill(tables)
    page.get_by_role("dialog").get_by_role("button", name="Close").last.click()
    expect(page.locator(".structure")).to_contain_text("The tables have: SX, SY")
    control(page, "analysis.cases").fill("SX")
    expect(page.locator(".structure")).to_contain_text("does not load the building along y")

    stated = 'cases = { x = "SX", y = "SY" }\nmethod = "spectral"\nreduced = true\n'
    assert data_of(page, path)["analysis"]["results"] == ["results-1.csv"]
    path.write_text(HEAD + '[analysis]\nresults = "results-1.csv"\n' + stated, encoding="utf-8")
    page.reload()
    expect(control(page, "structure:kind")).to_have_value("results")
    assert agreed(page, path).structure.is_from_results


def test_a_spectrum_says_that_no_ticked_method_uses_it(page, projects):
    path = opened(page, projects, TYPED)
    give(page, "design.spectrum", "own.csv", "Period (s),Sa (g)\n0,0.2\n0.1,0.5\n0.6,0.5\n4,0.1\n")
    expect(page.locator(".unused-spectrum")).to_be_visible()
    assert settled(page) != "fresh"
    press(page, "Tick the spectral method")
    expect(page.locator(".unused-spectrum")).to_be_hidden()
    assert agreed(page, path).actions[0].user_spectrum


def test_no_irregularity_differs_from_no_declaration(page, projects):
    path = opened(page, projects, TYPED)
    none = control(page, "design.irregularities:none")
    none.uncheck()
    assert "irregularities" not in data_of(page, path)["design"]
    none.check()
    assert data_of(page, path)["design"]["irregularities"] == []
    control(page, "design.irregularities:fold").click()
    control(page, "design.irregularities=torsional").check()
    expect(none).not_to_be_checked()
    assert data_of(page, path)["design"]["irregularities"] == ["torsional"]


def test_a_blank_building_is_led_to_a_verdict_and_never_scolded(page, projects):
    path = opened(page, projects, 'format = 1\n[site]\n[design]\ncode = "nbr15421:2006"\n[[storeys]]\n')
    expect(page.locator(".welcome")).to_be_visible()
    answers = {
        "site.place": "Aracati, CE",
        "storeys[1].height": "3",
        "storeys[1].weight": "900",
        "site.soil": "D",
        "design.use": "II",
        "design.system": "concrete-frame-ordinary",
    }
    while settled(page) != "fresh":
        expect(page.locator('[data-tone="wrong"]')).to_have_count(0)
        asked = [key for key in answers if control(page, key).get_attribute("data-tone") == "blank"]
        box = control(page, asked[0])
        if box.evaluate("box => box.tagName") == "SELECT":
            box.select_option(answers.pop(asked[0]))
        else:
            box.fill(answers.pop(asked[0]))
    assert agreed(page, path).weight_kn == 900


def test_typing_and_its_answer_redraw_no_field(page, projects):
    rows = '[[storeys]]\nheight = "3 m"\nweight = "1500 kN"\nstiffness = "900000 kN/m"\n' * 20
    path = opened(page, projects, HEAD + rows)
    agreed(page, path)
    boxes = page.evaluate_handle("[...document.querySelectorAll('.building-form input')]")
    control(page, "storeys[7].weight").fill("")
    control(page, "storeys[7].weight").press_sequentially("1600")
    assert agreed(page, path).weight_kn == 20 * 1500 + 100
    assert boxes.evaluate("boxes => boxes.length > 100 && boxes.every((box) => box.isConnected)")


def keys_of(shape, key):
    """Yields the key of each field within a shape that is no section. A list counts as one field."""
    if shape["kind"] != "section":
        yield key
        return
    for name, field in shape["fields"].items():
        yield from keys_of(field, f"{key}.{name}" if key else name)


def test_every_key_of_the_file_has_a_field_and_so_would_a_new_one(page, projects):
    form = describe("check", translator("en"))
    sections = [
        form["file"],
        *(shape for shape in form["file"]["fields"].values() if shape["kind"] == "section"),
    ]
    for section in sections:
        section["fields"]["new_key"] = form["file"]["fields"]["name"]

    def with_new_keys(route):
        route.fulfill(json={**route.fetch().json(), "form": form})

    page.route("**/_/step/open", with_new_keys)
    opened(page, projects, TYPED)
    shown = set()

    def note_keys():
        for adder in page.locator('[data-key$=":presence"]', has_text="Add").element_handles():
            adder.evaluate("button => button.click()")
        for key in page.locator("[data-key]").evaluate_all("all => all.map((node) => node.dataset.key)"):
            shown.add(re.sub(r"\.[xy]$", "", key))
            shown.add(key)

    for code in form["file"]["fields"]["design"]["fields"]["code"]["choices"]:
        control(page, "design.code").select_option(code["value"])
        note_keys()
    for kind in ("grid", "model"):
        control(page, "structure:kind").select_option(kind)
        note_keys()
    # A point is typed in the box of the place.
    assert set(keys_of(form["file"], "")) - shown == {"site.at"}
