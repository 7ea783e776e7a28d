"""Steps that read what other steps write: where each input comes from, and whether it is still current."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from abalo.commands.forms import form_of
from abalo.formats.fields import FileKind
from abalo.formats.toml_files import key_text
from abalo.web.projects.project import Project
from abalo.web.projects.stamps import is_current
from abalo.web.projects.steps import Step, tidy
from abalo.web.projects.workspace import Workspace
from abalo.web.projects.written import is_as_written, load_written

Link = tuple[Project, Step]


@dataclass(frozen=True)
class Origin:
    """An input that another step writes. `name` is its path in that step's folder of results."""

    project: Project
    step: Step
    name: str

    @property
    def path(self) -> Path:
        """Its absolute path."""
        return self.project.folder / self.step.out / self.name


def named_paths(project: Project, step: Step) -> dict[str, Path]:
    """Return every text of a step as the absolute path that it would name, by its key or flag."""
    paths = {}
    for flag, value in step.values.items():
        for key, text in _texts(value, [f"--{flag}"]):
            paths[key] = _absolute(project.folder, text)
    if step.job_file:
        folder = (project.folder / step.job_file).parent
        for key, text in _texts(project.data(step.job_file), []):
            paths[key] = _absolute(folder, text)
    return paths


def _texts(value: object, path: list[str | int]) -> Iterator[tuple[str, str]]:
    """Yield the key and the text of each value that has a suffix, as a file's name does."""
    if isinstance(value, str) and PurePosixPath(value).suffix[1:2].isalpha():
        yield key_text(path), value
    elif isinstance(value, dict):
        for name, item in value.items():
            yield from _texts(item, [*path, name])
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from _texts(item, [*path, index])


def _absolute(folder: Path, text: str) -> Path:
    return Path(os.path.normpath(folder / tidy(text)))


def kind_given(step: Step, name: str) -> FileKind | None:
    """Return the kind of a file in a step's folder of results, or None if no other step could read it."""
    path = PurePosixPath(name)
    for pattern, kind in form_of(step.words).gives.items():
        if len(path.parts) == len(PurePosixPath(pattern).parts) and path.match(pattern):
            return kind
    return None


def origins_of(workspace: Workspace, project: Project, step: Step) -> list[Origin]:
    """Return the inputs of a step that other steps write, whether or not they exist yet."""
    origins = []
    steps_by_project: dict[Project, list[Step]] = {}
    for path in dict.fromkeys(named_paths(project, step).values()):
        if path.parent == project.folder:
            continue
        holder = workspace.project_of(path)
        if holder is None:
            continue
        if holder not in steps_by_project:
            steps_by_project[holder] = holder.steps()
        givers = [other for other in steps_by_project[holder] if (holder, other.id) != (project, step.id)]
        origin = _origin_among(holder, givers, path)
        if origin is not None:
            origins.append(origin)
    return origins


def _origin_among(project: Project, steps: list[Step], path: Path) -> Origin | None:
    """Return the origin of a file. Of steps that share its folder, that is the one that wrote it, or the first."""
    candidates = []
    for step in steps:
        folder = project.folder / step.out
        if path.is_relative_to(folder):
            name = path.relative_to(folder).as_posix()
            if kind_given(step, name):
                candidates.append(Origin(project, step, name))
    if len(candidates) > 1:
        for origin in candidates:
            written = load_written(project, origin.step)
            if written is None or origin.name not in written.files:
                continue
            if is_as_written(project, origin.step, written, origin.name):
                return origin
    return candidates[0] if candidates else None


def is_up_to_date(workspace: Workspace, origin: Origin) -> bool:
    """Return whether an input is what its step, and every step before that, would write now."""
    return not _outdated(workspace, [origin], [])


def steps_to_run_first(workspace: Workspace, project: Project, step: Step) -> list[Link]:
    """Return the earlier steps that must run again for a step's inputs to be current, in the order to run them."""
    return _outdated(workspace, origins_of(workspace, project, step), [(project, step)])


def _outdated(workspace: Workspace, origins: list[Origin], later: list[Link]) -> list[Link]:
    """Return the outdated steps behind some inputs. `later` are those that wait for them, which a loop would meet."""
    links: list[Link] = []
    for origin in origins:
        link = (origin.project, origin.step)
        if link in later or link in links:
            continue
        earlier = _outdated(workspace, origins_of(workspace, *link), [*later, link])
        links += [other for other in earlier if other not in links]
        if earlier or not _is_written_from_present_inputs(workspace, origin):
            links.append(link)
    return links


def _is_written_from_present_inputs(workspace: Workspace, origin: Origin) -> bool:
    written = load_written(origin.project, origin.step)
    if written is None or not is_current(written.stamp, workspace, origin.project, origin.step):
        return False
    return is_as_written(origin.project, origin.step, written, origin.name)
