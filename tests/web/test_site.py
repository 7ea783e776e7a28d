"""The site's page, and the site's fields on the building's, in a real browser."""

import shlex
import tomllib

from browsing import control, download, give, open_step, press, result, saved, settled
from playwright.sync_api import expect

import abalo


def open_site(page, projects, arguments):
    project = projects.make({"steps.txt": f"abalo site {arguments} --out site\n"})
    open_step(page, project)
    settled(page)
    return project


def saved_words(page, project):
    """The words of the step's line in steps.txt, with `--flag=value` as two."""
    saved(page)
    line = (project / "steps.txt").read_text(encoding="utf-8").splitlines()[-1]
    words = []
    for word in shlex.split(line):
        words += word.split("=", 1)
    return words


def place_box(page):
    return page.get_by_role("combobox", name="Town, or latitude; longitude")


def enter_place(page, text):
    place_box(page).fill(text)
    place_box(page).press("Enter")


def click_map(page, region):
    """Click the middle of a region of the map."""
    expect(page.locator(".site-map .states")).to_be_attached()
    press(page, region)
    control(page, "site-map").click()


def test_a_town_of_the_other_country_changes_the_code_and_coming_back_restores_the_edition(page, projects):
    project = open_site(page, projects, '"Natal, RN" --code nbr15421:2023 --zone 1 --soil D')
    enter_place(page, "Ponta Delgada")
    expect(result(page)).to_contain_text("zone 2.1")
    expect(page.locator(".notices")).to_contain_text("the code is now NP EN 1998-1:2010")
    # Eurocode 8's ground type D is not NBR 15421's class D.
    assert not {"--zone", "--soil"} & set(saved_words(page, project))

    enter_place(page, "natal")
    expect(control(page, "--code")).to_have_value("nbr15421:2023")
    expect(control(page, "--zone")).to_have_value("1")
    assert {"Natal, RN", "nbr15421:2023", "--zone", "D"} <= set(saved_words(page, project))
    expect(page.locator(".notices")).not_to_contain_text("cleared")
    expect(page.locator(".ground-notice")).to_have_count(0)


def test_a_name_of_both_countries_is_asked_about_and_gives_no_result(page, projects):
    open_site(page, projects, '"Aracati, CE" --code nbr15421:2006')
    enter_place(page, "Porto")
    expect(page.get_by_role("button", name="Porto, PI (Brazil)")).to_be_visible()
    assert settled(page) != "fresh"

    page.reload()
    expect(place_box(page)).to_have_value("Porto")
    press(page, "Porto, Portugal")
    expect(result(page)).to_contain_text("DICO 1312")


def test_a_stated_zone_does_not_follow_to_another_town_unless_it_is_kept(page, projects):
    project = open_site(page, projects, '"São Paulo" --code nbr15421:2023 --zone 0 --soil C')
    place_box(page).fill("Cruzeiro do Sul")
    page.get_by_role("option", name="Cruzeiro do Sul, AC").click()
    expect(page.locator(".notices")).to_contain_text("What was stated for São Paulo is cleared")
    assert settled(page) != "fresh"
    words = saved_words(page, project)
    assert "--zone" not in words
    assert "--soil" in words
    expect(control(page, "--zone")).to_be_visible()
    expect(page.locator(".ground-notice")).to_contain_text("São Paulo")

    press(page, "Keep it for this place")
    press(page, "They hold here too")
    assert "--zone" in saved_words(page, project)
    expect(page.locator(".ground-notice")).to_have_count(0)


def test_a_stray_key_erases_neither_the_town_nor_what_was_stated_for_it(page, projects):
    project = open_site(page, projects, '"Rio Branco, AC" --code nbr15421:2006 --ag "0.1 g"')
    before = saved_words(page, project)
    place_box(page).press("End")
    place_box(page).press("4")
    expect(place_box(page)).to_have_value("Rio Branco, AC4")
    assert "--ag" not in saved_words(page, project)
    place_box(page).press("Backspace")
    assert sorted(saved_words(page, project)) == sorted(before)
    expect(page.locator(".told")).to_have_count(0)


def test_a_click_moves_the_site_and_clears_its_values_in_one_edit(page, projects):
    project = open_site(page, projects, '"Rio Branco, AC" --code nbr15421:2006 --ag "0.1 g"')
    click_map(page, "Northeast")
    expect(control(page, "--at")).to_be_visible()
    words = saved_words(page, project)
    assert not {"--ag", "Rio Branco, AC"} & set(words)
    action = abalo.find_site(at=words[words.index("--at") + 1], code="nbr15421:2006").actions[0]
    expect(result(page)).to_contain_text(f"{action.ag_g:.4f}")
    expect(page.locator(".zones path")).to_have_count(5)

    press(page, "Undo")
    expect(place_box(page)).to_have_value("Rio Branco, AC")
    assert "--ag" in saved_words(page, project)

    control(page, "--code").select_option("nbr15421:2023")
    expect(page.locator(".legend")).to_contain_text("no map of this edition")
    expect(page.locator(".zones path")).to_have_count(0)


def test_a_point_in_portugal_offers_concelhos_and_one_in_spain_none(page, projects):
    open_site(page, projects, '"Aracati, CE" --code nbr15421:2006')
    offers = page.locator(".place-question button")
    enter_place(page, "36.97; -25.10")
    expect(offers).to_have_count(1)
    expect(offers).to_contain_text("Vila do Porto")
    enter_place(page, "40.4169; -3.7035")
    expect(offers).to_have_count(0)

    click_map(page, "Madeira")
    offers.first.click()
    expect(result(page)).to_contain_text("zone 1.6")
    expect(page.locator('.concelho[data-zone="1.6"]')).to_have_count(11)
    press(page, "Type 2 action")
    expect(page.locator('.concelho[data-zone=""]')).to_have_count(11)


def test_a_refused_log_leaves_the_class_and_agr_is_typed_in_metres_per_second_squared(page, projects):
    project = open_site(page, projects, '"Lisboa, Portugal" --code ec8:pt --soil C --type 1')
    control(page, "--ag").fill("0,8")
    assert "0,8 m/s2" in saved_words(page, project)
    expect(result(page)).to_contain_text("0.8000")
    give(page, "--log", "bad.csv", "depth (m),N\n1,many\n")
    expect(page.locator(".site-fields")).to_contain_text("your own statement")
    assert settled(page) != "fresh"
    expect(control(page, "--soil")).to_have_value("C")


def test_an_export_is_named_in_words_and_is_the_file_that_python_writes(page, projects, tmp_path):
    open_site(page, projects, '"Aracati, CE" --code nbr15421:2006 --soil D')
    abalo.find_site("Aracati, CE", code="nbr15421:2006", soil="D").write(tmp_path / "out")
    (written,) = (tmp_path / "out" / "spectra" / "sap2000").glob("*horizontal_elastic*")
    name = "SAP2000 (g): Horizontal elastic"
    expect(page.get_by_role("button", name=name)).to_be_in_viewport()
    assert download(page, name) == written.read_bytes()


def test_a_building_has_the_same_box_and_map(page, projects):
    project = projects.new("building")
    (path,) = project.glob("*.toml")
    open_step(page, project)
    control(page, "site.zone").fill("2")
    page.get_by_text("Map of the zones").click()
    click_map(page, "Northeast")
    expect(control(page, "site.at")).to_be_visible()
    saved(page)
    site = tomllib.loads(path.read_text(encoding="utf-8"))["site"]
    assert "at" in site
    assert not {"place", "zone"} & site.keys()
