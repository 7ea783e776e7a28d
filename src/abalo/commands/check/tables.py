"""A building's results as plain columns, its time histories as files, and its load cases as a workbook."""

import dataclasses
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from abalo.commands.check.result import CheckResult
from abalo.core.language import Translator
from abalo.core.records import plain
from abalo.core.units import G
from abalo.design.results import Check, Combination, RecordResponse
from abalo.formats.output import matrix_csv
from abalo.reports.document import Column, Table
from abalo.results.columns import Columns, columns_of
from abalo.subjects.frame import tables as frame_tables
from abalo.subjects.records.columns import record_csv
from abalo.subjects.site.tables import holes_table

# The results of a time history, and the name of each one's column.
_SERIES = {
    "displacements_m": "displacement_m",
    "velocities_m_s": "velocity_m_s",
    "accelerations_m_s2": "acceleration_m_s2",
    "drifts_m": "drift_m",
    "shears_kn": "shear_kn",
    "overturning_knm": "overturning_knm",
}


class _RecordRun(NamedTuple):
    """The response to one record. `number` counts from 1 in each action and direction."""

    action_id: str
    axis: str
    number: int
    response: RecordResponse


def _stack(blocks: Iterable[Mapping[str, object]], row_count: int) -> Columns:
    """Return blocks of `row_count` rows, one under another. A value that is not an array fills its block."""
    columns: Columns = {}
    for block in blocks:
        for name, value in block.items():
            column = columns.setdefault(name, [])
            if isinstance(value, np.ndarray | list):
                column += plain(value)
            else:
                column += [value] * row_count
    return columns


def _storey_columns(result: CheckResult) -> dict[str, object]:
    """Return the columns that say which storey a row is about."""
    storeys = result.storeys
    return {
        "storey": np.arange(1, len(storeys.names) + 1),
        "name": list(storeys.names),
        "level_m": storeys.levels_m,
    }


def _checks(result: CheckResult) -> Columns:
    return columns_of(result.checks, [field.name for field in dataclasses.fields(Check)])


def _combinations(result: CheckResult) -> Columns:
    names = [field.name for field in dataclasses.fields(Combination)]
    return columns_of(result.actions[0].combinations, names)


def _weights(result: CheckResult) -> Columns:
    storeys = result.storeys
    block = {
        **_storey_columns(result),
        "height_m": storeys.heights_m,
        "permanent_kn": storeys.permanent_kn,
        "live_kn": storeys.live_kn,
        "storage_kn": storeys.storage_kn,
        "weight_kn": storeys.weights_kn,
    }
    return _stack([block], len(storeys.names))


def _forces(result: CheckResult) -> Columns:
    """Return a row for each action, direction, method and storey."""
    blocks = []
    for action in result.actions:
        for axis, direction in action.directions.items():
            for method, forces in direction.by_method.items():
                # The minimum forces are no analysis, and have neither torsion nor deformation.
                analysis = direction.analyses.get(method)
                torsion = analysis.torsion if analysis else None
                deformation = analysis.deformation if analysis else None
                block = {
                    "action": action.id,
                    "method": method,
                    "direction": axis,
                    **_storey_columns(result),
                    "force_kn": forces.forces_kn,
                    "shear_kn": forces.shears_kn,
                    "overturning_knm": forces.overturning_knm,
                    "accidental_torque_knm": torsion.accidental_knm if torsion else None,
                    "displacement_m": deformation.displacements_m if deformation else None,
                    "drift_m": deformation.drifts_m if deformation else None,
                    "theta": deformation.theta if deformation else None,
                }
                blocks.append(block)
    return _stack(blocks, len(result.storeys.names))


def _load_cases(result: CheckResult) -> Columns:
    """Return a row for each action, load case and storey."""
    blocks = []
    for action in result.actions:
        for case in action.load_cases:
            block = {
                "action": action.id,
                "case": case.name,
                "method": case.method,
                **_storey_columns(result),
                "fx_kn": case.fx_kn,
                "fy_kn": case.fy_kn,
                "mz_knm": case.mz_knm,
            }
            blocks.append(block)
    return _stack(blocks, len(result.storeys.names))


def _modes(result: CheckResult) -> Columns:
    """Return a row for each direction and mode, with a column for each floor of its shape."""
    action = result.actions[0]
    mode_count = 0
    blocks = []
    for axis, direction in action.directions.items():
        modes = direction.modes
        if modes is None:
            continue
        mode_count = len(modes.periods_s)
        block: dict[str, object] = {
            "direction": axis,
            "mode": np.arange(1, mode_count + 1),
            "period_s": modes.periods_s,
            "frequency_hz": modes.frequencies_hz,
            "participation": modes.participation,
            "effective_mass_t": modes.effective_masses_t,
            "mass_ratio": modes.mass_ratios,
        }
        for floor, values in enumerate(modes.shapes.T, 1):
            block[f"shape_{floor}"] = values
        blocks.append(block)
    return _stack(blocks, mode_count)


def _record_runs(result: CheckResult) -> Iterator[_RecordRun]:
    for action in result.actions:
        for axis, direction in action.directions.items():
            if direction.history is None:
                continue
            for number, response in enumerate(direction.history.records, 1):
                yield _RecordRun(action_id=action.id, axis=axis, number=number, response=response)


def _records(result: CheckResult) -> Columns:
    """Return the elastic peaks: a row for each action, direction, record and storey."""
    blocks = []
    for run in _record_runs(result):
        block = {
            "action": run.action_id,
            "direction": run.axis,
            "record": run.number,
            "record_name": run.response.name,
            "scale": run.response.scale,
            **_storey_columns(result),
        }
        for key, column in _SERIES.items():
            block[column] = getattr(run.response.elastic, key)
        blocks.append(block)
    return _stack(blocks, len(result.storeys.names))


def _envelopes(kind: str, result: CheckResult) -> Columns:
    """Return a 3D frame's extreme ``reactions``, ``piles``, ``piers`` or ``members``, by method, over all actions."""
    spatial = result.actions[0].spatial
    floors = result.structure.floors
    if not (spatial and floors):
        return {}
    loadings = []
    for method in spatial.envelopes:
        envelopes = [action.spatial.envelopes[method] for action in result.actions if action.spatial]
        largest = np.max([envelope.max.parts[kind] for envelope in envelopes], axis=0)
        smallest = np.min([envelope.min.parts[kind] for envelope in envelopes], axis=0)
        upper = replace(envelopes[0].max, parts={kind: largest})
        lower = replace(envelopes[0].min, parts={kind: smallest})
        loadings.append(frame_tables.Loading(method, "envelope-max", None, upper))
        loadings.append(frame_tables.Loading(method, "envelope-min", None, lower))
    columns = frame_tables.columns(floors.levels.frame, loadings, kind)
    columns.pop("direction", None)
    return columns


TABLES: dict[str, Callable[[CheckResult], Columns]] = {
    "checks": _checks,
    "weights": _weights,
    "forces": _forces,
    "load-cases": _load_cases,
    "combinations": _combinations,
    "modes": _modes,
    "records": _records,
    "holes": lambda result: holes_table(result.site),
    "reactions": partial(_envelopes, "reactions"),
    "piles": partial(_envelopes, "piles"),
    "piers": partial(_envelopes, "piers"),
    "members": partial(_envelopes, "members"),
}
"""How to make each table of a result, by its name."""


def history_files(result: CheckResult) -> dict[str, bytes]:
    """Return each record's elastic series, and the generated records as they were before scaling, by their path."""
    files = {}
    for run in _record_runs(result):
        response = run.response
        prefix = f"{run.action_id}-" if len(result.actions) > 1 else ""
        series = response.series()
        columns = {"time_s": series["time_s"], "ground_m_s2": series["ground_m_s2"]}
        for key, column in _SERIES.items():
            quantity, _, unit = column.partition("_")
            for floor, values in enumerate(series[key].T, 1):
                columns[f"{quantity}_{floor}_{unit}"] = values
        files[f"histories/{prefix}{run.axis}-{run.number}.csv"] = matrix_csv(columns)
        is_generated = response.file is None
        if is_generated:
            unscaled = response.accelerogram.scaled(1 / response.scale)
            files[f"records/{prefix}{response.name}.csv"] = record_csv(unscaled)
    return files


def load_case_workbook(result: CheckResult, t: Translator) -> dict[str, bytes]:
    """Return the workbook of load cases, by its path: a sheet in kN, and one in tf, which TQS and Eberick use."""
    from abalo.reports.workbook import render_xlsx

    cases = _load_cases(result)
    if not cases:
        return {}
    names = cases["case"]
    if len(result.actions) > 1:
        # The id of one of several actions ends in the number of its type.
        names = [f"{name}_{action_id[-1]}" for name, action_id in zip(names, cases["action"], strict=True)]
    sheets = []
    for unit, unit_kn in (("kN", 1.0), ("tf", G)):
        columns = [
            Column(t("column.case"), names),
            Column(t("column.storey"), cases["storey"]),
            Column(t("column.name"), cases["name"]),
            Column(t("column.level"), cases["level_m"], unit="m", spec=".2f"),
            Column("", _divided(cases["fx_kn"], unit_kn), "F_x", unit, ".3f"),
            Column("", _divided(cases["fy_kn"], unit_kn), "F_y", unit, ".3f"),
            Column("", _divided(cases["mz_knm"], unit_kn), "M_z", f"{unit}·m", ".3f"),
        ]
        sheets.append(Table(t("cases.workbook"), columns, unit))
    return {"load-cases.xlsx": render_xlsx(sheets)}


def _divided(values: Iterable[float | None], divisor: float) -> list[float | None]:
    return [None if value is None else value / divisor for value in values]
