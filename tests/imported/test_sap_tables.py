"""Models in SAP2000's tables, and their copies with a seismic action."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
from csi_tables import ETABS, SAP, WHERE, as_sheets, mattering, periods_s, read, sap_with, tables_in, workbook

from abalo import InputError
from abalo.core.notes import Notes
from abalo.structures.drawn.meshing import mesh
from abalo.structures.drawn.objects import Constraint, LineLoad
from abalo.subjects.imported.csi_tables import units
from abalo.subjects.imported.csi_tables.copies import sap_copy, workbook_copy
from abalo.subjects.imported.files import open_imported
from abalo.subjects.imported.writing import AddedAction, AddedForces, AddedSpectrum, FloorForce

G = 9.80665
SPECTRUM = AddedSpectrum("S", np.array([0, 0.5, 2]), np.array([0.1, 0.25, 0.0625]), 0.05, (1.0, 1.2), 0.05)
ON_DIAPHRAGM = AddedForces("EX", "x", [FloorForce(3, 100, (3, 1.5), [])], 0.05)
ON_JOINTS = AddedForces("EY", "y", [FloorForce(3, 80, (1.5, 0), [("5", 0.75), ("6", 0.25)])], 0.1)
ACTION = AddedAction([SPECTRUM], [ON_DIAPHRAGM, ON_JOINTS])


def with_commas(text):
    return re.sub(r"(=\d+)\.(\d+(?:E-\d+)?\s)", r"\1,\2", text)


def sway_s(inertia_m4):
    """Four cantilevers of k = 3EI/L³ under 240 kN."""
    return 2 * math.pi * math.sqrt(240 / G / (4 * 3 * 30e6 * inertia_m4 / 27))


@pytest.mark.parametrize(
    "content", [SAP, with_commas(SAP), as_sheets(SAP)], ids=["text", "commas", "workbook"]
)
def test_a_floor_on_cantilevers_has_their_periods(content):
    imported = read(content)
    assert (imported.program, imported.units, mattering(imported)) == ("SAP2000 24.1.0", "kN, cm", set())
    # The second mode twists.
    assert periods_s(imported.model)[::2] == pytest.approx([sway_s(9e-4), sway_s(16e-4)])


def test_modifiers_axes_releases_and_offsets_are_in_abalos_axes():
    line = read(
        sap_with(
            Frame_Property_Modifiers="Frame=1 I33Mod=0.5 AS2Mod=0.7 WeightMod=0.9",
            Frame_Local_Axes_Assignments_1__Typical="Frame=1 Angle=90 AdvanceAxes=No",
            Frame_Release_Assignments_1__General="Frame=1 TI=Yes M3J=Yes M2J=No PartialFix=No",
            Frame_Offset_Along_Length_Assignments="Frame=1 Type=User LengthI=0 LengthJ=50 RigidFactor=0.5",
            Frame_Insertion_Point_Assignments='Frame=1 CardinalPt="8 (top center)" CoordSys=GLOBAL JtOffsetXJ=5',
        )
    ).model.lines["1"]
    assert (line.factors.iy, line.factors.shear_z, line.factors.weight) == (0.5, 0.7, 0.9)
    assert line.vecxz == pytest.approx((0, 1, 0))
    assert (line.releases, line.end_lengths_m, line.rigid_share) == ((3, 10), (0, 0.5), 0.5)
    # The top of the section, 0.2 m along its axis 2, is on the joints.
    assert np.array(line.offsets_m) == pytest.approx(np.array([(0, -0.2, 0), (0.05, -0.2, 0)]))


def test_springs_masses_and_loads_turn_with_their_axes():
    imported = read(
        sap_with(
            Coordinate_Systems="Name=B X=100 Y=0 Z=0 AboutZ=90",
            Joint_Coordinates="Joint=9 CoordSys=B CoordType=Cartesian XorR=200 Y=0 Z=300",
            Joint_Local_Axes_Assignments_1__Typical="Joint=9 AngleA=90",
            Joint_Spring_Assignments_1__Uncoupled="Joint=9 CoordSys=Local U1=10 R3=500",
            Joint_Added_Mass_By_Weight_Assignments="Joint=9 CoordSys=GLOBAL Weight1=9.80665",
            Joint_Loads__Force="Joint=9 LoadPat=EX CoordSys=B F1=7",
            Frame_Spring_Assignments='Frame=1 Type=Simple Stiffness=1 Dir1Type="Object Axes" Dir=2',
            Frame_Loads__Distributed="Frame=1 LoadPat=EX CoordSys=Local Type=Force Dir=2 DistType=AbsDist "
            "AbsDistA=75 AbsDistB=150 FOverLA=0.01 FOverLB=0.02",
        )
    )
    model = imported.model
    assert not mattering(imported)
    assert model.joints["9"].xyz_m == pytest.approx((1, 2, 3))
    assert model.joints["9"].springs == pytest.approx((0, 1000, 0, 0, 0, 5))
    assert model.joints["9"].mass == pytest.approx((1, 0, 0, 0, 0, 0))
    assert model.lines["1"].springs == pytest.approx((0, 0, 1e4))
    assert model.patterns["EX"].on_joints[0].load == pytest.approx((0, 7, 0, 0, 0, 0))
    assert model.patterns["EX"].on_lines == [LineLoad("1", (1, 0, 0), (2, 0, 0), 0.25, 0.5)]


def test_bodies_and_equal_constraints_keep_their_freedoms():
    model = read(
        sap_with(
            Constraint_Definitions__Body="Name=B UX=No UY=No UZ=Yes RX=Yes RY=Yes RZ=No",
            Constraint_Definitions__Equal="Name=E UZ=Yes",
            Joint_Constraint_Assignments="Joint=5 Constraint=B\nJoint=6 Constraint=B\n"
            "Joint=7 Constraint=E\nJoint=8 Constraint=E",
        )
    ).model
    assert model.constraints == [Constraint(("5", "6"), (2, 3, 4), True), Constraint(("7", "8"), (2,), False)]


def test_p_delta_comes_from_the_case_before_the_modal_one():
    text = sap_with(
        Load_Case_Definitions="Case=PD Type=NonStatic InitialCond=Zero",
        Case__Static_1__Load_Assignments='Case=PD LoadType="Load pattern" LoadName=DEAD LoadSF=1.2',
        Case__Static_4__Nonlinear_Parameters="Case=PD GeoNonLin=P-Delta",
    )
    assert read(text).model.p_delta == {}
    assert read(text.replace("LinModal   InitialCond=Zero", "LinModal InitialCond=PD")).model.p_delta == {
        "DEAD": 1.2
    }


@pytest.mark.parametrize(("at_frames", "members"), [("No", 6), ("Yes", 8)])
def test_crossed_braces_are_joined_only_if_the_file_says_so(at_frames, members):
    meshing = f"AutoMesh=Yes AtJoints=Yes AtFrames={at_frames}"
    text = sap_with(
        Connectivity__Frame="Frame=5 JointI=1 JointJ=6\nFrame=6 JointI=2 JointJ=5",
        Frame_Section_Assignments='Frame=5 AnalSect="Pilar térreo"\nFrame=6 AnalSect="Pilar térreo"',
        Frame_Auto_Mesh_Assignments=f"Frame=5 {meshing}\nFrame=6 {meshing}",
    )
    assert len(mesh(read(text).model, Notes()).frame.members) == members


@pytest.mark.parametrize(
    ("tables", "what"),
    [
        ({"Connectivity__Link": "Link=1 JointI=1 JointJ=5"}, "table"),
        ({"Connectivity__Cable": "Cable=1 JointI=1 JointJ=6"}, "table"),
        ({"Connectivity__Solid": "Solid=1"}, "table"),
        ({"Frame_Release_Assignments_2__Partial_Fixity": "Frame=1 M3I=100"}, "table"),
        ({"Something_New": "Frame=1"}, "table"),
        ({"Area_Loads__Surface_Pressure": "Area=1 LoadPat=DEAD Pressure=1"}, "table"),
        ({"Frame_Property_Modifiers": "Frame=1 NewMod=2"}, "table-column"),
        ({"Joint_Local_Axes_Assignments_1__Typical": "Joint=9 AngleA=30"}, "table-no-object"),
        ({"Active_Degrees_Of_Freedom": "UX=Yes UY=No"}, "table-inactive-freedoms"),
        (
            {
                "Joint_Local_Axes_Assignments_1__Typical": "Joint=5 AngleA=30",
                "Joint_Restraint_Assignments": "Joint=5 U1=Yes",
            },
            "table-skew",
        ),
    ],
)
def test_what_is_not_honoured_matters(tables, what):
    assert [kind for kind, _ in mattering(read(sap_with(**tables)))] == [what]


def test_a_workbook_of_only_some_tables_may_lack_what_matters():
    sheets = as_sheets(SAP)
    del sheets["FRAME AUTO MESH ASSIGNMENTS"]
    assert mattering(read(sheets)) == {("sap-some-tables", "")}


def test_notes_may_hold_quotes_and_line_breaks():
    assert (
        read(SAP.replace("U12=0.2", 'U12=0.2   Notes="A "fine" mix,\nof last year"')).model == read(SAP).model
    )


def test_what_is_not_in_use_does_not_matter():
    text = sap_with(
        Link_Property_Definitions_01__General="Link=L LinkType=Linear",
        Constraint_Definitions__Weld="Name=W",
        Frame_Loads__Temperature="Frame=1 LoadPat=EX Temp=20",
        Joint_Displacements="Joint=1 OutputCase=DEAD U1=0",
    )
    assert not mattering(read(text))


@pytest.mark.parametrize(
    ("old", "new", "code", "row"),
    [
        ("JointJ=5", "JointJ=55", "table-undefined", 29),
        ("JointJ=5", "JointJ=1", "table-no-size", 29),
        ("E1=3000", "E1=0", "table-out-of-range", 45),
        ("Joint=2   CoordSys", "Joint=1   CoordSys", "table-defined-twice", 5),
        ("Z=300", "Z 300", "table-broken-row", 8),
        ("KN, cm", "stone, cm", "table-file-units", None),
        ("END TABLE DATA", "", "sap-cut-short", None),
    ],
)
def test_a_fault_is_refused_at_its_line(old, new, code, row):
    with pytest.raises(InputError) as refusal:
        read(SAP.replace(old, new, 1))
    assert (refusal.value.code, refusal.value.where.row) == (code, row)


def resultant(model, pattern):
    """A pattern's forces along x and y, and their moment about the origin."""
    total = np.zeros(3)
    for joint, load in model.patterns[pattern].on_joints:
        x_m, y_m, _ = model.joints[joint].xyz_m
        total += (load[0], load[1], load[5] + x_m * load[1] - y_m * load[0])
    return total


def without_added_patterns(copy, original):
    return replace(copy, patterns={name: copy.patterns[name] for name in original.patterns})


@pytest.mark.parametrize(
    ("content", "write"),
    [
        (SAP.encode(), sap_copy),
        (with_commas(SAP).replace("\n", "\r\n").encode("cp1252"), sap_copy),
        (SAP.encode("utf-16"), sap_copy),
        (workbook(as_sheets(SAP)), workbook_copy),
    ],
    ids=["plain", "brazilian", "utf-16", "workbook"],
)
def test_a_copy_has_the_same_model_and_the_action(content, write):
    copy = write(content, WHERE, ACTION)
    original = read(content).model
    model = read(copy).model
    assert without_added_patterns(model, original) == original
    # The model has a pattern EX already. The torques are 5 % of 4 m and 10 % of 6 m.
    assert resultant(model, "EX_2") == pytest.approx([100, 0, -150])
    assert resultant(model, "EX_2_T") == pytest.approx([0, 0, 20])
    assert resultant(model, "EY") == pytest.approx([0, 80, 120])
    assert resultant(model, "EY_T") == pytest.approx([0, 0, 48])
    tables = tables_in(copy)
    points = [
        (row.number("Period"), row.number("Accel"))
        for row in tables.rows("Function - Response Spectrum - User")
    ]
    assert points == [(0, 0.1), (0.5, 0.25), (2, 0.0625)]
    loads = tables.rows("Case - Response Spectrum 2 - Load Assignments")
    assert [row.number("TransAccSF", units.LENGTH) for row in loads] == pytest.approx([G, 1.2 * G])
    cases = {row.text("Case"): row.text("ModalCase", "") for row in tables.rows("Load Case Definitions")}
    assert cases == {
        "MODAL": "",
        "S_X": "MODAL",
        "S_Y": "MODAL",
        "EX_2": "",
        "EX_2_T": "",
        "EY": "",
        "EY_T": "",
    }
    cells = str([row.cells for title in tables.titles for row in tables.rows(title)])
    assert "obra" not in cells
    assert "ABCDEF" not in cells


def test_a_copy_keeps_the_files_ways_and_every_other_line():
    text = with_commas(SAP)
    copy = sap_copy(text.replace("\n", "\r\n").encode("cp1252"), WHERE, ACTION).decode("cp1252")
    lines = copy.split("\r\n")
    assert lines[0] == "File casa.s2k was saved on 1/2/24 at 10:00:00"
    assert "   Name=S   Period=0,5   Accel=0,25" in lines
    assert "LoadName=U1   CoordSys=GLOBAL   Function=S   Angle=0   TransAccSF=980,665" in copy
    assert copy.count('"LOAD CASE DEFINITIONS"') == 1
    assert len([line for line in text.split("\n") if line not in lines]) == 3


def test_a_workbook_of_etabs_has_no_copy(tmp_path):
    path = tmp_path / "model.xlsx"
    path.write_bytes(workbook(ETABS))
    assert open_imported(path).copy_with is None


# The first two weights are the program's own TotalWt, and the third is summed from the file in the folder's README.
@pytest.mark.parametrize(
    ("name", "weight_kn", "lines", "areas"),
    [
        ("sap14-truss.s2k", 108.482, 60, 6),
        ("sap19-tables.xlsx", 4925.9, 276, 1286),
        ("sap23-steel.$2k", 105.3, 58, 12),
    ],
)
def test_real_models_have_their_weights_and_survive_a_copy(reference, name, weight_kn, lines, areas):
    content = (reference / "models" / name).read_bytes()
    imported = read(content)
    model = imported.model
    assert (len(model.lines), len(model.areas), mattering(imported)) == (lines, areas, set())
    total_kn = 0
    for line in model.lines.values():
        section = model.line_sections[line.section]
        length_m = math.dist(model.joints[line.i].xyz_m, model.joints[line.j].xyz_m)
        total_kn += length_m * section.shape.area * section.material.unit_weight_kn_m3
    assert total_kn == pytest.approx(weight_kn, rel=5e-4)
    write = workbook_copy if name.endswith("xlsx") else sap_copy
    copy = write(content, WHERE, AddedAction([SPECTRUM], []))
    again = read(copy).model
    assert (again.lines.keys(), again.areas.keys()) == (model.lines.keys(), model.areas.keys())
    # A workbook keeps 16 digits.
    for name_of_joint, joint in model.joints.items():
        assert math.dist(again.joints[name_of_joint].xyz_m, joint.xyz_m) < 1e-12
    assert b":\\" not in copy or name.endswith("xlsx")
