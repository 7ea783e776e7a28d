"""From the pixels of a picture to longitude and latitude, by control points.

A control point is known both in `pixels` (points, 2), as column and row, and in `degrees` (points, 2).
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from functools import partial

import numpy as np

from abalo.core.arrays import Array, Flags, array
from abalo.core.geodesy import distance_km
from abalo.core.notes import InputError

Transform = Callable[[Array], Array]
"""A function from points (points, 2) to points (points, 2). It is no lambda, so a fit can pass between processes."""


class FitKind(StrEnum):
    """The form of a transform. The first two are by least squares, and a thin plate passes through every point."""

    AFFINE = "affine"
    QUADRATIC = "quadratic"
    THIN_PLATE = "thin-plate"


LEAST_POINTS: dict[str, int] = {FitKind.AFFINE: 3, FitKind.QUADRATIC: 6, FitKind.THIN_PLATE: 4}
# Points whose spread across is under this share of their spread along are on a line.
_FLAT = 0.02
# A point is mistyped if it misses by so many times the others' leave-one-out error, and by so many pixels.
_TIMES_OTHERS = 5.0
_PIXELS = 6.0
_MOST_MISTYPED = 3


@dataclass(frozen=True, eq=False)
class Fit:
    """A picture's place on the ground. Each array is (points,), over the control points.

    Attributes:
        forward: From pixels to degrees.
        backward: From degrees to pixels.
        is_used: Whether the point takes part. One that looks mistyped does not.
        residuals_km: Each point's miss.
        left_out_km: Its miss when it takes no part, and NaN if the others then fix no fit.
        pixel_km: The size of a pixel on the ground.
        is_mirrored: Whether the picture is seen from behind.
    """

    forward: Transform
    backward: Transform
    is_used: Flags
    residuals_km: Array
    left_out_km: Array
    pixel_km: float
    is_mirrored: bool


def fit_points(pixels: Array, degrees: Array, kind: str) -> Fit:
    """Return the fit of one `FitKind` to the control points, or refuse points that are too few or in a line."""
    if len(pixels) < LEAST_POINTS[kind]:
        raise InputError("too-few-points", count=len(pixels), fit=kind, least=LEAST_POINTS[kind])
    if not _is_determined(pixels, kind):
        raise InputError("points-in-line")
    is_used = _sound_points(pixels, degrees, kind)
    used_pixels = pixels[is_used]
    used_degrees = degrees[is_used]
    if not (_is_determined(used_pixels, kind) and _is_determined(used_degrees, FitKind.AFFINE)):
        raise InputError("points-in-line")

    forward = _transform(used_pixels, used_degrees, kind)
    residuals_km = distance_km(forward(pixels), degrees)
    left_out_km = residuals_km.copy()
    left_out_km[is_used] = _left_out_km(used_pixels, used_degrees, kind)
    middle = used_pixels.mean(axis=0)
    return Fit(
        forward=forward,
        backward=_transform(used_degrees, used_pixels, kind),
        is_used=is_used,
        residuals_km=residuals_km,
        left_out_km=left_out_km,
        pixel_km=_pixel_km(forward, middle),
        is_mirrored=_is_mirrored(forward, middle),
    )


def root_mean_square(values: Array) -> float:
    """Return the root mean square of the `values` that are known, in their unit; NaN if none is."""
    known = values[np.isfinite(values)]
    if known.size == 0:
        return np.nan
    return float(np.sqrt(np.mean(known**2)))


def _terms(points: Array, kind: str) -> Array:
    """Return what a polynomial's coefficients multiply, (points, terms)."""
    x, y = points.T
    terms = [np.ones_like(x), x, y]
    if kind == FitKind.QUADRATIC:
        terms += [x * x, x * y, y * y]
    return np.column_stack(terms)


def _normaliser(source: Array) -> Transform:
    """Return the shift and scaling that centre these points and give them a spread of 1."""
    middle = source.mean(axis=0)
    size = float(source.std(axis=0).max()) or 1.0
    return partial(_shifted_and_scaled, middle, size)


def _shifted_and_scaled(middle: Array, size: float, points: Array) -> Array:
    return (points - middle) / size


def _is_determined(source: Array, kind: str) -> bool:
    """Return whether the points are many enough, and spread widely enough, to fix a transform."""
    if len(source) < LEAST_POINTS[kind]:
        return False
    normalised = _normaliser(source)
    spreads = np.linalg.svd(_terms(normalised(source), kind), compute_uv=False)
    least_share = _FLAT / 10 if kind == FitKind.QUADRATIC else _FLAT
    return bool(spreads[-1] > least_share * spreads[0])


def _transform(source: Array, target: Array, kind: str) -> Transform:
    normalised = _normaliser(source)
    if kind == FitKind.THIN_PLATE:
        from scipy.interpolate import RBFInterpolator

        spline = RBFInterpolator(normalised(source), target, kernel="thin_plate_spline")
        return partial(_by_spline, spline, normalised)
    coefficients = array(np.linalg.lstsq(_terms(normalised(source), kind), target)[0])
    return partial(_by_polynomial, coefficients, kind, normalised)


def _by_spline(spline: Transform, normalised: Transform, points: Array) -> Array:
    return np.asarray(spline(normalised(points)))


def _by_polynomial(coefficients: Array, kind: str, normalised: Transform, points: Array) -> Array:
    return _terms(normalised(points), kind) @ coefficients


def _left_out_km(pixels: Array, degrees: Array, kind: str) -> Array:
    """Return each point's miss from the fit to all the others, or NaN where they fix none."""
    misses_km = np.full(len(pixels), np.nan)
    for index in range(len(pixels)):
        others = np.arange(len(pixels)) != index
        if _is_determined(pixels[others], kind):
            forward = _transform(pixels[others], degrees[others], kind)
            misses_km[index] = distance_km(forward(pixels[[index]])[0], degrees[index])
    return misses_km


def _pixel_corners(forward: Transform, pixel: Array) -> Array:
    """Return the degrees of a pixel, of the one to its right and of the one under it."""
    return forward(pixel + np.array([[0, 0], [1, 0], [0, 1]]))


def _pixel_km(forward: Transform, pixel: Array) -> float:
    origin, right, down = _pixel_corners(forward, pixel)
    return float(np.sqrt(distance_km(origin, right) * distance_km(origin, down)))


def _is_mirrored(forward: Transform, pixel: Array) -> bool:
    """Return whether the picture is seen from behind. Its rows run down, so a true one has a negative determinant."""
    origin, right, down = _pixel_corners(forward, pixel)
    return bool(np.linalg.det([right - origin, down - origin]) > 0)


def _sound_points(pixels: Array, degrees: Array, kind: str) -> Flags:
    """Return which points do not look mistyped.

    Two slips hide each other, so it drops the worst points one by one, and keeps the deepest clear cut.
    """
    if kind == FitKind.THIN_PLATE:
        # A thin plate misses no point, so a polynomial judges them.
        has_many = len(pixels) > 9 and _is_determined(pixels, FitKind.QUADRATIC)
        kind = FitKind.QUADRATIC if has_many else FitKind.AFFINE
    is_kept = np.ones(len(pixels), bool)
    is_sound = is_kept.copy()
    for dropped_count in range(1, _MOST_MISTYPED + 1):
        if is_kept.sum() <= LEAST_POINTS[kind] + dropped_count:
            break
        worst = _worst_point(pixels[is_kept], degrees[is_kept], kind)
        is_kept[np.flatnonzero(is_kept)[worst]] = False
        if not _is_determined(pixels[is_kept], kind):
            break
        if _is_clear_cut(pixels, degrees, is_kept, kind):
            is_sound = is_kept.copy()
    return is_sound


def _worst_point(pixels: Array, degrees: Array, kind: str) -> int:
    """Return the index of the point whose removal most lowers the sum of the squared misses."""
    forward = _transform(pixels, degrees, kind)
    misses_km = distance_km(forward(pixels), degrees)
    gains_km2 = np.nan_to_num(misses_km * _left_out_km(pixels, degrees, kind))
    return int(np.argmax(gains_km2))


def _is_clear_cut(pixels: Array, degrees: Array, is_kept: Flags, kind: str) -> bool:
    """Return whether every dropped point is far off the fit to those that are kept."""
    kept_km = _left_out_km(pixels[is_kept], degrees[is_kept], kind)
    if not np.isfinite(kept_km).all():
        # A kept point that the others cannot check may be the mistyped one.
        return False
    forward = _transform(pixels[is_kept], degrees[is_kept], kind)
    pixel_km = _pixel_km(forward, pixels.mean(axis=0))
    limit_km = max(_TIMES_OTHERS * root_mean_square(kept_km), _PIXELS * pixel_km)
    dropped_km = distance_km(forward(pixels[~is_kept]), degrees[~is_kept])
    return bool(np.all(dropped_km > limit_km))
