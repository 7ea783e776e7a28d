"""The result of `abalo import`."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from abalo.core.language import Word
from abalo.core.notes import Note
from abalo.core.records import internal
from abalo.results.result import Result
from abalo.structures.drawn.objects import DrawnModel


@dataclass(frozen=True)
class ImportedStorey:
    """A storey as the file has it. `diaphragm_mass_t` is the part of `mass_t` that its rigid diaphragms tie."""

    name: str
    height_m: float | None
    level_m: float | None
    mass_t: float | None
    diaphragm_mass_t: float | None


@dataclass(frozen=True)
class Counts:
    """The file's objects before meshing, by its own kinds. `joints` are those listed, or else the ends and corners."""

    joints: int
    columns: int
    beams: int
    braces: int
    walls: int
    slabs: int
    openings: int


@dataclass(frozen=True)
class LeftOut:
    """One kind of thing that is left out. One that `matters` could change a period or a force, and bars a pass."""

    what: str
    count: int
    matters: bool
    words: Word = internal()


@dataclass(frozen=True)
class ImportResult(Result):
    """What another program's model holds. `periods_s` are that program's own, if the file has them.

    `catalogue_sections` are known only by name, and must be supplied before the model is analysed. `cases` are
    the model's gravity patterns, or else the load cases of a file of results, which has no `program` or `units`.

    Tables: ``storeys`` and ``left-out``.
    """

    name: str
    program: str | None
    units: str | None
    storeys: tuple[ImportedStorey, ...]
    mass_t: float
    counts: Counts
    left_out: tuple[LeftOut, ...]
    catalogue_sections: tuple[str, ...]
    periods_s: tuple[float, ...]
    cases: tuple[str, ...]
    notes: tuple[Note, ...]
    drawn: DrawnModel = internal()
    stated: Mapping[str, Mapping[str, Any]] = internal()
    """What the user has stated of the building file's [site] and [design]."""
    files: Mapping[str, Path] = internal()
    """The absolute path of each file that the building names, by its key."""
    folder: Path = internal()
    """Where the building file goes, from which it names those files."""
    inputs: tuple[Path, ...] = internal()

    @property
    def needs_attention(self) -> bool:
        """Whether a section must be supplied, or something that matters was left out."""
        return bool(self.catalogue_sections) or any(item.matters for item in self.left_out)

    def for_folder(self, folder: Path) -> "ImportResult":
        """Return the result with its building file meant for a folder."""
        return replace(self, folder=folder.absolute())

    def path_of(self, key: str) -> str:
        """Return the path by which the building file names one of `files`."""
        path = Path(os.path.realpath(self.files[key].parent), self.files[key].name)
        folder = Path(os.path.realpath(self.folder))
        # On Windows, no relative path leads to another drive.
        if path.drive != folder.drive:
            return path.as_posix()
        return Path(os.path.relpath(path, folder)).as_posix()
