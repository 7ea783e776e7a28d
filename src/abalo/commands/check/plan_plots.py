"""Pictures of a building on a grid, with the letters and numbers that its file gives the axes."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle

from abalo.core.language import Translator
from abalo.reports.style import line
from abalo.structures.frame import grid
from abalo.subjects.frame.plots import name_axis

_FAINT = "#B8C0CA"
_INK = line(0)["color"]
_WALL = line(2)["color"]
# The axes reach past the grid by this share of its longer side.
_MARGIN = 0.07
# More names than this would overlap along one side of a plan, so only some axes are then named.
_MOST_NAMES = 16


def plans(canvas: Figure, t: Translator, whole: grid.Grid, storeys: Mapping[str, grid.Storey]) -> None:
    """Draw the plan of each storey on the `whole` grid, side by side. A storey's key is its title."""
    panels = canvas.subplots(1, len(storeys), squeeze=False).ravel()
    for axes, (title, storey) in zip(panels, storeys.items(), strict=True):
        _draw_axes(axes, t, whole)
        _draw_members(axes, storey)
        axes.autoscale_view()
        axes.set(aspect="equal", title=title)
        axes.set_axis_off()
    handles = [Rectangle((0, 0), 1, 1, color=_INK)]
    labels = [t("spatial.plan-columns")]
    if any(storey.walls for storey in storeys.values()):
        handles.append(Rectangle((0, 0), 1, 1, color=_WALL))
        labels.append(t("spatial.plan-walls"))
    canvas.legend(handles, labels, loc="outside lower center", ncols=2)


def _draw_axes(axes: Axes, t: Translator, whole: grid.Grid) -> None:
    """Draw the axes with their names, and between those the lengths of the bays."""
    width_m, depth_m = whole.sides_m
    margin_m = _MARGIN * max(width_m, depth_m)
    stride = math.ceil(max(len(whole.x_m), len(whole.y_m)) / _MOST_NAMES)
    for index, x_m in enumerate(whole.x_m):
        axes.plot([x_m, x_m], [-margin_m, depth_m + margin_m / 2], color=_FAINT, linewidth=0.5, zorder=0)
        if index % stride == 0:
            name_axis(axes, grid.letters(index), (x_m, -margin_m))
    for index, y_m in enumerate(whole.y_m):
        axes.plot([-margin_m, width_m + margin_m / 2], [y_m, y_m], color=_FAINT, linewidth=0.5, zorder=0)
        if index % stride == 0:
            name_axis(axes, str(index + 1), (-margin_m, y_m))
    if stride > 1:
        return
    look: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": 6}
    for start_m, end_m in pairwise(whole.x_m):
        axes.text((start_m + end_m) / 2, -margin_m, t.number(end_m - start_m, ".2f"), **look)
    for start_m, end_m in pairwise(whole.y_m):
        axes.text(-margin_m, (start_m + end_m) / 2, t.number(end_m - start_m, ".2f"), rotation=90, **look)


def _draw_members(axes: Axes, storey: grid.Storey) -> None:
    """Draw a storey's floor and beams, and its walls and columns to scale."""
    plan = storey.plan
    axes.add_patch(Rectangle(plan.at(plan.first), *plan.sides_m, color=_INK, alpha=0.07, linewidth=0))
    beams_m = [(plan.at(start), plan.at(end)) for start, end in storey.beams]
    axes.add_collection(LineCollection(beams_m, colors=_INK, linewidths=0.6))
    for (start, end), thickness_m in storey.walls.items():
        x_m, y_m = plan.at(start)
        length_m = plan.length_m((start, end))
        is_along_x = start[1] == end[1]
        if is_along_x:
            wall = Rectangle((x_m, y_m - thickness_m / 2), length_m, thickness_m)
        else:
            wall = Rectangle((x_m - thickness_m / 2, y_m), thickness_m, length_m)
        wall.set(color=_WALL, linewidth=1.5, zorder=3)
        axes.add_patch(wall)
    for point, section in storey.columns.items():
        x_m, y_m = plan.at(point)
        if section.round:
            axes.add_patch(Circle((x_m, y_m), section.x_m / 2, color=_INK, zorder=4))
        else:
            corner_m = (x_m - section.x_m / 2, y_m - section.y_m / 2)
            axes.add_patch(Rectangle(corner_m, section.x_m, section.y_m, color=_INK, zorder=4))
