"""The summary and the report of `abalo frame`."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from abalo.commands.frame.piles import Comparison, comparisons
from abalo.commands.frame.result import FrameResult, Integration, Shaking, UnderRecord
from abalo.core.arrays import Array
from abalo.core.language import Translator, Word
from abalo.core.units import G
from abalo.core.version import VERSION
from abalo.design.responses import Response
from abalo.reports.document import Block, Column, Document, Facts, Figure, Heading, Paragraph, Table
from abalo.results.working import Writer
from abalo.subjects.frame import sections as common

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

_MODES_IN_SUMMARY = 12
_MOST_SIDE_BY_SIDE = 8
_MOST_SPECTRA_DRAWN = 10


def document(result: FrameResult, t: Translator, in_full: bool) -> Document:
    """Return the report if `in_full`, and else the summary, in the language of `t`."""
    writer = Writer(t, ())
    frame = result.frame
    ratios = {}
    for index, axis in enumerate("xyz"):
        if result.mass_t[index]:
            ratios[axis] = result.mass_ratios[:, index]
    most = common.MOST_ROWS if in_full else _MODES_IN_SUMMARY
    blocks: list[Block] = [
        _size_and_mass(result, t),
        *writer.notes(result.notes, "warning", "working.attention"),
        common.model_figure(frame, t),
        Heading(t("modes.heading")),
        *common.modes(result.shaken, t, result.periods_s, ratios, result.shapes, most),
        *_static(result, t),
        *_spectra(result, t, in_full),
        *_records(result, t),
        *(_piers(result, t) if in_full else ()),
        *(_envelopes(result, t) if in_full else ()),
        *writer.grounds(result.notes),
    ]
    return Document(t, t("frame.title"), result.name, blocks, f"Abalo {VERSION}")


def _size_and_mass(result: FrameResult, t: Translator) -> Facts:
    size = t(
        "frame.size-value",
        nodes=result.node_count,
        members=result.member_count,
        shells=len(result.frame.shells),
        freedoms=result.freedom_count,
        supports=len(result.frame.supports),
        piles=len(result.frame.piles),
    )
    if result.frame.shells:
        size += "; " + t("frame.shell-count", shells=len(result.frame.shells))
    x_t, y_t, z_t = result.mass_t.tolist()
    mass = t("frame.mass-value", x=x_t, y=y_t, z=z_t)
    return Facts([(t("frame.size"), size), (t("frame.mass"), mass)])


def _base_columns(responses: Sequence[Response], t: Translator) -> list[Column]:
    """Return the columns of the base's forces, its two overturning moments, and the largest translation."""
    moved_mm = []
    for response in responses:
        translations_m = response.parts["displacements"][:, :3]
        moved_mm.append(1000 * float(np.abs(translations_m).max()))
    forces = common.force_columns([response.parts["base"][0] for response in responses])
    return [*forces[:5], Column(t("frame.moved"), moved_mm, unit="mm", spec=".2f")]


def _static(result: FrameResult, t: Translator) -> Iterator[Block]:
    if not result.static:
        return
    yield Heading(t("frame.static"))
    kinds = [t(f"case-kind.{case.kind}") for case in result.frame.cases.values()]
    columns = [Column(t("column.case"), list(result.static)), Column(t("frame.kind"), kinds)]
    yield Table(
        t("frame.static-table"),
        [*columns, *_base_columns(list(result.static.values()), t)],
        t("frame.static"),
    )
    drawn = {}
    for name, response in list(result.static.items())[: common.MOST_DRAWN]:
        drawn[name] = np.nan_to_num(response.parts["displacements"])
    yield common.shapes_figure(
        result.frame, t, "deformed", t("frame.deformed-figure"), drawn.copy, len(drawn)
    )


def _peaks_table(listed: Sequence[Shaking], t: Translator, label: str, sheet: str) -> Table:
    names = []
    axes = []
    responses = []
    for shaking in listed:
        for axis, response in shaking.along.items():
            names.append(shaking.name)
            axes.append(axis)
            responses.append(response)
    columns = [Column(label, names), Column(t("frame.along"), axes), *_base_columns(responses, t)]
    return Table(t("frame.peaks-table"), columns, sheet)


def _spectra(result: FrameResult, t: Translator, in_full: bool) -> Iterator[Block]:
    if not result.spectra:
        return
    yield Heading(t("frame.spectra"))
    rule = Word(f"combination.{result.combination.replace('cqc', 'der-kiureghian')}")
    text = t("frame.spectra-text", count=len(result.periods_s), rule=rule)
    if result.missing_mass:
        text += " " + t("frame.missing-text")
    yield Paragraph(text)
    spectra = {shaking.name: shaking.spectrum for shaking in result.spectra[:_MOST_SPECTRA_DRAWN]}

    def draw_spectra(canvas: "Canvas") -> None:
        from abalo.subjects.frame import plots

        plots.spectra(canvas, t, spectra, result.periods_s)

    yield Figure("spectra", t("frame.spectra-figure"), draw_spectra, 6.5)
    yield _peaks_table(result.spectra, t, t("frame.spectrum"), t("frame.spectra"))
    kind = "piles" if result.frame.piles else "reactions"
    for comparison in comparisons(result):
        yield Heading(t(f"frame.{kind}-along", axis=comparison.direction), 2)
        yield _ratios_table(comparison, t, kind)
        forces_kn = dict(zip(comparison.spectra[:_MOST_SPECTRA_DRAWN], comparison.forces_kn, strict=False))
        yield _piles_figure(comparison, forces_kn, kind, t)
        fits_page = (
            len(comparison.piles) <= common.MOST_ROWS and len(comparison.spectra) <= _MOST_SIDE_BY_SIDE
        )
        if in_full and fits_page:
            yield _each_pile_table(comparison, t, kind)


def _each_pile_table(comparison: Comparison, t: Translator, kind: str) -> Table:
    label = t(f"frame.{kind}")
    columns = [Column(label, comparison.piles)]
    for name, forces_kn in zip(comparison.spectra, comparison.forces_kn, strict=True):
        columns.append(Column(name, forces_kn.tolist(), unit="kN", spec=".2f"))
    return Table(t("frame.each-pile", axis=comparison.direction), columns, f"{label} {comparison.direction}")


def _ratios_table(comparison: Comparison, t: Translator, kind: str) -> Table:
    """Return each spectrum's mean and greatest reaction, and the range of its ratios to the first spectrum."""
    forces_kn = comparison.forces_kn
    most_loaded = [comparison.piles[index] for index in forces_kn.argmax(axis=1)]
    columns = [
        Column(t("frame.spectrum"), comparison.spectra),
        Column(t("column.mean"), forces_kn.mean(axis=1).tolist(), unit="kN", spec=".2f"),
        Column(t("frame.greatest"), forces_kn.max(axis=1).tolist(), unit="kN", spec=".2f"),
        Column(t(f"frame.{kind}"), most_loaded),
    ]
    caption_key = "frame.each-pile"
    if len(comparison.spectra) > 1:
        caption_key = "frame.ratios-table"
        least = np.fmin.reduce(comparison.ratios, axis=1)
        greatest = np.fmax.reduce(comparison.ratios, axis=1)
        columns.append(Column(t("frame.least-ratio"), least.tolist(), spec=".3f"))
        columns.append(Column(t("frame.greatest-ratio"), greatest.tolist(), spec=".3f"))
    caption = t(caption_key, axis=comparison.direction, name=comparison.spectra[0])
    return Table(caption, columns, f"{t('column.ratio')} {comparison.direction}")


def _records(result: FrameResult, t: Translator) -> Iterator[Block]:
    if result.integration is None:
        return
    yield Heading(t("history.heading"))
    yield _integration_paragraph(result, result.integration, t)
    yield _peaks_table(result.records, t, t("column.record"), t("sheet.records"))
    for axis in "xyz":
        records = [record for record in result.records if axis in record.series]
        if records:
            yield _worst_history(records, axis, t)


def _integration_paragraph(result: FrameResult, integration: Integration, t: Translator) -> Paragraph:
    sentences = [t("frame.records-text", scale=result.records[0].scale)]
    if integration.method == "modal":
        sentences.append(t("frame.modal-text", count=len(result.periods_s)))
        if result.missing_mass:
            sentences.append(t("frame.residual-text"))
    else:
        sentences.append(t("history.newmark", beta=0.25, gamma=0.5))
    percent = 100 * integration.damping
    if integration.rayleigh_modes:
        first, second = integration.rayleigh_modes
        sentences.append(t("history.rayleigh", percent=percent, first=first, second=second))
    else:
        sentences.append(t("history.uniform", percent=percent))
    return Paragraph(" ".join(sentences))


def _worst_history(records: Sequence[UnderRecord], axis: str, t: Translator) -> Figure:
    """Return the figure of the record that gives the largest base force along an axis."""
    index = "xyz".index(axis)
    worst = max(records, key=lambda record: float(record.along[axis].base_force_kn[index]))
    series = worst.series[axis]
    shown = {
        t("plot.ground"): series["ground_m_s2"] / G,
        "u (mm)": 1000 * series["displacement_m"],
        f"F{axis} (kN)": series["base_force_kn"],
    }
    caption = t("frame.history-figure", name=worst.name, axis=axis, node=worst.watched[axis])
    return _history_figure(f"history-{axis}", caption, series["time_s"], shown, t)


def _piers(result: FrameResult, t: Translator) -> Iterator[Block]:
    """Yield the forces in the piers under each static case, and their peaks under each motion along each axis."""
    responses = dict(result.static)
    for shaking in (*result.spectra, *result.records):
        for axis, response in shaking.along.items():
            responses[f"{shaking.name}, {axis}"] = response
    if not any(response.piers for response in responses.values()):
        return
    yield Heading(t("piers.heading"))
    yield Paragraph(t("piers.text"))
    for name, response in list(responses.items())[: common.MOST_ROWS]:
        yield common.piers_table(result.frame, t, response.parts["piers"], t("piers.table", name=name))


def _envelopes(result: FrameResult, t: Translator) -> Iterator[Block]:
    shakings = (*result.spectra, *result.records)
    envelopes = [(shaking.name, shaking.envelope) for shaking in shakings if shaking.envelope]
    if not envelopes:
        return
    yield Heading(t("frame.envelopes"))
    rule = Word(f"direction-rule.{result.factors.direction_rule}")
    yield Paragraph(t("frame.envelopes-text", **vars(result.factors), rule=rule))
    for name, envelope in envelopes:
        yield from common.envelope_tables(result.frame, t, envelope, name)


def _piles_figure(comparison: Comparison, forces_kn: Mapping[str, Array], kind: str, t: Translator) -> Figure:
    def draw(canvas: "Canvas") -> None:
        from abalo.subjects.frame import plots

        plots.piles(canvas, t, comparison.piles, comparison.plan_m, forces_kn, kind)

    axis = comparison.direction
    return Figure(f"piles-{axis}", t("frame.piles-figure", axis=axis), draw, 7.5)


def _history_figure(
    name: str, caption: str, time_s: Array, series: Mapping[str, Array], t: Translator
) -> Figure:
    def draw(canvas: "Canvas") -> None:
        from abalo.subjects.frame import plots

        plots.history(canvas, t, time_s, series)

    return Figure(name, caption, draw, 7.5)
