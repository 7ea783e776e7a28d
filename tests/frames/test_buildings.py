"""`check` on a building in 3D."""

import json

import numpy as np
import pytest
from peers import against, agree
from pytest import approx
from support import DATA, TF, checks, codes, equivalent, refused, save, sine_record, toml_text

import abalo

DESIGN = {
    "code": "nbr15421:2006",
    "use": "I",
    "system": "concrete-frame-ordinary",
    "period": "modal",
    "irregularities": [],
}
SITE = {"zone": 4, "soil": "C"}
GRID = {
    "bays": {"x": [5, 5, 5], "y": [5, 5]},
    "column": {"x": 0.4, "y": 0.4},
    "beam": {"width": 0.2, "depth": 0.5},
}
ALL = ["equivalent-forces", "spectral", "history"]
CORNERS = [(0, 0), (12, 0), (12, 8), (0, 8)]


@pytest.fixture
def building(tmp_path):
    def write(design=None, **keys):
        usual = {"site": SITE, "design": DESIGN | (design or {}), "materials": {"modulus": "30 GPa"}}
        usual["storeys"] = [{"repeat": 3, "height": 3, "weight": "1500 kN", "live_load": "300 kN"}]
        return save(tmp_path, "building.toml", toml_text(**(usual | keys)))

    return write


@pytest.fixture
def slab(building):
    """One floor of 100 t, 12 m by 8 m, on four columns of 10,000 kN/m each way that neither stretch nor twist."""

    def write(centre, design=None, inertia=1700, stiffness=1e4, **keys):
        section = {"E": "30 GPa", "G": "12 GPa", "A": 10, "J": 1e-12} | dict.fromkeys(
            ("Iy", "Iz"), stiffness * 9 / 30e6
        )
        nodes = [
            {"id": n + 4 * top, "xyz": [*xy, 3 * top]} for top in range(2) for n, xy in enumerate(CORNERS)
        ]
        model = {
            "sections": {"column": section},
            "nodes": [*nodes, {"id": "M", "xyz": [*centre, 3]}],
            "members": [{"id": n, "i": n, "j": n + 4, "section": "column"} for n in range(4)],
            "supports": [{"node": [0, 1, 2, 3]}],
            "diaphragms": [{"level": 3}],
            "masses": [{"node": "M", "mass": {"x": "100 t", "y": "100 t", "rz": f"{inertia} t.m2"}}],
        }
        for key in keys.keys() & model.keys():
            model[key] += keys.pop(key)
        return building(design, storeys=None, materials=None, **model, **keys)

    return write


KX, KT = 4e4, 4e4 * (6**2 + 4**2)


def test_a_check_leaves_a_models_p_delta_to_theta(slab):
    result = abalo.check(slab((6, 4), p_delta=True))
    assert result.actions[0].spatial.periods_s[0] == approx(2 * np.pi * np.sqrt(100 / KX))
    assert "p-delta-by-theta" in [note.code for note in result.notes]


def test_a_frame_with_very_stiff_beams_is_a_shear_building(building, tmp_path):
    records = [
        str(save(tmp_path, f"{n}.csv", sine_record(period_s))) for n, period_s in enumerate((0.1, 0.25, 0.5))
    ]
    keys = {"design": {"methods": ALL}, "history": {"records": records, "scale": 1}}
    frame = {"bays": {"x": [60], "y": [60]}, "column": {"x": 0.3, "y": 0.2}, "beam": {"width": 9, "depth": 9}}
    each = 4 * 12 * 0.8 * 30e9 * 0.06 / 12 / 27
    springs = {"x": f"{each * 0.09} N/m", "y": f"{each * 0.04} N/m"}
    storeys = [{"repeat": 3, "height": 3, "weight": "300 kN"}]
    in_3d = abalo.check(building(frame=frame, storeys=storeys, **keys)).actions[0].directions
    plane = abalo.check(building(storeys=[storeys[0] | {"stiffness": springs}], **keys)).actions[0].directions
    for (_, ours), (_, wanted) in zip(in_3d.items(), plane.items(), strict=True):
        assert ours.periods_s == approx(wanted.periods_s, rel=2e-4)
        for method, forces in wanted.analyses.items():
            assert ours.analyses[method].shears_kn == approx(forces.shears_kn, rel=2e-3)
            for name in ("drifts_m", "theta"):
                assert getattr(ours.analyses[method].deformation, name) == approx(
                    getattr(forces.deformation, name), rel=2e-3
                )


def test_the_school_runs_from_its_dimensions():
    result = abalo.check(abalo.example("frame").with_name("school.toml"))
    # Apolonio Neto's floor, with slabs of 4.85 m between the beams in place of his 4.78 m.
    weight_tf = 6 * 4.85**2 * 0.14 * 2.5 + 15.9375 + 14.85 + 52.9125
    assert result.storeys.weights_kn == approx([weight_tf * TF] * 5)
    assert equivalent(result).base_shear_kn == approx(5 * weight_tf * TF / 12)
    assert result.verdict == "pass"
    assert result.actions[0].spatial.mass_centres_m == approx(np.tile([7.5, 5], (5, 1)))


def test_real_and_accidental_torsion_of_one_floor(slab):
    result = abalo.check(slab((6, 5)))
    forces, spatial = equivalent(result), result.actions[0].spatial
    force_kn = forces.base_shear_kn
    turn = force_kn * (1 + 0.05 * 8) / KT
    assert spatial.rigidity_centres_m[0] == approx([6, 4])
    assert forces.deformation.elastic_drifts_m == approx([force_kn / KX + turn])
    assert forces.deformation.elastic_edges_m[0, 1] == approx(force_kn / KX + 4 * turn)
    assert forces.deformation.edge_ratios == approx([1 + 4 * 1.4 / 52])
    assert not forces.deformation.at_edge
    assert spatial.reactions["equivalent-forces"]["max"]["2"].force_kn[0] == approx(
        force_kn / 4 + 1e4 * 4 * turn
    )
    stiffness = np.array([[KX, KX], [KX, KT + KX]]) / np.sqrt(np.outer([100, 1700], [100, 1700]))
    assert spatial.periods_s[[0, 2]] == approx(2 * np.pi / np.sqrt(np.linalg.eigvalsh(stiffness)))


@pytest.mark.parametrize(("zone", "is_amplified"), [(4, True), (2, False)])
def test_torsional_irregularity_is_found_and_amplifies_in_category_c(slab, zone, is_amplified):
    result = abalo.check(slab((9, 4), site=SITE | {"zone": zone}))
    forces, ratio = equivalent(result, "y"), 1 + 6 * 3.6 / 52
    factor = (ratio / 1.2) ** 2 if is_amplified else 1
    assert result.actions[0].irregularities == ("torsional",)
    assert forces.deformation.edge_ratios == approx([ratio])
    assert forces.torsion.accidental_knm == approx([0.6 * factor * forces.base_shear_kn])
    assert checks(result, "drift", "y")[0].value == approx(
        2.5 * forces.base_shear_kn * (1 / KX + 6 * (3 + 0.6 * factor) / KT)
    )
    assert result.verdict == "pass"


def test_both_directions_act_together_where_the_code_says_so(slab):
    result = abalo.check(slab((7, 4), {"irregularities": ["non-parallel"]}))
    along_x, along_y = (equivalent(result, name).base_shear_kn for name in "xy")
    own, across = along_x * (1 / KX + 4 * 0.4 / KT), along_y * 4 / KT
    assert equivalent(result).deformation.elastic_edges_m.max() == approx(own + 0.3 * across)
    found = result.actions[0].spatial.reactions["equivalent-forces"]["min"]["0"]
    assert found.force_kn[0] == approx(-1e4 * (own + 0.3 * 1.6 * across))


def test_second_order_effects_reach_drifts_and_reactions(slab):
    result = abalo.check(slab((6, 4), stiffness=600))
    forces, theta = equivalent(result), 100 * TF / (2400 * 3)
    assert forces.deformation.theta == approx([theta])
    assert forces.deformation.drifts_m == approx([2.5 * forces.base_shear_kn / 2400 / (1 - theta)])
    found = result.actions[0].spatial.reactions["equivalent-forces"]["max"]["0"]
    assert found.force_kn[0] == approx(forces.base_shear_kn / 4 * (1 + 4 * 0.4 / 52) / (1 - theta))


@pytest.mark.parametrize(("method", "arm_m"), [("spectral", 0.4), ("history", 0.6)])
def test_a_symmetric_floor_adds_only_the_accidental_torque_to_a_dynamic_method(slab, method, arm_m):
    """A history has both components, so a reaction takes the larger of the two directions' torques."""
    result = abalo.check(slab((6, 4), {"methods": [method]}))
    forces, twist = result.actions[0].directions.x.analyses[method], 1 + 4 * 0.4 / 52
    assert forces.deformation.elastic_edges_m[0] == approx([forces.elastic.displacements_m[0] * twist] * 2)
    assert result.actions[0].spatial.reactions[method]["max"]["0"].force_kn[0] == approx(
        forces.base_shear_kn / 4 * (1 + 4 * arm_m / 52)
    )


def test_both_components_of_a_history_act_at_once(slab, tmp_path):
    """Equal and opposite components push along (1, −1), through both centres, so the floor does not turn."""
    files = {sign: str(save(tmp_path, f"{sign}.csv", sine_record(0.3, sign * 0.2))) for sign in (1, -1)}
    history = {"records": {"x": [files[1]], "y": [files[-1]]}, "scale": 1}
    together = abalo.check(slab((5, 5), {"methods": ["history"]}, history=history))
    sa_g = (
        abalo.record_spectra(files[1], periods=[period_s := 2 * np.pi / 20])
        .records[0]
        .spectrum.sa_g(period_s)
    )
    assert together.actions[0].directions.x.history.elastic.base_shear_kn == approx(100 * TF * sa_g, rel=3e-3)
    alone = abalo.check(slab((5, 5), {"methods": ["history"]}, history=history | {"records": [files[1]]}))
    assert "one-component" in codes(alone)
    assert alone.actions[0].directions.x.history.elastic.base_shear_kn < 0.97 * 100 * TF * sa_g


@against("OpenSeesPy", "The five storeys through `abalo check`")
def test_a_model_file_gives_the_storeys_and_the_spectral_shear_of_opensees(building, tmp_path):
    wanted = json.loads((DATA / "frames/diaphragms.opensees.json").read_text())
    rows = "".join(
        f"{t},{min(0.08 * (1 + 12.5 * t), 0.2, 0.12 / t)}\n" for t in sorted(wanted["modal"]["periods"])
    )
    design = {
        "methods": ["spectral"],
        "spectrum": str(save(tmp_path, "s.csv", "period_s,sa_g\n" + rows)),
        "extend": True,
    }
    result = abalo.check(
        building(design, storeys=None, materials=None, frame={"model": str(DATA / "frames/diaphragms.json")})
    )
    assert result.weight_kn == approx(855 * TF)
    for axis, (name, direction) in enumerate(result.actions[0].directions.items()):
        own = wanted["response_spectrum"][name]["cqc"]
        assert direction.periods_s[0] == approx(wanted["modal"]["periods"][1 - axis])
        agree("base shear", 1e3 * direction.spectral.elastic.base_shear_kn, own["base"][axis], rel=1e-6)
        agree("drifts", direction.spectral.elastic.drifts_m, own["storey_drift_at_masters"], rel=1e-6)


@pytest.mark.parametrize(("side_m", "status"), [(0.3, "fail"), (1.5, "pass")])
def test_the_frames_share_in_a_dual_system(building, side_m, status):
    frame = GRID | {
        "column": {"x": side_m, "y": side_m},
        "walls": [{"on": ["A1-A2", "D2-D3"], "thickness": 0.15}],
    }
    file = building({"system": "dual-ordinary-frame-ordinary-walls"}, frame=frame)
    result = abalo.check(file)
    found = checks(result, "dual-frame-share", "y")[0]
    assert (found.status, found.limit) == (status, 0.25)
    assert checks(result, "braced-system", "x")[0].missing == "bracing"
    # The same share, from the reactions of the columns that stand apart from the walls.
    floors, forces = result.structure.floors, equivalent(result, "y")
    reactions = floors.effects.part(
        floors.results(floors.flexibility[:, 3:6] @ forces.forces_kn), "reactions"
    )
    apart = [name[:2] not in ("A1", "A2", "D2", "D3") for name in floors.levels.frame.names["reactions"]]
    assert found.value == approx(-reactions[apart, 1].sum() / forces.base_shear_kn)


def test_walls_in_a_bare_frame_fail_and_walls_that_stop_short_are_found(building):
    result = abalo.check(
        building(
            frame=GRID
            | {
                "walls": [
                    {"on": "A1-A3", "thickness": 0.2},
                    {"on": "B1-C1", "thickness": 0.2, "storeys": "2-3"},
                ]
            }
        )
    )
    assert checks(result, "bare-frame", "y")[0].status == "fail"
    assert {"torsional", "in-plane"} <= set(result.actions[0].irregularities)
    assert "equivalent-forces-overstrength" in result.actions[0].spatial.reactions


def test_a_grids_loads_and_masses(building):
    frame = GRID | {
        "slab": 0.1,
        "columns": [{"at": "D3", "diameter": 1, "storeys": 1}],
        "mass_offset": {"y": 0.5},
    }
    frame |= {"bays": {"x": [5, 4, 6], "y": [5, 5]}, "beams": [{"along": "y", "width": 0.2, "depth": 0.6}]}
    file = building(
        frame=frame, storeys=[{"repeat": 2, "height": 3, "live_load": "300 kN", "storage_load": "400 kN"}]
    )
    typical_kn = 25 * (0.1 * 14.4 * 9.6 + 0.1 * 45 + 0.12 * 40 + 12 * 0.16 * 3)
    extra_kn = 25 * 3 * (np.pi / 4 - 0.16)
    result = abalo.analyse_frame(file)
    assert result.static["permanent"].base_force_kn[2] == approx(2 * typical_kn + extra_kn)
    assert result.static["live"].base_moment_knm == approx([600 * 5, -600 * 7.5, 0], abs=1e-6)
    assert result.mass_t[0] * TF == approx(2 * typical_kn + extra_kn + 200)
    centres_m = abalo.check(file).actions[0].spatial.mass_centres_m
    assert centres_m[:, 1] == approx([5.5 + 5 * extra_kn / (typical_kn + extra_kn + 100), 5.5])


def test_a_floor_with_its_mass_at_a_point_is_given_that_of_its_plan(slab):
    result = abalo.check(slab((6, 4), inertia=0))
    assert "rotary-inertia-assumed" in codes(result)
    assert result.actions[0].spatial.periods_s[2] == approx(2 * np.pi * np.sqrt(100 * 208 / 12 / KT))


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"frame": GRID, "materials": None}, "frame-needs-modulus"),
        ({"frame": GRID | {"beam": None}}, "missing-key"),
        ({"frame": GRID | {"columns": [{"at": "E1", "diameter": 1}]}}, "no-such-crossing"),
        ({"frame": GRID | {"walls": [{"on": "A1-B2", "thickness": 0.2}]}}, "not-a-grid-line"),
        ({"frame": GRID | {"walls": [{"on": "A1-A2", "thickness": 0.2, "storeys": 4}]}}, "no-such-storey"),
        ({"frame": GRID | {"bays": [5] * 100}}, "frame-too-large-to-check"),
        ({"frame": GRID, "plan": {"eccentricity": 1}}, "frame-gives-it"),
        (
            {"frame": GRID, "storeys": [{"height": 3, "weight": "900 kN", "stiffness": "9000 kN/m"}]},
            "frame-gives-it",
        ),
        ({"frame": {"model": str(DATA / "frames/diaphragms.json")}}, "model-gives-it"),
    ],
)
def test_refusals(building, keys, code):
    with refused(code):
        abalo.check(building(**keys))


def test_a_model_alone_is_told_what_a_check_needs():
    for file in (DATA / "frames/diaphragms.json", abalo.example("frame")):
        with refused("model-needs-design"):
            abalo.check(file)


def test_the_fingerprint_follows_the_model(slab):
    assert len({abalo.check(slab(centre)).fingerprint for centre in ((6, 4), (6, 4), (6, 5))}) == 2


@pytest.mark.parametrize(
    ("lang", "design"), [("en", {"methods": ALL}), ("pt", {"methods": ["minimum-forces"]})]
)
def test_the_report(building, tmp_path, lang, design):
    result = abalo.check(building(design, frame=GRID | {"walls": [{"on": "A1-A2", "thickness": 0.2}]}))
    names = {path.name for path in result.write(tmp_path / "out", lang=lang)}
    assert {"report.pdf", "model.png", "modes.png", "reactions.csv", "members.csv"} <= names


def test_a_frames_keys_can_be_varied(building):
    compared = abalo.compare(building(frame=GRID), {"frame.column.x": [0.4, 0.8]})
    slender, stout = (one.result.actions[0].directions.x.periods_s[0] for one in compared.variants)
    assert stout < slender


def mast(z_m):
    return {
        "nodes": [{"id": "N", "xyz": [1, 1, z_m]}],
        "members": [{"id": "N", "i": 4, "j": "N", "section": "column"}],
    }


def test_supports_at_two_levels_need_a_stated_base(slab):
    pit = mast(-1.5) | {"supports": [{"node": "N"}]}
    with refused("base-in-doubt", "-1.5"):
        abalo.check(slab((6, 4), **pit))
    assert abalo.check(slab((6, 4), **pit, frame={"base": 0})).storeys.heights_m == approx([3])


def test_mass_over_the_top_diaphragm_is_a_storey_of_its_own(slab):
    result = abalo.check(slab((6, 4), **mast(6), masses=[{"node": "N", "mass": "1 t"}]))
    assert result.storeys.weights_kn == approx([100 * TF, TF])
    assert [check.limit for check in checks(result, "drift")[:2]] == approx([0.06, 0.06])


def test_permanent_load_that_gives_no_mass_still_counts_for_theta(slab):
    loads = [{"node": [4, 5, 6, 7], "load": {"z": "-1000 kN"}}]
    result = abalo.check(
        slab((6, 4), static_cases={"g": {"kind": "permanent", "mass_share": 0, "loads": loads}})
    )
    assert equivalent(result).deformation.theta == approx([4000 / (KX * 3)])
    assert "load-without-mass" in codes(result)


def test_each_code_takes_its_own_share_of_a_models_live_loads(slab):
    cases = {
        kind: {"kind": kind, "loads": [{"node": [4, 5, 6, 7], "load": {"z": "-100 kN"}}]}
        for kind in ("live", "storage")
    }
    assert abalo.check(slab((6, 4), static_cases=cases)).weight_kn == approx(100 * TF + 100)
    result = abalo.check(
        slab((6, 4), {"code": "ec8:2004", "q": 1.5}, site={"ag": "0.1 g", "soil": "B"}, static_cases=cases)
    )
    assert result.actions[0].directions.x.periods_s[0] == approx(2 * np.pi * np.sqrt((100 + 440 / TF) / KX))


def test_a_grid_lighter_than_its_members_or_with_its_mass_outside(building):
    assert "lighter-than-members" in codes(
        abalo.check(building(frame=GRID, storeys=[{"height": 3, "weight": "130 kN"}]))
    )
    with refused("mass-off-plan"):
        abalo.check(building(frame=GRID | {"mass_offset": {"y": 6}}))
