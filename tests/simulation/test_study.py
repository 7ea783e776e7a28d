import json
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from scipy.stats import norm, truncnorm
from support import CEARA_AREA, CLAY, ROCK, after, codes, local_cluster, numbers, refused, save, toml_text

import abalo
from abalo.core.language import Translator
from abalo.gmpe.coefficients import DATA
from abalo.gmpe.regression import fit
from abalo.simulation.study import trimmed

GRID = {
    "magnitudes": {"from": 4.1, "to": 7.5, "count": 18},
    "distances_km": {"from": 10, "to": 400, "count": 20},
}


@pytest.fixture
def study(tmp_path):
    """Writes a study of one ground type."""

    def call(sigma=0.2, **keys):
        layers = [CLAY | {"thickness_m": 8, "vs_m_s": 300, "vs_sigma": sigma}]
        save(
            tmp_path,
            "clay.toml",
            toml_text(layers=layers, halfspace=ROCK, water_table_m=2, random={"model": "strata"}),
        )
        usual = {
            "region": "azores",
            **GRID,
            "columns": 40,
            "grounds": [{"name": "clay", "profile": "clay.toml"}],
        }
        return save(tmp_path, "study.toml", toml_text(**usual | keys))

    return call


def test_the_regression_returns_known_coefficients():
    random, known = np.random.default_rng(0), np.array([-3.2, 1.4, -0.07, -0.6, -0.004])
    m, r = random.uniform(4, 7.5, 200_000), random.uniform(1, 400, 200_000)
    exact = known @ [m**0, m, m**2, np.log10(r), r]
    found = fit(m, r, np.column_stack([exact, exact + random.normal(0, 0.25, len(m))]))
    assert found[0] == pytest.approx([*known, 0], abs=1e-10)
    assert found[1] == pytest.approx([*known, 0.25], rel=0.02)


def test_trimming_drops_whole_spectra_and_shrinks_a_normal_sample_as_it_should():
    sizes = np.random.default_rng(0).permutation(norm.ppf((np.arange(2000) + 0.5) / 2000))
    kept = trimmed(0.2 * sizes[:, None, None] + np.array([0.0, 1.0]), np.array([1.0, 2.0]), 50)
    assert kept[:, 0, 0].std() / 0.2 == pytest.approx(truncnorm(-1.96, 1.96).std(), rel=1e-3)
    assert kept[:, 0, 1] - kept[:, 0, 0] == pytest.approx(1)


def test_the_rock_equation_is_calibrated_to_the_published_one(study, tmp_path):
    found = abalo.derive_equation(study(grounds=[]))
    found.write(tmp_path / "out", plots=False)
    ours, theirs = tmp_path / "out/coefficients.csv", DATA / "malfeito_azores.csv"
    assert ours.read_text().splitlines()[0] == theirs.read_text().splitlines()[0]
    m, r = (one.ravel() for one in np.meshgrid(np.linspace(4.1, 7.5, 18), np.geomspace(10, 400, 20)))
    logs = (numbers(ours, 1) - numbers(theirs, 1)[:22])[:, 1:6] @ [m**0, m, m**2, np.log10(r), r]
    assert found.comparisons[0].rms_log10 == pytest.approx(np.sqrt(np.mean(logs**2)), rel=1e-5)
    assert found.comparisons[0].rms_log10 < 0.15


def test_a_study_is_the_soil_command_many_times(study, tmp_path):
    found = abalo.derive_equation(study(1e-9, columns=2))
    table = found.table("statistics")
    assert found.analysis_count == 720
    for row in (360 * 22 + 300 * 22 + 15, 360 * 22 + 59 * 22 + 4):
        quake = toml_text(
            region="azores", magnitude=table["magnitude"][row], distance_km=table["distance_km"][row]
        )
        alone = abalo.soil_response(tmp_path / "clay.toml", motion=save(tmp_path, "quake.toml", quake))
        expected = 980.665 * alone.surface.spectrum.sa_g(1 / table["frequency_hz"][row])
        assert 10 ** table["mean_log10_after"][row] == pytest.approx(expected, rel=2e-3)


def test_the_starters_equation_goes_into_gmpe_and_hazard(run, tmp_path):
    status, out, _ = run(
        "derive", abalo.new("study", tmp_path / "s", lang="pt"), "--out", tmp_path, "--json", "--lang", "pt"
    )
    found = json.loads(out)
    assert (status, found["analysis_count"], found["not_converged_count"], found["kept_count"]) == (
        0,
        6400,
        0,
        38,
    )
    assert all(one["sigma_after_log10"] < one["sigma_before_log10"] for one in found["grounds"][1:])
    assert {"comparison.png", "residuals-3.png", "grounds.png"} <= {
        path.name for path in tmp_path.glob("figures/*")
    }
    c1, c2, c3, c4, c5, _ = (values[11] for values in found["grounds"][2]["coefficients"].values())
    predicted = abalo.predict_motion(
        tmp_path / "coefficients.csv", magnitude=6, distance=100, ground="lava-over-ash"
    )
    assert 980.665 * predicted.spectrum.sa_g(0.2) == pytest.approx(
        10 ** (c1 + 6 * c2 + 36 * c3 + 2 * c4 + 100 * c5)
    )
    save(tmp_path, "area.geojson", json.dumps(CEARA_AREA))
    runs = [
        abalo.run_hazard(
            save(
                tmp_path,
                "job.toml",
                toml_text(sources="area.geojson", sites={"at": [-4, -39]}, models=[model]),
            )
        )
        for model in ({"model": "coefficients.csv"}, {"model": "coefficients.csv", "sigma": 0.7})
    ]
    for result in (predicted, runs[0]):
        assert {"azores-parameters", "derived-sigma", "profiles-illustrative"} <= set(codes(result))
    assert "derived-sigma" not in codes(runs[1])
    assert np.all(runs[1].maps_g["mean"][..., 1] > 1.1 * runs[0].maps_g["mean"][..., 1])


def test_a_finite_fault_study_is_in_rupture_distance(study):
    grid = {"magnitudes": [5, 5.5, 6, 7], "distances_km": [2, 10, 30, 100]}
    found = abalo.derive_equation(study(grounds=[], fault={"mechanism": "normal", "dip": 60}, **grid))
    alone = abalo.simulate_motion(
        save(
            found.inputs[0].parent,
            "s.toml",
            toml_text(
                region="azores", magnitude=7, distance_km=100, fault={"mechanism": "normal", "dip": 60}
            ),
        )
    )
    assert found.distance_measure == "rrup"
    assert 10 ** found.table("statistics")["mean_log10_after"][-11] == pytest.approx(
        980.665 * alone.spectrum.sa_g(0.2), rel=5e-3
    )


def test_unconverged_analyses_are_counted(study):
    found = abalo.derive_equation(study(columns=2, method={"max_passes": 2}))
    assert 0 < found.not_converged_count <= found.analysis_count
    assert found.needs_attention
    assert "derived-unconverged" in found.presenter.exports(None)["coefficients.toml"].decode()


def test_a_cluster_that_loses_a_worker_gives_the_same_equation(study):
    with local_cluster() as cluster:
        victim = cluster.workers[0].pid
        with after(1, lambda: os.kill(victim, getattr(signal, "SIGKILL", signal.SIGTERM))):
            found = abalo.derive_equation(study(), cluster=cluster.scheduler_address)
    assert found.table("coefficients") == abalo.derive_equation(study(), workers=1).table("coefficients")


def test_a_killed_run_resumes(study, run, tmp_path):
    file, out = study(columns=100), tmp_path / "out"
    code = (
        "import sys, abalo.cli, abalo.core.saved_work as w; w.SAVE_AFTER_S = 0; abalo.cli.main(sys.argv[1:])"
    )
    with subprocess.Popen(
        [sys.executable, "-c", code, "derive", file, "--out", out, "--workers", "1"]
    ) as process:
        # The folder is tried and removed before the work, which would stop a `Path.glob`.
        while not any("1.npz" in names for _, _, names in os.walk(out)) and process.poll() is None:
            time.sleep(0.01)
        process.kill()
    assert not (out / "coefficients.csv").exists()
    resumed = json.loads(run("derive", file, "--out", out, "--no-plots", "--json")[1])
    assert "resumed" in [note["code"] for note in resumed["notes"]]
    assert resumed["grounds"] == abalo.derive_equation(file).to_dict()["grounds"]


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"magnitudes": [5, 6, 6]}, "too-few-values"),
        ({"grounds": [{"name": "Rock", "profile": "clay.toml"}]}, "ground-name"),
        ({"columns": 10_000}, "study-too-large"),
        ({"fault": {"length_km": 20}}, "fixed-in-study"),
        ({"trim": 5}, "fraction-or-percent"),
    ],
)
def test_refusals(study, keys, code):
    with refused(code, "study.toml"):
        abalo.derive_equation(study(**keys))


SMALL = {"magnitudes": [4.5, 5, 5.5, 6, 6.5], "distances_km": [20, 28, 40, 55, 70], "columns": 2}


def test_the_equations_pga_is_the_ground_motions_own(study, tmp_path):
    """On hard rock the spectrum at 50 Hz is twice the PGA."""
    abalo.derive_equation(study(1e-9, region="cena", **SMALL)).write(tmp_path, plots=False)
    quake = save(tmp_path, "quake.toml", toml_text(region="cena", magnitude=5.5, distance_km=28))
    alone, table = abalo.soil_response(tmp_path / "clay.toml", motion=quake), tmp_path / "coefficients.csv"
    for ground, expected in (("rock", alone.rock), ("clay", alone.surface)):
        found = abalo.predict_motion(table, magnitude=5.5, distance=28, ground=ground)
        assert [found.pga_g, found.spectrum.sa_g(0)] == pytest.approx([expected.pga_g] * 2, rel=0.03)
        assert not {"pga-stand-in", "pga-missing"} & set(codes(found))
    assert len(numbers(table, 1)) == 2 * 22
    facts = (tmp_path / "coefficients.toml").read_text()
    for old, code in (("mud", "unknown-choice"), ("rock", "repeated-pga")):
        save(tmp_path, "coefficients.toml", facts.replace('"clay"', f'"{old}"'))
        with refused(code, "pga[2]"):
            abalo.predict_motion(table, magnitude=5.5, distance=28)
    save(tmp_path, "coefficients.toml", facts.partition("[[pga]]")[0])
    bare = abalo.predict_motion(table, magnitude=5.5, distance=28)
    assert [note.severity for note in bare.notes if note.code == "pga-missing"] == ["warning"]


def test_no_line_joins_the_pga_to_a_long_period(study, tmp_path):
    abalo.derive_equation(study(grounds=[], frequencies_hz=[1, 2], **SMALL)).write(tmp_path, plots=False)
    found = abalo.predict_motion(tmp_path / "coefficients.csv", magnitude=5.5, distance=28)
    assert found.spectrum.range_s == pytest.approx((0.5, 1))


@pytest.mark.parametrize(
    ("keys", "said", "repeated"),
    [
        ({"region": "wna"}, "amplified-twice", "derived-amplified-twice"),
        ({"distances_km": [2, 10, 30, 70]}, "point-too-near", "derived-point-too-near"),
        ({"distances_km": [2, 10, 30, 70]}, "azores-beyond-fit", "azores-beyond-fit"),
        ({"region": "cena", "distances_km": [20, 70, 130, 200]}, "equation-rises", "derived-equation-rises"),
        (GRID, "form-misfits", "derived-form-misfits"),
        ({"method": {"linear": True}}, "derived-not-linear", "derived-not-linear"),
        ({}, "nothing-trimmed", "derived-warned"),
    ],
)
def test_a_studys_warning_is_repeated_where_its_equation_is_used(study, tmp_path, keys, said, repeated):
    found = abalo.derive_equation(study(**SMALL | keys))
    found.write(tmp_path, plots=False)
    assert said in codes(found)
    used = abalo.predict_motion(tmp_path / "coefficients.csv", magnitude=5.5, distance=28)
    assert repeated in codes(used)
    assert used.to_json(lang="pt")


def test_a_study_says_when_it_leaves_its_curves(study, tmp_path):
    file = study(**SMALL)
    assert not {"derived-past-curves", "derived-not-linear"} & set(codes(abalo.derive_equation(file)))
    layer = CLAY | {"plasticity_index": None, "curve": "short", "vs_sigma": 0.1}
    curves = {"short": {"strain": [1e-6, 1e-5], "g_over_gmax": [1, 0.96], "damping": [0.01, 0.015]}}
    save(
        tmp_path,
        "clay.toml",
        toml_text(layers=[layer], halfspace=ROCK, curves=curves, random={"model": "strata"}),
    )
    assert "derived-past-curves" in codes(abalo.derive_equation(file))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({}, "by the equivalent-linear"),
        ({"method": {"linear": True}}, "by the linear"),
        ({"grounds": []}, "rock alone"),
    ],
)
def test_the_report_names_the_method_that_was_used(study, keys, words):
    report = repr(abalo.derive_equation(study(**SMALL | keys)).presenter.report(Translator("en")).blocks)
    assert words in report
    assert ("equivalent-linear" in report) == (not keys)
