"""Models solved with OpenSeesPy. Each list must agree to 1e-6 of its largest value."""

import json

import numpy as np
import pytest
from peers import against, agree
from support import DATA, codes, save, sine_record
from towers import tower

import abalo

FRAMES = DATA / "frames"


def expected(name):
    return json.loads((FRAMES / f"{name}.opensees.json").read_text())


def match(quantity, found, wanted, **floor):
    agree(quantity, found, wanted, rel=1e-6, of_peak=True, **floor)


def agree_in_all(response, wanted):
    def ends(one):
        return [*one.i.force_kn, *one.i.moment_knm, *one.j.force_kn, *one.j.moment_knm]

    forces = [
        ([[*response.base_force_kn, *response.base_moment_knm]], [wanted["base"]]),
        (
            [[*one.force_kn, *one.moment_knm] for one in response.reactions.values()],
            [*wanted["reactions"].values()],
        ),
        (
            [ends(response.members[name]) for name in wanted["member_end_forces"]],
            [*wanted["member_end_forces"].values()],
        ),
    ]
    moved = [[*vars(response.displacements[name]).values()] for name in wanted["displacements"]]
    assert list(response.reactions) == list(wanted["reactions"])
    for half in range(2):
        for ours, theirs in forces:
            ours, theirs = (np.reshape(one, (-1, 2, 3))[:, half] for one in (ours, theirs))
            match("forces and moments", 1e3 * ours, theirs, abs=1e-3, unit="N, N·m")
        theirs = np.reshape([*wanted["displacements"].values()], (-1, 2, 3))[:, half]
        match("displacements", np.array(moved)[:, half], theirs, abs=1e-12, unit="m, rad")


def spectrum_through(folder, periods_s):
    """Exact at the modes' periods."""
    period_s = sorted({0, 0.12, 0.6, 5, *periods_s})
    rows = (f"{t!r},{min(0.08 * (1 + 12.5 * t), 0.2, 0.12 / max(t, 0.01))!r}\n" for t in period_s)
    return save(folder, "spectrum.csv", "period_s,sa_g\n" + "".join(rows))


@pytest.mark.parametrize("name", ["diaphragms", "springs"])
@pytest.mark.parametrize("rule", ["cqc", "srss"])
@against(
    "OpenSeesPy", "Five storeys with eccentric diaphragms; a braced frame on springs. Static, CQC and SRSS"
)
def test_static_cases_modes_and_spectra(name, rule, tmp_path):
    wanted = expected(name)
    spectrum = spectrum_through(tmp_path, wanted["modal"]["periods"])
    result = abalo.analyse_frame(FRAMES / f"{name}.json", spectra=spectrum, combination=rule)
    agree("periods", result.periods_s, wanted["modal"]["periods"], rel=1e-6)
    for case, own in wanted["static"].items():
        agree_in_all(result.static[case], own)
    for axis, direction in enumerate("xy"):
        match(
            "modal masses",
            1e3 * result.mass_t[axis] * result.mass_ratios[:, axis],
            wanted["modal"]["effective_mass"][direction],
        )
        own, found = wanted["response_spectrum"][direction][rule], result.spectra[0].along[direction]
        agree_in_all(found, own)
        if name == "diaphragms" and rule == "cqc":
            match("drifts", [one[axis] for one in found.drifts_m.values()], own["storey_drift_at_masters"])
    assert ("srss-differs" in codes(result)) == (rule == "srss")


def test_twelve_modes_miss_the_pile_caps_and_the_missing_mass_restores_them(tmp_path):
    wanted = expected("springs")
    spectrum, along_x = (
        spectrum_through(tmp_path, wanted["modal"]["periods"]),
        wanted["response_spectrum"]["x"],
    )
    cut = abalo.analyse_frame(FRAMES / "springs.json", spectra=spectrum, modes=12)
    agree_in_all(cut.spectra[0].x, along_x["cqc_first_12_modes"])
    assert "missing-mass-matters" in codes(cut)
    mended = abalo.analyse_frame(FRAMES / "springs.json", spectra=spectrum, modes=12, missing_mass=True)
    found = [1e3 * one.force_kn[0] for one in mended.spectra[0].x.reactions.values()]
    ratios = np.divide(found, [one[0] for one in along_x["cqc"]["reactions"].values()])
    assert 0.97 < ratios.min() < ratios.max() < 1.5


@pytest.mark.parametrize("count", [1, 6, 8, 15, 40])
def test_any_number_of_modes_when_few_freedoms_have_mass(count):
    result = abalo.analyse_frame(FRAMES / "diaphragms.json", modes=count)
    assert result.periods_s == pytest.approx(expected("diaphragms")["modal"]["periods"][:count], rel=1e-6)
    assert ("fewer-modes" in codes(result)) == (count > 15)


@against("OpenSeesPy", "A tower of 14,580 freedoms, 30 modes")
def test_the_towers_modes(tmp_path):
    wanted, result = expected("tower"), abalo.analyse_frame(save(tmp_path, "tower.json", json.dumps(tower())))
    assert result.freedom_count == wanted["free_dof"]
    agree("periods", result.periods_s, wanted["periods"], rel=1e-6)
    for axis, name in enumerate("xy"):
        match("modal masses", result.mass_ratios[:, axis], wanted["effective_mass_ratio"][name])
    tied = abalo.analyse_frame(save(tmp_path, "tied.json", json.dumps(tower(diaphragms=True))), modes=30)
    assert tied.periods_s[[0, -1]] == pytest.approx([2.567602, 0.155793], abs=1e-6)


@against("OpenSeesPy", "The tower under El Centro, by direct steps")
def test_the_towers_history(tmp_path, reference):
    wanted, file = expected("tower"), save(tmp_path, "tower.json", json.dumps(tower()))
    asked = {"records": reference / "records/elcentro_1940_ns_chopra.csv", "directions": "x", "unit": "g"}
    direct = abalo.analyse_frame(file, **asked, rayleigh_modes=[1, 10])
    record, peaks = direct.records[0], wanted["time_history"]
    assert [direct.integration.a0_per_s, direct.integration.a1_s] == pytest.approx(
        [wanted["rayleigh"][k] for k in ("a0", "a1")], rel=1e-6
    )
    agree(
        "roof displacement", record.x.parts["displacements"][-1, 0], peaks["peak_roof_displacement"], rel=1e-6
    )
    agree("base shear", 1e3 * record.x.base_force_kn[0], peaks["peak_base_shear"], rel=1e-6)


def test_the_modes_and_the_direct_steps_meet_as_the_step_shrinks(tmp_path):
    file = save(tmp_path, "tower.json", json.dumps(tower(3, 3, 8)))
    asked = {
        "records": save(tmp_path, "sine.csv", sine_record(0.25)),
        "rayleigh_modes": [1, 4],
        "step": 0.001,
    }
    direct, modal = (
        abalo.analyse_frame(file, **asked, directions="x", integration=name).records[0].x.parts
        for name in ("newmark", "modal")
    )
    for kind in ("reactions", "displacements", "members"):
        assert np.abs(direct[kind] - modal[kind]).max() < 5e-4 * modal[kind].max()


def test_a_shear_building_in_the_plain_layout(reference):
    record = reference / "records/elcentro_1940_ns_chopra.csv"
    result = abalo.analyse_frame(reference / "structures/a_shear12.model.json", records=record, unit="g")
    assert result.periods_s[0] == pytest.approx(1.81666, abs=1e-5)
    assert result.records[0].x.displacements["12"].translation_m[0] == pytest.approx(0.168686, abs=1e-6)
    assert result.records[0].x.base_force_kn[0] == pytest.approx(108.787, abs=1e-3)
    assert result.records[0].y is None
