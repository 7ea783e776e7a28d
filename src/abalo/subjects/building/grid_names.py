"""Places on a grid as the user names them: the crossing ``B3``, the stretch ``A1-C1``."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise, product

from abalo.core.notes import InputError, Where
from abalo.core.text import shorten
from abalo.structures.frame import grid

_CROSSING = re.compile(r"([A-Z]{1,2}) ?(\d{1,3})")
_DASH = re.compile("[-–]")


def extent_name(part: grid.Grid) -> str:
    """Return the name of a part of a grid, by its corners: ``A1-D4``."""
    return f"{grid.label(part.first)}-{grid.label(part.last)}"


def stretch_names(bays: Collection[grid.Bay]) -> list[str]:
    """Return the fewest stretches of axes that cover these bays. `read_bays` reads them back.

    >>> stretch_names([((0, 0), (1, 0)), ((1, 0), (2, 0)), ((2, 0), (2, 1))])
    ['A1-C1', 'C1-C2']
    """
    names = []
    remaining = set(bays)
    while remaining:
        start, end = min(remaining)
        step_i = end[0] - start[0]
        step_j = end[1] - start[1]
        bay = (start, end)
        while bay in remaining:
            remaining.remove(bay)
            end = bay[1]
            bay = (end, (end[0] + step_i, end[1] + step_j))
        names.append(f"{grid.label(start)}-{grid.label(end)}")
    return names


def read_crossing(text: str, plan: grid.Grid, where: Where) -> grid.Point:
    """Return the crossing that a name such as ``B3`` stands for, as the indices of its axes along x and y."""
    letters = [grid.letters(index) for index in range(len(plan.x_m))]
    match = _CROSSING.fullmatch(text.strip().upper())
    if match:
        letter = match[1]
        number = int(match[2])
        if letter in letters and 1 <= number <= len(plan.y_m):
            return letters.index(letter), number - 1
    last = grid.label((len(plan.x_m) - 1, len(plan.y_m) - 1))
    raise InputError("no-such-crossing", where, value=shorten(text), last=last)


def read_ends(text: str, plan: grid.Grid, where: Where) -> list[grid.Point]:
    """Return the crossings that a dash joins, as in ``A1-C1``."""
    return [read_crossing(name, plan, where) for name in _DASH.split(text)]


def read_bays(stretches: Sequence[str], plan: grid.Grid, where: Where) -> list[grid.Bay]:
    """Return the bays on stretches of axes, such as ``A1-C1``."""
    bays: list[grid.Bay] = []
    for text in stretches:
        ends = sorted(read_ends(text, plan, where))
        first_i, first_j = ends[0]
        last_i, last_j = ends[-1]
        is_along_x = first_j == last_j and first_i != last_i
        is_along_y = first_i == last_i and first_j != last_j
        if len(ends) != 2 or not (is_along_x or is_along_y):
            raise InputError("not-a-grid-line", where, value=shorten(text))
        bays += pairwise(product(range(first_i, last_i + 1), range(first_j, last_j + 1)))
    return bays
