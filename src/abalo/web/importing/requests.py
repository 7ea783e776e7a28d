"""Going on from an imported model to the building that checks it, or to its modes."""

from abalo.commands.import_.building_file import BUILDING_FILE, SECTIONS_FILE, building_text, sections_table
from abalo.commands.import_.result import ImportResult
from abalo.core.language import Translator
from abalo.core.notes import InputError
from abalo.web.projects.creating import add_file, list_step, unused_name
from abalo.web.projects.steps import new_step
from abalo.web.result_requests import current_result
from abalo.web.state import ServerState, StepForm


class ImportForm(StepForm):
    """A request about the model on show. `result` is its id."""

    result: str


def import_extras(result: ImportResult, _: Translator) -> dict[str, bool]:
    """Return whether the model lacks sections, and whether it is a model at all and not a program's results."""
    return {"lacks_sections": bool(result.catalogue_sections), "has_model": "model" in result.files}


def _imported(state: ServerState, form: ImportForm) -> ImportResult:
    result = state.shown(current_result(state, form.result).id).result
    if not isinstance(result, ImportResult):
        raise InputError("result-gone")
    return result


def start_building(state: ServerState, form: ImportForm) -> str:
    """Add the building that checks the model to its project, and return that step's id."""
    with state.editing:
        project = state.project(form)
        earlier_steps = project.steps()
        result = _imported(state, form).for_folder(project.folder)
        name = unused_name(project.folder, BUILDING_FILE)
        project.write_text(name, building_text(result, form.t, _blank_sections(state, form, result)))
        return list_step(project, earlier_steps, new_step("check", {"building": name}), form.t).id


def start_frame(state: ServerState, form: ImportForm) -> str:
    """Add a step that finds the model's modes, and return its id."""
    with state.editing:
        project = state.project(form)
        imported = state.step(form).values
        values = {"model": imported["file"], "sections": imported.get("sections", "")}
        return list_step(project, project.steps(), new_step("frame", values), form.t).id


def start_sections(state: ServerState, form: ImportForm) -> str:
    """Add a table to fill in, with a row for each catalogue section, and return its name."""
    with state.editing:
        return _blank_sections(state, form, _imported(state, form))


def _blank_sections(state: ServerState, form: ImportForm, result: ImportResult) -> str:
    tables = sections_table(result)
    return add_file(state.project(form), SECTIONS_FILE, tables[SECTIONS_FILE]) if tables else SECTIONS_FILE
