"""The screening page in a browser."""

import io

import openpyxl
import pypdf
from browsing import control, download, open_step, press, result
from playwright.sync_api import expect

import abalo

CODE = "nbr15421:2006"


def open_stock(page, projects, count):
    """Open a stock of one-storey buildings, each heavier than the last, of which only B7 is on Rua São João."""
    lines = ["id,address,storey,height_m,weight_kn,fc_mpa,ac2_m2,sd,td,use,soil,place"]
    for number in range(1, count + 1):
        address = "Rua São João 12" if number == 7 else "Avenida Central"
        lines.append(f"B{number},{address},1,3,{1000 + 10 * number},20,1.2,1,1,II,D,Aracati")
    project = projects.make(
        {"stock.csv": "\n".join(lines), "steps.txt": f"abalo screen stock.csv --code {CODE}\n"}
    )
    open_step(page, project)
    return project / "stock.csv"


def names(page):
    return page.locator(".ranked button.link")


def test_the_ranking_is_that_of_the_python_call_and_is_searched_by_address(page, projects):
    path = open_stock(page, projects, 30)
    ids = [building.id for building in abalo.screen(path, code=CODE).buildings]
    expect(names(page)).to_have_text(ids[:25])
    press(page, "Next")
    expect(names(page)).to_have_text(ids[25:])

    page.get_by_label("Find a building").fill("sao joao")
    expect(names(page)).to_have_text(["B7"])
    control(page, "--method").select_option("original")
    expect(result(page)).to_contain_text("Hirosawa")
    expect(page.get_by_label("Find a building")).to_have_value("sao joao")

    press(page, "B7")
    expect(page.get_by_role("dialog", name="B7")).to_be_visible()
    assert "B7" in pypdf.PdfReader(io.BytesIO(download(page, "Sheet (PDF)"))).pages[0].extract_text()


def test_the_workbook_to_fill_in_has_only_its_headings(page, projects):
    open_stock(page, projects, 1)
    workbook = openpyxl.load_workbook(io.BytesIO(download(page, "Workbook to fill in")))
    assert workbook.worksheets[0].max_row == 2
    assert download(page, "Survey form to print").startswith(b"%PDF")


def test_every_reason_is_on_a_narrow_screen(page, projects):
    project = projects.new("inventory")
    (project / "steps.txt").write_text(f"abalo screen inventory.xlsx --code {CODE}\n")
    page.set_viewport_size({"width": 390, "height": 800})
    open_step(page, project)
    expect(page.locator(".building-lists tbody tr")).to_have_count(4)
    right_edges = page.locator(".building-lists td").evaluate_all(
        "cells => cells.map(cell => cell.getBoundingClientRect().right)"
    )
    assert max(right_edges) <= 390
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
