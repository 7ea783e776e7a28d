"""What is assumed for the tables that a workbook of ETABS lacks, and whether its own results confirm that.

ETABS exports no table that would be empty. So a missing table may mean that the model has no such thing, or that
it was not exported. An assumption matters unless the model has the masses or the periods that the workbook states.
"""

import math
from dataclasses import replace
from itertools import product

import numpy as np

from abalo.core.arrays import Array
from abalo.core.notes import InputError, Notes
from abalo.structures.drawn.objects import DrawnModel, MassSource, Pattern
from abalo.subjects.imported.csi_tables import etabs_assignments as assignments
from abalo.subjects.imported.csi_tables import loads, units
from abalo.subjects.imported.csi_tables.draft import Draft
from abalo.subjects.imported.csi_tables.tables import Tables
from abalo.subjects.imported.reading import Imported

PATTERNS = ("Load Pattern Definitions", "Load Patterns")
MASS_SOURCE = ("Mass Source Definition", "Mass Source")
P_DELTA = ("P-Delta Option Definition", "P-Delta Options")
PERIOD_TOLERANCE = 0.03
MASS_TOLERANCE = 0.01
SELF_WEIGHT = "Self-weight"

_MASSES = ("Centers Of Mass And Rigidity", "Mass Summary by Diaphragm")
_LOADS = (loads.ON_AREAS[1:] + loads.SETS_ON_AREAS, loads.ALONG_LINES[::-1], loads.ON_JOINTS[::-1])
# The summary of the frames' assignments has each of these columns only if some frame has that assignment.
_IN_SUMMARY = {
    "Releases": assignments.RELEASES,
    "Modifiers": assignments.LINE_MODIFIERS,
    "Axis Angle": assignments.LINE_AXES,
}
# The shares of a load that codes put in the seismic mass.
_USUAL_SHARES = (0.0, 1.0, 0.25, 0.3, 0.2, 0.5, 0.15, 0.1, 0.4, 0.6, 0.8)
_MOST_PATTERNS_TRIED = 4
# The rigid zone factors that engineers give to all of a frame, besides the program's own 0.
_USUAL_RIGID_SHARES = (0.5, 1.0)
_SAME_LEVEL_M = 1e-3

_Masses = dict[tuple[str, str], float]
"""A mass in t for each storey and diaphragm."""


def is_old_layout(tables: Tables) -> bool:
    """Return whether the tables have the titles of versions 2016 and 17."""
    return tables.has(
        "Frame Sections", "Frame Assignments - Sections", "Shell Assignments - Sections", "Story Data"
    )


def tables_in_summary(tables: Tables) -> list[tuple[str, ...]]:
    """Return the titles of each assignment that the summary shows some frame to have."""
    rows = tables.rows(assignments.LINE_SUMMARY)
    needs = []
    for heading, titles in _IN_SUMMARY.items():
        if any(row.word(heading, "no") not in ("no", "0") for row in rows):
            needs.append(titles)
    return needs


def fill_gaps(draft: Draft, imported: Imported) -> None:
    """Complete a model where its tables are silent, and count each assumption in what was left out."""
    tables = draft.tables
    stated_t = _stated_masses_t(draft)
    has_diaphragms = _find_diaphragms(draft, stated_t)
    if not tables.has(*MASS_SOURCE):
        _find_mass_source(draft.model, stated_t)
    if not tables.has(*PATTERNS):
        _find_pattern_kinds(draft.model)
    masses_agree = _masses_agree(draft.model, stated_t)
    periods_agree = _periods_agree(draft.model, imported.periods_s)
    rigid_share = None
    if not periods_agree and not tables.has(*assignments.END_OFFSETS):
        rigid_share = _find_rigid_share(draft.model, imported.periods_s)
    if rigid_share is not None:
        periods_agree = True
        draft.leave_out("table-found-rigid-ends", f"{100 * rigid_share:g} %", matters=False)
    is_mass_confirmed = masses_agree or (periods_agree and not stated_t)

    if not has_diaphragms:
        what = "table-assumed-diaphragms" if stated_t else "table-assumed-none"
        _assume(
            draft, what, _titles(tables, [assignments.AREA_DIAPHRAGMS]), periods_agree and is_mass_confirmed
        )
    if not tables.has(*MASS_SOURCE):
        _assume(draft, "table-assumed-mass", _shares_in_words(draft.model.mass_source), is_mass_confirmed)
    if not tables.has(*PATTERNS):
        _assume(draft, "table-assumed-patterns", _titles(tables, [PATTERNS]), is_mass_confirmed)
    of_stiffness = _titles(tables, _lacking_for_stiffness(draft, has_rigid_ends=rigid_share is not None))
    if of_stiffness:
        _assume(draft, "table-assumed-none", of_stiffness, periods_agree)
    of_loads = _titles(tables, [titles for titles in _LOADS if not tables.has(*titles)])
    if of_loads and not tables.has(*_LOADS[0]) and _has_empty_pattern(draft):
        draft.leave_out("table-empty-pattern", of_loads)
    elif of_loads:
        _assume(draft, "table-assumed-none", of_loads, is_mass_confirmed)
    if stated_t and not masses_agree:
        draft.leave_out("table-other-masses")


def _assume(draft: Draft, what: str, name: str, is_confirmed: bool) -> None:
    if is_confirmed:
        draft.leave_out(f"{what}-confirmed", name, matters=False)
    else:
        draft.leave_out(what, name)


def _titles(tables: Tables, needs: list[tuple[str, ...]]) -> str:
    """Return the titles of some tables as the workbook's own version has them."""
    is_old = is_old_layout(tables)
    return "; ".join(titles[1] if is_old and len(titles) > 1 else titles[0] for titles in needs)


def _lacking_for_stiffness(draft: Draft, *, has_rigid_ends: bool) -> list[tuple[str, ...]]:
    model = draft.model
    needs: list[tuple[str, ...]] = [P_DELTA]
    if model.lines:
        needs.append(assignments.INSERTIONS)
        if not has_rigid_ends:
            needs.append(assignments.END_OFFSETS)
        if not draft.tables.has(assignments.LINE_SUMMARY):
            needs += _IN_SUMMARY.values()
    if model.areas:
        needs.append(assignments.AREA_MODIFIERS)
    if model.rigid_diaphragms:
        needs.append(assignments.DIAPHRAGMS)
    return [titles for titles in needs if not draft.tables.has(*titles)]


def _has_empty_pattern(draft: Draft) -> bool:
    """Return whether a pattern of gravity load has no load at all, as when its table was not exported."""
    for name, pattern in draft.model.patterns.items():
        if draft.is_in_use(name) and pattern == Pattern(pattern.kind):
            return True
    return False


def _stated_masses_t(draft: Draft) -> _Masses:
    masses_t = {}
    for row in draft.tables.rows(*_MASSES):
        if row.has("Diaphragm") and assignments.is_rigid(draft, row.text("Diaphragm")):
            masses_t[row.text("Story"), row.text("Diaphragm")] = row.size("Mass X", units.MASS)
    return masses_t


def _find_diaphragms(draft: Draft, stated_t: _Masses) -> bool:
    """Tie all of a storey's floor to the only diaphragm that has mass there, if the tables tie nothing to it.

    Return whether the tables' own assignments were enough.
    """
    model = draft.model
    if draft.tables.has(*assignments.AREA_DIAPHRAGMS):
        return True
    tied = {(joint.diaphragm, round(joint.xyz_m[2], 2)) for joint in model.joints.values() if joint.diaphragm}
    is_enough = bool(tied)
    for storey in model.storeys:
        names = [diaphragm for name, diaphragm in stated_t if name == storey.name]
        if all((name, round(storey.level_m, 2)) in tied for name in names):
            continue
        if len(names) > 1:
            titles = _titles(draft.tables, [assignments.AREA_DIAPHRAGMS, assignments.JOINT_DIAPHRAGMS])
            raise InputError("tables-lacking", draft.tables.where, titles=titles)
        is_enough = False
        model.rigid_diaphragms.add(names[0])
        for joint in model.joints.values():
            if abs(joint.xyz_m[2] - storey.level_m) < _SAME_LEVEL_M and not joint.is_disconnected:
                joint.diaphragm = joint.diaphragm or names[0]
    return is_enough


def _masses_t(model: DrawnModel, stated_t: _Masses) -> Array:
    """Return the model's mass in each diaphragm whose mass is stated. A model that is refused later has none."""
    from abalo.structures.drawn.meshing import weigh

    try:
        diaphragms = weigh(model, Notes()).diaphragms
    except InputError:
        diaphragms = []
    masses_t = dict.fromkeys(stated_t, 0.0)
    for diaphragm in diaphragms:
        if (diaphragm.storey, diaphragm.name) in masses_t:
            masses_t[diaphragm.storey, diaphragm.name] += diaphragm.mass_t
    return np.array(list(masses_t.values()))


def _masses_agree(model: DrawnModel, stated_t: _Masses) -> bool:
    if not stated_t:
        return False
    return np.allclose(_masses_t(model, stated_t), list(stated_t.values()), rtol=MASS_TOLERANCE)


def _periods_agree(model: DrawnModel, stated_s: tuple[float, ...]) -> bool:
    """Return whether the model has the first three of the program's periods."""
    from abalo.structures.drawn.meshing import mesh
    from abalo.structures.frame.eigen import lowest_modes
    from abalo.structures.frame.system import System

    longest_s = sorted(stated_s, reverse=True)[:3]
    if not longest_s:
        return False
    try:
        periods_s = lowest_modes(System(mesh(model, Notes()).frame), len(longest_s))[0].periods_s
    except InputError:
        return False
    return len(periods_s) == len(longest_s) and np.allclose(periods_s, longest_s, rtol=PERIOD_TOLERANCE)


def _find_rigid_share(model: DrawnModel, stated_s: tuple[float, ...]) -> float | None:
    """Give every line the usual rigid zone factor that brings the stated periods, and return it, if one does."""
    for share in _USUAL_RIGID_SHARES:
        lines = {name: replace(line, rigid_share=share) for name, line in model.lines.items()}
        if _periods_agree(replace(model, lines=lines), stated_s):
            model.lines = lines
            return share
    return None


def _weighs_down(pattern: Pattern) -> bool:
    vertical = [load.load[2] for load in pattern.on_joints]
    vertical += [load.load[2] for load in pattern.on_areas]
    vertical += [load.first[2] + (load.last or load.first)[2] for load in pattern.on_lines]
    return min(vertical, default=0.0) < 0


def _find_mass_source(model: DrawnModel, stated_t: _Masses) -> None:
    """Take the elements' mass and the usual shares of the loads that give the stated masses, if any do.

    Otherwise all the permanent loads count, and no other.
    """
    default = model.mass_source
    # A pattern's self-weight is in the elements' mass already.
    unweighted = {name: replace(pattern, self_weight=0.0) for name, pattern in model.patterns.items()}
    names = [name for name, pattern in unweighted.items() if _weighs_down(pattern)]
    shares = [float(model.patterns[name].kind == "permanent") for name in names]
    if stated_t and 0 < len(names) <= _MOST_PATTERNS_TRIED:
        wanted_t = np.array(list(stated_t.values()))
        of_patterns_t = []
        for name in names:
            source = replace(default, has_elements=False, has_added=False, patterns={name: 1.0})
            of_patterns_t.append(_masses_t(replace(model, patterns=unweighted, mass_source=source), stated_t))
        trials = np.array(list(product(_USUAL_SHARES, repeat=len(names))))
        masses_t = _masses_t(model, stated_t) + trials @ np.array(of_patterns_t)
        misses = (np.abs(masses_t - wanted_t) / np.maximum(wanted_t, 1e-9)).max(axis=1)
        if misses.min() <= MASS_TOLERANCE:
            shares = trials[misses.argmin()].tolist()
    patterns = {name: share for name, share in zip(names, shares, strict=True) if share}
    self_weight = sum(share * model.patterns[name].self_weight for name, share in patterns.items())
    model.mass_source = replace(default, has_elements=math.isclose(self_weight, 0), patterns=patterns)


def _find_pattern_kinds(model: DrawnModel) -> None:
    """Take a pattern that is wholly in the mass as permanent, and any other downward one as live. Add self-weight."""
    for name, pattern in model.patterns.items():
        if model.mass_source.patterns.get(name, 0.0) >= 1:
            pattern.kind = "permanent"
        elif _weighs_down(pattern):
            pattern.kind = "live"
        else:
            pattern.kind = "other"
    model.patterns.setdefault(SELF_WEIGHT, Pattern("permanent")).self_weight = 1.0


def _shares_in_words(source: MassSource) -> str:
    terms = [f"{100 * share:g} % {name}" for name, share in source.patterns.items()]
    return " + ".join(terms) or "0"
