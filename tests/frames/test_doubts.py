"""What keeps a model from standing behind a pass, and what does not."""

import pytest
from support import DATA

import abalo

PORTAL = {"a": (0, 0, 0), "b": (0, 0, 3), "c": (5, 0, 3), "d": (5, 0, 0)}
MEMBERS = {"ab": {}, "bc": {}, "dc": {}}
CONCRETE = {"width": 0.3, "depth": 0.5, "E": "30 GPa", "poisson": 0.2, "unit_weight": "25 kN/m3"}


def doubts(result):
    return [note.code for note in result.notes if note.blocks_pass]


def down(kn, node="b"):
    return {"node": node, "load": {"z": -kn}}


@pytest.fixture
def portal(model):
    def run(nodes=None, members=None, section=None, **keys):
        keys = {"supports": [{"node": ["a", "d"]}], "sections": {"bar": CONCRETE | (section or {})}, **keys}
        return doubts(abalo.analyse_frame(model(PORTAL | (nodes or {}), MEMBERS | (members or {}), **keys)))

    return run


@pytest.mark.parametrize(
    ("name", "code"), [("frame-inertia-cm4", "section-unreal"), ("frame-section-mm", "section-thin")]
)
def test_a_slip_in_a_unit_is_named_with_its_period(name, code):
    assert doubts(abalo.analyse_frame(DATA / f"cases/models/{name}.toml")) == [code, "frame-period-unreal"]


@pytest.mark.parametrize(
    ("section", "wanted"),
    [
        ({}, []),
        ({"unit_weight": "0 kN/m3"}, []),
        ({"unit_weight": "14 kN/m3", "E": "18 GPa"}, []),
        ({"unit_weight": "4.5 kN/m3", "E": "11 GPa", "width": 0.04}, []),
        ({"unit_weight": "2.5 kN/m3"}, ["material-light"]),
        ({"unit_weight": "7.85 kN/m3", "E": "200 GPa"}, ["material-light"]),
        ({"E": "300 GPa"}, ["material-stiff"]),
        ({"width": "45 mm"}, ["section-thin"]),
    ],
)
def test_materials(portal, section, wanted):
    assert portal(section=section) == wanted


@pytest.mark.parametrize(
    ("cases", "wanted"),
    [
        ({"dead": [down(50)]}, ["case-without-kind"]),
        ({"wind": [down(50)]}, ["case-without-kind"]),
        ({"dead": [down(-50)]}, ["case-without-kind"]),
        ({"tiles": [down(0.7)], "screed": [down(0.7)]}, ["case-without-kind"] * 2),
        ({"sign": [down(0.1)]}, []),
        ({"wind": [{"node": "b", "load": {"x": 50, "z": 10}}]}, []),
        ({"crane": {"kind": "other", "loads": [down(50)]}}, []),
        ({"g": {"kind": "permanent", "loads": [down(50), down(-30, "c")]}}, ["case-upward"]),
        ({"water": {"kind": "permanent", "mass_share": 0, "loads": [down(-30)]}}, []),
    ],
)
def test_cases(portal, cases, wanted):
    assert portal(static_cases=cases) == wanted


def test_a_small_upward_load_is_said_to_give_no_mass(model):
    cases = {"g": {"kind": "permanent", "loads": [down(50), down(-3, "c")]}}
    keys = {"supports": [{"node": ["a", "d"]}], "sections": {"bar": CONCRETE}, "static_cases": cases}
    result = abalo.analyse_frame(model(PORTAL, MEMBERS, **keys))
    [note] = [note for note in result.notes if note.code == "upward-without-mass"]
    assert (note.params["name"], note.params["load_kn"]) == ("g", pytest.approx(3))


def test_geometry(portal):
    assert portal({"e": (5, 0, 3)}, {"de": {}}) == ["same-place"]
    assert portal(members={"cb": {}}) == ["same-ends"]
    assert portal({"e": (2, 0, 3)}, {"ae": {}}) == ["node-on-member"]
    assert portal({"c": (5, 0, 3.002)}, diaphragms=[{"level": 3}]) == ["node-near-level"]
