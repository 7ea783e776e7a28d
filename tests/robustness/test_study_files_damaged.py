"""Damaged catalogues, frames, jobs, profiles and scenarios give a result or a refusal, and nothing else."""

import json

import pytest
from fuzzing import fuzz
from robustness.study_inputs import KINDS, write_all
from support import feature, save

import abalo


@pytest.mark.parametrize("name", KINDS)
def test_damage_is_refused_or_read(tmp_path, name):
    folder = write_all(tmp_path)
    results = fuzz(lambda _: KINDS[name].result(folder), folder / name, 6, seed=len(name))
    for result in results:
        assert all(note.message("en") != note.message("pt") for note in result.notes)


def test_a_zone_that_crosses_itself_and_has_a_spike_becomes_its_two_halves(tmp_path):
    ring = [(-60, -30), (-30, 5), (-30, -30), (-60, 5), (-60, -30), (-70, -30), (-60, -30)]
    zones = save(tmp_path, "zones.geojson", json.dumps(feature("Polygon", [ring])))
    assert (
        abalo.catalogue_recurrence(abalo.example("catalogue"), zones=zones, decluster=False).source_count == 2
    )
