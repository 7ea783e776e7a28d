import json
import pickle

import numpy as np
import pytest
from peers import against, agree
from support import DATA, TF, along_x, checks, codes, refused, save, sine_record

OPENSEES = json.loads((DATA / "shear12_opensees.json").read_text())
H = 27.46 * TF / 9.81


@pytest.fixture
def shake(tower, tmp_path):
    """Runs the tower under sines, unless other records are given."""
    files = [
        save(tmp_path, f"{n}.csv", sine_record(period_s)).name for n, period_s in enumerate((0.4, 0.9, 1.7))
    ]
    return lambda more=None, **history: tower(
        {"design.methods": ["history"], "history": {"records": files, **history}, **(more or {})}
    )


@pytest.fixture
def el_centro(shake, reference):
    path = str(reference / "records/elcentro_1940_ns_chopra.csv")
    return lambda **history: along_x(shake(records=path, scale=1, **history)).history


@against("OpenSeesPy", "The twelve storeys under El Centro, by Newmark's method")
def test_el_centro_as_in_opensees(el_centro, reference):
    found, known = el_centro(rayleigh_modes=[1, 2]), OPENSEES["time_history"]
    peaks, damping = found.records[0].elastic, OPENSEES["rayleigh"]
    assert (1000 * peaks.displacements_m[-1], peaks.base_shear_kn) == pytest.approx((168.7, 108.8), abs=0.05)
    assert peaks.velocities_m_s[-1] == pytest.approx(0.722, abs=5e-4)
    agree("damping", found.integration.modal_damping, damping["damping_per_mode"], rel=1e-6)
    agree("peaks", peaks.displacements_m, known["peak_floor_displacement"], rel=1e-6)
    agree("peaks", peaks.drifts_m, known["peak_storey_drift"], rel=1e-6)
    agree("peaks", 1000 * peaks.shears_kn, known["peak_storey_shear"], rel=1e-6)
    agree("peaks", peaks.accelerations_m_s2, known["peak_absolute_acceleration"], rel=1e-6)
    _, roof_m, base_n = np.loadtxt(
        reference / "structures/a_shear12.history.csv", delimiter=",", skiprows=1
    ).T
    series = found.records[0].series()
    agree("series", series["displacements_m"][:, -1], roof_m, rel=1e-6, of_peak=True)
    agree("series", 1000 * series["shears_kn"][:, 0], base_n, rel=1e-6, of_peak=True)


@against("A separate exact solution", "The twelve storeys under El Centro, by modes")
def test_el_centro_by_exact_modes(el_centro):
    peaks, known = el_centro(rayleigh_modes=[1, 2], integration="modal").elastic, OPENSEES["exact_in_time"]
    expected = (known["peak_roof_displacement"], known["peak_base_shear"])
    agree("peaks", (peaks.displacements_m[-1], 1000 * peaks.base_shear_kn), expected, rel=1e-6)


def test_one_storey_under_generated_records_gives_the_spectrum(tower):
    # T = 0.2 s is on the plateau, 0.375 g.
    storey = {"height": 3, "mass": "100 t", "stiffness": f"{100 * (2 * np.pi / 0.2) ** 2} kN/m"}
    result = tower({"design.methods": ["history"], "storeys": [storey]})
    shears_kn = [one.elastic.base_shear_kn for one in along_x(result).history.records]
    assert len(shears_kn) == 3
    assert 0.997 <= np.mean(shears_kn) / (0.375 * 100 * TF) < 1.1
    assert (checks(result, "method")[0].status, result.verdict) == ("pass", "pass")


def test_each_record_is_raised_to_the_minimum_before_the_envelope(shake):
    found = along_x(shake(scale=0.3)).history
    reduced_kn = np.array([one.elastic.shears_kn for one in found.records]) * 1.25 / 3
    factors = np.maximum(H / reduced_kn[:, :1], 1)
    assert factors.min() == 1 < factors.max()
    assert found.shears_kn == pytest.approx((factors * reduced_kn).max(axis=0), rel=3e-4)
    roof_m = max(one.elastic.displacements_m[-1] for one in found.records)
    assert found.displacements_m[-1] == pytest.approx(roof_m * 2.5 / 3)


def test_the_other_reading_of_the_minimum_is_shown_and_may_be_chosen(shake):
    found = along_x(shake(scale=0.01)).history
    assert (found.base_shear_kn, found.other_base_shear_kn) == pytest.approx((H, 0.7875 * TF), rel=3e-4)
    lower = along_x(shake({"overrides.history_minimum": 0}, scale=0.01)).history
    assert lower.base_shear_kn == pytest.approx(0.7875 * TF)


@pytest.mark.parametrize(
    ("history", "note"),
    [({"scale": 0.01}, "under-scaled"), ({"records": [], "count": 2}, "few-records")],
)
def test_a_history_short_of_the_codes_rules_runs_and_proves_nothing(shake, history, note):
    result = shake(**history)
    assert (checks(result, "method")[0].status, result.verdict, note in codes(result)) == (
        "not_checked",
        "incomplete",
        True,
    )


def test_an_unstable_step_is_refused_and_a_shorter_one_runs(shake):
    stiff = {"storeys.stiffness": "50000 kN/m"}
    # Central differences need a step under T12/π = 0.0115 s.
    with refused("unstable-step", "tower.toml, history.step", "0.0115"):
        shake(stiff, beta=0)
    explicit, exact = (
        along_x(shake(stiff, rayleigh_modes=[1, 2], step="2 ms", **how)).history.elastic.base_shear_kn
        for how in ({"beta": 0}, {"integration": "modal"})
    )
    assert explicit == pytest.approx(exact, rel=2e-3)


def test_newmarks_error_is_measured_and_a_large_one_is_a_warning(shake, tmp_path):
    # In resonance at five samples a period, the scheme's longer period takes the building off the peak.
    save(tmp_path, "quick.csv", sine_record(0.1))
    storey = {"storeys": [{"height": 3, "mass": "100 t", "stiffness": "394784 kN/m"}]}
    coarse, fine = (
        shake(storey, records="quick.csv", integration="newmark", **step) for step in ({}, {"step": "1 ms"})
    )
    assert ("long-step" in codes(coarse), "long-step" in codes(fine)) == (True, False)


def test_records_are_not_fitted_at_a_lower_damping_than_the_buildings(shake, tmp_path):
    save(tmp_path, "own.csv", "# damping: 0.02\n0,0.3\n5,0.1\n")
    with refused("history-spectrum-damping", "history.damping"):
        shake({"design.spectrum": "own.csv"})


def test_peaks_are_set_beside_the_users_limits(shake):
    result = shake(acceleration_limit="0.1 m/s2", displacement_limit="190 cm")
    (acceleration,), (roof,) = checks(result, "floor-acceleration"), checks(result, "roof-displacement")
    peaks = along_x(result).history.elastic
    assert (acceleration.value, acceleration.limit, acceleration.status) == (
        peaks.accelerations_m_s2.max(),
        0.1,
        "fail",
    )
    assert (roof.value, roof.storey, roof.status) == (peaks.displacements_m[-1], 12, "pass")


@pytest.mark.parametrize(
    ("history", "code", "place"),
    [
        ({"records": [{"file": "0.csv", "dt": 0.01}]}, "record-states-otherwise", "0.csv"),
        ({"damping": 5}, "fraction-or-percent", "history.damping"),
        ({"rayleigh_modes": [1, 13]}, "no-such-mode", "history.rayleigh_modes"),
        ({"rayleigh_modes": 1}, "two-modes", "history.rayleigh_modes"),
        ({"integration": "modal", "beta": 0.25}, "one-of", "history"),
        ({"records": "absent.at2"}, "no-such-file", "absent.at2"),
        ({"records": [{"file": "0.csv", "chanel": 1}]}, "misspelt-key", "history.records[1].chanel"),
        ({"records": {"x": [{"file": "0.csv", "unit": "kg"}]}}, "unknown-choice", "records.x[1].unit"),
        ({"acceleration_limit": 0.1}, "no-unit", "history.acceleration_limit"),
        ({"step": "0.01 ms", "damping": 0}, "history-too-long", "history.step"),
    ],
)
def test_faulty_options_are_refused(shake, history, code, place):
    with refused(code, place):
        shake({"storeys.repeat": 12 if code != "history-too-long" else 40}, **history)


def test_options_of_a_method_that_is_not_run_are_a_warning(tower):
    assert "method-not-asked" in codes(tower({"history.damping": 0.03}))


def test_the_fingerprint_follows_the_records(shake, tmp_path):
    before = shake().fingerprint
    save(tmp_path, "1.csv", sine_record(0.8))
    assert shake().fingerprint != before


def test_the_series_are_written_and_survive_pickling(shaken, tmp_path):
    copy = pickle.loads(pickle.dumps(shaken))
    copy.write(tmp_path, plots=False)
    table = np.genfromtxt(tmp_path / "histories/x-3.csv", delimiter=",", names=True)
    peaks = along_x(shaken).history.records[2].elastic
    assert np.abs(table["shear_1_kn"]).max() == pytest.approx(peaks.base_shear_kn, rel=1e-6)
    assert np.abs(table["acceleration_12_m_s2"]).max() == pytest.approx(
        peaks.accelerations_m_s2[-1], rel=1e-6
    )
