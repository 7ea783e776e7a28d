"""The columns of a table that give a point, and the reading of them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from abalo.core.coordinates import HEMISPHERES, Axis, hemisphere_of_column, read_degrees
from abalo.core.notes import InputError, Where, within
from abalo.core.quantities import LATITUDE, LONGITUDE
from abalo.core.text import fold
from abalo.core.units import ANGLE, Dimension
from abalo.formats.tables.column_rules import UnreadColumn
from abalo.formats.tables.headers import Column, Heading
from abalo.formats.tables.rows import Row, Table

_NAMES: dict[Axis, tuple[str, ...]] = {"lat": ("lat", "latitude"), "lon": ("lon", "longitude", "long", "lng")}
# A coordinate may be spread over several columns. These follow that of its degrees.
_PARTS = {
    "minutes": ("min", "minutes", "minutos"),
    "seconds": ("sec", "seg", "seconds", "segundos"),
    "hemisphere": ("hem", "hemisphere", "hemisferio", "ns", "ew", "lo"),
}
_BARE_HEMISPHERES: dict[Axis, tuple[str, ...]] = {"lat": ("ns",), "lon": ("ew", "lo", "eo", "we")}
_DEGREE_WORDS = ("", "°", "o", "deg", "degrees", "grau", "graus")
_NOTATIONS = ("dd", "dms", "gms", "decimal", "decimaldegrees", "grausdecimais")
_DECIMAL = re.compile(r"\D*\d+[.,]\d+\D*")
_PROMISES_MINUTES = re.compile(r"(?<![a-z])(?:[dg]ms|mm?|mins?|minut[eo]s?|['′’])(?![a-z])", re.IGNORECASE)
_ZERO_DECIMALS = re.compile(r"[.,]0+$")
_WHOLE = re.compile(r"\D*\d*(?:[.,]0+)?\D*")
# These match a whole heading, folded. A blank one may be under a merged one.
_LIKE_MINUTES = re.compile(r"((lat|lon)[a-z]*? ?)?(m|mm|min\w*)( \w+)?|")
_LIKE_HEMISPHERE = re.compile(r"((lat|lon)[a-z]*? ?)?(h|hem\w*|ref|dir|n ?s|[el] ?[wo])( \w+)?|")
_DATUMS = ("wgs84", "sirgas", "sirgas2000", "etrs89")


def _degree_units(axis: Axis) -> Dimension:
    """Return what a heading may say after the coordinate's name, as in ``Lat (°S)`` or ``Latitude (GMS)``."""
    units = [*ANGLE.factors, *_DEGREE_WORDS, *_NOTATIONS, *_DATUMS]
    for hemisphere, (hemisphere_axis, _) in HEMISPHERES.items():
        if hemisphere_axis == axis:
            units += [word + hemisphere for word in _DEGREE_WORDS]
    return replace(ANGLE, factors=dict.fromkeys(units, 1.0))


def coordinate_columns() -> list[Column]:
    """Return the columns of a layout whose points `PointReader` reads."""
    columns = []
    for axis, names in _NAMES.items():
        measure = LATITUDE if axis == "lat" else LONGITUDE
        columns.append(Column(axis, names, replace(measure, dimension=_degree_units(axis))))
    return columns + part_columns()


def part_columns() -> list[Column]:
    """Return the columns of the minutes, the seconds and the hemisphere of each coordinate."""
    columns = []
    for axis, names in _NAMES.items():
        for part, words in _PARTS.items():
            aliases = [f"{name} {word}" for name in names for word in words]
            if part == "hemisphere":
                aliases += _BARE_HEMISPHERES[axis]
            columns.append(Column(f"{axis}_{part}", aliases))
    return columns


def in_degrees(axis: Axis) -> list[str]:
    """Return the headings of a coordinate's whole degrees, such as ``lat graus``."""
    return [f"{name} {word}" for name in _NAMES[axis] for word in ("deg", "degrees", "graus")]


def parts_of(axis: Axis) -> list[str]:
    """Return the names of the columns of a coordinate's degrees, minutes, seconds and hemisphere."""
    return [axis, *(f"{axis}_{part}" for part in _PARTS)]


def joined(degrees: str, minutes: str, seconds: str, hemisphere: str) -> str:
    """Return a coordinate's cells as one text. A spreadsheet may write 4 degrees as 4.0.

    >>> joined("4.0", "33", "", "S"), joined("0", "-30", "", "")
    ('4 33 S', '-0 30')
    """
    if not degrees:
        return ""
    degrees = _ZERO_DECIMALS.sub("", degrees)
    minutes = _ZERO_DECIMALS.sub("", minutes)
    # A spreadsheet cannot keep the sign of −0°, so people put it on the minutes, or on every part.
    if degrees == "0" and (minutes.startswith("-") or seconds.startswith("-")):
        degrees = "-0"
    if degrees.startswith("-"):
        minutes = minutes.removeprefix("-")
        seconds = seconds.removeprefix("-")
    return " ".join(filter(None, (degrees, minutes, seconds, hemisphere)))


def lacks_minutes(degrees: str, minutes: str, seconds: str) -> bool:
    """Say whether a row leaves its minutes blank, in a table that has a column of them. Decimal degrees need none."""
    return bool(degrees and not minutes and (seconds or _WHOLE.fullmatch(degrees)))


def refuse_packed_minutes(heading: Heading, cells: Iterable[object]) -> None:
    """Refuse 4.33 under a heading that speaks of minutes and seconds: it may be 4°33'."""
    if not _PROMISES_MINUTES.search(heading.text):
        return
    for cell in cells:
        if _DECIMAL.fullmatch(str(cell)) and not _WHOLE.fullmatch(str(cell)):
            raise InputError("minutes-or-decimals", value=str(cell))


def refuse_unread_parts(
    where: Where,
    headings: Mapping[str, Heading],
    unread: Sequence[UnreadColumn],
    axis: Axis,
    degrees: Sequence[object],
) -> None:
    """Refuse a column that is not read and seems to hold a coordinate's minutes or its hemisphere."""
    lacks_hemisphere = f"{axis}_hemisphere" not in headings
    has_whole_degrees_alone = f"{axis}_minutes" not in headings and _are_whole(degrees)
    for column in unread:
        title = fold(column.text)
        is_of_axis = column.index == headings[axis].index + 1 or title.startswith(axis)
        may_be_hemisphere = _LIKE_HEMISPHERE.fullmatch(title) and (title or is_of_axis)
        if lacks_hemisphere and may_be_hemisphere and _holds_hemispheres(column, axis):
            raise column.refusal(where, "hemisphere")
        may_be_minutes = _LIKE_MINUTES.fullmatch(title) and is_of_axis and column.has_numbers
        if has_whole_degrees_alone and may_be_minutes:
            raise column.refusal(where, "minutes")
    if has_whole_degrees_alone and headings.keys() & {"lat_minutes", "lon_minutes"}:
        raise InputError("minutes-of-one", replace(where, column=headings[axis].text))


def _are_whole(cells: Sequence[object]) -> bool:
    texts = [str(cell) for cell in cells]
    return any(texts) and all(map(_WHOLE.fullmatch, texts))


def _holds_hemispheres(column: UnreadColumn, axis: Axis) -> bool:
    """Say whether a column holds only hemispheres of this axis, with south or west among them."""
    meanings = {HEMISPHERES.get(fold(str(cell))) for cell in column.cells}
    return (axis, -1) in meanings and meanings <= {(axis, -1), (axis, 1)}


class PointReader:
    """Reads the points of one table, with the hemispheres that its headings give."""

    def __init__(self, table: Table) -> None:
        self._hemispheres: dict[Axis, str] = {}
        for axis in _NAMES:
            heading = table.headings.get(axis)
            if heading is None:
                continue
            cells = [row.text(axis) for row in table.rows]
            refuse_unread_parts(table.where, table.headings, table.unread, axis, cells)
            with within(replace(table.where, column=heading.text)):
                title = f"{heading.text} {heading.unit or ''}"
                self._hemispheres[axis] = hemisphere_of_column(title, cells, axis)

    def lon_lat(self, row: Row) -> tuple[float, float]:
        """Return a row's longitude and latitude in degrees."""
        return self.degrees(row, "lon"), self.degrees(row, "lat")

    def degrees(self, row: Row, axis: Axis) -> float:
        """Return a row's longitude or latitude in degrees."""
        if not row.has(axis):
            raise InputError("empty-cell", row.where(axis))
        degrees, minutes, seconds, hemisphere = map(row.text, parts_of(axis))
        expects_minutes = bool(seconds) or f"{axis}_minutes" in row.table.headings
        if expects_minutes and lacks_minutes(degrees, minutes, seconds):
            raise InputError("empty-cell", row.where(f"{axis}_minutes"))
        text = joined(degrees, minutes, seconds, hemisphere)
        with within(row.where(axis)):
            refuse_packed_minutes(row.table.headings[axis], [text])
            return read_degrees(text, axis, self._hemispheres[axis])
