"""The storeys as a table, such as a design program exports."""

import re
from collections.abc import Mapping, Sequence, Set
from itertools import pairwise
from pathlib import Path
from typing import Any

from abalo.core.notes import InputError, Notes, Where
from abalo.core.quantities import Measure
from abalo.core.text import fold
from abalo.formats.headers import Column
from abalo.formats.tables import Layout, Row, Table, read_tables
from abalo.jobs.check import measures as m
from abalo.jobs.check.schema import Storey, StoreyTable

_PAIRS: dict[str, tuple[Measure, Sequence[str]]] = {
    "stiffness": (m.STIFFNESS, ["rigidez", "k", "stiff"]),
    "displacement": (
        m.DISPLACEMENT,
        ["deslocamento", "desloc", "deslocamento elastico", "elastic displacement", "u"],
    ),
    "edge_a": (m.DISPLACEMENT, ["borda a", "extremidade a"]),
    "edge_b": (m.DISPLACEMENT, ["borda b", "extremidade b"]),
    "wind_force": (m.LOAD, ["forca vento"]),
    "wind_shear": (m.LOAD, ["cortante vento"]),
    "plan": (m.PLAN, ["planta", "l"]),
    "eccentricity": (m.ECCENTRICITY, ["excentricidade", "e"]),
}
_SINGLES = ("weight", "mass", "live_load", "storage_load")
_BASE = re.compile(r"base|fundac\w+|foundations?")
_TOP = re.compile(r"\b(cobertura|cob|telhado|atico|roof)\b")
_BASEMENT = re.compile(r"\b(subsolo|ss|sub|basement|b) ?\d")


def _is_enough(names: Set[str]) -> bool:
    return bool(names & {"height", "level"}) and bool(names & {"weight", "mass"})


LAYOUT = Layout(
    columns=[
        Column("storey", ["story", "floor", "pavimento", "pav", "piso", "andar", "name", "nome"]),
        Column(
            "height",
            ["altura", "pe direito", "storey height", "story height", "altura pavimento", "piso a piso"],
            m.HEIGHT,
        ),
        Column("level", ["elevation", "cota", "nivel", "elevacao", "z"], m.LEVEL),
        Column(
            "weight",
            ["peso", "peso pavimento", "peso permanente", "carga permanente", "dead load", "w"],
            m.WEIGHT,
        ),
        Column("mass", ["massa"], m.MASS),
        Column("live_load", ["carga acidental", "carga variavel", "sobrecarga"], m.LOAD),
        Column(
            "storage_load", ["carga deposito", "carga armazenamento", "carga garagem", "parking load"], m.LOAD
        ),
        Column("stiffness", _PAIRS["stiffness"][1], m.STIFFNESS),
        *(
            Column(f"{name}_{axis}", [f"{alias} {axis}" for alias in aliases], measure)
            for name, (measure, aliases) in _PAIRS.items()
            for axis in "xy"
        ),
    ],
    is_enough=_is_enough,
    example="storey, height_m, weight_kn",
    most_rows=m.MOST_STOREYS + 20,
)


def read_storeys(
    path: Path, source: StoreyTable, units: Mapping[str, str], notes: Notes
) -> list[tuple[Storey, Where]]:
    """From the bottom, whichever way the table runs."""
    tables = read_tables(path, LAYOUT, notes, units, source.sheet)
    if len(tables) > 1:
        raise InputError("several-sheets", Where(str(path)), choices=[table.where.sheet for table in tables])
    table = tables[0]
    if "stiffness" in table.headings and (
        second := table.headings.get("stiffness_x") or table.headings.get("stiffness_y")
    ):
        raise InputError(
            "duplicate-column", table.where, first=table.headings["stiffness"].text, second=second.text
        )
    rows = _from_bottom(table, source.order)
    base_m = None if "height" in table.headings else 0.0
    if _is_base(rows[0]) and len(rows) > 1:
        base_m = rows[0].value("level") if rows[0].has("level") else base_m
        notes.info("base-row", rows.pop(0).where())
    storeys = []
    for row in rows:
        level_m = row.value("level") if "level" in table.headings else None
        rise_m = None if level_m is None or base_m is None else round(level_m - base_m, 9)
        height_m = (
            row.value("height")
            if "height" in table.headings
            else table.reader.read(rise_m, m.HEIGHT, "m", row.where("level"))
        )
        if rise_m is not None and abs(rise_m - height_m) > 0.011:
            raise InputError("height-and-level", row.where("height"), height_m=height_m, rise_m=rise_m)
        storeys.append((_storey(row, height_m), row.where()))
        base_m = level_m
    return storeys


def _storey(row: Row, height_m: float) -> Storey:
    values: dict[str, Any] = {name: row.value(name) for name in _SINGLES if row.has(name)}
    if not values.keys() & {"weight", "mass"}:
        raise InputError("empty-cell", row.where("weight" if "weight" in row.cells else "mass"))
    for name in _PAIRS:
        values[name] = {
            axis: row.value(column) for axis in "xy" for column in (name, f"{name}_{axis}") if row.has(column)
        }
    return Storey.model_construct(name=row.text("storey")[:80] or None, height=height_m, **values)


def _is_base(row: Row) -> bool:
    """A row for the level that the ground moves: it has no height of its own."""
    label = fold(row.text("storey"))
    if "height" not in row.cells:
        return bool(_BASE.fullmatch(label)) or row.value("level") == 0
    return not row.text("height").strip("0.,") and bool(
        _BASE.fullmatch(label) or label in ("0", "terreo", "ground")
    )


def _from_bottom(table: Table, order: str | None) -> list[Row]:
    rows = table.rows
    labels = [fold(row.text("storey")) for row in rows]
    if all(label.isdecimal() and len(label) < 6 for label in labels) and not any(
        "-" in row.text("storey") for row in rows
    ):
        numbered = sorted(rows, key=lambda row: int(fold(row.text("storey"))))
        for below, above in pairwise(numbered):
            if int(fold(above.text("storey"))) != int(fold(below.text("storey"))) + 1:
                raise InputError(
                    "storey-sequence",
                    above.where("storey"),
                    value=above.text("storey"),
                    below=below.text("storey"),
                )
        if order is None and "level" not in table.headings:
            return numbered
    if order is None and "level" in table.headings:
        return sorted(rows, key=lambda row: row.value("level"))
    order = order or ("bottom-up" if len(rows) == 1 else _order_of(labels))
    if order is None:
        raise InputError("storey-order", table.where)
    return list(rows if order == "bottom-up" else reversed(rows))


def _order_of(labels: Sequence[str]) -> str | None:
    """The way that the names of the storeys run, if all that they say agrees.

    >>> _order_of(["cobertura", "2 pav", "1 pav"]), _order_of(["story1", "story2"]), _order_of(["a", "b"])
    ('top-down', 'bottom-up', None)
    """
    numbers = [
        int(found[0])
        for label in labels
        if not _BASEMENT.search(label) and (found := re.search(r"\d{1,5}", label))
    ]
    signs = {above > below for below, above in pairwise(numbers) if above != below}
    for label, rising in ((labels[0], True), (labels[-1], False)):
        if _TOP.search(label):
            signs.add(not rising)
        elif _BASE.fullmatch(label) or label in ("terreo", "ground"):
            signs.add(rising)
    return None if len(signs) != 1 else "bottom-up" if signs.pop() else "top-down"
