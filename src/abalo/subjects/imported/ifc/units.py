"""The units of an IFC file, each as its size in kN, t, m and rad."""

from collections.abc import Mapping

from abalo.core.notes import InputError, Where
from abalo.core.units import G
from abalo.subjects.imported.ifc.entities import Entity, IfcFile

_POWERS_OF_TEN = {"": 0, "GIGA": 9, "MEGA": 6, "KILO": 3, "HECTO": 2, "DECA": 1}
_POWERS_OF_TEN |= {"DECI": -1, "CENTI": -2, "MILLI": -3, "MICRO": -6, "NANO": -9}
_SI_SIZES = {"METRE": 1.0, "GRAM": 1e-6, "NEWTON": 1e-3, "PASCAL": 1e-3, "RADIAN": 1.0, "SECOND": 1.0}
_METRES_TO = {"SQUARE_METRE": 2, "CUBIC_METRE": 3}
_DEEPEST = 5
_FORCES = {"kN": 1.0, "N": 1e-3, "MN": 1e3, "kgf": G / 1000, "tf": G, "lbf": 4.448222e-3, "kip": 4.448222}
_LENGTHS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}


class Units:
    """The size of each unit. One that the file does not assign follows from its units of force, length and mass."""

    def __init__(self, file: IfcFile, where: Where) -> None:
        self._assigned = {}
        for assignment in file.of_class("IfcUnitAssignment"):
            for unit in assignment.entities("Units"):
                self._assigned[unit.text("UnitType")] = unit
        if "LENGTHUNIT" not in self._assigned:
            raise InputError("ifc-no-units", where)
        self.length = self._size("LENGTHUNIT", 1.0)
        self.force = self._size("FORCEUNIT", 1e-3)
        self.moment = self._size("TORQUEUNIT", self.force * self.length)
        self.line_load = self._size("LINEARFORCEUNIT", self.force / self.length)
        self.area_load = self._size("PLANARFORCEUNIT", self.force / self.length**2)
        self.modulus = self._size("MODULUSOFELASTICITYUNIT", self._size("PRESSUREUNIT", self.area_load))
        self.shear_modulus = self._size("SHEARMODULUSUNIT", self.modulus)
        self.density = self._size("MASSDENSITYUNIT", self._size("MASSUNIT", 1e-3) / self.length**3)
        self.area = self._size("AREAUNIT", self.length**2)
        self.inertia = self._size("MOMENTOFINERTIAUNIT", self.length**4)
        self.spring = self._size("LINEARSTIFFNESSUNIT", self.force / self.length)
        self.turning_spring = self._size("ROTATIONALSTIFFNESSUNIT", self.force * self.length)
        self.line_spring = self._size("MODULUSOFLINEARSUBGRADEREACTIONUNIT", self.force / self.length**2)
        self.line_turning_spring = self._size("MODULUSOFROTATIONALSUBGRADEREACTIONUNIT", self.force)
        self.area_spring = self._size("MODULUSOFSUBGRADEREACTIONUNIT", self.force / self.length**3)

    @property
    def names(self) -> str:
        """The units of force and length, such as ``"N, mm"``."""
        return f"{_name(self.force, _FORCES)}, {_name(self.length, _LENGTHS)}"

    def _size(self, unit_type: str, otherwise: float) -> float:
        if unit_type in self._assigned:
            return size_of(self._assigned[unit_type])
        return otherwise


def size_of(unit: Entity, depth: int = 0) -> float:
    """Return the size of an SI unit, of one that is converted from another, or of a product of units."""
    if depth > _DEEPEST:
        raise unit.fault("UnitType")
    if unit.is_a("IfcDerivedUnit"):
        size = 1.0
        if len(unit.entities("Elements")) > _DEEPEST:
            raise unit.fault("Elements")
        for element in unit.entities("Elements"):
            if abs(element.value("Exponent")) > 6:
                raise element.fault("Exponent")
            size *= size_of(element.entity("Unit"), depth + 1) ** element.value("Exponent")
    elif unit.is_a("IfcConversionBasedUnit"):
        factor = unit.entity("ConversionFactor")
        size = factor.value("ValueComponent") * size_of(factor.entity("UnitComponent"), depth + 1)
    elif unit.text("Prefix") in _POWERS_OF_TEN and unit.text("Name") in _SI_SIZES | _METRES_TO:
        prefix = 10.0 ** _POWERS_OF_TEN[unit.text("Prefix")]
        size = _SI_SIZES.get(unit.text("Name"), 1.0) * prefix ** _METRES_TO.get(unit.text("Name"), 1)
        if unit.text("Prefix") in ("MICRO", "NANO") and unit.text("Name") in _METRES_TO:
            # ETABS writes mm² as a millionth of a square metre, and no building is measured in μm².
            size = prefix
    else:
        raise unit.fault("Name")
    if not 1e-20 < size < 1e20:
        raise unit.fault("UnitType")
    return size


def _name(size: float, sizes: Mapping[str, float]) -> str:
    """Return the name of a unit, or else its size in the first of those that are known."""
    for name, known_size in sizes.items():
        if abs(size / known_size - 1) < 1e-3:
            return name
    return f"{size:g} {next(iter(sizes))}"
