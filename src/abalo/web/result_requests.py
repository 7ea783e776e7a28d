"""The requests about a result: its report and its files. None is given once the result is out of date."""

import os
from pathlib import Path

from starlette.responses import Response

from abalo.core.notes import InputError
from abalo.formats.fields import FileKind
from abalo.web.endpoints import download
from abalo.web.projects.chain import kind_given, steps_to_run_first
from abalo.web.projects.shown import Shown
from abalo.web.projects.stamps import is_current
from abalo.web.state import Form, ServerState

_ARCHIVE = "results.zip"


class ResultForm(Form):
    """A request about a result that is being shown. `result` is its id, and `name` that of one of its files."""

    result: str
    name: str = ""


def current_result(state: ServerState, result_id: str) -> Shown:
    """Return a result, or refuse if an input has changed since, even one that the page has not heard of yet."""
    shown = state.work.shown(result_id)
    step = shown.project.step(shown.step.id)
    is_fresh = is_current(shown.stamp, state.workspace, shown.project, step)
    if not is_fresh or steps_to_run_first(state.workspace, shown.project, step):
        raise InputError("result-outdated")
    return shown


def report_html(state: ServerState, form: ResultForm) -> str:
    """Return a result's whole report as HTML."""
    shown = state.shown(current_result(state, form.result).id)
    return shown.html(shown.report)


def result_file_kinds(state: ServerState, form: ResultForm) -> dict[str, FileKind | None]:
    """Return the names of a result's files, each with its kind if another step can read it."""
    shown = state.work.shown(form.result)
    return {name: kind_given(shown.step, name) for name in shown.files}


def result_file(state: ServerState, form: ResultForm) -> Response:
    """Return one of a result's files, or the archive of them all and of its inputs."""
    shown = current_result(state, form.result)
    if form.name != _ARCHIVE:
        return download(shown.file(form.name))
    inputs = {}
    for name, digest in shown.stamp.files.items():
        if digest is not None:
            path = shown.project.folder / name
            inputs[Path(os.path.relpath(path, state.workspace.root)).as_posix()] = path.read_bytes()
    return download(shown.archive(inputs))
