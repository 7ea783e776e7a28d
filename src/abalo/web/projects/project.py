"""A project: a folder whose steps are the lines of its ``steps.txt``, and the job files that no line names."""

import errno
import os
import secrets
import shutil
import stat
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from pathlib import Path, PurePosixPath
from typing import Any

from abalo.commands import all_commands
from abalo.commands.declaration import FormValues
from abalo.commands.forms import commands_by_words, flags_of, form_of
from abalo.core.notes import InputError, Where
from abalo.formats.files import MEGABYTE, decode
from abalo.formats.folders import writing
from abalo.formats.toml_files import parse_toml
from abalo.results.folders import MANIFEST
from abalo.web.projects.steps import Step, new_step, read_line, tidy, write_line

STEPS_FILE = "steps.txt"
# Starts the line of that file which names a project that has no job file to do so.
NAME_REMARK = "# name: "
# The app's own notes: the steps to undo, what each result was made from, and removed files.
NOTES_FOLDER = ".abalo"
# A larger job file is run, but has no form.
EDITED_LIMIT_MB = 1
_OPENQUAKE_JOB = "job.ini"


@dataclass(frozen=True)
class Project:
    """A project. `id` is its folder's name in the folder that is served, and `folder` is a real, absolute path."""

    id: str
    folder: Path

    def path(self, name: str) -> Path:
        """Return the real path of a file or folder of the project, or refuse a name that leads out of it."""
        real = real_path(self.folder, tidy(name))
        if real is None or not is_shown_within(real, self.folder):
            raise InputError("outside-project", Where(name))
        return real

    def name_of(self, path: Path) -> str:
        """Return a path, absolute or from the project's folder, in its shortest spelling from that folder."""
        return Path(os.path.relpath(self.folder / path, self.folder)).as_posix()

    def notes_path(self, name: str) -> Path:
        """Return the path of a file among the app's own notes. A link there is refused."""
        path = self.folder / NOTES_FOLDER / name
        if real_path(self.folder, path) != path:
            raise InputError("outside-project", Where(f"{NOTES_FOLDER}/{name}"))
        return path

    def text(self, name: str) -> str | None:
        """Return the text of a small file, or None if it is missing, too large or no text."""
        with suppress(InputError, OSError):
            path = self.path(name)
            if path.is_file() and path.stat().st_size <= EDITED_LIMIT_MB * MEGABYTE:
                content = path.read_bytes()
                return decode(content, Where(name)) if content.strip() else ""
        return None

    def data(self, name: str) -> Mapping[str, Any] | None:
        """Return the keys of a small TOML file, which must not be changed, or None if it cannot be read."""
        text = self.text(name)
        return None if text is None else _parsed(text)

    def write_text(self, name: str, text: str) -> None:
        """Save a text in UTF-8, with the line ends that the file had."""
        path = self.path(name)
        with writing(Path(name)):
            if path.is_file() and b"\r\n" in path.read_bytes():
                text = text.replace("\n", "\r\n")
        replace_file(path, text.encode(errors="replace"))

    def steps(self) -> list[Step]:
        """Return the steps: those of ``steps.txt`` in its order, and then those of the other job files."""
        listing = self.text(STEPS_FILE)
        steps = list(_listed_steps(listing)) if listing is not None else self._steps_by_file_name()
        named = {step.job_file for step in steps}
        unnamed = []
        for name in self._toml_names():
            words = None if name in named else self._command_of(name)
            job = form_of(words).job if words else None
            if words and job:
                unnamed.append(new_step(words, {job.flag: name}))
        unnamed.sort(key=lambda step: step.job_file not in main_files())
        return _told_apart(steps + unnamed)

    def step(self, step_id: str) -> Step:
        """Return the step with this id, or refuse."""
        for step in self.steps():
            if step.id == step_id:
                return step
        raise InputError("step-gone")

    def save_steps(self, steps: Sequence[Step], heading: str) -> None:
        """Make these the project's steps. The file's remarks stay; a new file starts with `heading`."""
        listing = self.text(STEPS_FILE)
        if listing is None and os.path.lexists(self.folder / STEPS_FILE):
            raise InputError("not-text", Where(STEPS_FILE))
        lines: list[str | None] = list((listing or f"# {heading}").rstrip("\n").split("\n"))
        by_line = {step.line: step for step in steps}
        for earlier in _told_apart(_listed_steps(listing or "")):
            assert earlier.line is not None
            step = by_line.get(earlier.line)
            if step != earlier:
                lines[earlier.line] = f"{write_line(step)} {step.remark}".strip() if step else None
        lines += [write_line(step) for step in steps if step.line is None]
        self.write_text(STEPS_FILE, "".join(f"{line}\n" for line in lines if line is not None))

    def name_in(self, step: Step) -> str | None:
        """Return the key ``name`` of a step's job file, if it has one."""
        data = self.data(step.job_file) if step.job_file else None
        name = (data or {}).get("name")
        return name.strip() or None if isinstance(name, str) else None

    def title(self, steps: Sequence[Step]) -> str:
        """Return the name in the project's main file, in its first step's or in its list of steps, or its folder's."""
        main_steps = [step for step in steps if step.job_file in main_files()] or steps
        name = self.name_in(main_steps[0]) if main_steps else None
        return name or self._name_in_remark() or self.folder.name

    def _name_in_remark(self) -> str | None:
        for line in (self.text(STEPS_FILE) or "").split("\n"):
            if line.startswith(NAME_REMARK):
                return line.removeprefix(NAME_REMARK).strip()
        return None

    def has_main_file(self) -> bool:
        """Return whether the folder has a main file under the very name that ``abalo new`` gives it."""
        return any((self.folder / name).is_file() for name in (STEPS_FILE, *main_files()))

    def is_project(self) -> bool:
        """Return whether the folder itself holds a list of steps, or a file that makes a step."""
        if self.text(STEPS_FILE) is not None:
            return True
        has_job_file = any(self._command_of(name) for name in _names_in(self.folder, ".toml"))
        return has_job_file or bool(self._steps_by_file_name())

    def _toml_names(self) -> list[str]:
        """Return the TOML files in the folder and in its subfolders, but for those of results and other projects."""
        names = _names_in(self.folder, ".toml")
        if self.id != ".":
            for subfolder in subfolders(self.folder):
                if not (subfolder / MANIFEST).exists():
                    names += [f"{subfolder.name}/{name}" for name in _names_in(subfolder, ".toml")]
        return names

    def _command_of(self, name: str) -> str | None:
        """Return the words of the command that runs a TOML file, by its keys or else by its name."""
        data = self.data(name)
        for words in commands_by_words():
            job = form_of(words).job
            if job and data is not None and job.recognises(data):
                return words
        return main_files().get(name) if data is None else None

    def _steps_by_file_name(self) -> list[Step]:
        """Return the steps that have no job file, and whose files are here under their example's names."""
        names = [name for name in _names_in(self.folder, "") if not name.lower().endswith(".toml")]
        by_stem = {PurePosixPath(name).stem: name for name in reversed(names)}
        steps = []
        if (self.folder / _OPENQUAKE_JOB).is_file():
            steps.append(new_step("hazard", {"job": _OPENQUAKE_JOB}))
        for words, command in commands_by_words().items():
            if command.example and command.example.starter and not form_of(words).job:
                values = _with_files_at_hand(words, command.example.values, by_stem)
                if values:
                    steps.append(new_step(words, values))
        return steps


def _with_files_at_hand(words: str, example: FormValues, by_stem: Mapping[str, str]) -> FormValues | None:
    """Return an example's values with the folder's files in place of its own, or None if one is lacking."""
    values = {name: value for name, value in example.items() if value}
    for flag in flags_of(commands_by_words()[words]):
        value = values.get(flag.name)
        if not flag.is_file or not value:
            continue
        stems = [PurePosixPath(name).stem for name in (value if isinstance(value, list) else [str(value)])]
        if not all(stem in by_stem for stem in stems):
            return None
        names = [by_stem[stem] for stem in stems]
        values[flag.name] = names if flag.is_many else names[0]
    return values


@cache
def main_files() -> dict[str, str]:
    """Return the words of the command that runs each starter's main TOML file, by the file's name."""
    starters = {command.name: command.starter for command in all_commands() if command.starter}
    return {
        starter.main_file: name for name, starter in starters.items() if starter.main_file.endswith(".toml")
    }


@lru_cache(maxsize=256)
def _parsed(text: str) -> dict[str, Any] | None:
    try:
        return parse_toml(text, Where())
    except InputError:
        return None


@lru_cache(maxsize=256)
def _listed_steps(listing: str) -> tuple[Step, ...]:
    steps = []
    for index, line in enumerate(listing.split("\n")):
        step = read_line(line)
        if step is not None:
            steps.append(replace(step, line=index))
    return tuple(steps)


def _told_apart(steps: Sequence[Step]) -> list[Step]:
    """Return the steps with an id of its own for each, even where they share a folder of results."""
    distinct: list[Step] = []
    for step in steps:
        sharing = sum(earlier.out == step.out for earlier in distinct)
        distinct.append(replace(step, id=f"{step.out}~{sharing + 1}") if sharing else step)
    return distinct


def real_path(folder: Path, name: str | Path) -> Path | None:
    """Return a path from a folder with every link followed, or None if no file of that disk can have it."""
    path = folder / name
    # Windows would reach another machine just to follow the links of a path there.
    if path.drive != folder.drive:
        return None
    try:
        return Path(os.path.realpath(path))
    except (OSError, ValueError):
        return None


def is_shown_within(real: Path, folder: Path) -> bool:
    """Return whether a real path is in a folder, and neither hidden nor in a hidden folder there."""
    if not real.is_relative_to(folder):
        return False
    return not any(part.startswith(".") for part in real.relative_to(folder).parts)


def shown_entries(folder: Path) -> list[os.DirEntry[str]]:
    """Return what a folder holds, in order of name, but for what is hidden or is a program's lock."""
    try:
        with os.scandir(folder) as entries:
            shown = [entry for entry in entries if not entry.name.startswith((".", "~$"))]
    except OSError:
        return []
    return sorted(shown, key=lambda entry: entry.name)


def subfolders(folder: Path) -> list[Path]:
    """Return the folders in a folder, in order of name. A link is none."""
    return [Path(entry.path) for entry in shown_entries(folder) if entry.is_dir(follow_symlinks=False)]


def _names_in(folder: Path, suffix: str) -> list[str]:
    entries = shown_entries(folder)
    return [entry.name for entry in entries if entry.name.lower().endswith(suffix) and entry.is_file()]


def files_under(folder: Path, depth: int) -> list[Path]:
    """Return the files in a folder, and then those up to `depth` folders below it."""
    paths = [folder / name for name in _names_in(folder, "")]
    if depth > 0:
        for subfolder in subfolders(folder):
            paths += files_under(subfolder, depth - 1)
    return paths


def replace_file(path: Path, content: bytes) -> None:
    """Give a file its new content all at once, so that no reader and no crash finds half of it."""
    draft = path.with_name(f".{secrets.token_hex(4)}.part")
    with writing(Path(path.name)):
        # Renaming over a read-only file would replace it on POSIX, and leave the draft behind on Windows.
        if path.exists() and not path.stat().st_mode & stat.S_IWUSR:
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(content)
            if path.exists():
                shutil.copymode(path, draft)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
