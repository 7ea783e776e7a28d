"""How reports list prediction equations."""

import math
from collections.abc import Sequence

from abalo.core.language import Translator
from abalo.gmpe.fitted import ROCK
from abalo.gmpe.model import Model, Range
from abalo.reports.document import Column


def span_text(ends: Range | None, t: Translator) -> str:
    """Return a range as text, such as ``4–7.5`` or ``≥ 760``."""
    if ends is None:
        return t("hazard.unknown")
    low, high = ends
    if high == math.inf:
        return f"≥ {t.number(low)}"
    if t.number(low) == t.number(high):
        return t.number(low)
    return f"{t.number(low)}–{t.number(high)}"


def model_label(model: Model, t: Translator) -> str:
    """Return a model's name, with its ground type if it has one."""
    name = t.named("choice.equation", model.name)
    if model.ground:
        return f"{name} ({t.named('ground-type', model.ground)})"
    return name


def model_columns(models: Sequence[Model], t: Translator) -> list[Column]:
    """Return the columns that name each model, its authors and the ranges that it holds for."""
    magnitudes = [f"{model.scale} {span_text(model.magnitudes, t)}" for model in models]
    distances = [f"{model.distance.capitalize()} {span_text(model.distances_km, t)}" for model in models]
    return [
        Column(t("gmpe.model"), [t.named("choice.equation", model.name) for model in models]),
        Column(t("gmpe.authors"), [model.title for model in models]),
        Column(t("plot.magnitude"), magnitudes),
        Column(t("gmpe.distance"), distances, unit="km"),
        Column(t("gmpe.ground"), [_ground_text(model, t) for model in models]),
    ]


def _ground_text(model: Model, t: Translator) -> str:
    if model.ground == ROCK:
        return t("gmpe.rock")
    if model.ground:
        return model.ground
    lowest_m_s, _ = model.vs30s_m_s[0]
    if lowest_m_s:
        return t.list_mark.join(span_text(span, t) for span in model.vs30s_m_s) + " m/s"
    return t("hazard.by-vs30" if "vs30_m_s" in model.reads else "hazard.unknown")
