"""The load cases of an IFC analysis model, and their actions."""

from itertools import pairwise

import numpy as np

from abalo.core.arrays import Array
from abalo.structures.drawn.objects import AreaLoad, JointLoad, Pattern
from abalo.subjects.imported.drawing.draft import Draft, as_six
from abalo.subjects.imported.drawing.geometry import as_vector, length
from abalo.subjects.imported.drawing.paths import Stretch
from abalo.subjects.imported.ifc.entities import Entity, IfcFile
from abalo.subjects.imported.ifc.structure import Beam, Structure
from abalo.subjects.imported.ifc.units import Units

_UNSTATED = ("", "NOTDEFINED", "USERDEFINED")
# ETABS writes a superimposed dead load as a variable action whose source is COMPLETION_G1.
_KINDS_BY_SOURCE = {"DEAD_LOAD_G": "permanent", "COMPLETION_G1": "permanent", "LIVE_LOAD_Q": "live"}
_KINDS_BY_TYPE = {"PERMANENT_G": "permanent", "VARIABLE_Q": "live", "EXTRAORDINARY_A": "other"}
_NO_WEIGHTS = ("IfcStructuralLoadTemperature", "IfcStructuralLoadSingleDisplacement")
# A length that was rounded may pass a member's end by this share of it.
_ROUNDING = 1e-3


class Loads:
    """Adds a file's load cases to the model, each as a pattern."""

    def __init__(self, file: IfcFile, units: Units, draft: Draft, structure: Structure) -> None:
        self._file = file
        self._units = units
        self._draft = draft
        self._structure = structure
        self._assignments = file.pointing_at("IfcRelAssignsToGroup", "RelatingGroup")
        self._targets = file.pointing_at("IfcRelConnectsStructuralActivity", "RelatedStructuralActivity")

    def add_all(self) -> None:
        """Add each load case, and each load group that is in none."""
        groups = []
        for group in self._file.of_class("IfcStructuralLoadGroup"):
            if not group.text("PredefinedType").startswith("LOAD_COMBINATION"):
                groups.append(group)
        contents = {group: self._contents(group) for group in groups}
        grouped = {part for parts in contents.values() for part in parts}
        for group in groups:
            if group not in grouped:
                self._add_case(group, contents[group])
        for action in self._file.of_class("IfcStructuralAction"):
            if action not in grouped:
                self._draft.leave_out("ifc-load-without-case")

    def _contents(self, case: Entity) -> dict[Entity, float]:
        """Return the groups and the actions that a case holds at any depth, each with its factor."""
        contents = {}
        waiting = [(case, 1.0)]
        while waiting:
            group, factor = waiting.pop()
            for assignment in self._assignments[group]:
                for part in assignment.entities("RelatedObjects"):
                    self._draft.count_load()
                    if part is case:
                        raise assignment.fault("RelatedObjects")
                    if part not in contents:
                        contents[part] = factor * assignment.value("Factor", 1.0)
                        waiting.append((part, contents[part]))
        return contents

    def _add_case(self, case: Entity, contents: dict[Entity, float]) -> None:
        draft = self._draft
        actions = [part for part in contents if part.is_a("IfcStructuralAction")]
        gravity = np.zeros(3)
        if case.has("SelfWeightCoefficients"):
            gravity = case.triple("SelfWeightCoefficients")
        kind = _kind(case)
        if kind is None and (actions or gravity.any()):
            draft.leave_out("ifc-case-without-kind")
        pattern = Pattern(kind or "other", self_weight=max(0.0, -float(gravity[2])))
        draft.add_pattern(case.name, pattern, case.where)
        if gravity[:2].any() or gravity[2] > 0:
            draft.leave_out_load(pattern, "SelfWeightCoefficients")
        for group in (case, *contents):
            if group.value("Coefficient", 1.0) != 1:
                draft.leave_out_load(pattern, "Coefficient")
        for action in actions:
            if not self._add_action(pattern, action, contents[action]):
                draft.leave_out_load(pattern, action.class_name)

    def _add_action(self, pattern: Pattern, action: Entity, factor: float) -> bool:
        """Add an action, and return whether all of it that could be a weight was placed."""
        structure = self._structure
        load = action.entity("AppliedLoad")
        if any(map(load.is_a, _NO_WEIGHTS)):
            self._draft.leave_out("load-not-read", load.class_name, matters=False)
            return True
        if len(self._targets[action]) != 1 or action.class_name.endswith("Varying"):
            return False
        target = self._targets[action][0].entity("RelatingElement")
        if target in structure.joints and load.is_a("IfcStructuralLoadSingleForce"):
            if _is_local(action) and target.has("ConditionCoordinateSystem"):
                return False
            self._add_on_joint(
                pattern, structure.joints[target], load, factor * structure.placed(action).rotation
            )
            return True
        if target in structure.beams:
            return self._add_on_line(pattern, action, factor, structure.beams[target])
        if target in structure.edges:
            return self._add_on_line(pattern, action, factor, Beam(structure.edges[target], 0.0))
        if target in structure.surfaces and load.is_a("IfcStructuralLoadPlanarForce"):
            area, axes = structure.surfaces[target]
            load_kn_m2 = factor * self._units.area_load * _components(load, "PlanarForce")
            load_kn_m2 = load_kn_m2 @ (axes if _is_local(action) else structure.placed(action).rotation)
            if _is_projected(action) and load_kn_m2.any():
                load_kn_m2 *= abs(load_kn_m2 @ axes[2]) / length(load_kn_m2)
            pattern.on_areas.append(AreaLoad(area, as_vector(load_kn_m2)))
            return structure.covers(action, self._draft.model.areas[area])
        return False

    def _add_on_joint(self, pattern: Pattern, joint: str, load: Entity, axes: Array) -> None:
        force_kn = self._units.force * _components(load, "Force") @ axes
        moment_knm = self._units.moment * _components(load, "Moment") @ axes
        pattern.on_joints.append(JointLoad(joint, as_six(np.concatenate([force_kn, moment_knm]))))

    def _stations(self, action: Entity, beam: Beam) -> list[tuple[float, Entity]]:
        """Return each position along a line at which an action states its load. It has none if it cannot be read."""
        path, start_m = beam
        piece = path.pieces[0]
        placed = self._structure.placed(action)
        points_m = [placed.point_m(vertex) for vertex in placed.shapes("IfcVertex")]
        for edge in placed.shapes("IfcEdge"):
            points_m += placed.ends_m(edge)
        distances_m = [float((point_m - self._draft.xyz_m(piece.i)) @ piece.axes[0]) for point_m in points_m]
        applied = action.entity("AppliedLoad")
        if applied.is_a("IfcStructuralLoadConfiguration"):
            if action.text("PredefinedType") not in ("LINEAR", "POLYGONAL", "DISCRETE"):
                return []
            loads = applied.entities("Values")
            start_m = min(distances_m, default=start_m)
            distances_m = [start_m + self._units.length * row[0] for row in applied.rows("Locations")]
        else:
            if not distances_m and not action.is_a("IfcStructuralPointAction"):
                distances_m = [0.0, path.length_m]
            loads = [applied] * len(distances_m)
        positions = [distance_m / path.length_m for distance_m in distances_m]
        if len(loads) != len(positions) or not all(-_ROUNDING < share < 1 + _ROUNDING for share in positions):
            return []
        return sorted(zip(positions, loads, strict=True), key=lambda station: station[0])

    def _add_on_line(self, pattern: Pattern, action: Entity, factor: float, beam: Beam) -> bool:
        """Add an action on a member or an edge, and return whether all of it was placed."""
        path = beam.path
        axes = factor * (
            path.pieces[0].axes if _is_local(action) else self._structure.placed(action).rotation
        )
        stations = self._stations(action, beam)
        loads = [load for _, load in stations]
        if loads and all(load.is_a("IfcStructuralLoadSingleForce") for load in loads):
            for position, load in stations:
                if _components(load, "Moment").any():
                    self._add_on_joint(pattern, path.joint_at(position, action.where), load, axes)
                else:
                    force_kn = self._units.force * _components(load, "Force") @ axes
                    path.add_force(pattern, position, force_kn, action.where)
            return True
        if len(loads) < 2 or not all(load.is_a("IfcStructuralLoadLinearForce") for load in loads):
            return False
        for (start, first), (end, last) in pairwise(stations):
            first_kn_m = self._units.line_load * _components(first, "LinearForce") @ axes
            last_kn_m = self._units.line_load * _components(last, "LinearForce") @ axes
            stretch = Stretch(
                start, end, first_kn_m, last_kn_m, is_local=False, is_projected=_is_projected(action)
            )
            path.add_load(pattern, stretch, action.where)
        return not any(_components(load, "LinearMoment").any() for load in loads)


def _kind(case: Entity) -> str | None:
    """Return the kind of a load case, or None if the file does not say."""
    source = case.text("ActionSource")
    if source in _UNSTATED:
        return _KINDS_BY_TYPE.get(case.text("ActionType"))
    return _KINDS_BY_SOURCE.get(source, "other")


def _components(load: Entity, name: str) -> Array:
    return np.array([load.value(f"{name}{axis}", 0.0) for axis in "XYZ"])


def _is_local(action: Entity) -> bool:
    return action.text("GlobalOrLocal") == "LOCAL_COORDS"


def _is_projected(action: Entity) -> bool:
    return action.text("ProjectedOrTrue") == "PROJECTED_LENGTH"
