"""A command's job file and flags as the scripts draw them: each field with its kind, its label and its choices."""

import math
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from typing import Any

from abalo.commands import labels
from abalo.commands.forms import DeclaredFlag, Form, commands_by_words, flags_of, form_of
from abalo.commands.labels import Label, label_of
from abalo.core import units
from abalo.core.language import Translator
from abalo.core.quantities import Measure
from abalo.formats import shapes
from abalo.formats.fields import FileKind
from abalo.web.forms import choices

__all__ = ["describe", "label_of"]

Described = dict[str, Any]
"""A shape as JSON."""
_MOST_VALUES = 1000


def describe(words: str, t: Translator) -> Described:
    """Return all that the scripts need to draw the form of a command, such as ``"record scale"``."""
    form = form_of(words)
    describer = _Describer(form, t)
    title = labels.command_label(words, t)
    job_flag = form.job.flag if form.job else None

    file = None
    job_shape = labels.job_shape(words)
    if job_shape is not None:
        file = describer.field(shapes.Key(job_shape, is_required=True), Label(title.name), "")

    flags = describer.field(shapes.Key(shapes.Table({}, ())), Label(t("label.item.options")), "--")
    for flag in flags_of(commands_by_words()[words]):
        if flag.in_browser and flag.name != job_flag:
            label = labels.flag_label(words, flag, t)
            flags["fields"][flag.name] = describer.field(_as_key(flag, form), label, f"--{flag.name}")

    return {
        "words": words,
        "title": title.name,
        "help": title.help,
        "is_quick": form.is_quick,
        "job_flag": job_flag,
        "code_key": form.code_key,
        "replaces": dict(form.replaces),
        "file": file,
        "flags": flags,
    }


def _as_key(flag: DeclaredFlag, form: Form) -> shapes.Key:
    """Return a flag's shape and default. With no reader, it is what the flag's declaration tells."""
    if flag.is_switch:
        return shapes.Key(shapes.SWITCH, default=False)
    shape: shapes.Shape = shapes.TEXT
    if flag.name in form.flags:
        shape = shapes.shape_of(form.flags[flag.name])
    elif flag.is_file:
        shape = shapes.File(list(FileKind))
    if flag.is_many and not isinstance(shape, shapes.Several):
        shape = shapes.Several(shape, _MOST_VALUES)
    return shapes.Key(shape, flag.name in form.required, flag.default)


@dataclass(frozen=True)
class _Describer:
    """Describes the fields of one form. A `path` is a flag, or a dotted key with no numbers or users' names in it."""

    form: Form
    t: Translator

    def field(self, key: shapes.Key, label: Label, path: str) -> Described:
        """Return a field with all that is inside it."""
        described = {
            "label": label.name,
            "help": label.help,
            "required": key.is_required,
            "advanced": self._is_advanced(path),
            "codes": self._codes_that_read(path),
        }
        described |= self._of_kind(key, label, path)
        described["default"] = label.default or self._default(key.shape, key.default)
        return described

    def _of_kind(self, key: shapes.Key, label: Label, path: str) -> Described:
        """Return a field's kind, and the keys that go with that kind."""
        shape = key.shape

        def inner(inner_shape: shapes.Shape, inner_label: Label = label) -> Described:
            return self.field(replace(key, shape=inner_shape), inner_label, path) | {"advanced": False}

        match shape:
            case shapes.Plain():
                return {"kind": shape.kind}
            case shapes.Whole():
                return {"kind": "whole", "least": shape.least, "most": shape.most}
            case shapes.Quantity():
                return _quantity(shape.measure)
            case shapes.Choice():
                return {"kind": "choice", "choices": choices.stated_options(shape, self.t)}
            case shapes.Offered():
                return self._offered(shape.subject)
            case shapes.File():
                shipped = choices.offered_options(shape.shipped.subject, self.t) if shape.shipped else []
                return {"kind": "file", "accepts": list(shape.accepts), "choices": shipped}
            case shapes.Several():
                return {"kind": "several", "item": inner(shape.item, Label(label.name)), "most": shape.most}
            case shapes.PerDirection():
                return {"kind": "per-direction", "item": inner(shape.item)}
            case shapes.Either():
                return {"kind": "either", "ways": [inner(way) for way in shape.ways]}
            case shapes.Row():
                items = [inner(item, labels.item_label(name, self.t)) for name, item in shape.items.items()]
                return {"kind": "tuple", "items": items}
            case shapes.Tables():
                return {"kind": "list", "item": inner(shape.item, Label(label.name)), "most": shape.most}
            case shapes.Setting():
                return {"kind": "setting", "fields": self._section(shape.table, path)["fields"]}
            case shapes.Named():
                return {"kind": "named", "item": inner(shape.item, Label(label.name))}
        assert isinstance(shape, shapes.Table)
        return self._section(shape, path)

    def _section(self, table: shapes.Table, path: str) -> Described:
        fields = {}
        for name, key in table.keys.items():
            inner_path = f"{path}.{name}" if path else name
            fields[name] = self.field(key, labels.key_label(table, name, self.t), inner_path)
        by_presence = path in self.form.by_presence
        return {"kind": "section", "fields": fields, "short": table.short, "by_presence": by_presence}

    def _offered(self, subject: str) -> Described:
        if subject not in choices.SUBJECTS_OF_CODES:
            return {"kind": "choice", "choices": choices.offered_options(subject, self.t)}
        by_code = {
            edition: choices.options_of_code(subject, edition, self.t) for edition in choices.editions()
        }
        return {"kind": "choice", "choices_by_code": by_code}

    def _is_advanced(self, path: str) -> bool:
        if path.startswith("--") and path.removeprefix("--") in self.form.replaces:
            return True
        return any(fnmatchcase(path, pattern) for pattern in self.form.advanced)

    def _codes_that_read(self, path: str) -> list[str] | None:
        """Return the editions that read a key, or None if it does not depend on the code."""
        section, _, name = path.replace("--", "--.").rpartition(".")
        if section not in self.form.by_code:
            return None
        readers = []
        for edition, code in choices.editions().items():
            if name in code.keys or name in code.terms.registers or name in code.book.settings:
                readers.append(edition)
        if not readers or len(readers) == len(choices.editions()):
            return None
        return readers

    def _default(self, shape: shapes.Shape, value: Any) -> str | bool | None:
        """Return what holds when a field is left blank, as a placeholder shows it."""
        match shape, value:
            case shapes.SWITCH, bool():
                return value
            case shapes.Choice(), str():
                return choices.stated_options(shapes.Choice([value], shape.words), self.t)[0]["label"]
            case shapes.Whole(), int() | str():
                return str(value)
            case shapes.Quantity(), str():
                return value.replace(".", self.t.decimal_mark)
            case shapes.Quantity(), float() if math.isfinite(value):
                unit = shape.measure.bare or shape.measure.dimension.shown[0]
                size = shape.measure.dimension.factor(unit) or 1.0
                return f"{self.t.number(value / size)} {unit}".strip()
            case shapes.TEXT, str():
                return value
        return None


def _quantity(measure: Measure) -> Described:
    offered = list(measure.dimension.shown)
    if measure.dimension is units.ANGLE:
        # Degrees are the only unit of an angle, and its label says so.
        offered = [""]
    if measure.bare and measure.bare not in offered:
        offered.insert(0, measure.bare)
    return {"kind": "quantity", "units": offered, "dimension": measure.dimension.name, "bare": measure.bare}
