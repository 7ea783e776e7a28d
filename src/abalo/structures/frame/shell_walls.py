"""The walls that a frame's upright shells make, storey by storey. The limits here are Abalo's conventions."""

from dataclasses import dataclass

import numpy as np

from abalo.core.arrays import Array, Indices, array
from abalo.structures.frame.model import Frame, X, Y, Z
from abalo.structures.frame.roles import groups_of, is_upright_shell

# Shells that fill less of their storey's height than this are a parapet or a deep beam.
_LEAST_HEIGHT_SHARE = 0.5


@dataclass(frozen=True, eq=False)
class ShellWall:
    """Upright shells of one storey that are joined and in one plane. A wall with a door under a lintel is one.

    Attributes:
        shells: Their indices.
        nodes: Their corners, each once.
        direction: (2,), the unit vector of its length in plan.
        length_m: From end to end, with any openings.
        foot_m: The height of its lowest node.
        top_m: That of its highest.
    """

    shells: Indices
    nodes: Indices
    direction: Array
    length_m: float
    foot_m: float
    top_m: float


def shell_directions(frame: Frame) -> Array:
    """Return the unit vector of the level lines in each shell, (shells, 2). It is zero in a level shell."""
    normals = frame.shells.axes[:, 2]
    along = np.column_stack([-normals[:, Y], normals[:, X]])
    return array(along / np.maximum(np.linalg.norm(along, axis=1, keepdims=True), 1e-9))


def find_shell_walls(frame: Frame, levels_m: Array) -> list[ShellWall]:
    """Return the walls between the rising heights `levels_m`, which are those of the base and of the floors."""
    shells = np.flatnonzero(is_upright_shell(frame) & (frame.shells.thickness_m > 0))
    storeys = np.searchsorted(levels_m, frame.xyz_m[frame.shells.corners[shells], Z].mean(axis=1))
    is_in_a_storey = (storeys > 0) & (storeys < len(levels_m))
    shells = shells[is_in_a_storey]
    storeys = storeys[is_in_a_storey]
    if not shells.size:
        return []
    directions = shell_directions(frame)[shells]
    labels = _in_one_wall(frame.shells.corners[shells], directions, storeys)

    walls = []
    by_label = np.argsort(labels, kind="stable")
    for rows in np.split(by_label, np.flatnonzero(np.diff(labels[by_label])) + 1):
        nodes = np.unique(frame.shells.corners[shells[rows]])
        z_m = frame.xyz_m[nodes, Z]
        storey = storeys[rows[0]]
        if np.ptp(z_m) <= _LEAST_HEIGHT_SHARE * (levels_m[storey] - levels_m[storey - 1]):
            continue
        direction = directions[rows[0]]
        wall = ShellWall(
            shells=shells[rows],
            nodes=nodes,
            direction=direction,
            length_m=float(np.ptp(frame.xyz_m[nodes, :2] @ direction)),
            foot_m=float(z_m.min()),
            top_m=float(z_m.max()),
        )
        walls.append(wall)
    return walls


def _in_one_wall(corners: Indices, directions: Array, storeys: Indices) -> Indices:
    """Return a label for each shell, the same for all of one storey and direction that share corners."""
    angles_deg = np.round(np.degrees(np.arctan2(directions[:, Y], directions[:, X]))).astype(int) % 180
    planes = 180 * storeys + angles_deg
    _, meetings = np.unique(corners * (planes.max() + 1) + planes[:, None], return_inverse=True)
    meetings = meetings.reshape(-1, 4)
    pairs = np.column_stack([np.repeat(meetings[:, 0], 4), meetings.ravel()])
    return groups_of(meetings.max() + 1, pairs)[meetings[:, 0]]
