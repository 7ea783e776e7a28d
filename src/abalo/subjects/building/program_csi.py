"""The tables of results that ETABS and SAP2000 export, under the titles of each version."""

import re
from dataclasses import replace

from abalo.core.notes import InputError
from abalo.subjects.building.program_readings import Mode, Quantity, Reading, Readings
from abalo.subjects.imported.csi_tables.tables import Heading, Row, Tables
from abalo.subjects.imported.csi_tables.units import FORCE, LENGTH, MASS, NUMBER, Kind

_STOREYS = ("Story Definitions", "Story Data")
_BASE = "Tower and Base Story Definitions"
_STOREY_MASSES = "Mass Summary by Story"
_CENTRES = "Centers of Mass and Rigidity"
_DIAPHRAGM_MASSES = "Mass Summary by Diaphragm"
_MODES = "Modal Participating Mass Ratios"
_FORCES = "Story Forces"
_DRIFTS = "Story Drifts"
_STOREY_EDGES = ("Story Max Over Avg Drifts", "Story Max/Avg Drifts")
_DIAPHRAGM_EDGES = ("Diaphragm Max Over Avg Drifts", "Diaphragm Max/Avg Drifts")
_DISPLACEMENTS = "Diaphragm Center of Mass Displacements"

# Up to ETABS 17, this column has the case and its step together.
_CASE_WITH_STEP = "Load Case/Combo"
_STEP_LAST = re.compile(r"(.+) (Max|Min|\d{1,6})")
_KINDS = {"linrespspec": "spectral", "linstatic": "static"}


def holds_results(tables: Tables) -> bool:
    """Return whether a program's tables include any results of an analysis that `check` reads."""
    return tables.has(_MODES, _FORCES, _DRIFTS, _DISPLACEMENTS, *_STOREY_EDGES, *_DIAPHRAGM_EDGES)


def add_csi_tables(tables: Tables, readings: Readings) -> None:
    """Add to `readings` all that one file's tables say of the storeys, the modes and the load cases."""
    _add_storeys(tables, readings)
    _add_masses(tables, readings)
    for row in tables.rows(_MODES):
        readings.modes.append(_mode(row))

    modal_cases = {mode.case for mode in readings.modes}
    for row in _without_modes(tables.rows(_FORCES), modal_cases):
        location = row.word("Location", "")
        _add_result(readings, row, Quantity.AXIAL_FORCE, "P", FORCE, axis="", part=location)
        _add_result(readings, row, Quantity.SHEAR, "VX", FORCE, axis="x", part=location)
        _add_result(readings, row, Quantity.SHEAR, "VY", FORCE, axis="y", part=location)
    for row in _without_modes(tables.rows(_DISPLACEMENTS), modal_cases):
        diaphragm = row.text("Diaphragm", "")
        _add_result(readings, row, Quantity.DISPLACEMENT, "UX", LENGTH, axis="x", part=diaphragm)
        _add_result(readings, row, Quantity.DISPLACEMENT, "UY", LENGTH, axis="y", part=diaphragm)
    for row in _without_modes(tables.rows(_DRIFTS), modal_cases):
        _add_result(readings, row, Quantity.LARGEST_DRIFT, "Drift", NUMBER, axis=_axis(row), part=_DRIFTS)

    # A storey's drifts are lengths, and a diaphragm's are over the storey's height.
    edge_rows = tables.rows(*_STOREY_EDGES)
    kind = LENGTH
    if not edge_rows:
        edge_rows = tables.rows(*_DIAPHRAGM_EDGES)
        kind = NUMBER
    for row in _without_modes(edge_rows, modal_cases):
        axis = _axis(row)
        item = row.text("Item", "")
        largest = ("Max Drift", "Maximum")
        _add_result(readings, row, Quantity.LARGEST_DRIFT, largest, kind, axis=axis, part=item)
        _add_result(readings, row, Quantity.MEAN_DRIFT, ("Avg Drift", "Average"), kind, axis=axis, part=item)


def _add_storeys(tables: Tables, readings: Readings) -> None:
    rows = tables.rows(*_STOREYS)
    if len({row.text("Tower", "") for row in rows}) > 1:
        raise InputError("results-towers", rows[0].table.where)
    for row in rows:
        height_m = row.number("Height", LENGTH, default=0.0)
        height = Reading(
            quantity=Quantity.HEIGHT, value=height_m, storey=row.text(("Name", "Story")), where=row.where
        )
        readings.values.append(height)
        readings.is_top_down = True
        if row.has("Elevation"):
            level_m = row.number("Elevation", LENGTH)
            readings.values.append(replace(height, quantity=Quantity.LEVEL, value=level_m))
    for row in tables.rows(_BASE):
        readings.base_m = row.number("BSElev", LENGTH, default=0.0)


def _add_masses(tables: Tables, readings: Readings) -> None:
    """Add the masses and the centres. Of the masses along x and along y, the larger counts."""
    rows = tables.rows(_STOREY_MASSES)
    for row in rows:
        mass_t = max(row.number(("UX", "Mass X"), MASS), row.number(("UY", "Mass Y"), MASS))
        mass = Reading(quantity=Quantity.MASS, value=mass_t, storey=row.text("Story"), where=row.where)
        readings.values.append(mass)
        if row is rows[-1]:
            readings.values.append(replace(mass, quantity=Quantity.BASE))

    for row in tables.rows(_CENTRES) or tables.rows(_DIAPHRAGM_MASSES):
        mass = Reading(
            quantity=Quantity.DIAPHRAGM_MASS,
            value=max(row.number("Mass X", MASS), row.number("Mass Y", MASS)),
            storey=row.text("Story"),
            part=row.text("Diaphragm", ""),
            where=row.where,
        )
        readings.values.append(mass)
        for axis in "xy":
            for quantity, heading in ((Quantity.MASS_CENTRE, "CM"), (Quantity.RIGIDITY_CENTRE, "CR")):
                if row.has(axis + heading):
                    centre_m = row.number(axis + heading, LENGTH)
                    readings.values.append(replace(mass, quantity=quantity, value=centre_m, axis=axis))


def _mode(row: Row) -> Mode:
    return Mode(
        period_s=row.number("Period"),
        x=row.number("UX"),
        y=row.number("UY"),
        twist=row.number("RZ") if row.has("RZ") else None,
        case=row.text(("Case", "OutputCase"), ""),
        where=row.where,
    )


def _without_modes(rows: list[Row], modal_cases: set[str]) -> list[Row]:
    """Return the rows that are not those of a mode's shape."""
    kept = []
    for row in rows:
        case, _ = _case_and_step(row)
        if case not in modal_cases and row.word("Step Type", "") != "mode":
            kept.append(row)
    return kept


def _case_and_step(row: Row) -> tuple[str, str]:
    if row.has(_CASE_WITH_STEP):
        name = row.text(_CASE_WITH_STEP)
        match = _STEP_LAST.fullmatch(name)
        return (match[1], match[2]) if match else (name, "")
    case = row.text("Output Case")
    if row.word("Step Type", "") in ("max", "min"):
        return case, row.text("Step Type")
    # Where a case has no steps, some tables leave the number blank and others write 0.
    number = row.number(("Step Number", "StepNum"), default=0.0)
    return case, f"{number:g}" if number else ""


def _axis(row: Row) -> str:
    """Return the axis of a drift, from ``X``, ``Max Drift X`` or ``Diaph D1 X``."""
    heading = ("Direction", "Item")
    axis = row.word(heading)[-1:]
    if axis not in ("x", "y"):
        raise InputError("results-direction", row.where)
    return axis


def _add_result(
    readings: Readings, row: Row, quantity: Quantity, heading: Heading, kind: Kind, *, axis: str, part: str
) -> None:
    """Add one cell of a load case, and what the row says of the case's kind."""
    case, step = _case_and_step(row)
    case_type = row.word("Case Type", "")
    if case_type not in ("", "combination"):
        readings.case_kinds[case] = _KINDS.get(case_type, "other")
    reading = Reading(
        quantity=quantity,
        value=row.number(heading, kind),
        storey=row.text("Story"),
        where=row.where,
        axis=axis,
        case=case,
        step=step,
        part=part,
        is_ratio=kind == NUMBER,
    )
    readings.values.append(reading)
