"""Where along a member or an edge a SAF file puts a load or a support, from 0 at its start to 1 at its end."""

from abalo.core.notes import InputError
from abalo.subjects.imported.drawing.paths import Path
from abalo.subjects.imported.saf.book import LENGTH, Row

# A length that was rounded may pass the end by this much.
_ROUNDING = 1e-3


def share_of(row: Row, heading: str, path: Path) -> float:
    """Return a distance as a share of the path's length."""
    if row.choice("Coordinate definition", ("Relative", "Absolute"), "Relative") == "Relative":
        return row.parse(heading, row.required(heading))
    return row.number(heading, LENGTH) / path.length_m


def position_of(row: Row, share: float) -> float:
    """Return the position of a point whose `share` is measured from the row's origin."""
    if not -_ROUNDING <= share <= 1 + _ROUNDING:
        raise InputError("beyond-member", row.place)
    return _from_start(row, min(max(share, 0.0), 1.0))


def stretch_of(row: Row, path: Path) -> tuple[float, float]:
    """Return the positions of the row's start point and end point. With neither, it covers the whole path.

    An end point in metres may lie past the end of the path, as it does in the format's own example.
    """
    if not row.text("Start point") and not row.text("End point"):
        return _from_start(row, 0.0), _from_start(row, 1.0)
    start = position_of(row, share_of(row, "Start point", path))
    end = share_of(row, "End point", path)
    if end > 1 and row.says("Coordinate definition", "Absolute"):
        return start, _from_start(row, end)
    return start, position_of(row, end)


def _from_start(row: Row, share: float) -> float:
    if row.choice("Origin", ("From start", "From end"), "From start") == "From end":
        return 1 - share
    return share


def is_local(row: Row) -> bool:
    """Return whether a load or a support is in the axes of what it is on."""
    return row.choice("Coordinate system", ("Global", "Local"), "Global") == "Local"
