"""Real models against what ETABS itself found: its .LOG and .OUT files, and the tables that it exported."""

from functools import cache

import numpy as np
import pytest
from sketches import periods_s

from abalo.core.notes import Notes
from abalo.core.units import G
from abalo.structures.drawn.meshing import mesh
from abalo.subjects.imported.files import open_imported

PERIODS_S = {
    "etabs19-rc5.$et": (1.4122, 1.2905, 1.0740),
    "etabs19-rc4.$et": (1.4328, 1.1989, 0.9312),
    "etabs19-one-bay.e2k": (0.34337, 0.34337, 0.28756),
    "etabs17-tables.xlsx": (0.763, 0.588, 0.567),
    "etabs22-tables.xlsx": (0.8954, 0.7492, 0.6833),
}
# From the lowest diaphragm: its mass in t, its inertia in t·m², and its centre in m.
DIAPHRAGMS = {
    "etabs19-rc5.$et": [
        (187.81, 9636.6, 9.882, 5.253),
        (176.84, 8984.3, 9.801, 5.368),
        (173.54, 8806.5, 9.802, 5.392),
        (161.66, 7967.2, 9.897, 5.271),
        (17.15, 275.86, 10.484, 1.819),
    ],
    "etabs19-rc4.$et": [
        (181.38, 10893, 11.603, 3.811),
        (106.05, 3228.7, 15.769, 3.414),
        (92.31, 2786.7, 15.981, 3.600),
        (19.05, 210.64, 11.624, 6.335),
    ],
}


@cache
def meshed(folder, name):
    return mesh(open_imported(folder / "models" / name).imported.model, Notes())


@pytest.mark.parametrize("name", PERIODS_S)
def test_the_first_three_periods_are_those_of_etabs(reference, name):
    assert periods_s(meshed(reference, name).frame) == pytest.approx(PERIODS_S[name], rel=0.03)


@pytest.mark.parametrize("name", DIAPHRAGMS)
def test_each_diaphragm_has_the_mass_the_inertia_and_the_centre_that_etabs_gives_it(reference, name):
    diaphragms = meshed(reference, name).diaphragms
    for diaphragm, (mass_t, inertia_t_m2, *centre_m) in zip(diaphragms, DIAPHRAGMS[name], strict=True):
        assert diaphragm.mass_t == pytest.approx(mass_t, rel=0.01)
        assert diaphragm.inertia_t_m2 == pytest.approx(inertia_t_m2, rel=0.03)
        assert diaphragm.centre_m == pytest.approx(centre_m, abs=0.01)


@pytest.mark.parametrize(
    ("name", "mass_t"), [("etabs17-tables.xlsx", 1339.06), ("etabs22-tables.xlsx", 77.421)]
)
def test_the_diaphragms_of_a_workbook_weigh_what_it_says(reference, name, mass_t):
    diaphragms = meshed(reference, name).diaphragms
    assert sum(diaphragm.mass_t for diaphragm in diaphragms) == pytest.approx(mass_t, rel=0.01)


def test_a_tower_has_the_same_periods_in_two_versions_of_etabs(reference):
    """Its basement's walls are whole in one file and meshed in the other."""
    older_s = periods_s(meshed(reference, "etabs9-tower.e2k").frame)
    assert periods_s(meshed(reference, "etabs2016-tower.e2k").frame) == pytest.approx(older_s, rel=0.01)


@pytest.mark.parametrize(
    "name",
    [
        "etabs9-core.e2k",
        "etabs20-split-levels.e2k",
        "etabs22-steel.e2k",
        "sap23-steel.$2k",
        "sap19-tables.xlsx",
    ],
)
def test_a_building_with_no_published_results_has_the_modes_of_a_building(reference, name):
    """Its first period is under that of a pendulum as long as it is tall, or it could not carry its weight."""
    frame = meshed(reference, name).frame
    assert 0.1 < periods_s(frame, 1)[0] < 2 * np.pi * np.sqrt(np.ptp(frame.xyz_m[:, 2]) / G)
