"""The picture of a model as its program holds it."""

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from abalo.core.arrays import Array, array
from abalo.core.language import Translator
from abalo.reports.style import ACCENT, line
from abalo.structures.drawn.objects import AreaKind, DrawnModel, LineKind
from abalo.subjects.frame.plots import axes_key, bare, in_view

_LINE_LOOKS = {LineKind.BEAM: (0, 0.6), LineKind.COLUMN: (0, 1.3), LineKind.BRACE: (1, 0.9)}
_AREA_LOOKS = {AreaKind.SLAB: (0, 0.07), AreaKind.WALL: (2, 0.25)}


def drawn_model(canvas: Figure, t: Translator, model: DrawnModel) -> None:
    """Draw a model's lines, areas, openings and supports."""
    axes = canvas.subplots()

    def seen(joints: tuple[str, ...]) -> Array:
        return in_view(array([model.joints[joint].xyz_m for joint in joints]))

    for area_kind, (color, opacity) in _AREA_LOOKS.items():
        faces = [seen(area.corners) for area in model.areas.values() if area.kind == area_kind]
        if faces:
            label = t(f"import.count-{area_kind}s")
            axes.add_collection(
                PolyCollection(
                    faces, facecolors=line(color)["color"], alpha=opacity, linewidths=0, label=label
                )
            )
    width = float(np.clip(9 / max(len(model.lines), 1) ** 0.4, 0.15, 1.2))
    holes = [seen(area.corners) for area in model.areas.values() if area.kind == AreaKind.OPENING]
    if holes:
        look = {"facecolors": "none", "edgecolors": line(3)["color"], "linewidths": 0.6 * width}
        axes.add_collection(PolyCollection(holes, label=t("import.count-openings"), **look))
    for line_kind, (color, weight) in _LINE_LOOKS.items():
        ends = [seen((member.i, member.j)) for member in model.lines.values() if member.kind == line_kind]
        if ends:
            label = t(f"import.count-{line_kind}s")
            axes.add_collection(
                LineCollection(ends, colors=line(color)["color"], linewidths=weight * width, label=label)
            )

    held = tuple(name for name, joint in model.joints.items() if joint.fixed or any(joint.springs))
    if held:
        size = float(np.clip(30 / len(held) ** 0.5, 1, 5))
        axes.plot(
            *seen(held).T, "^", color=ACCENT, markersize=size, markeredgewidth=0, label=t("frame.supports")
        )
    bare(axes)
    axes_key(canvas)
    canvas.legend(*axes.get_legend_handles_labels(), loc="outside right upper")
