import numpy as np
import pytest
from pytest import approx
from support import TF, along_x, save, toml_text

import abalo
from abalo.codes import CODES

STATIC, DYNAMIC = ["equivalent-forces"], ["equivalent-forces", "spectral"]


@pytest.fixture
def building(tmp_path, random):
    """Checks one random shear building. `units` are of force, length and mass, each with its size in kN, m or t."""
    count = random.integers(1, 13)
    heights_m, weights_kn = random.uniform(2.6, 4.5, count), random.uniform(500, 5000, count)
    springs_kn_m = random.uniform(1e5, 2e6, count)
    usual = {"ag_g": random.uniform(0.05, 0.1), "soil": str(random.choice(list("ABCD")))}
    use = str(random.choice(["I", "II", "III"]))

    def check(code, methods=DYNAMIC, size=1, force=("kN", 1), length=("m", 1), history=None, **changes):
        ag_g, soil = (usual | changes).values()
        storeys = [
            {
                "height": f"{height / length[1]} {length[0]}",
                "weight": f"{size * weight / force[1]} {force[0]}",
                "stiffness": f"{size * spring / force[1] * length[1]} {force[0]}/{length[0]}",
            }
            for height, weight, spring in zip(heights_m, weights_kn, springs_kn_m, strict=True)
        ]
        design = {"code": code, "use": use, "system": "concrete-frame-ordinary", "methods": methods}
        site = {"ag": f"{ag_g} g", "soil": soil}
        if code.startswith("ec8"):
            design["q"], site["type"] = 3, 1
        text = toml_text(site=site, design=design, storeys=storeys, history=history)
        return abalo.check(save(tmp_path, "building.toml", text))

    check.levels_m, check.weights_kn, check.springs_kn_m = heights_m.cumsum(), weights_kn, springs_kn_m
    return check


def outcome(result):
    """The forces and the drifts of each method."""
    methods = along_x(result).analyses.values()
    return (
        np.array([[one.shears_kn, one.overturning_knm] for one in methods]),
        np.array([one.deformation.drifts_m for one in methods]),
    )


@pytest.mark.parametrize("code", CODES)
def test_forces_and_modes_account_for_the_whole_building(building, code):
    found, weight_kn = along_x(building(code)), building.weights_kn.sum()
    static = found.equivalent_forces
    assert static.forces_kn.sum() == approx(static.cs * weight_kn)
    assert static.overturning_knm[0] == approx(static.forces_kn @ building.levels_m)
    assert static.deformation.elastic_drifts_m * building.springs_kn_m == approx(static.shears_kn)
    assert found.modes.effective_masses_t.sum() == approx(weight_kn / TF)
    assert found.modes.participation @ found.modes.shapes == approx(np.ones(len(building.levels_m)))
    assert found.spectral.forces_kn.sum() == approx(found.spectral.base_shear_kn)
    by_mode_kn = found.spectral.modal_base_shears_kn
    assert np.linalg.norm(by_mode_kn) <= found.spectral.elastic.base_shear_kn * (1 + 1e-9)
    assert found.spectral.elastic.base_shear_kn <= by_mode_kn.sum() * (1 + 1e-9)


def test_the_first_period_lies_between_rayleighs_and_dunkerleys(building):
    masses_t, springs = building.weights_kn / TF, building.springs_kn_m
    sway = np.cumsum(np.cumsum(masses_t[::-1])[::-1] / springs)
    low, high = masses_t @ sway**2 / (masses_t @ sway), masses_t @ np.cumsum(1 / springs)
    square = (along_x(building("nbr15421:2006")).periods_s[0] / (2 * np.pi)) ** 2
    assert low * (1 - 1e-9) <= square <= high * (1 + 1e-9)


@pytest.mark.parametrize(
    ("force", "length"),
    [(("tf", TF), ("m", 1)), (("kgf", TF / 1000), ("cm", 0.01)), (("N", 1e-3), ("mm", 1e-3))],
)
def test_units_change_nothing(building, random, force, length):
    code = str(random.choice(list(CODES)))
    for found, expected in zip(
        outcome(building(code, force=force, length=length)), outcome(building(code)), strict=True
    ):
        assert found == approx(expected, rel=1e-9)


@pytest.mark.parametrize("code", CODES)
def test_two_buildings_side_by_side_take_twice_the_forces_and_drift_alike(building, code):
    (forces, drifts), (twice, same) = outcome(building(code)), outcome(building(code, size=2))
    assert twice == approx(2 * forces) and same == approx(drifts)


@pytest.mark.parametrize("code", CODES)
def test_elastic_results_are_in_proportion_to_ag(building, code):
    """Up to 0.07 g no code's soil factor varies."""
    weak, strong = (along_x(building(code, ag_g=ag_g)).spectral.elastic for ag_g in (0.05, 0.07))
    assert strong.shears_kn == approx(1.4 * weak.shears_kn)
    assert strong.displacements_m == approx(1.4 * weak.displacements_m)


@pytest.mark.parametrize("code", ["nbr15421:2006", "nbr15421:2023", "asce7:2005"])
def test_softer_ground_never_lowers_the_base_shear(building, code):
    shears_kn = [
        along_x(building(code, STATIC, soil=soil)).equivalent_forces.base_shear_kn for soil in "ABCDE"
    ]
    # ASCE 7 caps the period sooner on softer ground, which can only raise the forces further.
    assert shears_kn == sorted(shears_kn) and shears_kn[0] < shears_kn[-1]


def test_a_history_is_in_proportion_to_its_record_whatever_its_sign(building, random, tmp_path):
    motion_g, factor = 0.1 * random.standard_normal(300) * np.hanning(300), random.uniform(0.3, 2)

    def peaks(values_g):
        rows = "".join(f"{0.02 * n:.2f},{value}\n" for n, value in enumerate(values_g))
        save(tmp_path, "record.csv", f"time_s,acceleration_g\n{rows}")
        result = building("nbr15421:2006", ["history"], history={"records": ["record.csv"], "scale": 1})
        found = along_x(result).history.elastic
        return np.array([found.shears_kn, found.displacements_m, found.accelerations_m_s2])

    assert peaks(-factor * motion_g) == approx(factor * peaks(motion_g))


@pytest.mark.parametrize("code", ["nbr15421:2023", "ec8:2004"])
def test_a_mirrored_frame_exchanges_its_directions(tmp_path, random, code):
    bays = [random.uniform(3, 7, random.integers(1, 4)).tolist() for _ in "xy"]
    sides, offsets = random.uniform(0.3, 0.6, 2).tolist(), random.uniform(-0.5, 0.5, 2).tolist()
    design = {"code": code, "use": "II", "system": "concrete-frame-ordinary", "methods": DYNAMIC}
    site = {"ag": "0.15 g", "soil": "C"}
    if code.startswith("ec8"):
        design["q"], site["type"] = 3, 1

    def directions(axes):
        frame = {
            name: dict(zip(axes, pair, strict=True))
            for name, pair in {"bays": bays, "column": sides, "mass_offset": offsets}.items()
        }
        text = toml_text(
            site=site,
            design=design,
            materials={"modulus": "30 GPa"},
            frame=frame | {"beam": {"width": 0.2, "depth": 0.5}},
            storeys=[{"repeat": 3, "height": 3, "weight": "1500 kN"}],
        )
        found = abalo.check(save(tmp_path, "frame.toml", text)).actions[0].directions
        return np.array(
            [
                [
                    one.shears_kn,
                    one.deformation.drifts_m,
                    one.deformation.displacements_m,
                    one.torsion.storey_knm,
                ]
                for axis in axes
                for one in getattr(found, axis).analyses.values()
            ]
        )

    assert directions("yx") == approx(directions("xy"), rel=1e-6)
