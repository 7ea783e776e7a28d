"""The edits of a step that can be undone and redone. They are kept in the project, and so outlive a restart."""

from contextlib import suppress
from typing import Any

from pydantic import BaseModel, ValidationError

from abalo.core.version import FORMAT
from abalo.web.projects.project import Project, replace_file
from abalo.web.projects.stamps import hash_of
from abalo.web.projects.steps import Step

_MOST_EDITS = 300
_MOST_CHARACTERS = 3_000_000


class Snapshot(BaseModel):
    """All that the user can edit in a step, at one moment.

    Attributes:
        text: The text of its job file, or None if it has none that can be edited.
        flags: The values of its flags.
        aside: What the page keeps that counts for nothing, such as a frame that is switched off.
        texts: The text of each other file that was edited with it, or None for one that does not exist.
    """

    text: str | None = None
    flags: dict[str, str | bool | list[str]] = {}
    aside: dict[str, Any] = {}
    texts: dict[str, str | None] = {}

    @property
    def revision(self) -> str:
        """What tells it from any other snapshot."""
        return hash_of(self.model_dump_json().encode())

    @property
    def size(self) -> int:
        """About how many characters it holds."""
        return len(self.text or "") + sum(len(text or "") for text in self.texts.values())


class History(BaseModel):
    """The snapshots before and after the present one.

    `gesture` names the typing that made `present`. More keystrokes of it belong to the same edit.
    """

    format: int = FORMAT
    past: list[Snapshot] = []
    present: Snapshot = Snapshot()
    future: list[Snapshot] = []
    gesture: str = ""

    def continues(self, gesture: str) -> bool:
        """Return whether a change belongs to the last edit."""
        return bool(gesture and gesture == self.gesture and self.past)

    def add(self, snapshot: Snapshot, gesture: str = "") -> None:
        """Make a snapshot the present. Typing that ends where it began leaves no edit."""
        if snapshot == self.present:
            return
        if not self.continues(gesture):
            self.past.append(self.present)
        self.present = snapshot
        self.future = []
        self.gesture = gesture
        if self.past[-1] == snapshot:
            self.past.pop()
            self.gesture = ""
        self._forget_oldest()

    def undo(self) -> None:
        """Go back one edit, if there is one."""
        if self.past:
            self.future.append(self.present)
            self.present = self.past.pop()
            self.gesture = ""

    def redo(self) -> None:
        """Make again the edit that was last undone, if there is one."""
        if self.future:
            self.past.append(self.present)
            self.present = self.future.pop()
            self.gesture = ""

    def _forget_oldest(self) -> None:
        del self.past[:-_MOST_EDITS]
        size = sum(snapshot.size for snapshot in self.past)
        while size > _MOST_CHARACTERS and len(self.past) > 1:
            size -= self.past.pop(0).size


def notes_name(step: Step, kind: str) -> str:
    """Return the name of the file that holds one kind of a step's notes."""
    # A line that is made to run another job file must not inherit the texts of the first.
    owner = f"{step.words} {step.id} {step.job_file}"
    return f"{kind}/{hash_of(owner.encode(errors='replace'))[:16]}.json"


def load_history(project: Project, step: Step) -> History | None:
    """Return a step's history, or None if it has none that can be read."""
    with suppress(OSError, ValidationError):
        return History.model_validate_json(project.notes_path(notes_name(step, "edits")).read_bytes())
    return None


def forget_history(project: Project, step: Step) -> None:
    """Drop the history that a removed step left under this step's name."""
    with suppress(OSError):
        project.notes_path(notes_name(step, "edits")).unlink()


def save_history(project: Project, step: Step, history: History) -> None:
    """Keep a step's history in the project."""
    replace_file(project.notes_path(notes_name(step, "edits")), history.model_dump_json().encode())
