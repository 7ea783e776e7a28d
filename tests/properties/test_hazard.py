import json

import numpy as np
import pytest
from pytest import approx
from support import feature, save, toml_text

import abalo
from abalo.hazard.curves import yearly_rate

MODELS = ["ab2006", "drouet2015-depth", "akkar2014-rjb"]


def law(random):
    a, b, most = random.uniform((2, 0.8, 6), (3.5, 1.2, 7)).tolist()
    return {"a": a, "b": b, "min_magnitude": 5, "max_magnitude": most}


@pytest.fixture
def sources(random):
    """An area, a fault and a point, around the origin."""
    angles = 2 * np.pi * (np.arange(6) + random.random(6)) / 6
    ring = random.uniform(0.3, 1, (6, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])
    start, plane = random.uniform(-0.5, 0.5, 2), {"dip": random.uniform(40, 90), "top_km": 1, "bottom_km": 12}
    return [
        feature("Polygon", [ring], depth_km=random.uniform(3, 20), **law(random)),
        feature("LineString", [start, start + random.uniform(0.1, 0.2, 2)], rake=0, **plane, **law(random)),
        feature("Point", random.uniform(-1, 1, 2), depth_km=random.uniform(3, 20), **law(random)),
    ]


@pytest.fixture
def rates(tmp_path, random, seed):
    """Yearly rates of exceedance by site, measure and level, under each seed's own equation."""
    sites = {"at": random.uniform(-1, 1, (3, 2)).tolist(), "vs30": int(random.integers(300, 1100))}
    usual = {"models": MODELS[seed % len(MODELS)], "sites": sites}
    output = {"periods": [0, 1], "levels_g": np.geomspace(1e-3, 2, 12).tolist(), "years": 1}

    def run(features, **keys):
        save(tmp_path, "sources.geojson", json.dumps({"features": features}))
        text = toml_text(sources="sources.geojson", **{"output": output, **usual, **keys})
        return yearly_rate(abalo.run_hazard(save(tmp_path, "job.toml", text), workers=1).curves["mean"], 1)

    run.sites = sites
    return run


def changed(source, **properties):
    return source | {"properties": source["properties"] | properties}


def test_the_rates_of_sources_add_in_any_order(rates, sources):
    alone = [rates([one]) for one in sources]
    assert all(one.max() > 0 for one in alone)
    assert rates(sources[::-1]) == approx(sum(alone), rel=1e-6)


def test_a_curve_falls_from_no_more_than_the_rate_of_all_earthquakes(rates, sources):
    laws = [one["properties"] for one in sources]
    total = sum(
        10 ** (one["a"] - 5 * one["b"]) - 10 ** (one["a"] - one["b"] * one["max_magnitude"]) for one in laws
    )
    found = rates(sources)
    assert np.all(np.diff(found) <= 0) and found.min() >= 0
    assert total / 2 < found.max() <= total * (1 + 1e-4)


def test_rates_are_in_proportion_to_the_activity(rates, sources):
    quieter = [changed(one, a=one["properties"]["a"] - 1) for one in sources]
    assert rates(quieter) == approx(rates(sources) / 10, rel=1e-6)


def test_an_area_cut_in_two_keeps_its_hazard(rates, random):
    """The cut is along a meridian, which halves the area."""
    (width, height), own = random.uniform(0.3, 1, 2), law(random) | {"depth_km": 10}

    def box(west, east, a):
        ring = [(west, -height), (0, -height), (east, -height), (east, height), (0, height), (west, height)]
        return feature("Polygon", [ring], **own | {"a": a})

    half = own["a"] - np.log10(2)
    assert rates([box(-width, 0, half), box(0, width, half)]) == approx(
        rates([box(-width, width, own["a"])]), rel=1e-5
    )


def test_a_site_gets_the_same_alone_and_in_a_crowd(rates, sources, random):
    """A few sites sum their ruptures one by one, and many go through tables."""
    crowd = random.uniform(-1, 1, (55, 2)).tolist() + rates.sites["at"]
    alone = rates(sources)
    assert rates(sources, sites=rates.sites | {"at": crowd})[-3:] == approx(
        alone, rel=5e-3, abs=1e-5 * alone.max()
    )
