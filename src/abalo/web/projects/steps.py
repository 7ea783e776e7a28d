"""A step of a project, and its line in ``steps.txt``: the very command that repeats it in a terminal."""

import posixpath
import re
import shlex
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

from abalo.commands.declaration import FormValues
from abalo.commands.forms import DeclaredFlag, commands_by_words, flags_of, form_of

# Flags that change how the command line shows a result, and whether each takes a value.
_SHOWING_FLAGS = {"--json": False, "--no-plots": False, "--debug": False, "--lang": True}
_BEFORE_COMMENT = re.compile(r"""(?:"[^"]*"|'[^']*'|(?!\s#).)*""")
_NEEDS_NO_QUOTES = re.compile(r"[\w@+=:,./-]+")
# Double quotes serve in every shell, unless the text has one of these.
_SPECIAL_IN_QUOTES = re.compile(r'["$`\\!]')


@dataclass(frozen=True)
class Step:
    """One command of a project.

    Attributes:
        words: The words after ``abalo``, such as ``"record scale"``.
        values: The values of its flags, by name without dashes.
        out: The folder of its results, from the project's.
        id: What tells it from the project's other steps. It is `out`, unless an earlier step shares that.
        showing: The words of its line that change no result, such as ``--json``.
        unknown: The words of its line that the command does not take.
        remark: The comment at the end of its line, from its ``#``.
        line: The index of its line in ``steps.txt``, or None if it has none yet.
    """

    words: str
    values: FormValues
    out: str
    id: str
    showing: tuple[str, ...] = ()
    unknown: tuple[str, ...] = ()
    remark: str = ""
    line: int | None = None

    @property
    def job_file(self) -> str | None:
        """The path of its TOML file from the project's folder, or None if it has none."""
        job = form_of(self.words).job
        name = self.values.get(job.flag) if job else None
        if isinstance(name, str) and name.lower().endswith(".toml"):
            return tidy(name)
        return None


def tidy(name: str) -> str:
    r"""Return a path in the one spelling by which paths are compared.

    >>> tidy(".\\logs/../sp01.csv")
    'sp01.csv'
    """
    return posixpath.normpath(name.replace("\\", "/"))


def new_step(words: str, values: FormValues) -> Step:
    """Return a step whose results go to a folder named after its job file, or else after its command."""
    step = Step(words, values, out="", id="")
    stem = PurePosixPath(step.job_file).with_suffix("") if step.job_file else words.replace(" ", "-")
    out = f"{stem}-results"
    return replace(step, out=out, id=out)


def read_line(line: str) -> Step | None:
    """Return the step that a line of ``steps.txt`` runs, or None if the line is a remark.

    >>> step = read_line('abalo site Ponta Delgada --soil C --use=II --out "the site"')
    >>> step.words, step.values, step.out
    ('site', {'soil': 'C', 'use': 'II', 'place': ['Ponta', 'Delgada']}, 'the site')
    """
    # A line that was copied from a document may have spaces that do not break.
    tokens, remark = _split(line.replace("\xa0", " "))
    commands = commands_by_words()
    for count in (2, 1):
        words = " ".join(tokens[1 : 1 + count])
        if tokens[:1] == ["abalo"] and words in commands:
            return replace(_read_tokens(words, tokens[1 + len(words.split()) :]), remark=remark)
    return None


def _split(line: str) -> tuple[list[str], str]:
    """Return the words of a line and its comment, as a shell would; but a backslash is part of a Windows path."""
    command = _BEFORE_COMMENT.match(line)
    assert command is not None
    lexer = shlex.shlex(command[0], posix=True)
    lexer.whitespace_split = True
    lexer.escape = ""
    lexer.commenters = ""
    try:
        return list(lexer), line[command.end() :].strip()
    except ValueError:
        return [], ""


def _read_tokens(words: str, tokens: list[str]) -> Step:
    flags = flags_of(commands_by_words()[words])
    options = {f"--{flag.name}": flag for flag in flags if not flag.is_positional}
    values: dict[str, str | bool | list[str]] = {}
    positionals = []
    showing = []
    unknown = []
    out = None
    rest = iter(tokens)
    for token in rest:
        name, equals, text = token.partition("=")
        if token == "--":
            positionals += list(rest)
        elif not token.startswith("--"):
            positionals.append(token)
        elif name == "--out":
            out = text if equals else next(rest, "")
        elif name in _SHOWING_FLAGS:
            showing.append(token)
            if _SHOWING_FLAGS[name] and not equals:
                showing.append(next(rest, ""))
        elif name not in options:
            unknown.append(token)
        elif options[name].is_switch:
            values[options[name].name] = text.lower() not in ("false", "no", "0")
        elif not _add_value(values, options[name], text if equals else next(rest, "")):
            unknown.append(token)

    places = [flag for flag in flags if flag.is_positional]
    for index, text in enumerate(positionals):
        if not places or not _add_value(values, places[min(index, len(places) - 1)], text):
            unknown.append(text)
    step = replace(new_step(words, values), showing=tuple(showing), unknown=tuple(unknown))
    if out:
        return replace(step, out=tidy(out), id=tidy(out))
    return step


def _add_value(values: dict[str, str | bool | list[str]], flag: DeclaredFlag, text: str) -> bool:
    """Add a value of a flag. Return False if the flag takes only one, and has it already."""
    earlier = values.get(flag.name)
    if flag.is_many:
        values[flag.name] = [*earlier, text] if isinstance(earlier, list) else [text]
    elif earlier is None:
        values[flag.name] = text
    else:
        return False
    return True


def write_line(step: Step) -> str:
    """Return the command line of a step, without its remark. No value can pass for a flag, or mean anything to a shell.

    >>> write_line(new_step("site", {"place": ["Aracati, CE"], "ag": "--out", "zone": ""}))
    'abalo site "Aracati, CE" --ag=--out --out site-results'
    """
    positionals = []
    options = []
    for flag in flags_of(commands_by_words()[step.words]):
        for text in _texts(step.values.get(flag.name)):
            if flag.is_positional:
                positionals.append(text)
            elif flag.is_switch:
                options.append(f"--{flag.name}")
            else:
                options.append(_option(flag.name, text))
    options.append(_option("out", step.out))
    options += map(_quoted, step.showing + step.unknown)
    quoted = [_quoted(text) for text in positionals]
    if any(text.startswith("-") for text in positionals):
        return " ".join(["abalo", step.words, *options, "--", *quoted])
    return " ".join(["abalo", step.words, *quoted, *options])


def _texts(value: object) -> list[str]:
    """Return what a field holds as texts of one line. A blank, or a switch that is off, gives none."""
    if value is None or value is False:
        return []
    items = value if isinstance(value, list) else [value]
    texts = [" ".join(str(item).splitlines()).strip() for item in items]
    return [text for text in texts if text]


def _option(name: str, text: str) -> str:
    joint = "=" if text.startswith("-") else " "
    return f"--{name}{joint}{_quoted(text)}"


def _quoted(text: str) -> str:
    if _NEEDS_NO_QUOTES.fullmatch(text):
        return text
    if _SPECIAL_IN_QUOTES.search(text):
        return shlex.quote(text)
    return f'"{text}"'
