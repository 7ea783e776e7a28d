"""The grid of a building that is still being typed, read as `check` reads it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from abalo.codes import CODES
from abalo.subjects.building.building import Building
from abalo.subjects.building.grid import Layout

# The keys of a storey that decide its number and its part of the grid.
_STOREY_KEYS = ("name", "repeat", "extent", "plan")
# The keys of [frame] that a plan shows, or that decide from which end a smaller plan sets back.
_FRAME_KEYS = ("bays", "columns", "beams", "walls", "mass_offset")
# The reader wants these. No plan shows them, and no result rests on them.
_ANY_HEIGHT = "3 m"
_ANY_SLAB = "10 cm"
_ANY_BEAM = {"width": "20 cm", "depth": "50 cm"}
_ANY_COLUMN = {"diameter": "30 cm"}


def read_sketch(data: Mapping[str, Any], path: Path) -> Building:
    """Return a building with only the grid and the storeys of `data`, so that a fault elsewhere hides no plan.

    Raises:
        InputError: If the bays, the members' places or the storeys' extents are refused.
    """
    stated_frame = table_at(data, "frame")
    frame = {key: stated_frame[key] for key in _FRAME_KEYS if key in stated_frame}
    frame["slab"] = _ANY_SLAB
    frame["beam"] = _ANY_BEAM
    frame["column"] = stated_frame["column"] if states_column(data) else _ANY_COLUMN
    sketch = {
        "format": data.get("format"),
        "units": data.get("units", {}),
        "site": {},
        "design": {"code": table_at(data, "design").get("code", next(iter(CODES)))},
        "frame": frame,
        "storeys": _sketched_storeys(data.get("storeys") or [{}]),
    }
    return Building(sketch, path)


def layout_of(sketch: Building) -> Layout:
    """Return the grid of a building that `read_sketch` gave."""
    assert sketch.frame_source and sketch.frame_source.layout
    return sketch.frame_source.layout


def states_column(data: Mapping[str, Any]) -> bool:
    """Return whether the usual column has been given in full."""
    column = table_at(table_at(data, "frame"), "column")
    return set(column) in ({"x", "y"}, {"diameter"})


def table_at(data: Mapping[str, Any], key: str) -> Mapping[str, Any]:
    """Return the table under a key, or an empty one if something else is there."""
    value = data.get(key)
    return value if isinstance(value, dict) else {}


def _sketched_storeys(storeys: Any) -> Any:
    """Return typed storeys with only what a plan needs of them. The name of a table is returned as it is."""
    if not isinstance(storeys, list):
        return storeys
    sketched = []
    for storey in storeys:
        if not isinstance(storey, dict):
            return storeys
        kept = {key: storey[key] for key in _STOREY_KEYS if key in storey}
        sketched.append({**kept, "height": _ANY_HEIGHT})
    return sketched
