"""What the take-offs and the grid of a checked building hold, for the empty cells of its table of storeys."""

import math
from typing import Any

from abalo.commands.check.result import CheckResult
from abalo.core.language import Translator


def held_by_storeys(result: CheckResult, t: Translator) -> dict[str, Any]:
    """Return, under ``held``, the least and the greatest computed value of each cell, by its key, in kN and kN/m.

    The two differ where the storeys that it stands for do.
    """
    values: dict[str, list[float]] = {}
    for (entry, where), group in zip(result.building.storeys, result.storeys.floors, strict=True):
        floor = group.floor
        # A liquid is added to a typed weight too, so it is no part of that cell.
        listed_liquid_kn = sum(item.step.result for item in floor.items if item.step.label == "liquid-load")
        listed_storage_kn = sum(item.step.result for item in floor.items if item.step.label == "storage-load")
        cells = {
            "live_load": [floor.live_kn - (entry.live_load or 0) / 1e3],
            "storage_load": [listed_storage_kn],
            "liquid_load": [listed_liquid_kn],
        }
        if not (entry.weight or entry.mass):
            cells["weight"] = [floor.permanent_kn - listed_liquid_kn - (entry.liquid_load or 0) / 1e3]
        for direction in result.structure.directions:
            if direction.stiffness and direction.name not in entry.stiffness:
                stiffness_kn_m = direction.stiffness.kn_m[group.first - 1 : group.last]
                cells[f"stiffness.{direction.name}"] = stiffness_kn_m.tolist()
        for name, cell_values in cells.items():
            values.setdefault(f"{where.key}.{name}", []).extend(cell_values)

    held = {}
    for key, cell_values in values.items():
        is_of_typed_row = key.startswith("storeys[")
        if is_of_typed_row and 0 < max(cell_values) < math.inf:
            held[key] = [float(min(cell_values)), float(max(cell_values))]
    return {"held": held}
