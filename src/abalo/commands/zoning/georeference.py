"""From a picture of a zoning map to lines in longitude and latitude."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from abalo.codes import ZONED
from abalo.commands.zoning.fit_result import FittedPoint, Georeference
from abalo.commands.zoning.traced import (
    covered_area,
    described,
    is_file,
    states_reached,
    traced_contours,
)
from abalo.commands.zoning.tracings import ControlPoint, read_control_points, read_tracings
from abalo.core.arrays import array
from abalo.core.notes import InputError, Notes, Where
from abalo.core.text import shorten
from abalo.formats.choices import choose
from abalo.formats.files import PathLike
from abalo.formats.pictures import read_picture
from abalo.subjects.site.resolve import is_same_edition
from abalo.zoning.contours import UNSTATED, ContourMap
from abalo.zoning.fitting import LEAST_POINTS, Fit, fit_points, root_mean_square
from abalo.zoning.lines import subdivided

FIT_ALIASES = {
    "second-order": "quadratic",
    "polynomial": "quadratic",
    "quadratico": "quadratic",
    "tps": "thin-plate",
    "afim": "affine",
}
# A fit is poor if its leave-one-out error passes both of these.
_POOR_KM = 10
_POOR_PX = 5


def georeference(
    image: PathLike,
    *,
    points: PathLike,
    lines: PathLike | None = None,
    fit: str = "affine",
    snap: bool = False,
    edition: str | None = None,
    coverage: PathLike | Sequence[str] | None = None,
) -> Georeference:
    """Place a picture of a zoning map on the Earth, and turn the lines traced on it into a map for ``map=``.

    Args:
        image: The picture: PNG, JPEG, TIFF, BMP, GIF or WebP.
        points: A table of control points: ``x_px`` and ``y_px``, in pixels from the top left corner, and
            either ``lon`` and ``lat`` in degrees or a ``place``.
        lines: A table of the traced lines: ``ag_g``, ``x_px`` and ``y_px``, in order along each. With none,
            the picture is placed and no map is made.
        fit: The transformation from pixels to degrees: ``"affine"``, ``"quadratic"`` or ``"thin-plate"``.
        snap: Whether to follow the drawn line between the traced points.
        edition: The edition of the code that the picture is from, such as ``"nbr15421:2023"``.
        coverage: The states, or a GeoJSON file of polygons, in which every line was traced. With none, it is
            the picture, less any of the code's two seismic areas in which no line was traced.
    """
    notes = Notes()
    kind = choose(fit, list(LEAST_POINTS), Where(key="fit"), FIT_ALIASES)
    picture = read_picture(Path(image))
    height, width = picture.shape[:2]
    size = (width, height)
    control_points = read_control_points(Path(points), size, notes)
    pixels = array([point.pixel for point in control_points])
    degrees = array([point.degrees for point in control_points])
    try:
        fitted = fit_points(pixels, degrees, kind)
    except InputError as error:
        raise error.at(Where(str(points))) from None
    error_km = root_mean_square(fitted.left_out_km[fitted.is_used])
    fitted_points = _fitted_points(control_points, fitted, notes)

    corners = array([(0, 0), (width, 0), (width, height), (0, height), (0, 0)])
    frame = fitted.forward(subdivided(corners, np.ones(4), 1 / 16)).round(5)
    in_view = states_reached(frame, closed=True)
    _note_fit(fitted, error_km, in_view, notes)
    uncertainty_km = round(float(np.fmax(error_km, fitted.pixel_km)), 3)
    edition_name = _edition_name(edition)

    zoning = None
    traced_lines = []
    if lines is None:
        notes.info("no-lines-traced")
    else:
        tracings = read_tracings(Path(lines), size, notes)
        contours = traced_contours(tracings, picture if snap else None, fitted, uncertainty_km, notes)
        covered, area = covered_area(coverage, frame, in_view, contours, notes)
        by_level = tuple(sorted(contours, key=lambda contour: contour.ag_g))
        zoning = ContourMap("contours.geojson", edition_name, by_level, {"fitted": covered}, area=area)
        for tracing, contour in zip(tracings, contours, strict=True):
            traced_lines.append(described(tracing, contour))
        if not edition:
            notes.warn("edition-unstated")
    inputs = (image, points, lines, coverage if is_file(coverage) else None)
    return Georeference(
        fit=kind,
        rms_km=root_mean_square(fitted.residuals_km[fitted.is_used]),
        leave_one_out_rms_km=_known(error_km),
        pixel_km=fitted.pixel_km,
        uncertainty_km=uncertainty_km,
        edition=edition_name,
        coverage=tuple(zoning.kinds) if zoning else (),
        points=fitted_points,
        lines=tuple(traced_lines),
        notes=tuple(notes),
        picture=picture,
        fitted=fitted,
        zoning=zoning,
        inputs=tuple(Path(str(path)).absolute() for path in inputs if path is not None),
    )


def _fitted_points(points: Sequence[ControlPoint], fitted: Fit, notes: Notes) -> tuple[FittedPoint, ...]:
    """Return each control point with its misses, and warn of those that the fit left out."""
    rows = []
    for index, point in enumerate(points):
        x_px, y_px = point.pixel
        lon, lat = point.degrees
        row = FittedPoint(
            row=point.where.row,
            name=point.name,
            x_px=x_px,
            y_px=y_px,
            lon=lon,
            lat=lat,
            residual_km=float(fitted.residuals_km[index]),
            leave_one_out_km=_known(float(fitted.left_out_km[index])),
            used=bool(fitted.is_used[index]),
        )
        rows.append(row)
        if not row.used:
            fitted_lon, fitted_lat = fitted.forward(array([point.pixel]))[0]
            notes.warn("point-left-out", point.where, km=row.residual_km, lon=fitted_lon, lat=fitted_lat)
    return tuple(rows)


def _edition_name(edition: str | None) -> str:
    """Return the id of the code's edition that the user means, or else the user's own words."""
    for code in ZONED:
        year = code[-4:]
        if is_same_edition(edition or "", code, year):
            return code
    return shorten(edition or UNSTATED)


def _known(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _note_fit(fitted: Fit, error_km: float, in_view: Sequence[str], notes: Notes) -> None:
    if np.isnan(fitted.left_out_km[fitted.is_used]).any():
        notes.warn("fit-unchecked")
    if error_km > max(_POOR_KM, _POOR_PX * fitted.pixel_km):
        notes.warn("fit-poor", km=error_km)
    if fitted.is_mirrored:
        notes.warn("fit-mirrored")
    if not in_view:
        notes.warn("picture-abroad")
