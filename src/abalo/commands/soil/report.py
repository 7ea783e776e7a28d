"""The summary and the report of `abalo soil`."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from abalo.commands.soil.against import where_given
from abalo.commands.soil.result import OTHER_GROUND, SoilResult
from abalo.core.language import Translator
from abalo.core.text import shorten
from abalo.core.units import G
from abalo.core.version import VERSION
from abalo.motion.accelerogram import Accelerogram
from abalo.reports.document import (
    Block,
    Callout,
    Column,
    Document,
    Facts,
    Figure,
    Heading,
    Paragraph,
    Table,
)
from abalo.results.working import Writer, shown_periods
from abalo.soil.curves import Linear
from abalo.subjects.soil.sections import Scatter, method_facts, profile_table, variation_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

_MOST_FRACTILES = 4


def summary(result: SoilResult, t: Translator) -> Document:
    """Return what the terminal shows: the facts, the spectra, each layer's worst strain, and the notes."""
    blocks = [
        *_opening(result, t),
        _ordinates(result, t),
        _strata(result, t),
        *Writer(t, ()).doubts(result.notes),
    ]
    return Document(t, t("column-report.title"), result.name, blocks)


def report(result: SoilResult, t: Translator) -> Document:
    """Return the full report. If the analysis did not converge, every table and figure says so."""
    writer = Writer(t, ())
    spectra_figure, transfer_figure, depth_figure = _figures(result, t)
    method_rows = [(t("column-report.layers"), str(len(result.layers)))]
    method_rows += method_facts(result.analysis, bool(result.motion.peak_factor), t)
    blocks: list[Block] = [
        *_opening(result, t),
        *writer.notes(result.notes, "warning", "working.attention"),
        Heading(t("column-report.at-surface")),
        spectra_figure,
        _ordinates(result, t),
        *_records(result, t),
        transfer_figure,
        Heading(t("column-report.with-depth")),
        depth_figure,
        _strata(result, t),
        Heading(t("column-report.profile")),
        profile_table(result.profile, t),
        *_curves(result, t),
        Heading(t("column.method")),
        Facts(method_rows),
        Paragraph(t("column-report.method-text")),
    ]
    if result.random:
        blocks.append(Paragraph(variation_text(result.random.ensemble.variation, t)))
    blocks += writer.grounds(result.notes)
    if result.failures(t):
        blocks = [_marked_as_failed(block, result, t) for block in blocks]
    return Document(t, t("column-report.title"), result.name, blocks, footer=f"Abalo {VERSION}")


def _marked_as_failed(block: Block, result: SoilResult, t: Translator) -> Block:
    """Return the block with the failure on it, if it may be seen apart from the report."""
    if isinstance(block, Figure):
        return block.stamped(t("column-report.not-converged"))
    if isinstance(block, Table) and block.sheet:
        return replace(block, caption=f"{block.caption}. {' '.join(result.failures(t))}")
    return block


def _figures(result: SoilResult, t: Translator) -> tuple[Figure, Figure, Figure]:
    """Return the figures of the spectra, the transfer function and the response with depth.

    With random columns, each has a band between the lowest fractile and the highest.
    """
    spectra = {
        t("column-report.rock"): result.rock.spectrum,
        t("column-report.surface"): result.surface.spectrum,
    }
    if result.against:
        spectra[shorten(result.against.file, 40)] = result.against.spectrum
    band = None
    band_text = ""
    scatter = None
    random = result.random
    if random:
        spectra[t("column-report.median")] = random.median.spectrum
        fractions = None
        if len(random.fractiles) > 1:
            lowest = random.fractiles[0]
            highest = random.fractiles[-1]
            band = (lowest.spectrum, highest.spectrum)
            fractions = (lowest.fraction, highest.fraction)
            band_text = " " + t("column-report.band", low=100 * lowest.fraction, high=100 * highest.fraction)
        scatter = Scatter(random.columns, random.ensemble.depths_m, fractions)

    def draw_with_depth(canvas: "Canvas") -> None:
        from abalo.subjects.soil import plots

        plots.with_depth(canvas, t, result.layers, scatter)

    def draw_transfer(canvas: "Canvas") -> None:
        from abalo.subjects.soil import plots

        plots.transfer(canvas, t, result.transfer.over_outcrop, result.column, result.analysis, scatter)

    def draw_spectra(canvas: "Canvas") -> None:
        from abalo.subjects.soil import plots

        plots.spectra(canvas, t, spectra, band)

    return (
        Figure("spectra", t("column-report.spectra-figure") + band_text, draw_spectra, height_cm=7),
        Figure("transfer", t("column-report.transfer-figure") + band_text, draw_transfer, height_cm=6),
        Figure("depth", t("column-report.depth-figure") + band_text, draw_with_depth, height_cm=8.5),
    )


def _opening(result: SoilResult, t: Translator) -> Iterator[Block]:
    if result.failures(t):
        yield Callout("bad", t("column-report.not-converged"), " ".join(result.failures(t)))
    for note in result.notes:
        if note.code in OTHER_GROUND:
            yield Callout("attention", t("working.attention"), note.text(t))
    motion = result.motion
    described = t(
        f"motion-kind.{motion.kind}",
        name=motion.file,
        duration_s=motion.duration_s,
        percent=100 * (motion.misfit or 0),
    )
    if motion.scale != 1:
        described += f" × {t.number(motion.scale)}"
    rows = [
        (t("column-report.motion"), described),
        (t("column.method"), t(f"column-report.{result.method}", passes=result.passes)),
        ("PGA", t("column-report.pga", rock_g=result.rock.pga_g, surface_g=result.surface.pga_g)),
        ("Vs30", f"{t.number(result.vs30_m_s, '.0f')} m/s"),
        (
            t("column-report.period"),
            t("column-report.periods", small_s=result.site_period_s, strained_s=result.strained_period_s),
        ),
    ]
    other = result.against
    if other:
        largest = t(
            "column-report.against-value",
            name=other.file,
            ratio=other.largest_ratio,
            period_s=other.at_period_s,
        )
        rows.append((t("column-report.against"), largest))
    random = result.random
    if random:
        text = t(
            "column-report.random-value",
            count=random.count,
            model=random.model,
            seed=random.seed,
            pga_g=random.median.pga_g,
        )
        rows.append((t("column-report.random"), text))
    yield Facts(rows)


def _ordinates(result: SoilResult, t: Translator) -> Table:
    period_s = shown_periods(result.surface.spectrum.period_s)
    rock_g = result.rock.spectrum.sa_g(period_s)
    surface_g = result.surface.spectrum.sa_g(period_s)
    columns = [
        Column("", period_s, "T", "s", ".3g"),
        Column(t("column-report.rock"), rock_g.tolist(), unit="g", spec=".4g"),
        Column(t("column-report.surface"), surface_g.tolist(), unit="g", spec=".4g"),
        Column(t("column.ratio"), (surface_g / rock_g).tolist(), spec=".2f"),
    ]
    random = result.random
    if random:
        named = [(t("column-report.median"), random.median)]
        for fractile in random.fractiles[:_MOST_FRACTILES]:
            named.append((f"{t.number(100 * fractile.fraction)} %", fractile))
        for name, fractile in named:
            columns.append(Column(name, fractile.spectrum.sa_g(period_s).tolist(), unit="g", spec=".4g"))
    other = result.against
    if other:
        other_g = where_given(other.spectrum, period_s)
        columns += [
            Column(t("column-report.against"), other_g.tolist(), unit="g", spec=".4g"),
            Column(t("column-report.over-against"), (surface_g / other_g).tolist(), spec=".2f"),
        ]
    return Table(t("column-report.spectra-table"), columns, t("column.ordinates"))


def _strata(result: SoilResult, t: Translator) -> Table:
    """Return a row for each of the user's layers, at the depth where it is strained most."""
    worst = []
    for _, layers in groupby(result.layers, lambda layer: layer.stratum):
        worst.append(max(layers, key=lambda layer: layer.peak_strain))
    columns = [
        Column(t("column-report.layer"), [f"{layer.stratum} {layer.name or ''}".strip() for layer in worst]),
        Column(t("column.depth"), [layer.middle_m for layer in worst], unit="m", spec=".1f"),
        Column(t("column-report.strain"), [100 * layer.peak_strain for layer in worst], unit="%", spec=".3g"),
        Column("G/Gmax", [layer.g_over_gmax for layer in worst], spec=".3f"),
        Column(t("column-report.damping"), [100 * layer.damping for layer in worst], unit="%", spec=".1f"),
    ]
    return Table(t("column-report.strata-table"), columns, t("column-report.with-depth"))


def _records(result: SoilResult, t: Translator) -> Iterator[Figure]:
    rock = result.motion.motion
    surface = result.accelerogram
    if not isinstance(rock, Accelerogram) or surface is None:
        return
    count = min(round(1.1 * len(rock.acceleration_m_s2)), len(surface.acceleration_m_s2))
    series_g = {
        f"{t('column-report.surface')} (g)": surface.acceleration_m_s2[:count] / G,
        f"{t('column-report.rock')} (g)": np.pad(rock.acceleration_m_s2, (0, count))[:count] / G,
    }

    def draw(canvas: "Canvas") -> None:
        from abalo.subjects.soil import plots

        plots.records(canvas, t, surface.time_s[:count], series_g)

    yield Figure("records", t("column-report.records-figure"), draw, height_cm=6)


def _curves(result: SoilResult, t: Translator) -> Iterator[Figure]:
    if result.analysis.is_linear or all(
        isinstance(stratum.soil, Linear) for stratum in result.profile.strata
    ):
        return
    effective_strains = np.array([layer.peak_strain for layer in result.layers]) * result.strain_ratio

    def draw(canvas: "Canvas") -> None:
        from abalo.subjects.soil import plots

        plots.curves(canvas, t, result.column, effective_strains)

    yield Figure("curves", t("column-report.curves-figure"), draw, height_cm=6)
