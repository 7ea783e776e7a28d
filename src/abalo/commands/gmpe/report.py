"""The summary and the report of `abalo gmpe`."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from abalo.commands.gmpe.residuals import RecordResiduals
from abalo.commands.gmpe.result import Prediction
from abalo.core.language import Translator
from abalo.core.units import G
from abalo.core.version import VERSION
from abalo.gmpe.spectra import Predicted
from abalo.reports.document import Block, Column, Document, Figure, Heading, Table
from abalo.results.working import Writer
from abalo.subjects.equations.sections import model_columns, model_label

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

_SHOWN_PERIODS_S = (0.03, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 4.0, 5.0)
_MOST_ROWS = 60


def document(result: Prediction, t: Translator) -> Document:
    """Return the models' peaks, spectra and attenuation, and the records' residuals if there are any."""
    models = result.models
    recorded = [(_record_name(record), record.spectrum) for record in result.records]

    def draw_attenuation(canvas: "Canvas") -> None:
        from abalo.commands.gmpe import plots

        plots.attenuation(canvas, t, models, recorded)

    def draw_spectra(canvas: "Canvas") -> None:
        from abalo.commands.gmpe import plots

        plots.spectra(canvas, t, models, recorded)

    blocks: list[Block] = [
        _peaks(models, t),
        Figure("spectra", t("gmpe.spectra-figure"), draw_spectra, height_cm=8),
        _ordinates(result, t) if len(models) == 1 else _medians(result, t),
        Figure("attenuation", t("gmpe.attenuation-figure"), draw_attenuation, height_cm=8),
        *_residuals(result, t),
        Table(t("gmpe.ranges"), model_columns([model.equation for model in models], t)),
        *Writer(t, ()).doubts(result.notes),
    ]
    measure = result.distance_measure.capitalize()
    subtitle = t("gmpe.subtitle", magnitude=result.magnitude, measure=measure, km=result.distance_km)
    return Document(t, t("gmpe.title"), subtitle, blocks, footer=f"Abalo {VERSION}")


def _record_name(record: RecordResiduals) -> str:
    name = Path(record.file).name
    return f"{name} {record.channel}" if record.channel else name


def _peaks(models: Sequence[Predicted], t: Translator) -> Table:
    columns = [
        Column(t("gmpe.model"), [model_label(model.equation, t) for model in models]),
        Column(t("gmpe.inputs"), [_inputs(model, t) for model in models]),
        Column("PGA", [model.pga_g for model in models], unit="g", spec=".4g"),
        Column("σ ln", [model.pga_sigma_ln for model in models], spec=".3f"),
    ]
    if any(model.pgv_cm_s for model in models):
        columns.append(Column("PGV", [model.pgv_cm_s for model in models], unit="cm/s", spec=".4g"))
    return Table(t("gmpe.peaks"), columns)


def _inputs(model: Predicted, t: Translator) -> str:
    """Return the values that a model was given, in its own scale and measure."""
    parts = [
        f"{model.scale} {t.number(model.scenario.magnitude)}",
        f"{model.distance_measure.capitalize()} {t.number(round(model.distance_km, 2))} km",
    ]
    if model.vs30_m_s is not None:
        parts.append(f"Vs30 {t.number(model.vs30_m_s)} m/s")
    if model.depth_km is not None:
        parts.append(t("gmpe.depth", km=model.depth_km))
    if model.rake is not None:
        parts.append(f"rake {t.number(model.rake)}°")
    return t.list_mark.join(parts)


def _ordinates(result: Prediction, t: Translator) -> Table:
    """Return the whole spectrum of a single model."""
    periods_s = result.spectrum.period_s
    sa_g = result.spectrum.sa_g(periods_s)
    columns = [
        Column("", periods_s, "T", "s", ".4g"),
        Column("", [1 / period_s if period_s else None for period_s in periods_s], "f", "Hz", ".4g"),
        Column("", sa_g.tolist(), "S_a", "g", ".4g"),
        Column("", (100 * G * sa_g).tolist(), "S_a", "cm/s²", ".3f"),
        Column("σ ln", result.sigma_ln.tolist(), spec=".3f"),
    ]
    return Table(t("gmpe.median"), columns)


def _medians(result: Prediction, t: Translator) -> Table:
    """Return the medians of several models, at the periods that they share or else at the usual ones."""
    periods_s = result.spectrum.period_s
    if any(model.spectrum.period_s != periods_s for model in result.models):
        periods_s = _SHOWN_PERIODS_S
    columns = [Column("", periods_s, "T", "s", ".4g")]
    for model in result.models:
        medians_g = [_median_g(model, period_s) for period_s in periods_s]
        columns.append(Column(model_label(model.equation, t), medians_g, unit="g", spec=".4g"))
    return Table(t("gmpe.median"), columns)


def _median_g(model: Predicted, period_s: float) -> float | None:
    if model.equation.covers(period_s) and model.spectrum.covers(period_s, period_s):
        return float(model.spectrum.sa_g(period_s))
    return None


def _residuals(result: Prediction, t: Translator) -> Iterator[Block]:
    if not result.records:
        return
    rows = []
    for record in result.records:
        for model, residuals in zip(result.models, record.residuals, strict=True):
            rows.append(
                (
                    _record_name(record),
                    model_label(model.equation, t),
                    residuals.mean_ln_ratio,
                    residuals.rms_sigmas,
                )
            )
    names, labels, means, rms_sigmas = zip(*rows[:_MOST_ROWS], strict=True)
    columns = [
        Column(t("column.record"), names),
        Column(t("gmpe.model"), labels),
        Column(t("gmpe.mean-residual"), means, spec=".2f"),
        Column(t("gmpe.rms-residual"), rms_sigmas, unit="σ", spec=".2f"),
    ]
    curves = {}
    for index, model in enumerate(result.models):
        sigmas = [record.residuals[index].sigmas for record in result.records]
        curves[model_label(model.equation, t)] = (model.spectrum.period_s, sigmas)
    yield Heading(t("gmpe.residuals"))
    yield Table(t("gmpe.residuals-table"), columns, t("gmpe.residuals"))

    def draw_residuals(canvas: "Canvas") -> None:
        from abalo.commands.gmpe import plots

        plots.residuals(canvas, t, curves)

    yield Figure("residuals", t("gmpe.residuals-figure"), draw_residuals, height_cm=6.5)
