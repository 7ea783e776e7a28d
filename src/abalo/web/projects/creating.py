"""Making projects, steps and files, and removing them. Nothing is ever overwritten or deleted."""

import os
import re
import time
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path, PurePosixPath

from abalo.commands.declaration import FormValues
from abalo.commands.forms import commands_by_words, flags_of, form_of
from abalo.commands.new.run import starter_files
from abalo.core.language import Translator
from abalo.core.notes import Where
from abalo.core.text import fold
from abalo.formats.folders import write_new_files, writing
from abalo.formats.toml_files import parse_toml
from abalo.web.projects.history import forget_history
from abalo.web.projects.project import NAME_REMARK, STEPS_FILE, Project, main_files, replace_file
from abalo.web.projects.rewriting import as_json, rewritten
from abalo.web.projects.stamps import file_hash, hash_of
from abalo.web.projects.steps import Step, new_step
from abalo.web.projects.workspace import Workspace

_LONGEST_STEM = 60
# What Windows or a wildcard would not take in a file's name.
_UNFIT = re.compile(r'[\x00-\x1f<>:"|?*]')
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def slug(name: str, otherwise: str) -> str:
    """Return a name for a file or folder that every system and shell takes.

    >>> slug("Escola São João, bloco 2", "project"), slug("..", "project")
    ('escola-sao-joao-bloco-2', 'project')
    """
    words = fold(name)[:_LONGEST_STEM].split()
    text = "-".join(words)
    return otherwise if not text or _DEVICES.fullmatch(text) else text


def _numbered(name: str) -> Iterator[str]:
    """Yield a name, and then the same with 2, 3 and so on before its suffix."""
    path = PurePosixPath(name)
    yield name
    for number in count(2):
        yield str(path.with_stem(f"{path.stem}-{number}"))


def unused_name(folder: Path, name: str) -> str:
    """Return a name that nothing in a folder has: this one, or else the same with a number."""
    return next(other for other in _numbered(name) if not os.path.lexists(folder / other))


def new_project(workspace: Workspace, name: str, t: Translator) -> Project:
    """Make a project with no step, in a folder that is named after `name`."""
    folder_name = unused_name(workspace.root, slug(name, t("new.project-folder")))
    listing = f"# {t('new.steps-heading')}\n"
    if name:
        listing += f"{NAME_REMARK}{name}\n"
    write_new_files(workspace.root / folder_name, {STEPS_FILE: listing.encode(errors="replace")})
    return workspace.project(folder_name)


def add_step(project: Project, words: str, name: str, t: Translator, *, from_example: bool) -> Step:
    """Add a step to a project, either blank or with its command's example, and return it.

    `name` goes in its job file. A step with no such file gives it to its folder of results.
    """
    earlier_steps = project.steps()
    files, values = _example(words, t) if from_example else _blank(words, name)
    step = new_step(words, values)
    if name and step.job_file:
        files[step.job_file] = _named(files[step.job_file].decode(), name).encode()
    is_job_taken = step.job_file is not None and os.path.lexists(project.folder / step.job_file)
    if is_job_taken or any(_is_in_the_way(project.folder / file, files[file]) for file in files):
        folder = unused_name(project.folder, slug(name, words.replace(" ", "-")))
        files = {f"{folder}/{file}": content for file, content in files.items()}
        step = new_step(words, _in_folder(words, values, folder))
    write_new_files(
        project.folder, {file: files[file] for file in files if not (project.folder / file).exists()}
    )

    if name and not step.job_file:
        step = replace(step, out=slug(name, step.out))
    return list_step(project, earlier_steps, step, t)


def list_step(project: Project, earlier_steps: Sequence[Step], step: Step, t: Translator) -> Step:
    """Put a step after the earlier ones, with a folder of results that is its own, and return it."""
    taken = [earlier.out for earlier in earlier_steps]
    out = next(
        other
        for other in _numbered(step.out)
        if other not in taken and not os.path.lexists(project.folder / other)
    )
    step = replace(step, out=out, id=out)
    forget_history(project, step)
    project.save_steps([*earlier_steps, step], t("new.steps-heading"))
    return project.step(out)


def _is_in_the_way(path: Path, content: bytes) -> bool:
    return os.path.lexists(path) and file_hash(path) != hash_of(content)


def _named(text: str, name: str) -> str:
    return rewritten(text, as_json(parse_toml(text, Where())) | {"name": name})


def _example(words: str, t: Translator) -> tuple[dict[str, bytes], FormValues]:
    """Return the files of a command's example, by name, and the values of its flags."""
    example = commands_by_words()[words].example
    if example is None:
        return _blank(words, "")
    files = starter_files(example.starter, t) if example.starter else {}
    return files, {flag: value for flag, value in example.values.items() if value}


def _blank(words: str, name: str) -> tuple[dict[str, bytes], FormValues]:
    """Return an empty job file for a command that takes one, and the flag that names it."""
    job = form_of(words).job
    if job is None:
        return {}, {}
    usual_names = [file for file, command in main_files().items() if form_of(command).job is job]
    file = usual_names[0] if usual_names else f"{job.flag}.toml"
    data = {"format": job.blank["format"], **({"name": name} if name else {}), **job.blank}
    return {file: rewritten("", data).encode()}, {job.flag: file}


def _in_folder(words: str, values: FormValues, folder: str) -> FormValues:
    """Return the values of flags whose files go to a subfolder."""
    moved = dict(values)
    for flag in flags_of(commands_by_words()[words]):
        value = values.get(flag.name)
        if flag.is_file and isinstance(value, list):
            moved[flag.name] = [f"{folder}/{name}" for name in value]
        elif flag.is_file and value:
            moved[flag.name] = f"{folder}/{value}"
    return moved


def remove_step(project: Project, step: Step, t: Translator) -> None:
    """Take a step off the list. Its job file is set aside, unless another step runs it too."""
    others = [other for other in project.steps() if other.id != step.id]
    project.save_steps(others, t("new.steps-heading"))
    if step.job_file and all(other.job_file != step.job_file for other in others):
        set_aside(project, step.job_file)


def set_aside(project: Project, name: str) -> None:
    """Move a file among the project's removed ones, from where the user can take it back."""
    path = project.path(name)
    if not path.is_file():
        return
    removed = _removed_path(project, path.name)
    with writing(Path(name)):
        removed.parent.mkdir(parents=True, exist_ok=True)
        path.replace(removed)


def keep_aside(project: Project, name: str, text: str) -> None:
    """Keep among the project's removed files a text that could not be saved in the file `name`."""
    replace_file(_removed_path(project, project.path(name).name), text.encode(errors="replace"))


def _removed_path(project: Project, file_name: str) -> Path:
    folder = project.notes_path(f"removed/{time.strftime('%Y-%m-%d')}")
    return folder / unused_name(folder, file_name)


def add_file(project: Project, name: str, content: bytes) -> str:
    """Keep a user's file in a project, and return its name there. Another file of that name keeps it."""
    parts = [
        _fit(part) for part in re.split(r"[\\/]", unicodedata.normalize("NFC", name)) if part.strip(". ")
    ]
    for candidate in _numbered("/".join(parts) or "file"):
        path = project.path(candidate)
        if not os.path.lexists(project.folder / candidate):
            replace_file(path, content)
            return candidate
        if file_hash(path) == hash_of(content):
            return candidate
    raise AssertionError("the numbers never end")


def _fit(part: str) -> str:
    """Return one part of a path as every system takes it, and as no flag or hidden file begins."""
    text = _UNFIT.sub("_", part).strip(". ").lstrip("-~. ") or "_"
    return f"_{text}" if _DEVICES.fullmatch(text) else text
