"""What the page shows of a result or a refusal names no key, flag, command or id."""

import html
import re

import pytest
from plain_words import command_line_words
from support import SCHOOL, save

import abalo
from abalo.commands.declaration import Context
from abalo.commands.forms import call
from abalo.core.language import LANGUAGES, catalogue
from abalo.core.notes import InputError, Where
from abalo.reports.html import render_html
from abalo.web.forms.wording import translator_for

RUNS = [
    ("building", "check", {"building": "building.toml"}),
    ("building", "site", {"place": "Aracati, CE", "log": ["sp01.csv"]}),
    ("building", "site", {"place": "Natal, RN", "code": "nbr15421:2023", "map": "nbr15421:2006"}),
    ("building", "site", {"place": "Ponta Delgada", "soil": "C", "use": "IV", "q": "3"}),
    ("building", "compare", {"building": "building.toml", "vary": ["design.code=nbr15421:2006,ec8:2004"]}),
    ("building", "zoning table", {"state": "SE", "against": "nbr15421:2006"}),
    ("building", "gmpe", {"models": ["toro2002", "malfeito-azores"], "magnitude": "5", "distance": "20"}),
    ("frame", "frame", {"model": "frame.toml"}),
    ("inventory", "screen", {"inventory": "inventory.xlsx", "code": "nbr15421:2006", "building": ["EX-1"]}),
    ("records", "record generate", {"target": "target.csv", "count": "1"}),
    ("catalogue", "catalogue summary", {"files": ["synthetic-catalogue.csv"]}),
    ("catalogue", "catalogue recurrence", {"files": ["synthetic-catalogue.csv"]}),
    ("hazard", "hazard", {"job": "job.toml"}),
    ("hazard", "hazard", {"job": "silva-northeast.toml"}),
    ("profile", "soil", {"profile": "profile.toml", "columns": "2", "variation": "usgs-c"}),
    ("scenario", "simulate", {"scenario": "scenario.toml"}),
    ("study", "derive", {"study": "small.toml"}),
]
# The starter's own study takes minutes.
SMALL_STUDY = (
    'format = 1\nregion = "azores"\nmagnitudes = [4.5, 5.5, 6.5, 7]\ndistances_km = [10, 30, 100, 300]\n'
)
# Each is a change to the school's file, and the code of the refusal that it brings.
MISTAKES = [
    ('soil = "D"', "", "no-soil"),
    ("Aracati, CE", "Ponta Delgada", "place-in-portugal"),
    ("nbr15421:2006", "nbr15421:2023", "no-map"),
    ("nbr15421:2006", "ec8:pt", "place-in-brazil"),
    ('system = "concrete-frame-ordinary"', "", "no-system"),
    ("concrete-frame-ordinary", "adobe", "unknown-choice"),
    ("[[storeys]]", '[[storeys]]\nmass = "100 t"', "one-of"),
    ("[[storeys]]", '[[storeys]]\nlive_load = "-3 kN"', "out-of-range"),
    ("[design]", '[design]\nmethods = ["spectral"]', "no-dynamic-model"),
    ("[design]", '[history]\nrecords = ["lost.csv"]\n[design]\nmethods = ["history"]', "no-such-file"),
]
_CHOICES = ("system", "method", "choice.equation", "choice.to-mw", "choice.spt", "choice.variation")


def ids_in(text):
    """Return the ids of equations, systems and warnings that stand in a text, unless they are plain words."""
    ids = set()
    for key in catalogue("en"):
        heading, _, name = key.rpartition(".")
        is_id = heading in _CHOICES or (heading in ("note", "flag") and name.count("-") > 1)
        if is_id and not name.isalpha():
            ids.add(name)
    return ids & set(re.findall(r"[\w:-]*\w", text))


def text_of(document):
    page = render_html(document, locate=lambda figure: "")
    return html.unescape(re.sub(r"<[^>]+>", " ", page))


@pytest.mark.parametrize(("starter", "words", "values"), RUNS)
def test_the_overview_and_the_report_of_a_starter_are_plain(starter, words, values, tmp_path, monkeypatch):
    abalo.new(starter, tmp_path, lang="en")
    save(tmp_path, "small.toml", SMALL_STUDY)
    monkeypatch.chdir(tmp_path)
    presenter = call(words, values, Context(words=words, lang="en")).presenter
    job_files = [value for value in values.values() if str(value).endswith(".toml")]
    users_tables = " ".join(path.read_text(encoding="utf-8") for path in tmp_path.glob("*.csv"))

    for lang in LANGUAGES:
        t = translator_for(words, lang, job_files[0] if job_files else None)
        documents = [presenter.overview(t), presenter.report(t), *presenter.more_reports(t).values()]
        text = " ".join(text_of(document) for document in documents)
        # A report quotes the headings of the user's own tables.
        assert [
            word for word in command_line_words(text) if f",{word}" not in users_tables.replace("\n", ",")
        ] == []
        assert ids_in(text) == set()


@pytest.mark.parametrize(("right", "wrong", "code"), MISTAKES)
def test_the_refusal_of_a_building_is_plain(right, wrong, code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert right in SCHOOL
    save(tmp_path, "school.toml", SCHOOL.replace(right, wrong))
    with pytest.raises(InputError) as refusal:
        abalo.check("school.toml")
    assert refusal.value.code == code

    for lang in LANGUAGES:
        text = refusal.value.text(translator_for("check", lang, "school.toml"))
        assert command_line_words(text) == []
        assert ids_in(text) == set()
        assert "school.toml" not in text


def test_a_field_is_told_from_others_of_its_name_by_the_place_of_the_refusal():
    t = translator_for("check", "en", "school.toml")
    of_storey = InputError("one-of", Where("school.toml", "storeys[2]"), first="weight", second="mass")
    assert of_storey.text(t) == 'Storeys, row 2: Both "Weight" and "Mass" are given. Keep only one.'
    choices = ["weight", "area_load + area"]
    of_load = InputError("give-one", Where("school.toml", "storeys[2].loads[1]"), choices=choices)
    assert of_load.reason(t) == "Give exactly one of these: Total load, Load per area + Area."


def test_a_python_argument_is_named_by_the_label_of_its_flag():
    fault = InputError("no-rows", Where(key="logs"))
    assert fault.text(translator_for("site", "pt", None)).startswith("Sondagens: ")


def test_a_refused_variant_is_named_by_its_labels(tmp_path):
    path = save(tmp_path, "school.toml", SCHOOL)
    with pytest.raises(InputError) as refusal:
        abalo.compare(path, {"design.code": ["nbr15421:2023"]})
    assert "with design.code=nbr15421:2023: " in refusal.value.message()
    text = refusal.value.text(translator_for("compare", "en", None))
    assert "with Design: Code=NBR 15421:2023: " in text
    assert "site.ag" in refusal.value.message()
    assert "site.ag" not in text
