"""The forms that are drawn from the commands' declarations."""

import fnmatch
import json
import re
import tomllib
from typing import Annotated

import pytest
from support import ROOT

from abalo.commands import labels
from abalo.commands.declaration import Command, Context, Flag
from abalo.commands.forms import commands_by_words, flags_of, form_of
from abalo.core.language import LANGUAGES, Translator, catalogue
from abalo.web.forms import shapes
from abalo.web.forms.shapes import describe, label_of

COMMANDS = list(commands_by_words())
# Flags, keys, tables of a file, ids of editions, names of files, and commands.
SOFTWARE_WORDS = re.compile(
    r"--\w|\w_\w|\[[a-z]+\]|[a-z]\d*:(pt|\d)|\w\.(toml|csv|geojson)|abalo |\b(true|false)\b"
)
SYMBOLS = {"x", "y", "z", "Mw", "mbLg", "mb", "mR", *"ABCDE", "I", "II", "III", "IV"}


def fields_in(shape, path=""):
    """Yield a shape and all those inside it, each with its dotted key."""
    yield path, shape
    for name, inner in shape.get("fields", {}).items():
        yield from fields_in(inner, f"{path}.{name}".lstrip("."))
    for inner in (*shape.get("ways", ()), *shape.get("items", ()), *filter(None, [shape.get("item")])):
        yield from fields_in(inner, path)


def all_fields(form):
    if form["file"]:
        yield from fields_in(form["file"])
    for name, shape in form["flags"]["fields"].items():
        yield from fields_in(shape, f"--{name}")


def field_at(words, key, lang="en"):
    return next(shape for path, shape in all_fields(describe(words, Translator(lang))) if path == key)


def lists_of_choices(shape):
    return [shape.get("choices", []), *shape.get("choices_by_code", {}).values()]


@pytest.mark.parametrize("lang", LANGUAGES)
@pytest.mark.parametrize("words", COMMANDS)
def test_every_field_and_choice_has_a_label_of_its_own_in_plain_words(words, lang, monkeypatch):
    unlabelled = []
    monkeypatch.setattr(labels, "_readable", lambda name: unlabelled.append(name) or name)
    form = describe(words, Translator(lang))
    assert unlabelled == []

    texts = [form["title"], form["help"]]
    for path, shape in all_fields(form):
        assert shape["label"], path
        texts += [shape["label"], shape["help"]]
        if isinstance(shape["default"], str):
            texts.append(shape["default"])
        for choices in lists_of_choices(shape):
            names = [choice["label"] for choice in choices]
            assert len(set(names)) == len(names), path
            texts += names
            as_written = {choice["value"] for choice in choices if choice["label"] == choice["value"]}
            assert as_written <= SYMBOLS or "unit" in path, path
    assert [text for text in texts if SOFTWARE_WORDS.search(text)] == []
    json.dumps(form, allow_nan=False)


def test_no_label_is_unused():
    asked = set()

    class Listening(Translator):
        def __call__(self, key, /, **params):
            asked.add(key)
            return super().__call__(key, **params)

    for words in COMMANDS:
        describe(words, Listening("en"))
    label_of("check", "plan.joint.x", Listening("en"))
    assert {key for key in catalogue("en") if key.startswith(("label.", "choice."))} - asked == set()


@pytest.mark.parametrize("words", COMMANDS)
def test_a_form_names_only_flags_and_keys_that_exist(words):
    form = form_of(words)
    names = {flag.name for flag in flags_of(commands_by_words()[words])}
    assert {*form.flags, *form.replaces, *form.required} <= names
    described = describe(words, Translator("en"))
    paths = {path for path, _ in all_fields(described)}
    assert {*form.replaces.values(), *filter(None, [form.code_key])} <= paths
    assert [pattern for pattern in form.advanced if not fnmatch.filter(paths, pattern)] == []
    for name, shape in described["flags"]["fields"].items():
        assert name in form.flags or shape["kind"] == "switch" or not form.flags, name
        assert shape.get("item", shape)["kind"] not in ("section", "list", "tuple", "either", "several")


def misfits(shape, value, path=""):
    """Return the keys of the values that the shape's control could not show."""
    kind = shape["kind"]
    if kind == "either":
        by_way = [misfits(way, value, path) for way in shape["ways"]]
        return min(by_way, key=len)
    if kind == "several" and shape["item"]["kind"] == "point" and isinstance(value[0], float):
        return misfits(shape["item"], value, path)
    if kind in ("list", "several"):
        items = value if isinstance(value, list) else [value]
        return [key for item in items for key in misfits(shape["item"], item, path)]
    if kind == "per-direction":
        items = value.values() if isinstance(value, dict) and value.keys() <= {"x", "y"} else [value]
        return [key for item in items for key in misfits(shape["item"], item, path)]
    if kind == "section" and shape["short"] and isinstance(value, str):
        return misfits(shape, {shape["short"]: value}, path)
    if kind in ("section", "named") and isinstance(value, dict):
        keys = []
        for name, item in value.items():
            inner = shape["item"] if kind == "named" else shape["fields"].get(name)
            keys += misfits(inner, item, f"{path}.{name}") if inner else [f"{path}.{name}"]
        return keys
    if kind == "tuple" and isinstance(value, list) and len(value) == len(shape["items"]):
        return [
            key
            for inner, item in zip(shape["items"], value, strict=True)
            for key in misfits(inner, item, path)
        ]
    return [] if is_such_a_value(shape, value) else [path]


def is_such_a_value(shape, value):
    match shape["kind"]:
        case "switch":
            return isinstance(value, bool)
        case "whole":
            return type(value) is int and shape["least"] <= value <= shape["most"]
        case "quantity":
            return type(value) in (int, float, str)
        case "choice":
            return any(
                choice["value"] == str(value) for choices in lists_of_choices(shape) for choice in choices
            )
        case "point":
            return isinstance(value, str) or (isinstance(value, list) and len(value) == 2)
        case "text":
            return type(value) in (int, str)
    return shape["kind"] in ("place", "file") and isinstance(value, str)


def owners(data):
    return [words for words in COMMANDS if form_of(words).job and form_of(words).job.recognises(data)]


STARTER_FILES = sorted((ROOT / "src").glob("abalo/commands/*/starter/*/**/*.toml"))


@pytest.mark.parametrize("path", STARTER_FILES, ids=lambda path: "/".join(path.parts[-4:]))
def test_a_starters_file_is_one_commands_and_fits_its_form(path):
    data = tomllib.loads(path.read_text(encoding="utf-8"))
    [words] = owners(data)
    del data["format"]
    assert misfits(describe(words, Translator("en"))["file"], data) == []


def test_the_files_of_the_manual_fit_their_forms():
    fitted = 0
    for page in (ROOT / "docs").glob("*.md"):
        for snippet in re.findall(r"```toml\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL):
            data = tomllib.loads(snippet)
            data.pop("format", None)
            for words in owners(data) or ["check"] * ("frame" in data):
                assert misfits(describe(words, Translator("en"))["file"], data) == [], page.name
                fitted += 1
    assert fitted >= 6


def test_a_value_of_another_shape_is_found_by_these_tests():
    data = {"site": {"soil": "Z", "colour": 1}, "storeys": [{"repeat": 0}]}
    file = describe("check", Translator("en"))["file"]
    assert misfits(file, {"site": data["site"]}) == [".site.soil", ".site.colour"]
    assert misfits(file, {"storeys": data["storeys"]}) == [".storeys.repeat"]


@pytest.mark.parametrize("words", [words for words in COMMANDS if form_of(words).job])
def test_a_blank_file_is_its_own_commands(words):
    assert owners(form_of(words).job.blank) == [words]


def test_a_building_with_a_frame_is_checked_and_an_equations_facts_are_nobodys():
    assert owners({"design": {}, "nodes": [], "members": []}) == ["check"]
    assert owners({"format": 1, "unit": "g", "distance": "rjb", "magnitude_range": [4, 7]}) == []


@pytest.mark.parametrize(
    ("words", "key", "label"),
    [
        ("check", "storeys[2].weight", "Storeys, row 2: Weight"),
        ("check", "storeys[2].stiffness.x", "Storeys, row 2: Stiffness, along x"),
        ("check", "storeys.table", "Storeys: Table of storeys"),
        ("check", "site.soil", "Site: Soil class"),
        ("frame", "sections.P1.width", "Sections, P1: Width"),
        ("soil", "--water-table", "Depth of the water table"),
        ("check", "site.colour", None),
        ("site", "--colour", None),
        ("site", "soil", None),
    ],
)
def test_a_key_is_named_by_its_labels(words, key, label):
    assert label_of(words, key, Translator("en")) == label


def test_a_field_follows_the_code():
    """docs/codes.md says which code has which keys, uses and methods."""
    assert field_at("check", "design.q")["codes"] == ["ec8:pt", "ec8:2004"]
    assert field_at("site", "--ss")["codes"] == ["asce7:2005"]
    assert field_at("check", "project.crea")["codes"] == ["nbr15421:2006", "nbr15421:2023"]
    assert field_at("check", "overrides.nu_type1")["codes"] == ["ec8:pt"]
    assert field_at("check", "design.use")["codes"] is None
    uses = field_at("check", "design.use")["choices_by_code"]
    assert [choice["value"] for choice in uses["nbr15421:2023"]] == ["I", "II", "III"]
    assert [choice["value"] for choice in uses["ec8:pt"]] == ["I", "II", "III", "IV"]


def test_a_default_is_shown_in_its_own_unit_and_language():
    assert field_at("soil", "method.strain_ratio", "pt")["default"] == "0,65"
    assert field_at("hazard", "method.max_distance_km")["default"] == "500 km"
    assert field_at("soil", "method.split")["default"] is True
    # Three metres under NBR 15421, and ten under Eurocode 8.
    assert field_at("check", "overrides.soft_clay_m")["default"] is None


def test_a_command_with_no_form_and_no_labels_still_has_a_form(monkeypatch):
    def exponent(
        context: Context,
        first_period: Annotated[str, Flag("kind")] = "",
        /,
        *,
        tables: Annotated[list[str] | None, Flag("folder", is_file=True)] = None,
    ):
        """Stands for a contributor's command. It borrows the help of `abalo new`, which has no form."""

    command = Command(name="new", usage="", function=exponent)
    monkeypatch.setattr(shapes, "commands_by_words", lambda: {"new": command})
    t = Translator("en")
    form = describe("new", t)
    assert (form["title"], form["help"], form["file"]) == ("New", t("help.new"), None)
    period, tables = form["flags"]["fields"].values()
    assert (period["kind"], period["label"], period["help"]) == ("text", "First period", t("help.kind"))
    assert (tables["kind"], tables["item"]["kind"]) == ("several", "file")
