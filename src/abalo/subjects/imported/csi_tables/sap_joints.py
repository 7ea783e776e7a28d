"""SAP2000's joints: their coordinates, axes, supports, masses and constraints."""

import math
from collections.abc import Sequence

from abalo.core.units import G
from abalo.structures.drawn.objects import Constraint, Six
from abalo.subjects.imported import csi
from abalo.subjects.imported.csi_tables import units
from abalo.subjects.imported.csi_tables.draft import GLOBAL_AXES, Draft, lengths_m
from abalo.subjects.imported.csi_tables.properties import Materials
from abalo.subjects.imported.csi_tables.tables import Row

_LOCAL_FREEDOMS = ("U1", "U2", "U3", "R1", "R2", "R3")
_SAME_LEVEL_M = 1e-3


def read_joints(draft: Draft) -> None:
    """Add the joints, with their local axes."""
    for name, row in draft.definitions("Name", "Coordinate Systems").items():
        axes = _turned_axes(row, "AboutZ", "AboutY", "AboutX")
        draft.systems[name.lower()] = (lengths_m(row, "X", "Y", "Z", 0.0), axes)
    for row in draft.rows("Joint Coordinates"):
        name = row.text("Joint")
        draft.add_joint(name, _coordinates_m(draft, row), row)
        draft.joints.by_name[name] = [name]
    for name, row in draft.assigned(draft.joints, "Joint Local Axes Assignments 1 - Typical"):
        draft.joint_axes[name] = _turned_axes(row, "AngleA", "AngleB", "AngleC")


def _turned_axes(row: Row, about_z: str, about_y: str, about_x: str) -> csi.Axes:
    """Return the global axes turned about Z, then about the new Y, and then about the new X."""
    axes = list(GLOBAL_AXES)
    for heading, first, second in ((about_z, 0, 1), (about_y, 2, 0), (about_x, 1, 2)):
        angle_rad = row.number(heading, units.ANGLE, 0.0)
        cosine = round(math.cos(angle_rad), 15)
        sine = round(math.sin(angle_rad), 15)
        turned = csi.added(csi.scaled(axes[first], cosine), csi.scaled(axes[second], sine))
        axes[second] = csi.added(csi.scaled(axes[first], -sine), csi.scaled(axes[second], cosine))
        axes[first] = turned
    return (axes[0], axes[1], axes[2])


def _coordinates_m(draft: Draft, row: Row) -> tuple[float, float, float]:
    system = row.text("CoordSys", "global").lower()
    kind = row.word("CoordType", "cartesian")
    # The program reads XorR, Y and Z, so a table that was edited may have stale global coordinates.
    is_plain = system == "global" and kind == "cartesian" and row.has("XorR")
    if row.has("GlobalX") and not is_plain:
        return lengths_m(row, "GlobalX", "GlobalY", "GlobalZ")
    if kind == "cartesian":
        local_m = lengths_m(row, "XorR", "Y", "Z")
    elif kind == "cylindrical":
        radius_m = row.number("XorR", units.LENGTH)
        angle_rad = row.number("T", units.ANGLE)
        local_m = (
            radius_m * math.cos(angle_rad),
            radius_m * math.sin(angle_rad),
            row.number("Z", units.LENGTH),
        )
    else:
        raise row.refusal("table-lacks-column", "GlobalX")
    if system == "global":
        return local_m
    if system not in draft.systems:
        raise row.refusal("table-undefined", "CoordSys")
    origin_m, axes = draft.systems[system]
    return csi.added(origin_m, csi.in_global_axes(local_m, axes))


def read_supports(draft: Draft) -> None:
    """Add the restraints and the springs. A freedom that is not active is held at every joint."""
    joints = draft.model.joints
    for name, row in draft.assigned(draft.joints, "Joint Restraint Assignments"):
        axes = draft.joint_axes.get(name, GLOBAL_AXES)
        joints[name].fixed = _global_freedoms(draft, row, _LOCAL_FREEDOMS, axes)
    for name, row in draft.assigned(draft.joints, "Joint Spring Assignments 1 - Uncoupled"):
        along = [row.size(heading, units.PER_LENGTH, 0.0) for heading in _LOCAL_FREEDOMS[:3]]
        about = [row.size(heading, units.MOMENT, 0.0) for heading in _LOCAL_FREEDOMS[3:]]
        joints[name].springs = _added(draft, name, row, joints[name].springs, along + about)
    for row in draft.rows("Active Degrees of Freedom"):
        draft.hold_inactive_freedoms(row)


def read_joint_masses(draft: Draft, materials: Materials) -> None:
    """Add the masses of joints, which may be given as weights or as volumes."""
    joints = draft.model.joints
    tables = [
        ("Joint Added Mass Assignments", "Mass", units.MASS, "MMI", units.ROTARY_INERTIA),
        ("Joint Added Mass By Weight Assignments", "Weight", units.FORCE, "WMI", units.Kind(1, 2)),
        ("Joint Added Mass By Volume Assignments", "Vol", units.Kind(0, 3), "VMI", units.Kind(0, 5)),
    ]
    for title, along, along_kind, about, about_kind in tables:
        for name, row in draft.assigned(draft.joints, title):
            to_mass = 1.0
            if along == "Weight":
                to_mass = 1 / G
            elif along == "Vol":
                to_mass = materials.named_in(row, "Material").density_t_m3
            masses = [to_mass * row.size(along + axis, along_kind, 0.0) for axis in "123"]
            masses += [to_mass * row.size(about + axis, about_kind, 0.0) for axis in "123"]
            joints[name].mass = _added(draft, name, row, joints[name].mass, masses)


def _added(draft: Draft, joint: str, row: Row, before: Six, values: Sequence[float]) -> Six:
    """Return a joint's springs or masses, with those that a row gives in its own coordinate system."""
    axes = draft.axes_in(row, draft.joint_axes.get(joint, GLOBAL_AXES), default="local")
    along = draft.along_global_axes((values[0], values[1], values[2]), axes, row)
    about = draft.along_global_axes((values[3], values[4], values[5]), axes, row)
    return (*csi.added(before[:3], along), *csi.added(before[3:], about))


def _global_freedoms(draft: Draft, row: Row, headings: Sequence[str], axes: csi.Axes) -> tuple[int, ...]:
    """Return the global freedoms that are nearest to those which a row marks along other axes."""
    shares: list[float] = []
    for three in (headings[:3], headings[3:]):
        x, y, z = (float(row.is_yes(heading)) for heading in three)
        shares += draft.along_global_axes((x, y, z), axes, row)
    return tuple(freedom for freedom, share in enumerate(shares) if share >= 0.5)


def read_constraints(draft: Draft) -> None:
    """Add the diaphragms, plates, bodies and equal constraints. Any other kind that has joints is counted."""
    members: dict[str, list[str]] = {}
    for joint, row in draft.assigned(draft.joints, "Joint Constraint Assignments", idle=["Type"]):
        members.setdefault(row.text("Constraint"), []).append(joint)
    for kind in ("Diaphragm", "Plate", "Body", "Equal", "Rod", "Beam", "Local", "Weld", "Line"):
        for name, row in draft.definitions("Name", f"Constraint Definitions - {kind}").items():
            joints = tuple(dict.fromkeys(members.pop(name, ())))
            if len(joints) < 2:
                continue
            if kind in ("Diaphragm", "Plate"):
                _add_plane(draft, name, row, joints, is_diaphragm=kind == "Diaphragm")
            elif kind in ("Body", "Equal"):
                freedoms = _global_freedoms(draft, row, list(csi.FREEDOMS), draft.axes_in(row, GLOBAL_AXES))
                if freedoms:
                    draft.model.constraints.append(Constraint(joints, freedoms, is_body=kind == "Body"))
            else:
                draft.leave_out("table", row.table.title)
    if members:
        draft.leave_out("table-column", "Joint Constraint Assignments: Constraint", count=len(members))


def _add_plane(draft: Draft, name: str, row: Row, joints: tuple[str, ...], *, is_diaphragm: bool) -> None:
    """Add a constraint that is rigid in a plane, or else out of it."""
    model = draft.model
    normal = _normal_axis(draft, row, joints)
    if normal is None:
        draft.leave_out_cell(row, "Axis")
        return
    is_one_body_a_level = row.is_yes("MultiLevel") or _extent_m(draft, joints, 2) < _SAME_LEVEL_M
    is_shared = any(model.joints[joint].diaphragm for joint in joints)
    if is_diaphragm and normal == 2 and is_one_body_a_level and not is_shared:
        model.rigid_diaphragms.add(name)
        for joint in joints:
            model.joints[joint].diaphragm = name
        return
    in_plane = {0, 1, 2, normal + 3} - {normal}
    freedoms = in_plane if is_diaphragm else set(range(6)) - in_plane
    bodies: dict[float, list[str]] = {}
    for joint in joints:
        level_m = round(draft.xyz_m(joint)[normal], 3) if row.is_yes("MultiLevel") else 0.0
        bodies.setdefault(level_m, []).append(joint)
    for body in bodies.values():
        model.constraints.append(Constraint(tuple(body), tuple(sorted(freedoms)), is_body=True))


def _normal_axis(draft: Draft, row: Row, joints: Sequence[str]) -> int | None:
    """Return the global axis that is normal to a constraint's plane, or None if none is."""
    word = row.word("Axis", "z")
    if word in ("x", "y", "z"):
        normal = draft.axes_in(row, GLOBAL_AXES)["xyz".index(word)]
        return next((axis for axis in range(3) if abs(normal[axis]) > 1 - 1e-8), None)
    return next((axis for axis in (2, 1, 0) if _extent_m(draft, joints, axis) < _SAME_LEVEL_M), None)


def _extent_m(draft: Draft, joints: Sequence[str], axis: int) -> float:
    coordinates_m = [draft.xyz_m(joint)[axis] for joint in joints]
    return max(coordinates_m) - min(coordinates_m)
