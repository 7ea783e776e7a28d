"""Tables that were written for the command line, as the points and lines that the page edits."""

from pathlib import Path
from typing import TypedDict

from abalo.commands.zoning.tracings import LINES_LAYOUT, POINTS_LAYOUT, clicks_of, lines_in, stated_sides
from abalo.core.coordinates import Axis
from abalo.core.notes import InputError, Notes
from abalo.formats.tables.rows import Row, read_table
from abalo.subjects.maps.coordinate_columns import PointReader, joined, parts_of


class ClickedPoint(TypedDict):
    """A control point. `at` is its pixel, and the texts may be blank."""

    row: int
    at: list[float]
    lon: str
    lat: str
    place: str


class ClickedLine(TypedDict):
    """A traced line. `row` is that of its first click, and `ag` is in g."""

    row: int
    clicks: list[list[float]]
    ag: str
    higher: str


def clicked_points(path: Path) -> list[ClickedPoint]:
    """Return the points of a table, even those whose place is missing or mistyped."""
    table = read_table(path, POINTS_LAYOUT, Notes())
    reader = PointReader(table)
    points = []
    for row, pixel in zip(table.rows, clicks_of(table.rows).tolist(), strict=True):
        point = ClickedPoint(
            row=row.number,
            at=pixel,
            lon=_degrees(reader, row, "lon"),
            lat=_degrees(reader, row, "lat"),
            place=row.text("place") or row.text("name"),
        )
        points.append(point)
    return points


def _degrees(reader: PointReader, row: Row, axis: Axis) -> str:
    """Return a coordinate in signed degrees. One that is refused gets a "?", to stay so under any heading."""
    if not row.has(axis):
        return ""
    try:
        return f"{reader.degrees(row, axis):.8f}".rstrip("0").removesuffix(".")
    except InputError:
        return joined(*map(row.text, parts_of(axis))) + " ?"


def clicked_lines(path: Path) -> list[ClickedLine]:
    """Return the lines of a table, parted as the command parts them. One with several sides shows them all."""
    rows = read_table(path, LINES_LAYOUT, Notes()).rows
    lines = []
    for run in lines_in(rows, Notes()):
        line = ClickedLine(
            row=run.rows[0].number,
            clicks=clicks_of(run.rows).tolist(),
            ag=str(run.ag_g),
            higher=" / ".join(stated_sides(run.rows)),
        )
        lines.append(line)
    return lines
