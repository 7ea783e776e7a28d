"""A building file, read and checked."""

import copy
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from abalo.codes import CODES
from abalo.core import units
from abalo.core.notes import InputError, Note, Notes, Where
from abalo.core.quantities import Measure
from abalo.core.text import shorten
from abalo.formats.files import relative_path
from abalo.formats.toml_files import Context, check_format, context_of, read_toml, unknown_key, validate
from abalo.jobs.check.measures import MOST_STOREYS
from abalo.jobs.check.schema import BuildingFile, Storey, StoreyTable

_DIMENSIONS = {
    dimension.name: dimension
    for dimension in (
        *(units.FORCE, units.MASS, units.STIFFNESS, units.ACCELERATION, units.LENGTH, units.AREA),
        *(units.AREA_LOAD, units.LINE_LOAD, units.UNIT_WEIGHT, units.STRESS),
    )
}
_KEY_PART = re.compile(r"(\w+)(?:\[(\d+)\])?")


class Building:
    """A building as its file describes it. It never changes: `replace` gives another. Get one from `read`."""

    def __init__(self, data: Mapping[str, Any], path: Path) -> None:
        self._data, self._path = copy.deepcopy(dict(data)), path
        self._folder = path.parent if path.is_absolute() else Path.cwd() / path.parent
        file, notes = str(path), Notes()
        check_format(data, file)
        context = context_of(data, file, _read_units(data.get("units", {}), file), notes)
        storeys = data.get("storeys")
        if isinstance(storeys, dict) and "height" in storeys:
            raise InputError("not-a-list", Where(file, "storeys"))
        in_table = isinstance(storeys, str | dict)
        self._file = validate(BuildingFile, {**data, "storeys": []} if in_table else data, context)
        self._overrides = _read_overrides(self._file, context)
        self._inputs: tuple[Path, ...] = (self._folder / path.name,)
        self._storeys: list[tuple[Storey, Where]]
        if in_table:
            from abalo.jobs.check.storey_table import read_storeys

            source = validate(
                StoreyTable, {"table": storeys} if isinstance(storeys, str) else storeys, context, ["storeys"]
            )
            table = relative_path(self._base, source.table)
            self._storeys = read_storeys(table, source, context.units, notes)
            self._inputs += (table.absolute(),)
        else:
            self._storeys = [
                (one, Where(file, f"storeys[{n}]")) for n, one in enumerate(self._file.storeys, 1)
            ]
        count = sum(storey.repeat for storey, _ in self._storeys)
        if not 1 <= count <= MOST_STOREYS:
            raise InputError("storey-count", Where(file, "storeys"), count=count, most=MOST_STOREYS)
        self._notes: tuple[Note, ...] = tuple(notes)

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "Building":
        return cls(read_toml(Path(path)), Path(path))

    @property
    def name(self) -> str:
        return self._file.name or self._path.stem

    @property
    def _base(self) -> Path:
        """The file's folder as the user wrote it, unless the working folder has changed since."""
        return self._path.parent if self._path.parent.absolute() == self._folder else self._folder

    def replace(self, changes: Mapping[str, Any]) -> "Building":
        """The building with keys of its file changed, or removed where the value is None.

        A key is written as messages name it: ``site.soil``, ``storeys[2].weight``. ``storeys.height`` changes
        every storey.
        """
        data = copy.deepcopy(self._data)
        for key, value in changes.items():
            _assign(data, key.split("."), value, Where(str(self._path), shorten(key)))
        return Building(data, self._base / self._path.name)

    def __repr__(self) -> str:
        return f"<Building {self.name!r}>"


def _assign(table: Any, parts: list[str], value: Any, where: Where) -> None:
    match = _KEY_PART.fullmatch(parts[0])
    if not match or not isinstance(table, dict):
        raise InputError("no-such-entry", where)
    holder: Any = table
    key: str | int = match[1]
    if match[2]:
        holder, key = table.get(match[1]), int(match[2]) - 1
        if not isinstance(holder, list) or not 0 <= key < len(holder):
            raise InputError("no-such-entry", where)
    if len(parts) > 1:
        inner = holder[key] if match[2] else holder.setdefault(key, {})
        if parts[1] in ("x", "y") and match[1] not in ("columns", "plan") and not isinstance(inner, dict):
            inner = holder[key] = dict.fromkeys("xy", inner)
        for entry in inner if isinstance(inner, list) else [inner]:
            _assign(entry, parts[1:], value, where)
    elif value is not None:
        holder[key] = copy.deepcopy(os.fspath(value) if isinstance(value, os.PathLike) else value)
    elif match[2] or key in holder:
        del holder[key]


def _read_units(table: Any, file: str) -> dict[str, str]:
    if not isinstance(table, dict):
        raise InputError("not-a-table", Where(file, "units"))
    for name, unit in table.items():
        where = Where(file, f"units.{shorten(name)}")
        if name not in _DIMENSIONS:
            raise unknown_key(name, list(_DIMENSIONS), where)
        if not isinstance(unit, str) or _DIMENSIONS[name].factor(unit) is None:
            raise InputError("unknown-choice", where, value=shorten(unit), choices=_DIMENSIONS[name].shown)
    return dict(table)


def _read_overrides(file: BuildingFile, context: Context) -> dict[str, float]:
    rules, values = CODES[file.design.code]({}, Notes()).book.settings, {}
    for name, raw in file.overrides.items():
        where = Where(context.file, f"overrides.{shorten(name)}")
        if name not in rules:
            raise unknown_key(name, list(rules), where)
        setting = rules[name].settings[name]
        values[name] = context.reader.read(
            raw, Measure(units.NUMBER, (setting.low, setting.high), bare=""), None, where
        )
    return values
