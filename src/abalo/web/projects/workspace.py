"""The folder that is served, and the projects in it."""

import hashlib
import os
from dataclasses import dataclass
from pathlib import Path

from abalo.core.notes import InputError, Where
from abalo.core.text import shorten
from abalo.web.projects.project import Project, is_shown_within, real_path, subfolders

# The id of the served folder itself, which is a project if it holds a main file.
_ITSELF = "."


@dataclass(frozen=True)
class Workspace:
    """The served folder. `root` is its real, absolute path."""

    root: Path

    @property
    def id(self) -> str:
        """What tells it from another folder that is later served at the same address."""
        return hashlib.sha256(os.fsencode(self.root)).hexdigest()[:16]

    def projects(self) -> list[Project]:
        """Return every project, in order of its folder's name."""
        ids = [_ITSELF, *(folder.name for folder in subfolders(self.root))]
        candidates = [self._project_or_none(project_id) for project_id in ids]
        return [project for project in candidates if project is not None]

    def project(self, project_id: str) -> Project:
        """Return the project with this id, or refuse."""
        project = self._project_or_none(project_id)
        if project is None:
            raise InputError("project-gone", Where(shorten(project_id)))
        return project

    def project_of(self, path: Path) -> Project | None:
        """Return the project that holds an absolute path once its links are followed, or None if none does."""
        real = real_path(self.root, path)
        if real is None or not is_shown_within(real, self.root):
            return None
        first_part = real.relative_to(self.root).parts[:1]
        for project_id in (*first_part, _ITSELF):
            project = self._project_or_none(project_id)
            if project is not None:
                return project
        return None

    def _project_or_none(self, project_id: str) -> Project | None:
        if project_id == _ITSELF:
            itself = Project(_ITSELF, self.root)
            return itself if itself.has_main_file() else None
        folder = self.root / project_id
        is_subfolder = (
            folder.parent == self.root
            and folder.name == project_id
            and real_path(self.root, folder) == folder
        )
        if not is_subfolder or project_id.startswith(".") or not os.path.isdir(folder):  # noqa: PTH112
            return None
        project = Project(project_id, folder)
        return project if project.is_project() else None
