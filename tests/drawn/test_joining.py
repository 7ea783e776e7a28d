import numpy as np
import pytest
from sketches import ALL, E_KPA, Sketch, displacements, line_load_kn, periods_s, resultant

from abalo.core.notes import InputError, Notes
from abalo.core.units import G
from abalo.structures.drawn.meshing import mesh, weigh
from abalo.structures.drawn.objects import (
    Constraint,
    Joint,
    JointLoad,
    LineFactors,
    LineLoad,
    LineSection,
    MassSource,
    Pattern,
    Storey,
)
from abalo.structures.frame.system import System

BAY = [(0, 0), (6, 0), (6, 4), (0, 4)]
NO_SHEAR = LineFactors(shear_y=0, shear_z=0)
BEAM_EI = E_KPA * 0.3 * 0.5**3 / 12
COLUMN_EI = E_KPA * 0.4**4 / 12
DOWN = (0, 0, -10)


def test_joints_at_one_place_are_one_node_and_unused_ones_are_dropped():
    model = Sketch()
    model.column(0, 0)
    beam = model.beam((0, 0, 3), (4, 0, 3))
    model.joints["twin"] = Joint((0.001, 0, 3))
    model.lines[beam].i = "twin"
    model.joints["stray"] = Joint((9, 9, 9))
    model.at(8, 8, 0).fixed = ALL
    meshed = mesh(model, Notes())
    assert meshed.frame.nodes == ("0,0,0", "0,0,3", "4,0,3")
    assert meshed.joint_nodes["twin"] == meshed.joint_nodes["0,0,3"]


@pytest.mark.parametrize(("is_divided", "stiffness"), [(True, 2), (False, 1)])
def test_crossing_beams_share_a_load_only_if_they_are_divided(is_divided, stiffness):
    """A beam between pins deflects PL³/48EI. Its releases stay at its true ends."""
    model = Sketch()
    pinned = {"releases": (4, 5, 10, 11), "factors": NO_SHEAR}
    loaded = model.beam((-3, 0, 0), (3, 0, 0), **pinned)
    model.beam((0, -3, 0), (0, 3, 0), is_divided=is_divided, **pinned)
    for joint in model.joints.values():
        joint.fixed = ALL
    model.patterns["dead"].on_lines.append(LineLoad(loaded, DOWN, None, 0.5))
    moved = displacements(model.frame())
    assert moved["B1~1"][2] == pytest.approx(-10 * 6**3 / (48 * BEAM_EI * stiffness))


def test_a_load_that_varies_keeps_its_resultant_on_the_pieces_of_its_line():
    model = Sketch()
    first, *_ = model.table(BAY)
    model.beam((2, 0, 3), (2, 4, 3))
    model.patterns["dead"].on_lines.append(LineLoad(first, (0, 0, 0), DOWN, 1 / 6, 4 / 6))
    frame = model.frame()
    assert {"B2~1", "B2~2"} < set(frame.members)
    assert resultant(frame) == pytest.approx((15, 3, 0))


def test_end_lengths_come_from_the_sections_that_meet_and_a_beam_weighs_its_clear_length():
    model = Sketch()
    model.table(BAY, end_lengths_m=None, rigid_share=0.5)
    model.weighs_as_etabs = True
    model.patterns["dead"].self_weight = 1
    frame = model.frame()
    assert frame.rigid_ends_m[frame.members.index("C1")] == pytest.approx([0, 0.25])
    assert frame.rigid_ends_m[frame.members.index("B2")] == pytest.approx([0.1, 0.1])
    columns_kn = 4 * 3 * 0.16 * 25
    assert resultant(frame)[0] == pytest.approx(columns_kn + (20 - 4 * 0.4) * 0.15 * 25)
    model.weighs_as_etabs = False
    assert resultant(model.frame())[0] == pytest.approx(columns_kn + 20 * 0.15 * 25)


@pytest.mark.parametrize(("as_etabs", "shares"), [(True, [3, 0, 3]), (False, [1, 3, 2])])
def test_etabs_keeps_the_mass_of_a_divided_line_at_its_ends(as_etabs, shares):
    model = Sketch()
    model.beam((0, 0, 3), (6, 0, 3), mass_t_m=1)
    model.column(2, 0)
    model.mass_source.has_elements = False
    model.weighs_as_etabs = as_etabs
    meshed = mesh(model, Notes())
    nodes = [meshed.joint_nodes[joint] for joint in ("0,0,3", "2,0,3", "6,0,3")]
    assert meshed.frame.masses[nodes, 0] == pytest.approx(shares)


def test_a_null_line_loads_the_beam_that_it_lies_on_or_else_its_ends():
    model = Sketch()
    first, *_ = model.table(BAY)
    for start_m, end_m in (((5, 0, 3), (1, 0, 3)), ((3, 0, 3), (3, 4, 3)), ((7, 0, 3), (7, 4, 3))):
        model.patterns["dead"].on_lines.append(LineLoad(model.beam(start_m, end_m, None), DOWN, DOWN))
    frame = model.frame()
    assert line_load_kn(frame, first) == pytest.approx(40)
    assert resultant(frame) == pytest.approx((120, 13 / 3, 4 / 3))


def test_a_beam_on_springs_sinks_evenly_under_an_even_load():
    """Winkler: w = q/k."""
    model = Sketch()
    beam = model.beam((0, 0, 0), (10, 0, 0), springs=(1000, 1000, 2000))
    model.at(0, 0, 0).fixed = (3,)
    model.patterns["dead"].on_lines.append(LineLoad(beam, DOWN, DOWN))
    moved = displacements(model.frame())
    assert len(moved) == 9
    sunk_m = [moved[name][2] for name in ("0,0,0", *(f"B1~{step}" for step in range(1, 8)), "10,0,0")]
    assert np.trapezoid(sunk_m) / 8 == pytest.approx(-10 / 2000)
    assert sunk_m[4] == pytest.approx(-10 / 2000, rel=0.01)


def test_joints_in_an_equal_constraint_share_a_load():
    model = Sketch()
    model.column(0, 0, factors=NO_SHEAR)
    model.column(5, 0, factors=NO_SHEAR)
    model.constraints.append(Constraint(("0,0,3", "5,0,3"), (0,), is_body=False))
    model.patterns["dead"].on_joints.append(JointLoad("0,0,3", (10, 0, 0, 0, 0, 0)))
    assert displacements(model.frame())["5,0,3"][0] == pytest.approx(5 * 3**3 / (3 * COLUMN_EI))


def four_cantilevers():
    model = Sketch()
    model.mass_source = MassSource(has_elements=False)
    for corner_m in BAY:
        model.column(*corner_m, factors=NO_SHEAR)
        model.at(*corner_m, 3).mass = (5, 5, 0, 0, 0, 0)
        model.at(*corner_m, 3).diaphragm = model.at(*corner_m, 0).diaphragm = "D1"
    return model


def test_a_diaphragm_is_a_body_at_each_level_and_ties_nothing_on_the_supports():
    meshed = mesh(four_cantilevers(), Notes())
    assert [meshed.frame.nodes[master] for master in meshed.frame.floors] == ["D1@1"]
    assert meshed.storeys == [("1", 3, 3, 20)]
    assert meshed.diaphragms[-1] == ("D1", "1", 3, 20, (3, 2), 20 * 13)
    assert periods_s(meshed.frame)[0] == pytest.approx(2 * np.pi * np.sqrt(5 * 3**3 / (3 * COLUMN_EI)))


def test_a_diaphragm_turns_about_its_one_support():
    model = four_cantilevers()
    model.at(6, 4, 3).fixed = (0, 1)
    model.patterns["dead"].on_joints.append(JointLoad("0,0,3", (10, 0, 0, 0, 0, 0)))
    moved = displacements(model.frame())
    assert moved["6,4,3"][:2] == pytest.approx([0, 0], abs=1e-12)
    assert moved["0,0,3"][:2] == pytest.approx(np.array([4, -6]) * moved["0,0,3"][5])
    assert moved["0,0,3"][0] > 1e-5


def test_a_joint_that_only_a_diaphragm_holds_keeps_its_load_in_plan_and_a_loose_one_is_doubted():
    model = four_cantilevers()
    model.at(3, 2, 3).diaphragm = "D1"
    model.patterns["dead"].on_joints.append(JointLoad("3,2,3", (40, 0, 0, 0, 0, 0)))
    moved = displacements(model.frame())
    assert moved["3,2,3"][[0, 1, 5]] == pytest.approx([10 * 3**3 / (3 * COLUMN_EI), 0, 0])
    model.at(3, 2, 3).diaphragm = None
    notes = Notes()
    mesh(model, notes)
    assert [(note.code, note.blocks_pass) for note in notes] == [("joints-on-nothing", True)]


def test_a_disconnected_joint_is_in_its_storeys_mass_but_not_in_its_diaphragms():
    model = four_cantilevers()
    for joint in model.joints.values():
        joint.diaphragm = None
    model.slab(BAY, "membrane", diaphragm="D1")
    model.at(0, 0, 3).is_disconnected = True
    weighed = weigh(model, Notes())
    assert (weighed.storeys[0].mass_t, weighed.diaphragms[0].mass_t) == (20, 15)


def test_a_diaphragm_at_two_levels_of_a_storey_is_doubted():
    model = four_cantilevers()
    model.storeys = [Storey("Roof", 3)]
    model.base_m = 0
    notes = Notes()
    weigh(model, notes)
    assert not list(notes)
    model.column(9, 0, 2.5)
    model.at(9, 0, 2.5).diaphragm = "D1"
    weigh(model, notes)
    assert [(note.code, note.blocks_pass) for note in notes] == [("diaphragm-at-several-levels", True)]


def test_the_top_of_a_wall_is_in_the_diaphragm_that_both_its_corners_are_in():
    model = Sketch()
    model.wall((0, 0), (5, 0), 0, 3)
    model.at(0, 0, 3).diaphragm = model.at(5, 0, 3).diaphragm = "D1"
    frame = model.frame()
    assert np.array_equal(frame.is_tied, frame.xyz_m[:, 2] == 3)


def test_p_delta_softens_a_cantilever_as_its_buckling_load_says():
    """The stiffness falls by nearly P/Pcr, with Euler's Pcr = π²EI/4L²."""
    model = four_cantilevers()
    first_order_s = periods_s(model.frame())[0]
    euler_kn = np.pi**2 * COLUMN_EI / (4 * 3**2)
    for corner_m in BAY:
        load = (0, 0, -0.05 * euler_kn, 0, 0, 0)
        model.patterns["dead"].on_joints.append(JointLoad(model.joint((*corner_m, 3)), load))
    model.p_delta = {"dead": 2}
    assert periods_s(model.frame())[0] == pytest.approx(first_order_s / np.sqrt(0.9), rel=2e-3)


def test_the_mass_source_sets_each_cases_share():
    model = Sketch()
    first, *_ = model.table(BAY)
    model.patterns["dead"] = Pattern("permanent", 1, on_lines=[LineLoad(first, DOWN, DOWN)])
    model.patterns["live"] = Pattern("live", on_lines=[LineLoad(first, DOWN, DOWN)])
    model.patterns["empty"] = Pattern("other")
    model.mass_source = MassSource(patterns={"live": 0.25}, is_lateral_only=True)
    frame = model.frame()
    shares = {name: case.mass_share for name, case in frame.cases.items()}
    assert shares == {"dead (self-weight)": 1, "dead": 0, "live": 0.25}
    assert frame.masses.sum(axis=0) * G == pytest.approx([48 + 75 + 15, 48 + 75 + 15, 0, 0, 0, 0])


def test_mass_between_storeys_goes_to_the_nearest():
    model = Sketch()
    model.column(0, 0, 6)
    model.storeys = [Storey("First", 3), Storey("Roof", 6)]
    model.mass_source = MassSource(has_elements=False, is_lumped_at_storeys=True)
    for level_m, mass_t in ((3, 1), (4, 2), (4.5, 4), (5, 8)):
        model.at(0, 0, level_m).mass = (mass_t, mass_t, 0, 0, 0, 0)
    frame = model.frame()
    masses_t = dict(zip(frame.nodes, frame.masses[:, 0], strict=True))
    assert (masses_t["0,0,3"], masses_t["0,0,6"], sum(masses_t.values())) == (5, 10, 15)


def test_a_section_with_no_shape_is_refused_by_name_but_the_rest_can_be_weighed():
    model = Sketch()
    model.table(BAY)
    model.line_sections["beam"] = LineSection(model.line_sections["beam"].material, None)
    model.line_sections["unused"] = model.line_sections["beam"]
    with pytest.raises(InputError, match=r"catalogue: beam\."):
        model.frame()
    notes = Notes()
    assert weigh(model, notes).storeys[0].mass_t == pytest.approx(24 / G)
    assert [note.code for note in notes] == ["sections-not-weighed"]


def test_a_mechanism_is_named_by_the_users_joint():
    model = Sketch()
    model.column(0, 0)
    model.beam((0, 0, 3), (4, 0, 3), releases=(4,))
    with pytest.raises(InputError, match='node "4,0,3" in direction z'):
        System(model.frame())
