"""What is legal in a frame and probably not meant."""

import numpy as np

from abalo.core.notes import Notes
from abalo.core.units import G
from abalo.structures.frame.model import FREEDOMS, RZ, Frame, X, Z
from abalo.structures.frame.system import DOUBTFUL, System

# More than this share of the mass on the supports is worth a warning.
_NOTABLE_SHARE = 0.2
_SHORTEST_PERIOD_S = 0.001
# The longest period is never held under the first of these, which leaves room for a low building on isolators,
# nor allowed over the second, which leaves room for the tallest towers.
_ISOLATED_PERIOD_S = 6.0
_TALLEST_PERIOD_S = 15.0


def doubt_system(system: System, notes: Notes) -> None:
    """Warn if the frame is so near a mechanism that its results keep few digits, and say what it carried."""
    if system.least < DOUBTFUL:
        notes.warn("nearly-a-mechanism", digits=int(16 + np.log10(system.least)))
    _note_carried(system, notes)


def _note_carried(system: System, notes: Notes) -> None:
    """Say what mass and what loads were carried from the nodes that a membrane or a plate does not hold."""
    frame = system.frame
    masses_t = system.loose_masses_t
    if masses_t.any():
        notes.info(
            "mass-carried",
            mass_t=float(masses_t.max(axis=1).sum()),
            directions=[FREEDOMS[axis] for axis in np.flatnonzero(masses_t.any(axis=0))],
            node=frame.nodes[masses_t.max(axis=1).argmax()],
        )
    names = [
        name for name, case in frame.cases.items() if system.drape.loose_forces_kn(case.nodal.ravel()).any()
    ]
    if names:
        notes.info("loads-carried", names=names)


def doubt_masses(system: System, notes: Notes) -> None:
    """Warn of a diaphragm whose mass is all at one point, and of much mass on the supports."""
    frame = system.frame
    masses = np.zeros(frame.masses.size)
    masses[system.free] = system.mass
    of_floors = masses.reshape(-1, 6)[frame.floors]
    is_a_point = of_floors[:, :2].any(axis=1) & (of_floors[:, RZ] == 0) & ~frame.fixed[frame.floors, RZ]
    if is_a_point.any():
        notes.warn("no-rotary-inertia", node=frame.nodes[frame.floors[is_a_point][0]])

    held_t = float(np.where(frame.fixed, frame.masses, 0)[:, X].sum())
    if held_t > _NOTABLE_SHARE * frame.masses[:, X].sum():
        notes.warn("mass-on-supports", mass_t=held_t)


def doubt_period(frame: Frame, period_s: float, notes: Notes) -> None:
    """Doubt a first period that no real structure has.

    A structure that swings more slowly than a pendulum of its own height cannot carry its weight.
    """
    height_m = np.ptp(frame.xyz_m[:, Z])
    pendulum_s = 2 * np.pi * np.sqrt(height_m / G)
    longest_s = np.clip(pendulum_s, _ISOLATED_PERIOD_S, _TALLEST_PERIOD_S)
    if not _SHORTEST_PERIOD_S <= period_s <= longest_s:
        notes.doubt("frame-period-unreal", period_s=period_s)
