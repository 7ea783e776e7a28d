"""Placing and removing a structural wall in one bay, as a change to the entries of `frame.walls`."""

from collections.abc import Collection
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from abalo.structures.frame import grid
from abalo.subjects.building.building import Building
from abalo.subjects.building.grid_names import read_bays, stretch_names
from abalo.web.building.sketch import layout_of


class Reach(StrEnum):
    """The storeys that a click changes, beside the one that is drawn."""

    ALL = "all"
    ONLY = "only"
    BELOW = "below"
    ABOVE = "above"

    def storeys(self, drawn: int, count: int) -> set[int]:
        """Return the numbers of those storeys, of `count` in all."""
        first = drawn if self in (Reach.ONLY, Reach.ABOVE) else 1
        last = drawn if self in (Reach.ONLY, Reach.BELOW) else count
        return set(range(first, last + 1))


@dataclass
class _Entry:
    """An entry of `frame.walls`: its keys as they are `written`, and the `bays` and `storeys` that they stand for."""

    written: dict[str, Any]
    bays: set[grid.Bay]
    storeys: set[int]

    def cover(self, bays: set[grid.Bay]) -> None:
        """Make the entry stand for these bays."""
        self.bays = bays
        names = stretch_names(bays)
        self.written["on"] = names[0] if len(names) == 1 else names


def toggle_wall(
    sketch: Building, stretch: str, *, storey: int, reach: Reach, thickness: str | float
) -> list[dict[str, Any]]:
    """Return `frame.walls` with the wall in one bay removed if `storey` has it, and otherwise placed.

    Every other bay keeps its walls, and so do the storeys beyond `reach`. A storey that already has a wall in the
    bay keeps its thickness.

    Args:
        sketch: The building.
        stretch: The bay's name, such as ``A1-B1``.
        storey: The number of the storey that is drawn.
        reach: The storeys to change.
        thickness: That of a new wall, as the file will have it.
    """
    layout = layout_of(sketch)
    count = len(layout.storeys)
    bay = read_bays([stretch], layout.plan, sketch.where("frame.walls"))[0]
    entries = _read_entries(sketch)

    # Take the bay out of every entry. As in `check`, a later entry replaces an earlier one.
    thickness_by_storey: dict[int, str | float] = {}
    for entry in entries:
        if bay in entry.bays:
            thickness_by_storey.update(dict.fromkeys(entry.storeys, entry.written["thickness"]))
            entry.cover(entry.bays - {bay})

    is_removal = storey in thickness_by_storey
    for number in reach.storeys(storey, count):
        if is_removal:
            thickness_by_storey.pop(number, None)
        else:
            thickness_by_storey.setdefault(number, thickness)

    # Put it back where it is to stand.
    storeys_by_thickness: dict[str | float, set[int]] = {}
    for number, written_thickness in sorted(thickness_by_storey.items()):
        storeys_by_thickness.setdefault(written_thickness, set()).add(number)
    for written_thickness, storeys in storeys_by_thickness.items():
        entry = _entry_for(entries, written_thickness, storeys, count)
        entry.cover(entry.bays | {bay})
    return [entry.written for entry in entries if entry.bays]


def _read_entries(sketch: Building) -> list[_Entry]:
    """Return the entries of `frame.walls`, in their order."""
    assert sketch.file.frame
    layout = layout_of(sketch)
    all_storeys = range(1, len(layout.storeys) + 1)
    entries = []
    for written, wall in zip(sketch.data["frame"].get("walls", []), sketch.file.frame.walls, strict=True):
        bays = read_bays(wall.on, layout.plan, sketch.where("frame.walls"))
        entries.append(_Entry(dict(written), set(bays), set(wall.storeys or all_storeys)))
    return entries


def _entry_for(entries: list[_Entry], thickness: str | float, storeys: set[int], count: int) -> _Entry:
    """Return the entry that has this thickness and these storeys, after adding it if there is none."""
    for entry in entries:
        if entry.written["thickness"] == thickness and entry.storeys == storeys:
            return entry
    written: dict[str, Any] = {"on": [], "thickness": thickness}
    if len(storeys) < count:
        ranges = _ranges(storeys)
        written["storeys"] = ranges[0] if len(ranges) == 1 else ranges
    entries.append(_Entry(written, set(), storeys))
    return entries[-1]


def _ranges(numbers: Collection[int]) -> list[str]:
    """Return storeys' numbers as the file writes them.

    >>> _ranges({1, 2, 3, 5})
    ['1-3', '5']
    """
    ranges = []
    for first in sorted(numbers):
        if first - 1 in numbers:
            continue
        last = first
        while last + 1 in numbers:
            last += 1
        ranges.append(str(first) if first == last else f"{first}-{last}")
    return ranges
