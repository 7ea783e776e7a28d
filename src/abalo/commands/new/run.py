"""Finding the commands' starters, and copying one for the user."""

import os
from pathlib import Path

from abalo.commands import all_commands, folder_of
from abalo.commands.declaration import Starter
from abalo.core.language import Translator, default_language
from abalo.core.notes import translator
from abalo.formats.choices import choose
from abalo.formats.files import Disk, reading_from
from abalo.formats.folders import write_new_files

_COMMANDS_FOLDER = Path(__file__).parents[1]


def example(kind: str, *, lang: str = "en") -> Path:
    """Return the path of a starter's main file, inside the installed package.

    `kind` is a word of ``abalo new``, such as ``"building"``. `lang` is ``"en"`` or ``"pt"``.
    """
    starter, folder = _find_starter(kind)
    return folder / translator(lang).lang / starter.main_file


def new(kind: str, folder: str | os.PathLike[str], *, lang: str | None = None) -> Path:
    """Copy a starter into `folder`, and return the path of its main file. No file is overwritten.

    `kind` is a word of ``abalo new``, such as ``"building"``. `lang` is ``"en"`` or ``"pt"``, and by default
    the locale's language.
    """
    files = starter_files(kind, translator(lang or default_language()))
    write_new_files(Path(folder), files)
    main_name = next(iter(files))
    return Path(folder, main_name)


def starter_files(kind: str, t: Translator) -> dict[str, bytes]:
    """Return the content of a starter's files by name, the main one first."""
    starter, _ = _find_starter(kind)
    main = example(kind, lang=t.lang)
    files = {}
    if starter.is_copied:
        for path in (main, *sorted(main.parent.iterdir())):
            if path.is_file():
                files[path.name] = path.read_bytes()
    if starter.make_files is not None:
        # A starter's files are Abalo's own, so a caller's limits on users' files do not hide them.
        with reading_from(Disk()):
            files |= starter.make_files(main, t)
    for included_kind in starter.includes:
        files |= starter_files(included_kind, t)
    return files


def _find_starter(kind: str) -> tuple[Starter, Path]:
    """Return the starter that the user's word names, and its folder."""
    starters = {}
    folders = {}
    for command in all_commands():
        if command.starter is not None:
            starters[command.starter.kind] = command.starter
            folders[command.starter.kind] = _COMMANDS_FOLDER / folder_of(command.name) / "starter"
    kinds = sorted(starters, key=lambda name: starters[name].position)
    kind = choose(kind, kinds, None)
    return starters[kind], folders[kind]
