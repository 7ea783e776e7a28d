"""A tab's edit is made in what is on disk now, and never in the wrong row."""

import copy
import random

import pytest

from abalo.web.projects.merging import Conflict, merged

A = {"name": "a", "height": 3}
B = {"name": "b", "height": 4}
C = {"name": "c", "height": 5}
TALL_B = {"name": "b", "height": 9}


def test_tables_merge_by_key():
    base = {"site": {"soil": "C", "place": "Natal"}, "name": "x"}
    new = {"site": {"soil": "D", "place": "Natal"}}
    current = {"site": {"soil": "C", "place": "Faro"}, "name": "x", "format": 1}
    assert merged(base, new, current) == {"site": {"soil": "D", "place": "Faro"}, "format": 1}


def test_the_edit_wins_unless_it_is_late():
    assert merged({"a": 1}, {"a": 2}, {"a": 3}) == {"a": 2}
    assert merged({"a": 1}, {"a": 2, "b": 1}, {"a": 3}, is_late=True) == {"a": 3, "b": 1}


def test_true_is_not_one():
    assert merged({"a": [1]}, {"a": [True]}, {"a": [1], "b": 2})["a"][0] is True


@pytest.mark.parametrize(
    ("rearranged", "expected"),
    [([B, A], [TALL_B, A]), ([B], [TALL_B]), ([C, A, B], [C, A, TALL_B]), ([B, C], [TALL_B, C])],
)
def test_an_edit_follows_its_row(rearranged, expected):
    for new, current in ([A, TALL_B], rearranged), (rearranged, [A, TALL_B]):
        assert merged([A, B], new, current) == expected
        assert merged([A, B], new, expected) == expected


@pytest.mark.parametrize(
    ("base", "new", "current"),
    [
        ([A, B], [A, TALL_B], [A]),
        ([B, B], [B, TALL_B], [B]),
        ([A, B], [A, TALL_B], [A, B, B]),
        ([A], [A, B], [A, C]),
        ([A, B, C], [A, C], [A, B]),
        (B, TALL_B, [A, B]),
    ],
)
def test_a_doubt_about_rows_is_a_conflict(base, new, current):
    with pytest.raises(Conflict):
        merged(base, new, current)


def test_random_edits_land_on_their_own_rows_once():
    settled = 0
    for seed in range(500):
        chance = random.Random(seed)
        base = [{"name": name, "storey": name.upper(), "height": 3} for name in "abcde"]
        edited = copy.deepcopy(base)
        target = chance.choice(edited)
        target["height"] = 9
        rearranged = chance.sample(base, chance.randint(1, 5))
        expected = [target if row["name"] == target["name"] else row for row in rearranged]
        new, current = chance.sample([edited, rearranged], 2)
        if target not in expected:
            with pytest.raises(Conflict):
                merged(base, new, current)
            continue
        assert merged(base, new, current) == expected
        assert merged(base, new, expected) == expected
        settled += 1
    assert settled > 200
