"""The report's account of the forces and of what they do. Directions that agree are worked once."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from abalo.core.language import Translator, Word
from abalo.core.records import Array, plain
from abalo.core.units import G
from abalo.design.model import Direction
from abalo.design.results import Deformation, DirectionResult, Forces
from abalo.jobs.check.building_sections import storey_column
from abalo.jobs.check.result import CheckResult
from abalo.jobs.working import Writer
from abalo.reports.document import Block, Column, Figure, Heading, Paragraph, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas


def equivalent_key(direction: DirectionResult) -> Any:
    forces = direction.equivalent_forces
    return forces and [forces.period_source, [(step.values, step.result) for step in forces.steps]]


def governing_key(direction: DirectionResult) -> Any:
    return [equivalent_key(direction), direction.minimum_forces]


def alike(
    result: CheckResult, t: Translator, key: Callable[[DirectionResult], Any]
) -> list[tuple[str, DirectionResult]]:
    """Each direction under its name, or one for both if `key` finds no difference."""
    directions = result.actions[0].directions
    if plain(key(directions.x)) == plain(key(directions.y)):
        return [(t("word.both"), directions.x)]
    return list(directions.items())


def _column(symbol: str, values: Array, unit: str = "kN", spec: str = ".2f") -> Column:
    return Column("", values.tolist(), symbol, unit, spec)


def _table(
    result: CheckResult,
    t: Translator,
    name: str,
    names: str,
    columns: Sequence[Column],
    marked: Sequence[int] = (),
) -> Table:
    sheet = f"{t(f'sheet.{name}')} {names}"
    return Table(t(f"table.{name}", names=names), [storey_column(result, t), *columns], sheet, marked)


def _forces_table(result: CheckResult, t: Translator, name: str, names: str, forces: Forces) -> Table:
    columns = [
        Column(t("column.level"), result.storeys.levels_m.tolist(), "h_x", "m", ".2f"),
        Column(t("column.force"), forces.forces_kn.tolist(), "F_x", "kN", ".2f"),
        Column(t("column.force"), (forces.forces_kn / G).tolist(), "F_x", "tf", ".4f"),
        Column(t("column.shear"), forces.shears_kn.tolist(), "H_x", "kN", ".2f"),
        Column(t("column.overturning"), forces.overturning_knm.tolist(), "M_x", "kN·m", ".1f"),
    ]
    return _table(result, t, name, names, columns)


def summary_tables(result: CheckResult, t: Translator) -> Iterator[Table]:
    for names, direction in alike(result, t, governing_key):
        if forces := direction.governing:
            yield _forces_table(
                result, t, "equivalent" if direction.equivalent_forces else "minimum", names, forces
            )
    yield from _wind_tables(result, t)


def forces(result: CheckResult, writer: Writer) -> Iterator[Block]:
    t, directions = writer.t, result.actions[0].directions
    if minimum := directions.x.minimum_forces:
        yield Heading(t("forces.minimum"))
        yield Paragraph(t("forces.minimum-text"))
        yield from writer.equations(minimum.steps)
        yield _forces_table(result, t, "minimum", t("word.both"), minimum)
    if directions.x.equivalent_forces:
        yield Heading(t("forces.equivalent"))
        yield Paragraph(t("forces.equivalent-text"))
        for names, direction in alike(result, t, equivalent_key):
            full = direction.equivalent_forces
            assert full
            yield Heading(t("forces.direction", names=names), 2)
            yield Paragraph(
                t(f"period-source.{full.period_source}", program=result._program or Word("word.program"))
            )
            yield from writer.equations(full.steps)
            yield _forces_table(result, t, "equivalent", names, full)
    yield from _diagrams(result, t)
    if tables := list(_wind_tables(result, t)):
        yield Heading(t("forces.wind"))
        yield Paragraph(t("forces.wind-text", factor=result._structure.factors.wind))
        yield from tables
    if directions.x.equivalent_forces:
        yield from _torsion(result, writer)
        yield from _deformation(result, writer)
        yield from _diaphragms(result, writer)


def _diagrams(result: CheckResult, t: Translator) -> Iterator[Figure]:
    groups = alike(result, t, lambda direction: [governing_key(direction), direction.wind])
    for names, direction in groups:
        if (shown := direction.governing) is None:
            continue
        shears = {t("plot.earthquake"): shown.shears_kn}
        if direction.wind:
            shears[t("plot.wind")] = direction.wind.design_shears_kn

        def draw(canvas: "Canvas", shown: Forces = shown, shears: dict[str, Array] = shears) -> None:
            from abalo.reports.plots import storey_forces

            storey_forces(canvas, t, result.storeys.levels_m, shown.forces_kn, shears, shown.overturning_knm)

        yield Figure(
            "forces" if len(groups) == 1 else f"forces-{names}", t("forces.figure", names=names), draw, 6.5
        )


def _wind_tables(result: CheckResult, t: Translator) -> Iterator[Table]:
    for name, direction in result.actions[0].directions.items():
        if (wind := direction.wind) and (seismic := direction.governing):
            columns = [
                Column(t("column.seismic"), seismic.shears_kn.tolist(), "H_x", "kN", ".2f"),
                Column(t("column.wind"), wind.shears_kn.tolist(), unit="kN", spec=".2f"),
                Column(t("column.design-wind"), wind.design_shears_kn.tolist(), unit="kN", spec=".2f"),
                Column(t("column.ratio"), wind.ratios.tolist(), spec=".2f"),
                Column(
                    t("column.larger"),
                    [t("plot.earthquake" if ratio >= 1 else "plot.wind") for ratio in wind.ratios],
                ),
            ]
            yield _table(result, t, "wind", name, columns)


def _torsion(result: CheckResult, writer: Writer) -> Iterator[Block]:
    t, directions = writer.t, result.actions[0].directions
    found = [
        (name, full.torsion)
        for name, one in directions.items()
        if (full := one.equivalent_forces) and full.torsion
    ]
    if found:
        yield Heading(t("forces.torsion"))
        yield Paragraph(t("forces.torsion-text"))
    for name, torsion in found:
        yield Heading(t("forces.direction", names=name), 2)
        yield from writer.equations(torsion.steps)
        columns = [
            *([] if torsion.amplification is None else [_column("A_x", torsion.amplification, "", ".3f")]),
            Column(t("column.accidental"), torsion.accidental_knm.tolist(), "M_ta", "kN·m", ".2f"),
            *(
                []
                if torsion.inherent_knm is None
                else [Column(t("column.inherent"), torsion.inherent_knm.tolist(), "M_t", "kN·m", ".2f")]
            ),
            Column(t("column.storey-torque"), torsion.storey_knm.tolist(), unit="kN·m", spec=".2f"),
        ]
        yield _table(result, t, "torsion", name, columns)


def _deformation(result: CheckResult, writer: Writer) -> Iterator[Block]:
    t, directions = writer.t, result.actions[0].directions
    found = [
        (given, full.deformation)
        for given, (_, one) in zip(result._structure.directions, directions.items(), strict=True)
        if (full := one.equivalent_forces) and full.deformation
    ]
    if not found:
        return
    yield Heading(t("drift.heading"))
    yield Paragraph(t("drift.text"))
    for given, moved in found:
        yield from _one_deformation(result, writer, given, moved)

    def draw(canvas: "Canvas") -> None:
        from abalo.reports.plots import storey_profile

        left, right = canvas.subplots(1, 2)
        levels_m = result.storeys.levels_m
        drifts_mm = {given.name: 1000 * moved.drifts_m for given, moved in found}
        storey_profile(left, t, levels_m, drifts_mm, 1000 * found[0][1].drift_limits_m, t("plot.drift"))
        shares = {given.name: moved.theta / moved.theta_limit for given, moved in found}
        storey_profile(right, t, levels_m, shares, np.ones(len(levels_m)), t("plot.theta"))

    yield Figure("drifts", t("drift.figure"), draw, 6.5)


def _one_deformation(
    result: CheckResult, writer: Writer, given: Direction, moved: Deformation
) -> Iterator[Block]:
    t, name = writer.t, given.name
    worst = int(np.argmax(moved.drifts_m / moved.drift_limits_m))
    stiffness = given.stiffness if moved.source != "program" else None
    yield Heading(t("forces.direction", names=name), 2)
    yield Paragraph(t(f"drift-source.{moved.source}", program=result._program or Word("word.program")))
    yield from writer.equations([*(stiffness.steps if stiffness else ()), *moved.drift_steps], worst)
    columns = [
        *([_column("K_x", stiffness.kn_m, "kN/m", ".0f")] if stiffness else []),
        _column("delta_xe", 1000 * moved.elastic_displacements_m, "mm"),
        _column("Delta_xe", 1000 * moved.elastic_drifts_m, "mm"),
        _column("delta_x", 1000 * moved.displacements_m, "mm"),
        _column("Delta_x2" if np.any(moved.amplification > 1) else "Delta_x", 1000 * moved.drifts_m, "mm"),
        _column("Delta_lim", 1000 * moved.drift_limits_m, "mm"),
    ]
    if moved.elastic_edges_m is not None and moved.edge_ratios is not None:
        yield Paragraph(t("drift.at-edge" if moved.at_edge else "drift.edge-displacements"))
        ends = [
            *(
                _column(f"delta_{end}", 1000 * values, "mm")
                for end, values in zip("ab", moved.elastic_edges_m.T, strict=True)
            ),
            Column(t("column.edge-ratio"), moved.edge_ratios.tolist(), spec=".3f"),
        ]
        yield _table(result, t, "edges", name, ends)
    yield _table(result, t, "drift", name, columns, _failing(result, "drift", name))
    yield from writer.equations(moved.stability_steps, int(moved.theta.argmax()))
    columns = [
        _column("P_x", moved.vertical_loads_kn),
        Column(t("column.centre"), (1000 * moved.centre_drifts_m).tolist(), "Delta_x", "mm", ".2f"),
        _column("theta", moved.theta, "", ".4f"),
        Column("θ·I", moved.theta_times_importance.tolist(), spec=".4f"),
        _column("f_2", moved.amplification, "", ".3f"),
    ]
    yield _table(result, t, "p-delta", name, columns, _failing(result, "p-delta", name))
    for check in result.checks:
        if (check.id, check.direction) == ("separation", name) and given.joint and check.value is not None:
            own_mm, other_mm = (
                1000 * abs(moved.displacements_m[(check.storey or 1) - 1]),
                1000 * (given.joint.neighbour_m or 0),
            )
            key = "drift.separation-alone" if given.joint.neighbour_m is None else "drift.separation"
            yield Paragraph(
                t(
                    key,
                    storey=check.storey,
                    own=float(own_mm),
                    other=other_mm,
                    total=1000 * check.value,
                    joint=1000 * given.joint.width_m,
                )
            )


def _failing(result: CheckResult, check_id: str, direction: str) -> list[int]:
    return [
        check.storey - 1
        for check in result.checks
        if check.storey and (check.id, check.direction, check.status) == (check_id, direction, "fail")
    ]


def _diaphragms(result: CheckResult, writer: Writer) -> Iterator[Block]:
    t = writer.t
    yield Heading(t("forces.diaphragms"))
    yield Paragraph(t("forces.diaphragms-text"))
    for names, direction in alike(result, t, equivalent_key):
        assert direction.equivalent_forces
        floors = direction.equivalent_forces.diaphragms
        columns = [
            _column("F_px", floors.forces_kn),
            Column(t("column.asce-lower"), floors.asce_lower_kn.tolist(), unit="kN", spec=".2f"),
            Column(t("column.asce-upper"), floors.asce_upper_kn.tolist(), unit="kN", spec=".2f"),
        ]
        yield from writer.equations(floors.steps, 0)
        yield _table(result, t, "diaphragms", names, columns)
