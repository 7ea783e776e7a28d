"""Folders whose files appear whole or not at all."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import takewhile
from pathlib import Path

from abalo.core.notes import InputError, Where
from abalo.formats.output import Content


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """A full disk, a lack of permission or a locked file is a refusal that names `path`."""
    try:
        yield
    except OSError as error:
        raise InputError("cannot-write", Where(str(path)), reason=error.strerror or str(error)) from None


def write_files(folder: Path, files: Mapping[str, Content], inputs: Iterable[Path] = ()) -> list[Path]:
    """All of the files, or after a failure or Ctrl-C the folder as it was. No input is replaced.

    The first file is the first to go and the last to appear, so it marks a whole set even if the process is killed.
    """
    targets = {folder / name: content for name, content in files.items()}
    _refuse_clashes(targets, inputs)
    mark = os.urandom(4).hex()
    drafts = {path: path.with_name(f".{mark}-{number}.part") for number, path in enumerate(targets)}
    new_folders: list[Path] = []
    try:
        for path, content in targets.items():
            with writing(path):
                new_folders += reversed(list(takewhile(lambda one: not one.exists(), path.parents)))
                path.parent.mkdir(parents=True, exist_ok=True)
                with drafts[path].open("wb") as file:
                    file.writelines([content] if isinstance(content, bytes) else content)
        _swap(drafts)
    except BaseException:
        _try_each(Path.unlink, drafts.values())
        _try_each(Path.rmdir, reversed(new_folders))
        raise
    return list(targets)


def _refuse_clashes(targets: Iterable[Path], inputs: Iterable[Path]) -> None:
    sources = list(filter(os.path.exists, inputs))
    for path in targets:
        with writing(path):
            if path.is_dir():
                raise InputError("is-a-folder", Where(str(path)))
            if path.exists() and any(map(path.samefile, sources)):
                raise InputError("would-overwrite-input", Where(str(path)))


def _swap(drafts: Mapping[Path, Path]) -> None:
    """Every old file steps aside before a new one takes its name, so the two are never seen together.

    Windows refuses that first move for a file that a program has open.
    """
    if len(drafts) == 1:
        ((path, draft),) = drafts.items()
        with writing(path):
            draft.replace(path)
        return
    asides = {path: draft.with_suffix(".old") for path, draft in drafts.items() if os.path.lexists(path)}
    try:
        for path, aside in asides.items():
            with writing(path):
                path.replace(aside)
        for path, draft in reversed(list(drafts.items())):
            with writing(path):
                draft.replace(path)
    except BaseException:
        # The disk says how far it went: Ctrl-C may fall between a move and any record of it.
        _try_each(Path.unlink, (path for path, draft in drafts.items() if not os.path.lexists(draft)))
        _try_each(lambda path: asides[path].replace(path), reversed(asides))
        raise
    _try_each(Path.unlink, asides.values())


def _try_each(action: Callable[[Path], object], paths: Iterable[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            action(path)
