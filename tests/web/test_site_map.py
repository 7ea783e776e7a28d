"""What the site's box and map are told by the server. No browser is needed."""

import json
from pathlib import Path

import numpy as np
import pytest
import shapely

import abalo
from abalo.core.notes import translator
from abalo.places.outlines import holders, outlines
from abalo.web.site.drawing import map_drawing, shading
from abalo.web.site.exports import site_extras
from abalo.web.site.places import place_reading

ENGLISH = translator("en")
SHIPPED_FILE = Path(abalo.__file__).parent / "zoning" / "data" / "nbr15421_2006.geojson"
# The smallest squares have a side of 1/16°, so a shade may be wrong within a diagonal of a line.
BLUR_DEG = 0.09


def labels(towns):
    return [town["label"] for town in towns]


def shade_at(shaded, lon, lat):
    for zone, cells in shaded["cells"].items():
        for west, south, side in cells:
            if west <= lon < west + side and south <= lat < south + side:
                return zone
    return None


def points_on_land(shaded, west, east, south, north, count):
    """Return random points of Brazil, but for those on a line of the map or on a state's border."""
    points = np.random.default_rng(15421).uniform((west, south), (east, north), (count, 2))
    points = points[holders(points, outlines()["states"], 0) != ""]
    lines = [shapely.LineString(line) for line in shaded["lines"]]
    for rings in outlines()["states"].values():
        lines += [shapely.LinearRing(ring) for ring in rings]
    distances_deg = shapely.distance(shapely.GeometryCollection(lines), shapely.points(points))
    return points[distances_deg > 2 * BLUR_DEG].tolist()


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("Ponta Delgada", ["Ponta Delgada, Ilha de São Miguel, Portugal"]),
        ("Porto", ["Porto, PI", "Porto, Portugal"]),
        ("faro", ["Faro, PA", "Faro, Portugal"]),
        ("Lisboa, Portugal", ["Lisboa, Portugal"]),
        ("Porto, Portugal", ["Porto, Portugal"]),
        ("2301109", ["Aracati, CE"]),
    ],
)
def test_a_name_gives_every_place_that_has_it_and_suggests_them_first(text, named):
    reading = place_reading(text)
    assert labels(reading["named"]) == named
    assert set(labels(reading["suggestions"])[: len(named)]) == set(named)


def test_every_concelho_s_label_names_it_alone():
    for town in map_drawing(None, None)["towns"]:
        if town["country"] == "PT":
            assert labels(place_reading(town["label"])["named"]) == [town["label"]]


def test_a_point_in_portugal_is_offered_concelhos_and_madrid_nothing():
    # Praça do Comércio, and Puerta del Sol.
    lisbon = place_reading("38.7075; -9.1364")
    assert lisbon["point"]["country"] == "PT"
    assert lisbon["nearest"][0]["town"]["label"] == "Lisboa, Portugal"
    madrid = place_reading("40.4169; -3.7035")
    assert madrid["point"]["country"] is None
    assert madrid["nearest"] == []


def test_every_island_is_offered_a_concelho_of_its_own():
    drawing = map_drawing(None, None)
    seats = [town for town in drawing["towns"] if town["country"] == "PT"]
    inhabited = 0
    for ring in drawing["portugal"]:
        island = shapely.Polygon(ring).buffer(0.02)
        own = {town["label"] for town in seats if island.contains(shapely.Point(town["at"]))}
        if not own or island.centroid.x > -10:
            continue
        inhabited += 1
        for lon, lat in ring[::3]:
            offered = {near["town"]["label"] for near in place_reading(f"{lat}; {lon}")["nearest"]}
            assert offered & own
    # The nine of the Azores, Madeira and Porto Santo.
    assert inhabited == 11


def test_the_shades_of_the_shipped_map_are_the_zones_of_a_click():
    shaded = shading("nbr15421:2006", "", Path(), ENGLISH)
    points = points_on_land(shaded, -74, -34.5, -33, 5, 120)
    points += points_on_land(shaded, -74, -62, -12, -2, 100)
    points += points_on_land(shaded, -41, -34.5, -9, -3, 60)
    zones = [abalo.find_site(at=(lat, lon), code="nbr15421:2006").actions[0].zone for lon, lat in points]
    assert [shade_at(shaded, lon, lat) for lon, lat in points] == zones
    assert set(zones) == {"0", "1", "2", "3", "4"}


def test_a_map_of_one_s_own_is_shaded_only_where_it_is_known(tmp_path):
    collection = json.loads(SHIPPED_FILE.read_text(encoding="utf-8"))
    collection["coverage"] = {"fitted": ["CE", "PB"]}
    path = tmp_path / "mine.geojson"
    path.write_text(json.dumps(collection), encoding="utf-8")
    shaded = shading("nbr15421:2023", path.name, tmp_path, ENGLISH)
    points = points_on_land(shaded, -43, -34.5, -10, -3, 150)
    sites = [abalo.find_site(at=(lat, lon), code="nbr15421:2023", map=path) for lon, lat in points]
    zones = [site.actions[0].zone for site in sites]
    assert [shade_at(shaded, lon, lat) for lon, lat in points] == zones
    assert {None, "0", "1"} <= set(zones)


@pytest.mark.parametrize(
    ("code", "name"), [("nbr15421:2023", ""), ("ec8:2004", ""), ("nbr15421:2006", "no.json")]
)
def test_with_no_map_nothing_is_shaded(code, name, tmp_path):
    shaded = shading(code, name, tmp_path, ENGLISH)
    assert shaded["cells"] == {}
    assert shaded["lines"] == []


def test_each_concelho_s_disc_has_the_zones_of_its_site():
    drawing = map_drawing(None, None)
    for label, zones in list(drawing["concelho_zones"].items())[::7]:
        actions = abalo.find_site(label, code="ec8:pt").actions
        assert {action.id: action.zone for action in actions} == {
            action: zone for action, zone in zones.items() if zone
        }
    # In the national annex, agR falls as the zone's number rises.
    assert drawing["portuguese_zones"]["type2"] == ["2.5", "2.4", "2.3", "2.2", "2.1"]


def test_the_exports_that_are_offered_are_the_files_that_are_written(tmp_path):
    result = abalo.find_site("Lisboa, Portugal", code="ec8:pt", soil="C", use="II", q=3)
    result.write(tmp_path / "out")
    offered = site_extras(result, ENGLISH)["exports"]
    assert len({spectrum["title"] for spectrum in offered}) == 8
    for spectrum in offered:
        for file in spectrum["files"]:
            assert (tmp_path / "out" / file["name"]).is_file()
            assert ("reduced" in file["name"]) == ("design" in spectrum["title"])
            assert ("type1" in file["name"]) == ("type 1" in spectrum["title"])
