"""Following a drawn line between a few clicks on it. Points are columns and rows of pixels."""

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
_MOST_INKED = 0.27


def snapped(picture: Array, clicks: Array) -> tuple[Array, list[int]]:
    """The line through the clicks, and the clicks after which none was found: there it runs straight.

    `picture` has rows, columns and colours from 0 to 255.
    """
    reach = max(round(_REACH * max(picture.shape)), _LEAST_REACH)
    corners = np.clip(np.round(clicks).astype(int), 0, np.array(picture.shape[1::-1]) - 1)
    windows = [_window(picture, corner, corner, reach) for corner in corners]
    # The line's colour is the one that stands out near most clicks.
    colours = [window.reshape(-1, 3) for window, _ in windows]
    papers = array([np.median(found, axis=0) for found in colours])
    inks = array(
        [found[np.argmax(_apart(found, paper))] for found, paper in zip(colours, papers, strict=True)]
    )
    colour = inks[np.argmin(_apart(inks[:, None], inks).sum(axis=1))]
    contrast = float(np.median(_apart(papers, colour)))
    if contrast < _LEAST_CONTRAST:
        return clicks, list(range(len(clicks) - 1))

    def likeness(window: Array) -> Array:
        return array(np.clip(1 - _apart(window, colour) / contrast, 0, 1))

    def edge(window: Array) -> Array:
        return array(np.clip(_steepness(window) / steepest, 0, 1))

    # Much of that colour around the clicks is a filled band, and not a line: its edge is followed.
    around = [_window(picture, corner, corner, 3 * reach)[0] for corner in corners]
    steepest = float(np.median([_steepness(window).max() for window, _ in windows]))
    ink = edge if np.median([np.mean(likeness(one) > _FAINT) for one in around]) > _MOST_INKED else likeness
    anchors = []
    for corner, (window, origin) in zip(corners, windows, strict=True):
        spots = np.moveaxis(np.indices(window.shape[:2])[::-1], 0, -1) + origin
        score = np.where(ink(window) > _FAINT, ink(window), 0) - 0.3 * _apart(spots, corner) / reach
        anchors.append(spots.reshape(-1, 2)[np.argmax(score)])
    parts, missed = [array(anchors[:1])], []
    for index, (start, end) in enumerate(pairwise(anchors)):
        window, origin = _window(picture, start, end, reach + int(np.hypot(*(end - start)) / 2))
        path = _cheapest_path(ink(window), start - origin, end - origin)
        if np.mean(ink(window)[path[:, 1], path[:, 0]] > _FAINT) < _LEAST_INKED:
            missed.append(index)
            parts.append(np.linspace(start, end, len(path))[1:])
        else:
            parts.append(array(path[1:] + origin))
    line = np.concatenate(parts)
    smooth = ndimage.gaussian_filter1d(line, 2.0, axis=0, mode="nearest")
    return np.concatenate([line[:1], smooth[3:-3:3], line[-1:]]), missed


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
