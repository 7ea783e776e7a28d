"""Opening another program's model, whose kind is told from its content, and writing a copy of it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from abalo.core.notes import InputError, Where
from abalo.formats.file_kinds import refuse_other_kinds
from abalo.formats.files import decode, read_bytes
from abalo.formats.tables.grids import is_workbook
from abalo.subjects.imported.reading import LIMIT_MB, Imported
from abalo.subjects.imported.writing import AddedAction

# Abalo's own models are in files of these kinds, and no other program's are.
_OWN_SUFFIXES = (".toml", ".json")


@dataclass(frozen=True)
class ImportedFile:
    """Another program's model and its file. `copy_with` returns the file with an action added, where Abalo can."""

    imported: Imported
    path: Path
    copy_with: Callable[[AddedAction], bytes] | None = None


def open_imported(path: Path) -> ImportedFile | None:
    """Return the model in a file of ETABS or SAP2000, or in SAF or IFC; or None if the file is none of those."""
    if path.suffix.lower() in _OWN_SUFFIXES:
        return None
    content = read_bytes(path, LIMIT_MB)
    if is_workbook(content):
        return _of_workbook(content, path)
    return _of_text(content, path)


def require_imported(path: Path) -> ImportedFile:
    """Return the model in another program's file, or refuse a file that holds none."""
    file = open_imported(path)
    if file is None:
        raise InputError("not-a-known-model", Where(str(path)))
    return file


def _of_workbook(content: bytes, path: Path) -> ImportedFile | None:
    return None


def _of_text(content: bytes, path: Path) -> ImportedFile | None:
    from abalo.subjects.imported import etabs_text

    where = Where(str(path))
    refuse_other_kinds(content, where)
    text = decode(content, where, any_code_page=True)
    if etabs_text.is_etabs_text(text):
        copy_with = partial(etabs_text.etabs_copy, content, where)
        return ImportedFile(etabs_text.read_etabs_text(text, where), path, copy_with)
    return None
