"""The connections, the curve members and the surface members of an IFC analysis model."""

from typing import NamedTuple

import numpy as np

from abalo.core.arrays import Array
from abalo.core.notes import InputError
from abalo.structures.drawn.objects import Area, AreaKind, Behaviour, Constraint, Line, LineKind
from abalo.subjects.imported.drawing.draft import (
    PIN_JOINTED,
    Draft,
    area_kind,
    line_kind,
    stable_releases,
    usual_z,
)
from abalo.subjects.imported.drawing.geometry import SAME_POINT_M, as_vector, length, square_to
from abalo.subjects.imported.drawing.paths import Path, Piece, Restraint
from abalo.subjects.imported.ifc.conditions import condition_of
from abalo.subjects.imported.ifc.entities import Entity, IfcFile
from abalo.subjects.imported.ifc.sections import CENTROID, Sections
from abalo.subjects.imported.ifc.topology import Placed, axes_of, direction_of, is_curved
from abalo.subjects.imported.ifc.units import Units

_ONE_WAY = ("CABLE", "TENSION_MEMBER", "COMPRESSION_MEMBER")
_BARS = ("PIN_JOINED_MEMBER", *_ONE_WAY)
# The height of the section's middle over each cardinal point that is on its z axis, in depths.
_CARDINAL_HEIGHTS = {2: 0.5, 5: 0.0, 8: -0.5}
# A connection this near an end of its member, as a share of the length, is at that end.
_AT_END = 1e-3


class Beam(NamedTuple):
    """A curve member. Its edge in the file starts `start_m` along its line, which runs from joint to joint."""

    path: Path
    start_m: float


class Surface(NamedTuple):
    """A surface member's area in the model, and its local axes as rows."""

    area: str
    axes: Array


class Structure:
    """Adds a file's items to the model, and keeps what each has become."""

    def __init__(self, file: IfcFile, units: Units, draft: Draft, *, is_from_csi: bool) -> None:
        self._units = units
        self._draft = draft
        self._is_from_csi = is_from_csi
        self._sections = Sections(file, units, draft)
        self._links = file.pointing_at("IfcRelConnectsStructuralMember", "RelatingStructuralMember")
        self.joints: dict[Entity, str] = {}
        self.beams: dict[Entity, Beam] = {}
        self.edges: dict[Entity, Path] = {}
        self.surfaces: dict[Entity, Surface] = {}

        for connection in file.of_class("IfcStructuralPointConnection"):
            self._add_point(connection)
        for connection in file.of_class("IfcStructuralCurveConnection"):
            self._add_edge(connection)
        for member in file.of_class("IfcStructuralCurveMember"):
            self._add_beam(member)
        for member in file.of_class("IfcStructuralSurfaceMember"):
            self._add_surface(member)

    def placed(self, item: Entity) -> Placed:
        """Return an item with its placement."""
        return Placed(item, self._units.length)

    def covers(self, item: Entity, area: Area) -> bool:
        """Return whether a load or a support is on all of an area: it has no face, or one with the same corners."""
        placed = self.placed(item)
        for face in placed.shapes("IfcFace"):
            face_m = [corner_m for bound in face.entities("Bounds") for corner_m in placed.corners_m(bound)]
            for corner_m in map(self._draft.xyz_m, area.corners):
                if not any(length(corner_m - other_m) <= SAME_POINT_M for other_m in face_m):
                    return False
        return True

    def _add_point(self, connection: Entity) -> None:
        placed = self.placed(connection)
        xyz_m = placed.point_m(placed.shape("IfcVertex"))
        joint = self._draft.add_joint(connection.name, xyz_m, connection.where)
        self.joints[connection] = joint
        if not connection.has("AppliedCondition"):
            return
        axes = placed.rotation
        if connection.has("ConditionCoordinateSystem"):
            axes = axes_of(connection.entity("ConditionCoordinateSystem")) @ axes
        restraint = self._restraint(connection, axes)
        self._draft.support(joint, restraint.fixed, restraint.springs)

    def _add_edge(self, connection: Entity) -> None:
        draft = self._draft
        placed = self.placed(connection)
        i, j = (draft.joint_at(end_m, connection.where) for end_m in self._ends_m(placed))
        axes = self._line_axes(placed, draft.direction(i, j, connection.where))
        self.edges[connection] = Path(draft, [Piece(i, j, axes)])
        if connection.has("AppliedCondition"):
            self.edges[connection].add_support(0.0, 1.0, self._restraint(connection, axes), connection.where)

    def _restraint(self, connection: Entity, axes: Array) -> Restraint:
        condition = condition_of(connection, self._units)
        restraint = Restraint(condition.rigid, condition.springs)
        turned = restraint.in_global_axes(axes)
        if turned is None:
            self._draft.leave_out("skew-support")
            return restraint
        return turned

    def _ends_m(self, placed: Placed) -> list[Array]:
        edge = placed.shape("IfcEdge")
        if is_curved(edge):
            self._draft.leave_out("ifc-curved-edge")
        return placed.ends_m(edge)

    def _line_axes(self, placed: Placed, x: Array) -> Array:
        """Return the local axes of a curve item, as rows."""
        if placed.item.has("Axis"):
            z = square_to(direction_of(placed.item, "Axis") @ placed.rotation, x)
        else:
            self._draft.leave_out("ifc-no-axis")
            z = square_to(placed.rotation[2], x)
            if z is None:
                z = usual_z(x)
        if z is None:
            raise InputError("local-axis-along-member", placed.item.where)
        return np.array([x, np.cross(z, x), z])

    def _add_beam(self, member: Entity) -> None:
        draft = self._draft
        placed = self.placed(member)
        ends_m = self._ends_m(placed)
        chord_m = ends_m[1] - ends_m[0]
        if length(chord_m) < SAME_POINT_M:
            raise InputError("drawn-without-length", member.where)
        axes = self._line_axes(placed, chord_m / length(chord_m))
        joints = []
        releases: list[int] = []
        for end, link in enumerate(self._end_links(member, ends_m)):
            if link is None:
                joints.append(draft.joint_at(ends_m[end], member.where))
            else:
                joints.append(self.joints[link.entity("RelatedStructuralConnection")])
                releases += [6 * end + freedom for freedom in self._released(link)]
        is_bar = member.text("PredefinedType") in _BARS
        if is_bar:
            releases += PIN_JOINTED
        if member.text("PredefinedType") in _ONE_WAY:
            draft.leave_out("one-way-member")
        if member.is_a("IfcStructuralCurveMemberVarying"):
            draft.leave_out("varying-section")

        # A rigid arm runs from each joint to the edge's end. Its part along the member is a rigid end.
        arms_m = [end_m - draft.xyz_m(joint) for end_m, joint in zip(ends_m, joints, strict=True)]
        end_lengths_m = (max(float(arms_m[0] @ axes[0]), 0.0), max(float(-arms_m[1] @ axes[0]), 0.0))
        section, cardinal_point = self._sections.of_line(member)
        inserted_m = self._height_of_centroid_m(section, cardinal_point) * axes[2]
        offset_i_m = arms_m[0] - end_lengths_m[0] * axes[0] + inserted_m
        offset_j_m = arms_m[1] + end_lengths_m[1] * axes[0] + inserted_m
        if self._is_from_csi and max(end_lengths_m) > SAME_POINT_M:
            draft.leave_out("ifc-csi-rigid-ends")
        line = Line(
            kind=line_kind(draft.direction(joints[0], joints[1], member.where)),
            i=joints[0],
            j=joints[1],
            section=section,
            vecxz=as_vector(axes[2]),
            releases=stable_releases(releases),
            end_lengths_m=end_lengths_m,
            rigid_share=1.0,
            offsets_m=(as_vector(offset_i_m.round(9)), as_vector(offset_j_m.round(9))),
            is_divided=not is_bar or len(self._links[member]) > 2,
            joins_crossings=line_kind(axes[0]) == LineKind.COLUMN,
        )
        piece = Piece(line.i, line.j, axes, draft.add_line(member.name, line, member.where))
        self.beams[member] = Beam(Path(draft, [piece]), end_lengths_m[0])

    def _end_links(self, member: Entity, ends_m: list[Array]) -> list[Entity | None]:
        """Return the relation that joins each end of a member to a point connection, and tie the others to it."""
        chord_m = ends_m[1] - ends_m[0]
        positions = {}
        for link in self._links[member]:
            connection = link.entity("RelatedStructuralConnection")
            if connection in self.joints:
                from_start_m = self._draft.xyz_m(self.joints[connection]) - ends_m[0]
                positions[link] = float(from_start_m @ chord_m / (chord_m @ chord_m))
            else:
                self._count_hinge(link)
        in_order = sorted(positions, key=positions.__getitem__)
        end_links: list[Entity | None] = [None, None]
        for link in in_order:
            if link is in_order[0] and positions[link] < _AT_END:
                end_links[0] = link
            elif link is in_order[-1] and positions[link] > 1 - _AT_END:
                end_links[1] = link
            else:
                self._tie(link, ends_m[0] + min(max(positions[link], 0.0), 1.0) * chord_m)
        return end_links

    def _tie(self, link: Entity, on_member_m: Array) -> None:
        """Join a point connection to a point between a member's ends, by a rigid arm if it is not there."""
        draft = self._draft
        self._count_hinge(link)
        joint = self.joints[link.entity("RelatedStructuralConnection")]
        if length(draft.xyz_m(joint) - on_member_m) > 2 * SAME_POINT_M:
            joints = (joint, draft.joint_at(on_member_m, link.where))
            draft.model.constraints.append(Constraint(joints, tuple(range(6)), is_body=True))

    def _released(self, link: Entity) -> list[int]:
        """Return the freedoms of a member's end that its connection leaves free."""
        if not link.has("AppliedCondition"):
            return []
        condition = condition_of(link, self._units)
        if len(condition.free) + len(condition.rigid) < 6:
            self._draft.leave_out("flexible-hinge")
        if not link.has("ConditionCoordinateSystem"):
            return condition.free
        axes = axes_of(link.entity("ConditionCoordinateSystem"))
        turned = Restraint(condition.free, np.zeros(6)).in_global_axes(axes)
        if turned is None:
            self._draft.leave_out("flexible-hinge")
            return []
        return list(turned.fixed)

    def _count_hinge(self, link: Entity) -> None:
        """Count a relation that gives way, where Abalo can only join rigidly."""
        if link.has("AppliedCondition") and len(condition_of(link, self._units).rigid) < 6:
            self._draft.leave_out("ifc-inner-hinge")

    def _height_of_centroid_m(self, section_name: str, cardinal_point: int) -> float:
        """Return how far along the local z a section's centroid is from the member's edge."""
        if cardinal_point == CENTROID:
            return 0.0
        if self._is_from_csi:
            self._draft.leave_out("ifc-csi-cardinal-points", matters=False)
            return 0.0
        section = self._draft.model.line_sections[section_name]
        if section.shape is None or not section.depth_m or cardinal_point not in _CARDINAL_HEIGHTS:
            self._draft.leave_out("alignment-unknown")
            return 0.0
        if abs(section.shape.centroid_m[0]) > 1e-6:
            self._draft.leave_out("alignment-unknown")
        return _CARDINAL_HEIGHTS[cardinal_point] * section.depth_m + section.shape.centroid_m[1]

    def _add_surface(self, member: Entity) -> None:
        draft = self._draft
        placed = self.placed(member)
        face = placed.shape("IfcFace")
        outlines = [self._corners(placed, bound) for bound in face.entities("Bounds")]
        if not outlines:
            raise face.fault("Bounds")
        # The outer bound is the widest, whether or not the file marks it.
        outlines.sort(key=lambda corners: -length(np.ptp(list(map(draft.xyz_m, corners)), axis=0)))
        normal = draft.normal(outlines[0], member.where)
        is_plane = not face.has("FaceSurface") or face.entity("FaceSurface").is_a("IfcPlane")
        if not is_plane or normal is None:
            draft.leave_out("curved-surface")
            return
        axes = self._surface_axes(placed, face, normal)
        if member.is_a("IfcStructuralSurfaceMemberVarying"):
            draft.leave_out("varying-thickness")
        material, thickness_m = self._sections.of_surface(member)
        behaviour = Behaviour.SHELL
        if member.text("PredefinedType") == "MEMBRANE_ELEMENT":
            behaviour = Behaviour.MEMBRANE
        elif member.text("PredefinedType") == "BENDING_ELEMENT":
            draft.leave_out("ifc-plate-as-shell")
        section = draft.area_section(material, thickness_m, behaviour, member.where)
        area = Area(area_kind(axes[2]), outlines[0], section, as_vector(axes[0]))
        self.surfaces[member] = Surface(draft.add_area(member.name, area, member.where), axes)
        for corners in outlines[1:]:
            draft.add_area(member.name, Area(AreaKind.OPENING, corners, None, area.axis), member.where)
        for link in self._links[member]:
            self._connect_surface(link, area, axes)

    def _corners(self, placed: Placed, bound: Entity) -> tuple[str, ...]:
        for edge in bound.entity("Bound").entities("EdgeList"):
            if is_curved(edge):
                self._draft.leave_out("ifc-curved-edge")
        joints = [self._draft.joint_at(corner_m, bound.where) for corner_m in placed.corners_m(bound)]
        corners = tuple(joint for index, joint in enumerate(joints) if joint != joints[index - 1])
        if len(corners) < 3:
            raise InputError("drawn-without-area", bound.where)
        return corners

    def _surface_axes(self, placed: Placed, face: Entity, normal: Array) -> Array:
        """Return the local axes of a face, as rows: those of its plane, where that is the plane of its corners."""
        if face.has("FaceSurface"):
            axes: Array = axes_of(face.entity("FaceSurface").entity("Position")) @ placed.rotation
            if abs(axes[2] @ normal) > 0.999:
                return axes
        x = usual_z(normal)
        return np.array([x, np.cross(normal, x), normal])

    def _connect_surface(self, link: Entity, area: Area, axes: Array) -> None:
        """Add the subsoil under a surface, and count a connection to it that Abalo cannot make."""
        connection = link.entity("RelatedStructuralConnection")
        self._count_hinge(link)
        if link.is_a("IfcRelConnectsWithEccentricity"):
            self._draft.leave_out("surface-eccentricity")
        if not connection.is_a("IfcStructuralSurfaceConnection") or not connection.has("AppliedCondition"):
            return
        restraint = self._restraint(connection, axes)
        if restraint.fixed or not self.covers(connection, area):
            self._draft.leave_out("ifc-surface-support")
        area.springs = as_vector(restraint.springs[:3] + area.springs)
