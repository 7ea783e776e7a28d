"""`check` sees walls and slabs of shells. Each model is held against a closed form, equilibrium or a plainer twin."""

import math
from itertools import pairwise, product

import numpy as np
import pytest
from models import AXES, EC8, HINGED, LEVELS, NBR, Model, concrete, drifts_m, irregularities
from pytest import approx
from support import checks, codes, equivalent, failed, lacking, save, toml_text

import abalo
from abalo.structures.frame.bracing import bracing_shares, wall_aspect
from abalo.structures.frame.builder import Builder, Member
from abalo.structures.frame.floors import Bodies, Floors
from abalo.structures.frame.levels import Levels
from abalo.structures.frame.model import IN_PLANE
from abalo.structures.frame.shell_model import Shell

DOOR = {(1, 0), (1, 1)}
WINDOW = {(1, 1), (2, 1)}
WALLS = {"system": "concrete-walls-ordinary"}


def aspect_and_count(result, axis):
    levels = result.structure.floors.levels
    return wall_aspect(levels, np.arange(len(levels.decks)), axis, ground_m=0)


def base_shears_kn(result, direction):
    """Return the reaction along a direction at each support's place in plan, under the equivalent forces alone."""
    floors = result.structure.floors
    axis = "xy".index(direction)
    results = floors.results(floors.pushed(axis, equivalent(result, direction).forces_kn))
    frame = floors.levels.frame
    places = map(tuple, frame.xyz_m[frame.supports, :2].tolist())
    return dict(zip(places, -floors.effects.part(results, "reactions")[:, axis], strict=True))


@pytest.mark.parametrize("holes", [set(), DOOR, WINDOW])
def test_a_wall_of_shells_in_a_frame_takes_the_shear_that_its_supports_show(tmp_path, holes):
    model = Model().block().divide(3)
    for y in (0, 10):
        model.wall((0, y), (5, y), counts=(3, 3), holes=holes)
    result = model.check(tmp_path, NBR, methods=["equivalent-forces"])
    shears_kn = base_shears_kn(result, "x")
    in_frames_kn = sum(shear_kn for (x, y), shear_kn in shears_kn.items() if x > 5 or y == 5)
    shares = result.actions[0].spatial.frame_shares
    assert shares["x"][0] == approx(in_frames_kn / sum(shears_kn.values()))
    assert list(shares) == ["x"]
    assert [checks(result, "bare-frame", name)[0].status for name in "xy"] == ["fail", "pass"]
    assert result.storeys.levels_m.tolist() == [3, 6, 9]
    assert "in-plane" not in irregularities(result)
    assert aspect_and_count(result, 0) == (approx(9 / 5), 2)
    assert aspect_and_count(result, 1) == (None, 0)


def box_of_walls(zs=LEVELS, **keys):
    """Four walls 4 m long that do not touch, with no column and no beam."""
    model = Model()
    for side in (0, 10):
        model.wall((3, side), (7, side), zs, **keys).wall((side, 3), (side, 7), zs, **keys)
    model.levels = set(zs[1:])
    return model


def test_walls_alone_are_cantilevers(tmp_path):
    """Timoshenko's cantilever with a mass on its tip. The two walls across the force add their own bending."""
    model = box_of_walls((0, 12), counts=(4, 12))
    for point in [point for point in model.nodes if point[2] == 12]:
        model.mass(point, 5)
    result = model.check(tmp_path, NBR, **WALLS)
    along_kn_m = 1 / (12**3 / (3 * 30e6 * 0.2 * 4**3 / 12) + 12 / (12.5e6 * 0.8 / 1.2))
    across_kn_m = 3 * 30e6 * 4 * 0.2**3 / 12 / 12**3
    period_s = 2 * math.pi * math.sqrt(100 / (2 * along_kn_m + 2 * across_kn_m))
    assert result.actions[0].directions.x.periods_s[0] == approx(period_s, rel=0.02)
    assert result.actions[0].spatial.frame_shares["x"] == approx([0], abs=0.01)
    assert checks(result, "drift")[0].limit == approx(0.02 * 12)


@pytest.mark.parametrize("holes", [set(), DOOR, WINDOW])
def test_the_mass_of_walls_goes_to_their_floors_by_the_lever(tmp_path, holes):
    result = box_of_walls(t_m2=0.5, holes=holes).check(tmp_path, NBR, **WALLS)
    assert result.storeys.levels_m.tolist() == [3, 6, 9]
    assert result.storeys.weights_kn[0] == approx(9.80665 * 4 * 0.5 * (12 - len(holes)))
    assert "mass-off-floors" not in codes(result)
    assert "bare-frame" in failed(box_of_walls(t_m2=0.5, holes=holes).check(tmp_path, NBR))


def test_a_core_is_two_walls_each_way_and_twists(tmp_path):
    model = Model(column=concrete(0.25, 0.25), beam=concrete(0.2, 0.3)).block(
        xs=(-10, 5, 20), ys=(-10, 5, 20)
    )
    for start, end in pairwise([(3, 3), (7, 3), (7, 7), (3, 7), (3, 3)]):
        model.wall(start, end, holes=DOOR if start == (3, 3) else ())
    result = model.check(tmp_path, system="other")
    assert aspect_and_count(result, 0) == aspect_and_count(result, 1) == (approx(9 / 4), 2)
    assert result.actions[0].spatial.frame_shares["x"][0] < 0.05
    assert "torsionally-flexible" in irregularities(result)


@pytest.mark.parametrize(
    ("below", "stops"),
    [(None, True), (((0, 0), (5, 0)), True), (((0, 0), (0, 10)), True), (((0, 0), (10, 0)), False)],
)
def test_a_wall_that_stops_on_a_floor_is_found(tmp_path, below, stops):
    model = Model().block().wall((0, 0), (10, 0), LEVELS[1:], counts=(2, 1))
    if below:
        model.wall(*below, LEVELS[:2], counts=(round(math.dist(*below) / 5), 1))
    assert ("in-plane" in irregularities(model.check(tmp_path))) == stops


def test_a_column_may_stand_on_a_wall(tmp_path):
    model = Model().block().divide(2).wall((0, 0), (5, 0), LEVELS[:2], counts=(2, 2))
    model.member((2.5, 0, 3), (2.5, 0, 6), "column")
    assert "in-plane" not in irregularities(model.check(tmp_path))


def test_deep_beams_and_parapets_are_no_walls(tmp_path):
    model = Model().block().divide(3)
    for z in (2, 5, 8, 9):
        model.wall((0, 0), (10, 0), (z, z + 1), counts=(6, 1), t_m2=0.2)
    result = model.check(tmp_path, NBR)
    assert result.storeys.levels_m.tolist() == [3, 6, 9]
    assert checks(result, "bare-frame")[0].value == 0
    assert "in-plane" not in irregularities(result)


def test_a_skew_wall_is_found(tmp_path):
    assert "non-parallel" in irregularities(Model().block().wall((0, 0), (5, 5)).check(tmp_path))
    assert "non-parallel" not in irregularities(Model().block().wall((0, 0), (0, 5)).check(tmp_path))


def flat_slabs(xs=AXES, ys=AXES, holes=(), zs=LEVELS, **keys):
    """Slabs of shells 2.5 m square on columns, with no beam and no diaphragm."""
    model = Model()
    counts = (round(xs[-1] / 2.5), round(ys[-1] / 2.5))
    for low, z in pairwise(zs):
        model.sheet((0, 0, z), (xs[-1], 0, 0), (0, ys[-1], 0), counts, t_m2=0.8, holes=holes, **keys)
        for place in product(xs, ys):
            if (*place, z) in model.nodes:
                model.member((*place, low), (*place, z), "column")
    return model


@pytest.mark.parametrize("code", [EC8, NBR])
def test_a_stiff_slab_of_shells_is_checked_as_its_diaphragm_is(tmp_path, code):
    model = flat_slabs().wall((0, 0), (0, 5), counts=(2, 2))
    free = model.check(tmp_path, code, methods=["spectral"])
    model.levels = set(LEVELS[1:])
    tied = model.check(tmp_path, code, methods=["spectral"])
    assert "torsional" in irregularities(free)
    assert irregularities(free) == irregularities(tied)
    assert (free.verdict, failed(free), lacking(free)) == (tied.verdict, failed(tied), lacking(tied))
    assert free.storeys.weights_kn == approx(tied.storeys.weights_kn)
    for direction in "xy":
        assert drifts_m(free, direction) == approx(drifts_m(tied, direction), rel=0.03)


@pytest.mark.parametrize("storey_count", [2, 30])
def test_a_slab_that_bends_in_plan_keeps_the_periods_of_the_whole_model(tmp_path, storey_count):
    """The whole model has every node's mass. Thirty storeys have only four patches each."""
    zs = range(0, 3 * storey_count + 1, 3)
    model = flat_slabs(xs=(0, 10, 20, 30, 40), ys=(0, 5), zs=zs, thickness_m=0.12)
    for x in (0, 40):
        model.wall((x, 0), (x, 5), zs, counts=(2, 1), thickness_m=0.5)
    model.mass_axes = "xy"
    result = model.check(tmp_path, methods=["spectral"])
    whole = abalo.analyse_frame(tmp_path / "model.toml", modes=4)
    assert result.actions[0].spatial.periods_s[:4] == approx(whole.periods_s[:4], rel=0.01)
    assert "flexible-floors" in irregularities(result)


def test_the_drift_under_a_flexible_slab_is_that_of_its_worst_column(tmp_path):
    model = flat_slabs(xs=(0, 10, 20, 30, 40), ys=(0, 5), zs=(0, 3), thickness_m=0.12)
    for x in (0, 40):
        model.wall((x, 0), (x, 5), (0, 3), counts=(2, 2))
    result = model.check(tmp_path, NBR, methods=["equivalent-forces"], **WALLS)
    floors = result.structure.floors
    forces = equivalent(result, "y")
    moved_m = floors.effects.part(floors.results(floors.pushed(1, forces.forces_kn)), "displacements")
    at_midspan_m = moved_m[floors.levels.frame.nodes.index(model.node((20, 0, 3))), 1]
    assert forces.deformation.elastic_drifts_m == approx([at_midspan_m], rel=0.01)


@pytest.mark.parametrize("is_rigid", [True, False])
def test_the_recess_of_a_slab_with_no_beams(tmp_path, is_rigid):
    """An L of three squares lacks half a square of its convex hull."""
    model = flat_slabs(holes=set(product((2, 3), (2, 3))))
    model.member((0, 0, 3), (-1, 0, 3), "beam")
    model.levels = set(LEVELS[1:]) if is_rigid else set()
    result = model.check(tmp_path)
    assert result.structure.recess_shares == approx([1 / 6] * 3)
    assert "recess" in irregularities(result)


def test_two_towers_of_slabs_are_two_blocks(tmp_path):
    model = flat_slabs(xs=(0, 5, 10, 15), holes=set(product((2, 3), range(4))))
    for is_rigid in (False, True):
        model.levels = set(LEVELS[1:]) if is_rigid else set()
        assert len(model.check(tmp_path).structure.floors.levels.blocks_over(0)) == 2


def test_a_landing_of_shells_is_no_storey(tmp_path):
    model = flat_slabs().divide(2).wall((0, 0), (0, 5), counts=(2, 2))
    model.sheet((0, 0, 4.5), (1.5, 0, 0), (0, 5, 0), (1, 2), t_m2=0.5)
    result = model.check(tmp_path)
    assert result.storeys.levels_m.tolist() == [3, 6, 9]
    assert result.weight_kn == approx(9.80665 * (3 * 80 + 3.75))


def test_a_ramp_joins_no_floors_into_one_and_braces_them(tmp_path):
    model = flat_slabs().sheet((0, 10, 3), (10, 0, 3), (0, 2.5, 0), (40, 1))
    result = model.check(tmp_path, NBR)
    assert result.storeys.levels_m.tolist() == [3, 6, 9]
    assert "bare-frame" in failed(result)
    assert "ramps-brace" in codes(result)


@pytest.mark.parametrize("keys", [HINGED, {}])
@pytest.mark.parametrize("count", [3, 40])
def test_members_in_pieces_are_checked_as_whole_ones(tmp_path, keys, count):
    model = Model().block(xs=(0, 5), ys=(0, 5))
    for y, (low, high) in product((0, 5), pairwise(LEVELS)):
        model.member((0, y, low), (5, y, high), "bar", **keys)
    whole = model.check(tmp_path, NBR)
    pieces = model.divide(count).check(tmp_path, NBR)
    assert checks(pieces, "bare-frame")[0].value == approx(checks(whole, "bare-frame")[0].value, rel=1e-4)
    assert drifts_m(pieces) == approx(drifts_m(whole), rel=1e-4)
    assert irregularities(pieces) == irregularities(whole)


@pytest.mark.parametrize("tied_to_m", [5, 10])
def test_joints_off_the_diaphragm_keep_their_mass_on_their_floor(tmp_path, tied_to_m):
    """Tied up to 10 m, the floor lacks only its middle joint. Up to 5 m, it is no one diaphragm."""
    model = Model().block()
    model.mass_axes = "xy"
    model.keys["diaphragms"] = []
    for level_m in LEVELS[1:]:
        places = [(x, y) for x, y in product(AXES, AXES) if x <= tied_to_m and (x, y) != (5, 5)]
        model.keys["diaphragms"].append({"nodes": [model.node((*place, level_m)) for place in places]})
    result = model.check(tmp_path)
    assert result.storeys.weights_kn == approx([980.665] * 3)
    assert not lacking(result)
    whole = abalo.analyse_frame(tmp_path / "model.toml", modes=3)
    assert result.actions[0].spatial.periods_s[:3] == approx(whole.periods_s[:3], rel=0.005)


def test_a_basement_of_walls_in_soil(tmp_path):
    """Springs on the walls leave the base where it is, and walls that go on for a storey are asked about."""
    model = Model().block(zs=(-3, 0, 3, 6, 9)).divide(2)
    for y in (0, 10):
        model.wall((0, y), (10, y), (-3, 0, 3), counts=(4, 2))
    model.keys["springs"] = [{"node": model.node((5, 0, -1.5)), "k": {"y": "1000 kN/m"}}]
    result = model.check(tmp_path, NBR)
    assert result.storeys.heights_m == approx([3] * 4)
    assert "staggered" not in irregularities(result)
    assert "walls-over-basements" in codes(result)
    assert "bare-frame" in failed(result)
    assert "bare-frame" not in failed(model.check(tmp_path, NBR, basements=2))


def floors_of(builder):
    levels = Levels(builder.build(), None)
    masses_t, centres_m, inertias_t_m2 = levels.inertia()
    return Floors(levels, Bodies(masses_t, centres_m, inertias_t_m2, gravity_kn=masses_t))


def four_columns():
    """Cantilevers of 3EI/h³ = 1000 kN/m, 6 m apart, with 10 t on each. Return the builder and the tops."""
    builder = Builder()
    feet = []
    tops = []
    for x, y in product((0, 6), (0, 6)):
        feet.append(builder.add_node(f"{x},{y},0", (x, y, 0)))
        tops.append(builder.add_node(f"{x},{y},3", (x, y, 3)))
        builder.add_member(f"{x},{y}", Member(feet[-1], tops[-1], (1e7, 1e-3, 9e3, 9e3, math.inf, math.inf)))
        builder.fixed.append((feet[-1], (1,) * 6))
        builder.masses.append((tops[-1], (10, 10, 0, 0, 0, 0)))
    return builder, tops


def test_a_floor_that_is_a_rigid_body_is_a_slab():
    builder, tops = four_columns()
    builder.add_body(tops, IN_PLANE)
    floors = floors_of(builder)
    assert floors.modes[0].periods_s[:3] == approx([2 * math.pi / 10] * 3, rel=1e-5)
    assert [deck.is_slab for deck in floors.levels.decks] == [True]
    assert not floors.is_flexible.any()


def test_the_shear_of_a_wall_is_whole_where_a_tie_crosses_the_cut():
    """One tall shell meets two short ones, whose shared corner hangs on its side. The columns take 4000 kN/m."""
    builder, tops = four_columns()
    line = {(x, z): builder.add_node(f"w{x},{z}", (x, 3, z)) for x, z in product((1, 3, 5), (0, 3))}
    line |= {(x, 1): builder.add_node(f"w{x},1", (x, 3, 1)) for x in (3, 5)}
    for x0, x1, z0, z1 in ((1, 3, 0, 3), (3, 5, 0, 1), (3, 5, 1, 3)):
        corners = (line[x0, z0], line[x1, z0], line[x1, z1], line[x0, z1])
        builder.add_shell(f"{x0},{z0}", Shell(corners, 1e5, 0.2, 0.2, 0.2))
    builder.add_tie(line[3, 1], (line[3, 0], line[3, 3]), (2 / 3, 1 / 3), range(3))
    builder.fixed += [(line[x, 0], (1,) * 6) for x in (1, 3, 5)]
    builder.add_diaphragm(tops[0], [*tops, *(line[x, 3] for x in (1, 3, 5))])
    floors = floors_of(builder)
    freedoms = floors.pushed(0, np.array([100.0]))
    sway_m = floors.deck_displacements(0) @ freedoms
    assert bracing_shares(floors, 0, freedoms) == approx(1 - 4000 * sway_m / 100)


def grid_with_a_wall(folder, storey_count, bay_m, cracking):
    """One bay with a wall on two sides, and with columns and beams that are next to nothing."""
    frame = {
        "bays": [bay_m],
        "column": {"x": 0.1, "y": 0.1},
        "beam": {"width": 0.1, "depth": 0.1},
        "walls": [{"on": ["A1-B1", "A2-B2"], "thickness": 0.3}],
    }
    materials = {"modulus": "30 GPa", "column_cracking": cracking}
    storeys = [{"repeat": storey_count, "height": 3, "weight": "500 kN"}]
    text = toml_text(**NBR, materials=materials, frame=frame, storeys=storeys)
    return save(folder, "grid.toml", text)


@pytest.mark.parametrize(("storey_count", "bay_m", "cracking"), [(4, 4, 1), (4, 4, 0.5), (10, 6, 0.8)])
def test_a_grids_wall_is_timoshenkos_cantilever(tmp_path, storey_count, bay_m, cracking):
    """Cracking multiplies the wall's stiffness in bending and in shear. The end columns are whole flanges."""
    floors = abalo.check(grid_with_a_wall(tmp_path, storey_count, bay_m, cracking)).structure.floors
    ei = 30e6 * (cracking * 0.3 * bay_m**3 / 12 + 0.01 * bay_m**2 / 2)
    ga = cracking * 12.5e6 * 0.3 * bay_m / 1.2
    height_m = 3 * storey_count
    assert floors.deck_flexibility(0, 0)[-1, -1] == approx(
        (height_m**3 / (3 * ei) + height_m / ga) / 2, rel=0.02
    )


def test_a_grids_wall_is_a_pier_whose_reactions_are_at_its_crossings(tmp_path):
    static = abalo.analyse_frame(grid_with_a_wall(tmp_path, 2, 4, 1)).static["permanent"]
    assert set(static.reactions) == {"A1.0", "A2.0", "B1.0", "B2.0"}
    assert static.reactions["A1.0"].force_kn[2] == approx(250)
    assert {"A1.1", "A1.1/2"} <= set(static.members)


@pytest.mark.parametrize("code", [EC8, NBR])
@pytest.mark.parametrize(
    ("file", "names", "levels_m"),
    [
        ("etabs19-rc4.$et", ("Story1", "Story2", "Story3", "Story4"), [5.32, 8.74, 12.16, 15.4]),
        ("etabs19-one-bay.e2k", ("Story1",), [4]),
        ("etabs22-steel.e2k", ("Entrepiso", "AleroCubierta"), [4, 8]),
    ],
)
def test_a_real_model_has_its_own_storeys(reference, tmp_path, code, file, names, levels_m):
    """The shed's other two levels are a truss's bottom chord and the ridge, and its stair has a landing."""
    text = toml_text(**code, frame={"model": str(reference / "models" / file)})
    result = abalo.check(save(tmp_path, "building.toml", text))
    assert result.storeys.names == names
    assert result.storeys.levels_m == approx(levels_m)
    assert not {"mass-off-floors", "beams-without-mass"} & set(codes(result))
