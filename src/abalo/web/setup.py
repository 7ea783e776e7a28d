"""What every page asks for first: its words, limits and choices."""

from collections.abc import Collection, Mapping
from functools import cache
from typing import TypedDict

from abalo.codes import CODES, ZONED
from abalo.commands.declaration import Example
from abalo.commands.forms import commands_by_words
from abalo.core.language import Translator, catalogue
from abalo.core.notes import Notes
from abalo.formats.fields import SUFFIXES
from abalo.web.endpoints import UPLOAD_LIMIT_MB
from abalo.web.forms.shapes import describe
from abalo.web.projects.listing import MOST_FILES
from abalo.web.state import Form, ServerState
from abalo.zoning.shipped import SHIPPED

# The tables of messages that the scripts look up.
_MESSAGE_TABLES = ("page.", "fit.")


class Edition(TypedDict):
    """One edition of a code. `standing` says whether it is in force, and `keys` are those that it reads."""

    title: str
    standing: str | None
    keys: list[str]


class PageSetup(TypedDict):
    """All that the scripts know of the package. `words` are messages by key, and `shipped` the zoning maps."""

    lang: str
    limit_mb: int
    workspace: str
    folder: str
    suffixes: object
    most_files: int
    words: dict[str, str]
    codes: dict[str, Edition]
    shipped: Collection[str]
    commands: list[Mapping[str, object]]


def page_setup(state: ServerState, form: Form) -> PageSetup:
    """Return the words, limits and choices of the pages, in the form's language."""
    t = form.t
    return PageSetup(
        lang=state.lang,
        limit_mb=UPLOAD_LIMIT_MB,
        workspace=state.workspace.id,
        folder=str(state.workspace.root),
        suffixes=SUFFIXES,
        most_files=MOST_FILES,
        words={key: text for key, text in catalogue(t.lang).items() if key.startswith(_MESSAGE_TABLES)},
        codes={edition: _edition(edition, t) for edition in CODES},
        shipped=SHIPPED,
        commands=_offered_commands(t.lang),
    )


@cache
def _offered_commands(lang: str) -> list[Mapping[str, object]]:
    """Return what a new step may be, in the order of the examples, with the kinds of file that each reads."""
    commands = commands_by_words()
    examples = {words: command.example or Example({}) for words, command in commands.items()}
    offered: list[Mapping[str, object]] = []
    for words in sorted(commands, key=lambda words: examples[words].position):
        form = describe(words, Translator(lang))
        offered.append(
            {
                "words": words,
                "title": form["title"],
                "help": form["help"],
                "has_example": bool(examples[words].values),
                "reads": sorted(_kinds_in(form)),
            }
        )
    return offered


def _kinds_in(part: object) -> set[str]:
    """Return the kinds of file that any field in a part of a form accepts."""
    if isinstance(part, dict) and part.get("kind") == "file":
        return set(part["accepts"])
    if isinstance(part, dict):
        return _kinds_in(list(part.values()))
    if isinstance(part, list):
        return set().union(*map(_kinds_in, part))
    return set()


def _edition(edition: str, t: Translator) -> Edition:
    standing = t(f"standing-of.{edition.replace(':', '-')}") if edition in ZONED else None
    code = CODES[edition]({}, Notes())
    return Edition(title=code.title, standing=standing, keys=sorted(code.keys))
