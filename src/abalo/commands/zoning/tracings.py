"""What a user clicks on a picture: control points, and lines of equal ag."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from abalo.core import units
from abalo.core.arrays import Array, array
from abalo.core.notes import InputError, Notes, Where
from abalo.core.quantities import Measure
from abalo.formats.choices import choose
from abalo.formats.tables.headers import Column, Layout
from abalo.formats.tables.rows import Row, read_each, read_table
from abalo.places.countries import municipality
from abalo.subjects.maps.coordinate_columns import PointReader, coordinate_columns
from abalo.zoning.lines import turns

_PIXEL = Measure(units.Dimension("pixel", {"": 1.0, "px": 1.0}, ("px",)), (-1e5, 1e5), (-1e5, 1e5), bare="")
_PIXELS = [Column(f"{axis}_px", [axis, f"pixel {axis}", f"{axis} pixel"], _PIXEL) for axis in "xy"]
POINTS_LAYOUT = Layout(
    [
        *_PIXELS,
        *coordinate_columns(),
        Column("place", ["town", "city", "municipio", "cidade", "local"]),
        Column("name", ["nome", "id", "point", "ponto", "label"]),
    ],
    lambda names: {"x_px", "y_px"} <= names and ({"lon", "lat"} <= names or bool({"place", "name"} & names)),
    "x_px, y_px, lon, lat",
    200,
    data_columns=("x_px", "y_px"),
)
LINES_LAYOUT = Layout(
    [
        Column(
            "ag",
            ["aceleracao"],
            Measure(units.ACCELERATION, (0.001 * units.G, units.G), (0.025 * units.G, 0.15 * units.G)),
        ),
        *_PIXELS,
        Column("line", ["linha", "curve", "curva", "id"]),
        Column("higher", ["maior", "lado maior", "higher side"]),
    ],
    lambda names: {"ag", "x_px", "y_px"} <= names,
    "ag_g, x_px, y_px",
    20_000,
)
_SIDES = {
    "norte": "north",
    "sul": "south",
    "leste": "east",
    "oeste": "west",
    "dentro": "inside",
    "fora": "outside",
}
# A line closes within so many pixels of its start.
_CLOSING_PX = 5.0
# A step so many times the usual one starts a new line, if it comes with a sharp turn.
_JUMP = 4.0
_JUMP_AFTER_BLANK = 1.5
_SHARP = np.radians(60)


@dataclass(frozen=True)
class ControlPoint:
    """A point whose place is known both in the picture (x, y) and on the Earth (longitude, latitude)."""

    where: Where
    name: str | None
    pixel: tuple[float, float]
    degrees: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Tracing:
    """The clicks along one line of equal ag, in pixels.

    `wheres` are the rows of its clicks. `higher` has each side on which ag is said to rise, with the first
    cell that says so.
    """

    wheres: Sequence[Where]
    ag_g: float
    clicks: Array
    higher: Mapping[str, Where]


def step_lengths_px(clicks: Array) -> Array:
    """Return the distance from each click to the next."""
    return np.asarray(np.linalg.norm(np.diff(clicks, axis=0), axis=1))


def _pixel(row: Row, size: tuple[int, int]) -> tuple[float, float]:
    """Return a row's x and y, which must be on the picture or very near it."""
    width, height = size
    x = row.value("x_px")
    y = row.value("y_px")
    if not (-_CLOSING_PX <= x <= width + _CLOSING_PX and -_CLOSING_PX <= y <= height + _CLOSING_PX):
        raise InputError("off-the-picture", row.where(), x=x, y=y, width=width, height=height)
    return x, y


def read_control_points(path: Path, size: tuple[int, int], notes: Notes) -> list[ControlPoint]:
    """Return the control points of a table. A row with no coordinates is the seat of the town that it names.

    `size` is the picture's width and height in pixels.
    """
    points: list[ControlPoint] = []
    table = read_table(path, POINTS_LAYOUT, notes)
    reader = PointReader(table)

    def add(row: Row) -> None:
        """Add a row's point, unless an earlier one has its pixel or its coordinates."""
        column = "place" if row.has("place") else "name"
        name = row.text(column) or None
        if name and not (row.has("lon") or row.has("lat")):
            try:
                place = municipality(name, notes)
            except InputError as error:
                raise error.at(row.where(column)) from None
            name = place.label
            degrees = (place.lon, place.lat)
            if place.is_centroid:
                notes.warn("centroid", row.where(column), place=name)
        else:
            lon, lat = reader.lon_lat(row)
            if lon > 180:
                lon -= 360
            degrees = (lon, lat)
        point = ControlPoint(row.where(), name, _pixel(row, size), degrees)
        for earlier in points:
            if point.pixel == earlier.pixel or point.degrees == earlier.degrees:
                raise InputError("point-repeated", row.where(), row=earlier.where.row)
        points.append(point)

    read_each(table.rows, add)
    return points


def read_tracings(path: Path, size: tuple[int, int], notes: Notes) -> list[Tracing]:
    """Return the lines of a table of clicks. `size` is the picture's width and height in pixels."""
    rows = read_table(path, LINES_LAYOUT, notes).rows

    def check(row: Row) -> None:
        """Refuse a row whose pixel or ag cannot be read."""
        _pixel(row, size)
        if row.has("ag"):
            row.value("ag")

    read_each(rows, check)
    return [_tracing(line.rows, clicks_of(line.rows), line.ag_g, notes) for line in lines_in(rows, notes)]


def clicks_of(rows: Sequence[Row]) -> Array:
    """Return the x and y of each row, in pixels."""
    return array([(row.value("x_px"), row.value("y_px")) for row in rows])


@dataclass(frozen=True)
class Run:
    """Rows that follow each other with the same ag and the same line's name, which may be empty."""

    ag_g: float
    name: str
    rows: list[Row]


def lines_in(rows: Sequence[Row], notes: Notes) -> Iterator[Run]:
    """Yield the rows of each line in a table of clicks."""
    for run in _runs(rows):
        if run.name:
            yield run
            continue
        for part in _parts(run.rows, clicks_of(run.rows), notes):
            yield Run(run.ag_g, run.name, run.rows[part])


def _runs(rows: Sequence[Row]) -> list[Run]:
    """Return the rows in runs. A blank ag or line is that of the row above."""
    runs: list[Run] = []
    ag_g = 0.0
    name = ""
    for row in rows:
        if row.has("ag") or not runs:
            ag_g = round(row.value("ag") / units.G, 9)
        name = row.text("line") or name
        if not runs or runs[-1].ag_g != ag_g or runs[-1].name != name:
            runs.append(Run(ag_g, name, []))
        runs[-1].rows.append(row)
    return runs


def _closes(clicks: Array) -> bool:
    """Return whether a line goes well away from its start and ends there."""
    away = np.linalg.norm(clicks - clicks[0], axis=1)
    return len(clicks) > 3 and away[-1] <= _CLOSING_PX < away.max() / 3


def _parts(rows: Sequence[Row], clicks: Array, notes: Notes) -> Iterator[slice]:
    """Yield the rows of each line in a run of one ag whose lines have no names.

    They part where one closes, and at a sudden jump, which may be shorter after a blank row.
    """
    steps = step_lengths_px(clicks)
    usual = float(np.percentile(steps, 80, method="lower")) if steps.size else 0
    bends = np.abs(turns(clicks)) if steps.size else steps
    reach = 0.0
    start = 0
    for index in range(2, len(rows) - 1):
        away = np.linalg.norm(clicks[index - 1 : index + 1] - clicks[start], axis=1)
        reach = max(reach, away[0])
        is_closed = away[0] <= min(_CLOSING_PX, away[1]) and index - start > 3 and reach > 3 * _CLOSING_PX
        is_after_blank = rows[index].number > rows[index - 1].number + 1
        is_bent = bends[index - 1 : index + 1].max() > _SHARP
        jump = _JUMP_AFTER_BLANK if is_after_blank else _JUMP
        is_jump = is_bent and steps[index - 1] > jump * usual
        if is_closed or (is_jump and index - start > 1):
            if not is_closed:
                notes.warn("line-parted", rows[index].where())
            yield slice(start, index)
            start = index
            reach = 0.0
    yield slice(start, len(rows))


def _is_unfinished_ring(clicks: Array) -> bool:
    """Return whether a line turns past a half circle, and ends about a step from its start."""
    return bool(
        abs(turns(clicks).sum()) > 1.1 * np.pi
        and np.linalg.norm(clicks[-1] - clicks[0]) < 1.5 * step_lengths_px(clicks).max()
    )


def _tracing(rows: Sequence[Row], clicks: Array, ag_g: float, notes: Notes) -> Tracing:
    """Return one line, closed if it is meant as a ring."""
    if not np.ptp(clicks, axis=0).any():
        raise InputError("line-of-one-point", rows[0].where(), ag_g=ag_g)
    if _closes(clicks):
        clicks[-1] = clicks[0]
    elif _is_unfinished_ring(clicks):
        notes.warn("ring-closed", rows[-1].where())
        rows = [*rows, rows[0]]
        clicks = np.vstack([clicks, clicks[0]])
    return Tracing([row.where() for row in rows], ag_g, clicks, stated_sides(rows))


def stated_sides(rows: Sequence[Row]) -> dict[str, Where]:
    """Return each side that a line's rows call higher, with the first cell that does."""
    sides: dict[str, Where] = {}
    for row in rows:
        if row.has("higher"):
            side = choose(row.text("higher"), list(_SIDES.values()), row.where("higher"), _SIDES)
            sides.setdefault(side, row.where("higher"))
    return sides
