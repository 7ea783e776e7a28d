"""Walls that are placed and removed on the plan are where `check` has them."""

import random
from pathlib import Path

import pytest

import abalo
from abalo.core.notes import translator
from abalo.subjects.building.building import Building
from abalo.web.building.drawing import describe_plan
from abalo.web.building.held import held_by_storeys
from abalo.web.building.sketch import read_sketch
from abalo.web.building.walls import Reach, toggle_wall

PATH = Path("building.toml")


def building_with(walls):
    return {
        "format": 1,
        "site": {"place": "Aracati, CE", "soil": "D"},
        "design": {"code": "nbr15421:2006", "use": "II", "system": "concrete-frame-ordinary"},
        "materials": {"fck": "25 MPa"},
        "frame": {
            "bays": {"x": [4, 5, 6], "y": ["300 cm", "7 m"]},
            "column": {"x": "30 cm", "y": "50 cm"},
            "beam": {"width": "15 cm", "depth": "50 cm"},
            "slab": "14 cm",
            "walls": walls,
        },
        "storeys": [{"height": "3 m", "repeat": 4}],
    }


def clicked(walls, stretch, storey=1, reach=Reach.ALL, thickness="20 cm"):
    sketch = read_sketch(building_with(walls), PATH)
    return toggle_wall(sketch, stretch, storey=storey, reach=reach, thickness=thickness)


def test_a_bay_taken_from_a_long_wall_splits_it_and_put_back_joins_it():
    split = clicked([{"on": "d1 – a1", "thickness": "20 cm"}], "B1-C1")
    assert split == [{"on": ["A1-B1", "C1-D1"], "thickness": "20 cm"}]
    assert clicked(split, "B1-C1") == [{"on": "A1-D1", "thickness": "20 cm"}]


def test_a_bay_taken_from_one_storey_stays_in_the_others_with_its_thickness():
    walls = clicked([{"on": "A1-A3", "thickness": 0.25}], "A2-A3", storey=2, reach=Reach.ONLY)
    assert walls == [
        {"on": "A1-A2", "thickness": 0.25},
        {"on": "A2-A3", "thickness": 0.25, "storeys": ["1", "3-4"]},
    ]


def test_a_wall_that_two_entries_give_is_removed_from_both():
    walls = [{"on": "A1-B1", "thickness": "20 cm"}, {"on": "A1-C1", "thickness": "30 cm", "storeys": 1}]
    assert clicked(walls, "A1-B1") == [{"on": "B1-C1", "thickness": "30 cm", "storeys": 1}]


def test_after_any_clicks_the_checked_frame_has_the_walls_that_were_clicked():
    chance = random.Random(19)
    crossings = {"A1-B1": ((0, 0), (1, 0)), "B1-C1": ((1, 0), (2, 0)), "B1-B2": ((1, 0), (1, 1))}
    walls = []
    expected = [{}, {}, {}, {}]
    for _ in range(60):
        stretch = chance.choice(list(crossings))
        bay = crossings[stretch]
        storey = chance.randint(1, 4)
        reach = chance.choice(list(Reach))
        thickness_m = chance.choice([0.25, 0.5])
        reached = {
            "all": expected,
            "only": [expected[storey - 1]],
            "below": expected[:storey],
            "above": expected[storey - 1 :],
        }
        had_wall = bay in expected[storey - 1]
        for storey_walls in reached[reach]:
            if had_wall:
                storey_walls.pop(bay, None)
            else:
                storey_walls.setdefault(bay, thickness_m)

        walls = clicked(walls, stretch, storey, reach, f"{thickness_m} m")
        layout = Building(building_with(walls), PATH).frame_source.layout
        assert [storey.walls for storey in layout.storeys] == expected


def test_a_plan_needs_only_the_bays_and_follows_a_setback():
    data = {
        "format": 1,
        "units": {"length": "cm"},
        "frame": {"bays": {"x": [400, 500], "y": [300]}},
        "storeys": [{"repeat": 2}, {"extent": "B1-C2"}],
    }
    plan = describe_plan(read_sketch(data, PATH), 3, with_columns=False)
    assert plan["x_axes"] == [{"name": "A", "at": 0}, {"name": "B", "at": 4}, {"name": "C", "at": 9}]
    assert plan["floor"] == {"name": "B1-C2", "start": (4, 0), "end": (9, 3)}
    assert {stretch["name"] for stretch in plan["stretches"]} == {"B1-C1", "B2-C2", "B1-B2", "C1-C2"}


def test_a_row_holds_its_take_off_and_not_what_is_typed_in_it():
    data = building_with([])
    del data["frame"]
    loads = [
        {"kind": "permanent", "weight": "1000 kN"},
        {"kind": "live", "area_load": "3 kN/m2", "area": "150 m2"},
        {"kind": "liquid", "weight": "70 kN"},
    ]
    typed = {"height": "3 m", "stiffness": "90000 kN/m", "live_load": "100 kN"}
    data["storeys"] = [{**typed, "loads": loads}, {**typed, "weight": "900 kN"}]
    held = held_by_storeys(abalo.check(Building(data, PATH)), translator("en"))["held"]
    assert held == {
        "storeys[1].weight": pytest.approx([1000, 1000]),
        "storeys[1].live_load": pytest.approx([450, 450]),
        "storeys[1].liquid_load": pytest.approx([70, 70]),
    }
