"""A TOML file that the browser saves reads back as its data, and keeps what its author wrote."""

import copy
import random
import tomllib
from collections import Counter
from pathlib import Path

import pytest

import abalo
from abalo.web.projects.rewriting import as_json, rewritten

COMMANDS = Path(abalo.__file__).parent / "commands"
STARTERS = sorted(COMMANDS.glob("*/starter/**/*.toml"))
AWKWARD = '''\
when = 1979-05-27T07:32:00Z  # a date
a.b = 1  # dotted
"odd key".c = 'x = [1, 2]'
long = """
[not.a.header]
""""
a.d = { e.f = 1, e.g = inf, h = [  # inside
  1,  # first
  # above
  2 # last
  # closing
] }

# about the deep table
[deep.er.still]
x = 3.0

[[rows]]  # row one
n = 1
[other]
[[rows.parts]]
m = 1  # part
[rows.more]
k = []

# about row two
[[ rows ]]
n = 2
# an example
'''
VALUES = [
    1,
    2.5,
    1e-9,
    True,
    False,
    "3 m",
    'a "b"\n\\ç\x7f\x1b',
    "",
    [],
    {},
    [1, "a"],
    {"x": 1, "y": {"z": []}},
]
VALUES += [[{"kind": "live"}, {"layers": [{"t": 1}]}], [[1, 2], [3]]]


def data_of(text):
    return as_json(tomllib.loads(text))


def comments_in(text):
    """No string in these files holds a #, so a comment is all that follows the first one on a line."""
    return Counter(line[line.index("#") :] for line in text.splitlines() if "#" in line)


def containers_in(value):
    if isinstance(value, dict | list):
        yield value
        for inner in value.values() if isinstance(value, dict) else value:
            yield from containers_in(inner)


def edit_at_random(data, chance):
    container = chance.choice(list(containers_in(data)))
    value = copy.deepcopy(chance.choice(VALUES))
    action = chance.choice(["add", "remove", "replace", "shuffle"]) if container else "add"
    if isinstance(container, dict):
        if action == "add":
            container[chance.choice(["new", "other one", "é.x"])] = value
        elif action == "remove":
            del container[chance.choice(list(container))]
        else:
            container[chance.choice(list(container))] = value
    elif action == "add":
        container.insert(
            chance.randint(0, len(container)), copy.deepcopy(chance.choice(container or [value]))
        )
    elif action == "remove":
        del container[chance.randrange(len(container))]
    elif action == "replace":
        container[chance.randrange(len(container))] = value
    else:
        chance.shuffle(container)


def check_random_edits(original, seeds):
    for seed in seeds:
        chance = random.Random(seed)
        text = original
        for _ in range(6):
            data = data_of(text)
            for _ in range(chance.randint(1, 4)):
                edit_at_random(data, chance)
            text = rewritten(text, data)
            assert data_of(text) == data
            assert comments_in(text) == comments_in(original)


@pytest.mark.parametrize("path", STARTERS, ids=lambda path: path.relative_to(COMMANDS).as_posix())
def test_random_edits_of_a_starter_read_back_and_keep_every_comment(path):
    check_random_edits(path.read_text(encoding="utf-8"), range(4))


def test_random_edits_of_every_way_to_write_toml():
    check_random_edits(AWKWARD, range(200))


@pytest.mark.parametrize("lang", ["en", "pt"])
def test_a_storey_added_to_the_school_only_adds_lines(lang):
    text = (COMMANDS / "check/starter" / lang / "building.toml").read_text(encoding="utf-8")
    data = data_of(text)
    data["storeys"].append({"height": "3 m", "stiffness": {"x": 1, "y": 2}})
    changed = rewritten(text, data)
    added = '\n[[storeys]]\nheight = "3 m"\nstiffness = { x = 1, y = 2 }\n'
    assert changed.replace(added, "") == text
    assert not changed.partition(added)[0].splitlines()[-1].startswith("#")


def test_what_is_untouched_stays_as_written():
    text = "a = 1979-05-27\nb = { c = inf, d = 3.0, e = 1 }\nf = 1_000\ng = 1      # one\n"
    data = {"a": "1979-05-27", "b": {"c": "inf", "d": 3, "e": 2}, "f": 1000, "g": True}
    assert (
        rewritten(text, data)
        == "a = 1979-05-27\nb = { c = inf, d = 3.0, e = 2 }\nf = 1_000\ng = true   # one\n"
    )


def test_a_moved_row_takes_its_comments_and_a_removed_row_leaves_them():
    text = "x = 1\n\n# ground\n[[s]]\nn = 1  # tall\n\n# roof\n[[s]]\nn = 2\n"
    swapped = "x = 1\n\n# roof\n[[s]]\nn = 2\n\n# ground\n[[s]]\nn = 1  # tall\n"
    assert rewritten(text, {"x": 1, "s": [{"n": 2}, {"n": 1}]}) == swapped
    assert rewritten(text, {"x": 1, "s": [{"n": 2}]}) == "x = 1\n\n# ground\n# tall\n\n# roof\n[[s]]\nn = 2\n"


def test_a_new_file_is_written_as_a_person_would():
    data = {"site": {"soil": "D"}, "name": "A", "storeys": [{"loads": [{"kind": "live"}, {"kind": "dead"}]}]}
    expected = 'name = "A"\n\n[site]\nsoil = "D"\n\n[[storeys]]\n'
    expected += 'loads = [\n  { kind = "live" },\n  { kind = "dead" },\n]\n'
    assert rewritten("", data) == expected


def test_windows_line_ends_are_kept():
    assert rewritten("a = 1 # x\r\n", {"a": 1, "b": 2}) == "a = 1 # x\r\nb = 2\r\n"


def test_what_toml_cannot_hold_is_refused():
    with pytest.raises(ValueError, match="Invalid value"):
        rewritten("a = 1\n", {"a": None})
