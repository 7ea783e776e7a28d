"""From the pixels of a picture to longitude and latitude, by control points."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from abalo.core.geodesy import distance_km
from abalo.core.groups import Flags
from abalo.core.notes import InputError
from abalo.core.records import Array

Transform = Callable[[Array], Array]
LEAST_POINTS = {"affine": 3, "quadratic": 6, "thin-plate": 4}
# Points whose spread across is under this share of their spread along are on a line.
_FLAT = 0.02
# A point is mistyped if it misses by so many times the others' leave-one-out error, and by so many pixels.
_TIMES_OTHERS, _PIXELS, _MOST_MISTYPED = 5.0, 6.0, 3


@dataclass(frozen=True, eq=False)
class Fit:
    """`left_out_km` is each point's miss when it takes no part, and NaN if the others then fix no fit."""

    forward: Transform
    backward: Transform
    is_used: Flags
    residuals_km: Array
    left_out_km: Array
    pixel_km: float
    is_mirrored: bool


def _terms(points: Array, kind: str) -> Array:
    x, y = points.T
    return np.column_stack([np.ones_like(x), x, y, *([x * x, x * y, y * y] if kind == "quadratic" else [])])


def _normaliser(source: Array) -> Transform:
    middle, size = source.mean(axis=0), float(source.std(axis=0).max()) or 1.0
    return lambda points: (points - middle) / size


def _is_determined(source: Array, kind: str) -> bool:
    if len(source) < LEAST_POINTS[kind]:
        return False
    spread = np.linalg.svd(_terms(_normaliser(source)(source), kind), compute_uv=False)
    return bool(spread[-1] > (_FLAT / 10 if kind == "quadratic" else _FLAT) * spread[0])


def _transform(source: Array, target: Array, kind: str) -> Transform:
    scaled = _normaliser(source)
    if kind == "thin-plate":
        from scipy.interpolate import RBFInterpolator

        spline = RBFInterpolator(scaled(source), target, kernel="thin_plate_spline")
        return lambda points: np.asarray(spline(scaled(points)))
    weights = np.linalg.lstsq(_terms(scaled(source), kind), target)[0]
    return lambda points: _terms(scaled(points), kind) @ weights


def _left_out_km(pixels: Array, degrees: Array, kind: str) -> Array:
    misses = np.full(len(pixels), np.nan)
    for index in range(len(pixels)):
        others = np.arange(len(pixels)) != index
        if _is_determined(pixels[others], kind):
            found = _transform(pixels[others], degrees[others], kind)(pixels[[index]])
            misses[index] = distance_km(found[0], degrees[index])
    return misses


def _pixel_km(forward: Transform, at: Array) -> tuple[float, bool]:
    """The size of a pixel, and whether the picture is seen from behind. Its rows run down."""
    origin, right, down = forward(at + np.array([[0, 0], [1, 0], [0, 1]]))
    size = float(np.sqrt(distance_km(origin, right) * distance_km(origin, down)))
    return size, bool(np.linalg.det([right - origin, down - origin]) > 0)


def _sound_points(pixels: Array, degrees: Array, kind: str) -> Flags:
    """Two slips hide each other, so drop the worst points one by one, and keep the deepest clear cut."""
    if kind == "thin-plate":
        kind = "quadratic" if len(pixels) > 9 and _is_determined(pixels, "quadratic") else "affine"
    kept, sound = np.ones(len(pixels), bool), np.ones(len(pixels), bool)
    for count in range(1, _MOST_MISTYPED + 1):
        if kept.sum() <= LEAST_POINTS[kind] + count:
            break
        misses = distance_km(_transform(pixels[kept], degrees[kept], kind)(pixels[kept]), degrees[kept])
        gains = np.nan_to_num(misses * _left_out_km(pixels[kept], degrees[kept], kind))
        kept[np.flatnonzero(kept)[np.argmax(gains)]] = False
        if not _is_determined(pixels[kept], kind):
            break
        forward, others = (
            _transform(pixels[kept], degrees[kept], kind),
            _left_out_km(pixels[kept], degrees[kept], kind),
        )
        limit = max(
            _TIMES_OTHERS * root_mean_square(others), _PIXELS * _pixel_km(forward, pixels.mean(axis=0))[0]
        )
        # A kept point that the others cannot check may be the mistyped one.
        if np.isfinite(others).all() and np.all(distance_km(forward(pixels[~kept]), degrees[~kept]) > limit):
            sound = kept.copy()
    return sound


def root_mean_square(values: Array) -> float:
    """Of those that are known; NaN if none is."""
    known = values[np.isfinite(values)]
    return float(np.sqrt(np.mean(known**2))) if known.size else np.nan


def fit_points(pixels: Array, degrees: Array, kind: str) -> Fit:
    """Least squares for ``affine`` and ``quadratic``; ``thin-plate`` passes through every point."""
    if len(pixels) < LEAST_POINTS[kind]:
        raise InputError("too-few-points", count=len(pixels), fit=kind, least=LEAST_POINTS[kind])
    used = (
        _sound_points(pixels, degrees, kind) if _is_determined(pixels, kind) else np.zeros(len(pixels), bool)
    )
    if not (_is_determined(pixels[used], kind) and _is_determined(degrees[used], "affine")):
        raise InputError("points-in-line")
    forward = _transform(pixels[used], degrees[used], kind)
    residuals_km = distance_km(forward(pixels), degrees)
    left_out_km = residuals_km.copy()
    left_out_km[used] = _left_out_km(pixels[used], degrees[used], kind)
    backward = _transform(degrees[used], pixels[used], kind)
    return Fit(
        forward, backward, used, residuals_km, left_out_km, *_pixel_km(forward, pixels[used].mean(axis=0))
    )
