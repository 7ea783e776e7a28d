"""The checks of a design, those that could not be made among them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from abalo.codes.base import Consequences
from abalo.design.model import Direction, Structure
from abalo.design.results import Check, Deformation

# Without these the stiffness of the building is unproven, and no verdict may read as a pass.
ESSENTIAL = ("drift", "p-delta", "spatial-model")
# With no live load given, θ passes only if it still would under this much more load.
_LIVE_LOAD_MARGIN = 1.25


def compared(blank: Check, value: float, limit: float, unit: str, lacks: str | None = None) -> Check:
    """A value against its limit. With something that it `lacks` the value is a lower bound: it can only fail."""
    status = "fail" if round(value / limit, 10) > 1 else "not_checked" if lacks else "pass"
    missing = lacks if status == "not_checked" else None
    return replace(blank, value=float(value), limit=float(limit), unit=unit, status=status, missing=missing)


def method_check(action: str, methods: Sequence[str], sufficient: Sequence[str]) -> Check:
    status = "pass" if set(methods) & set(sufficient) else "fail"
    return Check("method", action, methods[-1] if methods else None, status=status)


def deformation_checks(
    action: str,
    structure: Structure,
    direction: Direction,
    moved: Deformation | None,
    called_for: Consequences,
) -> Iterator[Check]:
    drift, p_delta, separation = (
        Check(name, action, "equivalent-forces", direction.name)
        for name in ("drift", "p-delta", "separation")
    )
    if moved is None:
        yield from (replace(check, missing="stiffness") for check in (drift, p_delta, separation))
        return
    lacks = moved.lacks or _lacks_for_torsion(moved, called_for)
    unstable = moved.theta > moved.theta_limit
    for index, (value, limit) in enumerate(zip(moved.drifts_m, moved.drift_limits_m, strict=True)):
        doubt = lacks or ("stable-storey" if unstable[index] else None)
        yield compared(replace(drift, storey=index + 1), value, limit, "m", doubt)
    for index, theta in enumerate(moved.theta):
        is_close = not structure.has_live_load and theta * _LIVE_LOAD_MARGIN > moved.theta_limit
        doubt = moved.lacks or ("live-load" if is_close else None)
        yield compared(replace(p_delta, storey=index + 1), theta, moved.theta_limit, "", doubt)
    joint = direction.joint
    if joint is None:
        yield replace(separation, missing="joint")
        return
    # The floors up to the first one at or above the neighbour's top.
    count = int(np.searchsorted(structure.levels_m, (joint.height_m or np.inf) - 1e-9)) + 1
    index = int(np.argmax(np.abs(moved.displacements_m[:count])))
    needed_m = abs(moved.displacements_m[index]) + (joint.neighbour_m or 0)
    doubt = lacks or (
        "stable-storey" if unstable.any() else "neighbour" if joint.neighbour_m is None else None
    )
    yield compared(replace(separation, storey=index + 1), needed_m, joint.width_m, "m", doubt)


def _lacks_for_torsion(moved: Deformation, called_for: Consequences) -> str | None:
    return "edge-displacements" if called_for.torsion_matters and not moved.at_edge else None


def building_checks(action: str, structure: Structure, called_for: Consequences) -> Iterator[Check]:
    """What the equivalent forces leave open, and what irregularities forbid."""
    if called_for.storey_limits and not structure.overstrength:
        most, highest_m = called_for.storey_limits
        yield compared(Check("weak-storey-count", action), len(structure.heights_m), most, "")
        yield compared(Check("weak-storey-height", action), structure.levels_m[-1], highest_m, "m")
    for direction in structure.directions:
        if direction.widths_m is None:
            yield Check("torsion", action, "equivalent-forces", direction.name, missing="plan")
        if called_for.spatial_model and direction.analysis.displacements_m is None:
            yield Check("spatial-model", action, direction=direction.name, missing="displacements")
        if direction.system and any(name.startswith("dual") for name in direction.system.ids):
            yield Check("dual-frame-share", action, direction=direction.name, missing="member-forces")
    if structure.irregularities is None:
        yield Check("regularity", action, missing="irregularities")
    if not structure.parts:
        yield Check("parts", action, missing="parts")
    yield Check("diaphragm-rigidity", action, missing="slab-model")
    yield Check("height-limit", action, missing="height-rule")
