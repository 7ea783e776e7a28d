"""The storeys of a model whose file lists levels, as an architect does, and not the floors of the structure."""

from collections import Counter
from collections.abc import Sequence

from abalo.core.notes import InputError
from abalo.structures.drawn.objects import DrawnModel, Storey
from abalo.subjects.imported.drawing.draft import Draft
from abalo.subjects.imported.reading import MOST_STOREYS

# A listed level may be that of the finished floor, over the slab's centre.
_NEAR_M = 0.5
_LOWEST_STOREY_M = 1.5
_LEVEL_WITHIN_M = 0.01


def set_storeys(draft: Draft, levels: Sequence[Storey]) -> None:
    """Make a storey of each listed level above the base that has joints, and of each floor over the last of them.

    A list usually gives the level at which each storey starts, and so lacks the roof.
    """
    if len(levels) > MOST_STOREYS:
        raise InputError("too-many-objects", draft.where, limit=MOST_STOREYS)
    model = draft.model
    heights_m = _heights_m(model)
    if not levels or not heights_m:
        return
    joints_by_level = Counter(round(z_m, 6) for heights in heights_m for z_m in heights)
    below_m = min(joints_by_level)
    storeys: list[Storey] = []
    for name, listed_m in sorted(levels, key=lambda level: level.level_m):
        near_m = [z_m for z_m in joints_by_level if abs(z_m - listed_m) <= _NEAR_M]
        if not near_m:
            draft.leave_out("empty-storey", matters=False)
            continue
        level_m = max(near_m, key=joints_by_level.__getitem__)
        if level_m > below_m + _NEAR_M:
            _append(storeys, name, level_m)
            below_m = level_m
    if not storeys:
        return
    floors_m = {heights[0] for heights in heights_m if max(heights) - min(heights) < _LEVEL_WITHIN_M}
    for level_m in sorted({*floors_m, max(joints_by_level)}):
        if level_m >= storeys[-1].level_m + _LOWEST_STOREY_M and len(storeys) < MOST_STOREYS:
            _append(storeys, f"{level_m:+.2f}", level_m)
    model.storeys = storeys


def _append(storeys: list[Storey], name: str, level_m: float) -> None:
    if not name or any(storey.name == name for storey in storeys):
        name = f"{name} {level_m:+.2f}".strip()
    storeys.append(Storey(name, level_m))


def _heights_m(model: DrawnModel) -> list[list[float]]:
    """Return the heights of the joints of each line and area that has a section."""
    joints: list[Sequence[str]] = [(line.i, line.j) for line in model.lines.values() if line.section]
    joints += [area.corners for area in model.areas.values() if area.section]
    return [[model.joints[name].xyz_m[2] for name in names] for names in joints]
