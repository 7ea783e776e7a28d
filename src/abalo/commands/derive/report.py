"""The summary and the report of `abalo derive`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from abalo.commands.derive.result import Derivation, GroundEquation
from abalo.core.language import Translator
from abalo.core.version import VERSION
from abalo.gmpe.fitted import ROCK, TERMS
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
from abalo.results.working import Writer
from abalo.simulation.study import Fitted, Study
from abalo.subjects.scenario.read import region_of
from abalo.subjects.scenario.sections import fault_text, region_facts
from abalo.subjects.soil.sections import method_facts, profile_table, variation_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

_MOST_DRAWN = 12
# The title and the format of each of `TERMS`.
_TERM_COLUMNS = (
    ("c1", ".4f"),
    ("c2", ".4f"),
    ("c3", ".4f"),
    ("c4", ".4f"),
    ("c5 (1/km)", ".6f"),
    ("σ log10", ".4f"),
)


def summary(result: Derivation, t: Translator) -> Document:
    """Return what the terminal shows: the study, each ground type's scatter, and the published equations."""
    blocks = [*_opening(result, t), _grounds(result, t), _comparisons(result, t), Paragraph(t("derive.use"))]
    blocks += Writer(t, ()).doubts(result.notes)
    return Document(t, t("derive.title"), result.name, blocks)


def report(result: Derivation, t: Translator) -> Document:
    """Return the full report, with the method and each ground type's profile and coefficients."""
    writer = Writer(t, ())
    study = result.study
    blocks: list[Block] = [
        *_opening(result, t),
        *writer.notes(result.notes, "warning", "working.attention"),
        Heading(t("derive.results")),
        _grounds(result, t),
        Paragraph(t("derive.files")),
    ]
    if study.grounds:
        blocks.append(_grounds_figure(result, t))
    blocks += [
        Heading(t("derive.against")),
        _comparisons(result, t),
        _comparison_figure(result, t),
        Heading(t("column.method")),
        Paragraph(_method_text(result, t)),
        region_facts(region_of(result.study_file.region), t),
    ]
    if study.grounds:
        blocks.append(Facts(method_facts(study.method, True, t)))
    else:
        blocks.append(Facts([(t("column-report.peak-factor"), result.peak_factor)]))
    for index in range(len(result.grounds)):
        blocks += _ground_section(result, index, t)
    blocks += writer.grounds(result.notes)
    return Document(t, t("derive.title"), result.name, blocks, footer=f"Abalo {VERSION}")


def _ground_section(result: Derivation, index: int, t: Translator) -> Iterator[Block]:
    """Yield the section on one ground type. The first is the rock, which has no profile."""
    equation = result.grounds[index]
    yield Heading(_name(equation.name, t))
    if index > 0:
        ground = result.study.grounds[index - 1]
        yield profile_table(ground.profile, t)
        yield Paragraph(variation_text(ground.variation, t), small=True)
    if index < _MOST_DRAWN:
        yield _residuals_figure(f"residuals-{index + 1}", result.study, result.fitted[index], t)
    yield _coefficients(equation, result.frequencies_hz, t)


def _coefficients(equation: GroundEquation, frequencies_hz: tuple[float, ...], t: Translator) -> Table:
    columns = [Column("", [*frequencies_hz, "PGA"], "f", "Hz", ".2f")]
    for term, (title, spec) in zip(TERMS, _TERM_COLUMNS, strict=True):
        values = [*equation.coefficients[term].tolist(), equation.pga_coefficients[term]]
        columns.append(Column(title, values, spec=spec))
    return Table(t("derive.coefficients", name=_name(equation.name, t)), columns, equation.name)


def _name(name: str, t: Translator) -> str:
    return t("column-report.rock") if name == ROCK else name


def _method_text(result: Derivation, t: Translator) -> str:
    study = result.study
    if not study.grounds:
        return t("derive.rock-method-text")
    method = t("derive.linear" if study.method.is_linear else "derive.equivalent-linear")
    return t("derive.method-text", count=result.column_count, method=method, dropped=study.dropped)


def _opening(result: Derivation, t: Translator) -> Iterator[Block]:
    if result.needs_attention:
        yield Callout(
            "attention",
            t("derive.not-converged", count=result.not_converged_count),
            t("derive.not-converged-text"),
        )
    magnitudes = result.magnitudes
    distances_km = result.distances_km
    magnitude_span = t("derive.span", count=len(magnitudes), low=magnitudes[0], high=magnitudes[-1])
    distance_span = t("derive.span", count=len(distances_km), low=distances_km[0], high=distances_km[-1])
    yield Facts(
        [
            (t("derive.equation"), "log10 A = c1 + c2·M + c3·M² + c4·log10 R + c5·R (cm/s², km)"),
            (t("hazard.region"), t.named("choice.region", result.region or t("simulate.own"))),
            (t("simulate.source"), _source_text(result, t)),
            ("Mw", magnitude_span),
            (f"{result.distance_measure.capitalize()} (km)", distance_span),
            (t("derive.analyses"), _analyses_text(result, t)),
        ]
    )


def _source_text(result: Derivation, t: Translator) -> str:
    file = result.study_file
    if file.fault:
        return f"{t('simulate.fault')}; {fault_text(dict(file.fault), t)}"
    return t("derive.saturated" if file.saturate else "derive.point")


def _analyses_text(result: Derivation, t: Translator) -> str:
    if not result.analysis_count:
        return t("derive.rock-only")
    return t(
        "derive.analyses-value",
        count=result.analysis_count,
        columns=result.column_count,
        kept=result.kept_count,
        seed=result.seed,
    )


def _grounds(result: Derivation, t: Translator) -> Table:
    grounds = result.grounds
    # The rock comes first, and has no columns to scatter.
    soils = grounds[1:]
    columns = [
        Column(t("gmpe.ground"), [_name(ground.name, t) for ground in grounds]),
        Column("Vs30", [ground.median_vs30_m_s for ground in grounds], unit="m/s", spec=".0f"),
        Column(t("derive.before"), [None, *(soil.sigma_before_log10 for soil in soils)], spec=".3f"),
        Column(t("derive.after"), [None, *(soil.sigma_after_log10 for soil in soils)], spec=".3f"),
        Column(t("derive.misfit"), [ground.misfit_log10 for ground in grounds], spec=".3f"),
        Column(t("column-report.not-converged"), [ground.not_converged_count for ground in grounds]),
        Column(t("derive.overstrained"), [ground.overstrained_count for ground in grounds]),
    ]
    return Table(t("derive.grounds-table"), columns, t("derive.results"))


def _comparisons(result: Derivation, t: Translator) -> Table:
    rows = result.comparisons
    columns = [
        Column(t("gmpe.model"), [row.published.title for row in rows]),
        Column("RMS", [row.rms_log10 for row in rows], spec=".3f"),
        Column(t("column.mean"), [row.mean_log10 for row in rows], spec=".3f"),
        Column(t("derive.largest"), [row.largest_log10 for row in rows], spec=".3f"),
    ]
    caption = t("derive.comparison-table")
    if result.region == "azores":
        caption += f". {t('derive.calibration')}"
    return Table(caption, columns, t("derive.against"))


def _grounds_figure(result: Derivation, t: Translator) -> Figure:
    rock = result.fitted[0]
    soils = {soil.name: soil for soil in result.fitted[1:_MOST_DRAWN]}

    def draw(canvas: "Canvas") -> None:
        from abalo.commands.derive import plots

        plots.grounds(canvas, t, result.study, rock, soils)

    return Figure("grounds", t("derive.grounds-figure"), draw, height_cm=7.5)


def _comparison_figure(result: Derivation, t: Translator) -> Figure:
    models = {t("derive.derived"): result.equation.on(ROCK)}
    published = {
        t.named("choice.equation", comparison.model): comparison.published
        for comparison in result.comparisons
    }

    def draw(canvas: "Canvas") -> None:
        from abalo.commands.derive import plots

        plots.comparison(canvas, t, models | published, result.study)

    return Figure("comparison", t("derive.comparison-figure"), draw, height_cm=11)


def _residuals_figure(name: str, study: Study, fitted: Fitted, t: Translator) -> Figure:
    def draw(canvas: "Canvas") -> None:
        from abalo.commands.derive import plots

        plots.residuals(canvas, t, study, fitted)

    return Figure(name, t("derive.residuals-figure", name=_name(fitted.name, t)), draw, height_cm=4.6)
