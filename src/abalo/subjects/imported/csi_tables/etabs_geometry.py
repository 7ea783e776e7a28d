"""The joints, lines, areas and storeys in ETABS's tables.

From version 18 they are in the tables of object connectivity. Before that, and in any workbook without those, they
are put together from the elements into which the program meshed them.
"""

from collections import Counter

from abalo.core.notes import InputError
from abalo.structures.drawn.objects import Area, AreaKind, Line, LineKind, Storey, Vector
from abalo.subjects.imported import csi, reading
from abalo.subjects.imported.csi_tables import units
from abalo.subjects.imported.csi_tables.draft import Draft, lengths_m, refuse_too_many
from abalo.subjects.imported.csi_tables.tables import Row, Tables

POINTS = "Point Object Connectivity"
LINES = {
    "Column Object Connectivity": LineKind.COLUMN,
    "Beam Object Connectivity": LineKind.BEAM,
    "Brace Object Connectivity": LineKind.BRACE,
    "Null Line Object Connectivity": LineKind.NULL,
}
AREAS = {
    "Floor Object Connectivity": AreaKind.SLAB,
    "Wall Object Connectivity": AreaKind.WALL,
    "Null Area Object Connectivity": AreaKind.NULL,
}
MESHED_JOINTS = "Objects and Elements - Joints"
MESHED_LINES = "Objects and Elements - Frames"
MESHED_AREAS = ("Objects and Elements - Areas", "Objects and Elements - Shells")
_BAYS = ("Point", "Column", "Beam", "Brace", "Floor", "Wall", "Line", "NullLine", "Area", "NullArea")
_LABEL = ("Label", "Object Label", "Area Label", *(f"{kind}Bay" for kind in _BAYS))
_ELEMENT = ("Element Name", "Element Label")
_KIND_BY_LETTER = {"C": LineKind.COLUMN, "B": LineKind.BEAM, "D": LineKind.BRACE}


def has_objects(tables: Tables) -> bool:
    """Return whether the tables have the objects as they were drawn."""
    return tables.has(POINTS) and tables.has(*LINES, *AREAS)


def read_geometry(draft: Draft) -> None:
    """Add the joints, the lines, the areas and the storeys."""
    if has_objects(draft.tables):
        joint_rows = draft.rows(POINTS)
        for row in joint_rows:
            _add_joint(draft, row, row.text("UniqueName"), lengths_m(row, "X", "Y", "Z"))
        _read_line_objects(draft)
        _read_area_objects(draft)
    else:
        joint_rows = draft.rows(MESHED_JOINTS)
        for row in joint_rows:
            _add_joint(draft, row, row.text(_ELEMENT), lengths_m(row, "Global X", "Global Y", "Global Z"))
        _read_line_elements(draft)
        _read_area_elements(draft)
    if not _read_storey_table(draft):
        _find_storeys(draft, joint_rows)


def _label(row: Row) -> tuple[str, str]:
    return row.text("Story", ""), row.text(_LABEL, "")


def _name(row: Row, unique_name: str) -> str:
    """Return the model's name for an object: its label and its storey, where the row has both."""
    storey, label = _label(row)
    return f"{label}@{storey}" if label and storey else unique_name


def _add_joint(draft: Draft, row: Row, unique_name: str, xyz_m: Vector) -> None:
    name = unique_name
    if row.word("Object Type", "joint") in ("joint", "point"):
        name = _name(row, unique_name)
        draft.joints.by_label[_label(row)] = [name]
    if unique_name in draft.joints.by_name:
        raise InputError("table-defined-twice", row.where, title=row.table.title)
    draft.add_joint(name, xyz_m, row)
    draft.joints.by_name[unique_name] = [name]


def _read_line_objects(draft: Draft) -> None:
    for title, kind in LINES.items():
        for row in draft.rows(title):
            if not row.has("UniquePtI") and not row.has("UniquePtJ"):
                draft.leave_out("table", row.table.title)
                continue
            name = _name(row, row.text("UniqueName"))
            line = Line(kind, draft.joint_in(row, "UniquePtI"), draft.joint_in(row, "UniquePtJ"), None, csi.Z)
            _add_line(draft, name, line, row)
            draft.lines.by_name[row.text("UniqueName")] = [name]
            draft.audit(row, ["Length"])


def _add_line(draft: Draft, name: str, line: Line, row: Row) -> None:
    line.storey = row.text("Story", "") or None
    line.end_lengths_m = None
    draft.add_line(name, line, row)
    draft.lines.by_label[_label(row)] = [name]


def _read_area_objects(draft: Draft) -> None:
    """Add each area by its corners. One with more than four goes on in further rows."""
    for title, kind in AREAS.items():
        rows: dict[str, list[Row]] = {}
        unique_name = None
        for row in draft.rows(title):
            unique_name = row.text("UniqueName", unique_name)
            rows.setdefault(unique_name, []).append(row)
            draft.audit(row, ["Perimeter", "Area"])
        for unique_name, area_rows in rows.items():
            name = _name(area_rows[0], unique_name)
            _add_area(draft, name, kind, draft.corners_in(area_rows, "UniquePt"), area_rows[0])
            draft.areas.by_name[unique_name] = [name]


def _add_area(draft: Draft, name: str, kind: AreaKind, corners: tuple[str, ...], row: Row) -> None:
    area = Area(kind, corners, None, csi.X, storey=row.text("Story", "") or None)
    draft.add_area(name, area, row, faces_up=kind != AreaKind.WALL)
    draft.areas.by_label.setdefault(_label(row), []).append(name)


def _read_line_elements(draft: Draft) -> None:
    """Add each line from the first joint of its first element to the last of its last."""
    elements: dict[tuple[str, str], list[Row]] = {}
    for row in draft.rows(MESHED_LINES):
        if row.word("Object Type") == "frame":
            elements.setdefault((row.text("Story"), row.text(_LABEL)), []).append(row)
    for (_, label), rows in elements.items():
        starts = Counter(draft.joint_in(row, ("Joint I", "Elm JtI")) for row in rows)
        ends = Counter(draft.joint_in(row, ("Joint J", "Elm JtJ")) for row in rows)
        first = list(starts - ends)
        last = list(ends - starts)
        if len(first) != 1 or len(last) != 1:
            raise InputError("table-no-size", rows[0].where, title=rows[0].table.title)
        name = _name(rows[0], label)
        kind = _KIND_BY_LETTER.get(label[:1], LineKind.BEAM)
        _add_line(draft, name, Line(kind, first[0], last[0], None, csi.Z), rows[0])
        if rows[0].has("Object Name"):
            draft.lines.by_name[rows[0].text("Object Name")] = [name]


def _read_area_elements(draft: Draft) -> None:
    """Add each element as an area, with a number after its name if its object has several."""
    rows = draft.rows(*MESHED_AREAS)
    counts = Counter(map(_label, rows))
    for row in rows:
        name = _name(row, row.text(_ELEMENT))
        if counts[_label(row)] > 1:
            name += f"/{len(draft.areas.by_label.get(_label(row), [])) + 1}"
        kind = AreaKind.WALL if row.word(("Area Type", "Object Type")) == "wall" else AreaKind.SLAB
        corners = draft.corners_in([row], "Joint") or draft.corners_in([row], "Elm Jt")
        _add_area(draft, name, kind, corners, row)
        if row.has("Object Name"):
            draft.areas.by_name.setdefault(row.text("Object Name"), []).append(name)


def _read_storey_table(draft: Draft) -> bool:
    """Add the storeys of a single tower, which are listed from the top. Return whether the tables have them."""
    model = draft.model
    rows = draft.rows("Story Definitions", "Story Data")
    towers = draft.rows("Tower and Base Story Definitions")
    if not rows or len({row.text("Tower", "") for row in rows}) > 1:
        return False
    refuse_too_many(len(rows), reading.MOST_STOREYS, rows[-1])
    if rows[0].has("Elevation"):
        _set_storeys(draft, {row.text("Name"): row.number("Elevation", units.LENGTH) for row in rows})
        return True
    if not towers:
        return False
    level_m = towers[0].number("BSElev", units.LENGTH)
    model.base_m = level_m
    for row in reversed(rows):
        level_m += row.positive("Height", units.LENGTH)
        model.storeys.append(Storey(row.text("Name"), level_m))
    return True


def _find_storeys(draft: Draft, joint_rows: list[Row]) -> None:
    """Put each storey at its highest joint, since the program counts a joint in the storey whose floor is above it."""
    levels_m: dict[str, float] = {}
    for row in joint_rows:
        if row.has("Story"):
            z_m = row.number(("Z", "Global Z"), units.LENGTH)
            levels_m[row.text("Story")] = max(z_m, levels_m.get(row.text("Story"), z_m))
            refuse_too_many(len(levels_m), reading.MOST_STOREYS, row)
    if levels_m:
        _set_storeys(draft, levels_m)


def _set_storeys(draft: Draft, levels_m: dict[str, float]) -> None:
    """Take the lowest level for the base. Of the storeys of several towers at one level, the first gives its name."""
    below_m = min(levels_m.values())
    draft.model.base_m = below_m
    for name, level_m in sorted(levels_m.items(), key=lambda pair: pair[1]):
        if level_m > below_m + 1e-3:
            draft.model.storeys.append(Storey(name, level_m))
            below_m = level_m
