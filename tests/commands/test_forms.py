"""A form's values must mean what the same words mean on the command line."""

import json
import re
import shlex
from itertools import pairwise

import pytest
from support import ROOT

import abalo
from abalo.cli import main
from abalo.commands.declaration import Context
from abalo.commands.forms import call, commands_by_words, flags_of, form_of
from abalo.core.notes import InputError, Notes
from abalo.formats.toml_files import context_of

EXAMPLES = [
    (words, command.example.starter, command.example.values)
    for words, command in commands_by_words().items()
    if command.example
]
OTHER_RUNS = [
    ("site", None, {"at": "-4.56,-37.77", "code": "nbr15421:2006", "soil": "D", "periods": "0.1; 1"}),
    ("check", "building", {"building": "building.toml", "extend": True}),
]


def as_tokens(words, values):
    tokens = words.split()
    for flag in flags_of(commands_by_words()[words]):
        value = values.get(flag.name) or []
        for item in value if isinstance(value, list) else [value]:
            if flag.is_positional:
                tokens.append(item)
            else:
                tokens.append(f"--{flag.name}" if flag.is_switch else f"--{flag.name}={item}")
    return tokens


@pytest.mark.parametrize(
    ("words", "starter", "values"), EXAMPLES + OTHER_RUNS, ids=lambda value: str(value)[:20]
)
def test_a_call_gives_what_the_command_line_prints(words, starter, values, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    if starter:
        abalo.new(starter, tmp_path, lang="en")
    main([*as_tokens(words, values), "--json", "--lang", "en"])
    printed = json.loads(capsys.readouterr().out)
    assert json.loads(call(words, values, Context(words, "en")).to_json()) == printed


@pytest.mark.parametrize(
    ("values", "code"),
    [
        ({"colour": "red"}, "unknown-flag"),
        ({"soil": ["C", "D"]}, "flag-value"),
        ({"soil": True}, "flag-value"),
    ],
)
def test_a_value_that_the_parser_would_refuse_is_refused(values, code):
    with pytest.raises(InputError) as refusal:
        call("site", values, Context("site", "en"))
    assert refusal.value.code == code


def flags_in_the_manual():
    """Yield the words, flag and value of each flag in the manual's commands."""
    for page in (ROOT / "docs").glob("*.md"):
        for line in re.findall(r"^abalo (.*)", page.read_text(encoding="utf-8"), re.MULTILINE):
            words = next((words for words in commands_by_words() if line.startswith(f"{words} ")), None)
            if words is None:
                continue
            tokens = shlex.split(re.sub(r"(--[\w-]+)=", r"\1 ", line), comments=True)
            for token, value in pairwise(tokens):
                if token.startswith("--") and token[2:] in form_of(words).flags:
                    yield words, token[2:], value


def test_a_flags_reader_takes_the_values_of_the_manual():
    given = list(flags_in_the_manual())
    assert len(given) > 40
    for words, name, value in given:
        read_value = form_of(words).flags[name](value, context_of({}, "", {}, Notes()), name)
        assert read_value is not None, (words, name)
