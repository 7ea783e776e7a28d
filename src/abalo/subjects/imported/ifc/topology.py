"""Where the items of an analysis model are: their vertices, edges and faces, in global axes and m."""

import numpy as np

from abalo.core.arrays import Array
from abalo.subjects.imported.drawing.geometry import length, square_to
from abalo.subjects.imported.ifc.entities import Entity

_DEEPEST_PLACEMENT = 50


class Placed:
    """An item of the model with its placement. `rotation` has the axes that its coordinates are in, as rows."""

    def __init__(self, item: Entity, length_m: float) -> None:
        self.item = item
        self._length_m = length_m
        self.rotation: Array = np.eye(3)
        self.origin_m: Array = np.zeros(3)
        holder = item
        attribute = "ObjectPlacement"
        for _ in range(_DEEPEST_PLACEMENT):
            if not holder.has(attribute):
                return
            holder = holder.entity(attribute)
            attribute = "PlacementRelTo"
            relative = holder.entity("RelativePlacement")
            axes = axes_of(relative)
            self.rotation = self.rotation @ axes
            self.origin_m = self.origin_m @ axes + length_m * relative.entity("Location").triple(
                "Coordinates"
            )
        raise item.fault("ObjectPlacement")

    def shapes(self, class_name: str) -> list[Entity]:
        """Return the item's vertices, edges or faces."""
        if not self.item.has("Representation"):
            return []
        shapes = []
        for representation in self.item.entity("Representation").entities("Representations"):
            shapes += [shape for shape in representation.entities("Items") if shape.is_a(class_name)]
        return shapes

    def shape(self, class_name: str) -> Entity:
        """Return the item's one vertex, edge or face."""
        shapes = self.shapes(class_name)
        if len(shapes) != 1:
            raise self.item.fault("Representation")
        return shapes[0]

    def point_m(self, point: Entity) -> Array:
        """Return a vertex or a point."""
        if point.is_a("IfcVertex"):
            point = point.entity("VertexGeometry")
        xyz_m: Array = self.origin_m + self._length_m * point.triple("Coordinates") @ self.rotation
        return xyz_m

    def ends_m(self, edge: Entity) -> list[Array]:
        """Return the start and the end of an edge."""
        is_reversed = edge.raw("Orientation") is False
        if edge.is_a("IfcOrientedEdge"):
            edge = edge.entity("EdgeElement")
        ends_m = [self.point_m(edge.entity("EdgeStart")), self.point_m(edge.entity("EdgeEnd"))]
        if is_reversed:
            ends_m.reverse()
        return ends_m

    def corners_m(self, bound: Entity) -> list[Array]:
        """Return the corners of one of a face's bounds."""
        loop = bound.entity("Bound")
        if loop.is_a("IfcPolyLoop"):
            return [self.point_m(point) for point in loop.entities("Polygon")]
        return [self.ends_m(edge)[0] for edge in loop.entities("EdgeList")]


def is_curved(edge: Entity) -> bool:
    """Return whether an edge may leave the straight line between its ends."""
    if edge.is_a("IfcOrientedEdge"):
        edge = edge.entity("EdgeElement")
    if not edge.has("EdgeGeometry"):
        return False
    curve = edge.entity("EdgeGeometry")
    if curve.is_a("IfcTrimmedCurve"):
        curve = curve.entity("BasisCurve")
    if curve.is_a("IfcPolyline"):
        return len(curve.entities("Points")) > 2
    return not curve.is_a("IfcLine")


def direction_of(holder: Entity, attribute: str) -> Array:
    """Return the unit vector of an attribute that is a direction."""
    ratios = holder.entity(attribute).triple("DirectionRatios")
    if length(ratios) < 1e-12:
        raise holder.fault(attribute)
    return ratios / length(ratios)


def axes_of(placement: Entity) -> Array:
    """Return the x, y and z of a placement in two or three dimensions, as rows."""
    z = np.array([0.0, 0.0, 1.0])
    if placement.has("Axis"):
        z = direction_of(placement, "Axis")
    if placement.has("RefDirection"):
        towards = direction_of(placement, "RefDirection")
    elif abs(z[0]) > 1 - 1e-9:
        towards = np.array([0.0, 1.0, 0.0])
    else:
        towards = np.array([1.0, 0.0, 0.0])
    x = square_to(towards, z)
    if x is None:
        raise placement.fault("RefDirection")
    return np.array([x, np.cross(z, x), z])
