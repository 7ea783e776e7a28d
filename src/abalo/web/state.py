"""What the server keeps between requests, and what every request carries."""

import threading
from contextlib import AbstractContextManager
from dataclasses import dataclass, field

from pydantic import BaseModel

from abalo.core.language import Translator
from abalo.core.notes import InputError, translator
from abalo.formats.files import reading_from
from abalo.web.projects.project import Project
from abalo.web.projects.shown import ShownResult
from abalo.web.projects.stamps import ProjectDisk
from abalo.web.projects.steps import Step
from abalo.web.projects.work import Work
from abalo.web.projects.workspace import Workspace


class Form(BaseModel):
    """What a page sends with every request. `workspace` is the id of the folder that it was loaded from."""

    lang: str = "en"
    workspace: str = ""

    @property
    def t(self) -> Translator:
        """The translator into the page's language."""
        return translator(self.lang)


class ProjectForm(Form):
    """A request about one project."""

    project: str


class StepForm(ProjectForm):
    """A request about one step of a project."""

    step: str


@dataclass(frozen=True)
class ServerState:
    """All that the server keeps. What users type is in their projects' folders.

    `lang` is the language for a browser that does not ask for Portuguese. A request holds `editing` while it
    changes a project, or reads what another may be changing.
    """

    workspace: Workspace
    work: Work
    lang: str
    editing: threading.RLock = field(default_factory=threading.RLock)

    def project(self, form: ProjectForm) -> Project:
        """Return the project that a request is about."""
        return self.workspace.project(form.project)

    def step(self, form: StepForm) -> Step:
        """Return the step that a request is about."""
        return self.project(form).step(form.step)

    def reading(self, form: ProjectForm) -> AbstractContextManager[None]:
        """Inside, the readers can open the projects' files and no others. A relative path is from this project."""
        return reading_from(ProjectDisk(self.workspace, self.project(form)))

    def shown(self, result_id: str) -> ShownResult:
        """Return the result in memory that has this id, or refuse."""
        shown = self.work.shown(result_id)
        if not isinstance(shown, ShownResult):
            raise InputError("result-gone")
        return shown
