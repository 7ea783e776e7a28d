"""Where walls need a finer mesh than the usual one, which would make them too stiff.

A low wall needs it all over. Any wall needs it at a *notch*: an inward corner, as at a door or where a lintel
meets a pier. The stress there has no bound.
"""

import math
from collections.abc import Sequence

import numpy as np

from abalo.core.arrays import Array, Indices, array
from abalo.structures.drawn.nodes import Nodes
from abalo.structures.drawn.outlines import Outline
from abalo.structures.frame.model import Z
from abalo.structures.frame.roles import groups_of

GRADINGS_M = ((0.02, 0.07, 0.17, 0.35), (0.04, 0.18), (0.08,))
"""How far more grid lines are from a notch, on each side of it. The best comes first, and the cheapest last."""

# A wall is tried at these points around a node, one in each quarter.
_AROUND_M = 0.02 * array([(1, 1), (-1, 1), (-1, -1), (1, -1)])
# Two panels are in one plane if the cosine of the angle between them is over this.
_SAME_PLANE = 0.99
# A wall has enough elements with so many in all, or with so many up its height.
_ENOUGH_CELLS = 80
_ENOUGH_ROWS = 7
_FINEST_M = 0.25
# A lintel needs several elements along its span.
_COARSEST_WITH_NOTCH_M = 0.5


class WallNeeds:
    """What each panel's mesh needs. A wall is the panels that are joined and in one plane.

    Attributes:
        sizes_m: By the name of a panel, the coarsest mesh that will do.
        notches: The nodes at the notches of each panel that has any.
    """

    def __init__(self, panels: Sequence[Outline], nodes: Nodes) -> None:
        self._xyz_m = nodes.xyz_m
        # The panels at each node, and how many of the quarters around it each fills.
        meeting: dict[int, dict[int, int]] = {}
        for index, panel in enumerate(panels):
            on_it = panel.nodes_on(nodes)
            around_m = panel.flatten(nodes.xyz_m[on_it])[:, None] + _AROUND_M
            filled = panel.encloses(around_m.reshape(-1, 2)).reshape(-1, 4).sum(axis=1)
            for node, quarters in zip(on_it.tolist(), filled.tolist(), strict=True):
                meeting.setdefault(node, {})[index] = quarters

        self.notches: dict[str, list[int]] = {}
        joined: list[tuple[int, int]] = []
        for node, quarters_by_panel in meeting.items():
            for index in quarters_by_panel:
                in_plane = [
                    other for other in quarters_by_panel if _are_in_plane(panels[index], panels[other])
                ]
                joined.append((index, in_plane[0]))
                if sum(quarters_by_panel[other] for other in in_plane) == 3:
                    self.notches.setdefault(panels[index].name, []).append(node)

        walls = groups_of(len(panels), np.array(joined, np.intp).reshape(-1, 2))
        sizes_m = _fine_enough_m(panels, walls, nodes.xyz_m)
        has_notches = [panel.name in self.notches for panel in panels]
        sizes_m = np.where(has_notches, np.minimum(sizes_m, _COARSEST_WITH_NOTCH_M), sizes_m)
        self.sizes_m = {panel.name: size_m for panel, size_m in zip(panels, sizes_m.tolist(), strict=True)}

    def affordable_grading_m(
        self, outlines: Sequence[Outline], sizes_m: Array, spare_cells: float
    ) -> tuple[float, ...]:
        """Return the best grading that adds at most `spare_cells` elements to meshes of these sizes, or none."""
        lines_per_notch = array([2 * len(grading_m) for grading_m in GRADINGS_M])
        added_cells = np.zeros(len(GRADINGS_M))
        for outline, size_m in zip(outlines, sizes_m.tolist(), strict=True):
            if outline.name not in self.notches or math.isinf(size_m):
                continue
            places_m = outline.flatten(self._xyz_m[self.notches[outline.name]]).round(2)
            along, across = np.ptp(outline.flat_m, axis=0) / size_m
            graded_along = along + lines_per_notch * len(np.unique(places_m[:, 0]))
            graded_across = across + lines_per_notch * len(np.unique(places_m[:, 1]))
            added_cells += graded_along * graded_across - along * across
        for grading_m, count in zip(GRADINGS_M, added_cells, strict=True):
            if count <= spare_cells:
                return grading_m
        return ()


def _fine_enough_m(panels: Sequence[Outline], walls: Indices, xyz_m: Array) -> Array:
    """Return the size of mesh that gives each panel's wall enough elements. `walls` labels the panels."""
    areas_m2 = np.bincount(walls, array([panel.gross_m2 for panel in panels]))
    feet_m = np.full(len(areas_m2), np.inf)
    tops_m = np.full(len(areas_m2), -np.inf)
    np.minimum.at(feet_m, walls, [xyz_m[panel.corners, Z].min() for panel in panels])
    np.maximum.at(tops_m, walls, [xyz_m[panel.corners, Z].max() for panel in panels])
    sizes_m = np.maximum(np.sqrt(areas_m2 / _ENOUGH_CELLS), (tops_m - feet_m) / _ENOUGH_ROWS)
    return array(np.maximum(sizes_m[walls], _FINEST_M))


def _are_in_plane(first: Outline, second: Outline) -> bool:
    return bool(abs(first.normal @ second.normal) > _SAME_PLANE)
