"""The files that a step's fields may name: the project's own, and what other steps give."""

from pathlib import Path
from typing import NamedTuple

from abalo.formats.fields import SUFFIXES, FileKind
from abalo.results.folders import MANIFEST
from abalo.web.projects.chain import Origin, kind_given
from abalo.web.projects.project import STEPS_FILE, Project, files_under
from abalo.web.projects.steps import Step
from abalo.web.projects.workspace import Workspace

MOST_FILES = 2000
_DEEPEST = 3


class Offered(NamedTuple):
    """A file. `name` is its path from the project's folder, and `kinds` what it may hold."""

    name: str
    kinds: list[FileKind]
    origin: Origin | None = None


def offered_files(workspace: Workspace, project: Project, step: Step | None) -> list[Offered]:
    """Return the project's own files, then what the other steps of any project have written, then others' maps."""
    offered = [Offered(project.name_of(path), _kinds_by_suffix(path)) for path in _own_files(project)]
    others = [other for other in workspace.projects() if other != project]
    for holder in (project, *others):
        for giver in holder.steps():
            if (holder, giver) != (project, step):
                offered += _given_files(holder, giver, project)
    for holder in others:
        for giver in holder.steps():
            name = giver.values.get("map")
            if isinstance(name, str) and (holder.folder / name).is_file() and "/" not in name:
                offered.append(Offered(project.name_of(holder.folder / name), [FileKind.MAP]))
    return list({file.name: file for file in offered}.values())[:MOST_FILES]


def _own_files(project: Project) -> list[Path]:
    """Return the files that are the user's own, and no results."""
    paths = []
    for path in files_under(project.folder, _DEEPEST):
        folders = [project.folder / folder for folder in path.relative_to(project.folder).parents[:-1]]
        if path != project.folder / STEPS_FILE and not any(
            (folder / MANIFEST).exists() for folder in folders
        ):
            paths.append(path)
    return paths


def _given_files(holder: Project, giver: Step, project: Project) -> list[Offered]:
    folder = holder.folder / giver.out
    if giver.out.startswith((".", "/")) or folder.is_symlink():
        return []
    offered = []
    for path in files_under(folder, 1):
        name = path.relative_to(folder).as_posix()
        kind = kind_given(giver, name)
        if kind:
            offered.append(Offered(project.name_of(path), [kind], Origin(holder, giver, name)))
    return offered


def _kinds_by_suffix(path: Path) -> list[FileKind]:
    return [kind for kind, suffixes in SUFFIXES.items() if path.suffix.lower() in suffixes]
