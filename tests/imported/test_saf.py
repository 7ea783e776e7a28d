"""Models in SAF. Expected values are closed forms, or those of the same frame in Abalo's own format."""

import math
from dataclasses import astuple

import numpy as np
import pytest
from fuzzing import fuzz
from saf_books import BEAMS, COLUMNS, NODES, RIGID, building, coordinates, member, parametric, workbook
from support import TF, refused, save, toml_text

import abalo
from abalo.core.notes import Notes, Where, translator
from abalo.structures.drawn.meshing import mesh, weigh
from abalo.structures.frame.eigen import lowest_modes
from abalo.structures.frame.system import System
from abalo.subjects.imported.saf import is_saf, read_saf

SLAB = {
    "Name": "S",
    "Material": "C30",
    "Thickness": 200,
    "Nodes": "A1;B1;C1;D1",
    "Edges": "Line;Line;Line;Line",
}


def read(sheets):
    return read_saf(workbook(sheets), Where("model.xlsx"))


def periods_s(sheets):
    frame = mesh(read(sheets).model, Notes()).frame
    return lowest_modes(System(frame), 3)[0].periods_s[:3]


def mattering(imported):
    return {omission.name or omission.what for omission in imported.left_out if omission.matters}


def mass_t(sheets):
    return sum(storey.mass_t for storey in weigh(read(sheets).model, Notes()).storeys)


def with_nodes(sheets, **nodes):
    sheets["StructuralPointConnection"] += [{"Name": name, **coordinates(xyz)} for name, xyz in nodes.items()]
    return sheets


def test_a_building_has_the_modes_of_the_same_frame_in_abalos_format(tmp_path):
    # Half of each member's mass is at each of its ends.
    masses_t = dict.fromkeys(NODES, 0.0)
    members = []
    for pairs, section, t_m in ((COLUMNS, "column", 2.5 * 0.15), (BEAMS, "beam", 2.5 * 0.12 + 20 / TF)):
        for i, j in pairs:
            members.append({"id": i + j, "i": i, "j": j, "section": section})
            if i + j == "A2B2":
                members[-1]["release_j"] = ["ry"]
            for node in (i, j):
                masses_t[node] += t_m * math.dist(NODES[i], NODES[j]) / 2
    concrete = {"E": "30 GPa", "poisson": 0.2}
    typed = toml_text(
        shear_deformation=True,
        nodes=[{"id": name, "xyz": list(xyz)} for name, xyz in NODES.items()],
        members=members,
        sections={
            "column": {"width": "30 cm", "depth": "50 cm", **concrete},
            "beam": {"width": "20 cm", "depth": "60 cm", **concrete},
        },
        supports=[{"node": ["A0", "B0", "C0", "D0"]}],
        masses=[{"node": node, "mass": f"{t:.9f} t"} for node, t in masses_t.items() if "0" not in node],
    )
    expected = abalo.analyse_frame(save(tmp_path, "typed.toml", typed), modes=3)
    assert periods_s(building()) == pytest.approx(expected.periods_s[:3], rel=1e-6)


def test_what_the_format_lacks_is_said_and_does_not_matter():
    imported = read(building())
    assert is_saf(building())
    assert not is_saf(["Nodes", "Members"])
    assert (imported.program, imported.units) == ("SAF 2.1.0", "kN, m")
    assert imported.model.mass_source.patterns == {"Own": 1, "Dead": 1}
    assert imported.model.storeys == [("First", 3), ("+6.00", 6)]
    assert "no-mass-source" in {omission.what for omission in imported.left_out}
    assert not mattering(imported)


def test_self_weight_is_mass_once_whether_or_not_a_case_has_it():
    sheets = building()
    del sheets["StructuralLoadCase"][0]
    expected_t = 2.5 * (0.15 * 4 * 4.5 + 0.12 * 40) + 20 * 40 / TF
    assert [mass_t(building()), mass_t(sheets)] == pytest.approx([expected_t, expected_t])


def test_a_file_that_may_lack_its_loads_is_doubted():
    sheets = building()
    sheets["Model"]["Ignored groups"] = "StructuralLoad"
    del sheets["StructuralCurveAction"]
    assert mattering(read(sheets)) == {"no-permanent-loads", "saf-ignored-objects"}


def test_a_quarter_of_a_stored_load_is_mass():
    sheets = building()
    sheets["StructuralLoadGroup"] = [{"Name": "G", "Load group type": "Variable", "Load type": "Storage"}]
    sheets["StructuralLoadCase"][2]["Load group"] = "G"
    assert mass_t(sheets) - mass_t(building()) == pytest.approx(0.25 * 5 * 40 / TF)


def test_imperial_units_change_no_period():
    sheets = building()
    sheets["Model"]["System of units"] = "Imperial"
    sheets["StructuralMaterial"][0] |= {"Unit mass": 2500 / 16.018463, "E modulus": 30000 / 6.894757}
    for row in sheets["StructuralCrossSection"]:
        row["Parameters"] = ";".join(str(float(size) / 25.4) for size in row["Parameters"].split(";"))
    for row in sheets["StructuralPointConnection"]:
        row |= coordinates(np.array(NODES[row["Name"]]) / 0.3048)
    for row in sheets["StructuralCurveAction"]:
        row["Value 1"] /= 14.593903
    assert periods_s(sheets) == pytest.approx(periods_s(building()), rel=1e-6)


def test_a_unit_in_a_heading_outranks_the_systems():
    sheets = building()
    del sheets["StructuralMaterial"][0]["E modulus"]
    sheets["StructuralMaterial"][0]["E Modulus [GPa]"] = "30,0"
    assert read(sheets).model.line_sections["beam"].material.e_kpa == 30e6


@pytest.mark.parametrize(
    ("upright", "turn", "load"),
    [
        ("Y vertical", lambda x, y, z: (x, z, -y), ("Y", 1)),
        ("minus Y vertical", lambda x, y, z: (x, -z, y), ("Y", -1)),
        ("X vertical", lambda x, y, z: (z, x, y), ("X", 1)),
        ("minus X vertical", lambda x, y, z: (-z, x, -y), ("X", -1)),
        ("minus Z vertical", lambda x, y, z: (x, -y, -z), ("Z", -1)),
    ],
)
def test_the_vertical_axis_changes_no_period(upright, turn, load):
    sheets = building()
    sheets["Model"]["Global coordinate system"] = upright
    for row in sheets["StructuralPointConnection"] + sheets["StructuralCurveMember"]:
        row |= coordinates(turn(*(row[f"Coordinate {axis}"] for axis in "XYZ")))
    for row in sheets["StructuralCurveAction"]:
        row |= {"Direction": load[0], "Value 1": load[1] * row["Value 1"]}
    assert periods_s(sheets) == pytest.approx(periods_s(building()))


def test_sections_that_are_drawn_along_y_change_no_period():
    sheets = building()
    sheets["Model"]["LCS of cross-section"] = "YMinusZX"
    for row in sheets["StructuralCurveMember"]:
        row["LCS"] = "Y by vector"
    sheets["RelConnectsStructuralMember"][0] |= {"fiy": "Rigid", "fiz": "Free"}
    assert periods_s(sheets) == pytest.approx(periods_s(building()))


def test_local_axes_and_system_lines():
    sheets = building()
    column, beam = sheets["StructuralCurveMember"][0], sheets["StructuralCurveMember"][8]
    column |= {"LCS": "z by point", **coordinates((5, 0, 2)), "LCS Rotation": 90}
    beam |= {"System line": "Bottom right", "Analysis Z Eccentricity of End Node": 50}
    lines = read(sheets).model.lines
    assert lines["A0A1"].vecxz == pytest.approx((0, 1, 0))
    # As in the format's example, the bottom right corner moves the section by half its sides along +y and +z.
    assert np.array(lines["A1B1"].offsets_m) == pytest.approx(np.array([(0, 0.1, 0.3), (0, 0.1, 0.35)]))


@pytest.mark.parametrize(
    ("shape", "parameters", "area_mm2", "iy_mm4"),
    [
        ("Circle", "400", math.pi * 200**2, math.pi * 200**4 / 4),
        ("Pipe", "200;10", math.pi * (100**2 - 90**2), math.pi * (100**4 - 90**4) / 4),
        ("Oval", "600;300", math.pi * 300 * 150, math.pi * 150 * 300**3 / 4),
        ("I rolled", "300;150;10;6;15", 3000 + 280 * 6, (150 * 300**3 - 144 * 280**3) / 12),
        ("I section", "300;150;150;10;10;6", 3000 + 280 * 6, (150 * 300**3 - 144 * 280**3) / 12),
        ("Tube", "200;100;10;0;0", 20000 - 180 * 80, (100 * 200**3 - 80 * 180**3) / 12),
    ],
)
def test_parametric_sections(shape, parameters, area_mm2, iy_mm4):
    sheets = building()
    sheets["StructuralCrossSection"][1] = parametric("beam", shape, parameters)
    section = read(sheets).model.line_sections["beam"].shape
    assert (section.area, section.iy) == pytest.approx((area_mm2 / 1e6, iy_mm4 / 1e12))


def test_general_and_manufactured_sections():
    sheets = building()
    column, beam = sheets["StructuralCrossSection"]
    column |= {"Cross-section type": "General", "Profile": "hollow"}
    beam |= {"Cross-section type": "Manufactured", "Profile": "IPE300"}
    sheets["CompositeShapeDef"] = [
        {
            "Name": "hollow",
            "Material name 1": "C30",
            "Polygon contour 1": "0;0| 300;0| 300;500| 0;500",
            "Polygon contour 2": "100;100| 100;400| 200;400| 200;100",
        }
    ]
    sections = read(sheets).model.line_sections
    assert sections["column"].shape.iy == pytest.approx((0.3 * 0.5**3 - 0.1 * 0.3**3) / 12)
    assert sections["beam IPE300"].shape is None
    beam |= {"A": 5.38e-3, "Iy": 8.356e-5, "Iz": 6.04e-6, "It": 2.01e-7}
    assert astuple(read(sheets).model.line_sections["beam"].shape)[:4] == (
        5.38e-3,
        8.356e-5,
        6.04e-6,
        2.01e-7,
    )


def test_an_arc_becomes_chords_that_carry_its_load():
    sheets = with_nodes(building(), M=(3, -3, 3))
    sheets["StructuralCurveMember"][8] |= {"Nodes": "A1;M;B1", "Segments": "Circular Arc"}
    chords_m = 12 * 2 * 3 * math.sin(math.radians(7.5))
    assert mass_t(sheets) - mass_t(building()) == pytest.approx((chords_m - 6) * (0.3 + 20 / TF))


def test_a_slab_with_an_opening_a_region_a_rib_and_loads_weighs_what_they_do():
    sheets = with_nodes(
        building(), a=(1, 1, 3), b=(2, 1, 3), c=(2, 2, 3), d=(1, 2, 3), p=(3, 0, 3), q=(3, 4, 3)
    )
    sheets = with_nodes(sheets, e=(4, 1, 3), f=(5, 1, 3), g=(5, 3, 3), h=(4, 3, 3))
    sheets["StructuralSurfaceMember"] = [SLAB]
    sheets["StructuralSurfaceMemberOpening"] = [{"Name": "O", "2D Member": "S", "Nodes": "a;b;c;d"}]
    sheets["StructuralSurfaceMemberRegion"] = [
        {"Name": "R", "2D Member": "S", "Material": "C30", "Thickness": 400, "Nodes": "e;f;g;h"}
    ]
    sheets["StructuralCurveMemberRib"] = [
        member("p", "q", "beam", (0, 0, 1)) | {"2D member": "S", "Alignment": "Bottom"}
    ]
    down = {"Direction": "Z", "Load case": "Dead"}
    sheets["StructuralSurfaceAction"] = [
        {"2D Member": "S", "Value": -2, "Coordinate system": "Local", **down}
    ]
    sheets["StructuralCurveAction"].append({"2D Member Opening": "O", "Edge": 2, "Value 1": -7, **down})
    sheets["StructuralPointAction"] = [
        {"Reference member": "A1B1", "Value": -3, "Position x": 0.2, "Repeat (n)": 3, "Delta x": 0.1, **down}
    ]
    added_t = 2.5 * (0.2 * 21 + 0.4 * 2 + 0.12 * 4) + (2 * 23 + 7 + 9) / TF
    assert mass_t(sheets) - mass_t(building()) == pytest.approx(added_t)
    assert read(sheets).model.lines["pq"].offsets_m[0] == pytest.approx((0, 0, -0.1 - 0.3))
    assert periods_s(sheets)[0] > periods_s(building())[0]


def test_a_one_way_panel_loads_only_the_beams_that_it_spans_to():
    sheets = building()
    panel = {"Name": "P", "Nodes": "A1;B1;C1;D1", "LCS Type": "x by vector", **coordinates((1, 0, 0))}
    sheets["StructuralSurfaceActionDistribution"] = [panel | {"Distribution to": "One way - Y"}]
    sheets["StructuralSurfaceAction"] = [
        {"2D Member Distribution": "P", "Direction": "Z", "Value": -2, "Load case": "Dead"}
    ]
    area = read(sheets).model.areas["P"]
    assert (area.is_one_way, area.axis) == (True, (0, 1, 0))
    assert mass_t(sheets) - mass_t(building()) == pytest.approx(2 * 24 / TF)


def test_a_wall_that_is_fixed_along_its_foot_bends_as_a_cantilever(tmp_path):
    sheets = building()
    for sheet in ("CurveMember", "PointSupport", "CurveAction"):
        del sheets[f"Structural{sheet}"]
    del sheets["RelConnectsStructuralMember"]
    sheets["StructuralMaterial"][0]["Poisson coefficient"] = 0
    sheets["StructuralSurfaceMember"] = [SLAB | {"Nodes": "A0;B0;B2;A2"}]
    sheets["StructuralEdgeConnection"] = [{"2D Member": "S", "Edge": 1, **RIGID}]
    result = abalo.analyse_frame(save(tmp_path, "wall.xlsx", workbook(sheets)), modes=3)
    # An even cantilever has ω = 3.516 √(EI / mL⁴). Masses at five levels lengthen its period by 2 %.
    expected_s = 2 * math.pi / 3.516 * math.sqrt(0.5 * 6**4 / (30e6 * 0.2**3 / 12))
    assert result.periods_s[0] == pytest.approx(expected_s, rel=0.03)


def test_a_varying_load_is_measured_from_its_origin():
    sheets = building()
    load = {"Member": "A1B1", "Direction": "Z", "Distribution": "Trapez", "Value 1": -1, "Value 2": -4}
    load |= {"Coordinate definition": "Absolute", "Origin": "From end", "Start point": 0, "End point": 1.5}
    sheets["StructuralCurveAction"] = [load | {"Load case": "Dead"}]
    assert read(sheets).model.patterns["Dead"].on_lines == [("A1B1", (0, 0, -4), (0, 0, -1), 0.75, 1)]


def test_supports_of_edges_and_surfaces():
    sheets = building()
    sheets["StructuralSurfaceMember"] = [
        SLAB | {"Nodes": "A0;B0;C0;D0"},
        SLAB | {"Name": "W", "Nodes": "A0;B0;B1;A1"},
    ]
    sheets["StructuralEdgeConnection"] = [
        {"2D Member": "W", "Edge": 1, **RIGID, "uz": "Flexible", "Stiffness Z": 10}
    ]
    sheets["StructuralSurfaceConnection"] = [{"2D Member": "S", "C1x": 5, "C1y": 5, "C1z": 20}]
    model = read(sheets).model
    assert sum(joint.springs[2] for joint in model.joints.values()) == pytest.approx(6 * 10_000)
    assert sum(joint.fixed == (0, 1, 3, 4, 5) for joint in model.joints.values()) == 11
    assert model.areas["S"].springs == pytest.approx((5000, 5000, 20_000))


@pytest.mark.parametrize(
    ("sheet", "row", "what"),
    [
        ("RelConnectsStructuralMember", {"fiy": "Flexible", "Stiffness Fiy": 5}, "flexible-hinge"),
        ("StructuralCurveMember", {"Behaviour in analysis": "Tension only"}, "one-way-member"),
        ("StructuralCurveMember", {"Arbitrary definition": "AD1"}, "varying-section"),
        ("StructuralPointSupport", {"uz": "Compression only"}, "nonlinear-support"),
        ("StructuralMaterial", {"G modulus": 600}, "material-not-isotropic"),
        ("StructuralCrossSection", {"Shape": "L section", "Parameters": "500;500;200;200"}, "skew-section"),
        ("StructuralSurfaceMember", SLAB | {"System plane at": "Top"}, "surface-eccentricity"),
        ("StructuralSurfaceMember", SLAB | {"Nodes": "A1;B1;C2;D1"}, "curved-surface"),
        ("StructuralSurfaceActionFree", {"Load case": "Dead"}, "StructuralSurfaceActionFree"),
        ("RelConnectsRigidLink", {"Nodes": "A1;C1", **RIGID, "ux": "Free"}, "saf-flexible-link"),
        ("StructuralDamper", {"Name": "D"}, "StructuralDamper"),
    ],
)
def test_what_is_not_honoured_matters(sheet, row, what):
    sheets = building()
    sheets.setdefault(sheet, [{}])[0].update(row)
    imported = read(sheets)
    assert mattering(imported) == {what}
    assert all(translator("pt")(omission.words.key, name="") for omission in imported.left_out)


@pytest.mark.parametrize(
    ("sheet", "row", "code"),
    [
        ("StructuralCurveMember", {"Nodes": "A0;Z9"}, "saf-undefined"),
        ("StructuralCurveMember", {"Nodes": "A0;A0"}, "drawn-without-length"),
        ("StructuralCurveMember", {"Segments": "Circular Arc"}, "saf-bad-segments"),
        ("StructuralCurveMember", coordinates((0, 0, 1)), "local-axis-along-member"),
        ("StructuralMaterial", {"E modulus": None}, "material-without-properties"),
        ("StructuralCrossSection", {"Parameters": "500;0"}, "bad-dimensions"),
        ("StructuralPointSupport", {"ux": "C:\\Secret"}, "saf-unknown-word"),
        ("StructuralPointConnection", {"Coordinate X": "far"}, "saf-not-a-number"),
        ("StructuralCurveAction", {"Start point": 0, "End point": 100}, "beyond-member"),
    ],
)
def test_refusals_name_the_sheet_and_the_row(sheet, row, code):
    sheets = building()
    sheets[sheet][0].update(row)
    with refused(code, sheet, "row 2"):
        read(sheets)


def test_damaged_files_are_read_or_refused(tmp_path):
    sheets = building() | {"StructuralSurfaceMember": [SLAB]}
    assert fuzz(
        lambda path: read_saf(path.read_bytes(), Where(path.name)),
        save(tmp_path, "m.xlsx", workbook(sheets)),
        100,
    )


def test_the_formats_own_example(reference):
    imported = read_saf((reference / "models" / "saf22-house.xlsx").read_bytes(), Where("house.xlsx"))
    model = imported.model

    def rows(names, sheet):
        places = [imported.places[name] for name in names]
        return len({place.row for place in places if place.sheet == sheet})

    assert rows(model.joints, "StructuralPointConnection") == 127
    assert rows(model.lines, "StructuralCurveMember") == 42
    assert rows(model.areas, "StructuralSurfaceMember") == 11
    assert [storey.level_m for storey in model.storeys] == [3.6, 7.2]
    assert {"edge-hinge", "RelConnectsRigidMember", "varying-thickness"} <= mattering(imported)
