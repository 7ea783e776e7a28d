"""Models in the workbooks of ETABS."""

import math

import pytest
from csi_tables import ETABS, mattering, periods_s, read

from abalo import InputError
from abalo.core.notes import Notes
from abalo.structures.drawn.meshing import weigh
from abalo.structures.drawn.objects import AreaKind, LineKind, Storey

# 24 m² with 9.1 kN/m² and 30 % of 3 kN/m², on four cantilevers of k = 3EI/L³ each way.
MASS_T = 240 / 9.80665
K_Y = 4 * 3 * 30e6 * 9e-4 / 27
K_X = 4 * 3 * 30e6 * 16e-4 / 27
SWAYS_S = [2 * math.pi * math.sqrt(MASS_T / stiffness) for stiffness in (K_Y, K_X)]


def with_results(sheets, mass_t=MASS_T, periods=SWAYS_S[:1]):
    return sheets | {
        "Centers Of Mass And Rigidity": ["Story|Diaphragm|Mass X", "||kg", f"Roof|D1|{1000 * mass_t}"],
        "Modal Periods And Frequencies": [
            "Case|Mode|Period",
            "||sec",
            *(f"Modal|1|{period}" for period in periods),
        ],
    }


def without(*titles):
    return {title: rows for title, rows in ETABS.items() if title not in titles}


def test_a_floor_on_cantilevers_has_their_periods():
    imported = read(with_results(ETABS))
    assert imported.model.storeys == [Storey("Roof", 3)]
    # The second mode twists.
    assert periods_s(imported.model)[::2] == pytest.approx(SWAYS_S)
    assert imported.periods_s == pytest.approx(SWAYS_S[:1])
    assert not mattering(imported)


@pytest.mark.parametrize(
    "sheets", [ETABS, with_results(ETABS, periods=[1.05 * SWAYS_S[0]])], ids=["none", "others"]
)
def test_a_missing_table_matters_without_periods_that_confirm_it(sheets):
    assert any("Releases and Partial Fixity" in name for _, name in mattering(read(sheets)))


def test_the_stated_masses_tell_a_missing_mass_source_and_diaphragm():
    sheets = without("Mass Source Definition", "Load Pattern Definitions", "Area Assignments - Diaphragms")
    imported = read(with_results(sheets))
    assert imported.model.mass_source.patterns == {"G": 1, "Q": 0.3}
    assert [pattern.kind for pattern in imported.model.patterns.values()] == [
        "permanent",
        "live",
        "permanent",
    ]
    assert not mattering(imported)
    doubts = {what for what, _ in mattering(read(with_results(sheets, mass_t=2 * MASS_T)))}
    assert {"table-assumed-mass", "table-other-masses"} <= doubts


@pytest.mark.parametrize(
    "title",
    [
        "Point Object Connectivity",
        "Column Object Connectivity",
        "Floor Object Connectivity",
        "Joint Assignments - Restraints",
        "Frame Section Property Definitions - Summary",
        "Material Properties - Basic Mechanical Properties",
        "Slab Property Definitions",
        "Load Pattern Definitions",
    ],
)
def test_a_table_that_the_model_needs_is_asked_for_by_its_title(title):
    with pytest.raises(InputError) as refusal:
        read(without(title))
    assert refusal.value.params == {"titles": title}


def test_a_summary_that_shows_releases_asks_for_their_table():
    summary = {"Frame Assignments - Summary": ["Story|Label|UniqueName|Releases", "", "Roof|C1|1|Yes"]}
    with pytest.raises(InputError, match="Releases and Partial Fixity"):
        read(ETABS | summary)


def test_assignments_are_honoured():
    sheets = ETABS | {
        "Frame Assignments - Local Axes": ["UniqueName|Angle", "|deg", "1|90"],
        "Frame Assignments - Property Modifiers": ["UniqueName|I33 Modifier", "", "1|0.7"],
        "Frame Assignments - End Length Offsets": [
            "UniqueName|Offset Option|Offset I|Offset J|Rigid Factor",
            "||mm|mm|",
            "1|Auto|0|400|0.5",
        ],
        "Joint Assignments - Springs": ["UniqueName|SpringProp", "", "5|K"],
        "Spring Property Definitions - Point Springs": ["Name|Stiffness UY", "|kN/mm", "K|2"],
        "Diaphragm Definitions": ["Name|Rigidity Type", "", "D1|Semi-Rigid"],
        "P-Delta Option Definition": [
            "Automation Method|Load Pattern|Scale Factor",
            "",
            "Iterative Based on Loads|G|1.1",
        ],
        "Null Area Object Connectivity": ["UniqueName|UniquePt1|UniquePt2|UniquePt3", "", "2|5|6|7"],
        "Area Assignments - Section Properties": ["UniqueName|Section Property", "", "1|L", "2|Opening"],
        "Link Object Connectivity": ["UniqueName|UniquePtI", "", "1|5"],
    }
    imported = read(sheets)
    model = imported.model
    column = model.lines["C1@Roof"]
    assert column.vecxz == pytest.approx((0, 1, 0))
    assert (column.factors.iy, column.end_lengths_m, column.rigid_share) == (0.7, (0, 0.4), 0.5)
    assert model.joints["1@Roof"].springs == (0, 2000, 0, 0, 0, 0)
    assert (model.rigid_diaphragms, model.p_delta, model.areas["2"].kind) == (
        set(),
        {"G": 1.1},
        AreaKind.OPENING,
    )
    assert ("table", "Link Object Connectivity") in mattering(imported)


def test_a_waffle_slab_weighs_its_topping_and_its_ribs():
    headings = "Name|Modeling Type|Property Type|Material|Slab Thickness|Overall Depth"
    headings += "|Rib Width at Top|Rib Width at Bottom|Rib Spacing 1|Rib Spacing 2"
    sheets = ETABS | {
        "Slab Property Definitions": [
            headings,
            "|||" + "|mm" * 6,
            "L|Shell-Thin|Waffle|C30|50|250|120|80|500|500",
        ],
        "Material Properties - Basic Mechanical Properties": [
            "Material|UnitWeight|UnitMass|E1",
            "|kN/m³|kg/m³|MPa",
            "C30|25|2550|30000",
        ],
    }
    # Each cell of 0.5 m by 0.5 m has a void of 0.4 m by 0.4 m by 0.2 m.
    weight_kn_m2 = 25 * (0.25 - 0.4 * 0.4 * 0.2 / 0.25)
    assert read(sheets).model.area_sections["L"].weight_kn_m2 == pytest.approx(weight_kn_m2)


def test_the_layout_of_2016_is_put_together_from_its_elements():
    joints = ["Base|1|Joint|7|0|0|0", "Roof|2|Joint|7|0|0|3", "Roof|~1|Frame|C1|0|0|1"]
    sheets = {
        "Objects and Elements - Joints": [
            "Story|Element Label|Object Type|Object Label|Global X|Global Y|Global Z",
            "||||m|m|m",
            *joints,
        ],
        "Objects and Elements - Frames": [
            "Story|Element Label|Object Type|Object Label|Joint I|Joint J",
            "",
            "Roof|1-2|Frame|C1|~1|2",
            "Roof|1-1|Frame|C1|1|~1",
        ],
        "Joint Assignments - Restraints": ["Story|Label|Unique Name|UX|UY|UZ", "", "Base|7|2|Yes|Yes|Yes"],
        "Frame Assignments - Sections": ["Story|Label|Unique Name|Analysis Section", "", "Roof|C1|1|P"],
        "Frame Sections": ["Name|Material|Shape|t3|t2", "|||mm|mm", "P|C|Concrete Rectangular|400|300"],
        "Material Properties - Concrete": [
            "Name|E|ν|Unit Weight|Unit Mass",
            "|MPa||kN/m³|kg/m³",
            "C|30000|0.2|25|2550",
        ],
    }
    model = read(sheets).model
    column = model.lines["C1@Roof"]
    assert (column.kind, column.i, column.j) == (LineKind.COLUMN, "7@Base", "7@Roof")
    assert (model.joints["7@Base"].fixed, model.base_m, model.storeys) == ((0, 1, 2), 0, [Storey("Roof", 3)])
    assert model.line_sections["P"].shape.iy == pytest.approx(16e-4)


# The program's own periods and masses, from the bottom. The second workbook lacks the table of its live loads.
@pytest.mark.parametrize(
    ("name", "published_s", "masses_t", "doubts"),
    [
        ("etabs17-tables.xlsx", [0.763, 0.588, 0.567], [267.023, 268.197, 269.960, 268.785, 265.093], []),
        ("etabs22-tables.xlsx", [0.8954, 0.7492, 0.6833], [26.123, 26.123, 25.176], ["table-empty-pattern"]),
    ],
)
def test_real_workbooks_give_the_programs_periods_and_masses(reference, name, published_s, masses_t, doubts):
    imported = read((reference / "models" / name).read_bytes())
    diaphragms = weigh(imported.model, Notes()).diaphragms
    assert [diaphragm.mass_t for diaphragm in diaphragms] == pytest.approx(masses_t, rel=0.01)
    assert periods_s(imported.model) == pytest.approx(published_s, rel=0.03)
    assert [what for what, _ in mattering(imported)] == doubts
