"""Digitising a map in the browser. The picture has 100 pixels to a degree, from 43°W 1°S."""

import csv
import io

import pytest
from browsing import control, give, open_step, press, result, saved, settled
from PIL import Image
from playwright.sync_api import expect

import abalo
from abalo.web.digitising.clicks import clicked_lines, clicked_points

STEP = "abalo zoning georeference map.png --points p.csv --lines l.csv --edition nbr15421:2023 --out map\n"
CORNERS = [(100, 100), (700, 100), (700, 500), (100, 500)]
POINTS = "Nome;x;y;Longitude (°W);Latitude (°S);Obs\nA;100;100;42;2;\nB;700;100;36;2;\nC;700;500;36;6;\n"
POINTS += "D;100,5;500;41,995;6;canto\n"
LINES = "ag (g)\tx\ty\tmaior\n0,05\t200\t300\tnorte\n\t400\t300\t\n\t600\t300\t\n"


def picture(colour="wheat"):
    buffer = io.BytesIO()
    Image.new("RGB", (800, 600), colour).save(buffer, "PNG")
    return buffer.getvalue()


@pytest.fixture
def blank(page, projects):
    project = projects.make(
        {"map.png": picture(), "steps.txt": "abalo zoning georeference map.png --out map\n"}
    )
    page.set_viewport_size({"width": 1366, "height": 800})
    open_step(page, project)
    return project


@pytest.fixture
def traced(page, projects):
    """A project whose tables were written for the command line."""
    files = {"map.png": picture(), "p.csv": POINTS.encode("cp1252"), "l.csv": LINES, "steps.txt": STEP}
    project = projects.make(files)
    open_step(page, project)
    expect(control(page, "lines[1].ag")).to_have_value("0.05")
    expect(control(page, "points[4].lon")).to_have_value("-41.995")
    return project


def on_screen(page, pixel):
    box = page.locator(".viewport image").bounding_box()
    return box["x"] + pixel[0] * box["width"] / 800, box["y"] + pixel[1] * box["height"] / 600


def click(page, pixel):
    page.locator(".viewport").scroll_into_view_if_needed()
    page.mouse.click(*on_screen(page, pixel))


def rows(page, path):
    saved(page)
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines(), delimiter=";"))


def pixels(page, path):
    return [pytest.approx((float(row["x_px"]), float(row["y_px"])), abs=2) for row in rows(page, path)]


def test_a_map_is_clicked_into_the_tables_of_the_command_line(page, blank):
    for number, corner in enumerate(CORNERS, 1):
        click(page, corner)
        control(page, f"points[{number}].lon").fill(str(-43 + corner[0] / 100))
        control(page, f"points[{number}].lat").fill(str(-1 - corner[1] / 100))
    press(page, "2. Lines")
    click(page, (200, 300))
    click(page, (600, 300))
    control(page, "lines[1].ag").fill("0,05")
    expect(control(page, "lines[1]")).to_contain_text("choose the side")
    control(page, "lines[1].higher").select_option("north")
    expect(result(page)).to_contain_text("Lines")

    fit = abalo.georeference(blank / "map.png", points=blank / "points.csv", lines=blank / "lines.csv")
    [contour] = fit.zoning.contours
    assert contour.ag_g == 0.05
    assert contour.points[[0, -1]].ravel() == pytest.approx([-41, -4, -37, -4], abs=0.03)
    expect(control(page, "points[1]")).to_contain_text(f"residual {fit.points[0].residual_km:.2f} km")

    # A new line never takes the ag of the one before.
    press(page, "New line")
    click(page, (200, 200))
    click(page, (600, 200))
    expect(control(page, "lines[2]")).to_contain_text("Give this line's ag")
    control(page, "lines[2].ag").fill("-")
    assert settled(page) != "fresh"
    expect(control(page, "lines[2].ag")).to_have_attribute("aria-invalid", "true")
    expect(page.locator(".panel")).not_to_contain_text("lines.csv")


def test_half_filled_points_outlive_the_tab_and_are_undone_one_at_a_time(page, blank):
    click(page, CORNERS[0])
    control(page, "points[1].lon").fill("42°00'00\"W; x")
    page.mouse.dblclick(*on_screen(page, CORNERS[1]))
    assert pixels(page, blank / "points.csv") == CORNERS[:2]

    open_step(page, blank)
    expect(control(page, "points[1].lon")).to_have_value("42°00'00\"W; x")
    expect(control(page, "points[2]")).to_contain_text("Give both coordinates")
    press(page, "Undo")
    expect(control(page, "points[2]")).to_have_count(0)
    expect(control(page, "points[1].lon")).to_have_value("42°00'00\"W; x")


def test_on_a_laptop_the_picture_keeps_the_focus_and_the_wheel(page, blank):
    for corner in CORNERS:
        click(page, corner)
    expect(page.locator(".viewport > svg")).to_be_focused()
    expect(control(page, "points[4].lon")).to_be_in_viewport()
    control(page, "points[4].lon").fill("-42")
    width = page.locator(".viewport image").bounding_box()["width"]
    page.mouse.wheel(0, -100)
    page.wait_for_function(
        "width => document.querySelector('.viewport image').getBoundingClientRect().width > 1.2 * width",
        arg=width,
    )
    page.get_by_role("button", name="Remove: Point 5").dblclick()
    assert pixels(page, blank / "points.csv") == CORNERS[:3]
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_tables_of_the_command_line_are_opened_and_edited_as_copies(page, traced):
    page.locator(".viewport").scroll_into_view_if_needed()
    page.mouse.move(*on_screen(page, CORNERS[0]))
    page.mouse.down()
    page.mouse.move(*on_screen(page, (130, 120)), steps=2)
    page.mouse.up()
    control(page, "points[2]:move").click()
    page.keyboard.press("Enter")
    assert pixels(page, traced / "points.csv") == [(130, 120), (400, 300), *CORNERS[2:]]
    assert [row["lat"] for row in rows(page, traced / "points.csv")] == ["-2", "-2", "-6", "-6"]

    control(page, "lines[1]:trace").click()
    press(page, "Insert")
    click(page, (300, 320))
    press(page, "Erase")
    click(page, (400, 300))
    assert pixels(page, traced / "lines.csv") == [(200, 300), (300, 320), (600, 300)]
    assert {(row["ag_g"], row["higher"]) for row in rows(page, traced / "lines.csv")} == {("0.05", "north")}
    assert (traced / "p.csv").read_text(encoding="cp1252") == POINTS
    assert (traced / "l.csv").read_text(encoding="utf-8") == LINES


def test_a_mistake_is_shown_at_its_point(page, traced):
    control(page, "points[3].lat").fill("6,o")
    expect(control(page, "points[3].lat")).to_have_attribute("aria-invalid", "true")
    expect(page.locator(".panel")).to_contain_text("Point 4")
    expect(control(page, "points[3]")).not_to_contain_text(".csv")


def test_old_clicks_are_not_used_with_another_picture_unasked(page, traced, send):
    control(page, "points[1].place").fill("corner")
    assert settled(page) == "fresh"
    (traced / "map.png").write_bytes(picture("white"))
    expect(page.get_by_role("button", name="Start afresh")).to_be_visible()
    assert settled(page) != "fresh"
    asked = {"project": traced.name, "step": "map", "write": True}
    origin = page.evaluate("location.origin")
    status, answer = send("/_/step/run", asked, origin=origin)
    assert (status, answer["error"]["code"]) == (422, "other-picture")

    press(page, "Keep the points and lines")
    expect(result(page)).to_be_visible()
    give(page, "--image", "map.png", picture("grey"))
    press(page, "Start afresh")
    saved(page)
    expect(page.locator(".clicked li")).to_have_count(0)
    assert "--points" not in (traced / "steps.txt").read_text(encoding="utf-8")


def test_what_a_table_leaves_in_doubt_stays_so_on_the_page(tmp_path):
    (tmp_path / "p.csv").write_text(
        "x,y,lon (W),lon min,lat,lat min\n1,2,38,0,-4,\n3,4,39,0,-5,30\n", encoding="utf-8"
    )
    assert [(point["lon"], point["lat"]) for point in clicked_points(tmp_path / "p.csv")][1] == (
        "-39",
        "-5.5",
    )
    assert clicked_points(tmp_path / "p.csv")[0]["lat"] == "-4 ?"
    (tmp_path / "l.csv").write_text("ag_g,x,y,higher\n0.1,1,2,norte\n0.1,9,2,south\n", encoding="utf-8")
    assert clicked_lines(tmp_path / "l.csv")[0]["higher"] == "north / south"
