"""One building must get one verdict however it is modelled. Each model is held against a plainer twin."""

from itertools import pairwise, product

import pytest
from models import AXES, EC8, HINGED, LEVELS, NBR, Model, concrete, drifts_m, irregularities, steel
from pytest import approx
from support import checks, codes, failed, lacking, refused, save, sine_record, toml_text

import abalo


def on_tie_beams(t_m2=0.05, **keys):
    return Model().block(zs=(-1.5, 0), t_m2=t_m2, **keys).block()


def test_tie_beams_are_a_basement_with_or_without_a_diaphragm(tmp_path):
    tied, untied = on_tie_beams().check(tmp_path), on_tie_beams(rigid=False).check(tmp_path)
    assert untied.storeys.levels_m.tolist() == [0, 3, 6, 9]
    assert drifts_m(untied)[1:] == approx(drifts_m(tied)[1:], rel=0.01)
    assert irregularities(untied) == set()


def test_tie_beams_with_no_mass_earn_no_pass(tmp_path):
    assert lacking(on_tie_beams(0, rigid=False).check(tmp_path)) == {("input", "beams-without-mass")}


def test_a_floor_with_no_diaphragm_is_a_storey(tmp_path):
    model = Model().block()
    tied = model.check(tmp_path, methods=["spectral"])
    model.levels.remove(3)
    assert drifts_m(model.check(tmp_path, methods=["spectral"])) == approx(drifts_m(tied), rel=0.1)


def test_a_landing_and_the_rails_of_a_wall_are_no_storeys(tmp_path):
    def divided(xs, ys, **keys):
        model = Model().block(zs=(0, 6))
        for place in product(xs, ys):
            del model.members[frozenset([(*place, 0), (*place, 6)])]
            model.member((*place, 3), (*place, 6), "column")
        return model.block(xs, ys, (0, 3), t_m2=0.02, rigid=False, **keys).check(tmp_path)

    for result in (divided((0, 5), (0, 5)), divided(AXES, AXES, **HINGED)):
        assert result.storeys.levels_m.tolist() == [6]


def with_masts(model, *places):
    for number, place in enumerate(places):
        model.member((*place, 9), (*place, 11 + number), "bar")
        model.mass((*place, 11 + number), 0.05)
    return model


def test_a_mast_does_not_hide_that_a_building_twists(tmp_path):
    model = Model(column=concrete(0.25, 0.25), core=concrete(1.2, 1.2)).block().uprights([(5, 5)], "core")
    assert "torsionally-flexible" in irregularities(model.check(tmp_path))
    assert "torsionally-flexible" in irregularities(with_masts(model, (5, 5)).check(tmp_path))


def test_light_things_on_a_roof_are_neither_blocks_nor_flexible_floors(tmp_path):
    result = with_masts(Model().block(), (0, 0), (5, 5)).check(tmp_path, methods=["equivalent-forces"])
    assert "flexible-floors" not in irregularities(result)
    assert not checks(result, "lateral-blocks")
    assert len(drifts_m(result)) == 5


def wing(model):
    model.sections["thin"] = concrete(0.25, 0.25)
    return model.block((20, 30, 40, 50), (0, 5), (0, 3), "thin")


def tower():
    return Model(column=concrete(0.9, 0.9)).block(zs=range(0, 25, 3))


def test_a_low_block_keeps_its_own_accidental_torque(tmp_path):
    alone = wing(Model()).check(tmp_path, methods=["spectral"])
    beside = wing(tower()).check(tmp_path, methods=["spectral"])
    edges_m = [one.actions[0].directions.y.spectral.deformation.elastic_edges_m[0] for one in (alone, beside)]
    assert edges_m[1] == approx(edges_m[0], rel=1e-3)


def test_a_history_gives_each_block_its_own_least_shear_and_torque(tmp_path):
    """The record shakes the tower, and hardly the wing, whose members must still take what they would alone."""
    save(tmp_path, "slow.csv", sine_record(0.9))
    history = {"records": ["slow.csv"], "scale": 1}
    corner_kn = []
    for model in (wing(Model()), wing(tower())):
        result = model.check(tmp_path, NBR, history, methods=["history"])
        reactions = result.actions[0].spatial.reactions["history"]["max"]
        corner_kn.append(reactions[model.node((50, 0, 0))].force_kn[1])
    assert corner_kn[1] >= 0.99 * corner_kn[0]


def test_a_frame_beside_a_block_of_walls_does_not_dilute_them(tmp_path):
    model = Model(wall=concrete(0.2, 3)).block().uprights([(5, 0), (5, 10)], "wall")
    (alone,) = checks(model.check(tmp_path), "bare-frame")
    (beside,) = checks(model.block(xs=(20, 25, 30, 35, 40)).check(tmp_path), "bare-frame")
    assert (beside.value, beside.status) == (approx(alone.value, rel=0.01), "fail")


@pytest.mark.parametrize(
    ("section", "is_wall"),
    [
        pytest.param(concrete(0.2, 2.5), True, id="20 by 250"),
        pytest.param(concrete(0.2, 1.2), True, id="20 by 120"),
        pytest.param({"A": 2.2, "Iy": 2.9, "Iz": 2.9, "J": 4.4}, True, id="a core"),
        pytest.param(concrete(0.2, 0.8), False, id="20 by 80"),
        pytest.param(concrete(0.19, 0.9), False, id="19 by 90"),
        pytest.param(concrete(0.4, 1.5), False, id="40 by 150"),
        pytest.param(steel(400, 644700, 16280, 1254), False, id="HEB 1000"),
    ],
)
def test_a_wall_is_known_by_its_section(tmp_path, section, is_wall):
    result = Model(upright=section).block().uprights([(5, 0), (5, 10)], "upright").check(tmp_path, NBR)
    assert ("bare-frame" in failed(result)) == is_wall


def test_a_diagonal_is_a_brace_whatever_its_type(tmp_path):
    shares = []
    for keys in ({"type": "brace"}, HINGED, {}):
        model = Model().block()
        for y, (low, high) in product((0, 10), pairwise(LEVELS)):
            model.member((0, y, low), (5, y, high), "bar", **keys)
        shares.append(checks(model.check(tmp_path, NBR), "bare-frame")[0].value)
    assert shares[0] > 0.5
    assert shares == approx([shares[0]] * 3, rel=0.01)


def shed(roof, posts=()):
    """Three frames, 6 m apart. `roof` has the x and z of the points of a rafter or a top chord."""
    model = Model(column=steel(150, 60000, 20000), beam=steel(85, 23000, 5000))
    for y in (0, 6, 12):
        for x in (0, 16):
            model.member((x, y, 0), (x, y, 6), "column")
        for (x0, z0), (x1, z1) in pairwise(roof):
            model.member((x0, y, z0), (x1, y, z1), "beam")
        for x, z in roof:
            model.mass((x, y, z), 1)
            if y:
                model.member((x, y - 6, z), (x, y, z), "beam")
            if x in posts and y != 6:
                model.member((x, y, 0), (x, y, z), "column")
    return model


@pytest.mark.parametrize("web", [{"type": "brace"}, {}])
@pytest.mark.parametrize("diaphragms", [set(), {7.5}])
def test_the_chords_of_a_truss_are_one_level(tmp_path, web, diaphragms):
    xs = (0, 4, 8, 12, 16)
    model = shed([(x, 7.5) for x in xs])
    model.levels = diaphragms
    for y in (0, 6, 12):
        for x0, x1 in pairwise(xs):
            model.member((x0, y, 6), (x1, y, 6), "bar")
            model.member((x0, y, 7.5), (x1, y, 6), "bar", **web)
        for x in xs:
            model.member((x, y, 6), (x, y, 7.5), "column" if x in (0, 16) else "bar")
            model.mass((x, y, 6), 0.1)
    result = model.check(tmp_path, NBR, system="steel-moment-frame-ordinary")
    assert (result.storeys.levels_m.tolist(), result.verdict) == ([7.5], "pass")
    assert irregularities(result) <= {"flexible-floors"}


def test_a_pitched_roof_on_gable_posts_is_one_level(tmp_path):
    model = shed([(0, 6), (4, 7.5), (8, 9), (12, 7.5), (16, 6)], posts=(4, 8, 12))
    result = model.check(tmp_path, NBR, system="steel-moment-frame-ordinary")
    assert (result.storeys.levels_m.tolist(), result.verdict) == ([6], "pass")
    assert irregularities(result) == {"flexible-floors"}


def grid(folder, lower_m, upper_m, **keys):
    frame = {"bays": [5, 5, 5, 5], "column": {"x": 0.5, "y": 0.5}, "beam": {"width": 0.3, "depth": 0.6}}
    storeys = [{"height": 3, "weight": "4000 kN", "plan": {"x": x_m, "y": 20}} for x_m in (lower_m, upper_m)]
    text = toml_text(**EC8, materials={"fck": "30 MPa"}, frame=frame | keys, storeys=storeys)
    return abalo.check(save(folder, "grid.toml", text))


def test_a_plan_larger_than_the_storey_below_is_refused(tmp_path):
    for lower_m, upper_m in ((10, 20), (20, 24)):
        with refused("plan-overhangs", "storeys[2].plan", f"{lower_m + 2} m"):
            grid(tmp_path, lower_m, upper_m)
    assert grid(tmp_path, 24, 24).verdict == grid(tmp_path, 20, 21.5).verdict == "pass"


def test_a_smaller_plan_needs_its_extent_where_the_two_ends_differ(tmp_path):
    assert "plan-sets-back" in codes(grid(tmp_path, 20, 10))
    for keys in ({"columns": [{"at": "A1", "x": 0.7, "y": 0.7}]}, {"mass_offset": {"x": 1}}):
        with refused("plan-off-grid", "extent"):
            grid(tmp_path, 20, 10, **keys)
