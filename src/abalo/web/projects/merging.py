"""Applying one tab's edit to values that another tab, or an editor, may have changed meanwhile."""

from typing import Any

# Stands for a key that a table does not have.
_ABSENT = object()


class Conflict(Exception):
    """Both sides changed one list, and it is not certain which row is which."""


def is_same(first: Any, second: Any) -> bool:
    """Return whether two JSON values are equal. 3 is 3.0, as it is to a browser, but True is not 1."""
    if first != second:
        return False
    if isinstance(first, dict):
        return all(is_same(value, second[key]) for key, value in first.items())
    if isinstance(first, list):
        return all(map(is_same, first, second))
    return isinstance(first, bool) == isinstance(second, bool)


def distance(first: Any, second: Any) -> int:
    """Return in how many keys two rows differ. Values that are not tables differ in one or none."""
    if not (isinstance(first, dict) and isinstance(second, dict)):
        return int(not is_same(first, second))
    count = 0
    for key in first.keys() | second.keys():
        if not is_same(first.get(key, _ABSENT), second.get(key, _ABSENT)):
            count += 1
    return count


def merged(base: Any, new: Any, current: Any, *, is_late: bool = False) -> Any:
    """Return `current` with the edit from `base` to `new` made in it. No argument is changed.

    Where both sides changed one value `new` wins, unless the edit `is_late`: replayed from a tab that was closed.

    Raises:
        Conflict: if the edit might land on the wrong row of a list.
    """
    if is_same(base, new) or is_same(new, current):
        return current
    if is_same(base, current):
        return new
    if isinstance(new, dict) and isinstance(current, dict):
        if isinstance(base, list):
            raise Conflict
        return _merged_tables(base if isinstance(base, dict) else {}, new, current, is_late)
    if isinstance(base, list) and isinstance(new, list) and isinstance(current, list):
        return _merged_lists(base, new, current, is_late)
    if isinstance(new, list) or isinstance(current, list):
        raise Conflict
    return current if is_late else new


def _merged_tables(
    base: dict[str, Any], new: dict[str, Any], current: dict[str, Any], is_late: bool
) -> dict[str, Any]:
    table = {}
    for key in current | new:
        value = merged(
            base.get(key, _ABSENT), new.get(key, _ABSENT), current.get(key, _ABSENT), is_late=is_late
        )
        if value is not _ABSENT:
            table[key] = value
    return table


def _merged_lists(base: list[Any], new: list[Any], current: list[Any], is_late: bool) -> list[Any]:
    new_is_in_place = _keeps_places(base, new)
    current_is_in_place = _keeps_places(base, current)
    if new_is_in_place and current_is_in_place:
        return [merged(*rows, is_late=is_late) for rows in zip(base, new, current, strict=True)]
    if new_is_in_place:
        return _with_edited_rows(base, edited=new, rearranged=current)
    if _is_rearranged_already(base, new, current):
        return current
    if current_is_in_place:
        return _with_edited_rows(base, edited=current, rearranged=new)
    raise Conflict


def _keeps_places(base: list[Any], rows: list[Any]) -> bool:
    """Return whether no row was added, removed or moved: each is as like its former self as like any other."""
    if len(rows) != len(base):
        return False
    for before, row in zip(base, rows, strict=True):
        change = distance(before, row)
        if change and any(distance(other, row) < change for other in base):
            return False
    return True


def _places_of(row: Any, rows: list[Any]) -> list[int]:
    return [index for index, other in enumerate(rows) if is_same(row, other)]


def _with_edited_rows(base: list[Any], *, edited: list[Any], rearranged: list[Any]) -> list[Any]:
    """Return the rearranged list, with each row that the other side edited put where that row went."""
    rows = list(rearranged)
    is_only_longer = is_same(base, rearranged[: len(base)])
    for index, (before, after) in enumerate(zip(base, edited, strict=True)):
        if is_same(before, after):
            continue
        twins = _places_of(before, base)
        places = _places_of(before, rearranged)
        if len(twins) == 1 and len(places) == 1:
            rows[places[0]] = after
        elif is_only_longer and places == twins:
            rows[index] = after
        elif places or not _places_of(after, rearranged):
            raise Conflict
    return rows


def _is_rearranged_already(base: list[Any], new: list[Any], current: list[Any]) -> bool:
    """Return whether `current` has the rows of `new` in their order, and differs only by edits to old rows."""
    if len(new) != len(current):
        return False
    for row, current_row in zip(new, current, strict=True):
        change = distance(row, current_row)
        if not change:
            continue
        rivals = [other for other in base if distance(other, current_row) <= change]
        if len(rivals) != 1 or not is_same(rivals[0], row):
            return False
    return True
