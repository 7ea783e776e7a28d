import ast
import re
import string

import pytest
from support import ROOT

from abalo.codes import CODES, ZONED
from abalo.commands import all_commands
from abalo.commands.screen.fields import FIELDS
from abalo.core.language import Translator, _folders, _message, _messages, catalogue, default_language
from abalo.core.notes import Notes
from abalo.subjects.building.schema import Project

TREES = [ast.parse(path.read_text(encoding="utf-8")) for path in (ROOT / "src").rglob("*.py")]
NODES = [node for tree in TREES for node in ast.walk(tree)]
SCRIPTS = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "src").rglob("*.js"))


def fields(message):
    return {name for _, name, _, _ in string.Formatter().parse(message) if name}


def test_both_languages_have_the_same_messages_and_parameters():
    english, portuguese = catalogue("en"), catalogue("pt")
    assert english.keys() == portuguese.keys()
    assert {key: fields(text) for key, text in english.items()} == {
        key: fields(text) for key, text in portuguese.items()
    }


def test_every_message_that_the_source_asks_for_exists_and_gets_its_parameters():
    prefixes = {"InputError": "error.", "t": "", "Word": ""}
    prefixes |= dict.fromkeys(("warn", "doubt", "info"), "note.")
    seen = 0
    for call in (node for node in NODES if isinstance(node, ast.Call) and node.args):
        name, first = getattr(call.func, "id", None) or getattr(call.func, "attr", None), call.args[0]
        keys = [first.body, first.orelse] if isinstance(first, ast.IfExp) else [first]
        for key in (key.value for key in keys if name in prefixes and isinstance(key, ast.Constant)):
            given = {keyword.arg for keyword in call.keywords}
            needed = fields(catalogue("en")[prefixes[name] + key])
            assert None in given or needed <= given, key
            seen += 1
    assert seen > 300


def test_every_message_that_the_scripts_ask_for_exists():
    asked = {key if "." in key else f"page.{key}" for key in re.findall(r'\bt\("([\w.-]+)"', SCRIPTS)}
    assert len(asked) > 150 and asked - catalogue("pt").keys() == set()


def test_no_message_is_unused():
    texts = {node.value for node in NODES if isinstance(node, ast.Constant) and isinstance(node.value, str)}
    parts = (
        [getattr(part, "value", None) for part in node.values]
        for node in NODES
        if isinstance(node, ast.JoinedStr)
    )
    patterns = {"".join(re.escape(part) if isinstance(part, str) else ".+" for part in one) for one in parts}
    patterns = [
        pattern for pattern in patterns if re.search(r"[a-z]{4}", pattern) and pattern.count("\\.") < 2
    ]
    texts |= set(re.findall(r'"([\w.-]+)"', SCRIPTS))
    patterns += [f"{re.escape(stem)}.+" for stem in re.findall(r"t\(`([a-z-]+-)\$", SCRIPTS)]
    texts |= {text.replace(" ", "-") for text in texts}
    editions = [build({}, Notes()) for build in CODES.values()]
    texts |= {name for code in editions for name in code.systems} | set(Project.model_fields)
    texts |= {f"use-of.{code.id.partition(':')[0]}-{use}" for code in editions for use in code.uses}
    texts |= {f"standing-of.{name.replace(':', '-')}" for name in ZONED}
    texts |= {rule.words.key for code in editions for rule in code.book.rules.values()}
    texts |= {re.sub(r"^col\d", "col", one.name) for one in FIELDS}
    texts |= {f"{family.name}-{member.name}" for family in all_commands() for member in family.subcommands}

    def is_used(key):
        if key.startswith(("label.", "choice.")):
            # web/test_shapes.py draws every form, and finds the labels that none asks for.
            return True
        if key.startswith("plain."):
            return key.removeprefix("plain.").removeprefix("on-form.") in catalogue("en")
        if key.startswith(("ec8.", "asce7.")):
            return key.partition(".")[2] in (*catalogue("en"), "word.replaced")
        name = key.partition(".")[2]
        built = any(re.fullmatch(one, name) or ("\\-" in one and re.fullmatch(one, key)) for one in patterns)
        return key in texts or name in texts or built

    assert [key for key in catalogue("en") if not is_used(key)] == []


@pytest.mark.parametrize("edition", CODES)
def test_every_rule_and_system_has_words(edition):
    code, words = CODES[edition]({}, Notes()), catalogue("pt")
    wanted = [f"system.{name}" for name in code.systems] + [
        rule.words.key for rule in code.book.rules.values()
    ]
    wanted += [
        f"rule-name.{rule.id}" for rule in code.book.rules.values() if rule.standing == "earlier-edition"
    ]
    assert set(wanted) <= words.keys()


def test_portuguese_has_decimal_commas(monkeypatch):
    assert Translator("pt")("working.force", kn=1291.3, tf=131.68) == "1291,30 kN (131,680 tf)"
    monkeypatch.setenv("LC_ALL", "pt_BR.UTF-8")
    assert default_language() == "pt"


def test_every_folder_of_messages_is_found_and_has_the_same_keys_in_both_languages():
    assert len(_folders()) == len(list((ROOT / "src").rglob("messages")))
    for package in _folders():
        assert _messages(package, "en").keys() == _messages(package, "pt").keys(), package


@pytest.mark.parametrize("lang", ["en", "pt"])
def test_a_message_read_alone_is_that_of_the_whole_file(lang):
    words = catalogue(lang)
    assert {key: _message(lang, key) for key in words} == words


def test_no_key_is_in_two_files():
    assert sum(len(_messages(package, "en")) for package in _folders()) == len(catalogue("en"))


def test_a_codes_own_wording_asks_for_no_more_than_the_usual_one():
    words = catalogue("en")
    own = [key for key in words if key.startswith(("ec8.", "asce7.")) and "replaced" not in key]
    assert len(own) > 50
    assert [key for key in own if not fields(words[key]) <= fields(words[key.partition(".")[2]])] == []


@pytest.mark.parametrize("edition", CODES)
def test_every_value_that_can_be_replaced_is_named_in_its_rule(edition):
    for name, rule in CODES[edition]({}, Notes()).book.settings.items():
        assert all(name in catalogue(lang)[rule.words.key] for lang in ("en", "pt")), name
