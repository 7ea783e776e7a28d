"""In a real browser: work is never lost, and a result belongs to its inputs."""

import json
import tomllib

import browsing
import pytest
from browsing import control, download, give, open_step, press, result, saved, settled
from plain_words import command_line_words
from playwright.sync_api import expect
from support import SCHOOL

import abalo

SPECTRUM = "period_s,sa_g\n0,0.2\n0.1,0.5\n0.5,0.5\n2,0.125\n10,0.005\n"
HISTORY = "\n[history]\ncount = 40\n"


def data_of(project, name="building.toml"):
    return tomllib.loads((project / name).read_text(encoding="utf-8"))


def shown_json(page):
    """The JSON of the result on show, as its own download gives it."""
    expect(result(page)).to_be_visible()
    files = page.locator(".more details").first
    if files.get_attribute("open") is None:
        files.locator("summary").click()
    return json.loads(download(page, "result.json"))


def run(page):
    """Runs a long step, and waits until its files are written."""
    settled(page)
    control(page, "run").click()
    expect(result(page)).to_be_visible()
    expect(page.locator(".runs .run")).to_have_count(0)


def test_the_first_page_lists_projects_by_name_and_as_text(page, projects):
    name = "<img src=x onerror=alert(1)> & Co"
    project = projects.make({"building.toml": f'name = "{name}"\n' + SCHOOL.replace("name =", "# name =")})
    projects.new("hazard")
    page.reload()
    expect(page.locator(".projects h3")).to_have_text(["Three towns of the Northeast", name])
    page.get_by_role("link", name=name).click()
    expect(result(page).locator("h2")).to_have_text(name)
    assert page.locator('img[src="x"]').count() == 0
    assert [path.name for path in project.iterdir()] == ["building.toml"]


def test_a_new_project_is_a_folder_that_the_command_line_runs(page, server):
    control(page, "new-name").fill("Escola São João")
    press(page, "Example: Building")
    expect(result(page).locator("h2")).to_have_text("Escola São João")
    assert (
        shown_json(page)["fingerprint"]
        == abalo.check(server.folder / "escola-sao-joao/building.toml").fingerprint
    )


def test_a_project_with_no_job_file_keeps_its_name(page):
    control(page, "new-name").fill("Terreno em São Luís")
    press(page, "Example: Site and spectrum")
    with page.expect_download() as coming:
        press(page, "Report (PDF)")
    assert coming.value.suggested_filename == "terreno-em-sao-luis-report.pdf"
    page.locator("a.brand").click()
    expect(page.locator(".projects h3")).to_have_text(["Terreno em São Luís"])


def test_typing_is_saved_at_once_and_keeps_every_comment(page, projects):
    project = projects.new("building")
    earlier = (project / "building.toml").read_text(encoding="utf-8")
    open_step(page, project)
    box = control(page, "materials.fck")
    box.fill("")
    box.press_sequentially("30")
    saved(page)
    assert (project / "building.toml").read_text(encoding="utf-8") == earlier.replace(
        'fck = "25 MPa"', 'fck = "30 MPa"'
    )


def test_undo_and_redo_go_one_edit_at_a_time_even_after_a_reload(page, projects):
    project = projects.new("building")
    open_step(page, project)
    texts = [(project / "building.toml").read_text(encoding="utf-8")]
    for key, text in [("name", "North wing"), ("storeys[1].height", "3.2"), ("materials.fck", "3o")]:
        control(page, key).fill("")
        control(page, key).press_sequentially(text)
        saved(page)
        texts.append((project / "building.toml").read_text(encoding="utf-8"))
    page.reload()
    for button, index in [("undo", 2), ("undo", 1), ("redo", 2), ("undo", 1), ("undo", 0)]:
        with page.expect_response(f"**/step/{button}"):
            control(page, button).click()
        assert (project / "building.toml").read_text(encoding="utf-8") == texts[index]
    expect(control(page, "undo")).to_be_disabled()
    page.keyboard.press("Control+Shift+Z")
    expect(control(page, "name")).to_have_value("North wing")


def test_two_tabs_edit_one_building_and_lose_nothing(page, projects):
    project = projects.new("building")
    open_step(page, project)
    other = page.context.new_page()
    other.goto(page.url)
    settled(other)
    # The second tab hears of nothing, and so edits a building that is no longer the folder's.
    held = []
    other.route("**/step/watch", lambda route: held.append(route))
    control(page, "name").fill("From the first tab")
    saved(page)
    control(other, "storeys[1].height").fill("2.8")
    saved(other)
    assert (data_of(project)["name"], data_of(project)["storeys"][0]["height"]) == (
        "From the first tab",
        "2.8 m",
    )
    expect(control(other, "name")).to_have_value("From the first tab")
    expect(control(page, "storeys[1].height")).to_have_value("2.8")


def test_an_edit_that_never_left_a_closed_tab_is_saved_by_the_next(page, projects):
    project = projects.new("building")
    open_step(page, project)
    closing = page.context.new_page()
    closing.add_init_script(
        """const send = window.fetch;
        window.fetch = (path, options) => (path.endsWith("step/save") ? new Promise(() => {}) : send(path, options));"""
    )
    closing.goto(page.url)
    control(closing, "name").fill("Typed last")
    closing.close()
    assert data_of(project)["name"] == "School in Aracati"
    page.reload()
    expect(control(page, "name")).to_have_value("Typed last")
    assert data_of(project)["name"] == "Typed last"


def test_a_result_is_out_of_date_from_the_keystroke_on(page, projects):
    project = projects.new("building")
    open_step(page, project)
    expect(result(page)).to_be_visible()
    state, is_inert = control(page, "storeys[1].height").evaluate(
        """(box) => {
          box.value = "3x";
          box.dispatchEvent(new Event("input", { bubbles: true }));
          return [document.querySelector(".panel").dataset.state, document.querySelector(".outcome").inert];
        }"""
    )
    assert (state, is_inert) == ("updating", True)
    assert settled(page) == "outdated"
    expect(page.locator(".outcome .callout").first).to_be_hidden()
    expect(page.locator(".notice")).to_be_in_viewport()
    page.locator(".notice li button").click()
    expect(control(page, "storeys[1].height")).to_be_focused()


def test_the_page_follows_a_file_that_another_program_changes(page, projects):
    log = "depth_m,n_spt\n10,20\n30,20\n"
    project = projects.make({"building.toml": SCHOOL.replace('soil = "D"', 'logs = ["a.csv"]'), "a.csv": log})
    open_step(page, project)
    expect(result(page)).to_contain_text("D (stiff soil)")
    (project / "a.csv").write_text(log.replace("20", "10"))
    expect(result(page)).to_contain_text("E (soft soil)")
    (project / "building.toml").write_text("format = 1\nname = ")
    expect(control(page, "text")).to_have_value("format = 1\nname = ")
    expect(page.locator('.panel[data-state="outdated"]')).to_be_attached()


def test_a_dropped_file_is_used_or_the_page_says_why_not(page, projects):
    project = projects.new("building")
    open_step(page, project)
    settled(page)
    give(page, None, "scan.png", b"\x89PNG")
    expect(page.locator(".notices")).to_contain_text("scan.png is kept in the project, but is not used")
    give(page, None, "ours.csv", SPECTRUM)
    page.locator("dialog").get_by_role("button", name="pectrum").click()
    saved(page)
    assert data_of(project)["design"]["spectrum"] == "ours.csv"
    give(page, None, "other.csv", SPECTRUM + "11,0.004\n")
    press(page, "Only keep it in the project")
    expect(page.locator(".notices")).to_contain_text("this step does not use it")


def test_a_dropped_building_opens_beside_the_one_on_show(page, projects):
    project = projects.new("building")
    earlier = (project / "building.toml").read_bytes()
    open_step(page, project)
    settled(page)
    give(page, None, "building.toml", 'name = "Dropped"\n' + SCHOOL.replace("name =", "# name ="))
    expect(result(page).locator("h2")).to_have_text("Dropped")
    assert (project / "building.toml").read_bytes() == earlier


def test_a_dropped_record_is_the_one_measured(page, projects):
    project = projects.new("records")
    open_step(page, project)
    expect(result(page)).to_be_visible()
    give(page, None, "mine.csv", (project / "artificial-2.csv").read_bytes())
    if page.locator("dialog").count():
        page.locator("dialog .choices button").first.click()
    press(page, "Use only the new")
    saved(page)
    assert [record["file"] for record in shown_json(page)["records"]] == ["mine.csv"]


def test_a_log_can_be_typed_in_the_page(page, projects):
    project = projects.make({"steps.txt": 'abalo site "Aracati, CE" --out site'})
    open_step(page, project)
    page.locator(".file-field", has=control(page, "--log")).get_by_role(
        "button", name="Type or paste it"
    ).click()
    area = page.locator("dialog textarea")
    area.fill(area.get_attribute("placeholder") + "\n30; 7; sand")
    press(page, "Close")
    expect(result(page)).to_contain_text("E (soft soil)")
    assert abalo.find_site("Aracati, CE", logs=[project / "log-1.csv"]).site.soil == "E"


def test_long_work_is_seen_and_cancelled_from_any_page(page, projects):
    project = projects.new("study")
    open_step(page, project, "full-study-results")
    settled(page)
    control(page, "run").click()
    expect(page.locator(".runs .run")).to_have_count(1)
    other = page.context.new_page()
    other.goto(page.url.partition("#")[0])
    page.close()
    other.locator(".runs").get_by_role("button", name="Cancel").click()
    expect(other.locator(".runs .run")).to_have_count(0)
    open_step(other, project, "full-study-results")
    expect(other.locator(".notice")).to_contain_text("cancelled")


def test_cancelling_or_a_mistype_keeps_the_last_result(page, projects):
    project = projects.new("profile")
    open_step(page, project)
    run(page)
    first = shown_json(page)
    written = (project / "profile-results" / "result.json").read_bytes()

    control(page, "view-true").click()
    text = control(page, "text").input_value()
    control(page, "text").fill(text.replace("columns = 0 ", "columns = 10000 "))
    assert settled(page) == "outdated"
    control(page, "run").click()
    page.locator(".runs").get_by_role("button", name="Cancel").click()
    expect(page.locator(".notice")).to_contain_text("cancelled")
    expect(page.locator(".outcome .document")).to_be_attached()
    assert (project / "profile-results" / "result.json").read_bytes() == written
    control(page, "undo").click()
    assert shown_json(page) == first


def test_a_slow_building_shows_its_progress_and_can_be_cancelled(page, projects):
    text = SCHOOL.replace("[design]", '[design]\nmethods = ["history"]') + HISTORY
    project = projects.make(
        {"building.toml": text.replace("[[storeys]]", '[[storeys]]\nstiffness = "90000 kN/m"')}
    )
    open_step(page, project)
    expect(page.locator(".runs progress")).to_be_visible()
    page.locator(".runs").get_by_role("button", name="Cancel").click()
    expect(page.locator(".notice")).to_contain_text("cancelled")
    expect(page.locator(".notice").get_by_role("button", name="Run")).to_be_visible()


def send_on(page, name, target):
    """Send one of a result's several files on. No step is offered until the file is chosen."""
    press(page, "Use in another step…")
    expect(control(page, "sent-file")).to_have_value("")
    expect(page.locator("dialog .choices")).to_have_count(0)
    control(page, "sent-file").select_option(name)
    page.locator("dialog").get_by_role("button", name=target).first.click()


def test_the_chain_works_by_clicking_and_knows_when_it_is_out_of_date(page, projects):
    project = projects.new("chain")
    (project / "steps.txt").unlink()
    for name in ["azores-column.toml", "azores-hazard.toml", "azores-study.toml", "synthetic-catalogue.csv"]:
        (project / name).unlink()
    hazard = projects.new("hazard")
    open_step(page, hazard)
    run(page)
    send_on(page, "spectra/fortaleza-ce_475yr.csv", data_of(project, "aracati-column.toml")["name"])
    page.locator("dialog", has_text="What is").locator(".choices button").first.click()
    control(page, "motion.duration_s").fill("5")
    control(page, "motion.extend").check()
    run(page)
    expect(page.locator(".origins")).to_contain_text("Three towns of the Northeast")

    send_on(page, "spectra/surface.csv", data_of(project, "aracati-building.toml")["name"])
    expect(page.locator("main.check .origins")).to_contain_text("surface.csv")
    first = shown_json(page)
    assert (
        data_of(project, "aracati-building.toml")["design"]["spectrum"]
        == "aracati-column-results/spectra/surface.csv"
    )

    job = hazard / "job.toml"
    job.write_text(
        job.read_text(encoding="utf-8").replace("truncation = 3", "truncation = 1"), encoding="utf-8"
    )
    expect(page.locator('.panel[data-state="outdated"] .origins')).to_contain_text("out of date")
    press(page, "Run what is out of date")
    second = shown_json(page)
    assert (
        second["fingerprint"]
        == abalo.check(project / "aracati-building.toml").fingerprint
        != first["fingerprint"]
    )


def test_a_restart_loses_neither_an_edit_nor_a_result(browser, tmp_path):
    project = abalo.new("scenario", tmp_path / "quake", lang="en").parent
    with browsing.serving(tmp_path) as server, browser.new_context(locale="en-GB") as context:
        context.set_default_timeout(browsing.PATIENCE_MS)
        page = context.new_page()
        page.goto(server.address)
        open_step(page, project)
        run(page)
        first = shown_json(page)
        server.stop()
        control(page, "magnitude").fill("5.1")
        expect(page.locator(".saving")).to_have_text("Not saved yet")
        expect(page.locator('.panel[data-state="outdated"]')).to_be_attached()
        server.start()
        saved(page)
        assert data_of(project, "scenario.toml")["magnitude"] == 5.1
        control(page, "undo").click()
        assert shown_json(page) == first
        assert browsing.drawn(page)
        assert download(page, "Report (PDF)") == (project / "scenario-results" / "report.pdf").read_bytes()


def test_a_result_in_a_folder_from_elsewhere_is_only_a_document(browser, tmp_path):
    project = abalo.new("scenario", tmp_path / "quake", lang="en").parent
    with browsing.serving(tmp_path) as server, browser.new_context(locale="en-GB") as context:
        context.set_default_timeout(browsing.PATIENCE_MS)
        page = context.new_page()
        page.goto(server.address)
        open_step(page, project)
        run(page)
        [notes] = (project / ".abalo" / "results").iterdir()
        written = json.loads(notes.read_text())
        written["overviews"]["en"] += (
            '<a href="/static/icon.svg">go</a><p id="added" onclick="1">kept</p><form></form>'
        )
        notes.write_text(json.dumps(written))
        server.restart()
        page.reload()
        expect(page.locator(".outcome > p")).to_have_text("kept")
        assert page.locator(".outcome :is(a, form, [onclick], #added)").count() == 0


@pytest.mark.parametrize("lang", ["English", "Português"])
def test_every_new_step_fits_a_phone_and_shows_no_word_of_the_command_line(page, lang):
    page.set_viewport_size({"width": 390, "height": 800})
    press(page, lang)
    expect(page.locator('header [aria-pressed="true"]')).to_have_text(lang)
    all_words = page.locator("[data-words]").evaluate_all("all => all.map((tile) => tile.dataset.words)")
    assert len(all_words) >= 16
    for words in all_words:
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        page.locator(f'[data-words="{words}"] button').first.press("Enter")
        page.wait_for_selector("main.step")
        settled(page)
        page.locator("details").evaluate_all("all => all.forEach((fold) => { fold.open = true; })")
        assert page.evaluate("document.documentElement.scrollWidth") <= 390, words
        assert command_line_words(page.locator("main").inner_text()) == [], words
        page.locator("a.brand").press("Enter")
        page.wait_for_selector(".tiles")


def test_an_edit_that_could_not_be_saved_is_still_sent_after_its_page_is_left(page, projects):
    project = projects.make({"building.toml": SCHOOL})
    open_step(page, project)
    settled(page)
    (project / "building.toml").chmod(0o444)
    control(page, "name").fill("Typed while locked")
    expect(page.locator(".saving")).to_have_text("Not saved yet")
    page.evaluate("location.hash = '#/'")
    expect(page.locator(".projects h3")).to_have_count(1)
    with page.expect_response(lambda response: response.url.endswith("step/save") and response.ok):
        (project / "building.toml").chmod(0o644)
    assert data_of(project)["name"] == "Typed while locked"


def test_typing_waits_for_a_project_that_is_renamed_and_named_back(page, projects):
    project = projects.make({"building.toml": SCHOOL})
    open_step(page, project)
    expect(result(page)).to_be_visible()
    moved = project.rename(project.with_name("moved"))
    control(page, "name").fill("Typed meanwhile")
    expect(page.locator(".saving")).to_have_text("Not saved yet")
    moved.rename(project)
    saved(page)
    assert data_of(project)["name"] == "Typed meanwhile"
