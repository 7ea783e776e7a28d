"""The mistakes in a building's storeys and grid, found even where other keys of its file are refused."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from abalo.codes.common.base import Code
from abalo.core.faults import Faults
from abalo.core.notes import InputError, Notes, Where
from abalo.formats.sound_parts import sound_part
from abalo.formats.toml_files import Context
from abalo.subjects.building import schema
from abalo.subjects.building.building import names_storey_table, read_storey_table
from abalo.subjects.building.measures import MOST_STOREYS
from abalo.subjects.building.structure import storey_values
from abalo.subjects.building.weights import stated_weight_n, weigh_floor

_KEYS_OF_WEIGHT = frozenset(("weight", "mass", "slabs", "walls", "loads"))
# Every storey has these along a direction, or none does.
_KEYS_OF_ALL_STOREYS = ("stiffness", "displacement", "edge_a", "edge_b", "wind_force", "wind_shear")
# Stands for a height that is refused. No fault depends on it.
_ANY_HEIGHT_M = 3.0


@dataclass(frozen=True)
class _Entry:
    """An entry of the storeys without its `refused` keys, and its place in the input."""

    storey: schema.Storey
    where: Where
    refused: frozenset[str] = frozenset()


def structure_faults(
    data: Mapping[str, Any], path: Path, context: Context, code: Code | None
) -> list[InputError]:
    """Return the faults of the storeys and the grid that go beyond the reading of single keys.

    `data` are the keys of the building's file at `path`. Without its `code`, a table of storeys is not read.
    """
    faults = Faults()
    frame = data.get("frame")
    if schema.holds_model(data) or (isinstance(frame, dict) and "model" in frame):
        return []

    entries = _listed_entries(data.get("storeys"), context)
    if names_storey_table(data) and code:
        with faults.caught():
            storeys, _, _ = read_storey_table(data["storeys"], context, path.parent, code)
            entries = [_Entry(storey, where) for storey, where in storeys]

    for entry in entries:
        # A grid weighs the floors that state no weight.
        is_weighed_here = frame is None or stated_weight_n(entry.storey)
        if is_weighed_here and not entry.refused & _KEYS_OF_WEIGHT:
            with faults.caught():
                weigh_floor(entry.storey, entry.where, schema.Materials(), Notes())
    if frame is None:
        faults.add(*_gaps(entries))
    else:
        faults.add(*_grid_faults(frame, entries, context))
    return list(faults)


def _listed_entries(tables: Any, context: Context) -> list[_Entry]:
    if not isinstance(tables, list):
        return []
    entries = []
    for number, table in enumerate(tables[:MOST_STOREYS], 1):
        part = sound_part(schema.Storey, table, context)
        storey = part.section.model_copy(update={"height": part.section.height or _ANY_HEIGHT_M})
        entries.append(_Entry(storey, Where(context.file, f"storeys[{number}]"), part.refused))
    return entries


def _gaps(entries: Sequence[_Entry]) -> list[InputError]:
    """Return a fault for each storey that lacks a value which others have."""
    faults = Faults()
    for key in _KEYS_OF_ALL_STOREYS:
        readable = [(entry.storey, entry.where) for entry in entries if key not in entry.refused]
        for axis in "xy":
            with faults.caught():
                storey_values(readable, key, axis)
    return list(faults)


def _grid_faults(table: Any, entries: Sequence[_Entry], context: Context) -> list[InputError]:
    """Return the faults of [frame]: what it lacks, and the places and storeys that its members name."""
    from abalo.subjects.building.grid import grid_of, member_faults, refuse_missing_slab

    frame = sound_part(schema.Frame, table, context)
    where = Where(context.file, "frame")
    faults = Faults()
    if "slab" not in frame.refused:
        readable = [(entry.storey, entry.where) for entry in entries if not entry.refused & _KEYS_OF_WEIGHT]
        with faults.caught():
            refuse_missing_slab(frame.section, readable, where)
    if not frame.refused & {"bays", "column", "beam"}:
        with faults.caught():
            grid_of(frame.section, where)

    storey_count = sum(entry.storey.repeat for entry in entries)
    if not entries or any("repeat" in entry.refused for entry in entries):
        storey_count = MOST_STOREYS
    faults.add(*member_faults(frame.section, storey_count, where))
    return list(faults)
