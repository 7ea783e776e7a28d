"""What a command, its flags and the keys of its job file are called, in an engineer's words.

A label is a message of up to three parts: ``"Label | A sentence of help. | What holds if it is left blank"``.
Those of commands are under ``label.command``, and those of flags under ``label.flag``, by the keys of their help.
A flag that replaces a key of the job file takes that key's. `table_of` says where those of keys are.
"""

import re
from dataclasses import dataclass
from functools import cache

from abalo.commands.forms import DeclaredFlag, commands_by_words, flags_of, form_of
from abalo.core.language import Translator
from abalo.formats import shapes
from abalo.formats.section_shapes import table_of

_KEY_PART = re.compile(r"\[\d+\]|[^.\[\]]+")


@dataclass(frozen=True)
class Label:
    """A field's name, a sentence of help, and what holds if it is left blank. The last two may be empty."""

    name: str
    help: str = ""
    default: str = ""


def _parsed(message: str) -> Label:
    return Label(*(part.strip() for part in message.split("|")))


def _readable(name: str) -> str:
    """Return the label of something that has none: ``water_table`` gives "Water table"."""
    return re.sub("[-_]", " ", name).capitalize()


def command_label(words: str, t: Translator) -> Label:
    """Return a command's title, and what it does."""
    name = words.replace(" ", "-")
    if t.has(f"label.command.{name}"):
        return _parsed(t(f"label.command.{name}"))
    return Label(_readable(words), t(f"help.{name}"))


def key_label(table: shapes.Table, name: str, t: Translator) -> Label:
    """Return the label of one of a table's keys."""
    for heading in table.words:
        if t.has(f"{heading}.{name}"):
            return _parsed(t(f"{heading}.{name}"))
    return Label(_readable(name))


def item_label(name: str, t: Translator) -> Label:
    """Return the label of one of the items of a `Row`."""
    return key_label(shapes.Table({}, ["label.item"]), name, t)


def flag_label(words: str, flag: DeclaredFlag, t: Translator) -> Label:
    """Return the label of one of a command's flags."""
    if t.has(f"label.flag.{flag.help}"):
        return _parsed(t(f"label.flag.{flag.help}"))
    replaced_key = form_of(words).replaces.get(flag.name)
    table = job_shape(words)
    if replaced_key is None or table is None:
        return Label(_readable(flag.name), t(f"help.{flag.help}"))
    *outer_names, name = replaced_key.split(".")
    for outer_name in outer_names:
        inner = table.keys[outer_name].shape
        assert isinstance(inner, shapes.Table)
        table = inner
    return key_label(table, name, t)


@cache
def job_shape(words: str) -> shapes.Table | None:
    """Return the shape of a command's job file, if it takes one."""
    job = form_of(words).job
    if job is None:
        return None
    table = table_of(job.schema)
    return shapes.Table({**table.keys, **job.loose_keys}, table.words)


def label_of(words: str, key: str, t: Translator) -> str | None:
    """Return the label of a key as a refusal names it, or of a flag. Return None if the command has no such thing.

    >>> label_of("check", "storeys[2].weight", Translator("en"))
    'Storeys, row 2: Weight'
    >>> label_of("site", "--log", Translator("en"))
    'Borehole logs'
    """
    if key.startswith("--"):
        for flag in flags_of(commands_by_words()[words]):
            if key == f"--{flag.name}":
                return flag_label(words, flag, t).name
        return None

    shape: shapes.Shape | None = job_shape(words)
    label = ""
    for part in _KEY_PART.findall(key):
        if shape is None:
            return None
        shape, words_of_part = _step_into(shape, part, t)
        label += words_of_part
    if shape is None:
        return None
    return label.removeprefix(": ") or None


def _step_into(shape: shapes.Shape, part: str, t: Translator) -> tuple[shapes.Shape | None, str]:
    """Return the shape that one part of a key leads to, if it leads anywhere, and what it adds to the label."""
    is_number = part.startswith("[")
    match shape:
        case shapes.Table() if part in shape.keys:
            return shape.keys[part].shape, f": {key_label(shape, part, t).name}"
        case shapes.Named() if not is_number:
            return shape.item, f", {part}"
        case shapes.Tables() | shapes.Several() if is_number:
            return shape.item, ", " + t("where.row", number=part.strip("[]"))
        case shapes.PerDirection() if part in ("x", "y"):
            return shape.item, ", " + t("label.item.along", axis=part)
        case shapes.Tables() | shapes.Several() | shapes.PerDirection():
            # One entry may stand for the list, and one value for both directions.
            return _step_into(shape.item, part, t)
        case shapes.Either():
            for way in shape.ways:
                inner, words_of_part = _step_into(way, part, t)
                if inner is not None:
                    return inner, words_of_part
    return None, ""
