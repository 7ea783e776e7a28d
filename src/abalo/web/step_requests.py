"""The requests of a step's page: to see how the step stands, to edit it, and to run it."""

from pathlib import Path
from typing import Any, Literal, TypedDict

from abalo.commands.forms import form_of
from abalo.core.notes import InputError, Note
from abalo.web.forms.shapes import describe
from abalo.web.forms.wording import translator_for
from abalo.web.mistakes import Mistake, mistakes, path_of
from abalo.web.pages import EXTRAS, TABLE_FLAGS
from abalo.web.project_requests import (
    ShownOrigin,
    ShownProject,
    ShownRun,
    shown_origin,
    shown_project,
    shown_run,
    step_title,
)
from abalo.web.projects.chain import origins_of
from abalo.web.projects.editing import Draft, Editor
from abalo.web.projects.project import Project
from abalo.web.projects.shown import Shown, ShownResult
from abalo.web.projects.stamps import is_current
from abalo.web.projects.steps import Step
from abalo.web.projects.work import Standing
from abalo.web.projects.written import load_written
from abalo.web.state import Form, ServerState, StepForm

# How long a request waits for a run, so that its result is sent as soon as there is one.
_WAIT_S = 0.3


class WatchForm(StepForm):
    """`revision` and `result` are the ids of the draft and the result that the page has, and need not be sent."""

    revision: str = ""
    result: str = ""


class SaveForm(StepForm):
    """An edit from `base` to `draft`. `revision` is that of the step when the page last heard of it."""

    revision: str = ""
    base: Draft
    draft: Draft
    gesture: str = ""
    is_late: bool = False


class RunForm(StepForm):
    """With `write`, even a quick step writes its folder of results."""

    write: bool = False


class CancelForm(Form):
    """`run` is the id of the run to stop."""

    run: str


class Edited(TypedDict):
    """A step after an edit. `is_as_sent` says that nobody else had changed it, so the page need not be redrawn."""

    revision: str
    draft: dict[str, Any]
    is_as_sent: bool
    can_undo: bool
    can_redo: bool


class Answer(TypedDict, total=False):
    """A result. Only its `id` is sent to a page that has it."""

    id: str
    html: str
    extras: object
    has_report: bool
    gives_files: bool


class News(TypedDict):
    """How a step stands.

    Attributes:
        edited: Its draft, if that is not the page's.
        is_current: Whether `answer` is that of its present inputs. Those may still be outdated: see `origins`.
        mistakes: Its faults, or the doubts about its result; None while they are being sought.
        used: The files that it reads, or None if that is not known yet.
        written: Whether its folder of results is that of its present inputs, if it has one.
        stopped: Why its last run stopped.
    """

    edited: Edited | None
    project: ShownProject
    answer: Answer | None
    is_current: bool
    mistakes: list[Mistake] | None
    origins: list[ShownOrigin]
    used: list[str] | None
    written: Literal["current", "outdated"] | None
    run: ShownRun | None
    runs: list[ShownRun]
    stopped: str | None


def _editor(state: ServerState, form: StepForm) -> Editor:
    step = state.step(form)
    return Editor(state.project(form), step, TABLE_FLAGS.get(step.words, ()), form.t("new.steps-heading"))


def _edited(editor: Editor, *, is_as_sent: bool = False) -> Edited:
    history = editor.history
    return Edited(
        revision=history.present.revision,
        draft=editor.draft().model_dump(),
        is_as_sent=is_as_sent,
        can_undo=bool(history.past),
        can_redo=bool(history.future),
    )


def open_step(state: ServerState, form: StepForm) -> dict[str, object]:
    """Return a step's form and its draft."""
    with state.editing:
        editor = _editor(state, form)
    step = editor.step
    return {
        "form": describe(step.words, form.t),
        "job_file": step.job_file,
        "out": step.out,
        "edited": _edited(editor),
        "project": shown_project(editor.project, form.t),
    }


def save_step(state: ServerState, form: SaveForm) -> Edited:
    """Save an edit, and start on its result."""
    with state.editing:
        editor = _editor(state, form)
        is_as_sent = editor.history.present.revision == form.revision
        editor.save(form.base, form.draft, form.gesture, is_late=form.is_late)
        if not form.is_late:
            state.work.standing(editor.project, editor.step, editor.history.present.revision, form.t.lang)
    return _edited(editor, is_as_sent=is_as_sent)


def undo_edit(state: ServerState, form: StepForm) -> Edited:
    """Go back one edit."""
    with state.editing:
        editor = _editor(state, form)
        editor.undo()
    return _edited(editor)


def redo_edit(state: ServerState, form: StepForm) -> Edited:
    """Make again the edit that was last undone."""
    with state.editing:
        editor = _editor(state, form)
        editor.redo()
    return _edited(editor)


def run_step(state: ServerState, form: RunForm) -> None:
    """Run a step, after any earlier one that is out of date."""
    with state.editing:
        editor = _editor(state, form)
    state.work.run(
        editor.project, editor.step, editor.history.present.revision, form.t.lang, write=form.write
    )


def cancel_run(state: ServerState, form: CancelForm) -> None:
    """Stop a run of any project."""
    state.work.cancel(form.run)


def watch_step(state: ServerState, form: WatchForm) -> News:
    """Return how a step stands. If a run is under way, wait a little for it first."""
    editor, standing = _standing(state, form)
    has_news = standing.shown is not None and standing.is_current and standing.shown.id != form.result
    if standing.run and not has_news:
        standing.run.changed.wait(_WAIT_S)
        standing.run.changed.clear()
        editor, standing = _standing(state, form)

    project = editor.project
    step = editor.step
    origins = origins_of(state.workspace, project, step)
    shown_origins = [shown_origin(state, origin, project, form.t) for origin in origins]
    awaited = [path_of(project, origin["name"]) for origin in shown_origins if not origin["is_current"]]
    # A file that an earlier step has yet to write is no mistake of the user's.
    items = [item for item in _faults_or_doubts(standing) if _path_named(project, item) not in awaited]
    t = translator_for(step.words, form.t.lang, step.job_file)
    return News(
        edited=None if editor.history.present.revision == form.revision else _edited(editor),
        project=shown_project(project, form.t),
        answer=_answer(standing.shown, form) if standing.shown else None,
        is_current=standing.is_current,
        mistakes=None if standing.faults is None else mistakes(project, step, items, t),
        origins=shown_origins,
        used=_used_files(project, standing),
        written=_written(state, project, step),
        run=shown_run(standing.run, form.t) if standing.run else None,
        runs=[shown_run(run, form.t) for run in state.work.runs()],
        stopped=_why_stopped(standing, project, step, form),
    )


def _standing(state: ServerState, form: StepForm) -> tuple[Editor, Standing]:
    with state.editing:
        editor = _editor(state, form)
        revision = editor.history.present.revision
        return editor, state.work.standing(editor.project, editor.step, revision, form.t.lang)


def _used_files(project: Project, standing: Standing) -> list[str] | None:
    if standing.read is None:
        return None
    return [project.name_of(Path(name)) for name, digest in standing.read.files.items() if digest]


def _faults_or_doubts(standing: Standing) -> list[InputError | Note]:
    if standing.is_current and isinstance(standing.shown, ShownResult):
        notes: tuple[Note, ...] = getattr(standing.shown.result, "notes", ())
        return [note for note in notes if note.severity == "warning" and note.where]
    return list(standing.faults or ())


def _path_named(project: Project, item: InputError | Note) -> object:
    return path_of(project, item.where.file) if item.where and item.where.file else None


def _answer(shown: Shown, form: WatchForm) -> Answer:
    if shown.id == form.result:
        return Answer(id=shown.id)
    answer = Answer(id=shown.id, html=shown.overview, extras={}, has_report=isinstance(shown, ShownResult))
    answer["gives_files"] = bool(form_of(shown.step.words).gives)
    if isinstance(shown, ShownResult) and shown.step.words in EXTRAS:
        answer["extras"] = EXTRAS[shown.step.words](shown.result, shown.t)
    return answer


def _written(state: ServerState, project: Project, step: Step) -> Literal["current", "outdated"] | None:
    written = load_written(project, step)
    if written is None:
        return None
    return "current" if is_current(written.stamp, state.workspace, project, step) else "outdated"


def _why_stopped(standing: Standing, project: Project, step: Step, form: Form) -> str | None:
    """Return why the step's last run stopped, unless its own mistakes say so."""
    run = standing.stopped
    if run is None:
        return None
    task = run.task
    if run.failure:
        return run.failure.text(translator_for(task.step.words, form.t.lang, task.step.job_file))
    if (task.project, task.step.id) == (project, step.id):
        return None
    return form.t("run.earlier-refused", title=step_title(task.project, task.step, form.t))
