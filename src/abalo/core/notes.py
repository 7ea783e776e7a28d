"""Refusals and doubts. Both carry a stable code and parameters; the words come from the catalogues."""

import sys
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Literal

from abalo.core.language import LANGUAGES, Translator, Word

Severity = Literal["warning", "info"]
# Of many faults, these are put in words. The others are given by their rows.
_MOST_SPELLED_OUT = 20
_MOST_ALIKE = 5
_MOST_ROWS_LISTED = 200


@dataclass(frozen=True)
class Where:
    """A place in the user's input. `key` is a key of a TOML file, or a flag; `row` counts from 1."""

    file: str | None = None
    key: str | None = None
    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    variant: tuple[Word, ...] = ()
    action: str | None = None

    def text(self, t: Translator) -> str:
        """Return the place in words. A plain translator gives a field of the form by its label and row."""
        file = self.file
        key = self.key
        if t.plain and self.is_on_form:
            if file and t.plain.is_job_file(file):
                file = None
            if key:
                key = t.plain.of_place(key) or key
        parts = [
            file,
            key,
            self.sheet and t("where.sheet", name=self.sheet),
            self.row and t("where.row", number=self.row),
            self.column and t("where.column", name=self.column),
            self.variant and t("where.variant", values=self.variant),
            self.action and t(f"action.{self.action}"),
        ]
        return ", ".join(part for part in parts if isinstance(part, str) and part)

    @property
    def is_on_form(self) -> bool:
        """Whether this is a flag or a key of a TOML file, which forms edit, and not a place in a text or a table."""
        if self.row or self.column or self.sheet:
            return False
        return self.file is None or self.file.lower().endswith(".toml")


def _reason(key: str, where: Where | None, params: Mapping[str, Any], t: Translator) -> str:
    """Return the message of a refusal or a note, without its place.

    One that can be about any file must quote that file's own words. So its plain version is kept under
    ``plain.on-form``, and is taken only where the place is on the form.
    """
    where = where or Where()
    if t.plain and where.is_on_form:
        t = Translator(t.lang, t.dialect, t.symbols, plain=replace(t.plain, near=where.key or ""))
        if t.has(f"plain.on-form.{key}"):
            key = f"plain.on-form.{key}"
    return t(key, **params)


def _located(where: Where | None, message: str, t: Translator) -> str:
    place = where.text(t) if where else ""
    return f"{place}: {message}" if place else message


class InputError(ValueError):
    """Input that Abalo refuses. `code` is stable; `message` names the place, the fault and the cure.

    `others` are the further faults of the same input, which the message names too.
    """

    def __init__(self, code: str, where: Where | None = None, /, **params: Any) -> None:
        super().__init__(code)
        self.code = code
        self.where = where
        self.params = params
        self.others: Sequence[InputError] = ()

    @staticmethod
    def of_all(faults: Sequence["InputError"]) -> "InputError":
        """Return one refusal for several faults: the first, with the others."""
        each: list[InputError] = []
        for fault in faults:
            each += [fault, *fault.others]
        first = InputError(each[0].code, each[0].where, **each[0].params)
        first.others = [InputError(fault.code, fault.where, **fault.params) for fault in each[1:]]
        return first

    def message(self, lang: str = "en") -> str:
        """Return the refusal in words, in the language `lang`, with a line for each fault."""
        return self.text(translator(lang))

    def reason(self, t: Translator) -> str:
        """Return the first fault and its cure, without its place."""
        return _reason(f"error.{self.code}", self.where, self.params, t)

    def text(self, t: Translator) -> str:
        """Return the refusal in the words of `t`, with a line for each fault and its place."""
        lines: list[str] = []
        rest = []
        alike: Counter[tuple[str, str | None]] = Counter()
        for fault in (self, *self.others):
            kind = fault.code, (fault.where or Where()).column
            alike[kind] += 1
            if alike[kind] <= _MOST_ALIKE and len(lines) < _MOST_SPELLED_OUT:
                lines.append(_located(fault.where, fault.reason(t), t))
            else:
                rest.append(fault)
        if rest:
            rows = [fault.where.row for fault in rest if fault.where and fault.where.row]
            lines.append(t("error.more-faults", count=len(rest), rows=rows[:_MOST_ROWS_LISTED]))
        return "\n".join(lines)

    def at(self, where: Where) -> "InputError":
        """Return the same refusal, placed by the caller that knows where the value came from."""
        placed_error = InputError(self.code, where, **self.params)
        placed_error.others = self.others
        return placed_error

    def __str__(self) -> str:
        return self.message()

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(InputError, self.code, self.where, **self.params), (), {"others": self.others}


def missing_extra(extra: str, where: Where | None = None) -> InputError:
    """Return the refusal that says how to install the optional dependencies called `extra`.

    It names this very Python: another's pip would look for a stranger's package called Abalo.
    """
    python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
    return InputError("needs-extra", where, extra=extra, python=python)


@contextmanager
def placed(key: str) -> Iterator[None]:
    """Make a refusal that is raised inside name the argument `key`."""
    try:
        yield
    except InputError as error:
        faults = [InputError(fault.code, Where(key=key), **fault.params) for fault in (error, *error.others)]
        raise InputError.of_all(faults) from None


@contextmanager
def within(where: Where) -> Iterator[None]:
    """Place at `where` a refusal that is raised inside with no file of its own. Its own key follows this one."""
    try:
        yield
    except InputError as error:
        inner = error.where or Where()
        if inner.file:
            raise
        keys = ", ".join(key for key in (where.key, inner.key) if key)
        raise error.at(replace(where, key=keys or None)) from None


def translator(lang: str) -> Translator:
    """Return the translator for a language that the user named, such as ``pt`` or ``pt-BR``."""
    short = lang.strip().lower().replace("_", "-").partition("-")[0]
    if short not in LANGUAGES:
        raise InputError("unknown-choice", Where(key="lang"), value=lang, choices=LANGUAGES)
    return Translator(short)


@dataclass(frozen=True)
class Note:
    """A doubt about a result, or an assumption behind it.

    `blocks_pass` marks a warning about input that no verdict of ``pass`` may rest on.
    """

    code: str
    severity: Severity
    params: Mapping[str, Any] = field(default_factory=dict)
    where: Where | None = None
    blocks_pass: bool = False

    def message(self, lang: str = "en") -> str:
        """Return the note in words, in the language `lang`."""
        return self.text(translator(lang))

    def reason(self, t: Translator) -> str:
        """Return the note in the words of `t`, without its place."""
        return _reason(f"note.{self.code}", self.where, self.params, t)

    def text(self, t: Translator) -> str:
        """Return the note in the words of `t`, after its place."""
        return _located(self.where, self.reason(t), t)


class Notes:
    """Collects the notes of one run, each once.

    A note's `code` is a key under ``note`` in the catalogues, and its `params` fill that message.
    """

    def __init__(self) -> None:
        self._notes: dict[str, Note] = {}

    def warn(self, code: str, where: Where | None = None, /, **params: Any) -> None:
        """Add a warning that does not keep a building from passing."""
        self.add(Note(code, "warning", params, where))

    def doubt(self, code: str, where: Where | None = None, /, **params: Any) -> None:
        """Warn of doubtful input. A building that rests on it gets no pass, so the message names the cure."""
        self.add(Note(code, "warning", params, where, blocks_pass=True))

    def info(self, code: str, where: Where | None = None, /, **params: Any) -> None:
        """Add a note that needs no action, such as an assumption."""
        self.add(Note(code, "info", params, where))

    def add(self, *notes: Note) -> None:
        """Add these notes, but for any that is already here."""
        for note in notes:
            self._notes.setdefault(repr(note), note)

    def __iter__(self) -> Iterator[Note]:
        """Yield the warnings first, and otherwise the notes in the order they arose."""
        return iter(sorted(self._notes.values(), key=lambda note: note.severity != "warning"))
