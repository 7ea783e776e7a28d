"""The members of a grid as items of a take-off, so that its floors are weighed like any others."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from abalo.structures.frame import grid
from abalo.subjects.building import schema
from abalo.subjects.building.schema import StoreyEntry
from abalo.subjects.building.weights import CONCRETE_N_M3, stated_weight_n


def entries_with_members(
    entries: Sequence[StoreyEntry], storeys: Sequence[grid.Storey], file: schema.BuildingFile
) -> list[StoreyEntry]:
    """Return the file's storeys with the frame's members in their take-off.

    `entries` and `storeys` have an item for every storey. Those of one entry that come out equal are joined again.
    """
    taken_off = []
    for (entry, where), storey in zip(entries, storeys, strict=True):
        taken_off.append((_with_members(entry, storey, file), where))
    joined = []
    for (entry, where), equal_storeys in groupby(taken_off):
        joined.append((entry.model_copy(update={"repeat": len(list(equal_storeys))}), where))
    return joined


def _with_members(entry: schema.Storey, storey: grid.Storey, file: schema.BuildingFile) -> schema.Storey:
    """Return an entry with its storey's members, unless it states a weight, which has the members in it."""
    assert file.frame
    if stated_weight_n(entry):
        return entry
    materials = file.materials or schema.Materials()
    members = {
        "slabs": _slabs(storey, file.frame.slab),
        "beams": _beams(storey),
        "columns": _columns(storey),
        "walls": [*_walls(storey, materials.unit_weight or CONCRETE_N_M3), *entry.walls],
    }
    return entry.model_copy(update=members)


def slab_volume_m3(storey: grid.Storey, thickness_m: float | None) -> float:
    """Return the volume of a floor's slabs, as its take-off would measure it."""
    volume_m3 = 0.0
    for slab in _slabs(storey, thickness_m):
        assert slab.size
        volume_m3 += slab.count * math.prod(slab.size) * slab.thickness
    return volume_m3


def _slabs(storey: grid.Storey, thickness_m: float | None) -> list[schema.Slab]:
    """Return the floor's slabs by size, measured between the faces of the beams and walls that carry them."""
    if not thickness_m:
        return []
    widths_m = {bay: width_m for bay, (width_m, _) in storey.beams.items()}
    widths_m.update(storey.walls)
    counts: Counter[tuple[float, float]] = Counter()
    for (x_m, y_m), (near, far, left, right) in storey.plan.panels:
        clear_x_m = round(x_m - (widths_m[left] + widths_m[right]) / 2, 9)
        clear_y_m = round(y_m - (widths_m[near] + widths_m[far]) / 2, 9)
        if clear_x_m > 0 and clear_y_m > 0:
            counts[clear_x_m, clear_y_m] += 1
    return [
        schema.Slab.model_construct(count=count, size=size_m, thickness=thickness_m)
        for size_m, count in counts.items()
    ]


def _beams(storey: grid.Storey) -> list[schema.Beam]:
    """Return the floor's beams by size, measured from axis to axis."""
    counts: Counter[tuple[float, float, float]] = Counter()
    for bay, (width_m, depth_m) in storey.beams.items():
        counts[width_m, depth_m, round(storey.plan.length_m(bay), 9)] += 1
    return [
        schema.Beam.model_construct(count=count, width=width_m, depth=depth_m, length=length_m)
        for (width_m, depth_m, length_m), count in counts.items()
    ]


def _columns(storey: grid.Storey) -> list[schema.Column]:
    """Return the storey's columns by section."""
    columns = []
    for section, count in Counter(storey.columns.values()).items():
        if section.round:
            columns.append(schema.Column.model_construct(count=count, diameter=section.x_m))
        else:
            columns.append(schema.Column.model_construct(count=count, x=section.x_m, y=section.y_m))
    return columns


def _walls(storey: grid.Storey, unit_weight_n_m3: float) -> list[schema.Wall]:
    """Return the storey's structural walls by size, measured from axis to axis."""
    counts: Counter[tuple[float, float]] = Counter()
    for bay, thickness_m in storey.walls.items():
        counts[thickness_m, round(storey.plan.length_m(bay), 9)] += 1
    walls = []
    for (thickness_m, length_m), count in counts.items():
        layer = schema.Layer.model_construct(thickness=thickness_m, unit_weight=unit_weight_n_m3)
        walls.append(
            schema.Wall.model_construct(count=count, length=length_m, height=storey.height_m, layers=[layer])
        )
    return walls
