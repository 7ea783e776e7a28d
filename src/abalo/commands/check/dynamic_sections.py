"""The report's account of the modes, the spectral method and the time histories."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from abalo.commands.check.layout import distinct_directions, millimetre_column, storey_table, symbol_column
from abalo.commands.check.result import CheckResult
from abalo.core.arrays import Array
from abalo.core.language import Translator, Word
from abalo.core.units import G
from abalo.design.results import (
    DirectionResult,
    DynamicForces,
    EquivalentForces,
    History,
    Integration,
    ModeTable,
    RecordResponse,
    Spectral,
)
from abalo.design.words import Method, PeriodSource
from abalo.motion.response import response_spectrum
from abalo.reports.document import Block, Column, Figure, Heading, Paragraph, Table
from abalo.results.working import Writer

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

_MOST_MODES_LISTED = 30
_MOST_MODES_DRAWN = 5
# An ordinate of the user's spectrum is marked if it is under this share of the code's.
_LOWER_THAN_CODE = 0.995

Analyses = Mapping[str, EquivalentForces | DynamicForces]


def modes(result: CheckResult, t: Translator, *, even_unused: bool) -> Iterator[Block]:
    """Yield the section on the plane models' modes: where a result rests on them, or `even_unused`."""

    def is_shown(direction: DirectionResult) -> bool:
        return _uses_modes(direction) or (even_unused and direction.modes is not None)

    def key(direction: DirectionResult) -> object:
        return [direction.modes, direction.stiffness_source] if is_shown(direction) else None

    blocks: list[Block] = []
    for label, direction in distinct_directions(result, t, key):
        if not is_shown(direction):
            continue
        assert direction.modes
        source = Word(f"stiffness-source.{direction.stiffness_source}")
        blocks.append(Paragraph(t("modes.source", names=label, source=source)))
        blocks.append(_modes_table(direction.modes, label, t))
        blocks.append(_modes_figure(direction.modes, result.storeys.over_base_m, label, t))
    if blocks:
        yield Heading(t("modes.heading"))
        yield Paragraph(t("modes.text"))
        yield from blocks


def _uses_modes(direction: DirectionResult) -> bool:
    if direction.spectral or direction.history:
        return True
    return (
        direction.equivalent_forces is not None
        and direction.equivalent_forces.period_source == PeriodSource.MODAL
    )


def _modes_table(table: ModeTable, label: str, t: Translator) -> Table:
    count = min(len(table.periods_s), _MOST_MODES_LISTED)
    mass_ratios = table.mass_ratios[:count]
    columns = [
        Column(t("column.mode"), list(range(1, count + 1))),
        symbol_column("T_i", table.periods_s[:count], "s", ".4f"),
        symbol_column("f_i", table.frequencies_hz[:count], "Hz", ".4f"),
        symbol_column("Gamma_i", table.participation[:count], "", ".4f"),
        Column(t("column.effective-mass"), table.effective_masses_t[:count].tolist(), "m_i", "t", ".3f"),
        Column(t("column.share"), (100 * mass_ratios).tolist(), unit="%", spec=".2f"),
        Column(t("column.cumulative"), (100 * np.cumsum(mass_ratios)).tolist(), unit="%", spec=".2f"),
    ]
    return Table(t("modes.table", names=label), columns, f"{t('sheet.modes')} {label}")


def _modes_figure(table: ModeTable, levels_m: Array, label: str, t: Translator) -> Figure:
    def draw(canvas: "Canvas") -> None:
        from abalo.subjects.records import plots

        plots.mode_shapes(canvas, t, levels_m, table.shapes[:_MOST_MODES_DRAWN], table.periods_s)

    return Figure(_figure_name("modes", label), t("modes.figure", names=label), draw, height_cm=6)


def _figure_name(stem: str, label: str) -> str:
    """Return a figure's name, which ends in its direction unless it stands for both."""
    if label in ("x", "y"):
        return f"{stem}-{label}"
    return stem


def _spectral_key(direction: DirectionResult) -> object:
    return _without_torsion(direction.spectral)


def _history_key(direction: DirectionResult) -> object:
    return _without_torsion(direction.history)


def _without_torsion(forces: DynamicForces | None) -> DynamicForces | None:
    """Return what must agree for two directions to share a method's section. Torsion has a section of its own."""
    if forces is None:
        return None
    return replace(forces, torsion=None)


def _peaks_table(result: CheckResult, t: Translator, method: str, label: str, forces: DynamicForces) -> Table:
    """Return each storey's elastic peaks, and then its design shear and overturning moment."""
    elastic = forces.elastic
    columns = [millimetre_column("delta_xe", elastic.displacements_m)]
    if elastic.velocities_m_s is not None:
        columns.append(symbol_column("v_xe", elastic.velocities_m_s, "m/s", ".3f"))
    if not result.structure.is_from_results:
        columns.append(symbol_column("a_xe", elastic.accelerations_m_s2, "m/s²", ".3f"))
    columns += [
        symbol_column("H_xe", elastic.shears_kn, "kN"),
        symbol_column("M_xe", elastic.overturning_knm, "kN·m", ".1f"),
        symbol_column("H_x", forces.shears_kn, "kN"),
        symbol_column("M_x", forces.overturning_knm, "kN·m", ".1f"),
    ]
    kind = "program-peaks" if result.structure.is_from_results else method
    return storey_table(result, t, kind, label, columns)


def summary_tables(result: CheckResult, t: Translator) -> Iterator[Table]:
    """Yield the table of peaks of each dynamic method that ran."""
    for label, direction in distinct_directions(result, t, _spectral_key):
        if direction.spectral:
            yield _peaks_table(result, t, Method.SPECTRAL, label, direction.spectral)
    for label, direction in distinct_directions(result, t, _history_key):
        if direction.history:
            yield _peaks_table(result, t, Method.HISTORY, label, direction.history)


def spectral(result: CheckResult, writer: Writer) -> Iterator[Block]:
    """Yield the section on the response-spectrum method under one action, if it ran."""
    t = writer.t
    if result.actions[0].directions.x.spectral:
        yield Heading(t("spectral.heading"))
        yield Paragraph(t("program.spectral-text" if result.structure.is_from_results else "spectral.text"))
    for label, direction in distinct_directions(result, t, _spectral_key):
        forces = direction.spectral
        if forces is None or direction.modes is None:
            continue
        yield Heading(t("forces.direction", names=label), 2)
        settings = t(
            "spectral.settings",
            rule=Word(f"combination.{forces.correlation or forces.combination}"),
            count=forces.mode_count,
            mass=100 * forces.mass_ratio,
            percent=100 * forces.damping,
        )
        yield Paragraph(settings)
        yield _ordinates_table(result, t, label, forces, direction.modes)
        yield from writer.equations(forces.steps)
        yield _peaks_table(result, t, Method.SPECTRAL, label, forces)


def _ordinates_table(
    result: CheckResult, t: Translator, label: str, forces: Spectral, table: ModeTable
) -> Table:
    """Return each mode's ordinate and base shear. A user's spectrum stands beside the code's, marked where lower."""
    action = result.actions[0]
    count = min(forces.mode_count, _MOST_MODES_LISTED)
    periods_s = table.periods_s[:count]
    sa_g = forces.sa_g[:count]
    columns = [
        Column(t("column.mode"), list(range(1, count + 1))),
        symbol_column("T_i", periods_s, "s", ".4f"),
        symbol_column("S_ai", sa_g, "g", ".5f"),
    ]
    lower_rows: list[int] = []
    if action.user_spectrum and action.spectrum:
        code_sa_g = action.spectrum.sa_g(periods_s)
        lower_rows = np.flatnonzero(sa_g < _LOWER_THAN_CODE * code_sa_g).tolist()
        columns.append(Column(t("column.code"), code_sa_g.tolist(), "S_a", "g", ".5f"))
    shears_kn = forces.modal_base_shears_kn[:count]
    columns.append(Column(t("column.elastic-shear"), shears_kn.tolist(), "H_i", "kN", ".3f"))
    if forces.minimum_base_shear_kn is None:
        columns.append(symbol_column("S_d", forces.design_sa_g[:count], "g", ".5f"))
    caption = t("spectral.lower-table" if lower_rows else "spectral.table", names=label)
    return Table(caption, columns, f"{t('sheet.ordinates')} {label}", lower_rows)


def history(result: CheckResult, writer: Writer) -> Iterator[Block]:
    """Yield the section on the time histories under one action, if they ran."""
    t = writer.t
    if result.actions[0].directions.x.history:
        yield Heading(t("history.heading"))
        yield Paragraph(t("history.text"))
    for label, direction in distinct_directions(result, t, _history_key):
        if direction.history:
            yield Heading(t("forces.direction", names=label), 2)
            yield from _history_along(result, writer, label, direction.history)


def _history_along(result: CheckResult, writer: Writer, label: str, forces: History) -> Iterator[Block]:
    """Yield the scaling of one direction's records, their integration, and the response to them."""
    t = writer.t
    scaling_steps = forces.steps[:1]
    later_steps = forces.steps[1:]
    low_s, high_s = forces.scaling_range_s
    yield Paragraph(t("history.scaling", low_s=low_s, high_s=high_s, scale=forces.records[0].scale))
    yield from writer.equations(scaling_steps)
    yield _record_spectra_figure(forces, label, t)

    yield _integration_paragraph(forces.integration, t)
    yield from writer.equations(later_steps)
    yield _records_table(forces.records, label, t)
    if forces.other_base_shear_kn is not None:
        used = writer.force(forces.base_shear_kn)
        other = writer.force(forces.other_base_shear_kn)
        yield Paragraph(t("history.other-reading", used=used, other=other))
    if forces.is_mean:
        yield Paragraph(t("history.mean", count=forces.set_count))
    worst = max(forces.records, key=lambda record: record.elastic.base_shear_kn)
    yield _series_figure(worst, label, t)
    yield _peaks_table(result, t, Method.HISTORY, label, forces)


def _integration_paragraph(integration: Integration, t: Translator) -> Paragraph:
    if integration.beta is None:
        scheme = t("history.modal")
    else:
        scheme = t("history.newmark", beta=integration.beta, gamma=integration.gamma)
    percent = 100 * integration.damping
    if integration.rayleigh_modes:
        first, second = integration.rayleigh_modes
        damping = t("history.rayleigh", percent=percent, first=first, second=second)
    else:
        damping = t("history.uniform", percent=percent)
    return Paragraph(f"{scheme} {damping}")


def _records_table(records: Sequence[RecordResponse], label: str, t: Translator) -> Table:
    names = [f"{number}. {record.name}" for number, record in enumerate(records, 1)]
    roof_mm = [1000 * float(record.elastic.displacements_m[-1]) for record in records]
    columns = [
        Column(t("column.record"), names),
        Column("PGA", [record.pga_g for record in records], unit="g", spec=".4f"),
        Column(t("column.step"), [record.step_s for record in records], unit="s"),
        Column("", roof_mm, "delta_ne", "mm", ".2f"),
        Column("", [record.elastic.base_shear_kn for record in records], "H_e", "kN", ".2f"),
        Column("", [record.force_scale for record in records], "f", "", ".4f"),
        Column("", [record.base_shear_kn for record in records], "H_d", "kN", ".2f"),
    ]
    return Table(t("history.records", names=label), columns, f"{t('sheet.records')} {label}")


def _record_spectra_figure(forces: History, label: str, t: Translator) -> Figure:
    """Return the figure of the scaled records' spectra, each and together, against their target."""

    def draw(canvas: "Canvas") -> None:
        from abalo.subjects.records.plots import record_spectra

        damping = forces.target.damping
        accelerograms = [record.accelerogram for record in forces.records]
        spectra = [response_spectrum([accelerogram], damping) for accelerogram in accelerograms]
        together = response_spectrum(accelerograms, damping)
        record_spectra(canvas.subplots(), t, spectra, together, forces.target, forces.scaling_range_s)

    caption = t("history.spectra-figure", names=label)
    return Figure(_figure_name("record-spectra", label), caption, draw, height_cm=6.5)


def _series_figure(record: RecordResponse, label: str, t: Translator) -> Figure:
    """Return the figure of the ground's motion, the roof's, and the base shear against time, under one record."""

    def draw(canvas: "Canvas") -> None:
        from abalo.subjects.records.plots import traces

        series = record.series()
        curves = {
            t("plot.ground"): series["ground_m_s2"] / G,
            t("plot.roof-displacement"): 1000 * series["displacements_m"][:, -1],
            t("plot.roof-acceleration"): series["accelerations_m_s2"][:, -1],
            t("plot.base-shear"): series["shears_kn"][:, 0],
        }
        traces(list(canvas.subplots(len(curves))), t, series["time_s"], curves)
        canvas.align_ylabels()

    caption = t("history.figure", names=label, name=record.name)
    return Figure(_figure_name("history", label), caption, draw, height_cm=10)


def side_by_side(result: CheckResult, t: Translator) -> Iterator[Block]:
    """Yield the section that compares the methods, if a dynamic one ran.

    The equivalent forces stand beside the dynamic methods even where they are only their yardstick.
    """
    along_x = result.actions[0].directions.x
    if not (along_x.spectral or along_x.history):
        return
    yield Heading(t("methods.heading"))
    for label, direction in distinct_directions(result, t, _comparison_key):
        assert direction.equivalent_forces
        analyses: Analyses = {Method.EQUIVALENT_FORCES: direction.equivalent_forces, **direction.analyses}
        yield _methods_table(analyses, label, t)
        yield _methods_figure(analyses, result.storeys.over_base_m, label, t)


def _comparison_key(direction: DirectionResult) -> object:
    return [[forces.shears_kn, forces.deformation] for forces in direction.analyses.values()]


def _methods_table(analyses: Analyses, label: str, t: Translator) -> Table:
    base_shears_kn = []
    base_moments_knm = []
    roofs_mm: list[float | None] = []
    largest_drifts_mm: list[float | None] = []
    for forces in analyses.values():
        base_shears_kn.append(forces.base_shear_kn)
        base_moments_knm.append(float(forces.overturning_knm[0]))
        if forces.deformation:
            roofs_mm.append(1000 * float(forces.deformation.displacements_m[-1]))
            largest_drifts_mm.append(1000 * float(forces.deformation.drifts_m.max()))
        else:
            roofs_mm.append(None)
            largest_drifts_mm.append(None)
    columns = [
        Column(t("column.method"), [t(f"method-short.{method}") for method in analyses]),
        Column(t("column.base-shear"), base_shears_kn, unit="kN", spec=".2f"),
        Column(t("column.overturning"), base_moments_knm, unit="kN·m", spec=".1f"),
        Column(t("column.roof"), roofs_mm, unit="mm", spec=".2f"),
        Column(t("column.largest-drift"), largest_drifts_mm, unit="mm", spec=".2f"),
    ]
    return Table(t("methods.table", names=label), columns, f"{t('sheet.methods')} {label}")


def _methods_figure(analyses: Analyses, levels_m: Array, label: str, t: Translator) -> Figure:
    def draw(canvas: "Canvas") -> None:
        from abalo.commands.check import plots

        profiles = []
        for method, forces in analyses.items():
            profiles.append(plots.Profile(t(f"method-short.{method}"), levels_m, forces, forces.deformation))
        plots.side_by_side(canvas, t, profiles)

    return Figure(_figure_name("methods", label), t("methods.figure", names=label), draw, height_cm=7.5)
