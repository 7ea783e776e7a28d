"""Pictures of a frame, at rest and deformed, and of what its piles take."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from abalo.core.arrays import Array, array
from abalo.core.language import Translator
from abalo.core.spectrum import Spectrum
from abalo.reports.style import ACCENT, drawable, label_axes, line, numbers
from abalo.structures.frame import grid
from abalo.structures.frame.model import Frame
from abalo.subjects.records.plots import traces

_FAINT = "#B8C0CA"
_SLAB = "#6B7785"
_INK = line(0)["color"]
# An axonometric view from the side of −y, a little to the right and above.
_TURN = np.radians(28)
_RISE = np.radians(22)
_VIEW = array(
    [
        [np.cos(_TURN), np.sin(_TURN), 0],
        [-np.sin(_TURN) * np.sin(_RISE), np.cos(_TURN) * np.sin(_RISE), np.cos(_RISE)],
    ]
).T
_MORE_COLORS = ("#2A9BD6", "#D9A400", "#C2185B", "#6B4423", "#000000")
_MOST_LABELLED = 40
# The largest movement is drawn as this share of the frame's size.
_SWAY = 0.08
# A frame with more members than this has them drawn straight.
_CURVED_UP_TO = 3000


def _members(axes: Axes, points_m: Array, color: str, weight: float, count: int) -> None:
    width = weight * float(np.clip(9 / max(count, 1) ** 0.4, 0.12, 1.3))
    axes.add_collection(LineCollection(list(points_m @ _VIEW), colors=color, linewidths=width))


def _shells(axes: Axes, corners_m: Array, color: str, opacity: float, label: str = "") -> None:
    """Draw shells from their corners, (shells, 4, 3), as faces through which the rest is seen."""
    width = float(np.clip(3 / len(corners_m) ** 0.4, 0.05, 0.5))
    faces = PolyCollection(
        list(corners_m @ _VIEW),
        facecolors=to_rgba(color, opacity),
        edgecolors=to_rgba(color, 0.7),
        linewidths=width,
        label=label,
    )
    axes.add_collection(faces)


def _line(index: int) -> dict[str, Any]:
    """Return the look of a curve. Ten spectra need more colours than other figures."""
    if index < 5:
        return line(index)
    return line(index) | {"color": _MORE_COLORS[index - 5]}


def in_view(points_m: Array) -> Array:
    """Return where points, (points, 3), are in the picture, (points, 2)."""
    return array(points_m @ _VIEW)


def bare(axes: Axes) -> None:
    """Fit the axes to what is drawn, at one scale and with no frame."""
    axes.autoscale_view()
    axes.set(aspect="equal")
    axes.set_axis_off()


def name_axis(axes: Axes, name: str, point: tuple[float, float]) -> None:
    """Write the letter or the number of a grid's axis in a circle, as drawings do."""
    circle = {"boxstyle": "circle,pad=0.25", "facecolor": "white", "edgecolor": _INK, "linewidth": 0.5}
    axes.text(*point, name, ha="center", va="center", fontsize=7, bbox=circle)


def _name_grid_axes(axes: Axes, plan: grid.Grid) -> None:
    """Draw a grid's axes out from the two sides of its base that face the viewer, and name them."""
    width_m = plan.x_m[-1]
    reach_m = 0.2 * max(plan.sides_m)
    leaders_m = {}
    for index, x_m in enumerate(plan.x_m):
        leaders_m[grid.letters(index)] = [(x_m, 0, 0), (x_m, -1.5 * reach_m, 0)]
    for index, y_m in enumerate(plan.y_m):
        leaders_m[str(index + 1)] = [(width_m, y_m, 0), (width_m + reach_m, y_m, 0)]
    for name, ends_m in leaders_m.items():
        ends = array(ends_m) @ _VIEW
        axes.plot(*ends.T, color=_FAINT, linewidth=0.5, zorder=0)
        name_axis(axes, name, tuple(ends[1]))


def _shade_walls(axes: Axes, storeys: Sequence[grid.Storey]) -> None:
    """Draw the faces of a grid's walls, of which the frame has only the centre lines."""
    faces = []
    foot_m = 0.0
    for storey in storeys:
        top_m = foot_m + storey.height_m
        for bay in storey.walls:
            start_m = storey.plan.at(bay[0])
            end_m = storey.plan.at(bay[1])
            corners_m = [(*start_m, foot_m), (*end_m, foot_m), (*end_m, top_m), (*start_m, top_m)]
            faces.append(array(corners_m) @ _VIEW)
        foot_m = top_m
    axes.add_collection(PolyCollection(faces, facecolors=line(2)["color"], alpha=0.25, linewidths=0))


def model(canvas: Figure, t: Translator, frame: Frame, storeys: Sequence[grid.Storey] = ()) -> None:
    """Draw the frame at rest, with its diaphragms and supports. `storeys` are those of its grid, if it has one."""
    axes = canvas.subplots()
    xyz_m = frame.xyz_m
    colors = {
        "beam": _INK,
        "brace": line(1)["color"],
        "wall": line(2)["color"],
        "rigid": line(4)["color"],
        "pile": line(3)["color"],
    }
    for kind, color in colors.items():
        is_of_kind = frame.types == kind
        if is_of_kind.any():
            weight = 2.5 if kind == "wall" else 1
            _members(axes, xyz_m[frame.ends[is_of_kind]], color, weight, len(frame.members))
            axes.plot([], [], color=color, label=t(f"member-type.{kind}"))
    shells = frame.shells
    if shells.is_wall.any():
        _shells(axes, xyz_m[shells.corners[shells.is_wall]], colors["wall"], 0.2, t("shell-type.wall"))
    if not shells.is_wall.all():
        _shells(axes, xyz_m[shells.corners[~shells.is_wall]], _SLAB, 0.1, t("shell-type.slab"))
    slabs = [_outline(xyz_m[frame.masters == master]) @ _VIEW for master in frame.floors]
    if slabs:
        axes.add_collection(
            PolyCollection(slabs, facecolors=_INK, alpha=0.07, linewidths=0, label=t("frame.diaphragms"))
        )
    _supports(axes, t, frame)
    if storeys:
        _name_grid_axes(axes, storeys[0].plan)
        _shade_walls(axes, storeys)
    elif len(xyz_m) <= _MOST_LABELLED:
        for name, point in zip(frame.nodes, xyz_m @ _VIEW, strict=False):
            axes.annotate(drawable(name, 10), point, (3, 3), textcoords="offset points", fontsize=6)
    bare(axes)
    axes_key(canvas)
    canvas.legend(*axes.get_legend_handles_labels(), loc="outside right upper")


def _supports(axes: Axes, t: Translator, frame: Frame) -> None:
    held = frame.supports
    is_sprung = frame.springs.sum(axis=1) > 0
    size = float(np.clip(30 / max(len(held), 1) ** 0.5, 1, 5))
    for nodes, marker, name in (
        (held[~is_sprung[held]], "^", "frame.supports"),
        (held[is_sprung[held]], "o", "frame.springs"),
    ):
        if nodes.size:
            axes.plot(
                *(frame.xyz_m[nodes] @ _VIEW).T,
                marker,
                color=ACCENT,
                markersize=size,
                markeredgewidth=0,
                label=t(name),
            )


def axes_key(canvas: Figure) -> None:
    """Draw the arrows of x, y and z in a corner."""
    key = canvas.add_axes((0, 0, 0.11, 0.2), xlim=(-0.3, 1.3), ylim=(-0.5, 1.3), aspect="equal")
    for name, end in zip("xyz", _VIEW, strict=True):
        key.annotate(
            name,
            (0, 0),
            1.15 * end,
            arrowprops={"arrowstyle": "<-", "linewidth": 0.7, "shrinkB": 0},
            ha="center",
            va="center",
        )
    key.set_axis_off()


def _outline(points_m: Array) -> Array:
    from shapely import MultiPoint, get_coordinates

    plan_m = get_coordinates(MultiPoint(points_m[:, :2]).convex_hull)
    return np.column_stack([plan_m, np.full(len(plan_m), points_m[0, 2])])


def deformed(
    canvas: Figure, t: Translator, frame: Frame, shapes: Mapping[str, Array], to_scale: bool
) -> None:
    """Draw each shape over the frame at rest, in a panel of its own.

    A shape has six values for each node, in m and rad. With `to_scale` the title gives its largest translation.
    """
    across = min(len(shapes), 3)
    down = math.ceil(len(shapes) / across)
    panels = canvas.subplots(down, across, squeeze=False).ravel()
    ends_m = frame.xyz_m[frame.ends]
    count = len(frame.members)
    places = np.linspace(0, 1, 9 if count <= _CURVED_UP_TO else 2)[:, None, None]
    rest_m = (ends_m[:, 0] * (1 - places) + ends_m[:, 1] * places).transpose(1, 0, 2)
    for axes, (name, shape) in zip(panels, shapes.items(), strict=False):
        moved_m = _along_members(frame, shape, places)
        corners_moved_m = shape[frame.shells.corners, :3]
        every_move_m = np.vstack([moved_m.reshape(-1, 3), corners_moved_m.reshape(-1, 3)])
        scale = (
            _SWAY * np.ptp(frame.xyz_m, axis=0).max() / max(np.linalg.norm(every_move_m, axis=1).max(), 1e-12)
        )
        if frame.shells:
            corners_m = frame.xyz_m[frame.shells.corners]
            _shells(axes, corners_m, _FAINT, 0)
            _shells(axes, corners_m + scale * corners_moved_m, _INK, 0.1)
        _members(axes, ends_m, _FAINT, 0.5, count)
        _members(axes, rest_m + scale * moved_m, _INK, 0.7, count)
        largest_mm = 1000 * float(np.linalg.norm(shape[:, :3], axis=1).max())
        axes.set_title(t("frame.largest", name=drawable(name), mm=largest_mm) if to_scale else name)
    for axes in panels:
        bare(axes)


def _along_members(frame: Frame, shape: Array, s: Array) -> Array:
    """Return the movement of each member at the shares `s` of its length, on the cubic that its ends give.

    A released end is drawn along the chord.
    """
    ends = shape[frame.ends]
    spans_m = frame.axes[:, 0] * frame.lengths_m[:, None]
    chord = ends[:, 1, :3] - ends[:, 0, :3]
    sideways = chord - frame.axes[:, 0] * (chord * frame.axes[:, 0]).sum(axis=1, keepdims=True)
    is_held = frame.releases.reshape(-1, 2, 6).sum(axis=2) == 0
    first = np.where(is_held[:, 0, None], np.cross(ends[:, 0, 3:], spans_m) - sideways, 0)
    last = np.where(is_held[:, 1, None], np.cross(ends[:, 1, 3:], spans_m) - sideways, 0)
    return array(ends[:, 0, :3] + s * chord + s * (1 - s) * ((1 - s) * first - s * last)).transpose(1, 0, 2)


def piles(
    canvas: Figure,
    t: Translator,
    names: Sequence[str],
    plan_m: Array,
    forces_kn: Mapping[str, Array],
    kind: str,
) -> None:
    """Draw each pile's force under each spectrum, and beside it the plan under the first spectrum.

    `plan_m` has each pile's x and y. `kind` is ``piles``, or ``reactions`` where supports stand for them.
    """
    left, right = canvas.subplots(1, 2, width_ratios=(3, 2))
    first = next(iter(forces_kn.values()))
    is_few = len(names) <= _MOST_LABELLED // 2
    order = np.arange(len(names)) if is_few else np.argsort(-first, kind="stable")
    for index, (name, values) in enumerate(forces_kn.items()):
        marker = "osD^v<>pP*"[index % 10] if is_few else ""
        look = _line(index) | {"linewidth": 0.6 if is_few else 1.1}
        left.plot(
            np.arange(1, len(order) + 1),
            values[order],
            marker=marker,
            markersize=3.5,
            label=drawable(name, 30),
            **look,
        )
    left.set(ylim=(0, 1.08 * left.get_ylim()[1]))
    label_axes(left, t, t(f"frame.{kind}") if is_few else t(f"frame.{kind}-in-order"), t("frame.reaction"))
    if is_few:
        rotation = 90 if len(names) > 8 else 0
        left.set_xticks(order + 1, [drawable(name, 8) for name in names], rotation=rotation)
    size = float(np.clip(6000 / len(names), 1, 45))
    spread = max(np.ptp(first), 0.02 * first.max(), 1e-9)
    dots = right.scatter(
        *plan_m.T,
        c=first,
        s=size,
        cmap="viridis_r",
        linewidths=0,
        vmin=first.max() - spread,
        vmax=first.max(),
    )
    right.set(aspect="equal", adjustable="datalim", title=drawable(next(iter(forces_kn)), 30))
    label_axes(right, t, "x (m)", "y (m)")
    canvas.colorbar(dots, ax=right, label="kN", format=numbers(t), ticks=MaxNLocator(5), shrink=0.8)
    canvas.legend(
        *left.get_legend_handles_labels(), loc="outside upper center", ncols=4, handlelength=3.5, fontsize=7
    )


def history(canvas: Figure, t: Translator, time_s: Array, series: Mapping[str, Array]) -> None:
    """Draw each series against time, in a panel of its own. Its key is its label, with its unit."""
    traces(list(canvas.subplots(len(series))), t, time_s, series)
    canvas.align_ylabels()


def spectra(canvas: Figure, t: Translator, curves: Mapping[str, Spectrum], periods_s: Array) -> None:
    """Draw the spectra over the periods of the modes, which are marked on the axis."""
    axes = canvas.subplots()
    longest_s = max(2 * float(periods_s[0]), 1)
    for index, (name, spectrum) in enumerate(curves.items()):
        period_s = np.union1d(np.linspace(0, longest_s, 300), np.minimum(spectrum.period_s, longest_s))
        period_s = period_s.clip(*spectrum.range_s)
        axes.plot(period_s, spectrum.sa_g(period_s), label=drawable(name, 30), linewidth=1.1, **_line(index))
    axes.plot(
        periods_s, 0 * periods_s, "|", color=ACCENT, markersize=9, clip_on=False, label=t("sheet.modes")
    )
    axes.set(xlim=(0, longest_s), ylim=(0, None))
    label_axes(axes, t, t("plot.period"), t("plot.sa"))
    axes.legend(handlelength=3.5, loc="upper left", bbox_to_anchor=(1, 1))
