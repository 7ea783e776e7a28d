"""From the lines traced on a placed picture to contours, and the area in which they answer."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import shapely

from abalo.codes.nbr15421.clauses import zone_of
from abalo.commands.zoning.fit_result import TracedLine
from abalo.commands.zoning.tracings import Tracing, step_lengths_px
from abalo.core.arrays import Array, array
from abalo.core.geodesy import distance_km
from abalo.core.notes import InputError, Notes, Where, within
from abalo.formats.files import PathLike
from abalo.places.outlines import outlines
from abalo.subjects.maps.geojson import as_polygon, read_shapes
from abalo.subjects.maps.zoning_maps import check_lines, check_size
from abalo.subjects.site.regions import COUNTRY, read_region
from abalo.zoning.bands import bands_of, oriented, signed_area
from abalo.zoning.fitting import Fit
from abalo.zoning.lines import Contour, Stretch, corner_cuts, subdivided

# The two areas where the code's map has lines. With none traced there, they were left out, and are not zone 0.
_SEISMIC_AREAS = (("AC", "AM", "RO", "RR", "MT", "MS"), ("CE", "RN", "PB"))
_COMPASS = {"north": (0, 1), "south": (0, -1), "east": (1, 0), "west": (-1, 0)}
_STEP_PX = 20
# A tracing that cuts the drawn line's corners by more than this is coarse.
_COARSE_PX = 2


def states_reached(points: Array, closed: bool = False) -> list[str]:
    """Return the states that a line touches, or that its polygon touches if it is `closed`."""
    shape = shapely.make_valid(shapely.Polygon(points)) if closed else shapely.LineString(points)
    rings = outlines()["states"]
    reached = []
    for state in sorted(rings):
        if any(shape.intersects(shapely.Polygon(ring)) for ring in rings[state]):
            reached.append(state)
    return reached


def traced_contours(
    tracings: Sequence[Tracing], picture: Array | None, fitted: Fit, uncertainty_km: float, notes: Notes
) -> list[Contour]:
    """Return the tracings as contours in degrees, each with the higher ag on its left.

    With a `picture`, each follows the line that is drawn there. `uncertainty_km` is that of the fit.
    """
    file = Where(tracings[0].wheres[0].file)
    length_px = sum(step_lengths_px(tracing.clicks).sum() for tracing in tracings)
    with within(file):
        check_size(len(tracings), length_px / _STEP_PX)
    contours = [_contour(tracing, picture, fitted, uncertainty_km, notes) for tracing in tracings]
    stated = [_is_left(tracing, contour) for tracing, contour in zip(tracings, contours, strict=True)]
    try:
        check_lines(contours)
        contours = oriented(contours, stated)
        bands_of(contours)
    except InputError as error:
        if error.code == "higher-side-needed":
            raise error.at(tracings[error.params["line"]].wheres[0]) from None
        raise error.at(file) from None
    return contours


def _contour(
    tracing: Tracing, picture: Array | None, fitted: Fit, uncertainty_km: float, notes: Notes
) -> Contour:
    """Return one tracing in degrees, in the order of its clicks. Coarse clicks add to its uncertainty."""
    pixels = tracing.clicks
    if picture is not None:
        from abalo.zoning.snapping import snapped

        pixels, missed = snapped(picture, pixels)
        if missed:
            notes.warn("line-not-found", tracing.wheres[missed[0]], count=len(missed))
    else:
        cuts_px = corner_cuts(pixels)
        if cuts_px.max() > _COARSE_PX:
            uncertainty_km = round(math.hypot(uncertainty_km, cuts_px.max() * fitted.pixel_km), 3)
            notes.warn("tracing-coarse", tracing.wheres[int(np.argmax(cuts_px))], km=uncertainty_km)
    pixels = subdivided(pixels, step_lengths_px(pixels), _STEP_PX)
    degrees = fitted.forward(pixels).round(5)
    differs_from_previous = np.append(True, np.diff(degrees, axis=0).any(axis=1))
    degrees = degrees[differs_from_previous]
    if len(degrees) < 2:
        raise InputError("line-of-one-point", tracing.wheres[0], ag_g=tracing.ag_g)
    return Contour(
        ag_g=tracing.ag_g,
        zone_left=zone_of(tracing.ag_g + 1e-9),
        zone_right=zone_of(tracing.ag_g - 1e-9),
        stretches=(Stretch(degrees, uncertainty_km, fitted=True),),
    )


def _leftward(contour: Contour) -> Array:
    """Return the unit vector, east and north, that points to the left of an open line's chord."""
    east, north = contour.points[-1] - contour.points[0]
    return array([-north, east]) / math.hypot(east, north)


def _is_left(tracing: Tracing, contour: Contour) -> bool | None:
    """Return whether the side that the user calls higher is the line's left, or None if no side is stated."""
    is_left = None
    for side, where in tracing.higher.items():
        with within(where):
            is_side_left = _is_left_of(contour, side)
        if is_left is not None and is_side_left != is_left:
            raise InputError("sides-disagree", where, ag_g=tracing.ag_g)
        is_left = is_side_left
    return is_left


def _is_left_of(contour: Contour, side: str) -> bool:
    """Return whether a side, such as "north" or "inside", is the line's left."""
    if side not in _COMPASS and contour.is_closed:
        return (signed_area(contour) > 0) == (side == "inside")
    lean = 0 if contour.is_closed else float(_leftward(contour) @ _COMPASS.get(side, (0, 0)))
    if abs(lean) < 0.3:
        raise InputError("side-unclear", side=side)
    return bool(lean > 0)


def described(tracing: Tracing, contour: Contour) -> TracedLine:
    """Return what the result says of a traced line: its length, and the side on which ag rises."""
    if contour.is_closed:
        higher = "inside" if signed_area(contour) > 0 else "outside"
    else:
        higher = max(_COMPASS, key=lambda name: float(_leftward(contour) @ _COMPASS[name]))
    length_km = float(distance_km(*contour.segments).sum())
    return TracedLine(tracing.wheres[0].row, contour.ag_g, length_km, contour.is_closed, higher)


def is_file(coverage: object) -> bool:
    """Return whether a coverage names a file, and not states."""
    return isinstance(coverage, Path) or (isinstance(coverage, str) and "." in coverage)


def covered_area(
    stated: PathLike | Sequence[str] | None,
    frame: Array,
    in_view: list[str],
    contours: Sequence[Contour],
    notes: Notes,
) -> tuple[list[str], tuple[Array, ...]]:
    """Return the states, and the rings, inside both of which the map answers.

    Nothing outside the picture is known. `frame` is its edge in degrees, and `in_view` the states that it shows.
    """
    if is_file(stated):
        parts = (as_polygon(shape.parts) for shape in read_shapes(Path(str(stated)), notes=notes))
        inside = shapely.union_all(list(parts)) & as_polygon([frame])
        rings = tuple(shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(inside)))
        if not rings:
            raise InputError("coverage-off-picture", Where(str(stated)))
        return sorted({state for ring in rings for state in states_reached(ring, closed=True)}), rings
    if stated:
        names = stated.replace(";", ",").split(",") if isinstance(stated, str) else stated
        wanted = {read_region(str(name), "coverage") for name in names}  # type: ignore[union-attr]
        return [state for state in in_view if wanted & {state, COUNTRY}], (frame,)
    reached: set[str] = set()
    for contour in contours:
        reached.update(states_reached(contour.points))
    untraced = []
    for area in _SEISMIC_AREAS:
        if reached.isdisjoint(area):
            untraced += [state for state in area if state in in_view]
    notes.warn("coverage-assumed")
    if untraced:
        notes.warn("states-untraced", states=untraced)
    return [state for state in in_view if state not in untraced], (frame,)
