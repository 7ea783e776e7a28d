"""The boundary conditions of IFC, which are both its supports and its releases."""

import math
from typing import NamedTuple

import numpy as np

from abalo.core.arrays import Array
from abalo.core.notes import InputError
from abalo.subjects.imported.ifc.entities import Entity
from abalo.subjects.imported.ifc.units import Units

# IFC2X3 writes a rigid freedom as this stiffness, and IFC4 as true.
_RIGID_IN_2X3 = -1


class Condition(NamedTuple):
    """The stiffness of each of six freedoms in kN, m and rad: infinite if it is rigid, and NaN if it is not stated."""

    stiffnesses: Array

    @property
    def rigid(self) -> list[int]:
        """The freedoms that do not give way."""
        return list(map(int, np.flatnonzero(np.isinf(self.stiffnesses))))

    @property
    def free(self) -> list[int]:
        """The freedoms that are stated to have no stiffness."""
        return list(map(int, np.flatnonzero(self.stiffnesses == 0)))

    @property
    def springs(self) -> Array:
        """The stiffness of each freedom that has a spring, and 0 for the others."""
        return np.where(np.isfinite(self.stiffnesses), self.stiffnesses, 0.0)


def condition_of(holder: Entity, units: Units) -> Condition:
    """Return the condition that is applied to a connection, or between it and a member."""
    condition = holder.entity("AppliedCondition")
    if condition.is_a("IfcBoundaryEdgeCondition"):
        extent = "ByLength"
        sizes = (units.line_spring, units.line_turning_spring)
    elif condition.is_a("IfcBoundaryFaceCondition"):
        extent = "ByArea"
        sizes = (units.area_spring, 0.0)
    elif condition.is_a("IfcBoundaryNodeCondition"):
        extent = ""
        sizes = (units.spring, units.turning_spring)
    else:
        raise holder.fault("AppliedCondition")
    stiffnesses = []
    for kind, size in zip(("Translational", "Rotational"), sizes, strict=True):
        for axis in "XYZ":
            attribute = f"{kind}Stiffness{extent}{axis}"
            if not condition.has(attribute):
                attribute = attribute.replace("Translational", "Linear")
            stiffnesses.append(_stiffness(condition, attribute, size))
    return Condition(np.array(stiffnesses))


def _stiffness(condition: Entity, attribute: str, size: float) -> float:
    stated = condition.raw(attribute)
    if stated is None:
        return math.nan
    if stated is True or stated == _RIGID_IN_2X3:
        return math.inf
    if stated is False:
        return 0.0
    if condition.value(attribute) < 0:
        raise InputError("negative-spring", condition.where)
    return size * condition.value(attribute)
