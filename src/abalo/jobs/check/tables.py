"""A building's results as plain columns, and its load cases as a workbook."""

import dataclasses
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from abalo.core.language import Translator
from abalo.core.records import plain
from abalo.core.units import G
from abalo.design.results import Check, Combination
from abalo.jobs.check.result import CheckResult
from abalo.jobs.result import Columns, columns_of
from abalo.jobs.site.tables import holes_table


def _stack(blocks: Iterable[Mapping[str, Any]], count: int) -> Columns:
    """Blocks of `count` rows, one under another. A value that is not an array fills its block."""
    columns: Columns = {}
    for block in blocks:
        for name, value in block.items():
            columns.setdefault(name, []).extend(plain(value) if np.ndim(value) else [value] * count)
    return columns


def _floors(result: CheckResult) -> dict[str, Any]:
    storeys = result.storeys
    return {
        "storey": np.arange(1, len(storeys.names) + 1),
        "name": list(storeys.names),
        "level_m": storeys.levels_m,
    }


def _weights(result: CheckResult) -> Columns:
    storeys = result.storeys
    loads = {name: getattr(storeys, name) for name in ("permanent_kn", "live_kn", "storage_kn")}
    return plain({**_floors(result), "height_m": storeys.heights_m, **loads, "weight_kn": storeys.weights_kn})  # type: ignore[no-any-return]


def _forces(result: CheckResult) -> Columns:
    blocks = []
    for action in result.actions:
        for name, direction in action.directions.items():
            for method, forces in (
                ("minimum-forces", direction.minimum_forces),
                ("equivalent-forces", direction.equivalent_forces),
            ):
                if forces is None:
                    continue
                torsion, moved = getattr(forces, "torsion", None), getattr(forces, "deformation", None)
                blocks.append(
                    {"action": action.id, "method": method, "direction": name, **_floors(result)}
                    | {
                        "force_kn": forces.forces_kn,
                        "shear_kn": forces.shears_kn,
                        "overturning_knm": forces.overturning_knm,
                    }
                    | {"accidental_torque_knm": torsion and torsion.accidental_knm}
                    | {
                        "displacement_m": moved and moved.displacements_m,
                        "drift_m": moved and moved.drifts_m,
                        "theta": moved and moved.theta,
                    }
                )
    return _stack(blocks, len(result.storeys.names))


def _load_cases(result: CheckResult) -> Columns:
    blocks = (
        {
            "action": action.id,
            "case": case.name,
            **_floors(result),
            "fx_kn": case.fx_kn,
            "fy_kn": case.fy_kn,
            "mz_knm": case.mz_knm,
        }
        for action in result.actions
        for case in action.load_cases
    )
    return _stack(blocks, len(result.storeys.names))


def _fields(record: Any) -> list[str]:
    return [field.name for field in dataclasses.fields(record)]


TABLES: dict[str, Callable[[CheckResult], Columns]] = {
    "checks": lambda result: columns_of(result.checks, _fields(Check)),
    "weights": _weights,
    "forces": _forces,
    "load-cases": _load_cases,
    "combinations": lambda result: columns_of(result.actions[0].combinations, _fields(Combination)),
    "holes": lambda result: holes_table(result.site),
}


def load_case_workbook(result: CheckResult, t: Translator) -> dict[str, bytes]:
    """A sheet in kN and one in tf, which TQS and Eberick use."""
    from abalo.reports.document import Column, Table
    from abalo.reports.workbook import render_xlsx

    cases = _load_cases(result)
    if not cases:
        return {}
    tables = []
    for unit, size in (("kN", 1.0), ("tf", G)):
        columns = [
            Column(t("column.case"), cases["case"]),
            Column(t("column.storey"), cases["storey"]),
            Column(t("column.name"), cases["name"]),
            Column(t("column.level"), cases["level_m"], unit="m", spec=".2f"),
        ]
        for key, symbol, suffix in (("fx_kn", "F_x", ""), ("fy_kn", "F_y", ""), ("mz_knm", "M_z", "·m")):
            columns.append(
                Column("", [value and value / size for value in cases[key]], symbol, unit + suffix, ".3f")
            )
        tables.append(Table(t("cases.workbook"), columns, unit))
    return {"load-cases.xlsx": render_xlsx(tables)}
