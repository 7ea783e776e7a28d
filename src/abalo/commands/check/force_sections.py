"""The report's account of one action's forces and of what they do. Directions that agree are worked once."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from abalo.commands.check import drift_sections, dynamic_sections, program_sections
from abalo.commands.check.layout import (
    distinct_directions,
    label_with_method,
    level_columns,
    storey_table,
    symbol_column,
)
from abalo.commands.check.result import CheckResult
from abalo.core.arrays import Array
from abalo.core.language import Translator, Word
from abalo.core.units import G
from abalo.design.results import DirectionResult, DynamicForces, Forces, Torsion
from abalo.design.words import Method
from abalo.reports.document import Block, Column, Figure, Heading, Paragraph, Table
from abalo.results.working import Writer

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas


def forces(result: CheckResult, writer: Writer) -> Iterator[Block]:
    """Yield the sections on each method that ran, then those on wind, torsion, drifts and diaphragms."""
    t = writer.t
    along_x = result.actions[0].directions.x
    if along_x.minimum_forces:
        yield Heading(t("forces.minimum"))
        yield Paragraph(t("forces.minimum-text"))
        yield from writer.equations(along_x.minimum_forces.steps)
        yield _forces_table(result, t, "minimum", t("word.both"), along_x.minimum_forces)
    if along_x.equivalent_forces:
        yield from _equivalent_forces(result, writer)
    yield from diagrams(result, t)
    yield from program_sections.against_the_code(result, writer)
    yield from dynamic_sections.spectral(result, writer)
    yield from dynamic_sections.history(result, writer)
    yield from dynamic_sections.side_by_side(result, t)
    yield from _wind(result, t)
    if along_x.equivalent_forces:
        yield from _torsion(result, writer)
        yield from drift_sections.deformation(result, writer)
        if along_x.equivalent_forces.diaphragms:
            yield from _diaphragms(result, writer)


def summary_tables(result: CheckResult, t: Translator) -> Iterator[Table]:
    """Yield the tables of the static forces that govern, of the dynamic methods, and of the wind."""
    for label, direction in distinct_directions(result, t, governing_key):
        static = _governing_static_forces(direction)
        if static:
            kind = "equivalent" if direction.equivalent_forces else "minimum"
            yield _forces_table(result, t, kind, label, static)
    yield from dynamic_sections.summary_tables(result, t)
    yield from _wind_tables(result, t)


def diagrams(result: CheckResult, t: Translator) -> Iterator[Figure]:
    """Yield a figure of the static forces that govern, for each direction or for both."""
    directions = distinct_directions(result, t, lambda direction: [governing_key(direction), direction.wind])
    for label, direction in directions:
        static = _governing_static_forces(direction)
        if static is None:
            continue
        shears_kn = {t("plot.earthquake"): static.shears_kn}
        if direction.wind:
            shears_kn[t("plot.wind")] = direction.wind.design_shears_kn
        name = "forces" if len(directions) == 1 else f"forces-{label}"
        caption = t("forces.figure", names=label)
        yield _forces_figure(name, caption, t, result.storeys.over_base_m, static, shears_kn)


def governing_key(direction: DirectionResult) -> object:
    """Return what must agree for two directions to share their forces under every method."""
    shears_kn = [analysis.shears_kn for analysis in direction.analyses.values()]
    return [_equivalent_key(direction), direction.minimum_forces, shears_kn]


def _equivalent_key(direction: DirectionResult) -> object:
    """Return what must agree for two directions to share the working of their equivalent forces."""
    equivalent = direction.equivalent_forces
    if equivalent is None:
        return None
    return [equivalent.period_source, [(step.values, step.result) for step in equivalent.steps]]


def _governing_static_forces(direction: DirectionResult) -> Forces | None:
    """Return the forces that stand for a direction, unless they are a dynamic method's."""
    if isinstance(direction.governing, DynamicForces):
        return None
    return direction.governing


def _equivalent_forces(result: CheckResult, writer: Writer) -> Iterator[Block]:
    t = writer.t
    yield Heading(t("forces.equivalent"))
    yield Paragraph(t("forces.equivalent-text"))
    if Method.EQUIVALENT_FORCES not in result.actions[0].directions.x.analyses:
        yield Paragraph(t("forces.yardstick"))
    program = result.program or Word("word.program")
    for label, direction in distinct_directions(result, t, _equivalent_key):
        equivalent = direction.equivalent_forces
        assert equivalent
        yield Heading(t("forces.direction", names=label), 2)
        yield Paragraph(t(f"period-source.{equivalent.period_source}", program=program))
        yield from writer.equations(equivalent.steps)
        yield _forces_table(result, t, "equivalent", label, equivalent)


def _forces_table(result: CheckResult, t: Translator, kind: str, label: str, static: Forces) -> Table:
    columns = [
        *level_columns(result, t),
        Column(t("column.force"), static.forces_kn.tolist(), "F_x", "kN", ".2f"),
        Column(t("column.force"), (static.forces_kn / G).tolist(), "F_x", "tf", ".4f"),
        Column(t("column.shear"), static.shears_kn.tolist(), "H_x", "kN", ".2f"),
        Column(t("column.overturning"), static.overturning_knm.tolist(), "M_x", "kN·m", ".1f"),
    ]
    return storey_table(result, t, kind, label, columns)


def _forces_figure(
    name: str, caption: str, t: Translator, levels_m: Array, static: Forces, shears_kn: Mapping[str, Array]
) -> Figure:
    """Return the figure of floor forces, storey shears and overturning moments against height.

    `shears_kn` has one curve for each label of the legend: the earthquake, and the wind if there is any.
    """

    def draw(canvas: "Canvas") -> None:
        from abalo.commands.check import plots

        plots.storey_forces(
            canvas,
            t,
            levels_m=levels_m,
            forces_kn=static.forces_kn,
            shears_kn=shears_kn,
            moments_knm=static.overturning_knm,
        )

    return Figure(name, caption, draw, height_cm=6.5)


def _wind(result: CheckResult, t: Translator) -> Iterator[Block]:
    tables = list(_wind_tables(result, t))
    if tables:
        yield Heading(t("forces.wind"))
        yield Paragraph(t("forces.wind-text", factor=result.structure.factors.wind))
        yield from tables


def _wind_tables(result: CheckResult, t: Translator) -> Iterator[Table]:
    """Yield the storey shears of the earthquake beside those of the wind, for each direction that has both."""
    for axis, direction in result.actions[0].directions.items():
        wind = direction.wind
        seismic = direction.governing
        if wind is None or seismic is None:
            continue
        larger = [t("plot.earthquake" if ratio >= 1 else "plot.wind") for ratio in wind.ratios]
        columns = [
            Column(t("column.seismic"), seismic.shears_kn.tolist(), "H_x", "kN", ".2f"),
            Column(t("column.wind"), wind.shears_kn.tolist(), unit="kN", spec=".2f"),
            Column(t("column.design-wind"), wind.design_shears_kn.tolist(), unit="kN", spec=".2f"),
            Column(t("column.ratio"), wind.ratios.tolist(), spec=".2f"),
            Column(t("column.larger"), larger),
        ]
        yield storey_table(result, t, "wind", axis, columns)


def _torsion(result: CheckResult, writer: Writer) -> Iterator[Block]:
    """Yield the section on torsion: the shears at the edges, and the floors' torques by method and direction."""
    t = writer.t
    directions = result.actions[0].directions
    edge_blocks = list(_edge_shears(result, writer))
    torque_blocks: list[Block] = []
    for method in directions.x.analyses:
        for axis, direction in directions.items():
            analysis = direction.analyses[method]
            if analysis.torsion:
                label = label_with_method(result, t, axis, method)
                torque_blocks += _torques(result, writer, label, analysis.forces_kn, analysis.torsion)
    if edge_blocks or torque_blocks:
        yield Heading(t("forces.torsion"))
    yield from edge_blocks
    if torque_blocks:
        yield Paragraph(t("forces.torsion-text"))
        yield from torque_blocks


def _torques(
    result: CheckResult, writer: Writer, label: str, forces_kn: Array, torsion: Torsion
) -> Iterator[Block]:
    t = writer.t
    yield Heading(t("forces.direction", names=label), 2)
    yield from writer.equations(torsion.steps)
    columns = [Column(t("column.force"), forces_kn.tolist(), "F_x", "kN", ".2f")]
    if torsion.amplification is not None:
        columns.append(symbol_column("A_x", torsion.amplification, "", ".3f"))
    columns.append(Column(t("column.accidental"), torsion.accidental_knm.tolist(), "M_ta", "kN·m", ".2f"))
    if torsion.inherent_knm is not None:
        columns.append(Column(t("column.inherent"), torsion.inherent_knm.tolist(), "M_t", "kN·m", ".2f"))
    columns.append(Column(t("column.storey-torque"), torsion.storey_knm.tolist(), unit="kN·m", spec=".2f"))
    yield storey_table(result, t, "torsion", label, columns)


def _edge_shears(result: CheckResult, writer: Writer) -> Iterator[Block]:
    """Yield the shears for a plane model's outermost members, if the code gives them. The last one is worked."""
    t = writer.t
    columns = []
    steps = []
    for label, direction in distinct_directions(result, t, governing_key):
        for method, analysis in direction.analyses.items():
            if analysis.edge_shears:
                title = label_with_method(result, t, label, method)
                columns.append(Column(title, analysis.edge_shears.shears_kn.tolist(), unit="kN", spec=".2f"))
                steps.append(analysis.edge_shears.step)
    if columns:
        yield Paragraph(t("forces.edge-text"))
        yield from writer.equations([steps[-1]])
        yield storey_table(result, t, "edge-shears", t("word.both"), columns)


def _diaphragms(result: CheckResult, writer: Writer) -> Iterator[Block]:
    t = writer.t
    yield Heading(t("forces.diaphragms"))
    yield Paragraph(t("forces.diaphragms-text"))
    for label, direction in distinct_directions(result, t, _equivalent_key):
        assert direction.equivalent_forces
        diaphragms = direction.equivalent_forces.diaphragms
        assert diaphragms
        columns = [
            symbol_column("F_px", diaphragms.forces_kn, "kN"),
            Column(t("column.asce-lower"), diaphragms.asce_lower_kn.tolist(), unit="kN", spec=".2f"),
            Column(t("column.asce-upper"), diaphragms.asce_upper_kn.tolist(), unit="kN", spec=".2f"),
        ]
        yield from writer.equations(diaphragms.steps, storey_index=0)
        yield storey_table(result, t, "diaphragms", label, columns)
