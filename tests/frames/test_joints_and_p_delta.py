"""Rigid ends, offsets, ties, bodies and P-delta, against closed forms and against the same thing modelled by hand."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import eigh

import abalo
from abalo.core.notes import InputError
from abalo.core.units import G
from abalo.structures.frame.builder import PINNED, Builder, Loads, Member
from abalo.structures.frame.digest import frame_digest
from abalo.structures.frame.effects import SpanEffects
from abalo.structures.frame.eigen import lowest_modes
from abalo.structures.frame.model import MemberLoad
from abalo.structures.frame.p_delta import BY_MASS
from abalo.structures.frame.shell_model import Shell
from abalo.structures.frame.spans import Division, divide
from abalo.structures.frame.system import System

# Those of the section "bar", in kN and m.
EA, GJ, EIY, EIZ = 2e6, 800, 16_000, 4000
BAR = (EA, GJ, EIY, EIZ, math.inf, math.inf)
ALL = range(6)
LEVEL = {"a": (0, 0, 0), "b": (4, 0, 0)}
UPRIGHT = {"a": (0, 0, 0), "b": (0, 0, 3)}


def built(nodes, members, *, fixed="a", loads=None, masses=None):
    """Return a builder whose nodes have one-letter names, and whose members are named by their two nodes."""
    builder = Builder()
    for name, xyz_m in nodes.items():
        builder.add_node(name, xyz_m)
    for name, keys in members.items():
        ends = map(builder.node, name)
        builder.add_member(name, Member(*ends, **{"rigidities": BAR, **keys}))
    builder.fixed = [(builder.node(name), [1] * 6) for name in fixed]
    builder.masses = [(builder.node(name), mass) for name, mass in (masses or {}).items()]
    on_nodes = [(builder.node(name), load) for name, load in (loads or {}).items()]
    builder.cases["p"] = Loads("other", 0.0, on_nodes)
    return builder


def solved(builder):
    """Return each kind of result under the case "p"."""
    frame = builder.build()
    effects = SpanEffects(System(frame), Division.none(frame))
    values = effects.of_case(frame.cases["p"])
    return {
        kind: effects.part(values, kind)
        for kind in ("base", "reactions", "displacements", "members", "midspans")
    }


def periods_s(frame, count=30):
    return lowest_modes(System(frame), count)[0].periods_s


def note_codes(result):
    return [note.code for note in result.notes]


# Rigid ends and offsets


def test_rigid_ends_stiffen_bending_and_neither_stretching_nor_twisting(model):
    load = [{"node": "b", "load": [100, 0, -10, 2, 0, 0]}]
    file = model(LEVEL, {"ab": {"rigid_ends": ["50 cm", 1]}}, static_cases={"p": load})
    tip = abalo.analyse_frame(file).static["p"].parts["displacements"][1]
    # Virtual work: the moment 10·x is integrated from 1 m to 3.5 m from the tip.
    assert tip[2] == approx(-10 * (3.5**3 - 1) / (3 * EIY))
    assert tip[0] == approx(100 * 4 / EA)
    assert tip[3] == approx(2 * 4 / GJ)


@pytest.mark.parametrize(("releases", "at_face_knm"), [((), 12 * 3**2 / 12), ((4, 10), 0)])
def test_a_load_on_the_whole_of_a_beam_with_rigid_ends(releases, at_face_knm):
    nodes = LEVEL | {"c": (4, 0, 1)}
    builder = built(nodes, {"ab": {"rigid_ends_m": (0.5, 0.5), "releases": releases}, "bc": {}}, fixed="ab")
    builder.cases["p"].on_members.append(MemberLoad(0, (0, 0, -12), (0, 0, -12)))
    results = solved(builder)
    # A span of 3 m between the faces, whose shear of 18 kN stands on a loaded cantilever of 0.5 m.
    at_node_knm = at_face_knm + 18 * 0.5 + 12 * 0.5**2 / 2
    assert results["members"][0, [2, 4, 8, 10]] == approx([24, -at_node_knm, 24, at_node_knm])
    assert results["midspans"][0, 0] == approx(at_face_knm - 12 * 3**2 / 8)


def test_a_force_on_a_rigid_end_does_not_cross_a_release_of_shear():
    builder = built(
        LEVEL | {"c": (4, 0, 1)}, {"ab": {"rigid_ends_m": (1, 0), "releases": (2,)}, "bc": {}}, fixed="ab"
    )
    builder.cases["p"].on_members.append(MemberLoad(0, (0, 0, -10), None, start=0.1))
    assert solved(builder)["reactions"] == approx(np.array([[0, 0, 10, 0, -4, 0], [0] * 6]))


def test_a_pull_at_an_offset_bends_the_member():
    below = ((0, 0, -0.3), (0, 0, -0.3))
    results = solved(built(LEVEL, {"ab": {"offsets_m": below}}, loads={"b": [100, 0, 0, 0, 0, 0]}))
    turn = 30 * 4 / EIY
    assert results["displacements"][1] == approx([100 * 4 / EA + 0.3 * turn, 0, -turn * 2, 0, turn, 0])
    assert results["members"][0, 6:] == approx([100, 0, 0, 0, 30, 0], abs=1e-9)
    assert results["reactions"][0] == approx([-100, 0, 0, 0, 0, 0], abs=1e-9)


def test_offsets_are_bodies_between_the_nodes_and_the_axis():
    load = {"b": [3, -4, 5, 1, 2, -1]}
    keys = {"rigid_ends_m": (0.4, 0.2), "weight_kn_m": 2.0}
    offset = built(LEVEL, {"ab": keys | {"offsets_m": ((0.1, 0.2, -0.3), (-0.2, 0.4, 0.1))}}, loads=load)
    by_bodies = built(LEVEL | {"c": (0.1, 0.2, -0.3), "d": (3.8, 0.4, 0.1)}, {"cd": keys}, loads=load)
    by_bodies.add_body([0, 2], ALL)
    by_bodies.add_body([1, 3], ALL)
    for builder in (offset, by_bodies):
        builder.cases["p"].on_members.append(MemberLoad(0, (1, 2, -3), (0, 1, -6), start=0.05, end=0.7))
    ours = solved(offset)
    theirs = solved(by_bodies)
    assert ours["displacements"] == approx(theirs["displacements"][:2])
    for kind in ("reactions", "members", "midspans"):
        assert ours[kind] == approx(theirs[kind])


def test_a_span_with_rigid_ends_shakes_between_its_faces():
    keys = {"rigid_ends_m": (1.5, 0.5), "offsets_m": ((0, 0, -0.3), (0, 0, -0.3)), "weight_kn_m": 20 * G}
    frame = built({"a": (0, 0, 0), "b": (8, 0, 0)}, {"ab": keys}, fixed="ab").build()
    divided = divide(frame, is_shaken_vertically=True, most=10).frame
    assert divided.masses[:, 2].sum() == approx(160)
    # A beam of 6 m with fixed ends: ω = 22.373·√(EI/mL⁴).
    assert periods_s(divided)[0] == approx(2 * math.pi / 22.373 * math.sqrt(20 * 6**4 / EIZ), rel=0.005)


@pytest.mark.parametrize(("ends", "code"), [([2, 2], "rigid-ends-too-long"), (0.2, "not-rigid-ends")])
def test_rigid_ends_that_cannot_be_are_refused(model, ends, code):
    with pytest.raises(InputError) as refusal:
        abalo.analyse_frame(model(LEVEL, {"ab": {"rigid_ends": ends}}))
    assert refusal.value.code == code


# Ties and bodies

SWAY_KN_M = 3 * EIY / 3**3


def four_columns(**keys):
    """Return cantilevers of 3 m, whose tops A to D are the nodes 0 to 3, along y at 0, 1, 2 and 4 m."""
    places_m = dict(zip("abcd", (0, 1, 2, 4), strict=True))
    nodes = {name.upper(): (0, y_m, 3) for name, y_m in places_m.items()}
    nodes |= {name: (0, y_m, 0) for name, y_m in places_m.items()}
    return built(nodes, {name + name.upper(): {} for name in places_m}, fixed="abcd", **keys)


@pytest.mark.parametrize(
    "pairs", [[(0, 1), (1, 2), (2, 3)], [(0, 1), (0, 2), (0, 3)], [(0, 1), (1, 2), (2, 3), (3, 0), (1, 0)]]
)
def test_ties_in_a_chain_a_fan_or_a_loop_share_a_load(pairs):
    builder = four_columns(loads={"B": [8, 0, 0, 0, 0, 0]}, masses=dict.fromkeys("AC", (5, 0, 0, 0, 0, 0)))
    for node, leader in pairs:
        builder.add_tie(node, [leader], [1], [0])
    assert solved(builder)["displacements"][:4, 0] == approx(2 / SWAY_KN_M)
    assert periods_s(builder.build()) == approx([2 * math.pi * math.sqrt(10 / (4 * SWAY_KN_M))])
    assert {frozenset(link) for link in builder.build().links[4:].tolist()} == set(map(frozenset, pairs))


@pytest.mark.parametrize(("node", "leader"), [(0, 1), (1, 0)])
def test_a_tie_carries_a_load_to_a_support(node, leader):
    builder = four_columns(loads={"B": [8, 0, 0, 0, 0, 0]})
    builder.fixed.append((0, [1, 0, 0, 0, 0, 0]))
    builder.add_tie(node, [leader], [1], [0])
    results = solved(builder)
    assert results["displacements"] == approx(0)
    assert results["reactions"][:, 0] == approx([-8, 0, 0, 0, 0])


def test_a_node_on_an_edge_passes_its_load_and_its_mass_by_the_lever():
    builder = four_columns()
    middle = builder.add_node("m", (0, 1, 3))
    builder.add_tie(middle, [0, 3], [0.75, 0.25], ALL)
    builder.cases["p"].on_nodes.append((middle, [8, 0, 0, 0, 0, 0]))
    builder.masses.append((middle, [4, 0, 0, 0, 0, 0]))
    assert solved(builder)["reactions"][:, 0] == approx([-6, 0, 0, -2])
    assert periods_s(builder.build()) == approx(2 * np.pi * np.sqrt(np.array([3, 1]) / SWAY_KN_M))


def test_a_tie_slightly_off_its_edge_does_not_lock_a_diaphragm():
    plain = four_columns(loads={"A": [8, 0, 0, 0, 0, 0]})
    tied = four_columns(loads={"A": [8, 0, 0, 0, 0, 0]})
    plain.add_diaphragm(2, range(4))
    tied.add_diaphragm(2, range(4))
    tied.add_tie(1, [0, 3], [0.7505, 0.2495], [0, 1, 5])
    tied.add_body([3, 0, 1], [0, 1, 5])
    assert solved(tied)["displacements"] == approx(solved(plain)["displacements"])


def test_a_body_in_plan_extends_a_diaphragm():
    keys = {"loads": {"A": [8, 3, 0, 0, 0, 1]}, "masses": dict.fromkeys("ABD", (5, 5, 5, 0, 0, 0))}
    whole = four_columns(**keys)
    whole.add_diaphragm(0, range(4))
    halves = four_columns(**keys)
    halves.add_diaphragm(0, [1])
    halves.add_diaphragm(2, [3])
    halves.add_body([3, 1], [0, 1, 5])
    assert solved(halves)["reactions"] == approx(solved(whole)["reactions"])
    assert periods_s(halves.build()) == approx(periods_s(whole.build()))


def test_a_body_has_the_modes_of_its_whole_mass_matrix():
    points = {"c": (1, 0.5, 4), "d": (-0.5, 2, 3.5), "e": (0.3, -1, 2)}
    builder = built(UPRIGHT | points, {"ab": {}}, masses=dict.fromkeys(points, (2, 2, 2, 0, 0, 0)))
    builder.add_body([2, 3], ALL)
    builder.add_body([4, 1, 3], ALL)
    modes = lowest_modes(System(builder.build()), 6)

    mass = np.zeros((6, 6))
    for xyz_m in points.values():
        x, y, z = np.subtract(xyz_m, UPRIGHT["b"])
        motion = np.array([[1, 0, 0, 0, z, -y], [0, 1, 0, -z, 0, x], [0, 0, 1, y, -x, 0]])
        mass += 2 * motion.T @ motion
    flexibility = np.diag([9 / EIY, 9 / EIZ, 3 / EA, 3 / EIZ, 3 / EIY, 3 / GJ])
    flexibility[0, 4] = flexibility[4, 0] = 4.5 / EIY
    flexibility[1, 3] = flexibility[3, 1] = -4.5 / EIZ
    squares, shapes = eigh(np.linalg.inv(flexibility), mass)
    assert modes[0].omega == approx(np.sqrt(squares))
    for axis in range(3):
        assert modes[axis].mass_ratios == approx((shapes.T @ mass[:, axis]) ** 2 / 6, abs=1e-9)


def test_a_body_that_nothing_holds_is_a_mechanism():
    builder = built(UPRIGHT | {"c": (1, 0, 3)}, {"ab": {"releases": (10,)}}, masses={"c": (1, 1, 1, 0, 0, 0)})
    builder.add_body([1, 2], ALL)
    with pytest.raises(InputError) as refusal:
        System(builder.build())
    assert refusal.value.code == "mechanism"


def test_a_hinged_end_in_a_body_does_not_hold_the_body():
    nodes = UPRIGHT | {"c": (0, 1, 3), "d": (0, 5, 3)}
    builder = built(
        nodes, {"ab": {}, "cd": {"releases": PINNED}}, fixed="ad", loads={"b": [8, 0, 0, 0, 0, 0]}
    )
    builder.add_body([2, 1], ALL)
    assert solved(builder)["displacements"][1, 0] == approx(8 / SWAY_KN_M)


def test_a_floor_pinned_away_from_its_mass_is_turned_by_the_ground():
    builder = four_columns(masses={"D": (5, 5, 0, 0, 0, 0)})
    builder.add_diaphragm(0, range(4))
    builder.fixed.append((0, [1, 1, 0, 0, 0, 0]))
    modes = lowest_modes(System(builder.build()), 1)[0]
    assert modes.total_mass_t == approx(5)
    assert modes.mass_ratios == approx([1])


# P-delta


def exact_sway_m(load_kn, length_m, ei):
    """Return a cantilever's sway under 1 kN and an axial load (Timoshenko and Gere, Theory of Elastic Stability)."""
    u = length_m * math.sqrt(load_kn / ei)
    return length_m**3 / ei * (math.tan(u) - u) / u**3


@pytest.mark.parametrize("p_delta", [True, [["w", 0.5]]])
def test_a_cantilever_under_axial_load(model, p_delta):
    weight_kn = 30 * G
    cases = {"w": [{"node": "b", "load": {"z": -2 * weight_kn}}], "p": [{"node": "b", "load": {"y": 1}}]}
    file = model(UPRIGHT, ["ab"], masses=[{"node": "b", "mass": 30}], static_cases=cases, p_delta=p_delta)
    result = abalo.analyse_frame(file)
    sway_m = exact_sway_m(weight_kn, 3, EIZ)
    parts = result.static["p"].parts
    assert parts["displacements"][1, 1] == approx(sway_m, rel=0.001)
    assert result.periods_s[0] == approx(2 * math.pi * math.sqrt(30 * sway_m), rel=0.001)
    assert parts["reactions"][0] == approx([0, -1, 0, 3 + weight_kn * parts["displacements"][1, 1], 0, 0])
    assert parts["members"][0, :6] == approx([0, 1, 0, 0, 0, parts["reactions"][0, 3]])
    assert "p-delta-included" in note_codes(result)


def test_a_leaning_column_raises_the_sway_by_one_over_one_less_theta():
    nodes = UPRIGHT | {"c": (4, 0, 0), "d": (4, 0, 3)}
    leaning = {"releases": PINNED}
    builder = built(nodes, {"ab": {}, "cd": leaning}, fixed="ac", loads={"b": [10, 0, 0, 0, 0, 0]})
    builder.add_tie(3, [1], [1], [0, 1])
    builder.cases["w"] = Loads("permanent", 0.0, [(3, [0, 0, -600, 0, 0, 0])])
    builder.p_delta = {"w": 1.0}
    theta = 600 / (SWAY_KN_M * 3)
    results = solved(builder)
    assert results["displacements"][1, 0] == approx(10 / SWAY_KN_M / (1 - theta))
    assert results["reactions"][:, 0] == approx([-10 / (1 - theta), 10 * theta / (1 - theta)])


def test_the_weight_of_a_master_without_members_leans_on_its_floor():
    builder = four_columns()
    # Columns that deform only in shear, with a stiffness of 1000 kN/m each.
    builder.members = [
        member._replace(rigidities=(EA, GJ, 1e10, 1e10, 3000, 3000)) for member in builder.members
    ]
    master = builder.add_node("m", (0, 1.75, 3))
    builder.add_diaphragm(master, range(4))
    builder.masses.append((master, [200, 0, 0, 0, 0, 0]))
    builder.p_delta = BY_MASS
    frame = builder.build()
    theta = 200 * G / (4000 * 3)
    assert periods_s(frame.first_order()) == approx([2 * math.pi * math.sqrt(200 / 4000)], rel=1e-5)
    assert periods_s(frame) == approx(periods_s(frame.first_order()) / math.sqrt(1 - theta), rel=1e-5)


def test_a_wall_of_membranes_leans_across_its_plane_as_a_whole():
    wall = {"c": (2, 0, 0), "d": (2, 2, 0), "e": (2, 0, 1), "f": (2, 2, 1), "g": (2, 0, 3), "h": (2, 2, 3)}
    # A beam too weak to hold anything runs along the wall, a metre up.
    weak = {"rigidities": (1, 1, 1, 1, math.inf, math.inf)}
    builder = built(UPRIGHT | wall | {"i": (2, 4, 1)}, {"ab": {}, "ef": weak, "fi": weak}, fixed="acdi")
    for name in ("cdfe", "efhg"):
        builder.add_shell(name, Shell([builder.node(corner) for corner in name], 30e6, 0.0, 0.2, 0.0))
    builder.add_diaphragm(1, [6, 7])
    builder.fixed.append((1, [0, 1, 0, 0, 0, 1]))
    builder.cases["p"].on_nodes.append((1, [10, 0, 0, 0, 0, 0]))
    builder.cases["w"] = Loads("permanent", 0.0, [(top, [0, 0, -300, 0, 0, 0]) for top in (6, 7)])
    builder.p_delta = {"w": 1.0}
    theta = 600 / (SWAY_KN_M * 3)
    assert solved(builder)["displacements"][1, 0] == approx(10 / SWAY_KN_M / (1 - theta), rel=1e-4)


@pytest.mark.parametrize("keys", [{"rigid_ends_m": (0, 1)}, {"offsets_m": ((0, 0, 0), (0, 0, -1))}])
def test_a_rigid_top_leans_too(keys):
    builder = built(UPRIGHT, {"ab": keys}, loads={"b": [0, 1, 0, 0, 0, 0]})
    builder.cases["w"] = Loads("permanent", 0.0, [(1, [0, 0, -300, 0, 0, 0])])
    builder.p_delta = {"w": 1.0}
    # EI·v'' = H·(L − z) + P·(δ − v) over the lower 2 m, and δ = v + 1 m × v' at their top.
    k = math.sqrt(300 / EIZ)
    cos, sin = math.cos(2 * k), math.sin(2 * k)
    sway_m = ((sin / k + cos) / (cos - k * sin) - 3) / 300
    assert solved(builder)["displacements"][1, 1] == approx(sway_m, rel=0.001)


def test_a_column_buckles_under_its_own_weight_as_greenhill_found():
    critical_kn_m = 7.837 * EIZ / 3**3
    builder = built(UPRIGHT, {"ab": {"weight_kn_m": 2 * critical_kn_m}})
    builder.p_delta = {"self-weight": 1.0}
    divided = divide(builder.build(), is_shaken_vertically=False, most=10).frame
    with pytest.raises(InputError) as refusal:
        System(divided)
    assert refusal.value.params["share"] == approx(0.5, rel=0.01)


def test_a_structure_that_buckles_is_refused_by_name(model):
    euler_kn = math.pi**2 * EIZ / 6**2
    file = model(UPRIGHT, ["ab"], masses=[{"node": "b", "mass": 1.25 * euler_kn / G}], p_delta=True)
    with pytest.raises(InputError) as refusal:
        abalo.analyse_frame(file)
    assert refusal.value.code == "buckles"
    assert refusal.value.params == {"node": "b", "direction": "y", "share": approx(0.8, rel=0.01)}


def test_p_delta_under_a_case_that_does_not_exist_is_refused(model):
    with pytest.raises(InputError) as refusal:
        abalo.analyse_frame(model(UPRIGHT, ["ab"], p_delta=[["dead", 1]]))
    assert refusal.value.code == "no-such-p-delta-case"


# Complete masses, and the fingerprint


def test_complete_masses_take_nothing_from_the_loads_and_divide_no_member():
    builder = built(LEVEL, {"ab": {"weight_kn_m": 50.0}}, masses={"b": (7, 7, 0, 0, 0, 0)})
    builder.masses_are_complete = True
    frame = builder.build()
    assert frame.masses.sum(axis=0) == approx([7, 7, 0, 0, 0, 0])
    assert frame.cases["self-weight"].mass_share == 1
    assert divide(frame, is_shaken_vertically=True, most=10).frame is frame


def test_each_addition_changes_the_digest():
    builders = [four_columns(masses={"A": (1, 1, 1, 0, 0, 0)}) for _ in range(7)]
    first_member = builders[0].members[0]
    builders[1].members[0] = first_member._replace(rigid_ends_m=(0, 0.1))
    builders[2].members[0] = first_member._replace(offsets_m=((0.1, 0, 0), (0.1, 0, 0)))
    builders[3].add_tie(0, [1], [1], [0])
    builders[4].add_body([0, 1], ALL)
    builders[5].p_delta = BY_MASS
    builders[6].masses_are_complete = True
    assert len({frame_digest(builder.build()) for builder in builders}) == 7
