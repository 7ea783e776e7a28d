"""A storey's plan, as the numbers and names from which the page draws it. Lengths are in m."""

from typing import Any

from abalo.structures.frame import grid
from abalo.subjects.building.building import Building
from abalo.subjects.building.grid_names import extent_name
from abalo.subjects.building.schema import one_per_storey
from abalo.web.building.sketch import layout_of


def describe_plan(sketch: Building, storey_number: int, *, with_columns: bool) -> dict[str, Any]:
    """Return the plan of a storey, counted from 1. If the building has fewer, that of its top storey."""
    layout = layout_of(sketch)
    whole = layout.plan
    storey_number = min(storey_number, len(layout.storeys))
    storey = layout.storeys[storey_number - 1]

    stretches = []
    for bay in storey.plan.bays:
        stretches.append(
            {
                "name": f"{grid.label(bay[0])}-{grid.label(bay[1])}",
                "along": "x" if bay[0][1] == bay[1][1] else "y",
                "start": whole.at(bay[0]),
                "end": whole.at(bay[1]),
                "wall": storey.walls.get(bay),
            }
        )
    columns = []
    if with_columns:
        for point, section in storey.columns.items():
            sides_m = (section.x_m, section.y_m)
            columns.append({"at": whole.at(point), "sides": sides_m, "is_round": section.round})
    return {
        "storey": storey_number,
        "storey_names": [entry.name for entry, _ in one_per_storey(sketch.storeys)],
        "x_axes": [{"name": grid.letters(index), "at": x_m} for index, x_m in enumerate(whole.x_m.tolist())],
        "y_axes": [{"name": str(index + 1), "at": y_m} for index, y_m in enumerate(whole.y_m.tolist())],
        "floor": {
            "name": extent_name(storey.plan),
            "start": whole.at(storey.plan.first),
            "end": whole.at(storey.plan.last),
        },
        "stretches": stretches,
        "columns": columns,
    }
