"""Storeys and joints. ETABS gives each point once, in plan, and a joint is a point on a storey."""

import re
from typing import NamedTuple

from abalo.core.notes import InputError
from abalo.structures.drawn.objects import Joint, Six, Storey, Vector
from abalo.subjects.imported import csi
from abalo.subjects.imported.etabs_text.records import EtabsFile, Record, to_number
from abalo.subjects.imported.reading import MOST_JOINTS, MOST_STOREYS, Imported

PLACE_DIGITS = 4
"""Points that agree to so many decimals of a metre are one joint."""
FARTHEST_M = 1e8
"""Far enough for a model that is drawn in a map's coordinates."""

_STOREY_KEYS = re.compile("HEIGHT|ELEV|TOWER|MASTERSTORY|SIMILARTO|SPLICE.*|COLOR|GUID")
_JOINT_KEYS = re.compile(
    "RESTRAINT|SPRINGPROP|DIAPH|PANELZONE|MASS(UXUY|UZ|RX|RY|RZ)|USERJOINT|INCLUDEINANALYSISMESH|GUID"
)
_SPRING_KEYS = re.compile("[UR][XYZ]|STIFFNESSOPTION|NONLINEAR.*|EP(COMPRESSION|TENSION).*|NOTES|COLOR|GUID")


class Level(NamedTuple):
    """A storey or a base, by the name with which the file assigns things to it.

    Attributes:
        storey: The name of the model's storey at its height, which may be another tower's.
    """

    name: str
    level_m: float
    tower: str
    below: "Level | None"
    storey: str


def object_name(label: str, level: Level) -> str:
    """Return the name of a joint, a line or an area, such as ``C1@Story2``."""
    return f"{label}@{level.name}"


def leave_out_nonlinearity(spring: Record) -> None:
    """Count a spring that is not linear. ETABS too takes it as linear in its modes and spectra."""
    for key in spring.values:
        if key.startswith("NONLINEAROPT") and spring.word(key) not in ("NONE", "NONELINEAR", "LINEAR"):
            spring.file.leave_out("etabs-nonlinear-spring", matters=False)
            return


class Joints:
    """The storeys and the joints of a model. A joint is made when a line, an area or a load first needs it.

    Attributes:
        levels: The storeys and the bases, by name.
        labels: The point and the level of each joint, by its name.
        has_towers: Whether there are several stacks of storeys.
    """

    def __init__(self, file: EtabsFile, imported: Imported) -> None:
        self.file = file
        self.imported = imported
        self.model = imported.model
        self.levels: dict[str, Level] = {}
        self.labels: dict[str, tuple[str, Level]] = {}
        self.has_towers = False
        self._points: dict[str, tuple[Vector, int]] = {}
        self._names: dict[tuple[str, str], str] = {}
        self._at_place: dict[tuple[float, ...], str] = {}
        self._diaphragms = file.by_name("DIAPHRAGM")
        self._read_storeys()
        self._read_points()

    def _read_storeys(self) -> None:
        self.file.limit("STORY", self.file.count("STORY") - 1, MOST_STOREYS)
        towers: list[list[Record]] = [[]]
        for record in self.file.each("STORY", 1):
            record.leave_out_all_but(_STOREY_KEYS)
            towers[-1].append(record)
            if "HEIGHT" not in record:
                towers.append([])
        if towers.pop() or not towers or len(towers[0]) < 2:
            raise InputError("etabs-no-storeys", self.file.where)

        self.has_towers = len(towers) > 1
        if self.has_towers:
            self.file.leave_out("etabs-towers", count=len(towers))
        storeys: dict[float, Storey] = {}
        for tower in towers:
            self._stack(tower, storeys)
        base, *self.model.storeys = sorted(storeys.values(), key=lambda storey: storey.level_m)
        self.model.base_m = base.level_m

    def _stack(self, records: list[Record], storeys: dict[float, Storey]) -> None:
        """Add the levels of one tower, whose records run from the top."""
        tower = records[0].values.get("TOWER", "")
        below = None
        level_m = records[-1].number("ELEV", length=1)
        if abs(level_m) > FARTHEST_M:
            raise records[-1].bad_value("ELEV")
        for record in reversed(records):
            if below:
                level_m = round(level_m + record.size_m("HEIGHT"), 9)
            name = record.names[0]
            with_tower = f"{tower}-{name.removeprefix(tower + '-')}"
            if self.has_towers:
                name = with_tower
            if name in self.levels:
                raise InputError("etabs-defined-twice", record.where(), keyword="STORY")
            storey = storeys.setdefault(round(level_m, PLACE_DIGITS), Storey(name, level_m))
            below = Level(name, level_m, tower, below, storey.name)
            self.levels[name] = below
            if tower:
                self.levels[with_tower] = below

    def _read_points(self) -> None:
        self.file.limit("POINT", self.file.count("POINT"), 4 * MOST_JOINTS)
        for record, tokens in self.file.lines("POINT", 1):
            if not 2 <= len(tokens) <= 3:
                raise InputError("etabs-broken-line", record.where(), keyword="POINT")
            if record.names[0] in self._points:
                raise InputError("etabs-defined-twice", record.where(), keyword="POINT")
            record.values = dict(zip("XYZ", tokens, strict=False))
            x_m = record.number("X", length=1)
            y_m = record.number("Y", length=1)
            drop_m = record.number("Z", 0.0, length=1)
            if max(abs(x_m), abs(y_m), abs(drop_m)) > FARTHEST_M:
                raise InputError("etabs-not-number", record.where(), keyword="POINT", key="X, Y, Z")
            self._points[record.names[0]] = ((x_m, y_m, drop_m), record.row)

    def level_of(self, record: Record) -> Level:
        """Return the level of an assignment or a load, which is its second name."""
        if record.names[1] not in self.levels:
            raise record.undefined("STORY")
        return self.levels[record.names[1]]

    def lower(self, level: Level, storeys: str, record: Record) -> Level:
        """Return the level that is some storeys below another."""
        count = to_number(storeys)
        if count is None or count < 0 or not count.is_integer():
            raise InputError("etabs-broken-line", record.where(), keyword=record.keyword)
        for _ in range(int(count)):
            if level.below is None:
                raise InputError("etabs-below-base", record.where(), keyword=record.keyword)
            level = level.below
        return level

    def _place_m(self, point: str, level: Level, record: Record) -> Vector:
        if point not in self._points:
            raise record.undefined("POINT")
        x_m, y_m, drop_m = self._points[point][0]
        return (x_m, y_m, level.level_m - drop_m)

    def at(self, point: str, level: Level, record: Record) -> str:
        """Return the name of the joint at a point of a level, and make it if it is new. `record` asks for it."""
        if (point, level.name) in self._names:
            return self._names[point, level.name]
        xyz_m = self._place_m(point, level, record)
        name = self._at_place.setdefault(_rounded(xyz_m), object_name(point, level))
        self._names[point, level.name] = name
        if name not in self.model.joints:
            self.model.joints[name] = Joint(xyz_m)
            self.labels[name] = (point, level)
            self.imported.places[name] = self.file.at(self._points[point][1])
            self.file.limit("POINT", len(self.labels), MOST_JOINTS)
        return name

    def diaphragm_of(self, record: Record, joints: tuple[str, ...]) -> str | None:
        """Return the diaphragm that is assigned to a joint or an area. Each tower has its own."""
        if record.word("DIAPH") in ("", "NONE", "DISCONNECTED", "FROMSHELLOBJECT", "FROMAREA"):
            return None
        diaphragm = record.look_up("DIAPH", self._diaphragms)
        kind = diaphragm.word("TYPE", "RIGID")
        if kind not in ("RIGID", "SEMIRIGID"):
            raise diaphragm.bad_value("TYPE")
        level = self.level_of(record)
        name = diaphragm.names[0]
        if self.has_towers:
            name = f"{level.tower}-{name}"
        if kind == "RIGID":
            self.model.rigid_diaphragms.add(name)
            heights_m = [self.model.joints[joint].xyz_m[2] for joint in joints]
            if any(round(height_m - level.level_m, PLACE_DIGITS - 1) for height_m in heights_m):
                self.file.leave_out("etabs-diaphragm-off-level")
        return name

    def assign(self) -> None:
        """Give the joints their supports, springs, masses and diaphragms, once all lines, areas and loads are read."""
        springs = self.file.by_name("POINTSPRING")
        for (point, _), record in self.file.merged("POINTASSIGN", 2).items():
            level = self.level_of(record)
            record.leave_out_all_but(_JOINT_KEYS)
            fixed = _restraints(record)
            mass = _added_mass(record)
            is_in_use = _rounded(self._place_m(point, level, record)) in self._at_place
            if not (is_in_use or fixed or any(mass) or record.name("SPRINGPROP")):
                continue
            name = self.at(point, level, record)
            joint = self.model.joints[name]
            joint.fixed = tuple(sorted({*joint.fixed, *fixed}))
            if any(mass):
                joint.mass = mass
            if record.name("SPRINGPROP"):
                joint.springs = _stiffnesses(record.look_up("SPRINGPROP", springs))
            joint.diaphragm = self.diaphragm_of(record, (name,)) or joint.diaphragm
            joint.is_disconnected |= record.word("DIAPH") == "DISCONNECTED"
            if record.name("PANELZONE"):
                self.file.leave_out("etabs-panel-zone")


def _rounded(xyz_m: Vector) -> tuple[float, ...]:
    return tuple(round(coordinate_m, PLACE_DIGITS) for coordinate_m in xyz_m)


def _restraints(record: Record) -> list[int]:
    words = (record.name("RESTRAINT") or "").upper().split()
    if not set(words) <= set(csi.FREEDOMS):
        raise record.bad_value("RESTRAINT")
    return [csi.FREEDOMS[word] for word in words]


def _added_mass(record: Record) -> Six:
    lateral_t = record.amount("MASSUXUY", 0.0, force=1, length=-1)
    return (
        lateral_t,
        lateral_t,
        record.amount("MASSUZ", 0.0, force=1, length=-1),
        record.amount("MASSRX", 0.0, force=1, length=1),
        record.amount("MASSRY", 0.0, force=1, length=1),
        record.amount("MASSRZ", 0.0, force=1, length=1),
    )


def _stiffnesses(spring: Record) -> Six:
    spring.leave_out_all_but(_SPRING_KEYS)
    leave_out_nonlinearity(spring)
    if spring.word("STIFFNESSOPTION", "USERDEFINED") != "USERDEFINED":
        spring.file.leave_out("etabs-keyword", "POINTSPRING STIFFNESSOPTION")
    return (
        spring.amount("UX", 0.0, force=1, length=-1),
        spring.amount("UY", 0.0, force=1, length=-1),
        spring.amount("UZ", 0.0, force=1, length=-1),
        spring.amount("RX", 0.0, force=1, length=1),
        spring.amount("RY", 0.0, force=1, length=1),
        spring.amount("RZ", 0.0, force=1, length=1),
    )
