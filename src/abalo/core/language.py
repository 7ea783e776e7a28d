"""Words and number formats in each language.

A package keeps its words in ``messages/en.toml`` and ``messages/pt.toml``, and those that many packages share
are in ``core/messages``. All the files make one catalogue, so a key may stand in only one of them.
The key ``note.short-log`` is the line ``short-log = "..."`` under the heading ``[note]``.

A message is a `str.format` template: numbers take the language's decimal mark, lists are joined, and a `Word`
is looked up in its turn.

The usual messages speak to those who write files and commands, so they name keys and flags. A plain translator
speaks to those who fill in a form: it takes the message ``plain.<key>`` in place of ``<key>``, where there is one.
It also words the parameters that are ids, in any message: ``{name:@system}`` gives the message ``system.<id>``,
and ``{name:@field}`` the label of a key or a flag. The usual translator leaves them as they are.
"""

import locale
import math
import os
import string
import sys
import tomllib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

LANGUAGES = ("en", "pt")
_ROOT = Path(__file__).parents[1]


@dataclass(frozen=True)
class Word:
    """A message's parameter that is itself translated. JSON shows the last part of its key, or its `params`."""

    key: str
    params: tuple[tuple[str, object], ...] = ()

    @classmethod
    def of(cls, key: str, /, **params: object) -> "Word":
        """Return the word of a message that has parameters of its own."""
        return cls(key, tuple(params.items()))


def default_language() -> str:
    """Portuguese where the user's locale is Portuguese, else English."""
    variables = (os.environ.get(name) for name in ("LC_ALL", "LC_MESSAGES", "LANG"))
    name = next(filter(None, variables), None) or locale.getlocale()[0] or ""
    return "pt" if name.lower().startswith(("pt", "portuguese")) else "en"


def _flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flatten(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


@cache
def _folders() -> dict[str, Path]:
    """Return each folder of messages, by the dotted name of its package."""
    folders = {}
    for folder in sorted([*_ROOT.glob("*/messages"), *_ROOT.glob("*/*/messages")]):
        package = ".".join(folder.parent.relative_to(_ROOT.parent).parts)
        folders[package] = folder
    return folders


@cache
def _text(package: str, lang: str) -> str:
    return (_folders()[package] / f"{lang}.toml").read_text(encoding="utf-8")


@cache
def _messages(package: str, lang: str) -> dict[str, str]:
    """Return all the messages of one package, by their dotted keys."""
    return dict(_flatten(tomllib.loads(_text(package, lang))))


@cache
def _table(package: str, lang: str, heading: str) -> dict[str, str]:
    """Return the messages under one ``[heading]`` of a package's file, and leave the rest of it unparsed."""
    for section in f"\n{_text(package, lang)}".split("\n["):
        if section.startswith(f"{heading}]"):
            return tomllib.loads(section.removeprefix(f"{heading}]"))
    return {}


@cache
def _message_if_any(lang: str, key: str) -> str | None:
    """Return one message. The packages already imported are tried first, so no command pays for the others' words."""
    heading, _, name = key.rpartition(".")
    for package in sorted(_folders(), key=lambda package: package not in sys.modules):
        table = _table(package, lang, heading)
        if name in table:
            return table[name]
    return None


def _message(lang: str, key: str) -> str:
    """Return a message that must exist."""
    text = _message_if_any(lang, key)
    if text is None:
        raise KeyError(key)
    return text


def _package_named(name: str) -> str:
    """Return the dotted name of the one package with messages whose folder has this name."""
    [package] = [package for package in _folders() if package.endswith(f".{name}")]
    return package


def has_message(folder: str, key: str) -> bool:
    """Return whether a package's own messages have this key. `folder` is the end of its dotted name."""
    return key in _messages(_package_named(folder), "en")


def catalogue(lang: str) -> dict[str, str]:
    """Return every message of one language, by its dotted key."""
    messages: dict[str, str] = {}
    for package in _folders():
        messages.update(_messages(package, lang))
    return messages


def significant(value: float, digits: int = 5) -> str:
    """Return a number to so many significant digits, with its whole part in full and no trailing zeros.

    >>> significant(0.083333333), significant(1234567.8), significant(2.5)
    ('0.083333', '1234568', '2.5')
    """
    if value == 0:
        return "0"
    if not 1e-9 <= abs(value) < 1e15:
        return f"{value:.{digits}g}"
    decimals = max(digits - 1 - math.floor(math.log10(abs(value))), 0)
    text = f"{value:.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def _no_label(*keys: str) -> None:
    return None


@dataclass(frozen=True)
class Labels:
    """What a plain translator knows of the form that its reader fills in.

    Attributes:
        job_file: The file that the form edits. Its reader does not know it by name.
        of_place: Gives the label and row of a whole key, such as ``storeys[2].weight``, or None.
        of_field: Gives the label of a flag or of a key's last part, such as ``weight``, or None.
            Its second argument is `near`.
        near: The key that the message in hand is about. It tells apart the fields that share a name.
    """

    job_file: str | None = None
    of_place: Callable[[str], str | None] = _no_label
    of_field: Callable[[str, str], str | None] = _no_label
    near: str = ""

    def is_job_file(self, file: str) -> bool:
        """Return whether this is the file that the form edits."""
        return self.job_file is not None and os.path.realpath(file) == os.path.realpath(self.job_file)


class Translator(string.Formatter):
    """Gives the messages and numbers of one language: ``t("note.short-log", depth_m=12.0)``."""

    def __init__(
        self,
        lang: str,
        dialect: str = "",
        symbols: Mapping[str, str] | None = None,
        *,
        plain: Labels | None = None,
    ) -> None:
        """Take the language, and the wording and symbols of a code that has its own.

        Args:
            lang: One of `LANGUAGES`.
            dialect: The name of a package's folder, such as ``"ec8"``. Its message ``ec8.<key>`` replaces
                ``<key>``, and its ``ec8.word.replaced`` lists the words that it changes in all the others.
            symbols: What is written in place of each usual symbol of the formulas.
            plain: The labels of a form. With them the translator is plain, and names no key, flag or id.
        """
        self.plain = plain
        self.lang, self.dialect, self.symbols = lang, dialect, symbols or {}
        self._own = _messages(_package_named(dialect), lang) if dialect else {}
        pairs = self._own.get(f"{dialect}.word.replaced", "").split("; ")
        self._replaced = [pair.partition(" > ")[::2] for pair in pairs if pair]
        self.decimal_mark = "," if lang == "pt" else "."
        self.list_mark = "; " if lang == "pt" else ", "

    def __call__(self, key: str, /, **params: object) -> str:
        text = self._template(key)
        for usual, own in self._replaced:
            text = text.replace(usual, own).replace(usual.capitalize(), own.capitalize())
        return self.vformat(text, (), params)

    def _template(self, key: str) -> str:
        """Return a message before its parameters are filled in. A code's own wording comes before the usual one."""
        if f"{self.dialect}.{key}" in self._own:
            key = f"{self.dialect}.{key}"
        if self.plain and self.has(f"plain.{key}"):
            key = f"plain.{key}"
        return _message(self.lang, key)

    def has(self, key: str) -> bool:
        """Return whether there is a message with this key."""
        return _message_if_any(self.lang, key) is not None

    def named(self, heading: str, name: str) -> str:
        """Return the id `name` as it is, or if the translator is plain, by its message under `heading`.

        The heading ``field`` stands for the form's labels. A name with no message, such as a file's, is kept.
        """
        if not self.plain:
            return name
        if heading == "field":
            return self.plain.of_field(name, self.plain.near) or name
        if self.has(f"{heading}.{name}"):
            return self(f"{heading}.{name}")
        return name

    def symbol(self, name: str) -> str:
        return self.symbols.get(name, name)

    def number(self, value: float, spec: str = "") -> str:
        """Thousands are never grouped, so that no reader can mistake the mark."""
        text = format(value, spec) if spec else significant(value)
        if text.startswith("-") and not text.strip("-0.%"):
            text = text[1:]
        return text.replace(".", self.decimal_mark)

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Word):
            return self(value.key, **dict(value.params))
        if isinstance(value, float | int) and not isinstance(value, bool):
            return self.number(value, "" if format_spec.startswith("@") else format_spec)
        if isinstance(value, list | tuple):
            mark = self.list_mark if any(isinstance(item, float) for item in value) else ", "
            return mark.join(self.format_field(item, format_spec) for item in value)
        if format_spec.startswith("@"):
            return self.named(format_spec.removeprefix("@"), str(value))
        return str(value)
