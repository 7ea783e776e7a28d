"""Past each limit that the manual states, a catalogue, frame, job, profile or study is refused."""

import json
import random

import pytest
from robustness.study_inputs import FILES, KINDS, LAW, RING, write_all
from support import CLAY, ROCK, feature, refused, save, toml_text

import abalo

_ENTITIES = '<!DOCTYPE a [<!ENTITY e0 "ha">{}]>'.format(
    "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
)
_SET = '<logicTreeBranchSet uncertaintyType="bGRRelative">{}</logicTreeBranchSet>'.format(
    "<logicTreeBranch><uncertaintyModel>0</uncertaintyModel>"
    "<uncertaintyWeight>0.5</uncertaintyWeight></logicTreeBranch>" * 2
)
_REGION = "region = -41 -5, -38 -5, -38 -3\nregion_grid_spacing = 0.001"
_GRID = "grid = { west = -41, east = -38, south = -5, north = -3, step = 0.00001 }"
_CASES = {
    "entities in QuakeML": ("quakeml.xml", "<quakeml", _ENTITIES + "<quakeml a='&e9;'", "bad-xml"),
    "entities in NRML": ("source.xml", "<nrml", _ENTITIES + "<nrml a='&e9;'", "broken-nrml"),
    "deep QuakeML": ("quakeml.xml", "<origin>", "<a>" * 100_000, "nested-too-deep"),
    "deep NRML": ("source.xml", "<areaGeometry>", "<a>" * 40, "nested-too-deep"),
    "long namespace": ("quakeml.xml", "urn:q", "q" * 2000, "bad-xml"),
    "deep catalogue": ("ipma.json", "-4.3", "[" * 100_000, "nested-too-deep"),
    "deep frame": ("frame.json", "3.5", "[" * 40 + "]" * 40, "nested-too-deep"),
    "deep profile": ("profile.json", "1800", "[" * 900 + "]" * 900, "nested-too-deep"),
    "deep literal": ("job.ini", "[0.001, 0.01]", "[" * 5000 + "]" * 5000, "bad-literal"),
    "many keys": ("job.ini", "poes", "".join(f"k{n} = 0\n" for n in range(1000)) + "poes", "too-many-values"),
    "many levels": ("job.ini", "0.1, 3)", "0.1, 1000000000)", "too-many-values"),
    "sites a metre apart": ("job.ini", "sites_csv = bare-sites.csv", _REGION, "too-many-sites"),
    "grid of a metre": ("job.toml", "at = [-4.5, -39.5]", _GRID, "too-many-sites"),
    "cells of a metre": ("job.toml", "truncation = 3", "cell_km = 0.001", "out-of-range"),
    "cells of 100 m": ("job.toml", "truncation = 3", "cell_km = 0.1", "too-many-cells"),
    "tiny bins": ("job.ini", "bin = 0.5", "bin = 1e-9", "out-of-range"),
    "exploding tree": ("source-tree.xml", "</logicTree>", _SET * 60 + "</logicTree>", "too-many-branches"),
    "many sets": ("source-tree.xml", "</logicTree>", _SET * 200 + "</logicTree>", "too-many-values"),
    "many cells": ("scenario.toml", "dip = 60", "length_km = 900\nsubfault_km = 0.05", "too-many-cells"),
    "many springs": ("frame.toml", "spacing = 1", "spacing = 1e-6", "out-of-range"),
    "many cases": (
        "frame.toml",
        "push =",
        "".join(f"c{n} = []\n" for n in range(1000)) + "p =",
        "too-many-values",
    ),
    "many grounds": (
        "coefficients.csv",
        "rock,1,",
        "".join(f"g{n},1,0,0,0,0,0,0.3\n" for n in range(200)) + "rock,1,",
        "too-many-values",
    ),
}


@pytest.fixture
def folder(tmp_path):
    return write_all(tmp_path)


def change(folder, name, *pairs):
    text = FILES[name]
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new, 1)
    return save(folder, name, text)


def sources(folder, *features):
    save(folder, "sources.geojson", json.dumps({"features": features}))


@pytest.mark.parametrize("case", _CASES)
def test_one_thing_too_large(folder, case):
    name, old, new, code = _CASES[case]
    change(folder, name, (old, new))
    with refused(code):
        KINDS[name].result(folder)


def test_openquakes_meshes_cost_nothing_however_fine(folder):
    kind, fine = KINDS["job.ini"], "area_source_discretization = 0.001\nrupture_mesh_spacing = 0.001\npoes"
    expected = kind.figures(kind.result(folder))
    assert kind.figures(kind.run(change(folder, "job.ini", ("poes", fine)))) == expected


@pytest.mark.parametrize(
    ("source", "count", "code"),
    [
        (feature("Point", (-39, -4), depth_km=list(range(1, 200)), **LAW), 1, "too-many-ruptures"),
        (
            feature("LineString", [(-50, -4), (-39, -4)], dip=5, top_km=0, bottom_km=700, rake=0, **LAW),
            1,
            "too-many-ruptures",
        ),
        (
            feature("Point", (-39, -4), depth_km=5, **LAW | {"min_magnitude": 1, "max_magnitude": 10}),
            5600,
            "too-many-bins",
        ),
    ],
)
def test_fine_bins_times_depths_faults_or_sources(folder, source, count, code):
    sources(folder, *[source] * count)
    with refused(code):
        abalo.run_hazard(change(folder, "job.toml", ("step = 0.5", "step = 0.001")))


def test_cells_times_areas(folder):
    sources(folder, *[feature("Polygon", [RING], depth_km=5, **LAW)] * 20)
    with refused("too-many-cells", "5000000"):
        abalo.run_hazard(change(folder, "job.toml", ("truncation = 3", "cell_km = 0.5")))


def test_sources_times_branches(folder):
    start, end = FILES["source.xml"].index("<areaSource"), FILES["source.xml"].index("</sourceGroup>")
    area = FILES["source.xml"][start:end]
    point = area.replace("area", "multiPoint").replace(
        area[area.index("<gml:Polygon") : area.index("<upper")],
        f"<gml:posList>{'-39 -4 ' * 1300}</gml:posList>",
    )
    law = point[point.index("<trunc") : point.index("<nodalPlaneDist")]
    many = "<a_val>1</a_val><b_val>1</b_val><min_mag>5</min_mag><max_mag>6</max_mag>"
    change(
        folder,
        "source.xml",
        (area, point.replace(law, f'<multiMFD kind="truncGutenbergRichterMFD">{many}</multiMFD>')),
    )
    change(folder, "source-tree.xml", ("</logicTree>", _SET * 10 + "</logicTree>"))
    with refused("too-many-sources"):
        abalo.run_hazard(folder / "job.ini")


def test_regions(folder):
    regions = [f"r{n}" for n in range(101)]
    sources(folder, *(feature("Point", (-39, -4), depth_km=5, region=one, **LAW) for one in regions))
    models = [{"model": "toro2002", "region": one} for one in regions]
    job = toml_text(sources="sources.geojson", models=models, sites={"at": [-4, -39]})
    with refused("too-many-regions"):
        abalo.run_hazard(save(folder, "job.toml", job))


def test_cases_times_piles(folder):
    cases = "".join(f"c{n} = []\n" for n in range(900))
    pile = ("length = 4", "length = 200"), ("spacing = 1", "spacing = 0.01")
    with refused("too-many-loadings"):
        abalo.analyse_frame(change(folder, "frame.toml", *pile, ("push =", cases + "push =")))


def test_storeys(folder):
    lists = dict.fromkeys(("mass", "stiffness", "height"), [3] * 50_000)
    with refused("too-many-values", "height"):
        abalo.analyse_frame(save(folder, "storeys.json", json.dumps(lists)))


def test_layers(folder):
    with refused("too-many-values", "layers"):
        abalo.soil_response(save(folder, "a.toml", toml_text(layers=[CLAY] * 501, halfspace=ROCK)))


def test_cells_times_earthquakes(folder):
    grid = ("[5, 5.5, 6, 6.5]", "{ from = 7, to = 7.5, count = 20 }")
    fault = ("[method]", "[fault]\nsubfault_km = 0.6\nhypocentres = 100\n[method]")
    with refused("too-many-subfaults"):
        abalo.derive_equation(change(folder, "study.toml", grid, fault))


def test_cells_times_records(folder):
    fault = {"subfault_km": 2.5, "hypocentres": 1, "length_km": 400, "width_km": 30}
    scenario = toml_text(region="wna", magnitude=8, distance_km=900, records=100, dt_s=0.001, fault=fault)
    with refused("records-too-costly"):
        abalo.simulate_motion(save(folder, "a.toml", scenario))


def test_vertices_out_of_order(folder):
    draw = random.Random(1).uniform
    ring = [(draw(-41, -38), draw(-5, -3)) for _ in range(5000)]
    save(folder, "polygon.geojson", json.dumps(feature("Polygon", [ring])))
    with refused("polygon-tangled"):
        KINDS["polygon.geojson"].result(folder)


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"smooth": 50, "cell": 0.00001}, "out-of-range"),
        ({"smooth": "1 m"}, "out-of-range"),
        ({"rounding": 1e-9}, "out-of-range"),
    ],
)
def test_steps_of_a_recurrence(folder, options, code):
    with refused(code):
        abalo.catalogue_recurrence(folder / "catalogue.csv", decluster=False, **options)


def test_catalogue_files(folder):
    with refused("too-many-values", "500"):
        abalo.catalogue_summary([folder / "catalogue.csv"] * 501)


def test_two_catalogues_with_all_their_events_at_one_time(folder):
    path = save(folder, "a.csv", "year,lat,lon,mag\n" + "1990,-5,-39,3\n" * 7100)
    with refused("too-many-lookalikes", "50410000"):
        abalo.catalogue_summary([path, path])
