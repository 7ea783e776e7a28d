"""Shells in a user's model: against OpenSees, and from the file to the tables."""

import csv
import json

import numpy as np
import pytest
import shell_meshes
from peers import against, agree
from support import DATA, codes, equivalent, refused, save, toml_text

import abalo

OPENSEES = json.loads((DATA / "frames/shells.opensees.json").read_text())


def analysed(folder, model, **flags):
    return abalo.analyse_frame(save(folder, "model.json", json.dumps(model)), **flags)


@pytest.mark.parametrize("name", ["wall_with_openings", "core"])
@against("OpenSeesPy", "A wall with openings and a channel core, in shells of 0.25 m")
def test_shells_agree_with_opensees(tmp_path, name):
    wanted = OPENSEES[name]
    model = getattr(shell_meshes, name)(OPENSEES["size_m"])
    result = analysed(tmp_path, model, modes=len(wanted["periods_s"]))
    push = result.static["push"]
    [corner] = push.displacements.values()
    agree("top displacement", corner.translation_m[:2], wanted["top_m"], rel=0.02, abs=1e-9, unit="m")
    agree("periods", result.periods_s, wanted["periods_s"], rel=0.02)

    ours = []
    theirs = []
    for pier, forces in wanted["piers"].items():
        # The figures are in global axes, and a flange's own x is along y.
        axes = [[0, 1, 0], [-1, 0, 0], [0, 0, 1]] if pier.startswith(("west", "east")) else np.eye(3)
        theirs.append(np.reshape(forces, (2, 3)) @ np.transpose(axes))
        ours.append([push.piers[pier].foot.force_kn, push.piers[pier].foot.moment_knm])
    ours = np.array(ours)
    theirs = np.array(theirs)
    agree("shears in piers", ours[:, 0, :2], theirs[:, 0, :2], rel=0.02, of_peak=True)
    agree("axial forces in piers", ours[:, 0, 2], theirs[:, 0, 2], rel=0.02)
    agree("moments in piers", ours[:, 1], theirs[:, 1], rel=0.02, of_peak=True)


def one_pier():
    """Return the core in shells of 1 m, as one pier that has weight."""
    model = shell_meshes.core(1)
    model["material"]["unit_weight"] = "25 kN/m3"
    for shell in model["shells"]:
        shell["pier"] = "core"
    return model


@pytest.mark.parametrize("behaviour", ["shell", "membrane", "plate"])
def test_a_slab_weighs_its_volume_at_its_centroid(tmp_path, behaviour):
    places = {"a": [0, 0, 0], "b": [6, 0, 0], "c": [4, 3, 0], "d": [0, 3, 0], "e": [6, 3, 0]}
    slab = {"thickness": "20 cm", "behaviour": behaviour}
    model = {
        "format": 1,
        "material": {"E": "30 GPa", "poisson": 0.2, "unit_weight": "25 kN/m3"},
        "nodes": [{"id": name, "xyz": xyz} for name, xyz in places.items()],
        "shells": [{"id": 1, "corners": list("abcd"), **slab}, {"id": 2, "corners": list("bec"), **slab}],
        "springs": [{"node": list(places), "k": ["1e5 kN/m"] * 3}],
    }
    weight = analysed(tmp_path, model).static["self-weight"]
    assert [*weight.base_force_kn, *weight.base_moment_knm] == pytest.approx(
        [0, 0, 90, 135, -270, 0], abs=1e-6
    )


def test_cracking_and_factors_multiply(tmp_path):
    model = shell_meshes.core(1)
    whole_s = analysed(tmp_path, model, modes=3).periods_s
    for shell in model["shells"]:
        shell["cracking"] = 0.5
        shell["factors"] = dict.fromkeys(("f11", "f22", "f12", "m11", "m22", "m12"), 0.5)
    assert analysed(tmp_path, model, modes=3).periods_s == pytest.approx(2 * whole_s)


def test_piers_are_combined_mode_by_mode_and_reach_the_tables(tmp_path, flat):
    result = analysed(tmp_path, one_pier(), spectra=flat, seismic=0.5, directions="x", missing_mass=False)
    shaking = result.spectra[0]
    foot = shaking.x.piers["core/1"].foot
    # The only pier takes all the shear, in every mode. Its own x is along its flanges, which is the global y.
    assert foot.force_kn[1] == pytest.approx(shaking.x.base_force_kn[0])
    spread_kn = (
        shaking.envelope.max.piers["core/1"].foot.force_kn
        - shaking.envelope.min.piers["core/1"].foot.force_kn
    )
    assert spread_kn[1] == pytest.approx(foot.force_kn[1])

    result.write(tmp_path / "out")
    with (tmp_path / "out/piers.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["case"] == "push"]
    assert [(row["pier"], row["storey"]) for row in rows] == [("core", storey) for storey in "1234"]
    assert [float(row["my_foot_knm"]) for row in rows] == pytest.approx([2400, 1800, 1200, 600])


def test_a_member_that_is_a_pier_brings_the_load_and_the_mass_along_it(model, flat):
    loads = {"kind": "permanent", "loads": [{"member": "ab", "line_load": [2, 0, -10]}]}
    path = model({"a": (0, 0, 0), "b": (0, 0, 3)}, {"ab": {"pier": "P"}}, static_cases={"p": loads})
    result = abalo.analyse_frame(path, spectra=flat)
    pier = result.static["p"].piers["P/1"]
    assert [*pier.foot.force_kn, *pier.foot.moment_knm] == pytest.approx([6, 0, -30, 0, 9, 0], abs=1e-9)
    assert pier.top.force_kn == pytest.approx([0, 0, 0], abs=1e-9)
    shaken = result.spectra[0].x
    assert shaken.piers["P/1"].foot.moment_knm == pytest.approx(shaken.base_moment_knm, abs=1e-9)


def test_a_check_gives_the_envelopes_of_the_piers(tmp_path):
    model = one_pier()
    del model["report"]
    save(tmp_path, "model.json", json.dumps(model))
    design = {"code": "nbr15421:2006", "use": "I", "system": "concrete-frame-ordinary", "period": "modal"}
    keys = toml_text(site={"zone": 4, "soil": "C"}, design=design, frame={"model": "model.json"})
    result = abalo.check(save(tmp_path, "building.toml", keys))
    table = result.table("piers")
    assert (table["kind"][0], table["pier"][0], table["storey"][0]) == ("envelope-max", "core", "1")
    # The only pier takes the whole base shear.
    assert table["fy_foot_kn"][0] == pytest.approx(equivalent(result).base_shear_kn)


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"corners": [1, 3, 2, 4]}, "shell-not-convex"),
        ({"corners": [1, 2, 2]}, "shell-not-convex"),
        ({"corners": [1, 2, 3, 3]}, "shell-not-convex"),
        ({"corners": [1, 2]}, "shell-not-convex"),
        ({"corners": [1, 2, "nowhere"]}, "no-such-node"),
        ({"axis": [1, 0, 0]}, "axis-across-shell"),
        ({"G": "1 GPa"}, "shell-poisson"),
        ({"id": 2}, "shell-twice"),
    ],
)
def test_a_faulty_shell_is_refused_at_its_place(tmp_path, keys, code):
    model = shell_meshes.core(1)
    model["shells"][0] |= keys
    with refused(code, "shells["):
        analysed(tmp_path, model)


def test_shells_that_are_doubled_or_not_joined_are_doubted(tmp_path):
    model = shell_meshes.core(1)
    first = model["shells"][0]
    model["nodes"].append({"id": "middle", "xyz": [0, 2.5, 1]})
    model["shells"].append(first | {"id": "again"})
    model["shells"].append(first | {"id": "over", "corners": [1, 2, "middle"]})
    assert {"same-corners", "node-on-shell"} <= set(codes(analysed(tmp_path, model, modes=1)))
