"""What every page asks for first: its words, limits and choices."""

from collections.abc import Collection, Mapping
from functools import cache
from typing import TypedDict

from abalo.codes import CODES, ZONED
from abalo.codes.common.regularity import IRREGULARITIES
from abalo.commands.declaration import Example
from abalo.commands.forms import commands_by_words
from abalo.core.language import Translator, catalogue
from abalo.core.notes import Notes
from abalo.core.version import FORMAT, VERSION
from abalo.formats.fields import SUFFIXES
from abalo.results.working import spoken
from abalo.subjects.building.measures import MOST_STOREYS
from abalo.web.endpoints import UPLOAD_LIMIT_MB
from abalo.web.forms.shapes import describe
from abalo.web.projects.listing import MOST_FILES
from abalo.web.state import Form, ServerState
from abalo.zoning.shipped import SHIPPED

# The tables of messages that the scripts look up.
_MESSAGE_TABLES = ("page.", "project.", "method.", "irregularity.", "screen-method.", "fit.")


class CodeChoices(TypedDict):
    """What the forms offer under one edition of a code.

    `keys` are those of the building file that it reads. `soils`, `uses` and `systems` give each choice's label.
    """

    title: str
    standing: str | None
    family: str
    is_zoned: bool
    keys: list[str]
    methods: Collection[str]
    registers: object
    soils: dict[str, str]
    uses: dict[str, str]
    systems: dict[str, str]


class PageSetup(TypedDict):
    """All that the scripts know of the package. `words` are messages by key, and `shipped` the zoning maps."""

    lang: str
    version: str
    format: int
    limit_mb: int
    workspace: str
    folder: str
    suffixes: object
    most_files: int
    most_storeys: int
    irregularities: Collection[str]
    words: dict[str, str]
    codes: dict[str, CodeChoices]
    shipped: Collection[str]
    commands: list[Mapping[str, object]]


def page_setup(state: ServerState, form: Form) -> PageSetup:
    """Return the words, limits and choices of the pages, in the form's language."""
    t = form.t
    return PageSetup(
        lang=state.lang,
        version=VERSION,
        format=FORMAT,
        limit_mb=UPLOAD_LIMIT_MB,
        workspace=state.workspace.id,
        folder=str(state.workspace.root),
        suffixes=SUFFIXES,
        most_files=MOST_FILES,
        most_storeys=MOST_STOREYS,
        irregularities=IRREGULARITIES,
        words={key: text for key, text in catalogue(t.lang).items() if key.startswith(_MESSAGE_TABLES)},
        codes={edition: _code_choices(edition, t) for edition in CODES},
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


def _code_choices(edition: str, t: Translator) -> CodeChoices:
    code = CODES[edition]({}, Notes())
    in_codes_terms = spoken(t, code.terms)
    family = edition.partition(":")[0]
    is_zoned = edition in ZONED
    return CodeChoices(
        title=code.title,
        standing=t(f"standing-of.{edition.replace(':', '-')}") if is_zoned else None,
        family=family,
        is_zoned=is_zoned,
        keys=sorted(code.keys),
        methods=code.methods,
        registers=code.terms.registers,
        soils={soil: in_codes_terms(f"soil.{soil}") for soil in sorted(code.soils)},
        uses={use: t(f"use-of.{family}-{use}") for use in code.uses},
        systems={system: in_codes_terms(f"system.{system}") for system in code.systems},
    )
