"""A model while it is read from tables, with the account of what those tables hold and Abalo does not read."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from abalo.core.notes import InputError, Where
from abalo.structures.drawn.objects import NO_SIX, Area, DrawnModel, Joint, Line, Pattern, Vector
from abalo.subjects.imported import csi, reading
from abalo.subjects.imported.csi_tables.tables import Heading, Row, Table, Tables, key_of
from abalo.subjects.imported.csi_tables.units import LENGTH
from abalo.subjects.imported.reading import Imported, Omission

PATTERN = ("LoadPat", "Load Pattern")
CASE_OF_RESULT = ("Output Case", "Load Case/Combo", "Combo", "Load Case")
GLOBAL_AXES: csi.Axes = (csi.X, csi.Y, csi.Z)
_FARTHEST_M = 1e8
_IDLE_CELLS = ("", "0", "00", "no", "none", "default", "na", "n/a", "programdetermined")
_IDLE_COLUMNS = ("guid", "notes", "color", "story", "label", "uniquename", "designtype", "tower")


@dataclass
class Names:
    """How a table's rows name the objects of one kind: under `heading`, or by storey and label.

    One name stands for several objects where a file has only the parts into which the program meshed it.
    """

    heading: Heading
    by_name: dict[str, list[str]] = field(default_factory=dict)
    by_label: dict[tuple[str, str], list[str]] = field(default_factory=dict)

    def of(self, row: Row) -> list[str]:
        """Return the model's names for the object of a row, or none if the model lacks it."""
        label = (row.text("Story", ""), row.text("Label", ""))
        return self.by_name.get(row.text(self.heading, "")) or self.by_label.get(label, [])


class Draft:
    """A model and its tables. Each step of a reader adds to it.

    Attributes:
        joint_axes: The local axes of each joint that has its own. `line_axes` and `area_axes` have every object's.
        systems: The origin and the axes of each coordinate system but the global one, by its name in lower case.
    """

    def __init__(self, tables: Tables, joints: Names, lines: Names, areas: Names) -> None:
        self.tables = tables
        self.model = DrawnModel()
        self.left_out: Counter[Omission] = Counter()
        self.joints = joints
        self.lines = lines
        self.areas = areas
        self.joint_axes: dict[str, csi.Axes] = {}
        self.line_axes: dict[str, csi.Axes] = {}
        self.area_axes: dict[str, csi.Axes] = {}
        self.systems: dict[str, tuple[Vector, csi.Axes]] = {}
        self._places: dict[str, list[Where]] = {}
        self._read_titles: set[str] = set()
        self._audited: list[tuple[Row, Sequence[str]]] = []

    def rows(self, *titles: str) -> list[Row]:
        """Return the rows of every table with one of these titles, which then count as read."""
        rows = []
        for title in titles:
            self._read_titles.add(key_of(title))
            rows += self.tables.rows(title)
        return rows

    def definitions(self, heading: Heading, *titles: str) -> dict[str, Row]:
        """Return the first row of each name under a heading."""
        rows: dict[str, Row] = {}
        for row in self.rows(*titles):
            if row.has(heading):
                rows.setdefault(row.text(heading), row)
        return rows

    def audit(self, row: Row, idle: Sequence[str] = ()) -> None:
        """Have whatever a row holds under a heading that is never read counted as left out, but for `idle` ones."""
        self._audited.append((row, idle))

    def assigned(self, names: Names, *titles: str, idle: Sequence[str] = ()) -> Iterator[tuple[str, Row]]:
        """Yield each object's name with each row that these tables assign to it. The rows are audited."""
        for row in self.rows(*titles):
            objects = names.of(row)
            if objects:
                self.audit(row, idle)
            else:
                self.leave_out("table-no-object", row.table.title)
            for name in objects:
                yield name, row

    def leave_out(self, what: str, name: str = "", *, matters: bool = True, count: int = 1) -> None:
        """Count something as left out. A title or a heading that looks like a folder is not named."""
        if re.search(r"\\|:/|^/|\d{5}", name) or len(name) > 400:
            name = "?"
        self.left_out[Omission(what, name, matters)] += count

    def leave_out_cell(self, row: Row, heading: str, *, matters: bool = True) -> None:
        """Count a cell whose value Abalo does not honour."""
        self.leave_out("table-column", f"{row.table.title}: {heading}", matters=matters)

    def is_in_use(self, pattern: str) -> bool:
        """Return whether a load pattern gives mass, P-delta or the gravity load that goes with the earthquake."""
        model = self.model
        if pattern in model.mass_source.patterns or pattern in (model.p_delta or {}):
            return True
        return pattern not in model.patterns or model.patterns[pattern].kind != "other"

    def pattern_of(self, row: Row, heading: Heading = PATTERN) -> str:
        """Return the name of the load pattern in a cell. One that the file does not define is refused."""
        name = row.text(heading)
        if name not in self.model.patterns:
            raise row.refusal("table-undefined", heading)
        return name

    def add_pattern(self, name: str, pattern: Pattern, row: Row) -> None:
        """Add a load pattern."""
        self.model.patterns[name] = pattern
        refuse_too_many(len(self.model.patterns), reading.MOST_PATTERNS, row)

    def add_joint(self, name: str, xyz_m: Vector, row: Row) -> None:
        """Add a joint."""
        if max(map(abs, xyz_m)) > _FARTHEST_M:
            raise InputError("table-out-of-range", row.where, title=row.table.title, heading="X, Y, Z")
        self._place(name, row, name in self.model.joints)
        self.model.joints[name] = Joint(xyz_m)
        refuse_too_many(len(self.model.joints), reading.MOST_JOINTS, row)

    def add_line(self, name: str, line: Line, row: Row) -> None:
        """Add a line, with the program's default axes."""
        self._place(name, row, name in self.model.lines)
        self.model.lines[name] = line
        refuse_too_many(len(self.model.lines), reading.MOST_LINES, row)
        self.turn_line(name, 0.0, row)

    def add_area(self, name: str, area: Area, row: Row, *, faces_up: bool = False) -> None:
        """Add an area, with the program's default axes."""
        self._place(name, row, name in self.model.areas)
        self.model.areas[name] = area
        refuse_too_many(len(self.model.areas), reading.MOST_AREAS, row)
        self.turn_area(name, 0.0, row, faces_up=faces_up)

    def _place(self, name: str, row: Row, is_repeated: bool) -> None:
        if is_repeated:
            raise InputError("table-defined-twice", row.where, title=row.table.title)
        self._places.setdefault(name, []).append(row.where)

    def turn_line(self, name: str, angle_rad: float, row: Row) -> None:
        """Set a line's local axes, at an angle from the default ones."""
        line = self.model.lines[name]
        try:
            axes = csi.line_axes(self.xyz_m(line.i), self.xyz_m(line.j), math.degrees(angle_rad))
        except ValueError:
            raise InputError("table-no-size", row.where, title=row.table.title) from None
        self.line_axes[name] = axes
        line.vecxz = axes[1]

    def turn_area(self, name: str, angle_rad: float, row: Row, *, faces_up: bool = False) -> None:
        """Set an area's local axes, at an angle from the default ones."""
        area = self.model.areas[name]
        corners_m = [self.xyz_m(corner) for corner in area.corners]
        try:
            axes = csi.area_axes(corners_m, math.degrees(angle_rad), faces_up=faces_up)
        except (ValueError, IndexError):
            raise InputError("table-no-size", row.where, title=row.table.title) from None
        self.area_axes[name] = axes
        area.axis = axes[0]

    def joint_in(self, row: Row, heading: Heading) -> str:
        """Return the model's name for the joint in a cell. One that the file does not define is refused."""
        names = self.joints.by_name.get(row.text(heading))
        if not names:
            raise row.refusal("table-undefined", heading)
        return names[0]

    def corners_in(self, rows: Sequence[Row], stem: str) -> tuple[str, ...]:
        """Return an area's corners, from the columns of its rows that are `stem` and a number."""
        corners = []
        for row in rows:
            number = 1
            while row.has(f"{stem}{number}"):
                corners.append(self.joint_in(row, f"{stem}{number}"))
                number += 1
        return tuple(dict.fromkeys(corners))

    def xyz_m(self, joint: str) -> Vector:
        """Return where a joint is."""
        return self.model.joints[joint].xyz_m

    def length_m(self, line: str) -> float:
        """Return a line's length between its joints."""
        return math.dist(self.xyz_m(self.model.lines[line].i), self.xyz_m(self.model.lines[line].j))

    def axes_in(self, row: Row, local: csi.Axes, default: str = "global") -> csi.Axes:
        """Return the axes of a row's coordinate system, where `local` are those of its object."""
        heading = ("CoordSys", "Coordinate System")
        system = row.text(heading, default).lower()
        if system == "global":
            return GLOBAL_AXES
        if system == "local":
            return local
        if system not in self.systems:
            raise row.refusal("table-undefined", heading)
        return self.systems[system][1]

    def along_global_axes(self, values: Vector, axes: csi.Axes, row: Row) -> Vector:
        """Return stiffnesses or masses along the global axes, from those along other `axes`.

        What couples one global axis to another is counted as left out.
        """

        def term(first: int, second: int) -> float:
            return sum(value * axis[first] * axis[second] for value, axis in zip(values, axes, strict=True))

        coupling = max(abs(term(0, 1)), abs(term(0, 2)), abs(term(1, 2)))
        if coupling > 1e-4 * max(values):
            self.leave_out("table-skew", row.table.title)
        return (term(0, 0), term(1, 1), term(2, 2))

    def hold_inactive_freedoms(self, row: Row) -> None:
        """Hold every joint in the freedoms that a row says are not active. Such a model is no whole building."""
        inactive = {index for word, index in csi.FREEDOMS.items() if not row.is_yes(word, default=True)}
        if inactive:
            self.leave_out("table-inactive-freedoms", count=len(inactive))
            for joint in self.model.joints.values():
                joint.fixed = tuple(sorted(inactive.union(joint.fixed)))

    def finish(self, idle_titles: re.Pattern[str], program: str, units: str) -> Imported:
        """Count all that was not read, and return the model. `idle_titles` match the keys of harmless tables."""
        for key in self.tables.titles:
            if key not in self._read_titles and not idle_titles.match(key):
                self._leave_out_table(self.tables.find(key))
        self._leave_out_columns()
        self._drop_loose_joints()
        # A joint, a line and an area may share a name, which then tells no place.
        places = {name: wheres[0] for name, wheres in self._places.items() if len(wheres) == 1}
        return Imported(self.model, program, units, self.left_out, places)

    def _leave_out_table(self, table: Table | None) -> None:
        if table is None or table.has(CASE_OF_RESULT):
            return
        for row in table.rows:
            matters = not row.has(PATTERN) or self.is_in_use(row.text(PATTERN))
            self.leave_out("table", table.title, matters=matters)

    def _leave_out_columns(self) -> None:
        for row, idle in self._audited:
            for key in row.cells.keys() - row.table.asked:
                if key in _IDLE_COLUMNS or key in map(key_of, idle):
                    continue
                if key_of(str(row.cells[key])) not in _IDLE_CELLS:
                    self.leave_out_cell(row, row.table.headings[key])

    def _drop_loose_joints(self) -> None:
        """Remove the joints that hold nothing, such as those that ETABS puts at the centres of mass."""
        model = self.model
        used: set[str] = set()
        for line in model.lines.values():
            used.update((line.i, line.j))
        for area in model.areas.values():
            used.update(area.corners)
        for constraint in model.constraints:
            used.update(constraint.joints)
        for pattern in model.patterns.values():
            used.update(load.joint for load in pattern.on_joints)
        for name, joint in list(model.joints.items()):
            if name not in used and not joint.fixed and joint.springs == joint.mass == NO_SIX:
                del model.joints[name]


def refuse_too_many(count: int, limit: int, row: Row) -> None:
    """Refuse the row that takes a model past one of its limits."""
    if count > limit:
        raise InputError("table-too-many", row.where, title=row.table.title, limit=limit)


def require_tables(tables: Tables, *needs: Sequence[str]) -> None:
    """Refuse tables that have none of the titles of any need, and name the first title of each such need."""
    lacking = [titles[0] for titles in needs if not tables.has(*titles)]
    if lacking:
        raise InputError("tables-lacking", tables.where, titles="; ".join(lacking))


def lengths_m(row: Row, x: Heading, y: Heading, z: Heading, default: float | None = None) -> Vector:
    """Return three lengths of a row."""
    return (row.number(x, LENGTH, default), row.number(y, LENGTH, default), row.number(z, LENGTH, default))


def version_of(tables: Tables, program: str) -> str:
    """Return a program's name, with its version if the tables state one."""
    for row in tables.rows("Program Control"):
        version = re.fullmatch(r"\d{1,4}(\.\d{1,2}){0,2}", row.text("Version", ""))
        if version:
            return f"{program} {version[0]}"
    return program


def modal_periods_s(tables: Tables, case: str | None) -> tuple[float, ...]:
    """Return the program's periods in a modal case, or in the first one if the file does not name it."""
    rows = tables.rows("Modal Periods And Frequencies", "Modal Participating Mass Ratios")
    by_case: dict[str, list[float]] = {}
    for row in rows:
        by_case.setdefault(row.text(("Case", "OutputCase"), ""), []).append(row.size("Period"))
    return tuple(by_case.get(case or next(iter(by_case), ""), ()))
