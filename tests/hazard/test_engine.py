"""Closed forms, and sums made the slow way."""

import math

import numpy as np
import pytest
from scipy.stats import norm, truncnorm
from support import CEARA_LAW, CEARA_RING, codes, feature, refused, save

from abalo.core.language import Translator
from abalo.gmpe.model import Scenario
from abalo.gmpe.published import published
from abalo.hazard.areas import Area
from abalo.hazard.curves import level_at, probability, yearly_rate
from abalo.hazard.faults import Fault
from abalo.hazard.magnitudes import Binning, GutenbergRichter
from abalo.hazard.sphere import Nodes, apart_km, vectors

DEGREE_KM = 6371 * math.pi / 180
PGA = {"periods": 0}


def rates(result, curve="mean"):
    return yearly_rate(result.curves[curve], result.years)


def point(lon=0, lat=0, **more):
    return feature("Point", (lon, lat), **{"magnitudes": 6, "rates": 0.01, "depth_km": 10} | more)


@pytest.mark.parametrize("count", [1, 80])
@pytest.mark.parametrize(
    ("method", "law"),
    [
        ({}, truncnorm(-3, 3)),
        ({"truncation": "none"}, norm),
        ({"truncation": 1, "truncate": "upper"}, truncnorm(-np.inf, 1)),
    ],
)
def test_one_rupture_gives_the_normal_law(hazard, method, law, count):
    """At 20 km Silva's equation gives 0.14522 g. Many sites go through a table, and few do not."""
    levels = np.array([0.01, 0.1, 0.2, 1.0])
    found = hazard(
        point(scale="mbLg"),
        models="toro1997-mblg",
        sites={"at": [[20 / DEGREE_KM, 0]] * count},
        method={"sigma": 0.6, **method},
        output=PGA | {"levels_g": levels.tolist()},
    )
    expected = 0.01 * law.sf(np.log(levels / 0.14522) / 0.6)
    assert rates(found)[-1, 0] == pytest.approx(expected, rel=3e-4 if count == 1 else 2e-3, abs=1e-15)


def test_with_no_scatter_an_area_counts_the_circle_that_exceeds(hazard):
    found = hazard(
        feature(
            "Polygon", [[(-1, -1), (1, -1), (1, 1), (-1, 1)]], magnitudes=6, rates=1, depth_km=5, scale="mbLg"
        ),
        models="toro1997-mblg",
        sites={"at": [[0, 0], [0, 1], [1, 1]]},
        method={"truncation": 0},
        output=PGA | {"levels_g": 0.14522, "years": 1},
    )
    whole = math.pi * 20**2 / (2 * DEGREE_KM) ** 2
    assert rates(found).ravel() == pytest.approx([whole, whole / 2, whole / 4], rel=3e-3)


def test_shares_of_an_area_are_those_of_a_fine_mesh():
    """A concave outline with a hole, from inside, the hole, a corner, an edge and outside."""
    outline = np.array([(0, 0), (2, 0), (2, 2), (1, 0.8), (0, 2)]) + np.array([10, 40])
    hole = np.array([(0.4, 0.2), (0.8, 0.2), (0.8, 0.5), (0.4, 0.5)]) + np.array([10, 40])
    area, nodes = Area.of([[outline[::-1], hole]]), Nodes.reaching(900)
    sites = vectors([(11.5, 40.5), (10.6, 40.3), (10, 40), (10, 41), (14, 38)])
    places, shares, *_ = area.cells(0.5)
    for site, found in zip(sites, area.shares(sites, nodes), strict=True):
        assert found.sum() == pytest.approx(1, abs=1e-5)
        expected = shares @ (1 / (25 + apart_km(places, site) ** 2))
        assert found @ (1 / (25 + nodes.km**2)) == pytest.approx(expected, rel=1e-3)


def test_an_octant_of_a_small_cap_has_girards_area():
    corner = Area.of([[np.array([(0, 90), (0, 60), (90, 60)])]])
    half = math.tan(math.radians(15)) ** 2
    assert corner.km2 == pytest.approx(2 * math.atan(half) * 6371**2)


def test_a_small_far_area_is_a_point(hazard):
    ring = np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * 0.004 - 0.002
    keys = {"sites": {"at": [[0, 1.23], [3.1, 0]]}, "output": PGA | {"return_periods": 1000}}
    law = {"magnitudes": 6, "rates": 0.01, "depth_km": 10}
    expected = hazard(point(), **keys).maps_g["mean"]
    assert hazard(feature("Polygon", [ring], **law), **keys).maps_g["mean"] == pytest.approx(
        expected, rel=5e-4
    )


@pytest.mark.parametrize("shift", [219.4, 360, -140])
def test_moving_a_model_in_longitude_changes_no_curve(hazard, shift):
    def curves(by):
        def moved(points):
            lon, lat = np.array(points, float).T
            return np.column_stack([(lon + by + 180) % 360 - 180 if by % 360 else lon + by, lat])

        trace = moved([(-39.6, -4), (-39.3, -3.9), (-39.2, -3.6)])
        fault = feature(
            "LineString", trace, magnitudes=6.5, rates=1e-3, dip=50, top_km=0, bottom_km=15, rake=90
        )
        sites = moved([(-38.54, -3.73), (-39.5, -4)])[:, ::-1].tolist()
        area = feature("Polygon", [moved(CEARA_RING)], **CEARA_LAW)
        return hazard(area, fault, sites={"at": sites}, output=PGA).curves["mean"]

    assert curves(shift) == pytest.approx(curves(0), rel=1e-5, abs=1e-15)


def test_a_curve_never_rises_and_its_maps_are_within_a_part_in_300_of_a_dense_one(hazard):
    sites = {"at": [[-3.73, -38.54], [-3.2, -41], [-7, -39]]}
    usual = hazard(sites=sites, output={"periods": [0, 1]})
    dense = hazard(sites=sites, output={"periods": [0, 1], "levels_g": np.geomspace(1e-4, 1, 1000).tolist()})
    assert np.all(np.diff(usual.curves["mean"]) <= 0)
    assert usual.maps_g["mean"] == pytest.approx(dense.maps_g["mean"], rel=1 / 300)


def test_a_partial_last_bin_keeps_its_rate():
    magnitudes, found = GutenbergRichter(4, 1, 5, 6.53).binned(Binning())
    assert (magnitudes[-1], found.sum()) == (6.515, pytest.approx(0.1 - 10**-2.53))


def test_a_small_rate_survives_both_ways():
    assert yearly_rate(probability(1e-9, 50), 50) == pytest.approx(1e-9, rel=1e-14)


def test_a_curve_is_read_in_logarithms_and_never_beyond_its_ends():
    poes, levels = np.array([1e-1, 1e-3, 0]), np.array([0.1, 0.4, 0.8])
    found = [float(level_at(poes, levels, poe)) for poe in (0.1, 0.01, 0.001, 0.2, 1e-4)]
    assert found == pytest.approx([0.1, 0.2, 0.4, math.nan, math.nan], nan_ok=True)


def test_a_town_that_no_source_reaches_is_named_and_not_told_to_check_its_coordinates(hazard):
    result = hazard(sites={"places": ["Porto Alegre, RS"]})
    messages = [note.message("en") for note in result.notes if note.code.startswith("no-source-near")]
    assert len(messages) == 1
    assert "Porto Alegre" in messages[0]
    assert "coordinates" not in messages[0]
    assert result.needs_attention


def test_a_probability_outside_the_curve_has_no_value(hazard, tmp_path):
    found = hazard(
        sites={"at": [[-3.73, -38.54], [-38.54, -3.73]]}, output={"periods": [0, 1], "levels_g": [0.02, 0.03]}
    )
    assert np.isnan(found.maps_g["mean"]).all()
    assert {"poe-over-levels", "poe-under-levels", "no-source-near"} <= set(codes(found))
    assert found.needs_attention
    assert found.to_dict()["maps_g"]["mean"][0][0] == [None, None]
    found.write(tmp_path / "out")
    assert (tmp_path / "out/maps.csv").read_text().splitlines()[1] == "mean,-38.54,-3.73,PGA,,"
    assert not (tmp_path / "out/spectra").exists()
    with refused("no-spectrum"):
        found.spectrum(475)


@pytest.mark.parametrize("copies", [1, 40])
def test_the_greatest_distance_is_on_rrup_for_each_depth(hazard, copies):
    at = [[km / DEGREE_KM, 0] for km in (79.8, 80.2, 99.3, 99.7)] * copies
    found = hazard(point(depth_km=[10, 60]), sites={"at": at}, method={"max_distance_km": 100}, output=PGA)
    assert rates(found)[:4, 0, 0] == pytest.approx([0.01, 0.005, 0.005, 0])


@pytest.mark.parametrize("kinds", [3, 400])
def test_points_with_laws_of_their_own_sum_as_they_would_alone(hazard, kinds):
    rng = np.random.default_rng(1)
    laws = rng.uniform((0.7, 5.5), (1.3, 7.5), (kinds, 2))[np.arange(400) % kinds]
    places, model = rng.uniform(-1, 1, (400, 2)), published()["ab2006"]
    sources = [
        feature("Point", place, a=1, b=b, min_magnitude=5, max_magnitude=most, depth_km=8)
        for place, (b, most) in zip(places, laws, strict=True)
    ]
    found = hazard(
        *sources,
        models="ab2006",
        sites={"at": [[0.2, 0.1]] * 60, "vs30": 400},
        output=PGA | {"levels_g": [0.01, 0.2]},
    )
    expected = np.zeros(2)
    for km, (b, most) in zip(apart_km(vectors(places), vectors([0.1, 0.2])), laws, strict=True):
        edges = np.append(np.arange(5, most, 0.1), most)
        ln_median, sigma = model.predict(
            0, Scenario((edges[1:] + edges[:-1]) / 2, math.hypot(km, 8), vs30_m_s=400)
        )
        expected += truncnorm(-3, 3).sf((np.log([[0.01], [0.2]]) - ln_median) / sigma) @ -np.diff(
            10 ** (1 - b * edges)
        )
    assert rates(found)[0, 0] == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("model", ["ab2006", "akkar2014-rjb"])
def test_many_values_of_vs30_give_what_each_gives_alone(hazard, tmp_path, model):
    values = [*np.geomspace(150, 2500, 60).round().tolist(), 1999, 2000]
    save(tmp_path, "sites.csv", "lon,lat,vs30\n" + "".join(f"-38.54,-3.73,{one:g}\n" for one in values))
    together = hazard(models=model, sites={"file": "sites.csv"}, output={"periods": [0, 1]}).maps_g["mean"]
    for index in (3, 14, 34, 60, 61):
        alone = hazard(
            models=model, sites={"at": [-3.73, -38.54], "vs30": values[index]}, output={"periods": [0, 1]}
        )
        assert together[index] == pytest.approx(alone.maps_g["mean"][0], rel=2e-3)


def test_distances_to_a_bent_dipping_fault_are_those_to_its_points():
    fault = Fault(vectors([(0, 0), (0.2, 0.05), (0.25, 0.3)]), 40, 2, 14)
    floating, sites = fault.floating(6.4, 90, 7), np.random.default_rng(0).uniform(-0.2, 0.5, (25, 2))
    assert floating.length_km * floating.width_km == pytest.approx(10 ** (-3.99 + 0.98 * 6.4))
    # Near the equator the map is flat. The fault dips at a right angle to the line between its ends.
    trace = DEGREE_KM * np.array([(0, 0, 0), (0.2, 0.05, 0), (0.25, 0.3, 0)])
    down = np.append(
        np.array([0.3, -0.25]) / math.hypot(0.3, 0.25) * math.cos(math.radians(40)),
        math.sin(math.radians(40)),
    )
    stations = np.append(0, np.linalg.norm(np.diff(trace, axis=0), axis=1).cumsum())
    found = {name: fault.distances_km(vectors(sites), floating, name) for name in ("rjb", "rrup", "rhypo")}
    for i, j in np.ndindex(len(floating.along_km), len(floating.down_km)):
        along = floating.along_km[i] + np.linspace(0, floating.length_km, 201)
        depth = 2 / down[2] + floating.down_km[j] + np.linspace(0, floating.width_km, 101)
        plane = (
            np.column_stack([np.interp(along, stations, axis) for axis in trace.T])[:, None]
            + depth[:, None] * down
        )
        apart = plane - np.column_stack([DEGREE_KM * sites, np.zeros(25)])[:, None, None]
        assert found["rrup"][:, i, j] == pytest.approx(
            np.linalg.norm(apart, axis=-1).min(axis=(1, 2)), abs=0.03
        )
        assert found["rjb"][:, i, j] == pytest.approx(
            np.linalg.norm(apart[..., :2], axis=-1).min(axis=(1, 2)), abs=0.07
        )
        assert found["rhypo"][:, i, j] == pytest.approx(np.linalg.norm(apart[:, 100, 50], axis=-1), abs=0.01)


@pytest.mark.parametrize("model", ["ji2025-azores", "tp2005", "malfeito-azores"])
def test_disaggregation_adds_up_to_the_curve(hazard, model):
    """It sums rupture by rupture, where the curve goes through tables."""
    fault = {
        "a": 2,
        "b": 0.9,
        "min_magnitude": 5,
        "max_magnitude": 7,
        "dip": 45,
        "top_km": 0,
        "bottom_km": 15,
        "rake": -90,
    }
    found = hazard(
        feature("Polygon", [CEARA_RING], **CEARA_LAW | {"depth_km": [5, 15], "depth_weights": [0.3, 0.7]}),
        feature("LineString", [(-38.9, -3.9), (-38.6, -3.85), (-38.4, -3.6)], **fault),
        models=[{"model": model, "weight": 1}],
        output=PGA | {"levels_g": np.geomspace(1e-3, 10, 300).tolist()},
        disaggregation={},
    )
    assert [probability(one.rates.sum(), 50) for one in found.disaggregation] == pytest.approx(
        [0.1, 0.02], rel=3e-3
    )


def test_a_disaggregated_pgv_says_that_it_is_not_in_g(hazard):
    site = {"at": [-3.73, -38.54], "vs30": 760}
    result = hazard(models="ab2006", sites=site, output={"periods": ["PGV"], "poes": 0.1}, disaggregation={})
    tables = result.presenter.summary(Translator("en")).tables
    assert tables[-1].sheet == "Disaggregation"
    assert list(tables[-1].columns[0].values) == ["PGV (cm/s)"]


def test_disaggregation_of_one_rupture(hazard):
    found = hazard(
        point(magnitudes=6.2, rates=2 * yearly_rate(0.1, 50).item(), depth_km=30),
        sites={"at": [40 / DEGREE_KM, 0]},
        output=PGA | {"poes": 0.1, "levels_g": np.geomspace(0.01, 1, 900).tolist()},
        disaggregation={},
    )
    (one,), table = found.disaggregation, found.table("disaggregation")
    assert (
        one.mean_magnitude,
        one.mean_distance_km,
        one.modal_magnitude,
        one.modal_distance_km,
    ) == pytest.approx((6.2, 50, 6.25, 50))
    assert one.mean_epsilon == pytest.approx(truncnorm(0, 3).mean(), abs=1e-3)
    shares = yearly_rate(np.array(table["poe_bin"][-3:]), 50) / yearly_rate(0.1, 50)
    assert shares == pytest.approx(np.diff(truncnorm(0, 3).cdf([0, 1, 2, 3])), abs=1e-3)


def test_regions_take_their_own_equations_and_their_branches_multiply(hazard):
    sites = {"at": [0.3, 0], "vs30": 800}
    models = [
        {"model": "toro2002", "weight": 0.25},
        {"model": "tp2005", "weight": 0.75},
        {"model": "akkar2014-rjb", "region": "Active"},
    ]
    found = hazard(
        point(), point(region="active"), models=models, sites=sites, output=PGA | {"branches": True}
    )
    alone = [rates(hazard(point(), models=one["model"], sites=sites, output=PGA)) for one in models]
    assert rates(found, "s1-g2-g3") == pytest.approx(alone[1] + alone[2], rel=1e-6)
    expected = 0.25 * probability(alone[0] + alone[2], 50) + 0.75 * probability(alone[1] + alone[2], 50)
    assert found.curves["mean"] == pytest.approx(expected, rel=1e-6)


def test_a_model_used_beyond_its_range_is_noted_by_site(hazard):
    at = [[km / DEGREE_KM, 0] for km in (3, 50, 450)]
    found = hazard(
        point(depth_km=5, magnitudes=[6, 7.6], rates=[0.1, 0.01]),
        models="malfeito-azores",
        sites={"at": at},
    )
    counts = {note.code: note.params.get("count") for note in found.notes}
    assert (counts["sites-unsaturated"], counts["sites-beyond-model"]) == (1, 1)
    assert {"magnitude-outside-model", "ground-types"} <= counts.keys()
