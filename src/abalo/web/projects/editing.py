"""Reading a step for a page, and saving the page's edits in the project's own files."""

import os
from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any

from pydantic import BaseModel

from abalo.commands.forms import commands_by_words, flags_of, form_of
from abalo.core.notes import InputError, Where
from abalo.core.text import shorten
from abalo.formats.files import MEGABYTE
from abalo.formats.toml_files import parse_toml
from abalo.web.projects.creating import keep_aside
from abalo.web.projects.history import History, Snapshot, load_history, save_history
from abalo.web.projects.merging import Conflict, is_same, merged
from abalo.web.projects.project import EDITED_LIMIT_MB, STEPS_FILE, Project
from abalo.web.projects.rewriting import as_json, rewritten
from abalo.web.projects.steps import Step, read_line, tidy, write_line


class Draft(BaseModel):
    """A step as a page edits it: a `Snapshot` with the job file's `data`, which is None if its text has none."""

    text: str | None = None
    data: dict[str, Any] | None = None
    flags: dict[str, Any] = {}
    aside: dict[str, Any] = {}
    texts: dict[str, str] = {}


class Editor:
    """One step as it is on the disk now. Each edit needs a new editor, and only one may edit at a time.

    Args:
        project: The project.
        step: The step, as it was just read.
        table_flags: The flags that name small files which the step's page edits too.
        heading: The first line of ``steps.txt``, if that must be made.
    """

    def __init__(self, project: Project, step: Step, table_flags: Collection[str], heading: str) -> None:
        self.project = project
        self.step = step
        self._heading = heading
        stored = load_history(project, step)
        self.history = stored or History()
        names = [tidy(str(step.values[flag])) for flag in table_flags if step.values.get(flag)]
        self._track(names)
        on_disk = Snapshot(
            text=project.text(step.job_file) if step.job_file else None,
            flags=self._page_flags(step),
            aside=self.history.present.aside,
            texts={name: project.text(name) for name in self.history.present.texts},
        )
        if stored is None:
            self.history.present = on_disk
        # What another program changed is an edit like any other, so that undoing never skips it.
        self.history.add(on_disk)

    def draft(self) -> Draft:
        """Return the step for a page."""
        present = self.history.present
        return Draft(
            text=present.text,
            data=_data_of(present.text),
            flags=present.flags,
            aside=present.aside,
            texts={name: text for name, text in present.texts.items() if text is not None},
        )

    def save(self, base: Draft, new: Draft, gesture: str, *, is_late: bool) -> None:
        """Save what a page changed from `base` to `new`, on top of whatever others have changed since.

        `is_late` marks the edit of a tab that was closed before it could be saved. It yields to any later one.
        """
        base = self._as_stored(base)
        new = self._as_stored(new)
        self._track(new.texts)
        current = self.draft()
        for name, text in new.texts.items():
            is_taken = name not in base.texts and os.path.lexists(self.project.path(name))
            if is_taken and current.texts.get(name) != text:
                raise InputError("already-exists", Where(name))
        try:
            wanted = Snapshot(
                text=self._merged_text(base, new, current, gesture, is_late=is_late),
                flags=merged(base.flags, new.flags, current.flags, is_late=is_late),
                aside=merged(base.aside, new.aside, current.aside, is_late=is_late),
                texts=self.history.present.texts | _merged_texts(base, new, current),
            )
        except Conflict:
            self._keep_refused(base, new)
            raise InputError("edited-elsewhere") from None
        if wanted != self.history.present:
            earlier = self.history.present
            self.history.add(wanted, gesture)
            self._write(earlier)

    def undo(self) -> None:
        """Go back one edit."""
        earlier = self.history.present
        self.history.undo()
        self._write(earlier)

    def redo(self) -> None:
        """Make again the edit that was last undone."""
        earlier = self.history.present
        self.history.redo()
        self._write(earlier)

    def _keep_refused(self, base: Draft, new: Draft) -> None:
        """Keep the files as a page had them. Its edit may hold all that was typed while Abalo was stopped."""
        for name, text in new.texts.items():
            if text != base.texts.get(name):
                keep_aside(self.project, name, text)
        if self.step.job_file is None or new.text is None:
            return
        if new.text != base.text:
            keep_aside(self.project, self.step.job_file, new.text)
        elif new.data is not None and not is_same(new.data, base.data):
            start = "" if _data_of(new.text) is None else new.text
            keep_aside(self.project, self.step.job_file, rewritten(start, new.data))

    def _track(self, names: Iterable[str]) -> None:
        """Make these files part of every snapshot, as they are now, so that their first edit can be undone."""
        for name in names:
            if name in self.history.present.texts:
                continue
            if tidy(name) in (STEPS_FILE, self.step.job_file):
                raise InputError("already-exists", Where(name))
            text = self.project.text(name)
            for snapshot in (*self.history.past, self.history.present, *self.history.future):
                snapshot.texts = snapshot.texts | {name: text}

    def _merged_text(
        self, base: Draft, new: Draft, current: Draft, gesture: str, *, is_late: bool
    ) -> str | None:
        """Return the job file's new text. The page has edited either that text or its data."""
        if current.text is None:
            if (new.text, new.data) != (base.text, base.data):
                raise Conflict
            return None
        if new.text != base.text and new.text is not None:
            return _merged_whole(base.text, new.text, current.text)
        if is_same(new.data, base.data):
            return current.text
        if current.data is None or new.data is None or base.data is None:
            raise Conflict
        data = merged(base.data, new.data, current.data, is_late=is_late)
        # A box is emptied on the way to its new value. Starting over keeps its key's place and its comment.
        start = self.history.past[-1].text if self.history.continues(gesture) else None
        return rewritten(start if start and _data_of(start) is not None else current.text, data)

    def _page_flags(self, step: Step) -> dict[str, str | bool | list[str]]:
        """Return the values of the flags that a page may change."""
        job = form_of(step.words).job
        flags = flags_of(commands_by_words()[step.words])
        names = [flag.name for flag in flags if flag.in_browser and not (job and flag.name == job.flag)]
        return {name: step.values[name] for name in names if name in step.values}

    def _with_flags(self, flags: dict[str, Any]) -> Step:
        """Return the step with a page's flags. Any that a page may not change stays as it is."""
        allowed = self._page_flags(replace(self.step, values=flags))
        of_page = self._page_flags(self.step)
        others = {name: value for name, value in self.step.values.items() if name not in of_page}
        return replace(self.step, values=others | allowed)

    def _as_stored(self, draft: Draft) -> Draft:
        """Return a page's draft as it will be read back from the files."""
        step = read_line(write_line(self._with_flags(draft.flags)))
        assert step is not None
        data = None if draft.data is None else _as_toml(draft.data)
        return draft.model_copy(update={"flags": self._page_flags(step), "data": data})

    def _write(self, earlier: Snapshot) -> None:
        """Bring the files from an earlier snapshot to the present one."""
        present = self.history.present
        texts = self._texts_of(present)
        earlier_texts = self._texts_of(earlier)
        changed = {name: text for name, text in texts.items() if text != earlier_texts.get(name)}
        for name, text in changed.items():
            if len((text or "").encode(errors="replace")) > EDITED_LIMIT_MB * MEGABYTE:
                raise InputError("file-too-large", Where(name), limit_mb=EDITED_LIMIT_MB)
            # No snapshot holds a file that is too large or is no text, so nothing could bring it back.
            if earlier_texts.get(name) is None and self.project.path(name).exists():
                raise InputError("already-exists", Where(name))
        # Where a word is not understood, neither are those after it: writing the line anew would garble them.
        if present.flags != earlier.flags and self.step.unknown:
            raise InputError("unknown-in-line", value=shorten(" ".join(self.step.unknown)))
        # With a line of its own, a step stays one even while its file cannot be read.
        if present.flags != earlier.flags or self.step.line is None:
            self.step = self._with_flags(present.flags)
            steps = [self.step if step.id == self.step.id else step for step in self.project.steps()]
            self.project.save_steps(steps, self._heading)
        for name, text in changed.items():
            if text is not None:
                self.project.write_text(name, text)
            elif name != self.step.job_file:
                self.project.path(name).unlink()
        save_history(self.project, self.step, self.history)

    def _texts_of(self, snapshot: Snapshot) -> dict[str, str | None]:
        """Return the text of each file in a snapshot, by name."""
        if self.step.job_file is None:
            return snapshot.texts
        return {self.step.job_file: snapshot.text, **snapshot.texts}


def _data_of(text: str | None) -> dict[str, Any] | None:
    """Return the data in a job file's text, or None if it is no TOML."""
    if text is None:
        return None
    try:
        data: dict[str, Any] = as_json(parse_toml(text, Where()))
    except InputError:
        return None
    return data


def _as_toml(value: Any) -> Any:
    """Return a JSON value as TOML can hold it, which has no null, and without the spaces that `parse_toml` drops."""
    if isinstance(value, dict):
        return {key: _as_toml(item) for key, item in value.items() if item is not None}
    if isinstance(value, list):
        return [_as_toml(item) for item in value]
    if isinstance(value, str):
        return value.replace("\xa0", " ").replace("\u200b", "")
    return "" if value is None else value


def _merged_whole(base: str | None, new: str, current: str | None) -> str:
    """Return a text that a page edited as a whole. It cannot be joined with another's edit of it."""
    text = new.replace("\r\n", "\n")
    if current not in (text, base and base.replace("\r\n", "\n")):
        raise Conflict
    return text


def _merged_texts(base: Draft, new: Draft, current: Draft) -> dict[str, str | None]:
    """Return the texts of the other files that a page has changed."""
    changed: dict[str, str | None] = {}
    for name, text in new.texts.items():
        if text != base.texts.get(name):
            changed[name] = _merged_whole(base.texts.get(name), text, current.texts.get(name))
    return changed
