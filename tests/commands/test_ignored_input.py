"""Input that would be ignored, counted twice or misread earns no pass, or is refused."""

import shutil

import pytest
from support import SCHOOL, codes, failed, refused, save

import abalo
from abalo.commands.check import report
from abalo.commands.flags import split_periods
from abalo.core import units
from abalo.core.language import Translator
from abalo.core.quantities import Measure, QuantityReader

STIFF = {"storeys.stiffness": "200000 kN/m", "storeys.live_load": "450 kN"}
EUROCODE = {"design.code": "ec8:pt", "design.q": 1.5, "site.place": "Lisboa", "site.soil": "B"}


@pytest.fixture
def grid():
    """Checks the starter's 3D school, with changes to its file."""
    building = abalo.Building.read(abalo.example("frame").with_name("school.toml"))
    return lambda changes: abalo.check(building.replace(changes))


def keys_of(result, code):
    return [note.where.key for note in result.notes if note.code == code]


def test_a_weight_under_that_of_the_grids_members_and_slabs_earns_no_pass(grid):
    columns_m3 = 3 * (10 * 0.3 * 0.5 + 2 * 0.8 * 0.3)
    beams_m3 = 17 * 5 * 0.15 * 0.5
    slabs_m3 = 6 * 4.85**2 * 0.14
    light = grid({"storeys.walls": None, "storeys.weight": "500 kN"})
    [note] = [note for note in light.notes if note.code == "lighter-than-members"]
    assert note.params["weight_kn"] == pytest.approx(2.5 * 9.80665 * (columns_m3 + beams_m3 + slabs_m3))
    assert (light.verdict, note.where.key) == ("incomplete", "storeys[1].weight")
    assert grid({"storeys.walls": None, "storeys.weight": "800 kN"}).verdict == "pass"


@pytest.mark.parametrize(
    "changes",
    [
        {"design.system": "steel-moment-frame-ordinary"},
        {"design.system.y": "steel-moment-frame-special", "design.code": "asce7:2005"},
        {**EUROCODE, "design.system": "steel-moment-frame"},
    ],
)
def test_a_steel_system_on_the_concrete_grid_fails(grid, changes):
    assert "system-material" in failed(grid(changes))


def test_the_summary_shows_each_directions_system(school):
    result = school({"design.system.y": "concrete-frame-special"})
    facts = dict(report.summary(result, Translator("en")).blocks[1].rows)
    assert "ordinary" in facts["System along x"]
    assert "special" in facts["System along y"]


@pytest.mark.parametrize(
    ("key", "kind"),
    [("live_load", "live"), ("storage_load", "parking"), ("goods_load", "goods"), ("liquid_load", "liquid")],
)
def test_a_load_that_is_given_twice_earns_no_pass(school, key, kind):
    once = STIFF | {f"storeys.{key}": "450 kN"}
    assert school(once).verdict == "pass"
    twice = school(once | {"storeys.loads": [{"kind": kind, "weight": "450 kN"}]})
    assert (twice.verdict, keys_of(twice, "load-given-twice")) == ("incomplete", [f"storeys[1].{key}"])


def test_an_agr_in_g_that_looks_like_one_in_metres_is_asked_about(school):
    def asked(ag, **more):
        return keys_of(school(EUROCODE | {"site.ag": ag} | more), "agr-in-g")

    assert asked("0.8 g") == asked("0,35 g") == asked(0.8, units={"acceleration": "g"}) == ["site.ag"]
    assert asked({"type1": "0.2 g", "type2": "0.8 g"}) == ["site.ag.type2"]
    assert asked("0.25 g") == asked("0.8 m/s2") == asked("7.85 m/s2") == []
    assert "agr-in-g" in codes(abalo.find_site(code="ec8:2004", ag="0.8 g", soil="B"))
    assert "agr-in-g" not in codes(abalo.find_site(code="ec8:2004", ag="0.36 g", soil="B"))


@pytest.mark.parametrize(
    ("file", "title"), [("building.toml", "Unnamed building"), ("escola.toml", "escola")]
)
def test_a_building_with_no_name_is_not_titled_building(tmp_path, file, title):
    result = abalo.check(save(tmp_path, file, SCHOOL.replace('name = "School"', "")))
    assert report.summary(result, Translator("en")).title == title


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("plan.neighbour_displacement", "5 cm"),
        ("plan.neighbour_height", {"x": "9 m"}),
        ("analysis.base_shear", "100 kN"),
        ("history.dt", "0.01 s"),
    ],
)
def test_a_value_that_needs_another_is_said_to_be_unused(school, key, value):
    assert keys_of(school({key: value}), "needs-other-input") == [key]


def test_a_neighbour_beside_the_only_joint_is_used(school):
    result = school({"plan.joint": {"x": "20 cm"}, "plan.neighbour_displacement": "5 cm"})
    assert "needs-other-input" not in codes(result)


def test_members_that_would_be_placed_nowhere_are_refused(grid):
    with refused("no-beam-along", "frame.beams[1].along"):
        grid({"frame.beams": [{"on": "A1-C1", "along": "y", "width": 0.2, "depth": 0.6}]})
    with refused("missing-key", "frame.walls[1].on"):
        grid({"frame.walls": [{"on": [], "thickness": 0.2}]})


def test_a_grid_with_no_slab_is_asked_for_one_and_not_for_a_weight(grid):
    with refused("no-slab", "frame.slab"):
        grid({"frame.slab": None})
    slab = {"kind": "permanent", "area_load": "3.5 kN/m2", "area": "150 m2"}
    assert grid({"frame.slab": None, "storeys.loads": [slab]}).weight_kn > 5 * 525


def test_a_3d_frames_forces_are_not_to_be_amplified_again(grid):
    result = grid({"frame.column": {"x": 0.22, "y": 0.22}, "frame.columns": None})
    assert "second-order-included" in codes(result)
    assert "second-order" not in codes(result)


def test_a_bad_cell_is_refused_without_smoothing(tmp_path):
    catalogue = shutil.copy(abalo.example("catalogue"), tmp_path)
    with refused("not-a-number", "cell"):
        abalo.catalogue_recurrence(catalogue, complete_from=["3.0:1985"], cell="wide")


@pytest.mark.parametrize("text", ["3,o", "3,o m", "1O", "3.O m"])
def test_a_letter_for_a_digit_is_not_taken_for_a_unit(text):
    with refused("not-a-number", text):
        QuantityReader().read(text, Measure(units.LENGTH, (0.1, 100), bare="m"))


def test_a_unit_keeps_its_capitals_in_a_refusal():
    with refused("not-positive", "-20 MPa"):
        QuantityReader().read("-20", Measure(units.STRESS, (5e6, 1e8)), "mpa")


@pytest.mark.parametrize("text", ["0,5", "0,25 s"])
def test_a_period_with_a_decimal_comma_is_asked_about_in_english(text):
    with refused("commas-in-list"):
        split_periods(text, "en")
    assert split_periods("0, 5", "en") == ["0", "5"]
