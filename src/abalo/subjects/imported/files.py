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
    copy_suffix: str = ""


def open_imported(path: Path) -> ImportedFile | None:
    """Return the model in a file of ETABS or SAP2000, or in SAF or IFC; or None if the file is none of those."""
    if path.suffix.lower() in _OWN_SUFFIXES:
        return None
    content = read_bytes(path, LIMIT_MB)
    refuse_other_kinds(content, Where(str(path)))
    if is_workbook(content):
        return _of_workbook(content, path)
    return _of_text(content, path)


def _of_workbook(content: bytes, path: Path) -> ImportedFile | None:
    from abalo.subjects.imported import saf
    from abalo.subjects.imported.csi_tables.tables import program_of, tables_of_workbook

    where = Where(str(path))
    tables = tables_of_workbook(content, where)
    if saf.is_saf(tables.sheet_names):
        return ImportedFile(saf.read_saf(content, where), path)
    program = program_of(tables)
    if program == "SAP2000":
        from abalo.subjects.imported.csi_tables.copies import workbook_copy
        from abalo.subjects.imported.csi_tables.sap import read_sap

        return ImportedFile(read_sap(tables, where), path, partial(workbook_copy, content, where), ".xlsx")
    if program == "ETABS":
        from abalo.subjects.imported.csi_tables.etabs import read_etabs_tables

        return ImportedFile(read_etabs_tables(tables, where), path)
    return None


def _of_text(content: bytes, path: Path) -> ImportedFile | None:
    from abalo.subjects.imported import etabs_text, ifc
    from abalo.subjects.imported.csi_tables.tables import is_sap_text, tables_of_text

    where = Where(str(path))
    if ifc.is_ifc(content):
        return ImportedFile(ifc.read_ifc(content, where), path)
    try:
        text = decode(content, where, any_code_page=True)
    except InputError:
        # Such as the program's own binary file. Whoever asked says what was expected.
        return None
    if etabs_text.is_etabs_text(text):
        copy_with = partial(etabs_text.etabs_copy, content, where)
        return ImportedFile(etabs_text.read_etabs_text(text, where), path, copy_with, ".e2k")
    if is_sap_text(text):
        from abalo.subjects.imported.csi_tables.copies import sap_copy
        from abalo.subjects.imported.csi_tables.sap import read_sap

        imported = read_sap(tables_of_text(text, where), where)
        return ImportedFile(imported, path, partial(sap_copy, content, where), ".s2k")
    return None
