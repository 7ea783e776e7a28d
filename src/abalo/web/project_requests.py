"""The requests about projects: listing and making them, and their steps and files."""

from collections.abc import Sequence
from pathlib import Path
from typing import TypedDict

from starlette.responses import Response

from abalo.commands.forms import commands_by_words, flags_of
from abalo.commands.labels import command_label
from abalo.core.language import Translator
from abalo.core.notes import InputError, Where
from abalo.formats.choices import choose
from abalo.formats.fields import FileKind
from abalo.formats.files import read_bytes
from abalo.web.endpoints import UPLOAD_LIMIT_MB, download
from abalo.web.projects import creating
from abalo.web.projects.chain import Origin, is_up_to_date
from abalo.web.projects.listing import offered_files
from abalo.web.projects.project import EDITED_LIMIT_MB, Project
from abalo.web.projects.runs import Run
from abalo.web.projects.stamps import ProjectDisk, file_hash
from abalo.web.projects.steps import Step
from abalo.web.projects.workers import Depth
from abalo.web.state import Form, ProjectForm, ServerState, StepForm


class NewForm(Form):
    """A step to add to a `project`, or to a new one. With no `words`, the new project has no step."""

    project: str | None = None
    words: str | None = None
    name: str = ""
    from_example: bool = False


class FileForm(ProjectForm):
    """A request about the file at `name`, from the project's folder."""

    name: str


class ShownStep(TypedDict):
    """A step in a list. `kind` is its command's title."""

    id: str
    words: str
    title: str
    kind: str
    job_file: str | None


class ShownProject(TypedDict):
    """A project in a list."""

    id: str
    title: str
    folder: str
    steps: list[ShownStep]


class ShownRun(TypedDict):
    """A run under way, and the step that it is at. `total` is 0 while its length is unknown."""

    id: str
    project: str
    step: str
    title: str
    label: str
    done: int
    total: int
    is_short: bool


class ShownOrigin(TypedDict):
    """An input at `name`, from the reading project's folder, and the step that writes it."""

    name: str
    project: str
    step: str
    title: str
    is_current: bool


class ShownFile(TypedDict):
    """A file that a field may name. Only a picture has a `digest`."""

    name: str
    kinds: list[FileKind]
    digest: str | None
    origin: ShownOrigin | None


def command_title(words: str, t: Translator) -> str:
    """Return the name under which a command is offered."""
    return command_label(words, t).name


def step_title(project: Project, step: Step, t: Translator, steps: Sequence[Step] = ()) -> str:
    """Return a step's own name, or else its command's with what tells it from others of the kind.

    `steps` are all those of the project, if the caller has read them already.
    """
    name = project.name_in(step)
    if name:
        return name
    title = command_title(step.words, t)
    for flag in flags_of(commands_by_words()[step.words]):
        value = step.values.get(flag.name)
        if flag.is_positional and value and not step.job_file and not flag.is_file:
            return f"{title}: {' '.join(value) if isinstance(value, list) else value}"
    is_only_one = sum(other.words == step.words for other in steps or project.steps()) == 1
    return title if is_only_one else f"{title} ({step.id.removesuffix('-results')})"


def shown_project(project: Project, t: Translator) -> ShownProject:
    """Return a project with its steps."""
    steps = project.steps()
    shown_steps = []
    for step in steps:
        shown_step = ShownStep(
            id=step.id,
            words=step.words,
            title=step_title(project, step, t, steps),
            kind=command_title(step.words, t),
            job_file=step.job_file,
        )
        shown_steps.append(shown_step)
    return ShownProject(
        id=project.id, title=project.title(steps), folder=project.folder.name, steps=shown_steps
    )


def shown_run(run: Run, t: Translator) -> ShownRun:
    """Return a run with its progress in words."""
    task = run.task
    progress = run.progress
    return ShownRun(
        id=run.id,
        project=task.project.id,
        step=task.step.id,
        title=step_title(task.project, task.step, t),
        label=t(f"progress.{progress.label}"),
        done=progress.done,
        total=progress.total,
        is_short=task.depth is not Depth.WRITE and not run.is_long,
    )


def shown_origin(state: ServerState, origin: Origin, project: Project, t: Translator) -> ShownOrigin:
    """Return where an input of `project` comes from."""
    return ShownOrigin(
        name=project.name_of(origin.path),
        project=origin.project.id,
        step=origin.step.id,
        title=step_title(origin.project, origin.step, t),
        is_current=is_up_to_date(state.workspace, origin),
    )


def list_projects(state: ServerState, form: Form) -> list[ShownProject]:
    """Return every project of the served folder."""
    return [shown_project(project, form.t) for project in state.workspace.projects()]


def list_runs(state: ServerState, form: Form) -> list[ShownRun]:
    """Return the runs that are under way, in any project."""
    return [shown_run(run, form.t) for run in state.work.runs()]


def create(state: ServerState, form: NewForm) -> dict[str, str | None]:
    """Make a project, a step or both, and return their ids."""
    t = form.t
    words = choose(form.words, list(commands_by_words()), None) if form.words else None
    name = " ".join(form.name.split())
    with state.editing:
        if form.project is not None:
            project = state.workspace.project(form.project)
        else:
            project = creating.new_project(
                state.workspace, name or (command_title(words, t) if words else ""), t
            )
        step = creating.add_step(project, words, name, t, from_example=form.from_example) if words else None
    return {"project": project.id, "step": step.id if step else None}


def remove_step(state: ServerState, form: StepForm) -> None:
    """Take a step off its project's list."""
    with state.editing:
        project = state.project(form)
        step = state.step(form)
        state.work.forget(project, step)
        creating.remove_step(project, step, form.t)


def list_files(state: ServerState, form: StepForm) -> list[ShownFile]:
    """Return the files that a step's fields may name."""
    project = state.project(form)
    disk = ProjectDisk(state.workspace, project)
    shown = []
    # One step may give a thousand spectra, and they are all as current as the first.
    origins: dict[tuple[str, str], ShownOrigin] = {}
    for file in offered_files(state.workspace, project, state.step(form)):
        if not disk.allows(Path(file.name)):
            continue
        origin = None
        if file.origin:
            giver = (file.origin.project.id, file.origin.step.id)
            if giver not in origins:
                origins[giver] = shown_origin(state, file.origin, project, form.t)
            origin = origins[giver].copy()
            origin["name"] = file.name
        digest = file_hash(project.folder / file.name) if FileKind.PICTURE in file.kinds else None
        shown.append(ShownFile(name=file.name, kinds=file.kinds, digest=digest, origin=origin))
    return shown


def file_content(state: ServerState, form: FileForm) -> Response:
    """Return one of the projects' files as it is."""
    with state.reading(form):
        return download(read_bytes(Path(form.name), UPLOAD_LIMIT_MB))


def file_text(state: ServerState, form: FileForm) -> str:
    """Return one of the project's files as text, to be edited."""
    text = state.project(form).text(form.name)
    if text is None:
        raise InputError("not-editable", Where(form.name), limit_mb=EDITED_LIMIT_MB)
    return text


def remove_file(state: ServerState, form: FileForm) -> None:
    """Set one of the project's files aside."""
    with state.editing:
        creating.set_aside(state.project(form), form.name)
