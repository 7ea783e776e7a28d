"""The loads on joints, lines and areas, in the tables of either program."""

from collections.abc import Iterator

from abalo.structures.drawn.objects import AreaLoad, JointLoad, LineLoad, Pattern, Vector
from abalo.subjects.imported import csi, reading
from abalo.subjects.imported.csi_tables import units
from abalo.subjects.imported.csi_tables.draft import GLOBAL_AXES, PATTERN, Draft, Names, refuse_too_many
from abalo.subjects.imported.csi_tables.tables import Heading, Row

ON_JOINTS = ("Joint Loads - Force", "Joint Loads Assignments - Force")
ALONG_LINES = ("Frame Loads - Distributed", "Frame Loads Assignments - Distributed")
AT_POINTS = ("Frame Loads - Point", "Frame Loads Assignments - Point")
ON_AREAS = ("Area Loads - Uniform", "Area Load Assignments - Uniform", "Shell Loads - Uniform")
SETS_ON_AREAS = ("Area Load Assignments - Uniform Load Sets", "Shell Loads - Uniform Load Sets")
SETS = "Shell Uniform Load Sets"
_TO_FRAMES = "Area Loads - Uniform To Frame"
_DIRECTION = ("Dir", "Direction")


def read_loads(draft: Draft) -> None:
    """Add every load to its pattern. The mass source and P-delta must have been read."""
    for joint, pattern, row in _loaded(draft, draft.joints, *ON_JOINTS):
        pattern.on_joints.append(_joint_load(draft, joint, row))
    for line, pattern, row in _loaded(draft, draft.lines, *ALONG_LINES):
        _add_line_load(draft, line, pattern, row)
    for line, pattern, row in _loaded(draft, draft.lines, *AT_POINTS):
        _add_point_load(draft, line, pattern, row)
    for area, pattern, row in _loaded(draft, draft.areas, *ON_AREAS):
        _add_area_load(draft, area, pattern, row, to_edges=False)
    for area, pattern, row in _loaded(draft, draft.areas, _TO_FRAMES):
        _add_area_load(draft, area, pattern, row, to_edges=True)
    _span_one_way(draft)
    _read_load_sets(draft)
    _read_gravity_loads(draft)


def _loaded(draft: Draft, names: Names, *titles: str) -> Iterator[tuple[str, Pattern, Row]]:
    """Yield each loaded object's name, with the load's pattern and row."""
    for count, row in enumerate(draft.rows(*titles), 1):
        refuse_too_many(count, reading.MOST_LOADS, row)
        pattern = draft.pattern_of(row)
        objects = names.of(row)
        if not objects:
            draft.leave_out("table-no-object", row.table.title, matters=draft.is_in_use(pattern))
        for name in objects:
            yield name, draft.model.patterns[pattern], row


def _joint_load(draft: Draft, joint: str, row: Row) -> JointLoad:
    if not row.table.has(("F1", "F2", "F3", "FX", "FY", "FZ", "M1", "M2", "M3", "MX", "MY", "MZ")):
        raise row.refusal("table-lacks-column", "FZ")
    axes = draft.axes_in(row, draft.joint_axes.get(joint, GLOBAL_AXES))
    vectors = []
    for letter, kind in (("F", units.FORCE), ("M", units.MOMENT)):
        x, y, z = (row.number((letter + axis[0], letter + axis[1]), kind, 0.0) for axis in ("1X", "2Y", "3Z"))
        vectors.append(csi.in_global_axes((x, y, z), axes))
    return JointLoad(joint, (*vectors[0], *vectors[1]))


def _direction(draft: Draft, row: Row, local: csi.Axes) -> Vector | None:
    """Return the vector along which a row's load of 1 acts. A moment, or an unknown direction, is left out."""
    matters = draft.is_in_use(row.text(PATTERN))
    if row.word(("Type", "Load Type"), "force") != "force":
        draft.leave_out("table-moment-loads", matters=matters)
        return None
    word = row.text(_DIRECTION)
    direction = csi.load_direction(word, local)
    if direction is None:
        draft.leave_out_cell(row, "Direction", matters=matters)
        return None
    if word.upper().startswith(("X", "Y", "Z")):
        return csi.in_global_axes(direction, draft.axes_in(row, local))
    return direction


def _position(draft: Draft, line: str, row: Row, relative: Heading, absolute: Heading) -> float:
    """Return where a load is, from 0 at its line's start to 1 at its end."""
    is_absolute = row.word(("DistType", "Distance Type"), "").startswith("abs")
    if row.has(absolute) and (is_absolute or not row.has(relative)):
        return min(row.size(absolute, units.LENGTH) / draft.length_m(line), 1.0)
    return min(row.size(relative), 1.0)


def _add_line_load(draft: Draft, line: str, pattern: Pattern, row: Row) -> None:
    axes = draft.line_axes[line]
    direction = _direction(draft, row, axes)
    if direction is None:
        return
    if csi.is_projected(row.text(_DIRECTION)):
        direction = csi.scaled(direction, csi.line_projection(direction, axes))
    ends = []
    for letter, word in (("A", "Start"), ("B", "End")):
        relative = (f"RelDist{letter}", f"Relative Distance {letter}", f"Relative Distance {word}")
        absolute = (f"AbsDist{letter}", f"Absolute Distance {letter}", f"Absolute Distance {word}")
        load_kn_m = row.number((f"FOverL{letter}", f"Force {letter}", f"Force at {word}"), units.PER_LENGTH)
        ends.append((_position(draft, line, row, relative, absolute), csi.scaled(direction, load_kn_m)))
    (start, first), (end, last) = sorted(ends)
    if end > start:
        pattern.on_lines.append(LineLoad(line, first, last, start, end))


def _add_point_load(draft: Draft, line: str, pattern: Pattern, row: Row) -> None:
    direction = _direction(draft, row, draft.line_axes[line])
    if direction is None:
        return
    position = _position(draft, line, row, ("RelDist", "Relative Distance"), ("AbsDist", "Absolute Distance"))
    force_kn = csi.scaled(direction, row.number("Force", units.FORCE))
    pattern.on_lines.append(LineLoad(line, force_kn, None, position, position))


def _add_area_load(draft: Draft, area: str, pattern: Pattern, row: Row, *, to_edges: bool) -> None:
    axes = draft.area_axes[area]
    direction = _direction(draft, row, axes)
    if direction is None:
        return
    load_kn_m2 = row.number(("UnifLoad", "Load"), units.PER_AREA)
    if csi.is_projected(row.text(_DIRECTION)):
        load_kn_m2 *= csi.area_projection(direction, axes)
    pattern.on_areas.append(AreaLoad(area, csi.scaled(direction, load_kn_m2), to_edges))


def _span_one_way(draft: Draft) -> None:
    """Make an area span one way if all the loads that it sends to frames do. Any other such load is counted."""
    model = draft.model
    ways: dict[str, set[str]] = {}
    for row in draft.rows(_TO_FRAMES):
        if draft.is_in_use(row.text(PATTERN)):
            for name in draft.areas.of(row):
                ways.setdefault(name, set()).add(row.word("DistType", "twoway"))
    for name, words in ways.items():
        if words == {"oneway"}:
            model.areas[name].is_one_way = True
        elif words != {"twoway"}:
            draft.leave_out("table-column", f"{_TO_FRAMES}: DistType")


def _read_load_sets(draft: Draft) -> None:
    """Add the loads of ETABS's named sets, which act downwards."""
    sets: dict[str, dict[str, float]] = {}
    name = ""
    for row in draft.rows(SETS):
        name = row.text(("Name", "Load Set"), name)
        loads_kn_m2 = sets.setdefault(name, {})
        if row.has(PATTERN):
            pattern = draft.pattern_of(row)
            load_kn_m2 = row.number(("Load Value", "Load"), units.PER_AREA)
            loads_kn_m2[pattern] = loads_kn_m2.get(pattern, 0.0) + load_kn_m2
    count = 0
    for area, row in draft.assigned(draft.areas, *SETS_ON_AREAS):
        if row.text("Load Set") not in sets:
            raise row.refusal("table-undefined", "Load Set")
        for pattern, load_kn_m2 in sets[row.text("Load Set")].items():
            draft.model.patterns[pattern].on_areas.append(AreaLoad(area, csi.scaled(csi.DOWN, load_kn_m2)))
            count += 1
        refuse_too_many(count, reading.MOST_LOADS, row)


def _read_gravity_loads(draft: Draft) -> None:
    """Add SAP2000's gravity loads, which are multiples of an object's own weight."""
    model = draft.model
    for name, pattern, row in _loaded(draft, draft.lines, "Frame Loads - Gravity"):
        line = model.lines[name]
        if line.section is None:
            continue
        section = model.line_sections[line.section]
        if section.shape is None:
            draft.leave_out("table", row.table.title)
            continue
        factor = section.factors.weight * line.factors.weight
        weight_kn_m = factor * section.shape.area * section.material.unit_weight_kn_m3
        load_kn_m = csi.scaled(_multipliers(draft, row, draft.line_axes[name]), weight_kn_m)
        pattern.on_lines.append(LineLoad(name, load_kn_m, load_kn_m))
    for name, pattern, row in _loaded(draft, draft.areas, "Area Loads - Gravity"):
        area = model.areas[name]
        if area.section is None:
            continue
        area_section = model.area_sections[area.section]
        weight_kn_m2 = area_section.factors.weight * area.factors.weight * area_section.weight_kn_m2
        load_kn_m2 = csi.scaled(_multipliers(draft, row, draft.area_axes[name]), weight_kn_m2)
        pattern.on_areas.append(AreaLoad(name, load_kn_m2))


def _multipliers(draft: Draft, row: Row, local: csi.Axes) -> Vector:
    x, y, z = (row.number(f"Multiplier{axis}", default=0.0) for axis in "XYZ")
    return csi.in_global_axes((x, y, z), draft.axes_in(row, local))
