"""Following a drawn line between a few clicks on it. Points are columns and rows of pixels."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse.csgraph import dijkstra

from abalo.core.groups import Indices
from abalo.core.records import Array, array

# How far a click may miss, as a share of the picture's longer side, and at least in pixels.
_REACH, _LEAST_REACH = 0.01, 6
# Ink is 1 on the line and 0 on the paper. A pixel of paper costs so many of line.
_PAPER_COST, _FAINT, _LEAST_INKED, _LEAST_CONTRAST = 60.0, 0.45, 0.6, 20.0
_MOST_INKED, _THICKEST_PX, _LONGEST_DETOUR = 0.25, 9, 1.6
Ink = Callable[[Array], Array]


def snapped(picture: Array, clicks: Array) -> tuple[Array, list[int]]:
    """The line through the clicks, and the clicks after which none was found: there it runs straight.

    `picture` has rows, columns and colours from 0 to 255.
    """
    reach = max(round(_REACH * max(picture.shape)), _LEAST_REACH)
    corners = np.clip(np.round(clicks).astype(int), 0, np.array(picture.shape[1::-1]) - 1)
    windows = [_window(picture, corner, corner, reach) for corner in corners]
    around = [
        _without_lines(_window(picture, corner, corner, 2 * reach)[0])
        for corner in corners[:: 1 + len(corners) // 30]
    ]
    shares = [np.mean(_apart(one, np.median(one, axis=(0, 1))) > _LEAST_CONTRAST) for one in around]
    ink = _edges(around) if np.median(shares) > _MOST_INKED else _lines([window for window, _ in windows])
    if ink is None:
        return clicks, list(range(len(clicks) - 1))
    anchors = []
    for corner, (window, origin) in zip(corners, windows, strict=True):
        spots = np.moveaxis(np.indices(window.shape[:2])[::-1], 0, -1) + origin
        score = np.where(ink(window) > _FAINT, ink(window), 0) - 0.3 * _apart(spots, corner) / reach
        anchors.append(spots.reshape(-1, 2)[np.argmax(score)])
    parts, missed = [array(anchors[:1])], []
    for index, (start, end) in enumerate(pairwise(anchors)):
        window, origin = _window(picture, start, end, reach + int(np.hypot(*(end - start)) / 2))
        path = _cheapest_path(inked := ink(window), start - origin, end - origin)
        is_detour = len(path) > _LONGEST_DETOUR * np.hypot(*(end - start)) + reach
        if is_detour or np.mean(inked[path[:, 1], path[:, 0]] > _FAINT) < _LEAST_INKED:
            missed.append(index)
            parts.append(np.linspace(start, end, len(path))[1:])
        else:
            parts.append(array(path[1:] + origin))
    line = np.concatenate(parts)
    smooth = ndimage.gaussian_filter1d(line, 2.0, axis=0, mode="nearest")
    return np.concatenate([line[:1], smooth[3:-3:3], line[-1:]]), missed


def _lines(windows: Sequence[Array]) -> Ink | None:
    """A drawn line has the colour that stands out near most clicks."""
    colours = [window.reshape(-1, 3) for window in windows]
    papers = array([np.median(found, axis=0) for found in colours])
    inks = array(
        [found[np.argmax(_apart(found, paper))] for found, paper in zip(colours, papers, strict=True)]
    )
    colour = inks[np.argmin(_apart(inks[:, None], inks).sum(axis=1))]
    contrast = float(np.median(_apart(papers, colour)))
    if contrast < _LEAST_CONTRAST:
        return None
    return lambda window: array(np.clip(1 - _apart(window, colour) / contrast, 0, 1))


def _edges(windows: Sequence[Array]) -> Ink:
    """Where two colours share the windows, the clicks are on the edge of a filled band."""
    steepest = float(np.median([_steepness(window).max() for window in windows]))
    return lambda window: array(np.clip(_steepness(_without_lines(window)) / steepest, 0, 1))


def _without_lines(window: Array) -> Array:
    """Borders and lettering, which are darker than their ground, would draw the path away."""
    return np.asarray(ndimage.grey_closing(window, (_THICKEST_PX, _THICKEST_PX, 1)))


def _apart(colours: Array, other: Array) -> Array:
    return np.asarray(np.linalg.norm(colours - other, axis=-1))


def _steepness(window: Array) -> Array:
    return np.asarray(np.sqrt(np.sum(np.square(np.gradient(window, axis=(0, 1))), axis=(0, 3))))


def _window(picture: Array, one: Array, other: Array, margin: int) -> tuple[Array, Array]:
    """The picture round two points, a little blurred so that a line is darkest along its middle, and its corner."""
    low, high = np.maximum(np.minimum(one, other) - margin, 0), np.maximum(one, other) + margin + 1
    cut = picture[low[1] : high[1], low[0] : high[0]].astype(np.float32)
    return ndimage.gaussian_filter(cut, (0.9, 0.9, 0)), low


def _cheapest_path(ink: Array, start: Array, end: Array) -> Indices:
    cost, index = (1 + _PAPER_COST * (1 - ink) ** 2).ravel(), np.arange(ink.size).reshape(ink.shape)
    steps = [
        (index[:, :-1], index[:, 1:], 1),
        (index[:-1], index[1:], 1),
        (index[:-1, :-1], index[1:, 1:], 2**0.5),
        (index[:-1, 1:], index[1:, :-1], 2**0.5),
    ]
    here = np.concatenate([one.ravel() for one, _, _ in steps])
    there = np.concatenate([other.ravel() for _, other, _ in steps])
    lengths = np.concatenate([np.full(step[0].size, step[2]) for step in steps])
    graph = sparse.csr_matrix((lengths * (cost[here] + cost[there]), (here, there)), (ink.size, ink.size))
    first, path = index[start[1], start[0]], [index[end[1], end[0]]]
    _, previous = dijkstra(graph, directed=False, indices=first, return_predecessors=True)
    while path[-1] != first:
        path.append(previous[path[-1]])
    return np.asarray(np.column_stack(np.unravel_index(path[::-1], ink.shape)[::-1]))
