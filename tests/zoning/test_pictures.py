"""Pictures drawn by a known transform. Expected values: that transform, and Apolonio Neto (2021), Annex A."""

import csv
import json
import pickle
import re

import numpy as np
import pytest
from PIL import Image, ImageDraw
from support import DATA, STOREY, codes, refused, save

import abalo
from abalo.places.outlines import outlines
from abalo.zoning.shipped import shipped_map

with (DATA / "ceara_municipalities.csv").open(encoding="utf-8") as file:
    ZONE_1 = {town["ibge_code"]: float(town["ag_g"]) for town in csv.DictReader(file) if town["zone"] == "1"}
# The two lines of the north-east.
LINES = [(one.ag_g, one.points) for one in shipped_map("nbr15421:2006").contours if one.points[0, 0] > -45]
GRID = np.array([(lon, lat) for lon in (-41, -39, -37.2, -35) for lat in (-3, -5, -7.5)])


def pixels(degrees, bend=0.0):
    """Turned by 7°, with unequal scales."""
    x, y = ((np.asarray(degrees) - (-38, -5.5)) * (95, -88)).T
    turn = np.radians(7)
    y = y + bend * x**2
    return np.column_stack([x * np.cos(turn) - y * np.sin(turn), x * np.sin(turn) + y * np.cos(turn)]) + 500


def table(folder, name, heading, rows):
    return save(folder, name, "\n".join([heading, *(",".join(map(str, row)) for row in rows)]))


def points(folder, degrees=GRID, at=None):
    return table(
        folder,
        "points.csv",
        "x_px,y_px,lon,lat",
        np.hstack([pixels(degrees).round() if at is None else at, degrees]),
    )


def lines(folder, traced):
    return table(
        folder, "lines.csv", "ag_g,x_px,y_px", [(ag, *point) for ag, line in traced for point in line]
    )


@pytest.fixture(scope="module")
def picture(tmp_path_factory):
    image = Image.new("RGB", (1000, 1000), "#F3EFE0")
    pen = ImageDraw.Draw(image)
    for rings in outlines()["states"].values():
        for ring in rings:
            pen.line(pixels(ring).ravel().tolist(), "#777777")
    for _, line in LINES:
        pen.line(pixels(line).ravel().tolist(), "#202020", 3)
    path = tmp_path_factory.mktemp("picture") / "map.jpg"
    image.save(path, quality=20)
    return path


def largest_miss(result, folder):
    result.write(folder / "out", plots=False)
    found = {
        one.code_id: one.ag_g for one in abalo.zoning_table("CE", map=folder / "out/contours.geojson").places
    }
    return max(abs(found[code] - ag_g) for code, ag_g in ZONE_1.items())


@pytest.mark.parametrize("fit", ["affine", "quadratic", "thin-plate"])
def test_a_poor_picture_returns_the_published_values(picture, tmp_path, fit):
    traced = [
        (ag, pixels(line[::step][::5]).round()) for (ag, line), step in zip(LINES, (-1, 1), strict=True)
    ]
    traced[1] = (0.05, np.vstack([traced[1][1], pixels(LINES[1][1][-1:])]))
    result = abalo.georeference(picture, points=points(tmp_path), lines=lines(tmp_path, traced), fit=fit)
    assert len(ZONE_1) == 124 and largest_miss(result, tmp_path) < 0.0005
    assert result.rms_km < 0.7 and not result.needs_attention


@pytest.mark.parametrize("fit", ["affine", "quadratic", "thin-plate"])
def test_a_fit_passes_between_processes(picture, tmp_path, fit):
    result = pickle.loads(pickle.dumps(abalo.georeference(picture, points=points(tmp_path), fit=fit)))
    assert result.fitted.forward(pixels(GRID)) == pytest.approx(GRID, abs=0.01)


def test_a_few_rough_clicks_are_snapped_to_the_drawn_line(picture, tmp_path):
    traced = [
        (ag, pixels(line[np.linspace(0, len(line) - 1, 4).astype(int)]) + np.array([2, -3]))
        for ag, line in LINES
    ]
    files = {"points": points(tmp_path), "lines": lines(tmp_path, traced)}
    assert largest_miss(abalo.georeference(picture, **files), tmp_path) > 0.002
    assert largest_miss(abalo.georeference(picture, **files, snap=True), tmp_path) < 0.0005


def test_a_line_that_is_not_drawn_is_not_snapped_in_silence(picture, tmp_path):
    traced = [(0.05, [(800, 30), (900, 60), (900, 130), (800, 30)])]
    result = abalo.georeference(picture, points=points(tmp_path), lines=lines(tmp_path, traced), snap=True)
    assert "line-not-found" in codes(result) and result.needs_attention


@pytest.mark.parametrize("fit", ["affine", "quadratic", "thin-plate"])
@pytest.mark.parametrize("wrong", [[0], [4], [2, 7]])
def test_mistyped_points_are_singled_out(picture, tmp_path, fit, wrong):
    typed = GRID.copy()
    typed[wrong, 1] -= 1
    result = abalo.georeference(picture, points=points(tmp_path, typed, pixels(GRID).round()), fit=fit)
    assert [index for index, one in enumerate(result.points) if not one.used] == wrong
    assert result.points[wrong[0]].residual_km == pytest.approx(110.6, abs=1.5)
    assert result.rms_km < 0.7 and result.needs_attention


def test_residuals_and_left_out_errors_of_a_square_have_their_closed_form(picture, tmp_path):
    """An affine fit shares one corner's slip equally among the four, and leaves each to miss by the whole of it."""
    square = np.array([(-40.0, -4), (-37, -4), (-37, -7), (-40, -7)])
    result = abalo.georeference(
        picture, points=points(tmp_path, square + np.eye(4, 2, 1) * 0.04, pixels(square))
    )
    for one in result.points:
        assert (one.residual_km, one.leave_one_out_km) == pytest.approx((1.1059, 4.4236), abs=0.002)


def test_a_bent_page_needs_the_second_order(picture, tmp_path):
    file = points(tmp_path, at=pixels(GRID, 5e-4))
    assert "fit-poor" in codes(abalo.georeference(picture, points=file))
    assert abalo.georeference(picture, points=file, fit="second-order").leave_one_out_rms_km < 2


def test_towns_are_control_points(picture, tmp_path):
    towns = {
        "Fortaleza": (-38.543, -3.717),
        "Recife": (-34.881, -8.054),
        "Sobral": (-40.35, -3.686),
        "Crato": (-39.409, -7.234),
    }
    rows = [(*pixels([point])[0], name) for name, point in towns.items()]
    result = abalo.georeference(picture, points=table(tmp_path, "p.csv", "x,y,Município", rows))
    assert result.points[0].name == "Fortaleza, CE" and result.rms_km < 1


@pytest.mark.parametrize(
    ("degrees", "fit", "code"),
    [
        (GRID[:2], "affine", "too-few-points"),
        (GRID[:5], "quadratic", "too-few-points"),
        (GRID[:6], "quadratic", "points-in-line"),
        (GRID[::3], "affine", "points-in-line"),
        (GRID[[0, 1, 5, 0]], "thin-plate", "point-repeated"),
        (GRID + np.array([9, 0]), "affine", "off-the-picture"),
    ],
)
def test_points_that_fix_nothing_are_refused(picture, tmp_path, degrees, fit, code):
    with refused(code):
        abalo.georeference(picture, points=points(tmp_path, degrees), fit=fit)


def test_rows_counted_from_the_bottom_are_noticed(picture, tmp_path):
    assert "fit-mirrored" in codes(
        abalo.georeference(picture, points=points(tmp_path, at=np.abs(pixels(GRID) - (0, 1000))))
    )


def ring(lon, lat, radius, turn=1):
    angles = turn * np.linspace(0, 2 * np.pi, 90)
    return pixels(np.column_stack([lon + radius * np.cos(angles), lat + radius * np.sin(angles)]))


def test_separate_rings_a_hollow_and_the_frame(picture, tmp_path):
    traced = [(0.025, ring(-40, -6, 1.2)), (0.025, ring(-37, -7, 0.6, -1)), (0.05, ring(-40, -6, 0.8, -1))]
    traced += [(0.15, ring(-40, -6, 0.4)), (0.15, ring(-40, -6, 0.1))]
    result = abalo.georeference(
        picture, points=points(tmp_path, at=pixels(GRID)), lines=lines(tmp_path, traced), edition="2023"
    )
    assert [one.higher for one in result.lines] == ["inside"] * 4 + ["outside"]
    result.write(tmp_path / "out", plots=False)
    expected = {
        (-7, -40): ("1", 0.0375),
        (-6.7, -40): ("2", 0.075),
        (-6.5, -40): ("3", 0.125),
        (-6.25, -40): ("4", 0.15),
    }
    expected |= {(-7, -37): ("1", 0.025), (-6, -38.3): ("0", 0.025), (-12.97, -38.5): (None, None)}
    for at, (zone, ag_g) in expected.items():
        found = abalo.find_site(at=at, code="nbr15421:2023", map=tmp_path / "out/contours.geojson").actions[0]
        assert (found.zone, found.ag_g) == (zone, ag_g and pytest.approx(ag_g, abs=3e-4)), at


def test_a_lone_open_line_needs_its_higher_side(picture, tmp_path):
    with refused("higher-side-needed"):
        abalo.georeference(
            picture, points=points(tmp_path), lines=lines(tmp_path, [(0.05, [(9, 500), (900, 500)])])
        )
    file = table(tmp_path, "l.csv", "ag_g,x_px,y_px,maior", [(0.05, 9, 500, "sul"), (0.05, 900, 500, "")])
    assert abalo.georeference(picture, points=points(tmp_path), lines=file).lines[0].higher == "south"


def test_every_higher_side_of_a_line_is_read(picture, tmp_path):
    def traced(first, second):
        rows = [(0.05, 100, 100, first), (0.05, 900, 900, second)]
        file = table(tmp_path, "l.csv", "ag_g,x_px,y_px,higher", rows)
        return abalo.georeference(picture, points=points(tmp_path), lines=file)

    # The line runs from the north-west to the south-east, so north and east are one side of it.
    assert traced("north", "east").lines[0].higher in ("north", "east")
    with pytest.raises(abalo.InputError) as caught:
        traced("north", "south")
    assert (caught.value.code, caught.value.where.row) == ("sides-disagree", 3)


def test_crossing_lines_are_refused(picture, tmp_path):
    traced = [(0.025, [(100, 100), (900, 900)]), (0.05, [(100, 900), (900, 100)])]
    with refused("lines-cross"):
        abalo.georeference(picture, points=points(tmp_path), lines=lines(tmp_path, traced))


def test_an_untraced_west_is_not_zone_0(picture, tmp_path):
    corners = np.array([(-75.0, 6), (-33, 6), (-33, -34), (-75, -34)])
    files = {"points": points(tmp_path, corners, (corners - (-75, 6)) * (20, -20))}
    files["lines"] = lines(tmp_path, [(ag, (line - (-75, 6)) * (20, -20)) for ag, line in LINES])
    assert {"AC", "SP"} & set(abalo.georeference(picture, **files).coverage) == {"SP"}
    assert abalo.georeference(picture, **files, coverage="CE, Paraíba").coverage == ("CE", "PB")


def test_the_commands_write_a_map_and_compare_it(picture, tmp_path, run):
    moved = [(ag, pixels(line + np.array([0, -0.3]))) for ag, line in LINES]
    flags = ["--points", points(tmp_path), "--lines", lines(tmp_path, moved), "--edition", "nbr15421:2023"]
    run("zoning", "georeference", picture, *flags, "--out", tmp_path / "map", "--lang", "pt")
    run(
        "zoning",
        "table",
        "--state",
        "Ceará",
        "--map",
        tmp_path / "map/contours.geojson",
        "--against",
        "nbr15421:2006",
        "--out",
        tmp_path / "table",
    )
    found = json.loads((tmp_path / "table/result.json").read_text(encoding="utf-8"))
    assert found["code"] == "nbr15421:2023" and (tmp_path / "map/figures/overlay.png").exists()
    assert found["changes"] and all(one["zone"] > one["other_zone"] for one in found["changes"])


def test_the_edge_of_a_filled_band_is_snapped_to(tmp_path):
    image = Image.new("RGB", (1000, 1000), "#F3EFE0")
    ImageDraw.Draw(image).polygon(ring(-39, -6, 1.5).ravel().tolist(), "#E08030")
    for rings in outlines()["states"].values():
        ImageDraw.Draw(image).line(pixels(rings[0]).ravel().tolist(), "#222222", 2)
    image.save(tmp_path / "map.jpg", quality=40)
    traced = lines(tmp_path, [(0.025, ring(-39, -6, 1.5)[:-1:18])])
    result = abalo.georeference(tmp_path / "map.jpg", points=points(tmp_path), lines=traced, snap=True)
    assert "ring-closed" in codes(result)
    assert result.lines[0].length_km == pytest.approx(2 * np.pi * 1.5 * 110.65, rel=0.01)


def test_a_slip_that_cannot_be_placed_blames_no_point_and_marks_the_map(picture, tmp_path):
    true = np.array([(-41.0, -3), (-35, -3), (-35, -8), (-41, -8), (-38, -5.5)])
    files = {"points": points(tmp_path, true + np.eye(5, 2, 1), pixels(true))}
    result = abalo.georeference(
        picture, **files, lines=lines(tmp_path, [(ag, pixels(line)) for ag, line in LINES])
    )
    assert all(one.used for one in result.points) and "fit-poor" in codes(result)
    result.write(tmp_path / "out", plots=False)
    assert "map-in-doubt" in codes(abalo.find_site("Sobral", map=tmp_path / "out/contours.geojson"))


def test_uneven_points_stay_one_line_and_few_widen_its_range(picture, tmp_path):
    traced = [
        (0.025, ring(-39, -6, 1.5)[[*range(40), *range(52, 90)]]),
        (0.15, ring(-39, -6, 0.8)[[0, 22, 44, 66, 89]]),
    ]
    result = abalo.georeference(picture, points=points(tmp_path), lines=lines(tmp_path, traced))
    assert [one.closed for one in result.lines] == [True, True] and "tracing-coarse" in codes(result)
    result.write(tmp_path / "out", plots=False)
    found = abalo.find_site(at=(-6.5, -39.5), map=tmp_path / "out/contours.geojson")
    assert found.actions[0].zone_range[1] == "4" and "line-skipped" in codes(found)
    assert "seats-no-between" in codes(abalo.zoning_table("CE", map=tmp_path / "out/contours.geojson"))


def test_a_polygon_limits_the_map_for_check_and_screen_too(picture, tmp_path):
    corners = [[-39, -3], [-38, -3], [-38, -4.2], [-39, -4.2], [-39, -3]]
    area = save(tmp_path, "area.geojson", json.dumps({"type": "Polygon", "coordinates": [corners]}))
    files = {"points": points(tmp_path), "lines": lines(tmp_path, [(ag, pixels(line)) for ag, line in LINES])}
    abalo.georeference(picture, **files, edition="2023", coverage=area).write(tmp_path / "out", plots=False)
    school = abalo.example("building").read_text(encoding="utf-8")
    school = re.sub(r"(?m)^place = .*", 'place = "Fortaleza"\nmap = "out/contours.geojson"', school)
    found = abalo.check(save(tmp_path, "school.toml", school)).to_dict()["actions"][0]
    assert found["ag_g"] == pytest.approx(0.0468, abs=0.0005)
    rows = [(name, *list(STOREY.values())[1:-1], name) for name in ("Fortaleza", "Sobral")]
    stock = table(tmp_path, "stock.csv", ",".join([*list(STOREY)[:-1], "place"]), rows)
    ranked = abalo.screen(stock, code="nbr15421:2023", map=tmp_path / "out/contours.geojson").buildings
    assert [(one.id, one.reason) for one in ranked] == [("Sobral", "place-undetermined"), ("Fortaleza", None)]
