"""Keeping clicks from being used with another picture than the one that they were made on."""

from pathlib import Path

from abalo.core.notes import InputError, Where
from abalo.web.projects.history import load_history
from abalo.web.projects.project import Project
from abalo.web.projects.stamps import ProjectDisk, file_hash
from abalo.web.projects.steps import Step, tidy
from abalo.web.projects.workspace import Workspace


def picture_fault(workspace: Workspace, project: Project, step: Step) -> InputError | None:
    """Return the refusal of a step whose picture changed under its clicks, until the user has said what to do."""
    image = step.values.get("image")
    has_clicks = "points" in step.values or "lines" in step.values
    if step.words != "zoning georeference" or not isinstance(image, str) or not has_clicks:
        return None
    if not ProjectDisk(workspace, project).allows(Path(tidy(image))):
        return None
    history = load_history(project, step)
    clicked_on = history.present.aside.get("picture") if history else None
    digest = file_hash(project.folder / tidy(image))
    if clicked_on and digest and digest != clicked_on:
        return InputError("other-picture", Where(key="image"))
    return None
