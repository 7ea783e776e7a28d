"""Load patterns and their loads. Those of wind and earthquakes are left out, since Abalo makes its own action."""

import re

from abalo.structures.drawn.objects import AreaKind, AreaLoad, JointLoad, LineLoad, Pattern, Vector
from abalo.subjects.imported import csi
from abalo.subjects.imported.etabs_text.areas import Areas
from abalo.subjects.imported.etabs_text.joints import Joints
from abalo.subjects.imported.etabs_text.lines import Lines
from abalo.subjects.imported.etabs_text.records import Record
from abalo.subjects.imported.reading import MOST_LOADS

_LATERAL = ("SEISMIC", "QUAKE", "WIND", "NOTIONAL")
_PATTERN_KEYS = re.compile("TYPE|SELFWEIGHT|NOTES|GUID")
_JOINT_KEYS = re.compile("TYPE|LC|[FM][XYZ]|[XY]DIM|GUID")
_LINE_KEYS = re.compile("TYPE|LC|DIR|FVAL|RDIST|FSTART|FEND|RDSTART|RDEND|GUID")
_AREA_KEYS = re.compile("TYPE|LC|DIR|FVAL|GUID")
_OTHER_TYPES = ("POINTM", "UNIFM", "TRAPM", "GROUNDDISP", "NONUNIF", "WINDPRESS", "OPENSTRUCTWIND")


class Loads:
    """The reader of a model's loads. The model has its mass source and its P-delta already."""

    def __init__(self, joints: Joints, lines: Lines, areas: Areas, patterns: dict[str, Record]) -> None:
        self.file = joints.file
        self.model = joints.model
        self._joints = joints
        self._lines = lines
        self._areas = areas
        self._records = patterns
        self._weighed = {*self.model.mass_source.patterns, *(self.model.p_delta or {})}

    def read(self) -> None:
        """Add the patterns and their loads to the model."""
        for keyword in ("POINTLOAD", "LINELOAD", "AREALOAD"):
            self.file.limit(keyword, self.file.count(keyword), MOST_LOADS)
        for name, record in self._records.items():
            if record.word("TYPE").startswith(_LATERAL) and name not in self._weighed:
                self.file.leave_out("etabs-lateral-pattern", matters=False)
                continue
            kind = csi.pattern_kind(record.word("TYPE"))
            self.model.patterns[name] = Pattern(kind, record.number("SELFWEIGHT", 0.0))
            record.leave_out_all_but(_PATTERN_KEYS, self._matters(name))

        for record in self.file.each("POINTLOAD", 2):
            self._on_joint(record)
        for record in self.file.each("LINELOAD", 2):
            self._on_line(record)
        load_sets: dict[str, list[Record]] = {}
        for record in self.file.each("SHELLUNIFORMLOADSET", 1):
            load_sets.setdefault(record.names[0], []).append(record)
        count = 0
        for record in self.file.each("AREALOAD", 2):
            if record.word("TYPE") != "UNIFLOADSET":
                self._on_area(record)
                continue
            # The set's name follows the type, with no key.
            if record.values.get("?") not in load_sets:
                raise record.undefined("SHELLUNIFORMLOADSET")
            count += len(load_sets[record.values["?"]])
            self.file.limit("AREALOAD", count, MOST_LOADS)
            self._set_on_area(record, load_sets[record.values["?"]])

    def _matters(self, name: str) -> bool:
        """Return whether a pattern is in the mass, in P-delta, or in the loads that act with an earthquake."""
        return name in self._weighed or self.model.patterns[name].kind != "other"

    def _pattern_of(self, record: Record, types: tuple[str, ...], known: re.Pattern[str]) -> Pattern | None:
        """Return the pattern of a load, or None if the load is left out."""
        name = record.look_up("LC", self._records).names[0]
        if name not in self.model.patterns:
            return None
        load_type = record.word("TYPE")
        if load_type in types:
            record.leave_out_all_but(known, self._matters(name))
            return self.model.patterns[name]
        if load_type.startswith("TEMP"):
            self.file.leave_out("etabs-temperature", matters=self._matters(name))
        else:
            named = load_type if load_type in _OTHER_TYPES else "TYPE"
            self.file.leave_out("etabs-keyword", f"{record.keyword} {named}", self._matters(name))
        return None

    def _on_joint(self, record: Record) -> None:
        pattern = self._pattern_of(record, ("FORCE",), _JOINT_KEYS)
        if pattern is None:
            return
        load = (
            record.number("FX", 0.0, force=1),
            record.number("FY", 0.0, force=1),
            record.number("FZ", 0.0, force=1),
            record.number("MX", 0.0, force=1, length=1),
            record.number("MY", 0.0, force=1, length=1),
            record.number("MZ", 0.0, force=1, length=1),
        )
        if any(load):
            joint = self._joints.at(record.names[0], self._joints.level_of(record), record)
            pattern.on_joints.append(JointLoad(joint, load))

    def _on_line(self, record: Record) -> None:
        pattern = self._pattern_of(record, ("UNIFF", "TRAPF", "POINTF"), _LINE_KEYS)
        if pattern is None:
            return
        line = self._lines.under(record)
        axes = self._lines.axes[line]
        direction = _direction(record, axes)
        load_type = record.word("TYPE")
        if load_type == "POINTF":
            force_kn = csi.scaled(direction, record.number("FVAL", force=1))
            place = _share(record, "RDIST")
            pattern.on_lines.append(LineLoad(line, force_kn, None, place, place))
            return
        if csi.is_projected(record.text("DIR")):
            direction = csi.scaled(direction, csi.line_projection(direction, axes))
        if load_type == "UNIFF":
            even_kn_m = csi.scaled(direction, record.number("FVAL", force=1, length=-1))
            pattern.on_lines.append(LineLoad(line, even_kn_m, even_kn_m))
            return
        first_kn_m = csi.scaled(direction, record.number("FSTART", force=1, length=-1))
        last_kn_m = csi.scaled(direction, record.number("FEND", force=1, length=-1))
        start = _share(record, "RDSTART")
        end = _share(record, "RDEND")
        if end < start:
            raise record.bad_value("RDEND")
        if end > start:
            pattern.on_lines.append(LineLoad(line, first_kn_m, last_kn_m, start, end))

    def _on_area(self, record: Record) -> None:
        pattern = self._pattern_of(record, ("UNIFF",), _AREA_KEYS)
        if pattern is None:
            return
        area = self._areas.under(record)
        axes = self._areas.axes[area]
        direction = _direction(record, axes)
        if csi.is_projected(record.text("DIR")):
            direction = csi.scaled(direction, csi.area_projection(direction, axes))
        self._add_to_area(
            record.text("LC"), area, csi.scaled(direction, record.number("FVAL", force=1, length=-2))
        )

    def _set_on_area(self, record: Record, load_set: list[Record]) -> None:
        area = self._areas.under(record)
        for load in load_set:
            name = load.look_up("LOADPAT", self._records).names[0]
            if name in self.model.patterns:
                self._add_to_area(name, area, csi.scaled(csi.DOWN, load.number("VALUE", force=1, length=-2)))

    def _add_to_area(self, pattern: str, area: str, load_kn_m2: Vector) -> None:
        if not any(load_kn_m2):
            return
        if self.model.areas[area].kind == AreaKind.OPENING:
            self.file.leave_out("etabs-loaded-opening", matters=self._matters(pattern))
        else:
            self.model.patterns[pattern].on_areas.append(AreaLoad(area, load_kn_m2))


def _direction(record: Record, axes: csi.Axes) -> Vector:
    direction = csi.load_direction(record.text("DIR"), axes)
    if direction is None:
        raise record.bad_value("DIR")
    return direction


def _share(record: Record, key: str) -> float:
    """Return a distance along a line, as a share of its length. ETABS may write it a little past the end."""
    share = record.number(key)
    if not -1e-4 <= share <= 1 + 1e-4:
        raise record.bad_value(key)
    return min(max(share, 0.0), 1.0)
