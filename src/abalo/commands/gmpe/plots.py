"""Prediction equations side by side, and against records."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from abalo.core.arrays import Array
from abalo.core.language import Translator
from abalo.core.spectrum import Spectrum
from abalo.gmpe.model import PGA
from abalo.gmpe.spectra import Predicted, over_periods
from abalo.reports.style import drawable, label_axes, line, log_axes, shared_legend
from abalo.subjects.equations.sections import model_label

Recorded = Sequence[tuple[str, Spectrum]]
_GREY = "#6B7480"
# A few records have a colour and a name each. More than these are all grey.
_RECORD_COLOURS = ("#000000", "#8A8F98", "#B8860B", "#C04C8A")


def spectra(canvas: Figure, t: Translator, models: Sequence[Predicted], recorded: Recorded) -> None:
    """Draw the models' medians and the records' spectra. The first model has its band of one sigma."""
    axes = canvas.subplots()
    for index, model in enumerate(models):
        tabulated_s = model.equation.periods_s
        period_s = np.union1d(tabulated_s, np.geomspace(tabulated_s[0], tabulated_s[-1], 80))
        sa_g, sigma = over_periods(model.equation, model.scenario, period_s.tolist())
        axes.plot(period_s, sa_g, label=drawable(model_label(model.equation, t), 36), zorder=3, **line(index))
        if index == 0:
            low_g = sa_g / np.exp(sigma)
            high_g = sa_g * np.exp(sigma)
            axes.fill_between(
                period_s, low_g, high_g, color=line(0)["color"], alpha=0.1, linewidth=0, label="± σ"
            )
    shortest_s = min(min(model.equation.periods_s) for model in models)
    longest_s = max(max(model.equation.periods_s) for model in models)
    period_s = np.geomspace(shortest_s, longest_s, 200)
    for index, (name, spectrum) in enumerate(recorded):
        if len(recorded) <= len(_RECORD_COLOURS):
            colour = _RECORD_COLOURS[index]
            label = drawable(name, 36)
        else:
            colour = _GREY
            label = t("plot.records") if index == 0 else ""
        axes.plot(period_s, spectrum.sa_g(period_s), color=colour, linewidth=0.7, label=label)
    label_axes(axes, t, t("plot.period"), t("plot.sa"))
    log_axes(axes)
    shared_legend(canvas, axes, 3)


def attenuation(canvas: Figure, t: Translator, models: Sequence[Predicted], recorded: Recorded) -> None:
    """Draw the PGA and Sa(1 s) against the first model's measure of distance.

    Outside its own range a model's line is faint.
    """
    first = models[0]
    row = canvas.subplots(1, 2, sharey=True)
    km = np.geomspace(1, max(500, 1.5 * first.distance_km), 200)
    site_km = max(first.distance_km, 1)
    for axes, period_s in zip(row, (PGA, 1.0), strict=True):
        for index, model in enumerate(models):
            equation = model.equation
            if not equation.covers(period_s):
                continue
            squared_km2 = km**2 + model.distance_km**2 - first.distance_km**2
            model_km = np.sqrt(np.where(squared_km2 >= 0, squared_km2, np.nan))
            ln_sa_g, _ = equation.predict(period_s, replace(model.scenario, distance_km=model_km))
            sa_g = np.exp(ln_sa_g)
            low_km, high_km = equation.distances_km or (0, np.inf)
            is_valid = (model_km >= max(low_km, equation.unsaturated_km)) & (model_km <= high_km)
            axes.plot(km, sa_g, alpha=0.25, **line(index))
            axes.plot(
                km,
                np.where(is_valid, sa_g, np.nan),
                label=drawable(model_label(equation, t), 36),
                **line(index),
            )
        if recorded:
            recorded_g = [float(spectrum.sa_g(period_s)) for _, spectrum in recorded]
            at_km = [site_km] * len(recorded_g)
            axes.plot(
                at_km, recorded_g, "o", color="black", markersize=4, fillstyle="none", label=t("plot.records")
            )
        axes.axvline(site_km, color=_GREY, linewidth=0.6)
        is_pga = period_s == PGA
        axes.set_title("PGA" if is_pga else "Sa(1 s)")
        label_axes(axes, t, f"{first.distance_measure.capitalize()} (km)", t("plot.sa") if is_pga else "")
    for axes in row:
        log_axes(axes)
    shared_legend(canvas, row[0], 3)


def residuals(
    canvas: Figure, t: Translator, curves: Mapping[str, tuple[Sequence[float], Sequence[Array]]]
) -> None:
    """Draw each model's mean residual over the records, with the records' own lines faint behind it."""
    axes = canvas.subplots()
    axes.axhspan(-1, 1, color=_GREY, alpha=0.1, linewidth=0)
    axes.axhline(0, color=_GREY, linewidth=0.8)
    for index, (name, (listed_s, records)) in enumerate(curves.items()):
        order = np.argsort(listed_s)
        period_s = np.maximum(listed_s, 0.01)[order]
        sigmas = np.array(records)[:, order]
        axes.plot(period_s, sigmas.T, color=line(index)["color"], linewidth=0.4, alpha=0.4)
        axes.plot(
            period_s, sigmas.mean(axis=0), marker="o", markersize=2.5, label=drawable(name, 36), **line(index)
        )
    label_axes(axes, t, t("plot.period"), t("gmpe.residual-axis"))
    log_axes(axes, y=False)
    shared_legend(canvas, axes, 3)
