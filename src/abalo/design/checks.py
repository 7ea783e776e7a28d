"""The checks of a design, those that could not be made among them."""

from collections.abc import Iterator, Mapping, Set
from dataclasses import replace

import numpy as np

from abalo.codes.base import Consequences
from abalo.codes.provisions import DynamicProvisions, Provisions
from abalo.core.notes import Notes
from abalo.core.records import Array
from abalo.design.dynamics import HistoryOptions
from abalo.design.model import Direction, Structure
from abalo.design.results import Check, Deformation, EquivalentForces, Forces, History, Spectral

# With no live load given, θ passes only if it still would under this much more load.
_LIVE_LOAD_MARGIN = 1.25


def compared(blank: Check, value: float, limit: float, unit: str, lacks: str | None = None) -> Check:
    """A value against its limit. With something that it `lacks` the value is a lower bound: it can only fail."""
    status = "fail" if round(value / limit, 10) > 1 else "not_checked" if lacks else "pass"
    missing = lacks if status == "not_checked" else None
    return replace(blank, value=float(value), limit=float(limit), unit=unit, status=status, missing=missing)


def conditions_of_use(
    blank: Check,
    forces: Forces,
    periods_s: Array,
    structure: Structure,
    provisions: Provisions,
    irregularities: Set[str],
    notes: Notes,
) -> Iterator[Check]:
    """Equivalent forces outside their range of use fail, with a warning that says what to do instead.

    The code lets a formula, or a cap, shorten the period. The model's own `periods_s` then get a warning.
    """
    if not isinstance(forces, EquivalentForces):
        return
    height_m = float(structure.levels_m[-1]) if forces.period_source == "approximate" else None
    for one in provisions.conditions(forces.period_s, height_m, irregularities):
        check = replace(blank, id=one.id, status="fail")
        if one.value is not None and one.limit is not None:
            check = compared(check, one.value, one.limit, one.unit or "")
        if check.status == "fail":
            notes.warn(f"outside-{one.id}", direction=blank.direction, value=one.value, limit=one.limit)
        elif one.id == "lateral-period" and one.limit and periods_s.size and periods_s[0] > one.limit:
            notes.warn(
                "model-period-long", direction=blank.direction, value=float(periods_s[0]), limit=one.limit
            )
        yield check


def dynamic_checks(
    blank: Check, forces: Forces, rules: DynamicProvisions, options: HistoryOptions
) -> Iterator[Check]:
    """Whether the analysis is as the code wants it, and its elastic peaks against the user's own limits."""
    if isinstance(forces, Spectral):
        status = "pass" if forces.mass_ratio >= rules.least_mass_ratio else "fail"
        yield replace(
            blank,
            id="modal-mass",
            value=forces.mass_ratio,
            limit=rules.least_mass_ratio,
            unit="",
            status=status,
        )
        if forces.needs_close_rule:
            yield replace(blank, id="close-modes", status="fail")
    if isinstance(forces, History):
        lacks = (
            "records"
            if forces.set_count < rules.least_record_count
            else "scaled-records" * forces.is_under_scaled
        )
        counted = replace(
            blank, id="records", value=forces.set_count, limit=rules.least_record_count, unit=""
        )
        yield replace(counted, missing=lacks) if lacks else replace(counted, status="pass")
        peaks, too_stiff = forces.elastic, "beams" if forces.deformation.source == "columns" else None
        if limit := options.acceleration_limit_m_s2:
            index = int(peaks.accelerations_m_s2.argmax())
            at_floor = replace(blank, id="floor-acceleration", storey=index + 1)
            yield compared(at_floor, peaks.accelerations_m_s2[index], limit, "m/s2", too_stiff)
        if limit := options.displacement_limit_m:
            at_roof = replace(blank, id="roof-displacement", storey=len(peaks.displacements_m))
            yield compared(at_roof, peaks.displacements_m[-1], limit, "m", too_stiff)


def deformation_checks(
    blank: Check,
    structure: Structure,
    direction: Direction,
    moved: Deformation | None,
    called_for: Consequences,
    provisions: Provisions,
) -> Iterator[Check]:
    drift, p_delta, separation = (replace(blank, id=name) for name in ("drift", "p-delta", "separation"))
    if moved is None:
        yield from (replace(check, missing="stiffness") for check in (drift, p_delta, separation))
        return
    no_edges = "edge-displacements" if blank.method == "equivalent-forces" else "spatial-dynamics"
    lacks = moved.lacks or (no_edges if called_for.torsion_matters and not moved.at_edge else None)
    unstable, beyond = moved.theta > moved.theta_limit, moved.theta > moved.approximate_up_to
    for index, (value, limit) in enumerate(zip(moved.drifts_m, moved.drift_limits_m, strict=True)):
        doubt = lacks or ("stable-storey" if unstable[index] else "second-order" if beyond[index] else None)
        yield compared(replace(drift, storey=index + 1), value, limit, "m", doubt)
    for index, theta in enumerate(moved.theta):
        is_close = not structure.has_live_load and theta * _LIVE_LOAD_MARGIN > moved.approximate_up_to
        doubt = moved.lacks or ("second-order" if beyond[index] else "live-load" if is_close else None)
        yield compared(replace(p_delta, storey=index + 1), theta, moved.theta_limit, "", doubt)
    joint = direction.joint
    if joint is None:
        yield replace(separation, missing="joint")
        return
    if direction.analysis.edges_m is not None and moved.elastic_edges_m is None:
        lacks = lacks or no_edges
    # The floors up to the first one at or above the neighbour's top.
    count = int(np.searchsorted(structure.levels_m, (joint.height_m or np.inf) - 1e-9)) + 1
    index = int(np.argmax(np.abs(moved.displacements_m[:count])))
    needed_m = provisions.separation_m(abs(moved.displacements_m[index]), joint.neighbour_m or 0)
    doubt = lacks or (
        "stable-storey"
        if unstable.any()
        else "second-order"
        if beyond.any()
        else "neighbour"
        if joint.neighbour_m is None
        else None
    )
    yield compared(replace(separation, storey=index + 1), needed_m, joint.width_m, "m", doubt)


def building_checks(
    action: str,
    structure: Structure,
    called_for: Consequences,
    shares: Mapping[str, tuple[float, Provisions]],
) -> Iterator[Check]:
    """What the analyses leave open, and what irregularities forbid. `shares` are the frames' of the base shear."""
    if called_for.storey_limits and not structure.overstrength:
        most, highest_m = called_for.storey_limits
        yield compared(Check("weak-storey-count", action), len(structure.heights_m), most, "")
        yield compared(Check("weak-storey-height", action), structure.levels_m[-1], highest_m, "m")
    for direction in structure.directions:
        if direction.widths_m is None:
            yield Check("torsion", action, direction=direction.name, missing="plan")
        if called_for.spatial_model and direction.analysis.displacements_m is None and not structure.floors:
            yield Check("spatial-model", action, direction=direction.name, missing="displacements")
        if direction.system and direction.system.is_dual:
            dual = Check("dual-frame-share", action, direction=direction.name)
            if direction.name in shares:
                share, least = shares[direction.name][0], shares[direction.name][1].least_frame_share()
                yield replace(
                    dual,
                    storey=1,
                    value=share,
                    limit=least,
                    unit="",
                    status="pass" if share >= least else "fail",
                )
            else:
                yield replace(dual, missing="bracing" if structure.floors else "member-forces")
    if structure.floors and structure.floors.levels.mass_above_t:
        yield Check("spatial-model", action, missing="top-diaphragm")
    if structure.irregularities is None:
        yield Check("regularity", action, missing="irregularities")
    if not structure.parts:
        yield Check("parts", action, missing="parts")
    yield Check("diaphragm-rigidity", action, missing="slab-model")
    if called_for.height_limit:
        yield Check("height-limit", action, missing="height-rule")
