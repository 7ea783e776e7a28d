"""What a new user meets first: the examples, the list of what is missing, and a narrow screen."""

import pytest
from browsing import control, open_step, press, settled
from playwright.sync_api import expect

from abalo.commands.forms import commands_by_words

WITH_EXAMPLE = [words for words, command in commands_by_words().items() if command.example]
HEAD = """format = 1
[site]
place = "Aracati, CE"
soil = "D"
[design]
code = "nbr15421:2006"
use = "I"
system = "concrete-frame-ordinary"
"""


def storey(height="3 m"):
    return f'[[storeys]]\nheight = "{height}"\nweight = "1000 kN"\nstiffness = "900000 kN/m"\n'


def open_building(page, projects, text):
    open_step(page, projects.make({"building.toml": text}))
    settled(page)


@pytest.mark.parametrize("words", WITH_EXAMPLE)
def test_every_example_can_be_started(send, projects, words):
    status, made = send(
        "/_/create", {"words": words, "from_example": True, "lang": "pt"}, Content_Type="application/json"
    )
    assert status == 200, made
    assert f"abalo {words} " in (projects.root / made["project"] / "steps.txt").read_text(encoding="utf-8")


def test_what_is_missing_is_listed_in_the_order_of_the_form(page):
    press(page, "Start: Building")
    links = page.locator(".notice li button")
    expect(links.first).to_be_visible()
    keys = []
    for link in links.all():
        link.click()
        keys.append(page.evaluate("document.activeElement.dataset.key"))
    assert keys == [
        "site.place",
        "site.soil",
        "design.use",
        "design.system",
        "storeys[1].height",
        "storeys[1].weight",
    ]


def test_the_link_of_a_fault_turns_a_long_table_to_its_row(page, projects):
    open_building(page, projects, HEAD + 54 * storey() + storey("3,o"))
    expect(control(page, "storeys[55].height")).to_have_count(0)
    page.locator(".notice li button", has_text="row 55").click()
    expect(control(page, "storeys[55].height")).to_be_focused()
    expect(control(page, "storeys[55].height")).to_have_attribute("aria-invalid", "true")


def test_a_closed_fold_lists_only_what_is_filled_in(page, projects):
    open_building(page, projects, HEAD + storey() + '[project]\nauthor = "Ana"\ncrea = ""\nart = ""\n')
    expect(control(page, "project:fold").locator("small")).to_have_text("Engineer responsible: Ana")


def test_a_table_has_the_decimal_mark_of_the_language(page, projects):
    open_building(page, projects, HEAD + storey("2.85 m"))
    expect(control(page, "storeys[1].height")).to_have_value("2.85")
    press(page, "Português")
    expect(control(page, "storeys[1].height")).to_have_value("2,85")


def test_only_the_eurocode_offers_an_ag_for_each_type_of_action(page, projects):
    open_building(page, projects, HEAD + storey())
    expect(control(page, "site.ag")).to_be_visible()
    expect(control(page, "site.ag:way")).to_have_count(0)
    control(page, "design.code").select_option("ec8:pt")
    expect(control(page, "site.ag:way")).to_be_visible()


def test_notices_never_cover_the_focus(page, projects):
    open_building(page, projects, HEAD + storey())
    control(page, "design.code").select_option("ec8:pt")
    expect(page.locator(".notices .told")).to_be_visible()
    settled(page)
    control(page, "storeys[1].height").focus()
    for _ in range(25):
        page.keyboard.press("Shift+Tab")
        bar = page.locator(".sticky").bounding_box()
        assert page.locator(":focus").bounding_box()["y"] >= bar["y"] + bar["height"]


def test_the_status_of_a_phone_has_two_lines_at_most(page, projects):
    page.set_viewport_size({"width": 390, "height": 800})
    open_step(page, projects.make({"steps.txt": 'abalo site "Lisboa, Portugal" --code ec8:pt --out site\n'}))
    assert settled(page) == "fresh"
    assert page.locator(".status").bounding_box()["height"] < 64


def test_a_spectrum_with_no_duration_marks_the_duration(page, projects):
    profile = """format = 1
layers = [{ thickness_m = 10, vs_m_s = 200, damping = 0.02, density_kg_m3 = 1800 }]
halfspace = { vs_m_s = 1500, damping = 0.01, density_kg_m3 = 2400 }
motion = { file = "rock.csv" }
"""
    spectrum = "period_s,sa_g\n0,0.2\n0.1,0.5\n0.5,0.5\n2,0.125\n10,0.005\n"
    open_step(page, projects.make({"profile.toml": profile, "rock.csv": spectrum}))
    control(page, "run").click()
    page.locator(".notice li button", has_text="has no duration").click()
    expect(control(page, "motion.duration_s")).to_be_focused()
