"""Tables of results from any program, with English or Portuguese headings: one kind by storey, and one by mode."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, replace
from functools import partial

from abalo.core import units
from abalo.core.notes import InputError, Notes
from abalo.core.quantities import Measure
from abalo.core.text import fold
from abalo.formats.tables.grids import Sheet
from abalo.formats.tables.headers import Column, Layout
from abalo.formats.tables.rows import Row, Table, read_each
from abalo.formats.tables.stacks import read_stacked
from abalo.subjects.building import measures
from abalo.subjects.building.program_readings import Mode, Quantity, Reading, Readings

_MOST_ROWS = 50_000
_HEIGHT = Measure(units.LENGTH, (0, 100), (0, 60), bare="m")
_MASS = Measure(units.MASS, (0, 1e9))
_FORCE = Measure(units.FORCE, (-1e12, 1e12))
_COORDINATE = Measure(units.LENGTH, (-1e7, 1e7), bare="m")
# A drift must state its unit, since a bare number could be a ratio.
_MOVEMENT = Measure(units.LENGTH, (-5, 5))
_DRIFT_RATIO = Measure(units.FRACTION, (-0.2, 0.2), bare="")
# A bare share may be a percentage: the column's sum tells.
_SHARE = Measure(units.FRACTION, (0, 101), bare="")
_FREQUENCY = Measure(units.FREQUENCY, (0, 1e9), bare="hz")


@dataclass(frozen=True)
class _Meaning:
    """What the columns with these names hold. `to_ours` turns their SI into kN, t and m."""

    quantity: Quantity
    measure: Measure
    names: Sequence[str]
    to_ours: float = 1.0
    has_axis: bool = False
    is_of_case: bool = False


_of_axis = partial(_Meaning, has_axis=True)
_of_case = partial(_Meaning, has_axis=True, is_of_case=True)
_DRIFT_WORDS = ("drift", "storey drift", "story drift", "deslocamento relativo", "deriva")
_RATIO_WORDS = ("drift ratio", "deslocamento relativo sobre altura", "distorcao")
_LARGEST_WORDS = ("max", "maximum", "largest", "maximo", "maxima")
_MEAN_WORDS = ("avg", "average", "mean", "medio", "media")


def _qualified(qualifiers: Sequence[str], names: Sequence[str]) -> list[str]:
    return [f"{qualifier} {name}" for name in names for qualifier in qualifiers]


_MEANINGS = (
    _Meaning(Quantity.HEIGHT, _HEIGHT, ("height", "altura", "pe direito")),
    _Meaning(Quantity.LEVEL, measures.LEVEL, ("level", "elevation", "cota")),
    _Meaning(Quantity.MASS, _MASS, ("mass", "massa"), to_ours=1e-3),
    _Meaning(
        Quantity.MASS, measures.LOAD, ("weight", "seismic weight", "peso", "peso sismico"), 1e-3 / units.G
    ),
    _Meaning(
        Quantity.PERMANENT_LOAD, measures.LOAD, ("permanent load", "dead load", "carga permanente"), 1e-3
    ),
    _Meaning(
        Quantity.LIVE_LOAD,
        measures.LOAD,
        ("live load", "sobrecarga", "carga variavel", "carga acidental"),
        1e-3,
    ),
    _of_axis(Quantity.PLAN, measures.PLAN, ("plan", "planta")),
    _of_axis(
        Quantity.MASS_CENTRE, _COORDINATE, ("centre of mass", "center of mass", "centro de massa", "cm")
    ),
    _of_axis(
        Quantity.RIGIDITY_CENTRE,
        _COORDINATE,
        ("centre of rigidity", "center of rigidity", "centro de rigidez", "cr"),
    ),
    _Meaning(
        Quantity.AXIAL_FORCE,
        _FORCE,
        ("axial force", "forca normal", "esforco normal", "p"),
        1e-3,
        is_of_case=True,
    ),
    _of_case(
        Quantity.SHEAR,
        _FORCE,
        ("shear", "cortante", "forca cortante", "esforco cortante", "corte", "v"),
        1e-3,
    ),
    _of_case(Quantity.DISPLACEMENT, _MOVEMENT, ("displacement", "deslocamento")),
    _of_case(Quantity.CENTRE_DRIFT, _MOVEMENT, _DRIFT_WORDS),
    _of_case(Quantity.CENTRE_DRIFT, _DRIFT_RATIO, _RATIO_WORDS),
    _of_case(Quantity.LARGEST_DRIFT, _MOVEMENT, _qualified(_LARGEST_WORDS, _DRIFT_WORDS)),
    _of_case(Quantity.LARGEST_DRIFT, _DRIFT_RATIO, _qualified(_LARGEST_WORDS, _RATIO_WORDS)),
    _of_case(Quantity.MEAN_DRIFT, _MOVEMENT, _qualified(_MEAN_WORDS, _DRIFT_WORDS)),
    _of_case(Quantity.MEAN_DRIFT, _DRIFT_RATIO, _qualified(_MEAN_WORDS, _RATIO_WORDS)),
)


def _value_columns() -> dict[str, tuple[Column, _Meaning, str]]:
    """Return each column of values by its name, with its meaning and its axis.

    A result with no axis in its heading takes that of the column ``direction``.
    """
    columns = {}
    for meaning in _MEANINGS:
        axes = [""]
        if meaning.has_axis:
            axes = ["x", "y", ""] if meaning.is_of_case else ["x", "y"]
        for axis in axes:
            name, *aliases = [f"{name} {axis}".strip() for name in meaning.names]
            columns[name] = (Column(name, aliases, meaning.measure), meaning, axis)
    return columns


_VALUES = _value_columns()
_CASE = Column("case", ("load case", "output case", "caso", "caso de carga", "carregamento"), is_name=True)


def _has_storey_values(names: Set[str]) -> bool:
    return "storey" in names and not names.isdisjoint(_VALUES)


def _has_modes(names: Set[str]) -> bool:
    return {"period", "ux", "uy"} <= names


def _share_column(name: str, axis: str) -> Column:
    words = ("mass", "mass ratio", "modal mass", "participation", "massa", "massa modal", "participacao")
    return Column(name, [f"{word} {axis}" for word in words], _SHARE)


_LAYOUTS = {
    "storeys": Layout(
        columns=[
            Column("storey", ("story", "floor", "name", "pavimento", "piso", "andar", "nome"), is_name=True),
            _CASE,
            Column("step", ("step type", "passo")),
            Column("direction", ("direcao", "axis", "eixo")),
            Column("location", ("posicao",)),
            Column("diaphragm", ("diafragma", "tower", "torre")),
            *(column for column, _, _ in _VALUES.values()),
        ],
        is_enough=_has_storey_values,
        example="storey, height_m, mass_t",
        most_rows=_MOST_ROWS,
        idle_words=frozenset(("storey", "story", "floor", "pavimento", "piso")),
    ),
    "modes": Layout(
        columns=[
            Column("mode", ("modo",)),
            _CASE,
            Column("period", ("periodo", "t"), measures.PERIOD),
            Column("frequency", ("frequencia", "f"), _FREQUENCY),
            _share_column("ux", "x"),
            _share_column("uy", "y"),
            _share_column("rz", "rz"),
        ],
        is_enough=_has_modes,
        example="mode, period_s, ux, uy, rz",
        most_rows=_MOST_ROWS,
    ),
}


def add_plain_tables(
    sheet: Sheet, readings: Readings, default_units: Mapping[str, str], notes: Notes
) -> None:
    """Add to `readings` the tables of one sheet or text. `default_units` are those of headings with none."""
    # The default length is meant for heights. Taken for a drift, it would hide a ratio or millimetres.
    without_length = {name: unit for name, unit in default_units.items() if name != units.LENGTH.name}
    for kind, table in read_stacked(sheet, _LAYOUTS, notes, without_length):
        if kind == "modes":
            readings.modes += read_each(table.rows, _mode)
            continue
        _refuse_missing_direction(table)
        for of_row in read_each(table.rows, _readings):
            readings.values += of_row


def _mode(row: Row) -> Mode:
    return Mode(
        period_s=row.value("period"),
        x=row.value("ux"),
        y=row.value("uy"),
        twist=row.value("rz") if "rz" in row.cells else None,
        case=row.text("case"),
        where=row.where(),
    )


def _refuse_missing_direction(table: Table) -> None:
    for name, (_, meaning, axis) in _VALUES.items():
        if name in table.headings and meaning.has_axis and not axis and "direction" not in table.headings:
            raise InputError("results-direction", replace(table.where, column=table.headings[name].text))


def _readings(row: Row) -> list[Reading]:
    """Return the values of one row. With no column of cases, the results along x are the case X, and so for y."""
    storey = row.text("storey")
    if not storey:
        raise InputError("empty-cell", row.where("storey"))
    readings = []
    for name, (_, meaning, axis) in _VALUES.items():
        if not row.has(name):
            continue
        if meaning.has_axis and not axis:
            axis = fold(row.text("direction"))
            if axis not in ("x", "y"):
                raise InputError("results-direction", row.where("direction"))
        reading = Reading(
            quantity=meaning.quantity,
            value=meaning.to_ours * row.value(name),
            storey=storey,
            where=row.where(name),
            axis=axis,
            part=row.text("diaphragm"),
        )
        if meaning.is_of_case:
            if "case" in row.cells and not row.has("case"):
                raise InputError("empty-cell", row.where("case"))
            reading = replace(
                reading,
                case=row.text("case") if "case" in row.cells else axis.upper(),
                step=row.text("step"),
                part=reading.part + row.text("location"),
                is_ratio=meaning.measure is _DRIFT_RATIO,
            )
        readings.append(reading)
        if row.has("diaphragm") and meaning.quantity is Quantity.MASS:
            readings[-1] = replace(reading, quantity=Quantity.DIAPHRAGM_MASS)
    return readings
