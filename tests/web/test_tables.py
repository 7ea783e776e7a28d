"""The editable table in a browser, and pastes from the real clipboard."""

import tomllib

import pytest
from browsing import control, open_step, press, result, saved
from playwright.sync_api import expect
from spreadsheets import Number, excel, libreoffice, plain

import abalo

HEAD = """format = 1
[site]
place = "Aracati, CE"
soil = "D"
[design]
code = "nbr15421:2006"
use = "I"
system = "concrete-frame-ordinary"
"""
STOREY = """[[storeys]]
name = "{name}"
height = "3 m"
weight = "{weight_kn} kN"
stiffness = "900000 kN/m"
"""


def open_building(page, projects, count=3):
    """Open a building whose storey n is named Pn and weighs 1000 + n kN."""
    entries = [STOREY.format(name=f"P{number}", weight_kn=1000 + number) for number in range(1, count + 1)]
    project = projects.make({"building.toml": HEAD + "".join(entries)})
    open_step(page, project)
    return project / "building.toml"


def on_disk(page, path, key="storeys"):
    saved(page)
    return tomllib.loads(path.read_text(encoding="utf-8"))[key]


def values(page, path, name):
    return [storey.get(name) for storey in on_disk(page, path)]


def paste(page, key, clipboard):
    """Put a spreadsheet's text and HTML on the clipboard as they are, and press Ctrl+V in a control."""
    page.evaluate(
        """([text, html]) => {
          document.addEventListener("copy", (event) => {
            event.clipboardData.setData("text/plain", text);
            if (html) event.clipboardData.setData("text/html", html);
            event.preventDefault();
          }, { once: true });
          document.execCommand("copy");
        }""",
        list(clipboard),
    )
    control(page, key).press("ControlOrMeta+V")


def undo(page):
    saved(page)
    press(page, "Undo")


def test_rows_are_added_moved_reversed_and_removed_one_at_a_time(page, projects):
    path = open_building(page, projects)
    control(page, "storeys:remove:1").dblclick()
    assert values(page, path, "name") == ["P2", "P3"]

    press(page, "Add a storey")
    page.keyboard.type("Roof")
    page.keyboard.press("Alt+Shift+ArrowUp")
    expect(control(page, "storeys[2].name")).to_be_focused()
    assert values(page, path, "name") == ["P2", "Roof", "P3"]

    control(page, "storeys:reverse").click()
    control(page, "storeys:down:1").click()
    assert values(page, path, "name") == ["Roof", "P3", "P2"]
    assert values(page, path, "weight") == ["1003 kN", "1003 kN", "1002 kN"]


def test_keys_move_as_in_a_spreadsheet_and_across_pages(page, projects):
    path = open_building(page, projects, count=60)
    expect(control(page, "storeys[51].height")).to_have_count(0)
    control(page, "storeys[50].height").press("Enter")
    page.keyboard.press("ArrowRight")
    page.keyboard.press("ArrowDown")
    page.keyboard.type("77")
    assert values(page, path, "weight")[50:53] == ["1051 kN", "77 kN", "1053 kN"]


def test_a_column_takes_another_unit_or_is_cleared_in_one_edit(page, projects):
    path = open_building(page, projects)
    control(page, "storeys:unit:weight").select_option("tf")
    assert values(page, path, "weight") == ["1001 tf", "1002 tf", "1003 tf"]
    undo(page)
    expect(control(page, "storeys:unit:weight")).to_have_value("kN")

    press(page, "Clear in every row: Stiffness")
    assert values(page, path, "stiffness") == [None] * 3
    control(page, "storeys:add-column").select_option("displacement")
    control(page, "storeys[1].displacement.y").fill("4 mm")
    assert values(page, path, "displacement") == [{"y": "4 mm"}, None, None]


def test_a_row_names_what_it_holds_and_a_fault_is_marked_at_its_cell(page, projects):
    project = projects.new("building")
    page.set_viewport_size({"width": 390, "height": 800})
    open_step(page, project)
    expect(control(page, "storeys[1]")).to_contain_text("Slabs")
    control(page, "storeys[1]").click()
    control(page, "storeys[1].slabs[1].size").fill("4.5; 5")
    control(page, "storeys[1].beams[2].depth").fill("deep")
    expect(control(page, "storeys[1].beams[2].depth")).to_have_attribute("aria-invalid", "true")
    expect(page.locator('[data-table="storeys[1].beams"] > .fault')).to_contain_text("row 2")
    assert on_disk(page, project / "building.toml")[0]["slabs"][0]["size"] == ["4.5 m", "5 m"]
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


@pytest.mark.parametrize(
    ("spreadsheet", "lang", "weight"),
    [
        (excel, "en", "1350"),
        (excel, "pt", "1350"),
        (libreoffice, "en", "1350.25"),
        (libreoffice, "pt", "1350,25"),
    ],
)
def test_a_table_with_the_page_s_headings_is_pasted_as_one_edit(page, projects, spreadsheet, lang, weight):
    path = open_building(page, projects)
    before = path.read_bytes()
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    if lang == "pt":
        press(page, "Português")
        expect(control(page, "storeys:add")).to_have_text("Adicionar pavimento")
        headings = ["Nome", "Vezes", "Altura\n(m)", "Peso (kN)"]
        shown = Number("1.350", 1350.25, "#.##0")
    else:
        headings = ["Name", "Times", "Height\n(m)", "Weight (kN)"]
        shown = Number("1,350", 1350.25)
    rows = [
        [name, times, "3", shown] for name, times in (("Térreo", "1"), ("<b>Tipo", "18"), ("Cobertura", "1"))
    ]
    paste(page, "storeys[2].height", spreadsheet([headings, *rows], lang))
    press(page, "Remover" if lang == "pt" else "Remove it")

    expect(control(page, "storeys[2].repeat")).to_have_value("18")
    assert values(page, path, "weight") == [f"{weight} kN"] * 3
    assert values(page, path, "name")[1] == "<b>Tipo"
    assert len(abalo.check(path).storeys.heights_m) == 20
    assert not [url for url in requests if "named-by-the-paste" in url]
    press(page, "Desfazer" if lang == "pt" else "Undo")
    expect(control(page, "storeys[2].name")).to_have_value("P2")
    saved(page)
    assert path.read_bytes() == before


def test_thousands_marks_get_one_question_and_cancelling_changes_nothing(page, projects):
    path = open_building(page, projects)
    clipboard = plain("3\t5,000\r\n3\t4,500\r\n3\t4,000\r\n3\t3,500\r\n")
    paste(page, "storeys[1].height", clipboard)
    press(page, "Cancel")
    assert values(page, path, "weight") == ["1001 kN", "1002 kN", "1003 kN"]

    paste(page, "storeys[1].height", clipboard)
    press(page, "5,000 is 5000 (thousands)")
    expect(control(page, "storeys[4].weight")).to_have_value("3500")
    assert values(page, path, "weight") == ["5000 kN", "4500 kN", "4000 kN", "3500 kN"]


def test_a_refused_paste_is_seen_at_once_over_a_long_table(page, projects):
    path = open_building(page, projects, count=20)
    before = path.read_bytes()
    paste(page, "storeys[1].name", excel([["Floor", "Foo", "Bar"], *[["1", "3", "900"]] * 20]))
    dialog = page.get_by_role("dialog", name="Nothing was changed")
    expect(dialog).to_be_in_viewport(ratio=1)
    expect(dialog).to_contain_text("Foo, Bar")
    page.keyboard.press("Escape")
    expect(control(page, "storeys[1].name")).to_be_focused()
    assert path.read_bytes() == before


def test_a_copied_table_is_pasted_back_with_the_same_result(page, projects):
    project = projects.new("building")
    path = project / "building.toml"
    weights_kn = list(abalo.check(path).storeys.weights_kn)
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    open_step(page, project)
    control(page, "storeys:copy").click()
    expect(page.get_by_text("The table was copied")).to_be_visible()
    control(page, "storeys[1].height").fill("9")
    control(page, "storeys[1].height").press("ControlOrMeta+V")
    press(page, "Keep it")
    expect(control(page, "storeys[1].height")).to_have_value("3")
    expect(result(page)).to_be_visible()
    assert list(abalo.check(path).storeys.weights_kn) == weights_kn


def test_an_empty_table_takes_a_paste_in_the_other_language(page, projects):
    project = projects.new("building")
    open_step(page, project)
    control(page, "storeys[1]").click()
    beams = on_disk(page, project / "building.toml")[0]["beams"]
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    control(page, "storeys[1].beams:copy").click()
    control(page, "storeys[1].beams:remove:2").click()
    control(page, "storeys[1].beams:remove:1").click()
    saved(page)
    press(page, "Português")
    expect(control(page, "storeys:add")).to_have_text("Adicionar pavimento")
    control(page, "storeys[1].beams:paste").click()
    page.keyboard.press("ControlOrMeta+V")
    expect(control(page, "storeys[1].beams[2].count")).to_have_value("8")
    assert on_disk(page, project / "building.toml")[0]["beams"] == beams
