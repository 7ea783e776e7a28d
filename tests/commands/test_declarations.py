"""What is derived from the commands' declarations."""

import inspect
import re
import runpy
import subprocess
import sys

import pytest
from support import ROOT

import abalo
from abalo.commands import COMMAND_NAMES, all_commands, folder_of
from abalo.core.language import LANGUAGES, Translator


def test_every_folder_is_listed_under_its_commands_name():
    folders = [path.parent.name for path in (ROOT / "src/abalo/commands").glob("*/command.py")]
    assert sorted(folders) == sorted(map(folder_of, COMMAND_NAMES))
    assert tuple(command.name for command in all_commands()) == COMMAND_NAMES


def test_the_public_names_are_those_that_are_declared():
    script = runpy.run_path(str(ROOT / "scripts/build_names.py"))
    assert script["STUB"].read_text(encoding="utf-8") == script["stub_text"](), 'Run "make names".'
    for name in abalo.__all__:
        assert getattr(abalo, name).__name__ == name


@pytest.mark.parametrize("name", [name for name in abalo.__all__ if name.islower()])
def test_a_public_function_documents_every_parameter(name):
    function = getattr(abalo, name)
    documented = re.findall(r"^    (\w+): \S|`(\w+)`", inspect.getdoc(function), re.MULTILINE)
    assert set(inspect.signature(function).parameters) <= {listed or quoted for listed, quoted in documented}


@pytest.mark.parametrize("lang", LANGUAGES)
def test_every_starter_exists_and_is_named_in_the_help(lang):
    for command in all_commands():
        if command.starter is not None:
            assert abalo.example(command.starter.kind, lang=lang).is_file()
            assert command.starter.kind in Translator(lang)("help.kind")


def test_the_declarations_load_nothing_heavy():
    program = "import sys, abalo.commands; abalo.commands.all_commands(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert not {"numpy", "pydantic", "cyclopts"} & set(loaded.stdout.split())
