"""A plain translator speaks to those who fill in a form, and names no key, flag or command."""

import re
import string

import pytest
from plain_words import command_line_words

from abalo.codes import CODES
from abalo.core.language import LANGUAGES, Labels, Translator, _messages, catalogue
from abalo.core.notes import InputError, Note, Notes, Where
from abalo.gmpe.published import published
from abalo.results.working import spoken

# These must use the words of a file that the user wrote elsewhere.
EXCEPTIONS = {
    # The syntax of TOML and of OpenQuake's job.
    "toml.quotes",
    "error.not-a-list",
    "error.not-a-table",
    "error.bad-ini",
    # The keys of OpenQuake's job, of a map's GeoJSON, and of the file beside a table of coefficients.
    "note.vs30-overruled",
    "error.bad-map",
    "error.no-pga-row",
    "note.pga-missing",
    # The headings that a column must have.
    "error.motion-unheaded",
    "error.inversion-failed",
    "error.unnamed-columns",
    "error.bad-step",
    "error.record-format-not-read",
    "error.not-fourier",
    "error.fourier-not-acceleration",
    "error.spectrum-value",
}
LABELS = {"storeys[2].weight": "Storeys, row 2: Weight", "weight": "Weight", "mass": "Mass"}


class AnyValue:
    """Stands for a parameter of any type."""

    def __format__(self, spec):
        return "…"

    def __str__(self):
        return "…"


def parameters(message):
    return {name for _, name, _, _ in string.Formatter().parse(message) if name}


def plain_translator(lang="en"):
    return Translator(
        lang, plain=Labels("building.toml", of_place=LABELS.get, of_field=lambda name, near: LABELS.get(name))
    )


def keys_for_the_page():
    """Return the key of every message but the terminal's own, and the plain versions themselves."""
    terminal = {key for key in _messages("abalo.cli", "en") if not key.startswith("error.")}
    terminal |= {"error.extra-words", "error.number-as-flag"}
    return [key for key in catalogue("en") if key not in terminal and not key.startswith(("help.", "plain."))]


@pytest.mark.parametrize("lang", LANGUAGES)
def test_no_message_has_a_word_of_the_command_line(lang):
    t = plain_translator(lang)
    messages = catalogue(lang)
    offending = {}
    for key in keys_for_the_page():
        params = dict.fromkeys(parameters(messages[key]) | {"name"}, AnyValue())
        words = command_line_words(t(key, **params))
        if words and f"plain.on-form.{key}" in messages:
            words = command_line_words(t(f"plain.on-form.{key}", **params))
        if words:
            offending[key] = words
    assert {key: words for key, words in offending.items() if key not in EXCEPTIONS} == {}
    if lang == "en":
        assert EXCEPTIONS - offending.keys() == set()


def test_a_plain_version_asks_for_no_more_than_the_usual_one():
    messages = catalogue("en")
    asks_for_more = {}
    for key in messages:
        usual_key = key.removeprefix("plain.").removeprefix("on-form.")
        more = parameters(messages[key]) - parameters(messages[usual_key])
        if more:
            asks_for_more[key] = more
    # That refusal is given the equation's name apart from its ground type.
    assert asks_for_more == {"plain.error.outside-model-periods": {"name"}}


@pytest.mark.parametrize("lang", LANGUAGES)
def test_every_equation_has_a_label_of_its_own(lang):
    labels = {Translator(lang)(f"choice.equation.{name}") for name in published()}
    assert len(labels) == len(published())


def test_every_heading_that_a_parameter_is_looked_up_in_has_messages():
    messages = catalogue("en")
    headings = {key.rpartition(".")[0] for key in messages}
    asked = set(re.findall(r":@([\w.-]+)}", " ".join(messages.values())))
    assert len(asked) > 5
    assert asked <= headings


def test_a_field_is_named_by_its_label_and_the_terminal_keeps_its_key():
    fault = InputError("one-of", Where("building.toml", "storeys[2].weight"), first="weight", second="mass")
    reason = 'Both "Weight" and "Mass" are given. Keep only one.'
    assert fault.reason(plain_translator()) == reason
    assert fault.text(plain_translator()) == f"Storeys, row 2: Weight: {reason}"
    assert (
        fault.message() == "building.toml, storeys[2].weight: Both weight and mass are given. Keep only one."
    )


def test_another_file_keeps_its_name_its_row_and_its_own_words():
    in_table = InputError("unknown-choice", Where("piles.csv", row=4), value="x", choices=["ux", "rx"])
    assert in_table.text(plain_translator()) == 'piles.csv, row 4: "x" is not known. Write one of: ux, rx.'
    on_form = in_table.at(Where("building.toml", "weight"))
    assert "ux" not in on_form.text(plain_translator())


def test_an_id_is_given_by_its_label_only_in_plain_words():
    note = Note("no-site-term", "info", {"model": "toro2002"})
    assert note.text(plain_translator()).startswith("Toro (2002) has no site term")
    assert note.message().startswith("toro2002 has no site term")


def test_a_codes_dialect_stays_plain():
    terms = CODES["ec8:pt"]({}, Notes()).terms
    assert "the key" in spoken(Translator("en"), terms)("working.rules-text")
    text = spoken(plain_translator(), terms)("working.rules-text")
    assert "EN 1998-1" in text
    assert "the key" not in text
