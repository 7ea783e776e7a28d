from collections import Counter

import numpy as np
import pytest
from sketches import E_KPA, Sketch, displacements, line_load_kn, periods_s, resultant

from abalo.core.notes import InputError, Notes
from abalo.core.units import G
from abalo.structures.drawn import layout
from abalo.structures.drawn.meshing import mesh
from abalo.structures.drawn.objects import AreaKind, AreaLoad, JointLoad, LineLoad, MassSource, Pattern
from abalo.structures.frame.bracing import discontinued
from abalo.structures.frame.levels import Levels

BAY = [(0, 0), (6, 0), (6, 4), (0, 4)]
PLANS = {
    "rectangle": BAY,
    "triangle": [(0, 0), (7, 0), (2, 5)],
    "trapezium": [(0, 0), (8, 0), (6, 5), (1, 4)],
    "collinear corners": [(0, 0), (2.2, 0), (6, 0), (6, 1), (6, 4), (0, 4)],
    "L, clockwise": [(0, 0), (0, 7), (3, 7), (3, 3), (9, 3), (9, 0)],
    "star": [(0, 0), (5, 2), (9, -1), (7, 4), (10, 8), (5, 6), (1, 9), (2.5, 4.5)],
}


def area_and_centroid(plan_m):
    """The shoelace formula."""
    here = np.array(plan_m, float)
    there = np.roll(here, -1, axis=0)
    twice = here[:, 0] * there[:, 1] - there[:, 0] * here[:, 1]
    return abs(twice.sum()) / 2, twice @ (here + there) / (3 * twice.sum())


def free_edge_m(frame):
    """Return the length of the shells' sides that only one shell has. A hanging node would add to it."""
    sides = Counter(map(tuple, np.sort(frame.shells.sides.reshape(-1, 2), axis=1).tolist()))
    return sum(
        np.linalg.norm(frame.xyz_m[i] - frame.xyz_m[j]) for (i, j), count in sides.items() if count == 1
    )


@pytest.mark.parametrize("section", ["shell", "membrane", "deck"])
@pytest.mark.parametrize("plan", PLANS)
def test_a_floor_with_an_opening_keeps_its_weight_its_mass_and_their_centroid(plan, section):
    hole_m = [(2.1, 1.3), (2.9, 1.4), (2.7, 2.4), (2.2, 2.2)]
    model = Sketch()
    model.table(PLANS[plan])
    model.beam((-1, 2.9, 3), (11, 2.6, 3))
    slab = model.slab(PLANS[plan], section, axis=(1, 0.3, 0), diaphragm="D1")
    model.slab(hole_m, None, kind=AreaKind.OPENING)
    model.patterns["dead"].on_areas.append(AreaLoad(slab, (0, 0, -2)))
    model.mass_source = MassSource(has_elements=False, patterns={"dead": 1}, is_lateral_only=True)
    meshed = mesh(model, Notes())

    gross_m2, centre_m = area_and_centroid(PLANS[plan])
    hole_m2, hole_centre_m = area_and_centroid(hole_m)
    net_m2 = gross_m2 - hole_m2
    centroid_m = (gross_m2 * centre_m - hole_m2 * hole_centre_m) / net_m2
    assert resultant(meshed.frame) == pytest.approx((2 * net_m2, *centroid_m))
    assert meshed.diaphragms[0].mass_t == pytest.approx(2 * net_m2 / G)
    assert meshed.diaphragms[0].centre_m == pytest.approx(centroid_m)
    assert meshed.frame.shells.areas_m2.sum() == pytest.approx(net_m2 if section == "shell" else 0)


@pytest.mark.parametrize("seed", range(8))
def test_any_polygon_is_covered_with_no_hanging_node(seed):
    random = np.random.default_rng(seed)
    angles = 2 * np.pi * (np.arange(11) + random.uniform(0, 0.9, 11)) / 11
    plan_m = (random.uniform(2, 9, (11, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])).round(2)
    model = Sketch()
    model.slab(plan_m.tolist(), "shell")
    for _ in range(3):
        model.beam((*random.uniform(-6, 6, 2).round(2), 3), (*random.uniform(-6, 6, 2).round(2), 3))
    frame = model.frame()
    assert frame.shells.areas_m2.sum() == pytest.approx(area_and_centroid(plan_m)[0], rel=1e-4)
    perimeter_m = np.linalg.norm(plan_m - np.roll(plan_m, 1, axis=0), axis=1).sum()
    assert free_edge_m(frame) == pytest.approx(perimeter_m, rel=1e-4)


def test_a_wall_with_a_door_is_of_quadrilaterals_and_shares_its_nodes_with_the_slab_on_it():
    model = Sketch()
    model.slab(BAY, "shell")
    model.wall((0, 0), (6, 0), 0, 3, pier="P1", mesh_m=1.25)
    model.wall((1, 0), (1.9, 0), 0, 2.1, None)
    frame = model.frame()
    assert not frame.shells.is_triangle[frame.shells.is_wall].any()
    assert frame.shells.areas_m2[frame.shells.pier == "P1"].sum() == pytest.approx(18 - 0.9 * 2.1)
    assert free_edge_m(frame) == pytest.approx(6 + 2 * 4 + 2 * 3 + 6 + 2 * 2.1)
    assert np.array_equal(frame.fixed.all(axis=1), frame.xyz_m[:, 2] == 0)


def test_a_column_and_a_wall_that_pass_through_a_slab_are_joined_to_it():
    model = Sketch()
    model.slab(BAY, "shell")
    model.column(4.1, 2.2, 6)
    model.wall((1, 1), (1, 3.5), 0, 6)
    frame = model.frame()
    of_slab = set(frame.shells.corners[~frame.shells.is_wall].ravel())
    of_others = {*frame.ends.ravel(), *frame.shells.corners[frame.shells.is_wall].ravel()}
    at_level = {node for node in of_others if frame.xyz_m[node, 2] == pytest.approx(3)}
    assert len(at_level) >= 4
    assert at_level <= of_slab


@pytest.mark.parametrize(
    ("section", "long_m2", "short_m2"), [("membrane", 8, 4), ("deck", 0, 12)], ids=["two ways", "one way"]
)
def test_beams_carry_their_tributary_areas(section, long_m2, short_m2):
    """Lines at 45° cut a bay of 6 by 4 m into trapezia of 8 m² and triangles of 4 m²."""
    model = Sketch()
    long, short, *_ = model.table(BAY)
    model.patterns["dead"].on_areas.append(AreaLoad(model.slab(BAY, section), (0, 0, -1)))
    frame = model.frame()
    assert (line_load_kn(frame, long), line_load_kn(frame, short)) == pytest.approx(
        (long_m2, short_m2), rel=0.01
    )
    assert len(frame.shells) == 1


@pytest.mark.parametrize("section", ["membrane", "deck"])
def test_a_floor_with_no_beams_loads_the_columns_inside_it(section):
    """The middle one of a grid of columns 5 m apart is the nearest support to a square of 25 m²."""
    model = Sketch()
    for x_m in range(0, 21, 5):
        for y_m in range(0, 21, 5):
            model.column(x_m, y_m)
    slab = model.slab([(0, 0), (20, 0), (20, 20), (0, 20)], section, diaphragm="D1")
    model.patterns["dead"].on_areas.append(AreaLoad(slab, (0, 0, -1)))
    frame = model.frame()
    assert frame.weights_kn(frame.cases["dead"])[frame.nodes.index("10,10,3")] == pytest.approx(25, rel=0.03)
    assert resultant(frame) == pytest.approx((400, 10, 10))


def test_a_null_area_on_a_slab_loads_the_slab_under_it():
    model = Sketch()
    model.table(BAY)
    slab = model.slab(BAY, "shell")
    patch = model.slab(BAY, None, kind=AreaKind.NULL)
    model.patterns["dead"].on_areas.append(AreaLoad(slab, (0, 0, -1)))
    model.patterns["patch"] = Pattern("live", on_areas=[AreaLoad(patch, (0, 0, -1))])
    cases = model.frame().cases
    assert cases["patch"].nodal == pytest.approx(cases["dead"].nodal)


def test_an_opening_passes_a_load_of_its_own_to_its_edges():
    model = Sketch()
    model.table(BAY)
    model.slab(BAY, "shell")
    stairs = model.slab([(1, 1), (3, 1), (3, 2), (1, 2)], None, kind=AreaKind.OPENING)
    model.patterns["dead"].on_areas.append(AreaLoad(stairs, (0, 0, -5)))
    assert resultant(model.frame()) == pytest.approx((10, 2, 1.5))


def test_a_deck_on_the_ground_with_a_free_corner_leaves_no_loose_node():
    model = Sketch()
    model.table(BAY)
    model.slab([(0, 0), (8, 0), (8, 4), (0, 4)], "deck", 0, diaphragm="D1")
    assert model.frame().masses[:, 0].sum() * G == pytest.approx(160 + 75 + 48)


def test_a_deck_loads_the_joists_under_it():
    model = Sketch()
    model.table(BAY)
    joist = model.beam((2, 0, 3), (2, 4, 3))
    model.patterns["dead"].on_areas.append(AreaLoad(model.slab(BAY, "deck"), (0, 0, -1)))
    assert line_load_kn(model.frame(), joist) == pytest.approx(3 * 4)


@pytest.mark.parametrize("diaphragm", ["D1", None])
def test_a_membrane_that_overhangs_loses_no_load_and_does_not_flap(diaphragm):
    model = Sketch()
    model.table(BAY)
    slab = model.slab([(0, 0), (8, 0), (8, 4), (0, 4)], "membrane", diaphragm=diaphragm)
    model.patterns["dead"].on_areas.append(AreaLoad(slab, (0, 0, -1)))
    frame = model.frame()
    assert resultant(frame) == pytest.approx((32, 4, 2))
    assert frame.masses[:, :3].sum(axis=0) * G == pytest.approx([160 + 75 + 48] * 3)
    assert periods_s(frame)[0] < 0.2


def test_a_slab_has_nearly_its_true_rotary_inertia():
    """A rectangle's is m(a² + b²)/12, and masses at its corners would have three times that."""
    model = Sketch()
    model.slab([(0, 0), (15, 0), (15, 10), (0, 10)], "shell", diaphragm="D1")
    floor = mesh(model, Notes()).diaphragms[0]
    assert floor.inertia_t_m2 == pytest.approx(750 / G * (15**2 + 10**2) / 12, rel=0.02)


def test_a_skew_wall_deflects_as_a_cantilever():
    """Timoshenko: PH³/3EI + PH/(5GA/6)."""
    model = Sketch()
    for storey in range(5):
        model.wall((0, 0), (4, 3), 4 * storey, 4 * storey + 4)
    top = model.beam((0, 0, 20), (4, 3, 20), None)
    model.patterns["dead"].on_lines.append(LineLoad(top, (16, 12, 0), (16, 12, 0)))
    bending_m = 100 * 20**3 / (3 * E_KPA * 0.2 * 5**3 / 12)
    shear_m = 100 * 20 / (5 / 6 * E_KPA / 2.4 * 0.2 * 5)
    along_m = displacements(model.frame())["0,0,20"][:2] @ (0.8, 0.6)
    assert along_m == pytest.approx(bending_m + shear_m, rel=0.02)


def test_a_tube_of_membrane_walls_sways_as_a_cantilever_but_one_wall_alone_is_a_mechanism():
    """Bernoulli's T = 1.787 L² √(m/EI). Shear adds about 2 % in a tube twelve times as tall as it is wide.

    With no floors, the square first turns into a rhombus, which each wall resists alone, at twice that period.
    """
    model = Sketch()
    plan_m = [(0, 0), (4, 3), (1, 7), (-3, 4), (0, 0)]
    model.wall(*plan_m[:2], 0, 60, "membrane")
    with pytest.raises(InputError, match="mechanism"):
        periods_s(model.frame())
    for side in range(1, 4):
        model.wall(*plan_m[side : side + 2], 0, 60, "membrane")
    bending_s = 1.787 * 60**2 * np.sqrt(20 * 5 / G / (E_KPA * 2 / 3 * 0.2 * 5**3))
    assert periods_s(model.frame(), 2) == pytest.approx([2 * bending_s, bending_s], rel=0.03)


def coupled_wall(mesh_m=None, *, in_panels=False):
    """Return four storeys of a wall 6 m long, with a door of 1.2 by 2.2 m in the middle of each."""
    model = Sketch()
    for low_m in (0, 3, 6, 9):
        if in_panels:
            model.wall((0, 0), (2.4, 0), low_m, low_m + 3, mesh_m=mesh_m)
            model.wall((3.6, 0), (6, 0), low_m, low_m + 3, mesh_m=mesh_m)
            model.wall((2.4, 0), (3.6, 0), low_m + 2.2, low_m + 3, mesh_m=mesh_m)
        else:
            model.wall((0, 0), (6, 0), low_m, low_m + 3, mesh_m=mesh_m)
            model.wall((2.4, 0), (3.6, 0), low_m, low_m + 2.2, None)
    return model


def mean_sway_m(model, length_m, height_m, notes):
    """Return the mean sway of a wall's top under 100 kN/m along it."""
    top = model.beam((0, 0, height_m), (length_m, 0, height_m), None)
    model.patterns["dead"].on_lines.append(LineLoad(top, (100, 0, 0), (100, 0, 0)))
    frame = mesh(model, notes).frame
    sways_m = np.array(list(displacements(frame).values()))[:, 0]
    return np.average(sways_m, weights=frame.cases["dead"].nodal[:, 0])


# From another program, with nine-node elements in plane stress. They give 5.963 mm at a size of 0.2 m and
# 5.997 mm at 0.1 m. The error at a square notch goes with the size to the power 1.09 (Williams, 1952).
COUPLED_WALL_M = 6.028e-3


@pytest.mark.parametrize("mesh_m, in_panels", [(None, False), (None, True), (1.25, True)])
def test_a_wall_with_doors_is_within_2_percent_however_it_is_drawn(mesh_m, in_panels):
    notes = Notes()
    sway_m = mean_sway_m(coupled_wall(mesh_m, in_panels=in_panels), 6, 12, notes)
    assert sway_m == pytest.approx(COUPLED_WALL_M, rel=0.02)
    assert not list(notes)


def test_a_wall_of_one_storey_is_within_2_percent():
    # Nine-node elements give 0.4543 mm, at both 0.1 m and 0.05 m.
    model = Sketch()
    model.wall((0, 0), (2.4, 0), 0, 3)
    assert mean_sway_m(model, 2.4, 3, Notes()) == pytest.approx(0.4543e-3, rel=0.02)


@pytest.mark.parametrize("most_cells", [1100, 750])
def test_a_large_model_is_less_graded_and_as_near_as_its_note_says(monkeypatch, most_cells):
    monkeypatch.setattr(layout, "_MOST_CELLS", most_cells)
    notes = Notes()
    assert mean_sway_m(coupled_wall(), 6, 12, notes) == pytest.approx(COUPLED_WALL_M, rel=0.06)
    assert [note.code for note in notes] == ["lintels-less-graded"]


def test_lintels_that_the_file_keeps_whole_bar_a_pass():
    notes = Notes()
    mesh(coupled_wall(np.inf, in_panels=True), notes)
    assert [(note.code, note.blocks_pass) for note in notes] == [("lintels-coarse", True)]


@pytest.mark.parametrize("most_cells", [25_000, 1100])
@pytest.mark.parametrize("diaphragm", ["D1", None])
def test_the_fine_rows_at_a_door_change_no_storey(monkeypatch, most_cells, diaphragm):
    monkeypatch.setattr(layout, "_MOST_CELLS", most_cells)
    model = coupled_wall()
    for low_m in (0, 3, 6, 9):
        model.slab(BAY, "shell", low_m + 3, diaphragm=diaphragm)
    for corner_m in BAY:
        model.column(*corner_m, top_m=12)
    levels = Levels(model.frame(), None)
    assert [span.height_m for span in levels.spans] == pytest.approx([3, 3, 3, 3])
    assert not discontinued(levels).size


def test_a_raft_on_springs_sinks_evenly_under_an_even_load():
    model = Sketch()
    raft = model.slab(PLANS["star"], "shell", 0, springs=(100, 100, 5000))
    model.patterns["dead"].on_areas.append(AreaLoad(raft, (0, 0, -10)))
    sunk_m = [motion[2] for motion in displacements(model.frame()).values()]
    assert sunk_m == pytest.approx([-10 / 5000] * len(sunk_m))


def test_a_slab_on_supports_at_its_corners_is_held_only_there():
    model = Sketch()
    model.slab(BAY, "shell")
    for corner_m in BAY:
        model.at(*corner_m, 3).fixed = (0, 1, 2)
    model.patterns["dead"].on_joints.append(JointLoad(model.joint((2.3, 1.7, 3)), (0, 0, -1, 0, 0, 0)))
    frame = model.frame()
    assert len(frame.supports) == 4
    assert displacements(frame)["2.3,1.7,3"][2] < 0


def test_a_mesh_that_is_too_fine_is_coarsened_with_a_note(monkeypatch):
    monkeypatch.setattr(layout, "_MOST_CELLS", 100)
    model = Sketch()
    model.slab(BAY, "shell", mesh_m=1e-9)
    notes = Notes()
    assert 60 < len(mesh(model, notes).frame.shells) < 125
    assert [note.code for note in notes] == ["mesh-coarsened"]


@pytest.mark.parametrize(
    ("corners_m", "code"),
    [
        ([(0, 0, 0), (4, 0, 0), (4, 4, 2), (0, 4, 0)], "area-warped"),
        ([(0, 0, 0), (4, 4, 0), (4, 0, 0), (0, 4, 0)], "area-crosses-itself"),
        ([(0, 0, 0), (6, 4, 0), (6, 0, 0), (0, 1, 0)], "area-crosses-itself"),
    ],
)
def test_an_ill_drawn_area_is_refused_by_name(corners_m, code):
    model = Sketch()
    model.area(corners_m, "shell")
    with pytest.raises(InputError, match='"A1"') as refusal:
        model.frame()
    assert refusal.value.code == code
