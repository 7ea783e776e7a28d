"""A building file, read and checked."""

import copy
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from abalo.codes import CODES
from abalo.codes.common.base import Code
from abalo.core import units
from abalo.core.notes import InputError, Note, Notes, Where
from abalo.core.quantities import Measure
from abalo.core.text import shorten
from abalo.formats.fields import SUFFIXES, FileKind
from abalo.formats.files import is_file, relative_path
from abalo.formats.toml_files import (
    Context,
    check_format,
    context_of,
    read_toml,
    read_units,
    unknown_key,
    validate,
)
from abalo.subjects.building.measures import MOST_STOREYS
from abalo.subjects.building.schema import BuildingFile, StoreyEntry, StoreyTable, holds_model, names_results

if TYPE_CHECKING:
    from abalo.subjects.building.frame_source import FrameSource
    from abalo.subjects.building.program_results import ProgramResults

# A file of these kinds can hold a frame's model, but no [design].
_MODEL_SUFFIXES = (".json", *SUFFIXES[FileKind.FOREIGN_MODEL])
# One part of a dotted key: a name, perhaps with the number of an entry, as in storeys[2].
_KEY_PART = re.compile(r"(\w+)(?:\[(\d+)\])?")
# In these tables x and y are keys like any other. Elsewhere they split one value for both directions.
_TABLES_WITH_X_AND_Y = ("columns", "column", "plan", "mass_offset")


class Building:
    """A building as its file describes it. Get one from `read`. It never changes: `replace` gives another.

    Args:
        data: The keys of the file, as a TOML reader gives them. Quantities carry their unit: ``"3 m"``.
        path: The file's path. Messages name it, and the files that it names are sought from its folder.

    Attributes:
        file: The keys once they are checked, with quantities in SI (N, kg, m, s, Pa).
        overrides: The user's values for the code's unconfirmed numbers, by name.
        storeys: Each entry of the storeys from the lowest, with its place in the input, whether the file lists
            them, a table does or they follow from a 3D frame. An entry stands for `repeat` storeys.
        base_m: The level of the base. It is 0 unless a table or a model gives levels.
        frame_source: The grid or model of its 3D frame, or None if it has none.
        results: The tables of its design program, or None if the file names none.
        inputs: Every file that was read.
        notes: What was doubtful or assumed in the reading.
    """

    def __init__(self, data: Mapping[str, Any], path: Path) -> None:
        self.data = copy.deepcopy(dict(data))
        self.path = path
        self._folder = path.parent.absolute()
        file_name = str(path)
        notes = Notes()
        check_format(data, file_name)
        if holds_model(data) and "design" not in data:
            raise InputError("model-needs-design", Where(file_name))
        context = context_of(data, file_name, read_units(data.get("units", {}), file_name), notes)
        self.file = _validate_file(data, context)
        self.overrides = _read_overrides(self.file, context)
        self.inputs: tuple[Path, ...] = (self._folder / path.name,)
        self.base_m = 0.0
        self.storeys: list[StoreyEntry] = []
        self.frame_source: FrameSource | None = None
        self.results: ProgramResults | None = None

        if names_results(data):
            self._read_results(data, notes)
        elif names_storey_table(data):
            code = CODES[self.file.design.code]({}, Notes())
            self.storeys, self.base_m, table_path = read_storey_table(
                self.data["storeys"], context, self.named_folder, code
            )
            self.inputs += (table_path.absolute(),)
        else:
            self._list_storeys(notes)
        has_model = holds_model(data) or (self.file.frame and self.file.frame.model)
        if not has_model:
            self._check_storey_count()
        if has_model or self.file.frame:
            self._read_frame(data, notes)
            self._check_storey_count()
        self.notes: tuple[Note, ...] = tuple(notes)

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "Building":
        """Return the building that a TOML file describes.

        Args:
            path: The file's path.

        Raises:
            InputError: If the file, or a table or model that it names, is refused.
        """
        file_path = Path(path)
        if file_path.suffix.lower() in _MODEL_SUFFIXES and is_file(file_path):
            raise InputError("model-needs-design", Where(str(path)))
        return cls(read_toml(file_path), file_path)

    @property
    def name(self) -> str:
        """The building's name, or else that of its file."""
        return self.file.name or self.path.stem

    @property
    def named_folder(self) -> Path:
        """The file's folder as the user wrote it, unless the working folder has changed since."""
        if self.path.parent.absolute() == self._folder:
            return self.path.parent
        return self._folder

    def where(self, key: str) -> Where:
        """Return the place of a key of the file, such as ``site.soil``, for a message to name."""
        return Where(str(self.path), key)

    def replace(self, changes: Mapping[str, Any]) -> "Building":
        """Return the building with some keys of its file changed.

        Args:
            changes: The new values by key. A key is written as messages name it: ``site.soil``,
                ``storeys[2].weight``; ``storeys.height`` changes every storey. A value is written as in the file,
                with its unit: ``"3 m"``. None removes the key.
        """
        data = copy.deepcopy(self.data)
        for key, value in changes.items():
            _assign(data, key.split("."), value, self.where(shorten(key)))
        return Building(data, self.named_folder / self.path.name)

    def __repr__(self) -> str:
        return f"<Building {self.name!r}>"

    def _list_storeys(self, notes: Notes) -> None:
        """Take the storeys that the file lists. Their names may show that they run from the top down."""
        for number, storey in enumerate(self.file.storeys, 1):
            self.storeys.append((storey, self.where(f"storeys[{number}]")))
        if any(storey.name for storey in self.file.storeys):
            from abalo.subjects.building.storey_names import in_order

            self.storeys = in_order(self.storeys, self.where("storeys"), notes)

    def _read_results(self, data: Mapping[str, Any], notes: Notes) -> None:
        """Take a design program's results, and the storeys that they list."""
        from abalo.subjects.building.program_results import read_results

        if "storeys" in data or holds_model(data):
            raise InputError("beside-results", self.where("storeys"))
        self.results = read_results(self.file, self.path, self.named_folder, notes)
        self.storeys = self.results.entries
        self.base_m = self.results.base_m
        self.inputs += tuple(path.absolute() for path in self.results.paths)

    def _read_frame(self, data: Mapping[str, Any], notes: Notes) -> None:
        """Take the 3D frame, and the storeys that follow from it."""
        from abalo.subjects.building.frame_source import read_frame_source

        source = read_frame_source(
            self.file, data, self.storeys, notes, path=self.path, folder=self.named_folder
        )
        self.frame_source = source
        self.storeys = source.entries
        if source.levels:
            self.base_m = source.levels.base_m
        if source.model:
            self.inputs += source.model.inputs

    def _check_storey_count(self) -> None:
        count = sum(storey.repeat for storey, _ in self.storeys)
        if not 1 <= count <= MOST_STOREYS:
            raise InputError("storey-count", self.where("storeys"), count=count, most=MOST_STOREYS)


def names_storey_table(data: Mapping[str, Any]) -> bool:
    """Return whether `storeys` names a table, as a path or as [storeys], and is no list of [[storeys]]."""
    return isinstance(data.get("storeys"), str | dict)


def read_storey_table(
    stated: Any, context: Context, folder: Path, code: Code
) -> tuple[list[StoreyEntry], float, Path]:
    """Return the storeys of the table that the key `storeys` names, the level of their base in m, and its path."""
    from abalo.subjects.building.storey_table import read_storeys

    if isinstance(stated, str):
        stated = {"table": stated}
    options = validate(StoreyTable, stated, context, ["storeys"])
    path = relative_path(folder, options.table)
    storeys, base_m = read_storeys(path, options, context.units, context.reader.notes, code.has_live_mass)
    return storeys, base_m, path


def _validate_file(data: Mapping[str, Any], context: Context) -> BuildingFile:
    """Return the building's own keys, checked. Those of a model, and storeys from elsewhere, are read later."""
    storeys = data.get("storeys")
    if isinstance(storeys, dict) and "height" in storeys:
        raise InputError("not-a-list", Where(context.file, "storeys"))
    keys = dict(data)
    if holds_model(data):
        from abalo.subjects.frame.schema import ModelFile

        for key in (*ModelFile.model_fields, "report"):
            keys.pop(key, None)
    names_model = isinstance(data.get("frame"), dict) and "model" in data["frame"]
    if names_storey_table(data) or holds_model(data) or names_model or names_results(data):
        keys["storeys"] = []
    return validate(BuildingFile, keys, context)


def _read_overrides(file: BuildingFile, context: Context) -> dict[str, float]:
    """Return the values of [overrides], each within the limits that its rule sets."""
    rules = CODES[file.design.code]({}, Notes()).book.settings
    values = {}
    for name, raw in file.overrides.items():
        where = Where(context.file, f"overrides.{shorten(name)}")
        if name not in rules:
            raise unknown_key(name, list(rules), where)
        setting = rules[name].settings[name]
        measure = Measure(units.NUMBER, (setting.low, setting.high), bare="")
        values[name] = context.reader.read(raw, measure, None, where)
    return values


def _assign(table: Any, parts: list[str], value: Any, where: Where) -> None:
    """Set, or with None remove, the value that the parts of a dotted key lead to from `table`."""
    match = _KEY_PART.fullmatch(parts[0])
    if not match or not isinstance(table, dict):
        raise InputError("no-such-entry", where)
    name, number = match.groups()
    rest = parts[1:]

    # The first part stands for holder[key]: a key of the table, or an entry of one of its lists.
    holder: Any = table
    key: str | int = name
    if number:
        holder = table.get(name)
        key = int(number) - 1
        if not isinstance(holder, list) or not 0 <= key < len(holder):
            raise InputError("no-such-entry", where)

    if not rest:
        if isinstance(value, os.PathLike):
            holder[key] = os.fspath(value)
        elif value is not None:
            holder[key] = copy.deepcopy(value)
        elif number or name in table:
            del holder[key]
        return

    if not number:
        table.setdefault(name, {})
    names_direction = rest[0] in ("x", "y") and name not in _TABLES_WITH_X_AND_Y
    if names_direction and not isinstance(holder[key], dict):
        holder[key] = {"x": holder[key], "y": holder[key]}
    inner = holder[key]
    if isinstance(inner, list):
        for entry in inner:
            _assign(entry, rest, value, where)
    else:
        _assign(inner, rest, value, where)
