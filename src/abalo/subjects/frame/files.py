"""Opening a model's file, whose kind is told from its content."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from abalo.core import units
from abalo.core.notes import InputError, Notes, Where
from abalo.core.text import shorten
from abalo.formats.files import decode, read_bytes, relative_path
from abalo.formats.json_files import parse_json
from abalo.formats.tables.grids import is_workbook
from abalo.formats.toml_files import check_format, context_of, parse_toml, read_units, unknown_key, validate
from abalo.structures.frame.builder import MOST_MEMBERS, MOST_NODES
from abalo.structures.frame.model import Frame
from abalo.subjects.frame.assembly import Places, assemble
from abalo.subjects.frame.entries import Entries
from abalo.subjects.frame.materials import Materials, materials_of
from abalo.subjects.frame.plain_layout import translated
from abalo.subjects.frame.schema import ModelFile

if TYPE_CHECKING:
    from abalo.structures.drawn.meshing import Meshed
    from abalo.subjects.imported.files import ImportedFile

_LIMIT_MB = 50
OTHER_KEYS = ("format", "name", "units", "spectral", "history", "combinations", "report")


@dataclass(frozen=True, eq=False)
class Foreign:
    """Another program's file, and the mesh that was made of it."""

    file: "ImportedFile"
    meshed: "Meshed"


@dataclass(frozen=True, eq=False)
class Model:
    """A frame as it was read, with the `places` of its nodes and members in the files that are its `inputs`."""

    frame: Frame
    places: Places
    inputs: tuple[Path, ...]
    materials: Materials
    foreign: Foreign | None = None


def open_model(path: Path, notes: Notes) -> dict[str, Any]:
    """Return the file's keys. A workbook is a model that names only itself."""
    where = Where(str(path))
    content = read_bytes(path, _LIMIT_MB)
    if is_workbook(content):
        return {"format": 1, "tables": path.name}
    text = decode(content, where)
    if not text.lstrip().startswith("{"):
        if path.suffix.lower() in (".csv", ".tsv"):
            raise InputError("one-table-only", where)
        data = parse_toml(text, where)
    else:
        data = parse_json(text, where, partial(_refuse_repeat, where), "bad-model-json")
        if "format" not in data:
            data = translated(data, str(path), notes)
    check_format(data, str(path))
    return data


def _refuse_repeat(where: Where, key: str) -> None:
    raise InputError("key-twice", where, name=key)


def refuse_unknown(data: Mapping[str, Any], file: str) -> None:
    """Refuse a key that a model's file cannot have."""
    known = [*OTHER_KEYS, *ModelFile.model_fields]
    for key in data:
        if key not in known:
            raise unknown_key(key, known, Where(file, shorten(key)))


def read_model(data: Mapping[str, Any], path: Path, notes: Notes) -> Model:
    """Return the model that the keys of the file at `path` describe, with the tables that they name."""
    file = str(path)
    stated = {key: value for key, value in data.items() if key in ModelFile.model_fields}
    for key, value in stated.items():
        if isinstance(value, list | dict) and len(value) > MOST_MEMBERS:
            raise InputError("too-many-values", Where(file, key), limit=MOST_MEMBERS)
    cases = stated.get("static_cases")
    if isinstance(cases, dict):
        stated["static_cases"] = {name: _case_as_table(case) for name, case in cases.items()}
    context = context_of(stated, file, _units(data.get("units", {}), file), notes)
    model = validate(ModelFile, stated, context)

    entries = Entries.of(model, file)
    tables = [relative_path(path.parent, name) for name in model.tables]
    for index, table in enumerate(tables):
        if table in tables[:index]:
            notes.warn("table-twice", Where(file, "tables"), name=table.name)
    for table in dict.fromkeys(tables):
        from abalo.subjects.frame.sheets import add_tables

        add_tables(entries, table, notes, context.units)
        if len(entries.nodes) > MOST_NODES or len(entries.members) > MOST_MEMBERS:
            raise InputError("frame-too-large", Where(str(table)), nodes=MOST_NODES, members=MOST_MEMBERS)
    frame, places = assemble(entries, model, Where(file), notes)
    inputs = tuple(source.absolute() for source in (path, *tables))
    return Model(frame=frame, places=places, inputs=inputs, materials=materials_of(entries, model))


def _case_as_table(case: Any) -> Any:
    """Return a case as a table of keys. It may be written as just the list of its loads."""
    if isinstance(case, list):
        return {"loads": case}
    return case


def _units(stated: Any, file: str) -> dict[str, str]:
    """Return the unit of bare numbers, by dimension. Those of force, mass and length give the others."""
    if isinstance(stated, str):
        stated = _units_of_text(stated, file)
    given = read_units(stated, file)
    length = given.get("length", "m")
    force = given.get("force")
    mass = given.get("mass")
    derived = {"area": f"{length}2", "inertia": f"{length}4"}
    if force:
        derived["stiffness"] = f"{force}/{length}"
        derived["line_load"] = f"{force}/{length}"
        derived["moment"] = f"{force}·{length}"
        derived["turning_stiffness"] = f"{force}·{length}"
    if mass:
        derived["rotary_inertia"] = f"{mass}·{length}2"
    return derived | given


def _units_of_text(text: str, file: str) -> dict[str, str]:
    """Return the units of a list such as ``m, kg, s, N, rad``. Only this form gives that of stress too."""
    words = [word for word in re.findall(r"[^\s,;]+", text) if word not in ("s", "rad")]
    dimensions = (units.LENGTH, units.MASS, units.FORCE)
    named = {}
    for word in words:
        for dimension in dimensions:
            if dimension.factor(word):
                named[dimension.name] = word
                break
    if len(words) != len(dimensions) or len(named) != len(dimensions):
        raise InputError(
            "unknown-choice", Where(file, "units"), value=shorten(text), choices=['"m, kg, s, N, rad"']
        )
    force = named["force"]
    length = named["length"]
    return named | {"stress": f"{force}/{length}2", "unit_weight": f"{force}/{length}3"}
