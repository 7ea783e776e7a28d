"""What a result was made from, so that it can be told at any time whether it is still that of the project."""

import glob
import hashlib
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from pydantic import BaseModel

from abalo.core.notes import InputError, Where
from abalo.core.version import VERSION
from abalo.formats.files import Disk
from abalo.web.projects.project import STEPS_FILE, Project, is_shown_within, real_path, shown_entries
from abalo.web.projects.steps import Step, write_line
from abalo.web.projects.workspace import Workspace

# Stands for the hash of a file that changed while a run was reading it. No file ever matches it.
_CHANGED_MEANWHILE = "changed"


class Stamp(BaseModel):
    """The inputs of one run. Paths are as the run spelled them: absolute, or from the project's folder.

    Attributes:
        version: Abalo's version.
        line: The command line.
        files: The hash of the very bytes that were read from each file, or None for one that could not be read.
        folders: The names in each folder that was looked through.
        patterns: The files that each wildcard matched.
    """

    version: str = VERSION
    line: str
    files: dict[str, str | None] = {}
    folders: dict[str, list[str]] = {}
    patterns: dict[str, list[str]] = {}


class ProjectDisk(Disk):
    """The files of all the projects and no others, as one project's step sees them. `stamp` says what it saw."""

    def __init__(self, workspace: Workspace, project: Project, line: str = "") -> None:
        self._workspace = workspace
        self._project = project
        self._known_folders = [project.folder]
        self.stamp = Stamp(line=line)

    def allows(self, path: Path) -> bool:
        """Return whether a path, absolute or from the project's folder, is in one of the projects."""
        real = real_path(self._project.folder, path)
        if real is None:
            return False
        if any(is_shown_within(real, folder) for folder in self._known_folders):
            return True
        holder = self._workspace.project_of(real)
        if holder is not None:
            self._known_folders.append(holder.folder)
        return holder is not None

    def is_file(self, path: Path) -> bool:
        """Return whether a file exists in one of the projects."""
        if self._has_file(path):
            return True
        if self.allows(path):
            self._note(path, None)
        return False

    def files_of(self, folder: Path) -> list[Path]:
        """Return the files in a folder of one of the projects."""
        if not self.allows(folder):
            return []
        names = []
        for entry in shown_entries(self._project.folder / folder):
            # Only a link can lead out of the folder.
            if entry.is_file(follow_symlinks=False) or self._has_file(folder / entry.name):
                names.append(entry.name)
        # Adding a step must not outdate the others, and no reader looks among its neighbours for a job file.
        noted = [name for name in names if name != STEPS_FILE and not name.endswith(".toml")]
        self.stamp.folders.setdefault(folder.as_posix(), noted)
        return sorted(folder / name for name in names)

    def matching(self, pattern: str) -> list[Path]:
        """Return the projects' files that a wildcard matches."""
        if not self.allows(Path(pattern).parent):
            return []
        names = glob.glob(pattern, root_dir=self._project.folder)  # noqa: PTH207
        paths = sorted(filter(self._has_file, map(Path, names)))
        self.stamp.patterns.setdefault(pattern, [path.as_posix() for path in paths])
        return paths

    def read(self, path: Path, most_bytes: int) -> bytes:
        """Return the start of a file of one of the projects, or refuse any other."""
        if not self.allows(path):
            raise InputError("outside-project", Where(str(path)))
        full_path = self._project.folder / path
        if not self.is_file(path) and not full_path.is_dir():
            raise FileNotFoundError(path)
        try:
            content = super().read(full_path, most_bytes)
        except OSError:
            self._note(path, None)
            raise
        is_whole = len(content) < most_bytes
        self._note(path, hash_of(content) if is_whole else file_hash(full_path))
        return content

    def _has_file(self, path: Path) -> bool:
        return self.allows(path) and super().is_file(self._project.folder / path)

    def _note(self, path: Path, digest: str | None) -> None:
        """Put in the stamp what a file held. The user may save it between two readings of one run."""
        name = path.as_posix()
        if self.stamp.files.setdefault(name, digest) != digest:
            self.stamp.files[name] = _CHANGED_MEANWHILE


def is_current(stamp: Stamp, workspace: Workspace, project: Project, step: Step) -> bool:
    """Return whether a run of the step would now read just what the stamp's run read."""
    if stamp.version != VERSION or stamp.line != write_line(step):
        return False
    disk = ProjectDisk(workspace, project)
    for name, digest in stamp.files.items():
        if not disk.allows(Path(name)) or file_hash(project.folder / name) != digest:
            return False
    for name in stamp.folders:
        disk.files_of(Path(name))
    for pattern in stamp.patterns:
        disk.matching(pattern)
    return disk.stamp.folders == stamp.folders and disk.stamp.patterns == stamp.patterns


def hash_of(content: bytes) -> str:
    """Return the hash by which two contents are compared."""
    return hashlib.sha256(content).hexdigest()


# Smaller files are read each time, since two quick edits may leave the same size and date.
_REMEMBERED_FROM_BYTES = 200_000


def file_hash(path: Path) -> str | None:
    """Return the hash of a file as it is now, or None if there is no such file."""
    with suppress(OSError, ValueError):
        if path.is_file():
            status = path.stat()
            if status.st_size < _REMEMBERED_FROM_BYTES:
                return hash_of(path.read_bytes())
            return _large_file_hash(
                path, (status.st_ino, status.st_size, status.st_ctime_ns, status.st_mtime_ns)
            )
    return None


@lru_cache(maxsize=1024)
def _large_file_hash(path: Path, _version: tuple[int, ...]) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
