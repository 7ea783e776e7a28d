"""The site class of one borehole."""

from collections.abc import Mapping

import numpy as np

from abalo.codes.base import Hole
from abalo.codes.nbr15421.clauses import N_LIMITS, VS_LIMITS_M_S
from abalo.codes.rules import Rulebook
from abalo.core.language import Word
from abalo.core.notes import InputError
from abalo.core.records import Array, array
from abalo.core.text import shorten
from abalo.soil.logs import Layer, Log, harmonic_mean
from abalo.soil.materials import consistency, is_clay, is_organic_clay, special_ground

DEPTH_M = 30.0
_SOFT_CLAY_M = 3.0
_DEEP_CLAY_M = 35.0


def classify(log: Log, book: Rulebook) -> Hole:
    """Vs outranks N, and soft clay outranks both. Ground of class F is refused."""
    book.cite("site-class", "log-reading")
    _refuse_class_f(log, book)
    by_velocity = all(layer.vs_m_s is not None for layer in log.layers)
    values = array([layer.vs_m_s or 0 for layer in log.layers]) if by_velocity else _counts(log, book)
    thicknesses = log.thicknesses_to(DEPTH_M)
    mean = harmonic_mean(thicknesses, values)
    logged = harmonic_mean(log.thicknesses_to(min(log.depth_m, DEPTH_M)), values)
    soft_clay_m = round(sum(layer.thickness_m for layer in log.layers if _is_soft_clay(layer, book)), 6)

    def decide(average: float) -> tuple[str, str]:
        soil = _class_of(average, VS_LIMITS_M_S if by_velocity else N_LIMITS)
        if soil != "E" and soft_clay_m > _SOFT_CLAY_M:
            return "E", "soft-clay"
        if soil in "AB" and _is_covered(log, book):
            return "C", "rock-cover"
        return soil, "vs" if by_velocity else "spt"

    (soil, reason), (soil_logged, _) = decide(mean), decide(logged)
    soft = [
        layer for layer in log.layers if consistency(layer.material) == "soft" and not is_clay(layer.material)
    ]
    if soil != "E" and soft and soft_clay_m + sum(layer.thickness_m for layer in soft) > _SOFT_CLAY_M:
        book.notes.warn("soft-not-clay", soft[0].where, hole=log.name, material=shorten(soft[0].material))
    if log.depth_m < DEPTH_M:
        note = book.notes.info if soil == soil_logged else book.notes.warn
        note("short-log", hole=log.name, depth_m=log.depth_m, soil=soil, soil_logged=soil_logged)
    symbol, unit = ("V_s", "m/s") if by_velocity else ("N", "")
    term = f"{symbol[0]}_i"
    terms = {"d_i": thicknesses[thicknesses > 0], term: values[thicknesses > 0]}
    formula = f"{symbol} = sum(d_i) / sum(d_i / {term})"
    step = book.step(
        "site-class", "mean-vs" if by_velocity else "mean-n", formula, mean, unit, **(terms if mean else {})
    )
    n_spt, vs_m_s = (None, mean) if by_velocity else (mean, None)
    return Hole(log.name, soil, reason, log.depth_m, n_spt, vs_m_s, soil_logged, soft_clay_m, log, (step,))


def _class_of(mean: float, limits: Mapping[str, float]) -> str:
    """A value on a limit takes the softer class, whatever rounding the average carries."""
    return next((soil for soil, limit in limits.items() if round(mean, 6) > limit), "E")


def _counts(log: Log, book: Rulebook) -> Array:
    counts, cap = array([layer.n_spt or 0 for layer in log.layers]), book.value("spt_cap")
    if np.any(counts > cap):
        book.cite("spt-cap")
    zero = next((layer for layer in log.layers if layer.n_spt == 0 and layer.top_m < DEPTH_M), None)
    if zero:
        book.notes.warn("zero-blows", zero.where, hole=log.name, top_m=zero.top_m, bottom_m=zero.bottom_m)
    if not any(layer.material for layer in log.layers):
        book.notes.info("no-materials", hole=log.name)
    return np.minimum(counts, cap)


def _is_soft_clay(layer: Layer, book: Rulebook) -> bool:
    if not is_clay(layer.material):
        return False
    described = consistency(layer.material)
    # One description often spans many counts ("mole a rija"), so a count outranks a range of words.
    if described == "soft" and (layer.n_spt is None or not _spans_range(layer.material)):
        return True
    if layer.n_spt is None:
        return False
    book.cite("soft-clay-count")
    return layer.n_spt <= book.value("soft_clay_n")


def _spans_range(description: str) -> bool:
    return len({consistency(word) for word in description.split()} - {None}) > 1


def _is_covered(log: Log, book: Rulebook) -> bool:
    rock = next(layer for layer in log.layers if (layer.vs_m_s or 0) > VS_LIMITS_M_S["B"])
    if rock.top_m == 0:
        return False
    book.cite("rock-cover")
    return rock.top_m > book.value("rock_cover_m")


def _refuse_class_f(log: Log, book: Rulebook) -> None:
    for layer in log.layers:
        if kind := special_ground(layer.material):
            raise InputError(
                "class-f-layer", layer.where, material=shorten(layer.material), kind=Word(f"ground.{kind}")
            )
    if organic := next((layer for layer in log.layers if is_organic_clay(layer.material)), None):
        book.notes.warn("organic-clay", organic.where, hole=log.name)
    weak = [
        layer
        for layer in log.layers
        if _is_soft_clay(layer, book)
        or (is_clay(layer.material) and consistency(layer.material) in ("soft", "medium"))
    ]
    thickness_m = round(sum(layer.thickness_m for layer in weak), 6)
    if thickness_m >= _DEEP_CLAY_M:
        raise InputError("class-f-clay", weak[0].where, hole=log.name, thickness_m=thickness_m)
