"""The load cases of a SAF file, and their loads."""

import numpy as np

from abalo.core.arrays import Array
from abalo.core.notes import InputError
from abalo.structures.drawn.objects import AreaLoad, JointLoad, Pattern
from abalo.subjects.imported.drawing.draft import Draft, as_six
from abalo.subjects.imported.drawing.geometry import as_vector, length
from abalo.subjects.imported.drawing.paths import Stretch
from abalo.subjects.imported.saf.book import (
    AREA_LOAD,
    FORCE,
    LINE_LOAD,
    MOMENT,
    NUMBER,
    SIZE,
    Book,
    Quantity,
    Row,
)
from abalo.subjects.imported.saf.members import Members
from abalo.subjects.imported.saf.positions import is_local, position_of, share_of, stretch_of
from abalo.subjects.imported.saf.surfaces import Surfaces

_NOT_WEIGHTS = ("Wind", "Snow", "Temperature", "Seismic", "Accidental", "Fire", "Tensioning", "Prestress")
# Loads that Abalo does not place, and that may be weights.
_UNREAD_LOADS = (
    "StructuralCurveMoment",
    "StructuralPointActionFree",
    "StructuralCurveActionFree",
    "StructuralSurfaceActionFree",
)
_MOST_REPEATS = 1000


class Loads:
    """Adds a file's load cases to the model, each as a pattern."""

    def __init__(self, book: Book, draft: Draft, members: Members, surfaces: Surfaces) -> None:
        self._book = book
        self._draft = draft
        self._members = members
        self._surfaces = surfaces

    def add_all(self) -> None:
        """Add every case, and every load."""
        book = self._book
        groups = book.by_name("StructuralLoadGroup")
        for name, row in book.by_name("StructuralLoadCase").items():
            kind = _kind(row, groups.get(row.text("Load group")))
            has_self_weight = row.says("Load type", "Self weight")
            self._draft.add_pattern(name, Pattern(kind, self_weight=float(has_self_weight)), row.place)
        for row in book.rows("StructuralPointAction"):
            self._add_point_load(row, _vector(row, "Value", "Vector (X;Y;Z)", FORCE), np.zeros(3))
        for row in book.rows("StructuralPointMoment"):
            axis = ("Mx", "My", "Mz").index(row.choice("Direction", ("Mx", "My", "Mz")))
            self._add_point_load(row, np.zeros(3), row.number("Value", MOMENT) * np.eye(3)[axis])
        for row in book.rows("StructuralCurveAction"):
            self._add_line_load(row)
        for row in book.rows("StructuralSurfaceAction"):
            self._add_area_load(row)
        for sheet in _UNREAD_LOADS:
            for row in book.rows(sheet):
                self._draft.leave_out_load(self._pattern(row), sheet)

    def _pattern(self, row: Row) -> Pattern:
        return row.find("Load case", self._draft.model.patterns)

    def _add_point_load(self, row: Row, force_kn: Array, moment_knm: Array) -> None:
        draft = self._draft
        pattern = self._pattern(row)
        axes = self._book.global_axes.T
        if row.text("Reference node") and not row.says("Force action", "On beam"):
            row.find("Reference node", draft.model.joints)
            load = as_six(np.concatenate([force_kn @ axes, moment_knm @ axes]))
            pattern.on_joints.append(JointLoad(row.text("Reference node"), load))
            return
        path = self._members.under(row, "Reference member")
        repeats = max(int(row.number("Repeat (n)", NUMBER, 1.0)), 1)
        if repeats > _MOST_REPEATS:
            raise InputError("too-many-objects", row.where("Repeat (n)"), limit=_MOST_REPEATS)
        first = share_of(row, "Position x", path)
        step = share_of(row, "Delta x", path) if repeats > 1 else 0.0
        for number in range(repeats):
            position = position_of(row, first + number * step)
            if is_local(row):
                axes = path.piece_at(position)[0].axes
            if moment_knm.any():
                draft.count_load()
                load = as_six(np.concatenate([np.zeros(3), moment_knm @ axes]))
                pattern.on_joints.append(JointLoad(path.joint_at(position, row.place), load))
            else:
                path.add_force(pattern, position, force_kn @ axes, row.place)

    def _add_line_load(self, row: Row) -> None:
        pattern = self._pattern(row)
        if row.text("Member") or row.text("Member Rib"):
            path = self._members.under(row)
        else:
            path = self._surfaces.edge_under(row)
        first = _vector(row, "Value 1", "Vector 1(X;Y;Z)", LINE_LOAD)
        last = first
        if row.choice("Distribution", ("Uniform", "Trapez", "Trapezoidal"), "Uniform") != "Uniform":
            last = _vector(row, "Value 2", "Vector 2(X;Y;Z)", LINE_LOAD)
        if not is_local(row):
            first = self._book.global_axes @ first
            last = self._book.global_axes @ last
        start, end = stretch_of(row, path)
        load = Stretch(start, end, first, last, is_local(row), row.says("Location", "Projection"))
        if start > end:
            load = load._replace(start=end, end=start, first=last, last=first)
        path.add_load(pattern, load, row.place)
        for heading in ("Eccentricity ey", "Eccentricity ez"):
            if row.number(heading, SIZE, 0.0):
                self._draft.leave_out_load(pattern, heading)
        if row.says("Extent", "Span"):
            self._draft.leave_out_load(pattern, "Extent = Span")

    def _add_area_load(self, row: Row) -> None:
        pattern = self._pattern(row)
        surface = self._surfaces.under(row)
        load = _vector(row, "Value", "Vector (X;Y;Z)", AREA_LOAD)
        if is_local(row):
            load = load @ surface.axes
        else:
            load = self._book.global_axes @ load
            if row.says("Location", "Projection") and load.any():
                load = load * abs(load @ surface.axes[2]) / length(load)
        for area in surface.areas:
            self._draft.count_load()
            pattern.on_areas.append(AreaLoad(area, as_vector(load)))


def _kind(case: Row, group: Row | None) -> str:
    """Return the kind of a load case. A variable one is a live load, unless it or its group says otherwise."""
    action = case.choice("Action type", ("Permanent", "Variable", "Accidental"))
    if action == "Accidental" or case.says("Load type", *_NOT_WEIGHTS, "Dynamic"):
        return "other"
    if action == "Permanent":
        return "permanent"
    if group is None:
        return "live"
    if group.says("Load group type", *_NOT_WEIGHTS) or group.says("Load type", *_NOT_WEIGHTS):
        return "other"
    if group.says("Load type", "Storage"):
        return "storage"
    return "live"


def _vector(row: Row, value: str, vector: str, quantity: Quantity) -> Array:
    """Return a load from the column `value` and its direction, or from the column `vector`."""
    direction = row.choice("Direction", ("X", "Y", "Z", "Vector"))
    if direction != "Vector":
        along_axis: Array = row.number(value, quantity) * np.eye(3)["XYZ".index(direction)]
        return along_axis
    components = row.numbers(vector, quantity)
    if len(components) != 3:
        raise InputError("saf-not-a-number", row.where(vector))
    return np.array(components)
