"""The sections that a model has only by their names in a catalogue, and the user's table of their properties."""

import math
from dataclasses import replace
from pathlib import Path

from abalo.core import units
from abalo.core.notes import InputError, Notes
from abalo.core.quantities import Measure
from abalo.formats.tables.headers import Column, Layout
from abalo.formats.tables.rows import Row, read_each, read_table
from abalo.structures.drawn.objects import DrawnModel, LineSection
from abalo.structures.frame.sections import Shape

_MOST_SECTIONS = 5000
_AREA = Measure(units.AREA, (1e-6, 100), (2e-5, 10))
_INERTIA = Measure(units.INERTIA, (1e-14, 1e3), (1e-12, 10))
_SIDE = Measure(units.LENGTH, (0.001, 30), (0.005, 5))
# A solid circle has the least inertia for its area, A²/4π about each axis. A thin tube may have 500 times that.
_LEAST_SPREAD = 0.99 / (2 * math.pi)
_MOST_SPREAD = 100.0
HEADINGS = ("section", "A_cm2", "I33_cm4", "I22_cm4", "J_cm4", "As2_cm2", "As3_cm2", "depth_mm", "width_mm")
_LAYOUT = Layout(
    [
        Column("section", ("name", "seção", "secção", "perfil", "nome"), is_name=True),
        Column("A", ("area",), _AREA),
        # Catalogues differ on which axis is y, so only the names that ETABS and SAP2000 use are taken.
        Column("I33", (), _INERTIA),
        Column("I22", (), _INERTIA),
        Column("J", ("It",), _INERTIA),
        Column("As2", (), _AREA),
        Column("As3", (), _AREA),
        Column("depth", ("altura",), _SIDE),
        Column("width", ("largura",), _SIDE),
    ],
    {"section", "A", "I33", "I22", "J"}.issubset,
    ", ".join(HEADINGS[:5]),
    _MOST_SECTIONS,
    data_columns=("section",),
)


def lacking_sections(model: DrawnModel) -> list[str]:
    """Return the names of the sections that some line has, and whose properties are not known."""
    used = dict.fromkeys(line.section for line in model.lines.values())
    return [name for name in used if name is not None and model.line_sections[name].shape is None]


def supply_sections(model: DrawnModel, path: Path, notes: Notes) -> None:
    """Give the model's catalogue sections their properties from a table. A row that is left blank gives none."""
    lacking = {_spelling(name): name for name in lacking_sections(model)}
    supplied: set[str] = set()

    def supply(row: Row) -> None:
        name = lacking.get(_spelling(row.text("section")))
        if name is None:
            if row.text("section") in model.line_sections:
                notes.info("section-is-known", row.where(), name=row.text("section"))
            return
        if name in supplied:
            raise InputError("catalogue-section-twice", row.where(), name=name)
        supplied.add(name)
        model.line_sections[name] = _with_properties(model.line_sections[name], row, notes)

    read_each(_filled_rows(path, notes), supply)


def _filled_rows(path: Path, notes: Notes) -> list[Row]:
    try:
        rows = read_table(path, _LAYOUT, notes).rows
    except InputError as error:
        # The table that Abalo wrote has only names, until the user fills it in.
        if error.code == "no-rows":
            return []
        raise
    return [row for row in rows if row.has("A")]


def _spelling(name: str) -> str:
    """Return a name without its case and spaces. Its marks stay, since W8X10 is not W8X1.0."""
    return "".join(name.casefold().split())


def _with_properties(section: LineSection, row: Row, notes: Notes) -> LineSection:
    shape = Shape(
        area=row.value("A"),
        iy=row.value("I33"),
        iz=row.value("I22"),
        j=row.value("J"),
        shear_y=row.value("As3") if row.has("As3") else math.inf,
        shear_z=row.value("As2") if row.has("As2") else math.inf,
    )
    name = row.text("section")
    if not _LEAST_SPREAD <= (shape.iy + shape.iz) / shape.area**2 <= _MOST_SPREAD:
        raise InputError("catalogue-section-unlike", row.where(), name=name)
    if shape.iz > 1.01 * shape.iy:
        notes.doubt("catalogue-axes-swapped", row.where(), name=name)
    if not row.has("As2"):
        notes.info("catalogue-without-shear", row.table.where)
    return replace(
        section,
        shape=shape,
        depth_m=row.value("depth") if row.has("depth") else section.depth_m,
        width_m=row.value("width") if row.has("width") else section.width_m,
    )
