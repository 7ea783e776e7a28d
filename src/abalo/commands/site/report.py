"""The summary and the report of `abalo site`."""

from collections.abc import Sequence
from dataclasses import replace

from abalo.commands.site.result import SiteResult
from abalo.core.language import Translator
from abalo.core.units import G
from abalo.core.version import VERSION
from abalo.reports.document import Block, Callout, Column, Document, Facts, Paragraph, Table
from abalo.results.working import Writer
from abalo.subjects.site import sections
from abalo.subjects.site.exports import displacements
from abalo.subjects.site.resolve import Action

_SHOWN_PERIODS_S = (0.0, 0.1, 0.2, 0.5, 1.0, 2.0, 4.0)
_MOST_ROWS = 40


def summary(result: SiteResult, t: Translator) -> Document:
    """Return what the terminal shows: the facts, the tables and the notes."""
    blocks = [*_callout(result, t), _facts(result, t), *_tables(result, t)]
    blocks += Writer(t, result.rules).doubts(result.notes)
    return Document(t, sections.site_name(result.site, t), result.title, blocks)


def overview(result: SiteResult, t: Translator) -> Document:
    """Return what the browser shows: the summary, with the spectra and the warnings straight after the facts."""
    writer = Writer(t, result.rules)
    figures = report(result, t).figures
    blocks = [*_callout(result, t), _facts(result, t)]
    blocks += [figure for figure in figures if figure.name.endswith("spectrum")]
    other_notes = []
    for note in result.notes:
        if note.code == "severe-end-used":
            blocks.append(Callout("attention", t("site.exports-differ"), note.text(t)))
        else:
            other_notes.append(note)
    blocks += writer.notes(other_notes, "warning", "working.attention")
    blocks += _tables(result, t)
    blocks += [figure for figure in figures if not figure.name.endswith("spectrum")]
    blocks += writer.notes(other_notes, "info", "working.assumptions")
    return Document(t, sections.site_name(result.site, t), result.title, blocks)


def report(result: SiteResult, t: Translator) -> Document:
    """Return the full report, with the working of the zone, the soil class and each spectrum."""
    site = result.site
    writer = Writer(t, result.rules)
    blocks = _callout(result, t)
    blocks += writer.notes(result.notes, "warning", "working.attention")
    blocks += sections.site_section(site, result.actions, writer)
    if result.use:
        blocks.append(Facts([_use(result, t)]))
    blocks += sections.logs_section(site, writer)
    if not result.needs_attention:
        for action in result.actions:
            blocks += sections.spectrum_section(site, action, writer, {})
            blocks.append(_ordinates(result, action, t))
    if result.exports:
        blocks.append(Paragraph(t("export.text")))
    blocks += writer.grounds(result.notes)
    subtitle = f"{sections.site_name(site, t)} · {result.title}"
    return Document(t, t("site.title"), subtitle, blocks, footer=f"Abalo {VERSION} · {result.title}")


def _callout(result: SiteResult, t: Translator) -> list[Block]:
    if result.needs_attention:
        return [Callout("attention", t("site.undetermined"), t("site.undetermined-text"))]
    if result.actions[0].confirm_zone:
        return [Callout("attention", t("verdict.confirm-zone"), t("site.confirm-text"))]
    return []


def _facts(result: SiteResult, t: Translator) -> Facts:
    facts = sections.site_facts(result.site, result.actions, t)
    if result.use:
        facts.append(_use(result, t))
    return Facts(facts)


def _use(result: SiteResult, t: Translator) -> sections.Fact:
    return t("building.use"), t("building.use-value", use=result.use, importance=result.importance)


def _tables(result: SiteResult, t: Translator) -> list[Table]:
    tables = []
    if result.site.holes:
        tables.append(sections.holes_table(result.site.holes, t))
    if not result.needs_attention:
        for action in result.actions:
            tables.append(sections.parameters_table(result.site, action, t))
            tables.append(_ordinates(result, action, t))
    return tables


def _ordinates(result: SiteResult, action: Action, t: Translator) -> Table:
    """Return the table of an action's spectra. A long list of periods gives way to a few usual ones."""
    spectra = sections.elastic_spectra(result.site, action)
    periods_s: Sequence[float] = next(iter(spectra.values())).period_s
    if len(periods_s) > _MOST_ROWS:
        periods_s = _SHOWN_PERIODS_S
    columns = [Column("", periods_s, "T", "s")]
    for soil, elastic in spectra.items():
        columns.append(Column(soil, elastic.sa_g(periods_s).tolist(), unit="g", spec=".4f"))
    if action.displacement_spectrum and action.spectrum:
        by_symbol = {"S_e": action.spectrum, "S_d": action.design_spectrum, "S_ve": action.vertical_spectrum}
        for symbol, spectrum in by_symbol.items():
            if spectrum:
                columns.append(Column("", (G * spectrum.sa_g(periods_s)).tolist(), symbol, "m/s²", ".4f"))
        sd_m = displacements(replace(action.spectrum, period_s=tuple(periods_s)))["sd_m"]
        columns.append(Column("", sd_m, "S_De", "m", ".4f"))
    return Table(sections.titled(t("spectrum.ordinates"), action, t), columns, t("column.ordinates"))
