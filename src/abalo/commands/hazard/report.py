"""The summary and the report of `abalo hazard`."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from abalo.commands.hazard import assumptions, figures
from abalo.commands.hazard.job import each_model
from abalo.commands.hazard.result import HazardResult
from abalo.commands.hazard.wording import measure_label, site_label, spectrum_label, unit_of, years_label
from abalo.core.arrays import Array, array
from abalo.core.language import Translator
from abalo.core.notes import Note
from abalo.core.version import VERSION
from abalo.reports.document import Block, Callout, Column, Document, Facts, Figure, Heading, Paragraph, Table
from abalo.results.working import Writer
from abalo.subjects.equations.sections import model_label

if TYPE_CHECKING:
    from abalo.commands.hazard.against_code import ComparedSpectrum

_MOST_ROWS = 40
_MOST_ROWS_IN_SUMMARY = 10
_MOST_SITES_DETAILED = 5
_MOST_COLUMNS = 6
_MOST_MAGNITUDE_COLUMNS = 9
_ILLUSTRATION = "illustration"
# With one of these notes, the report does not say that the code covers the hazard.
_NO_VERDICT = ("sites-undetermined", "not-compared", "soil-not-of-model", "soil-not-of-vs30")


def summary(result: HazardResult, t: Translator) -> Document:
    """Return what the terminal shows: the motions, the comparison with the code, and the doubts."""
    order = _ranked(result)
    blocks = list(_opening(result, t))
    if len(order) == 1:
        blocks += _spectra_table(result, 0, t)
        blocks += _ratios_table(result, 0, t)
    else:
        blocks += _sites_table(result, order[:_MOST_ROWS_IN_SUMMARY], t)
    blocks += _against_code(result, _MOST_ROWS_IN_SUMMARY, t)
    blocks += _disaggregation_table(result, order[0], t)
    blocks += Writer(t, ()).doubts(_listed_notes(result))
    return Document(t, t("hazard.title"), result.name, blocks)


def report(result: HazardResult, t: Translator) -> Document:
    """Return the full report: all the sites together, a few in detail, and then the model and the method."""
    writer = Writer(t, result.rules, "hazard.rules-text")
    order = _ranked(result)
    notes = _listed_notes(result)
    blocks = list(_opening(result, t))
    blocks += writer.notes(notes, "warning", "working.attention")
    if len(order) > 1 and result.poes:
        blocks.append(Heading(t("hazard.motions")))
        blocks += _sites_table(result, order[:_MOST_ROWS], t)
        blocks += figures.maps(result, t)
    if result.against_code:
        blocks.append(Heading(t("hazard.against")))
        blocks.append(Paragraph(t("hazard.against-text")))
        blocks += _against_code(result, _MOST_ROWS, t)
        blocks += figures.ratio_map(result, t)
    detailed = order if len(order) <= _MOST_SITES_DETAILED else order[:2]
    for index in detailed:
        blocks += _site_section(result, index, t)
    blocks += assumptions.sections(result, t)
    blocks += writer.grounds(notes)
    if any(note.code == _ILLUSTRATION for note in result.notes):
        stamp = t("hazard.stamp")
        blocks = [block.stamped(stamp) if isinstance(block, Figure) else block for block in blocks]
    return Document(t, t("hazard.title"), result.name, blocks, f"Abalo {VERSION}")


def _listed_notes(result: HazardResult) -> list[Note]:
    """Return the notes, less the one that the sources are an illustration: that one opens the document."""
    return [note for note in result.notes if note.code != _ILLUSTRATION]


def _ranked(result: HazardResult) -> list[int]:
    """Return the indices of the sites. A few keep their order. Of many, the most shaken come first."""
    if len(result.sites) <= _MOST_ROWS_IN_SUMMARY or not result.poes:
        return list(range(len(result.sites)))
    measure = figures.main_measures(result)[0]
    motions = result.maps_g["mean"][:, measure, 0]
    return [int(index) for index in np.argsort(-np.nan_to_num(motions), kind="stable")]


def _opening(result: HazardResult, t: Translator) -> Iterator[Block]:
    for note in result.notes:
        if note.code == _ILLUSTRATION:
            yield Callout("attention", t("hazard.illustration"), note.text(t))
    tree = result.job.tree
    model_labels = dict.fromkeys(model_label(model, t) for model in each_model(tree))
    rows = [
        (t("hazard.sites"), str(len(result.sites))),
        (t("hazard.sources"), str(len(tree.each_source()))),
        (t("hazard.models"), ", ".join(model_labels)),
        (t("hazard.least"), t.number(result.min_magnitude, ".3g")),
        (t("hazard.branches"), str(tree.path_count)),
    ]
    for poe, years in zip(result.poes, result.return_periods_yr, strict=True):
        rows.append((years_label(years, t), t("hazard.poe", percent=100 * poe, years=result.years)))
    yield Facts(rows)


def _site_section(result: HazardResult, index: int, t: Translator) -> Iterator[Block]:
    yield Heading(site_label(result, index, t))
    yield from figures.of_site(result, index, t)
    yield from _spectra_table(result, index, t)
    yield from _ratios_table(result, index, t)
    yield from _disaggregation_table(result, index, t)
    yield from figures.disaggregation(result, index, t)
    yield from _contributions(result, index, t)


def _sites_table(result: HazardResult, shown: Sequence[int], t: Translator) -> Iterator[Block]:
    """Yield the main measures, at the first two return periods, of the sites whose indices are `shown`."""
    if not result.poes:
        return
    columns = [Column(t("hazard.site"), [site_label(result, index, t) for index in shown])]
    for measure in figures.main_measures(result):
        imt = result.imts[measure]
        for poe_index, years in enumerate(result.return_periods_yr[:2]):
            heading = f"{measure_label(imt, t)}, {years_label(years, t)}"
            motions = result.maps_g["mean"][shown, measure, poe_index]
            columns.append(Column(heading, motions.tolist(), unit=unit_of(imt), spec=".4f"))
    yield Table(t("hazard.motions-table"), columns, t("hazard.sites"))
    if len(shown) < len(result.sites):
        yield Paragraph(t("hazard.more", count=len(shown)), small=True)


def _row_label(imt: str, t: Translator) -> str:
    """Return the name of a measure in a table whose columns are in g, with its own unit if that is another."""
    if imt == "PGV":
        return "PGV (cm/s)"
    return measure_label(imt, t)


def _spectra_table(result: HazardResult, index: int, t: Translator) -> Iterator[Table]:
    """Yield a site's uniform-hazard spectra."""
    if not result.return_periods_yr:
        return
    labels = [_row_label(imt, t) for imt in result.imts]
    columns = [Column(t("hazard.measure"), labels)]
    for poe_index, years in enumerate(result.return_periods_yr[:_MOST_COLUMNS]):
        motions = result.maps_g["mean"][index, :, poe_index]
        columns.append(Column(years_label(years, t), motions.tolist(), unit="g", spec=".4f"))
    label = site_label(result, index, t)
    yield Table(t("hazard.spectra-table", site=label), columns, label)


def _ratios_table(result: HazardResult, index: int, t: Translator) -> Iterator[Table]:
    """Yield the code's spectrum at a site, and the ratios to it. The periods with a ratio over 1 are marked."""
    against = result.against_code
    if not against or not against.sites[index].ag_g:
        return
    site = against.sites[index]
    columns = [
        Column("", against.periods_s, "T", "s", ".3f"),
        Column(t("hazard.code").capitalize(), site.code_sa_g.tolist(), unit="g", spec=".4f"),
    ]
    for spectrum, ratios in zip(against.spectra[:_MOST_COLUMNS], site.ratios, strict=False):
        columns.append(
            Column(f"{spectrum_label(spectrum, t)} ÷ {t('hazard.code')}", ratios.tolist(), spec=".2f")
        )
    caption = t("hazard.ratios-table", site=site_label(result, index, t), ag_g=site.ag_g, soil=site.soil)
    short_rows = np.flatnonzero((site.ratios > 1).any(axis=0)).tolist()
    yield Table(caption, columns, t("hazard.against"), short_rows)


def _against_code(result: HazardResult, most_rows: int, t: Translator) -> Iterator[Block]:
    """Yield the verdict on the code, and a table of the sites. Of many, those with the largest ratios are shown."""
    against = result.against_code
    if not against or not result.code_side:
        return
    yield _verdict(against.spectra, result.code_side.code.title, result.notes, t)

    shown = list(range(len(against.sites)))
    if len(shown) > _MOST_ROWS_IN_SUMMARY:
        largest_ratios = np.nan_to_num(array([site.ratios for site in against.sites])).max(axis=(1, 2))
        shown = np.argsort(-largest_ratios, kind="stable")[:most_rows].tolist()
    sites = [against.sites[index] for index in shown]
    columns = [
        Column(t("hazard.site"), [site_label(result, index, t) for index in shown]),
        Column("", [site.ag_g for site in sites], "a_g", "g", ".4f"),
        Column(t("column.class"), [site.soil for site in sites]),
        Column("", [site.ag_return_period_yr for site in sites], "T_R", unit=t("hazard.years"), spec=".0f"),
    ]
    for row, spectrum in enumerate(against.spectra[:3]):
        texts = [_shortfall_text(against.periods_s, site.ratios[row], t) for site in sites]
        columns.append(Column(spectrum_label(spectrum, t), texts))
    yield Table(t("hazard.against-table"), columns, t("hazard.against"))
    if len(shown) < len(against.sites):
        yield Paragraph(t("hazard.more-ratios", count=len(shown)), small=True)


def _verdict(
    spectra: Sequence["ComparedSpectrum"], code: str, notes: Sequence[Note], t: Translator
) -> Callout:
    """Return whether the code falls short of the hazard, covers it, or cannot be judged."""
    sentences = []
    for spectrum in spectra:
        label = spectrum_label(spectrum, t)
        sentences.append(
            t("hazard.short-at", spectrum=label, short=spectrum.short_count, count=spectrum.site_count)
        )
    text = " ".join(sentences)
    if any(spectrum.short_count for spectrum in spectra):
        return Callout("attention", t("hazard.short", code=code), text)
    if any(note.code in _NO_VERDICT or note.blocks_pass for note in notes):
        return Callout("attention", t("hazard.incomplete"), text)
    return Callout("good", t("hazard.covers", code=code), text)


def _shortfall_text(periods_s: Sequence[float], ratios: Array, t: Translator) -> str:
    """Return the largest ratio, and the runs of computed periods at which the ratio is over 1."""
    if np.isnan(ratios).all():
        return "–"
    largest = t.number(float(np.nanmax(ratios)), ".2f")
    if np.isnan(ratios).any():
        largest = f"≥ {largest}"
    crossings = np.flatnonzero(np.diff(ratios > 1, prepend=False, append=False))
    runs = []
    for start, stop in crossings.reshape(-1, 2):
        first = t.number(periods_s[start], ".3g")
        last = t.number(periods_s[stop - 1], ".3g")
        runs.append(first if first == last else f"{first}–{last}")
    if not runs:
        return largest
    return f"{largest} ({t.list_mark.join(runs)} s)"


def _disaggregation_table(result: HazardResult, index: int, t: Translator) -> Iterator[Table]:
    rows = [entry for entry in result.disaggregation if entry.site == index + 1][:_MOST_ROWS]
    if not rows:
        return
    columns = [
        Column(t("hazard.measure"), [_row_label(row.imt, t) for row in rows]),
        Column(t("hazard.chance"), [100 * row.poe for row in rows], unit="%", spec=".3g"),
        Column(t("hazard.level"), [row.level_g for row in rows], unit="g", spec=".4f"),
        Column(t("hazard.mean-m"), [row.mean_magnitude for row in rows], spec=".2f"),
        Column(t("hazard.mean-r"), [row.mean_distance_km for row in rows], unit="km", spec=".0f"),
        Column(t("hazard.mean-e"), [row.mean_epsilon for row in rows], spec=".2f"),
        Column(t("hazard.modal-m"), [row.modal_magnitude for row in rows], spec=".2f"),
        Column(t("hazard.modal-r"), [row.modal_distance_km for row in rows], unit="km", spec=".0f"),
    ]
    caption = t("hazard.disaggregation-table", site=site_label(result, index, t))
    yield Table(caption, columns, t("hazard.disaggregation"))


def _contributions(result: HazardResult, index: int, t: Translator) -> Iterator[Table]:
    """Yield Silva's table for each main measure: the exceedances in a million years, by level and magnitude.

    Many magnitudes are joined in steps of a half or of one, and of many levels some are skipped.
    """
    magnitudes = result.breakdown.magnitudes
    rates = result.breakdown.by_magnitude
    if magnitudes is None or rates is None:
        return
    if len(magnitudes) <= _MOST_MAGNITUDE_COLUMNS:
        classes = magnitudes
        prefix = "M"
    else:
        step = 0.5 if np.ptp(magnitudes) < 4.5 else 1.0
        classes = np.ceil(magnitudes / step - 1e-7) * step
        prefix = "M ≤"

    for measure in figures.main_measures(result):
        imt = result.imts[measure]
        per_million_yr = 1e6 * rates[index, :, measure]
        reached = np.flatnonzero((per_million_yr > 0).any(axis=0))
        if len(reached) == 0:
            continue
        shown = reached[:: 1 + len(reached) // 24]
        levels = result.levels_g[measure, shown]
        columns = [Column(t("hazard.level"), levels.tolist(), unit=unit_of(imt), spec=".3g")]
        for magnitude in np.unique(classes).tolist():
            of_class = per_million_yr[classes == magnitude].sum(axis=0)[shown]
            columns.append(Column(f"{prefix} {t.number(magnitude)}", of_class.tolist(), spec=".1f"))
        return_periods_yr = 1e6 / per_million_yr.sum(axis=0)[shown]
        columns.append(
            Column(t("hazard.return-period"), return_periods_yr.tolist(), unit=t("hazard.years"), spec=".1f")
        )
        label = measure_label(imt, t)
        yield Table(t("hazard.contributions-table", measure=label), columns, label)
